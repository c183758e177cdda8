"""From Sage's expressions to terms, at the working precision.

Values are put for the parameters here, since Sage's ``subs`` may change a branch: it makes
``1/sqrt(x)`` of ``sqrt(a/x)`` at ``a = 1``. A decimal is the fraction that it spells.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly
from sage.all import QQ, SR, QQbar, Rational
from sage.rings.complex_arb import ComplexBall
from sage.rings.complex_interval import ComplexIntervalFieldElement
from sage.rings.real_arb import RealBall
from sage.rings.real_mpfi import RealIntervalFieldElement
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.function import Function, SymbolicFunction
from sage.symbolic.operators import add_vararg, mul_vararg

from .formulas import applied
from .numbers import IMAGINARY_UNIT, Atom, Number, pi, roots, to_flint, to_fraction
from .polynomials import fraction_of, with_multiplicities
from .terms import Term, X, call, constant, product, select, total
from .work import CannotEnclose, Imprecise

_ENCLOSURES = (RealBall, ComplexBall, RealIntervalFieldElement, ComplexIntervalFieldElement)
_CONSTANTS: dict[str, Callable[[], Number]] = {
    "pi": pi,
    "I": lambda: IMAGINARY_UNIT,
    "e": lambda: call("exp", constant(1)).number,
    "log2": lambda: call("log", constant(2)).number,
    "golden_ratio": lambda: ((1 + constant(5) ** fmpq(1, 2)) / 2).number,
    "euler_gamma": lambda: Number.of(Atom(acb(arb.const_euler()))),
    "catalan": lambda: Number.of(Atom(acb(arb.const_catalan()))),
}


def _decimal(value: Element | float) -> Number:
    try:
        fraction = Fraction(getattr(value, "literal", None) or str(value))
    except ValueError:
        raise CannotEnclose(f"{value} is not a finite number") from None
    return Number(fmpq(fraction.numerator, fraction.denominator))


def _interval(part: Element) -> arb:
    low, high = (arb(to_flint(end.exact_rational())) for end in part.endpoints())
    return low.union(high)


def _number(value: Element | complex) -> Number:
    if isinstance(value, _ENCLOSURES):
        real, imaginary = _interval(value.real()), _interval(value.imag())
        ball = acb(real, imaginary)
        if ball.is_exact():
            return Number(to_fraction(real)) + Number(to_fraction(imaginary)) * IMAGINARY_UNIT
        return Number.of(Atom(ball))
    if isinstance(value, Element) and value.parent().is_exact():
        if isinstance(value, Rational) or value in QQ:
            return Number(to_flint(QQ(value)))
        if value.parent() is not SR(-1).sqrt().pyobject().parent():
            return _algebraic(value)
    real, imaginary = (part() if callable(part) else part for part in (value.real, value.imag))
    return _decimal(real) + _decimal(imaginary) * IMAGINARY_UNIT


def _algebraic(value: Element) -> Number:
    try:
        number = QQbar(value)
    except (TypeError, ValueError):
        raise CannotEnclose(f"{value} is not a finite number") from None
    near = number.interval_diameter(QQ(2) ** -ctx.prec)
    box = acb(_interval(near.real()), _interval(near.imag()))
    candidates = roots(fmpq_poly(list(map(to_flint, number.minpoly().list()))))
    found = [root for root in candidates if root.ball.overlaps(box)]
    if len(found) != 1:
        raise Imprecise("two roots of a polynomial are not told apart")
    return found[0]


def _roots(polynomial: Term) -> list[Number]:
    """Return the roots, each as often as it counts."""
    fraction = fraction_of(polynomial)
    if fraction is None or len(fraction.denominator) != 1 or len(fraction.numerator) < 2:
        raise CannotEnclose("a sum is not over the roots of a polynomial")
    if (rational := fraction.rational_numerator()) is not None:
        return [z for factor, count in rational.factor()[1] for z in roots(factor) * count]
    balls = [c.ball for c in fraction.numerator]
    try:
        found = acb_poly(balls).roots(tol=arb(2) ** -(ctx.prec // 2), maxprec=2 * ctx.prec)
    except ValueError:
        raise Imprecise("two roots of a polynomial are not told apart") from None
    if all(c.is_real() for c in fraction.numerator):
        # A root is real if its conjugate can be no other root.
        mirrors = [[w for w in found if w.overlaps(z.conjugate())] for z in found]
        pairs = zip(found, mirrors, strict=True)
        found = [acb(z.real) if len(near) == 1 and near[0] is z else z for z, near in pairs]
    return [Number.of(Atom(z)) for z in found]


def _real_root(polynomial: Term, index: int) -> Number:
    real = {z.ball.real.str(ctx.prec): z for z in _roots(polynomial) if z.is_real()}
    ordered = sorted(real.values(), key=lambda z: z.ball.real.mid())
    if any(z.ball.overlaps(w.ball) for z, w in zip(ordered, ordered[1:], strict=False)):
        raise Imprecise("two roots of a polynomial are not told apart")
    return ordered[index - 1]


@dataclass(frozen=True)
class Reader:
    """The terms of some ``symbols``, and a way to enclose the ``integral`` inside an expression."""

    symbols: Mapping[str, Term]
    integral: Callable[[Reader, Expression, Expression, Expression, Expression], acb]

    def with_symbol(self, symbol: Expression, term: Term) -> Reader:
        """Return the reader with one more symbol."""
        return replace(self, symbols={**self.symbols, repr(symbol): term})

    def binding(self, symbol: Expression) -> Reader:
        """Return the reader for functions of another variable, of which the old one is no part."""
        fixed = {name: term for name, term in self.symbols.items() if term.is_constant()}
        return replace(self, symbols={**fixed, repr(symbol): X})

    def __call__(self, expression: Expression) -> Term:
        head = expression.operator()
        if head is None:
            return self._leaf(expression)
        if head is add_vararg or head is mul_vararg:
            return (total if head is add_vararg else product)(*map(self, expression.operands()))
        if head is operator.pow:
            base, exponent = map(self, expression.operands())
            return with_multiplicities(base) ** exponent
        if not isinstance(head, Function) or isinstance(head, SymbolicFunction):
            raise CannotEnclose(f"{expression} has no numerical value")
        return self._call(head, expression)

    def _leaf(self, expression: Expression) -> Term:
        if expression.is_numeric():
            # Sage's modulus of a complex fraction is an expression, wrapped as a number.
            value = expression.pyobject()
            return self(value) if isinstance(value, Expression) else constant(_number(value))
        name = repr(expression)
        if expression.is_symbol() and name in self.symbols:
            return self.symbols[name]
        if expression.is_symbol() or name not in _CONSTANTS:
            raise CannotEnclose(f"{name} has no numerical value")
        return constant(_CONSTANTS[name]())

    def _call(self, head: Function, expression: Expression) -> Term:
        name, operands = head.name(), expression.operands()
        if name == "root_of":
            polynomial, index = head.parts(expression)
            inner = self.binding(polynomial.variables()[0])
            return constant(_real_root(inner(polynomial), int(index)))
        if name == "root_sum":
            polynomial, bound, body = head.parts(expression)
            found = map(constant, _roots(self.binding(bound)(polynomial)))
            return total(*(self.with_symbol(bound, root)(body) for root in found))
        if name == "trager_integral":
            return constant(Number.of(Atom(self.integral(self, *head.parts(expression)))))
        if name == "trager_cases":
            return self._cases(head.branches(operands))
        if name == "cases":
            return self._cases([pair.operands() for pair in operands[0].operands()])
        if name == "hypergeometric":
            upper, lower = (operand.operands() for operand in operands[:2])
            operands = [SR(len(upper)), *upper, *lower, operands[2]]
        return applied(name, *map(self, operands))

    def _cases(self, branches: list[tuple[Expression, Expression]]) -> Term:
        """Read only the branches that can hold. Where none does, the value is 0."""
        if not branches:
            return constant(0)
        (condition, value), *others = branches
        if not condition.is_relational():
            return self._cases(others) if condition.is_trivial_zero() else self(value)
        test, holds = self(condition.lhs()) - self(condition.rhs()), condition.operator()
        if test.is_constant():
            return self(value) if holds(test.number.sign(), 0) else self._cases(others)
        first, rest = self(value), self._cases(others)
        return select(test, *(first if holds(sign, 0) else rest for sign in (-1, 0, 1)))
