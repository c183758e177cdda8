"""The choice of a form for each sum of conjugate logarithms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import gcd

from ..constants.extension import Extension
from ..constants.field import monic
from ..curves.function import Function
from ..curves.matrices import Row, primitive
from ..expressions.balls import guess_has_real_pole
from ..expressions.short_forms import short_sum, shortest
from ..expressions.tree import ONE, UNIT, Tree, add, call, mul, power, product, split
from ..integration.logarithm import Logarithm
from ..reading.chart import Chart, integral_form
from ..reading.pieces import Piece
from .conjugate_logs import ConjugateLogs
from .in_radicals import real_quadratic_roots, written_out
from .inverse_functions import guess_leaves_disc, logarithm, odd_function, quotient, terms_of
from .real_forms import simplest_multiple

PATIENCE = 4
"""Beyond degree 4, radicals are kept unless they are this many times longer than ``root_sum``."""


@dataclass(frozen=True)
class Style:
    """Two unused symbols for sums over roots, and whether to write only those and logarithms."""

    bound: tuple[Tree, Tree]
    is_plain: bool


def logarithmic_terms(piece: Piece, style: Style) -> list[Tree]:
    """Return the terms of the logarithmic part of a piece, without its multiplier."""
    terms: list[Tree] = []
    single = []
    for found in piece.decomposition.logarithmic.logarithms:
        if found.field is piece.chart.names.field and found.twist is None:
            single.append(found)
        else:
            terms += _conjugate_terms(piece, found, style)
    return terms + list(_single(piece, single, style))


def _conjugate_terms(piece: Piece, found: Logarithm, style: Style) -> list[Tree]:
    if found.twist is None:
        return _untwisted(piece, found, style)
    terms, logand = _twisted(piece, found, style), found.logand
    is_conic = len(logand.row) == 2 and len(piece.chart.generators) == 1 and not logand.curve.genus
    if is_conic and logand.row[0].degree() == 1 and logand.row[1].degree() == 0:
        # If the logand vanishes at a branch point, its square is linear too, and gives arcsin.
        row = primitive((logand * logand).row)
        if row[0].degree() < 2:
            square = Function(logand.curve, row, logand.denominator)
            halved = replace(found, logand=square, numerator=found.numerator / 2)
            return min(_twisted(piece, halved, style), terms, key=_awkwardness)
    return terms


def _awkwardness(terms: list[Tree]) -> tuple[bool, int]:
    whole = add(*terms)
    return guess_leaves_disc(whole), whole.size


def _single(piece: Piece, logarithms: list[Logarithm], style: Style) -> Iterator[Tree]:
    """Yield logarithms over ``k``, and join those with equal or opposite coefficients."""
    chart, field = piece.chart, piece.chart.names.field
    groups: list[list] = []  # type: ignore[type-arg]
    for found in logarithms:
        coefficient = found.numerator / found.denominator
        element = piece.element(found.logand.row)
        if found.logand.denominator.degree() > 0:
            element = element * chart.algebra.polynomial(found.logand.denominator) ** -1
        tree = logarithm(chart.terms(element))
        for group in groups:
            if group[0] == coefficient and piece.differential.curve.degree == 1:
                joined = logarithm(chart.terms(group[1] * element))
                if joined.size <= group[2].size + tree.size:
                    group[1:] = group[1] * element, joined
                    break
        else:
            groups.append([coefficient, element, tree])
    while groups:
        coefficient, element, tree = groups.pop()
        for other in groups if not style.is_plain and piece.differential.curve.degree == 1 else ():
            if other[0] == -coefficient:
                ratio = quotient(chart, [(ONE, element - other[1])], [(ONE, element + other[1])])
                ratio = shortest(ratio, power(ratio, -1))
                is_shorter = ratio.size < min(tree.size, other[2].size) + 2
                if is_shorter and not (
                    chart.is_rational and guess_has_real_pole(ratio, chart.variable)
                ):
                    groups = [group for group in groups if group is not other]
                    coefficient, tree = coefficient * field(2), odd_function("arctanh", ratio)
                    break
        yield mul(chart.names.scalar(coefficient), tree)


def _untwisted(piece: Piece, found: Logarithm, style: Style) -> list[Tree]:
    field = found.field
    assert isinstance(field, Extension)
    numerator, denominator = field.lift(found.numerator), field.lift(found.denominator)

    def logs(row: Row, sign: int) -> ConjugateLogs:
        logand = [list(column) for column in zip(*map(field.coordinates, row), strict=True)]
        return ConjugateLogs(
            piece,
            piece.chart,
            field.modulus,
            numerator * sign,
            denominator,
            logand,
            is_balanced=False,
        )

    terms = _best(logs(found.logand.row, 1), style)
    if piece.differential.curve.degree == 1 and not field.parameters and not style.is_plain:
        terms = _by_poles(piece, found, terms, style) or terms
    if (below := found.logand.denominator).degree() > 0:
        one = piece.differential.curve.order.one
        terms += _best(logs([field(a) * below for a in one], -1), style)
    return terms


def _by_poles(piece: Piece, found: Logarithm, terms: list[Tree], style: Style) -> list[Tree] | None:
    """Sum over the poles instead, if a logand in a ``root_sum`` could cross the negative axis."""
    field, base, (logand,) = found.field, piece.chart.names.field, found.logand.row
    assert isinstance(field, Extension)
    if logand.degree() < 2 or all(part.degree() < 1 for part in field.coordinates(logand)[1:]):
        return None
    if not any(n.kind == "call" and n.value == "root_sum" for n in add(*terms).nodes()):
        return None
    reduced = piece.decomposition.reduced
    poles = [q for q, _ in base.factor(field.norm(logand))]
    sums = (
        ConjugateLogs(
            piece,
            piece.chart,
            q,
            reduced.row[0] % q,
            reduced.denominator.derivative() % q,
            [[base.x], [-base.one]],
            is_balanced=False,
        )
        for q in poles
    )
    return [_root_sum(logs, style.bound[0]) for logs in sums]


def _twisted(piece: Piece, found: Logarithm, style: Style) -> list[Tree]:
    field, row, chart = found.field, found.logand.row, piece.chart
    n = len(row)
    assert found.twist is not None
    if field is not chart.names.field:
        assert isinstance(field, Extension)
        chart = chart.over(chart.names.extended(field, style.bound[0]))
    logand = [[a if i == j else field.zero for j, a in enumerate(row)] for i in range(n)]
    # The variable here is 1/s, so that the logand is a polynomial in it.
    modulus = field.x**n - 1 / found.twist
    logs = ConjugateLogs(
        piece,
        chart,
        modulus,
        field.x * found.numerator,
        field.one * found.denominator,
        logand,
        is_balanced=True,
    )
    if chart is piece.chart:
        return _best(logs, style)
    assert isinstance(field, Extension)
    logs = _by_ratio(logs, field, row) or logs
    if (
        field.degree == 2
        and not style.is_plain
        and (real := real_quadratic_roots(piece.chart, field.modulus))
    ):
        explicit = [t for root in real[1] for t in written_out(logs.conjugate(real[0], root)) or ()]
        if n == 2:
            return explicit
    else:
        explicit = None
    whole = _descended(logs, field)
    if whole is not None and explicit is None and not style.is_plain:
        explicit = written_out(whole)
    if explicit is not None and n * field.degree <= 4:
        return explicit
    inner = [_root_sum(logs, style.bound[1])] if style.is_plain else written_out(logs) or []
    polynomial = piece.chart.names.polynomial(integral_form(field.modulus), style.bound[0])
    implicit = summed_over_roots(polynomial, style.bound[0], short_sum(inner))
    if whole is not None:
        implicit = shortest(_root_sum(whole, style.bound[0]), implicit)
    return _either(explicit, implicit)


def _by_ratio(logs: ConjugateLogs, field: Extension, row: Row) -> ConjugateLogs | None:
    """For a logand ``f + c*s**j*g`` with ``f`` and ``g`` over ``k``, sum over ``c*s**j``."""
    support = [(i, a) for i, a in enumerate(row) if a]
    if len(support) != 2 or gcd(support[1][0] - support[0][0], len(row)) > 1:
        return None
    if any(any(field.coordinates(monic(a))[1:]) for _, a in support):
        return None
    (i, low), (j, high) = support
    generator = field.x ** (j - i) * (high.leading_coefficient() / low.leading_coefficient())
    logand = [[a / low.leading_coefficient() for a in line] for line in logs.logand[i:]]
    return replace(logs, logand=logand).in_terms_of(generator)


def _descended(logs: ConjugateLogs, field: Extension) -> ConjugateLogs | None:
    """Return one sum over the roots of a polynomial over ``k``, where that is cheap."""
    is_linear = field.lift(logs.modulus[0]).degree() == 1
    if not is_linear and field.degree > (2 if field.parameters else 4):
        return None
    whole = logs.descended()
    for multiple in (logs.coefficient.leading_coefficient(), field.root, field.root + 1):
        if whole is None and field.degree == 2:
            scaled = logs.in_terms_of(field.x * multiple)
            whole = scaled and scaled.descended()
    return whole


def _best(logs: ConjugateLogs, style: Style) -> list[Tree]:
    explicit = None if style.is_plain else written_out(logs)
    if explicit is not None and logs.modulus.degree() in (1, 2, 3, 4, 6):
        return explicit
    implicit = _root_sum(logs, style.bound[0])
    if logs.piece.differential.curve.degree > 1 and not logs.field.parameters:
        # A coefficient of the logand is often a better variable than the residue.
        for column in zip(*logs.logand, strict=True):
            generator = logs.field.polynomial([a[max(b.degree() for b in column)] for a in column])
            if generator.degree() > 0 and (other := logs.in_terms_of(generator)):
                implicit = shortest(implicit, _root_sum(other, style.bound[0]))
    return _either(explicit, implicit)


def _either(explicit: list[Tree] | None, implicit: Tree) -> list[Tree]:
    is_bearable = explicit is not None and add(*explicit).size <= PATIENCE * implicit.size
    return explicit if explicit is not None and is_bearable else [implicit]


def _root_sum(logs: ConjugateLogs, bound: Tree) -> Tree:
    chart: Chart = logs.chart
    names, elements = chart.names, logs.elements()
    if logs.is_balanced:
        elements = simplest_multiple(elements)
    logand = logarithm(terms_of(chart, [(power(bound, i), e) for i, e in enumerate(elements) if e]))
    top, bottom = (names.polynomial(a, bound) for a in (logs.numerator, logs.denominator))
    coefficient = mul(top, power(bottom, -1))
    if logs.denominator.degree() > 0 and logs.modulus.degree() <= (
        3 if logs.field.parameters else 12
    ):
        coefficient = shortest(coefficient, names.polynomial(logs.coefficient, bound))
    polynomial = names.polynomial(integral_form(logs.modulus), bound)
    return summed_over_roots(polynomial, bound, mul(coefficient, logand))


def summed_over_roots(polynomial: Tree, bound: Tree, body: Tree) -> Tree:
    """Return a ``root_sum``, with the factors that are free of its variable outside."""
    coefficient, powers = split(body)
    inside = {base: e for base, e in powers.items() if bound in base.nodes()}
    outside = {base: e for base, e in powers.items() if base not in inside}
    polynomial = mul(*(power(b, e) for b, e in split(polynomial)[1].items() if bound in b.nodes()))
    return mul(
        product(coefficient, outside), call("root_sum", polynomial, bound, product(UNIT, inside))
    )
