"""Open intervals whose ends are exact, and keep their order for all the allowed parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, cmp_to_key
from itertools import pairwise

from flint import arb, ctx, fmpq
from sage.all import SR, Infinity
from sage.symbolic.expression import Expression

from ..expressions.context import Context
from ..expressions.enclosure import enclose, is_number
from ..expressions.from_sage import read
from ..expressions.opening import opened, substituted, written
from ..expressions.signs import NOT_NEGATIVE, POSITIVE
from ..expressions.sums import collected, difference
from ..expressions.tree import HALF, ZERO, Tree, number, scale

MINUS_INFINITY, PLUS_INFINITY = Tree("infinity", -1), Tree("infinity", 1)
PRECISIONS = (64, 1024, 16384)
"""The bits with which a short fraction is sought between two numbers."""
_WIDTH = number(2)
"""The inner point of a ray lies in the middle of a stretch of this length at its end."""


class Unresolved(NotImplementedError):
    """No method here proves what a function does on an interval."""


class Divergent(ValueError):
    """The integral has no value. The message begins as Sage's does."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"Integral is divergent. {reason}")

    @classmethod
    def at(cls, x: Tree, point: Tree) -> Divergent:
        """Return the error for one point."""
        return cls(f"The integrand is not integrable at {x.value} = {written_end(point)}.")


class UndefinedIntegrand(ValueError):
    """The integrand has no value on a whole interval."""


def infinite_side(point: Tree) -> int:
    """Return the sign of an infinite point, and 0 for any other."""
    return int(point.value) if point.kind == "infinity" else 0


def read_end(limit: Expression) -> Tree:
    """Return the point of a limit."""
    if not limit.is_infinity():
        return opened(read(limit, {}))
    if not (limit.is_positive_infinity() or limit.is_negative_infinity()):
        raise ValueError("an infinite limit of integration needs a sign")
    return PLUS_INFINITY if limit.is_positive_infinity() else MINUS_INFINITY


def written_end(point: Tree) -> Expression:
    """Return a point, which may be infinite, in the symbolic ring."""
    return SR(point.value * Infinity) if infinite_side(point) else written(point)


def order(left: Tree, right: Tree, context: Context) -> int:
    """Compare two points, or raise ``Undecided``."""
    gap = infinite_side(left) - infinite_side(right)
    if infinite_side(left) or infinite_side(right):
        return (gap > 0) - (gap < 0)
    return context.compare(left, right)


def _short_fraction(left: arb, right: arb) -> fmpq | None:
    """Return a dyadic number near the middle of two balls, if this precision shows one."""
    width = right - left
    if not (width > 0 and abs(left).max(abs(right)).max(1 / width).log_base(2) < ctx.prec):
        return None
    step = fmpq(2) ** int((width / 2).log_base(2).mid().floor().unique_fmpz())
    near = ((left + width / 2) / step + HALF).mid().floor().unique_fmpz() * step
    return near if left < near < right else None


@dataclass(frozen=True, eq=False)
class Interval:
    """The values of ``x`` between ``low`` and ``high``, where the facts of ``outer`` hold."""

    x: Tree
    low: Tree
    high: Tree
    outer: Context

    @cached_property
    def context(self) -> Context:
        """What is known inside."""
        found = self.outer
        for left, right in ((self.low, self.x), (self.x, self.high)):
            if not (infinite_side(left) or infinite_side(right)):
                found = found.given(difference(right, left), POSITIVE)
        return found

    @property
    def is_bounded(self) -> bool:
        """Whether both ends are finite."""
        return not (infinite_side(self.low) or infinite_side(self.high))

    @property
    def ends(self) -> tuple[tuple[Tree, int], tuple[Tree, int]]:
        """Each end, with the direction that leads inside."""
        return (self.low, 1), (self.high, -1)

    def end(self, direction: int) -> Tree:
        """Return the end from which a direction leads inside."""
        return {1: self.low, -1: self.high}[direction]

    @cached_property
    def inner(self) -> Tree:
        """A point inside, which is a short fraction if the ends are numbers."""
        low, high = self.low, self.high
        if infinite_side(low) and infinite_side(high):
            return ZERO
        low = difference(high, _WIDTH) if infinite_side(low) else low
        high = collected(low, _WIDTH) if infinite_side(high) else high
        middle = scale(collected(low, high), HALF)
        for bits in PRECISIONS if is_number(middle) and is_number(low) else ():
            with ctx.workprec(bits):
                left, right = (enclose(end, {}).real for end in (low, high))
                if (near := _short_fraction(left, right)) is not None:
                    return number(near)
        return self.outer.simplified(middle)

    def at(self, tree: Tree, point: Tree) -> Tree:
        """Return the value of a function at a point."""
        return self.outer.simplified(substituted(tree, {self.x: point}))

    def excludes(self, point: Tree) -> bool:
        """Tell whether a real point is proved to lie outside."""
        gaps = (
            scale(difference(end, point), way) for end, way in self.ends if not infinite_side(end)
        )
        return any(self.outer.signs(gap) <= NOT_NEGATIVE for gap in gaps)

    def contains(self, point: Tree) -> bool:
        """Tell whether a real point lies inside, or raise ``Undecided``."""
        return not self.excludes(point) and all(
            order(point, end, self.outer) == way for end, way in self.ends
        )

    def split(self, points: list[Tree]) -> list[Interval]:
        """Return the parts between some inner points, which may repeat."""
        if not points:
            return [self]
        ordered = sorted(dict.fromkeys(points), key=cmp_to_key(self.outer.compare))
        ends = [self.low, ordered[0]]
        for point in ordered[1:]:
            ends += [point] if self.outer.compare(ends[-1], point) else []
        return [Interval(self.x, a, b, self.outer) for a, b in pairwise([*ends, self.high])]
