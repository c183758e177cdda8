"""From a tree to a Sage expression."""

from __future__ import annotations

import operator
from contextlib import suppress
from functools import lru_cache

import sage.all as sage
from flint import fmpq
from sage.all import SR, Integer, Rational
from sage.symbolic.expression import Expression
from sage.symbolic.operators import mul_vararg

from .root_sum import root_sum
from .tree import I, Tree


@lru_cache(maxsize=4096)
def _number(top: int, bottom: int) -> Expression:
    return SR(Integer(top) if bottom == 1 else Rational((top, bottom)))


def _rational(value: fmpq) -> Expression:
    return _number(int(value.p), int(value.q))


def _is_inverted(base: Expression) -> bool:
    factors = base.operands() if base.operator() is mul_vararg else [base]
    first, *others = [f for f in factors if not (f.is_numeric() and f.is_positive())] or [base]
    return (
        not others
        and first.operator() is operator.pow
        and (first.operands()[1] + 1).is_trivial_zero()
    )


def _in_parts(factor: Expression) -> Expression:
    """Write a root of a negative number by its real and imaginary parts."""
    if factor.operator() is operator.pow:
        base, exponent = factor.operands()
        if base.is_numeric() and exponent.is_numeric() and base.is_negative():
            angle = sage.pi * exponent
            return (-base) ** exponent * (angle.cos() + sage.I * angle.sin())
    return factor


def principal_power(base: Expression, exponent: Expression) -> Expression:
    """Return a rational power. Sage's own takes the real cube root in ``(-8)^(2/3)``."""
    if base.is_numeric() and isinstance(base.pyobject(), Integer | Rational):
        if base.pyobject() < 0 and exponent.pyobject().denominator() > 2:
            return SR(-1) ** exponent * (-base) ** exponent
    if base.operator() in (operator.pow, mul_vararg) and not (
        base.variables() or exponent.is_integer()
    ):
        # It also takes sqrt(1/c) for 1/sqrt(c), which has the other sign for a negative c.
        with suppress(TypeError, ValueError):
            if (value := base.n()).imag() == 0 and value.real() < 0 and _is_inverted(base):
                return SR(-1) ** exponent * (-base) ** exponent
    if base.operator() is mul_vararg and not exponent.is_integer():
        # And it takes a root of a negative number out of a radical, as if it were positive.
        base = SR(1).mul(*map(_in_parts, base.operands()))
    return base**exponent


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
    if kind == "power" and tree.varies and _is_inverted(arguments[0]):
        # Sage leaves this form of a reciprocal alone.
        below = 1 / arguments[0]
        return ((below + 1) / below - 1) ** _rational(value)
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
