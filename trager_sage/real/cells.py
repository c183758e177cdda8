r"""
An interval as cells, on each of which a function is analytic.

A composition of analytic functions is analytic as long as no inner one meets a singular point or a
cut of an outer one. So the inner functions are taken in turn, and the interval is split where they
do. On each cell a real argument keeps its sign, and the function is written so that none lies on a
cut: ``log(u)`` becomes ``log(-u) + I*pi``, and ``abs(u)`` becomes ``-u``.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(log(x), x, -1, 1)
    I*pi - 2
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from ..expressions.context import Context
from ..expressions.enclosure import is_number
from ..expressions.functions import (
    CIRCULAR,
    ELLIPTIC,
    HYPERBOLIC,
    LOGARITHMS,
    TRANSCENDENTAL,
    by_logarithms,
    calls,
    cut_functions,
    derivative,
    in_odd_functions,
    quotient,
)
from ..expressions.opening import written
from ..expressions.quotients import is_rational, is_singular_power
from ..expressions.signs import NOT_POSITIVE, NULL, POSITIVE, REAL, RELATIONS
from ..expressions.simplification import TURNED
from ..expressions.sums import collected, difference, reduced_product
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    rewrite,
    scale,
    split,
)
from ..reading.elimination import Binders
from .crossings import binders_of, explicit_parts, special_points
from .interval import Interval, UndefinedIntegrand, Unresolved, infinite_side
from .zeros import Watch, zeros

CORNERS = ("abs", "sgn", "max", "min", "heaviside", "unit_step", "real_nth_root", *RELATIONS)
UNDEFINED = "the integrand is undefined on a part of the interval"
AT_ZERO = "heaviside has no value at 0, and its argument vanishes on an interval: use unit_step"
_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh", "root_sum")


@dataclass(frozen=True, eq=False)
class Cell:
    """An ``interval``, and a form of a ``function`` there. The ``settled`` parts are analytic."""

    interval: Interval
    function: Tree
    settled: frozenset[Tree] = frozenset()

    def with_form(self, node: Tree, form: Tree) -> Cell:
        """Return the cell with another form for a part of its function."""
        try:
            return replace(self, function=rewrite(self.function, {node: form}.get))
        except ZeroDivisionError:
            raise UndefinedIntegrand(UNDEFINED) from None

    def with_settled(self, node: Tree) -> Cell:
        """Return the cell with one more analytic part."""
        return replace(self, settled=self.settled | {node})


def _first_open(
    tree: Tree, settled: frozenset[Tree], binders: Binders
) -> tuple[Tree, Binders] | None:
    """Return an innermost part that may be singular."""
    if not tree.varies or tree in settled:
        return None
    name = tree.value if tree.kind == "call" else ""
    if name == "cases":
        return _first_open(tree.arguments[0], settled, binders) or (tree, binders)
    inner = (*binders, (tree.arguments[0], tree.arguments[1])) if name == "root_sum" else binders
    for argument in tree.arguments:
        if found := _first_open(argument, settled, inner):
            return found
    return (tree, binders) if is_singular_power(tree) or (name and name not in _ENTIRE) else None


def is_entire(function: Tree) -> bool:
    """Tell whether a function has no part that could be singular."""
    nodes = function.nodes()
    return _first_open(function, frozenset(), ()) is None and all(n.value != "cases" for n in nodes)


def _require_real_constants(function: Tree, context: Context) -> None:
    """Ask for the signs that make the roots of the parameters real or imaginary."""
    for node in function.nodes():
        has_cut = node.is_radical() or (node.kind == "call" and node.value == "log")
        if has_cut and not node.varies and not is_number(node):
            if context.signs(node.arguments[0]) in (REAL, REAL - NULL):
                context.require_sign(node.arguments[0])


def _real_form(u: Tree, interval: Interval, binders: Binders) -> Tree | None:
    """Return a function as a real formula, if it is proved to be real on the whole interval."""
    context = interval.context
    if context.is_plainly_real(u):
        return u
    _require_real_constants(u, context)
    parts = None if binders else explicit_parts(u, context)
    if parts is None or parts[1] == ZERO:
        return parts and parts[0]
    if not context.is_identity(interval.at(parts[1], interval.inner)):
        return None
    first = interval.split(zeros(parts[1], interval))[0]
    return parts[0] if context.is_zero(first.at(parts[1], first.inner)) else None


def _sign_on(interval: Interval, u: Tree) -> int:
    """Return the sign of a real function without an isolated zero, next to an end or inside."""
    context, x = interval.outer, interval.x
    is_smooth = all(node.value in TRANSCENDENTAL for node in calls(u))
    ends = sorted(interval.ends, key=lambda pair: (not is_number(pair[0]), pair[0].size))
    points = []
    for end, way in ends if is_smooth and not is_number(interval.at(u, interval.inner)) else ():
        with suppress(ArithmeticError):
            sign = None if infinite_side(end) else context.sign(interval.at(u, end))
            if sign == 0:
                sign = way * (context.sign(interval.at(derivative(u, {x: ONE}), end)) or 0)
            if sign:
                return sign
            if not infinite_side(end) and context.is_zero(interval.at(u, end)) is False:
                points.append(end)
    values = [interval.at(u, point) for point in (*points, interval.inner)]
    return context.sign(values[-1]) or context.require_sign(values[0])


def _by_signs(cell: Cell, u: Tree) -> Iterator[tuple[Cell, int]]:
    """Split a cell at the zeros of a real function, and yield its sign on each part."""
    whole = cell.interval
    signs = whole.context.known(u)
    if len(signs) > 1 and (not u.varies or Watch(u).is_ordinary_in(whole)):
        signs = whole.context.signs(u)
    is_known = len(signs) == 1
    for part in [whole] if is_known or not u.varies else whole.split(zeros(u, whole)):
        sign = min(signs) if is_known else _sign_on(part, u)
        size = collected(scale(u, -1)) if sign == -1 else u
        outer = part.outer.knowing(size, POSITIVE if sign else NULL) if u.varies else part.outer
        yield replace(cell, interval=replace(part, outer=outer)), sign


def _off_special_points(cell: Cell, node: Tree, watch: Watch) -> Iterator[Cell]:
    for part in cell.interval.split(special_points(watch, cell.interval)):
        yield replace(cell, interval=part).with_settled(node)


def _with_argument(node: Tree, u: Tree) -> Tree:
    return (
        power(u, node.value) if node.kind == "power" else call(node.value, u, *node.arguments[1:])
    )


def _of_cut(cell: Cell, node: Tree, binders: Binders) -> Iterator[Cell]:
    """Treat a power or a logarithm."""
    u, *exponent = node.arguments
    is_pole = node.kind == "power" and node.bottom == 1
    if node.is_radical() and u.kind == "power" and (u.value * node.value).q == 1 == (u.value / 2).q:
        if cell.interval.context.is_plainly_real(u.arguments[0]):
            yield cell.with_form(node, power(call("abs", *u.arguments), u.value * node.value))
            return
    real = _real_form(u, cell.interval, binders)
    if real is None:
        special = NULL if is_pole else NOT_POSITIVE
        yield from _off_special_points(cell, node, Watch(u, special, binders))
        return
    if is_pole and is_rational(u):
        parts = cell.interval.split(zeros(real, cell.interval))
        yield from (replace(cell, interval=part).with_settled(node) for part in parts)
        return
    for part, sign in _by_signs(cell, real):
        if not sign and not (node.kind == "power" and node.top > 0):
            raise UndefinedIntegrand(UNDEFINED)
        flips = sign < 0 and not is_pole
        form = _with_argument(node, collected(scale(real, -1)) if flips else real if sign else ZERO)
        part = part.with_settled(form)
        if flips and node.kind == "power":
            form = reduced_product(mul(power(MINUS_ONE, node.value), form))
        elif flips:
            form = (
                mul(form, call("exp", mul(I, PI, *exponent))) if exponent else add(form, mul(I, PI))
            )
        yield part.with_form(node, form)


def _of_inverse(cell: Cell, node: Tree, binders: Binders) -> Iterator[Cell]:
    name, (u,), interval = node.value, node.arguments, cell.interval
    real = _real_form(u, interval, binders)
    gap = Watch(cut_functions(node)[0], NOT_POSITIVE, binders)
    if real is None and binders and gap.is_ordinary_by_pieces(interval):
        yield cell.with_settled(node)
        return
    if real is None:
        turned = _real_form(interval.outer.simplified(mul(u, I)), interval, binders)
        form = (
            by_logarithms(node) if turned is None else scale(mul(I, call(TURNED[name], turned)), -1)
        )
        yield cell.with_form(node, interval.outer.simplified(form))
        return
    cell, node = cell.with_form(node, call(name, real)), call(name, real)
    if name in ("arctan", "arcsinh"):
        yield cell.with_settled(node)
        return
    for part, sign in _by_signs(cell, difference(ONE, power(real, 2))):
        if sign > 0 or (not sign and name == "arcsin"):
            yield part.with_settled(node)
        elif name == "arcsin" or not sign:
            yield part.with_form(node, by_logarithms(node))
        else:
            inverse = power(real, -1)
            outer = part.interval.outer.knowing(difference(ONE, power(inverse, 2)), POSITIVE)
            side = outer.require_sign(part.interval.at(real, part.interval.inner))
            form = call(name, inverse)
            part = replace(part, interval=replace(part.interval, outer=outer)).with_settled(form)
            yield part.with_form(node, add(form, scale(mul(I, PI), -HALF * side)))


def _of_corner(cell: Cell, node: Tree) -> Iterator[Cell]:
    name, (first, *rest), context = node.value, node.arguments, cell.interval.context
    u = difference(first, rest[0]) if name in ("max", "min") else first
    real = _real_form(u, cell.interval, ())
    if real is None:
        if name != "abs" or (parts := explicit_parts(u, context)) is None:
            raise ValueError(f"{written(u)} is not known to be real, so {name} has no meaning")
        yield cell.with_form(node, power(collected(*(power(part, 2) for part in parts)), HALF))
        return
    for part, sign in _by_signs(cell, real):
        size = real if sign == 1 else collected(scale(real, sign))
        if name in ("max", "min"):
            kept = first if (sign == 1) == (name == "max") else rest[0]
            form = call(name, kept, *rest[1:]) if rest[1:] else kept
        elif name == "real_nth_root":
            index = rest[0].value if rest[0].kind == "number" else HALF
            if index.q != 1 or index < 1:
                raise ValueError("the index of real_nth_root must be a positive integer")
            form = scale(power(size, UNIT / index), sign) if index.p % 2 else power(u, UNIT / index)
        elif name == "heaviside" and not sign:
            raise ValueError(AT_ZERO)
        else:
            truth = int(sign in RELATIONS.get(name, RELATIONS[">="]))
            form = scale(real, sign) if name == "abs" else number(sign if name == "sgn" else truth)
        yield part.with_form(node, form)


def _sine_square(amplitude: Tree) -> Tree | None:
    """Return the square of the sine of a multiple of ``arcsin`` or ``arctan``."""
    coefficient, powers = split(amplitude)
    (inverse, *others), times = powers, abs(coefficient)
    if others or powers[inverse] != 1 or inverse.kind != "call":
        return None
    square = power(inverse.arguments[0], 2)
    if inverse.value == "arctan" and times in (1, 2):
        return scale(mul(square, power(add(ONE, square), -times)), times**2)
    return square if (inverse.value, times) == ("arcsin", fmpq(1)) else None


def _of_special(cell: Cell, node: Tree, binders: Binders) -> Iterator[Cell]:
    """Gauss's function and Legendre's integrals are analytic while some functions avoid a cut."""
    interval, (*constants, last) = cell.interval, node.arguments
    context = interval.context
    if node.value == "hypergeometric":
        gaps = [difference(ONE, last)]
    elif context.is_plainly_real(amplitude := constants.pop()):
        gaps = []
        for k in (*constants, last):
            watch = Watch(difference(ONE, k), NOT_POSITIVE, binders_of(k, binders))
            if not watch.is_ordinary_at(ZERO, interval):
                if context.is_real(k) and context.require_sign(watch.function) > 0:
                    continue
                if (square := _sine_square(amplitude)) is None:
                    raise Unresolved(f"{written(node)} may lie on its cut")
                gaps.append(difference(ONE, mul(k, square)))
    else:
        raise Unresolved(f"the amplitude of {written(node)} is not real")
    parts = [cell]
    for gap in gaps:
        parts = [new for part in parts for new in _off_cut(part, gap, binders_of(gap, binders))]
    yield from (part.with_settled(node) for part in parts)


def _off_cut(cell: Cell, gap: Tree, binders: Binders) -> list[Cell]:
    real = _real_form(gap, cell.interval, binders)
    if real is None:
        watch, interval = Watch(gap, NOT_POSITIVE, binders), cell.interval
        if not special_points(watch, interval) and watch.is_ordinary_at(interval.inner, interval):
            return [cell]
    else:
        parts = list(_by_signs(cell, real))
        if all(sign == 1 for _, sign in parts):
            return [part for part, _ in parts]
    raise Unresolved("a special function meets its cut")


def _parts(cell: Cell, node: Tree, binders: Binders) -> Iterator[Cell]:
    name = node.value if node.kind == "call" else ""
    if name in ("", "log", "pow"):
        if node.arguments[0].varies:
            return _of_cut(cell, node, binders_of(node.arguments[0], binders))
        return iter([cell.with_settled(node)])
    if name == "cases":
        truth, value, *rest = node.arguments
        context = cell.interval.outer
        if context.simplified(truth).kind != "number":
            context.require_sign(truth.arguments[0])
        form = value if context.simplified(truth) == ONE else call(name, *rest) if rest else ZERO
        return iter([cell.with_form(node, context.simplified(form))])
    if name in TURNED:
        return _of_inverse(cell, node, binders_of(node, binders))
    if name in CORNERS:
        return _of_corner(cell, node)
    if name in (*ELLIPTIC, "hypergeometric"):
        return _of_special(cell, node, binders)
    if name in (*CIRCULAR, *HYPERBOLIC, *LOGARITHMS):
        form = in_odd_functions(node) if name in LOGARITHMS else quotient(node)
        return iter([cell.with_form(node, form)])
    if name == "real_part" and (parts := explicit_parts(node.arguments[0], cell.interval.context)):
        return iter([cell.with_form(node, parts[0])])
    raise Unresolved(f"cannot tell where {written(node)} is analytic")


def cells(function: Tree, interval: Interval) -> list[Cell]:
    """Return the cells of a simplified function, from left to right."""
    found, waiting = [], [Cell(interval, function)]
    while waiting:
        cell = waiting.pop()
        if pair := _first_open(cell.function, cell.settled, ()):
            waiting += reversed(list(_parts(cell, *pair)))
        else:
            found.append(cell)
    return found


def common_intervals(functions: list[Tree], interval: Interval) -> list[Interval]:
    """Return the parts of an interval on which some simplified functions are all analytic."""
    parts = [interval]
    for function in functions:
        parts = [cell.interval for part in parts for cell in cells(function, part)]
    return parts
