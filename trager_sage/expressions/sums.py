"""Trees as sums of monomials with rational coefficients."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from .tree import MINUS_ONE, ONE, UNIT, ZERO, Tree, add, mul, product, scale, split

Terms = dict[Tree, fmpq]

MOST_TERMS = 600
"""A product is not multiplied out if it would have more."""


def is_parity(tree: Tree) -> bool:
    """Tell whether a tree is ``(-1)^n`` for an integer ``n``."""
    return tree.kind == "call" and tree.value == "parity"


def reduced_product(tree: Tree) -> Tree:
    """Lower the exponents of the factors whose powers repeat, or are rational."""
    (coefficient, powers), is_same = split(tree), True
    for base, exponent in powers.items():
        if base.kind == "number" and exponent < 0:
            whole = int(exponent.floor())
            coefficient, powers[base] = coefficient * base.value**whole, exponent - whole
        elif is_parity(base) and exponent.q == 1 and exponent != 1:
            powers[base] = fmpq(exponent.p % 2)
        else:
            continue
        is_same = False
    return tree if is_same else product(coefficient, powers)


def _monomial(tree: Tree) -> tuple[fmpq, Tree]:
    if tree.kind == "number":
        return tree.value, ONE
    if tree.kind != "mul":
        return UNIT, tree
    return tree.value, tree.arguments[0] if len(tree.arguments) == 1 else Tree(
        "mul", UNIT, tree.arguments
    )


def _put(terms: Terms, monomial: Tree, coefficient: fmpq) -> None:
    total = terms[monomial] + coefficient if monomial in terms else coefficient
    if total:
        terms[monomial] = total
    else:
        terms.pop(monomial, None)


def of_terms(terms: Terms) -> Tree:
    """Return the sum."""
    return add(*(scale(monomial, c) for monomial, c in terms.items())) if terms else ZERO


def collected(*parts: Tree) -> Tree:
    """Return a sum with like terms joined. Only rational factors are multiplied out."""
    terms: Terms = {}
    waiting = [(part, UNIT) for part in reversed(parts)]
    while waiting:
        part, multiple = waiting.pop()
        coefficient, monomial = _monomial(part)
        if monomial.kind == "add":
            waiting += [(term, multiple * coefficient) for term in reversed(monomial.arguments)]
        else:
            _put(terms, monomial, multiple * coefficient)
    return of_terms(terms)


def difference(left: Tree, right: Tree) -> Tree:
    """Return one tree less another."""
    return collected(left, scale(right, MINUS_ONE.value))


@lru_cache(maxsize=8192)
def terms_in(tree: Tree) -> Terms:
    """Multiply out, and return the coefficient of each monomial. The caller must not change it."""
    terms: Terms = {}
    if tree.kind == "add":
        for part in tree.arguments:
            for monomial, coefficient in terms_in(part).items():
                _put(terms, monomial, coefficient)
        return terms
    tree = reduced_product(tree)
    factor, powers = split(tree)
    for base, exponent in powers.items():
        if base.kind in ("add", "mul") and 1 <= exponent <= 64:
            left, right = terms_in(base), terms_in(product(factor, {**powers, base: exponent - 1}))
            if len(left) * len(right) > MOST_TERMS:
                break
            for a, c in left.items():
                for b, d in right.items():
                    for monomial, coefficient in terms_in(mul(a, b)).items():
                        _put(terms, monomial, coefficient * c * d)
            return terms
    _put(terms, *_monomial(tree)[::-1])
    return terms


def expanded(tree: Tree) -> Tree:
    """Return a tree multiplied out, outside of its calls and denominators."""
    return of_terms(terms_in(tree))


@lru_cache(maxsize=8192)
def spelling(tree: Tree) -> str:
    """Return a key that orders trees in the same way in every process."""
    parts = [spelling(argument) for argument in tree.arguments]
    value = tree.value
    if type(value) is fmpq:
        value = f"{tree.top:x}/{tree.bottom:x}"
    return f"{value}({','.join(parts if tree.kind == 'call' else sorted(parts))})"


def leading_sign(tree: Tree) -> int:
    """Return a sign that a sum and its negative do not share."""
    terms = terms_in(tree)
    if not terms:
        return 1
    return 1 if terms[min(terms, key=lambda m: (not m.varies, m == ONE, spelling(m)))] > 0 else -1
