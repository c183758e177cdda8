"""The shortest of some forms of an algebraic constant, each equal to it on the whole range."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod

from flint import acb, arb, fmpq

from ..expressions.balls import ball, settled
from ..expressions.from_sage import cosine
from ..expressions.short_forms import rational_root, shortest
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..expressions.tree_ring import factored
from ..reading.constant_field import Constants, constant_fields, minimal_polynomial, root_indices
from ..writing.real_roots import negated
from .sample import Sample

LARGEST, MOST_CONJUGATES = 300, 16
"""Larger trees, and those in larger fields, are left as they are."""


def by_signs(tree: Tree, sample: Sample) -> Tree:
    """Take each root factor by factor, as far as the factors have known signs."""

    def rule(node: Tree) -> Tree | None:
        if not node.is_radical() or node.size > LARGEST:
            return None
        coefficient, powers = split(factored(rewrite(node.arguments[0], rule)))
        if not coefficient:
            return ZERO
        outside, inside = [power(rational_root(abs(coefficient), node.value.q), node.value.p)], {}
        sign = 1 if coefficient > 0 else -1
        for base, exponent in powers.items():
            known = sample.range.sign(base)
            if known == 1 or (known and exponent.q == 1):
                outside.append(power(base if known > 0 else negated(base), exponent * node.value))
                sign *= known ** (int(exponent.p) % 2)
            else:
                inside[base] = exponent
        return mul(*outside, power(product(fmpq(sign), inside), node.value))

    return rewrite(tree, rule)


def field_of(tree: Tree, sample: Sample) -> Constants | None:
    """Return a small field that holds a constant for all the allowed parameters."""
    indices = root_indices([tree])
    degrees = (
        n * (minimal_polynomial(base).degree() if base.kind in ("call", "algebraic") else 1)
        for base, n in indices.items()
        if base.kind not in ("symbol", "constant")
    )
    if tree.size > LARGEST or prod(degrees) > MOST_CONJUGATES * (1 if free_symbols(tree) else 90):
        return None
    for constants in constant_fields(indices):
        indicator = constants.indicator
        if indicator == ONE or not ball(indicator, sample.values).contains(0):
            return constants if indicator == ONE or not sample.range.reaches(indicator) else None
    return None


def is_zero(tree: Tree, sample: Sample) -> bool:
    """Tell whether a constant is proved to vanish on the whole range."""
    with suppress(ArithmeticError, ValueError):
        if ball(tree, sample.values).contains(0):
            constants = field_of(tree := by_signs(tree, sample), sample)
            return constants is not None and constants.value(tree) == 0
    return False


def near_rational(value: arb, height: int) -> fmpq | None:
    """Return the fraction of small height in a ball, if there is one."""
    near = Fraction(str(value.mid().fmpq())).limit_denominator(height)
    found = fmpq(near.numerator, near.denominator)
    return found if abs(value - found) < 2.0**-150 else None


def _by_angles(tree: Tree, value: acb, sample: Sample) -> Iterator[Tree]:
    """Yield rational multiples of a circular function, at the angles that the tree has."""
    angles = (n.arguments[0].value for n in tree.nodes() if n.kind == "call")
    units = (n.value for n in tree.nodes() if n.is_radical() and n.arguments[0] == MINUS_ONE)
    for bottom in {k * int(angle.q) for angle in (*angles, *units) for k in (1, 2)}:
        for turns in (fmpq(top, bottom) for top in range(1, (bottom + 1) // 2)):
            sine, cos = cosine(HALF - turns), cosine(turns)
            for name, exact in (("sin", sine), ("cos", cos), ("tan", mul(sine, power(cos, -1)))):
                for e in (1, -1):
                    ratio = near_rational((value / ball(exact, {}) ** e).real, 10**6)
                    if ratio and is_zero(add(tree, scale(power(exact, e), -ratio)), sample):
                        yield scale(power(call(name, scale(PI, turns)), e), ratio)


def _sign(tree: Tree, raised: Tree, sample: Sample) -> int | None:
    """Return the sign of a root of a positive function, which it keeps while it is continuous."""
    reals = sample.range
    bases = {
        n.arguments[0] for n in tree.nodes() if n.kind == "power" and (n.value.q > 1 or n.value < 0)
    }
    moving = [base for base in bases if free_symbols(base)]
    if reals.is_convex and reals.sign(raised) == 1 and not reals.reaches(raised):
        if all(not reals.reaches(base) or reals.is_off_axis(base) for base in moving):
            return 1 if ball(tree, sample.values).real > 0 else -1
    return reals.sign(tree)


def _in_field(tree: Tree, sample: Sample) -> Iterator[Tree]:
    """Yield the normal form, and the roots of the normal forms of some powers."""
    constants = field_of(tree, sample)
    if constants is None:
        return
    value, numerical = constants.value(tree), settled(ball(tree, sample.values))
    yield (normal := constants.names.scalar(value))
    nested = any(n.is_radical() and n.arguments[0].kind == "add" for n in normal.nodes())
    for index in (2, 4) if (nested or constants.degree > 2) and numerical.imag.is_zero() else ():
        raised = constants.names.scalar(value**index)
        if raised.size < normal.size and (sign := _sign(tree, raised, sample)):
            yield scale(power(raised, fmpq(1, index)), sign)
            yield scale(by_signs(power(raised, fmpq(1, index)), sample), sign)
    if not free_symbols(tree) and numerical.imag.is_zero():
        yield from _by_angles(tree, numerical, sample)


def _denested(node: Tree, sample: Sample) -> Tree | None:
    """Write ``sqrt(a + b)`` by two simple roots, if ``a^2 - b^2`` is a square."""
    base = node.arguments[0] if node.is_radical() and node.value.q == 2 else ZERO
    if base.kind != "add" or len(base.arguments) != 2 or free_symbols(base):
        return None
    b, a = base.arguments
    square = power(b, 2)
    if (
        a.kind != "number"
        or square.kind != "number"
        or not 0 < square.value < a.value * abs(a.value)
    ):
        return None
    root = rational_root(a.value**2 - square.value, 2)
    if root.kind != "number":
        return None
    high, low = (rational_root((a.value + s * root.value) / 2, 2) for s in (1, -1))
    return power(add(high, scale(low, sample.range.sign(b) or 1)), node.value.p)


def _joined(tree: Tree, sample: Sample) -> Tree:
    """Put positive factors under one square root, if that is shorter."""
    coefficient, powers = split(tree)
    halves = {b: e for b, e in powers.items() if e.q == 2 and sample.range.sign(b) == 1}
    if len(halves) < 2:
        return tree
    signs = {base: UNIT if e > 0 else -UNIT for base, e in halves.items()}
    side = -1 if all(e < 0 for e in signs.values()) else 1
    rest = product(coefficient, {b: e - signs.get(b, 0) * HALF for b, e in powers.items()})
    inside = product(UNIT, {base: e * side for base, e in signs.items()})
    forms = (inside, factored(inside, is_expanded=True))
    return shortest(tree, *(mul(rest, power(form, side * HALF)) for form in forms))


def _cost(tree: Tree) -> int:
    """Count a root of -1 heavily, since it hides that a value is real."""
    units = (n for n in tree.nodes() if n.is_radical() and n.arguments[0] == MINUS_ONE)
    return tree.size + 8 * sum(1 for _ in units)


def short_number(tree: Tree, sample: Sample) -> Tree:
    """Return a short form of an algebraic function of the parameters."""
    if not tree.arguments or tree.size > LARGEST:
        return tree
    plain = rewrite(by_signs(tree, sample), lambda node: _denested(node, sample))
    forms = [plain, tree, factored(plain)]
    with suppress(ArithmeticError, ValueError):
        if not all(n.kind in ("number", "mul", "power", "symbol") for n in plain.nodes()):
            forms += _in_field(plain, sample)
    return min((_joined(form, sample) for form in forms), key=_cost)
