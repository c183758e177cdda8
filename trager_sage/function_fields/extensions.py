"""Sage's fields for the extensions of constants that a computation makes."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache

from sage.all import GF, QQ, ZZ, Fields, FunctionField, NumberField, PolynomialRing
from sage.categories.function_fields import FunctionFields
from sage.categories.number_fields import NumberFields
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.finite_extension import FiniteExtension
from .constants import SageConstants, algebraic_over, transcendental_over


def taken_names(parent: Parent) -> set[str]:
    """Return the names of the generators of a ring and of the rings below it."""
    names: set[str] = set()
    while parent is not QQ and parent is not ZZ and not parent.is_finite():
        names |= set(parent.variable_names())
        found = transcendental_over(parent) or algebraic_over(parent)
        parent = found[0] if found else parent.base_ring()
    return names


def unused_name(name: str, taken: set[str]) -> str:
    """Return a name, with a number after it if it is taken."""
    candidates = (name, *(f"{name}{i}" for i in range(1, len(taken) + 1)))
    return next(candidate for candidate in candidates if candidate not in taken)


def extension_field(polynomial: Polynomial, name: str) -> Parent:
    """Return the field of a polynomial over a function field, even if Sage cannot factor it."""
    base = polynomial.base_ring()
    constants = base.constant_base_field()
    if constants.is_finite():
        # Sage's test of irreducibility factors by Singular, whose primes are bounded.
        is_known_to_sage = constants.characteristic() < 2**29
    else:
        below = algebraic_over(constants)
        is_known_to_sage = below is None or (below[0] is QQ and constants in NumberFields())
    if is_known_to_sage:
        # It cannot factor over parameters above a number field either.
        with suppress(NotImplementedError):
            return base.extension(polynomial, name)
    return _unchecked_field(polynomial.parent(), polynomial, name)


@lru_cache(maxsize=64)
def _unchecked_field(ring: Parent, polynomial: Polynomial, name: str) -> Parent:
    # The class has moved between the modules of Sage, so it is taken from an instance.
    line = FunctionField(QQ, "x")
    example = line.extension(line["y"].gen() ** 2 - 1 / line.gen(), "y")
    return type(example).__base__(polynomial, (name,))  # type: ignore[misc]


def adjoin(parent: Parent, modulus: Polynomial, name: str) -> Parent:
    """Return Sage's field for a monic polynomial that is known to be irreducible."""
    if parent is QQ:
        return NumberField(modulus, name, check=False)
    if parent in FunctionFields():
        return extension_field(modulus, name)
    if parent in NumberFields():
        return parent.extension(modulus, name)
    quotient = modulus.parent().quotient(modulus, name)
    # Sage cannot test this over such fields.
    quotient._refine_category_(Fields())
    return quotient


class SageExtension:
    """Sage's ``parent`` for a ``field`` that was built over converted constants."""

    def __init__(self, below: SageConstants | SageExtension, field: Field, name: str) -> None:
        self.below, self.field = below, field
        if isinstance(field, FiniteExtension):
            prime = field.characteristic
            modulus = PolynomialRing(GF(prime), "x")([ZZ(c) for c in field.modulus])
            self.parent = GF(field.size, name, modulus=modulus)
        else:
            assert isinstance(field, Extension)
            taken = taken_names(below.parent)
            ring = PolynomialRing(below.parent, unused_name("T", taken))
            modulus = below.polynomial_to_sage(field.modulus, ring)
            self.parent = adjoin(below.parent, modulus, unused_name(name, taken))

    def to_sage(self, value: Scalar) -> Element:
        """Convert a scalar."""
        field, total, root = self.field, self.parent(0), self.parent.gen()
        if isinstance(field, FiniteExtension):
            coefficients = field.digits(value)
        else:
            assert isinstance(field, Extension)
            coefficients = [self.below.to_sage(c) for c in field.lift(value).coeffs()]
        for c in reversed(coefficients):
            total = total * root + self.parent(c)
        return total

    def polynomial_to_sage(self, polynomial: Poly, ring: Parent) -> Polynomial:
        """Convert a polynomial, into a polynomial ring of Sage's."""
        return ring([self.to_sage(c) for c in polynomial.coeffs()])


def sage_field(constants: SageConstants, field: Field, name: str) -> SageConstants | SageExtension:
    """Return the conversion for the constants or for a tower over them."""
    if field is constants.field:
        return constants
    if isinstance(field, Extension):
        return SageExtension(sage_field(constants, field.base, name), field, name)
    return SageExtension(constants, field, name)
