"""A value by cases, of which only the one that holds is evaluated.

It prints as Sage's ``cases`` does. That one substitutes into every branch, so it divides by zero
where another branch has a pole; nor does it decide ``1 < sqrt(2)``, differentiate or compile.

A condition is decided by a proof, or stays open. A float in it stands for the decimal that it
prints as. What is undefined is ``NaN``, since an exception in a callback can abort the process.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod

from sage.all import SR, ComplexBallField, NaN, RealField, latex
from sage.all import cases as sage_cases
from sage.functions.piecewise import piecewise
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction, GinacFunction

from .context import Context
from .from_sage import read
from .functions import TRANSCENDENTAL
from .heads import applied, function_named, head_name
from .numbers import is_enclosure, number_in, precision_of, to_ball
from .opening import opened, written
from .signs import ANY, COMPLEX, NOT_ZERO, NULL, REAL, RELATIONS, Signs
from .templates import Operand, Shape, Template, Templated
from .tree import call

Branch = tuple[Expression, Expression]
"""A relation between real values, or 1 for all that is left, and the value where it holds."""

_NAME = "trager_cases"
_JUMPS = ("sgn", "floor", "ceil", "heaviside", "unit_step")
_EVALUATED = (*TRANSCENDENTAL, "abs", "max", "min", "real_part", "imag_part", "conjugate")
_UNDEFINED = (ArithmeticError, ValueError, RuntimeError)
"""Pynac raises any of these at a pole."""


def _jump(name: str, argument: Expression) -> Expression:
    """Return the value of a step function at a number, if it is proved."""
    with suppress(TypeError):
        value = Context().simplified(call(name, opened(read(argument, {}))))
        if value.kind == "number":
            return written(value)
    # Sage's own floor ignores ``hold``.
    return BuiltinFunction.__call__(function_named(name, 1), argument, hold=True)


def _formula(template: Template, shape: Shape, *, is_held: bool = False) -> Expression:
    """Return a formula with its functions of numbers evaluated, unless it ``is_held``."""
    if not isinstance(shape, list):
        return template.formula(shape)
    name = str(shape[0])
    operands = [_formula(template, part, is_held=is_held) for part in shape[1:]]
    if name == _NAME:
        return SR(cases(*operands))
    if any(operand.is_trivially_equal(SR(NaN)) for operand in operands):
        raise ArithmeticError("a part is undefined")
    if name not in (*_JUMPS, *_EVALUATED) or any(operand.variables() for operand in operands):
        return applied(name, operands)
    if name in _JUMPS:
        return _jump(name, operands[0])
    if is_held and name != "conjugate":
        return applied(name, operands)
    return SR(function_named(name, len(operands))(*operands))


def _value(template: Template, shape: Shape) -> Expression:
    try:
        return _formula(template, shape)
    except _UNDEFINED:
        return SR(NaN)


def _signs(difference: Expression) -> Signs:
    """Return the signs that a value without symbols may have."""
    if difference.is_infinity():
        is_real = difference.is_positive_infinity() or difference.is_negative_infinity()
        return frozenset([(1 if difference.is_positive_infinity() else -1) if is_real else COMPLEX])
    try:
        return Context().signs(opened(read(difference, {})))
    except TypeError:
        pass
    try:
        ball = to_ball(difference, ComplexBallField(128))
    except TypeError:
        return ANY
    # An interval stands for each of its points.
    real = ball.real()
    signs = {1} if real > 0 else {-1} if real < 0 else NULL if real.is_zero() else REAL
    return frozenset(signs) if ball.imag().is_zero() else ANY


def _condition(template: Template, shape: Shape) -> Expression | bool:
    """Decide a condition, or return it. Raise ``ArithmeticError`` if it has no meaning."""
    if not isinstance(shape, list):
        return True
    name = str(shape[0])
    left, right = (_formula(template, side, is_held=True) for side in shape[1:])
    if any(side.is_trivially_equal(SR(NaN)) for side in (left, right)):
        raise ArithmeticError("a side is undefined")
    are_same = left.is_infinity() and left.is_trivially_equal(right)
    difference = SR.zero() if are_same else left - right
    signs, wanted = ANY if difference.variables() else _signs(difference), RELATIONS[name]
    if wanted not in (NULL, NOT_ZERO) and not signs <= REAL:
        if not signs & REAL:
            raise ArithmeticError("only real values have an order")
    elif signs <= wanted or not signs & wanted:
        return signs <= wanted
    return applied(name, [_formula(template, side) for side in shape[1:]])


def _open_branches(template: Template) -> Iterator[Branch]:
    """Yield the branches that may hold, up to the first that does."""
    for test, shape in zip(template.shapes[::2], template.shapes[1::2], strict=True):
        try:
            condition = _condition(template, test)
        except _UNDEFINED:
            yield SR.one(), SR(NaN)
            return
        if condition is True:
            yield SR.one(), _value(template, shape)
            return
        if condition is not False:
            yield condition, _value(template, shape)


def _rough_parts(value: Expression) -> Iterator[Expression]:
    """Yield the outermost calls of the functions that Sage cannot differentiate."""
    head = value.operator()
    if head is not None and head_name(head) in (*_JUMPS, "real_part", "imag_part", "max", "min"):
        yield value
    elif head is not None:
        for operand in value.operands():
            yield from _rough_parts(operand)


def _slope(value: Expression, symbol: Expression) -> Expression:
    """Return the derivative by a real symbol, between the jumps of the step functions."""
    if value.is_trivially_equal(SR(NaN)):
        return value
    pairs: list[tuple[Expression, Expression]] = []
    for part in _rough_parts(value):
        if part.has(symbol) and not any(part.is_trivially_equal(other) for _, other in pairs):
            pairs.append((SR.symbol(), part))
    smooth = value.subs({part: unknown for unknown, part in pairs})
    slope = smooth.diff(symbol)
    for unknown, part in pairs:
        name, operands = head_name(part.operator()), part.operands()
        if name in ("max", "min"):
            inner = cases.of([(part == u, _slope(u, symbol)) for u in operands])
        else:
            inner = SR.zero() if name in _JUMPS else part.operator()(_slope(operands[0], symbol))
        slope += smooth.diff(unknown) * inner
    return slope.subs(dict(pairs))


def _persistence(difference: Expression, symbol: Expression) -> Expression:
    """Return what vanishes where a difference stays zero as a symbol moves."""
    if not difference.has(symbol):
        return SR.zero()
    if not difference.is_polynomial(symbol):
        return _slope(difference, symbol)
    coefficients = difference.expand().list(symbol)[1:]
    is_moving = any(c.is_numeric() and not c.is_trivial_zero() for c in coefficients)
    return SR.one() if is_moving else sum(map(abs, coefficients), SR.zero())


class Cases(Templated):
    """The value of the first branch whose condition holds.

    Every symbol is a slot, and so is every inner value by cases.
    """

    def __init__(self) -> None:
        super().__init__(_NAME)

    def of(self, branches: Sequence[Branch]) -> Expression:
        """Return the expression. The last condition is taken to be 1."""
        *others, (_, last) = branches
        if not others:
            return SR(last)
        parts = [part for branch in (*others, (SR.one(), last)) for part in branch]
        template = Template.cut("", parts, lambda e: e.operator() is None or e.operator() is self)
        return self(*template.operands(), hold=True)

    def branches(self, operands: Sequence[Operand]) -> list[Branch]:
        """Return the branches that may still hold."""
        return list(_open_branches(Template.of_operands(operands)))

    def _eval_(self, *operands: Operand) -> Expression | None:
        condition, value = next(_open_branches(Template.of_operands(operands)))
        return None if condition.is_relational() else value

    def _evalf_(self, *operands: Operand, parent: Parent = None, algorithm: str = "") -> Element:
        condition, value = next(_open_branches(Template.of_operands(operands)))
        if condition.is_relational():
            return self(*operands, hold=True)
        if value.variables() or value.is_infinity():
            return value
        if not value.is_trivially_equal(SR(NaN)):
            try:
                return number_in(parent, lambda field: to_ball(value, field))
            except TypeError:
                return value
            except _UNDEFINED:
                pass
        nan = RealField(precision_of(parent))("NaN")
        return parent(nan) if is_enclosure(parent) else nan

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        slopes: list[Branch] = []
        for condition, value in reversed(self.branches(operands)):
            slope = _slope(value, diff_param)
            if condition.operator() in (operator.eq, operator.ne):
                # The value at a single point has no slope of its own, and takes that around it.
                change = _persistence(condition.lhs() - condition.rhs(), diff_param)
                is_equation, rest = condition.operator() is operator.eq, self.of(slopes)
                if change.is_numeric() and not change.is_trivial_zero():
                    slopes = slopes if is_equation else [(SR.one(), slope)]
                    continue
                if not change.is_trivial_zero():
                    at, around = (slope, rest) if is_equation else (rest, slope)
                    inner = self.of([(change == 0, at), (SR.one(), around)])
                    slopes = [(condition.lhs() == condition.rhs(), inner), (SR.one(), around)]
                    continue
            slopes.insert(0, (condition, slope))
        return self.of(slopes)

    def _sympy_(self, *operands: Operand) -> object:
        import sympy

        pairs = self.branches(operands)
        return sympy.Piecewise(
            *((v._sympy_(), not c.is_relational() or c._sympy_()) for c, v in pairs)
        )

    def _print_(self, *operands: Operand) -> str:
        return f"cases(({', '.join(f'({c}, {v})' for c, v in self.branches(operands))}))"

    def _print_latex_(self, *operands: Operand) -> str:
        otherwise = r"\text{otherwise}"
        lines = (
            f"{latex(value)} & {latex(condition) if condition.is_relational() else otherwise}"
            for condition, value in self.branches(operands)
        )
        return r"\begin{cases}" + r" \\ ".join(lines) + r"\end{cases}"


cases = Cases()
_SAGE_CASES = GinacFunction.__call__(sage_cases, SR.wild(0), hold=True)
_PIECEWISE = BuiltinFunction.__call__(piecewise, SR.wild(0), SR.wild(1), hold=True)


def only_where_zero(gap: Expression, value: Expression) -> Expression:
    """Return a value where another vanishes, and ``NaN`` elsewhere."""
    if gap.is_trivial_zero():
        return value
    if gap.operator() is cases:
        return cases.of([(c, only_where_zero(g, value)) for c, g in cases.branches(gap.operands())])
    if gap.is_numeric():
        return SR(NaN)
    return cases.of([(gap == 0, value), (SR.one(), SR(NaN))])


def _pieces(expression: Expression) -> Iterator[Branch]:
    """Yield the branches of ``piecewise``, but for those at single points."""
    x = expression.operands()[1]
    for domain, value in expression.items():
        for part in (part for part in domain if not part.is_point()):
            ends = ((SR(part.lower()), 1), (SR(part.upper()), -1))
            sides = [sign * (x - end) for end, sign in ends if not end.is_infinity()]
            yield prod(sides) > 0 if sides else SR.one(), value


def with_own_cases(expression: Expression) -> Expression:
    """Replace Sage's ``cases`` and ``piecewise``. Where no condition holds, the value is 0."""
    if not (expression.has(_SAGE_CASES) or expression.has(_PIECEWISE)):
        return expression
    head, operands = expression.operator(), expression.operands()
    if head is sage_cases:
        pairs = [pair.operands() for pair in operands[0].operands()]
    elif head is piecewise:
        pairs = list(_pieces(expression))
    else:
        return head(*map(with_own_cases, operands))
    branches = []
    for test, value in (map(with_own_cases, pair) for pair in pairs):
        if test.is_relational():
            branches.append((test, value))
        elif not test.is_numeric():
            raise TypeError(f"the condition {test} is neither a relation nor a truth value")
        elif test:
            return cases.of([*branches, (test, value)])
    return cases.of([*branches, (SR.one(), SR.zero())])
