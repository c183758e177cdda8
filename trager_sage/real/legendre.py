"""Changes of variable that take a cubic or a quartic to ``(1 - a*t**2)*(1 - b*t**2)``."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

from flint import acb_poly
from sage.all import AA, QQ, PolynomialRing
from sage.structure.element import Element

from ..constants.elements import Poly
from ..expressions.algebraic_numbers import number_tree
from ..expressions.balls import Values, ball, settled
from ..expressions.from_sage import radical
from ..expressions.tree import HALF, MINUS_ONE, ONE, ZERO, Tree, add, mul, power, scale
from ..reading.constant_field import constant_fields, exact_number, is_numeric, root_indices
from ..reading.names import Names
from ..reading.reader import Reader
from ..writing.real_roots import negated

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


def _explicit_roots(names: Names, polynomial: Poly, *, by_formula: bool) -> list[Tree] | None:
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
            for a, b in permutations(_explicit_roots(names, quadratic, by_formula=True) or [], 2):
                yield Substitution(ZERO if pole is None else None, pole, ONE, 1, a, b)


def _by_roots(roots: list[Element]) -> Iterator[Substitution]:
    """Send four branch points to ``t**2`` = infinity, 0, 1 and ``1/b``."""
    for pole, zero, one, other in permutations([None] * (4 - len(roots)) + roots):
        factor = power(_ratio(one, zero, pole), -1)
        yield Substitution(
            zero, pole, factor, 2, ONE, power(mul(factor, _ratio(other, zero, pole)), -1)
        )


def _by_involution(coefficients: list[Tree]) -> Iterator[Substitution]:
    """Send to 0 and infinity the fixed points of an involution that swaps the roots in pairs.

    The fixed points of all three are the roots of the Jacobian of the quartic and its Hessian.
    """
    ring = PolynomialRing(QQ if all(c.kind == "number" for c in coefficients) else AA, "x")
    p = ring([exact_number(c).real() for c in coefficients])
    hessian = 4 * p * p.derivative(2) - 3 * p.derivative() ** 2
    jacobian = p * hessian.derivative() - p.derivative() * hessian
    fixed: list[Tree | None] = [
        number_tree(root) for root in jacobian.roots(AA, multiplicities=False)
    ]
    fixed += [None] * (jacobian.degree() < 6)
    for pole, zero in permutations(fixed[::-1], 2):
        if zero is None or pole is None:
            moved = add(mul(zero or pole or ZERO, ONE if zero else T), T if zero else ONE)
            top, bottom = moved, ONE if zero else T
        else:
            top, bottom = _minus(mul(pole, T), zero), _minus(T, ONE)
        terms = (mul(c, power(top, i), power(bottom, 4 - i)) for i, c in enumerate(coefficients))
        quartic = add(*terms)
        if all(c.contains(0) for c in ball(quartic, {T: acb_poly([0, 1])}).coeffs()[1::2]):
            (constants,) = constant_fields(root_indices([quartic]))
            even = Reader(constants, T).value(quartic).terms[()].over_poles()[0]
            for found in _by_symmetry(constants.names, even):
                if found.pole is None:
                    yield Substitution(zero, pole, ONE, 1, found.a, found.b)


def substitutions(names: Names, radicand: Poly) -> Iterator[Substitution]:
    """Yield substitutions for a monic cubic or quartic, the simplest first."""
    coefficients = [names.scalar(c) for c in radicand.coeffs()]
    is_real = all(is_numeric(c) and exact_number(c).imag() == 0 for c in coefficients)
    yield from _by_symmetry(names, radicand)
    if roots := _explicit_roots(names, radicand, by_formula=not is_real):
        yield from _by_roots(sorted(roots, key=lambda root: (root != ZERO, root.size)))
    if is_real:
        yield from _by_involution(coefficients)
