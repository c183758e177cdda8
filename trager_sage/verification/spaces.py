"""Sage's Riemann-Roch spaces on a model over a finite field.

Two of Sage's steps take a time that grows with the size of the field, or never end: Singular's
normalisation, and the factorisation of an ideal at a singular point. Both are bypassed here.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from sage.all import FunctionField, block_matrix, identity_matrix, lcm, matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from .models import Model


def _span(rows: Matrix, *, is_triangular: bool = False) -> Matrix:
    """Return a basis of what some rows span over the polynomials."""
    scale = lcm([entry.denominator() for entry in rows.list()])
    integral = matrix(
        scale.parent(), [[(c * scale).numerator() for c in row[::-1]] for row in rows]
    )
    form = integral.hermite_form() if is_triangular else integral.weak_popov_form()
    return matrix(rows.base_ring(), [row[::-1] for row in form.rows()[::-1] if row]) / scale


def _integral_solutions(conditions: list[Matrix]) -> Matrix:
    """Return a basis of the rows whose product with each of some matrices is integral."""
    return ~_span(block_matrix([[c.transpose()] for c in conditions])).transpose()


def _integral_basis(field: Parent) -> tuple[Element, ...]:
    """Enlarge the equation order by Zassenhaus's second round, with radicals from traces."""
    line = field.base_field()
    basis = identity_matrix(line.field(), field.degree())

    def element(row: Element) -> Element:
        return field(field.polynomial_ring()(list(map(line, row))))

    def times(factor: Element) -> Matrix:
        return factor.matrix().apply_map(lambda c: c.element())

    powers = [field.gen() ** i for i in range(field.degree())]
    traces = matrix(line.field(), [[(u * v).trace().element() for u in powers] for v in powers])
    discriminant = traces.det().numerator()
    singular = discriminant.gcd(discriminant.derivative()).radical()
    while singular.degree() > 0:
        radical = _integral_solutions([~basis, traces * basis.transpose() / singular])
        inverse = ~radical
        larger = _integral_solutions([times(element(row)) * inverse for row in radical])
        singular, basis = (basis.det() / larger.det()).numerator().gcd(singular), larger
    return tuple(map(element, _span(basis, is_triangular=True)))


@dataclass(frozen=True, eq=False)
class _Places:
    """An ideal that stands in for its places, which Sage would only multiply again."""

    ideal: Element
    is_far: bool

    def prime_ideal(self) -> Element:
        return self.ideal

    def is_infinite_place(self) -> bool:
        return self.is_far


def _sections(finite: Element, infinite: Element) -> list[Element]:
    """Return Sage's basis of the functions that lie in two ideals."""
    parts = {_Places(finite, is_far=False): -1, _Places(infinite, is_far=True): -1}
    group = finite.ring().function_field().divisor_group()
    return list(group.element_class(group, parts).basis_function_space())


class Spaces:
    """Bases of the spaces in which a differential ``function * dt`` may decompose."""

    def __init__(self, model: Model) -> None:
        line = FunctionField(model.start.parent(), "t")
        field = line.extension(line["z"](list(map(line, model.polynomial.list()))), "z")
        for chart in (field, field._inversion_isomorphism()[0]):
            chart._maximal_order_basis = partial(_integral_basis, chart)
        self._field, t, one = field, field(line.gen()), field.one()
        self.function = self.element(model.function)
        near, far = field.maximal_order(), field.maximal_order_infinite()
        # A differential has simple poles above a point if it is integral there over dt/(t - a).
        poles = near.ideal(one, self.function).denominator() * near.codifferent().denominator()
        s = field(line(poles.radical()))
        self.algebraic = _sections(
            near.ideal(one, s * self.function),
            far.ideal(one, t * self.function),
        )
        self.third_kind = _sections(near.ideal(~s), far.ideal(~t))
        self.first_kind = _sections(near.codifferent(), ~far.different() * far.ideal(t**-2))

    def element(self, polynomial: Polynomial) -> Element:
        """Return a polynomial in the model's generator as a function."""
        line, z = self._field.base_field(), self._field.gen()
        return sum((line(c) * z**i for i, c in enumerate(polynomial)), self._field.zero())
