"""The net behind every definite integral: a ball for the value must meet one for the integral.

Both balls are rigorous, so a disagreement is a fault of the package. A check that cannot finish
proves nothing either way, and withholds nothing.

    sage: from trager_sage.definite.check import check_value
    sage: check_value(sin(x), x, SR(0), pi, SR(3), [{}])
    Traceback (most recent call last):
    ...
    ArithmeticError: the value 3 disagrees with the numerical integral 2.00000000...
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from flint import acb
from sage.all import SR
from sage.symbolic.expression import Expression

from ..enclosures.integrals import Integral, constant_enclosures
from ..enclosures.work import CannotEnclose, Work

BITS = 30
OPERATIONS, LEAST_OPERATIONS = 60_000, 10_000
"""The work for a point, and what is left of it after points that could not be finished."""
SHOWN_DIGITS = 10


def _balls(integral: Integral, value: Expression, work: Work) -> tuple[acb, acb] | None:
    try:
        number = value.subs(dict(integral.point)) if integral.point else value
    except (ArithmeticError, ValueError, RuntimeError, TypeError):
        return None
    try:
        claimed = next(constant_enclosures(number, BITS, work))
        return claimed, integral.rough_enclosure(BITS, work)
    except CannotEnclose:
        return None


def check_value(
    function: Expression,
    x: Expression,
    start: Expression,
    stop: Expression,
    value: Expression,
    points: Iterable[Mapping[Expression, Expression]],
    *,
    is_principal: bool = False,
) -> None:
    """Raise ``ArithmeticError`` if a value is provably not the integral, at one of some points."""
    spare = float(OPERATIONS)
    for point in points:
        integral = Integral(SR(function), x, SR(start), SR(stop), point, is_principal)
        work = Work(allowed := max(spare, LEAST_OPERATIONS))
        balls = _balls(integral, SR(value), work)
        if balls is None:
            spare -= allowed - work.left
        elif not balls[0].overlaps(balls[1]):
            place = ", ".join(f"{symbol} = {number}" for symbol, number in point.items())
            raise ArithmeticError(
                f"the value {value} disagrees with the numerical integral "
                f"{balls[1].str(SHOWN_DIGITS, radius=False)}{' at ' if place else ''}{place}"
            )
