"""A finite abelian group from many sparse relations among many generators."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import gcd, prod
from random import Random

from flint import fmpz_mat

from ..constants.pari import pari

Sparse = dict[int, int]
"""The nonzero multiples of some generators, by their numbers."""

MOST_FILL = 600
"""A generator is eliminated by hand if that changes at most so many entries."""


def added(left: Sparse, multiple: int, right: Sparse) -> Sparse:
    """Return ``left + multiple*right``."""
    total = dict(left)
    for key, c in right.items():
        total[key] = total.get(key, 0) + multiple * c
    return {key: c for key, c in total.items() if c}


@dataclass(frozen=True)
class Presentation:
    """The ``essential`` generators with their ``relations``, and all others in terms of them."""

    essential: list[int]
    relations: list[list[int]]
    logs: dict[int, list[int]]
    order: int

    def log(self, element: Sparse) -> list[int]:
        """Write a combination of the generators in the essential ones."""
        terms = [(c, self.logs[key]) for key, c in element.items()]
        return [sum(c * v[i] for c, v in terms) % self.order for i in range(len(self.essential))]


def _eliminate(rows: dict[int, Sparse]) -> list[tuple[int, Sparse]]:
    """Remove cheap generators from the rows, and return each with its value in later ones."""
    holders, values = defaultdict(set), []
    for number, row in rows.items():
        for key in row:
            holders[key].add(number)
    for bound in (0, MOST_FILL // 16, MOST_FILL // 4, MOST_FILL):
        for key in sorted(holders, key=lambda key: len(holders[key])):
            units = (number for number in holders[key] if abs(rows[number][key]) == 1)
            best = min(units, key=lambda number: len(rows[number]), default=None)
            if best is None or (len(holders[key]) - 1) * len(rows[best]) > bound:
                continue
            pivot = rows[best]
            for number in list(holders[key]):
                rows[number] = added(rows[number], -rows[number][key] * pivot[key], pivot)
                for other in pivot:
                    (holders[other].add if other in rows[number] else holders[other].discard)(
                        number
                    )
            values.append((key, added({key: 1}, -pivot[key], pivot)))
    return values


def _hermite_form(rows: list[list[int]], width: int) -> list[list[int]] | None:
    """Work modulo a multiple of the determinant, if random combinations show one."""
    if not width or len(rows) < width:
        return None if width else []
    chance, multiple = Random(len(rows)), 0
    for _ in range(3):
        mixer = fmpz_mat([[chance.randint(-1, 1) for _ in rows] for _ in range(width)])
        multiple = gcd(multiple, int((mixer * fmpz_mat(rows)).det()))
    if not multiple:
        return None
    columns = pari().matrix(len(rows), width, [c for row in rows for c in row]).mattranspose()
    return [[int(c) for c in column] for column in pari().mathnfmod(columns, multiple)]


def presentation(relations: list[Sparse], count: int) -> Presentation | None:
    """Return the quotient of the free group on so many generators, if it is found finite."""
    rows = dict(enumerate(relations))
    values = _eliminate(rows)
    keys = sorted(set(range(count)) - {key for key, _ in values})
    form = _hermite_form(
        [[row.get(key, 0) for key in keys] for row in rows.values() if row], len(keys)
    )
    if form is None:
        return None
    kept = [i for i in range(len(keys)) if form[i][i] > 1]
    logs = {
        key: [int(i == j) if i in kept else -form[i][j] for j in kept] for i, key in enumerate(keys)
    }
    block = [[form[i][j] for j in kept] for i in kept]
    found = Presentation([keys[i] for i in kept], block, logs, prod(form[i][i] for i in kept))
    for key, value in reversed(values):
        logs[key] = found.log(value)
    return found
