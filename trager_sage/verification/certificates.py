"""The check of a "no" that is algebraic in some new variables.

The integrator names its substitution. Here Sage differentiates that, to confirm that it describes
the remainder. What stands in the new variable is then checked modulo primes.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from sage.all import SR, I
from sage.symbolic.expression import Expression

from .derivative import agree, total_derivative
from .formulas import Posed, formula
from .obstruction import Claim, is_not_elementary
from .values import Point, sheets


@dataclass(frozen=True)
class Certificate:
    """The new symbols of ``inner`` have some ``values``, and its function is not elementary."""

    inner: Posed
    values: dict[Expression, Expression]


def _identities(certificate: Certificate, left: Posed) -> Iterator[tuple[Expression, Expression]]:
    """Yield pairs of functions of the old variable that must be equal."""
    inner, values = certificate.inner, certificate.values
    for _, polynomial in inner.equations:
        yield polynomial.subs(values) + 1, SR(1)
    yield (
        left.function,
        inner.function.subs(values) * total_derivative(values[inner.variable], left),
    )


def _moved(certificate: Certificate, point: Point, left: Posed) -> Point:
    """Return a point with rational coordinates, next to the image of the witness."""
    moved = {s: v for s, v in point.items() if not s.is_trivially_equal(left.variable)}
    roots = {repr(symbol) for symbol, _ in certificate.inner.equations}
    at = sheets(Posed(SR(0), left.variable, left.equations), point, 400)[0]
    for symbol, function in certificate.values.items():
        if function.is_trivially_equal(left.variable):
            moved[symbol] = point[left.variable]
        elif repr(symbol) not in roots:
            value = at(formula(function))
            real, imaginary = (part.n(30).simplest_rational() for part in value.mid())
            real, imaginary = (
                0 if part.contains_zero() else c
                for part, c in ((value.real(), real), (value.imag(), imaginary))
            )
            moved[symbol] = SR(real + imaginary * I)
    return moved


def is_certified(certificate: Certificate, left: Posed, points: list[Point], claim: Claim) -> bool:
    """Tell whether a remainder is not elementary, at the first of some points."""
    if not all(agree(one, other, left, points) for one, other in _identities(certificate, left)):
        return False
    return is_not_elementary(certificate.inner, _moved(certificate, points[0], left), claim)
