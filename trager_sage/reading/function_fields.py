"""Elements of Sage's function fields as integrands."""

from __future__ import annotations

from typing import Any

from sage.all import SR

from ..constants.elements import Poly
from ..constants.extension import Extension
from ..constants.field import Field
from ..curves.algebra import Algebra, Element, is_separable
from ..curves.rational_function import RationalFunction
from ..expressions.from_sage import read
from ..expressions.tree import Tree
from ..function_fields.constants import SageConstants, sage_constants
from ..function_fields.function_field import levels
from .chart import Chart
from .names import Names
from .pieces import Case, Integrand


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
        self.levels = levels(parent)
        self.roots: list[Element] = []
        self._poles: list[Poly] = []
        generators = []
        for level, field in enumerate(self.levels[1:]):
            polynomial = field.polynomial()
            relation = [-self.element(c, level) for c in polynomial.monic().list()[:-1]]
            if self.algebra.generators and any(relation[1:]):
                is_simple = polynomial.sylvester_matrix(polynomial.derivative()).det() != 0
            else:
                is_simple = is_separable(relation)
            if not is_simple:
                raise ValueError(f"the curve {polynomial} is inseparable: it has a multiple root")
            self.roots.append(self.algebra.adjoin(relation) if len(relation) > 1 else relation[0])
            generators += [Tree("variable", field.variable_name())] * (len(relation) > 1)
        names = _names(constants.field, [_generator_tree(g) for g in constants.generators])
        variable = Tree("variable", self.levels[0].variable_name())
        self.chart = Chart(names, self.algebra, variable, generators, [])

    def element(self, value: Any, level: int) -> Element:
        """Convert an element of one of the fields of the tower."""
        if level:
            parts = [self.element(c, level - 1) for c in value.list()]
            return self.roots[level - 1].evaluate(parts)
        if not value:
            return Element(self.algebra, {})
        top, bottom = (
            RationalFunction(self.algebra.field, self.constants.polynomial(part))
            for part in (value.numerator(), value.denominator())
        )
        # The coefficients of one element share most of their poles.
        bottom = bottom.cancelled(self._poles).factored()
        self._poles += [q for q, _ in bottom.factors if q not in self._poles]
        return self.algebra.rational(top * bottom**-1)

    def integrand(self, value: Any) -> Integrand:
        """Split an element of the top field."""
        trees = [self.chart.variable, *self.chart.names.trees]
        names = {node.value for tree in trees for node in tree.nodes() if type(node.value) is str}
        names |= {level.variable_name() for level in self.levels}
        case = Case(self.chart, self.element(value, len(self.roots)), self.algebra.one)
        return Integrand([case], symbols=frozenset(names))
