"""Trees as rational combinations of products."""

from __future__ import annotations

from flint import fmpq

from .tree import MINUS_ONE, UNIT, Tree, add, mul, product, scale, split

Vector = dict[Tree, fmpq]
"""The rational coefficient of each product."""


def expanded(tree: Tree) -> Vector:
    """Multiply out, and return the rational coefficient of each product."""
    coefficient, powers = split(tree)
    if tree.kind == "add":
        parts = list(tree.arguments)
    elif inner := next((b for b, e in powers.items() if b.kind == "add" and e == 1), None):
        rest = product(coefficient, {**powers, inner: fmpq(0)})
        parts = [mul(rest, term) for term in inner.arguments]
    else:
        if powers.get(MINUS_ONE, 0) < 0:
            coefficient, powers[MINUS_ONE] = -coefficient, powers[MINUS_ONE] + 1
        return {product(UNIT, powers): coefficient}
    total: Vector = {}
    for monomial, c in (pair for part in parts for pair in expanded(part).items()):
        total[monomial] = total.get(monomial, 0) + c
    return total


def plus(left: Vector, right: Vector, multiple: fmpq | int = 1) -> Vector:
    """Add a multiple of one combination to another, and drop the zeros."""
    total = dict(left)
    for monomial, c in right.items():
        total[monomial] = total.get(monomial, 0) + c * multiple
    return {monomial: c for monomial, c in total.items() if c}


def summed(vector: Vector) -> Tree:
    """Return the tree of a combination."""
    return add(*(scale(monomial, c) for monomial, c in vector.items()))
