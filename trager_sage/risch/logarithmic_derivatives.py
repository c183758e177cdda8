r"""
The orders at which Risch's operator can have a kernel at a special place.

A solution of ``h' + f*h = 0`` makes ``f`` a logarithmic derivative. On a line, those of radicals
are the rational combinations of the ``q'/q`` for irreducible ``q``, and of those of the field below
(Bronstein). On a curve, the functions whose divisors lie where the given ones have poles
take the place of the ``q``. The trace of a logarithmic derivative is one too, which usually leaves
one candidate and so spares the curve's Jacobian.

EXAMPLES::

    sage: from trager_sage.constants.field import Q
    sage: from trager_sage.risch.fields import PRIMITIVE, Constants, Line
    sage: from trager_sage.risch.logarithmic_derivatives import singular_order
    sage: K = Line(Constants(Q), PRIMITIVE, Q(1r)); x = K.monomial
    sage: singular_order(K, 6r*x + 5r/(x + 1r), 2r*x)
    3
"""

from __future__ import annotations

from flint import fmpq

from ..constants.elements import Stored
from ..constants.field import Q
from ..constants.tower import rational_value
from .fields import Algebraic, Constants, DifferentialField, Line
from .linear import combined, constant_relations, rational_relations
from .model import model_of
from .operator import Maker
from .units import units_above

_RATIONALS = Constants(Q)


def _on_line(line: Line, values: list[Stored]) -> tuple[list[Stored], list[Stored]]:
    """Return the parts outside the field below, and in it, of some values and of candidates."""
    primes = list(line.special)
    for value in values:
        primes += [q for q, _ in line.function(value).factors if q not in primes]
    columns = [*values, *(line.element(line.derivation(q), [(q, 1)]) for q in primes)]
    lower = [(top // bottom)[0] for top, bottom in map(line.quotient, columns)]
    return [a - line.field(b) for a, b in zip(columns, lower, strict=True)], lower


def _on_curve(field: Algebraic, values: list[Stored]) -> tuple[list[Stored], list[Stored]]:
    model = model_of(field)
    primes = [q for value in values for q, _ in model.differential(value).poles]
    columns = [*values, *(field.derivative(v) / v for v in units_above(model, primes))]
    lower = list(map(field.mean, columns))
    return [a - field.field(b) for a, b in zip(columns, lower, strict=True)], lower


def logarithmic_relations(
    field: DifferentialField, values: list[Stored], *, by_traces: bool = False
) -> list[list[fmpq]]:
    """Return a basis of the rational combinations that are logarithmic derivatives of radicals.

    The space that is found ``by_traces`` may be larger.
    """
    if not values or not isinstance(field, Line | Algebraic):
        return rational_relations(values)
    lowered = list(map(field.lowered, values))
    if isinstance(field, Line):
        below, (outer, inner) = field.below, _on_line(field, values)
    elif None not in lowered:
        return logarithmic_relations(field.base, lowered, by_traces=by_traces)
    elif by_traces:
        return logarithmic_relations(field.line, list(map(field.mean, values)), by_traces=True)
    else:
        below, (outer, inner) = field.line, _on_curve(field, values)
    basis = rational_relations(outer)
    rests = [combined(below, row, inner) for row in basis]
    columns = list(zip(*basis, strict=True))[: len(values)]
    found = logarithmic_relations(below, rests, by_traces=by_traces)
    return Q.echelon([[combined(_RATIONALS, weights, c) for c in columns] for weights in found])


def singular_order(field: DifferentialField, rate: Stored, step: Stored) -> fmpq | None:
    """Return the only ``m`` for which ``rate - m*step`` may be a logarithmic derivative.

    No nonzero multiple of ``step`` may be one.
    """
    if (ratio := rational_value(rate / step)) is not None:
        return ratio
    found = logarithmic_relations(field, [rate, step], by_traces=True)
    if len(found) > 1:
        found = logarithmic_relations(field, [rate, step])
    return next((-b / a for a, b in found if a != 0), None)


def order_at_infinity(
    field: DifferentialField, tail: Stored, slope: Stored, maker: Maker
) -> fmpq | None:
    """Return the rational ``m`` that makes ``tail + m*slope`` a derivative. ``slope`` is none."""
    parts = maker(field, field.field(0)).reduce([slope, tail])
    found = constant_relations(field, [part.remainder for part in parts])
    return next((rational_value(m) for m, last in found if last != 0), None)
