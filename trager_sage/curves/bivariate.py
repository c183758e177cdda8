"""Polynomials in ``y`` over ``k[x]``, as rows of coefficients with the constant one first."""

from __future__ import annotations

from math import gcd

from ..constants.elements import Poly, Scalar
from ..constants.field import Field
from ..constants.polynomials import deflation
from .matrices import Row

SPARSE = 12
"""From this degree on, it pays to look for a power of ``x`` that the coefficients are made of."""


def trimmed(row: Row) -> Row:
    """Drop the leading zeros, and keep one coefficient."""
    length = len(row)
    while length > 1 and not row[length - 1]:
        length -= 1
    return row[:length]


def plus(left: Row, right: Row) -> Row:
    """Return a sum."""
    short, long = sorted((left, right), key=len)
    return [a + b for a, b in zip(short, long, strict=False)] + long[len(short) :]


def times(left: Row, right: Row) -> Row:
    """Return a product."""
    found = [left[0] * 0] * (len(left) + len(right) - 1)
    terms = [(j, b) for j, b in enumerate(right) if b]
    for i, a in enumerate(left):
        for j, b in terms if a else ():
            found[i + j] = found[i + j] + a * b
    return found


def divided(row: Row, monic: Row) -> tuple[Row, Row]:
    """Return the quotient and the remainder by a monic polynomial of positive degree."""
    row, degree = list(row), len(monic) - 1
    terms = [(j - degree, b) for j, b in enumerate(monic[:-1]) if b]
    for i in range(len(row) - 1, degree - 1, -1) if terms else ():
        for j, b in terms if row[i] else ():
            row[i + j] = row[i + j] - row[i] * b
    return row[degree:] or [monic[0] * 0], row[:degree]


def _pseudo_remainder(row: Row, divisor: Row) -> Row:
    """Return the remainder of a row times the divisor's lead, once for each step of a division."""
    lead, degree = divisor[-1], len(divisor) - 1
    terms = [(j - degree, b) for j, b in enumerate(divisor[:-1]) if b]
    row, idle = list(row), 0
    while len(row) > degree:
        if top := row.pop():
            row = [a * lead if a else a for a in row]
            for j, b in terms:
                row[j] = row[j] - top * b
        else:
            idle += 1
    factor = lead**idle
    return trimmed([a * factor if a else a for a in row] if idle else row)


def _spaced(field: Field, coefficients: list[Scalar], step: int) -> Poly:
    gap = [field(0)] * (step - 1)
    return field.polynomial([entry for c in coefficients for entry in (c, *gap)])


def discriminant(field: Field, equation: Row) -> Poly:
    """Return the discriminant of a monic polynomial, up to sign."""
    return resultant(field, equation, [c * i for i, c in enumerate(equation)][1:])


def resultant(field: Field, equation: Row, other: Row) -> Poly:
    """Return that of a monic polynomial and a shorter one, up to sign, by Collins's method."""
    if (
        len(equation) > SPARSE
        and (step := gcd(*(deflation(a) for a in (*equation, *other) if a))) > 1
    ):
        rows = ([_spaced(field, a.coeffs()[::step], 1) for a in row] for row in (equation, other))
        return _spaced(field, resultant(field, *rows).coeffs(), step)
    old, new = equation, trimmed(other)
    g = h = equation[-1]
    while len(new) > 1:
        gap, rest = len(old) - len(new), _pseudo_remainder(old, new)
        below = g * h**gap
        old, new = new, [a // below if a else a for a in rest]
        g = old[-1]
        h = g**gap // h ** (gap - 1)
    return new[0] ** (len(old) - 1) // h ** (len(old) - 2)
