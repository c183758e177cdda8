"""Light expression trees, rewritten only by rules that hold on every principal branch."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpq

_SMALL = {n: fmpq(n) for n in range(-32, 33)}
UNIT, HALF = _SMALL[1], fmpq(1, 2)
_PARTS = {id(HALF): (1, 2), **{id(value): (n, 1) for n, value in _SMALL.items()}}
"""The numerators and denominators of these shared rationals."""


class Tree:
    """An immutable expression.

    ========== ==================== ======================
    kind       value                arguments
    ========== ==================== ======================
    number     a rational
    symbol     its name
    variable   its name
    constant   its text
    add                             the terms
    mul        the rational factor  the other factors
    power      a rational exponent  the base
    call       the function's name  its arguments
    ========== ==================== ======================

    A call of ``hypergeometric`` with ``a, b, z`` is Gauss's ``2F1(a, b; b + 1; z)``.

    The ``size`` counts nodes, with three for a fraction. ``source`` caches the Sage expression.
    A rational value is ``top/bottom`` in Python's integers too, which are quicker to read.
    """

    __slots__ = ("kind", "value", "arguments", "size", "varies", "source", "top", "bottom", "_hash")

    def __init__(self, kind: str, value: Any, arguments: tuple[Tree, ...] = ()) -> None:
        self.kind, self.value, self.arguments = kind, value, arguments
        self.source: Any = None
        size, varies, code = 1, kind == "variable", 0
        for argument in arguments:
            size += argument.size
            code += argument._hash
            if argument.varies:
                varies = True
        if type(value) is fmpq:
            top, bottom = _PARTS.get(id(value)) or (int(value.p), int(value.q))
            if bottom != 1:
                size += 2 if kind == "number" else 3
            elif kind == "power" or (kind == "mul" and top != 1):
                size += 1
            self._hash: int = hash((kind, top + top, bottom, code))
        else:
            top = bottom = 1
            self._hash = hash((kind, value, code))
        self.top, self.bottom = top, bottom
        self.size: int = size
        self.varies: bool = varies

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        if self is other:
            return True
        if type(other) is not Tree:
            return False
        if self._hash != other._hash or self.kind != other.kind or self.value != other.value:
            return False
        return self.arguments == other.arguments or (
            self.kind != "call"
            and sorted(self.arguments, key=hash) == sorted(other.arguments, key=hash)
        )

    def nodes(self) -> list[Tree]:
        """Return every subtree, each after its own subtrees."""
        found, waiting = [], [self]
        while waiting:
            found.append(node := waiting.pop())
            waiting += node.arguments
        return found[::-1]

    def is_radical(self) -> bool:
        """Tell whether this is a power with a fractional exponent."""
        return self.bottom != 1 and self.kind == "power"


_NUMBERS = {n: Tree("number", value) for n, value in _SMALL.items()}


def rational(value: fmpq | int) -> fmpq:
    """Return a value for a tree to hold."""
    if type(value) is fmpq:
        return value
    return _SMALL[value] if type(value) is int and -33 < value < 33 else fmpq(value)


def number(value: fmpq | int) -> Tree:
    """Return a rational number."""
    if type(value) is int and value in _NUMBERS:
        return _NUMBERS[value]
    return Tree("number", rational(value))


ZERO, ONE, MINUS_ONE = number(0), number(1), number(-1)
PI, E = Tree("constant", "pi"), Tree("constant", "e")
I = Tree("power", fmpq(1, 2), (MINUS_ONE,))  # noqa: E741


def call(name: str, *arguments: Tree) -> Tree:
    """Return a function's value."""
    return Tree("call", name, arguments)


def split(tree: Tree) -> tuple[fmpq, dict[Tree, fmpq]]:
    """Return the rational factor of a product, and the exponent of each base."""
    kind = tree.kind
    if kind == "power":
        return UNIT, {tree.arguments[0]: tree.value}
    if kind != "mul":
        return (tree.value, {}) if kind == "number" else (UNIT, {tree: UNIT})
    powers = {}
    for factor in tree.arguments:
        if factor.kind == "power":
            powers[factor.arguments[0]] = factor.value
        else:
            powers[factor] = UNIT
    return tree.value, powers


def product(coefficient: fmpq, powers: dict[Tree, fmpq]) -> Tree:
    """Return the product that ``split`` would take apart."""
    factors, again = [], False
    for base, exponent in powers.items():
        if not exponent:
            continue
        kind = base.kind
        if kind == "number":
            whole = int(exponent.trunc())
            coefficient, exponent = coefficient * base.value**whole, exponent - whole
            if not exponent or base.value == 1:
                continue
        elif (kind == "mul" or kind == "power") and exponent.q == 1:
            factors.append(power(base, exponent))
            again = True
            continue
        is_first = exponent is UNIT or exponent == UNIT
        factors.append(base if is_first else Tree("power", exponent, (base,)))
    if again:
        return mul(number(coefficient), *factors)
    return of_distinct_factors(coefficient, factors)


def mul(*factors: Tree) -> Tree:
    """Return a product, with the powers of each base joined."""
    coefficient, count, last = UNIT, 0, ONE
    parts: list[Tree] = []
    for factor in factors:
        kind = factor.kind
        if kind == "number" or kind == "mul":
            if factor.top != factor.bottom:
                coefficient = factor.value if coefficient is UNIT else coefficient * factor.value
            elif kind == "number":
                continue
            parts += factor.arguments
        else:
            parts.append(factor)
        count, last = count + 1, factor
    if count < 2:
        return last
    if len(parts) < 2 or len(parts) == len(
        {(p.arguments[0] if p.kind == "power" else p)._hash for p in parts}
    ):
        return of_distinct_factors(coefficient, parts)
    powers: dict[Tree, fmpq] = {}
    for part in parts:
        base, exponent = (part.arguments[0], part.value) if part.kind == "power" else (part, UNIT)
        powers[base] = powers[base] + exponent if base in powers else exponent
    return product(coefficient, powers)


def of_distinct_factors(coefficient: fmpq, factors: list[Tree]) -> Tree:
    """Return a product of powers of different bases."""
    if not factors or not coefficient:
        return Tree("number", coefficient)
    if len(factors) == 1 and (coefficient is UNIT or coefficient == UNIT):
        return factors[0]
    return Tree("mul", coefficient, tuple(factors))


def scale(tree: Tree, multiple: fmpq | int) -> Tree:
    """Return a rational multiple."""
    if multiple == 1:
        return tree
    if tree.kind == "number" or not multiple:
        return number(tree.value * multiple if multiple else 0)
    coefficient, factors = (tree.value, tree.arguments) if tree.kind == "mul" else (UNIT, (tree,))
    coefficient = rational(multiple) if coefficient is UNIT else coefficient * multiple
    if coefficient == 1 and len(factors) == 1:
        return factors[0]
    return Tree("mul", coefficient, factors)


def power(base: Tree, exponent: Any) -> Tree:
    """Return the principal value of a rational power."""
    exponent = rational(exponent)
    if exponent == UNIT:
        return base
    if not exponent:
        return ONE
    if base.kind == "number" and not base.value:
        if exponent < 0:
            raise ZeroDivisionError("division by zero")
        return ZERO
    if base.kind in ("symbol", "variable", "add"):
        return Tree("power", exponent, (base,))
    if exponent.q != 1:
        return product(UNIT, {base: exponent})
    coefficient, powers = split(base)
    return product(coefficient ** int(exponent.p), {b: e * exponent for b, e in powers.items()})


def add(*terms: Tree) -> Tree:
    """Return a sum. Only its numbers are joined."""
    constant, rest = ZERO, []
    for term in terms:
        for part in term.arguments if term.kind == "add" else (term,):
            if part.kind != "number":
                rest.append(part)
            else:
                constant = number(constant.value + part.value) if constant.top else part
    if constant.top or not rest:
        rest.append(constant)
    return rest[0] if len(rest) == 1 else Tree("add", None, tuple(rest))


def rewrite(tree: Tree, rule: Callable[[Tree], Tree | None]) -> Tree:
    """Replace the outermost subtrees for which a rule gives something."""
    replaced = rule(tree)
    if replaced is not None:
        return replaced
    arguments = [rewrite(argument, rule) for argument in tree.arguments]
    if all(new is old for new, old in zip(arguments, tree.arguments, strict=True)):
        return tree
    if tree.kind == "add":
        return add(*arguments)
    if tree.kind == "mul":
        return mul(number(tree.value), *arguments)
    return power(arguments[0], tree.value) if tree.kind == "power" else call(tree.value, *arguments)


def free_symbols(tree: Tree) -> set[Tree]:
    """Return the parameters of a tree, with those inside its opaque constants."""
    if tree.kind == "symbol":
        return {tree}
    if tree.kind == "constant" and tree.source is not None:
        return {Tree("symbol", repr(symbol)) for symbol in tree.source.variables()}
    found = {symbol for argument in tree.arguments for symbol in free_symbols(argument)}
    is_sum = tree.kind == "call" and tree.value == "root_sum"
    return found - {tree.arguments[1]} if is_sum else found
