"""The values of the parameters at which an answer is undefined."""

from __future__ import annotations

from collections.abc import Iterator

from ..expressions.tree import Tree, free_symbols, split
from ..expressions.tree_ring import TreeRing, factors_of


def conditions(tree: Tree) -> list[Tree]:
    """Return the factors of the constant denominators, and of those hidden in sums over roots."""
    found = (factor for constant in _nonzero(tree) for factor in factors_of(constant))
    return list(dict.fromkeys(filter(free_symbols, found)))


def _nonzero(tree: Tree) -> Iterator[Tree]:
    if tree.kind == "call" and tree.value == "root_sum":
        polynomial, bound, body = tree.arguments
        yield from _nonzero(polynomial)
        ring = TreeRing.of_polynomials([polynomial], [bound])
        yield ring.coefficients(ring.polynomial(polynomial))[-1]
        for constant in _nonzero(body):
            if bound in constant.nodes():
                ring = TreeRing.of_polynomials([polynomial, constant], [bound])
                resultant = ring.polynomial(polynomial).resultant(ring.polynomial(constant), 0)
                constant = ring.tree(resultant)
            yield constant
        return
    if tree.kind == "power" and tree.value < 0 and not tree.varies:
        yield from split(tree.arguments[0])[1]
    for argument in tree.arguments:
        yield from _nonzero(argument)
