"""The shorter of equal trees: common factors outside, and radicals of numbers taken apart."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz

from .tree import ONE, UNIT, ZERO, Tree, add, mul, number, product, scale, split


def rational_root(value: fmpq, index: int) -> Tree:
    """Return the positive root of a positive rational, as a product of powers of integers."""
    powers = {}
    for part, sign in ((value.p, 1), (value.q, -1)):
        for prime, e in fmpz(part).factor_smooth(24):
            powers[number(prime)] = fmpq(sign * int(e), index)
    return product(UNIT, powers)


def common_factor(terms: Sequence[Tree]) -> tuple[Tree, Tree]:
    """Write a sum as the product of the greatest common factor of its terms and a sum."""
    parts = [split(p) for t in terms for p in (t.arguments if t.kind == "add" else (t,))]
    parts = [part for part in parts if part[0]]
    if len(parts) < 2:
        return product(*parts[0]) if parts else ZERO, ONE
    content, zero, negative = abs(parts[0][0]), ZERO.value, 0
    exponents: dict[Tree, list[fmpq]] = {}
    for coefficient, powers in parts:
        content, negative = content.gcd(coefficient), negative + (coefficient < zero)
        for base, exponent in powers.items():
            exponents.setdefault(base, []).append(exponent)
    if 2 * negative > len(parts):
        content = -content
    least = ((b, min(e if len(e) == len(parts) else [*e, zero])) for b, e in exponents.items())
    common = {base: exponent for base, exponent in least if exponent}
    if not common and content == UNIT:
        return ONE, add(*terms)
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
    if len(terms) == 1:
        return terms[0]
    outside, inside = common_factor(terms)
    return inside if outside is ONE else shortest(mul(outside, inside), add(*terms))


def negated(tree: Tree) -> Tree:
    """Return the negative, term by term."""
    return add(*(scale(term, -1) for term in (tree.arguments if tree.kind == "add" else (tree,))))
