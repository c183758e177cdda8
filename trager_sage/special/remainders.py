"""The choice of a closed form for what a piece leaves."""

from __future__ import annotations

from dataclasses import dataclass

from ..curves.function import Function
from ..curves.radical_curve import RadicalCurve
from ..expressions.tree import Tree, add, mul
from ..reading.names import Names
from ..reading.pieces import Piece
from ..steps import step
from ..writing.algebraic_part import algebraic_tree
from .closed_forms import Form, total
from .genus_one import on_cubic
from .quotients import Search
from .site import Site
from .terms import Term

PATIENCE = 2
"""Beyond genus 1, an elliptic form is kept unless it is this many times longer than Gauss's."""


@dataclass(frozen=True)
class Kinds:
    """Which special functions are allowed, and whether Gauss's come first."""

    elliptic: bool
    gauss: bool
    prefers_gauss: bool = False


ELEMENTARY = Kinds(elliptic=False, gauss=False)


def _by_weierstrass(piece: Piece, search: Search) -> Form | None:
    def written(function: Function, names: Names) -> Tree:
        chart = piece.chart if names is piece.chart.names else piece.chart.over(names)
        over = chart.algebra.polynomial(function.denominator) ** -1
        return chart.element(piece.element(function.row, chart.algebra) * over)

    factor = mul(piece.indicator, piece.chart.element(piece.multiplier))
    function = piece.decomposition.logarithmic.remainder.function()
    terms = on_cubic(function, piece.chart.names, search.site, written, factor)
    return None if terms is None else search.first([terms])


def _search(piece: Piece, search: Search) -> Form | None:
    remainder, found = piece.decomposition.logarithmic.remainder, None
    if isinstance(remainder.curve, RadicalCurve):
        found = search.form(Term.of_piece(piece, remainder))
    if found is None and search.takes_elliptic and remainder.curve.genus == 1:
        found = _by_weierstrass(piece, search)
    return found


def _has(form: Form | None, name: str) -> bool:
    return any(node.kind == "call" and node.value == name for node in total(form or []).nodes())


def closed_form(piece: Piece, site: Site, kinds: Kinds) -> Form | None:
    """Return the integral of the remainder of a piece, if it has one of the kinds allowed."""
    step("a closed form on a curve of genus %d", piece.differential.curve.genus)
    gauss = (
        _search(piece, Search(site, takes_beta=True, takes_elliptic=False)) if kinds.gauss else None
    )
    if gauss is not None and (kinds.prefers_gauss or not kinds.elliptic):
        return gauss
    elliptic = (
        _search(piece, Search(site, takes_beta=False, takes_elliptic=True))
        if kinds.elliptic
        else None
    )
    if gauss is None or elliptic is None:
        mixed = gauss is elliptic and kinds.gauss and kinds.elliptic
        return (
            _search(piece, Search(site, takes_beta=True, takes_elliptic=True))
            if mixed
            else gauss or elliptic
        )
    is_kept = total(elliptic).size <= PATIENCE * total(gauss).size
    return elliptic if is_kept or piece.differential.curve.genus == 1 else gauss


def without_reduction(piece: Piece, site: Site, form: Form) -> Form | None:
    """Return the integral of the whole piece by Gauss's function, if that is the shorter."""
    if piece.decomposition.logarithmic.logarithms or not _has(form, "hypergeometric"):
        return None
    whole = Search(site, takes_beta=True, takes_elliptic=False).form(
        Term.of_piece(piece, piece.differential)
    )
    parts = add(algebraic_tree(piece), total(form))
    return whole if whole and total(whole).size < parts.size else None
