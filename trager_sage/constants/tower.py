"""Finitely generated fields of characteristic 0: ``Q(a, b, ...)`` and towers over it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_mpoly_ctx

from . import number_fields
from .field import Factors, Field, Poly, Q, Scalar, monic
from .flat import Flat
from .multivariate import irreducible_factors, squarefree_factors
from .polynomials import inverse_mod


class Tower(Field):
    """A field whose polynomials are :class:`Flat`.

    The variables are ``x``, the algebraic generators from the last to the first, and the
    parameters, in lexicographic order. Each relation is monic in its generator and has
    integer coefficients, so FLINT's multivariate remainder reduces by it.
    """

    def __init__(self, height: int, parameters: int) -> None:
        self.height, self.parameters = height, parameters
        names = ["x", *(f"t{i}" for i in range(height, 0, -1))]
        names += [f"p{i}" for i in range(parameters)]
        self.ring: Any = fmpz_mpoly_ctx.get(tuple(names), "lex")
        self.variable = self.ring.gen(0)
        self.relations: list[Any] = []
        self._unit = self.ring.constant(1)
        self._padding = (0,) * (height + parameters)
        self.zero = Flat(self, self.ring.constant(0), self._unit)
        self.one = Flat(self, self._unit, self._unit)
        self.x = Flat(self, self.variable, self._unit)

    def __call__(self, value: Any) -> Flat:
        if type(value) is Flat:
            if value.field is self:
                return value
            return Flat(self, *(self._raise(part, value.field) for part in (value.num, value.den)))
        if type(value) is fmpq:
            return Flat(self, self.ring.constant(value.p), self.ring.constant(value.q))
        if type(value) is fmpq_poly:
            terms = {(i, *self._padding): c for i, c in enumerate(value.numer().coeffs()) if c}
            return Flat(self, self.ring.from_dict(terms), self.ring.constant(value.denom()))
        return Flat(self, self.ring.constant(value), self._unit)

    embed = __call__

    def _raise(self, part: Any, source: Tower) -> Any:
        shift = self.height - source.height
        places = {i: i + shift if i else 0 for i in range(source.ring.nvars())}
        return part.project_to_context(self.ring, places)

    def polynomial(self, coefficients: Sequence[Any]) -> Flat:
        scalars = [self(c) for c in coefficients]
        den = self._unit
        for c in scalars:
            if c.den != den and not c.den.is_one():
                den = den * (c.den / den.gcd(c.den))
        num = self.zero.num
        for c in reversed(scalars):
            num = num * self.variable
            if c:
                num = num + (c.num if c.den == den else c.num * (den / c.den))
        return Flat(self, num, den)

    def parameter(self, index: int) -> Flat:
        """Return one of the transcendental generators."""
        return Flat(self, self.ring.gen(1 + self.height + index), self._unit)

    def fraction(self, num: Any, den: Any) -> Flat:
        """Return ``num/den`` in lowest terms, for a ``den`` with a positive leading term."""
        if den.is_one():
            return Flat(self, num, den)
        common = num.gcd(den)
        return Flat(self, num, den) if common.is_one() else Flat(self, num / common, den / common)

    def reduce(self, num: Any) -> Any:
        """Return the normal form modulo the relations."""
        for relation in self.relations:
            num = num % relation
        return num

    def is_algebraic(self, num: Any) -> bool:
        """Tell whether an algebraic generator occurs."""
        return self.height > 0 and max(num.degrees()[1 : 1 + self.height]) > 0

    def invert(self, value: Flat) -> Flat:
        """Return the inverse of a scalar."""
        if value == 0:
            raise ZeroDivisionError("division by zero in the field of constants")
        if value.num.leading_coefficient() < 0:
            return Flat(self, -value.den, -value.num)
        return Flat(self, value.den, value.num)

    def gcd(self, left: Flat, right: Flat) -> Flat:
        """Return the monic gcd of two polynomials."""
        if self.is_algebraic(left.num) or self.is_algebraic(right.num):
            while right:
                if right.degree() == 0:
                    return self.one
                right = monic(right)
                left, right = right, left % right
        else:
            left = Flat(self, left.num.gcd(right.num), self._unit)
        return monic(left) if left else left

    def factor(self, polynomial: Poly) -> Factors:
        if polynomial.degree() < 2:
            return super().factor(polynomial)
        factors = [
            (Flat(self, q, self._unit), int(e)) for q, e in irreducible_factors(polynomial.num)[1]
        ]
        return [(monic(q), e) for q, e in factors if q.degree() > 0]

    def cost(self, value: Scalar) -> int:
        return len(value.num) + len(value.den) + 1000 * self.is_algebraic(value.num)


@lru_cache(maxsize=64)
def parameter_field(count: int) -> Field:
    """Return ``Q(a_1, ..., a_count)``."""
    return Tower(0, count) if count else Q


class Extension(Tower):
    """The field ``base[t]/(modulus)``, for a monic irreducible ``modulus``.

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

    def _lower(self, num: Any, den: Any) -> Poly:
        """Return a polynomial that is free of the top generator as one over the base."""
        base = self.base
        if isinstance(base, Tower):
            places = {i: max(i - 1, 0) for i in range(self.ring.nvars()) if i != 1}
            return base.fraction(*(f.project_to_context(base.ring, places) for f in (num, den)))
        coefficients = [0] * (int(num.degrees()[0]) + 1)
        for monomial, c in zip(num.monoms(), num.coeffs(), strict=True):
            coefficients[monomial[0]] = c
        return fmpq_poly(coefficients, den.leading_coefficient())

    def coordinates(self, value: Flat) -> list[Poly]:
        """Return the polynomials ``c_i`` over the base with ``value = sum c_i * root**i``."""
        num, power, result = value.num, self._unit, []
        for _ in range(self.degree):
            num, part = divmod(num, self.generator)
            result.append(self._lower(part * power, value.den) if part else self.base.zero)
            power = power * self.scale
        return result

    def lift(self, value: Flat) -> Poly:
        """Return the polynomial over the base whose value at the root is this scalar."""
        return self.base.polynomial([c[0] for c in self.coordinates(value)])

    def at_root(self, polynomial: Poly) -> Flat:
        """Return the value at the root of a polynomial over the base."""
        return self(polynomial % self.modulus)(self.root)

    def invert(self, value: Flat) -> Flat:
        if not self.is_algebraic(value.num):
            return super().invert(value)
        last, inverse = self._last_inverse
        if value != last:
            inverse = self.at_root(inverse_mod(self.lift(value), self.modulus))
            self._last_inverse = value, inverse
        return inverse

    def gcd(self, left: Flat, right: Flat) -> Flat:
        is_long = self.base is Q and min(left.degree(), right.degree()) > 3
        if is_long and (self.is_algebraic(left.num) or self.is_algebraic(right.num)):
            return number_fields.gcd(self, left, right)
        return super().gcd(left, right)

    @cached_property
    def _power_sums(self) -> list[Scalar]:
        sums = (self.modulus.derivative().left_shift(self.degree) // self.modulus).coeffs()
        return list(sums[::-1])

    def trace(self, value: Flat) -> Poly:
        """Return the sum of the conjugates of a polynomial over the base."""
        terms = zip(self.coordinates(value), self._power_sums, strict=True)
        return sum((c * s for c, s in terms), self.base.zero)

    def norm(self, value: Flat) -> Poly:
        """Return the product of the conjugates of a polynomial over the base."""
        resultant = self.reduce(self.relations[0].resultant(value.num, 1))
        return self._lower(resultant, value.den**self.degree)

    def factor(self, polynomial: Poly) -> Factors:
        from .factoring import factor_over_extension

        return factor_over_extension(self, polynomial)


def _integral_scale(modulus: Flat) -> Any:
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


def adjoin_root(field: Field, irreducible: Poly) -> tuple[Field, Scalar]:
    """Return the least field over ``field`` with a root of a monic irreducible, and the root."""
    if irreducible.degree() == 1:
        return field, -irreducible[0]
    extension = Extension(field, irreducible)
    return extension, extension.root


def norm_down(base: Field, field: Field, polynomial: Poly) -> Poly:
    """Return the norm of a polynomial, from a tower down to one of its fields."""
    while field is not base:
        assert isinstance(field, Extension)
        polynomial, field = field.norm(polynomial), field.base
    return polynomial


def rational_value(value: Scalar) -> fmpq | None:
    """Return a scalar of characteristic 0 as a rational number, if it is one."""
    if type(value) is not Flat:
        return value
    if value.num.is_constant() and value.den.is_constant():
        return fmpq(value.num.leading_coefficient(), value.den.leading_coefficient())
    return None


def rational_coordinates(values: Sequence[Scalar]) -> list[list[fmpq]]:
    """Return one vector over Q for each scalar, with the same rational relations."""
    if type(values[0]) is not Flat:
        return [[value] for value in values]
    columns: dict[Any, list[fmpq]] = {}
    for monomial, c in values[0].field.polynomial(values).num.terms():
        columns.setdefault(monomial[1:], [fmpq(0)] * len(values))[monomial[0]] = fmpq(c)
    return [[column[i] for column in columns.values()] for i in range(len(values))]
