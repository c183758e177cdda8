"""Floating-point values of trees. They choose between forms, and never decide a result."""

from __future__ import annotations

import cmath
from math import prod
from zlib import crc32

from .tree import Tree

_FUNCTIONS = {"cos": cmath.cos, "sin": cmath.sin}


def guess_value(tree: Tree, x: float = 0.0) -> complex:
    """Return a tree's value, with a fixed positive number for each parameter; NaN on failure."""
    try:
        return _value(tree, x)
    except (ArithmeticError, KeyError, TypeError):
        return complex("nan")


def _value(tree: Tree, x: float) -> complex:
    kind, value = tree.kind, tree.value
    if kind == "number":
        return tree.top / tree.bottom
    if kind == "variable":
        return x
    if kind == "symbol":
        return 0.6 + crc32(value.encode()) % 1000 / 700
    if kind in ("constant", "algebraic"):
        return {"pi": cmath.pi, "e": cmath.e}.get(value) or complex(tree.source)
    arguments = [_value(argument, x) for argument in tree.arguments]
    if kind == "add":
        return sum(arguments)
    if kind == "call":
        return _FUNCTIONS[value](*arguments)
    rational = tree.top / tree.bottom
    return rational * prod(arguments) if kind == "mul" else complex(arguments[0] ** rational)


def guess_is_real(value: complex) -> bool:
    """Tell whether a number is real, as far as floating point shows."""
    return abs(value.imag) <= 1e-9 * abs(value.real)
