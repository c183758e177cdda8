r"""
A differential on a cubic or a quartic, in Legendre's integrals of the three kinds.

A fractional linear map takes the branch points to ``0, 1, 1/m`` and infinity, and then the variable
is the square of the sine of the amplitude. If two of them are complex conjugates, it takes those to
the unit circle, and the variable is the square of the tangent of half the amplitude. Hermite
reduction leaves a linear function and simple poles (Byrd and Friedman, *Handbook of Elliptic
Integrals for Engineers and Scientists*, sections 230 to 260).

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/sqrt(1 + x^4), x, elliptic=True)
    1/2*elliptic_f(2*arctan(x), 1/2)
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

from flint import acb

from ..constants.elements import Poly, Scalar
from ..constants.polynomials import expand, inverse_mod
from ..curves.rational_function import RationalFunction
from ..expressions.short_forms import short_sum, shortest
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    ZERO,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    scale,
    split,
)
from ..reading.chart import integral_form
from ..reading.names import Names
from ..writing.inverse_functions import odd_function
from ..writing.products import unified
from .closed_forms import Form, Part
from .site import Root, Site
from .terms import Point, Term


@dataclass(frozen=True)
class _Amplitude:
    """The angle ``phi`` with its ``tangent``, for the parameter ``m``, and the root ``delta``."""

    phi: Tree
    tangent: Tree
    delta: Tree
    m: Tree
    site: Site

    def integral(self, name: str) -> Tree:
        return call(name, self.phi, self.m)

    def third_kind(self, n: Tree) -> Tree:
        """On a path, a pole of ``Pi(n)`` moves to a logarithm, which leaves ``Pi(m/n)``."""
        is_bound = any(node in self.site.spare for node in n.nodes())
        if is_bound or not (self.site.is_on_path and self.site.sign(add(n, MINUS_ONE)) > 0):
            return call("elliptic_pi", n, self.phi, self.m)
        other = mul(self.m, power(n, -1))
        k = power(mul(add(n, MINUS_ONE), add(ONE, scale(other, -1))), HALF)
        logarithm = call("arctanh", mul(k, self.tangent, power(self.delta, -1)))
        third = scale(call("elliptic_pi", other, self.phi, self.m), -1)
        return add(self.integral("elliptic_f"), third, mul(power(k, -1), logarithm))


class _Pole:
    """A simple pole ``residue/(v - root)``, or all those at the roots of an irreducible."""

    def __init__(self, names: Names, q: Poly, residue: Poly, root: Tree) -> None:
        self.names, self.q, self.residue, self.root = names, q, residue, root

    def value(self, top: Poly, bottom: Poly) -> Tree:
        """Return a quotient of polynomials at the root."""
        return self.names.polynomial(top * inverse_mod(bottom, self.q) % self.q, self.root)

    def summed(self, body: Tree, site: Site) -> Tree:
        """Return the sum over the roots, if the root is a symbol."""
        if self.root not in site.spare:
            return body
        polynomial = self.names.polynomial(integral_form(self.q), self.root)
        return call("root_sum", polynomial, self.root, body)


def _partial_fractions(term: Term, site: Site) -> tuple[Poly, list[_Pole]]:
    names, (top, poles) = term.chart.names, term.rational.over_poles()
    bottom = expand(term.field, poles)
    found: list[_Pole] = []
    for q, _ in poles:
        residue = top * inverse_mod(bottom.derivative(), q) % q
        if q.degree() == 2:
            root = site.root(names.scalar(q[1] * q[1] / 4 - q[0]), 2)
            zeros = [add(names.scalar(-q[1] / 2), scale(root, sign)) for sign in (1, -1)]
        else:
            zeros = [site.spare[0] if q.degree() > 1 else ZERO]
        found += (_Pole(names, q, residue, zero) for zero in zeros)
    return top // bottom, found


def _square_root(term: Term, function: RationalFunction | Poly) -> Tree:
    return unified(power(term.tree(function), HALF))


def _by_sine(term: Term, site: Site, *, is_tangent: bool) -> Form:
    """Integrate where the branch points are 0, 1, ``1/m`` and infinity."""
    field, scalar, s = term.field, term.chart.names.scalar, term.field.x
    (m,) = (-1 / q[0] for q, _ in term.branches if q not in (s, s - 1))
    delta = _square_root(term, 1 - s * m)
    if is_tangent:
        tangent = site.root(term.tree(RationalFunction(field, -s, [(s - 1, -1)])), 2)
        phi, slope = odd_function("arctan", tangent), mul(tangent, term.tree(1 - s))
    else:
        sine, cosine = site.root(term.tree(s), 2), _square_root(term, 1 - s)
        phi, slope = odd_function("arcsin", sine), mul(sine, cosine)
        tangent = mul(sine, power(cosine, -1))
    if phi.kind == "mul":
        phi, slope, tangent = (scale(tree, -1) for tree in (phi, slope, tangent))
    angle, (exact, rest) = _Amplitude(phi, tangent, delta, scalar(m), site), term.reduced()
    whole, poles = _partial_fractions(rest, site)
    terms = [
        mul(scalar(whole[0] + whole[1] / m), angle.integral("elliptic_f")),
        mul(scalar(-whole[1] / m), angle.integral("elliptic_e")),
    ]
    for pole in poles:
        third = angle.third_kind(pole.value(field.one, s))
        terms.append(pole.summed(mul(pole.value(-pole.residue, s), third), site))
    return [Part(exact), Part(short_sum(terms), unified(scale(mul(term.weight, slope, delta), 2)))]


def _circular(square: Tree, u: Tree, site: Site) -> Tree:
    """Return the integral of ``1/(1 + square*u^2)``."""
    sign = site.sign(square) or 1 if not any(n in site.spare for n in square.nodes()) else 1
    root = power(scale(square, sign), HALF)
    return mul(power(root, -1), call("arctan" if sign > 0 else "arctanh", mul(root, u)))


def _half_angle_poles(term: Term, angle: _Amplitude, pole: _Pole, m: Scalar, u: Tree) -> Tree:
    """Integrate ``1/(z - root)``, given the quotient ``u`` of the sine by ``delta``."""
    z, r, first = term.field.x, pole.residue, angle.integral("elliptic_f")
    square = pole.value(z * m * 4 - (1 + z) ** 2, z * 4)
    terms = [mul(pole.value(-r, z * 2), _circular(square, u, angle.site))]
    if pole.q == z + 1:
        return add(*terms, mul(pole.value(r * HALF, term.field.one), first))
    terms.append(mul(pole.value(-r, 1 + z), first))
    if pole.q != z - 1:
        third = angle.third_kind(pole.value((1 + z) ** 2, z * 4))
        terms.append(mul(pole.value(r * (z - 1), z * (1 + z) * 2), third))
    return pole.summed(add(*terms), angle.site)


def _by_half_angle(old: Term, radius: Root) -> Form:
    """Integrate where the branch points are 0, infinity and two on a circle of some radius."""
    site, w, size = radius.site, old.field.x, radius.names.scalar(radius.value)
    (q,) = (q for q, _ in old.branches if q != w)
    t, over = site.root(mul(old.tree(w), power(size, -1)), 2), power(size, -1)
    t = scale(t, -1) if t.kind == "mul" and t.value < 0 else t
    above, below = (short_sum([size, scale(old.tree(w), sign)]) for sign in (1, -1))
    delta = unified(power(mul(old.tree(q), power(above, -2)), HALF))
    # From here the variable is z = w/radius, the square of t.
    term = old.over(radius.names)
    term = term.moved(term.field(0), None, 1 / radius.value)
    field, scalar, z = term.field, term.chart.names.scalar, term.field.x
    circle = expand(field, [(p, 1) for p, _ in term.branches if p != z])
    m = (2 - circle[1]) / 4
    by_radius = add(number(HALF), mul(old.chart.names.scalar(-q[1] / 4), over))
    angle = _Amplitude(
        scale(call("arctan", t), 2),
        scale(mul(t, size, power(below, -1)), 2),
        delta,
        shortest(scalar(m), by_radius),
        site,
    )
    exact, rest = term.reduced()
    whole, poles = _partial_fractions(
        replace(rest, rational=rest.rational.scaled(1 / radius.value)), site
    )
    u = scale(mul(t, size, power(mul(above, delta), -1)), 2)
    terms = [
        mul(scalar(whole[0] + whole[1]), angle.integral("elliptic_f")),
        mul(scalar(whole[1] * -2), angle.integral("elliptic_e")),
        *(_half_angle_poles(term, angle, pole, m, u) for pole in poles),
    ]
    # The second kind leaves 2*t*delta, which the factor makes rational.
    left = mul(scalar(whole[1] * 2 / radius.value), old.tree(w * q), power(above, -1), old.weight)
    factor = unified(mul(old.weight, t, above, delta))
    return [Part(exact), Part(left), Part(short_sum(terms), factor)]


def _ratio(
    v: Scalar | acb | None, zero: Scalar | acb | None, pole: Scalar | acb | None
) -> Scalar | acb:
    if v is None:
        return 1  # type: ignore[return-value]
    return (1 if zero is None else v - zero) / (v**0 if pole is None else v - pole)


def _orders(term: Term, site: Site) -> Iterator[tuple[tuple[int, ...], list[Point]]]:
    """Yield each order of four branch points, with a rank that favours real and short ones."""
    points, scalar = [point for point, _ in term.points], term.chart.names.scalar
    values = [None if point is None else site.value(scalar(point)) for point in points]
    v = site.value(term.tree(term.field.x))
    is_square = [p is not None and _is_square(term.tree(term.field.x - p)) for p in points]
    # These points go to 0, infinity and 1, for a cosine and for its square.
    is_own = term.tree(term.field.x).kind == "variable"
    by_angle = [[1, None, -1]] if is_own else [[0, None, 1], [1, None, 0]]
    for order in permutations(range(4)):
        zero, pole, one, other = (values[i] for i in order)
        unit = acb(_ratio(one, zero, pole))
        s, m = _ratio(v, zero, pole) / unit, unit / _ratio(other, zero, pole)
        is_real = s.imag.contains(0) and m.imag.contains(0) and 0 < s.real < 1 and m.real < 1
        place = sum(i for i, z in enumerate((pole, one, zero, other)) if z is None)
        if site.is_on_circle and [points[i] for i in order[:3]] in by_angle:
            yield (0, -1, not is_real), [points[i] for i in order]
        rank = (not is_real, not is_square[order[0]], place, not m.real > 0, *order)
        yield rank, [points[i] for i in order]


def _is_square(tree: Tree) -> bool:
    """At the zero of a square, the amplitude can pass through 0 with no corner."""
    return all((exponent / 2).q == 1 for base, exponent in split(tree)[1].items() if base.varies)


def with_four_points(term: Term, site: Site) -> Form | None:
    """Integrate a term whose four branch points are rational."""
    rank, (zero, pole, one, _) = min(_orders(term, site), key=lambda pair: pair[0])
    if rank[0] and site.is_on_path:
        return None
    moved = term.moved(zero, pole, 1 / term.field(_ratio(one, zero, pole)))
    return _by_sine(moved, site, is_tangent=one is None)


def with_two_points(term: Term, site: Site) -> Form:
    """Integrate a term with two rational branch points and two conjugate ones."""
    (zero, _), (pole, _) = term.points
    moved = term.moved(zero, pole)
    if site.sign(moved.tree(moved.field.x)) < 0:
        moved = term.moved(zero, pole, -1)
    field, names = moved.field, moved.chart.names
    (q,) = (q for q, _ in moved.branches if q.degree() == 2)
    roots = [r for p, _ in field.factor(field.x**2 - q[0]) for r in site.roots(names, p)]
    return _by_half_angle(moved, max(roots, key=lambda r: site.sign(r.names.scalar(r.value))))
