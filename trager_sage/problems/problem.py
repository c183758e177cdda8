"""What is to be integrated: a symbolic expression, or an element of a function field."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, count

from sage.all import SR, sgn
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..expressions.assumptions import NOTHING, Assumptions, names_in
from ..expressions.context import Context
from ..expressions.corners import Smoothing, is_corner
from ..expressions.formulas import bound, with_leaves
from ..expressions.from_sage import read
from ..expressions.functions import TRANSCENDENTAL
from ..expressions.heads import mapped
from ..expressions.sizes import check_at, checked
from ..expressions.to_sage import write
from ..expressions.tree import Tree, free_symbols, rewrite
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
from .storage import (
    assumptions_from_data,
    assumptions_to_data,
    formula_from_data,
    formula_to_data,
    from_data,
    to_data,
)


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
    formula: Tree | None = None
    """The function as a text or SymPy gave it, of which ``function`` is only a copy."""
    declared: Assumptions = NOTHING
    """What came with SymPy's symbols. It holds besides whatever Sage assumes."""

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

        A corner makes its symbols real, but for those that are assumed to be complex.
        """
        corners = [node for node in self._calls if is_corner(node)]
        names = {symbol.value for node in corners for symbol in (self.x, *free_symbols(node))}
        names -= self._solved[1].complexes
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
            if self.formula is None:
                return checked(read(self.substituted(self.function), self._variables))
            reals = self.assumptions.reals | ({self.x.value} if self.span else set())
            complexes = {name for name, word in self.assumptions.domains if word == "complex"}
            convert = partial(bound, is_definite=bool(self.span), complexes=complexes - reals)
            return checked(convert(self.formula, self._variables, self.solved, reals))
        except ZeroDivisionError:
            raise ValueError("a denominator of the integrand is zero") from None

    @cached_property
    def _calls(self) -> list[Tree]:
        return [node for node in self.given.nodes() if node.kind == "call"]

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

    def changed(self, change: Callable[[Expression], Expression]) -> SymbolicProblem:
        """Apply a change to the function, or to each part of its formula that is Sage's."""
        if self.formula is None:
            return replace(self, function=change(self.function))
        formula = with_leaves(self.formula, change)
        return replace(self, function=write(formula), formula=formula)

    def renamed(self, *others: Expression) -> SymbolicProblem:
        """Return the problem in a new variable, which is in none of some other expressions."""
        old, facts = self.variable, _all_facts(self.declared)
        taken = names_in(old, self.function, *others, *facts.relations) | dict(facts.domains).keys()
        names = chain("tsuvw", (f"t{i}" for i in count()))
        new = SR.symbol(next(name for name in names if name not in taken))

        def rule(part: Expression) -> Expression | None:
            return new if part.is_symbol() and repr(part) == repr(old) else None

        problem = replace(self.changed(partial(mapped, rule=rule)), variable=new)
        return replace(problem, assumptions=facts.about(names_in(problem.function)))

    def apart_from(self, start: Expression, stop: Expression) -> SymbolicProblem:
        """Return the problem in a variable that no limit has. As in Sage, a limit's is another."""
        is_shared = start.has(self.variable) or stop.has(self.variable)
        return self.renamed(start, stop) if is_shared and self.curve is None else self

    def declaring(self, more: Assumptions) -> SymbolicProblem:
        """Return the problem with what comes with further symbols of SymPy's."""
        return replace(self, declared=joined(self.declared, more)) if more else self

    def between(self, start: Expression, stop: Expression) -> SymbolicProblem:
        """Return the problem with the present assumptions on it and on limits, which bind ``x``."""
        if start.has(self.variable) or stop.has(self.variable):
            raise ValueError(f"a limit contains {self.variable}, the variable of integration")
        for end in (end for end in (start, stop) if not end.is_infinity()):
            check_at(self.given, self.x, read(end, {}))
        facts = in_force(self.declared, self.function, start, stop)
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
        whole = checked(read(curve, self._variables))
        moving = [self._variables[repr(symbol)] for symbol in (self.variable, self.y)]
        odd = (node for node in whole.nodes() if node.is_radical() or node.kind == "call")
        if any(moving[1] in node.nodes() for node in odd) or not curve.is_polynomial(self.y):
            raise ValueError(f"the curve {curve} is not a polynomial in {self.y}")
        # Sage would expand under the roots of parameters too, and then join their exponents.
        roots = dict.fromkeys(
            n
            for n in whole.nodes()
            if (n.is_radical() or n.kind == "call") and (n.varies or free_symbols(n))
        )
        aliases = {root: read(SR.symbol(), {}) for root in roots}
        coefficients = write(rewrite(whole, aliases.get)).expand().list(self.y)
        if len(coefficients) < 2:
            raise ValueError(f"the curve {curve} is constant in {self.y}")
        meanings = {alias: root for root, alias in aliases.items()}
        return [rewrite(read(SR(c), self._variables), meanings.get) for c in coefficients]

    def to_data(self) -> list[Data]:
        """Return plain data."""
        expressions = to_data([self.function, self.variable, self.curve, self.y])
        formula = self.formula and formula_to_data(self.formula)
        facts = map(assumptions_to_data, (self.assumptions, self.declared))
        return ["symbolic", *expressions, *facts, formula]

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
        # Format 1 has no assumptions, and format 2 neither declarations nor a formula.
        facts, declared, *_ = *map(assumptions_from_data, data[5:7]), NOTHING, NOTHING
        formula = formula_from_data(data[7]) if data[7:] and data[7] else None
        return SymbolicProblem(
            function, variable, curve, y, facts, formula=formula, declared=declared
        )
    return FieldProblem(element_from_data(data[2], field_from_data(data[1])))


def joined(first: Assumptions, second: Assumptions) -> Assumptions:
    """Return both sets of assumptions."""
    relations = {repr(relation): relation for relation in (*first.relations, *second.relations)}
    domains = dict.fromkeys((*first.domains, *second.domains))
    return Assumptions(tuple(relations.values()), tuple(domains))


def _all_facts(declared: Assumptions) -> Assumptions:
    return joined(Assumptions.of_sage(), declared) if declared else Assumptions.of_sage()


def in_force(declared: Assumptions, *expressions: Expression) -> Assumptions:
    """Return what is declared, and what Sage assumes, about the symbols of some expressions."""
    if not declared:
        return Assumptions.in_force(*expressions)
    return _all_facts(declared).about(names_in(*expressions))
