"""The components of an algebra on which an integral is not elementary."""

from __future__ import annotations

from itertools import product

from ..curves.algebra import Algebra, Element
from ..curves.characters import character
from ..curves.components import components, primitive_element
from ..expressions.tree import ONE, Tree
from .pieces import Integrand, pieces

MOST_NAMED = 256
"""An algebra of radicals of a larger dimension is not split just to name its components."""


def obstructed_components(integrand: Integrand) -> list[tuple[Tree, ...]]:
    """Name the components on which an integral is not elementary, unless there is only one.

    Each character of dependent radicals lives on all components, so it cannot tell which are at
    fault. There the integrand is cut down to one component after another.
    """
    found = list(integrand.pieces)
    for chart, value, component in integrand.cases:
        if constants := _locally_constant(chart.algebra):
            primitive = primitive_element(constants, [])
            parts = list(components(primitive))
            for polynomials in parts if len(parts) > 1 else ():
                factor, idempotent = (
                    primitive.element.evaluate([chart.algebra.from_scalar(c) for c in p.coeffs()])
                    for p in polynomials
                )
                here = (*component, chart.element(factor))
                found += pieces(chart, (value * idempotent).cancelled(), ONE, here)
    faulty = {p.component: None for p in found if p.component and p.decomposition.obstruction}
    return [c for c in faulty if not any(c == other[:-1] for other in faulty)]


def _locally_constant(algebra: Algebra) -> list[Element]:
    """Return the monomials in radicals that are locally constant, over a rational function."""
    if not algebra.is_graded() or algebra.dimension > MOST_NAMED:
        return []
    found = []
    for exponents in product(*(range(generator.degree) for generator in algebra.generators)):
        length = max((i + 1 for i, e in enumerate(exponents) if e), default=0)
        if length and (radical := character(algebra, exponents[:length])).curve.degree == 1:
            found.append(radical.y)
    return found
