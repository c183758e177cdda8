"""The numerator and the denominator of a term that is a rational function."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest
from operator import add, mul

from flint import fmpq_poly

from .numbers import ONE, ZERO, Number
from .terms import Term, X, constant, product, total

MOST_DEGREE = 100


def _times(first: list[Number], second: list[Number]) -> list[Number]:
    found = [ZERO] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second if not a.is_zero() else ()):
            found[i + j] += a * b
    return found


def _rational(coefficients: list[Number]) -> fmpq_poly | None:
    is_rational = all(c.atom is None for c in coefficients)
    return fmpq_poly([c.scale for c in coefficients]) if is_rational else None


@dataclass(frozen=True)
class Fraction:
    """Two lists of coefficients, from the constant one up. They may have a common factor."""

    numerator: list[Number]
    denominator: list[Number]

    def __add__(self, other: Fraction) -> Fraction:
        left = _times(self.numerator, other.denominator)
        right = _times(other.numerator, self.denominator)
        numerator = [a + b for a, b in zip_longest(left, right, fillvalue=ZERO)]
        while len(numerator) > 1 and numerator[-1].is_zero():
            numerator.pop()
        return Fraction(numerator, _times(self.denominator, other.denominator))

    def __mul__(self, other: Fraction) -> Fraction:
        numerator = _times(self.numerator, other.numerator)
        return Fraction(numerator, _times(self.denominator, other.denominator))

    def degree(self) -> int:
        """Return the larger of the two degrees."""
        return max(len(self.numerator), len(self.denominator)) - 1

    def rational_numerator(self) -> fmpq_poly | None:
        """Return the numerator in lowest terms, if all coefficients are rational."""
        top, bottom = _rational(self.numerator), _rational(self.denominator)
        return None if top is None or bottom is None else top // top.gcd(bottom)


def fraction_of(term: Term) -> Fraction | None:
    """Return a rational function of moderate degree as a fraction."""
    if not term.operands:
        return Fraction([term.number] if term.is_constant() else [ZERO, ONE], [ONE])
    if term.head not in ("+", "*", "^") or term.number.scale.q != 1:
        return None
    parts = []
    for operand in term.operands:
        if (part := fraction_of(operand)) is None:
            return None
        parts.append(part)
    if term.head != "^":
        whole = reduce(add if term.head == "+" else mul, parts)
        return whole if whole.degree() <= MOST_DEGREE else None
    (base,), exponent = parts, int(term.number.scale.p)
    if abs(exponent) * max(base.degree(), 1) > MOST_DEGREE:
        return None
    base = base if exponent > 0 else Fraction(base.denominator, base.numerator)
    return reduce(mul, [base] * abs(exponent))


def _polynomial(coefficients: fmpq_poly) -> Term:
    return total(*(constant(c) * X**k for k, c in enumerate(coefficients.coeffs()) if c))


def with_multiplicities(term: Term) -> Term:
    """Write a polynomial that has a multiple root as a product, whose balls are narrow there."""
    fraction = fraction_of(term) if term.head == "+" else None
    if fraction is None or fraction.denominator != [ONE] or fraction.degree() < 2:
        return term
    if (polynomial := fraction.rational_numerator()) is None:
        return term
    unit, factors = polynomial.factor_squarefree()
    if all(count == 1 for _, count in factors):
        return term
    return product(constant(unit), *(_polynomial(factor) ** count for factor, count in factors))
