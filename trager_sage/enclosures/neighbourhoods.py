"""The integral beside a singular point, or towards infinity.

The integrand is expanded on a ray that starts far enough out for all bounds to hold. The ray then
shrinks until the remainder is small, and leaves the stretch that it gives up to quadrature.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add

from flint import acb, arb

from .expansions import Expansion, Point
from .monomials import Ray, TooNear
from .series import Series, SeriesRing, TooShort
from .tails import remainder_bound, require_convergence, tail
from .terms import Term
from .work import CannotEnclose, Work

MOST_OCTAVES, MOST_TERMS = 2**16, 48


@dataclass(frozen=True)
class Goal:
    """An error is small if it is below the ``tolerance``, or ``bits`` below the value."""

    bits: int
    tolerance: arb
    work: Work

    def beside(self, value: acb) -> arb:
        """Return the error that is allowed in a value."""
        size = value.abs_lower() if value.is_finite() else arb(0)
        return max(self.tolerance, (size * arb(2) ** -self.bits).abs_lower())


@dataclass(frozen=True)
class Neighbourhood:
    """The ``integral`` over the ray that starts at ``y = 2^octave``."""

    integral: acb
    octave: int


def _octaves(first: int, pace: int) -> Iterator[int]:
    octave = first
    while octave < MOST_OCTAVES:
        yield octave
        octave += max(1, (octave - first + pace) // pace if pace > 1 else octave - first + 1)


def _series(
    term: Term, point: Point | None, sides: tuple[int, ...], first: int, goal: Goal
) -> tuple[Series, int]:
    """Return the series of the integrand, summed over some sides, and the octave of its ray."""
    length = min(max(goal.bits // 6, 4), MOST_TERMS)
    longest, failure = max(4 * length, 24), CannotEnclose("a singular point is too near")
    for octave in _octaves(first, 1):
        while True:
            ring = SeriesRing(Ray(octave), length, goal.work)
            try:
                parts = (Expansion(ring, point, side).integrand(term) for side in sides)
                series = reduce(add, parts)
                require_convergence(series)
                return series, octave
            except TooShort:
                length *= 2
                if length > longest:
                    raise
            except TooNear as error:
                failure = error
                break
    raise failure


def neighbourhood(
    term: Term, point: Point | None, sides: tuple[int, ...], first: int, goal: Goal
) -> Neighbourhood:
    """Integrate on one side of a point, or on both at once for a principal value."""
    series, first = _series(term, point, sides, first, goal)
    allowed = goal.tolerance
    for octave in _octaves(first, 4):
        goal.work.spend(30)
        ray = Ray(octave)
        if octave == first or remainder_bound(series, ray) <= allowed:
            value = tail(series, ray, allowed)
            allowed = max(allowed, goal.beside(value))
            if value.is_finite() and value.rad() <= 4 * allowed:
                return Neighbourhood(value, octave)
    raise CannotEnclose("it converges too slowly")
