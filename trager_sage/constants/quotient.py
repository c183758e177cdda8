"""Arithmetic with one more algebraic generator: coordinates, inverses, traces and norms."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq_poly, fmpz_mpoly

from .elements import Poly, Scalar, Stored
from .field import Field
from .flat import Flat
from .multivariate import squarefree_factors
from .polynomials import inverse_mod
from .tower import Tower


class Quotient(Tower):
    """The ring ``base[t]/(modulus)``, for a monic ``modulus``.

    Its ``root`` is the class of ``t``. The stored generator is ``scale * root``, which is
    integral. Unions of conjugates are handled by ``trace`` and ``norm``.
    """

    def __init__(self, base: Field, modulus: Poly) -> None:
        super().__init__(base.height + 1 if isinstance(base, Tower) else 1, base.parameters)
        self.base, self.modulus, self.degree = base, modulus, int(modulus.degree())
        self.generator = self.ring.gen(1)
        embedded = self(modulus)
        self.scale = _integral_scale(embedded)
        relation = self.zero.num
        for i, c in enumerate(embedded.coeffs()):
            relation += c.num * self.scale ** (self.degree - i) / c.den * self.generator**i
        self.relations = [relation]
        if isinstance(base, Tower):
            self.relations += [self._raise(r, base) for r in base.relations]
        self.root = Flat(self, self.generator, self.scale)
        self._last_inverse = (self.one, self.one)

    def _lower(self, num: fmpz_mpoly, den: fmpz_mpoly) -> Poly:
        """Return a polynomial that is free of the top generator as one over the base."""
        base = self.base
        if isinstance(base, Tower):
            places = {i: max(i - 1, 0) for i in range(self.ring.nvars()) if i != 1}
            return base.fraction(*(f.project_to_context(base.ring, places) for f in (num, den)))
        coefficients = [0] * (int(num.degrees()[0]) + 1)
        for monomial, c in zip(num.monoms(), num.coeffs(), strict=True):
            coefficients[monomial[0]] = c
        return fmpq_poly(coefficients, den.leading_coefficient())

    def coordinates(self, value: Stored) -> list[Poly]:
        """Return the polynomials ``c_i`` over the base with ``value = sum c_i * root**i``."""
        num, power, result = value.num, self._unit, []
        for _ in range(self.degree):
            num, part = divmod(num, self.generator)
            result.append(self._lower(part * power, value.den) if part else self.base.zero)
            power = power * self.scale
        return result

    def lift(self, value: Stored) -> Poly:
        """Return the polynomial over the base whose value at the root is this scalar."""
        return self.base.polynomial([c[0] for c in self.coordinates(value)])

    def at_root(self, polynomial: Poly) -> Flat:
        """Return the value at the root of a polynomial over the base."""
        return self(polynomial % self.modulus)(self.root)

    def invert(self, value: Stored) -> Flat:
        if not self.is_algebraic(value.num):
            return super().invert(value)
        last, inverse = self._last_inverse
        if value != last:
            inverse = self.at_root(inverse_mod(self.lift(value), self.modulus))
            self._last_inverse = value, inverse
        return inverse

    @cached_property
    def _power_sums(self) -> list[Scalar]:
        sums = (self.modulus.derivative().left_shift(self.degree) // self.modulus).coeffs()
        return list(sums[::-1])

    def trace(self, value: Stored) -> Poly:
        """Return the sum of the conjugates of a polynomial over the base."""
        terms = zip(self.coordinates(value), self._power_sums, strict=True)
        return sum((c * s for c, s in terms), self.base.zero)

    def norm(self, value: Stored) -> Poly:
        """Return the product of the conjugates of a polynomial over the base."""
        resultant = self.reduce(self.relations[0].resultant(value.num, 1))
        return self._lower(resultant, value.den**self.degree)


def _integral_scale(modulus: Flat) -> fmpz_mpoly:
    """Return a small ``s`` such that ``s`` times a root of a monic polynomial is integral."""
    degree, scale = modulus.degree(), modulus.field.one.num
    if modulus.den.is_one():
        return scale
    for i, c in reversed(list(enumerate(modulus.coeffs()))):
        missing = c.den / c.den.gcd(scale ** (degree - i))
        if not missing.is_one():
            number, factors = squarefree_factors(missing)
            scale = scale * abs(number)
            for factor, multiplicity in factors:
                scale = scale * factor ** -(-int(multiplicity) // (degree - i))
    return scale
