"""Primitive elements of function algebras, their components, and their new constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from ..constants.field import Poly
from ..constants.linear import first_relation
from ..constants.polynomials import inverse_mod
from ..constants.tower import Extension
from ..constants.transcendental import RationalFunctions
from .algebra import Element
from .function import Function
from .matrices import Row, combine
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
            polynomials = [-field.polynomial(r[: len(powers)]) for r in expressions]
            return Primitive(element, field.polynomial(found[0]), polynomials)
    raise AssertionError("unreachable")


def components(primitive: Primitive) -> Iterator[tuple[Poly, Poly]]:
    """Yield each irreducible factor over ``k(x)`` with the polynomial of its indicator function."""
    polynomial = primitive.polynomial
    for factor, _ in primitive.element.algebra.scalars.field.factor(polynomial):
        cofactor = polynomial // factor
        yield factor, cofactor * inverse_mod(cofactor, factor)


def new_constant(curve: PlaneCurve) -> tuple[Extension, Function]:
    """Return the exact constant field of an irreducible curve with new constants, and its root."""
    field, degree = curve.field, curve.constant_degree

    def powers(row: Row) -> Iterator[Row]:
        power, matrix = curve.order.one, curve.order.matrix(row)
        while True:
            yield power
            power = combine(power, matrix)

    for weight in count():
        # The elements of exponent 0 come first in the basis, and they span the constants.
        row = [
            field.one * weight ** (i - 1) if 0 < i < degree else field.zero
            for i in range(curve.degree)
        ]
        minimal = first_relation(field, powers(row))
        if minimal.degree() == degree:
            return Extension(field, minimal), Function(curve, row, field.one)
    raise AssertionError("unreachable")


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
