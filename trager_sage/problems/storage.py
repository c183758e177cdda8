"""Symbolic expressions as plain data: lists and strings."""

from __future__ import annotations

import math

import sage.all as sage
from sage.all import QQ, SR, RealField
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealLiteral, RealNumber
from sage.symbolic.constants import constants_name_table
from sage.symbolic.expression import Expression

from ..expressions.assumptions import Assumptions
from ..expressions.cases import cases
from ..expressions.formulas import is_leaf, leaf
from ..expressions.from_sage import read
from ..expressions.heads import applied, head_name
from ..expressions.root_of import root_of
from ..expressions.templates import Binder
from ..expressions.to_sage import write
from ..expressions.tree import Tree
from ..function_fields.constants import to_fmpq
from ..function_fields.storage import Data, algebraic_from_data, algebraic_to_data

_ARITHMETIC = {"add": "+", "mul": "*", "power": "^"}
_KINDS = {sign: kind for kind, sign in _ARITHMETIC.items()}


def expression_to_data(expression: Expression) -> list[Data]:
    """Describe an expression by its head and its operands."""
    head = expression.operator()
    if head is cases:
        branches = cases.branches(expression.operands())
        return ["cases", *(expression_to_data(part) for branch in branches for part in branch)]
    if head is not None:
        has_parts, name = isinstance(head, Binder) or head is root_of, head_name(head)
        operands = map(
            expression_to_data, head.parts(expression) if has_parts else expression.operands()
        )
        return [_KINDS[name], *operands] if name in _KINDS else ["function", name, *operands]
    if expression.is_infinity():
        return ["infinity", expression.is_positive_infinity() - expression.is_negative_infinity()]
    if not expression.is_numeric():
        return ["symbol" if expression.is_symbol() else "constant", repr(expression)]
    value = expression.pyobject()
    if isinstance(value, RealNumber) and not value.is_NaN():
        return ["decimal", getattr(value, "literal", None) or str(value), int(value.precision())]
    if isinstance(value, float | RealDoubleElement) and math.isfinite(value):
        return ["float", repr(float(value))]
    if not hasattr(value, "parent") or not value.parent().is_exact():
        return expression_to_data(write(read(expression, {})))
    if value.parent() is SR(sage.I).pyobject().parent():
        return ["complex", *(part.str(16) for part in value.list())]
    if value in QQ:
        return ["number", QQ(value).str(16)]
    return ["algebraic", *algebraic_to_data(value)]


def expression_from_data(data: list[Data]) -> Expression:
    """Rebuild an expression."""
    kind, *rest = data
    if kind == "symbol":
        return SR.symbol(rest[0])
    if kind == "infinity":
        return SR(rest[0] * sage.Infinity if rest[0] else sage.unsigned_infinity)
    if kind == "constant":
        return SR(constants_name_table[rest[0]])
    if kind in ("number", "complex"):
        return SR(sum(QQ(part, 16) * SR(sage.I) ** i for i, part in enumerate(rest)))
    if kind == "float":
        return SR(float(rest[0]))
    if kind == "decimal":
        return SR(RealLiteral(RealField(rest[1]), rest[0]))
    if kind == "algebraic":
        return SR(algebraic_from_data(rest))
    if kind in ("formal", "function"):
        name = rest[0] + "'" * (kind == "formal")
        return applied(name, [expression_from_data(operand) for operand in rest[1:]])
    operands = [expression_from_data(operand) for operand in rest]
    if kind == "cases":
        return cases.of(list(zip(operands[::2], operands[1::2], strict=True)))
    return applied(_ARITHMETIC[kind], operands)


def to_data(value: object) -> Data:
    """Describe lists and dictionaries that hold expressions among plain values."""
    if isinstance(value, Expression):
        return {"expression": expression_to_data(value)}
    if isinstance(value, dict):
        return {"items": {key: to_data(item) for key, item in value.items()}}
    return [to_data(item) for item in value] if isinstance(value, list) else value


def from_data(data: Data) -> Data:
    """Undo ``to_data``."""
    if isinstance(data, dict) and "expression" in data:
        return expression_from_data(data["expression"])
    if isinstance(data, dict):
        return {key: from_data(item) for key, item in data["items"].items()}
    return [from_data(item) for item in data] if isinstance(data, list) else data


def formula_to_data(formula: Tree) -> list[Data]:
    """Describe a formula by its kind, its value and its arguments."""
    if is_leaf(formula):
        return ["expression", expression_to_data(formula.source)]
    is_rational = formula.kind in ("number", "mul", "power")
    value = f"{formula.top:x}/{formula.bottom:x}" if is_rational else formula.value
    return [formula.kind, value, *map(formula_to_data, formula.arguments)]


def formula_from_data(data: list[Data]) -> Tree:
    """Rebuild a formula."""
    kind, value, *arguments = data
    if kind == "expression":
        return leaf(expression_from_data(value))
    value = to_fmpq(QQ(value, 16)) if kind in ("number", "mul", "power") else value
    return Tree(kind, value, tuple(map(formula_from_data, arguments)))


def assumptions_to_data(facts: Assumptions) -> list[Data]:
    """Describe assumptions."""
    return [to_data(list(facts.relations)), [list(pair) for pair in facts.domains]]


def assumptions_from_data(data: list[Data]) -> Assumptions:
    """Rebuild assumptions."""
    return Assumptions(tuple(from_data(data[0])), tuple(map(tuple, data[1])))
