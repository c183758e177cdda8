r"""
A change of the variable, on each part of the interval where the new variable is monotone.

An algebraic integral has closed forms that suit its limits, such as Euler's Beta function.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(sin(x)^(1/3), x, 0, pi/2)
    1/2*beta(1/2, 2/3)
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..expressions.opening import opened
from ..expressions.sums import collected
from ..expressions.tree import HALF, Tree, call, power, rewrite, scale
from ..reading.circular import Circular
from ..reading.substitution import Substitution
from ..real.cells import cells, common_intervals
from ..real.held import is_integral
from ..real.interval import Divergent, Interval, UndefinedIntegrand, Unresolved
from ..real.limits import limit
from .integral import DefiniteIntegral


def _on_part(integral: DefiniteIntegral, change: Substitution, interval: Interval) -> Tree:
    context, function = integral.context, change.integrand
    (cell,) = cells(context.simplified(change.value), interval)
    if not cell.interval.outer.is_plainly_real(cell.function):
        raise Unresolved
    if isinstance(change, Circular):
        conic = change.conic
        sign = context.require_sign(interval.at(conic.written(conic.w), interval.inner))
        function = rewrite(function, {conic.w: scale(power(conic.square, HALF), sign)}.get)
    start, stop = (context.simplified(limit(cell, direction)) for direction in (1, -1))
    context = context.with_reals([change.u.value])
    function = context.simplified(opened(function))
    value = replace(
        integral, function=function, x=change.u, start=start, stop=stop, context=context
    ).value()
    if any(map(is_integral, value.nodes())):
        raise Unresolved
    return value


def by_substitution(integral: DefiniteIntegral) -> Tree | None:
    """Integrate in the indefinite integrator's variable, if that gives a closed form."""
    parts, primitive = integral.convergent_cells, integral.primitive
    if parts is None or primitive is None or primitive.change is None or integral.is_finite_part:
        return None
    change = primitive.change
    turning = [change.slope]
    if isinstance(change, Circular):
        turning.append(change.conic.written(change.conic.w))
    with suppress(Unresolved, UndefinedIntegrand, Divergent):
        watched = [change.value, *(call("sgn", u) for u in turning)]
        intervals = common_intervals(
            list(map(integral.context.simplified, watched)), integral.interval
        )
        return collected(*(_on_part(integral, change, interval) for interval in intervals))
    return None
