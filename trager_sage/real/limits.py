r"""
Limits and integrability at the ends of cells, and the change of a function along an interval.

An improper integral exists if each term of the integrand's expansion has one. Its antiderivative
then has a limit, so all that grows in that cancels, and the limit is the sum of the constant terms.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(cos(x)/x - sin(x)/x^2, x, pi/2, oo)
    -2/pi
"""

from __future__ import annotations

from collections.abc import Container, Iterator

from flint import fmpq

from ..expressions.context import Context
from ..expressions.quotients import above, below
from ..expressions.sums import collected
from ..expressions.tree import ONE, ZERO, Tree, add, call, free_symbols, mul, number, power, scale
from .approach import SHORTEST, Approach, TooShort
from .cells import Cell, cells
from .expansion import LocalExpansion
from .interval import Interval, Unresolved, infinite_side
from .monomials import UNIT_MONOMIAL, Monomial


def _finite_part(approach: Approach, tree: Tree) -> Tree:
    if tree.kind == "add":
        return collected(*(_finite_part(approach, term) for term in tree.arguments))
    moving = [part for part in tree.arguments if part.varies]
    if tree.kind == "mul" and len(moving) == 1:
        fixed = (part for part in tree.arguments if not part.varies)
        return mul(number(tree.value), *fixed, _finite_part(approach, moving[0]))

    def constant(series: LocalExpansion) -> Tree:
        context = approach.context
        if any(error.growth(context) >= 0 for error in series.errors):
            raise TooShort
        return collected(*(c for m, c in series.terms.items() if m.is_one(context)))

    return approach.lengthening(tree, SHORTEST, constant)


def finite_part(cell: Cell, direction: int) -> Tree:
    """Return the constant term of a cell's function at the end from which a direction leads in."""
    return _finite_part(Approach(cell, direction), cell.function)


def limit(cell: Cell, direction: int) -> Tree:
    """Return the limit of a real function at such an end. It may be infinite."""
    approach = Approach(cell, direction)
    lead = approach.leading(cell.function, SHORTEST)
    if lead is None or (growth := lead.monomial.growth(approach.context)) < 0:
        return ZERO
    if not lead.monomial.is_real(approach.context) or not (
        growth or lead.monomial == UNIT_MONOMIAL
    ):
        raise approach.refusal(cell.function)
    if not growth:
        return lead.coefficient
    return Tree("infinity", approach.context.require_sign(lead.coefficient))


def is_integrable(*sides: tuple[Cell, int]) -> bool:
    """Tell whether a function is integrable at an end, or the sum of two at equal distances."""
    first, *others = approaches = [Approach(*side) for side in sides]
    context = first.context
    slope = Monomial(fmpq(-2 if infinite_side(first.point) else 0))

    def decide(series: LocalExpansion) -> bool:
        for other in others:
            series += other.expansion(other.cell.function, series.length)
        series = series.times(ONE, slope)
        terms = {m: c for m, c in series.terms.items() if not context.is_zero(c)}
        faulty = [m for m in terms if not m.is_integrable(context)]
        errors = [e for e in series.errors if not e.is_absolutely_integrable(context)]
        for monomial in sorted(faulty, key=lambda m: m.order):
            is_seen = all((error / monomial).growth(context) < 0 for error in errors)
            if is_seen and not first.vanishes(terms[monomial]):
                if any(m != monomial and (m / monomial).is_one(context) for m in faulty):
                    raise Unresolved("two scales of growth agree, but not plainly")
                return False
        if errors:
            raise TooShort
        return True

    return all(a.cell.function == ZERO for a in approaches) or first.lengthening(
        first.cell.function, SHORTEST, decide
    )


def poles(parts: list[Cell], spared: Container[Tree] = ()) -> Iterator[tuple[int, int]]:
    """Yield the index of a cell and a direction, for each end at which the integral diverges."""
    for index, cell in enumerate(parts):
        for end, direction in cell.interval.ends:
            is_open = (cell.settled or infinite_side(end)) and end not in spared
            if is_open and not is_integrable((cell, direction)):
                yield index, direction


def _with_fewer_poles(function: Tree, context: Context) -> Tree:
    """Turn ``arctan(u/v)`` into ``-arctan(v/u)`` if only ``v`` may vanish. The slope stays."""
    moving = [part for part in function.arguments if part.varies]
    if function.kind == "add" or (function.kind == "mul" and len(moving) == 1):
        parts = [_with_fewer_poles(u, context) if u.varies else u for u in function.arguments]
        return add(*parts) if function.kind == "add" else mul(number(function.value), *parts)
    if function.value != "arctan" or not free_symbols(function):
        return function
    (u,) = moving
    if all(context.is_zero(v) is False for v in below(u) if v.varies):
        return function
    is_turned = all(context.is_zero(v) is False for v in above(u))
    return scale(call("arctan", power(u, -1)), -1) if is_turned else function


def change(function: Tree, interval: Interval) -> Tree:
    """Return the integral of a function's derivative, which must exist, or its finite part."""
    function = _with_fewer_poles(function, interval.context) if function.varies else function
    ends = ((cell, way) for cell in cells(function, interval) for way in (1, -1))
    return collected(*(scale(finite_part(cell, way), -way) for cell, way in ends))
