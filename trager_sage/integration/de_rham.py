r"""
Differentials of the three kinds, and coordinates modulo exact ones.

Hermite reduction is a normal form modulo exact differentials, so the reduced differentials without
finite residues form a space of finite dimension. Its part without any residue has dimension twice
the genus, and half of that has no pole (Schultz [Sch2015]_, section 5).

EXAMPLES::

    sage: from trager_sage import normal_form
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1)
    sage: found = normal_form(x^4/y); found.first_kind, found.second_kind
    ((0), (-4/7))
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import count
from operator import add

from ..constants.elements import Scalar
from ..constants.linear import combination, flatten, relations
from ..constants.polynomials import expand, lcm
from ..curves.canonical import anticanonical, factorisation
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function, over_one_denominator
from ..curves.ideal import Ideal
from ..curves.matrices import Row, combine, solve
from .differential import Differential
from .hermite import hermite_reduce, residue_at_infinity


@dataclass(frozen=True)
class Coordinates:
    """A differential as ``d(exact)``, a combination of the three bases, and ``finite * dx``.

    The last has simple poles only, and depends on the finite residues alone.
    """

    exact: Function
    first: list[Scalar]
    second: list[Scalar]
    third: list[Scalar]
    finite: Function


def reduced(function: Function) -> Differential:
    """Return the normal form of ``function * dx`` modulo exact differentials."""
    return hermite_reduce(Differential.of_function(function))[1]


def linear_combination(curve: Curve, scalars: Sequence[Scalar], terms: list[Function]) -> Function:
    """Return a sum of constant multiples of functions."""
    zero = Function.of_polynomial(curve, curve.field.zero)
    scaled = (f.scaled(c) for c, f in zip(scalars, terms, strict=True) if c != 0)
    return reduce(add, scaled, zero).normalised()


def coordinates_in(basis: list[Function], target: Function) -> list[Scalar] | None:
    """Return constants that make a function from some others, if there are any."""
    *vectors, wanted = flatten(over_one_denominator([*basis, target])[0])
    return combination(target.curve.field, vectors, wanted)


def _new_ones(old: list[Function], candidates: list[Function]) -> list[int]:
    """Return the places of candidates that extend the span of some independent functions."""
    if not candidates:
        return []
    vectors = flatten(over_one_denominator(old + candidates)[0])
    found = relations(candidates[0].curve.field, vectors)
    dependent = {max(i for i, c in enumerate(relation) if c != 0) for relation in found}
    return [i for i in range(len(candidates)) if len(old) + i not in dependent]


class DeRham:
    """The bases over ``k`` for one curve. A function stands for its product with ``dx``."""

    def __init__(self, curve: Curve) -> None:
        self.curve, self._regular = curve, anticanonical(curve)

    @cached_property
    def _infinity(self) -> Ideal:
        order = self.curve.order_at_infinity
        return Ideal(order, order.radical(self.curve.field.x))

    @cached_property
    def _logarithmic(self) -> Divisor:
        return self._regular - Divisor.of_ideal(self.curve, self._infinity)

    @cached_property
    def first(self) -> list[Function]:
        """A basis of the differentials without poles."""
        return [f.monic() for f in self._regular.sections()]

    @cached_property
    def third(self) -> list[Function]:
        """A basis of those with simple poles at infinity only, modulo the first kind."""
        candidates = self._logarithmic.sections()
        return [candidates[i].monic() for i in _new_ones(self.first, candidates)]

    @cached_property
    def second(self) -> list[Function]:
        """A basis of those with poles at infinity and no residue, modulo exact and first kind."""
        curve = self.curve
        chosen: list[Function] = []
        known = [*self.first, *self.third]
        for level in count(1):
            if len(chosen) == len(self.first):
                break
            candidates = [
                f.scaled(curve.field.x ** (level - d)) for d, f in self._logarithmic.normal_basis
            ]
            images = [reduced(f).function() for f in candidates]
            for i in _new_ones(known, images):
                known.append(images[i])
                chosen.append(candidates[i].monic())
        return [f - self._with_residues_of(f) for f in chosen]

    def _with_residues_of(self, function: Function) -> Function:
        rows = [residue_at_infinity(reduced(f)) for f in (*self.third, function)]
        *vectors, target = flatten([self._infinity.reduce(row) for row in rows])
        scalars = combination(self.curve.field, vectors, target)
        assert scalars is not None
        return linear_combination(self.curve, scalars, self.third)

    def coordinates(self, function: Function) -> Coordinates:
        """Return the normal form of ``function * dx``."""
        curve, rest = self.curve, reduced(function)
        # In this basis a proper fraction has at most simple poles at infinity (Lemma 5.3).
        rows, scale = over_one_denominator([f for _, f in self._logarithmic.normal_basis])
        (row,), determinant = solve(rows, [rest.row])
        below = rest.denominator * determinant
        proper = combine([a * scale % below for a in row], rows)
        finite = Function(curve, proper, below * scale).normalised()
        basis = [*self.first, *self.second, *self.third]
        images = [reduced(f).function() for f in basis]
        scalars = coordinates_in(images, reduced(function - finite).function())
        if scalars is None:
            raise ArithmeticError("the bases of differentials do not span")
        exact = function - finite - linear_combination(curve, scalars, basis)
        g = len(self.first)
        return Coordinates(
            hermite_reduce(Differential.of_function(exact))[0].function().normalised(),
            scalars[:g],
            scalars[g : 2 * g],
            scalars[2 * g :],
            finite,
        )

    def with_residues(self, divisor: Divisor) -> Function:
        """Return a differential with simple poles whose residues are a divisor's multiplicities."""
        curve, field = self.curve, self.curve.field
        places, allowed, denominator = list(factorisation(divisor)), self._regular, curve.branch
        for place, _, _ in places:
            allowed = allowed - Divisor.of_ideal(curve, place)
            if place.order is divisor.finite.order:
                denominator = lcm(denominator, place.minimum)
        poles, basis = field.factor(denominator), allowed.sections()
        slope, one = expand(field, poles).derivative(), curve.order.one

        def residues(f: Function) -> Row:
            row = [a * denominator // f.denominator for a in f.row]
            far = residue_at_infinity(Differential(curve, row, poles))
            return [
                a * index
                for place, index, _ in places
                for a in place.reduce(row if place.order is divisor.finite.order else far)
            ]

        wanted = [
            a * multiplicity
            for place, _, multiplicity in places
            for a in place.reduce(
                [b * slope for b in one] if place.order is divisor.finite.order else one
            )
        ]
        *vectors, target = flatten([*map(residues, basis), wanted])
        scalars = combination(field, vectors, target)
        if scalars is None:
            raise ArithmeticError("no differential has these residues")
        return linear_combination(curve, scalars, basis)
