"""Linear algebra on rows of polynomials, by their leading terms."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Generic, TypeVar

from ..constants.elements import Scalar
from ..constants.field import Field
from ..curves.matrices import Row

Key = TypeVar("Key", bound=Hashable)


class Span(Generic[Key]):
    """The span of some named rows, whose entries have ``weights`` besides their degrees.

    The derivatives of monomials are nearly in echelon form already.
    """

    def __init__(self, field: Field, weights: list[int]) -> None:
        self.field, self.weights = field, weights
        self._rows: dict[tuple[int, int], tuple[Row, Scalar, dict[Key, Scalar]]] = {}

    def _lead(self, row: Row) -> tuple[int, int] | None:
        pairs = enumerate(zip(row, self.weights, strict=True))
        return max(((a.degree() + weight, i) for i, (a, weight) in pairs if a), default=None)

    def _head_reduced(self, row: Row, multiples: dict[Key, Scalar]) -> Row:
        while (lead := self._lead(row)) in self._rows:
            other, inverse, parts = self._rows[lead]
            factor = row[lead[1]].leading_coefficient() * inverse
            row = [a - b * factor if b else a for a, b in zip(row, other, strict=True)]
            for key, part in parts.items():
                multiples[key] = multiples.get(key, self.field(0)) + part * factor
        return row

    def add(self, key: Key, row: Row) -> list[dict[Key, Scalar]]:
        """Add a row. Return its relation with the earlier ones, if it has one."""
        multiples: dict[Key, Scalar] = {}
        row = self._head_reduced(row, multiples)
        parts = {key: self.field(1), **{other: -c for other, c in multiples.items()}}
        if (lead := self._lead(row)) is None:
            return [parts]
        self._rows[lead] = row, 1 / row[lead[1]].leading_coefficient(), parts
        return []

    def reduce(self, row: Row) -> tuple[dict[Key, Scalar], Row]:
        """Return a row as multiples of the named ones, and a rest in which none of those leads."""
        multiples: dict[Key, Scalar] = {}
        rest = [self.field.zero] * len(row)
        while lead := self._lead(row := list(self._head_reduced(row, multiples))):
            entry = row[lead[1]]
            row[lead[1]] = entry.truncate(entry.degree())
            rest[lead[1]] += entry - row[lead[1]]
        return multiples, rest
