"""A differential on any curve of genus 1, moved to Weierstrass's equation."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count

from ..curves.algebra import Algebra
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function, linear_relations
from ..curves.places import prime_divisors
from ..curves.rational_function import RationalFunction
from ..expressions.tree import HALF, Tree, mul, power
from ..jacobian.weierstrass import weierstrass
from ..reading.chart import Chart
from ..reading.names import Names
from .site import Site
from .terms import Term, linear_ratio

Writer = Callable[[Function, Names], Tree]
"""The tree of a function on the curve, over a field with some names."""


def _places(curve: Curve) -> Iterator[Divisor]:
    field = curve.field
    lines = (field.x - k for k in (0, 1, -1, 2, -2))
    for prime in (None, *(q for q, _ in curve.discriminant if q.degree() == 1), *lines):
        yield from prime_divisors(curve, prime)


def _with_point(curve: Curve, names: Names, site: Site) -> tuple[Divisor, Names] | None:
    """Return a rational place, over the field of a point if the curve shows none."""
    for place in _places(curve):
        if place.degree == 1:
            return place, names
    field = curve.field
    for k in (0, 1, -1, 2, -2):
        fibre = field.factor(field.polynomial([c(field(k)) for c in curve.equation]))
        for q, _ in sorted((pair for pair in fibre if pair[1] == 1), key=lambda p: p[0].degree()):
            root = site.roots(names, q)[0]
            if not root.binder:
                larger = curve.over(root.names.field)
                return prime_divisors(larger, larger.field.x - k)[0], root.names
    return None


def _in_coordinates(function: Function, u: Function, y: Function) -> list[RationalFunction]:
    """Return ``A`` and ``B`` with ``function = A(u) + B(u)*y``."""
    curve, field = u.curve, u.curve.field
    powers = [Function.of_polynomial(curve, field.one)]
    for _ in count():
        powers.append(powers[-1] * u)
        size = len(powers)
        for relation in linear_relations([p * f for f in (powers[0], y, function) for p in powers]):
            a, b, bottom = (field.polynomial(relation[i * size :][:size]) for i in range(3))
            over = RationalFunction(field, -bottom) ** -1
            return [over.scaled(top).cancelled() for top in (a, b)]
    raise AssertionError("unreachable")


def on_cubic(
    function: Function, names: Names, site: Site, written: Writer, factor: Tree
) -> list[Term] | None:
    """Return terms whose sum is ``factor*function*dx``, for a locally constant factor."""
    found = _with_point(function.curve, names, site)
    if found is None:
        return None
    place, names = found
    field, model = names.field, weierstrass(place)
    (a1, a2, a3, a4, a6), u, x = model.invariants, model.u, field.x
    y = model.v + u.scaled(a1 / 2) + Function.of_polynomial(u.curve, field.one * (a3 / 2))
    cubic = x**3 + x**2 * a2 + x * a4 + a6 + (x * (a1 / 2) + a3 / 2) ** 2
    row, below = list(map(field.embed, function.row)), field.embed(function.denominator)
    slope = u.derivative()
    even, odd = _in_coordinates(Function(u.curve, row, below) * slope.inverse(), u, y)
    chart, v = (
        Chart(names, Algebra(field), written(u, names), [], []),
        linear_ratio(field, field(0), None),
    )
    branches = [(q, HALF) for q, _ in field.factor(cubic)]
    weight = mul(factor, power(written(y, names), -1))
    return [
        Term(chart, v, even, [], factor),
        Term(chart, v, odd.scaled(cubic).cancelled(), branches, weight),
    ]
