"""Points that show a sign to be possible, so that no proof of the contrary is attempted.

They can only leave more signs open, never fewer, so no result rests on them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from zlib import crc32

from flint import acb, ctx, fmpq

from .enclosure import enclose
from .signs import COMPLEX, Signs
from .tree import Tree

POINTS = 16
_SIZES = [fmpq(k, 1009) for k in (311, 1709, 757, 5897, 53, 2411, 1229, 23131)]


class _Point(dict[Tree, acb]):
    """A real value for every symbol, made when it is asked for."""

    def __init__(self, index: int, steps: Mapping[str, tuple[int, int]]) -> None:
        super().__init__()
        self.index, self.steps = index, steps

    def get(self, symbol: Tree, default: object = None) -> acb:  # type: ignore[override]
        if symbol not in self:
            code = crc32(f"{symbol.value} {self.index}".encode())
            value = (_SIZES[code % 8] + fmpq(code % 97, 10007)) * (
                -1 if code % 1009 % 3 == 0 else 1
            )
            if symbol.value in self.steps:
                modulus, residue = self.steps[symbol.value]
                value = value.floor() * modulus + residue
            self[symbol] = acb(value)
        return self[symbol]


@lru_cache(maxsize=16)
def _points(steps: tuple[tuple[str, tuple[int, int]], ...]) -> list[_Point]:
    return [_Point(index, dict(steps)) for index in range(POINTS)]


@lru_cache(maxsize=1 << 15)
def _sign_at(tree: Tree, index: int, steps: tuple[tuple[str, tuple[int, int]], ...]) -> int | None:
    with ctx.workprec(64):
        z = enclose(tree, _points(steps)[index])
    if not z.imag.is_zero():
        return None if z.imag.contains(0) else COMPLEX
    return 1 if z.real > 0 else -1 if z.real < 0 else 0 if z.is_zero() else None


def seen_signs(
    tree: Tree, facts: Iterable[tuple[Tree, Signs]], steps: Mapping[str, tuple[int, int]]
) -> set[int]:
    """Return the signs of a tree at those of some fixed points that meet some facts."""
    key, conditions = tuple(sorted(steps.items())), list(facts)
    inside = (i for i in range(POINTS) if all(_sign_at(t, i, key) in s for t, s in conditions))
    return {sign for index in inside if (sign := _sign_at(tree, index, key)) is not None}
