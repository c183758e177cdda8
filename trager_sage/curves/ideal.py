r"""
Fractional ideals of a maximal order, in Hermite form.

An ideal is a free module over ``k[x]``, so its triangular basis is unique and equality is plain.
Each ideal contains a polynomial, its ``minimum``, and all elimination is done modulo that, which
keeps the entries small. The order is a Dedekind domain, so every ideal has an inverse (Trager
[Tra1984]_, chapter 5).

The ideal of the point ``(0, 1)`` has a cube that ``y - 1`` generates.

EXAMPLES::

    sage: from trager_sage.curves.ideal import Ideal
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1); model = sage_curve(L)
    sage: order, X, element = model.curve.order, model.field.x, model.function(y - 1).row
    sage: point = Ideal.of_polynomial(order, X).with_element(element)
    sage: (point^3r).rows, (point*point.inverse).is_trivial()
    ([[x^3, 0], [(-1), 1]], True)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property

from ..constants.elements import Poly
from ..constants.field import monic
from ..constants.linear import first_relation
from ..constants.polynomials import content, lcm
from .matrices import (
    Matrix,
    Row,
    annihilator,
    combine,
    hermite_form,
    reduce_row,
    scalar_matrix,
    transpose,
)
from .order import Order


class Ideal:
    """The span of ``rows/denominator``: a lower triangular Hermite form, in lowest terms."""

    def __init__(self, order: Order, rows: Matrix, denominator: Poly | None = None) -> None:
        if denominator is None:
            denominator = order.field.one
        elif denominator.degree() > 0:
            common = content(denominator, (a for row in reversed(rows) for a in reversed(row)))
            if common.degree() > 0:
                rows = [[a // common if a else a for a in row] for row in rows]
                denominator = denominator // common
        self.order, self.rows, self.denominator = order, rows, denominator
        self.minimum: Poly = rows[0][0]
        self._index: int = sum(row[i].degree() for i, row in enumerate(rows))
        self.degree: int = self._index - len(rows) * denominator.degree()

    @classmethod
    def of_polynomial(cls, order: Order, polynomial: Poly) -> Ideal:
        """Return the ideal that a nonzero element of ``k[x]`` generates."""
        return cls(order, scalar_matrix(order.field, order.degree, monic(polynomial)))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Ideal)
            and self.denominator == other.denominator
            and self.rows == other.rows
        )

    def key(self) -> str:
        """Return a text that determines the ideal within its order."""
        return str((self.rows, self.denominator))

    def is_trivial(self) -> bool:
        """Tell whether this is the whole order."""
        return self._index == 0 and self.denominator.degree() == 0

    def map(self, order: Order, function: Callable[[Poly], Poly]) -> Ideal:
        """Return the ideal whose basis is the image of this one's."""
        rows = [[function(a) if a else order.field.zero for a in row] for row in self.rows]
        return Ideal(order, rows, function(self.denominator))

    def norm(self) -> Poly:
        """Return the norm of the numerator."""
        result = self.minimum
        for i, row in enumerate(self.rows[1:], 1):
            result = result * row[i]
        return result

    def _scaled(self, factor: Poly) -> Matrix:
        if factor.degree() == 0:
            return self.rows
        return [[a * factor if a else a for a in row] for row in self.rows]

    def _is_from_line(self) -> bool:
        return self._index == len(self.rows) * self.minimum.degree()

    def __mul__(self, other: Ideal) -> Ideal:
        denominator = self.denominator * other.denominator
        for ideal, rest in ((self, other), (other, self)):
            if ideal.is_trivial():
                return rest
            if ideal._is_from_line():
                return Ideal(self.order, rest._scaled(ideal.minimum), denominator)

        def products() -> Iterator[Row]:
            # With the minimum, one combination of the basis nearly always generates.
            weights = [self.order.field.one * i for i in range(len(self.rows))]
            first = [combine(weights, self.rows)] if len(self.rows) > 4 else []
            for generator in (*first, *self.rows[1:]):
                matrix = self.order.matrix(generator)
                for row in other.rows:
                    yield combine(row, matrix)

        modulus = self.minimum * other.minimum
        start = other._scaled(self.minimum)
        rows = hermite_form(start, products(), modulus, self._index + other._index)
        return Ideal(self.order, rows, denominator)

    @cached_property
    def inverse(self) -> Ideal:
        """The ideal of the elements that multiply this one into the order."""
        order = self.order
        if self._is_from_line():
            rows = scalar_matrix(order.field, order.degree, order.field.one)
        else:
            columns = (column for row in self.rows[1:] for column in transpose(order.matrix(row)))
            least = self._index
            rows = annihilator(order.field, order.degree, columns, self.minimum, least)
        inverse = Ideal(order, Ideal(order, rows)._scaled(self.denominator), self.minimum)
        vars(inverse)["inverse"] = self
        return inverse

    def __pow__(self, exponent: int) -> Ideal:
        if exponent < 0:
            return self.inverse**-exponent
        if exponent and self.is_trivial():
            return self
        if exponent < 2:
            return self if exponent else Ideal.of_polynomial(self.order, self.order.field.one)
        half = self ** (exponent // 2)
        return self * (half * half) if exponent % 2 else half * half

    def __add__(self, other: Ideal) -> Ideal:
        denominator = lcm(self.denominator, other.denominator)
        left, right = (i._scaled(denominator // i.denominator) for i in (self, other))
        return Ideal(self.order, hermite_form(left, right, left[0][0]), denominator)

    def with_element(self, element: Row) -> Ideal:
        """Return the ideal that this integral ideal and an element generate."""
        products = self.order.matrix(self.reduce(element))
        return Ideal(self.order, hermite_form(self.rows, products, self.minimum))

    def times(self, element: Row, denominator: Poly, multiple: Poly, degree: int) -> Ideal:
        """Multiply by ``(element, multiple)/denominator``, whose numerator has this degree."""
        matrix, modulus = self.order.matrix(element), monic(multiple) * self.minimum
        products = (combine(row, matrix) for row in self.rows)
        start = scalar_matrix(self.order.field, self.order.degree, modulus)
        rows = hermite_form(start, products, modulus, self._index + degree)
        return Ideal(self.order, rows, self.denominator * monic(denominator))

    def over_member(self, adjugate: Row, norm: Poly) -> Ideal:
        """Divide by a member whose row times ``adjugate`` is ``norm``.

        The quotient holds 1, so the work is modulo the small norm of its inverse.
        """
        field, own, matrix = self.order.field, self.norm(), self.order.matrix(adjugate)
        modulus, size = monic(norm // own), self.order.degree
        products = ([a // own for a in combine(row, matrix)] for row in self.rows)
        start = scalar_matrix(field, size, modulus)
        rows = hermite_form(start, products, modulus, (size - 1) * modulus.degree())
        return Ideal(self.order, rows, modulus)

    def reduce(self, element: Row) -> Row:
        """Return the normal form of an element modulo this integral ideal."""
        return [a % self.minimum if a else a for a in reduce_row(element, self.rows)]

    def evaluate(self, polynomial: Poly, element: Row) -> Row:
        """Return a polynomial's value at an element, modulo this integral ideal."""
        matrix, result = self.order.matrix(element), [self.order.field.zero] * len(element)
        for coefficient in reversed(polynomial.coeffs()):
            result = self.reduce(combine(result, matrix))
            result[0] = result[0] + coefficient
        return result

    def minimal_polynomial(self, element: Row) -> Poly:
        """Return the minimal polynomial over ``k`` of an element modulo this integral ideal."""

        def powers() -> Iterator[Row]:
            matrix, power = self.order.matrix(element), self.order.one
            while True:
                yield power
                power = self.reduce(combine(power, matrix))

        return first_relation(self.order.field, powers())
