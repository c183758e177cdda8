"""The three parts of an answer, as trees."""

from __future__ import annotations

from collections.abc import Container

from ..expressions.short_forms import short_sum, shortest
from ..expressions.templates import unused_names
from ..expressions.tree import ONE, UNIT, ZERO, Tree, add, mul, power, product, split
from ..integration.differential import Differential
from ..jacobian.exact_order import InfiniteOrder
from ..reading.obstructed import Region
from ..reading.pieces import Case, Integrand, Piece
from .algebraic_part import algebraic_tree
from .logarithmic_part import Style, logarithmic_terms


def style_for(used: Container[str], *, is_plain: bool = False) -> Style:
    """Return a style whose bound variables have names that are not taken."""
    first, second = (Tree("symbol", name) for name in unused_names(used, 2))
    return Style((first, second), is_plain)


def algebraic_part(integrand: Integrand) -> Tree:
    """Return the sum of the algebraic parts."""
    terms = [mul(piece.indicator, algebraic_tree(piece)) for piece in integrand.pieces]
    return short_sum(terms or [ZERO])


def logarithmic_part(integrand: Integrand, style: Style) -> Tree:
    """Return the sum of the logarithmic parts."""
    groups = []
    for piece in integrand.pieces:
        terms = logarithmic_terms(piece, style)
        if terms:
            is_one = piece.multiplier is piece.chart.algebra.one
            multiplier = mul(
                piece.indicator, ONE if is_one else piece.chart.element(piece.multiplier)
            )
            spread = add(*(mul(multiplier, term) for term in terms))
            groups.append(shortest(spread, mul(multiplier, short_sum(terms))))
    return _collected(add(*groups))


def _collected(total: Tree) -> Tree:
    """Join the terms that have the same logarithm or inverse function."""
    if total.kind != "add":
        return total
    groups: dict[Tree, list[Tree]] = {}
    for term in total.arguments:
        function = product(
            UNIT, {b: e for b, e in split(term)[1].items() if b.varies and b.kind == "call"}
        )
        groups.setdefault(function, []).append(term)
    return add(
        *(
            add(*terms) if function == ONE else short_sum(terms)
            for function, terms in groups.items()
        )
    )


def by_users_variable(case: Case, piece: Piece, differential: Differential) -> Tree:
    """Return a differential on the curve of a piece, divided by that of the user's variable."""
    function = piece.chart.element(piece.function(differential) * piece.multiplier)
    return mul(piece.indicator, function, power(case.chart.element(case.slope), -1))


def remainder(integrand: Integrand) -> Tree:
    """Return what is left to integrate with respect to the user's variable."""
    return add(
        *(
            by_users_variable(case, piece, rest)
            for case in integrand.cases
            for piece in case.pieces
            if (rest := piece.decomposition.logarithmic.remainder)
        )
    )


def obstructing(region: Region) -> Tree:
    """Return the part of the integrand that is shown to have no elementary integral."""
    work = region.piece.decomposition
    found = work.obstruction
    assert found is not None
    left = work.logarithmic.remainder if isinstance(found, InfiniteOrder) else found.differential
    return by_users_variable(region.case, region.piece, left)
