r"""
A quick proof that a differential with simple poles on ``y**n = p`` is not elementary.

Take a good odd prime at which all residues are p-adic integers and which does not divide the class
number. An elementary differential is a combination of ``dlog(F)/m`` for orders ``m`` that are then
prime to ``p``, so its image is a combination of ``dlog``s over the prime field. The Cartier
operator fixes those. If it moves the image, the differential is not elementary.

On this curve, the places above 3 have infinite order.

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.cartier import refute
    sage: from trager_sage.integration.residue_classes import residue_classes
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 + 2); model = sage_curve(L)
    sage: form = Differential.of_function(model.function(1/((x - 3)*y)))
    sage: refute(form, residue_classes(form)).reduction.prime
    11
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import nmod_mat

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.polynomials import expand
from ..constants.reduction import BadReduction, Reduction, primes, reductions
from ..curves.radical_curve import RadicalCurve
from ..jacobian.good_reduction import reduce_curve
from .differential import Differential
from .residue_classes import ResidueClass

LONGEST = 100_000
"""No prime is tried that needs a polynomial of higher degree."""


@dataclass(frozen=True)
class MovedByCartier:
    """The Cartier operator at ``reduction`` moves the differential."""

    differential: Differential
    reduction: Reduction


def refute(differential: Differential, classes: list[ResidueClass]) -> MovedByCartier | None:
    """Try two suitable primes. Failure proves nothing."""
    curve, fixed = differential.curve, 0
    assert isinstance(curve, RadicalCurve)
    degree = differential.denominator.degree() + curve.radicand.degree()
    for prime in primes(10 + 10 * curve.field.parameters, curve.degree):
        if fixed == 2 or prime * degree > LONGEST:
            break
        for reduction in reductions(curve.field, prime)[:1]:
            try:
                if not _is_fixed(differential, classes, reduction):
                    return MovedByCartier(differential, reduction)
            except BadReduction:
                continue
            fixed += 1
    return None


def _twist_with_rational_residues(
    curve: RadicalCurve, classes: list[ResidueClass], reduction: Reduction
) -> Scalar:
    """Return ``s**n`` for an ``s`` that makes every residue a p-adic integer when it scales."""
    twists = []
    for residue_class in classes:
        field = residue_class.field
        places = reduction.extensions(field)
        if field is not curve.field and isinstance(field, Extension) and len(places) < field.degree:
            raise BadReduction("the residues do not split")
        for place in places:
            place.scalar(residue_class.numerator)
            twists.append(place.scalar(residue_class.twist))
            if twists[-1] == 0 or place.scalar(residue_class.denominator) == 0:
                raise BadReduction("a residue is not integral")
            if (twists[-1] / twists[0]) ** ((reduction.prime - 1) // curve.degree) != 1:
                raise BadReduction("the residues do not split")
    return twists[0]


def _apply(polynomial: Poly, prime: int, length: int) -> list[Scalar]:
    """Return the first coefficients of the Cartier image of ``polynomial * dx``."""
    return [polynomial[prime * i + prime - 1] for i in range(length)]


def _is_fixed(
    differential: Differential, classes: list[ResidueClass], reduction: Reduction
) -> bool:
    curve, prime, field = differential.curve, reduction.prime, reduction.target
    assert isinstance(curve, RadicalCurve)
    n, twist = curve.degree, _twist_with_rational_residues(curve, classes, reduction)
    image = reduce_curve(curve, reduction)
    assert isinstance(image, RadicalCurve)
    unit, share = image.unit / twist, (prime - 1) // n
    for j in range(n - 1, 0, -1):
        # The differentials x**i dx/eta_j with i + 1 < deg(eta_j) are those of the first kind.
        # The determinant of 1 - C on all of them is the class number modulo p.
        size = image.exponents[j] - 1
        power = (expand(field, [(q, a * j % n) for q, a in image.factors]) * unit**j) ** share
        rows = [_apply(power.left_shift(i), prime, size) for i in range(size)]
        matrix = [[int(i == k) - c for k, c in enumerate(row)] for i, row in enumerate(rows)]
        if size > 0 and nmod_mat(matrix, prime).det() == 0:
            raise BadReduction("the prime divides the class number")
    numerator = reduction(differential.row[-1])
    denominator = reduction(differential.denominator // curve.branch)
    moved = numerator * denominator ** (prime - 1) * power
    return bool(field.polynomial(_apply(moved, prime, moved.degree() // prime + 1)) == numerator)
