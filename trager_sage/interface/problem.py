"""What is to be integrated: a symbolic expression, or an element of a function field."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sage.all import SR

from ..expressions.from_sage import check_degree, read
from ..expressions.to_sage import write
from ..expressions.tree import Tree
from ..function_fields.function_field import is_function, levels, over_dx
from ..function_fields.storage import (
    element_from_data,
    element_to_data,
    field_from_data,
    field_to_data,
)
from ..reading.function_fields import FunctionFieldTower
from ..reading.pieces import Integrand, split_integrand
from .inputs import only_variable, to_expression, to_symbol
from .storage import from_data, to_data


@dataclass(frozen=True)
class SymbolicProblem:
    """The ``function`` of ``variable``, and perhaps of a root ``y`` of the polynomial ``curve``."""

    function: Any
    variable: Any
    curve: Any = None
    y: Any = None

    @cached_property
    def _variables(self) -> dict[str, Tree]:
        variables = {}
        for symbol in (self.variable, self.y)[: 1 if self.y is None else 2]:
            variables[repr(symbol)] = Tree("variable", repr(symbol))
            variables[repr(symbol)].source = symbol
        return variables

    @cached_property
    def tree(self) -> Tree:
        """The function."""
        tree = read(self.function, self._variables)
        check_degree(tree)
        return tree

    def split(self) -> Integrand:
        """Return the pieces."""
        x, *others = self._variables.values()
        equations = [(y, self._coefficients(self._variables)) for y in others]
        return split_integrand(self.tree, x, equations)

    def _coefficients(self, variables: dict[str, Tree]) -> list[Tree]:
        whole = read(self.curve, variables)
        check_degree(whole)
        has_radical = any(node.is_radical() and node.varies for node in whole.nodes())
        if has_radical or not self.curve.is_polynomial(self.y):
            raise ValueError(
                f"the curve {self.curve} is not a polynomial in {self.y}, "
                f"with rational functions of {self.variable} as coefficients"
            )
        coefficients = self.curve.expand().list(self.y)
        if len(coefficients) < 2:
            raise ValueError(f"the curve {self.curve} is constant in {self.y}")
        return [read(SR(c), variables) for c in coefficients]

    def to_data(self) -> list[Any]:
        """Return plain data."""
        return ["symbolic", *to_data([self.function, self.variable, self.curve, self.y])]


@dataclass(frozen=True)
class FieldProblem:
    """An element of a function field."""

    element: Any

    @cached_property
    def _tower(self) -> FunctionFieldTower:
        return FunctionFieldTower(self.element.parent())

    @property
    def variable(self) -> Any:
        """The symbol for the generator of the rational function field."""
        return write(self._tower.chart.variable)

    @property
    def function(self) -> Any:
        """The element, in the symbols that name the generators."""
        tower = self._tower
        return write(tower.chart.element(tower.element(self.element, len(tower.roots))))

    def split(self) -> Integrand:
        """Return the pieces."""
        return self._tower.integrand(self.element)

    def to_data(self) -> list[Any]:
        """Return plain data."""
        parent = self.element.parent()
        return ["field", field_to_data(parent), element_to_data(self.element, parent)]


Problem = SymbolicProblem | FieldProblem


def problem_from_data(data: list[Any]) -> Problem:
    """Rebuild a problem."""
    if data[0] == "symbolic":
        return SymbolicProblem(*from_data(data[1:]))
    return FieldProblem(element_from_data(data[2], field_from_data(data[1])))


def make_problem(f: Any, x: Any, curve: Any) -> Problem:
    """Check and convert the arguments of an entry point."""
    if type(f) is not type(SR.one()) and is_function(f):
        return _field_problem(over_dx(f), x, curve)
    variable = None if x is None else to_symbol(x)
    name = repr(variable) if isinstance(f, str) or curve is not None else None
    function = to_expression(f, name)
    if curve is None:
        return SymbolicProblem(function, only_variable(function) if x is None else variable)
    variable = SR.symbol("x") if x is None else variable
    equation, *named = curve if isinstance(curve, tuple) else (curve,)
    equation = to_expression(equation, name, is_equation=True)
    if repr(variable) not in map(repr, equation.variables()) and x is None:
        raise ValueError("say which symbol of the curve is the variable of integration")
    others = [s for s in equation.variables() if repr(s) != repr(variable)]
    choices = [to_symbol(y) for y in named] or [s for s in others if repr(s) == "y"] or others
    if not choices:
        raise ValueError(f"the curve {equation} is constant: it has no symbol besides {variable}")
    if len(choices) > 1 or repr(choices[0]) == repr(variable):
        raise ValueError(f"say which symbol the curve {equation} defines, as in curve=(F, y)")
    return SymbolicProblem(function, variable, equation, choices[0])


def _field_problem(element: Any, x: Any, curve: Any) -> FieldProblem:
    parent = element.parent()
    name = levels(parent)[0].variable_name()
    if parent.characteristic():
        raise ValueError(f"{parent} has positive characteristic")
    if curve is not None:
        raise TypeError("an element of a function field has its curve already")
    if x is not None and str(x) != name:
        raise ValueError(f"an element of {parent} is integrated by {name}, not by {x}")
    return FieldProblem(element)
