"""An interval of integration, and the change of an antiderivative along it."""

from __future__ import annotations

from collections.abc import Container, Iterator
from contextlib import contextmanager
from itertools import pairwise

from flint import acb, arb, ctx
from sage.all import SR, I, pi
from sage.symbolic.expression import Expression

from ..expressions.balls import ball
from ..expressions.from_sage import read
from ..expressions.functions import calls, has_call
from ..expressions.tree import ZERO, Tree, add, mul, number, power, rewrite, scale
from .one_sided import Side
from .points import SOMEWHERE, Line, Point, between, compare
from .sample import Divergent, Sample, ramification
from .scales import FullSide
from .tidy import tidy

NEAR_BITS = 96
"""A function is probed where its local parameter is this many bits from a point."""


def _beside(side: Side, weight: Tree) -> Expression:
    """Return the value of a locally constant function, from a rational point nearby."""
    for bits in (4, 10, 30):
        top = (side.point.ball.real * 2**bits).mid().floor().unique_fmpz() + 1
        near = side.line.point(SR(int(top)) / 2**bits)
        if ball(weight, side.line.at(near.ball)).overlaps(ball(weight, side.near)):
            return Side(side.line, near, 1, NEAR_BITS).limit(weight)
    return side.limit(weight)


def _jump_by_turns(tree: Tree, left: Side, right: Side) -> Expression:
    """Return a jump where the point is not known, from the half turns of each logarithm."""
    if not has_call(tree):
        return SR.zero()
    if tree.kind == "add":
        return sum(_jump_by_turns(term, left, right) for term in tree.arguments)
    if tree.kind == "mul":
        (inner,) = filter(has_call, tree.arguments)
        jump = _jump_by_turns(inner, left, right)
        weight = mul(number(tree.value), *(f for f in tree.arguments if f is not inner))
        return jump if jump.is_trivial_zero() else jump * _beside(right, weight)
    turns = 2 * (ball(tree, right.near) - ball(tree, left.near)) / arb.pi()
    real, imaginary = (round(float(part)) for part in (turns.real, turns.imag))
    if abs(turns - acb(real, imaginary)) < 2.0**-60:
        return (real + imaginary * I) * pi / 2
    return right.limit(tree) - left.limit(tree)


class Path:
    """The interval from ``low`` to ``high`` of a ``line``; ``orientation`` restores the order."""

    def __init__(self, line: Line, start: Point, stop: Point, bits: int) -> None:
        self.line, self.start, self.stop, self.bits = line, start, stop, bits
        self.orientation = -1 if compare(start, stop) > 0 else 1
        self.low, self.high = (start, stop)[:: self.orientation]
        self.is_principal = False
        self.folds_simple_poles = False
        """After a change of the variable, only a simple pole keeps its principal value."""
        self.folds: list[Point] = []
        """The poles that Cauchy's principal value passes, if that ``is_principal``."""

    def between(self, start: Point, stop: Point) -> Path:
        """Return another interval of the same line."""
        return Path(self.line, start, stop, self.bits)

    def side(self, point: Point, direction: int) -> Side:
        """Return the approach to a point."""
        return (FullSide if self.line.given else Side)(self.line, point, direction, self.bits)

    def corners(self, integrand: Tree) -> list[Point]:
        """Return the ends, and the points between which an integrand is analytic."""
        try:
            points = self.line.partition(integrand, self.low, self.high, is_proved=True)
            for pair in pairwise(points):
                ball(integrand, self.line.at(between(*pair)))
        except ZeroDivisionError:
            raise ValueError("the integrand is undefined on a part of the interval") from None
        return points

    def poles(self, integrand: Tree, points: list[Point]) -> list[Point]:
        """Return the corners at which the order of a pole is too high."""
        sides = [s for a, b in pairwise(points) for s in (self.side(a, 1), self.side(b, -1))]
        return list(dict.fromkeys(s.point for s in sides if not s.is_integrable(integrand)))

    def converges(
        self, integrand: Tree, points: list[Point], spared: Container[Point] = ()
    ) -> bool:
        """Decide from the orders of the poles at the corners, apart from some that are spared."""
        return all(point in spared for point in self.poles(integrand, points))

    def _cancels(self, integrand: Tree, point: Point) -> bool:
        """Tell whether the two sides of a pole cancel, so that there is a principal value."""
        if point in (self.low, self.high) and not (self.low.infinite and self.high.infinite):
            return False
        x = self.line.x
        mirror = add(ZERO if point.infinite else scale(read(point.exact, {}), 2), scale(x, -1))
        if self.folds_simple_poles:
            gap = power(x, -1) if point.infinite else add(x, scale(mirror, -1))
            if not self.side(point, -point.infinite or 1).is_integrable(mul(integrand, gap)):
                return False
        folded = add(integrand, rewrite(integrand, {x: mirror}.get))
        return self.side(point, -point.infinite or 1).is_integrable(folded)

    def convergent_corners(self, integrand: Tree, spared: Container[Point] = ()) -> list[Point]:
        """Return the corners, or raise the error for divergence."""
        corners = self.corners(integrand)
        for point in self.poles(integrand, corners):
            if self.is_principal and self._cancels(integrand, point):
                self.folds.append(point)
            elif point not in spared:
                raise Divergent.at(self.line.x, point.exact)
        return corners

    def jumps(self, function: Tree, points: list[Point]) -> Iterator[tuple[Point, Expression]]:
        """Yield the inner points of a partition at which a function jumps, with each jump."""
        for point in points[1:-1]:
            sides = self.side(point, -1), self.side(point, 1)
            left, right = (ball(function, side.near) for side in sides)
            if not abs(right - left) < abs(left).min(arb(1)) * arb(2) ** -(2 * NEAR_BITS // 3):
                jump = tidy(sides[1].limit(function) - sides[0].limit(function))
                if any(repr(symbol) == SOMEWHERE for symbol in jump.variables()):
                    jump = tidy(_jump_by_turns(function, *sides))
                if not jump.is_trivial_zero():
                    yield point, jump

    def change(self, function: Tree, low: Point, high: Point) -> Expression:
        """Return the integral of a function's derivative, from one point up to another."""
        jumps = self.jumps(function, self.line.partition(function, low, high))
        ends = self.side(high, -1).limit(function) - self.side(low, 1).limit(function)
        return ends - sum((jump for _, jump in jumps), SR.zero())


@contextmanager
def path(
    integrand: Tree, x: Tree, start: Expression, stop: Expression, bits: int = 0
) -> Iterator[Path]:
    """Work on an interval, at a precision that suits the integrand and a result of some bits."""
    ends = [read(end, {}) for end in (start, stop) if not end.is_infinity()]
    nodes = [node for tree in (integrand, *ends) for node in tree.nodes()]
    numbers = [node.value for node in nodes if node.kind in ("number", "mul", "power")]
    height = max((int(value.height_bits()) for value in numbers), default=0)
    index = 2 * ramification(integrand) + height // 16
    with ctx.workprec(4 * bits + 16 * NEAR_BITS * index):
        line = Line(x, Sample([integrand, *ends]))
        line.given = set(calls(integrand))
        yield Path(line, line.point(start), line.point(stop), NEAR_BITS * index)
