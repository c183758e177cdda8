r"""
The isolated zeros of a function that is analytic on an interval.

Those of an algebraic function are among the roots of its norm. An algebraic function of one angle,
of one exponential or of one other call is solved for that, which is then inverted. Any other
function must be proved to have no zero.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(sgn(2*sin(x) - 1), x, 0, pi)
    1/3*pi
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import acb, arb, ctx

from ..expressions.complex_parts import real_and_imaginary
from ..expressions.context import Context
from ..expressions.enclosure import enclose, is_number, is_off_cut, root_balls
from ..expressions.functions import CIRCULAR, calls, has_call
from ..expressions.opening import closed, opened, written
from ..expressions.quotients import above, is_rational
from ..expressions.root_signs import INVERSES
from ..expressions.signs import NOT_POSITIVE, NULL, REAL, Signs
from ..expressions.step_functions import floor_bounds
from ..expressions.sums import collected, difference
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    power,
    rewrite,
    scale,
)
from ..expressions.tree_ring import TreeRing, factored, is_tractable
from ..reading.angles import Angle
from ..reading.elimination import Binders, conjugates, special_polynomials
from .interval import MINUS_INFINITY, PLUS_INFINITY, Interval, Unresolved, infinite_side
from .polynomial_roots import BITS, real_roots

MOST_TURNS = 6
"""The zeros of a periodic function are listed over no more periods than this."""
MOST_WORK, MOST_REAL_WORK = 4000, 40000
"""No norm is formed of a complex, or a real, function whose size times its conjugates is larger."""
MOST_PIECES, FINEST = 2000, 2**40
"""Balls are tried on so many pieces of an interval, none shorter than it by a larger factor."""
_UNDONE = INVERSES | {"exp": "log", "sinh": "arcsinh"}
_RANGES = dict.fromkeys(["exp", "pow"], (ZERO, PLUS_INFINITY))
_RANGES["arctan"] = scale(PI, -HALF), scale(PI, HALF)
_KERNEL = Tree("variable", "the kernel")


def assignments(binders: Binders, values: dict[Tree, acb]) -> Iterator[dict[Tree, acb]]:
    """Yield balls for each choice of the roots of some sums."""
    if not binders:
        yield values
        return
    (polynomial, bound), *rest = binders
    for root in root_balls(polynomial, bound, values):
        yield from assignments(tuple(rest), {**values, bound: root})


@dataclass(frozen=True)
class Watch:
    """A ``function`` of the variable and of some roots, and its signs that are ``special``."""

    function: Tree
    special: Signs = NULL
    binders: Binders = ()

    @property
    def has_parameters(self) -> bool:
        """Whether it has other symbols than the roots."""
        trees = (self.function, *(polynomial for polynomial, _ in self.binders))
        return bool({s for t in trees for s in free_symbols(t)} - {b for _, b in self.binders})

    def is_ordinary_on(self, x: Tree, ball: acb) -> bool:
        """Tell whether balls prove that no value on a ball is special."""
        if self.has_parameters:
            return False
        values = (enclose(self.function, at) for at in assignments(self.binders, {x: ball}))
        if self.special == REAL:
            return all(z.imag > 0 or z.imag < 0 for z in values)
        return all(is_off_cut(z) or (self.special == NULL and z.real < 0) for z in values)

    def is_ordinary_at(self, point: Tree, interval: Interval) -> bool:
        """Tell whether the value at a point is proved not to be special."""
        if is_number(point) and not self.has_parameters:
            with ctx.workprec(BITS):
                return self.is_ordinary_on(interval.x, enclose(point, {}))
        try:
            return not interval.outer.signs(interval.at(self.function, point)) & self.special
        except ArithmeticError:
            return False

    def is_ordinary_in(self, interval: Interval) -> bool:
        """Tell whether real algebra proves that no value inside is special."""
        context = interval.context
        if self.binders or not (self.has_parameters or has_call(self.function)):
            return False
        if not self.has_parameters and any(n.value in CIRCULAR for n in calls(self.function)):
            # The zeros of such a function are found more quickly than Z3 excludes them.
            context = interval.outer.constants
        if not context.signs(self.function) & self.special:
            return True
        if context.is_plainly_real(self.function) or self.special == REAL:
            return False
        real = context.signs(real_and_imaginary(self.function, context)[0])
        return not real & (NULL if self.special == NULL else NOT_POSITIVE)

    def is_ordinary_by_pieces(self, interval: Interval) -> bool:
        """Tell whether balls on ever smaller pieces prove the same, at the ends too."""
        if self.has_parameters:
            return False
        angle = Angle.of(self.function, interval.x) if has_call(self.function) else None
        if (
            angle
            and angle.sign == 1
            and angle.is_all(self.function)
            and interval.outer.sign(angle.slope)
        ):
            turn = mul(scale(PI, 2), power(call("abs", angle.slope), -1))
            if self._is_ordinary_between(Interval(interval.x, ZERO, turn, interval.outer)):
                return True
        return interval.is_bounded and self._is_ordinary_between(interval)

    def _is_ordinary_between(self, interval: Interval) -> bool:
        with ctx.workprec(BITS):
            low, high = (enclose(end, {}).real for end in (interval.low, interval.high))
            waiting = [(low.lower(), high.upper())] if (high - low).is_finite() else []
            for _ in range(MOST_PIECES if waiting else 0):
                left, right = waiting.pop()
                if not self.is_ordinary_on(interval.x, acb(arb.union(left, right))):
                    middle = ((left + right) / 2).mid()
                    if middle in (left, right) or (right - left) * FINEST < high - low:
                        break
                    waiting += [(left, middle), (middle, right)]
                if not waiting:
                    return True
        return False


def _rows(function: Tree, binders: Binders, *, is_real: bool) -> list[list[Tree]]:
    """Return the coefficients of polynomials whose roots include the zeros of a function."""
    tree, binders = closed(function), tuple((closed(p), bound) for p, bound in binders)
    if has_call(tree):
        raise Unresolved(f"cannot place the zeros of {written(function)}")
    most = MOST_REAL_WORK if is_real else MOST_WORK
    if not is_tractable(tree) or conjugates(tree, binders) * tree.size > most:
        raise Unresolved("cannot place the zeros of a function of so high a degree")
    try:
        found = special_polynomials(tree, binders, is_real=is_real)
    except NotImplementedError as error:
        raise Unresolved(*error.args) from None
    return [list(map(opened, row)) for row in found]


def algebraic_points(
    function: Tree, interval: Interval, watch: Watch, *, is_real: bool
) -> list[Tree]:
    """Return points among which are the zeros, and unless it ``is_real`` the real values."""
    rows = _rows(function, watch.binders, is_real=is_real)

    def matters(root: acb) -> bool:
        return not watch.is_ordinary_on(interval.x, root)

    return [root for row in rows for root in real_roots(row, interval, matters)]


def _kernel_roots(function: Tree, low: Tree, high: Tree, context: Context) -> list[Tree]:
    """Return the values of a call, between two bounds, at which a function of it may vanish."""
    values = Interval(_KERNEL, low, high, context.constants.with_reals([_KERNEL.value]))
    rows = _rows(function, (), is_real=True) if function.varies else []
    roots = (root for row in rows for root in real_roots(row, values, lambda _: True))
    return [root for root in roots if values.contains(root)]


def _angles(function: Tree, angle: Angle, context: Context) -> list[Tree]:
    """Return the angles in one turn at which a function of its waves may vanish."""
    (first, *others), v = angle.waves, _KERNEL
    if not others and first.node.value in ("sin", "cos"):
        inner = opened(rewrite(function, {first.node: v}.get))
        roots = [ONE, MINUS_ONE, *_kernel_roots(inner, MINUS_ONE, ONE, context)]
        found = [call(f"arc{first.node.value}", root) for root in roots]
        mirror = PI if first.node.value == "sin" else ZERO
        return [*found, *(difference(mirror, value) for value in found)]
    over = power(add(ONE, power(v, 2)), -1)
    sine, cosine = scale(mul(v, over), 2), mul(difference(ONE, power(v, 2)), over)
    inner = opened(rewrite(function, angle.images(angle.by_sine_and_cosine(sine, cosine)).get))
    roots = _kernel_roots(inner, MINUS_INFINITY, PLUS_INFINITY, context)
    return [PI, *(scale(call("arctan", root), 2) for root in roots)]


def _repeats(angles: list[Tree], slope: Tree, interval: Interval) -> bool:
    """Tell whether angles that move may have to be compared with the ends in several periods."""
    if all(map(is_number, angles)):
        return False
    width = mul(call("abs", slope), difference(interval.high, interval.low))
    return interval.outer.sign(difference(width, scale(PI, 2))) == 1


def _periodic_points(function: Tree, angle: Angle, interval: Interval) -> list[Tree]:
    context, own = interval.outer, Watch(opened(function))
    slope, shift = (context.simplified(tree) for tree in (angle.slope, angle.shift))
    context.require_zero_test(slope)

    def point(value: Tree) -> Tree:
        return context.simplified(mul(difference(value, shift), power(slope, -1)))

    found = dict.fromkeys(map(context.simplified, _angles(function, angle, context)))
    angles = [value for value in found if not own.is_ordinary_at(point(value), interval)]
    if not angles:
        return []
    turns = [
        floor_bounds(
            interval.at(mul(angle.tree, power(scale(PI, 2), -1)), end), context, MOST_TURNS
        )
        for end in (interval.low, interval.high)
        if not infinite_side(end)
    ]
    bounds = [k for pair in turns if pair for k in pair]
    if (
        len(bounds) < 4
        or max(bounds) - min(bounds) > MOST_TURNS
        or _repeats(angles, slope, interval)
    ):
        raise Unresolved(f"{written(own.function)} may vanish in many periods")
    counts = range(min(bounds) - 1, max(bounds) + 1)
    return [point(collected(value, scale(PI, 2 * k))) for k in counts for value in angles]


def _transcendental_points(function: Tree, interval: Interval) -> list[Tree] | None:
    context, tree = interval.outer, closed(function)
    angle = Angle.of(tree, interval.x)
    waves = {wave.node for wave in angle.waves if context.is_real(wave.slope)} if angle else set()
    if angle and angle.is_all(tree) and set(calls(tree)) <= waves:
        if angle.sign == 1:
            return _periodic_points(tree, angle, interval)
        change = angle.by_exponential(tree, _KERNEL.value)
        if not angle.names & set(CIRCULAR) and context.is_real(angle.rate):
            inner = opened(rewrite(change.integrand, {change.u: _KERNEL}.get))
            whole = opened(mul(angle.waves[0].unit, angle.tree))
            roots = _kernel_roots(inner, ZERO, PLUS_INFINITY, context)
            return [p for r in roots for p in _points(difference(whole, call("log", r)), interval)]
    for node in reversed(list(dict.fromkeys(calls(function)))):
        inner, (argument, *exponent) = rewrite(function, {node: _KERNEL}.get), node.arguments
        is_power = node.value == "pow" and not exponent[0].varies
        if (
            interval.x in inner.nodes()
            or has_call(inner)
            or not (is_power or node.value in _UNDONE)
        ):
            continue
        if interval.context.is_plainly_real(node):
            low, high = _RANGES.get(node.value, (MINUS_INFINITY, PLUS_INFINITY))
            values = (
                call("pow", r, power(exponent[0], -1)) if is_power else call(_UNDONE[node.value], r)
                for r in _kernel_roots(inner, low, high, context)
            )
            return [p for value in values for p in _points(difference(argument, value), interval)]
    return None


def _factors(function: Tree) -> list[Tree]:
    """Return the factors of the numerator of a sum, or the sum alone."""
    if function.kind != "add" or not is_tractable(function):
        return [function]
    if not any(node.is_radical() and node.varies for node in function.nodes()):
        atoms = TreeRing.of_polynomials([function]).atoms
        if not any(atom.kind == "power" for atom in atoms) and len(atoms) < 2:
            return [function]
    found = above(factored(function))
    return found if len(found) != 1 or found[0].size <= function.size else [function]


def _of_factor(function: Tree, interval: Interval, watch: Watch) -> list[Tree]:
    name = function.value if function.kind == "call" else ""
    if not function.varies:
        interval.outer.require_zero_test(function)
        return []
    if function == interval.x or name in ("exp", "pow"):
        return [ZERO] * (function == interval.x)
    if name in INVERSES:
        inner = function.arguments[0]
        return _points(difference(inner, ONE) if name == "log" else inner, interval, watch)
    if not is_rational(function) and Watch(function).is_ordinary_in(interval):
        return []
    if not has_call(function):
        return algebraic_points(function, interval, watch, is_real=True)
    found = _transcendental_points(function, interval)
    if found is None and not Watch(function).is_ordinary_by_pieces(interval):
        raise Unresolved(f"cannot place the zeros of {written(function)}")
    return found or []


def _points(function: Tree, interval: Interval, watch: Watch | None = None) -> list[Tree]:
    function = interval.outer.simplified(function)
    return [
        point
        for base in above(function)
        for factor in (_factors(base) if base.varies else [base])
        for point in (
            _points(factor, interval, watch)
            if factor.kind in ("mul", "power")
            else _of_factor(factor, interval, watch or Watch(function))
        )
    ]


def kept_points(points: list[Tree], interval: Interval, watch: Watch) -> list[Tree]:
    """Return those of some points that lie inside, and are not proved to be ordinary."""
    near = (point for point in dict.fromkeys(points) if not interval.excludes(point))
    return [p for p in near if not watch.is_ordinary_at(p, interval) and interval.contains(p)]


def zeros(function: Tree, interval: Interval, watch: Watch | None = None) -> list[Tree]:
    """Return inner points among which are the isolated zeros of a real function.

    If another function is watched, those zeros are left out at which it is ordinary.
    """
    watch = watch or Watch(function)
    return kept_points(_points(function, interval, watch), interval, watch)
