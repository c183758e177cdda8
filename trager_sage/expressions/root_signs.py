"""The sign of a sum with a real root or a monotone function, as that of a sum without it."""

from __future__ import annotations

from flint import fmpq

from .enclosure import is_number
from .prover import Prover
from .signs import ANY, NOT_NEGATIVE, POSITIVE, Signs, opposite
from .sums import collected, difference, expanded, terms_in
from .tree import HALF, PI, ZERO, Tree, call, mul, power, scale, split

MOST_SIZE, MOST_INDEX = 400, 12
INVERSES = {"log": "exp", "arctan": "tan", "arcsin": "sin", "arcsinh": "sinh", "arctanh": "tanh"}
"""The logarithms that increase on the real line, and the functions that undo them."""


def by_inverse(tree: Tree, context: Prover) -> Tree | None:
    """Return a sum with the signs of a real ``c*g(u) + k``, for an increasing function ``g``."""
    terms = terms_in(tree)
    moving = [monomial for monomial in terms if not is_number(monomial)]
    if len(moving) == 1 and moving[0].kind == "call" and moving[0].value in INVERSES:
        (node,), c = moving, terms[moving[0]]
        level = expanded(difference(node, scale(tree, 1 / c)))
        gaps = (collected(scale(PI, HALF), scale(level, side)) for side in (1, -1))
        allowed = {"arctan": POSITIVE, "arcsin": NOT_NEGATIVE}.get(node.value, ANY)
        if allowed == ANY or all(context.signs(gap) <= allowed for gap in gaps):
            inverse = context.simplified(call(INVERSES[node.value], level))
            return scale(difference(node.arguments[0], inverse), 1 if c > 0 else -1)
    if len(terms) == 2 and any(base.value == "exp" for m in moving for base in split(m)[1]):
        low, high = (scale(m, abs(c)) for m, c in sorted(terms.items(), key=lambda pair: pair[1]))
        if (
            min(terms.values()) < 0 < max(terms.values())
            and context.sign(low) == context.sign(high) == 1
        ):
            gap = context.simplified(call("log", mul(high, power(low, -1))))
            return (
                None
                if any(n.value in ("exp", "log") and not is_number(n) for n in gap.nodes())
                else gap
            )
    return None


def signs_by_powers(tree: Tree, context: Prover) -> Signs:
    """Return the signs of a real ``A + B*r`` or ``A + B*r + C*r^2``, where ``r`` is a root.

    If ``A`` and ``B`` have opposite signs, their powers decide. For a cube root, the norm is the
    sum times the squared modulus of a conjugate.
    """
    terms = terms_in(tree)
    bases = {b for m in terms for b, e in split(m)[1].items() if e.q > 1 and b.kind != "call"}
    if not bases:
        return ANY
    base = max(bases, key=lambda b: (b.size, b.kind != "number", str(b.value)))
    rows: dict[fmpq, list[Tree]] = {}
    for monomial, c in terms.items():
        exponent = split(monomial)[1].get(base, ZERO.value)
        exponent -= exponent.floor()
        rows.setdefault(exponent, []).append(scale(mul(monomial, power(base, -exponent)), c))
    parts = {exponent: collected(*row) for exponent, row in sorted(rows.items())}
    (low, a), *others = parts.items()
    index = max(int(exponent.q) for exponent in parts)
    is_real = context.signs(base) <= (POSITIVE if low else NOT_NEGATIVE)
    if not (others and is_real) or index > MOST_INDEX or tree.size * index > MOST_SIZE:
        return ANY
    if len(others) == 1:
        ((high, b),), sign = others, context.weak_sign(a)
        index = int((high - low).q)
        if sign is None or context.weak_sign(b) != -sign:
            if index != 2:
                return ANY
            # The larger of the two terms gives the sum its sign.
            larger = context.sign(expanded(difference(power(a, 2), mul(power(b, 2), base))))
            return context.signs(a if larger == 1 else b) if larger else ANY
        right = mul(power(scale(b, -sign), index), power(base, (high - low) * index))
        signs = context.signs(expanded(difference(power(scale(a, sign), index), right)))
        return signs if sign > 0 else opposite(signs)
    if list(parts) != [fmpq(k, 3) for k in range(3)]:
        return ANY
    cubes = (mul(power(part, 3), power(base, k)) for k, part in enumerate(parts.values()))
    signs = context.signs(expanded(collected(*cubes, scale(mul(*parts.values(), base), -3))))
    return ANY if 0 in signs else signs
