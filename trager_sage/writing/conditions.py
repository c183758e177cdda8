"""The values of the parameters at which an answer is undefined."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import mul as times
from typing import Any

from flint import fmpq_mpoly_ctx

from ..expressions.tree import Tree, add, mul, number, power, scale, split


def conditions(tree: Tree) -> list[Tree]:
    """Return the factors of the constant denominators, and of those hidden in sums over roots."""
    found = (factor for constant in _nonzero(tree) for factor in _factors(constant))
    return list(dict.fromkeys(f for f in found if any(n.kind == "symbol" for n in f.nodes())))


def _nonzero(tree: Tree) -> Iterator[Tree]:
    if tree.kind == "call" and tree.value == "root_sum":
        polynomial, bound, body = tree.arguments
        yield from _nonzero(polynomial)
        ring = _Ring(bound, polynomial)
        value = ring.value(polynomial)
        for _ in range(value.degrees()[0]):
            value = value.derivative(0)
        yield ring.tree(value)
        for constant in _nonzero(body):
            if bound in constant.nodes():
                ring = _Ring(bound, polynomial, constant)
                constant = ring.tree(ring.value(polynomial).resultant(ring.value(constant), 0))
            yield constant
        return
    if tree.kind == "power" and tree.value < 0 and not tree.varies:
        yield from split(tree.arguments[0])[1]
    for argument in tree.arguments:
        yield from _nonzero(argument)


def _factors(tree: Tree) -> Iterator[Tree]:
    ring = _Ring(tree)
    for factor, _ in ring.value(tree).factor()[1]:
        found = ring.tree(factor)
        yield from _factors(found.arguments[0]) if found.kind == "power" else [found]


def _is_atom(tree: Tree) -> bool:
    if tree.kind == "power":
        return bool(tree.value.q != 1 or tree.value < 0)
    return tree.kind not in ("number", "add", "mul")


class _Ring:
    """Polynomials in the symbols and radicals of some trees."""

    def __init__(self, *trees: Tree) -> None:
        self.atoms = list(dict.fromkeys(n for tree in trees for n in tree.nodes() if _is_atom(n)))
        # An order by name makes the sign of a factor the same wherever it arises.
        self.atoms[len(trees) > 1 :] = sorted(
            self.atoms[len(trees) > 1 :], key=lambda atom: (atom.size, str(atom.value))
        )
        self.context = fmpq_mpoly_ctx.get(("v", max(len(self.atoms), 1)), "lex")

    def value(self, tree: Tree) -> Any:
        if _is_atom(tree):
            return self.context.gen(self.atoms.index(tree))
        values = [self.value(argument) for argument in tree.arguments]
        if tree.kind == "add":
            return sum(values)
        if tree.kind == "power":
            return values[0] ** int(tree.value)
        return reduce(times, values, self.context.constant(tree.value))

    def tree(self, polynomial: Any) -> Tree:
        terms = [
            scale(mul(*(power(a, int(e)) for a, e in zip(self.atoms, m, strict=False) if e)), c)
            for m, c in polynomial.terms()
        ]
        return add(*terms or [number(0)])
