"""A remainder on a cubic or a quartic, in Legendre's integrals of the three kinds.

After a substitution the remainder is a locally constant multiple of ``S(t)/D dt``, where
``D = sqrt(1 - a*t**2)*sqrt(1 - b*t**2)``. The odd part of ``S`` is elementary. Hermite reduction
leaves of the even part a constant, a multiple of ``t**2`` and simple poles.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from flint import acb, fmpq
from sage.all import PolynomialRing, QQbar

from ..constants.elements import Poly
from ..constants.polynomials import expand, inverse_mod
from ..curves.algebra import Algebra, Element
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction
from ..expressions.algebraic_numbers import number_tree
from ..expressions.balls import Values, ball, roots, settled
from ..expressions.from_sage import radical
from ..expressions.short_forms import short_sum
from ..expressions.tree import HALF, ONE, Tree, add, call, mul, number, power, rewrite, scale
from ..integration.differential import Differential
from ..reading.chart import Chart, integral_form
from ..reading.constant_field import (
    Constants,
    constant_fields,
    exact_number,
    is_numeric,
    root_indices,
)
from ..reading.pieces import Case, Integrand, Piece
from ..reading.reader import Reader
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.real_roots import negated
from .legendre import Substitution, T, quadratic_roots, substitutions
from .points import WHOLE_LINE, Line, between


def _rational(piece: Piece, differential: Differential, multiple: Element) -> RationalFunction:
    """Return a differential times an element that takes its radical away."""
    return (piece.function(differential) * multiple).terms[()]


class _Reduction:
    """The integral of ``S(t)/D dt``. With ``avoids_poles``, no real characteristic exceeds 1."""

    def __init__(
        self,
        constants: Constants,
        change: Substitution,
        t: Tree,
        values: Values,
        *,
        avoids_poles: bool,
    ) -> None:
        self.names, self.field = constants.names, constants.names.field
        self.t, self.values, self.avoids_poles = t, values, avoids_poles
        self.a, self.b = constants.value(change.a), constants.value(change.b)
        self.is_tangent = bool(ball(change.a, values).real < 0)
        self.roots = [
            power(add(ONE, mul(self.names.scalar(-c), power(t, 2))), HALF) for c in (self.a, self.b)
        ]
        # The square of the sine or the tangent of the amplitude is ``unit*t**2``.
        self.unit = -self.a if self.is_tangent else self.a
        self.scale = radical(self.names.scalar(self.unit), HALF)
        self.amplitude = call("arctan" if self.is_tangent else "arcsin", mul(self.scale, t))
        self.m = 1 - self.b / self.a if self.is_tangent else self.b / self.a

    def _over_root(self, top: Poly, bottom: Poly, degree: int) -> tuple[Integrand, Element]:
        """Return ``top/(bottom*D)``, in the variable ``t`` or its square, and ``D``."""
        field, algebra = self.field, Algebra(self.field)
        radicands = [algebra.polynomial(1 - field.x**degree * c) for c in (self.a, self.b)]
        first, second = (algebra.adjoin_radical(radicand, 2) for radicand in radicands)
        value = algebra.polynomial(top) * (algebra.polynomial(bottom) * first * second) ** -1
        chart = Chart(self.names, algebra, power(self.t, 2 // degree), self.roots, [])
        return Integrand([Case(chart, value.cancelled(), algebra.one)]), first * second

    def terms(self, function: RationalFunction, style: Style) -> Iterator[Tree]:
        field, (top, poles) = self.field, function.over_poles()
        bottom = expand(field, poles)
        top, bottom = (part * bottom(-field.x) for part in (top, bottom))
        even = (top + top(-field.x)) * HALF
        if top != even:
            halved = field.polynomial(top.coeffs()[1::2]) * HALF
            odd, _ = self._over_root(halved, field.polynomial(bottom.coeffs()[::2]), 1)
            yield presentation.algebraic_part(odd)
            yield presentation.logarithmic_part(odd, style)
        if even:
            integrand, root = self._over_root(even, bottom, 2)
            (piece,) = integrand.pieces
            yield presentation.algebraic_part(integrand)
            if piece.decomposition.reduced:
                reduced = _rational(piece, piece.decomposition.reduced, root)
                yield mul(power(self.scale, -1), add(*self._standard(reduced, style.bound[0])))

    def _standard(self, reduced: RationalFunction, bound: Tree) -> Iterator[Tree]:
        """Yield the integral against ``dF`` of an even function with simple poles."""
        field, scalar, (top, poles) = (
            self.field,
            self.names.scalar,
            reduced.cancelled().over_poles(),
        )
        top, bottom = (field.polynomial(p.coeffs()[::2]) for p in (top, expand(field, poles)))
        # From here the variable is the square of the sine or the tangent.
        top, bottom = (p(field.x * (1 / self.unit)) for p in (top, bottom))
        whole, m = top // bottom, scalar(self.m)
        first, second = (call(name, self.amplitude, m) for name in ("elliptic_f", "elliptic_e"))
        if self.is_tangent:
            weight = whole[1] / (1 - self.m)
            yield mul(scalar(weight), self.scale, self.t, self.roots[1], power(self.roots[0], -1))
        else:
            weight = whole[1] / self.m
        yield mul(scalar(whole[0] if self.is_tangent else whole[0] + weight), first)
        yield mul(scalar(-weight), second)
        for q, _ in field.factor(bottom):
            # At each root z of q, the term is share/(1 - square/z).
            share = -top * inverse_mod(bottom.derivative() * field.x % q, q) % q
            inverse = inverse_mod(field.x, q)
            n, flat = inverse, field.zero
            if self.is_tangent:
                n = inverse + 1
                flat = share * inverse_mod(n, q) % q
            yield from self._third_kind(q, (n, flat, share - flat), first, bound)

    def _third_kind(
        self, q: Poly, parts: tuple[Poly, Poly, Poly], first: Tree, bound: Tree
    ) -> Iterator[Tree]:
        """Yield ``flat*F + weight*Pi(n)`` over the roots of ``q``, for the parts in that order."""
        zeros, m = self._zeros(q, parts[0], bound), self.names.scalar(self.m)
        is_summed = q.degree() > 1 and zeros == [bound]
        for root in zeros:
            n, flat, weight = (self.names.polynomial(part, root) for part in parts)
            third = call("elliptic_pi", n, self.amplitude, m)
            if self.avoids_poles and not is_summed:
                value = settled(ball(n, self.values))
                third = (
                    self._reflected(n, m, first) if value.imag == 0 and value.real > 1 else third
                )
            term = add(mul(flat, first), mul(weight, third))
            if is_summed:
                term = call("root_sum", self.names.polynomial(integral_form(q), bound), bound, term)
            yield term

    def _zeros(self, q: Poly, characteristic: Poly, bound: Tree) -> list[Tree]:
        """Return the roots of an irreducible, or just the symbol if they need not be told apart."""
        scalar = self.names.scalar
        if q.degree() == 2:
            return quadratic_roots(self.names, q)
        coefficients = [scalar(c) for c in q.coeffs()]
        if q.degree() > 2 and self.avoids_poles and all(map(is_numeric, coefficients)):
            n = self.names.polynomial(characteristic, bound)
            found = roots(self.names.polynomial(q, bound), bound, {})
            if any(z.imag.is_zero() and ball(n, {bound: z}).real > 1 for z in found):
                polynomial = PolynomialRing(QQbar, "z")([exact_number(c) for c in coefficients])
                return [number_tree(root) for root in polynomial.roots(multiplicities=False)]
        return [bound]

    def _reflected(self, n: Tree, m: Tree, first: Tree) -> Tree:
        """Return ``Pi(n)`` by ``Pi(m/n)``, which has no pole, and a logarithm, which has it."""
        other = mul(m, power(n, -1))
        k = power(mul(add(n, number(-1)), add(ONE, negated(other))), HALF)
        cosine = power(self.roots[0], 1 if self.is_tangent else -1)
        ratio = mul(k, self.scale, self.t, cosine, power(self.roots[1], -1))
        third = call("elliptic_pi", other, self.amplitude, m)
        return add(first, scale(third, -1), mul(power(k, -1), call("arctanh", ratio)))


def is_elliptic(piece: Piece) -> bool:
    """Tell whether a piece lies on a cubic or a quartic in the user's variable."""
    curve = piece.differential.curve
    is_double_cover = isinstance(curve, RadicalCurve) and curve.degree == 2
    return is_double_cover and curve.genus == 1 and piece.chart.variable.kind == "variable"


def elliptic_form(piece: Piece, line: Line, style: Style, point: acb | None) -> Tree | None:
    """Integrate the remainder of a piece, around a point or else where the radicand is positive."""
    chart, curve, x = piece.chart, piece.differential.curve, line.x
    assert isinstance(curve, RadicalCurve)
    y = chart.element(piece.y)
    over_y = mul(piece.indicator, chart.element(piece.multiplier), power(y, -1))
    points = [point] if point is not None else _where_real(y, over_y, line)
    change = first = None
    for option in substitutions(chart.names, expand(curve.field, curve.factors)):
        first = first or option
        if option.is_real_at(x, line.at(points[0])):
            change = option
            break
    change = change or (first if point is None else None)
    if change is None:
        return None
    rational = chart.term(_rational(piece, piece.decomposition.logarithmic.remainder, piece.y))
    old = change.x()
    moved = rewrite(rational, lambda node: old if node == x else None)
    constants, *others = constant_fields(root_indices([change.a, change.b, moved]))
    if others:
        return None
    work = _Reduction(
        constants, change, change.t(x), line.at(points[0]), avoids_poles=point is not None
    )
    total = short_sum(list(work.terms(Reader(constants, T).value(moved).terms[()], style)))
    multiplier = mul(*work.roots, over_y, power(change.slope(x), -1))
    if is_numeric(multiplier) and not any(
        n.is_radical() and n.varies for n in power(multiplier, 2).nodes()
    ):
        values = [ball(multiplier, line.at(at)) for at in points]
        if all(value.overlaps(values[0]) for value in values):
            multiplier = _constant(multiplier, x, values[0])
    return mul(multiplier, total)


def _constant(multiplier: Tree, x: Tree, value: acb) -> Tree:
    """Return exactly one value of a locally constant function that only changes its sign."""
    at = number(1)
    while True:
        try:
            ball(power(multiplier, -1), {x: acb(at.value)}), ball(multiplier, {x: acb(at.value)})
            break
        except ZeroDivisionError:
            at = number(at.value + 1)
    exact = exact_number(rewrite(power(multiplier, 2), lambda node: at if node == x else None))
    root = radical(number_tree(exact), HALF)
    return root if ball(root, {}).overlaps(value) else scale(root, -1)


def _where_real(y: Tree, over_y: Tree, line: Line) -> list[acb]:
    """Return a point in each interval where ``y`` is real, the nearest to 0 first."""
    if not is_numeric(over_y):
        points = [acb(fmpq(k, 1009)) for k in (101, -103, 1511, -1523, 50021, -50023)]
    else:
        points = [between(*pair) for pair in pairwise(line.partition(over_y, *WHOLE_LINE))]
    real = [at for at in points if settled(ball(y, line.at(at))).imag.is_zero()]
    return sorted(real or points, key=lambda at: abs(float(at.real) - 0.01))
