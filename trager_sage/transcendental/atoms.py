"""The logarithms and the hyperexponential factors of an integrand, in a normal form.

The rational part of each exponent goes to a radical, by one projection that is linear over the
rationals. So no product of the factors that remain has a nonzero rational residue, and two such
products have an algebraic quotient only if it is locally constant. A locally constant function
that is not algebraic becomes one more parameter, a *weight*.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, count

from flint import fmpq

from ..constants.tower import rational_coordinates
from ..expressions.assumptions import assumed
from ..expressions.bindings import bindings_of
from ..expressions.from_sage import radical, value_of
from ..expressions.functions import (
    CIRCULAR,
    GIVEN,
    HYPERBOLIC,
    by_logarithms,
    calls,
    has_call,
    is_logarithm,
    quotient,
    total,
)
from ..expressions.sizes import checked, checked_power
from ..expressions.tree import (
    HALF,
    ONE,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    rewrite,
    scale,
    split,
)
from ..reading.constant_field import constant_fields, root_indices

WAVES = {"sin": "cis", "cos": "cis", "sinh": "cish", "cosh": "cish"}
"""The exponentials of which sines and cosines are made. They are paired again in the answer."""
FACTORS = ("exp", "pow", "cis", "cish")


class Outside(Exception):
    """An integrand does not lie in the class that was tried."""


class Symbols:
    """The names that are ``used``, and the ``weights``: symbols for locally constant functions."""

    def __init__(self, used: set[str]) -> None:
        self.used = set(used)
        self.weights: dict[Tree, Tree] = {}

    def fresh(self, favourite: str) -> str:
        """Take a name that is not yet used."""
        names = chain([favourite], (f"{favourite}{i}" for i in count()))
        name = next(name for name in names if name not in self.used)
        self.used.add(name)
        return name

    def new(self, value: Tree) -> Tree:
        """Return the weight for a function."""
        value = self.restored(value)
        known = (symbol for symbol, other in self.weights.items() if other == value)
        symbol = next(known, None) or Tree("symbol", self.fresh("weight"))
        self.weights[symbol] = value
        return symbol

    def restored(self, tree: Tree) -> Tree:
        """Put the functions in the place of their weights."""
        return rewrite(tree, self.weights.get) if self.weights else tree


def unit_of(name: str) -> Tree:
    """Return the multiple of its argument that a factor is the exponential of."""
    return I if name == "cis" else ONE


def as_exponential(node: Tree) -> Tree | None:
    """Write a factor with Sage's functions. This is a rule for ``rewrite``."""
    if node.kind == "call" and node.value in WAVES.values():
        return call("exp", mul(unit_of(node.value), node.arguments[0]))
    return None


def _linear(tree: Tree) -> tuple[Tree, list[tuple[Tree, Tree]]]:
    """Return the rest of an exponent, and the constant multiples of logarithms in it."""
    if is_logarithm(tree):
        return ZERO, [(ONE, tree)]
    moving = [part for part in tree.arguments if part.varies]
    if tree.kind == "add":
        parts = [_linear(term) for term in tree.arguments]
        return total(*(rest for rest, _ in parts)), [pair for _, pairs in parts for pair in pairs]
    if tree.kind == "mul" and len(moving) == 1 and has_call(tree):
        factor, (rest, pairs) = mul(tree, power(moving[0], -1)), _linear(moving[0])
        return mul(factor, rest), [(mul(factor, c), theta) for c, theta in pairs]
    return tree, []


def _raised(base: Tree, exponent: Tree) -> Tree:
    if exponent.kind == "number":
        return radical(base, exponent.value)
    return call("pow", base, exponent) if base.varies else value_of("pow", base, exponent)


def _spread(node: Tree, base: Tree, exponent: Tree, symbols: Symbols) -> Tree:
    """Take a power of a product factor by factor, which changes it by a weight."""
    factors = []
    for factor, times in split(base)[1].items():
        inner = scale(exponent, times)
        if factor.kind == "call" and factor.varies and factor.value == "exp":
            factors.append(call("exp", mul(inner, factor.arguments[0])))
        elif factor.kind == "call" and factor.varies and factor.value == "pow":
            factors.append(call("pow", factor.arguments[0], mul(inner, factor.arguments[1])))
        elif has_call(factor) and not (inner.kind == "number" and inner.value.q == 1):
            raise Outside
        elif factor.varies:
            factors.append(_raised(factor, inner))
    whole = mul(*factors)
    return mul(symbols.new(mul(node, power(whole, -1))), _opened(whole, symbols))


def _exponential(name: str, argument: Tree, symbols: Symbols) -> Tree:
    rest, pairs = _linear(argument)
    if name != "exp" or not pairs:
        return call(name, argument)
    factors = [call("exp", rest) if rest.varies else value_of("exp", rest)]
    for c, theta in pairs:
        is_log = theta.value == "log"
        part = _raised(theta.arguments[0], c) if is_log else call("exp", mul(c, theta))
        factors.append(_opened(part, symbols) if is_log else part)
    return mul(*factors)


def _opened(tree: Tree, symbols: Symbols) -> Tree:
    """Write waves by exponentials, and take powers apart."""

    def rule(node: Tree) -> Tree | None:
        if not has_call(node):
            return node
        first = node.arguments[0]
        if node.is_radical():
            return _spread(node, first, number(node.value), symbols)
        if node.kind != "call":
            return None
        if node.value in WAVES:
            wave = call(WAVES[node.value], first)
            if node.value.startswith("cos"):
                return scale(add(wave, power(wave, -1)), HALF)
            odd = add(wave, scale(power(wave, -1), -1))
            return scale(mul(odd, power(unit_of(wave.value), -1)), HALF)
        if node.value in (*CIRCULAR, *HYPERBOLIC) and _linear(first)[1]:
            return _opened(quotient(node), symbols)
        if node.value == "exp":
            return _exponential("exp", first, symbols)
        if node.value == "pow" and has_call(first):
            return _spread(node, first, node.arguments[1], symbols)
        return node

    return rewrite(tree, rule)


def _exponents(node: Tree) -> Iterator[Tree]:
    """Yield the exponents with which logands enter a factor."""
    if node.value == "pow" and node.arguments[0].varies:
        yield node.arguments[1]
    elif node.value in FACTORS:
        multiple = (
            value_of("log", node.arguments[0]) if node.value == "pow" else unit_of(node.value)
        )
        for c, theta in _linear(node.arguments[-1])[1]:
            if theta.value != GIVEN and has_call(theta.arguments[0]):
                raise Outside
            is_circular = theta.value != "log" and not theta.value.endswith("h")
            period = theta.arguments[1] if theta.value == GIVEN else I if is_circular else ONE
            yield mul(multiple, c, power(period, -1))


def _rational_parts(exponents: list[Tree]) -> dict[Tree, tuple[fmpq, Tree]]:
    """Split some constants into rational numbers and rests, of which no combination is rational."""
    constants, *others = constant_fields(root_indices(exponents))
    if others and bindings_of(exponents, assumed()):
        raise NotImplementedError(f"the exponents have several values where {assumed()}")
    if others:
        raise NotImplementedError("the roots in the exponents depend on each other")
    values = [constants.value(exponent) for exponent in exponents]
    one, *rows = rational_coordinates([constants.names.field(1), *values])
    place = next(i for i, c in enumerate(one) if c)
    parts = [fmpq(row[place]) / one[place] for row in rows]
    found: dict[Tree, tuple[fmpq, Tree]] = {}
    rests = [value - part for value, part in zip(values, parts, strict=True)]
    for exponent, part, rest in zip(exponents, parts, rests, strict=True):
        # Equal rests get one spelling, so that their powers cancel.
        if (first := exponents[rests.index(rest)]) in found:
            found[exponent] = part, found[first][1]
        else:
            found[exponent] = part, constants.names.scalar(rest) if part or rest == 0 else exponent
    return found


def _separated(node: Tree, parts: dict[Tree, tuple[fmpq, Tree]]) -> Tree | None:
    """Take the rational part out of the exponent of a power."""
    if node.kind != "call" or not node.varies:
        return None
    base, exponent = node.arguments[0], node.arguments[-1]
    if node.value != "pow" or not base.varies or exponent not in parts:
        return node
    return mul(checked_power(base, parts[exponent][0]), _raised(base, parts[exponent][1]))


def _by_logarithms(node: Tree, parts: dict[Tree, tuple[fmpq, Tree]]) -> Tree | None:
    """Write an exponential by logarithms, if a radical hides in it, as in ``exp(arctanh(x))``."""
    if node.kind != "call" or not node.varies:
        return None
    if node.value == "pow" and node.arguments[0].varies:
        return node
    if not any(parts[e][0] for e in _exponents(node) if e in parts):
        return node
    multiple = value_of("log", node.arguments[0]) if node.value == "pow" else unit_of(node.value)

    def logs(part: Tree) -> Tree | None:
        if part.kind == "call" and part.value == GIVEN:
            raise Outside
        return by_logarithms(part) if part.kind == "call" and part.value[:3] == "arc" else None

    return call("exp", mul(multiple, rewrite(node.arguments[-1], logs)))


def normal(tree: Tree, symbols: Symbols) -> Tree:
    """Return the same function, with its factors in the normal form."""
    while True:
        tree = checked(_opened(tree, symbols))
        for node in calls(tree):
            if node.value == "pow" and all(part.varies for part in node.arguments):
                raise Outside
        found = (e for node in calls(tree) for e in _exponents(node))
        # A power whose rational exponent is too deep a root for a curve stays as it is.
        kept = {n.arguments[1] for n in calls(tree) if is_deep_root(n)}
        exponents = [e for e in dict.fromkeys(found) if e not in kept]
        if all(e.kind == "symbol" for e in exponents) and not bindings_of(exponents, assumed()):
            return tree
        parts = _rational_parts(exponents)
        before, tree = tree, rewrite(tree, partial(_by_logarithms, parts=parts))
        if tree == before:
            return checked(rewrite(tree, partial(_separated, parts=parts)))


def as_factor(base: Tree, exponent: fmpq) -> Tree:
    """Write a root with a hyperexponential factor, whose exponent lies between -1 and 0."""
    return mul(power(base, exponent.ceil()), call("pow", base, number(exponent - exponent.ceil())))


def is_deep_root(node: Tree) -> bool:
    """Tell whether a call is a power with a rational exponent."""
    return node.value == "pow" and node.arguments[1].kind == "number"


def logarithms_of(tree: Tree) -> list[Tree]:
    """Return the outermost logarithms, each as ``a + b*log(u)`` if it occurs only in that form."""
    forms: dict[Tree, set[Tree]] = {}

    def visit(node: Tree) -> None:
        moving = [part for part in node.arguments if part.varies]
        inner = moving[0] if node.kind == "add" and len(moving) == 1 else node
        if inner.kind == "mul" and inner is not node:
            moving = [part for part in inner.arguments if part.varies]
            inner = moving[0] if len(moving) == 1 else inner
        if is_logarithm(inner):
            forms.setdefault(inner, set()).add(node)
        elif node.kind != "call":
            for part in node.arguments:
                visit(part)

    visit(tree)
    return [found.pop() if len(found) == 1 else theta for theta, found in forms.items()]
