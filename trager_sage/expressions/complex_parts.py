"""The real and the imaginary part of an opened tree, as real trees.

What has no formula here stays a call of ``real_part`` or ``imag_part``.
"""

from __future__ import annotations

from functools import reduce

from .prover import Prover
from .signs import NOT_POSITIVE
from .sums import collected, expanded
from .tree import HALF, MINUS_ONE, ONE, PI, ZERO, Tree, add, call, mul, number, power, scale

Parts = tuple[Tree, Tree]

MOST_POWER = 24


def _product(left: Parts, right: Parts) -> Parts:
    ac, ad, bc, bd = (mul(u, v) for u in left for v in right)
    return collected(ac, scale(bd, -1)), collected(ad, bc)


def _raised(parts: Parts, exponent: int) -> Parts:
    real, imaginary = parts
    if exponent < 0:
        norm = power(collected(power(real, 2), power(imaginary, 2)), -1)
        parts = mul(real, norm), scale(mul(imaginary, norm), -1)
    found = parts
    for _ in range(abs(exponent) - 1):
        real, imaginary = _product(found, parts)
        found = expanded(real), expanded(imaginary)
    return found


def _angle(parts: Parts, context: Prover) -> Tree | None:
    """Return the principal argument, if a value keeps to one half plane."""
    real, imaginary = parts
    if context.sign(real) == 1:
        return call("arctan", mul(imaginary, power(real, -1)))
    if side := context.sign(imaginary):
        rest = scale(call("arctan", mul(real, power(imaginary, -1))), -1)
        return add(scale(PI, HALF * side), rest)
    return None


def _polar(size: Tree, angle: Tree, context: Prover) -> Parts:
    real, imaginary = (mul(size, context.simplified(call(f, angle))) for f in ("cos", "sin"))
    return real, imaginary


def _of_logarithm(argument: Tree, context: Prover) -> Parts | None:
    parts = real_and_imaginary(argument, context)
    if parts[1] == ZERO:
        is_negative = context.signs(parts[0]) <= NOT_POSITIVE
        return (call("log", scale(parts[0], -1)), PI) if is_negative else None
    angle = None if argument.varies else _angle(parts, context)
    norm = collected(*(power(part, 2) for part in parts))
    return None if angle is None else (scale(call("log", norm), HALF), angle)


def _of_power(tree: Tree, context: Prover) -> Parts | None:
    (base,) = tree.arguments
    if base == MINUS_ONE:
        return _polar(ONE, scale(PI, tree.value), context)
    if tree.bottom == 1:
        is_small = abs(tree.top) <= MOST_POWER
        return _raised(real_and_imaginary(base, context), tree.top) if is_small else None
    logarithm = _of_logarithm(base, context)
    if logarithm is None:
        return None
    size = context.simplified(call("exp", scale(logarithm[0], tree.value)))
    return _polar(size, scale(logarithm[1], tree.value), context)


def _of_call(tree: Tree, context: Prover) -> Parts | None:
    name = tree.value
    if name == "log":
        return _of_logarithm(tree.arguments[0], context)
    if name not in ("exp", "sin", "cos", "sinh", "cosh"):
        return None
    u, v = real_and_imaginary(tree.arguments[0], context)
    if name == "exp":
        return _polar(context.simplified(call("exp", u)), v, context)
    own, other = ("h", "") if name.endswith("h") else ("", "h")
    swapped = "cos" if name.startswith("sin") else "sin"
    real = mul(call(name, u), call("cos" + other, v))
    imaginary = scale(
        mul(call(swapped + own, u), call("sin" + other, v)), -1 if name == "cos" else 1
    )
    return context.simplified(real), context.simplified(imaginary)


def real_and_imaginary(tree: Tree, context: Prover) -> Parts:
    """Return the two parts of a simplified tree."""
    if context.is_plainly_real(tree):
        return tree, ZERO
    if tree.kind in ("add", "mul"):
        parts = [real_and_imaginary(argument, context) for argument in tree.arguments]
        if tree.kind == "mul":
            return reduce(_product, parts, (number(tree.value), ZERO))
        return collected(*(u for u, _ in parts)), collected(*(v for _, v in parts))
    rule = {"power": _of_power, "call": _of_call}.get(tree.kind)
    found = rule(tree, context) if rule else None
    return found or (call("real_part", tree), call("imag_part", tree))


def is_explicit(tree: Tree) -> bool:
    """Tell whether no part of a compound value is left to ``real_part`` or ``imag_part``."""
    return not any(
        node.kind == "call"
        and node.value in ("real_part", "imag_part")
        and node.arguments[0].arguments
        for node in tree.nodes()
    )
