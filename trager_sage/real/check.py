"""The check by quadrature that every definite integral gets before it is returned."""

from __future__ import annotations

from functools import cmp_to_key

from flint import arb, ctx
from sage.symbolic.expression import Expression

from ..expressions.balls import ball, of_number, settled
from ..expressions.sampling import in_sage
from ..expressions.tree import Tree, free_symbols
from ..steps import step
from .path import Path
from .points import Line, Point, between, compare, watched
from .primitive import Stretch
from .quadrature import quadrature

CHECKED_BITS = 50
MOST_SAMPLES, DRAWS = 8, 40


def _situation(line: Line, ends: list[Point], stretches: list[Stretch]) -> list[object]:
    """Return where the limits lie, and on which side of its cut each function is between them."""
    marks = [ends[0], *(line.moved(stretch.low) for stretch in stretches[1:])]
    found: list[object] = [compare(end, mark) for end in ends for mark in marks]
    with ctx.workprec(400):
        at = line.at(between(*sorted(ends, key=cmp_to_key(compare))))
        for function, binders, has_cut in (w for s in stretches for w in watched(s.function)):
            if has_cut and not binders and free_symbols(function):
                value = settled(ball(function, at))
                found.append((value.imag.is_zero(), value.imag.is_zero() and value.real > 0))
    return found


def check_value(
    way: Path, function: Tree, corners: list[Point], value: Expression, stretches: list[Stretch]
) -> None:
    """Compare with quadrature what Sage itself makes of a value.

    The parameters take one value in each situation that some random draws bring about.
    """
    step("checking by quadrature")
    seen: list[list[object]] = []
    for sample in (way.line.sample, *way.line.sample.others(DRAWS)):
        line = Line(way.line.x, sample)
        ends = [line.moved(end) for end in (way.start, way.stop)]
        situation = _situation(line, ends, stretches) if sample.point else []
        if situation not in seen and len(seen) < MOST_SAMPLES:
            seen.append(situation)
            marks = [[line.moved(point) for point in points] for points in (corners, way.folds)]
            _check(line, function, ends, marks, value)


def _check(
    line: Line, function: Tree, ends: list[Point], marks: list[list[Point]], value: Expression
) -> None:
    corners, folds = marks
    orientation = -1 if compare(*ends) > 0 else 1
    low, high = ends[::orientation]
    inner = (point for point in corners if compare(low, point) < 0 < compare(high, point))
    points = [low, *sorted(inner, key=cmp_to_key(compare)), high]
    expected, size = quadrature(line, function, points, CHECKED_BITS + 14, folds)
    number = value.subs(in_sage(line.sample.point))
    for bits in (80, 400, 4000):
        try:
            found = of_number(number, bits)
        except ValueError:
            # A function of the user's own has the value that the sample gives it.
            found = line.sample.ball(value)
        if abs(found - orientation * expected).mid() <= (size * arb(2) ** -CHECKED_BITS).mid():
            return
    digits = (orientation * expected).mid().str(15, radius=False)
    where = "".join(f", at {name} = {float(arb(v[0])):g}" for name, v in line.sample.point.items())
    raise ArithmeticError(
        f"the value {value} disagrees with the numerical integral {digits}{where}"
    )
