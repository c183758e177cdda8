"""The derivative of a term, for the mean value theorem."""

from __future__ import annotations

from collections.abc import Callable

from .formulas import FORMULAS
from .terms import Term, call, constant, product, total

_DERIVATIVES: dict[str, Callable[[Term], Term]] = {
    "exp": lambda u: call("exp", u),
    "log": lambda u: u**-1,
    "sin": lambda u: call("cos", u),
    "cos": lambda u: -call("sin", u),
}


def derivative(term: Term) -> Term | None:
    """Differentiate a term of elementary functions without corners."""
    head, operands = term.head, term.operands
    if not operands:
        return constant(0 if term.is_constant() else 1)
    if head in FORMULAS:
        return derivative(FORMULAS[head](*operands))
    if head not in ("+", "*", "^", *_DERIVATIVES):
        return None
    inner = [found for found in map(derivative, operands) if found is not None]
    if len(inner) < len(operands):
        return None
    if head == "+":
        return total(*inner)
    if head == "*":
        return total(*(product(*operands[:k], d, *operands[k + 1 :]) for k, d in enumerate(inner)))
    if head == "^":
        return constant(term.number) * operands[0] ** (term.number.scale - 1) * inner[0]
    return _DERIVATIVES[head](operands[0]) * inner[0]
