r"""
Divisors as pairs of ideals, and their Riemann-Roch spaces.

The functions with ``div f >= D`` are those in both ideals. Row reduction gives a basis ``v_i`` of
the finite ideal of which the ``x^(-d_i)*v_i`` are a basis at infinity. The intersection then has
the basis ``x^j*v_i`` for ``0 <= j <= -d_i`` (Hess's method, in Schultz [Sch2015]_, Lemma 4.1).

EXAMPLES::

    sage: from trager_sage.curves.places import prime_divisors
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1); model = sage_curve(L)
    sage: far, = prime_divisors(model.curve, None)
    sage: [d for d, _ in (far*-5r).normal_basis], list(map(model.element, (far*-5r).sections()))
    ([-2, -1], [1, x, x^2, y, x*y])
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce

from ..constants.elements import Poly
from ..constants.polynomials import reverse
from .curve import Curve
from .function import Function, at_infinity, from_infinity
from .ideal import Ideal
from .matrices import Row, combine, solve, triangular_inverse, weak_popov


@dataclass(frozen=True, eq=False)
class Divisor:
    """A divisor ``D``, as the ideals of the functions with ``div f >= D`` in the two charts.

    The ideal at infinity is over ``k[1/x]``, and is trivial away from ``1/x = 0``.
    """

    curve: Curve
    finite: Ideal
    infinite: Ideal

    @classmethod
    def of_ideal(cls, curve: Curve, ideal: Ideal | None = None) -> Divisor:
        """Return the divisor that an ideal of either chart defines; by default, zero."""
        finite, infinite = (
            ideal if ideal and ideal.order is order else Ideal.of_polynomial(order, curve.field.one)
            for order in (curve.order, curve.order_at_infinity)
        )
        return cls(curve, finite, infinite)

    @classmethod
    def of_generators(
        cls, curve: Curve, finite: list[Function], infinite: list[Function]
    ) -> Divisor:
        """Return the divisor whose two ideals some functions generate; none means the order."""
        zero = cls.of_ideal(curve)
        near, far = (
            reduce(cls.minimum, [zero.plus_principal(f) for f in functions if f] or [zero])
            for functions in (finite, infinite)
        )
        return cls(curve, near.finite, far.infinite)

    def generators(self) -> tuple[list[Function], list[Function]]:
        """Return the Hermite bases of the two ideals."""
        curve, finite, infinite = self.curve, self.finite, self.infinite
        return (
            [Function(curve, row, finite.denominator) for row in finite.rows],
            [from_infinity(curve, row, infinite.denominator) for row in infinite.rows],
        )

    @property
    def degree(self) -> int:
        """The degree over ``k``."""
        return self.finite.degree + self.infinite.degree

    @property
    def size(self) -> int:
        """A measure of the room that the two matrices take."""
        ideals = (self.finite, self.infinite)
        return sum(max(i.minimum.degree(), i.denominator.degree()) for i in ideals)

    def key(self) -> tuple[str, str]:
        """Return plain data that determines the divisor on its curve."""
        return self.finite.key(), self.infinite.key()

    def __add__(self, other: Divisor) -> Divisor:
        return Divisor(self.curve, self.finite * other.finite, self.infinite * other.infinite)

    def __neg__(self) -> Divisor:
        return Divisor(self.curve, self.finite.inverse, self.infinite.inverse)

    def __sub__(self, other: Divisor) -> Divisor:
        return self + -other

    def __mul__(self, multiple: int) -> Divisor:
        return Divisor(self.curve, self.finite**multiple, self.infinite**multiple)

    def minimum(self, other: Divisor) -> Divisor:
        """Return the divisor with the lesser multiplicity at each place."""
        return Divisor(self.curve, self.finite + other.finite, self.infinite + other.infinite)

    def plus_principal(self, function: Function) -> Divisor:
        """Add the divisor of an invertible function."""
        row, denominator = function.row, function.denominator
        norm = self.curve.order.norm(row)
        finite = self.finite.times(row, denominator, norm, norm.degree())
        return Divisor(self.curve, finite, self._far_times(row, denominator, norm.degree()))

    def minus_member(self, function: Function) -> Divisor:
        """Subtract the divisor of a function of the finite ideal, over that one's denominator."""
        curve, denominator = self.curve, function.denominator
        (adjugate,), norm = solve(curve.order.matrix(function.row), [curve.order.one])
        degree = (curve.degree - 1) * norm.degree() + curve.degree * denominator.degree()
        infinite = self._far_times([a * denominator for a in adjugate], norm, degree)
        return Divisor(curve, self.finite.over_member(adjugate, norm), infinite)

    def _far_times(self, row: Row, denominator: Poly, degree: int) -> Ideal:
        """Multiply the ideal at infinity by ``row/denominator``; ``degree`` is the row's norm's."""
        curve, one = self.curve, self.curve.field.one
        local, top = at_infinity(curve, row)
        order, power = curve.degree * top - degree, denominator.degree() - top
        up, down = max(power, 0), max(-power, 0)
        return self.infinite.times(
            [a.left_shift(up) for a in local],
            one.left_shift(down),
            one.left_shift(order + up),
            order + up * curve.degree,
        )

    @cached_property
    def normal_basis(self) -> list[tuple[int, Function]]:
        """A basis of the finite ideal with its exponents, sorted [Sch2015]_, Lemma 4.1."""
        curve, finite, infinite = self.curve, self.finite, self.infinite
        n, field = curve.degree, curve.field
        offset = infinite.minimum.degree() - infinite.denominator.degree()
        offset -= finite.denominator.degree()
        if infinite.degree == n * (infinite.minimum.degree() - infinite.denominator.degree()):
            reduced = weak_popov(finite.rows, [exponent + offset for exponent in curve.exponents])
        else:
            inverse = triangular_inverse(field, infinite.rows, infinite.minimum)
            top = max(a.degree() for row in inverse for a in row)
            to_local = [
                [reverse(field, a, top + exponent) for a in row]
                for row, exponent in zip(inverse, curve.exponents, strict=True)
            ]
            rows = [combine(row, to_local) + row for row in finite.rows]
            reduced = weak_popov(rows, [offset - top] * n)
        return [(d, Function(curve, row[-n:], finite.denominator)) for d, row in reduced]

    def sections(self) -> list[Function]:
        """Return a basis over ``k`` of the functions with ``div f >= D``."""
        one = self.curve.field.one
        return [f.scaled(one.left_shift(j)) for d, f in self.normal_basis for j in range(1 - d)]

    def generator(self) -> Function | None:
        """Return a function whose divisor this is, if there is one."""
        exponent, function = self.normal_basis[0]
        return function if self.degree == 0 and exponent <= 0 else None

    def reduced(self) -> tuple[Divisor, Function]:
        """Return a small divisor ``R`` and a function ``f`` with ``D = R + div f``."""
        function = self.normal_basis[0][1]
        return self.minus_member(function), function
