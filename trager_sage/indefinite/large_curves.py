r"""
Two ways round the curve of an algebraic integrand, where that has a high degree.

A sum of radicals may serve as the variable. And the outer radicals of a product may be taken for a
hyperexponential factor over the field of the inner ones. That decides whether the integrand is a
derivative, and whether it is one up to simple poles. An elementary integrand is the second, and if
it has no residue, the first.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((x^3 + 2 + (x^2 - 3)^(1/3))^(1/5)).obstruction()
    a differential without residues is left, and it is not exact
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from ..expressions.from_sage import radical
from ..expressions.functions import derivative
from ..expressions.numeric import guess_value
from ..expressions.tree import ONE, Tree, mul, number, power, product, rewrite, split
from ..reading.constant_field import constant_fields, root_indices
from ..reading.exponents import as_factor
from ..reading.pieces import adjoin_all
from ..reading.reader import Reader, SameRadicand
from ..reading.substitution import Substitution, variable_for

LARGE, LARGER = 6, 8
"""The least degrees of a curve that are worth a substitution, and the loss of a least remainder."""


def _has_root(tree: Tree) -> bool:
    return any(node.is_radical() and node.varies for node in tree.nodes())


def _hard_sums(tree: Tree) -> Iterator[Tree]:
    """Yield the sums of radicals that stand in a denominator or under a root, outer ones first."""
    for node in reversed(tree.nodes()):
        if node.kind == "power" and (node.top < 0 or node.bottom > 1) and node.size > 6:
            inner = reversed(node.arguments[0].nodes())
            yield from (part for part in inner if part.kind == "add" and _has_root(part))


def _degree(tree: Tree) -> int:
    roots = {n.arguments[0]: n.bottom for n in tree.nodes() if n.varies and n.is_radical()}
    return prod(roots.values())


def is_large(tree: Tree) -> bool:
    """Tell whether an algebraic function has a high degree, and does not split by characters."""
    return _degree(tree) >= LARGE and any(_hard_sums(tree))


def is_nested(tree: Tree) -> bool:
    """Tell whether a large function has a sum of radicals under a root."""
    bases = (node.arguments[0] for node in tree.nodes() if node.is_radical())
    return _degree(tree) >= LARGER and any(b.kind == "add" and _has_root(b) for b in bases)


def _flattened(node: Tree) -> Tree | None:
    """Write ``(c*b^e)^r`` as ``c^r*b^(e*r)``, which holds for ``c > 0`` and ``|e| < 1``."""
    if not (node.is_radical() and node.varies):
        return None
    base = rewrite(node.arguments[0], _flattened)
    coefficient, powers = split(base)
    moving = [e for b, e in powers.items() if not (b.kind == "number" and b.value > 0)]
    if coefficient < 0 or len(moving) != 1 or abs(moving[0]) >= 1:
        return power(base, node.value)
    factors = (radical(b, e * node.value) for b, e in powers.items())
    return mul(radical(number(coefficient), node.value), *factors)


def _constant_ratio(left: Tree, right: Tree, x: Tree) -> Tree | None:
    """Return the quotient of two algebraic functions, if it is one constant on all branches."""
    first, second = (guess_value(mul(left, power(right, -1)), at) for at in (1.37, 2.91))
    if not abs(first - second) < 1e-6 * abs(first):
        return None
    indices = root_indices([left, right])
    constants, *others = constant_fields(indices)
    reader = Reader(constants, x, keeps_variable=True)
    try:
        adjoin_all(reader, indices, [])
    except SameRadicand:
        return None
    top, bottom = reader.value(left), reader.value(right)
    monomial = next(iter(bottom.terms), None)
    if others or reader.algebra.one - reader.domain or monomial not in top.terms:
        return None
    ratio = top.terms[monomial].ratio(bottom.terms[monomial])
    return None if ratio is None or top - bottom.scaled(ratio) else constants.names.scalar(ratio)


def by_radical_sum(tree: Tree, x: Tree, name: str) -> Substitution | None:
    """Return the substitution of a sum of radicals, if a factor is its derivative."""
    tree = rewrite(tree, _flattened)
    for inner in dict.fromkeys(_hard_sums(tree)):
        u = variable_for(name, inner)
        coefficient, powers = split(rewrite(tree, {inner: u}.get))
        moved = {base: e for base, e in powers.items() if u in base.nodes()}
        if not any(x in base.nodes() for base in moved):
            rest = product(coefficient, {b: e for b, e in powers.items() if b not in moved})
            if ratio := _constant_ratio(rest, derivative(inner, {x: ONE}), x):
                return Substitution(x, u, inner, mul(ratio, product(ONE.value, moved)))
    return None


def with_outer_factors(tree: Tree) -> Tree | None:
    """Take the outer radicals of a product for hyperexponential factors, if one is nested."""
    coefficient, powers = split(tree)
    inner = {n.arguments[0] for base in powers for n in base.nodes() if n.is_radical()}
    outer = {b: e for b, e in powers.items() if e.q > 1 and b.varies and b not in inner}
    if _degree(tree) < LARGER or not any(map(_has_root, outer)):
        return None
    rest = product(coefficient, {base: e for base, e in powers.items() if base not in outer})
    return mul(rest, *(as_factor(base, e) for base, e in outer.items()))
