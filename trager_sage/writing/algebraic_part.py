"""The shortest of a few ways to write the algebraic part of an integral."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Poly
from ..constants.field import Q
from ..constants.flat import Flat
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction
from ..expressions.short_forms import short_sum, shortest
from ..expressions.tree import ZERO, Tree
from ..integration.differential import Differential
from ..reading.chart import integral_form
from ..reading.pieces import Piece

SLACK = 1
"""A split form with so many more terms than the whole is still written out, to compare them."""
SHORT = 14
"""No other form is tried for a tree of this size."""


def algebraic_tree(piece: Piece) -> Tree:
    """Return the algebraic part of a piece, up to a locally constant function."""
    part, chart, curve = piece.decomposition.algebraic, piece.chart, piece.differential.curve
    field = curve.field
    if not part.fractions and not any(part.polynomial):
        return ZERO
    whole, poles = part.function(), [(q, -e) for q, e in part.poles]
    if not isinstance(curve, RadicalCurve):
        over = chart.algebra.rational(RationalFunction(field, field.one, poles))
        return chart.element(piece.element(whole.row) * over)
    ((monomial, radical),) = (
        piece.basis_element(curve.degree - 1) * piece.multiplier
    ).terms.items()

    def term(numerator: Poly, factors: list[tuple[Poly, int]]) -> Tree:
        return chart.term(RationalFunction(field, numerator, factors) * radical, monomial)

    numerator, polynomial = whole.row[-1], part.polynomial[-1]
    fractions = [(q, -i, row[-1]) for q, rows in part.fractions for i, row in enumerate(rows, 1)]
    fractions = [fraction for fraction in fractions if fraction[2]]
    centres = [curve.branch] if curve.degree > 1 else _multiple_zeros(piece.differential)
    is_split = len(fractions) + bool(polynomial) > 1

    def partial_fractions() -> list[Tree]:
        return [term(a, [(q, e)]) for q, e, a in fractions] if is_split else []

    rest = []
    if is_split and not centres and length(numerator) > SHORT // 2:
        # Nothing suggests that the numerator factors, and each of its terms takes some three nodes.
        rest = partial_fractions()
        best = short_sum([*rest, term(polynomial, [])])
        if best.size <= 3 * length(numerator):
            return best
    best = term(numerator, poles)
    if best.size <= SHORT and curve.degree > 1 or best.size <= SHORT // 2:
        return best
    if curve.degree == 1:
        for q in (*centres, field.x) if poles else centres:
            # The constant of integration can make the result vanish where the integrand does.
            value, below = numerator % q, whole.denominator % q
            if value and below and value.degree() == below.degree() == 0:
                shifted = numerator - whole.denominator * (value[0] / below[0])
                if q != field.x or length(shifted) <= length(numerator):
                    best = shortest(best, term(shifted, poles))

    def may_win(parts: list[Poly]) -> bool:
        # Over the rationals, each part repeats a factor, which only a saving of terms makes up for.
        count = sum(length(a) + 1 for a in (*parts, *(a for _, _, a in fractions)) if a)
        is_plain = field is Q and curve.degree > 1 and chart.variable.kind == "variable"
        return not is_plain or count <= length(numerator) + SLACK

    if is_split and may_win([polynomial]):
        rest = rest or partial_fractions()
        best = shortest(best, short_sum([*rest, term(polynomial, [])]))
    for centre in centres if is_split or not fractions else ():
        if centre == field.x or polynomial.degree() < centre.degree():
            continue
        if may_win(parts := list(digits(polynomial, centre))):
            expansion = [
                term(digit, _powers(curve, centre, i))
                for i, digit in enumerate(parts)
                if digit and (i or digit.degree() > 0 or curve.degree > 1)
            ]
            rest = rest or partial_fractions()
            best = shortest(best, short_sum([*rest, *expansion]))
    return best


def length(polynomial: Poly) -> int:
    """Return the number of terms."""
    return len(polynomial.num) if type(polynomial) is Flat else sum(map(bool, polynomial.coeffs()))


def _powers(curve: RadicalCurve, centre: Poly, exponent: int) -> list[tuple[Poly, int]]:
    primes = [q for q, _ in curve.factors] or [centre]
    return [(q, exponent) for q in primes if exponent]


def digits(polynomial: Poly, base: Poly) -> Iterator[Poly]:
    """Yield the coefficients of the powers of a base."""
    while polynomial:
        polynomial, digit = divmod(polynomial, base)
        yield digit


def _multiple_zeros(differential: Differential) -> list[Poly]:
    """Return the two irreducibles that divide a rational integrand most often, if repeatedly."""
    field, numerator = differential.curve.field, differential.row[0]
    common = numerator.gcd(numerator.derivative())
    repeated = field.factor(integral_form(common)) if common.degree() > 0 else []
    return [q for q, _ in sorted(repeated, key=lambda pair: -pair[1])[:2]]
