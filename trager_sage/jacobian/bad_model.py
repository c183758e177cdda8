r"""
Reduction of a curve over the rationals at a prime where its model degenerates.

The reduced equation defines the residue field of Gauss's valuation. If that field has no new
constants and the same positive genus, the reduction is good in Deuring's sense, whatever happens to
the branch points. Riemann-Roch spaces of large degree then reduce to Riemann-Roch spaces, so a
divisor's image is the common part of the images of its sections.

EXAMPLES::

    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: from trager_sage.jacobian.bad_model import Image
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: curve = sage_curve(K.extension(Y^3 + x^3*Y + x, 'y')).curve
    sage: Image(curve, 3r).curve.genus
    3
"""

from __future__ import annotations

from flint import fmpq, fmpq_poly, fmpz_mat, nmod_mat, nmod_poly
from sage.all import ZZ

from ..constants.field import prime_field
from ..constants.polynomials import padded
from ..constants.reduction import BadReduction
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function, over_one_denominator
from ..curves.ideal import Ideal
from ..curves.matrices import combine
from ..curves.plane_curve import PlaneCurve


def _order(polynomial: fmpq_poly, prime: int) -> int:
    top, bottom = polynomial.numer().content(), polynomial.denom()
    return int(ZZ(int(top)).valuation(prime) - ZZ(int(bottom)).valuation(prime))


def _unit_part(polynomial: fmpq_poly, prime: int, order: int) -> nmod_poly:
    scaled = polynomial * fmpq(prime) ** -order
    return nmod_poly(scaled.numer(), prime) * pow(int(scaled.denom()), -1, prime)


def _saturated(rows: list[list[fmpq]], prime: int) -> list[list[int]]:
    """Return integer vectors with the span of some others that are independent modulo a prime."""

    def primitive(vector: list[fmpq]) -> list[int]:
        whole = fmpq_poly(vector).numer()
        digits = [int(c) for c in (whole // whole.content()).coeffs()]
        return digits + [0] * (len(vector) - len(digits))

    found = list(map(primitive, rows))
    while True:
        kernel, nullity = nmod_mat(fmpz_mat(found), prime).transpose().nullspace()
        if not nullity:
            return found
        relations = [list(map(int, row)) for row in kernel.transpose().rref()[0].tolist()[:nullity]]
        combined = (fmpz_mat(relations) * fmpz_mat(found)).tolist()
        for relation, vector in zip(relations, combined, strict=True):
            found[relation.index(1)] = primitive(vector)


class Image:
    """The reduced ``curve``, for which the generator is divided by ``prime**shift``."""

    def __init__(self, source: Curve, prime: int) -> None:
        n, terms = source.degree, list(enumerate(source.equation))
        self.prime = prime
        self.shift = min(_order(c, prime) // (n - i) for i, c in terms[:-1] if c)
        equation = [_unit_part(c, prime, self.shift * (n - i)) for i, c in terms]
        try:
            self.curve = PlaneCurve(prime_field(prime), equation)
        except ValueError:
            raise BadReduction("the equation becomes inseparable") from None
        if self.curve.constant_degree > 1 or not 0 < self.curve.genus == source.genus:
            raise BadReduction("the genus drops")

    def _sections(self, divisor: Divisor) -> list[Function]:
        prime, basis, n = self.prime, divisor.curve.power_basis, self.curve.degree
        rows, below = over_one_denominator(divisor.sections())
        rows = [combine(row, basis.rows) for row in rows]
        width, below = max(a.degree() for row in rows for a in row) + 1, below * basis.denominator
        scales = [fmpq(prime) ** (self.shift * i) for i in range(n)]
        flat = [
            [c for a, s in zip(r, scales, strict=True) for c in padded(a * s, width)] for r in rows
        ]
        denominator = _unit_part(below, prime, _order(below, prime))
        return [
            self.curve.function(
                [nmod_poly(vector[i * width : (i + 1) * width], prime) for i in range(n)],
                denominator,
            )
            for vector in _saturated(flat, prime)
        ]

    def divisor(self, divisor: Divisor) -> Divisor:
        """Return the image of a divisor."""
        multiple = -(-(2 * self.curve.genus + divisor.degree) // self.curve.degree)
        old, new = (
            Divisor.of_ideal(c, Ideal.of_polynomial(c.order_at_infinity, c.field.x)) * multiple
            for c in (divisor.curve, self.curve)
        )
        common, zero = None, Divisor.of_ideal(self.curve)
        for function in self._sections(divisor - old):
            principal = zero.plus_principal(function)
            common = principal if common is None else common.minimum(principal)
            if common.degree == divisor.degree - old.degree:
                return common + new
        raise ArithmeticError("a divisor loses degree at a good prime")
