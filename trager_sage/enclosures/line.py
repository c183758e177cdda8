"""One enclosure of the integral of a term, at the working precision.

The line is cut at the singular points. Series give the integrals beside them and towards infinity.
Arb's Gauss-Legendre quadrature gives the rest, with the error bounded on ellipses.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from math import isqrt

from flint import acb, arb, ctx, fmpq

from .evaluation import on_box, on_line
from .expansions import Point
from .neighbourhoods import Goal, neighbourhood
from .numbers import Number
from .singular_points import singular_points
from .terms import Term
from .work import CannotEnclose, Imprecise, OutOfWork, Work

_SAMPLES = [fmpq(k, 1009) for k in (131, 467, 877)]


def _octave(size: arb) -> int:
    """Return an octave, 3 or more, that starts beyond four times a size."""
    mantissa, exponent = size.abs_upper().man_exp()
    return max(3, int(mantissa.bit_length() + exponent) + 2)


def _guess_tolerance(term: Term, low: Number | None, high: Number | None, bits: int) -> arb:
    """Return an error that is small beside the size that a few values suggest."""
    a = low.ball if low is not None else acb(-2) if high is None else high.ball - 4
    b = high.ball if high is not None else a + 4
    values = (on_line(term)(a + (b - a) * t) * (b - a) for t in _SAMPLES)
    sizes = (z.abs_upper() * arb(2) ** -bits + 256 * z.rad() for z in values if z.is_finite())
    # Arb takes no error to be below 0, not even that of an integrand which vanishes.
    return max([arb(2) ** -(2**40), *(size.abs_upper() for size in sizes)])


def _quadrature(term: Term, a: acb, b: acb, goal: Goal) -> acb:
    line, box, calls, is_lost = on_line(term), on_box(term), 0, False
    finest = ctx.prec - goal.bits

    def function(z: acb, is_box: bool) -> acb:  # noqa: FBT001
        nonlocal calls, is_lost
        calls += 1
        # Once an interval is too short for the precision, zeros make Arb finish at once.
        value = acb(0) if is_lost else box(z) if is_box else line(z)
        is_lost |= not value.is_finite() and not z.is_exact() and z.rel_accuracy_bits() > finest
        return value

    cost = term.cost + 3
    limit = int(goal.work.left / Work.cost(cost)) + 2
    # The nodes of a rule cost about the square of its degree.
    degree = min(goal.bits // 2 + 60, 4 + isqrt(int(max(goal.work.left, 0) / Work.cost(1))))
    value = acb.integral(
        function,
        a,
        b,
        rel_tol=arb(2) ** -goal.bits,
        abs_tol=goal.tolerance,
        deg_limit=degree,
        eval_limit=limit,
        depth_limit=limit,
        use_heap=True,
    )
    goal.work.spend(calls * cost)
    if is_lost or not value.is_finite():
        raise Imprecise("the integrand is not bounded near a point that was not found")
    return value


def _beside(
    term: Term, point: Point, sides: tuple[int, ...], gap: arb, goal: Goal
) -> tuple[acb, arb]:
    """Return the integral next to a point, and how far from the point it reaches."""
    ball = point.number.ball
    if on_box(term)(ball).is_finite():
        return acb(0), arb(0)
    if not gap > 0:
        raise Imprecise("two points are not told apart")
    try:
        found = neighbourhood(term, point, sides, _octave(1 / gap), goal)
    except CannotEnclose as error:
        # Quadrature gets past any point at which the integrand is bounded, if slowly.
        around = ball + arb(0, (gap * arb(2) ** -goal.bits).abs_upper())
        if isinstance(error, OutOfWork) or not on_line(term)(around).is_finite():
            raise
        return acb(0), arb(0)
    reach = arb(2) ** -found.octave
    if not ball.is_zero() and _octave(ball.real / reach) + goal.bits > ctx.prec:
        raise Imprecise("two points are not told apart")
    return found.integral, reach


def _finite_integral(
    term: Term, low: Number, high: Number, goal: Goal, *, is_principal: bool
) -> acb:
    points = singular_points(term, low, high, goal.work)
    places = [point.number.ball for point in points]
    gaps = [(b - a).real for a, b in pairwise(places)]
    total, reaches = acb(0), {}
    for index, point in enumerate(points):
        sides = [side for side in (-1, 1) if 0 <= index + side < len(points)]
        for group in [tuple(sides)] if is_principal else [(side,) for side in sides]:
            gap = min(gaps[index + min(side, 0)].lower() for side in group)
            value, reach = _beside(term, point, group, gap, goal)
            total += value
            reaches.update({(index, side): reach for side in group})
    for index, (a, b) in enumerate(pairwise(places)):
        goal = replace(goal, tolerance=goal.beside(total))
        total += _quadrature(term, a + reaches[index, 1], b - reaches[index + 1, -1], goal)
    return total


def line_integral(
    term: Term,
    low: Number | None,
    high: Number | None,
    bits: int,
    work: Work,
    *,
    is_principal: bool,
) -> acb:
    """Enclose the integral upwards between two real numbers. A missing one is infinite."""
    goal = Goal(bits, _guess_tolerance(term, low, high, bits), work)
    ends, total = {-1: low, 1: high}, acb(0)
    first = max((_octave(end.ball.real) for end in (low, high) if end is not None), default=3)
    sides = [side for side, end in ends.items() if end is None]
    for group in [tuple(sides)] if is_principal and sides else [(side,) for side in sides]:
        found = neighbourhood(term, None, group, first, goal)
        total += found.integral
        ends.update({side: Number.of(side * 2**found.octave) for side in group})
    low, high = ends[-1], ends[1]
    assert low is not None and high is not None
    return total + _finite_integral(term, low, high, goal, is_principal=is_principal)
