"""Polynomials in ``x`` over parameters and algebraic constants, stored flat.

One multivariate integer polynomial holds ``x``, the algebraic generators and the
parameters, over one denominator in the parameters alone. A scalar is such a polynomial
of degree at most 0. The form is canonical, so equality is equality of the two parts.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from .elements import Stored

UNKNOWN = -2
"""The degree of a polynomial until it is asked for, since FLINT is slow to tell it."""


class FlatField(Protocol):
    """What a flat polynomial needs of its field."""

    zero: Flat
    one: Flat
    x: Flat
    height: int
    variable: fmpz_mpoly
    ring: fmpz_mpoly_ctx
    relations: list[fmpz_mpoly]

    def __call__(self, value: Stored) -> Flat: ...
    def polynomial(self, coefficients: Sequence[Stored]) -> Flat: ...
    def fraction(self, num: fmpz_mpoly, den: fmpz_mpoly, degree: int = ...) -> Flat: ...
    def reduce(self, num: fmpz_mpoly) -> fmpz_mpoly: ...
    def is_algebraic(self, num: fmpz_mpoly) -> bool: ...
    def invert(self, value: Flat) -> Flat: ...
    def gcd(self, left: Flat, right: Flat) -> Flat: ...


class Flat:
    """An element of ``k[x]``."""

    __slots__ = ("field", "num", "den", "known_degree", "_lead")

    def __init__(
        self, field: FlatField, num: fmpz_mpoly, den: fmpz_mpoly, degree: int = UNKNOWN
    ) -> None:
        self.field, self.num, self.den = field, num, den
        self.known_degree = degree
        self._lead: fmpz_mpoly | None = None

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def is_one(self) -> bool:
        return bool(self.num.is_one() and self.den.is_one())

    def __eq__(self, other: object) -> bool:
        if type(other) is int and not other:
            return bool(self.num.is_zero())
        if other is None:
            return False
        that = other if type(other) is Flat else self.field(other)
        return bool(self.num == that.num and self.den == that.den)

    def __neg__(self) -> Flat:
        return Flat(self.field, -self.num, self.den, self.known_degree)

    def __add__(self, other: Stored) -> Flat:
        field = self.field
        if type(other) is not Flat:
            other = field(other)
        if other.num.is_zero():
            return self
        if self.num.is_zero():
            return other
        if self.den == other.den:
            return field.fraction(self.num + other.num, self.den)
        if self.den.is_one() or other.den.is_one():
            whole, part = (self, other) if self.den.is_one() else (other, self)
            return Flat(field, whole.num * part.den + part.num, part.den)
        common = self.den.gcd(other.den)
        if common.is_one():
            return Flat(field, self.num * other.den + other.num * self.den, self.den * other.den)
        left, right = self.den // common, other.den // common
        total = field.fraction(self.num * right + other.num * left, common)
        return Flat(field, total.num, total.den * left * right)

    __radd__ = __add__

    def __sub__(self, other: Stored) -> Flat:
        return self + -other

    def __rsub__(self, other: Stored) -> Flat:
        return -self + other

    def __mul__(self, other: Stored) -> Flat:
        field = self.field
        if type(other) is not Flat:
            other = field(other)
        top, bottom, up, down = self.num, self.den, other.num, other.den
        if top.is_zero() or up.is_zero():
            return field.zero
        if up == down:
            return self
        if top == bottom:
            return other if other.field is field else Flat(field, up, down)
        if field.relations:
            return field.fraction(field.reduce(top * up), bottom * down)
        known = self.known_degree, other.known_degree
        degree = UNKNOWN if UNKNOWN in known else known[0] + known[1]
        if not down.is_one() and not (common := top.gcd(down)).is_one():
            top, down = top // common, down // common
        if bottom.is_one():
            return Flat(field, top * up, down, degree)
        if not (common := up.gcd(bottom)).is_one():
            up, bottom = up // common, bottom // common
        return Flat(field, top * up, bottom if down.is_one() else bottom * down, degree)

    __rmul__ = __mul__

    def __truediv__(self, other: Stored) -> Flat:
        return self * self.field.invert(self.field(other))

    def __rtruediv__(self, other: Stored) -> Flat:
        inverse = self.field.invert(self)
        return inverse if type(other) is int and other == 1 else inverse * other

    def __pow__(self, exponent: int) -> Flat:
        if exponent < 0:
            return self.field.invert(self) ** -exponent
        if exponent < 2:
            return self if exponent else self.field.one
        if not self.field.is_algebraic(self.num):
            degree = self.known_degree * exponent if self.known_degree >= 0 else UNKNOWN
            return Flat(self.field, self.num**exponent, self.den**exponent, degree)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def degree(self) -> int:
        if self.known_degree == UNKNOWN:
            self.known_degree = -1 if self.num.is_zero() else int(self.num.degrees()[0])
        return self.known_degree

    def lead(self) -> fmpz_mpoly:
        """Return the leading coefficient of ``num``."""
        if self._lead is None:
            degree = self.degree()
            self._lead = self.num // self.field.variable**degree if degree > 0 else self.num
        return self._lead

    def __getitem__(self, power: int) -> Flat:
        degree, field = self.degree(), self.field
        if not 0 <= power <= degree:
            return field.zero
        if degree == 0:
            return self
        if power == degree:
            return field.one if self.lead() == self.den else field.fraction(self._lead, self.den, 0)
        num = self.num // field.variable**power if power else self.num
        return field.fraction(num % field.variable, self.den)

    def leading_coefficient(self) -> Flat:
        return self[self.degree()]

    def coeffs(self) -> list[Stored]:
        field, num, result = self.field, self.num, []
        while not num.is_zero():
            num, constant = divmod(num, field.variable)
            result.append(field.fraction(constant, self.den))
        return result

    def derivative(self) -> Flat:
        degree = self.known_degree - 1 if self.known_degree > 0 else UNKNOWN
        return self.field.fraction(self.num.derivative(0), self.den, degree)

    def left_shift(self, places: int) -> Flat:
        if not places:
            return self
        return Flat(self.field, self.num * self.field.variable**places, self.den)

    def right_shift(self, places: int) -> Flat:
        return self.field.fraction(self.num // self.field.variable**places, self.den)

    def truncate(self, length: int) -> Flat:
        return self.field.fraction(self.num % self.field.variable**length, self.den)

    def __call__(self, value: Stored) -> Flat:
        result = self.field.zero
        for coefficient in reversed(self.coeffs()):
            result = result * value + coefficient
        return result

    def __divmod__(self, divisor: Stored) -> tuple[Flat, Flat]:
        return self._divide(divisor, want_quotient=True, want_rest=True)

    def __floordiv__(self, divisor: Stored) -> Flat:
        return self._divide(divisor, want_quotient=True, want_rest=False)[0]

    def __mod__(self, divisor: Stored) -> Flat:
        return self._divide(divisor, want_quotient=False, want_rest=True)[1]

    def _divide(self, divisor: Flat, *, want_quotient: bool, want_rest: bool) -> tuple[Flat, Flat]:
        """Divide with remainder, and normalise only the parts that are wanted."""
        field, degree = self.field, divisor.degree()
        if self.degree() < degree:
            return field.zero, self
        if degree <= 0:
            return self * field.invert(divisor), field.zero
        if self.num == divisor.num and self.den == divisor.den:
            return field.one, field.zero
        lead = divisor.lead()
        if field.is_algebraic(lead):
            inverse = field.invert(divisor.leading_coefficient())
            whole, left = self._divide(
                divisor * inverse, want_quotient=want_quotient, want_rest=want_rest
            )
            return whole * inverse, left
        quotient, rest, scale = _pseudo_divide(field, self.num, divisor.num, lead, degree)
        if scale.leading_coefficient() < 0:
            quotient, rest, scale = -quotient, -rest, -scale
        den, gap = self.den if scale.is_one() else self.den * scale, self.degree() - degree
        return (
            field.fraction(quotient * divisor.den, den, gap) if want_quotient else field.zero,
            field.fraction(rest, den) if want_rest else field.zero,
        )

    def gcd(self, other: Stored) -> Flat:
        """Return the monic greatest common divisor."""
        return self.field.gcd(self, other)

    def xgcd(self, other: Stored) -> tuple[Flat, Flat, Flat]:
        """Return the monic ``g`` and cofactors with ``g = s*self + t*other``."""
        common, left = half_xgcd(self, other)
        return common, left, (common - left * self) // other if other else other


def _pseudo_divide(
    field: FlatField, num: fmpz_mpoly, by: fmpz_mpoly, lead: fmpz_mpoly, degree: int
) -> tuple[fmpz_mpoly, fmpz_mpoly, fmpz_mpoly]:
    """Return ``q, r, s`` with ``s*num = q*by + r``, where ``s`` is free of ``x``."""
    scale = field.one.num
    if not field.is_algebraic(by):
        quotient, rest = divmod(num, by)
        gap = 0 if lead.is_one() or rest.is_zero() else int(rest.degrees()[0]) - degree + 1
        if gap <= 0:
            return quotient, rest, scale
        scale = lead**gap
        more, rest = divmod(rest * scale, by)
        return quotient * scale + more, rest, scale
    quotient, rest = field.zero.num, num
    while (top := int(rest.degrees()[0])) >= degree:
        term = rest // field.variable**top
        if not lead.is_one():
            common = term.gcd(lead)
            term, missing = term / common, lead / common
            quotient, rest, scale = quotient * missing, rest * missing, scale * missing
        term = term * field.variable ** (top - degree)
        quotient, rest = quotient + term, rest - field.reduce(term * by)
    return quotient, rest, scale


def half_xgcd(left: Flat, right: Flat) -> tuple[Flat, Flat]:
    """Return the monic gcd ``g`` and an ``s`` with ``s*left = g`` modulo ``right``."""
    field = left.field
    old, new, old_cofactor, cofactor = right, left, field.zero, field.one
    while new:
        inverse = field.invert(new.leading_coefficient())
        if new.degree() == 0:
            return field.one, cofactor * inverse
        new, cofactor = new * inverse, cofactor * inverse
        quotient, rest = divmod(old, new)
        old, new, old_cofactor, cofactor = new, rest, cofactor, old_cofactor - quotient * cofactor
    return (old / old.leading_coefficient() if old else old), old_cofactor
