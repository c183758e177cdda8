"""Symbolic expressions and formulas from whatever users pass."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from numbers import Complex, Rational, Real
from typing import Any, TypeAlias

from sage.all import QQ, SR, Infinity
from sage.structure.element import Element, InfinityElement
from sage.symbolic.expression import Expression

from ..expressions import from_sympy
from ..expressions.assumptions import NOTHING, Assumptions
from ..expressions.cases import with_own_cases
from ..expressions.formulas import bound, with_leaves
from ..expressions.from_sage import read
from ..expressions.from_sympy import is_sympy
from ..expressions.parser import INFINITIES, parse
from ..expressions.sizes import checked
from ..expressions.to_sage import write
from ..expressions.tree import Tree

Input: TypeAlias = Any
"""Whatever a user passes."""


def to_formula(
    value: Input, variable: str | None = None, *, is_equation: bool = False
) -> Tree | None:
    """Convert a text or a SymPy expression, without Sage's rewriting. Else return ``None``."""
    if isinstance(value, str):
        return checked(parse(value, variable, is_equation=is_equation))
    if is_sympy(value):
        return checked(from_sympy.formula_of(value, is_equation=is_equation))
    return None


def to_expression(
    value: Input, variable: str | None = None, *, is_equation: bool = False
) -> Expression:
    """Convert a text, a number, a polynomial, a rational function or a SymPy expression."""
    if isinstance(value, Expression):
        is_relation = is_equation and value.is_relational()
        if is_relation and value.operator() is not (value.lhs() == 0).operator():
            raise TypeError(f"{value} is not an equation")
        return value.lhs() - value.rhs() if is_relation else with_own_cases(SR(value))
    if (formula := to_formula(value, variable, is_equation=is_equation)) is not None:
        return write(formula)
    if isinstance(value, Element):
        is_infinite = isinstance(value, InfinityElement)
        if not is_infinite and getattr(value.parent(), "characteristic", int)():
            raise ValueError(f"{value} lies in a ring of positive characteristic")
        if not is_array(value):
            try:
                return SR(value)
            except TypeError:
                pass
    elif isinstance(value, Rational):
        return SR(QQ(int(value.numerator)) / int(value.denominator))
    elif _is_decimal(value):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a number")
        return to_expression(str(value))
    elif isinstance(value, Complex):
        return SR(complex(value))
    elif type(value).__module__ == "sage.symbolic.constants":
        return SR(value)
    raise TypeError(f"{value!r} is not an expression")


def _is_decimal(value: Input) -> bool:
    # An older mpmath does not declare its numbers real.
    is_real = isinstance(value, Real | Decimal) or type(value).__name__ == "mpf"
    return is_real and not isinstance(value, Rational)


def is_array(value: Input) -> bool:
    """Tell whether a value is a vector or a matrix of Sage's."""
    return isinstance(value, Element) and (hasattr(value, "nrows") or hasattr(value, "dot_product"))


def _infinite_sign(value: Input) -> int:
    if is_sympy(value):
        return from_sympy.infinite_sign(value)
    if isinstance(value, str):
        text = "".join(value.split()).replace("−", "-")
        name = text.lstrip("+-")
        is_infinite = name.lower() in (*INFINITIES, "inf", "∞")
        return (-1) ** text.count("-") if is_infinite else 0
    if _is_decimal(value):
        return (value == math.inf) - (value == -math.inf)
    return 0


def to_limit(value: Input, change: Callable[[Expression], Expression] = SR) -> Expression:
    """Convert a limit of integration, which may be infinite. Sage's parts of it may be changed."""
    try:
        return _limit(value, change)
    except ValueError as error:
        # The readers of expressions speak of the integrand.
        if str(error).startswith("the integrand contains"):
            raise ValueError(str(error).replace("the integrand", "a limit", 1)) from None
        raise


def _limit(value: Input, change: Callable[[Expression], Expression]) -> Expression:
    if sign := _infinite_sign(value):
        return SR(sign * Infinity)
    if (formula := to_formula(value)) is not None:
        return write(checked(bound(with_leaves(formula, change), {}, {})))
    limit = change(to_expression(value))
    if not limit.is_infinity():
        return write(checked(read(limit, {})))
    if not (limit.is_positive_infinity() or limit.is_negative_infinity()):
        raise ValueError("an infinite limit needs a sign")
    return limit


def to_symbol(value: Input) -> Expression:
    """Convert a variable or its name."""
    symbol = to_expression(value, value.strip() if isinstance(value, str) else None)
    if not symbol.is_symbol():
        raise TypeError(f"the variable must be a symbol, not {value}")
    return symbol


def only_variable(*expressions: Expression) -> Expression:
    """Return the symbol of some expressions that have one, and ``x`` for constants."""
    symbols = {repr(s): s for expression in expressions for s in expression.variables()}
    if len(symbols) > 1:
        symbols = {repr(s): s for expression in expressions for s in expression.free_variables()}
    if len(symbols) > 1:
        raise ValueError(f"say which of {', '.join(symbols)} is the variable of integration")
    return next(iter(symbols.values()), SR.symbol("x"))


def _flat(values: Input) -> list[Input]:
    is_group = isinstance(values, tuple | list)
    return [part for value in values for part in _flat(value)] if is_group else [values]


def with_distinct_names(*values: Input) -> tuple[Input, ...]:
    """Give each of SymPy's symbols in the arguments of a call a name of its own.

    Of two with one name, the first keeps it.
    """
    if not (found := list(filter(is_sympy, _flat(values)))):
        return values
    renamed = iter(from_sympy.with_distinct_names(found))

    def replaced(value: Input) -> Input:
        if isinstance(value, tuple | list):
            return type(value)(map(replaced, value))
        return next(renamed) if is_sympy(value) else value

    return tuple(map(replaced, values))


def declarations(*values: Input) -> Assumptions:
    """Return the assumptions that come with SymPy's symbols in the arguments of a call."""
    found = list(filter(is_sympy, _flat(values)))
    return from_sympy.assumptions_of(found) if found else NOTHING
