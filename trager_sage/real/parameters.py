"""What a problem on the real line takes its parameters to be."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ..expressions.assumptions import Assumptions
from ..expressions.context import Context, facts_of
from ..expressions.corners import is_corner
from ..expressions.enclosure import is_number
from ..expressions.opening import STEPS, written
from ..expressions.signs import REAL
from ..expressions.solver import Effort
from ..expressions.tree import Tree, free_symbols
from .interval import infinite_side


def _names(*trees: Tree) -> set[str]:
    return {symbol.value for tree in trees for symbol in free_symbols(tree)}


def on_real_line(
    assumptions: Assumptions, function: Tree, x: Tree, ends: Iterable[Tree]
) -> Context:
    """Return the context of a function between some limits, which are taken where they are real.

    A parameter is real, unless the assumptions speak of it as of a complex number. Even then it is
    real if it stands in a limit, or in a corner.
    """
    context, finite = Context.of(assumptions), [end for end in ends if not infinite_side(end)]
    stated = [tree for tree, _ in context.facts]
    parts = (n for t in stated for n in t.nodes() if n.value in ("abs", "real_part", "imag_part"))
    unreal = _names(*parts) | {name for name, word in assumptions.domains if word == "complex"}
    corners = (node for node in function.nodes() if is_corner(node) or node.value in STEPS)
    imaginary = {name for name, word in assumptions.domains if word == "imaginary"}
    reals = (_names(function, *stated) - unreal) | (_names(*finite, *corners) - imaginary)
    context = replace(context.with_reals({x.value, *reals}), effort=Effort(), parent=None)
    for end in (end for end in finite if not context.is_real(end)):
        if is_number(end) or not context.signs(end) & REAL:
            raise ValueError(f"the limit of integration {written(end)} is not real")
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
