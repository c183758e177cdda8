"""The plainest quantity whose sign helps to settle that of another."""

from __future__ import annotations

from ..expressions.context import Context, Undecided
from ..expressions.enclosure import is_number
from ..expressions.lindemann import exceptional_zeros
from ..expressions.root_signs import by_inverse
from ..expressions.signs import REAL, RELATIONS
from ..expressions.sums import difference, expanded, is_parity, leading_sign, spelling, terms_in
from ..expressions.tree import ONE, PI, Tree, call, free_symbols, mul, power, scale, split
from ..expressions.tree_ring import conjugate_product

_ODD = ("sinh", "arctan", "arcsinh", "arcsin", "arctanh")


def is_thin(quantity: Tree, context: Context) -> bool:
    """Tell whether a quantity is analytic in a real parameter, so that its zeros are few."""
    if context.integer_step(quantity) is not None:
        return False
    if quantity.arguments:
        return any(is_thin(part, context) for part in quantity.arguments)
    return any(symbol.value not in context.steps for symbol in free_symbols(quantity))


def _inner_question(node: Tree, context: Context) -> Undecided | None:
    """Return what must be settled before a part is analytic in the parameters."""
    name = node.value if node.kind == "call" else ""
    if is_number(node) or not (name or node.is_radical()):
        return None
    u = difference(*node.arguments[:2]) if name in ("max", "min") else node.arguments[0]
    if is_parity(node):
        return Undecided(node)
    if name in ("sin", "cos"):
        counts = (mul(monomial, power(PI, -1)) for monomial in terms_in(u))
        whole = (n for n in counts if n.kind == "symbol" and context.integer_step(n) == (1, 0))
        return next((Undecided(call("parity", n)) for n in whole), None)
    signs = context.signs(u)
    if name in ("sgn", "unit_step", "heaviside", *RELATIONS):
        return Undecided(u) if len(signs) > 1 and signs <= REAL else None
    is_cut = name in ("", "log", "pow", "abs", "max", "min")
    return Undecided(u) if is_cut and {-1, 1} <= signs <= REAL else None


def _same_sign(factor: Tree, context: Context) -> Tree | None:
    """Return a shorter quantity that has the zeros of a real factor."""
    if factor.kind == "call" and factor.value in ("log", *_ODD):
        return (
            difference(factor.arguments[0], ONE) if factor.value == "log" else factor.arguments[0]
        )
    return by_inverse(factor, context)


def boundary(question: Undecided, context: Context) -> Undecided:
    """Return a question about one irreducible quantity, with a positive first coefficient."""

    def is_open(tree: Tree, *, is_zero_test: bool) -> bool:
        return context.is_zero(tree) is None if is_zero_test else context.sign(tree) is None

    whole = context.factored(question.quantity)
    for factor, exponent in sorted(split(whole)[1].items(), key=lambda pair: spelling(pair[0])):
        is_zero_test = question.is_zero_test or (exponent.q == 1 and exponent.p % 2 == 0)
        if not is_open(factor, is_zero_test=is_zero_test):
            continue
        if factor.kind in ("mul", "power"):
            return boundary(Undecided(factor, is_zero_test=is_zero_test), context)
        for node in factor.nodes():
            if inner := _inner_question(node, context):
                return inner if is_parity(inner.quantity) else boundary(inner, context)
        if is_zero_test and (zeros := exceptional_zeros(factor, context)):
            if is_open(zeros, is_zero_test=True):
                return boundary(Undecided(zeros, is_zero_test=True), context)
        is_real = context.is_real(factor)
        norm = conjugate_product(factor, lambda root: not is_number(root))
        others = [_same_sign(factor, context) if is_real else None, norm]
        for other in (u for u in others if u is not None and u != factor and not is_number(u)):
            if is_open(other, is_zero_test=is_zero_test or not is_real):
                return boundary(Undecided(other, is_zero_test=is_zero_test or not is_real), context)
        if not (is_real or is_zero_test):
            continue
        return Undecided(expanded(scale(factor, leading_sign(factor))), is_zero_test=is_zero_test)
    return Undecided(whole, is_zero_test=question.is_zero_test)
