r"""
Weierstrass's equation for a curve of genus 1 with a rational place.

By Riemann-Roch there are functions ``u`` and ``v`` with poles of order 2 and 3 at the place alone.
The seven products of order up to 6 lie in a space of dimension 6, so they have a relation.

EXAMPLES::

    sage: from trager_sage.curves.places import prime_divisors
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: from trager_sage.jacobian.weierstrass import weierstrass
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: curve = sage_curve(K.extension(Y^2 - x^3 - 5, 'y')).curve
    sage: weierstrass(prime_divisors(curve, None)[0]).invariants
    [0, 0, 0, 0, 5]
"""

from __future__ import annotations

from dataclasses import dataclass

from ..constants.elements import Scalar
from ..curves.divisor import Divisor
from ..curves.function import Function, linear_relations


@dataclass(frozen=True)
class Weierstrass:
    """Functions that satisfy the equation with the ``invariants`` ``a1, a2, a3, a4, a6``."""

    u: Function
    v: Function
    invariants: list[Scalar]


def weierstrass(place: Divisor) -> Weierstrass:
    """Return an equation whose point at infinity is the place."""
    known = [Function.of_polynomial(place.curve, place.curve.field.one)]
    for order in (2, 3):
        sections = (f.monic() for f in (place * -order).sections())
        known.append(next(f for f in sections if not linear_relations([*known, f])))
    one, u, v = known
    ((c6, c4, c3, c2, c1, c0, _),) = linear_relations([one, u, v, u * u, u * v, u * u * u, v * v])
    # Both functions are scaled by s, so that u^3 has the coefficient 1.
    s = -c0
    return Weierstrass(u.scaled(s), v.scaled(s), [c1, -c2, c3 * s, -c4 * s, -c6 * s * s])
