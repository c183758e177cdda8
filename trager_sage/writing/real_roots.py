"""Roots of constants, taken factor by factor and real for positive parameters."""

from __future__ import annotations

from flint import fmpq

from ..constants.elements import Scalar
from ..expressions.assumptions import assumed
from ..expressions.context import Context
from ..expressions.numeric import guess_is_real, guess_value
from ..expressions.short_forms import negated, rational_root
from ..expressions.tree import Tree, free_symbols, mul, product, scale, split
from ..reading.names import Names


def _assumed_sign(tree: Tree) -> int:
    """Return the sign that follows from the assumptions, or 0."""
    facts = assumed()
    return (facts.relations and Context.of(facts).weak_sign(tree)) or 0


def guess_sign(tree: Tree) -> int:
    """Return the sign of a constant for positive parameters, or 0 if it has no evident one."""
    if tree.kind == "number":
        return 1 if tree.value > 0 else -1
    if tree.kind == "constant" and free_symbols(tree) and (sign := _assumed_sign(tree)):
        return sign
    if not any(node.kind == "symbol" for node in tree.nodes()):
        value = guess_value(tree)
        return (1 if value.real > 0 else -1) if guess_is_real(value) else 0
    if tree.kind in ("symbol", "add") and (sign := _assumed_sign(tree)):
        return sign
    signs = [guess_sign(argument) for argument in tree.arguments]
    if tree.kind == "add":
        return signs[0] if len(set(signs)) == 1 else 0
    if tree.kind == "power":
        if tree.value.q != 1:
            return 1 if signs[0] >= 0 else 0
        return signs[0] if tree.value.p % 2 else 1
    sign = -1 if tree.kind == "mul" and tree.value < 0 else 1
    for factor in signs:
        sign *= factor
    return sign


def real_root(names: Names, value: Scalar, index: int) -> tuple[int, Tree]:
    """Return a sign ``e`` and a tree whose ``index``-th power is exactly ``e*value``.

    The sign is -1 only for an even index and a value that is evidently negative.
    """
    coefficient, powers = split(names.scalar(value))
    odd = {base: guess_sign(base) for base, e in powers.items() if e.q == 1 and e.p % 2}
    flipped = [base for base, sign in odd.items() if sign < 0]
    sign = (-1) ** len(flipped) * (1 if coefficient > 0 else -1)
    free = [base for base, sign in odd.items() if sign == 0 and base.kind == "add"]
    if sign < 0 and free and index % 2 == 0:
        flipped, sign = [*flipped, free[0]], 1
    roots = [
        product(fmpq(1), {negated(base) if base in flipped else base: exponent / index})
        for base, exponent in powers.items()
    ]
    root = mul(rational_root(abs(coefficient), index), *roots)
    return (1, scale(root, sign)) if index % 2 else (sign, root)
