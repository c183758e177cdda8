"""Definite integrals, and antiderivatives without jumps."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from sage.all import SR, sgn
from sage.symbolic.expression import Expression

from ..expressions.balls import ball
from ..expressions.inequalities import Range
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ZERO, Tree, add, free_symbols, power
from ..steps import step
from .check import check_value
from .cuts import off_cuts
from .euler import euler_integral
from .moving_limits import between_moving_limits
from .path import Path
from .points import SOMEWHERE, Point, compare, watched
from .primitive import Primitive
from .sample import Unsettled
from .short_values import short_value
from .tidy import joined_sums, tidy
from .unevaluated import unevaluated_integral


def definite_integral(way: Path, primitive: Primitive) -> Expression:
    """Return the exact integral along a path."""
    if not compare(way.low, way.high) and not way.line.order(way.low, way.high):
        return SR.zero()
    if not (
        primitive.kinds.gauss
        and primitive.integrand.pieces
        and _ends_at_branch_points(way, primitive)
    ):
        return _by_limits(way, primitive)
    # Euler's integrals are Beta functions, of which a few are plainer as complete elliptic ones.
    value = _by_limits(way, replace(primitive, kinds=replace(primitive.kinds, prefers_gauss=True)))
    is_euler = "beta" in repr(value) and "hypergeometric" not in repr(value)
    if "hypergeometric" in repr(value) or (is_euler and primitive.is_on_double_cover):
        other = _by_limits(way, primitive)
        return other if not is_euler or len(repr(other)) <= len(repr(value)) + 2 else value
    return value


def _ends_at_branch_points(way: Path, primitive: Primitive) -> bool:
    """Tell whether each limit is 0, infinite or a zero of a radicand."""
    radicands = [n.arguments[0] for n in primitive.function.nodes() if n.is_radical() and n.varies]

    def is_special(end: Point) -> bool:
        with suppress(ZeroDivisionError):
            values = (ball(u, way.line.at(end.ball)) for u in radicands)
            return bool(end.ball.contains(0) or any(value.contains(0) for value in values))
        return True

    return all(end.infinite or is_special(end) for end in (way.low, way.high))


def _by_limits(way: Path, primitive: Primitive) -> Expression:
    if way.is_principal or not any(end.is_symbolic for end in (way.low, way.high)):
        return _between_fixed_limits(way, primitive)
    if free_symbols(primitive.function):
        # Beyond the limits, the singularities may be harder to place than between them.
        try:
            return _between_fixed_limits(way, primitive)
        except Unsettled:
            pass
    return between_moving_limits(way, primitive)


def _between_fixed_limits(way: Path, primitive: Primitive) -> Expression:
    """Integrate where the limits, the corners and the jumps keep their order for all parameters."""
    step("the poles in the interval")
    function = primitive.function
    way.line.order(way.low, way.high)
    corners = way.convergent_corners(function)
    stretches, left = primitive.stretches(way.line, corners)
    limits = write(way.line.x), SR(way.low.value), SR(way.high.value)
    if left != ZERO and way.folds:
        raise NotImplementedError("this principal value has no closed form that is known here")
    if left != ZERO and not way.converges(left, way.corners(left)):
        # The two parts are infinite, and only their sum is not.
        return way.orientation * unevaluated_integral(write(function), *limits)
    way.line.is_checked = True
    step("the jumps and the limits of the antiderivative")
    value = SR.zero() if left == ZERO else unevaluated_integral(write(left), *limits)
    if left != ZERO and primitive.kinds.gauss and len(corners) == 2:
        found = [euler_integral(piece, way) for piece in primitive.open_pieces]
        value = value if any(part is None for part in found) else sum(found)
    for stretch in stretches:
        value += way.change(stretch.function, stretch.low, stretch.high)
    value = way.orientation * short_value(joined_sums(tidy(value)))
    if any(repr(symbol) == SOMEWHERE for symbol in value.variables()):
        raise NotImplementedError("the value depends on a point that is known only numerically")
    check_value(way, function, corners, value, stretches)
    return value


def regular_integral(way: Path, function: Tree, antiderivative: Tree) -> Expression | None:
    """Return the difference at two finite ends, if real algebra shows that nothing is singular."""
    x, (start, stop) = write(way.line.x), (way.start.exact, way.stop.exact)
    facts = way.line.sample.range.facts
    inside = Range(replace(facts, relations=(*facts.relations, (x - start) * (x - stop) <= 0)))
    for part, binders, has_cut in dict.fromkeys(watched(add(function, antiderivative))):
        if part.varies and (
            binders or inside.reaches(part) or (has_cut and inside.sign(part) != 1)
        ):
            return None
    whole = write(antiderivative)
    value = short_value(tidy(whole.subs({x: stop}) - whole.subs({x: start})))
    check_value(way, function, [], value, [])
    return value


def without_jumps(way: Path, function: Tree, antiderivative: Tree) -> Expression:
    """Return an antiderivative that is continuous inside the interval."""
    step("the poles in the interval")
    way.line.order(way.low, way.high)
    way.convergent_corners(function, spared=(way.low, way.high))
    points = way.line.partition(antiderivative, way.low, way.high)
    tree = off_cuts(antiderivative, way.line, points)
    jumps, x = way.jumps(tree, way.line.partition(tree, way.low, way.high)), write(way.line.x)
    return write(tree) - sum((jump / 2 * sgn(x - point.exact) for point, jump in jumps), SR.zero())


def corner_steps(way: Path, function: Tree, part: Tree, arguments: list[Tree]) -> Expression:
    """Return what makes a part of an antiderivative continuous at the zeros of some functions."""
    points: list[Point] = []
    for argument in dict.fromkeys(arguments):
        zeros = way.line.partition(power(argument, HALF), way.low, way.high)[1:-1]
        points += [zero for zero in zeros if all(compare(zero, old) for old in points)]
    total, x = SR.zero(), write(way.line.x)
    for point in points:
        if all(way.side(point, direction).is_integrable(function) for direction in (1, -1)):
            for _, jump in way.jumps(part, [point] * 3):
                total -= short_value(jump / 2) * sgn(x - point.exact, hold=True)
    return total
