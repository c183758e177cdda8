"""From a tree to a Sage expression."""

from __future__ import annotations

from functools import lru_cache

import sage.all as sage
from flint import fmpq
from sage.all import SR, Integer, Rational
from sage.symbolic.expression import Expression

from .root_sum import root_sum
from .tree import I, Tree


@lru_cache(maxsize=4096)
def _number(top: int, bottom: int) -> Expression:
    return SR(Integer(top) if bottom == 1 else Rational((top, bottom)))


def _rational(value: fmpq) -> Expression:
    return _number(int(value.p), int(value.q))


def principal_power(base: Expression, exponent: Expression) -> Expression:
    """Return a rational power. Sage's own takes the real cube root in ``(-8)^(2/3)``."""
    if base.is_numeric() and isinstance(base.pyobject(), Integer | Rational):
        if base.pyobject() < 0 and exponent.pyobject().denominator() > 2:
            return SR(-1) ** exponent * (-base) ** exponent
    return base**exponent


def write(tree: Tree) -> Expression:
    """Return the element of the symbolic ring."""
    if tree.source is None:
        tree.source = _write(tree)
    return tree.source


def _write(tree: Tree) -> Expression:
    kind, value = tree.kind, tree.value
    if kind == "number":
        return _rational(value)
    if kind in ("symbol", "variable"):
        return SR.symbol(value)
    if kind == "constant":
        return {"pi": sage.pi, "e": SR(1).exp()}[value]
    if kind == "mul":
        return _product(tree)
    arguments = [write(argument) for argument in tree.arguments]
    if kind == "add":
        return arguments[0].add(*arguments[1:])
    if kind == "power":
        return SR(sage.I) if tree == I else principal_power(arguments[0], _rational(value))
    if value == "root_sum":
        return root_sum(*arguments)
    if value == "pow":
        return arguments[0] ** arguments[1]
    if value == "hypergeometric":
        a, b, z = arguments
        return sage.hypergeometric((a, b), (b + 1,), z)
    return getattr(sage, "abs_symbolic" if value == "abs" else value)(*arguments, hold=True)


def _product(tree: Tree) -> Expression:
    """Multiply, with one radical for all the primes that have the same exponent."""
    coefficient, factors = tree.value, []
    radicands: dict[tuple[int, int], fmpq] = {}
    for factor in tree.arguments:
        base = factor.arguments[0] if factor.kind == "power" else factor
        if base.kind == "number" and base.value > 0:
            exponent = factor.value
            if exponent < 0:
                coefficient, exponent = coefficient / base.value, exponent + 1
            key = int(exponent.p), int(exponent.q)
            radicands[key] = radicands.get(key, 1) * base.value
        else:
            factors.append(write(factor))
    factors += [_rational(base) ** _number(*exponent) for exponent, base in radicands.items()]
    return factors[0].mul(*factors[1:], _rational(coefficient))
