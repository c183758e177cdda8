"""A reduced basis over the rationals from its images, where direct reduction would swell.

Popov's form is unique, so its images at different primes fit together. What they suggest is proved:
functions of the order whose degrees add up to that of its determinant are a reduced basis.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ..constants.elements import Poly
from ..constants.field import Q, prime_field
from ..constants.reduction import BadReduction, Reduction, primes
from ..constants.subfields import reconstruct
from .matrices import Matrix, Row, combine, divide_by_triangular, subtract_multiple, weak_popov

MOST_PRIMES = 200


def _popov(rows: Matrix, width: int) -> Matrix:
    """Return the canonical reduced basis. The columns after some ``width`` are carried along."""
    reduced = weak_popov(rows, [0] * width)
    pivots = [max(j for j in range(width) if row[j].degree() == d) for d, row in reduced]
    found: list[tuple[int, Row]] = []
    for _, pivot, row in sorted((d, j, row) for (d, row), j in zip(reduced, pivots, strict=True)):
        while True:
            gaps = [(row[j].degree() - other[j].degree(), i) for i, (j, other) in enumerate(found)]
            gap, i = max(gaps, default=(-1, 0))
            if gap < 0:
                break
            j, other = found[i]
            row = subtract_multiple(row, row[j] // other[j], other)
        inverse = 1 / row[pivot].leading_coefficient()
        found.append((pivot, [a * inverse for a in row]))
    return [row for _, row in found]


def reduced_by_images(triangular: Matrix, to_local: Matrix) -> list[tuple[int, Row]] | None:
    """Return a basis whose product with a triangular matrix is reduced, with its degrees there."""
    n, lengths = len(triangular), list[int]()

    def images() -> Iterator[Poly]:
        for prime in islice(primes(2**62), MOST_PRIMES):
            image = Reduction(Q, prime, ())
            try:
                left, right = ([list(map(image, row)) for row in m] for m in (triangular, to_local))
            except BadReduction:
                continue
            rows = _popov([combine(row, right) + row for row in left], n)
            entries = [a.coeffs() for row in rows for a in row[n:]]
            lengths[:] = map(len, entries)
            yield prime_field(prime).polynomial([*(c for entry in entries for c in entry), 1])

    if (packed := reconstruct(images())) is None:
        return None
    digits = iter(packed.coeffs())
    entries = [Q.polynomial(list(islice(digits, length))) for length in lengths]
    rows = [entries[i : i + n] for i in range(0, n * n, n)]
    degrees = [max(a.degree() for a in combine(row, to_local)) for row in rows]
    least = sum(m[i][i].degree() for m in (triangular, to_local) for i in range(n))
    is_inside = all(
        combine(divide_by_triangular(row, triangular), triangular) == row for row in rows
    )
    return list(zip(degrees, rows, strict=True)) if is_inside and sum(degrees) == least else None
