"""A name for the head of each of Sage's expressions, from which it can be applied again."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence

import sage.all as sage
from sage.all import SR
from sage.symbolic.expression import Expression, symbol_table
from sage.symbolic.function import Function, SymbolicFunction
from sage.symbolic.integration.integral import definite_integral, indefinite_integral
from sage.symbolic.operators import FDerivativeOperator, add_vararg, mul_vararg

_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_SIGNS: dict[object, str] = {add_vararg: "+", mul_vararg: "*", operator.pow: "^", tuple: ","}
_SIGNS.update({relation: sign for sign, relation in _RELATIONS.items()})


def head_name(head: Function) -> str:
    """Return the name of what ``operator()`` gives."""
    if isinstance(head, FDerivativeOperator):
        return f"{head.function().name()}'{','.join(map(str, head.parameter_set()))}"
    if isinstance(head, SymbolicFunction):
        return f"{head.name()}'"
    return _SIGNS.get(head) or str(head.name())


def function_named(name: str, length: int) -> Callable[..., Expression]:
    """Return the symbolic function of so many operands. A prime marks one of the user's."""
    formal, prime, places = name.partition("'")
    if prime:
        function = sage.function(formal)
        return FDerivativeOperator(function, map(int, places.split(","))) if places else function
    if name == "integrate":
        return indefinite_integral if length == 2 else definite_integral
    return sage.log if name == "log" else symbol_table["functions"][name]


def applied(name: str, operands: Sequence[Expression]) -> Expression:
    """Return the expression with this head. A function is held."""
    if name in ("+", "*"):
        first, *others = operands
        return first.add(*others) if name == "+" else first.mul(*others)
    if name == "^":
        return operands[0] ** operands[1]
    if name == ",":
        return SR._force_pyobject(tuple(operands))
    if name in _RELATIONS:
        return _RELATIONS[name](*operands)
    function = function_named(name, len(operands))
    return function(*operands) if "'" in name else function(*operands, hold=True)
