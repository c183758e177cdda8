"""Algebraic extensions of a field of characteristic 0."""

from __future__ import annotations

from . import number_fields
from .elements import Factors, Poly, Scalar
from .factoring import factor_over_extension
from .field import Field, Q
from .flat import Flat
from .quotient import Quotient


class Extension(Quotient):
    """The quotient by an irreducible, over which polynomials have gcds and factors."""

    def gcd(self, left: Flat, right: Flat) -> Flat:
        is_long = self.base is Q and min(left.degree(), right.degree()) > 3
        if is_long and (self.is_algebraic(left.num) or self.is_algebraic(right.num)):
            return number_fields.gcd(self, left, right)
        return super().gcd(left, right)

    def factor(self, polynomial: Poly) -> Factors:
        return factor_over_extension(self, self(polynomial))


def adjoin_root(field: Field, irreducible: Poly) -> tuple[Field, Scalar]:
    """Return the least field over ``field`` with a root of a monic irreducible, and the root."""
    if irreducible.degree() == 1:
        return field, -irreducible[0]
    if field.characteristic:
        raise NotImplementedError("algebraic extensions of GF(q)(t) are not available as constants")
    extension = Extension(field, irreducible)
    return extension, extension.root


def norm_down(base: Field, field: Field, polynomial: Poly) -> Poly:
    """Return the norm of a polynomial, from a tower down to one of its fields."""
    while field is not base:
        assert isinstance(field, Extension)
        polynomial, field = field.norm(polynomial), field.base
    return polynomial
