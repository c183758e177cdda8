"""Finitely generated fields of characteristic 0: ``Q(a, b, ...)`` and towers over it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from .elements import Factors, Stored
from .field import Field, Q, monic
from .flat import UNKNOWN, Flat, FlatField
from .multivariate import irreducible_factors


class Tower(Field):
    """A field whose polynomials are :class:`Flat`.

    The variables are ``x``, the algebraic generators from the last to the first, and the
    parameters, in lexicographic order. Each relation is monic in its generator and has
    integer coefficients, so FLINT's multivariate remainder reduces by it.
    """

    zero: Flat
    one: Flat
    x: Flat

    def __init__(self, height: int, parameters: int) -> None:
        self.height, self.parameters = height, parameters
        names = ["x", *(f"t{i}" for i in range(height, 0, -1))]
        names += [f"p{i}" for i in range(parameters)]
        self.ring: fmpz_mpoly_ctx = fmpz_mpoly_ctx.get(tuple(names), "lex")
        self.variable = self.ring.gen(0)
        self.relations: list[fmpz_mpoly] = []
        self._unit = self.ring.constant(1)
        self._padding = (0,) * (height + parameters)
        self.zero = Flat(self, self.ring.constant(0), self._unit, -1)
        self.one = Flat(self, self._unit, self._unit, 0)
        self.x = Flat(self, self.variable, self._unit, 1)

    def __call__(self, value: Stored) -> Flat:
        if type(value) is Flat:
            if value.field is self:
                return value
            den = self._unit if value.den.is_one() else self._raise(value.den, value.field)
            return Flat(self, self._raise(value.num, value.field), den, value.known_degree)
        if type(value) is int and 0 <= value <= 1:
            return self.one if value else self.zero
        if type(value) is fmpq:
            constant = self.ring.constant
            return Flat(self, constant(value.p), constant(value.q), 0) if value else self.zero
        if type(value) is fmpq_poly:
            terms = {(i, *self._padding): c for i, c in enumerate(value.numer().coeffs()) if c}
            den = self.ring.constant(value.denom())
            return Flat(self, self.ring.from_dict(terms), den, value.degree())
        return Flat(self, self.ring.constant(value), self._unit, 0) if value else self.zero

    embed = __call__  # type: ignore[assignment]

    def constant(self, value: Stored) -> Flat:
        return self(value)

    def _raise(self, part: fmpz_mpoly, source: FlatField) -> fmpz_mpoly:
        shift = self.height - source.height
        places = {i: i + shift if i else 0 for i in range(source.ring.nvars())}
        return part.project_to_context(self.ring, places)

    def polynomial(self, coefficients: Sequence[Stored]) -> Flat:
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
        return Flat(self, self.ring.gen(1 + self.height + index), self._unit, 0)

    def fraction(self, num: fmpz_mpoly, den: fmpz_mpoly, degree: int = UNKNOWN) -> Flat:
        """Return ``num/den`` in lowest terms, for a ``den`` with a positive leading term."""
        if den.is_one():
            return Flat(self, num, den, degree)
        if num.is_zero():
            return self.zero
        common = num.gcd(den)
        if common.is_one():
            return Flat(self, num, den, degree)
        return Flat(self, num // common, self._unit if common == den else den // common, degree)

    def reduce(self, num: fmpz_mpoly) -> fmpz_mpoly:
        """Return the normal form modulo the relations."""
        for relation in self.relations:
            num = num % relation
        return num

    def is_algebraic(self, num: fmpz_mpoly) -> bool:
        """Tell whether an algebraic generator occurs."""
        return self.height > 0 and max(num.degrees()[1 : 1 + self.height]) > 0

    def invert(self, value: Flat) -> Flat:
        """Return the inverse of a scalar."""
        if value is self.one:
            return value
        if value.num.is_zero():
            raise ZeroDivisionError("division by zero in the field of constants")
        if value.num.leading_coefficient() < 0:
            return Flat(self, -value.den, -value.num, 0)
        return Flat(self, value.den, value.num, 0)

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

    def factor(self, polynomial: Stored) -> Factors:
        if polynomial.degree() < 2:
            return [(self._monic(polynomial), 1)] if polynomial.degree() == 1 else []
        if len(polynomial.num) == 1:
            return [(self.x, polynomial.degree())]
        factors = [
            (Flat(self, q, self._unit), int(e)) for q, e in irreducible_factors(polynomial.num)[1]
        ]
        return [(self._monic(q), e) for q, e in factors if q.degree() > 0]

    def _monic(self, polynomial: Flat) -> Flat:
        lead, num = polynomial.lead(), polynomial.num
        if self.is_algebraic(lead):
            return monic(polynomial)
        if lead.leading_coefficient() < 0:
            lead, num = -lead, -num
        return self.fraction(num, lead, polynomial.degree())

    def cost(self, value: Stored) -> int:
        return len(value.num) + len(value.den) + 1000 * self.is_algebraic(value.num)


@lru_cache(maxsize=64)
def parameter_field(count: int) -> Field:
    """Return ``Q(a_1, ..., a_count)``."""
    return Tower(0, count) if count else Q


def rational_value(value: Stored) -> fmpq | None:
    """Return a scalar of characteristic 0 as a rational number, if it is one."""
    if type(value) is not Flat:
        return value
    if value.num.is_constant() and value.den.is_constant():
        return fmpq(value.num.leading_coefficient(), value.den.leading_coefficient())
    return None


def rational_coordinates(values: Sequence[Stored]) -> list[list[fmpq]]:
    """Return one vector over Q for each scalar, with the same rational relations."""
    if type(values[0]) is not Flat:
        return [[value] for value in values]
    columns: dict[tuple[int, ...], list[fmpq]] = {}
    for monomial, c in values[0].field.polynomial(values).num.terms():
        columns.setdefault(monomial[1:], [fmpq(0)] * len(values))[monomial[0]] = fmpq(c)
    return [[column[i] for column in columns.values()] for i in range(len(values))]


def specialised(polynomial: Stored, point: dict[int, int]) -> fmpq_poly:
    """Return a polynomial over ``Q(a, b, ...)`` at integer values of the parameters."""
    top, coefficients = polynomial.num.subs(point), [0] * (polynomial.degree() + 1)
    for monomial, c in top.terms():
        coefficients[monomial[0]] = c
    return fmpq_poly(coefficients) / polynomial.den.subs(point).leading_coefficient()
