"""Primitive elements of function algebras, their components, and their new constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from random import Random

from ..constants.elements import Poly
from ..constants.extension import Extension, adjoin_root
from ..constants.field import Field
from ..constants.linear import first_relation
from ..constants.polynomials import content, inverse_mod
from ..constants.transcendental import RationalFunctions
from .algebra import Element
from .curve import Curve
from .function import Function
from .matrices import Row, combine, primitive
from .plane_curve import PlaneCurve


@dataclass(frozen=True)
class Primitive:
    """An ``element`` with its minimal ``polynomial`` over ``k(x)``, and others in terms of it."""

    element: Element
    polynomial: Poly
    expressions: list[Poly]


def primitive_element(generators: Sequence[Element], wanted: Sequence[Element]) -> Primitive:
    """Find a combination of the generators, mostly the last, that has the wanted elements."""
    algebra = generators[0].algebra
    field = algebra.scalars.field
    for weight in count():
        element = generators[-1]
        for i, generator in enumerate(generators[:-1], 1):
            element = element + generator.scaled(weight**i)
        powers = [algebra.one]
        for _ in range(algebra.dimension):
            powers.append((powers[-1] * element).cancelled())
        found = algebra.linear_relations([*powers, *wanted])
        expressions = [r for r in found if not all(c == 0 for c in r[len(powers) :])]
        if len(expressions) == len(wanted):
            polynomials: list[Poly] = [-field.polynomial(r[: len(powers)]) for r in expressions]
            return Primitive(element, field.polynomial(found[0]), polynomials)
    raise AssertionError("unreachable")


def components(generator: Primitive) -> Iterator[tuple[Poly, Poly]]:
    """Yield each irreducible factor over ``k(x)`` with the polynomial of its indicator function."""
    polynomial = generator.polynomial
    for factor, _ in generator.element.algebra.scalars.field.factor(polynomial):
        cofactor = polynomial // factor
        yield factor, cofactor * inverse_mod(cofactor, factor)


def constant_generator(curve: Curve) -> tuple[Poly, Function]:
    """Return the minimal polynomial of a function that generates the exact constants, and it."""
    field, degree, chance = curve.field, curve.constant_degree, Random(0)

    def powers(row: Row) -> Iterator[Row]:
        power, matrix = curve.order.one, curve.order.matrix(row)
        while True:
            yield power
            power = combine(power, matrix)

    # The elements of exponent 0 come first in the basis, and they span the constants.
    scalars = [field(int(i == 1)) for i in range(degree)]
    while True:
        row = [field.one * c for c in scalars] + [field.zero] * (curve.degree - degree)
        minimal = first_relation(field, powers(row))
        if [e for _, e in field.factor(minimal)] != [1]:
            raise ValueError("the polynomial of the curve is reducible")
        if minimal.degree() == degree:
            return minimal, Function(curve, row, field.one)
        scalars = [field.random(chance) for _ in range(degree)]


def new_constant(curve: PlaneCurve) -> tuple[Extension, Function]:
    """Return the exact constant field of an irreducible curve with new constants, and its root."""
    minimal, constant = constant_generator(curve)
    return Extension(curve.field, minimal), constant


def absolute_factor(curve: PlaneCurve, constant: Function, scalars: RationalFunctions) -> Poly:
    """Return the factor, over the constants' ``k(x)``, of the polynomial of ``y``.

    It is the one on which ``constant`` is the root of the extension [Tra1984]_, chapter 3.
    """
    extension = scalars.constants
    assert isinstance(extension, Extension)

    def in_y(coefficients: Row) -> Poly:
        return scalars.field.polynomial([scalars.scalar(extension(c)) for c in coefficients])

    row, denominator = curve.in_powers(constant.row, curve.field)
    difference = in_y(row) - scalars.scalar(extension.root * extension(denominator))
    return in_y([c * curve.scale**i for i, c in enumerate(curve.equation)]).gcd(difference)


class ExactModel:
    """An irreducible curve with new constants, as the ``curve`` of the same field over them."""

    def __init__(self, source: PlaneCurve) -> None:
        self.source = source
        self.field, constant = new_constant(source)
        self._scalars = RationalFunctions(self.field)
        self._factor = absolute_factor(source, constant, self._scalars)
        self.polynomial, _ = self._scalars.cleared(self._factor)

    @cached_property
    def curve(self) -> PlaneCurve:
        """The absolutely irreducible curve."""
        return PlaneCurve(self.field, self.polynomial)

    def function(self, function: Function) -> Function:
        """Return the image of a function."""
        row, below = self.source.in_powers(function.row, self.source.field)
        scalars = self._scalars
        whole = scalars.field.polynomial([scalars.scalar(self.field(a)) for a in row])
        row, scale = scalars.cleared(whole % self._factor)
        row += [self.field.zero] * (self.curve.degree - len(row))
        return self.curve.function(row, scale * self.field(below * function.denominator))


def absolute_factors(field: Field, polynomial: Row) -> Iterator[tuple[Field, Row, int]]:
    """Yield one factor of each conjugacy class, with its least field and its multiplicity."""
    for q, multiplicity in field.factor(content(polynomial[-1], polynomial)):
        extension, root = adjoin_root(field, q)
        yield extension, [extension.x - root], multiplicity
    scalars = RationalFunctions(field)
    whole = scalars.field.polynomial([scalars.scalar(c) for c in polynomial])
    for factor, multiplicity in scalars.field.factor(whole):
        extension, row = field, scalars.cleared(factor)[0]
        if len(row) > 2 and (curve := PlaneCurve(field, row)).constant_degree > 1:
            model = ExactModel(curve)
            extension, row = model.field, model.polynomial
        yield extension, primitive(row[::-1])[::-1], multiplicity
