r"""
Euler's integral for Gauss's function, between two of four branch points.

No antiderivative is known there, but the integral from 0 to 1 of
``x^(b - 1)*(1 - x)^(c - b - 1)*(1 - z*x)^(-a)`` is ``beta(b, c - b)*2F1(a, b; c; z)``.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/(x^(1/3)*sqrt(1 - x)*(1 + x)^(1/4)), x, 0, 1)
    beta(1/2, 2/3)*hypergeometric((1/4, 2/3), (7/6,), -1)
"""

from __future__ import annotations

from flint import fmpq
from sage.all import hypergeometric

from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction
from ..expressions.opening import leaf_of
from ..expressions.sums import difference
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, add, call, mul, number, power
from ..reading.pieces import Piece
from ..real.cells import cells
from ..real.interval import Interval, infinite_side
from ..real.limits import finite_part
from ..special.terms import Term


def _between_ends(term: Term, interval: Interval) -> Term | None:
    """Move the limits to 0 and 1, if they are branch points."""
    scalar, context, ends = term.chart.names.scalar, interval.outer, []
    for end in (interval.low, interval.high):
        ends += [
            point
            for point, _ in term.points
            if (point is None) == bool(infinite_side(end))
            and (point is None or context.is_zero(difference(scalar(point), end)))
        ]
    others = [point for point, _ in term.points if not any(point is end for end in ends)]
    if len(ends) != 2 or ends[0] is ends[1]:
        return None
    (zero, one), pole = ends, others[-1] if others else None
    if zero is None or one is None:
        multiple = term.field(1) if one is None or pole is None else one - pole
    else:
        multiple = (1 if pole is None else one - pole) / (one - zero)
    return term.moved(zero, pole, multiple)


def euler_integral(piece: Piece, interval: Interval) -> Tree | None:
    """Return the integral of a remainder that has no singular point between the limits."""
    remainder = piece.decomposition.logarithmic.remainder
    if not isinstance(remainder.curve, RadicalCurve) or piece.chart.variable.kind != "variable":
        return None
    term = _between_ends(Term.of_piece(piece, remainder), interval)
    if term is None:
        return None
    field, v, rational = term.field, term.field.x, term.rational.cancelled()
    exponents = [(q, -e) for q, e in term.branches] + [(q, fmpq(e)) for q, e in rational.factors]
    others = [q for q, _ in exponents if q not in (v, v - 1)]
    if not others or others[0].degree() > 1 or any(q != others[0] for q in others):
        return None
    factors = [v, 1 - v, others[0] * (1 / others[0][0])]
    low, high, third = (sum(e for q, e in exponents if q == p) for p in (v, v - 1, others[0]))
    if min(low, high) <= -1:
        return None
    # What is left of the integrand after Euler's three powers is constant on the path.
    powers = (power(term.tree(p), -e) for p, e in zip(factors, (low, high, third), strict=True))
    whole = term.tree(RationalFunction(field, field.one, rational.factors))
    context, scalar, terms = interval.outer, term.chart.names.scalar, []
    z = scalar(-factors[2][1])
    if not context.is_real(z) or context.require_sign(difference(ONE, z)) <= 0:
        return None
    constant = cells(context.simplified(mul(term.weight, whole, *powers)), interval)[0]
    for j, coefficient in enumerate(rational.numerator.coeffs()):
        a, b, rest = (number(e) for e in (-third, low + j + 1, high + 1))
        gauss = hypergeometric((write(a), write(b)), (write(add(b, rest)),), write(z))
        terms.append(mul(scalar(coefficient), call("beta", b, rest), leaf_of(gauss)))
    return mul(finite_part(constant, 1), add(*terms))
