"""Where a function of a real variable crosses zero or the negative axis, found numerically.

This serves definite integrals whose resultants would be too large. The jump of a logarithm does
not depend on the exact point, and a crossing that is missed fails the check by quadrature.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

from flint import acb, arb, ctx

STEPS = 120


def crossings(function: Callable[[acb], acb], place: Callable[[arb], acb]) -> Iterator[acb]:
    """Yield balls around the crossings on an interval, onto which ``place`` maps (0, 1)."""
    grid = [place(((1 - (arb(k + 0.37) / STEPS).cos_pi()) / 2).mid()).mid() for k in range(STEPS)]
    with ctx.workprec(800):
        values = [function(x) for x in grid]
    for (a, u), (b, v) in pairwise(zip(grid, values, strict=True)):
        if u.imag.contains(0) and v.imag.contains(0) and u.real * v.real < 0:
            yield _refined(lambda x: function(acb(x)).real.mid(), a.real, b.real)
        elif u.imag * v.imag < 0 and not (u.real > 0 and v.real > 0):
            yield _refined(lambda x: function(acb(x)).imag.mid(), a.real, b.real)


def _refined(height: Callable[[arb], arb], a: arb, b: arb) -> acb:
    """Close in on a change of sign, by bisection and then by secants."""
    with ctx.workprec(400):
        is_rising = height(a) < 0
        for _ in range(40):
            middle = ((a + b) / 2).mid()
            a, b = (middle, b) if (height(middle) < 0) == is_rising else (a, middle)
    radius, u = arb(2) ** -(ctx.prec // 2), height(a)
    for _ in range(30):
        v = height(b)
        if abs(b - a) < radius or u == v:
            break
        a, b, u = b, (b - v * (b - a) / (v - u)).mid(), v
    return acb(b + arb(0, radius))
