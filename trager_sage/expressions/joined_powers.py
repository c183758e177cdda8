"""Products of powers of one base, as one power."""

from __future__ import annotations

from .short_forms import shortest
from .tree import UNIT, Tree, add, call, number, product, scale, split
from .tree_ring import factored


def joined_powers(tree: Tree) -> Tree:
    """Join ``b^n*b^k`` in each term. That holds for the principal values."""
    if tree.kind == "add":
        return add(*map(joined_powers, tree.arguments))
    coefficient, powers = split(tree)
    exponents: dict[Tree, list[Tree]] = {}
    for node, times in list(powers.items()):
        if node.kind == "call" and node.value == "pow" and node.varies and times.q == 1:
            exponents.setdefault(node.arguments[0], []).append(scale(node.arguments[1], times))
            del powers[node]
    for base, terms in exponents.items():
        whole = add(*terms, number(powers.pop(base, 0)))
        whole = shortest(whole, factored(whole, is_expanded=True)) if terms[1:] else whole
        is_rational = whole.kind == "number" and whole.value.q == 1
        key = base if is_rational else call("pow", base, whole)
        powers[key] = powers.get(key, 0) + (whole.value if is_rational else UNIT)
    return product(coefficient, powers)
