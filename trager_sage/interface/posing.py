"""The arguments of an entry point, as a problem."""

from __future__ import annotations

from functools import partial

from sage.all import SR
from sage.schemes.curves.curve import Curve_generic
from sage.symbolic.expression import Expression

from ..expressions.assumptions import NOTHING, Assumptions
from ..expressions.to_sage import write
from ..function_fields.function_field import is_function, levels, over_dx
from ..function_fields.sage_curves import plane_polynomial
from ..problems.problem import FieldProblem, Problem, SymbolicProblem, in_force, joined
from .inputs import (
    Input,
    declarations,
    only_variable,
    to_expression,
    to_formula,
    to_symbol,
    with_distinct_names,
)


def make_problem(f: Input, x: Input, curve: Input, known: Assumptions = NOTHING) -> Problem:
    """Check and convert the arguments of an entry point, about which more may be ``known``."""
    if type(f) is not type(SR.one()) and is_function(f):
        return _field_problem(over_dx(f), x, curve)
    x, f, curve = with_distinct_names(x, f, curve)
    declared = joined(known, more) if (more := declarations(x, f, curve)) else known
    if x is None and isinstance(f, Expression) and f.is_callable() and len(f.arguments()) == 1:
        (x,) = f.arguments()
    variable = None if x is None else to_symbol(x)
    name = repr(variable) if isinstance(f, str) or curve is not None else None
    formula = to_formula(f, name)
    function = to_expression(f) if formula is None else write(formula)
    posed = partial(SymbolicProblem, function, formula=formula, declared=declared)
    if curve is None:
        variable = only_variable(function) if x is None else variable
        return posed(variable, assumptions=in_force(declared, function, variable))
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
    facts = in_force(declared, function, variable, equation).without(repr(choices[0]))
    return posed(variable, equation, choices[0], facts)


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
