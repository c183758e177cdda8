r"""
Risch's algorithm.

By Liouville's theorem an elementary integral is ``u + sum(c*log(v))``, with ``u`` and the ``v`` in
the integrand's own field but for constants. Each floor of the tower takes from the integrand what
depends on its monomial, and leaves a function of the floor below. Whatever else it leaves is a
proof that there is no elementary integral. The first floor is Trager's algorithm (Risch;
Bronstein [Bro1990]_).

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((x + 1)/(x*(x + log(x))) + exp(x + exp(x)))
    e^(e^x) + log(x + log(x))
"""

from __future__ import annotations

from collections.abc import Sequence

from ..constants.elements import Stored
from .curve_integral import reduce_on_curve
from .equation import risch_operator
from .fields import Algebraic, DifferentialField, Line
from .integral import Integral
from .line_integral import reduce_on_line


def integrate(field: DifferentialField, function: Stored, logands: Sequence[Stored]) -> Integral:
    """Integrate down to the first floor. On curves some ``logands`` are tried first."""
    found, guesses = Integral(), [field.least(logand) for logand in logands]
    while isinstance(field, Line | Algebraic) and not field.line.is_first and function:
        if isinstance(field, Line):
            function = reduce_on_line(field, function, found)
            field = field.below
        elif (lower := field.lowered(function)) is not None:
            field, function = field.base, lower
        else:
            floor = field.tower[len(field.line.tower) :]
            own = [field.field(logand) for home, logand in guesses if home in floor]
            function = reduce_on_curve(field, function, own, found)
            field = field.line
    if function and found.exact and isinstance(field, Line):
        # A rational part may cancel the poles that the floors above have made in the first.
        (part,) = risch_operator(field, field.field.zero).reduce([function])
        found.exact.append((field, part.solution))
        function = part.remainder
    found.rest = (field, function) if function else None
    return found
