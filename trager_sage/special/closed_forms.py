"""Sums of special functions, each with its locally constant factor."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from ..expressions.from_sage import radical
from ..expressions.short_forms import common_factor
from ..expressions.tree import ONE, UNIT, ZERO, Tree, add, mul, number, power, product, scale, split
from ..writing.real_roots import negated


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


@dataclass(frozen=True)
class Part:
    """The product of a ``body`` and a locally constant ``factor``."""

    body: Tree
    factor: Tree = ONE


Form = list[Part]


def total(form: Form) -> Tree:
    """Return the sum."""
    return add(ZERO, *(unified(mul(part.factor, part.body)) for part in form if part.body != ZERO))
