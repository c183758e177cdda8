"""Proofs that a simplified tree is zero. Where none is found, nothing follows.

A polynomial in transcendental values is zero if each of its algebraic coefficients is. Sines and
cosines are first written by exponentials. A rational combination of logarithms, or of angles, is
zero if it is small and its exponential is 1.
"""

from __future__ import annotations

from collections.abc import Callable
from math import lcm

from flint import ctx, fmpq

from .enclosure import enclose, has_zero_part
from .functions import by_logarithms
from .separation import is_algebraic
from .sums import terms_in
from .tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    E,
    I,
    Tree,
    add,
    call,
    mul,
    power,
    product,
    rewrite,
    scale,
    split,
)
from .tree_ring import factored, is_tractable

_WAVES = ("sin", "cos")
HYPERBOLIC_ANGLES, ANGLES = ("log", "arctanh", "arcsinh"), ("arctan", "arcsin")
MOST_MULTIPLE = 1000


def _by_monomials(tree: Tree) -> dict[Tree, list[Tree]]:
    """Return the algebraic terms of the coefficient of each product of other values."""
    found: dict[Tree, list[Tree]] = {}
    for monomial, c in terms_in(tree).items():
        powers = split(monomial)[1]
        key = product(UNIT, {b: e for b, e in powers.items() if not is_algebraic(b)})
        found.setdefault(key, []).append(scale(mul(monomial, power(key, -1)), c))
    return found


def _has_zero_coefficients(tree: Tree) -> bool:
    rows = sorted(_by_monomials(tree).values(), key=len)
    return all(row[1:] and has_zero_part(add(*row), is_imaginary=False) for row in rows)


def _has_zero_numerator(tree: Tree) -> bool:
    if _has_zero_coefficients(tree):
        return True
    if not is_tractable(tree):
        return False
    coefficient, powers = split(factored(tree, is_expanded=True))
    return not coefficient or any(e > 0 and _has_zero_coefficients(b) for b, e in powers.items())


def _by_exponentials(tree: Tree) -> Tree:
    """Write each wave by powers of one exponential for each monomial of the angles."""
    waves = [n for n in tree.nodes() if n.kind == "call" and n.value in _WAVES]
    waves = [node for node in waves if not is_algebraic(node)]
    indices: dict[Tree, int] = {}
    for monomial, c in (pair for node in waves for pair in terms_in(node.arguments[0]).items()):
        indices[monomial] = lcm(indices.get(monomial, 1), int(c.q))

    def rule(node: Tree) -> Tree | None:
        if node.kind == "call" and node.value in ("sinh", "cosh"):
            up = call("exp", node.arguments[0])
            return scale(add(up, scale(power(up, -1), 1 if node.value == "cosh" else -1)), HALF)
        if node.kind == "call" and node.value in HYPERBOLIC_ANGLES[1:]:
            return by_logarithms(node)
        if node not in waves:
            return node if node.kind == "call" or node.is_radical() else None
        up = mul(
            *(
                power(MINUS_ONE, c) if m == PI else power(call("cis", m), c * indices[m])
                for m, c in terms_in(node.arguments[0]).items()
            )
        )
        if node.value == "cos":
            return scale(add(up, power(up, -1)), HALF)
        return scale(mul(I, add(power(up, -1), scale(up, -1))), HALF)

    return rewrite(tree, rule)


def _as_power_of_e(node: Tree) -> Tree | None:
    base, exponent = (node.arguments[0], node.value) if node.kind == "power" else (node, UNIT)
    if base.value == "exp" and base.kind == "call" and base.arguments[0].kind == "number":
        return power(E, base.arguments[0].value * exponent)
    return None


def doubled_exponential(atom: Tree) -> Tree:
    """Return ``exp(2*atom)`` for a logarithm, and ``exp(2*I*atom)`` for an angle or for pi."""
    if atom == PI:
        return ONE
    name, (u,) = atom.value, atom.arguments
    if "tan" in name:
        u = mul(u, I if name == "arctan" else ONE)
        return mul(add(ONE, u), power(add(ONE, scale(u, -1)), -1))
    if name != "log":
        u = mul(u, I if name == "arcsin" else ONE)
        u = add(u, power(add(ONE, power(u, 2)), HALF))
    return power(u, 2)


def _is_relation(multiples: dict[Tree, fmpq]) -> bool:
    common = lcm(*(int(c.q) for c in multiples.values()))
    if max(abs(c * common) for c in multiples.values()) > MOST_MULTIPLE:
        return False
    with ctx.workprec(64):
        size = abs(enclose(add(*(scale(atom, c * common) for atom, c in multiples.items())), {}))
    whole = mul(*(power(doubled_exponential(atom), c * common) for atom, c in multiples.items()))
    return bool(size < 1) and has_zero_part(add(whole, MINUS_ONE), is_imaginary=False)


def _is_sum_of_relations(tree: Tree) -> bool:
    groups: dict[tuple[Tree, bool], dict[Tree, fmpq]] = {}
    for atom, row in _by_monomials(tree).items():
        is_known = atom.kind == "call" and atom.value in (*HYPERBOLIC_ANGLES, *ANGLES)
        if atom != PI and not (is_known and is_algebraic(atom.arguments[0])):
            return False
        for weight, c in terms_in(add(*row)).items():
            groups.setdefault((weight, atom.value in HYPERBOLIC_ANGLES), {})[atom] = c
    return all(map(_is_relation, groups.values()))


def is_identity(tree: Tree, simplified: Callable[[Tree], Tree]) -> bool:
    """Tell whether a tree is proved to be zero wherever it is defined."""
    if is_algebraic(tree):
        return has_zero_part(tree, is_imaginary=False)
    if _has_zero_numerator(tree) or _is_sum_of_relations(tree):
        return True
    if (other := rewrite(tree, _as_power_of_e)) != tree and _has_zero_coefficients(other):
        return True
    other = _by_exponentials(tree)
    return other != tree and _has_zero_numerator(simplified(other))
