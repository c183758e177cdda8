"""Sums of special functions, each with its locally constant factor."""

from __future__ import annotations

from dataclasses import dataclass

from ..expressions.tree import ONE, ZERO, Tree, add, mul
from ..writing.products import unified


@dataclass(frozen=True)
class Part:
    """The product of a ``body`` and a locally constant ``factor``."""

    body: Tree
    factor: Tree = ONE


Form = list[Part]


def total(form: Form) -> Tree:
    """Return the sum."""
    return add(ZERO, *(unified(mul(part.factor, part.body)) for part in form if part.body != ZERO))
