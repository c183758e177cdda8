r"""
Antiderivatives without jumps.

Each jump between two cells is taken away by a multiple of ``sgn``. Jumps that recur in each period
are taken away by a staircase of ``floor`` and ``ceil``. Both have their mean value at a step.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: F = integrate(abs(sin(x)), x)
    sage: F(x=7*pi/2) - F(x=0)
    7
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sage.symbolic.expression import Expression

from ..expressions.context import Context
from ..expressions.corners import joined_at_corners
from ..expressions.functions import by_logarithms
from ..expressions.opening import closed
from ..expressions.sums import collected, difference
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    ZERO,
    Tree,
    add,
    call,
    mul,
    power,
    rewrite,
    scale,
)
from .cells import Cell, cells
from .formulas import written_formula
from .interval import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Divergent,
    Interval,
    UndefinedIntegrand,
    Unresolved,
    order,
)
from .limits import finite_part, poles
from .periods import by_period
from .short_values import short_value
from .splitting import by_cases


@dataclass(frozen=True)
class Jump:
    """A function gains ``height`` at a ``point``, where it lies ``excess`` above the mean."""

    point: Tree
    height: Tree
    excess: Tree


def _jumps(parts: list[Cell], function: Tree, spared: list[Tree]) -> Iterator[Jump]:
    for left, right in pairwise(parts):
        point, context = right.interval.low, right.interval.outer.constants
        if any(context.compare(point, pole) == 0 for pole in spared):
            continue
        before, after = finite_part(left, -1), finite_part(right, 1)
        try:
            own = right.interval.at(function, point)
        except ArithmeticError:
            own = None
        excess = ZERO if own is None else difference(own, scale(add(before, after), HALF))
        gaps = (ZERO if context.is_identity(u) else u for u in (difference(after, before), excess))
        yield Jump(point, *(short_value(gap, context) for gap in gaps))


def _inner_poles(integrand: Tree, interval: Interval) -> list[Tree]:
    parts = cells(integrand, interval)
    found = poles(parts, spared=(interval.low, interval.high))
    return [parts[i].interval.end(way) for i, way in found]


def _off_cuts(function: Tree, parts: list[Cell]) -> Tree:
    """Return a form that Sage evaluates as it is meant. It has its own values on some cuts."""

    def rule(node: Tree) -> Tree | None:
        if node.kind == "call" and node.varies and node.value.startswith("arc"):
            is_kept = all(part.interval.outer.is_plainly_real(node) for part in parts)
            return (
                None
                if is_kept
                else by_logarithms(call(node.value, rewrite(node.arguments[0], rule)))
            )
        if node.is_radical() and node.varies and node.bottom > 2:
            negative = collected(scale(node.arguments[0], -1))
            if all(part.interval.outer.known(negative) == {1} for part in parts):
                return mul(power(MINUS_ONE, node.value), power(negative, node.value))
        return None

    return rewrite(function, rule)


def _staircase(integrand: Tree, function: Tree, interval: Interval) -> Tree | None:
    x, context, steps = interval.x, interval.outer, []
    if (found := by_period(function, x, context, integrand)) is None:
        return None
    length, components = found
    around = Interval(x, context.simplified(scale(length, -HALF)), length, context)
    spared = _inner_poles(integrand, around)
    for component in components:
        for jump in _jumps(cells(component.function, around), component.function, spared):
            if context.require_sign(jump.point) >= 0:
                count = mul(difference(x, jump.point), power(length, -1))
                below, above = call("floor", count), call("ceil", count)
                if jump.height != ZERO:
                    sums = [component.sum_below(k, context) for k in (add(below, ONE), above)]
                    steps.append(scale(mul(jump.height, add(*sums)), -HALF))
                is_there = add(below, scale(above, -1), ONE)
                steps.append(scale(mul(jump.excess, component.weight(below), is_there), -1))
    return context.simplified(add(ZERO, *steps))


def _mended(integrand: Tree, function: Tree, interval: Interval, *, has_poles: bool) -> Tree:
    """Add steps to a part of an antiderivative, so that it jumps at the integrand's poles only.

    Unless the integrand may have poles, one inside the interval is an error.
    """
    context = interval.outer
    try:
        integrand, simple = context.simplified(integrand), context.simplified(function)
    except ArithmeticError:
        raise UndefinedIntegrand("the antiderivative is undefined for these parameters") from None
    try:
        spared, parts = _inner_poles(integrand, interval), cells(simple, interval)
    except Unresolved:
        if (steps := _staircase(integrand, simple, interval)) is None:
            raise
        return add(function, steps)
    if spared and not has_poles:
        raise Divergent.at(interval.x, spared[0])
    terms = [function if has_poles else _off_cuts(simple, parts)]
    for jump in _jumps(parts, simple, spared):
        sign = call("sgn", difference(interval.x, jump.point))
        terms += [
            scale(mul(jump.height, sign), -HALF),
            mul(jump.excess, add(power(sign, 2), MINUS_ONE)),
        ]
    return add(*terms)


def without_jumps(
    integrand: Tree, function: Tree, x: Tree, ends: tuple[Tree, Tree], context: Context
) -> Expression:
    """Return a part of an antiderivative, made continuous between two points."""

    def work(case: Context) -> Tree:
        start, stop = map(case.simplified, ends)
        if not (sign := order(stop, start, case)):
            return function
        low, high = (start, stop)[::sign]
        return _mended(integrand, function, Interval(x, low, high, case), has_poles=False)

    return written_formula(by_cases(work, context).formula)


def across_corners(integrand: Tree, function: Tree, x: Tree, context: Context) -> Expression:
    """Return a part of an antiderivative that jumps only at the poles of the integrand."""

    def work(case: Context) -> Tree:
        line = Interval(x, MINUS_INFINITY, PLUS_INFINITY, case)
        return joined_at_corners(closed(_mended(integrand, function, line, has_poles=True)))

    return written_formula(by_cases(work, context).formula)
