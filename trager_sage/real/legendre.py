"""Changes of variable that take a cubic or a quartic to ``(1 - a*t**2)*(1 - b*t**2)``."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Any

from sage.all import AA, PolynomialRing, QQbar

from ..constants.field import Poly
from ..symbolic.algebraic_numbers import number_tree
from ..symbolic.balls import HALF, Values, ball, settled
from ..symbolic.constant_field import exact_number, is_numeric
from ..symbolic.from_sage import radical
from ..symbolic.names import Names
from ..symbolic.real_roots import negated
from ..symbolic.tree import MINUS_ONE, ONE, ZERO, Tree, add, mul, power, scale

T = Tree("variable", "_t")


def _minus(left: Tree, right: Tree) -> Tree:
    return add(left, negated(right))


def _over(top: Tree, bottom: Tree) -> Tree:
    return mul(top, power(bottom, -1))


@dataclass(frozen=True)
class Substitution:
    """The variable ``t`` with ``t**exponent = factor*(x - zero)/(x - pole)``.

    A ``zero`` or a ``pole`` of ``None`` lies at infinity, and its bracket is left out.
    """

    zero: Tree | None
    pole: Tree | None
    factor: Tree
    exponent: int
    a: Tree
    b: Tree

    def t(self, x: Tree) -> Tree:
        """Return the new variable."""
        return power(mul(self.factor, _ratio(x, self.zero, self.pole)), ONE.value / self.exponent)

    def slope(self, x: Tree) -> Tree:
        """Return its derivative."""
        if self.pole is None:
            inner = ONE
        else:
            gap = MINUS_ONE if self.zero is None else _minus(self.zero, self.pole)
            inner = mul(gap, power(_minus(x, self.pole), -2))
        return scale(
            mul(self.factor, inner, power(self.t(x), 1 - self.exponent)),
            HALF ** (self.exponent - 1),
        )

    def x(self) -> Tree:
        """Return the old variable in terms of ``T``."""
        v = _over(power(T, self.exponent), self.factor)
        if self.zero is None or self.pole is None:
            return add(self.zero or self.pole or ZERO, power(v, 1 if self.pole is None else -1))
        return _over(_minus(mul(self.pole, v), self.zero), _minus(v, ONE))

    def is_real_at(self, x: Tree, values: Values) -> bool:
        """Tell whether the amplitude is real at a point, with a parameter below 1."""
        t, a, b = (settled(ball(tree, values)) for tree in (self.t(x), self.a, self.b))
        if not all(value.imag.is_zero() for value in (t, a, b)):
            return False
        return bool(a.real > b.real and (a * t * t).real < 1 if a.real > 0 else a.real < b.real < 0)


def _ratio(x: Tree | None, zero: Tree | None, pole: Tree | None) -> Tree:
    if x is None:
        return ONE
    top, bottom = (ONE if point is None else _minus(x, point) for point in (zero, pole))
    return _over(top, bottom)


def quadratic_roots(names: Names, q: Poly) -> list[Tree]:
    """Return the roots of a monic quadratic."""
    root = radical(names.scalar(q[1] * q[1] / 4 - q[0]), HALF)
    return [add(names.scalar(-q[1] / 2), scale(root, sign)) for sign in (1, -1)]


def _explicit_roots(names: Names, polynomial: Poly, by_formula: bool) -> list[Tree] | None:
    found = []
    for q, _ in names.field.factor(polynomial):
        if q.degree() == 1:
            found.append(names.scalar(-q[0]))
        elif q.degree() == 2 and by_formula:
            found += quadratic_roots(names, q)
        else:
            return None
    return found


def _by_symmetry(names: Names, radicand: Poly) -> Iterator[Substitution]:
    if radicand.degree() == 4 and radicand[1] == 0 and radicand[3] == 0:
        for pole, order in ((None, -1), (ZERO, 1)):
            quadratic = names.field.polynomial(radicand.coeffs()[:: 2 * order])
            for a, b in permutations(_explicit_roots(names, quadratic, True) or [], 2):
                yield Substitution(ZERO if pole is None else None, pole, ONE, 1, a, b)


def _by_roots(roots: list[Any]) -> Iterator[Substitution]:
    """Send four branch points to ``t**2`` = infinity, 0, 1 and ``1/b``."""
    for pole, zero, one, other in permutations([None] * (4 - len(roots)) + roots):
        factor = power(_ratio(one, zero, pole), -1)
        yield Substitution(
            zero, pole, factor, 2, ONE, power(mul(factor, _ratio(other, zero, pole)), -1)
        )


def _by_real_factors(coefficients: list[Tree]) -> Iterator[Substitution]:
    """Send to 0 and infinity the fixed points of the involution that swaps roots in pairs."""
    ring = PolynomialRing(QQbar, "x")
    roots = ring([exact_number(c) for c in coefficients]).roots(multiplicities=False)
    for partner in range(1, len(roots)) if len(roots) == 4 else range(1, 4):
        pair = [roots[0], *roots[partner : partner + 1]]
        rest = [root for i, root in enumerate(roots) if i not in (0, partner)]
        if not all(root.imag() == 0 or root.conjugate() in pair for root in pair):
            continue
        first, second = (ring.prod(ring.gen() - root for root in part) for part in (pair, rest))
        wronskian = first.derivative() * second - first * second.derivative()
        c, b, a = (wronskian[i].real() for i in range(3))
        if a == 0:
            fixed = [-c / b, None]
        elif (discriminant := b * b - 4 * a * c) > 0:
            fixed = [(-b + sign * discriminant.sqrt()) / (2 * a) for sign in (1, -1)]
        else:
            continue
        for zero, pole in (fixed, fixed[::-1]):
            inverses = (
                (1 if pole is None else root - pole) / (1 if zero is None else root - zero)
                for root in (pair[0], rest[0])
            )
            squares = [number_tree(AA((inverse**2).real())) for inverse in inverses]
            ends = [None if point is None else number_tree(point) for point in (zero, pole)]
            for a, b in permutations(squares):
                yield Substitution(ends[0], ends[1], ONE, 1, a, b)


def substitutions(names: Names, radicand: Poly) -> Iterator[Substitution]:
    """Yield substitutions for a monic cubic or quartic, the simplest first."""
    coefficients = [names.scalar(c) for c in radicand.coeffs()]
    is_real = all(is_numeric(c) and exact_number(c).imag() == 0 for c in coefficients)
    yield from _by_symmetry(names, radicand)
    if roots := _explicit_roots(names, radicand, not is_real):
        yield from _by_roots(sorted(roots, key=lambda root: (root != ZERO, root.size)))
    if is_real:
        yield from _by_real_factors(coefficients)
