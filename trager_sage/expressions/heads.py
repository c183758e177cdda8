"""A name for the head of each of Sage's expressions, from which it can be applied again."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import cache

from sage.all import SR
from sage.symbolic.expression import Expression, symbol_table
from sage.symbolic.function import Function, SymbolicFunction
from sage.symbolic.integration.integral import definite_integral, indefinite_integral
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg

from .powers import principal_power
from .user_functions import registered_functions, user_function, user_name

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_SIGNS: dict[object, str] = {add_vararg: "+", mul_vararg: "*", operator.pow: "^", tuple: ","}
_SIGNS.update({relation: sign for sign, relation in RELATIONS.items()})


def head_name(head: Function) -> str:
    """Return the name of what ``operator()`` gives."""
    if isinstance(head, FDerivativeOperator):
        inner = head.function()
        name = user_name(inner) if isinstance(inner, SymbolicFunction) else inner.name()
        return f"{name}'{','.join(map(str, head.parameter_set()))}"
    if isinstance(head, SymbolicFunction):
        return f"{user_name(head)}'"
    return _SIGNS.get(head) or str(head.name())


def function_named(name: str, length: int) -> Callable[..., Expression]:
    """Return the symbolic function of so many operands. A prime marks one of the user's."""
    formal, prime, places = name.rpartition("'")
    if prime:
        function = user_function(formal)
        return FDerivativeOperator(function, map(int, places.split(","))) if places else function
    if name == "integrate":
        return indefinite_integral if length == 2 else definite_integral
    return _built_in(name, length)


@cache
def _built_in(name: str, length: int) -> Callable[..., Expression]:
    # Sage's table has one function for each name, which may be a user's or of another length.
    own = (f for f in registered_functions() if not isinstance(f, SymbolicFunction))
    found = [f for f in own if f.name() == name and f.number_of_arguments() in (0, length)]
    return found[-1] if found else symbol_table["functions"][name]


def applied(name: str, operands: Sequence[Expression]) -> Expression:
    """Return the expression with this head. A function is held."""
    if name in ("+", "*"):
        first, *others = operands
        return first.add(*others) if name == "+" else first.mul(*others)
    if name == "^":
        return principal_power(*operands)
    if name == ",":
        return SR._force_pyobject(tuple(operands))
    if name in RELATIONS:
        return RELATIONS[name](*operands)
    function = function_named(name, len(operands))
    return function(*operands) if "'" in name else function(*operands, hold=True)


def mapped(expression: Expression, rule: Callable[[Expression], Expression | None]) -> Expression:
    """Replace the outermost parts for which a rule gives something. Nothing held is evaluated."""
    if (replaced := rule(expression)) is not None:
        return replaced
    operands = expression.operands()
    parts = [mapped(operand, rule) for operand in operands]
    if all(new is old for new, old in zip(parts, operands, strict=True)):
        return expression
    return applied(head_name(expression.operator()), parts)


def spelling(expression: Expression) -> str:
    """Return a text that tells an expression from others that print alike."""
    if (head := expression.operator()) is not None:
        return f"{head_name(head)}({', '.join(map(spelling, expression.operands()))})"
    if expression.is_numeric() and hasattr(value := expression.pyobject(), "minpoly"):
        return f"{value} of {value.minpoly()} near {value.n(300)}"
    return f"{'symbol' if expression.is_symbol() else 'constant'} {expression}"
