"""Rational relations among logarithms: LLL guesses them, and products and signs prove them."""

from __future__ import annotations

from math import prod

from flint import acb, fmpq, fmpz_mat
from sage.all import QQbar

from ..expressions.assumptions import assumed
from ..expressions.context import Context
from ..expressions.from_sage import value_of
from ..expressions.functions import total
from ..expressions.sampling import Sampler, enclosed, in_balls
from ..expressions.sums_of_products import expanded, plus, summed
from ..expressions.tree import (
    HALF,
    PI,
    UNIT,
    Tree,
    call,
    free_symbols,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from .constant_field import constant_fields, exact_number, is_numeric, root_indices
from .witness import DENOMINATOR

BITS = 600
LARGEST_MULTIPLE = 1000
"""No relation among logarithms is looked for that has a larger coefficient."""


def guess_relation(logands: list[Tree]) -> list[int] | None:
    """Return multiples of some logarithms whose sum is small, at one value of the parameters."""
    names = {symbol.value for logand in logands for symbol in free_symbols(logand)}
    point = in_balls(next(Sampler(assumed(), names, DENOMINATOR).points())) if names else {}
    values = [enclosed(call("log", u), point) for u in logands]
    known = [i for i, value in enumerate(values) if value.rad() < 2.0 ** -(BITS // 2)]
    if len(logands) - 1 not in known:
        return None
    rows = [
        [int(i == j) for j in range(len(values))]
        + [
            (part * 2 ** (BITS // 2)).mid().floor().unique_fmpz()
            for part in (values[i].real, values[i].imag)
        ]
        for i in known
    ]
    for row in fmpz_mat(rows).lll().tolist():
        multiples = [int(m) for m in row[:-2]]
        if multiples[-1] and max(map(abs, multiples)) <= LARGEST_MULTIPLE:
            if abs(acb(sum(multiples[i] * values[i] for i in known))) < 2.0**-100:
                return multiples
    return None


def _positive_part(tree: Tree) -> tuple[dict[Tree, fmpq], Tree]:
    """Split a product into powers of positive constants, and the rest."""
    context, (coefficient, powers) = Context.of(assumed()), split(tree)
    positive = {b: e for b, e in powers.items() if not b.varies and context.sign(b) == 1}
    rest = product(coefficient / abs(coefficient), {b: powers[b] for b in powers.keys() - positive})
    return ({number(abs(coefficient)): UNIT} if abs(coefficient) != 1 else {}) | positive, rest


def is_relation(logands: list[Tree], multiples: list[int]) -> bool:
    """Tell whether a guessed relation is proved for all allowed values of the parameters.

    If the product is 1, the sum is a multiple of ``2*pi*I``. That is the same multiple everywhere
    if the arguments of the parameters cancel, and then the guess has shown that it is 0.
    """
    pairs = [(u, m) for u, m in zip(logands, multiples, strict=True) if m]
    if all(is_numeric(u) for u, _ in pairs):
        return bool(prod(QQbar(exact_number(u)) ** m for u, m in pairs) == 1)
    context, arguments = Context.of(assumed()), dict[Tree, fmpq]()
    for logand, multiple in pairs:
        rest, times = _positive_part(logand)[1], fmpq(multiple)
        if rest.is_radical() and abs(rest.value) < 1:
            rest, times = _positive_part(rest.arguments[0])[1], times * rest.value
        if free_symbols(rest) and context.sign(rest) != 1:
            arguments[rest] = arguments.get(rest, 0) + times
    if any(arguments.values()):
        return False
    whole = mul(*(power(u, m) for u, m in pairs))
    try:
        return all(field.value(whole) == 1 for field in constant_fields(root_indices([whole])))
    except ValueError:
        # The roots are too many, or cannot be told apart.
        return False


def _apart(node: Tree) -> Tree | None:
    if node.kind != "call" or not node.varies:
        return None
    if node.value == "arccos":
        return total(scale(PI, HALF), scale(rewrite(call("arcsin", *node.arguments), _apart), -1))
    if node.value not in ("log", "pow"):
        return None
    (positive, rest), exponent = _positive_part(node.arguments[0]), node.arguments[1:]
    if not positive or not rest.varies or any(e.varies for e in exponent):
        return None
    logarithm = total(*(scale(value_of("log", b), e) for b, e in positive.items()))
    if node.value == "log":
        return total(logarithm, call("log", rest))
    return mul(value_of("exp", mul(logarithm, *exponent)), call("pow", rest, *exponent))


def constant_value(function: Tree) -> Tree | None:
    """Return the value of a function that identities of the principal values show to be constant.

    Positive factors come out of logarithms and powers, and an arccosine is an arcsine.
    """
    if (apart := rewrite(function, _apart)) == function:
        return None
    value = summed(plus({}, expanded(apart)))
    return None if value.varies else value
