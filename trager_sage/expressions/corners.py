r"""
Functions with corners as radicals, and back.

For a real ``u``, the principal ``sqrt(u^2)`` is ``abs(u)``, and every other corner is a rational
function of that. So a corner is one more radical, whose two signs are two components.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(abs(x - 1), x)
    1/2*(x - 1)*abs(x - 1)
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, reduce
from typing import Protocol

from flint import fmpq

from .context import Context
from .functions import total
from .opening import closed
from .to_sage import write
from .tree import (
    HALF,
    ONE,
    UNIT,
    ZERO,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from .tree_ring import factored

CORNERS: tuple[str, ...] = (
    "abs",
    "sgn",
    "max",
    "min",
    "heaviside",
    "unit_step",
    "real_nth_root",
    "cases",
)
CORNERS += ("real_part",)
"""Sage itself writes ``abs(exp(x))`` with the last."""
TRUTH = {
    ">": (0, 0, 1),
    "<": (1, 0, 0),
    ">=": (0, 1, 1),
    "<=": (1, 1, 0),
    "==": (0, 1, 0),
    "!=": (1, 0, 1),
}
"""The conditions of ``cases``, with their values where the argument is below, at and above 0."""
LONGEST = 150
"""A larger tree is not brought over one denominator."""


class Reals(Protocol):
    """Whatever proves values to be real, as a ``Context`` does."""

    def is_real(self, tree: Tree) -> bool:
        """Tell whether a value is proved to be real."""


class AtEveryPoint:
    """Proofs for which a variable is one more symbol, since the assumptions name it as one."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def _asked(self, tree: Tree) -> tuple[Context, Tree]:
        symbols = {n: Tree("symbol", n.value) for n in tree.nodes() if n.kind == "variable"}
        context, names = self._context, {node.value for node in symbols}
        if names & context.steps.keys():
            # A variable runs through intervals, even if it is declared an integer.
            steps = {name: step for name, step in context.steps.items() if name not in names}
            context = self._context = replace(context, steps=steps)
        return context, rewrite(tree, symbols.get)

    def is_real(self, tree: Tree) -> bool:
        """Tell whether a function is proved to be real."""
        context, tree = self._asked(tree)
        return context.is_real(tree)

    def sign(self, tree: Tree) -> int | None:
        """Return 1 for a function that is never negative, and -1 for one never positive."""
        context, tree = self._asked(tree)
        return context.weak_sign(tree)


def is_corner(tree: Tree) -> bool:
    """Tell whether a tree is a call of a function with a corner."""
    return tree.kind == "call" and tree.value in CORNERS


def conjugate(tree: Tree, reals: Reals) -> Tree:
    """Return the complex conjugate for real symbols, on the cuts too."""

    def rule(node: Tree) -> Tree | None:
        if node.kind in ("number", "add", "mul") or (node.kind == "power" and node.value.q == 1):
            return None
        if reals.is_real(node):
            return node
        if node.kind == "symbol" and reals.is_real(mul(I, node)):
            return scale(node, -1)
        if node.is_radical() or (node.kind == "call" and node.value == "log"):
            (inner,) = node.arguments
            norm = mul(inner, rewrite(inner, rule))
            if node.is_radical():
                return mul(power(norm, node.value), power(node, -1))
            return add(call("log", norm), scale(node, -1))
        raise ValueError(
            f"{write(node)} is not known to be real, and its conjugate is not algebraic"
        )

    return rewrite(tree, rule)


class Smoothing:
    """Rewrites corners, and collects the ``arguments`` at whose zeros they lie.

    ``vanishing`` returns a function that is 1 where its argument is locally zero, and else 0.
    """

    def __init__(self, context: Context, vanishing: Callable[[Tree], Tree]) -> None:
        self.reals, self.arguments = AtEveryPoint(context), list[Tree]()
        self._vanishing = cache(vanishing)

    def __call__(self, tree: Tree) -> Tree:
        return rewrite(tree, self._rule)

    def _size(self, u: Tree, exponent: fmpq) -> Tree:
        """Return a power of the absolute value."""
        if u.kind == "mul":
            sizes = (self._size(factor, exponent) for factor in u.arguments)
            return mul(power(Tree("number", abs(u.value)), exponent), *sizes)
        if u.kind == "power":
            return self._size(u.arguments[0], exponent * u.value)
        if sign := self.reals.sign(u):
            return power(scale(u, sign), exponent)
        if not u.varies and free_symbols(u) and not self.reals.is_real(u):
            return power(closed(call("abs", u)), exponent)
        self.arguments.append(u)
        if not self.reals.is_real(u):
            return power(mul(u, conjugate(u, self.reals)), exponent / 2)
        return power(power(u, 2), exponent / 2)

    def _real_size(self, u: Tree) -> Tree:
        """Return the absolute value where ``u`` is real. Elsewhere an order has no meaning."""
        variables = (node for node in u.nodes() if node.kind == "variable")
        if self.reals.is_real(u) or not all(map(self.reals.is_real, variables)):
            return self._size(u, UNIT)
        self.arguments.append(u)
        return power(power(u, 2), HALF)

    def _sign(self, u: Tree) -> Tree:
        if (zero := self._vanishing(u)) == ONE:
            return ZERO
        # A sign can also change where its argument jumps.
        self.arguments += [n.arguments[0] for n in u.nodes() if n.is_radical() and n.varies]
        elsewhere, nonzero = add(ONE, scale(zero, -1)), total(u, zero)
        if sign := self.reals.sign(u):
            return scale(elsewhere, sign)
        return mul(elsewhere, self._real_size(nonzero), power(nonzero, -1))

    def _truth(self, relation: str, u: Tree) -> Tree:
        """Return the function that is 1 where ``u`` has some relation to 0, and else 0."""
        below, at, above = TRUTH[relation]
        sign = ZERO if below == above else scale(self._sign(u), above - below)
        doubled = total(number(below + above), sign)
        return total(scale(doubled, HALF), scale(self._vanishing(u), at - fmpq(below + above, 2)))

    def _extreme(self, left: Tree, right: Tree, sign: int) -> Tree:
        gap = self._real_size(add(left, scale(right, -1)))
        return scale(add(left, right, scale(gap, sign)), HALF)

    def _rule(self, node: Tree) -> Tree | None:
        inner, exponent = (node.arguments[0], node.value) if node.kind == "power" else (node, 1)
        if is_corner(inner) and inner.value == "abs":
            return self._size(self(inner.arguments[0]), fmpq(exponent))
        if not is_corner(node) and not (node.kind == "call" and node.value in TRUTH):
            return None
        name, (u, *rest) = node.value, map(self, node.arguments)
        if name in ("max", "min"):
            return reduce(lambda a, b: self._extreme(a, b, 1 if name == "max" else -1), rest, u)
        if name == "real_part":
            return u if self.reals.is_real(u) else scale(add(u, conjugate(u, self.reals)), HALF)
        if name == "real_nth_root":
            index = rest[0].value if rest[0].kind == "number" else HALF
            if index.q != 1 or index < 1:
                raise ValueError("the index of real_nth_root must be a positive integer")
            if index.p % 2:
                return mul(u, self._size(u, 1 / index - 1))
            return power(u, 1 / index)
        if name == "cases":
            whole = ZERO
            for holds, value in reversed(list(zip([u, *rest[1::2]], rest[::2], strict=True))):
                whole = add(mul(holds, value), mul(add(ONE, scale(holds, -1)), whole))
            return whole
        if name == "heaviside" and self._vanishing(u) != ZERO:
            raise ValueError(
                "heaviside has no value at 0, and its argument vanishes on an interval: "
                "use unit_step or sgn"
            )
        return self._sign(u) if name == "sgn" else self._truth(name if name in TRUTH else ">=", u)


def with_corners(tree: Tree, reals: Reals) -> Tree:
    """Write roots of real squares by ``abs``, and by ``sgn`` where that removes a 0/0."""

    def size(node: Tree) -> Tree | None:
        if not node.is_radical():
            return None
        coefficient, powers = split(node.arguments[0])
        is_square = all(e.q == 1 and e.p % 2 == 0 for e in powers.values())
        if coefficient < 0 or not (powers and is_square and all(map(reals.is_real, powers))):
            return None
        sizes = (power(call("abs", rewrite(b, size)), e * node.value) for b, e in powers.items())
        return mul(power(Tree("number", coefficient), node.value), *sizes)

    return rewrite(rewrite(tree, size), _by_sign)


def _poles(tree: Tree) -> int:
    return sum(e < 0 and base.varies for base, e in split(tree)[1].items())


def _by_sign(node: Tree) -> Tree | None:
    if node.kind != "mul":
        return None
    best = mul(Tree("number", node.value), *(rewrite(f, _by_sign) for f in node.arguments))
    for size in [base for base in split(best)[1] if is_corner(base) and base.value == "abs"]:
        (coefficient, powers), (u,) = split(best), size.arguments
        exponent = powers.pop(size)
        for whole in (exponent.floor(), exponent.ceil(), exponent.floor() - 1) if exponent else ():
            rest = product(coefficient, {**powers, size: exponent - whole})
            sign = call("sgn", u) if whole % 2 else ONE
            for form in (u, factored(u)):
                other = mul(rest, sign, power(form, whole))
                best = min(best, other, key=lambda tree: (_poles(tree), tree.size))
    return best


def _by_size(node: Tree) -> Tree | None:
    """Write ``u*sgn(u)`` as ``abs(u)``."""
    if node.kind != "mul":
        return None
    best = mul(Tree("number", node.value), *(rewrite(f, _by_size) for f in node.arguments))
    for base, exponent in split(best)[1].items():
        if is_corner(base) and base.value == "sgn" and exponent == 1:
            (u,) = base.arguments
            for sign, form in ((1, u), (-1, factored(scale(u, -1), is_expanded=True))):
                if split(best)[1].get(form, 0) >= 1:
                    best = scale(mul(best, call("abs", u), power(mul(form, base), -1)), sign)
    return best


def joined_at_corners(tree: Tree) -> Tree:
    """Return a continuous function with one term for each product of signs, if that is better."""

    def signed(node: Tree) -> Tree | None:
        base, exponent = (node.arguments[0], node.value) if node.kind == "power" else (node, UNIT)
        if not is_corner(base) or base.value not in ("abs", "sgn") or exponent.q != 1:
            return node if base.kind == "call" or node.is_radical() else None
        (u,) = base.arguments
        multiple, powers = split(factored(u) if u.kind == "add" else u)
        sign = scale(call("sgn", product(UNIT, powers)), 1 if multiple > 0 else -1)
        size = power(rewrite(u, signed), exponent) if base.value == "abs" else ONE
        return mul(size, power(sign, exponent.p % 2))

    def poles(form: Tree) -> int:
        return sum(n.kind == "power" and n.value < 0 and n.varies for n in form.nodes())

    if tree.size > LONGEST:
        return tree
    other = rewrite(factored(rewrite(tree, signed)), _by_size)
    return min(tree, other, key=lambda form: (poles(form), form.size))
