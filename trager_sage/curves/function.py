"""Functions on a curve, as a row in the integral basis over one denominator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

from ..constants.elements import Operand, Poly, Scalar
from ..constants.field import monic
from ..constants.linear import flatten, relations
from ..constants.polynomials import content, lcm, reverse
from .curve import Curve
from .matrices import Row, combine, solve


@dataclass(frozen=True, eq=False)
class Function:
    """The function ``row/denominator``. It also stands for that function times ``dx``."""

    curve: Curve
    row: Row
    denominator: Poly

    @classmethod
    def of_polynomial(cls, curve: Curve, polynomial: Poly) -> Function:
        """Return an element of ``k[x]``."""
        return cls(curve, [polynomial] + [curve.field.zero] * (curve.degree - 1), curve.field.one)

    @classmethod
    def of_basis(cls, curve: Curve, index: int) -> Function:
        """Return an element of the integral basis."""
        field = curve.field
        return cls(
            curve, [field.one if i == index else field.zero for i in range(curve.degree)], field.one
        )

    def __bool__(self) -> bool:
        return any(self.row)

    def normalised(self) -> Function:
        """Return the same function in lowest terms, with a monic denominator."""
        common = content(self.denominator, self.row) * self.denominator.leading_coefficient()
        if common.is_one():
            return self
        return Function(self.curve, [a // common for a in self.row], self.denominator // common)

    def monic(self) -> Function:
        """Return the constant multiple whose last coordinate is monic, in lowest terms."""
        function = self.normalised()
        lead = next(a for a in function.row[::-1] if a).leading_coefficient()
        return function if lead == 1 else function.scaled(1 / lead)

    def __add__(self, other: Function) -> Function:
        denominator = lcm(self.denominator, other.denominator)
        cofactors = [denominator // self.denominator, denominator // other.denominator]
        return Function(self.curve, combine(cofactors, [self.row, other.row]), denominator)

    def __neg__(self) -> Function:
        return Function(self.curve, [-a for a in self.row], self.denominator)

    def __sub__(self, other: Function) -> Function:
        return self + -other

    def __mul__(self, other: Function) -> Function:
        row = self.curve.order.multiply(self.row, other.row)
        return Function(self.curve, row, self.denominator * other.denominator).normalised()

    def scaled(self, multiple: Operand) -> Function:
        """Multiply by a scalar or a polynomial."""
        return Function(self.curve, [a * multiple if a else a for a in self.row], self.denominator)

    def inverse(self) -> Function:
        """Return the reciprocal."""
        order = self.curve.order
        rows, norm = solve(order.matrix(self.row), [order.one])
        if not norm:
            raise ZeroDivisionError("the function is not invertible")
        return Function(self.curve, rows[0], norm).scaled(self.denominator).normalised()

    def derivative(self) -> Function:
        """Return the derivative with respect to ``x``, in characteristic 0."""
        curve, denominator = self.curve, self.denominator
        row = combine(
            [denominator, -denominator.derivative() * curve.branch],
            [derivative_times_branch(curve, self.row), self.row],
        )
        return Function(curve, row, denominator**2 * curve.branch)


def derivative_times_branch(curve: Curve, row: Row) -> Row:
    """Return ``E`` times the derivative of a function without finite poles."""
    inner = combine(row, [curve.derivative(i) if a else row for i, a in enumerate(row)])
    return [a.derivative() * curve.branch + b for a, b in zip(row, inner, strict=True)]


def at_infinity(curve: Curve, row: Row) -> tuple[Row, int]:
    """Write a nonzero row as ``x**d`` times a row of the order at infinity."""
    pairs = list(zip(row, curve.exponents, strict=True))
    top = max(a.degree() + exponent for a, exponent in pairs if a)
    return [reverse(curve.field, a, top - exponent) for a, exponent in pairs], top


def from_infinity(curve: Curve, row: Row, denominator: Poly) -> Function:
    """Return a row of the order at infinity, over a polynomial in ``1/x``, as a function."""
    field, pairs = curve.field, list(zip(row, curve.exponents, strict=True))
    top = max(denominator.degree(), *(a.degree() + exponent for a, exponent in pairs))
    moved = [reverse(field, a, top - exponent) for a, exponent in pairs]
    return Function(curve, moved, reverse(field, denominator, top)).normalised()


def over_one_denominator(functions: list[Function]) -> tuple[list[Row], Poly]:
    """Return the rows of some functions over their least common denominator."""
    common = reduce(lcm, (monic(f.denominator) for f in functions))
    return [f.scaled(common // f.denominator).row for f in functions], common


def linear_relations(functions: list[Function]) -> list[list[Scalar]]:
    """Return a basis of the relations over the constants; each ends in a 1 of its own."""
    return relations(functions[0].curve.field, flatten(over_one_denominator(functions)[0]))
