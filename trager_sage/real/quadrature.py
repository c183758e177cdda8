"""Numerical integration by Arb's Gauss-Legendre rules, after singular ends are smoothed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

from flint import acb, arb, ctx

from ..expressions.balls import ball, settled
from ..expressions.tree import Tree
from .points import WHOLE_LINE, Line, Point, between, compare
from .sample import ramification

MOST_BISECTIONS = 5000


@lru_cache(maxsize=8)
def _rule(bits: int) -> list[tuple[arb, arb]]:
    count = bits // 4
    with ctx.workprec(2 * bits):
        pairs = [arb.legendre_p_root(count, k, weight=True) for k in range(count)]
        return [(((node + 1) / 2).mid(), (weight / 2).mid()) for node, weight in pairs]


def _unit_integral(function: Callable[[arb], acb], bits: int) -> tuple[acb, arb]:
    """Return the integral from 0 to 1, and about that of the absolute value."""

    def estimate(start: arb, width: arb) -> tuple[acb, arb]:
        terms = [function(start + node * width) * weight * width for node, weight in _rule(bits)]
        return sum(terms, acb(0)).mid(), sum(abs(term).mid() for term in terms)

    whole, size = estimate(arb(0), arb(1))
    pending, total = [(arb(0), arb(1), whole)], acb(0)
    for _ in range(MOST_BISECTIONS):
        start, width, whole = pending.pop()
        halves = [(at, width / 2, *estimate(at, width / 2)) for at in (start, start + width / 2)]
        finer, size = halves[0][2] + halves[1][2], size.max(halves[0][3] + halves[1][3])
        if abs(finer - whole).mid() <= (size * arb(2) ** -bits).mid():
            total += finer
        else:
            pending += [half[:3] for half in halves]
        if not pending:
            return total, size
    raise ArithmeticError("numerical quadrature did not converge")


def quadrature(
    line: Line, tree: Tree, points: list[Point], bits: int, folds: Sequence[Point] = ()
) -> tuple[acb, arb]:
    """Integrate a tree that is analytic between the points. Also return the size of its parts.

    At the ``folds``, the values on both sides are added first, as for a principal value.
    """
    index, values = ramification(tree), line.at(acb(0))

    def from_end(end: Point, middle: acb, signs: tuple[int, ...] = (1,)) -> tuple[acb, arb]:
        def function(s: arb) -> acb:
            if end.infinite:
                slope = -end.infinite * s**-index
                places = [sign * (middle - slope - end.infinite) for sign in signs]
            else:
                slope = (middle - end.ball) * s**index
                places = [end.ball + sign * slope for sign in signs]
            total = sum((ball(tree, {**values, line.x: x}) for x in places), acb(0))
            return settled(total) * slope * index / s

        # The precision of a path allows for points far nearer to an end than any node is.
        with ctx.workprec(max(ctx.prec // 6, 4 * bits)):
            return _unit_integral(function, bits)

    parts, ends, finite = [], [], [point for point in points if not point.infinite]
    for point in points:
        if all(compare(point, fold) for fold in folds):
            ends += [point, point]
        elif point.infinite:
            far = 1 + sum((abs(other.ball) for other in finite), acb(0)) * 2
            parts += [from_end(WHOLE_LINE[0], -far, (1, -1))] if point.infinite < 0 else []
            ends += [Point(None, far * point.infinite)] * 2
        else:
            gaps = (abs(other.ball - point.ball).mid() for other in finite if other is not point)
            radius = min([arb(1), *gaps]) / 3
            parts.append(from_end(point, point.ball + radius, (1, -1)))
            ends += [Point(None, point.ball + sign * radius) for sign in (-1, 1)]
    for left, right in zip(ends[1:-1:2], ends[2::2], strict=True):
        first, (second, size) = (from_end(end, between(left, right)) for end in (left, right))
        parts += [first, (-second, size)]
    return sum((value for value, _ in parts), acb(0)), sum((size for _, size in parts), arb(0))
