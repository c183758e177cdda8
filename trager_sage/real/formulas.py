"""Formulas by cases, and proofs that one of them gives the value that is known on a region."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from sage.all import SR, NaN
from sage.symbolic.expression import Expression

from ..expressions.cases import Branch, cases
from ..expressions.context import Context
from ..expressions.enclosure import is_number
from ..expressions.heads import applied
from ..expressions.opening import written
from ..expressions.quotients import divides
from ..expressions.signs import NULL, REAL, RELATIONS, Signs, opposite
from ..expressions.sums import difference, of_terms, terms_in
from ..expressions.tree import Tree, free_symbols
from .boundaries import is_thin

Formula: TypeAlias = "Tree | Split | None"
"""``None`` has no value."""


@dataclass(frozen=True)
class Split:
    """One formula where a ``quantity`` has some ``signs``, and another elsewhere."""

    quantity: Tree
    signs: Signs
    then: Formula
    otherwise: Formula


@dataclass(frozen=True)
class Region:
    """Where a ``context`` holds, a formula must have this ``value``, or else none."""

    context: Context
    value: Tree | None


def _reached(formula: Formula, context: Context) -> Iterator[tuple[Tree | None, Context]]:
    """Yield the branches that may hold, each with what is known there."""
    if not isinstance(formula, Split):
        yield formula, context
        return
    signs = context.signs(formula.quantity)
    if not signs <= REAL and formula.signs != NULL:
        raise ArithmeticError("an order has no meaning here")
    for branch, some in (
        (formula.then, signs & formula.signs),
        (formula.otherwise, signs - formula.signs),
    ):
        if some:
            yield from _reached(
                branch, context if some == signs else context.given(formula.quantity, some)
            )


def _denominators(tree: Tree) -> Iterator[Tree]:
    if tree.value == "root_sum" or tree.kind == "constant":
        return
    for argument in tree.arguments:
        yield from _denominators(argument)
    if divides(tree) and not tree.varies:
        yield tree.arguments[0]


def _is_undefined(tree: Tree | None, context: Context) -> bool:
    if tree is None:
        return True
    for base in _denominators(tree):
        try:
            if context.known(base) == {0} or context.is_identity(base):
                return True
        except ZeroDivisionError:
            return True
    return False


def _has_value(tree: Tree | None, value: Tree, context: Context) -> bool:
    if tree is None or tree == value:
        return tree is not None
    if not context.is_identity(difference(tree, value)):
        return False
    # Sage has its own values on some cuts, and a real value should look real.
    names = ("arc", "log") if context.is_plainly_real(value) else ("arc",)
    calls = (n for n in tree.nodes() if n.kind == "call" and n.value.startswith(names))
    roots = (
        node
        for node in tree.nodes()
        if node.is_radical() and (names[1:] or node.bottom > 2) and not is_number(node)
    )
    return (
        all(map(context.is_plainly_real, (*calls, *roots)))
        and all(is_thin(u, context) or context.is_zero(u) is False for u in _denominators(tree))
        and not _is_undefined(tree, context)
    )


def covers(formula: Formula, regions: list[Region]) -> bool:
    """Tell whether a formula is proved to be right on some regions."""
    try:
        return all(
            _is_undefined(tree, context)
            if region.value is None
            else _has_value(tree, region.value, context)
            for region in regions
            for tree, context in _reached(formula, region.context)
        )
    except ArithmeticError:
        return False


def size(formula: Formula) -> int:
    """Return the number of nodes."""
    if isinstance(formula, Split):
        return formula.quantity.size + size(formula.then) + size(formula.otherwise)
    return 1 if formula is None else formula.size


def relation(quantity: Tree, signs: Signs) -> Expression:
    """Return the condition that a real quantity has some signs, without a minus sign."""
    terms = terms_in(quantity)
    left, right = (of_terms({m: c * s for m, c in terms.items() if c * s > 0}) for s in (1, -1))
    if not free_symbols(left):
        left, right, signs = right, left, opposite(signs)
    name = next(name for name, some in RELATIONS.items() if some & REAL == signs & REAL)
    return applied(name, [written(left), written(right)])


def written_formula(formula: Formula) -> Expression:
    """Return a formula in the symbolic ring."""
    branches: list[Branch] = []
    while isinstance(formula, Split):
        branches.append((relation(formula.quantity, formula.signs), written_formula(formula.then)))
        formula = formula.otherwise
    return cases.of([*branches, (SR.one(), SR(NaN) if formula is None else written(formula))])
