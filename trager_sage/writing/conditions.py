"""The values of the parameters at which an answer is undefined."""

from __future__ import annotations

from collections.abc import Iterator

from ..expressions.assumptions import assumed, names_in
from ..expressions.bindings import bindings_of, triangular
from ..expressions.context import Context
from ..expressions.tree import Tree, free_symbols, mul, split
from ..expressions.tree_ring import TreeRing, factors_of
from ..reading.constant_field import constant_fields, root_indices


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


def zero_denominator(tree: Tree) -> Tree | None:
    """Return a denominator that vanishes on a whole component of the assumed set, or may do so."""
    facts, found = assumed(), conditions(tree)
    context, unused = Context.of(facts), names_in(*triangular(facts).unused)
    for factor in found:
        is_zero = context.is_zero(factor)
        linked = facts.about({symbol.value for symbol in free_symbols(factor)})
        if is_zero or (is_zero is None and unused & names_in(*linked.relations)):
            return factor
        if is_zero is None and bindings_of([factor], facts):
            cases = constant_fields(root_indices([factor]))
            if any(case.value(factor) == 0 for case in cases):
                return factor
    return whole if found[1:] and context.is_zero(whole := mul(*found)) else None
