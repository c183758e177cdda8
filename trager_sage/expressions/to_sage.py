"""From a tree to a Sage expression."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sage.all as sage
from flint import fmpq
from sage.all import SR, Integer, Rational
from sage.symbolic.expression import Expression

from .heads import RELATIONS, function_named
from .powers import principal_power
from .root_sum import root_sum
from .tree import I, Tree

ONLY_WHERE = "only_where"
"""A call in a formula that is 0 where its argument is 1, and has no value where that is 0."""
_SAGE_NAMES = {"abs": "abs_symbolic", "max": "max_symbolic", "min": "min_symbolic"}


@lru_cache(maxsize=4096)
def _number(top: int, bottom: int) -> Expression:
    return SR(Integer(top) if bottom == 1 else Rational((top, bottom)))


def _rational(value: fmpq) -> Expression:
    return _number(int(value.p), int(value.q))


def write(tree: Tree) -> Expression:
    """Return the element of the symbolic ring."""
    if tree.source is None:
        tree.source = _write(tree)
    return tree.source


def _write(tree: Tree) -> Expression:
    kind, value = tree.kind, tree.value
    if kind == "number":
        return _number(tree.top, tree.bottom)
    if kind in ("symbol", "variable"):
        return SR.symbol(value)
    if kind == "constant":
        return {"pi": sage.pi, "e": SR(1).exp()}[value]
    if kind == "mul":
        return _product(tree)
    arguments = [write(argument) for argument in tree.arguments]
    if kind == "add":
        return arguments[0].add(*arguments[1:])
    if kind == "power" and tree.bottom == 1:
        return arguments[0] ** _number(tree.top, 1)
    if kind == "power":
        return SR(sage.I) if tree == I else principal_power(arguments[0], _rational(value))
    if value == "root_sum":
        return root_sum(*arguments)
    if value == "pow":
        return principal_power(*arguments)
    if value in RELATIONS:
        return RELATIONS[value](arguments[0], SR.zero())
    if value == ONLY_WHERE:
        return SR.zero()
    if value == "cases":
        branches = list(zip(arguments[::2], arguments[1::2], strict=True))
        # Its module lies above this one, since it asks for proofs.
        cases: Any = function_named("trager_cases", len(arguments))
        return cases.of(branches)
    if value == "hypergeometric":
        a, b, z = arguments
        return sage.hypergeometric((a, b), (b + 1,), z)
    return getattr(sage, _SAGE_NAMES.get(value, value))(*arguments, hold=True)


def _product(tree: Tree) -> Expression:
    """Multiply, with one radical for all the primes that have the same exponent."""
    coefficient, factors = tree.value, []
    radicands: dict[tuple[int, int], fmpq] = {}
    for factor in tree.arguments:
        base = factor.arguments[0] if factor.kind == "power" else factor
        if base.kind == "number" and base.top > 0:
            key = factor.top, factor.bottom
            if factor.top < 0:
                coefficient, key = coefficient / base.value, (sum(key), factor.bottom)
            radicands[key] = radicands.get(key, 1) * base.value
        else:
            factors.append(write(factor))
    if not radicands:
        return factors[0].mul(*factors[1:], _number(tree.top, tree.bottom))
    factors += [_rational(base) ** _number(*exponent) for exponent, base in radicands.items()]
    return factors[0].mul(*factors[1:], _rational(coefficient))
