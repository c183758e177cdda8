"""Generic values of the symbols, which provably meet the assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from random import Random
from typing import Any

from flint import acb, ctx, fmpq
from sage.all import PolynomialRing, QQbar
from sage.symbolic.expression import Expression

from . import guesses
from .algebraic_numbers import number_tree
from .assumptions import Assumptions, names_in
from .balls import Values, guess_ball
from .bindings import Binding, is_formal_value, triangular
from .context import Context
from .enclosure import UNKNOWN, enclose
from .from_sage import read
from .opening import opened, written
from .signs import ANY, COMPLEX, NULL, REAL, Signs
from .to_sage import write
from .tree import HALF, PI, ZERO, E, I, Tree, add, call, mul, number, power, rewrite, scale

Exact = tuple[fmpq, fmpq]
"""The real and the imaginary part of a value."""
Assignment = dict[str, Any]
"""An ``Exact`` value for each name, or a tree where the assumptions allow no rational one."""

ATTEMPTS = 600


class EmptyRange(ValueError):
    """No values were found that meet some assumptions."""


class _Formal(str):
    """The name of a value of one of the user's own functions, which is one more unknown."""

    source: Expression


def _name(unknown: Tree) -> str:
    if unknown.kind == "symbol":
        return str(unknown.value)
    name = _Formal(unknown.value)
    name.source = unknown.source
    return name


def as_tree(value: Exact | Tree) -> Tree:
    """Return the value of one name."""
    if isinstance(value, Tree):
        return value
    return add(number(value[0]), scale(I, value[1]))


def in_balls(point: Assignment) -> Values:
    """Return the values for trees, where a name may be that of a symbol or of a variable."""
    balls = {n: enclose(v, {}) if isinstance(v, Tree) else acb(*v) for n, v in point.items()}
    return {Tree(kind, str(n)): z for n, z in balls.items() for kind in ("symbol", "variable")}


def in_sage(point: Assignment) -> dict[Expression, Expression]:
    """Return the values as a substitution."""
    values = {name: written(as_tree(value)) for name, value in point.items()}
    found = {write(Tree("symbol", n)): v for n, v in values.items() if not isinstance(n, _Formal)}
    # Sage substitutes the arguments of a function first.
    return found | {n.source.subs(found): v for n, v in values.items() if isinstance(n, _Formal)}


@lru_cache(maxsize=256)
def _with_symbols(tree: Tree) -> tuple[Tree, dict[Tree, Tree]]:
    """Open a tree, and give a symbol to each leaf that is left."""
    whole = opened(tree)
    leaves = (n for n in whole.nodes() if n.kind == "constant" and n not in (PI, E))
    symbols = {leaf: Tree("symbol", leaf.value) for leaf in leaves}
    return rewrite(whole, symbols.get) if symbols else whole, symbols


def enclosed(tree: Tree, values: Values) -> acb:
    """Return a ball that holds the value of a tree.

    One of the user's own functions has any value that suits the assumptions. For a special
    function that Arb is not asked about, Sage's numerical value is trusted.
    """
    whole, symbols = _with_symbols(tree)
    for leaf, symbol in symbols.items():
        if symbol not in values:
            value = enclose(leaf, values)
            with suppress(ValueError, ZeroDivisionError):
                value = value if value.is_finite() else guess_ball(leaf, values)
            values = {**values, symbol: value}
    try:
        return enclose(whole, values)
    except ZeroDivisionError:
        return UNKNOWN


def at_point(tree: Tree, point: Assignment) -> Tree:
    """Return an opened tree with exact values for the names of a point."""
    whole, symbols = _with_symbols(tree)
    leaves = {symbol: leaf for leaf, symbol in symbols.items()}

    def rule(node: Tree) -> Tree | None:
        if node.kind in ("symbol", "variable") and node.value in point:
            return as_tree(point[node.value])
        return leaves.get(node)

    return rewrite(whole, rule)


def _signs_in(value: acb) -> Signs:
    if not value.imag.contains(0):
        return frozenset([COMPLEX])
    real = value.real
    signs = frozenset([1]) if real > 0 else frozenset([-1]) if real < 0 else REAL
    signs = NULL if real.is_zero() else signs
    return signs if value.imag.is_zero() else signs | (ANY - REAL)


def _roots(coefficients: list[Tree]) -> list[Tree]:
    """Return the roots of a polynomial whose coefficients are algebraic numbers."""
    if Context().is_zero(coefficients[-1]) is not False:
        return []
    *rest, last = (mul(c, power(coefficients[-1], -1)) for c in coefficients[:-1])
    if not rest:
        return [scale(last, -1)]
    if not rest[1:]:
        middle = scale(last, -HALF)
        root = power(add(power(middle, 2), scale(rest[0], -1)), HALF)
        return [add(middle, root), add(middle, scale(root, -1))]
    polynomial = PolynomialRing(QQbar, "t")([QQbar(written(c)) for c in coefficients])
    return list(map(number_tree, polynomial.roots(multiplicities=False)))


class Sampler:
    """Draws values for some symbols, with a prime ``denominator`` that keeps them generic."""

    def __init__(self, facts: Assumptions, names: set[str], denominator: int) -> None:
        self.facts, self.denominator = facts.about(names), denominator
        self._chance = Random(guesses.SEED)
        self.differences = [read(r.lhs() - r.rhs(), {}) for r in self.facts.relations]
        nodes = (node for difference in self.differences for node in opened(difference).nodes())
        self._unknowns = {
            **{n: Tree("symbol", n) for n in sorted(names | names_in(*self.facts.relations))},
            **{_name(node): node for node in nodes if is_formal_value(node)},
        }
        self.names = list(self._unknowns)

    def _is_in_domain(self, name: str, value: Exact | Tree) -> bool:
        words = {word for other, word in self.facts.domains if other == name}
        if isinstance(value, Tree):
            if name in self.facts.rationals or (
                words & {"irrational", "noninteger"} and QQbar(written(value)).degree() == 1
            ):
                return False
            return name not in self.facts.reals or Context().is_real(value)
        (real, imaginary), step = value, self.facts.integer_step(name)
        if (imaginary and name in self.facts.reals) or "irrational" in words:
            return False
        if step:
            return bool(real.q == 1 and real.p % step[0] == step[1])
        return real.q != 1 or "noninteger" not in words

    def allows(self, point: Assignment) -> bool:
        """Tell whether the assumptions are proved to hold at a point."""
        if not self.facts:
            return True
        if not all(self._is_in_domain(name, value) for name, value in point.items()):
            return False
        with ctx.workprec(300):
            values, unproved = in_balls(point), []
            for tree, signs in Context.of(self.facts).facts:
                value = enclosed(tree, values)
                if not (value.is_finite() and _signs_in(value) & signs):
                    return False
                unproved += [] if _signs_in(value) <= signs else [(tree, signs)]
        try:
            return all(Context().signs(at_point(tree, point)) <= signs for tree, signs in unproved)
        except ArithmeticError:
            return False

    def fraction(self) -> fmpq:
        """Return a random number between 1/8 and 1."""
        top = self.denominator
        return fmpq(self._chance.randrange(top // 8, top), top)

    def _value(self, name: str, attempt: int, centre: Exact) -> Exact | Tree:
        chance, zero = self._chance, fmpq(0)
        if attempt == 0:
            real, imaginary = self.fraction(), zero
        else:
            reach = chance.randint(-2, 2) if attempt % 3 else chance.randint(-attempt // 8, 3)
            real, imaginary = (
                part + self.fraction() * chance.choice((1, -1)) * fmpq(4) ** reach
                for part in centre
            )
        if step := self.facts.integer_step(name):
            whole = (real * (1000 if attempt < 50 else 1)).floor()
            return fmpq(whole - whole % step[0] + step[1]), zero
        if (name, "irrational") in self.facts.domains:
            return add(number(real), scale(power(number(2), HALF), real / 1024))
        if (name, "imaginary") in self.facts.domains:
            return zero, imaginary or real
        return real, zero if name in self.facts.reals or attempt % 4 == 1 else imaginary

    def _guess_centre(self) -> dict[str, Exact]:
        """Return values near which the inequalities hold strictly, if Z3 finds any."""
        context, unknowns = Context.of(self.facts), list(self._unknowns.values())
        parts = [*unknowns, *(call("imag_part", unknown) for unknown in unknowns)]
        strict = [(tree, signs - NULL or signs) for tree, signs in context.facts]
        model = context.system(strict).model(parts) or context.system(context.facts).model(parts)
        pairs = self._unknowns.items() if model else ()
        return {n: (model[u], model[call("imag_part", u)]) for n, u in pairs if model}

    def _bound(self, point: Assignment, bindings: tuple[Binding, ...]) -> Assignment | None:
        """Replace the values of the bound unknowns by roots of their equations."""
        for binding in bindings:
            try:
                roots = _roots([at_point(c, point) for c in binding.coefficients])
            except ArithmeticError:
                return None
            if not roots:
                return None
            root = Context().simplified(self._chance.choice(roots))
            value = (root.value, ZERO.value) if root.kind == "number" else root
            point = {**point, _name(binding.unknown): value}
        return point

    def points(self) -> Iterator[Assignment]:
        """Yield allowed points, near and far; the first lies between 0 and 1 if it may."""
        centres: list[dict[str, Exact]] = [{}]
        is_found, origin, bindings = False, (fmpq(0), fmpq(0)), triangular(self.facts).bindings
        for attempt in range(-8 if self.differences else 0, ATTEMPTS):
            if attempt == 30 and self.differences:
                centres.append(self._guess_centre())
            if attempt <= 0 and is_found:
                continue
            centre = self._chance.choice(centres)
            drawn = {n: self._value(n, max(attempt, 0), centre.get(n, origin)) for n in self.names}
            point = self._bound(drawn, bindings)
            if point is not None and self.allows(point):
                is_found = True
                yield point
        if not is_found:
            raise EmptyRange(f"found no generic values that meet the assumptions {self.facts}")
