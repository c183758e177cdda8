"""The polynomial Pell equation, by the order of the difference of the places at infinity."""

from __future__ import annotations

from itertools import count
from math import lcm

from sage.all import QQ, ZZ
from sage.rings.polynomial.polynomial_element import Polynomial

from ..constants.elements import Poly
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.polynomials import expand
from ..constants.roots import square_root
from ..curves.places import prime_divisors
from ..curves.radical_curve import RadicalCurve
from ..jacobian.class_group import class_order
from ..jacobian.exact_order import FiniteOrder, exact_order, generator
from .class_groups import require_perfect
from .constants import sage_constants

Unit = tuple[Poly, Poly]


def _fundamental(curve: RadicalCurve) -> Unit | None:
    """A solution has no zero or pole but at infinity, where it needs two places."""
    places = prime_divisors(curve, None)
    if len(places) < 2:
        return None
    divisor = [(1, places[0] - places[1])]
    if curve.field.characteristic:
        function = generator(divisor, class_order(divisor[0][1]))
    else:
        found = exact_order(divisor)
        function = found.function if isinstance(found, FiniteOrder) else None
    return None if function is None else (function.monic().row[0], function.monic().row[1])


def _times(left: Unit, right: Unit, f: Poly) -> Unit:
    return left[0] * right[0] + f * left[1] * right[1], left[0] * right[1] + left[1] * right[0]


def _least_power(field: Field, unit: Unit, f: Poly, modulus: Poly) -> int | None:
    """Return the least power of a unit whose second part a polynomial divides.

    In characteristic 0 the quotient by its conjugate is then a root of unity at each root of an
    irreducible ``modulus``, and the order ``m`` of one of degree ``d`` is at most ``2*d^2``.
    """
    degree, below, power = 2 * modulus.degree(), field, unit
    while isinstance(below, Extension):
        degree, below = degree * below.degree, below.base
    for m in count(1) if field.characteristic else range(1, 2 * degree**2 + 1):
        if not power[1] % modulus:
            return m
        p, q = _times(power, unit, f)
        power = p % modulus, q % modulus
    return None


def pell(f: Polynomial) -> tuple[Polynomial, Polynomial] | None:
    r"""
    Return the least solution of the polynomial Pell equation, or ``None`` if there is none.

    INPUT:

    - ``f`` -- a polynomial in one variable, not in characteristic 2

    OUTPUT: polynomials ``p`` and ``q`` of least degree, with ``q`` nonzero, such that
    ``p^2 - f*q^2`` is a nonzero constant. They are scaled to make that 1, if it is a square.

    EXAMPLES::

        sage: from trager_sage import pell
        sage: R.<x> = QQ[]
        sage: pell(x^4 + 2*x)
        (x^3 + 1, x)
        sage: pell(x^6 + x + 1) is None
        True
    """
    if not isinstance(f, Polynomial):
        raise TypeError(f"{f} is not a polynomial in one variable")
    f = f.change_ring(QQ if f.base_ring() is ZZ else f.base_ring().fraction_field())
    constants = sage_constants(f.base_ring())
    field, whole = constants.field, constants.polynomial(f)
    if f.degree() < 1 or field.characteristic == 2:
        raise ValueError("the polynomial must not be constant, nor of characteristic 2")
    require_perfect(field)
    factors = field.factor(whole)
    odd, square = [(q, 1) for q, e in factors if e % 2], [(q, e // 2) for q, e in factors if e > 1]
    curve = RadicalCurve(field, 2, whole.leading_coefficient(), odd)
    if not odd or (unit := _fundamental(curve)) is None:
        return None
    moduli = [q**e if field.characteristic else q for q, e in square]
    powers = [_least_power(field, unit, curve.radicand, modulus) for modulus in moduli]
    if None in powers:
        return None
    solution = unit
    for _ in range(lcm(*filter(None, powers)) - 1):
        solution = _times(solution, unit, curve.radicand)
    quotient, rest = divmod(solution[1], expand(field, square))
    if rest:
        return None
    p, q = (constants.polynomial_to_sage(a, f.parent()) for a in (solution[0], quotient))
    root = square_root(field, constants.scalar((p * p - f * q * q)[0]))
    scale = q.leading_coefficient() if root is None else constants.to_sage(root)
    p, q = p * ~scale, q * ~scale
    p, q = (-a if a.base_ring() is QQ and a.leading_coefficient() < 0 else a for a in (p, q))
    return p, q
