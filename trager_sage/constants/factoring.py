r"""
Factoring over algebraic extensions, by PARI or by the squarefree norm.

If the norm of a polynomial is squarefree, its factors below give those above by one gcd each. All
but finitely many shifts of ``x`` by a multiple of the generator make it so (Trager [Tra1976]_, the
algorithm ``sqfr_norm``).

EXAMPLES::

    sage: from trager_sage.constants.extension import Extension
    sage: from trager_sage.constants.tower import parameter_field
    sage: k = parameter_field(1r); a = k.parameter(0r)
    sage: K = Extension(k, k.x^2r - a)
    sage: [q.degree() for q, _ in K.factor(K(k.x^4r - a))]
    [2, 2]
"""

from __future__ import annotations

from itertools import count

from . import number_fields
from .elements import Factors, Poly, Stored
from .field import Q, monic
from .flat import Flat
from .polynomials import remove
from .quotient import Quotient
from .reduction import BadReduction, is_squarefree, word_reductions
from .tower import Tower


def factor_over_extension(field: Quotient, polynomial: Flat) -> Factors:
    """Return the monic irreducible factors with their multiplicities."""
    if polynomial.degree() < 2:
        return Tower.factor(field, polynomial)
    # What FLINT splits off without the relations costs almost nothing.
    factors: Factors = []
    for part, multiplicity in Tower.factor(field, polynomial):
        for factor, power in _factor_monic(field, part):
            earlier = sum(e for q, e in factors if q == factor)
            factors = [(q, e) for q, e in factors if q != factor]
            factors.append((factor, earlier + power * multiplicity))
    return factors


def _factor_monic(field: Quotient, polynomial: Stored) -> Factors:
    if polynomial.degree() == 1 or _stays_irreducible(field, polynomial):
        return [(polynomial, 1)]
    if field.base is Q and (found := number_fields.factor(field, polynomial)):
        return found
    if is_squarefree(field, polynomial):
        return [(q, 1) for q in _factor_squarefree(field, polynomial)]
    reduced = polynomial // polynomial.gcd(polynomial.derivative())
    return [(q, remove(polynomial, q)[1]) for q in _factor_squarefree(field, reduced)]


def _stays_irreducible(field: Quotient, polynomial: Flat) -> bool:
    """Prove irreducibility, if possible, from the degrees of the factors at a few primes."""
    degree = polynomial.degree()
    possible = (1 << degree + 1) - 1
    for _, reduction in zip(range(3 + degree // 2), word_reductions(field), strict=False):
        try:
            image = reduction(polynomial)
        except BadReduction:
            continue
        sums = 1
        for factor, multiplicity in reduction.target.factor(image):
            for _ in range(multiplicity):
                sums |= sums << factor.degree()
        possible &= sums
        if possible == 1 + (1 << degree):
            return True
    return False


def squarefree_norm(field: Quotient, polynomial: Stored) -> tuple[int, Flat, Poly]:
    """Return ``s``, ``g = polynomial(x - s*root)`` and the norm of ``g``, which is squarefree.

    The polynomial must be squarefree.
    """
    for shift in count():
        shifted = polynomial(field.x - field.root * shift) if shift else polynomial
        if shifted.num.degrees()[1] > 0 or shifted.degree() < 1:
            norm = field.norm(shifted)
            if is_squarefree(field.base, norm):
                return shift, shifted, norm
    raise AssertionError("unreachable")


def _factor_squarefree(field: Quotient, polynomial: Flat) -> list[Flat]:
    shift, rest, norm = squarefree_norm(field, polynomial)
    factors = []
    for part in sorted((q for q, _ in field.base.factor(norm)), key=lambda q: q.degree())[:-1]:
        factors.append(rest.gcd(field(part) % rest))
        rest = rest // factors[-1]
    return [monic(q(field.x + field.root * shift)) for q in (*factors, rest)]
