"""Sage's expressions as nested tuples, which evaluate in any ring."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias, TypeVar

from sage.all import AA, QQ, SR, QQbar, hypergeometric
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

T = TypeVar("T")

Formula: TypeAlias = tuple[Any, ...]
"""One of these, where ``f`` and ``g`` are formulas:

``("+", f, ...)``, ``("*", f, ...)``, ``("^", f, integer)``, ``("root", f, index)``,
``("rational", number)``, ``("algebraic", number)``, ``("symbol", name)``,
``("constant", Sage's constant)``, ``("call", function, f, ...)``, ``("root_sum", name, f, g)``,
``("cases", ("when", relation, f, g), ...)``, where the relation compares ``f`` with 0.
"""

IMAGINARY_UNIT: Formula = ("root", ("rational", QQ(-1)), 2)


@dataclass(frozen=True, eq=False)
class Posed:
    """A ``function`` of a ``variable``, and of symbols that are roots of polynomials in turn."""

    function: Expression
    variable: Expression
    equations: tuple[tuple[Expression, Expression], ...] = ()


def formula(expression: Expression) -> Formula:
    """Convert an expression. A decimal is the fraction that it spells."""
    head, operands = expression.operator(), expression.operands()
    if expression.is_symbol():
        return "symbol", repr(expression)
    if expression.is_numeric():
        return _number(expression.pyobject())
    if head is None:
        return "constant", expression.pyobject()
    name = head.name() if hasattr(head, "name") else ""
    if name == "root_of":
        return _number(AA(expression))
    if name == "root_sum":
        polynomial, bound, body = head.parts(expression)
        return "root_sum", repr(bound), formula(polynomial), formula(body)
    if name == "trager_cases":
        pairs = ((SR(test), value) for test, value in head.branches(operands))
        return "cases", *(
            (
                "when",
                t.operator(),
                formula(t.lhs() - t.rhs() if t.is_relational() else t),
                formula(v),
            )
            for t, v in pairs
        )
    if name == "hypergeometric":
        (a, b), (c,) = (operand.operands() for operand in operands[:2])
        return "call", _gauss, *map(formula, (a, b, c, operands[2]))
    parts = tuple(map(formula, operands))
    if head in (add_vararg, mul_vararg):
        return "+" if head is add_vararg else "*", *parts
    if head is operator.pow and parts[1][0] == "rational":
        return _power(parts[0], parts[1][1])
    return "call", head, *parts


def _gauss(a: Element, b: Element, c: Element, z: Element) -> Expression:
    return hypergeometric((a, b), (c,), z)


def _power(base: Formula, exponent: Element) -> Formula:
    index = int(exponent.denominator())
    return "^", base if index == 1 else ("root", base, index), int(exponent.numerator())


def _number(value: Element | complex) -> Formula:
    if not isinstance(value, Element) or not value.parent().is_exact():
        parts = (p() if callable(p) else p for p in (value.real, value.imag))
        real, imaginary = (Fraction(getattr(p, "literal", None) or str(p)) for p in parts)
    elif value in QQ:
        return "rational", QQ(value)
    elif value.parent() is SR(-1).sqrt().pyobject().parent():
        real, imaginary = value.list()
    else:
        return "algebraic", QQbar(value)
    first = "rational", QQ(real)
    return ("+", first, ("*", ("rational", QQ(imaginary)), IMAGINARY_UNIT)) if imaginary else first


def parts_of(node: Formula) -> Iterator[Formula]:
    """Yield the formulas inside one, each after its own parts."""
    for part in node[1:]:
        if isinstance(part, tuple):
            yield from parts_of(part)
    yield node


def replaced(node: Formula, rule: Callable[[Formula], Formula | None]) -> Formula:
    """Replace the outermost parts for which a rule gives something."""
    return rule(node) or tuple(replaced(p, rule) if isinstance(p, tuple) else p for p in node)


def fold(node: Formula, atom: Callable[[Formula], T]) -> T:
    """Do the sums, products and whole powers of a formula, given the values of the rest."""
    kind = node[0]
    if kind in ("+", "*"):
        return reduce(
            operator.add if kind == "+" else operator.mul, (fold(p, atom) for p in node[1:])
        )
    return operator.pow(fold(node[1], atom), node[2]) if kind == "^" else atom(node)
