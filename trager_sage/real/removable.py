r"""
Answers without 0/0 at a point where the integrand is smooth.

A conjugate of the integrand may have a pole there, and then the answer's formula has one that
cancels. Divided differences take the zero out of each numerator and logand. For a principal root
``y`` with the value ``c``, they divide only by sums such as ``y + c``, which never vanish.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/(1 + sqrt(1 + x^2)), x)
    -x/(sqrt(x^2 + 1) + 1) + arcsinh(x)
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from flint import ctx, fmpq

from ..constants.elements import Scalar
from ..constants.polynomials import expand
from ..expressions.assumptions import assumed
from ..expressions.context import Context
from ..expressions.functions import by_logarithms, has_call
from ..expressions.numeric import guess_is_real, guess_value
from ..expressions.opening import closed
from ..expressions.quotients import divides, is_singular_power
from ..expressions.short_forms import common_factor, negated, shortest
from ..expressions.tree import (
    ONE,
    UNIT,
    ZERO,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..expressions.tree_ring import factored
from ..reading.chart import Chart
from ..reading.pieces import Integrand
from .short_numbers import short_number

MOST_ORDER, LARGEST = 6, 400
"""No zero of a higher order is divided out, and none of a larger tree."""
PATIENCE, ALLOWANCE = 4, 80
"""A form with a value at the point may be longer by this factor, and by so many nodes more."""
BITS = 400


def _users_value(chart: Chart, point: Scalar) -> Tree | None:
    """Return the user's variable where that of a chart has a value, if it is rational in that."""
    if chart.variable.kind == "variable":
        return chart.names.scalar(point)
    for tree, element in chart.known:
        if tree.kind == "variable" and element.terms.keys() == {()}:
            top, poles = element.terms[()].over_poles()
            bottom = expand(chart.algebra.field, poles)(point)
            return None if bottom == 0 else chart.names.scalar(top(point) / bottom)
    return None


def smooth_poles(function: Tree, integrand: Integrand) -> Iterator[Tree]:
    """Yield the rational points where a piece has a pole, and their sum seems smooth.

    They only choose among forms: each zero that is then divided out is proved.
    """
    pieces = integrand.pieces
    found = {
        place
        for piece in (pieces if pieces[1:] else ())
        for q, _ in piece.differential.poles
        if q.degree() == 1 and (place := _users_value(piece.chart, -q[0])) is not None
    }
    nodes = function.nodes() if found else ()
    bases = [n.arguments[0] for n in nodes if is_singular_power(n)]
    for point in sorted(found, key=lambda tree: guess_value(tree).real):
        at = guess_value(point)
        if guess_is_real(at) and all(abs(guess_value(base, at.real)) > 1e-7 for base in bases):
            yield point


class _Point:
    def __init__(self, x: Tree, place: Tree) -> None:
        self.x, self.place = x, place
        self.gap = add(x, negated(place))

    @cached_property
    def context(self) -> Context:
        return Context.of(assumed())

    def _at(self, tree: Tree) -> Tree:
        return rewrite(tree, {self.x: self.place}.get)

    def value(self, tree: Tree) -> Tree:
        return closed(short_number(self._at(tree), self.context))

    def vanishes(self, tree: Tree) -> bool:
        return self.context.is_identity(self._at(tree))

    def difference(self, tree: Tree) -> Tree:
        """Return ``(f - f(place))/(x - place)``."""
        if not tree.varies or tree == self.x:
            return ONE if tree.varies else ZERO
        if tree.kind == "add":
            return add(*map(self.difference, tree.arguments))
        if tree.kind == "mul":
            first, rest = tree.arguments[0], mul(number(tree.value), *tree.arguments[1:])
            return add(
                mul(self.difference(first), rest), mul(self.value(first), self.difference(rest))
            )
        (base,), top, index = tree.arguments, int(tree.value.p), int(tree.value.q)
        if divides(tree):
            inverse = power(tree, -1)
            return scale(mul(self.difference(inverse), tree, self.value(tree)), -1)
        root = power(base, UNIT / index)
        there = self.value(root)

        def mixed(count: int) -> Tree:
            return add(*(mul(power(root, i), power(there, count - 1 - i)) for i in range(count)))

        return mul(self.difference(base), mixed(top), power(mixed(index), -1))

    def without_zero(self, tree: Tree, most: int) -> tuple[Tree, int]:
        """Divide by the gap as often as that leaves a function smooth, and count."""
        for order in range(most):
            if tree.size > LARGEST or not self.vanishes(tree):
                return tree, order
            tree = self.difference(tree)
            tree = shortest(tree, factored(tree))
        return tree, most

    def _apart(self, tree: Tree) -> Iterator[tuple[Tree, fmpq, int]]:
        """Yield each factor without its zero, its exponent and the order of that zero."""
        for base, exponent in split(tree)[1].items():
            inner, order = self.without_zero(base, MOST_ORDER) if exponent.q == 1 else (base, 0)
            yield inner, exponent, order

    def _regular(self, tree: Tree) -> tuple[Tree, int]:
        """Return a function without its zero or pole, and the order of that."""
        coefficient = split(tree := mul(*common_factor([tree])))[0]
        parts = list(self._apart(tree))
        rest = mul(number(coefficient), *(power(inner, e) for inner, e, _ in parts))
        return rest, int(sum(e * order for _, e, order in parts))

    def _is_singular(self, tree: Tree) -> bool:
        inner = (node.arguments[0] for node in tree.nodes() if divides(node))
        return any(base.varies and self.vanishes(base) for base in inner)

    def algebraic(self, tree: Tree) -> Tree:
        if not self._is_singular(tree):
            return tree
        rest, order = self._regular(factored(tree))
        return mul(rest, power(self.gap, order)) if order >= 0 else tree

    def logarithmic(self, tree: Tree) -> Tree:
        kept, logs, total = [], dict[Tree, Tree](), ZERO
        for term in _terms(tree):
            calls = [base for base in split(term)[1] if base.kind == "call" and base.varies]
            if len(calls) != 1 or calls[0].value not in ("log", "arctanh"):
                kept.append(term)
                continue
            weight, parts = mul(term, power(calls[0], -1)), _logarithms(calls[0])
            regular = [(c, *self._regular(factored(u))) for c, u in parts]
            if not any(order for *_, order in regular):
                kept.append(term)
                continue
            for c, rest, order in regular:
                total = add(total, scale(weight, c * order))
                for base, e in split(factored(rest))[1].items():
                    if base.varies:
                        logs[base] = add(logs.get(base, ZERO), scale(weight, c * e))
        if not logs or total.varies or not self.context.is_identity(total):
            return tree
        return add(
            *kept,
            *(mul(closed(short_number(c, self.context)), call("log", u)) for u, c in logs.items()),
        )


def _terms(tree: Tree) -> list[Tree]:
    coefficient, powers = split(tree)
    for base in (b for b, e in powers.items() if b.kind == "add" and e == 1):
        if has_call(base):
            outside = product(coefficient, {b: e for b, e in powers.items() if b is not base})
            return [part for term in base.arguments for part in _terms(mul(outside, term))]
    return [tree]


def _logarithms(function: Tree) -> list[tuple[fmpq, Tree]]:
    terms = _terms(function if function.value == "log" else by_logarithms(function))
    return [(c, next(iter(powers)).arguments[0]) for c, powers in map(split, terms)]


def without_removable(part: Tree, x: Tree, points: list[Tree]) -> Tree:
    """Return a part of an answer, up to a locally constant function, with values at some points."""
    has_calls = has_call(part)
    for place in points if part.size < LARGEST else ():
        point = _Point(x, place)
        with ctx.workprec(BITS), suppress(ZeroDivisionError):
            found = point.logarithmic(part) if has_calls else point.algebraic(part)
            part = found if found.size < PATIENCE * part.size + ALLOWANCE else part
    return part
