"""Polynomials over a simple extension of Q, for which PARI has modular methods."""

from __future__ import annotations

from cypari2.gen import Gen
from cypari2.handle_error import PariError
from flint import fmpz_mpoly

from .elements import Factors
from .field import monic
from .flat import Flat
from .pari import pari
from .quotient import Quotient


def _to_pari(field: Quotient, num: fmpz_mpoly) -> Gen:
    """Convert an integer polynomial in ``x`` and the generator, which becomes PARI's ``y``."""
    gp = pari()
    rows = [[0] * (field.degree + 1) for _ in range(int(num.degrees()[0]) + 1)]
    for (i, j), c in zip(num.monoms(), num.coeffs(), strict=True):
        rows[i][j] = int(c)
    return gp.Polrev([gp.Polrev(row, "y") for row in rows])


def _monic_from_pari(field: Quotient, polynomial: Gen) -> Flat:
    lifted = (polynomial / polynomial.pollead()).liftall()
    lifted *= lifted.content(1).denominator()
    terms = {
        (i, j): int(c) for i, row in enumerate(lifted.Vecrev()) for j, c in enumerate(row.Vecrev())
    }
    return monic(Flat(field, field.ring.from_dict(terms), field.one.den))


def _modulus(field: Quotient) -> Gen:
    return _to_pari(field, field.relations[0]).polcoef(0)


def factor(field: Quotient, polynomial: Flat) -> Factors | None:
    """Return the monic irreducible factors with their multiplicities, if PARI can find them."""
    try:
        table = pari().nffactor(_modulus(field), _to_pari(field, polynomial.num))
    except PariError as error:
        # Its bound on the factors divides by zero if two roots of the modulus are very close.
        if "impossible inverse" not in error.errtext():
            raise
        return None
    return [(_monic_from_pari(field, q), int(e)) for q, e in zip(table[0], table[1], strict=True)]


def gcd(field: Quotient, left: Flat, right: Flat) -> Flat:
    """Return the monic gcd of two polynomials of positive degree."""
    one = pari().Mod(1, _modulus(field))
    common = (_to_pari(field, left.num) * one).gcd(_to_pari(field, right.num) * one)
    is_constant = common.type() != "t_POL" or common.poldegree() < 1
    return field.one if is_constant else _monic_from_pari(field, common)
