"""Proofs that a constant is zero, where a ball only suggests it."""

from __future__ import annotations

from ..expressions.balls import Values, ball
from ..expressions.to_sage import write
from ..expressions.tree import ONE, ZERO, Tree
from .constant_field import constant_fields, root_indices
from .transcendentals import NormalForm, opaque_constants


def _where_zero(tree: Tree, values: Values) -> Tree | None:
    for constants in constant_fields(root_indices([tree])):
        if constants.indicator == ONE or not ball(constants.indicator, values).contains(0):
            return constants.indicator if constants.value(tree) == 0 else None
    return None


def prove_zero(tree: Tree, values: Values) -> Tree:
    """Show that a constant is zero in its field, or raise ``ArithmeticError``.

    The ``values`` of the parameters choose among the relations of their radicals. Return the
    indicator function of the parameters that have the same relations.
    """
    indicator = ONE if tree == ZERO else _where_zero(tree, values)
    if indicator is None and opaque_constants(tree):
        indicator = _where_zero(NormalForm().of([tree])[0], values)
    if indicator is None:
        raise ArithmeticError(f"{write(tree)} is zero to the working precision, but not provably")
    return indicator
