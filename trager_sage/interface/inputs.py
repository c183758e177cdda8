"""Symbolic expressions from whatever users pass."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from sage.all import QQ, SR, Infinity
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..expressions.cases import with_own_cases
from ..expressions.from_sage import read
from ..expressions.to_sage import write
from .parser import parse

Input: TypeAlias = Any
"""Whatever a user passes."""


def to_expression(
    value: Input, variable: str | None = None, *, is_equation: bool = False
) -> Expression:
    """Convert a text, a number, a polynomial, a rational function or a SymPy expression."""
    if isinstance(value, Expression):
        is_relation = is_equation and value.is_relational()
        return value.lhs() - value.rhs() if is_relation else with_own_cases(SR(value))
    if isinstance(value, str):
        return parse(value, variable, is_equation=is_equation)
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a number")
        return parse(str(value))
    if isinstance(value, int | Fraction):
        return SR(QQ(value.numerator) / value.denominator)
    if type(value).__module__.startswith("sympy."):
        return to_expression(value._sage_(), variable, is_equation=is_equation)
    if isinstance(value, Element) and hasattr(value.parent(), "characteristic"):
        if value.parent().characteristic():
            raise ValueError(f"{value} lies in a ring of positive characteristic")
    if isinstance(value, Element | complex) and not hasattr(value, "nrows"):
        try:
            return SR(value)
        except TypeError:
            pass
    raise TypeError(f"{value!r} is not an expression")


def to_limit(value: Input) -> Expression:
    """Convert a limit of integration, which may be infinite."""
    if isinstance(value, float) and math.isinf(value):
        value = str(value)
    if isinstance(value, str):
        text = value.strip().replace("−", "-")
        if text.lstrip("+-").lower() in ("oo", "inf", "infinity", "∞"):
            return SR(-Infinity if text.startswith("-") else Infinity)
    if value is Infinity or value is -Infinity:
        return SR(value)
    limit = to_expression(value)
    return limit if limit.is_infinity() else write(read(limit, {}))


def to_symbol(value: Input) -> Expression:
    """Convert a variable or its name."""
    symbol = to_expression(value, value.strip() if isinstance(value, str) else None)
    if not symbol.is_symbol():
        raise TypeError(f"the variable must be a symbol, not {value}")
    return symbol


def only_variable(expression: Expression) -> Expression:
    """Return the symbol of an expression that has one, and ``x`` for a constant."""
    symbols = expression.variables()
    if len(symbols) > 1:
        names = ", ".join(map(str, symbols))
        raise ValueError(f"say which of {names} is the variable of integration")
    return symbols[0] if symbols else SR.symbol("x")
