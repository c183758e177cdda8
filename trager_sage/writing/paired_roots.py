"""A sum over the roots of a biquadratic, on ``y**2 = P``, as two sums over square roots.

Let ``s`` and ``s'`` be roots with ``s*s' = m``, a square root of the constant term. The product of
their logands is linear in ``z = s + s'``, whose square is ``2*m - p``. The two signs of ``m`` give
an inverse hyperbolic tangent and an inverse tangent, in place of four logarithms.
"""

from __future__ import annotations

from ..constants.elements import Poly, Scalar
from ..constants.field import Field, monic
from ..constants.roots import square_root
from ..curves.matrices import Row
from ..curves.radical_curve import RadicalCurve
from ..integration.short_logands import halved_logand
from ..reading.chart import Chart
from .conjugate_logs import ConjugateLogs


def is_pairable(logs: ConjugateLogs) -> bool:
    """Tell whether negating a root negates the coefficient and ``y`` alone."""
    curve, modulus = logs.piece.differential.curve, logs.modulus
    if not (isinstance(curve, RadicalCurve) and curve.degree == 2 and modulus.degree() == 4):
        return False
    if modulus[1] != 0 or modulus[3] != 0 or len(logs.logand) > 4:
        return False
    is_odd = logs.coefficient[0] == 0 and logs.coefficient[2] == 0
    return bool(is_odd) and not any(row[1 - i % 2] for i, row in enumerate(logs.logand))


def paired(logs: ConjugateLogs, chart: Chart, m: Scalar) -> ConjugateLogs:
    """Return the sum over the pairs of roots with the product ``m``, a scalar of the chart."""
    field, curve = chart.names.field, logs.piece.differential.curve
    assert isinstance(curve, RadicalCurve)
    parts = [field.embed(row[i % 2]) for i, row in enumerate(logs.logand)]
    f0, g0, f1, g1 = parts + [field.zero] * (4 - len(parts))
    p, radicand = field.embed(logs.modulus)[2], field.embed(curve.radicand)
    square, c = 2 * m - p, field.embed(logs.coefficient)

    def norm(low: Poly, high: Poly) -> Poly:
        return low * low - low * high * p + high * high * (m * m)

    even = norm(f0, f1) + norm(g0, g1) * radicand * m
    odd = g0 * f0 + g0 * f1 * m + g1 * f0 * (square - 3 * m) + g1 * f1 * (m * m)
    weight, row = (c[1] + c[3] * (square - 3 * m)) / 2, [even, odd]
    if root := _halved(field, row, even * even - odd * odd * radicand * square):
        weight, row = 2 * weight, root
    logand = [[row[0], field.zero], [field.zero, row[1]]]
    modulus = field.x**2 - square
    return ConjugateLogs(
        logs.piece, chart, modulus, field.x * weight, field.one, logand, is_balanced=True
    )


def _halved(field: Field, row: Row, norm: Poly) -> Row | None:
    """Return a logand whose square is this one up to a rational function, given its norm."""
    half = monic(norm.gcd(norm.derivative())) if norm.degree() > 0 else field.one
    if not row[1] or 2 * half.degree() != norm.degree() or norm % (half * half):
        return None
    unit = square_root(field, norm.leading_coefficient())
    return None if unit is None else halved_logand(row, half * unit)
