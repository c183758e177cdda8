r"""
The functions that are integral above one prime, from Newton's polygons of higher order.

Montes's algorithm expands the equation in the powers of a key polynomial. Each side of the polygon
has a residual polynomial, and a repeated factor of that gives the next key. The quotients of these
expansions, multiplied along each path and divided by the power of the prime that the polygons
show, span the maximal order, and the lattice points under the polygons count its index (Guàrdia,
Montes and Nart, "Higher Newton polygons and integral bases"). So the depth of a singularity costs
no rounds, and no root is ever expanded.

The cusp of ``y^3 = x^7`` has the integral functions ``y/x^2`` and ``y^2/x^4``.

EXAMPLES::

    sage: from trager_sage.curves.newton_orders import local_basis
    sage: from trager_sage.constants.field import Q
    sage: basis = local_basis(Q, [-Q.x^7r, Q.zero, Q.zero, Q.one], Q.x)
    sage: basis.rows, basis.denominator
    ([[x^4, 0, 0], [0, x^2, 0], [0, 0, 1]], x^4)
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from ..constants.elements import Factors, Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.polynomials import remove
from .bivariate import divided, plus, times, trimmed
from .matrices import Row, hermite_form, scalar_matrix
from .order import Basis
from .series import order_of

Exponents = list[int]
"""Those of the prime and of each key, in a monomial."""
Factor = tuple[tuple[Row, ...], fmpq]
"""A product of quotients, with a lower bound for its value at every place."""


def floor(value: fmpq) -> int:
    """Round down."""
    return int(value.floor())


class NeedsExtension(Exception):
    """A residue field is a proper extension of a field of positive characteristic."""


def square_factors(field: Field, polynomial: Poly) -> Factors:
    """Return the irreducibles that divide a polynomial at least twice, with multiplicities."""
    low = order_of(polynomial)
    rest = polynomial.right_shift(low)
    repeated = field.factor(rest.gcd(rest.derivative())) if rest.degree() > 1 else []
    found = [(q, remove(rest, q)[1] if field.characteristic else e + 1) for q, e in repeated]
    return [(field.x, low)] * (low > 1) + found


class _Residues:
    """The ``field`` of a ``root`` of an irreducible over another field."""

    def __init__(self, base: Field, irreducible: Poly) -> None:
        self.degree = irreducible.degree()
        if self.degree > 1 and base.characteristic:
            raise NeedsExtension
        self._larger = Extension(base, irreducible) if self.degree > 1 else None
        self.base, self.field = base, self._larger or base
        self.root = self._larger.root if self._larger else -irreducible[0]

    def at_root(self, polynomial: Poly) -> Scalar:
        return self._larger.at_root(polynomial) if self._larger else polynomial(self.root)

    def lift(self, value: Scalar) -> Poly:
        return self._larger.lift(value) if self._larger else self.base.one * value


class _Gauss:
    """The least value of a coefficient. Its residues lie where ``y`` has one value at the prime."""

    index = 1

    def __init__(self, prime: Poly, ground: _Residues, residues: _Residues) -> None:
        self.prime, self.ground, self.residues = prime, ground, residues
        self._is_x = prime == ground.base.x

    def value(self, row: Row) -> fmpq:
        return fmpq(min(order_of(a) if self._is_x else remove(a, self.prime)[1] for a in row if a))

    def monomial(self, value: fmpq) -> Exponents:
        return [int(value)]

    def unit(self, exponents: Exponents) -> Scalar:
        return self.residues.field(1)

    def residue(self, row: Row) -> Scalar:
        power = self.prime ** int(self.value(row))
        images = [self.ground.at_root(a // power) for a in row]
        return self.residues.at_root(self.ground.field.polynomial(images))

    def lift(self, value: fmpq, residue: Scalar) -> Row:
        power = self.prime ** int(value)
        return [self.ground.lift(c) * power for c in self.residues.lift(residue).coeffs()]


def _combined(*terms: tuple[int, Exponents]) -> Exponents:
    return [sum(k * row[i] for k, row in terms) for i in range(len(terms[0][1]))]


class _Augmented:
    """MacLane's valuation that gives a ``key`` the value ``slope``, and follows one ``inner``.

    The root of its ``residues`` is the class of ``key**width`` over the monomial of its value.
    The residue of a polynomial is likewise that of its quotient by the monomial of its value.
    """

    def __init__(self, inner: _Valuation, key: Row, slope: fmpq, residues: _Residues) -> None:
        self.inner, self.key, self.slope, self.residues = inner, key, slope, residues
        self.width = int((slope * inner.index).q)
        self.index: int = inner.index * self.width
        self._step = inner.monomial(slope * self.width)

    def _terms(self, row: Row) -> Iterator[tuple[int, Row, fmpq]]:
        power = 0
        while any(row):
            row, digit = divided(row, self.key)
            if any(digit):
                yield power, digit, self.inner.value(digit)
            power += 1

    def value(self, row: Row) -> fmpq:
        return min(value + power * self.slope for power, _, value in self._terms(row))

    def monomial(self, value: fmpq) -> Exponents:
        rests = ((power, value - power * self.slope) for power in range(self.width))
        power, rest = next(pair for pair in rests if (pair[1] * self.inner.index).q == 1)
        return [*self.inner.monomial(rest), power]

    def unit(self, exponents: Exponents) -> Scalar:
        """Return the class of a monomial of value 0."""
        turns = exponents[-1] // self.width
        inner = self.inner.unit(_combined((1, exponents[:-1]), (turns, self._step)))
        return self.residues.field.embed(inner) * self.residues.root**turns

    def residue(self, row: Row) -> Scalar:
        least, field = self.value(row), self.residues.field
        whole, total = self.monomial(least), field(0)
        for power, digit, value in self._terms(row):
            if value + power * self.slope == least:
                unit = self.unit(_combined((1, [*self.inner.monomial(value), power]), (-1, whole)))
                total = total + field.embed(self.inner.residue(digit)) * unit
        return total

    def lift(self, value: fmpq, residue: Scalar) -> Row:
        """Return a polynomial of least degree with this value and this residue."""
        *whole, first = self.monomial(value)
        found, coefficients = [self.key[0] * 0], self.residues.lift(residue).coeffs()
        for k, c in enumerate(coefficients):
            if c != 0:
                power = first + k * self.width
                rest = value - power * self.slope
                unit = self.inner.unit(
                    _combined((1, self.inner.monomial(rest)), (k, self._step), (-1, whole))
                )
                found = plus(found, _times_power(self.inner.lift(rest, c / unit), self.key, power))
        return found


_Valuation = _Gauss | _Augmented


def _times_power(row: Row, key: Row, power: int) -> Row:
    for _ in range(power):
        row = times(row, key)
    return row


def _vertices(heights: dict[int, fmpq]) -> list[int]:
    """Return the abscissas of the lower convex hull."""
    hull: list[int] = []
    for c in heights:
        while len(hull) > 1:
            a, b = hull[-2:]
            if (heights[b] - heights[a]) * (c - b) < (heights[c] - heights[b]) * (b - a):
                break
            hull.pop()
        hull.append(c)
    return hull


def _next_key(inner: _Valuation, key: Row, slope: fmpq, factor: Poly) -> Row:
    """Return a monic polynomial whose residual polynomial is an irreducible factor."""
    width, degree = int((slope * inner.index).q), factor.degree()
    step, found = inner.monomial(slope * width), [key[-1]]
    for j in reversed(range(degree)):
        found, value = _times_power(found, key, width), slope * width * (degree - j)
        if factor[j] != 0:
            unit = inner.unit(_combined((degree - j, step), (-1, inner.monomial(value))))
            found = plus(found, inner.lift(value, factor[j] * unit))
    return found


@dataclass(frozen=True)
class _Cluster:
    """The ``size`` times ``deg(key)`` roots at which a ``key`` has a value above ``cut``."""

    valuation: _Valuation
    key: Row
    size: int
    cut: fmpq
    factors: list[Factor]


class _Search:
    """Collects the integral ``elements`` and the ``index``."""

    def __init__(self, equation: Row) -> None:
        self.equation, self.index = equation, 0
        self.elements: list[Factor] = []

    def split(self, cluster: _Cluster) -> Iterator[_Cluster]:
        """Read one polygon, and yield the clusters that it leaves unresolved."""
        valuation, key, size = cluster.valuation, cluster.key, cluster.size
        quotients, digits = [self.equation], []
        for _ in range(size + 1):
            quotient, digit = divided(quotients[-1], key)
            quotients.append(quotient)
            digits.append(digit)
        heights = {s: valuation.value(digit) for s, digit in enumerate(digits) if any(digit)}
        hull = _vertices(heights)
        polygon = {hull[0]: heights[hull[0]]}
        for a, b in pairwise(hull):
            slope = (heights[a] - heights[b]) / (b - a)
            polygon |= {s: heights[b] + slope * (b - s) for s in range(a, b + 1)}
        gaps = (polygon[s] - heights[size] - (size - s) * cluster.cut for s in range(1, size))
        self.index += sum(floor(gap * valuation.index) for gap in gaps) * (
            (len(key) - 1) // valuation.index
        )

        def products(end: int, count: int) -> list[Factor]:
            places = range(end, end - count, -1)
            return [
                ((*rows, quotients[s]), v + polygon[s])
                for s in places
                for rows, v in cluster.factors
            ]

        # If the key divides the equation, the first side is vertical.
        self.elements += products(1, hull[0])
        for a, b in pairwise(hull):
            slope, field = polygon[b - 1] - polygon[b], valuation.residues.field
            width = int((slope * valuation.index).q)
            step, first = valuation.monomial(slope * width), valuation.monomial(heights[a])
            coefficients = [field(0)] * ((b - a) // width + 1)
            for j, s in enumerate(range(a, b + 1, width) if b - a > width else ()):
                if heights.get(s) == polygon[s]:
                    exponents = _combined(
                        (1, valuation.monomial(heights[s])), (j, step), (-1, first)
                    )
                    coefficients[j] = valuation.residue(digits[s]) * valuation.unit(exponents)
            repeated = (
                square_factors(field, field.polynomial(coefficients)) if b - a > width else []
            )
            self.elements += products(b, b - a - width * sum(q.degree() * e for q, e in repeated))
            for factor, multiplicity in repeated:
                deeper, count = _next_key(valuation, key, slope, factor), width * factor.degree()
                if count == 1:
                    yield _Cluster(valuation, deeper, multiplicity, slope, cluster.factors)
                else:
                    finer = _Augmented(valuation, key, slope, _Residues(field, factor))
                    yield _Cluster(finer, deeper, multiplicity, slope * count, products(b, count))


def _clusters(field: Field, equation: Row, prime: Poly) -> Iterator[_Cluster]:
    ground = _Residues(field, prime)
    image = ground.field.polynomial([ground.at_root(c) for c in equation])
    for factor, multiplicity in square_factors(ground.field, image):
        valuation = _Gauss(prime, ground, _Residues(ground.field, factor))
        powers = [(([field.zero] * j + [field.one],), fmpq(0)) for j in range(factor.degree())]
        key = [ground.lift(c) for c in factor.coeffs()]
        yield _Cluster(valuation, key, multiplicity, fmpq(0), list(powers))


def local_basis(field: Field, equation: Row, prime: Poly) -> Basis:
    """Return the Hermite form of the order that is maximal at a prime, and else the equation's."""
    if prime.degree() == 1 and prime != field.x:
        there, back = field.x - prime[0], prime
        basis = local_basis(field, [c(there) if c else c for c in equation], field.x)
        rows = [[a(back) if a else a for a in row] for row in basis.rows]
        return Basis(rows, basis.denominator(back))
    search, pending, n = (
        _Search(equation),
        list(_clusters(field, equation, prime)),
        len(equation) - 1,
    )
    while pending:
        pending += search.split(pending.pop())
    depth = max((floor(value) for _, value in search.elements), default=0)
    modulus, vectors = prime**depth, []
    for (row, *others), value in search.elements:
        if value >= 1:
            power = prime ** floor(value)
            for other in others:
                row = times(row, [a % power if a else a for a in other])
                row = trimmed([a % power if a else a for a in divided(row, equation)[1]])
            cofactor = modulus // power
            vectors.append([a * cofactor if a else a for a in row] + [field.zero] * (n - len(row)))
    least = (n * depth - search.index) * prime.degree()
    vectors.sort(key=lambda row: len(trimmed(row)))
    rows = hermite_form(scalar_matrix(field, n, modulus), vectors, modulus, least)
    if sum(row[i].degree() for i, row in enumerate(rows)) != least:
        raise ArithmeticError("the integral functions found do not have the index of the polygons")
    return Basis(rows, modulus)
