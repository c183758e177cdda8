"""Collecting the terms of a constant. Sage's ``expand`` is unbounded, and fails on ``sqrt(I)``."""

from __future__ import annotations

import operator

from sage.all import SR, ZZ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..expressions.root_sum import root_sum

MOST_TERMS = 60


def _terms(expression: Expression) -> list[Expression]:
    return list(expression.operands()) if expression.operator() is add_vararg else [expression]


def _expanded(expression: Expression) -> Expression:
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


def tidy(expression: Expression) -> Expression:
    """Return an expression, multiplied out if that makes it shorter."""
    return min(_expanded(expression), expression, key=lambda form: len(repr(form)))


def joined_sums(expression: Expression) -> Expression:
    """Make one sum of those over the same roots, so that their imaginary parts cancel inside it."""
    groups: dict[str, list[tuple[Expression, Expression]]] = {}
    for term in _terms(expression):
        for factor in term.operands() if term.operator() is mul_vararg else [term]:
            if factor.operator() is root_sum and not (term / factor).variables():
                groups.setdefault(str(root_sum.parts(factor)[:2]), []).append((term, factor))
                break
    for group in (group for group in groups.values() if len(group) > 1):
        p, t, _ = root_sum.parts(group[0][1])
        body = sum(term / factor * root_sum.parts(factor)[2] for term, factor in group)
        expression += root_sum(p, t, body) - sum(term for term, _ in group)
    return expression
