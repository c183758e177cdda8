"""Values of special functions and of sums over roots that have plainer forms."""

from __future__ import annotations

from math import gcd

from flint import fmpq, fmpz_poly

from ..expressions.context import Context
from ..expressions.functions import ELLIPTIC
from ..expressions.opening import substituted
from ..expressions.sums import collected, leading_sign, terms_in
from ..expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    scale,
    split,
)
from .bound_roots import coefficients

_COMPLETE = {"elliptic_f": "elliptic_kc", "elliptic_e": "elliptic_ec"}


def _beta(p: fmpq, q: fmpq) -> Tree:
    """Bring the arguments between 0 and 1, by the Gamma function's recurrence."""
    multiple = UNIT
    for _ in range(2):
        while p > 1:
            p, multiple = p - 1, multiple * (p - 1) / (p + q - 1)
        while p < 0:
            p, multiple = p + 1, multiple * (p + q) / p
        p, q = q, p
    return scale(call("beta", *map(number, sorted((p, q)))), multiple)


def _elliptic(node: Tree) -> Tree:
    """Legendre's integrals are odd, and complete at the multiples of a right angle."""
    *before, amplitude, parameter = node.arguments
    quarters = scale(mul(amplitude, power(PI, -1)), 2)
    if quarters.kind == "number" and quarters.bottom == 1:
        if node.value in _COMPLETE:
            return scale(call(_COMPLETE[node.value], parameter), quarters.value)
        return scale(call(node.value, *before, scale(PI, UNIT / 2), parameter), quarters.value)
    if leading_sign(amplitude) < 0:
        return scale(call(node.value, *before, collected(scale(amplitude, -1)), parameter), -1)
    return node


def special_value(node: Tree) -> Tree:
    """Return a call, or a plainer form of it."""
    if node.value == "beta":
        return _beta(*(argument.value for argument in node.arguments))
    return _elliptic(node) if node.value in ELLIPTIC else node


def _over_circle(polynomial: Tree, t: Tree, body: Tree, context: Context) -> Tree | None:
    """Write out a sum with ``log(-t)`` and ``log(t)``, if ``t/|t|`` is a root of unity."""
    row, logarithms = coefficients(polynomial, t), [call("log", scale(t, s)) for s in (-1, 1)]
    if any(n.kind == "call" and n not in logarithms for n in body.nodes()):
        return None
    degree, constant = len(row) - 1, mul(row[0], power(row[-1], -1))
    is_whole = all(c.kind == "number" and c.bottom == 1 for c in row)
    if is_whole and (order := fmpz_poly([c.top for c in row]).is_cyclotomic()):
        radius, turns = ONE, [fmpq(2 * k, order) for k in range(1, order) if gcd(k, order) == 1]
    elif all(c == ZERO for c in row[1:-1]) and context.sign(constant) == 1:
        radius = context.simplified(power(constant, fmpq(1, degree)))
        turns = [fmpq(2 * k + 1, degree) for k in range(degree)]
    else:
        return None
    terms = []
    for turn in turns:
        angles = (turn - 1, turn if turn <= 1 else turn - 2)
        values = (add(call("log", radius), scale(mul(PI, I), angle)) for angle in angles)
        at_root = dict(zip(logarithms, values, strict=True))
        terms.append(substituted(body, {**at_root, t: mul(radius, power(MINUS_ONE, turn))}))
    return add(*terms)


def joined_sums(tree: Tree, context: Context) -> Tree:
    """Make one sum of those over the same roots, so that their imaginary parts cancel inside it."""
    if not any(node.value == "root_sum" for node in tree.nodes()):
        return tree
    groups: dict[tuple[Tree, Tree], list[Tree]] = {}
    others = []
    for monomial, c in terms_in(tree).items():
        sums = [
            base for base, e in split(monomial)[1].items() if base.value == "root_sum" and e == 1
        ]
        if len(sums) == 1:
            polynomial, bound, body = sums[0].arguments
            weight = scale(mul(monomial, power(sums[0], -1)), c)
            groups.setdefault((polynomial, bound), []).append(mul(weight, body))
        else:
            others.append(scale(monomial, c))
    for (polynomial, bound), bodies in groups.items():
        body = collected(*bodies)
        explicit = _over_circle(polynomial, bound, body, context)
        others.append(explicit or call("root_sum", polynomial, bound, body))
    return add(*others)
