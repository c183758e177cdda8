r"""
Exponentials, powers and waves as products of a few of them, by the relations among their exponents.

An exponent is a rational combination of products. Constants and rational multiples of logarithms
are *carried*: their exponentials are constants and radicals. Among the other parts of the exponents
a basis is chosen, from the user's own where those will do. These are identities of the principal
values, so they hold on every branch.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(exp(log(x)/2 + x)*(2*x + 3), x)
    2*x*e^(x + 1/2*log(x))
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq

from ..bounds import check_limit
from ..expressions.from_sage import radical, value_of
from ..expressions.functions import (
    CIRCULAR,
    EXPONENTS,
    HYPERBOLIC,
    by_logarithms,
    has_call,
    is_logarithm,
    quotient,
    total,
)
from ..expressions.opening import closed, opened
from ..expressions.short_forms import short_sum
from ..expressions.sums_of_products import Vector, expanded, plus, summed
from ..expressions.tree import (
    HALF,
    ONE,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    power,
    rewrite,
    scale,
    split,
)
from .angles import multiple_angle

WAVES = {"cis": I, "cish": ONE}
"""The exponentials of which sines and cosines are made, each with the multiple of its angle."""
EXPONENTIALS = ("exp", "pow", *WAVES)
_SIMPLE_INVERSES = ("arcsin", "arccos", "arctan")
MARK = "locally constant"
"""A call that stands in a combination for its argument, which is known to be locally constant."""


def is_deep_root(node: Tree) -> bool:
    """Tell whether a call is a power with a rational exponent, which is taken for a monomial."""
    return node.kind == "call" and node.value == "pow" and node.arguments[1].kind == "number"


def as_factor(base: Tree, exponent: fmpq) -> Tree:
    """Write a root with such a call, whose exponent lies between -1 and 0."""
    whole = exponent.ceil()
    return mul(power(base, whole), call("pow", base, Tree("number", exponent - whole)))


def exponent_of(node: Tree) -> Tree:
    """Return the tree of which a call is the exponential, or a rational function of that."""
    name, (*base, argument) = node.value, node.arguments
    if base:
        return mul(argument, call("log", *base) if base[0].varies else value_of("log", *base))
    return mul(I, argument) if name == "cis" or name in CIRCULAR else argument


def _logarithm_in(monomial: Tree) -> Tree | None:
    """Return the function of which a product is a real or imaginary logarithm of algebraic form."""
    found = [base for base, e in split(monomial)[1].items() if is_logarithm(base) and e == 1]
    if len(found) != 1:
        return None
    is_circular = found[0].value != "log" and not found[0].value.endswith("h")
    return found[0] if monomial == (mul(I, found[0]) if is_circular else found[0]) else None


def _is_carried(monomial: Tree) -> bool:
    return not monomial.varies or monomial.value == MARK or _logarithm_in(monomial) is not None


def _base_of(factor: Tree) -> Tree | None:
    inner = opened(factor) if factor.kind == "constant" else factor
    is_log = inner.kind == "call" and inner.value == "log"
    return (
        closed(inner.arguments[0])
        if is_log and not factor.varies
        else inner.arguments[0]
        if is_log
        else None
    )


def exponential(vector: Vector) -> Tree:
    """Return the exponential of a combination, as a product of powers."""
    exponents: dict[Tree | None, list[Tree]] = {}
    for monomial, c in vector.items():
        if monomial.value == MARK:
            rest = {m: a for m, a in vector.items() if m != monomial}
            return exponential(plus(rest, expanded(monomial.arguments[0]), c))
        if (inverse := _logarithm_in(monomial)) is not None and inverse.value != "log":
            logarithms = expanded(mul(monomial, power(inverse, -1), by_logarithms(inverse)))
            rest = plus({m: a for m, a in vector.items() if m != monomial}, logarithms, c)
            return exponential(rest)
        logs = (b for b, e in split(monomial)[1].items() if e == 1 and _base_of(b) is not None)
        if (log := max(logs, key=lambda b: b.varies, default=None)) is None:
            exponents.setdefault(None, []).append(scale(monomial, c))
        else:
            exponents.setdefault(_base_of(log), []).append(scale(mul(monomial, power(log, -1)), c))
    factors = []
    for base, terms in exponents.items():
        name, exponent = ("exp", "pow")[base is not None], short_sum(terms)
        arguments = (exponent,) if base is None else (base, exponent)
        if base is not None and exponent.kind == "number":
            factors.append(radical(base, exponent.value))
        else:
            is_moving = any(part.varies for part in arguments)
            factors.append((call if is_moving else value_of)(name, *arguments))
    return mul(*factors)


def by_exponentials(node: Tree, *, is_paired: bool) -> Tree:
    """Write a circular or hyperbolic function by exponentials, or by waves that pair again."""

    def rule(part: Tree) -> Tree | None:
        if part.kind != "call":
            return None
        name = "cis" if part.value in CIRCULAR else "cish"
        up = call(name, *part.arguments) if is_paired else call("exp", exponent_of(part))
        if part.value.startswith("cos"):
            return scale(add(up, power(up, -1)), HALF)
        return scale(mul(add(up, scale(power(up, -1), -1)), power(WAVES[name], -1)), HALF)

    return rewrite(quotient(node), rule)


def _of_inverse(node: Tree) -> Tree | None:
    """Write a circular function of a whole multiple of an inverse one, without ``I``."""
    times, powers = split(node.arguments[0])
    (inverse, *others), name = powers, node.value
    if others or times.q > 1 or name not in CIRCULAR or inverse.value not in _SIMPLE_INVERSES:
        return None
    (u,), is_tangent = inverse.arguments, inverse.value == "arctan"
    check_limit("degree", abs(int(times)))
    root = power(
        add(ONE, scale(power(u, 2), 1 if is_tangent else -1)), -HALF if is_tangent else HALF
    )
    pair = {"arcsin": (u, root), "arccos": (root, u), "arctan": (mul(u, root), root)}[inverse.value]
    return mul(*map(power, multiple_angle(*pair, int(times)), EXPONENTS[name]))


def without_algebraic_calls(tree: Tree) -> Tree:
    """Write the exponentials and waves of rational multiples of logarithms as radicals."""

    def rule(node: Tree) -> Tree | None:
        if not has_call(node):
            return node
        if node.kind != "call" or node.value not in ("exp", "pow", *CIRCULAR, *HYPERBOLIC):
            return None
        if is_deep_root(node) or not has_call(node.arguments[-1]):
            return None
        node = call(node.value, *(rewrite(part, rule) for part in node.arguments))
        if not all(map(_is_carried, vector := plus({}, expanded(exponent_of(node))))):
            return node
        if node.value in ("exp", "pow"):
            return exponential(vector)
        return _of_inverse(node) or rewrite(by_exponentials(node, is_paired=False), rule)

    return rewrite(tree, rule)


@dataclass
class Generator:
    """A member of the basis: a ``vector``, and the user's ``node`` that has it, unless refined."""

    vector: Vector
    node: Tree
    is_refined: bool = False


class Lattice:
    """A ``basis`` of some vectors, modulo what is carried and some known ``zeros``."""

    def __init__(self, zeros: Iterable[Vector], *, carries_logarithms: bool) -> None:
        self.basis: list[Generator] = []
        self.vectors: dict[Tree, Vector] = {}
        self._carries_logarithms = carries_logarithms
        self._zeros: list[tuple[Tree, Vector]] = []
        for vector in map(self.reduced, zeros):
            if moving := self._moving(vector):
                self._zeros.append((max(moving, key=lambda monomial: monomial.size), vector))

    def _moving(self, vector: Vector) -> Vector:
        if self._carries_logarithms:
            return {m: c for m, c in vector.items() if not _is_carried(m)}
        return {m: c for m, c in vector.items() if m.varies}

    def reduced(self, vector: Vector) -> Vector:
        """Return the same value without the leading products of the zeros."""
        for monomial, zero in self._zeros:
            if monomial in vector:
                vector = plus(vector, zero, -vector[monomial] / zero[monomial])
        return vector

    def _solve(self, vector: Vector) -> list[fmpq] | None:
        size = len(self.basis)
        rows: list[tuple[Tree, Vector, list[fmpq]]] = []
        for i, rest in enumerate(map(self._moving, (*(g.vector for g in self.basis), vector))):
            tags = [fmpq(int(i == j)) for j in range(size)]
            for pivot, row, parts in rows:
                if pivot in rest:
                    c = -rest[pivot] / row[pivot]
                    rest, tags = (
                        plus(rest, row, c),
                        [a + c * b for a, b in zip(tags, parts, strict=True)],
                    )
            if i < size:
                rows.append((next(iter(rest)), rest, tags))
        return None if rest else [-c for c in tags]

    def refine(self, index: int, parts: int) -> None:
        """Put a part of a member in its place."""
        old = self.basis[index]
        self.basis[index] = Generator(
            plus({}, self._moving(old.vector), fmpq(1, parts)), old.node, is_refined=True
        )

    def add(self, node: Tree, vector: Vector) -> None:
        """Let the basis span the vector of a node over the integers."""
        self.vectors[node] = vector = self.reduced(plus({}, vector))
        if (multiples := self._solve(vector)) is None:
            self.basis.append(Generator(vector, node))
        for index, multiple in enumerate(multiples or ()):
            if multiple.q > 1:
                self.refine(index, int(multiple.q))

    def coordinates(self, node: Tree) -> tuple[list[int], Vector]:
        """Return the vector of a node as multiples of the basis, and what is carried."""
        vector = self.vectors[node]
        multiples = [int(c) for c in self._solve(vector) or ()]
        check_limit("degree", max(map(abs, multiples), default=0))
        for multiple, generator in zip(multiples, self.basis, strict=True):
            vector = plus(vector, generator.vector, -multiple) if multiple else vector
        return multiples, vector


def preference(vector: Vector) -> tuple[object, ...]:
    """Rank the candidates for a basis: few, small and positive terms come first."""
    moving = [c for monomial, c in vector.items() if not _is_carried(monomial)]
    return len(moving), max(map(abs, moving), default=0), sum(c < 0 for c in moving), len(vector)


def angle_of(vector: Vector, name: str) -> Tree:
    """Return the angle of a wave with some exponent."""
    return summed(plus({}, expanded(mul(total(summed(vector), ZERO), power(WAVES[name], -1)))))
