"""Conversion between a field of constants of Sage's and the package's own."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import fmpq, fmpq_poly, fmpz_mpoly
from sage.all import QQ, ZZ, Integer
from sage.categories.function_fields import FunctionFields
from sage.categories.number_fields import NumberFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.elements import Poly, Scalar, Stored
from ..constants.extension import Extension, adjoin_root
from ..constants.field import Field, FiniteField, PrimeField, Q, monic, prime_field
from ..constants.flat import Flat
from ..constants.tower import Tower, parameter_field
from .imperfect import ImperfectField

Converter = Callable[[Element], Scalar]


def to_fmpq(value: Element) -> fmpq:
    """Convert a rational number of Sage's."""
    return fmpq(int(value.numerator()), int(value.denominator()))


def _integers(polynomial: Stored) -> list[Element]:
    zero = ZZ.zero()
    return [Integer(int(c)) if c else zero for c in polynomial.coeffs()]


def transcendental_over(parent: Parent) -> tuple[Parent, tuple[Element, ...]] | None:
    """Return the base field and the generators of a field of rational functions."""
    if isinstance(parent, FractionField_generic) and hasattr(parent.ring(), "variable_names"):
        return parent.ring().base_ring().fraction_field(), tuple(parent.gens())
    if parent in FunctionFields() and parent.base_field() is parent:
        return parent.constant_base_field(), (parent.gen(),)
    return None


def algebraic_over(parent: Parent) -> tuple[Parent, Polynomial] | None:
    """Return the base field and the modulus of a simple finite extension."""
    if isinstance(parent, PolynomialQuotientRing_generic):
        return parent.base_ring(), parent.modulus()
    if parent in FunctionFields() and parent.base_field() is not parent:
        return parent.base_field(), parent.polynomial()
    if parent in NumberFields() and hasattr(parent, "relative_polynomial"):
        return parent.base_field(), parent.relative_polynomial()
    return None


def _count_parameters(parent: Parent) -> int:
    if parent is QQ:
        return 0
    if parent.characteristic():
        raise TypeError(
            f"constants of positive characteristic must be GF(q) or GF(q)(t), not {parent}"
        )
    if found := transcendental_over(parent):
        return len(found[1]) + _count_parameters(found[0])
    if below := algebraic_over(parent):
        return _count_parameters(below[0])
    raise TypeError(f"the constants must form a finitely generated field, and {parent} is none")


class SageConstants:
    """A field of Sage's as ``field``, with maps both ways.

    The ``generators`` are Sage's elements for the roots of the tower, from the top down, and
    then for the parameters.
    """

    def __init__(self, parent: Parent) -> None:
        if not parent.is_exact():
            raise TypeError(f"the constants must be exact, and those of {parent} are not")
        self.parent, self.generators = parent, []
        self.field: Field
        self._parameters: list[Element] = []
        if parent.characteristic() and parent not in FunctionFields() and parent.is_finite():
            self.scalar: Converter = self._finite(parent)
        elif (
            parent.characteristic()
            and (found := transcendental_over(parent))
            and found[0].is_finite()
        ):
            self.field, self.scalar = ImperfectField(parent), parent
        else:
            self.field = parameter_field(_count_parameters(parent))
            self.scalar = self._build(parent)
            self.generators += self._parameters

    def _finite(self, parent: Parent) -> Converter:
        prime = int(parent.characteristic())
        if parent.order() == prime:
            self.field = prime_field(prime)
            return lambda value: self.field(int(value))
        self.field = field = FiniteField(prime, [int(c) for c in parent.modulus().list()])
        return lambda value: field([int(c) for c in value.polynomial().list()] or 0)

    def _build(self, parent: Parent) -> Converter:
        if parent is QQ:
            return lambda value: self.field(to_fmpq(value))
        if found := transcendental_over(parent):
            below, first = self._build(found[0]), len(self._parameters)
            self._parameters += found[1]

            def polynomial(value: Element) -> Scalar:
                field, total = self.field, self.field(0)
                assert isinstance(field, Tower)
                for exponents, c in value.dict().items():
                    term = below(found[0](c))
                    for i, e in enumerate(
                        exponents if hasattr(exponents, "__len__") else [exponents]
                    ):
                        term = term * field.parameter(first + i) ** int(e)
                    total = total + term
                return total

            return lambda value: polynomial(value.numerator()) / polynomial(value.denominator())
        base, modulus = algebraic_over(parent)  # type: ignore[misc]
        below = self._build(base)
        inner = monic(self.field.polynomial([below(c) for c in modulus.list()]))
        if [e for _, e in self.field.factor(inner)] != [1]:
            raise ValueError(f"the constants are no field: {modulus} is reducible")
        self.field, root = adjoin_root(self.field, inner)
        if inner.degree() > 1:
            self.generators.insert(0, parent.gen())
        return lambda value: self.field.polynomial([below(c) for c in value.list()])(
            self.field.embed(root)
        )

    def polynomial(self, value: Element) -> Poly:
        """Convert a univariate polynomial of Sage's."""
        if self.parent is QQ:
            below = value.denominator()
            whole = value if below == 1 else value * below
            return fmpq_poly([int(c.numerator()) for c in whole.list()], int(below))
        if isinstance(self.field, PrimeField):
            return self.field.polynomial([int(c) for c in value.list()])
        return self.field.polynomial([self.scalar(c) for c in value.list()])

    def to_sage(self, value: Stored) -> Element:
        """Convert a scalar back."""
        field, parent = self.field, self.parent
        if isinstance(field, ImperfectField):
            return value
        if field is Q:
            return parent(ZZ(int(value.p)) / int(value.q))
        if isinstance(field, FiniteField):
            digits = [ZZ(digit) for digit in field.digits(value)]
            return (
                parent(digits[0])
                if field.degree == 1
                else parent(parent.modulus().parent()(digits))
            )
        return self._evaluate(value.num) / self._evaluate(value.den)

    def _evaluate(self, num: fmpz_mpoly) -> Element:
        parent, total = self.parent, self.parent(0)
        for exponents, c in num.terms():
            term = parent(ZZ(int(c)))
            for i, exponent in enumerate(exponents[1:]):
                if exponent:
                    term *= self._variable(i) ** int(exponent)
            total += term
        return total

    def _variable(self, index: int) -> Element:
        """Return the value of a variable of the flat ring, where roots are scaled."""
        field, value = self.field, self.parent(self.generators[index])
        for _ in range(index):
            field = field.base if isinstance(field, Extension) else field
        if isinstance(field, Extension) and not field.scale.is_one():
            value *= self.to_sage(self.field(Flat(field, field.scale, field.one.den)))
        return value

    def polynomial_to_sage(self, polynomial: Stored, ring: Parent) -> Polynomial:
        """Convert a polynomial back, into a polynomial ring of Sage's."""
        if self.parent is QQ:
            # Sage reads a list of Python's own integers through a C int.
            numerator, below = ring(_integers(polynomial.numer())), int(polynomial.denom())
            return numerator if below == 1 else numerator / ZZ(below)
        if isinstance(self.field, PrimeField):
            return ring(_integers(polynomial))
        return ring([self.to_sage(c) for c in polynomial.coeffs()])


@lru_cache(maxsize=32)
def sage_constants(parent: Parent) -> SageConstants:
    """Return the conversion for a field."""
    return SageConstants(parent)
