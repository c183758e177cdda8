"""A monomial in radicals as a function on a curve ``y**n = p``."""

from __future__ import annotations

from dataclasses import dataclass
from math import gcd

from ..bounds import check_limit
from .algebra import Algebra, Element, Monomial
from .radical_curve import RadicalCurve
from .rational_function import RationalFunction


@dataclass(frozen=True)
class Character:
    """A monomial as ``coefficient/y``, where ``y`` is a radical on an absolutely irreducible curve.

    If ``is_exact``, then ``y`` itself satisfies the curve's equation. Otherwise it is a locally
    constant multiple of any function that does, as ``sqrt(x**2)`` is of ``x``.
    """

    curve: RadicalCurve
    y: Element
    coefficient: RationalFunction
    is_exact: bool = True


def character(algebra: Algebra, monomial: Monomial) -> Character:
    """Return the curve of a monomial of a graded algebra."""
    field = algebra.field
    element = algebra.polynomial(field.one, monomial)
    previous, power, order = algebra.one, element, 1
    while () not in power.terms:
        previous, power, order = power, power * element, order + 1
        check_limit("field_degree", order)
    reciprocal = power.terms[()] ** -1
    whole = [(q, -(e // order)) for q, e in reciprocal.factors if e // order]
    factors = [(q, e % order) for q, e in reciprocal.factors if e % order]
    common = gcd(order, *(e for _, e in factors))
    coefficient = RationalFunction(field, field.one, whole)
    unit = reciprocal.numerator[0] if common == 1 else field(1)
    curve = RadicalCurve(field, order // common, unit, [(q, e // common) for q, e in factors])
    y = previous * algebra.rational(reciprocal * coefficient)
    return Character(curve, y, coefficient, common == 1)
