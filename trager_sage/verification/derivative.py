"""Whether an expression differentiates back to an integrand."""

from __future__ import annotations

from collections.abc import Iterable

import sage.all as sage
from sage.all import SR
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import indefinite_integral
from sage.symbolic.operators import add_vararg

from .formulas import Formula, Posed, formula
from .values import Point, is_finite, precisions, sheets

ON_THE_LINE = ("abs", "sgn", "floor", "ceil", "cases")
_OF_RECIPROCAL = {
    "arcsec": "arccos",
    "arccsc": "arcsin",
    "arcsech": "arccosh",
    "arccsch": "arcsinh",
}

AGREEMENT = 200
"""Two values count as equal if their balls meet and are right to so many bits."""


def closed_and_left(answer: Expression) -> tuple[Expression, Expression]:
    """Split an answer into its closed part and what stands under its integral sign."""
    terms = answer.operands() if answer.operator() is add_vararg else [answer]
    closed = [term for term in terms if term.operator() is not indefinite_integral]
    left = [term.operands()[0] for term in terms if term.operator() is indefinite_integral]
    return sum(closed, SR(0)), sum(left, SR(0))


def _derivative(expression: Expression, x: Expression) -> Expression:
    """Differentiate by Sage's rules, but for functions of a real variable, and four wrong rules."""
    head, operands = expression.operator(), expression.operands()
    if not any(word in repr(expression) for word in (*_OF_RECIPROCAL, *ON_THE_LINE)):
        return expression.diff(x)
    name = head.name() if hasattr(head, "name") else ""
    if not expression.has(x) or name in ("sgn", "floor", "ceil"):
        return SR(0)
    if name in ("cases", "trager_cases"):
        return head.of([(test, _derivative(value, x)) for test, value in head.branches(operands)])
    if name == "abs":
        return expression / operands[0] * _derivative(operands[0], x)
    if name in _OF_RECIPROCAL:
        return _derivative(getattr(sage, _OF_RECIPROCAL[name])(1 / operands[0], hold=True), x)
    if name in ("root_sum", "hypergeometric") or head is None:
        return expression.diff(x)
    symbols = [SR.symbol() if part.has(x) else part for part in operands]
    outer = head(*symbols)
    moving = [(s, part) for s, part in zip(symbols, operands, strict=True) if s is not part]
    return sum(
        (outer.diff(s).subs(dict(moving)) * _derivative(part, x) for s, part in moving), SR(0)
    )


def total_derivative(expression: Expression, posed: Posed) -> Expression:
    """Differentiate along the curve."""
    slopes = [(posed.variable, SR(1))]
    for symbol, polynomial in posed.equations:
        moved = sum(polynomial.diff(other) * slope for other, slope in slopes)
        slopes.append((symbol, -moved / polynomial.diff(symbol)))
    return sum((_derivative(expression, symbol) * slope for symbol, slope in slopes), SR(0))


def _agrees_at(
    posed: Posed, point: Point, formulas: list[Formula], all_bits: list[int]
) -> bool | None:
    """Compare on every sheet where the integrand is defined; ``None`` if there is none."""
    integrand, derivative, closed = formulas
    for bits in all_bits:
        places = sheets(posed, point, bits)
        found = [(at, f, at(derivative) - f) for at in places if is_finite(f := at(integrand))]
        if any(not difference.contains_zero() for _, _, difference in found):
            return False
        sizes = (1 if f.contains_zero() else f.below_abs() for _, f, _ in found)
        errors = (difference.above_abs() << AGREEMENT for _, _, difference in found)
        if found and all(error < size for error, size in zip(errors, sizes, strict=True)):
            return True
    return None if all(is_finite(at(closed)) for at, _, _ in found) else False


def differentiates_back(answer: Expression, posed: Posed, points: Iterable[Point]) -> bool:
    """Compare Sage's derivative of an answer with the integrand, at some points."""
    closed, left = closed_and_left(answer)
    return agree(posed.function, total_derivative(closed, posed) + left, posed, points, closed)


def agree(
    function: Expression,
    other: Expression,
    posed: Posed,
    points: Iterable[Point],
    finite: Expression = 0,
) -> bool:
    """Compare two functions at some points, where a third must be ``finite`` too."""
    formulas = [formula(SR(e)) for e in (function, other, finite)]
    all_bits, is_checked = precisions(function, other), False
    for point in points:
        agrees = _agrees_at(posed, point, formulas, all_bits)
        if agrees is False:
            return False
        is_checked = is_checked or bool(agrees)
    if not is_checked:
        raise NotImplementedError("cannot check: the derivative has no value at any point tried")
    return True
