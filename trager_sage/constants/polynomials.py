"""Operations on univariate polynomials that FLINT's types do not all have."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

from .elements import Factors, Poly, Scalar, Stored
from .field import Field, monic
from .flat import Flat, half_xgcd


def inverse_mod(value: Poly, modulus: Stored) -> Poly:
    """Return the inverse of ``value`` modulo a polynomial that is prime to it."""
    value = value % modulus
    if value.degree() == 0:
        return value**0 * (1 / value[0])
    common, inverse = half_xgcd(value, modulus) if type(value) is Flat else value.xgcd(modulus)[:2]
    if common.degree() != 0:
        raise ZeroDivisionError("the polynomial is not invertible modulo the other")
    return inverse


def power_mod(value: Poly, exponent: int, modulus: Poly) -> Poly:
    """Return ``value**exponent`` modulo ``modulus``."""
    if exponent < 2:
        return value**exponent % modulus
    half = power_mod(value, exponent // 2, modulus)
    square = half * half % modulus
    return square * value % modulus if exponent % 2 else square


def lcm(left: Poly, right: Poly) -> Poly:
    """Return the least common multiple of two monic polynomials."""
    return left if left == right else left * (right // left.gcd(right))


def content(start: Poly, polynomials: Iterable[Poly]) -> Poly:
    """Return the monic gcd of a nonzero ``start`` and some polynomials."""
    for polynomial in polynomials:
        if start.degree() == 0:
            break
        if polynomial:
            start = start.gcd(polynomial)
    return monic(start)


def expand(field: Field, factors: Factors) -> Poly:
    """Multiply out a list of factors with nonnegative multiplicities."""
    result = field.one
    for factor, multiplicity in factors:
        if multiplicity:
            power = factor if multiplicity == 1 else factor**multiplicity
            result = power if result is field.one else result * power
    return result


def squarefree_part(polynomial: Poly) -> Poly:
    """Return the monic product of the distinct factors, in characteristic 0."""
    return monic(polynomial // polynomial.gcd(polynomial.derivative()))


def remove(polynomial: Poly, factor: Poly) -> tuple[Poly, int]:
    """Divide a nonzero polynomial by ``factor`` as often as possible, and count."""
    count = 0
    while polynomial.degree() >= factor.degree():
        quotient, rest = divmod(polynomial, factor)
        if rest:
            break
        polynomial, count = quotient, count + 1
    return polynomial, count


def divides_a_power(polynomial: Poly, base: Poly) -> bool:
    """Tell whether every root of a nonzero polynomial is a root of ``base``."""
    while polynomial.degree() > 0:
        base = polynomial.gcd(base)
        if base.degree() == 0:
            return False
        polynomial = polynomial // base
    return True


def padded(polynomial: Poly, length: int) -> list[Scalar]:
    """Return the coefficients of a polynomial of degree below ``length``, with zeros."""
    coefficients = polynomial.coeffs()
    missing = length - len(coefficients)
    return coefficients + [polynomial[length]] * missing if missing else coefficients


def reverse(field: Field, polynomial: Poly, degree: int) -> Poly:
    """Return ``x**degree * polynomial(1/x)``, for ``degree`` at least the polynomial's."""
    return field.polynomial(padded(polynomial, degree + 1)[::-1]) if polynomial else polynomial


def deflation(polynomial: Poly) -> int:
    """Return the largest ``e`` such that this is a polynomial in ``x**e``; 0 for a constant."""
    return gcd(*(i for i, c in enumerate(polynomial.coeffs()) if c != 0))


def ratio(left: Poly, right: Poly) -> Scalar | None:
    """Return ``left/right`` if it is a scalar."""
    if left.degree() != right.degree():
        return None
    scalar = left.leading_coefficient() / right.leading_coefficient()
    return scalar if left == right * scalar else None


def lift_root(root: Poly, radicand: Poly, index: int, base: Poly, precision: int) -> Poly:
    """Lift an ``index``-th root of ``radicand`` from modulo ``base`` to ``base**precision``."""
    if precision == 1:
        return root
    steps = [precision]
    while steps[-1] > 2:
        steps.append((steps[-1] + 1) // 2)
    inverse = inverse_mod(power_mod(root, index - 1, base) * index, base)
    for step in reversed(steps):
        modulus = base**step
        root = (root - (power_mod(root, index, modulus) - radicand) * inverse) % modulus
        if step != precision:
            slope = power_mod(root, index - 1, modulus) * index
            inverse = inverse * (2 - slope * inverse % modulus) % modulus
    return root
