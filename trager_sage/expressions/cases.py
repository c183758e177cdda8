"""A value by cases, of which only the one that holds is evaluated.

It prints as Sage's ``cases`` does. That one substitutes into every branch, so it divides by zero
where another branch has a pole; nor does it decide ``1 < sqrt(2)``, differentiate or compile.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod

from sage.all import SR, ComplexBallField, latex
from sage.all import cases as sage_cases
from sage.functions.piecewise import piecewise
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction, GinacFunction

from .numbers import number_in, settled, to_ball
from .templates import Operand, Shape, Template, Templated

Branch = tuple[Expression, Expression]
"""A relation between real values, or 1 for all that is left, and the value where it holds."""


def _holds(condition: Expression) -> bool | None:
    """Decide a condition without symbols. Sides that agree to 4000 bits count as equal."""
    if not condition.is_relational():
        return True
    difference = condition.lhs() - condition.rhs()
    if difference.variables():
        return None
    if difference.is_infinity():
        return bool(condition.operator()(1 if difference.is_positive_infinity() else -1, 0))
    for bits in (128, 4000):
        value = settled(to_ball(difference, ComplexBallField(bits)))
        if not value.imag().contains_zero():
            raise ValueError(f"the condition {condition} is for real values only")
        if not value.contains_zero():
            return bool(condition.operator()(value.real().mid(), 0))
    return bool(condition.operator()(0, 0))


def _open_branches(template: Template) -> list[tuple[Expression, Shape]]:
    """Return the conditions that may hold, up to the first that does, with their shapes."""
    found = []
    for condition, value in zip(template.shapes[::2], template.shapes[1::2], strict=True):
        relation = template.formula(condition)
        verdict = _holds(relation)
        if verdict is not False:
            found.append((SR.one() if verdict else relation, value))
        if verdict:
            break
    return found


class Cases(Templated):
    """The value of the first branch whose condition holds. Every symbol is a slot."""

    def __init__(self) -> None:
        super().__init__("trager_cases")

    def of(self, branches: Sequence[Branch]) -> Expression:
        """Return the expression. The last condition is taken to be 1."""
        *others, (_, last) = branches
        if not others:
            return SR(last)
        parts = [part for branch in (*others, (SR.one(), last)) for part in branch]
        template = Template.cut("", parts, lambda e: e.operator() is None)
        return self(*template.operands(), hold=True)

    def branches(self, operands: Sequence[Operand]) -> list[Branch]:
        """Return the branches that may still hold."""
        template = Template.of_operands(operands)
        return [(c, template.formula(shape)) for c, shape in _open_branches(template)]

    def _eval_(self, *operands: Operand) -> Expression | None:
        template = Template.of_operands(operands)
        (condition, shape), *_ = _open_branches(template)
        return None if condition.is_relational() else template.formula(shape)

    def _evalf_(self, *operands: Operand, parent: Parent = None, algorithm: str = "") -> Element:
        (condition, value), *_ = self.branches(operands)
        if condition.is_relational():
            raise TypeError("cannot evaluate symbolic expression numerically")
        return number_in(parent, lambda field: to_ball(value, field))

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        branches = self.branches(operands)
        # The value at a single point has no slope of its own.
        wide = [(c, v) for c, v in branches if c.operator() is not (diff_param == 0).operator()]
        return self.of([(condition, value.diff(diff_param)) for condition, value in wide])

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
