"""Truncated power series, as polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from ..constants.elements import Operand, Poly
from ..constants.field import Field


def order_of(series: Poly) -> int:
    """Return the exponent of the first term of a nonzero series."""
    return next(i for i, c in enumerate(series.coeffs()) if c != 0)


def reciprocal(field: Field, series: Poly, length: int) -> Poly:
    """Invert a series with a constant term, by Newton's iteration."""
    if length == 1:
        return field.one * (1 / series[0])
    half = reciprocal(field, series, (length + 1) // 2)
    return (half * (2 - (series.truncate(length) * half).truncate(length))).truncate(length)


def evaluate(field: Field, coefficients: Sequence[Operand], series: Poly, length: int) -> Poly:
    """Return the value at a series of a polynomial whose coefficients are scalars or series."""
    total = field.zero
    for c in reversed(coefficients):
        total = (total * series + c).truncate(length)
    return total


def simple_root(field: Field, coefficients: Sequence[Operand], length: int) -> Poly:
    """Return the root without constant term of a polynomial for which that root is simple."""
    if length == 1:
        return field.zero
    root = simple_root(field, coefficients, (length + 1) // 2)
    slope = evaluate(field, [c * i for i, c in enumerate(coefficients)][1:], root, length)
    error = evaluate(field, coefficients, root, length)
    return root - (error * reciprocal(field, slope, length)).truncate(length)
