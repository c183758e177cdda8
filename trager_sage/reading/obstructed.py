"""The components of an algebra on which an integral is not elementary.

Each character of dependent radicals lives on all components. Two characters on one curve may
cancel on some of them, as ``1/sqrt(1 - x^4)`` and ``1/(sqrt(1 - x^2)*sqrt(1 + x^2))`` do. There
the sum is cut down to one component after another.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..bounds import check_limit
from ..curves.algebra import Element
from ..curves.characters import character
from ..curves.components import components, primitive_element
from ..curves.radical_curve import RadicalCurve
from ..expressions.tree import ONE, Tree, mul
from .pieces import Case, Integrand, Piece


@dataclass(frozen=True)
class Region:
    """Where ``indicator`` is 1, which is where the ``equations`` vanish, a piece is at fault."""

    indicator: Tree
    equations: tuple[Tree, ...]
    piece: Piece
    case: Case


def _is_obstructed(piece: Piece) -> bool:
    return piece.decomposition.obstruction is not None


def _on_one_curve(left: Piece, right: Piece) -> bool:
    """Tell whether the radicals of two pieces have a locally constant quotient."""
    u, v = left.differential.curve, right.differential.curve
    assert isinstance(u, RadicalCurve) and isinstance(v, RadicalCurve)
    is_alike = u.degree == v.degree and len(u.factors) == len(v.factors)
    return is_alike and all(factor in v.factors for factor in u.factors)


def _cut_down(case: Case) -> Iterator[tuple[Element, Case]]:
    """Yield the indicator function of each component, with the obstructed characters on it."""
    algebra, chart = case.chart.algebra, case.chart
    pairs = zip(case.value.terms.items(), case.pieces, strict=True)
    faulty = [
        (Element(algebra, dict([term])), piece) for term, piece in pairs if _is_obstructed(piece)
    ]
    constants, total = [], Element(algebra, {})
    for term, piece in faulty:
        first = next(other for other, earlier in faulty if _on_one_curve(earlier, piece))
        (left,), (right,) = first.terms, term.terms
        one = algebra.field.one
        (monomial,) = (algebra.polynomial(one, left) ** -1 * algebra.polynomial(one, right)).terms
        constants += [character(algebra, monomial).y] if monomial else []
        total = total + term
    check_limit("field_degree", algebra.dimension)
    primitive = primitive_element(constants, constants)
    found = list(components(primitive))
    for polynomials in found:
        factor, idempotent = (
            primitive.element.evaluate([algebra.from_scalar(c) for c in p.coeffs()])
            for p in polynomials
        )
        equations = (*case.equations, chart.element(factor)) if len(found) > 1 else case.equations
        value = (total * idempotent).cancelled()
        yield idempotent, replace(case, value=value, equations=equations)


def _may_cancel(case: Case, piece: Piece) -> bool:
    if not case.chart.algebra.is_graded():
        return False
    return any(
        p is not piece and _on_one_curve(p, piece) and _is_obstructed(p) for p in case.pieces
    )


def _regions(case: Case) -> Iterator[Region]:
    """Yield where a case is obstructed. No more pieces are decomposed than that takes."""
    is_cut_down = False
    for piece in filter(_is_obstructed, case.pieces):
        if _may_cancel(case, piece):
            is_cut_down = True
        else:
            yield Region(piece.indicator, piece.component, piece, case)
            if piece.indicator == case.indicator:
                return
    for idempotent, part in _cut_down(case) if is_cut_down else ():
        if faulty := next(filter(_is_obstructed, part.pieces), None):
            indicator = mul(case.indicator, case.chart.element(idempotent))
            yield Region(indicator, part.equations, faulty, part)


def obstructed_regions(integrand: Integrand) -> list[Region]:
    """Return the components on which an integral is not elementary."""
    regions = {r.indicator: r for case in integrand.cases[::-1] for r in [*_regions(case)][::-1]}
    return list(regions.values())[::-1]


def without(integrand: Integrand, regions: list[Region]) -> Integrand:
    """Return an integrand that is the same off all the obstructed regions, and is elementary."""
    excluded, cases = {region.indicator for region in regions}, []
    for case in (case for case in integrand.cases if case.indicator not in excluded):
        kept = [p for p in case.pieces if p.indicator not in excluded and not _is_obstructed(p)]
        if any(_is_obstructed(p) and _may_cancel(case, p) for p in case.pieces):
            parts = (part for _, part in _cut_down(case))
            good = [part.value for part in parts if not any(map(_is_obstructed, part.pieces))]
            kept += replace(case, value=sum(good[1:], good[0]).cancelled()).pieces if good else []
        cases.append(case.with_pieces(kept))
    if len(cases) == 1 and not integrand.undefined:
        # The one case that is left needs no indicator.
        (case,) = cases
        kept = [
            replace(p, indicator=ONE) if p.indicator == case.indicator else p for p in case.pieces
        ]
        cases = [case.with_pieces(kept)]
    return replace(integrand, cases=cases)
