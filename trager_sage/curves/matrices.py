"""Matrices over ``k[x]``, as lists of rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..constants.elements import Poly
from ..constants.field import Field, monic
from ..constants.polynomials import inverse_mod

Row = list[Poly]
Matrix = list[Row]


def scalar_matrix(field: Field, size: int, entry: Poly) -> Matrix:
    """Return ``entry`` times the identity."""
    zeros = [field.zero] * size
    return [[*zeros[:i], entry, *zeros[i + 1 :]] for i in range(size)]


def transpose(matrix: Sequence[Sequence[Poly]]) -> Matrix:
    """Exchange rows and columns."""
    return [list(column) for column in zip(*matrix, strict=True)]


def combine(coefficients: Sequence[Poly], rows: Sequence[Row]) -> Row:
    """Return the product of a row vector and a matrix."""
    total = None
    for c, row in zip(coefficients, rows, strict=True):
        if not c:
            continue
        is_one = c.is_one()
        if total is None:
            total = list(row) if is_one else [c * b if b else b for b in row]
            continue
        for j, b in enumerate(row):
            if b:
                term = b if is_one else c * b
                total[j] = total[j] + term if total[j] else term
    return [coefficients[0]] * len(rows[0]) if total is None else total


def subtract_multiple(row: Row, multiple: Poly, other: Row) -> Row:
    """Return ``row - multiple*other``."""
    return [a - multiple * b if b else a for a, b in zip(row, other, strict=True)]


def hermite_form(start: Matrix, vectors: Iterable[Row], modulus: Poly, least: int = 0) -> Matrix:
    """Return the lower triangular Hermite form of the span of ``start`` and some vectors.

    The matrix ``start`` is lower triangular with a monic diagonal, and its span holds
    ``modulus`` times everything. The work stops when the determinant has degree ``least``.
    """
    rows, size = list(start), modulus.degree()
    degree = sum(row[i].degree() for i, row in enumerate(rows))
    for vector in vectors if degree > least else ():
        vector = list(vector)
        for i in reversed(range(len(rows))):
            if (entry := vector.pop()) and entry.degree() >= size:
                entry = entry % modulus
            if not entry:
                continue
            row = rows[i]
            quotient, rest = (entry, None) if row[i].is_one() else divmod(entry, row[i])
            if not rest:
                for j in range(i):
                    if row[j]:
                        vector[j] = vector[j] - quotient * row[j]
                continue
            common, left, right = entry.xgcd(row[i])
            degree -= row[i].degree() - common.degree()
            pairs = list(zip(vector, row, strict=False))
            head = [(left * a + right * b) % modulus if a or b else a for a, b in pairs]
            rows[i] = [*head, common, *row[i + 1 :]]
            up, down = row[i] // common, entry // common
            vector = [up * a - down * b if a or b else a for a, b in pairs]
        if degree <= least:
            break
    return reduce_below_diagonal(rows)


def reduce_below_diagonal(rows: Matrix) -> Matrix:
    """Bring a lower triangular matrix with a monic diagonal to Hermite form."""
    result: Matrix = []
    for row in rows:
        result.append(reduce_row(row, result))
    return result


def reduce_row(row: Row, triangular: Matrix) -> Row:
    """Return the normal form of a row modulo the rows of a lower triangular matrix."""
    for i in reversed(range(len(triangular))):
        if row[i] and row[i].degree() >= triangular[i][i].degree():
            row = subtract_multiple(row, row[i] // triangular[i][i], triangular[i])
    return row


def divide_by_triangular(row: Row, triangular: Matrix) -> Row:
    """Return the coefficients that make ``row`` from the rows of a matrix that spans it."""
    row = list(row)
    for i in reversed(range(len(triangular))):
        if row[i]:
            other = triangular[i]
            c = row[i] = row[i] // other[i]
            for j in range(i):
                if other[j]:
                    row[j] = row[j] - c * other[j]
    return row


def triangular_inverse(field: Field, triangular: Matrix, modulus: Poly) -> Matrix:
    """Return ``modulus`` times the inverse, when that is a polynomial matrix."""
    scaled = scalar_matrix(field, len(triangular), modulus)
    return [divide_by_triangular(row, triangular) for row in scaled]


def annihilator(
    field: Field, size: int, columns: Iterable[Row], modulus: Poly, least: int = 0
) -> Matrix:
    """Return the Hermite form of the rows whose product with every column is 0 mod ``modulus``.

    The work stops when the span of the columns has a determinant of degree ``least``.
    """
    start = scalar_matrix(field, size, modulus)
    span = hermite_form(start, (column[::-1] for column in columns), modulus, least)
    dual = transpose(triangular_inverse(field, span, modulus))
    return reduce_below_diagonal([row[::-1] for row in reversed(dual)])


class TooManySteps(Exception):
    """A reduction was given up."""


def weak_popov(
    rows: Matrix, weights: Sequence[int], scale: int = 1, most_steps: int = -1
) -> list[tuple[int, Row]]:
    """Bring a nonsingular matrix to weak Popov form; return degrees and rows, sorted.

    The degree of a row is the largest ``scale*deg(entry) + weight`` over the columns that
    have a weight. Further columns are carried along. A row of least degree that comes
    first stays as it is.
    """
    width = range(len(weights))

    def lead(row: Row) -> tuple[int, int]:
        return max((scale * row[j].degree() + weights[j], j) for j in width if row[j])

    def scaled(row: Row, column: int) -> Row:
        inverse = 1 / row[column].leading_coefficient()
        return [entry * inverse if entry else entry for entry in row]

    # A changed row is made monic when it is stored: scaling after each step doubles the work.
    owners: dict[int, tuple[int, Row]] = {}
    for row in rows:
        (degree, column), is_changed = lead(row), False
        while column in owners:
            if not (most_steps := most_steps - 1):
                raise TooManySteps
            if degree < owners[column][0]:
                stored = scaled(row, column) if is_changed else row
                (degree, row), owners[column] = owners[column], (degree, stored)
            other = owners[column][1]
            row = subtract_multiple(row, row[column] // other[column], other)
            (degree, column), is_changed = lead(row), True
        owners[column] = degree, scaled(row, column) if is_changed else row
    return sorted(owners.values(), key=lambda pair: pair[0])


def solve(matrix: Matrix, targets: Sequence[Row]) -> tuple[Matrix, Poly]:
    """Return rows ``X`` and ``d`` with ``X*matrix = d*targets``; ``d`` is the determinant.

    This is Bareiss's elimination. For a singular matrix ``d`` is zero.
    """
    size = len(matrix)
    rows, previous, sign = transpose([*matrix, *targets]), None, 1
    for i in range(size):
        candidates = [r for r in range(i, size) if rows[r][i]]
        if not candidates:
            return [], rows[i][i]
        best = min(candidates, key=lambda r: rows[r][i].degree())
        if best != i:
            rows[i], rows[best], sign = rows[best], rows[i], -sign
        top, lead = rows[i], rows[i][i]
        is_same = lead.is_one() if previous is None else lead == previous
        for row in rows[i + 1 :]:
            for j in range(i + 1, len(top)) if row[i] or not is_same else ():
                if row[i] and top[j]:
                    entry = lead * row[j] - row[i] * top[j]
                elif row[j] and not is_same:
                    entry = lead * row[j]
                else:
                    continue
                row[j] = entry if previous is None else entry // previous
        previous = None if lead.is_one() else lead
    determinant = rows[-1][size - 1] * sign
    solutions = []
    for column in range(size, size + len(targets)):
        solution = [determinant] * size
        for i in reversed(range(size)):
            total = determinant * rows[i][column]
            for j in range(i + 1, size):
                if solution[j] and rows[i][j]:
                    total = total - rows[i][j] * solution[j]
            solution[i] = total // rows[i][i] if total else total
        solutions.append(solution)
    return solutions, determinant


def determinant(matrix: Matrix) -> Poly:
    """Return the determinant."""
    return solve(matrix, [])[1]


def solve_mod(matrix: Matrix, target: Row, modulus: Poly) -> Row:
    """Solve ``row*matrix = target`` for a matrix that is invertible modulo ``modulus``."""
    (solution,), denominator = solve(
        [[entry % modulus for entry in row] for row in matrix], [[a % modulus for a in target]]
    )
    inverse = inverse_mod(denominator, modulus)
    return [a % modulus * inverse % modulus for a in solution]


def primitive(row: Row) -> Row:
    """Divide a nonzero row by the gcd of its entries, and make its first entry monic."""
    entries = sorted((a for a in row if a), key=lambda a: a.degree())
    common = entries[0]
    for entry in entries[1:]:
        common = common.gcd(entry) if common.degree() > 0 else common
    if common.degree() > 0:
        row = [a // monic(common) for a in row]
    inverse = 1 / next(a for a in row if a).leading_coefficient()
    return [a * inverse for a in row]
