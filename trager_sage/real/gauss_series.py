"""Gauss's ``2F1(a, b; b + 1; z)`` near its singular points, as sums of powers.

These are the expansions of the incomplete Beta integral from each of its three ends.
"""

from __future__ import annotations

from flint import fmpq

from ..expressions.tree import ONE, Tree, add, call, mul, number, power, scale


def _integrated(z: Tree, a: fmpq, b: fmpq, length: int) -> Tree:
    """Return some terms of ``z**-b`` times the integral of ``z**(b - 1)*(1 - z)**-a``."""
    terms, coefficient = [], fmpq(1)
    for j in range(length):
        terms.append(scale(power(z, j), coefficient / (b + j)))
        coefficient *= (a + j) / (j + 1)
    return add(*terms)


def expansion(tree: Tree, point: int | None, length: int) -> tuple[Tree, Tree]:
    """Return the first terms where ``z`` is near 0, 1 or infinity, and the size of the next."""
    first, second, z = tree.arguments
    a, b = first.value, second.value
    if point == 0:
        return scale(_integrated(z, a, b, length), b), power(z, length)
    if point == 1:
        small, front, other = add(ONE, scale(z, -1)), power(z, -b), 1 - a
        lead, tail = mul(front, power(small, other)), _integrated(small, 1 - b, other, length)
    else:
        small, front, other = power(z, -1), power(scale(z, -1), -b), a - b
        lead, tail = power(scale(z, -1), -a), _integrated(small, a, other, length)
    whole = mul(front, call("beta", second, number(other)))
    return scale(add(whole, scale(mul(lead, tail), -1)), b), mul(lead, power(small, length))
