"""Forms of an antiderivative that Sage evaluates as the package does.

Versions of Sage differ on the cuts of the inverse functions, but not on that of ``log``. And Sage
takes the real root in ``(-8)^(2/3)``.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.balls import ball, cut_function, settled
from ..expressions.functions import LOGARITHMS, by_logarithms
from ..expressions.to_sage import write
from ..expressions.tree import MINUS_ONE, Tree, call, free_symbols, mul, power, rewrite
from ..writing.real_roots import negated
from .points import Line, Point, between


def _inner_point(low: Point, high: Point) -> Expression:
    finite = [end.exact for end in (low, high) if not end.infinite]
    return SR(sum(finite)) / max(len(finite), 1) + low.infinite + high.infinite


def off_cuts(tree: Tree, line: Line, points: Sequence[Point]) -> Tree:
    """Return the tree up to a locally constant function, for the intervals between some points."""
    inside = [line.at(between(*pair)) for pair in pairwise(points)]

    def may_reach_cut(node: Tree) -> bool:
        if node.value not in ("arctanh", "arcsin") or not free_symbols(node):
            return False
        at = ({write(line.x): _inner_point(*pair)} for pair in pairwise(points))
        return any(line.sample.sign(write(cut_function(node)).subs(x)) is None for x in at)

    def on_cut(function: Tree) -> list[bool]:
        return [(z := settled(ball(function, at))).imag.is_zero() and z.real < 0 for at in inside]

    def in_sum(node: Tree) -> Tree | None:
        is_inverse = node.kind == "call" and node.varies and node.value.startswith("arc")
        return by_logarithms(node) if is_inverse else None

    def root(node: Tree) -> Tree | None:
        if not (node.is_radical() and node.varies and node.value.q > 2):
            return None
        if not all(on_cut(node.arguments[0])):
            return None
        base = negated(rewrite(node.arguments[0], root))
        return mul(power(MINUS_ONE, node.value), power(base, node.value))

    def function(node: Tree) -> Tree | None:
        if node.kind != "call" or not node.varies:
            return root(node)
        if node in line.given or node.value not in (*LOGARITHMS, "root_sum"):
            return node
        name, argument = node.value, node.arguments[-1]
        if name == "root_sum":
            return call(name, *node.arguments[:2], rewrite(argument, in_sum))
        found, argument = on_cut(cut_function(node)), rewrite(argument, root)
        if may_reach_cut(node):
            return by_logarithms(call(name, argument))
        if all(found) and name in ("log", "arctanh"):
            return call(name, negated(argument) if name == "log" else power(argument, -1))
        node = call(name, argument)
        return by_logarithms(node) if any(found) and name != "log" else node

    return rewrite(tree, function)
