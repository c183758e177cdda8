"""What a problem on the real line takes its parameters to be."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..expressions.assumptions import Assumptions
from ..expressions.context import Context, facts_of
from ..expressions.corners import is_corner
from ..expressions.enclosure import is_number
from ..expressions.opening import PARTS, STEPS, written
from ..expressions.signs import REAL, RELATIONS
from ..expressions.solver import Effort
from ..expressions.tree import Tree, free_symbols
from .interval import infinite_side


def _names(*trees: Tree) -> set[str]:
    return {symbol.value for tree in trees for symbol in free_symbols(tree)}


def _ordered(tree: Tree, *, is_inside: bool) -> set[str]:
    """Return the names that are compared with others. A modulus or a part hides its own."""
    if tree.value in PARTS or not tree.arguments:
        return _names(tree) if is_inside and not tree.arguments else set()
    is_inside |= is_corner(tree) or tree.value in (*STEPS, *RELATIONS)
    parts = tree.arguments[::2] if tree.value == "cases" else tree.arguments
    return {name for part in parts for name in _ordered(part, is_inside=is_inside)}


def _needs_real_roots(tree: Tree, context: Context) -> bool:
    """Tell whether a value is real only if its roots and logarithms are, but on a thin set.

    ``sqrt(a)*sqrt(b)`` and ``cos(sqrt(a))`` are real for negative parameters too.
    """
    if not any(tree != u for u, _ in facts_of(tree, REAL)):
        return True
    parts = [part for part in tree.arguments if not context.is_real(part)]
    is_root = tree.is_radical() or tree.value in ("log", "exp", "arctan", "arcsin", "arccos")
    is_plain = is_root or tree.kind in ("add", "mul") or (tree.kind, tree.value) == ("power", -1)
    return not parts or (is_plain and not parts[1:] and _needs_real_roots(parts[0], context))


def on_real_line(
    assumptions: Assumptions, function: Tree, x: Tree, ends: Iterable[Tree]
) -> Context:
    """Return the context of a function between some limits, which are taken where they are real.

    A parameter is real, unless the assumptions speak of it as of a complex number. Even then it is
    real if it stands in a limit or a corner, outside any ``abs``.
    """
    context, finite = Context.of(assumptions), [end for end in ends if not infinite_side(end)]
    stated = [tree for tree, _ in context.facts]
    parts = (n for t in stated for n in t.nodes() if n.value in PARTS)
    unreal = _names(*parts) | {name for name, word in assumptions.domains if word == "complex"}
    ordered = _ordered(function, is_inside=False).union(
        *(_ordered(end, is_inside=True) for end in finite)
    )
    imaginary = {name for name, word in assumptions.domains if word == "imaginary"}
    reals = (_names(function, *finite, *stated) - unreal) | (ordered - imaginary)
    context = replace(context.with_reals({x.value, *reals}), effort=Effort(), parent=None)
    for end in (end for end in finite if not context.is_real(end)):
        if is_number(end) or not context.signs(end) & REAL:
            raise ValueError(f"the limit of integration {written(end)} is not real")
        if not _needs_real_roots(end, context):
            raise ValueError(
                f"the limit of integration {written(end)} is not known to be real: "
                "assume the signs of its radicands"
            )
        for tree, signs in facts_of(end, REAL):
            context = context.given(tree, signs)
    return context


def has_complex_roots(tree: Tree, context: Context) -> bool:
    """Tell whether a formula takes a higher root of a parameter's function that may not be real.

    Its parts have no short formula, so a sum over roots suits the real line better.
    """
    roots = (
        node for node in tree.nodes() if node.is_radical() and node.bottom > 2 and not node.varies
    )
    return any(not is_number(root) and not context.is_real(root.arguments[0]) for root in roots)
