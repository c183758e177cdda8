"""Orders over ``k[x]``, given by the multiplication table of a basis that starts with 1."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from ..constants.elements import Poly
from ..constants.field import Field, FiniteField
from .matrices import (
    Matrix,
    Row,
    annihilator,
    combine,
    determinant,
    divide_by_triangular,
    scalar_matrix,
    transpose,
)


@dataclass(frozen=True)
class Basis:
    """The elements ``rows/denominator``, in the terms of another basis."""

    rows: Matrix
    denominator: Poly


T = TypeVar("T")


def _symmetric(lower: list[list[T]]) -> list[list[T]]:
    return [row + [other[i] for other in lower[i + 1 :]] for i, row in enumerate(lower)]


class Order:
    """A commutative algebra that is free over ``k[x]``. An element is a row of polynomials.

    The basis starts with 1, and its elements ``i >= j`` have the given ``product``.
    """

    def __init__(self, field: Field, degree: int, product: Callable[[int, int], Row]) -> None:
        self.field, self.degree, self._product = field, degree, product
        self.one: Row = [field.one] + [field.zero] * (degree - 1)

    @cached_property
    def table(self) -> list[Matrix]:
        """The products of the basis. In high degree they cost more than the basis itself."""
        basis = enumerate(scalar_matrix(self.field, self.degree, self.field.one))
        return _symmetric([[e, *(self._product(i, j) for j in range(1, i + 1))] for i, e in basis])

    def map(self, field: Field, function: Callable[[Poly], Poly]) -> Order:
        """Return the order whose table is the image of this one's."""
        return Order(
            field,
            self.degree,
            lambda i, j: [function(a) if a else field.zero for a in self.table[i][j]],
        )

    def matrix(self, element: Row) -> Matrix:
        """Return the products of an element with the basis."""
        return [element, *(combine(element, products) for products in self.table[1:])]

    def multiply(self, left: Row, right: Row) -> Row:
        """Return the product of two elements."""
        rows = [combine(right, self.table[i]) if a and i else right for i, a in enumerate(left)]
        return combine(left, rows)

    def power(self, element: Row, exponent: int, modulus: Poly) -> Row:
        """Return a positive power of an element, modulo a polynomial."""
        result = element
        for bit in bin(exponent)[3:]:
            result = [a % modulus for a in self.multiply(result, result)]
            if bit == "1":
                result = [a % modulus for a in self.multiply(result, element)]
        return result

    def norm(self, element: Row) -> Poly:
        """Return the norm to ``k[x]``."""
        return determinant(self.matrix(element))

    @cached_property
    def trace_form(self) -> Matrix:
        """The traces of the products of the basis."""
        zero = self.field.zero
        traces = (sum((row[i] for i, row in enumerate(m) if row[i]), zero) for m in self.table)
        terms = [(k, trace) for k, trace in enumerate(traces) if trace]
        lower = [
            [sum([row[k] * trace for k, trace in terms if row[k]], zero) for row in m[: i + 1]]
            for i, m in enumerate(self.table)
        ]
        return _symmetric(lower)

    def radical(self, prime: Poly) -> Matrix:
        """Return the Hermite form of the product of the prime ideals above an irreducible."""
        field = self.field
        if 0 < field.characteristic <= self.degree:
            if not isinstance(field, FiniteField):
                raise NotImplementedError(
                    "over GF(q)(t), the degree must be below the characteristic"
                )
            # The trace form misses wild ramification. A high power of Frobenius is linear
            # over the residue field and kills exactly the nilpotents.
            exponent = size = field.size ** prime.degree()
            while exponent < self.degree:
                exponent *= size
            columns = transpose([self.power(row, exponent, prime) for row in self.table[0]])
        else:
            columns = self.trace_form
        return annihilator(field, self.degree, columns, prime)

    def idealizer(self, ideal: Matrix, prime: Poly) -> Matrix:
        """Return ``prime`` times the ring of multipliers of an ideal that contains ``prime``."""
        actions = ([divide_by_triangular(r, ideal) for r in self.matrix(g)] for g in ideal[::-1])
        columns = (column for action in actions for column in transpose(action))
        return annihilator(self.field, self.degree, columns, prime)

    def enlarge(self, basis: Matrix, denominator: Poly) -> Order:
        """Return the order with the triangular basis ``basis/denominator``."""
        matrices = [self.matrix(row) for row in basis]
        scaled = [[a * denominator for a in row] for row in basis]
        return Order(
            self.field,
            self.degree,
            lambda i, j: divide_by_triangular(combine(basis[j], matrices[i]), scaled),
        )


def equation_order(field: Field, coefficients: Row) -> Order:
    """Return ``k[x][y]`` for a monic polynomial in ``y``, with the basis of powers."""
    degree = len(coefficients) - 1
    powers = [[field.one] + [field.zero] * (degree - 1)]
    for _ in range(2 * degree - 2):
        *rest, top = powers[-1]
        shifted = zip([field.zero, *rest], coefficients, strict=False)
        powers.append([a - top * c if top and c else a for a, c in shifted])
    return Order(field, degree, lambda i, j: powers[i + j])
