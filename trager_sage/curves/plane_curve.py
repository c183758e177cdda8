"""The curve of any separable polynomial in ``y`` over ``k[x]``."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache

from ..constants.elements import Factors, Poly
from ..constants.field import Field, monic
from ..constants.polynomials import remove
from .bivariate import discriminant
from .curve import Curve
from .function import Function
from .integral_basis import normal_basis, singular_primes
from .matrices import Matrix, Row, combine, divide_by_triangular, solve, triangular_inverse
from .order import Basis, Order, equation_order


class PlaneCurve(Curve):
    """The algebra ``k(x)[y]/(F)``. The integral generator is ``scale*y``."""

    def __init__(self, field: Field, polynomial: Row) -> None:
        n, lead = len(polynomial) - 1, polynomial[-1]
        self.field, self.scale = field, field.one
        for q, e in field.factor(lead):
            needs = (
                -((remove(c, q)[1] - e) // (n - i)) for i, c in enumerate(polynomial[:-1]) if c
            )
            self.scale = self.scale * q ** max([0, *needs])
        self.equation = [c * self.scale ** (n - i) // lead for i, c in enumerate(polynomial)]
        self._discriminant = discriminant(field, self.equation)
        if not self._discriminant:
            raise ValueError("the polynomial of the curve is not separable")
        squares = singular_primes(field, self.equation, self._discriminant)
        self.basis, self.exponents, self._triangular = normal_basis(
            field, self.equation, squares, self._discriminant.degree()
        )

    @cached_property
    def _powers(self) -> Order:
        return equation_order(self.field, self.equation)

    @cached_property
    def _powers_in_basis(self) -> tuple[Matrix, Poly]:
        """The powers of the integral generator in the basis, and the index of their span."""
        triangular, denominator, index = self._triangular, self.basis.denominator, self.field.one
        # The change from the Hermite form is unimodular, so its minors stay small.
        change = [divide_by_triangular(row, triangular) for row in self.basis.rows]
        powers, unit = solve(change, triangular_inverse(self.field, triangular, denominator))
        for i, row in enumerate(triangular):
            index = index * (denominator // row[i])
        return [[a // unit if a else a for a in row] for row in powers], index

    def _from_powers(self, row: Row, denominator: Poly) -> Row:
        return [a // denominator if a else a for a in combine(row, self._powers_in_basis[0])]

    @cached_property
    def discriminant(self) -> Factors:
        return self.field.factor(self._discriminant // self._powers_in_basis[1] ** 2)

    @property
    def power_basis(self) -> Basis:
        return self.basis

    def _make_order(self) -> Order:
        rows, square = self.basis.rows, self.basis.denominator**2
        matrix = lru_cache(maxsize=1)(lambda i: self._powers.matrix(rows[i]))
        return Order(
            self.field,
            self.degree,
            lambda i, j: self._from_powers(combine(rows[j], matrix(i)), square),
        )

    @cached_property
    def _derivatives(self) -> Matrix:
        equation, denominator, zero = self.equation, self.basis.denominator, self.field.zero
        along_y = self._powers.matrix([c * i for i, c in enumerate(equation)][1:])
        (slope,), norm = solve(along_y, [[-c.derivative() for c in equation[:-1]]])
        times_slope, result = self._powers.matrix(slope), []
        for row in self.basis.rows:
            chain = combine([a * i for i, a in enumerate(row)][1:] + [zero], times_slope)
            numerator = [
                ((a.derivative() * norm + b) * denominator - a * norm * denominator.derivative())
                * self.branch
                for a, b in zip(row, chain, strict=True)
            ]
            result.append(self._from_powers(numerator, norm * denominator**2))
        return result

    def derivative(self, index: int) -> Row:
        return self._derivatives[index]

    def slopes_along(self, derivation: Callable[[Poly], Poly]) -> list[Function]:
        """Return the images of the basis under a derivation that fixes ``x``."""
        equation, denominator = self.equation, self.basis.denominator

        def at_root(row: Row) -> Function:
            return Function(self, self._from_powers(row, self.field.one), self.field.one)

        def by_y(row: Row) -> Function:
            return at_root(
                ([c * i for i, c in enumerate(row)] + [self.field.zero])[1 : self.degree + 1]
            )

        slope = -at_root(list(map(derivation, equation[:-1]))) * by_y(equation).inverse()
        found = []
        for index, row in enumerate(self.basis.rows):
            top = at_root(list(map(derivation, row))) + by_y(row) * slope
            top = top - Function.of_basis(self, index).scaled(derivation(denominator))
            found.append(Function(self, top.row, top.denominator * denominator).normalised())
        return found

    def function(self, coefficients: Row, denominator: Poly) -> Function:
        """Return the function ``sum(coefficients[i] * y**i)/denominator``."""
        n = self.degree
        row = [a * self.scale ** (n - 1 - i) if a else a for i, a in enumerate(coefficients)]
        row = combine(row, self._powers_in_basis[0])
        return Function(self, row, denominator * self.scale ** (n - 1)).normalised()

    def in_powers(self, row: Row, field: Field) -> tuple[Row, Poly]:
        """Write a row over an extension of the constants in powers of ``y``, over a polynomial."""
        rows = [[field.embed(a) for a in basis_row] for basis_row in self.basis.rows]
        scale = field.embed(self.scale)
        powers = [a * scale**i for i, a in enumerate(combine(row, rows))]
        return powers, monic(field.embed(self.basis.denominator))
