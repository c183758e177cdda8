"""Some functions of ``x`` on common curves, in the user's own variable.

The integrator splits one function, and may change the variable to do so. Linear algebra among
several functions, or among the derivatives of one, needs curves that serve them all.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..bounds import check_limit
from ..constants.elements import Factors, Poly
from ..constants.polynomials import expand
from ..curves.algebra import Algebra, Element, Monomial
from ..curves.characters import Character, character
from ..curves.components import primitive_element
from ..curves.function import Function
from ..curves.matrices import Row
from ..curves.plane_curve import PlaneCurve
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction
from ..expressions.tree import Tree
from ..integration.differential import Differential
from .chart import Chart
from .pieces import coefficient_row, plane_curve


@dataclass(frozen=True, eq=False)
class RadicalModule:
    """The multiples of one ``monomial`` of a graded algebra, closed under every derivation."""

    chart: Chart
    monomial: Monomial

    @cached_property
    def _character(self) -> Character:
        return character(self.chart.algebra, self.monomial)

    @property
    def curve(self) -> RadicalCurve:
        """The curve, whose last basis element stands for the ``generator``."""
        return self._character.curve

    @cached_property
    def _scale(self) -> RationalFunction:
        field = self.curve.field
        branch = RationalFunction(field, field.one, [(q, 1) for q, _ in self.curve.factors])
        return branch * self._character.coefficient**-1

    @property
    def generator(self) -> Element:
        """The multiple of the monomial that has no finite pole, and the fewest zeros."""
        return self.chart.algebra.rational(self._scale, self.monomial)

    def differential(self, element: Element) -> Differential:
        """Return the part of an element that lies in this module, times ``dx``."""
        field = self.curve.field
        part = element.terms.get(self.monomial, RationalFunction(field, field.zero))
        top, poles = (part * self._scale**-1).cancelled().over_poles()
        return Differential(self.curve, [*[field.zero] * (self.curve.degree - 1), top], poles)

    def function(self, element: Element) -> Function:
        """Return the same part as a function."""
        return self.differential(element).function()

    def element(self, row: Row, poles: Factors) -> Element:
        """Return a row over a product of irreducibles."""
        part = RationalFunction(self.curve.field, row[-1], [(q, -e) for q, e in poles])
        return self.chart.algebra.rational(part * self._scale, self.monomial)

    def tree(self, function: Function) -> Tree:
        """Return a function in the user's terms."""
        top, bottom = (
            RationalFunction(self.curve.field, p) for p in (function.row[-1], function.denominator)
        )
        return self.chart.term((top * bottom**-1 * self._scale).cancelled(), self.monomial)


@dataclass(frozen=True, eq=False)
class PlaneModule:
    """A whole algebra, by a generator with the tree ``y``."""

    chart: Chart
    curve: PlaneCurve

    def function(self, element: Element) -> Function:
        """Return an element of the algebra."""
        row, poles = coefficient_row(element, self.curve.degree)
        return self.curve.function(row, expand(self.curve.field, poles))

    def differential(self, element: Element) -> Differential:
        """Return an element times ``dx``."""
        return Differential.of_function(self.function(element))

    def value(self, function: Function) -> Element:
        """Return a function as an element."""
        algebra = self.chart.algebra
        powers, below = self.curve.in_powers(function.row, algebra.field)
        top = algebra.generator(0).evaluate([algebra.polynomial(p) for p in powers])
        return top * algebra.polynomial(below * function.denominator) ** -1

    def element(self, row: Row, poles: Factors) -> Element:
        """Return a row over a product of irreducibles."""
        return self.value(Function(self.curve, row, expand(self.curve.field, poles)))

    def tree(self, function: Function) -> Tree:
        """Return a function in the user's terms."""
        return self.chart.element(self.value(function))


Module = RadicalModule | PlaneModule


def modules(chart: Chart, elements: list[Element]) -> tuple[list[Module], list[Element]]:
    """Return modules whose sum holds some elements, and the elements as those take them."""
    algebra = chart.algebra
    if algebra.is_graded():
        monomials = dict.fromkeys(monomial for element in elements for monomial in element.terms)
        return [RadicalModule(chart, monomial) for monomial in monomials], elements
    module, elements = plane_module(chart, elements)
    return [module], elements


def plane_module(chart: Chart, elements: list[Element]) -> tuple[PlaneModule, list[Element]]:
    """Return a whole algebra as one curve, and some elements as that takes them."""
    algebra = chart.algebra
    check_limit("field_degree", algebra.dimension)
    if len(algebra.generators) > 1:
        generators = [algebra.generator(i) for i in range(len(algebra.generators))]
        found, simple = (
            primitive_element(generators, [*generators, *elements]),
            Algebra(algebra.field),
        )

        def row(polynomial: Poly) -> list[Element]:
            return [algebra.from_scalar(c).on(simple) for c in polynomial.coeffs()]

        root = simple.adjoin([-c for c in row(found.polynomial)[:-1]])
        elements = [root.evaluate(row(p)) for p in found.expressions[len(generators) :]]
        chart = Chart(chart.names, simple, chart.variable, [chart.element(found.element)], [])
    return PlaneModule(chart, plane_curve(chart.algebra)), elements
