"""From a Sage expression to a tree, with an error for what is not an elementary function."""

from __future__ import annotations

import operator
import re
from typing import Any

import sage.all as sage
from flint import fmpq
from sage.all import CC, QQ, SR, Integer, Rational, hypergeometric
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..bounds import check_limit, limits
from ..function_fields.constants import to_fmpq
from ..function_fields.storage import algebraic_to_data
from .functions import TRANSCENDENTAL
from .heads import head_name
from .powers import principal_power
from .root_of import root_of
from .short_forms import rational_root
from .sizes import check_binomial, checked_power
from .to_sage import write
from .tree import ONE, PI, ZERO, E, I, Tree, add, call, mul, number, power, scale, split

_RELATIONS = {
    operator.gt: ">",
    operator.lt: "<",
    operator.ge: ">=",
    operator.le: "<=",
    operator.eq: "==",
    operator.ne: "!=",
}
_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?")
_FUNCTIONS = ("abs", "sgn", "max", "min", "heaviside", "unit_step", "real_nth_root", "real_part")


def read(expression: Expression, variables: dict[str, Tree], depth: int = 0) -> Tree:
    """Convert an expression. The named symbols vary, and all others are parameters."""
    head = expression.operator()
    if head is None:
        if expression.is_numeric():
            return _number(expression.pyobject(), expression)
        if expression.is_symbol():
            name = expression._repr_()
            tree = variables.get(name) or Tree("symbol", name)
            tree.source = expression
            return tree
        tree = _literal(expression)
    elif head is add_vararg or head is mul_vararg or head is operator.pow:
        _check_depth(depth)
        operands = [read(operand, variables, depth + 1) for operand in expression.operands()]
        if head is not operator.pow:
            return add(*operands) if head is add_vararg else mul(*operands)
        if operands[1].kind == "number":
            return radical(operands[0], operands[1].value)
        tree = _applied(expression, operands, variables)
    else:
        tree = _function(expression, variables, depth)
    if tree.source is None and tree.kind == "constant":
        tree.source = expression
    return tree


def _check_depth(depth: int) -> None:
    # A sum, a product and a power can stand between one bracket and the next.
    if depth > 3 * limits.nesting:
        check_limit("nesting", -(-depth // 3))


def _literal(expression: Expression) -> Tree:
    if expression.is_infinity() or repr(expression) == "NaN":
        raise ValueError(f"the integrand contains {expression}, which is not a number")
    if repr(expression) == "golden_ratio":
        return scale(add(number(1), power(number(5), fmpq(1, 2))), fmpq(1, 2))
    return Tree("constant", repr(expression))


def _has_other_operands(expression: Expression) -> bool:
    """Tell whether a function takes tuples or an infinite limit, which no tree holds."""
    if expression.operator() is hypergeometric:
        return True
    name = head_name(expression.operator())
    is_ranged = name in ("sum", "product", "limit", "integrate", "trager_integral")
    return is_ranged and any(operand.is_infinity() for operand in expression.operands())


def _function(expression: Expression, variables: dict[str, Tree], depth: int) -> Tree:
    head = expression.operator()
    if _has_other_operands(expression):
        if any(repr(s) in variables for s in expression.variables()):
            names = " and ".join(variables)
            raise ValueError(f"{expression} is not an elementary function of {names}")
        return opaque(expression, [])
    if head is root_of:
        tree = Tree("algebraic", repr(expression))
        tree.source = expression
        return tree
    if expression.is_relational():
        raise TypeError(f"the integrand {expression} is a relation, not a function")
    _check_depth(depth)
    if head_name(head) == "trager_cases":
        parts = []
        for condition, value in head.branches(expression.operands()):
            test = condition if condition.is_relational() else condition > 0
            difference = read(test.lhs() - test.rhs(), variables, depth + 1)
            parts += [call(_RELATIONS[test.operator()], difference)]
            parts += [read(value, variables, depth + 1)]
        return call("cases", *parts)
    operands = [read(operand, variables, depth + 1) for operand in expression.operands()]
    return _applied(expression, operands, variables)


def _applied(expression: Expression, operands: list[Tree], variables: dict[str, Tree]) -> Tree:
    head = expression.operator()
    if any(operand.varies for operand in operands):
        name = "pow" if head is operator.pow else head_name(head)
        if name == "pow" and operands[0] == E:
            return call("exp", operands[1])
        if name == "log" and len(operands) == 2:
            top, bottom = (call("log", u) if u.varies else value_of("log", u) for u in operands)
            return mul(top, power(bottom, -1))
        if name == "imag_part":
            return mul(I, add(call("real_part", *operands), scale(operands[0], -1)))
        if name in _FUNCTIONS or name in TRANSCENDENTAL:
            return call(name, *operands)
        names = " and ".join(variables)
        raise ValueError(f"{expression} is not an elementary function of {names}")
    return _named_constant(expression, operands)


def value_of(name: str, *arguments: Tree) -> Tree:
    """Return a function's value at constants, as it would be read."""
    first, *rest = map(write, arguments)
    return read(principal_power(first, *rest) if name == "pow" else getattr(sage, name)(first), {})


def radical(base: Tree, exponent: fmpq) -> Tree:
    """Return a power. A constant radicand gives up its positive rational factor."""
    if base.varies or exponent.q == 1 or base.kind not in ("number", "mul") or not base.value:
        return checked_power(base, exponent)
    whole = checked_power(base, exponent)
    size = abs(base.value)
    outside = power(rational_root(size, int(exponent.q)), exponent.p)
    if base.kind == "number" and len(split(outside)[1]) > 1:
        # One radical needs a smaller field than one for each prime.
        return whole
    return mul(outside, power(scale(base, 1 / size), exponent))


def _named_constant(expression: Expression, operands: list[Tree]) -> Tree:
    """Return a function's value at constants, with its plainest identities applied."""
    name, argument = head_name(expression.operator()), operands[0] if operands else PI
    if name == "binomial":
        check_binomial(*operands)
    if name == "exp" and argument.kind == "number":
        return power(E, argument.value)
    if name == "log" and len(operands) == 1 and argument.kind == "number" and argument.value > 0:
        parts = ((argument.value.p, 1), (argument.value.q, -1))
        primes = [(int(p), sign * e) for n, sign in parts for p, e in n.factor_smooth(24)]
        return add(*(scale(opaque(SR(p).log(), [number(p)]), e) for p, e in primes))
    turns = (mul(argument, power(I, -1)) if name == "exp" else argument) if operands else E
    turns = mul(turns, power(PI, -1))
    if turns.kind == "number" and name in ("exp", "cos", "sin", "tan", "cot", "sec", "csc"):
        return _root_of_unity(name, turns.value)
    return opaque(expression, operands)


def _key(tree: Tree) -> str:
    keys = list(map(_key, tree.arguments))
    keys = sorted(keys) if tree.kind in ("add", "mul") else keys
    return f"{tree.kind} {tree.value}({', '.join(keys)})"


def opaque(expression: Expression, operands: list[Tree]) -> Tree:
    """Return a function's value as a constant. Two that print alike differ by their operands."""
    head = expression.operator()
    # One of the user's functions may have the name of another, or of one of Sage's.
    name = "" if head is None else head_name(head)
    marks = name.partition("#")[2] or "'" * ("'" in name)
    tree = Tree("constant", f"{expression}{marks} of {', '.join(map(_key, operands))}")
    tree.source = expression
    return tree


def cosine(turns: fmpq) -> Tree:
    """Return the cosine of ``pi*turns``."""
    if turns.q > 2:
        return call("cos", scale(PI, turns))
    return number(0 if turns.q == 2 else 1 - 2 * (int(turns.p) % 2))


def _root_of_unity(name: str, turns: fmpq) -> Tree:
    """Write a circular function of a rational multiple of pi as an algebraic constant."""
    if name == "exp":
        return power(number(-1), turns)
    cos, sin = cosine(turns), cosine(fmpq(1, 2) - turns)
    top = {"cos": cos, "sin": sin, "tan": sin, "cot": cos}.get(name, ONE)
    bottom = {"tan": cos, "sec": cos, "cot": sin, "csc": sin}.get(name, ONE)
    if bottom == ZERO:
        raise ValueError(f"the integrand contains {name}({turns}*pi), which is not a number")
    return mul(top, power(bottom, -1))


def decimal(text: str) -> fmpq:
    """Return the rational number that a decimal spells."""
    if (parts := _DECIMAL.fullmatch(text.strip().replace("_", ""))) is None:
        raise ValueError(f"the integrand contains {text}, which is not a number")
    sign, whole, fraction, exponent = parts.groups("")
    check_limit("digits", len(text))
    shift = Integer(exponent or "0", 10) - len(fraction)
    check_limit("digits", int(abs(shift)))
    return to_fmpq(Integer(sign + whole + fraction, 10) * QQ(10) ** shift)


def _number(value: Any, expression: Expression) -> Tree:
    if type(value) is Integer or isinstance(value, int):
        return number(int(value))
    if isinstance(value, Rational):
        return Tree("number", to_fmpq(value))
    parent = value.parent() if hasattr(value, "parent") else None
    if parent is None or not parent.is_exact():
        if parent is not None and hasattr(value, "diameter"):
            raise TypeError(f"the constant {value} is an interval, not an exact number")
        parts = (value.real, value.imag) if parent is None else (value.real(), value.imag())
        real, imaginary = (decimal(getattr(part, "literal", None) or str(part)) for part in parts)
        return add(number(real), scale(I, imaginary))
    if parent.characteristic():
        raise ValueError(f"the constant {value} lies in a field of positive characteristic")
    if value in QQ:
        return _number(QQ(value), expression)
    if parent is SR(-1).sqrt().pyobject().parent():
        real, imaginary = (_number(part, expression) for part in value.list())
        return add(real, mul(imaginary, I))
    try:
        CC(value)
    except TypeError:
        raise TypeError(f"the constant {value} has no value as a complex number") from None
    tree = Tree("algebraic", f"{value.minpoly()} near {algebraic_to_data(value)[1:]}")
    tree.source = expression
    return tree


def constant_logarithm(node: Tree) -> Tree | None:
    """Read the logarithm of a constant, which a derivative makes. This is for ``rewrite``."""
    is_fixed = node.kind == "call" and node.value == "log" and not node.varies
    return value_of("log", *node.arguments) if is_fixed else None
