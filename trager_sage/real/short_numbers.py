"""The shortest of some forms of an algebraic constant, each equal to it on the whole range."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod

from flint import acb, arb, fmpq

from ..expressions.angles import cosine_of_turns
from ..expressions.context import Context
from ..expressions.enclosure import enclose
from ..expressions.opening import is_algebraic_cosine
from ..expressions.short_forms import shortest
from ..expressions.sums import difference
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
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
from ..expressions.tree_ring import factored, is_tractable
from ..reading.constant_field import Constants, constant_fields, minimal_polynomial, root_indices

LARGEST, MOST_CONJUGATES = 300, 16
"""Larger trees, and those in larger fields, are left as they are."""
LARGEST_WITH_PARAMETERS, MOST_CONJUGATES_OF_NUMBER = 150, 1440
"""The same two bounds, for a function of parameters and for a number."""
MOST_HEIGHT = 10**6
"""A multiple of a circular function is recognised up to this denominator."""
UNIT_COST = 8
"""A root of -1 counts as so many nodes, since it hides that a value is real."""
_TOLERANCE, _MOST_VALUE = 2.0**-150, 2**64
"""A fraction is guessed from a ball this close to it, and no larger."""


def _field_of(tree: Tree, context: Context) -> Constants | None:
    """Return a small field that holds a constant for all the allowed parameters."""
    indices = root_indices([tree])
    degrees = (
        n * (minimal_polynomial(base).degree() if base.kind in ("call", "algebraic") else 1)
        for base, n in indices.items()
        if base.kind not in ("symbol", "constant")
    )
    largest, most = LARGEST, MOST_CONJUGATES_OF_NUMBER
    if free_symbols(tree):
        largest, most = LARGEST_WITH_PARAMETERS, MOST_CONJUGATES
    if tree.size > largest or prod(degrees) > most:
        return None
    for constants in constant_fields(indices):
        if context.is_zero(difference(constants.indicator, ONE)):
            return constants
    return None


def guess_rational(value: arb, height: int) -> fmpq | None:
    """Return the fraction of small height in a ball, if there is one."""
    if not (value.rad() < _TOLERANCE and abs(value) < _MOST_VALUE):
        return None
    if abs(value) < _TOLERANCE:
        return fmpq(0)
    near = Fraction(str(value.mid().fmpq())).limit_denominator(height)
    found = fmpq(near.numerator, near.denominator)
    return found if abs(value - found) < _TOLERANCE else None


def _by_angles(tree: Tree, value: acb, context: Context) -> Iterator[Tree]:
    """Yield rational multiples of a circular function, at the angles that the tree has."""
    angles = (n.arguments[0].value for n in tree.nodes() if n.kind == "call")
    units = (n.value for n in tree.nodes() if n.is_radical() and n.arguments[0] == MINUS_ONE)
    for bottom in {k * int(angle.q) for angle in (*angles, *units) for k in (1, 2)}:
        for turns in (fmpq(top, bottom) for top in range(1, bottom) if 2 * top < bottom):
            sine, cos = cosine_of_turns(HALF - turns), cosine_of_turns(turns)
            for name, exact in (("sin", sine), ("cos", cos), ("tan", mul(sine, power(cos, -1)))):
                for e in (1, -1):
                    ratio = guess_rational((value / enclose(exact, {}) ** e).real, MOST_HEIGHT)
                    if ratio and context.is_zero(add(tree, scale(power(exact, e), -ratio))):
                        yield scale(power(call(name, scale(PI, turns)), e), ratio)


def _in_field(tree: Tree, context: Context) -> Iterator[Tree]:
    """Yield the normal form, and the roots of the normal forms of some powers."""
    constants = _field_of(tree, context)
    if constants is None:
        return
    value = constants.value(tree)
    yield (normal := constants.names.scalar(value))
    nested = any(n.is_radical() and n.arguments[0].kind == "add" for n in normal.nodes())
    for index in (2, 4) if nested or constants.degree > 2 else ():
        raised = constants.names.scalar(value**index)
        if raised.size < normal.size and (sign := context.weak_sign(tree)):
            yield scale(power(raised, fmpq(1, index)), sign)
            yield scale(context.simplified(power(raised, fmpq(1, index))), sign)


def _joined(tree: Tree, context: Context) -> Tree:
    """Put positive factors under one square root, if that is shorter."""
    coefficient, powers = split(tree)
    halves = {b: e for b, e in powers.items() if e.q == 2 and context.weak_sign(b) == 1}
    if len(halves) < 2:
        return tree
    signs = {base: e / abs(e) for base, e in halves.items()}
    side = max(signs.values())
    rest = product(coefficient, {b: e - signs.get(b, 0) * HALF for b, e in powers.items()})
    inside = product(UNIT, {base: e * side for base, e in signs.items()})
    forms = (inside, factored(inside, is_expanded=True))
    return shortest(tree, *(mul(rest, power(form, side * HALF)) for form in forms))


def _joined_everywhere(tree: Tree, context: Context) -> Tree:
    def rule(node: Tree) -> Tree | None:
        if node.kind != "mul":
            return None
        return _joined(
            mul(Tree("number", node.value), *(rewrite(f, rule) for f in node.arguments)), context
        )

    return rewrite(tree, rule)


def _cost(tree: Tree) -> int:
    units = (n for n in tree.nodes() if n.is_radical() and n.arguments[0] == MINUS_ONE)
    return tree.size + sum(UNIT_COST for _ in units)


def short_number(tree: Tree, context: Context) -> Tree:
    """Return a short form of an algebraic function of the parameters."""
    if not tree.arguments or tree.size > LARGEST:
        return tree
    plain = context.simplified(tree)
    forms = [plain, tree, *([factored(plain)] if is_tractable(plain) else ())]
    with suppress(ArithmeticError, ValueError):
        nodes = plain.nodes()
        is_algebraic = all(n.kind != "call" or is_algebraic_cosine(n) for n in nodes)
        has_roots = any(n.is_radical() or n.kind in ("call", "algebraic") for n in nodes)
        if is_algebraic and has_roots and any(n.kind in ("add", "call") for n in nodes):
            forms += _in_field(plain, context)
            if not free_symbols(plain) and (numerical := enclose(plain, {})).imag.contains(0):
                forms += _by_angles(plain, numerical, context)
    return min((_joined_everywhere(form, context) for form in forms), key=_cost)
