r"""
A floor of a tower as a curve over the field below it.

For integral bases, divisors and Jacobians, that field is one of constants with parameters. Only the
derivation knows better. At a normal place the derivative of an integral function has a pole of
lower order than the ramification index, as it has for ``d/dx``. So Hermite reduction and residues
carry over (Bronstein [Bro1990]_).

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative(1/sqrt(x + exp(x) + exp(3*x))).obstruction().genus()
    1
"""

from __future__ import annotations

from functools import cached_property

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Stored
from ..constants.polynomials import expand
from ..constants.splitting import simple_extension
from ..curves.curve import Curve
from ..curves.function import Function
from ..curves.matrices import Row
from ..curves.plane_curve import PlaneCurve
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import common_denominator
from ..integration.derivation import Derivation
from ..integration.differential import Differential
from ..steps import step
from .fields import Algebraic


class Model(Derivation):
    """The ``curve`` of a ``field``, with maps to and fro, and its derivation."""

    curve: Curve

    def __init__(self, field: Algebraic) -> None:
        self.field, self.line, scalars = field, field.line, field.line.below.field
        self._simple = simple = simple_extension(self.line.field, field.field)
        modulus: Stored = simple.field.modulus  # type: ignore[attr-defined]
        n, self._connection = modulus.degree(), dict[int, Row]()
        check_limit("field_degree", n)
        step("the integral basis of a curve of degree %d", n)
        if modulus.truncate(n).degree() < 1:
            radicand = self.line.function(-modulus[0]).factored()
            factors = [(q, e % n) for q, e in radicand.factors if e % n]
            self.curve = RadicalCurve(scalars, n, radicand.numerator[0], factors)
            self._scale = self.line.field.one
            for q, e in radicand.factors:
                self._scale = self._scale * self.line.scalar(q) ** -(e // n)
        else:
            row, _ = common_denominator(scalars, list(map(self.line.function, modulus.coeffs())))
            self.curve = PlaneCurve(scalars, row)
            self._scale = self.line.scalar(self.curve.scale)

    @cached_property
    def _basis(self) -> list[Stored]:
        scalars, line, basis = self.field.field, self.line, self.curve.power_basis
        generator = self._simple.generator * scalars(self._scale)
        powers = [generator**i for i in range(self.curve.degree)]
        over = 1 / line.scalar(basis.denominator)
        return [
            sum(scalars(line.scalar(a) * over) * y for a, y in zip(row, powers, strict=True) if a)
            for row in basis.rows
        ]

    def differential(self, value: Stored) -> Differential:
        """Return an element in the integral basis, over irreducibles."""
        curve, line, simple = self.curve, self.line, self._simple
        is_simple = simple.field is self.field.field
        parts = simple.field.coordinates(value if is_simple else simple.map(value))  # type: ignore[attr-defined]
        if isinstance(curve, RadicalCurve):
            pairs = enumerate(zip(parts, curve.denominators, strict=True))
            parts = [c and c * line.scalar(below) / self._scale**j for j, (c, below) in pairs]
        row, poles = common_denominator(curve.field, list(map(line.function, parts)))
        if isinstance(curve, PlaneCurve):
            function = curve.function(row, expand(curve.field, poles))
            return Differential.of_function(function, [q for q, _ in poles])
        return Differential(curve, row, poles)

    def element(self, row: Row, poles: Factors) -> Stored:
        """Return a row of the integral basis over a product of polynomials."""
        scalars = self.field.field
        terms = (
            scalars(self.line.scalar(a)) * w for a, w in zip(row, self._basis, strict=True) if a
        )
        return sum(terms, scalars.zero) * scalars(self.line.element(self.curve.field.one, poles))

    def value(self, function: Function) -> Stored:
        """Return a function on the curve as an element."""
        return self.element(function.row, [(function.denominator, 1)])

    def __call__(self, polynomial: Poly) -> Poly:
        derivative: Poly = self.line.derivation(polynomial)
        return derivative

    def of_basis(self, curve: Curve, index: int) -> Row:
        if self.line.is_first:
            return curve.derivative(index)
        if index not in self._connection:
            branch = self.field.field(self.line.scalar(curve.branch))
            slope = self.field.derivative(self._basis[index]) * branch
            self._connection[index] = self.differential(slope).row
        return self._connection[index]

    def is_special(self, prime: Poly) -> bool:
        return prime in self.line.special

    @property
    def open_points(self) -> list[Poly | None]:
        """The special primes and infinity, where no residue tells the order of a logand."""
        return [None, *self.line.special]


def model_of(field: Algebraic) -> Model:
    """Return the model of a floor, which is made once."""
    if "model" not in vars(field):
        vars(field)["model"] = Model(field)
    model: Model = vars(field)["model"]
    return model
