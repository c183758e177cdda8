"""The curves whose zeta functions PARI or Sage finds by Schoof's or Kedlaya's method."""

from __future__ import annotations

from sage.all import GF, ZZ, CyclicCover, HyperellipticCurve, PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent

from ..constants.elements import Poly
from ..constants.field import FiniteField
from ..constants.pari import pari, require_pari
from ..curves.curve import Curve
from ..curves.radical_curve import RadicalCurve
from .classes import rational_place
from .weierstrass import weierstrass

LARGEST_PRIME = 10**11
"""Harvey's variant takes the square root of the prime in time and memory."""
LARGEST_IN_GENUS_2 = 20_000
"""PARI's takes time linear in the prime, which in genus 2 a search soon beats."""


def _converted(field: FiniteField, polynomial: Poly) -> Polynomial:
    require_pari("a zeta function")
    prime = GF(field.characteristic)
    parent: Parent = (
        GF(field.size, "r", modulus=prime["t"](field.modulus)) if field.degree > 1 else prime
    )
    coefficients = [[ZZ(d) for d in field.digits(c)] for c in polynomial.coeffs()]
    return PolynomialRing(parent, "x")(
        [parent(c if field.degree > 1 else c[0]) for c in coefficients]
    )


def of_elliptic(invariants: list[object], size: int) -> list[int]:
    """Return the L-polynomial of Weierstrass's equation over one of Sage's fields."""
    return [1, int(pari().ellinit(invariants).ellcard()) - size - 1, size]


def _odd_model(f: Polynomial) -> Polynomial:
    """Move a rational branch point to infinity, if the degree is even and there is one."""
    for root in f.roots(multiplicities=False)[:1] if f.degree() % 2 == 0 else ():
        return f(f.parent().gen() + root).reverse()
    return f


def of_hyperelliptic(f: Polynomial, h: Polynomial) -> list[int] | None:
    """Return the L-polynomial of the smooth ``y^2 + h*y = f``, if a library is quick on it."""
    field = f.base_ring()
    prime, size = int(field.characteristic()), int(field.order())
    if prime == 2:
        return None
    f = 4 * f + h * h if h else f
    genus = (f.degree() - 1) // 2
    if prime == size and 30 * genus < prime < LARGEST_PRIME and (odd := _odd_model(f)).degree() % 2:
        return [int(c) for c in HyperellipticCurve(odd).frobenius_polynomial().reverse()]
    if genus < 3 and LARGEST_IN_GENUS_2 < prime == size:
        return None
    return [int(c) for c in pari().hyperellcharpoly(f).Vec()]


def _of_cyclic_cover(curve: RadicalCurve, radicand: Polynomial) -> list[int] | None:
    """Sage's algorithm needs a squarefree radicand, and a prime above the precision's terms."""
    prime, n = curve.field.characteristic, curve.degree
    is_large = radicand.base_ring().is_prime_field() and LARGEST_PRIME > prime > 50 * curve.genus**2
    if not is_large or radicand.degree() < 3 or any(a > 1 for _, a in curve.factors):
        return None
    return [int(c) for c in CyclicCover(n, radicand).frobenius_polynomial().reverse()]


def known_l_polynomial(curve: Curve) -> list[int] | None:
    """Return the L-polynomial, if the curve is of a kind that a library is quick on."""
    field = curve.field
    assert isinstance(field, FiniteField)
    if curve.genus == 0:
        return [1]
    if curve.constant_degree > 1:
        return None
    if curve.genus == 1 and field.size > 30 and (place := rational_place(curve)):
        packed = _converted(field, field.polynomial([*weierstrass(place).invariants, 1]))
        return of_elliptic(packed.list()[:5], field.size)
    if curve.degree == 2:
        f, h = (_converted(field, a) for a in curve.order.table[1][1])
        return of_hyperelliptic(f, h)
    if isinstance(curve, RadicalCurve):
        return _of_cyclic_cover(curve, _converted(field, curve.radicand))
    return None
