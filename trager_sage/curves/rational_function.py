"""Elements of ``k(x)`` whose denominators stay factored."""

from __future__ import annotations

from ..constants.elements import Factors, Operand, Poly, Scalar
from ..constants.field import Field
from ..constants.polynomials import expand, ratio, remove


def aligned(left: Factors, right: Factors) -> list[tuple[Poly, int, int]]:
    """Return each factor of either list with its two multiplicities."""
    merged = [(q, e, 0) for q, e in left]
    for q, e in right:
        for i, (known, a, b) in enumerate(merged):
            if known == q:
                merged[i] = known, a, b + e
                break
        else:
            merged.append((q, 0, e))
    return merged


class RationalFunction:
    """The product of ``numerator`` and integer powers of distinct monic irreducibles."""

    __slots__ = ("field", "numerator", "factors")

    def __init__(self, field: Field, numerator: Poly, factors: Factors | None = None) -> None:
        self.field, self.numerator = field, numerator
        self.factors: Factors = factors if factors and numerator else []

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.field, -self.numerator, self.factors)

    def __add__(self, other: RationalFunction) -> RationalFunction:
        if not self or not other:
            return self or other
        left, right, common = self.numerator, other.numerator, []
        for q, a, b in aligned(self.factors, other.factors):
            if a > b:
                left = left * q ** (a - b)
            elif b > a:
                right = right * q ** (b - a)
            if min(a, b):
                common.append((q, min(a, b)))
        return RationalFunction(self.field, left + right, common)

    def __mul__(self, other: RationalFunction) -> RationalFunction:
        factors = self.factors or other.factors
        if self.factors and other.factors:
            factors = [(q, a + b) for q, a, b in aligned(self.factors, other.factors) if a + b]
        field, left, right = self.field, self.numerator, other.numerator
        numerator = left if right is field.one else right if left is field.one else left * right
        return RationalFunction(field, numerator, factors)

    def __pow__(self, exponent: int) -> RationalFunction:
        if self.numerator is self.field.one:
            whole, numerator = self, self.numerator
        elif exponent < 0:
            if not self:
                raise ZeroDivisionError("division by zero")
            whole = self.factored()
            numerator = self.field.constant((1 / whole.numerator[0]) ** -exponent)
        else:
            whole, numerator = self, self.numerator**exponent
        factors = [(q, e * exponent) for q, e in whole.factors if exponent]
        return RationalFunction(self.field, numerator, factors)

    def scaled(self, multiple: Operand) -> RationalFunction:
        """Multiply by a scalar or a polynomial."""
        return RationalFunction(self.field, self.numerator * multiple, self.factors)

    def cancelled(self, primes: list[Poly] | None = None) -> RationalFunction:
        """Move the listed factors, and some more irreducibles, out of the numerator."""
        if self.numerator.degree() < 1:
            return self
        numerator, factors = self.numerator, []
        for q, e, _ in aligned(self.factors, [(q, 0) for q in primes or ()]):
            numerator, count = remove(numerator, q)
            if e + count:
                factors.append((q, e + count))
        return RationalFunction(self.field, numerator, factors)

    def factored(self) -> RationalFunction:
        """Return the same function with a constant numerator."""
        if self.numerator.degree() < 1:
            return self
        pairs = aligned(self.factors, self.field.factor(self.numerator))
        lead = self.numerator.leading_coefficient()
        unit = self.field.one if lead == 1 else self.field.constant(lead)
        return RationalFunction(self.field, unit, [(q, a + b) for q, a, b in pairs if a + b])

    def at(self, point: Scalar) -> Scalar:
        """Return the value at a point."""
        value = self.numerator(point)
        for q, e in self.factors:
            value = value * q(point) ** e if e > 0 else value / q(point) ** -e
        return value

    def constant(self) -> Scalar | None:
        """Return the value of a constant function."""
        whole = self.cancelled()
        return None if whole.factors or whole.numerator.degree() > 0 else whole.numerator[0]

    def ratio(self, other: RationalFunction) -> Scalar | None:
        """Return the quotient by a nonzero function, if it is constant."""
        if self.factors or other.factors:
            return (self * other**-1).constant()
        return ratio(self.numerator, other.numerator)

    def over_poles(self) -> tuple[Poly, Factors]:
        """Return a numerator, and the factors of its denominator."""
        zeros = [(q, e) for q, e in self.factors if e > 0]
        poles = [(q, -e) for q, e in self.factors if e < 0]
        return self.numerator * expand(self.field, zeros) if zeros else self.numerator, poles

    def derivative(self) -> RationalFunction:
        """Return the derivative."""
        field = self.field
        total = RationalFunction(field, self.numerator.derivative(), self.factors)
        for q, e in self.factors:
            total = total + self * RationalFunction(field, q.derivative() * e, [(q, -1)])
        return total

    def over(self, field: Field) -> RationalFunction:
        """Return the same function over more constants, where its factors may split."""
        factors = [(field.embed(q), e) for q, e in self.factors]
        return RationalFunction(field, field.embed(self.numerator), factors)


def common_denominator(
    field: Field, functions: list[RationalFunction]
) -> tuple[list[Poly], Factors]:
    """Return the numerators of some functions over one factored denominator."""
    poles: Factors = []
    for function in functions:
        poles = [(q, max(a, -b)) for q, a, b in aligned(poles, function.factors) if max(a, -b)]
    multiple = RationalFunction(field, field.one, poles)
    return [(function * multiple).over_poles()[0] for function in functions], poles
