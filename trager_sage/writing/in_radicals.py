"""Sums over roots, written out in real radicals and cosines where the polynomial allows it."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq, fmpq_poly, fmpz_poly

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.polynomials import deflation
from ..constants.roots import square_root
from ..expressions.tree import Tree, add, mul, power
from ..reading.chart import Chart
from .conjugate_logs import ConjugateLogs
from .paired_roots import is_pairable, paired
from .real_forms import Circle
from .real_roots import real_root

MOST_ROOTS = 30
"""Factors of binomials are recognised up to this degree of the binomial."""


def with_square_root(chart: Chart, value: Scalar) -> tuple[Chart, Scalar] | None:
    """Return a chart that has the square root of a value, unless it is evidently negative."""
    names = chart.names
    sign, tree = real_root(names, value, 2)
    if sign < 0:
        return None
    if (root := square_root(names.field, value)) is not None:
        return chart, root
    field = Extension(names.field, names.field.x**2 - value)
    return chart.over(names.extended(field, tree)), field.root


def real_quadratic_roots(chart: Chart, quadratic: Poly) -> tuple[Chart, list[Scalar]] | None:
    """Return the roots of a monic quadratic in a chart, unless they are evidently complex."""
    half = quadratic[1] / 2
    found = with_square_root(chart, half * half - quadratic[0])
    if found is None:
        return None
    middle = found[0].names.field.embed(-half)
    return found[0], [middle + found[1], middle - found[1]]


def written_out(logs: ConjugateLogs) -> list[Tree] | None:
    """Return the terms of a sum without ``root_sum``, if its polynomial is of a kind known here."""
    modulus, field, degree = logs.modulus, logs.field, logs.modulus.degree()
    if (terms := _on_a_circle(logs)) is not None:
        return terms
    if modulus[degree - 1] != 0:
        image = field.x - modulus[degree - 1] / degree
        centred = modulus(image)
        if degree > 4 and deflation(centred) == 1:
            return None
        return written_out(logs.at(logs.chart, centred, image))
    found = _real_factors(logs.chart, modulus)
    if found is None:
        return None
    chart, factors = found
    terms = []
    if degree <= 4:
        logs = replace(logs, numerator=logs.coefficient, denominator=field.one)
    for factor in factors:
        more = written_out(logs.at(chart, factor, chart.names.field.x))
        if more is None:
            return None
        terms += more
    return min(terms, _in_pairs(logs) or terms, key=lambda form: add(*form).size)


def _in_pairs(logs: ConjugateLogs) -> list[Tree] | None:
    """Write out a sum over a biquadratic whose squared roots are not real."""
    modulus = logs.modulus
    if not is_pairable(logs):
        return None
    if real_quadratic_roots(logs.chart, logs.field.polynomial(modulus.coeffs()[::2])):
        return None
    found = with_square_root(logs.chart, modulus[0])
    if found is None:
        return None
    first, second = (_on_a_circle(paired(logs, found[0], sign * found[1])) for sign in (1, -1))
    return None if first is None or second is None else first + second


def _on_a_circle(logs: ConjugateLogs) -> list[Tree] | None:
    """Write out a sum whose polynomial divides a binomial."""
    modulus, field, names = logs.modulus, logs.field, logs.chart.names
    n, degree = modulus.degree(), modulus.degree()
    rest = -modulus.truncate(n)
    if rest.degree() > 0:
        if degree == 2 or any(field.cost(c) > 2 for c in modulus.coeffs()):
            return None
        while rest.degree() > 0 and n < MOST_ROOTS:
            rest, n = rest.left_shift(1) % modulus, n + 1
        if rest.degree() > 0:
            return None
    sign, root = real_root(names, rest[0], n)
    if n == 2 and field.cost(rest[0]) > 1000 and not field.parameters:
        exact = square_root(field, rest[0] * sign)
        root = root if exact is None else names.scalar(exact)
    angles = [fmpq(j, n) for j in range(sign < 0, n + 1, 2)]
    if degree < n:
        # Scaled by the root, the polynomial must be rational for its angles to be fixed.
        scaled = [
            mul(names.scalar(c), power(root, i - degree)) for i, c in enumerate(modulus.coeffs())
        ]
        if any(c.kind != "number" for c in scaled):
            return None
        polynomial = fmpq_poly([c.value for c in scaled])
        orders = {angle: int((angle / 2).q) for angle in angles}
        angles = [a for a, k in orders.items() if not polynomial % fmpz_poly.cyclotomic(k)]
        if sum(1 if angle.q == 1 else 2 for angle in angles) != degree:
            return None
    return Circle(logs, n, root, rest[0] * sign).terms(angles)


def _real_factors(chart: Chart, modulus: Poly) -> tuple[Chart, list[Poly]] | None:
    """Split a polynomial in two by adjoining real square roots."""
    field, step = chart.names.field, deflation(modulus)
    deflated = field.polynomial(modulus.coeffs()[::step])
    if deflated.degree() == 2:
        if found := real_quadratic_roots(chart, deflated):
            return found[0], [found[0].names.field.x ** step - root for root in found[1]]
        if step % 2:
            return None
        deflated, step = deflated(field.x**2), step // 2
    if deflated.degree() != 4:
        return None
    shift = deflated[3] / 4
    split = _split_quartic(chart, deflated(field.x - shift))
    if split is None:
        return None
    larger = split[0].names.field
    return split[0], [factor(larger.x**step + larger.embed(shift)) for factor in split[1]]


def _split_quartic(chart: Chart, quartic: Poly) -> tuple[Chart, list[Poly]] | None:
    """Factor ``s^4 + p*s^2 + q*s + r`` into real quadratics, by Descartes's resolvent."""
    field = chart.names.field
    p, q, r = quartic[2], quartic[1], quartic[0]
    if q == 0:
        if found := real_quadratic_roots(chart, field.polynomial([r, p, 1])):
            return found[0], [found[0].names.field.x ** 2 - root for root in found[1]]
        inner = with_square_root(chart, r)
        if inner is None:
            return None
        chart, squares = (
            inner[0],
            [sign * 2 * inner[1] - inner[0].names.field.embed(p) for sign in (1, -1)],
        )
    else:
        resolvent = field.polynomial([-q * q, p * p - 4 * r, 2 * p, 1])
        squares = [-factor[0] for factor, _ in field.factor(resolvent) if factor.degree() == 1]
    for square in squares:
        if outer := with_square_root(chart, square):
            larger, slope = outer[0].names.field, outer[1]
            middle, offset = (larger.embed(p) + slope * slope) / 2, larger.embed(q) / (slope * 2)
            return outer[0], [
                larger.polynomial([middle - offset * e, slope * e, 1]) for e in (1, -1)
            ]
    return None
