r"""
The operator of Risch's equation for each kind of field.

On the constants it is a multiplication. If ``y`` is a radical and ``f`` does not hold it, the
operator keeps each power of ``y``, and on ``y^j`` times the base it is that of ``f + j*y'/y`` there
(Risch). Only what remains needs a curve.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((2*x + 1)*exp(x)/sqrt(x))
    2*sqrt(x)*e^x
"""

from __future__ import annotations

from collections.abc import Sequence

from ..constants.elements import Stored
from .curve_equation import CurveOperator
from .fields import Algebraic, DifferentialField, Line
from .line_equation import LineOperator
from .operator import Operator, Reduction


class _Multiplication(Operator):
    def __init__(self, field: DifferentialField, rate: Stored) -> None:
        self.field, self.rate = field, rate

    def reduce(self, functions: Sequence[Stored]) -> list[Reduction]:
        zero, rate = self.field.field(0), self.rate
        return [Reduction(zero, g) if rate == 0 else Reduction(g / rate, zero) for g in functions]

    def _kernel(self) -> list[Stored]:
        return [self.field.field(1)] if self.rate == 0 else []


class _ByCharacters(Operator):
    field: Algebraic

    def __init__(self, field: Algebraic, rate: Stored) -> None:
        self.field, self.rate, self._lower = field, field.field(rate), rate
        self._operators: dict[int, Operator] = {}

    def _on(self, exponent: int) -> Operator:
        if exponent not in self._operators:
            rate = self._lower + self.field.root_rate * exponent if exponent else self._lower
            self._operators[exponent] = risch_operator(self.field.base, rate)
        return self._operators[exponent]

    def reduce(self, functions: Sequence[Stored]) -> list[Reduction]:
        scalars = self.field.field
        found = [Reduction(scalars.zero, scalars.zero)] * len(functions)
        for j, column in enumerate(zip(*map(scalars.coordinates, functions), strict=True)):
            if any(column):
                power = self.field.root**j
                found = [
                    Reduction(
                        old.solution + scalars(new.solution) * power,
                        old.remainder + scalars(new.remainder) * power,
                    )
                    for old, new in zip(found, self._on(j).reduce(column), strict=True)
                ]
        return found

    def _kernel(self) -> list[Stored]:
        field = self.field
        exponents = range(1 if field.is_regular and not self.rate else field.degree)
        return [field.field(h) * field.root**j for j in exponents for h in self._on(j).kernel]


def _new_operator(field: DifferentialField, rate: Stored) -> Operator:
    if isinstance(field, Line):
        return LineOperator(field, rate, risch_operator)
    if not isinstance(field, Algebraic):
        return _Multiplication(field, rate)
    if field.radicand is not None and (lower := field.lowered(rate)) is not None:
        return _ByCharacters(field, lower)
    return CurveOperator(field, rate, risch_operator)


def risch_operator(field: DifferentialField, rate: Stored) -> Operator:
    """Return the operator that takes ``u`` to ``u' + rate*u``."""
    if rate != 0:
        return _new_operator(field, rate)
    if "operator" not in vars(field):
        vars(field)["operator"] = _new_operator(field, rate)
    operator: Operator = vars(field)["operator"]
    return operator
