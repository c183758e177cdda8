"""The points of an interval between which an expression is analytic, by real root isolation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key, partial
from itertools import pairwise, product

from flint import acb, acb_poly, ctx, fmpq
from sage.all import AA, QQ, SR, Infinity, PolynomialRing
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..expressions.algebraic_numbers import number_tree
from ..expressions.assumptions import assumed
from ..expressions.balls import ELLIPTIC, Values, ball, of_number, roots, settled
from ..expressions.functions import CIRCULAR, EXPONENTS, HYPERBOLIC, cut_functions, has_call
from ..expressions.inequalities import Range
from ..expressions.sampling import Sampler
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, add, call, free_symbols, mul, power, scale, split
from ..reading.elimination import Binders, conjugates, over_rationals, special_polynomials
from .crossings import crossings
from .sample import Sample, Unsettled

_INSIDE = fmpq(2718281829, 6553600001)
"""A fraction of the way from one point to the next, where nothing special is likely."""

SOMEWHERE = "_crossing"
"""The name of the symbol for a point that is known only numerically."""

MOST_WORK = 1500
"""A function whose size times its number of conjugates is larger has a costly resultant."""


@dataclass(frozen=True, eq=False)
class Point:
    """A real expression or algebraic number with its ball; or an ``infinite`` end, -1 or 1."""

    value: Element
    ball: acb = None
    infinite: int = 0

    @cached_property
    def exact(self) -> Expression:
        """The point in the symbolic ring."""
        return write(number_tree(self.value)) if self.value.parent() is AA else self.value

    @property
    def is_symbolic(self) -> bool:
        """Whether the point moves with the parameters."""
        return not self.infinite and self.value.parent() is SR and bool(self.value.variables())


WHOLE_LINE = (Point(-Infinity, infinite=-1), Point(Infinity, infinite=1))


def compare(left: Point, right: Point) -> int:
    """Return the sign of a difference, at the sample of the parameters."""
    if left.infinite or right.infinite:
        return left.infinite - right.infinite
    difference = (left.ball - right.ball).real
    return 0 if difference.contains(0) else 1 if difference > 0 else -1


def between(left: Point, right: Point, share: fmpq = _INSIDE) -> acb:
    """Return a point between two others, by default a generic one."""
    start = acb(-1 / share if left.infinite else 0) + acb(1 / (1 - share) if right.infinite else 0)
    if left.infinite or right.infinite:
        return start + sum(
            p.ball - left.infinite - right.infinite for p in (left, right) if p.ball is not None
        )
    return left.ball + (right.ball - left.ball) * share


def watched(tree: Tree, binders: Binders = ()) -> Iterator[tuple[Tree, Binders, bool]]:
    """Yield the functions whose zeros matter, inner first, and whether their cuts do too."""
    if tree.kind == "call" and tree.value == "root_sum":
        yield from watched(tree.arguments[2], (*binders, (tree.arguments[0], tree.arguments[1])))
        return
    for argument in tree.arguments:
        yield from watched(argument, binders)
    if tree.kind == "power" and (tree.value.q != 1 or (tree.value < 0 and tree.varies)):
        yield tree.arguments[0], binders, tree.value.q != 1
    elif tree.kind != "call" or not tree.varies:
        return
    elif tree.value == "hypergeometric":
        yield add(ONE, scale(tree.arguments[-1], -1)), binders, True
    elif tree.value == "pow":
        yield tree.arguments[0], binders, True
    elif tree.value in ("exp", *CIRCULAR, *HYPERBOLIC):
        name, suffix = tree.value[:3], tree.value[3:]
        for part, exponent in zip(("sin", "cos"), EXPONENTS.get(name, (0, 0)), strict=True):
            if exponent < 0:
                yield call(part + suffix, *tree.arguments), binders, False
    elif tree.value in ELLIPTIC and not has_call(tree.arguments[-2]):
        *characteristic, amplitude, parameter = tree.arguments
        for n in (*characteristic, parameter):
            yield add(ONE, scale(mul(n, power(call("sin", amplitude), 2)), -1)), binders, True
    elif tree.value in ELLIPTIC:
        # The root of 1 - m*sin^2 stands in the factor before the integral.
        *characteristic, amplitude, _ = tree.arguments
        (inverse,) = split(amplitude)[1]
        square = power(inverse.arguments[0], 2)
        if inverse.value == "arctan":
            doubling = 1 if inverse is amplitude else 2
            square = scale(mul(square, power(add(ONE, square), -doubling)), doubling**2)
        for n in characteristic:
            yield add(ONE, scale(mul(n, square), -1)), binders, False
    else:
        yield from ((function, binders, True) for function in cut_functions(tree))


def is_costly(tree: Tree) -> bool:
    """Tell whether the exact partition for a tree would need a very large resultant."""
    functions = ((f, binders) for f, binders, _ in watched(tree) if f.varies and not has_call(f))
    return any(conjugates(f, binders) * f.size > MOST_WORK for f, binders in functions)


def _without_factors(tree: Tree) -> Tree:
    """Drop the exponentials and the symbolic powers of a product, whose bases are watched."""
    powers = split(tree)[1].items()
    factors = [power(b, -e) for b, e in powers if b.kind == "call" and b.value in ("exp", "pow")]
    return mul(tree, *factors) if factors else tree


def _assignments(binders: Binders, values: Values) -> Iterator[Values]:
    if not binders:
        yield values
        return
    (polynomial, bound), *rest = binders
    for root in roots(polynomial, bound, values):
        yield from _assignments(tuple(rest), {**values, bound: root})


def _may_vanish(coefficients: list[Tree], low: Point, high: Point, margin: int) -> bool:
    """Return ``False`` if Arb's root isolation shows no real root inside an interval.

    With a ``margin`` of 1, a root that cannot be told from an end counts as inside.
    """
    with ctx.workprec(300):
        try:
            polynomial = acb_poly([ball(c, {}) for c in coefficients])
            found = polynomial.roots(tol=2.0**-200, maxprec=600)
        except ValueError:
            return True
        inside = (Point(None, root) for root in found if root.imag.contains(0))
        return any(compare(low, p) < margin and compare(p, high) < margin for p in inside)


def _over_rationals(
    polynomials: list[list[Tree]], low: Point, high: Point, *, margin: int
) -> list[list[Tree]]:
    """Eliminate the constants only if it is needed, since each multiplies the degree."""
    if any(free_symbols(c) for coefficients in polynomials for c in coefficients):
        return polynomials
    low, high = (WHOLE_LINE[i] if end.is_symbolic else end for i, end in enumerate((low, high)))
    return [q for p in polynomials if _may_vanish(p, low, high, margin) for q in over_rationals(p)]


class Line:
    """The real values of the variable ``x``, with a ``sample`` of the parameters."""

    def __init__(self, x: Tree, sample: Sample) -> None:
        self.x, self.sample = x, sample
        self.given: set[Tree] = set()
        """The transcendental functions of the integrand, which no other form may replace."""
        self.is_checked = False
        """Whether quadrature will check the result, so that crossings may be found numerically."""

    def point(self, expression: Expression) -> Point:
        """Return the point of a real expression or of an infinity."""
        if expression.is_infinity():
            if not (expression.is_positive_infinity() or expression.is_negative_infinity()):
                raise ValueError("an infinite limit of integration needs a sign")
            return WHOLE_LINE[expression.is_positive_infinity()]
        value = self.sample.ball(expression)
        if not value.imag.is_zero():
            raise ValueError(f"the limit of integration {expression} is not real")
        return Point(expression, value)

    def at(self, value: acb) -> Values:
        """Return the values of the variable and of the parameters."""
        return {**self.sample.values, self.x: value}

    def allows(self, value: acb) -> bool:
        """Tell whether a point meets the assumptions on the variable."""
        point = {**self.sample.point, self.x.value: (value.real.mid().fmpq(), fmpq(0))}
        sampler = Sampler(assumed(), set(point), 1)
        return set(sampler.names) != set(point) or sampler.allows(point)

    def moved(self, point: Point) -> Point:
        """Return a point of the same line with another sample, as one of this line."""
        return self.point(point.value) if point.is_symbolic else point

    def partition(
        self, tree: Tree, low: Point, high: Point, *, is_proved: bool = False
    ) -> list[Point]:
        """Return points from ``low`` to ``high`` between which every part of a tree is analytic.

        If the partition ``is_proved``, two points are taken for one only if they are equal.
        """
        points, functions = [low, high], list(dict.fromkeys(watched(tree)))
        if not any(function.varies for function, _, _ in functions):
            return points
        for watch, binders, has_cut in functions:
            if has_call(function := _without_factors(watch)):
                if binders or not self._is_clear(function, low, high):
                    raise NotImplementedError(f"cannot place the zeros of {write(function)}")
                continue
            if not function.varies:
                if free_symbols(function) and not binders and not self._is_complex(function):
                    self.sample.require_sign(write(function))
                continue
            if free_symbols(function) and not binders and self._is_clear(function, low, high):
                continue
            may_scan = self.is_checked and not (self.sample.point or is_proved)
            if may_scan and conjugates(function, binders) * function.size > MOST_WORK:
                points += self._scan(function, binders, points)
                points.sort(key=cmp_to_key(compare))
                continue
            is_real = not (has_cut or free_symbols(function)) or self._is_real(
                function, binders, points
            )
            polynomials = special_polynomials(function, binders, is_real=is_real)
            if is_real:
                polynomials = _over_rationals(polynomials, low, high, margin=int(is_proved))
            for coefficients in polynomials:
                for root in self._roots([write(c) for c in coefficients], low, high):
                    order = self.order if is_proved or self.sample.point else compare
                    if order(low, root) < 0 < order(high, root):
                        points += [root] if all(order(root, point) for point in points) else []
            points.sort(key=cmp_to_key(compare))
        return points

    def _is_complex(self, constant: Tree) -> bool:
        is_real = settled(ball(constant, self.sample.values)).imag.is_zero()
        return not is_real and self.sample.range.is_off_axis(constant)

    def _is_clear(self, function: Tree, low: Point, high: Point) -> bool:
        """Tell whether real algebra shows that a function is real, and not zero, inside."""
        if function.size > 200 or function.kind == "variable":
            return False
        x, facts = write(self.x), self.sample.range.facts.without(self.x.value)
        ends = [(end, side) for end, side in ((low, 1), (high, -1)) if not end.infinite]
        bounds = (side * (x - end.exact) > 0 for end, side in ends)
        inside = Range(replace(facts, relations=(*facts.relations, *bounds)))
        return not inside.reaches(function)

    def _is_real(self, function: Tree, binders: Binders, points: list[Point]) -> bool:
        return all(
            settled(ball(function, values)).imag.is_zero()
            for pair in pairwise(points)
            for values in _assignments(binders, self.at(between(*pair)))
        )

    def _scan(self, function: Tree, binders: Binders, points: list[Point]) -> list[Point]:
        found: list[Point] = []
        for values, pair in product(_assignments(binders, {}), pairwise(points)):
            value = partial(self._value, function, values)
            for x in crossings(value, partial(between, *pair)):
                point = Point(SR.symbol(SOMEWHERE), x)
                found += [point] if all(compare(point, old) for old in (*points, *found)) else []
        return found

    def _value(self, function: Tree, values: Values, x: acb) -> acb:
        return ball(function, {**values, self.x: x})

    def side_of(self, left: Point, right: Point) -> int | None:
        """Compare two points with proof, if they keep their order for all the parameters."""
        if not (left.infinite or right.infinite) and (left.is_symbolic or right.is_symbolic):
            return self.sample.sign(left.exact - right.exact)
        sign = compare(left, right)
        if sign or left.infinite or left is right:
            return sign
        if all(point.value.parent() is AA for point in (left, right)):
            return int((left.value - right.value).sign())
        return self.sample.sign(left.exact - right.exact)

    def order(self, left: Point, right: Point) -> int:
        """Compare two points likewise, or say which sign is missing."""
        sign = self.side_of(left, right)
        return self.sample.require_sign(left.exact - right.exact) if sign is None else sign

    def _roots(self, coefficients: list[Expression], low: Point, high: Point) -> list[Point]:
        """Return real roots of a polynomial, among them all that lie in the open interval."""
        if all(c.is_numeric() and c.pyobject() in QQ for c in coefficients):
            polynomial = PolynomialRing(QQ, "x")([c.pyobject() for c in coefficients])
            return [Point(r, of_number(r)) for r in polynomial.roots(AA, multiplicities=False)]
        if self._keeps_sign(coefficients, low, high, 8):
            return []
        if len(coefficients) == 2:
            self.sample.require_sign(coefficients[1])
            found = [-coefficients[0] / coefficients[1]]
        elif len(coefficients) == 3:
            c, b, a = coefficients
            discriminant = (b**2 - 4 * a * c).expand()
            if self.sample.require_sign(discriminant) < 0:
                return []
            found = [(-b + sign * discriminant.sqrt()) / (2 * a) for sign in (1, -1)]
        else:
            polynomial = SR(sum(c * write(self.x) ** i for i, c in enumerate(coefficients)))
            for end in (end for end in (low, high) if not end.infinite):
                self.sample.require_sign(polynomial.subs({write(self.x): end.exact}))
            raise Unsettled(
                f"the assumptions do not settle where {polynomial} vanishes "
                f"between {low.value} and {high.value}"
            )
        return [self.point(root) for root in found]

    def _keeps_sign(
        self, coefficients: list[Expression], low: Point, high: Point, depth: int
    ) -> bool:
        """Try to show that a polynomial has no root inside, by Descartes's rule of signs."""
        zero, s = self.point(SR(0)), SR.symbol("_s")
        if low.infinite and high.infinite:
            halves = ((low, zero), (zero, high))
            return bool(self.sample.sign(coefficients[0])) and all(
                self._keeps_sign(coefficients, *half, depth) for half in halves
            )
        if low.infinite or high.infinite:
            top, bottom = (high.exact - s if low.infinite else low.exact + s), SR(1)
        else:
            top, bottom = low.exact + high.exact * s, 1 + s
        degree = len(coefficients) - 1
        moved = SR(sum(c * top**i * bottom ** (degree - i) for i, c in enumerate(coefficients)))
        signs = {self.sample.sign(SR(c)) for c in moved.expand().list(s)} - {0}
        if len(signs) == 1 and None not in signs:
            return True
        if not depth or len(moved.variables()) > 1 or degree < 3:
            return False
        middle = self.point((top / bottom).subs({s: 1}))
        return bool(self.sample.sign(moved.subs({s: 1}))) and all(
            self._keeps_sign(coefficients, *half, depth - 1)
            for half in ((low, middle), (middle, high))
        )
