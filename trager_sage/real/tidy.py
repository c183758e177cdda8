"""Collecting the terms of a constant. Sage's ``expand`` is unbounded, and fails on ``sqrt(I)``."""

from __future__ import annotations

import operator
from typing import Any

from sage.all import SR, ZZ
from sage.symbolic.operators import add_vararg, mul_vararg

MOST_TERMS = 60


def _terms(expression: Any) -> list[Any]:
    return list(expression.operands()) if expression.operator() is add_vararg else [expression]


def _expanded(expression: Any) -> Any:
    head, operands = expression.operator(), expression.operands()
    if head is add_vararg:
        return SR.zero().add(*map(_expanded, operands))
    if head is operator.pow and operands[1].is_numeric() and operands[1].pyobject() in (2, 3, 4):
        operands = [operands[0]] * ZZ(operands[1])
    elif head is not mul_vararg:
        return expression
    total = SR.one()
    for factor in operands:
        left, right = _terms(total), _terms(_expanded(factor))
        if len(left) * len(right) > MOST_TERMS:
            return expression
        total = SR.zero().add(*(a * b for a in left for b in right))
    return total


def tidy(expression: Any) -> Any:
    """Return an expression, multiplied out if that makes it shorter."""
    return min(_expanded(expression), expression, key=lambda form: len(repr(form)))
