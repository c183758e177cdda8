"""Differentials ``R(v) * prod(q(v)**-e) dv``, and their changes of variable.

The product is never written anew. A term keeps the tree of the user's own radicals, of which only
the logarithmic derivative matters. So each change is right on every branch.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import lcm

from flint import fmpq

from ..constants.elements import Poly, Scalar
from ..constants.field import Field, monic
from ..constants.polynomials import expand
from ..constants.subfields import minimal_polynomial
from ..curves.algebra import Algebra
from ..curves.parametrisation import compose
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction
from ..expressions.short_forms import common_factor, shortest
from ..expressions.tree import ZERO, Tree, mul, number, power, split
from ..expressions.tree_ring import factored
from ..integration.differential import Differential
from ..integration.hermite import hermite_reduce
from ..reading.chart import Chart
from ..reading.names import Names
from ..reading.pieces import Piece

Branches = list[tuple[Poly, fmpq]]
Point = Scalar | None
"""A value of the variable, or ``None`` for infinity."""


def linear_ratio(field: Field, zero: Point, pole: Point) -> RationalFunction:
    """Return ``(v - zero)/(v - pole)``, without the bracket of an infinite point."""
    pairs = [(field.x - point, e) for point, e in ((zero, 1), (pole, -1)) if point is not None]
    return RationalFunction(field, field.one, pairs)


def _merged(branches: Branches) -> Branches:
    found: Branches = []
    for q, e in branches:
        found = [(p, f) for p, f in found if p != q] + [(q, e + sum(f for p, f in found if p == q))]
    return found


@dataclass(frozen=True, eq=False)
class Term:
    """The differential ``rational(v) * weight dv``, where ``v`` is a function on a ``chart``.

    The ``weight`` is a locally constant multiple of the product of ``q(v)**-e`` over the
    ``branches``, whose ``q`` are monic irreducibles and whose ``e`` lie between 0 and 1.
    """

    chart: Chart
    v: RationalFunction
    rational: RationalFunction
    branches: Branches
    weight: Tree

    @classmethod
    def of_piece(cls, piece: Piece, differential: Differential) -> Term:
        """Return a differential on the radical curve of a piece."""
        chart, curve = piece.chart, differential.curve
        assert isinstance(curve, RadicalCurve)
        weight = mul(piece.indicator, chart.element(piece.multiplier * piece.y**-1))
        return cls(
            chart,
            linear_ratio(curve.field, curve.field(0), None),
            (piece.function(differential) * piece.y).terms[()].cancelled(),
            [(q, fmpq(a, curve.degree)) for q, a in curve.factors],
            weight,
        )

    @property
    def field(self) -> Field:
        """The constants."""
        return self.chart.names.field

    @cached_property
    def at_infinity(self) -> fmpq:
        """The exponent at infinity, from 0 up to 1."""
        total = -sum((e * q.degree() for q, e in self.branches), fmpq(0))
        return total - total.floor()

    @property
    def count(self) -> int:
        """The number of branch points."""
        return sum(q.degree() for q, _ in self.branches) + bool(self.at_infinity)

    @property
    def points(self) -> list[tuple[Point, fmpq]]:
        """The rational branch points with their exponents: 0 first, and infinity last."""
        finite = [(-q[0], e) for q, e in self.branches if q.degree() == 1]
        finite.sort(key=lambda pair: (pair[0] != 0, self.chart.names.scalar(pair[0]).size))
        return [*finite, *([(None, self.at_infinity)] if self.at_infinity else [])]

    def tree(self, function: RationalFunction | Poly) -> Tree:
        """Return a function of ``v`` in the user's variable."""
        if not isinstance(function, RationalFunction):
            function = RationalFunction(self.field, function)
        found = self.chart.term(compose(function, self.v)) if function else ZERO
        coefficient, powers = split(found)
        parts = (power(self._short(base) if base.varies else base, e) for base, e in powers.items())
        return mul(number(coefficient), *parts)

    def _short(self, base: Tree) -> Tree:
        is_plain = self.chart.variable.kind == "variable"
        base = base if is_plain else shortest(base, factored(base))
        return mul(*common_factor([base])) if base.kind == "add" else base

    def over(self, names: Names) -> Term:
        """Return the same term over more constants."""
        field = names.field
        if field is self.field:
            return self

        def lifted(function: RationalFunction) -> RationalFunction:
            factors = [(p, e) for q, e in function.factors for p, _ in field.factor(field.embed(q))]
            return RationalFunction(field, field.embed(function.numerator), factors)

        branches = [(p, e) for q, e in self.branches for p, _ in field.factor(field.embed(q))]
        chart = self.chart.over(names)
        return Term(chart, lifted(self.v), lifted(self.rational), branches, self.weight)

    def _normalised(self) -> Term:
        """Move the whole parts of the exponents into the rational function."""
        branches = _merged(self.branches)
        whole = [(q, int(e.floor())) for q, e in branches if e.floor()]
        shift = RationalFunction(self.field, self.field.one, whole)
        return replace(
            self,
            rational=(self.rational * shift**-1).cancelled(),
            branches=[(q, e - e.floor()) for q, e in branches if e.q > 1],
            weight=mul(self.weight, self.tree(shift)),
        )

    def pulled_back(self, old: RationalFunction, chart: Chart, new: RationalFunction) -> Term:
        """Change to a variable that is ``new`` on a chart, and of which ``v`` is ``old``."""
        field = self.field
        branches = [
            (p, e * k)
            for q, e in self.branches
            for p, k in compose(RationalFunction(field, q), old).factored().factors
        ]
        rational = compose(self.rational, old) * old.derivative().cancelled()
        return Term(chart, new, rational, branches, self.weight)._normalised()

    def moved(self, zero: Point, pole: Point, multiple: Scalar | int = 1) -> Term:
        """Change to the variable ``multiple*(v - zero)/(v - pole)``."""
        field, c = self.field, self.field(multiple)
        if pole is None:
            assert zero is not None
            old = RationalFunction(field, field.x * (1 / c) + zero)
        elif zero is None:
            old = RationalFunction(field, field.x * pole + c, [(field.x, -1)])
        else:
            old = RationalFunction(field, field.x * pole - zero * c, [(field.x - c, -1)])
        new = compose(linear_ratio(field, zero, pole).scaled(c), self.v).factored()
        return self.pulled_back(old, self.chart, new)

    def by_root(self, root: Tree, index: int) -> Term:
        """Change to a variable whose power is ``v``."""
        field = self.field
        identity = linear_ratio(field, field(0), None)
        chart = Chart(self.chart.names, Algebra(field), root, [], [])
        return self.pulled_back(identity**index, chart, identity)

    def products(self) -> Branches:
        """Return, for each exponent, the product of its polynomials other than ``v``."""
        others = [(q, e) for q, e in self.branches if q != self.field.x]
        return [
            (expand(self.field, [(q, 1) for q, f in others if f == e]), e)
            for e in dict.fromkeys(e for _, e in others)
        ]

    def by_power(self, k: int) -> Iterator[Term]:
        """Split by the characters of ``v -> zeta*v``, which must permute the branch points."""
        field, (top, poles), x = self.field, self.rational.over_poles(), self.field.x
        images = [(monic(minimal_polynomial(field, x**k % q, q)), e) for q, e in poles]
        factors = [(q, max(f for p, f in images if p == q)) for q, _ in _merged(images)]
        top = top * (expand(field, factors)(x**k) // expand(field, poles))
        branches = [
            (q, e)
            for p, e in self.products()
            for q, _ in field.factor(field.polynomial(p.coeffs()[::k]))
        ]
        at_zero = sum((e for q, e in self.branches if q == x), fmpq(0))
        for j in range(k):
            if part := field.polynomial(top.coeffs()[j::k]) * fmpq(1, k):
                yield Term(
                    self.chart,
                    self.v**k,
                    RationalFunction(field, part, [(q, -e) for q, e in factors]),
                    [*branches, (x, (at_zero + k - 1 - j) / k)],
                    mul(self.weight, power(self.tree(x), j + 1 - k)),
                )._normalised()

    @property
    def curve(self) -> RadicalCurve:
        """The curve on which the weight is a constant over ``y``."""
        n = lcm(*(int(e.q) for _, e in self.branches))
        return RadicalCurve(
            self.field, n, self.field(1), [(q, int(e * n)) for q, e in self.branches]
        )

    @property
    def differential(self) -> Differential:
        """The term on that curve, whose last basis element is the branch polynomial over ``y``."""
        field, curve = self.field, self.curve
        over = RationalFunction(field, field.one, [(q, -1) for q, _ in self.branches])
        top, poles = (self.rational * over).cancelled().over_poles()
        return Differential(curve, [field.zero] * (curve.degree - 1) + [top], poles)

    def reduced(self) -> tuple[Tree, Term]:
        """Return the algebraic part of the integral, and a term with simple poles for the rest."""
        field, (exact, rest) = self.field, hermite_reduce(self.differential)
        branch = RationalFunction(field, field.one, [(q, 1) for q, _ in self.branches])
        first, second = (
            (RationalFunction(field, top, [(q, -e) for q, e in poles]) * branch).cancelled()
            for top, poles in ((exact.function().row[-1], exact.poles), (rest.row[-1], rest.poles))
        )
        return mul(self.tree(first), self.weight), replace(self, rational=second)
