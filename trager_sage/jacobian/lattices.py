"""Lattices of relations: subgroups of ``Z^n``, as the rows of Sage's integer matrices."""

from __future__ import annotations

from collections.abc import Sequence

from sage.all import ZZ, block_matrix, matrix, vector
from sage.matrix.matrix2 import Matrix

from ..constants.pari import require_pari

Vector = list[int]


def lattice(rows: Sequence[Sequence[int]], width: int) -> Matrix:
    """Return the Hermite basis of what some vectors span."""
    require_pari("a lattice of relations")
    return matrix(ZZ, len(rows), width, list(map(list, rows))).hermite_form(include_zero_rows=False)


def preimage(images: Matrix, target: Matrix) -> Matrix:
    """Return the vectors whose product with ``images`` lies in a lattice."""
    kernel = block_matrix([[images], [target]]).left_kernel().basis_matrix()
    return lattice(kernel[:, : images.nrows()].rows(), images.nrows())


def intersection(left: Matrix, right: Matrix) -> Matrix:
    """Return the vectors that lie in two lattices."""
    return lattice((preimage(left, right) * left).rows(), left.ncols())


def short_vectors(basis: Matrix) -> list[Vector]:
    """Return a basis that LLL has reduced, with a positive first entry in each vector."""
    rows = [[int(c) for c in row] for row in (basis.LLL() if basis.nrows() else ())]
    return [row if next(filter(None, row)) > 0 else [-c for c in row] for row in rows]


def invariants(basis: Matrix) -> list[int]:
    """Return the orders of the cyclic factors of the quotient, with 0 for a free one."""
    orders = [int(d) for d in basis.elementary_divisors()] if basis.nrows() else []
    return [d for d in orders if d != 1] + [0] * (basis.ncols() - basis.nrows())


def smith_basis(basis: Matrix) -> tuple[list[Vector], Matrix]:
    """Return a short vector for each cyclic factor of the quotient, and the map onto them."""
    first, change = basis.ncols() - len(invariants(basis)), basis.smith_form()[2]
    rows = change.inverse_of_unit().rows()[first:]
    if basis.nrows():
        # Babai's rounding along the short relations.
        short = basis.LLL()
        duals = short.T * ~(short * short.T)
        rows = [row - vector(ZZ, [c.round() for c in row * duals]) * short for row in rows]
    return [list(map(int, row)) for row in rows], change[:, first:]
