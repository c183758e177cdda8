r"""
Checked reduction of curves and divisors to a prime field.

Nothing is assumed to be good. A tame cover whose branch points stay apart, and whose basis keeps
the degree of its discriminant, reduces to a smooth curve with that basis (Schultz [Sch2015]_,
section 4.2).

The discriminant of this cubic is 31.

EXAMPLES::

    sage: from trager_sage.curves.places import prime_divisors
    sage: from trager_sage.jacobian.good_reduction import good_image
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - x - 1); model = sage_curve(L)
    sage: far, = prime_divisors(model.curve, None)
    sage: [p for p in primes(40) if good_image([(1r, far)], int(p)) is None]
    [2, 31]
"""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.field import Q
from ..constants.reduction import BadReduction, Reduction, primes, reductions
from ..curves.curve import Curve, remembered
from ..curves.divisor import Divisor
from ..curves.matrices import determinant
from ..curves.radical_curve import RadicalCurve
from .bad_model import Image
from .classes import Combination

LARGE_GROUP = 10**7
"""Where class groups have about this size, a smaller prime is worth a new integral basis."""


def reduce_curve(curve: Curve, reduction: Reduction) -> Curve:
    """Return the image of a curve, or raise ``BadReduction``."""
    prime, n = reduction.prime, curve.degree
    is_radical = isinstance(curve, RadicalCurve)
    if prime == 2 or (n % prime == 0 if is_radical else prime <= n):
        raise BadReduction("the ramification may be wild")
    reduction.squarefree(curve.branch)
    image = curve.map(reduction.target, reduction)
    if isinstance(image, RadicalCurve):
        is_good = image.unit != 0
    else:
        degree = sum(q.degree() * e for q, e in curve.discriminant)
        is_good = determinant(image.order.trace_form).degree() == degree
    if not is_good:
        raise BadReduction("the discriminant loses degree")
    return image


@remembered
def _kept_image(curve: Curve, prime: int, values: tuple[int, ...]) -> Curve:
    return reduce_curve(curve, Reduction(curve.field, prime, values))


def reduce_combination(combination: Combination, reduction: Reduction) -> Combination:
    """Return the image of a divisor, or raise ``BadReduction``.

    A Hermite form has a monic diagonal. If its entries are integral, the quotient by the
    ideal is flat, so its image is the ideal of the specialised divisor.
    """
    image = _kept_image(combination[0][1].curve, reduction.prime, reduction.values)
    return [
        (
            multiple,
            Divisor(
                image,
                divisor.finite.map(image.order, reduction),
                divisor.infinite.map(image.order_at_infinity, reduction),
            ),
        )
        for multiple, divisor in combination
    ]


def good_image(combination: Combination, prime: int) -> tuple[Reduction, Combination] | None:
    """Return a good image of a divisor at a prime, if one is found."""
    field = combination[0][1].curve.field
    attempts = range(8 if field.parameters else 1)
    for reduction in (r for attempt in attempts for r in reductions(field, prime, attempt)):
        try:
            return reduction, reduce_combination(combination, reduction)
        except BadReduction:
            continue
    return None


def good_images(combination: Combination, after: int) -> Iterator[tuple[Reduction, Combination]]:
    """Yield one good image of a divisor for each prime above ``after`` that has one."""
    return filter(None, (good_image(combination, prime) for prime in primes(after)))


_new_model = remembered(Image)


def any_image(combination: Combination, prime: int) -> tuple[Reduction, Combination] | None:
    """Return a good image likewise, over the rationals also if the model is bad at the prime."""
    found, curve = good_image(combination, prime), combination[0][1].curve
    if found or curve.field is not Q or not curve.genus:
        return found
    try:
        image = _new_model(curve, prime)
    except BadReduction:
        return None
    return reductions(Q, prime)[0], [(m, image.divisor(divisor)) for m, divisor in combination]


def small_images(combination: Combination) -> Iterator[tuple[Reduction, Combination]]:
    """Yield good images at odd primes, from the least that is worth having."""
    first, genus = next(good_images(combination, 2))[0].prime, combination[0][1].curve.genus
    image = any_image if first**genus > LARGE_GROUP else good_image
    return filter(None, (image(combination, prime) for prime in primes(2)))
