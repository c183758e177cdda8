"""Whether a value is that of an integral, by the tanh-sinh rule between its singular points."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations, count, pairwise
from math import prod

from sage.all import QQ, ComplexField, PolynomialRing, RealField
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_mpfr import RealNumber
from sage.symbolic.expression import Expression

from .formulas import IMAGINARY_UNIT, Formula, Posed, fold, formula, parts_of
from .values import Point, Values, is_finite, precisions, sheets

AGREEMENT = 40
"""The bits, relative to the integral of the absolute value, to which a value must be right."""
LEVELS, MOST_INTERVALS = 6, 400
GRID, SECTIONS = 256, 240


def _special_polynomials(function: Formula, x: Formula, values: Values) -> Iterator[Polynomial]:
    """Yield rational polynomials that vanish very near the zeros and poles of a function."""
    moving = (p for p in parts_of(function) if p[0] == "root" and x in parts_of(p))
    roots = [IMAGINARY_UNIT, *dict.fromkeys(moving)]
    ring = PolynomialRing(QQ, len(roots) + 2, "v")
    variable, value, unit, *_ = generators = ring.gens()
    names = {x: variable, **dict(zip(roots, generators[2:], strict=True))}

    def atom(node: Formula) -> Polynomial:
        if node in names or node[0] == "rational":
            return ring.fraction_field()(names.get(node, node[1]))
        real, imaginary = (part.exact_rational() for part in values(node).mid())
        return ring.fraction_field()(real + imaginary * unit)

    norm = (value - fold(function, atom)).numerator()
    for root in reversed(roots):
        relation = (names[root] ** root[2] - fold(root[1], atom)).numerator()
        norm = norm.resultant(relation, names[root]) if norm.degree(names[root]) > 0 else norm
    coefficients = norm.polynomial(value).coefficients()
    for coefficient in coefficients[:1] + coefficients[-1:]:
        yield ring(coefficient).polynomial(variable).change_ring(QQ).radical()


def _has_call(node: Formula, x: Formula) -> bool:
    return any(p[0] in ("call", "cases") and x in parts_of(p) for p in parts_of(node))


def _watched(integrand: Formula, x: Formula) -> Iterator[Formula]:
    """Yield the functions at whose zeros an integrand may be singular."""
    for part in (p for p in parts_of(integrand) if x in parts_of(p)):
        name = getattr(part[1], "name", str)() if part[0] == "call" else ""
        if part[0] == "root" or (part[0] == "^" and part[2] < 0):
            yield part[1]
        elif name in ("max", "min"):
            pairs = combinations(part[2:], 2)
            yield from (("+", f, ("*", ("rational", QQ(-1)), g)) for f, g in pairs)
        elif part[0] == "call" and name[:3] not in (
            "exp",
            "sin",
            "cos",
            "tan",
            "cot",
            "sec",
            "csc",
        ):
            shifts = (0, 1, -1) if name.startswith("arc") else (0,)
            yield from (("+", part[2], ("rational", QQ(k))) for k in shifts)


def _scanned_zeros(
    size: Callable[[RealNumber], RealNumber], low: RealNumber, high: RealNumber
) -> Iterator[RealNumber]:
    """Yield the deep local minima of a function, from a grid and by golden sections."""
    grid = [low + (high - low) * (k + QQ(1) / 2) / GRID for k in range(GRID)]
    sizes, ratio = list(map(size, grid)), (low.parent()(5).sqrt() - 1) / 2
    for k in range(1, GRID - 1):
        if sizes[k] <= min(sizes[k - 1], sizes[k + 1]) and 2 * sizes[k] < max(sizes[k - 1 : k + 2]):
            a, b = grid[k - 1], grid[k + 1]
            for _ in range(SECTIONS):
                left, right = b - (b - a) * ratio, a + (b - a) * ratio
                a, b = (a, right) if size(left) < size(right) else (left, b)
            yield a


def _singular_points(integrand: Formula, x: Formula, values: Values) -> list[RealNumber]:
    """Return the real parts of the zeros and poles of the algebraic functions that matter."""
    bases = dict.fromkeys(
        f for f in _watched(integrand, x) if x in parts_of(f) and not _has_call(f, x)
    )
    polynomials = {q for base in bases for q in _special_polynomials(base, x, values)}
    roots = (
        z
        for q in polynomials
        for z in q.roots(ComplexField(values.field.precision()), multiplicities=False)
    )
    return [z.real() for z in roots if abs(z.imag()) < (1 + abs(z)) / 16]


@lru_cache(maxsize=8192)
def _node(step: int, level: int) -> tuple[RealNumber, RealNumber]:
    """Return a node's distance from the nearer end of the unit interval, and its weight."""
    t = RealField(80)(step) >> level
    distance = 1 / (1 + (3 * t.sinh()).exp())
    return distance, 3 * t.cosh() * distance * (1 - distance)


class _Rule:
    """Integrates a function, of which no singularity is nearer to a node than ``nearest``."""

    def __init__(self, function: Callable[[RealNumber], ComplexBall], nearest: RealNumber) -> None:
        self.function, self.nearest, self.size, self._intervals = function, nearest, 0, 0

    def _terms(self, low: RealNumber, high: RealNumber, level: int) -> Iterator[ComplexBall]:
        for end, width in ((low, high - low), (high, low - high)):
            for step in count(1 if level or end is high else 0, 2 if level else 1):
                distance, weight = _node(step, level)
                if distance < self.nearest:
                    break
                value = self.function(end + width * end.parent()(distance))
                yield value * value.parent()(abs(width) * weight)

    def integral(self, low: RealNumber, high: RealNumber) -> ComplexBall:
        """Halve the step, and then the interval, until two estimates agree."""
        total, size, self._intervals = QQ(0), QQ(0), self._intervals + 1
        for level in range(LEVELS + 1):
            terms = list(self._terms(low, high, level))
            if not all(map(is_finite, terms)) or self._intervals > MOST_INTERVALS:
                raise NotImplementedError("cannot check: the quadrature does not converge")
            last, total = total, total / 2 + sum(terms) / 2**level
            size = size / 2 + sum(abs(term.mid()) for term in terms) / 2**level
            if level > 2 and abs((total - last).mid()) <= max(size, self.size) >> AGREEMENT + 8:
                self.size += size
                return total
        self.size, middle = max(size, self.size), (low + high) / 2
        return self.integral(low, middle) + self.integral(middle, high)


def _quadrature(
    posed: Posed, ends: list[Expression], point: Point
) -> tuple[ComplexBall, RealNumber]:
    """Integrate in ``s``, where ``x = s/(1 - |s|)`` brings infinity to 1."""
    integrand, x = formula(posed.function), formula(posed.variable)
    index = prod({p[2] for p in parts_of(integrand) if p[0] == "root" and x in parts_of(p)})
    nearest, bits = 64 * max(index, 2), precisions(posed.function, *ends)[0]
    (values,) = sheets(posed, point, bits + 12 * nearest)
    reals = RealField(values.field.precision())

    def inside(end: Expression) -> RealNumber:
        if end.is_infinity():
            return reals(1 if end.is_positive_infinity() else -1)
        return (t := values(formula(end)).real().mid()) / (1 + abs(t))

    def function(s: RealNumber) -> ComplexBall:
        gap = 1 - values.field(abs(s))
        return values.with_symbol(x[1], values.field(s) / gap)(integrand) / gap**2

    start, stop = map(inside, ends)
    rule, breaks, apart = _Rule(function, reals(1) >> nearest), [min(start, stop)], reals(1) >> bits
    marks = [reals(0), *(t / (1 + abs(t)) for t in _singular_points(integrand, x, values))]
    for base in dict.fromkeys(f for f in _watched(integrand, x) if _has_call(f, x)):

        def size(s: RealNumber, base: Formula = base) -> RealNumber:
            return abs(values.with_symbol(x[1], values.field(s / (1 - abs(s))))(base).mid())

        marks += _scanned_zeros(size, min(start, stop), max(start, stop))
    for s in sorted(marks):
        breaks += [s] if breaks[-1] + apart < s < max(start, stop) - apart else []
    parts = (
        rule.integral(*pair) for pair in pairwise([*breaks, max(start, stop)]) if start != stop
    )
    return sum(parts, values.field(0)) * (1 if start < stop else -1), reals(rule.size)


def is_integral(value: Expression, posed: Posed, ends: list[Expression], point: Point) -> bool:
    """Compare what Sage makes of a value, at a point of the parameters, with quadrature."""
    expected, size = _quadrature(posed, ends, point)
    for bits in (100, 1000, 6000):
        try:
            found = ComplexField(bits)(value.subs(point).n(bits))
        except TypeError:
            raise NotImplementedError(f"cannot check: {value} has no numerical value") from None
        except (ValueError, ZeroDivisionError):
            return False
        if abs(found - expected.mid()) <= (size >> AGREEMENT) + expected.rad() + QQ(2) ** -900:
            return True
    return False
