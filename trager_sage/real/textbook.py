"""The last touches to a value: a table's functions in place of the normal form's."""

from __future__ import annotations

from flint import fmpq

from ..expressions.context import Context
from ..expressions.functions import total
from ..expressions.sums import collected, expanded, leading_sign
from ..expressions.tree import (
    ONE,
    UNIT,
    ZERO,
    E,
    Tree,
    call,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)


def _exponent(base: Tree) -> Tree | None:
    return ONE if base == E else base.arguments[0] if base.value == "exp" else None


def _multiply(powers: dict[Tree, fmpq], base: Tree, exponent: fmpq) -> None:
    """Put one more factor into a product, which may have its base already."""
    powers[base] = powers.get(base, 0) + exponent


def with_moduli(tree: Tree, context: Context) -> Tree:
    """Write ``u*sgn(u)`` as ``abs(u)`` in a product, and ``u/abs(u)`` as ``sgn(u)``."""
    coefficient, powers = split(tree)
    for sign in [base for base, e in powers.items() if base.value == "sgn" and e == 1]:
        (u,) = sign.arguments
        for turn, form in ((1, u), (-1, expanded(scale(u, -1)))):
            if (k := powers.get(form)) and k.q == 1 and k.p % 2 and sign in powers:
                del powers[sign]
                way = k / abs(k)
                _multiply(powers, form, -way)
                _multiply(powers, call("abs", u), way)
                coefficient *= turn
    for size in [base for base, e in powers.items() if base.value == "abs" and e == -1]:
        (u,) = size.arguments
        for turn, form in ((1, u), (-1, expanded(scale(u, -1)))):
            if powers.get(form) == 1 and size in powers and context.is_real(u):
                del powers[size], powers[form]
                _multiply(powers, call("sgn", u), UNIT)
                coefficient *= turn
    for sign in [base for base, e in powers.items() if base.value == "sgn" and e == 1]:
        if coefficient < 0 and sign.arguments[0].kind == "add":
            opposite = call("sgn", expanded(scale(sign.arguments[0], -1)))
            _multiply(powers, opposite, powers.pop(sign))
            coefficient = -coefficient
    return product(coefficient, powers)


def _with_powers(powers: dict[Tree, fmpq], context: Context) -> dict[Tree, fmpq]:
    """Make one exponential of all in a product, and powers of those of logarithms."""
    plain, by_base = [], dict[Tree, list[Tree]]()
    found = {base: e for base, e in powers.items() if _exponent(base) is None}
    for base, e in powers.items():
        if (exponent := _exponent(base)) is None:
            continue
        logarithms = [b for b, k in split(exponent)[1].items() if b.value == "log" and k == 1]
        if not context.is_real(exponent) and e.q != 1:
            found[base] = e
        elif logarithms and (rest := mul(exponent, power(logarithms[0], -1))).kind != "number":
            by_base.setdefault(logarithms[0].arguments[0], []).append(scale(rest, e))
        else:
            plain.append(scale(exponent, e))
    for base, exponents in by_base.items():
        exponent = collected(*exponents, number(found.pop(base, 0)))
        _multiply(found, call("pow", base, exponent), UNIT)
    whole = total(*plain)
    _multiply(found, *((E, whole.value) if whole.kind == "number" else (call("exp", whole), UNIT)))
    return found


def _with_tangents(powers: dict[Tree, fmpq]) -> None:
    for sine in [base for base in powers if base.value in ("sin", "sinh")]:
        cosine = call(sine.value.replace("sin", "cos"), *sine.arguments)
        if powers[sine].q == 1 and powers.get(cosine) == -powers[sine]:
            del powers[cosine]
            tangent = call(sine.value.replace("sin", "tan"), *sine.arguments)
            _multiply(powers, tangent, powers.pop(sine))


def _oriented(tree: Tree) -> Tree:
    """Turn each sum whose negative stands under a root, or takes a minus sign away."""
    coefficient, powers = split(tree)
    for base in [b for b, e in powers.items() if b.kind == "add" and e.q == 1]:
        if (other := collected(scale(base, -1))) in powers:
            coefficient *= (-1) ** (int(powers[base].p) % 2)
            powers[other] += powers.pop(base)
    return product(coefficient, powers)


def hyperbolic_pairs(terms: dict[Tree, Tree], context: Context) -> None:
    """Join the multiples of ``exp(u)`` and ``exp(-u)``, if they agree up to sign."""
    for atom in list(terms):
        exponents = [(_exponent(base), e) for base, e in split(atom)[1].items()]
        if atom in terms and exponents and all(u is not None for u, _ in exponents):
            angle, other = collected(*(scale(u or ONE, e) for u, e in exponents)), power(atom, -1)
            if other in terms and leading_sign(angle) > 0 and angle.kind != "number":
                for name, sign in (("sinh", 1), ("cosh", -1)):
                    if other in terms and context.is_identity(
                        collected(terms[atom], scale(terms[other], sign))
                    ):
                        del terms[other]
                        pair = call(name, angle)
                        terms[pair] = collected(terms.get(pair, ZERO), scale(terms.pop(atom), 2))


def in_textbook_form(tree: Tree, context: Context) -> Tree:
    """Return an equal tree with powers, tangents and moduli."""

    def rule(node: Tree) -> Tree | None:
        if node.kind not in ("mul", "power") and node.value != "exp":
            return None
        coefficient, given = split(node)
        factors = [
            power(base if _exponent(base) else rewrite(base, rule), e) for base, e in given.items()
        ]
        coefficient, powers = split(_oriented(mul(number(coefficient), *factors)))
        powers = _with_powers(powers, context)
        _with_tangents(powers)
        return with_moduli(product(coefficient, powers), context)

    return rewrite(tree, rule)
