"""A function field of Sage's as a curve, with maps of elements both ways."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import gcd, prod
from random import Random
from typing import Any

from sage.all import Infinity
from sage.categories.function_fields import FunctionFields
from sage.rings.function_field.differential import FunctionFieldDifferential
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..bounds import check_limit
from ..constants.elements import Poly
from ..constants.field import FiniteField, Q, monic
from ..constants.polynomials import expand, lcm, reverse
from ..curves.components import constant_generator
from ..curves.curve import Curve
from ..curves.function import Function
from ..curves.matrices import Matrix, Row, combine, scalar_matrix, solve
from ..curves.order import Basis
from ..curves.plane_curve import PlaneCurve
from ..curves.radical_curve import RadicalCurve
from ..steps import step
from .constants import sage_constants
from .sage_curves import AnyCurve, as_field


def levels(parent: Parent) -> list[Parent]:
    """Return the fields of a tower, from the rational one up."""
    found = [parent]
    while found[0].base_field() is not found[0]:
        found.insert(0, found[0].base_field())
    return found


def over_dx(value: Element) -> Element:
    """Return a differential divided by ``dx``, and anything else as it is."""
    if not isinstance(value, FunctionFieldDifferential):
        return value
    return value.monomial_coefficients()[0]


def is_function(value: Element) -> bool:
    """Tell whether a value is an element or a differential of a function field."""
    return isinstance(value, FunctionFieldDifferential) or (
        isinstance(value, Element) and value.parent() in FunctionFields()
    )


class SageCurve:
    """The ``curve`` of a function field. Rows are in the monomials of the tower's generators."""

    def __init__(self, parent: Parent) -> None:
        self.parent, self.levels = parent, levels(parent)
        self.constants = sage_constants(parent.constant_base_field())
        self.field, self.line = self.constants.field, self.levels[0]
        self.ring = self.line.gen().numerator().parent()
        self.degree = prod(int(level.polynomial().degree()) for level in self.levels[1:])
        check_limit("field_degree", self.degree)
        step("the integral basis of a curve of degree %d", self.degree)
        self._powers: Basis | None = None
        self.curve = self._make_curve(self._polynomial())
        if self.curve.constant_degree > 1:
            constant_generator(self.curve)

    def _rows(self, fractions: list[list[Element]]) -> Basis:
        """Put vectors over ``k(x)`` on one denominator."""
        convert, common = self.constants.polynomial, self.field.one
        zero = self.field.zero, common
        pairs = [
            [(convert(c.numerator()), convert(c.denominator())) if c else zero for c in v]
            for v in fractions
        ]
        for _, below in (pair for vector in pairs for pair in vector):
            common = lcm(common, monic(below)) if below.degree() > 0 else common
        rows = [[a * (common // b) if a and b != common else a for a, b in v] for v in pairs]
        return Basis(rows, common)

    def _coordinates(self, element: Element) -> list[Element]:
        parts = [self.parent(element)]
        for _ in self.levels[1:]:
            parts = [c for part in parts for c in part.list()]
        return parts

    def _generators(self) -> Iterator[Element]:
        chance, x = Random(0), self.line.gen()
        yield self.parent.gen()
        for attempt in range(2, 40):
            weights = (
                x ** chance.randrange(attempt // 2) * chance.randint(1, 3) for _ in self.levels
            )
            pairs = zip(weights, self.levels[1:-1], strict=False)
            yield self.parent.gen() + sum(self.parent(level.gen()) * w for w, level in pairs)

    def _polynomial(self) -> Row:
        """Return the polynomial over ``k[x]`` of a generator of the whole tower."""
        if len(self.levels) == 1:
            return [-self.field.one, self.field.one]
        if len(self.levels) == 2:
            return self._rows([self.parent.polynomial().list()]).rows[0]
        for generator in self._generators():
            powers = self._rows([self._coordinates(generator**i) for i in range(self.degree + 1)])
            solutions, determinant = solve(powers.rows[:-1], powers.rows[-1:])
            if determinant:
                self._powers = Basis(powers.rows[:-1], powers.denominator)
                return [*(-a for a in solutions[0]), determinant]
        raise ValueError(f"{self.parent} has no primitive element: is each step a separable field?")

    def _make_curve(self, polynomial: Row) -> Curve:
        """Return the curve, and note the fraction that makes the generator its integral one."""
        field, n = self.field, self.degree
        self._scale = field.one, field.one
        if n == 1:
            return RadicalCurve(field, 1, field(1), [])
        if polynomial[0] and not any(polynomial[1:-1]) and field(n) != 0:
            top, bottom = -polynomial[0], polynomial[-1]
            common = top.gcd(bottom)
            factors = field.factor(top // common)
            factors += [(q, -e) for q, e in field.factor(bottom // common)]
            if gcd(n, *(e for _, e in factors)) == 1:
                self._scale = (
                    expand(field, [(q, -(e // n)) for q, e in factors if e < 0]),
                    expand(field, [(q, e // n) for q, e in factors if e > 0]),
                )
                unit = top.leading_coefficient() / bottom.leading_coefficient()
                return RadicalCurve(field, n, unit, [(q, e % n) for q, e in factors if e % n])
        curve = PlaneCurve(field, polynomial)
        self._scale = curve.scale, field.one
        return curve

    @cached_property
    def _basis(self) -> Basis:
        n, basis, (up, down) = self.degree, self.curve.power_basis, self._scale
        if self._powers is None and up == down:
            return basis
        scales = [up**i * down ** (n - 1 - i) for i in range(n)]
        rows = [[a * s if a else a for a, s in zip(row, scales, strict=True)] for row in basis.rows]
        below = basis.denominator * scales[0]
        if self._powers is None:
            return Basis(rows, below)
        powers = self._powers
        return Basis([combine(row, powers.rows) for row in rows], below * powers.denominator)

    @cached_property
    def _inverse(self) -> tuple[Matrix, Poly]:
        basis = self._basis
        return solve(basis.rows, scalar_matrix(self.field, self.degree, basis.denominator))

    def function(self, element: Element) -> Function:
        """Convert an element, or the quotient of a differential by ``dx``."""
        value = self._rows([self._coordinates(over_dx(element))])
        if self._powers is None and isinstance(self.curve, PlaneCurve):
            return self.curve.function(value.rows[0], value.denominator)
        inverse, below = self._inverse
        row = combine(value.rows[0], inverse)
        return Function(self.curve, row, below * value.denominator).normalised()

    def fraction(self, top: Poly, bottom: Poly) -> Element:
        """Return an element of the rational function field."""
        line, convert = self.line, self.constants.polynomial_to_sage
        if not top:
            return line.zero()
        if top == bottom:
            return line.one()
        common = top.gcd(bottom) * bottom.leading_coefficient()
        top, bottom = (convert(a // common, self.ring) for a in (top, bottom))
        fractions = line.field()
        if isinstance(self.field, FiniteField):
            return line.element_class(line, fractions(top, bottom))
        # The parts are coprime, and Sage's gcd is slow or missing over most fields.
        value = fractions._element_class(fractions, top, bottom, coerce=False, reduce=False)
        return line.element_class(line, value, reduce=False)

    def reciprocal(self, top: Poly, bottom: Poly) -> Element:
        """Return a quotient of polynomials in ``1/x``, in the rational function field."""
        degree = max(top.degree(), bottom.degree())
        return self.fraction(reverse(self.field, top, degree), reverse(self.field, bottom, degree))

    def element(self, function: Function) -> Element:
        """Convert a function back."""
        return self._assembled(self._parts(function))

    def multiples(self, function: Function, count: int) -> list[Element]:
        """Convert the products of a function with the first powers of ``x``."""
        if not (self.field is Q or isinstance(self.field, FiniteField)):
            return [self.element(function.scaled(self.field.x**j)) for j in range(count)]
        rows, x = [self._parts(function)], self.line.gen()
        for _ in range(1, count):
            rows.append([part * x if part else part for part in rows[-1]])
        return list(map(self._assembled, rows))

    def basis(self) -> list[Element]:
        """Return the integral basis."""
        basis = self._basis
        return [self._assembled(self._fractions(row, basis.denominator)) for row in basis.rows]

    def _parts(self, function: Function) -> list[Element]:
        basis = self._basis
        row = combine(function.row, basis.rows)
        return self._fractions(row, function.denominator * basis.denominator)

    def _fractions(self, row: Row, below: Poly) -> list[Element]:
        zero = self.line.zero()
        return [self.fraction(a, below) if a else zero for a in row]

    def _assembled(self, parts: list[Element]) -> Element:
        for level in self.levels[1:]:
            ring, size = level.polynomial_ring(), level.polynomial().degree()
            parts = [
                level.element_class(level, ring(parts[i : i + size]), reduce=False)
                for i in range(0, len(parts), size)
            ]
        return parts[0]

    def differential(self, function: Function) -> Element:
        """Return Sage's differential ``function * dx``."""
        space = self.parent.space_of_differentials()
        return space.element_class(space, self.element(function))

    def prime(self, point: Any) -> Poly | None:
        """Return the irreducible of a constant or a polynomial, or ``None`` for infinity."""
        if point is Infinity or (hasattr(point, "is_infinity") and point.is_infinity()):
            return None
        if isinstance(point, tuple | list | dict):
            raise TypeError(f"{point} is not a point of the line: give its value of x alone")
        if isinstance(point, float) or (hasattr(point, "parent") and not point.parent().is_exact()):
            if not hasattr(point, "is_symbol"):
                raise TypeError(f"the point must be exact, and {point} is not")
        try:
            polynomial = self.ring(self._as_polynomial(point))
        except (TypeError, ValueError):
            raise TypeError(
                f"{point} is neither a constant, a polynomial over the constants nor Infinity"
            ) from None
        prime = self.constants.polynomial(polynomial)
        if prime.degree() < 1:
            return self.field.x - prime
        if [e for _, e in self.field.factor(prime)] != [1]:
            raise ValueError(f"the polynomial {point} is not irreducible")
        return monic(prime)

    def _as_polynomial(self, point: Any) -> Element:
        if not hasattr(point, "parent") or point.parent() not in self.levels:
            return point
        first, *rest = self._coordinates(point)
        if any(rest) or first.denominator().degree() > 0:
            raise ValueError("not a polynomial")
        return first.numerator() * ~first.denominator()[0]


@lru_cache(maxsize=32)
def _cached(parent: Parent) -> SageCurve:
    return SageCurve(parent)


def sage_curve(given: AnyCurve) -> SageCurve:
    """Return the curve of a function field, or of one of Sage's curves."""
    return _cached(as_field(given))


def curve_of(value: Element) -> SageCurve:
    """Return the curve of an element or a differential."""
    if not is_function(value):
        raise TypeError(f"{value} is neither an element nor a differential of a function field")
    return sage_curve(over_dx(value).parent())
