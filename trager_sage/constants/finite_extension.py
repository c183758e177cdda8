"""Extensions of finite fields, and embeddings along any tower."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import fq_default_ctx

from .elements import Poly, Scalar
from .extension import adjoin_root
from .field import Field, FiniteField


@lru_cache(maxsize=64)
def _modulus(prime: int, degree: int) -> tuple[int, ...]:
    return tuple(int(c) for c in fq_default_ctx(prime, degree).modulus().coeffs())


class FiniteExtension(FiniteField):
    """The extension of a finite field that has a given degree above 1."""

    def __init__(self, base: FiniteField, degree: int) -> None:
        super().__init__(base.characteristic, _modulus(base.characteristic, base.degree * degree))
        self.base = base
        self._generator = self.roots(self.polynomial(base.modulus))[0][0]

    def from_base(self, polynomial: Poly) -> Poly:
        """Return the image of a polynomial over the base."""
        digits = (self.base.digits(c) for c in polynomial.coeffs())
        return self.polynomial([self.polynomial(row)(self._generator) for row in digits])


def with_root(field: Field, irreducible: Poly) -> tuple[Field, Scalar]:
    """Return the least field with a root of a monic irreducible, in any characteristic."""
    if isinstance(field, FiniteField) and irreducible.degree() > 1:
        larger = FiniteExtension(field, irreducible.degree())
        return larger, larger.roots(larger.from_base(irreducible))[0][0]
    return adjoin_root(field, irreducible)


def embedding(base: Field, field: Field) -> Callable[[Poly], Poly]:
    """Return the map of polynomials into a field that was built over ``base``."""
    if field is not base and isinstance(field, FiniteExtension):
        below, above = embedding(base, field.base), field.from_base
        return lambda polynomial: above(below(polynomial))
    return field.embed
