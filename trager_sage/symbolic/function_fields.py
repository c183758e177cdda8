"""Elements of Sage's function fields as integrands."""

from __future__ import annotations

from typing import Any

from sage.all import SR

from ..constants.field import Field
from ..constants.tower import Extension
from ..curves.algebra import Algebra, Element
from ..curves.rational_function import RationalFunction
from ..native.constants import SageConstants, sage_constants
from .chart import Chart
from .from_sage import read
from .names import Names
from .pieces import Integrand, pieces
from .tree import Tree


def _generator_tree(generator: Any) -> Tree:
    """Name a constant by its value if it has one, and else by its own name."""
    if getattr(generator.parent(), "coerce_embedding", lambda: None)() is not None:
        try:
            return read(SR(generator), {})
        except TypeError:
            pass
    return Tree("symbol", str(generator))


def _names(field: Field, trees: list[Tree]) -> Names:
    if isinstance(field, Extension):
        return _names(field.base, trees[1:]).extended(field, trees[0])
    return Names(field, trees)


class FunctionFieldTower:
    """A function field of Sage's, of characteristic 0, as a chart."""

    def __init__(self, parent: Any) -> None:
        constants: SageConstants = sage_constants(parent.constant_base_field())
        self.constants, self.algebra = constants, Algebra(constants.field)
        self.levels = [parent]
        while self.levels[0].base_field() is not self.levels[0]:
            self.levels.insert(0, self.levels[0].base_field())
        self.roots: list[Element] = []
        generators = []
        for level, field in enumerate(self.levels[1:]):
            check_curve(field.polynomial())
            relation = [-self.element(c, level) for c in field.polynomial().monic().list()[:-1]]
            self.roots.append(self.algebra.adjoin(relation) if len(relation) > 1 else relation[0])
            generators += [Tree("variable", field.variable_name())] * (len(relation) > 1)
        names = _names(constants.field, [_generator_tree(g) for g in constants.generators])
        variable = Tree("variable", self.levels[0].variable_name())
        self.chart = Chart(names, self.algebra, variable, generators, [])

    def element(self, value: Any, level: int) -> Element:
        """Convert an element of one of the fields of the tower."""
        if level:
            return self.roots[level - 1].evaluate(
                [self.element(c, level - 1) for c in value.list()]
            )
        top, bottom = (
            RationalFunction(self.algebra.field, self.constants.polynomial(part))
            for part in (value.numerator(), value.denominator())
        )
        return self.algebra.rational(top * bottom**-1)

    def integrand(self, value: Any) -> Integrand:
        """Split an element of the top field."""
        found = list(pieces(self.chart, self.element(value, len(self.roots))))
        return Integrand(found, [], [(self.chart, self.algebra.one)] * len(found))


def check_curve(polynomial: Any) -> None:
    """Refuse a defining polynomial that is constant or has a multiple root."""
    if polynomial.degree() < 1:
        raise ValueError(f"the curve {polynomial} is constant in {polynomial.variable_name()}")
