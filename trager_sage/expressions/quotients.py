"""Products as quotients, and the powers that can make a function singular."""

from __future__ import annotations

from flint import fmpq

from .tree import Tree, product, split


def above(tree: Tree) -> list[Tree]:
    """Return the bases of a product that have positive exponents."""
    return [base for base, exponent in split(tree)[1].items() if exponent > 0]


def below(tree: Tree) -> list[Tree]:
    """Return those that have negative ones."""
    return [base for base, exponent in split(tree)[1].items() if exponent < 0]


def fraction(tree: Tree) -> tuple[Tree, Tree]:
    """Return the numerator and the denominator of a product."""
    coefficient, powers = split(tree)
    top = product(fmpq(coefficient.p), {base: powers[base] for base in above(tree)})
    return top, product(fmpq(coefficient.q), {base: -powers[base] for base in below(tree)})


def divides(node: Tree) -> bool:
    """Tell whether a tree is a power with a negative exponent."""
    return node.kind == "power" and node.top < 0


def is_singular_power(node: Tree) -> bool:
    """Tell whether a tree is a power that is not analytic where its base vanishes."""
    return divides(node) or node.is_radical()


def is_rational(tree: Tree) -> bool:
    """Tell whether the variable stands in no root and no call."""
    return not any(n.varies and (n.kind == "call" or n.is_radical()) for n in tree.nodes())
