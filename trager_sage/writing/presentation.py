"""The three parts of an answer, as trees."""

from __future__ import annotations

from ..expressions.templates import unused_names
from ..expressions.tree import (
    ONE,
    UNIT,
    ZERO,
    Tree,
    add,
    mul,
    power,
    product,
    short_sum,
    shortest,
    split,
)
from ..integration.differential import Differential
from ..reading.pieces import Integrand
from .algebraic_part import algebraic_tree
from .logarithmic_part import Style, logarithmic_terms


def unused_symbols(used: set[str], length: int) -> list[Tree]:
    """Return symbols whose names are not taken."""
    return [Tree("symbol", name) for name in unused_names(used, length)]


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


def by_users_variable(integrand: Integrand, index: int, differential: Differential) -> Tree:
    """Return a differential on the curve of a piece, divided by that of the user's variable."""
    piece, (chart, slope) = integrand.pieces[index], integrand.slopes[index]
    function = piece.chart.element(piece.function(differential) * piece.multiplier)
    return mul(piece.indicator, function, power(chart.element(slope), -1))


def remainder(integrand: Integrand) -> Tree:
    """Return what is left to integrate with respect to the user's variable."""
    left = [piece.decomposition.logarithmic.remainder for piece in integrand.pieces]
    return add(*(by_users_variable(integrand, i, rest) for i, rest in enumerate(left) if rest))
