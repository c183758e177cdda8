r"""
Integrals over many periods, or over an unknown number of them.

Each limit is ``k`` whole periods and a rest. The periods are summed in closed form, and the rest
is one more integral within a period.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: t = var('t')
    sage: integrate(abs(sin(x)), x, 0, t).subs(t=7*pi/2)
    7
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from ..expressions.complex_parts import real_and_imaginary
from ..expressions.context import Context, Undecided
from ..expressions.enclosure import is_number
from ..expressions.functions import CIRCULAR, has_call
from ..expressions.opening import substituted
from ..expressions.signs import NOT_NEGATIVE, NULL, POSITIVE
from ..expressions.sums import collected, difference
from ..expressions.tree import PI, ZERO, Tree, call, mul, power, rewrite, scale
from ..real.boundaries import is_thin
from ..real.cells import cells
from ..real.formulas import Split
from ..real.held import is_integral
from ..real.interval import Divergent, Interval, Unresolved, infinite_side
from ..real.periods import Component, by_period, period
from ..real.short_values import short_value
from ..real.splitting import by_cases
from .integral import DefiniteIntegral

MOST_PERIODS = 200
"""No more periods than this are integrated one by one."""
_REST = Tree("symbol", "_rest")


def _within(integral: DefiniteIntegral, function: Tree, start: Tree, stop: Tree) -> Tree:
    return replace(integral.of(function), start=start, stop=stop, is_within_period=True).value()


def _up_to(integral: DefiniteIntegral, function: Tree, first: Interval, rest: Tree) -> Tree:
    """Integrate up to a point of the first period.

    A point that moves freely gets a name, since its waves no longer show where it lies.
    """
    context = integral.context
    if not is_thin(rest, context) or not any(node.value == "floor" for node in rest.nodes()):
        return _within(integral, function, first.low, rest)
    named = context.with_reals([_REST.value]).given(difference(_REST, first.low), NOT_NEGATIVE)
    named = named.given(difference(first.high, _REST), POSITIVE)

    def work(case: Context) -> Tree:
        start, stop = case.simplified(first.low), case.simplified(_REST)
        inner = replace(integral, context=case)
        return short_value(_within(inner, function, start, stop), case)

    known, ends = integral.means.within_periods, (first.low, first.high)
    key = function, ends, context.reals, tuple(context.constants.facts_about(function, *ends))
    if key not in known:
        known[key] = by_cases(work, named).formula
    formula = known[key]
    while isinstance(formula, Split):
        quantity = substituted(formula.quantity, {_REST: rest})
        signs = context.signs(quantity)
        if signs & formula.signs and signs - formula.signs:
            raise Undecided(quantity, is_zero_test=formula.signs == NULL)
        formula = formula.then if signs & formula.signs else formula.otherwise
    if formula is None:
        raise Unresolved
    return substituted(formula, {_REST: rest})


def _first_period(integral: DefiniteIntegral, length: Tree, parts: list[Component]) -> Interval:
    """Return a period that begins at a singular point, so that it has few cells."""
    context, x = integral.context, integral.x
    around = Interval(x, context.simplified(scale(length, -1)), length, context)
    points = []
    with suppress(Unresolved):
        points = [cell.interval.low for cell in cells(parts[0].function, around)[1:]]
    start = next((p for p in points if is_number(p) and context.sign(p) in (0, 1)), ZERO)
    return Interval(x, start, context.simplified(collected(start, length)), context)


def _on_period(part: Component, first: Interval) -> Component:
    found = cells(part.function, first)
    return part if found[1:] else replace(part, function=found[0].function)


def _require_decay(first: Interval, parts: list[Component], side: int) -> None:
    """Raise ``Divergent`` unless each component tends to zero. Different ones cannot cancel."""
    context = first.outer
    for part in parts:
        if (
            context.require_sign(real_and_imaginary(context.simplified(part.rate), context)[0])
            == -side
        ):
            continue
        others = (
            other.rate for other in parts if other is not part and other.degree == part.degree
        )
        if any(
            context.require_zero_test(difference(call("exp", r), call("exp", part.rate)))
            for r in others
        ):
            raise Unresolved
        for cell in cells(part.function, first):
            if not context.require_zero_test(cell.interval.at(cell.function, cell.interval.inner)):
                raise Divergent("The integrand does not decay from period to period.")
        raise Unresolved


def _pole_in_each_period(integral: DefiniteIntegral, length: Tree) -> ValueError:
    reason = "The integrand has a pole in each period."
    if integral.interval.is_bounded:
        rest = difference(difference(integral.stop, integral.start), length)
        if integral.context.weak_sign(rest) != 1:
            return ValueError(f"convergence depends on the limits: bound them. {reason}")
    return Divergent(reason)


def _by_components(integral: DefiniteIntegral, length: Tree, parts: list[Component]) -> Tree:
    context, terms = integral.context, []
    first = _first_period(integral, length, parts)
    parts = [_on_period(part, first) for part in parts]
    try:
        wholes = [_within(integral, part.function, first.low, first.high) for part in parts]
    except Divergent:
        if parts[1:]:
            raise Unresolved from None
        raise _pole_in_each_period(integral, length) from None
    for end, sign in ((integral.start, -1), (integral.stop, 1)):
        if side := infinite_side(end):
            _require_decay(first, parts, side)
            continue
        count = context.simplified(
            call("floor", mul(difference(end, first.low), power(length, -1)))
        )
        rest = context.simplified(difference(end, mul(count, length)))
        for part, whole in zip(parts, wholes, strict=True):
            last = mul(part.weight(count), _up_to(integral, part.function, first, rest))
            terms.append(scale(collected(mul(whole, part.sum_below(count, context)), last), sign))
    return collected(*terms)


def _rescaled(integral: DefiniteIntegral, unit: Tree) -> Tree | None:
    """Measure the variable in a positive unit, in which the period is a number."""
    context, x = integral.context, integral.x
    start, stop = (
        end if infinite_side(end) else context.factored(mul(end, power(unit, -1)))
        for end in (integral.start, integral.stop)
    )
    function = substituted(integral.function, {x: mul(unit, x)})

    def rule(node: Tree) -> Tree | None:
        is_wave = node.kind == "call" and node.value in CIRCULAR and not has_call(node.arguments[0])
        return call(node.value, context.factored(node.arguments[0])) if is_wave else None

    scaled = replace(integral.of(rewrite(function, rule)), start=start, stop=stop)
    length = period([scaled.function], x, context)
    value = by_periods(scaled) if length is not None and is_number(length) else None
    return None if value is None or any(map(is_integral, value.nodes())) else mul(unit, value)


def by_periods(integral: DefiniteIntegral) -> Tree | None:
    """Sum over the periods, in closed form or else one by one."""
    if integral.is_within_period or integral.is_finite_part:
        return None
    if (
        integral.convergent_cells is not None
        and is_number(integral.start)
        and is_number(integral.stop)
    ):
        if len(integral.convergent_cells) > 1:
            return None
    context, x = integral.context, integral.x
    length = period([integral.function], x, context)
    if length is not None and not is_number(length):
        return _rescaled(integral, context.simplified(mul(length, power(PI, -1))))
    with suppress(Unresolved):
        if (found := by_period(integral.function, x, context)) and found[1]:
            value = _by_components(integral, *found)
            is_open = any(map(is_integral, value.nodes()))
            return None if is_open and integral.convergent_cells is not None else value
    if length is None or not integral.interval.is_bounded:
        return None
    span = mul(difference(integral.stop, integral.start), power(length, -1))
    count = context.simplified(call("ceil", span))
    if count.kind != "number" or not 1 < count.top <= MOST_PERIODS:
        return None
    inner = (collected(integral.start, scale(length, k)) for k in range(1, count.top))
    ends = pairwise([integral.start, *map(context.simplified, inner), integral.stop])
    return collected(
        *(replace(integral, start=a, stop=b, is_within_period=True).value() for a, b in ends)
    )
