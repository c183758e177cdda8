r"""
Local expansions by Newton's polygon, one for each place, over its residue field.

Each edge of the polygon gives the leading terms of some branches, and a substitution leaves their
remaining terms to a smaller polygon, until a root is simple and Newton's iteration takes over.

Scaling the parameter keeps roots of the leading coefficients out of the field, as Duval does
(Schultz [Sch2015]_, section 9.2). At a tame place ``x - a`` is then a constant times a power of the
parameter. A wild place has no such expansion; there a birational monomial map takes the same step,
and ``x - a`` is a series too.

Two branches pass through the origin here, and on one of them ``y`` is about a square root of ``x``.

EXAMPLES::

    sage: from trager_sage.curves.puiseux import branches
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^3 + x*Y + x^3); model = sage_curve(L)
    sage: found = branches(model.curve, model.field.x)
    sage: sorted((b.ramification, b.valuation(model.function(y))) for b in found)
    [(1, 2), (2, 1)]
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import gcd, prod

from ..constants.elements import Poly, Scalar
from ..constants.field import Field
from ..constants.finite_extension import embedding, with_root
from ..constants.polynomials import content, reverse
from .curve import Curve
from .function import Function
from .integral_basis import equation_at_infinity, slope_at_infinity
from .matrices import Row, combine
from .series import evaluate, order_of, reciprocal, simple_root


@dataclass(frozen=True)
class _Step:
    """A root of the polynomial of an edge on which ``Y**q`` and ``X**m`` are of one size."""

    field: Field
    root: Scalar
    q: int
    m: int

    @property
    def cofactors(self) -> tuple[int, int]:
        """The least ``u`` and ``v`` with ``u*q - v*m = 1``."""
        v = -pow(self.m, -1, self.q) % self.q
        return (1 + v * self.m) // self.q, v

    @property
    def is_wild(self) -> bool:
        return self.field.characteristic > 0 and self.q % self.field.characteristic == 0

    def transform(self, equation: Row) -> Row:
        """Return the equation of the new coordinates, without its exceptional factor."""
        field, (u, v) = self.field, self.cofactors
        level = min(self.q * order_of(c) + self.m * j for j, c in enumerate(equation) if c)
        columns: dict[int, dict[int, Scalar]] = {}
        for j, polynomial in enumerate(equation):
            for i, c in enumerate(polynomial.coeffs()):
                if c != 0:
                    power, c = (v * i + u * j, c) if self.is_wild else (j, c * self.root ** (v * i))
                    columns.setdefault(power, {})[self.q * i + self.m * j - level] = c
        centre, result = self.root if self.is_wild else self.root**u, [field.zero]
        for power in range(max(columns), min(columns) - 1, -1):
            terms = columns.get(power, {})
            column = field.polynomial([terms.get(i, 0) for i in range(max(terms, default=0) + 1)])
            pairs = zip([*result, field.zero], [column, *result], strict=True)
            result = [a * centre + b if a and centre != 0 else b for a, b in pairs]
        return result[:-1]

    def undo(self, field: Field, x: Poly, y: Poly, length: int) -> tuple[Poly, Poly]:
        """Return the old coordinates as series, from the new ones."""
        (u, v), root = self.cofactors, embedding(self.field, field)(self.field.one * self.root)
        if self.is_wild:
            old = x**self.q * (y + root) ** v, x**self.m * (y + root) ** u
        else:
            old = x**self.q * root**v, x**self.m * (y + root**u)
        return old[0].truncate(length), old[1].truncate(length)


def _edges(equation: Row, end: int) -> Iterator[tuple[int, int, list[Scalar]]]:
    """Yield ``q``, ``m`` and the coefficients along each edge of Newton's polygon."""
    heights = {j: order_of(c) for j, c in enumerate(equation[: end + 1]) if c}
    start = 0
    while start < end:
        stop = end
        for j in (j for j in heights if j > start):
            drop, best = heights[start] - heights[j], heights[start] - heights[stop]
            if (drop * (stop - start), j) > (best * (j - start), stop):
                stop = j
        width, drop = stop - start, heights[start] - heights[stop]
        parts = gcd(width, drop)
        q, m = width // parts, drop // parts
        yield q, m, [equation[start + q * i][heights[start] - m * i] for i in range(parts + 1)]
        start = stop


def _resolve(field: Field, equation: Row, steps: list[_Step]) -> Iterator[tuple[list[_Step], Row]]:
    """Yield the steps after which each branch through the origin is a simple root."""
    multiplicity = next(j for j, c in enumerate(equation) if c[0] != 0)
    if multiplicity == 1:
        yield steps, equation
        return
    if not equation[0]:
        yield steps, [field.zero, field.one]
        equation, multiplicity = equation[1:], multiplicity - 1
    for q, m, coefficients in _edges(equation, multiplicity):
        yield from _follow(field, equation, steps, q, m, coefficients)


def _follow(
    field: Field, equation: Row, steps: list[_Step], q: int, m: int, coefficients: list[Scalar]
) -> Iterator[tuple[list[_Step], Row]]:
    for factor, _ in field.factor(field.polynomial(coefficients)):
        step = _Step(*with_root(field, factor), q, m)
        embed = embedding(field, step.field)
        moved = step.transform([embed(c) for c in equation])
        yield from _resolve(step.field, moved, [*steps, step])


@dataclass(frozen=True)
class Laurent:
    """The series ``t**order * unit``, as far as it was asked for."""

    order: int
    unit: Poly


class Branch:
    """A place, with series for ``x - centre`` (or ``1/x``) and for an integral generator."""

    def __init__(
        self, curve: Curve, ground: Field, centre: Scalar | None, steps: list[_Step], equation: Row
    ) -> None:
        self.curve, self.field = curve, steps[-1].field
        self._steps, self._equation = steps, equation
        self._embed = embedding(curve.field, self.field)
        self._line = None
        if centre is not None:
            self._line = self.field.x + embedding(ground, self.field)(ground.one * centre)
        self._known = (0, self.field.zero, self.field.zero)
        self._powers: dict[int, Poly] = {}

    def _coordinates(self, length: int) -> tuple[Poly, Poly]:
        if self._known[0] < length:
            x, y = self.field.x, simple_root(self.field, self._equation, length)
            for step in reversed(self._steps):
                x, y = step.undo(self.field, x, y, length)
            self._known, self._powers = (length, x, y), {0: self.field.one, 1: y}
        return self._known[1].truncate(length), self._known[2].truncate(length)

    @cached_property
    def ramification(self) -> int:
        """The ramification index over the line."""
        if any(step.is_wild for step in self._steps):
            return order_of(self._coordinates(self.curve.degree + 1)[0])
        return prod(step.q for step in self._steps)

    def _power(self, exponent: int) -> Poly:
        """Return a power of the generator, as far as that is known."""
        if exponent not in self._powers:
            part = 1 if exponent - 1 in self._powers else exponent // 2
            whole = self._power(part) * self._power(exponent - part)
            self._powers[exponent] = whole.truncate(self._known[0])
        return self._powers[exponent]

    def _series(self, row: Row, length: int) -> Poly:
        """Return the first terms of a polynomial in the local coordinates."""
        x, total = self._coordinates(length)[0], self.field.zero
        count = -(-length // self.ramification)
        for j, a in enumerate(row):
            if a and (a := a.truncate(count)):
                a = a if x == self.field.x else evaluate(self.field, a.coeffs(), x, length)
                total = total + a * self._power(j).truncate(length)
        return total.truncate(length)

    def _local(self, function: Function) -> tuple[Row, Poly]:
        """Return a function as a polynomial in the local generator, over a polynomial."""
        field, basis = self.field, self.curve.power_basis
        row = combine(function.row, basis.rows)
        below = function.denominator * basis.denominator
        # In lowest terms, the series need be no longer than the poles call for.
        common = content(below, row)
        *row, below = (self._embed(a // common) if a else field.zero for a in (*row, below))
        if self._line == field.x:
            return row, below
        if self._line is not None:
            return [a(self._line) if a else a for a in row], below(self._line)
        slope = slope_at_infinity(self.curve.equation)
        top = max(below.degree(), *(a.degree() + slope * i for i, a in enumerate(row) if a))
        row = [reverse(field, a, top - slope * i) for i, a in enumerate(row)]
        return row, reverse(field, below, top)

    def expand(self, function: Function, terms: int, *, is_differential: bool = False) -> Laurent:
        """Return the first terms of a nonzero function, or of ``function * dx/dt``."""
        field, (row, below) = self.field, self._local(function)
        if is_differential and self._line is None:
            below = -below.left_shift(2)
        length = terms + self.ramification * order_of(below) + 1
        while True:
            x, top = self._coordinates(length + 1)[0], self._series(row, length)
            top = (top * x.derivative()).truncate(length) if is_differential else top
            if top and order_of(top) + terms <= length:
                break
            length *= 2
        bottom = self._series([below], length)
        up, down = order_of(top), order_of(bottom)
        unit = top.right_shift(up) * reciprocal(field, bottom.right_shift(down), terms)
        return Laurent(up - down, unit.truncate(terms))

    def values(self, functions: list[Function]) -> list[Scalar]:
        """Return the values of some nonzero functions that have no pole here."""
        pairs = [self._local(function) for function in functions]
        orders = [self.ramification * order_of(below) for _, below in pairs]
        self._coordinates(max(orders) + 1)
        return [
            self._series(row, order + 1)[order] / self._series([below], order + 1)[order]
            for (row, below), order in zip(pairs, orders, strict=True)
        ]

    def valuation(self, function: Function, *, is_differential: bool = False) -> int:
        """Return the order of a nonzero function, or of ``function * dx``."""
        return self.expand(function, 1, is_differential=is_differential).order

    def residue(self, function: Function) -> Scalar:
        """Return the residue of ``function * dx``."""
        order = self.valuation(function, is_differential=True) if function else 0
        return (
            self.expand(function, -order, is_differential=True).unit[-order - 1]
            if order < 0
            else self.field(0)
        )


def branches(curve: Curve, prime: Poly | None) -> list[Branch]:
    """Return the places above an irreducible polynomial, or above infinity for ``None``."""
    if prime is None:
        ground, centre = curve.field, None
        _, equation = equation_at_infinity(ground, curve.equation)
    else:
        ground, centre = with_root(curve.field, prime)
        embed = embedding(curve.field, ground)
        equation = [embed(c)(ground.x + centre) if c else ground.zero for c in curve.equation]
    found = _follow(ground, equation, [], 1, 0, [c[0] for c in equation])
    return [Branch(curve, ground, centre, *pair) for pair in found]
