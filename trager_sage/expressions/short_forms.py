"""The shorter of equal trees: common factors outside, and radicals of numbers taken apart."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpz

from .tree import ONE, UNIT, ZERO, Tree, add, mul, number, product, split


def rational_root(value: fmpq, index: int) -> Tree:
    """Return the positive root of a positive rational, as a product of powers of integers."""
    powers = {}
    for part, sign in ((value.p, 1), (value.q, -1)):
        for prime, e in fmpz(part).factor_smooth(24):
            powers[number(prime)] = fmpq(sign * int(e), index)
    return product(UNIT, powers)


def common_factor(terms: Iterable[Tree]) -> tuple[Tree, Tree]:
    """Write a sum as the product of the greatest common factor of its terms and a sum."""
    parts = [split(p) for t in terms for p in (t.arguments if t.kind == "add" else (t,))]
    parts = [part for part in parts if part[0]]
    if len(parts) < 2:
        return product(*parts[0]) if parts else ZERO, ONE
    content, common = abs(parts[0][0]), {}
    for coefficient, powers in parts:
        content = content.gcd(coefficient)
        for base in powers:
            if base not in common:
                common[base] = min(other.get(base, ZERO.value) for _, other in parts)
    if 2 * sum(coefficient < 0 for coefficient, _ in parts) > len(parts):
        content = -content
    common = {base: exponent for base, exponent in common.items() if exponent}
    rest = [
        product(c / content, {**powers, **{b: powers.get(b, 0) - e for b, e in common.items()}})
        for c, powers in parts
    ]
    return product(content, common), add(*rest)


def shortest(*trees: Tree) -> Tree:
    """Return the first of the smallest trees."""
    return min(trees, key=lambda tree: tree.size)


def short_sum(terms: list[Tree]) -> Tree:
    """Return a sum, with its common factor outside if that is no longer."""
    return terms[0] if len(terms) == 1 else shortest(mul(*common_factor(terms)), add(*terms))
