r"""
Changes of the variable, and the one that takes an inner function for it.

The integrand is ``g(u)*u'``. If ``x`` is an elementary function of ``u``, as it is for a logarithm,
a power or an exponential of an algebraic function, then one integral is elementary exactly if the
other is.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/(x*sqrt(1 + log(x)^2)), x)
    arcsinh(log(x))
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from flint import fmpq

from ..expressions.from_sage import constant_logarithm
from ..expressions.functions import (
    GIVEN,
    calls,
    derivative,
    has_call,
    is_logarithm,
    terms_of,
    total,
)
from ..expressions.joined_powers import joined_powers
from ..expressions.tree import (
    ONE,
    ZERO,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..expressions.tree_ring import factored
from .pieces import Equations

HIGHEST_POWER = 6


@dataclass(frozen=True, eq=False)
class Substitution:
    """The variable ``u`` has this ``value`` at ``x``, and the ``integrand`` is a function of it."""

    x: Tree
    u: Tree
    value: Tree
    integrand: Tree
    equations: Equations = field(default_factory=list)
    """That of a second variable, if the integrand needs one."""

    @property
    def slopes(self) -> dict[Tree, Tree]:
        """The derivatives of the new variables by ``u``."""
        return {self.u: ONE}

    @property
    def slope(self) -> Tree:
        """The derivative of ``u`` by ``x``."""
        return rewrite(derivative(self.value, {self.x: ONE}), constant_logarithm)

    @property
    def is_invertible(self) -> bool:
        """Whether ``x`` is known to be an elementary function of ``u``."""
        return not has_call(self.value) or (
            self.value.kind == "call" and not any(map(has_call, self.value.arguments))
        )

    def _outer(self, node: Tree) -> Tree | None:
        if node.kind == "call" and node.value == GIVEN:
            return self.x
        return self.value if node == self.u else None

    def back(self, tree: Tree) -> Tree:
        """Return the same function in terms of ``x``."""
        return joined_powers(rewrite(tree, self._outer))

    def by_x(self, integrand: Tree) -> Tree:
        """Return an integrand in ``u`` as one in ``x``."""
        return self.back(mul(integrand, rewrite(self.slope, {self.value: self.u}.get)))

    def _logarithm(self, node: Tree) -> Tree | None:
        if node.kind != "call" or node.value != "log" or self.value.value not in ("exp", "pow"):
            return None
        powers, (*base, exponent) = split(node.arguments[0])[1], self.value.arguments
        if self.u not in powers:
            return None
        moving = total(*(t for t in terms_of(exponent) if t.varies or base and base[0].varies))
        whole = rewrite(mul(moving, *(call("log", b) for b in base)), constant_logarithm)
        times = powers.pop(self.u)
        return total(
            scale(whole, times), call("log", product(ONE.value, powers)) if powers else ZERO
        )

    def logarithms(self, tree: Tree) -> Tree:
        """Return a sum of logarithms in terms of ``x``, up to a locally constant function."""
        return self.back(rewrite(tree, self._logarithm))


def variable_for(name: str, value: Tree) -> Tree:
    """Return a new variable, which counts as long as its value wherever a short form is chosen."""
    variable = Tree("variable", name)
    variable.size = value.size
    return variable


def rational_ratio(left: Tree, right: Tree) -> fmpq | None:
    """Return the quotient of two trees, if that is plainly a rational number."""
    ratio = mul(left, power(right, -1))
    if ratio.kind != "number" and any(
        node.kind == "add" or node.is_radical() for node in ratio.nodes()
    ):
        ratio = factored(ratio)
    return ratio.value if ratio.kind == "number" else None


def _multiples(exponents: list[Tree]) -> tuple[Tree, list[tuple[fmpq, fmpq]]] | None:
    """Write some exponents as whole multiples of one, plus rational numbers."""
    shifts = [sum((t.value for t in terms_of(e) if t.kind == "number"), fmpq(0)) for e in exponents]
    rests = [total(*(t for t in terms_of(e) if t.kind != "number")) for e in exponents]
    ratios = [None if ZERO in rests else rational_ratio(rest, rests[0]) for rest in rests]
    unit = fmpq(0)
    for ratio in ratios:
        if ratio is None:
            return None
        unit = unit.gcd(ratio)
    unit *= 1 if split(terms_of(rests[0])[0])[0] > 0 else -1
    return scale(rests[0], unit), [(r / unit, s) for r, s in zip(ratios, shifts, strict=True)]


def _images(tree: Tree, inner: Tree, u: Tree) -> Iterator[tuple[Tree, dict[Tree, Tree]]]:
    """Yield values for the new variable, and what some parts of a tree are in terms of it."""
    if inner.kind != "call" or inner.value != "pow" or inner.arguments[1].varies:
        yield inner, {inner: u}
        return
    base = inner.arguments[0]
    powers = [n for n in dict.fromkeys(calls(tree)) if n.value == "pow" and n.arguments[0] == base]
    if found := _multiples([node.arguments[1] for node in powers]):
        pairs = list(zip(powers, found[1], strict=True))
        # One of the powers, at least, is a power of the variable alone; or the integrand is simple.
        for offset in dict.fromkeys([fmpq(0), *(shift / times for times, shift in found[1])]):
            images = {n: mul(power(u, k), power(base, s - k * offset)) for n, (k, s) in pairs}
            yield call("pow", base, add(found[0], number(offset))), images


def _without(tree: Tree, x: Tree) -> Tree | None:
    """Return a tree in a form that lacks a variable, if cancelling shows one."""
    if x not in tree.nodes():
        return tree
    coefficient, powers = split(tree)
    moving = {base: e for base, e in powers.items() if x in base.nodes()}
    if any(x in part.nodes() for base in moving for part in calls(base)):
        return None
    # Cancelling is not tried where it would multiply out a high power.
    sums = (n for base, e in moving.items() for n in power(base, e).nodes() if n.kind == "power")
    if any(abs(n.value) > HIGHEST_POWER and n.arguments[0].kind == "add" for n in sums):
        return None
    rest = factored(product(ONE.value, moving))
    fixed = product(coefficient, {base: e for base, e in powers.items() if base not in moving})
    return None if x in rest.nodes() else mul(fixed, rest)


def _by_inner(tree: Tree, x: Tree, inner: Tree, name: str) -> Iterator[Substitution]:
    u = variable_for(name, inner)
    for value, images in _images(tree, inner, u):
        moved = rewrite(tree, images.get)
        slope = rewrite(Substitution(x, u, value, ZERO).slope, {**images, value: u}.get)
        with suppress(ZeroDivisionError):
            parts = [_without(mul(term, power(slope, -1)), x) for term in terms_of(moved)]
            if None in parts and len(parts) > 1:
                parts = [_without(mul(moved, power(slope, -1)), x)]
            if None not in parts:
                yield Substitution(x, u, value, add(*filter(None, parts)))


def by_functions(tree: Tree, x: Tree, name: str) -> Iterator[Substitution]:
    """Yield the substitutions of a logarithm or a symbolic power that leave no ``x``."""
    seen: set[Tree] = set()
    for node in reversed(list(dict.fromkeys(calls(tree)))):
        is_power = node.value == "pow" and node.arguments[1].kind != "number"
        key = node.arguments[0] if is_power else node
        if (is_power or is_logarithm(node)) and key not in seen:
            seen.add(key)
            yield from _by_inner(tree, x, node, name)


def by_arguments(tree: Tree, x: Tree, name: str) -> Iterator[Substitution]:
    """Yield the substitutions of any other call, or of what stands in a call or under a root."""
    outer = (n for n in tree.nodes() if n.varies and (n.kind == "call" or n.is_radical()))
    inner = (part for node in outer for part in (node, *node.arguments) if part.varies)
    for node in dict.fromkeys(inner):
        if node != x and (has_call(node) or derivative(node, {x: ONE}).varies):
            yield from _by_inner(tree, x, node, name)
