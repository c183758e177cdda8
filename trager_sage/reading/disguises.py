"""Integrands whose constants hide a relation, as ``exp((sqrt(3) - abs(1 - sqrt(3)) - 1)*x)`` does.

Substitutions and equations take each opaque constant for a parameter, and each coefficient of an
exponent for nonzero. Here the integrand is written so that both hold.
"""

from __future__ import annotations

from ..expressions.from_sage import radical, value_of
from ..expressions.functions import TRANSCENDENTAL, terms_of, total
from ..expressions.tree import ONE, ZERO, E, Tree, add, call, mul, number, rewrite
from .constant_field import as_rational


def evaluated(new: Tree, old: Tree) -> Tree:
    """Evaluate the calls that have become trivial since some constants were replaced."""
    known = set(old.nodes())
    exponents = [n.arguments[1:] for n in known if n.kind == "call" and n.value == "pow"]

    def rule(node: Tree) -> Tree | None:
        if node in known:
            return node
        if node.kind != "call" or node.value not in TRANSCENDENTAL:
            return None
        first, *rest = (rewrite(argument, rule) for argument in node.arguments)
        # An exponent that was a number before is a root too deep for a curve, and stays.
        if rest and rest[0].kind == "number" and node.arguments[1:] not in exponents:
            return radical(first, rest[0].value)
        if rest and first in (ONE, E):
            return ONE if first == ONE else rewrite(call("exp", *rest), rule)
        found = call(node.value, first, *rest)
        return found if found.varies else value_of(node.value, first, *rest)

    return rewrite(new, rule)


def with_logarithms(tree: Tree) -> Tree:
    """Write the powers of constants as exponentials, which shows the logarithms of their bases."""

    def rule(node: Tree) -> Tree | None:
        if node.kind != "call" or node.value != "pow" or node.arguments[0].varies:
            return None
        base, exponent = node.arguments
        return call("exp", mul(value_of("log", base), rewrite(exponent, rule)))

    return rewrite(tree, rule)


def _collected(node: Tree) -> Tree | None:
    """Add up the coefficients of like terms, if that shows a rational number."""
    if not node.varies:
        return as_rational(node)
    if node.kind not in ("add", "mul"):
        return None
    coefficients: dict[Tree, list[Tree]] = {}
    is_same = True
    for term in terms_of(node):
        factor, factors = (term.value, term.arguments) if term.kind == "mul" else (1, (term,))
        parts = [part for part in factors if part.varies]
        moved = [rewrite(part, _collected) for part in parts]
        fixed = mul(number(factor), *(part for part in factors if not part.varies))
        coefficients.setdefault(mul(*moved), []).append(fixed)
        is_same &= moved == parts
    sums = {moving: add(*terms) for moving, terms in coefficients.items()}
    values = {moving: as_rational(c) for moving, c in sums.items()}
    if is_same and values == sums and ZERO not in values.values():
        return node
    return total(*(mul(c, moving) for moving, c in values.items()))


def with_rationals(tree: Tree) -> Tree:
    """Write the constants in the arguments of calls as rational numbers, where they are such."""

    def rule(node: Tree) -> Tree | None:
        return rewrite(node, _collected) if node.kind == "call" and node.varies else None

    return rewrite(tree, rule)
