"""Integrals that keep their sign, as leaves of a tree."""

from __future__ import annotations

from ..expressions.opening import leaf_of, written
from ..expressions.tree import Tree
from .interval import Interval, written_end
from .textbook import in_textbook_form
from .unevaluated import unevaluated_integral


def held(function: Tree, interval: Interval) -> Tree:
    """Return the unevaluated integral of a function."""
    ends = map(written_end, (interval.low, interval.high))
    function = in_textbook_form(function, interval.outer)
    return leaf_of(unevaluated_integral(written(function), written(interval.x), *ends))


def is_integral(tree: Tree) -> bool:
    """Tell whether a tree is such an integral."""
    is_leaf = tree.kind == "constant" and tree.source is not None
    return is_leaf and tree.source.operator() is unevaluated_integral
