"""Functions of constants, as opaque leaves and as calls.

The integrator takes a value such as ``sin(a)`` for one more parameter, so it is read as a leaf. To
prove anything about it, the leaf is *opened* into a call. A function that has no entry here stays
a leaf. A call of ``parity`` is ``(-1)^n``, where ``n`` is known to be an integer.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import sage.all as sage
from sage.all import SR
from sage.symbolic.expression import Expression, symbol_table

from .from_sage import opaque, read
from .functions import TRANSCENDENTAL
from .heads import applied, head_name
from .root_sum import root_sum
from .signs import RELATIONS
from .to_sage import write
from .tree import ONE, PI, E, Tree, call, free_symbols, mul, number, power, rewrite

STEPS = ("abs", "sgn", "max", "min", "heaviside", "unit_step", "floor", "ceil")
"""The functions that are analytic only piece by piece."""
PARTS = ("abs", "real_part", "imag_part")
"""The functions that are real for every complex argument."""
_NAMES = frozenset((*TRANSCENDENTAL, *STEPS, *PARTS, "real_nth_root"))
_IN_SAGE = {name: f"{name}_symbolic" for name in ("abs", "max", "min")}


@lru_cache(maxsize=4096)
def _opened_leaf(leaf: Tree) -> Tree:
    head = leaf.source.operator()
    if head is None:
        return call("log", number(2)) if leaf.value == "log2" else leaf
    if head is root_sum:
        return call("root_sum", *(opened(read(part, {})) for part in root_sum.parts(leaf.source)))
    name = head_name(head).replace("^", "pow")
    if name not in _NAMES:
        return leaf
    arguments = [opened(read(operand, {})) for operand in leaf.source.operands()]
    if name == "log" and len(arguments) == 2:
        return mul(call("log", arguments[0]), power(call("log", arguments[1]), -1))
    return call(name, *arguments)


def opened(tree: Tree) -> Tree:
    """Return a tree with calls for the known functions of constants."""

    def rule(node: Tree) -> Tree | None:
        is_leaf = node.kind == "constant" and node.source is not None and node not in (PI, E)
        return _opened_leaf(node) if is_leaf else None

    return rewrite(tree, rule)


def is_algebraic_cosine(tree: Tree) -> bool:
    """Tell whether a tree is the cosine of a rational multiple of pi."""
    if tree.kind != "call" or tree.value != "cos":
        return False
    (angle,) = tree.arguments
    return angle.kind == "mul" and angle.arguments == (PI,)


def _condition(truth: Tree) -> Expression:
    if truth.value in RELATIONS:
        return applied(truth.value, [write(truth.arguments[0]), SR(0)])
    return SR(1) if truth == ONE else write(truth) > 0


def _in_sage(name: str, arguments: list[Tree]) -> Expression:
    if name == "parity":
        # Sage 9.5 takes (-1)^(n/2) for 1 if n is even.
        sign = SR(-1) ** (exponent := write(arguments[0]))
        return sage.cos(sage.pi * exponent) if sign.is_numeric() else sign
    if name in _IN_SAGE:
        return SR(getattr(sage, _IN_SAGE[name])(*map(write, arguments), hold=True))
    if name in RELATIONS:
        return _in_sage("cases", [call(name, *arguments), ONE])
    if name == "cases":
        pairs = zip(map(_condition, arguments[::2]), map(write, arguments[1::2]), strict=True)
        return symbol_table["functions"]["trager_cases"].of([*pairs, (SR(1), SR(0))])
    return SR(write(call(name, *arguments)))


@lru_cache(maxsize=4096)
def _closed_call(node: Tree) -> Tree:
    arguments = [closed(argument) for argument in node.arguments]
    source = _in_sage(node.value, arguments)
    if source.operator() is None or head_name(source.operator()) in ("+", "*"):
        return read(source, {})
    return opaque(source, arguments)


def closed(tree: Tree) -> Tree:
    """Undo ``opened``."""

    def rule(node: Tree) -> Tree | None:
        if node.kind != "call" or node.varies:
            return None
        return node if is_algebraic_cosine(node) else _closed_call(node)

    return rewrite(tree, rule)


def written(tree: Tree) -> Expression:
    """Return an opened tree in the symbolic ring."""
    tree = closed(tree)
    for node in tree.nodes():
        if node.kind == "call" and node.source is None:
            node.source = _in_sage(node.value, list(node.arguments))
    return write(tree)


def leaf_of(expression: Expression) -> Tree:
    """Return a value of which nothing is known but its symbols."""
    return opaque(expression, [])


def substituted(tree: Tree, values: Mapping[Tree, Tree]) -> Tree:
    """Replace some subtrees, and symbols also inside the leaves."""

    def rule(node: Tree) -> Tree | None:
        if node in values:
            return values[node]
        if node.kind != "constant" or not (inner := free_symbols(node) & values.keys()):
            return None
        try:
            source = node.source.subs({write(s): written(values[s]) for s in inner})
        except ValueError as error:
            raise ZeroDivisionError(*error.args) from None
        return opened(read(source, {})) if source.is_numeric() else leaf_of(source)

    return rewrite(tree, rule)
