"""Linear algebra on rows of polynomials, by their leading terms."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..constants.elements import Scalar
from ..constants.field import Field
from ..curves.matrices import Row

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Reduced(Generic[Key]):
    """A row as ``multiples`` of the rows of a span, and a rest.

    The rest leads with the coefficient ``excess``, at a place where nothing in the span does.
    """

    multiples: dict[Key, Scalar]
    excess: Scalar | None


class Span(Generic[Key]):
    """The span of some named rows. Derivatives of monomials are nearly in echelon form already."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._rows: dict[tuple[int, int], tuple[Row, Scalar, dict[Key, Scalar]]] = {}

    def _reduced(self, row: Row) -> tuple[Row, dict[Key, Scalar], tuple[int, int]]:
        multiples: dict[Key, Scalar] = {}
        while True:
            lead = max(((a.degree(), i) for i, a in enumerate(row)), default=(-1, 0))
            if lead not in self._rows:
                return row, multiples, lead
            other, inverse, parts = self._rows[lead]
            factor = row[lead[1]].leading_coefficient() * inverse
            row = [a - b * factor if b else a for a, b in zip(row, other, strict=True)]
            for key, part in parts.items():
                multiples[key] = multiples.get(key, self.field(0)) + part * factor

    def add(self, key: Key, row: Row) -> None:
        """Add a row, unless it lies in the span."""
        row, multiples, lead = self._reduced(row)
        if lead[0] >= 0:
            parts = {key: self.field(1), **{other: -c for other, c in multiples.items()}}
            self._rows[lead] = row, 1 / row[lead[1]].leading_coefficient(), parts

    def reduce(self, row: Row) -> Reduced[Key]:
        """Take as much of a row's head away as the span allows."""
        row, multiples, (degree, place) = self._reduced(row)
        return Reduced(multiples, row[place].leading_coefficient() if degree >= 0 else None)
