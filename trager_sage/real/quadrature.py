"""Numerical integration by Arb's Gauss-Legendre rules, after singular ends are smoothed."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx

from ..expressions.balls import ball
from ..expressions.tree import Tree
from .points import Line, Point, between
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


def quadrature(line: Line, tree: Tree, points: list[Point], bits: int) -> tuple[acb, arb]:
    """Integrate a tree that is analytic between the points. Also return the size of its parts."""
    index, values = ramification(tree), line.at(acb(0))

    def from_end(end: Point, middle: acb) -> tuple[acb, arb]:
        def function(s: arb) -> acb:
            if end.infinite:
                offset = end.infinite * s**-index
                values[line.x], slope = middle + offset - end.infinite, -offset
            else:
                slope = (middle - end.ball) * s**index
                values[line.x] = end.ball + slope
            return ball(tree, values) * slope * index / s

        # The precision of a path allows for points far nearer to an end than any node is.
        with ctx.workprec(max(ctx.prec // 6, 4 * bits)):
            return _unit_integral(function, bits)

    total, size = acb(0), arb(0)
    for left, right in pairwise(points):
        (first, a), (second, b) = (from_end(end, between(left, right)) for end in (left, right))
        total, size = total + first - second, size + a + b
    return total, size
