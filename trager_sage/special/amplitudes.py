r"""
Elliptic integrals whose amplitude is the user's angle, in the place of ``arcsin(sin(angle))``.

An amplitude with the same square of its sine as an angle differs from it by a sign and half turns.
The elliptic integrals are odd, and gain a constant in each half turn.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: m = var('m')
    sage: integrate(sqrt(1 - m*sin(x)^2), x, elliptic=True)
    elliptic_e(x, m)
"""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from ..expressions.functions import ELLIPTIC, terms_of, total
from ..expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    Tree,
    add,
    call,
    mul,
    power,
    product,
    scale,
    split,
)
from ..expressions.tree_ring import factored
from ..reading.circular import Conic
from ..writing.products import unified


def _angles(conic: Conic) -> Iterator[tuple[Tree, Tree, Tree]]:
    """Yield some angles, each with the square of its sine and its sine times its cosine."""
    u, w, angle = conic.u, conic.w, conic.angle.tree
    quarter = scale(PI, -HALF)
    if conic.kind in ("sin", "cos"):
        square, both = power(u, 2), mul(u, w)
        # The variable is the cosine of this angle, and the second one its sine up to a sign.
        turned, sign = (angle, 1) if conic.kind == "cos" else (add(angle, quarter), -1)
        half = add(*(scale(term, HALF) for term in terms_of(turned)))
        yield half, scale(add(ONE, scale(u, -1)), HALF), scale(w, HALF * sign)
        yield add(half, quarter), scale(add(ONE, u), HALF), scale(w, -HALF * sign)
    else:
        square, both = mul(power(u, 2), conic.square), mul(u, conic.square)
        angle = scale(angle, HALF) if conic.kind == "half" else angle
    squares = [square, add(ONE, scale(square, -1))][:: -1 if conic.kind in ("cos", "cot") else 1]
    yield angle, squares[0], both
    yield add(angle, quarter), squares[1], scale(both, -1)


def _turned(node: Tree, conic: Conic) -> tuple[Tree, Tree] | None:
    """Return an elliptic integral at an angle, and the derivative of its old amplitude by that."""
    *before, amplitude, parameter = node.arguments
    if amplitude == scale(call("arctan", conic.u), 2) and conic.kind in ("tan", "half"):
        angle = scale(conic.angle.tree, 2 if conic.kind == "tan" else 1)
        return call(node.value, *before, angle, parameter), ONE
    if amplitude.kind != "call" or amplitude.value not in ("arcsin", "arctan"):
        return None
    (value,) = amplitude.arguments
    square = power(value, 2)
    if amplitude.value == "arctan":
        over = power(factored(add(ONE, square)), -1)
        square, both = mul(square, over), mul(value, over)
    else:
        both = mul(value, power(factored(add(ONE, scale(square, -1)), is_expanded=True), HALF))
    for angle, other, product_there in _angles(conic):
        if factored(add(square, scale(other, -1))) == ZERO:
            return call(node.value, *before, angle, parameter), mul(both, power(product_there, -1))
    return None


def _rational_product(factor: Tree, conic: Conic) -> Tree:
    """Cancel what is rational in a product, with the square of the second variable."""
    factor = unified(factor)
    # The principal roots of 1 + u and 1 - u multiply to that of their product.
    lines = [add(ONE, scale(conic.u, sign)) for sign in (1, -1)]
    first, second = (split(factor)[1].get(line, ZERO.value) for line in lines)
    if first.q == 2 == second.q and conic.kind in ("sin", "cos"):
        factor = mul(factor, *(power(line, -first) for line in lines), power(conic.norm, first))
    coefficient, powers = split(conic.lowered(factor))
    whole = {base: fmpq(e.floor()) for base, e in powers.items() if base.varies and e.q == 1}
    whole.pop(conic.w, None)
    rest = {base: e for base, e in powers.items() if base not in whole}
    return conic.lowered(mul(factored(product(coefficient, whole)), product(ONE.value, rest)))


def by_own_angle(form: Tree, conic: Conic, factor: Tree = ONE) -> Tree:
    """Return a factor times a sum of products, with angles for its amplitudes where they fit."""
    if form.kind == "add":
        return total(*(by_own_angle(term, conic, factor) for term in form.arguments))
    special = [
        base
        for base in split(form)[1]
        if any(n.kind == "call" and n.value in ELLIPTIC and n.varies for n in base.nodes())
    ]
    if len(special) != 1:
        return mul(factor, form)
    (inner,), factor = special, mul(factor, form, power(special[0], -1))
    if inner.kind == "add":
        return by_own_angle(inner, conic, factor)
    found = _turned(inner, conic) if inner.value in ELLIPTIC and conic.angle.sign > 0 else None
    if found is None:
        return mul(factor, inner)
    return mul(_rational_product(mul(factor, found[1]), conic), found[0])
