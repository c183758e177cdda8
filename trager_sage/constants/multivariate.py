"""Factoring of FLINT's integer polynomials in several variables, for coefficients of any size.

python-flint sorts the factors through a C ``int``, which a large coefficient overflows. Its
polynomials over the rationals have no such fault, and their factors are the same primitive ones.
"""

from __future__ import annotations

from flint import fmpq_mpoly_ctx, fmpz, fmpz_mpoly

Factorisation = tuple[fmpz, list[tuple[fmpz_mpoly, int]]]


def irreducible_factors(polynomial: fmpz_mpoly) -> Factorisation:
    """Return the content, and the irreducible factors with their multiplicities."""
    return _factored(polynomial, "factor")


def squarefree_factors(polynomial: fmpz_mpoly) -> Factorisation:
    """Return the content, and coprime squarefree factors with their multiplicities."""
    return _factored(polynomial, "factor_squarefree")


def _factored(polynomial: fmpz_mpoly, method: str) -> Factorisation:
    try:
        content, factors = getattr(polynomial, method)()
    except OverflowError:
        ring = polynomial.context()
        rational = fmpq_mpoly_ctx.get(ring.names(), ring.ordering()).from_dict(polynomial.to_dict())
        content, factors = getattr(rational, method)()
        content = content.p
        factors = [(ring.from_dict({m: c.p for m, c in q.terms()}), e) for q, e in factors]
    return content, factors
