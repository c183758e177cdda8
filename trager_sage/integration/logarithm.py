"""Sums of conjugate logarithms."""

from __future__ import annotations

from dataclasses import dataclass

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import Field
from ..curves.curve import Curve
from ..curves.function import Function, derivative_times_branch
from ..curves.matrices import Row, solve


@dataclass(frozen=True, eq=False)
class Logarithm:
    """The sum of ``c*log(logand)`` over its conjugates, where ``c = numerator/denominator``.

    The constants are those of the logand's curve: ``k`` or a simple extension ``K`` of it.
    With a ``twist``, the curve is ``y**n = p``, the logand is a function of ``x`` and ``y/s``,
    and the sum is also over the roots of ``s**n = twist``, with coefficient ``c/s``. That
    keeps the ``n``-th roots out of ``K``.
    """

    curve: Curve
    logand: Function
    numerator: Scalar
    denominator: Scalar
    twist: Scalar | None = None

    @property
    def field(self) -> Field:
        """The field ``K``."""
        return self.logand.curve.field

    def derivative(self, poles: Poly) -> Row:
        """Return the derivative times ``poles``, which has all its poles and branch points."""
        row = logarithmic_derivative(self.logand, self.field.embed(poles), self.twist)
        coefficient = self.numerator / self.denominator
        return trace(self.curve.field, self.field, [a * coefficient for a in row])


def trace(base: Field, field: Field, row: Row) -> Row:
    """Return the sum of the conjugates of a row over ``base`` or a simple extension of it."""
    if field is base:
        return row
    assert isinstance(field, Extension)
    return [field.trace(a) if a else base.zero for a in row]


def logarithmic_derivative(logand: Function, poles: Poly, twist: Scalar | None) -> Row:
    """Return ``poles`` times ``dlog(logand)``, or times its sum over ``s`` with weights ``1/s``."""
    curve, zero = logand.curve, logand.curve.field.zero
    n, denominator = curve.degree, logand.denominator
    numerator = derivative_times_branch(curve, logand.row)
    (row,), norm = solve(curve.order.matrix(logand.row), [numerator])
    if twist is not None:
        # The roots of unity cancel every character but that of 1/y.
        row = [zero] * (n - 1) + [row[-1] * (n / twist)]
    elif denominator.degree() > 0:
        row = [a * denominator for a in row]
        row[0] -= denominator.derivative() * norm * curve.branch
        norm = norm * denominator
    cofactor = poles // curve.branch
    quotients = [divmod(a * cofactor, norm) for a in row]
    if any(rest for _, rest in quotients):
        raise ArithmeticError("a logarithm has a pole that the integrand lacks")
    return [quotient for quotient, _ in quotients]
