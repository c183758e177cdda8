"""Products whose radicands differ only by rational factors."""

from __future__ import annotations

from flint import fmpq

from ..expressions.from_sage import radical
from ..expressions.short_forms import common_factor, negated
from ..expressions.tree import UNIT, Tree, add, mul, number, power, product, scale, split


def _primitive(base: Tree) -> tuple[fmpq, Tree]:
    """Take the positive rational content out of a radicand, and its sign into its only sum."""
    coefficient, powers = split(base)
    sums = [b for b, e in powers.items() if b.kind == "add" and b.varies and e == 1]
    if len(powers) != 1 or not sums:
        return abs(coefficient), product(coefficient / abs(coefficient), powers)
    content = abs(split(common_factor(sums)[0])[0])
    sign = coefficient / abs(coefficient)
    return abs(coefficient) * content, add(*(scale(t, sign / content) for t in sums[0].arguments))


def unified(tree: Tree) -> Tree:
    """Join the factors that are rational multiples of each other, where that is valid."""
    coefficient, powers = split(tree)
    factors, radicands = [number(coefficient)], set()
    for base, exponent in sorted(powers.items(), key=lambda pair: pair[1].q == 1):
        content, inner = _primitive(base) if base.varies else (UNIT, base)
        if exponent.q != 1:
            radicands.add(inner)
        elif negated(inner) in radicands:
            content, inner = -content, negated(inner)
        factors += [radical(number(content), exponent), power(inner, exponent)]
    return mul(*factors)
