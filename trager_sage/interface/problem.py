"""What is to be integrated: a symbolic expression, or an element of a function field."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

from sage.all import SR, sgn
from sage.schemes.curves.curve import Curve_generic
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..expressions.assumptions import NOTHING, Assumptions, names_in
from ..expressions.context import Context
from ..expressions.corners import Smoothing, is_corner
from ..expressions.from_sage import check_degree, read
from ..expressions.functions import TRANSCENDENTAL
from ..expressions.to_sage import write
from ..expressions.tree import Tree, free_symbols
from ..function_fields.function_field import is_function, levels, over_dx
from ..function_fields.sage_curves import plane_polynomial
from ..function_fields.storage import (
    Data,
    element_from_data,
    element_to_data,
    field_from_data,
    field_to_data,
)
from ..reading.function_fields import FunctionFieldTower
from ..reading.pieces import Equations, Integrand
from ..reading.vanishing import vanishing
from .inputs import Input, only_variable, to_expression, to_symbol
from .storage import assumptions_from_data, assumptions_to_data, from_data, to_data


@dataclass(frozen=True, eq=False)
class SymbolicProblem:
    """The ``function`` of ``variable``, and perhaps of a root ``y`` of the polynomial ``curve``."""

    function: Expression
    variable: Expression
    curve: Expression | None = None
    y: Expression | None = None
    assumptions: Assumptions = NOTHING
    span: tuple[Expression, ...] = ()
    """The limits, between which a corner may be no corner."""
    family: tuple[Expression, ...] = ()
    """A parameter that varies too."""

    @cached_property
    def _variables(self) -> dict[str, Tree]:
        variables = {}
        for symbol in (self.variable, *(() if self.y is None else (self.y,)), *self.family):
            tree = Tree("variable", symbol._repr_())
            variables[tree.value], tree.source = tree, symbol
        return variables

    @property
    def x(self) -> Tree:
        """The variable."""
        return next(iter(self._variables.values()))

    @cached_property
    def _solved(self) -> tuple[dict[Expression, Expression], Assumptions]:
        return self.assumptions.solved(set(self._variables))

    @cached_property
    def facts(self) -> Assumptions:
        """The assumptions, without the equations that ``substituted`` applies.

        A corner makes its symbols real.
        """
        corners = [node for node in self._calls if is_corner(node)]
        names = {symbol.value for node in corners for symbol in (self.x, *free_symbols(node))}
        return self._solved[1].with_reals(names) if names else self._solved[1]

    @property
    def solved(self) -> dict[Expression, Expression]:
        """The symbols that assumed equations determine, with their values."""
        return self._solved[0]

    def substituted(self, expression: Expression) -> Expression:
        """Apply the assumed equations."""
        try:
            return expression.subs(self.solved) if self.solved else expression
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"a denominator of {expression} is assumed to be zero") from None

    @cached_property
    def given(self) -> Tree:
        """The function, with its corners."""
        try:
            tree = read(self.substituted(self.function), self._variables)
        except ZeroDivisionError:
            raise ValueError("a denominator of the integrand is zero") from None
        check_degree(tree)
        return tree

    @cached_property
    def _calls(self) -> list[Tree]:
        return [node for node in self.given.nodes() if node.kind == "call"]

    def is_algebraic(self, index: int) -> bool:
        """Tell whether the function has only corners, and roots of at most this index."""
        return not any(n.varies and n.value in TRANSCENDENTAL for n in self._calls) and not [
            n for n in self.given.nodes() if n.bottom > index and n.varies and n.kind == "power"
        ]

    def require_algebraic(self) -> None:
        """Refuse a transcendental function."""
        for node in (n for n in self._calls if n.varies and n.value in TRANSCENDENTAL):
            names = " and ".join(self._variables)
            raise ValueError(f"{write(node)} is not an algebraic function of {names}")

    @cached_property
    def _smoothed(self) -> tuple[Tree, list[Tree]]:
        if self.x.value not in self.facts.reals:
            return self.given, []
        x, ends = self.variable, [self.substituted(end) for end in self.span]
        sides = [sgn(end) if end.is_infinity() else end - x for end in ends]
        inside = (
            [sides[0] * sides[1] < 0]
            if sides and not all(map(Expression.is_numeric, sides))
            else []
        )
        facts = self.facts.with_reals(names_in(*ends))
        context = Context.of(replace(facts, relations=(*facts.relations, *inside)))
        smoothing = Smoothing(context, partial(vanishing, x=self.x, facts=facts))
        try:
            return smoothing(self.given), smoothing.arguments
        except ZeroDivisionError:
            raise ValueError("a denominator of the integrand is zero") from None

    @property
    def tree(self) -> Tree:
        """The function, with radicals for its corners."""
        return self._smoothed[0]

    @property
    def corners(self) -> list[Tree]:
        """The functions at whose zeros it has corners."""
        return self._smoothed[1]

    @cached_property
    def equations(self) -> Equations:
        """The equation of the curve, if there is one."""
        if self.curve is None:
            return []
        try:
            coefficients = self._coefficients(self.substituted(self.curve))
        except ZeroDivisionError:
            raise ValueError("a denominator of the curve is zero") from None
        return [(self._variables[repr(self.y)], coefficients)]

    def between(self, start: Expression, stop: Expression) -> SymbolicProblem:
        """Return the problem with the present assumptions on it and on limits, which bind ``x``."""
        if start.has(self.variable) or stop.has(self.variable):
            raise ValueError(f"a limit contains {self.variable}, the variable of integration")
        facts = Assumptions.in_force(self.function, start, stop)
        return replace(self, assumptions=facts.without(repr(self.variable)), span=(start, stop))

    def varying(self, parameter: Expression) -> SymbolicProblem:
        """Return the problem as a function of a parameter too."""
        return replace(self, family=(parameter,))

    def supposing(self, facts: Assumptions) -> SymbolicProblem:
        """Return the problem with whatever some assumptions add to its ``facts``."""
        more = facts.relations[len(self.facts.relations) :]
        relations = (*self.assumptions.relations, *more)
        return (
            replace(self, assumptions=replace(self.assumptions, relations=relations))
            if more
            else self
        )

    def _coefficients(self, curve: Expression) -> list[Tree]:
        whole = read(curve, self._variables)
        check_degree(whole)
        moving = [self._variables[repr(symbol)] for symbol in (self.variable, self.y)]
        odd = (node for node in whole.nodes() if node.is_radical() or node.kind == "call")
        has_radical = any(part in moving for node in odd for part in node.nodes())
        if has_radical or not curve.is_polynomial(self.y):
            raise ValueError(
                f"the curve {curve} is not a polynomial in {self.y}, "
                f"with rational functions of {self.variable} as coefficients"
            )
        coefficients = curve.expand().list(self.y)
        if len(coefficients) < 2:
            raise ValueError(f"the curve {curve} is constant in {self.y}")
        return [read(SR(c), self._variables) for c in coefficients]

    def to_data(self) -> list[Data]:
        """Return plain data."""
        expressions = to_data([self.function, self.variable, self.curve, self.y])
        return ["symbolic", *expressions, assumptions_to_data(self.assumptions)]

    def __reduce__(self) -> tuple[object, ...]:
        return problem_from_data, (self.to_data(),), {"span": self.span}


@dataclass(frozen=True)
class FieldProblem:
    """An element of a function field."""

    element: Element
    assumptions = facts = NOTHING

    @cached_property
    def _tower(self) -> FunctionFieldTower:
        return FunctionFieldTower(self.element.parent())

    @property
    def variable(self) -> Expression:
        """The symbol for the generator of the rational function field."""
        return write(self._tower.chart.variable)

    @property
    def function(self) -> Expression:
        """The element, in the symbols that name the generators."""
        tower = self._tower
        return write(tower.chart.element(tower.element(self.element, len(tower.roots))))

    def split(self) -> Integrand:
        """Return the pieces."""
        return self._tower.integrand(self.element)

    def to_data(self) -> list[Data]:
        """Return plain data."""
        parent = self.element.parent()
        return ["field", field_to_data(parent), element_to_data(self.element, parent)]

    def __reduce__(self) -> tuple[object, ...]:
        return problem_from_data, (self.to_data(),)


Problem = SymbolicProblem | FieldProblem


def problem_from_data(data: list[Data]) -> Problem:
    """Rebuild a problem."""
    if data[0] == "symbolic":
        function, variable, curve, y = from_data(data[1:5])
        # Format 1 has no assumptions.
        assumptions = assumptions_from_data(data[5]) if data[5:] else NOTHING
        return SymbolicProblem(function, variable, curve, y, assumptions)
    return FieldProblem(element_from_data(data[2], field_from_data(data[1])))


def make_problem(f: Input, x: Input, curve: Input) -> Problem:
    """Check and convert the arguments of an entry point."""
    if type(f) is not type(SR.one()) and is_function(f):
        return _field_problem(over_dx(f), x, curve)
    variable = None if x is None else to_symbol(x)
    name = repr(variable) if isinstance(f, str) or curve is not None else None
    function = to_expression(f, name)
    if curve is None:
        variable = only_variable(function) if x is None else variable
        facts = Assumptions.in_force(function, variable)
        return SymbolicProblem(function, variable, assumptions=facts)
    variable = SR.symbol("x") if x is None else variable
    equation, *named = curve if isinstance(curve, tuple) else (curve,)
    if isinstance(equation, Curve_generic) and (plane := plane_polynomial(equation)) is not None:
        equation = plane
    equation = to_expression(equation, name, is_equation=True)
    if repr(variable) not in map(repr, equation.variables()) and x is None:
        raise ValueError("say which symbol of the curve is the variable of integration")
    others = [s for s in equation.variables() if repr(s) != repr(variable)]
    choices = [to_symbol(y) for y in named] or [s for s in others if repr(s) == "y"] or others
    if not choices:
        raise ValueError(f"the curve {equation} is constant: it has no symbol besides {variable}")
    if len(choices) > 1 or repr(choices[0]) == repr(variable):
        raise ValueError(f"say which symbol the curve {equation} defines, as in curve=(F, y)")
    facts = Assumptions.in_force(function, variable, equation).without(repr(choices[0]))
    return SymbolicProblem(function, variable, equation, choices[0], facts)


def _field_problem(element: Input, x: Input, curve: Input) -> FieldProblem:
    parent = element.parent()
    name = levels(parent)[0].variable_name()
    if parent.characteristic():
        raise ValueError(f"{parent} has positive characteristic")
    if curve is not None:
        raise TypeError("an element of a function field has its curve already")
    if x is not None and str(x) != name:
        raise ValueError(f"an element of {parent} is integrated by {name}, not by {x}")
    return FieldProblem(element)
