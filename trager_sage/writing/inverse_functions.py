"""Short logarithms, and short inverse tangents and sines of quotients."""

from __future__ import annotations

from ..constants.elements import Poly, Scalar
from ..constants.tower import rational_value
from ..curves.algebra import Element
from ..curves.rational_function import RationalFunction
from ..expressions.assumptions import assumed
from ..expressions.context import Context
from ..expressions.numeric import guess_is_real, guess_value
from ..expressions.short_forms import common_factor, negated, rational_root, shortest
from ..expressions.tree import UNIT, Tree, add, call, mul, power, product, scale, split
from ..reading.chart import Chart
from .real_roots import real_root

Formal = list[tuple[Tree, Element]]
"""A sum of constant trees times elements."""

SAMPLES = (0.13, 2.7, -0.13, -2.7, 0.71, 23.0, -23.0)


def terms_of(chart: Chart, formal: Formal) -> list[Tree]:
    """Return the terms of a formal sum."""
    return [mul(constant, term) for constant, element in formal for term in chart.terms(element)]


def logarithm(terms: list[Tree]) -> Tree:
    """Return the logarithm of a sum, up to a locally constant function."""
    outside, inside = common_factor(terms)
    powers = {base: exponent for base, exponent in split(outside)[1].items() if base.varies}
    if inside.varies:
        if not powers:
            return call("log", shortest(inside, add(*terms)))
        powers[inside] = UNIT
    apart = add(*(scale(call("log", base), exponent) for base, exponent in powers.items()))
    return apart if len(powers) < 2 else shortest(apart, call("log", product(UNIT, powers)))


def quotient(chart: Chart, top: Formal, bottom: Formal) -> Tree:
    """Return the quotient of two formal sums, as a product."""
    for single in (bottom, top):
        if len(single) == 1 and len(single[0][1].terms) == 1:
            ((monomial, function),) = single[0][1].terms.items()
            if monomial or function.factors:
                plain = RationalFunction(function.field, function.field.one, function.factors)
                inverse = chart.algebra.rational(plain, monomial) ** -1
                top, bottom = ([(c, e * inverse) for c, e in side] for side in (top, bottom))
                break
    above, below = (terms_of(chart, side) for side in (top, bottom))
    cancelled = mul(*common_factor(above), power(mul(*common_factor(below)), -1))
    if len(above) == len(below) == 1:
        return cancelled
    divisor = power(mul(*common_factor(below)), -1)
    return shortest(cancelled, add(*(mul(term, divisor) for term in above)))


def odd_function(name: str, argument: Tree) -> Tree:
    """Return the value of an odd function, with a minus sign outside."""
    if argument.kind == "mul" and argument.value < 0:
        return scale(call(name, scale(argument, -1)), -1)
    if argument.kind == "add" and all(split(t)[0] < 0 for t in argument.arguments if t.varies):
        return scale(call(name, negated(argument)), -1)
    return call(name, argument)


def arctangent(ratio: Tree, *, keep_order: bool = False) -> Tree:
    """Return ``arctan(ratio)`` up to a locally constant function."""
    direct = odd_function("arctan", ratio)
    inverted = odd_function("arctan", power(ratio, -1))
    is_shorter = split_size(inverted) < split_size(direct)
    return scale(inverted, -1) if is_shorter and not keep_order else direct


def split_size(tree: Tree) -> int:
    """Return the size of a tree without its rational factor."""
    return tree.arguments[0].size if tree.kind == "mul" else tree.size


def hyperbolic_arctangent(ratio: Tree) -> Tree:
    """Return ``arctanh(ratio)`` up to a locally constant function, real if it can be."""
    inverted = power(ratio, -1)
    real = [(x, abs(value) < 1) for x in SAMPLES if guess_is_real(value := guess_value(ratio, x))]
    for inside in ({flag for _, flag in real}, {flag for x, flag in real if x > 0}):
        if len(inside) == 1:
            return odd_function("arctanh", ratio if True in inside else inverted)
    return odd_function("arctanh", shortest(ratio, inverted))


def inverse_sine(
    chart: Chart, top: Element, bottom: Element, root: Tree, square: Scalar
) -> Tree | None:
    """Write ``arctan`` or ``arctanh`` of ``root*top/bottom`` by an inverse sine, if that is valid.

    The ``square`` is ``root**2`` for the hyperbolic case and its negative for the circular one;
    the result is the argument of the sine, or for an inverted ratio its negative. If
    ``(1 - square*(top/bottom)**2) * g**2`` is a positive constant ``c``, for a principal square
    root ``g``, then ``g/sqrt(c)`` is the principal cosine on every branch.
    """
    algebra = chart.algebra
    if len(top.terms) != 1 or len(bottom.terms) != 1:
        return None
    used = {i for e in (top, bottom) for m in e.terms for i, exponent in enumerate(m) if exponent}
    for i in used:
        tree, relation = chart.generators[i], algebra.generators[i].relation
        if tree.is_radical() and tree.value * 2 == 1 == algebra.generators[i].degree - 1:
            # Only a bottom without zeros of its own can cancel.
            if any(f.numerator.degree() > 0 for f in bottom.terms.values()):
                break
            ratio = top * bottom**-1
            constant = ((algebra.one - (ratio * ratio).scaled(square)) * relation).constant()
            if constant is not None and (size := _positive_root(chart, 1 / constant)):
                return mul(root, chart.element(ratio * algebra.generator(i)), size)
    return None


def _positive_root(chart: Chart, value: Scalar) -> Tree | None:
    """Return the square root of a constant that is positive, by itself or by the assumptions."""
    if (rational := rational_value(value)) is not None:
        return rational_root(rational, 2) if rational > 0 else None
    if not assumed().relations:
        return None
    sign, root = real_root(chart.names, value, 2)
    known = sign > 0 and Context.of(assumed()).weak_sign(root)
    return scale(root, known) if known else None


def guess_leaves_disc(tree: Tree) -> bool:
    """Tell whether an ``arctanh`` has a real argument beyond 1, where Sage gives it no value."""
    arguments = (n.arguments[0] for n in tree.nodes() if n.kind == "call" and n.value == "arctanh")
    values = (guess_value(argument, x) for argument in arguments for x in SAMPLES)
    return any(guess_is_real(value) and abs(value) > 1 for value in values)


def rioboo(real: Poly, imaginary: Poly, square: Scalar) -> list[Poly]:
    """Return polynomials ``P`` with ``arctan(real/(r*imaginary)) = sum(arctan(P/r))``.

    Here ``r**2 = square``, and the equality is up to a locally constant function. The right
    side is continuous on the real line.
    """
    polynomials: list[Poly] = []
    while True:
        whole, rest = divmod(real, imaginary)
        if not rest:
            return [*polynomials, whole]
        if real.degree() < imaginary.degree():
            real, imaginary = -imaginary * square, real
            continue
        common, d, c = imaginary.xgcd(-real)
        polynomials.append((real * d + imaginary * c * square) // common)
        real, imaginary = d, c
