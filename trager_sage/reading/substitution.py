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
from ..expressions.functions import calls, derivative, has_call, is_logarithm, terms_of, total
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
    def slope(self) -> Tree:
        """The derivative of ``u`` by ``x``."""
        return rewrite(derivative(self.value, {self.x: ONE}), constant_logarithm)

    def back(self, tree: Tree) -> Tree:
        """Return the same function in terms of ``x``."""
        return joined_powers(rewrite(tree, {self.u: self.value}.get))

    def by_x(self, integrand: Tree) -> Tree:
        """Return an integrand in ``u`` as one in ``x``."""
        return self.back(mul(integrand, rewrite(self.slope, {self.value: self.u}.get)))

    def _logarithm(self, node: Tree) -> Tree | None:
        """Change a logarithm by a constant. That is allowed for no argument of a function."""
        if node.kind in ("add", "mul") or node.value == "root_sum":
            return None
        if node.kind != "call" or node.value != "log" or self.value.value not in ("exp", "pow"):
            return node
        powers, (*base, exponent) = split(node.arguments[0])[1], self.value.arguments
        if self.u not in powers:
            return node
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
        if _is_beside(moved, x, u):
            continue
        slope = rewrite(Substitution(x, u, value, ZERO).slope, {**images, value: u}.get)
        with suppress(ZeroDivisionError):
            parts = [_without(mul(term, power(slope, -1)), x) for term in terms_of(moved)]
            if None in parts and len(parts) > 1:
                parts = [_without(mul(moved, power(slope, -1)), x)]
            if None not in parts:
                yield Substitution(x, u, value, add(*filter(None, parts)))


def _is_beside(tree: Tree, x: Tree, u: Tree) -> bool:
    """Tell whether a sum in a denominator, a root or a call has terms in both variables."""
    inner = (n for n in tree.nodes() if n.kind == "call" or n.top < 0 or n.is_radical())
    sums = (
        part
        for node in inner
        if node.kind != "mul"
        for part in node.arguments
        if part.kind == "add"
    )
    return any({x, u} <= set(part.nodes()) for part in sums)


def _inner_functions(tree: Tree, x: Tree) -> Iterator[Tree]:
    """Yield the functions of which ``x`` is an elementary one, outer ones first."""
    seen: set[Tree] = set()
    nodes = [n for n in dict.fromkeys(calls(tree)) if not any(map(has_call, n.arguments))]
    for node in reversed(nodes):
        is_power = node.value == "pow" and node.arguments[0].varies and not node.arguments[1].varies
        key = node.arguments[0] if is_power else node
        if (
            is_logarithm(node) or (is_power and node.arguments[1].kind != "number")
        ) and key not in seen:
            seen.add(key)
            yield node
    for node in (n for n in dict.fromkeys(calls(tree)) if n.value == "log"):
        if node not in seen and _is_power_product(node.arguments[0]):
            yield node
    for node in nodes:
        argument = node.arguments[-1]
        if (
            not is_logarithm(node)
            and argument not in seen
            and derivative(argument, {x: ONE}).varies
        ):
            seen.add(argument)
            yield argument


def _is_power_product(tree: Tree) -> bool:
    """Tell whether a tree is a constant times a constant power of an algebraic function."""
    moving = [base for base in split(tree)[1] if base.varies]
    if len(moving) != 1 or moving[0].kind != "call":
        return len(moving) == 1 and not has_call(tree)
    base, *exponent = moving[0].arguments
    return moving[0].value == "pow" and not exponent[0].varies and _is_power_product(base)


def by_inner_function(tree: Tree, x: Tree, name: str) -> Substitution | None:
    """Return the substitution of a logarithm, a power or an argument that leaves no ``x``."""
    found = (s for inner in _inner_functions(tree, x) for s in _by_inner(tree, x, inner, name))
    return next(found, None)
