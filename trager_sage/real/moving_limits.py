"""Definite integrals whose limits may lie on either side of a jump, or of each other.

The antiderivative is made continuous on an interval that holds the limits for all allowed values
of the parameters. Its value at a limit is then one formula, or cases by where the limit lies.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cmp_to_key
from itertools import pairwise

from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.balls import ball
from ..expressions.cases import Branch, cases
from ..expressions.from_sage import read
from ..expressions.to_sage import write
from ..expressions.tree import ZERO, Tree, rewrite
from ..special.remainders import ELEMENTARY
from ..steps import step
from .check import check_value
from .cuts import off_cuts
from .path import NEAR_BITS, Path
from .points import WHOLE_LINE, Point, compare, is_costly
from .primitive import Primitive, Stretch
from .sample import Divergent
from .short_values import short_value
from .tidy import joined_sums, tidy
from .unevaluated import unevaluated_integral


@dataclass
class _Arc:
    """The continuous antiderivative is ``function + offset`` from the first point to the last.

    The formula may be undefined at the points, but not between them.
    """

    function: Tree
    offset: Expression
    points: list[Point]


def _hull(way: Path, function: Tree) -> Path:
    """Return the path between the nearest points that provably enclose both limits."""
    line, ends = way.line, (way.start, way.stop)

    def narrowed(points: list[Point]) -> Path:
        below = [p for p in points if all(line.side_of(end, p) in (0, 1) for end in ends)]
        above = [p for p in points if all(line.side_of(end, p) in (0, -1) for end in ends)]
        return way.between(below[-1], above[0])

    bounds = [
        SR.zero(),
        *(side for r in line.sample.range.facts.relations for side in r.operands()),
    ]
    bounds += [end.value for end in ends if not end.infinite]
    fixed = [b for b in bounds if not b.variables() and not b.is_infinity()]
    points = [*WHOLE_LINE, *(line.point(b) for b in fixed if line.sample.ball(b).imag.is_zero())]
    rough = narrowed(sorted(points, key=cmp_to_key(compare)))
    return narrowed(line.partition(function, rough.low, rough.high, is_proved=True))


def _poles(way: Path, hull: Path, function: Tree, corners: list[Point]) -> list[Point]:
    """Return the ends of the hull at which the integral diverges; refuse it at any other point."""
    line, ends, poles = way.line, (way.start, way.stop), []
    for point in corners:
        sides = [d for d, edge in ((-1, hull.low), (1, hull.high)) if point is not edge]
        faulty = [d for d in sides if not hull.side(point, d).is_integrable(function)]
        if not faulty:
            continue
        signs = [line.side_of(end, point) for end in ends]
        if len(sides) == 1 and 0 not in signs:
            poles.append(point)
            continue
        if not (0 in signs and faulty == sides):
            for end in ends:
                line.order(end, point)
        raise Divergent.at(line.x, point.exact)
    return poles


def _arcs(hull: Path, stretches: list[Stretch]) -> list[_Arc]:
    line, arcs = hull.line, list[_Arc]()
    for stretch in stretches:
        for low, high in pairwise(line.partition(stretch.function, stretch.low, stretch.high)):
            function = off_cuts(stretch.function, line, [low, high])
            if not arcs:
                arcs.append(_Arc(function, SR.zero(), [low, high]))
                continue
            last = arcs[-1]
            if function == last.function and not any(hull.jumps(function, [low, low, high])):
                last.points.append(high)
            else:
                gap = hull.side(low, -1).limit(last.function) - hull.side(low, 1).limit(function)
                arcs.append(_Arc(function, tidy(last.offset + gap), [low, high]))
    return arcs


class _Antiderivative:
    """The continuous antiderivative on a hull, whose ends may be ``poles``."""

    def __init__(self, hull: Path, arcs: list[_Arc], poles: list[Point]) -> None:
        self.hull, self.line, self.arcs, self.poles = hull, hull.line, arcs, poles

    def _limit(self, arc: _Arc, point: Point) -> Expression:
        side = self.hull.side(point, 1 if compare(point, arc.points[-1]) < 0 else -1)
        return side.limit(arc.function) + arc.offset

    def _is_attained(self, arc: _Arc, point: Point) -> bool:
        """Tell whether the formula has its limit at a point."""
        side = self.hull.side(point, 1 if compare(point, arc.points[-1]) < 0 else -1)
        try:
            there, near = (
                ball(arc.function, self.line.at(point.ball)),
                ball(arc.function, side.near),
            )
        except (ArithmeticError, ValueError):
            return False
        return bool(abs(there - near) < (1 + abs(near)) * 2.0 ** -(NEAR_BITS // 2))

    def _reached(self, end: Point) -> list[_Arc]:
        side_of, first, last = self.line.side_of, self.arcs[0], self.arcs[-1]
        return [
            arc
            for arc in self.arcs
            if (arc is last or side_of(end, arc.points[-1]) not in (0, 1))
            and (arc is first or side_of(end, arc.points[0]) != -1)
        ]

    def branches(self, end: Point) -> Iterator[Branch]:
        """Yield the value at a limit, by cases."""
        arcs = self._reached(end)
        if len(arcs) == 1:
            signs = [self.line.side_of(end, point) for point in arcs[0].points]
            if 0 in signs or not (end.value.variables() or None in signs):
                yield SR.one(), self._limit(arcs[0], end)
                return
        u, limit = end.value, read(end.value, {})
        for arc in arcs:
            for point in arc.points if arc is arcs[-1] else arc.points[:-1]:
                if point.infinite or point in self.poles or self._is_attained(arc, point):
                    continue
                if self.line.sample.range.reaches(read(u - point.exact, {})):
                    yield u == point.exact, self._limit(arc, point)
        for arc in arcs:
            moved = write(rewrite(arc.function, lambda n: limit if n == self.line.x else None))
            yield SR.one() if arc is arcs[-1] else u < arc.points[-1].exact, moved + arc.offset


def between_moving_limits(way: Path, primitive: Primitive) -> Expression:
    """Return an integral that is right for all the values that its limits may take."""
    step("the poles that the limits may pass")
    function, hull = primitive.function, _hull(way, primitive.function)
    corners = hull.corners(function)
    poles = _poles(way, hull, function, corners)
    stretches, left = primitive.stretches(way.line, corners)
    if primitive.kinds != ELEMENTARY and any(is_costly(stretch.function) for stretch in stretches):
        stretches, left = replace(primitive, kinds=ELEMENTARY).stretches(way.line, corners)
    limits = write(way.line.x), SR(way.start.value), SR(way.stop.value)
    if left != ZERO and not hull.converges(left, hull.corners(left), spared=poles):
        return unevaluated_integral(write(function), *limits)
    step("the jumps of the antiderivative")
    arcs = _arcs(hull, stretches)
    antiderivative = _Antiderivative(hull, arcs, poles)
    lower, upper = (list(antiderivative.branches(end)) for end in (way.start, way.stop))
    if len(lower) == 1 or len(upper) == 1:
        value = cases.of(
            [
                (d if len(lower) == 1 else c, short_value(joined_sums(tidy(top - bottom))))
                for c, bottom in lower
                for d, top in upper
            ]
        )
    else:
        value = cases.of(upper) - cases.of(lower)
    value += unevaluated_integral(write(left), *limits)
    check_value(
        way,
        function,
        corners,
        value,
        [Stretch(a.function, a.points[0], a.points[-1]) for a in arcs],
    )
    return value
