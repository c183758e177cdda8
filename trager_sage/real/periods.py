r"""
A function over many periods, as finitely many functions over one.

If the singular parts of ``f`` have the period ``T``, and the rest is made of polynomials,
exponentials and waves, then ``f(x + k*T)`` is a finite sum of terms ``k^j*exp(c*k)*g(x)``. Sums of
those over ``k`` have closed forms.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(x*abs(sin(x)), x, 0, 1000*pi)
    1000000*pi
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from math import comb

from flint import fmpq, fmpq_poly

from ..expressions.complex_parts import real_and_imaginary
from ..expressions.context import Context
from ..expressions.functions import CIRCULAR, calls, derivative, has_call, in_sines
from ..expressions.opening import substituted
from ..expressions.quotients import is_singular_power
from ..expressions.sums import collected, difference, expanded, terms_in
from ..expressions.tree import HALF, ONE, PI, ZERO, I, Tree, add, call, mul, number, power, scale
from ..reading.substitution import rational_ratio

_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")
MOST_POWER = 24


@dataclass(frozen=True)
class Component:
    """The term ``k^degree*exp(rate*k)*function`` of a function in its ``k``-th period."""

    degree: int
    rate: Tree
    function: Tree

    def weight(self, k: Tree) -> Tree:
        """Return the factor in one period."""
        return mul(power(k, self.degree), self._growth(k))

    def _growth(self, k: Tree) -> Tree:
        terms = terms_in(expanded(self.rate))
        turns = terms.get(mul(I, PI), fmpq(0))
        if turns.q != 1:
            return call("exp", mul(self.rate, k))
        rest = difference(expanded(self.rate), scale(mul(I, PI), turns))
        sign = call("parity", k) if turns.p % 2 else ONE
        return sign if rest == ZERO else mul(sign, call("exp", mul(rest, k)))

    def sum_below(self, k: Tree, context: Context) -> Tree:
        """Return a function whose difference from ``k`` to ``k + 1`` is the weight."""
        ratio, j = context.simplified(call("exp", self.rate)), self.degree
        growth, angle = real_and_imaginary(context.simplified(self.rate), context)
        sine, cosine = (
            context.simplified(call(name, scale(angle, HALF))) for name in ("sin", "cos")
        )
        if (
            context.is_zero(sine) is not False
            and context.require_zero_test(growth)
            and context.require_zero_test(sine)
        ):
            row = (fmpq_poly.bernoulli_poly(j + 1) / (j + 1)).coeffs()
            return add(*(scale(power(k, i), c) for i, c in enumerate(row) if i))
        # Solve ratio*P(k + 1) - P(k) = k^j from the top down.
        over, found = power(difference(ratio, ONE), -1), dict[int, Tree]()
        if growth == ZERO:
            over = scale(add(ONE, mul(I, cosine, power(sine, -1))), -HALF)
        for i in range(j, -1, -1):
            known = collected(*(scale(c, comb(n, i)) for n, c in found.items()))
            found[i] = context.factored(
                mul(difference(number(int(i == j)), mul(ratio, known)), over)
            )
        polynomial = add(*(mul(c, power(k, i)) for i, c in found.items()))
        return mul(polynomial, self._growth(k))


def _slope(argument: Tree, x: Tree) -> Tree | None:
    is_plain = not has_call(argument)
    return slope if is_plain and not (slope := derivative(argument, {x: ONE})).varies else None


def _singular_waves(tree: Tree) -> Iterator[Tree]:
    """Yield the circular functions that stand in a denominator, a root, a logarithm or a corner."""
    if is_singular_power(tree) or (tree.kind == "call" and tree.value not in _ENTIRE):
        yield from (node for node in calls(tree) if node.value in CIRCULAR)
    else:
        yield from (wave for part in tree.arguments for wave in _singular_waves(part))


def _joined(parts: list[Component], context: Context) -> list[Component]:
    found: dict[tuple[int, Tree], Component] = {}
    for part in parts:
        key = part.degree, expanded(context.simplified(call("exp", part.rate)))
        old = found.get(key)
        found[key] = replace(old, function=collected(old.function, part.function)) if old else part
    return [part for part in found.values() if part.function != ZERO]


@dataclass(frozen=True)
class Period:
    """A positive ``length`` by which ``x`` is shifted."""

    x: Tree
    length: Tree
    context: Context

    def _product(self, left: list[Component], right: list[Component]) -> list[Component]:
        parts = [
            Component(a.degree + b.degree, collected(a.rate, b.rate), mul(a.function, b.function))
            for a in left
            for b in right
        ]
        return _joined(parts, self.context)

    def _of_call(self, tree: Tree) -> list[Component] | None:
        name, (*base, argument) = tree.value, tree.arguments
        slope = _slope(argument, self.x) if name in (*_ENTIRE, "pow") else None
        if slope is None or any(part.varies for part in base):
            return None
        rate = mul(slope, self.length, *(call("log", part) for part in base))
        if name in ("exp", "pow"):
            return [Component(0, rate, tree)]
        suffix, found = name[3:], []
        for unit in (scale(ONE if suffix else I, sign) for sign in (1, -1)):
            wave = add(call("cos" + suffix, argument), mul(unit, call("sin" + suffix, argument)))
            half = scale(power(unit, -1) if name.startswith("sin") else ONE, HALF)
            found.append(Component(0, mul(unit, rate), mul(half, wave)))
        return found

    def components(self, tree: Tree) -> list[Component] | None:
        """Return the terms of a simplified function, if it has such."""
        moved = self.context.simplified(substituted(tree, {self.x: add(self.x, self.length)}))
        for sign, rate in ((1, ZERO), (-1, mul(I, PI))):
            if difference(moved, scale(tree, sign)) == ZERO:
                return [Component(0, rate, tree)]
        if tree == self.x:
            return [Component(0, ZERO, tree), Component(1, ZERO, self.length)]
        if tree.kind == "call" and tree.value != "abs":
            return self._of_call(tree)
        parts = [found for part in tree.arguments if (found := self.components(part)) is not None]
        if len(parts) < len(tree.arguments):
            return None
        if tree.kind == "add":
            return _joined([component for part in parts for component in part], self.context)
        if tree.kind == "mul":
            return reduce(self._product, parts, [Component(0, ZERO, number(tree.value))])
        if tree.kind == "power" and tree.bottom == 1 and 0 < tree.top <= MOST_POWER:
            return reduce(self._product, parts * tree.top)
        if len(parts[0]) != 1 or parts[0][0].degree:
            return None
        rate, exponent = parts[0][0].rate, tree.value if tree.kind == "power" else fmpq(1)
        is_whole = tree.kind == "power" and tree.bottom == 1
        return (
            [Component(0, scale(rate, exponent), tree)]
            if is_whole or self.context.is_real(rate)
            else None
        )


def period(functions: list[Tree], x: Tree, context: Context) -> Tree | None:
    """Return a period of the singular parts of some functions, if they have waves of one angle."""
    waves = (wave for function in functions for wave in _singular_waves(function))
    slopes = [_slope(wave.arguments[0], x) for wave in waves]
    first, unit = slopes[0] if slopes else None, fmpq(0)
    if first is None or not context.is_real(first):
        return None
    for slope in slopes:
        if slope is None or (ratio := rational_ratio(slope, first)) is None:
            return None
        unit = unit.gcd(ratio)
    return context.simplified(
        mul(PI, power(scale(first, unit * context.require_sign(first) / 2), -1))
    )


def by_period(
    tree: Tree, x: Tree, context: Context, *others: Tree
) -> tuple[Tree, list[Component]] | None:
    """Return such a period, halved if that serves, with the components of the first function."""
    whole = period([tree, *others], x, context)
    for length in (scale(whole, HALF), whole) if whole else ():
        shift = Period(x, length, context)
        found, *rest = (shift.components(context.simplified(in_sines(f))) for f in (tree, *others))
        if found is not None and None not in rest:
            return length, [replace(c, function=context.simplified(c.function)) for c in found]
    return None
