"""Point counts and the L-polynomial of a curve over a finite field."""

from __future__ import annotations

from ..constants.elements import Poly
from ..constants.field import FiniteField
from ..constants.finite_extension import FiniteExtension
from ..constants.pari import pari
from ..curves.curve import Curve
from ..curves.integral_basis import discriminant
from ..curves.order import equation_order
from ..curves.places import places_above
from ..curves.radical_curve import RadicalCurve


def _extend(
    field: FiniteField, degree: int, polynomials: list[Poly]
) -> tuple[FiniteField, list[Poly]]:
    """Return an extension of this degree, and the images of some polynomials over it."""
    if degree == 1:
        return field, polynomials
    large = FiniteExtension(field, degree)
    return large, [large.from_base(polynomial) for polynomial in polynomials]


def point_counts(curve: Curve, length: int) -> list[int]:
    """Return the numbers of points over the extensions of degree 1 to ``length``."""
    field = curve.field
    assert isinstance(field, FiniteField)
    special = discriminant(equation_order(field, curve.equation), curve.equation)
    fibres = [(curve.order, q) for q, _ in field.factor(special) if q.degree() <= length]
    fibres.append((curve.order_at_infinity, field.x))
    degrees = [place.degree for fibre in fibres for place, _ in places_above(*fibre)]
    counts = []
    for degree in range(1, length + 1):
        large, (avoided, *equation) = _extend(field, degree, [special, *curve.equation])
        count, seen = sum(d for d in degrees if degree % d == 0), set()
        for number in range(large.size):
            if number in seen:
                continue
            value, orbit = large.element(number), {number}
            for _ in range(degree - 1):
                value = value**field.size
                digits = enumerate(large.digits(value))
                orbit.add(sum(digit * field.characteristic**i for i, digit in digits))
            seen |= orbit - {number}
            if avoided(value) != 0:
                fibre = large.polynomial([c(value) for c in equation])
                count += len(orbit) * large.count_roots(fibre)
        counts.append(count)
    return counts


def is_known_to_pari(curve: Curve) -> bool:
    """Tell whether ``hyperellcharpoly`` takes this curve, and does so quickly."""
    field = curve.field
    assert isinstance(field, FiniteField)
    is_hyperelliptic = isinstance(curve, RadicalCurve) and curve.degree == 2
    return is_hyperelliptic and field.degree == 1 and field.size < 3000


def l_polynomial(curve: Curve) -> list[int]:
    """Return the coefficients of the numerator of the zeta function over the exact constants."""
    field, genus, step = curve.field, curve.genus, curve.constant_degree
    assert isinstance(field, FiniteField)
    if genus == 0:
        return [1]
    if is_known_to_pari(curve):
        gp = pari()
        radicand = gp.Polrev([field.digits(c)[0] for c in (-curve.equation[0]).coeffs()])
        return [int(c) for c in gp.hyperellcharpoly(radicand * gp.Mod(1, field.size)).Vec()]
    size = field.size**step
    counts = point_counts(curve, genus * step)[step - 1 :: step]
    sums = [count // step - size**r - 1 for r, count in enumerate(counts, 1)]
    lower = [1]
    for r in range(1, genus + 1):
        lower.append(sum(sums[i] * lower[r - 1 - i] for i in range(r)) // r)
    return lower + [lower[genus - i] * size**i for i in range(1, genus + 1)]
