"""Linear algebra over a field of constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq

from .elements import Poly, Scalar
from .field import Field, Q
from .pari import pari
from .polynomials import padded
from .reduction import BadReduction, word_reductions
from .tower import rational_coordinates

Vector = list[Scalar]


def pivot(row: Sequence[Scalar]) -> int:
    """Return the place of the first nonzero entry."""
    return next(j for j, entry in enumerate(row) if entry != 0)


def relations(field: Field, vectors: Sequence[Sequence[Scalar]]) -> list[Vector]:
    """Return a basis of the linear relations; each ends in a 1 at a place of its own."""
    rows = [row for row in zip(*vectors, strict=True) if not all(c == 0 for c in row)]
    reduced = {pivot(row): row for row in field.echelon(rows)}
    basis = []
    for free in range(len(vectors)):
        if free not in reduced:
            relation = [field(0)] * len(vectors)
            relation[free] = field(1)
            for place, row in reduced.items():
                relation[place] = -row[free]
            basis.append(relation)
    return basis


def combination(field: Field, vectors: Sequence[Vector], target: Vector) -> Vector | None:
    """Return coefficients that make ``target`` from the vectors, favouring the first ones."""
    for relation in relations(field, [*vectors, target]):
        if relation[-1] != 0:
            return [-c for c in relation[:-1]]
    return None


def flatten(rows: Sequence[Sequence[Poly]]) -> list[Vector]:
    """Turn vectors of polynomials into vectors of scalars with the same relations."""
    widths = [max(entry.degree() for entry in column) + 1 for column in zip(*rows, strict=True)]
    return [
        [c for entry, width in zip(row, widths, strict=True) for c in padded(entry, width)]
        for row in rows
    ]


def first_relation(field: Field, powers: Iterable[Sequence[Poly]]) -> Poly:
    """Return the minimal polynomial of an element, from its powers as vectors of polynomials."""
    seen: list[Sequence[Poly]] = []
    images: list[list[Poly]] = []
    reduction = None if field.characteristic else next(word_reductions(field))
    for power in powers:
        seen.append(power)
        if reduction is not None and (field is not Q or len(seen) > 3):
            # Vectors that are independent modulo a prime are independent.
            try:
                images += [[reduction(entry) for entry in row] for row in seen[len(images) :]]
                if len(reduction.target.echelon(flatten(images))) == len(seen):
                    continue
            except BadReduction:
                reduction = None
        for relation in relations(field, flatten(seen)):
            return field.polynomial(relation)
    raise ValueError("the powers are linearly independent")


def lattice_forms(values: Sequence[Scalar]) -> list[list[int]]:
    """Return a reduced basis of the integer vectors of values of linear forms on some scalars."""
    forms: list[list[fmpq]] = Q.echelon(list(zip(*rational_coordinates(values), strict=True)))
    if not forms:
        return []
    gp = pari()
    entries = [gp(int(c.p)) / int(c.q) for form in forms for c in form]
    lattice = gp.matrixqz(gp.matrix(len(forms), len(values), entries).mattranspose(), -2)
    return [[int(c) for c in column] for column in lattice * lattice.qflll()]
