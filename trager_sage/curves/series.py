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
    total, gap = field.zero, 0
    for i in reversed(range(len(coefficients))):
        if coefficients[i] != 0 or not i:
            shifted = total * _power(series, gap, length) if total else total
            total, gap = (shifted + coefficients[i]).truncate(length), 0
        gap += 1
    return total


def _power(series: Poly, exponent: int, length: int) -> Poly:
    if exponent == 1:
        return series
    square = (_power(series, exponent // 2, length) ** 2).truncate(length)
    return (square * series).truncate(length) if exponent % 2 else square


def simple_root(field: Field, coefficients: Sequence[Operand], length: int) -> Poly:
    """Return the root without constant term of a polynomial for which that root is simple."""
    if length == 1:
        return field.zero
    half = (length + 1) // 2
    root = simple_root(field, coefficients, half)
    # The root has no constant term, so its high powers vanish.
    used = coefficients[: length // order_of(root) + 1 if root else 2]
    if not (error := evaluate(field, used, root, length)):
        return root
    slope = evaluate(field, [c * i for i, c in enumerate(used)][1:], root, half)
    return root - (error * reciprocal(field, slope, half)).truncate(length)
