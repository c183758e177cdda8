r"""
Class numbers, orders and relations over a finite field, each by the cheapest method.

Tiny curves have their points counted. Elliptic, hyperelliptic and cyclic ones go to PARI or Sage.
Otherwise a small field has Hess's relations, and a large one has baby steps and giant steps.

EXAMPLES::

    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: from trager_sage.jacobian.class_group import class_number
    sage: K.<x> = FunctionField(GF(16)); R.<Y> = K[]
    sage: class_number(sage_curve(K.extension(Y^4 + Y - x^5, 'y')).curve) == 5^12
    True
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import lcm
from random import Random

from sage.all import ZZ, matrix
from sage.matrix.matrix2 import Matrix

from ..curves.curve import Curve, remembered
from ..curves.divisor import Divisor
from ..curves.places import prime_divisors
from . import hess
from .classes import class_of, is_principal, multiply_class, rational_place, small_order
from .generic import killing_multiple, order_dividing, relations_dividing
from .known_zeta import known_l_polynomial
from .lattices import lattice, preimage
from .point_counts import class_number_bounds, constants_size, counted_coefficients, mirrored

FEW_POINTS = 3000
"""Points are counted one by one in fields of at most this size."""

_relations = remembered(hess.Relations)


def _guess(curve: Curve) -> tuple[int, int]:
    """Return a guess at the class number from the Euler product, and its likely error."""
    size, length = constants_size(curve), 0
    while size ** (length + 1) <= FEW_POINTS:
        length += 1
    low, high = class_number_bounds(curve, length)
    return (low + high) // 2, (high - low) // (4 * curve.genus) + 1


@remembered
def _suits_relations(curve: Curve) -> bool:
    """Compare Hess's method with a search, whose steps cost far more than his trials."""
    cost = hess.cheapest_bound(curve)[0]
    is_plain = curve.constant_degree == 1 and rational_place(curve) is not None
    return cost < 5000 or not is_plain or (cost / 100) ** 2 < _guess(curve)[1]


@remembered
def _quick_l_polynomial(curve: Curve) -> list[int] | None:
    known = known_l_polynomial(curve)
    if known is None and constants_size(curve) ** curve.genus <= FEW_POINTS:
        return mirrored(curve, counted_coefficients(curve, curve.genus))
    return known


def _random_classes(curve: Curve) -> Iterator[Divisor]:
    base, chance, field = rational_place(curve), Random(0), curve.field
    assert base is not None
    while True:
        place = chance.choice(prime_divisors(curve, field.x - field.random(chance)))
        yield place - base * place.degree


@remembered
def class_number(curve: Curve) -> int:
    """Return the number of classes of degree 0."""
    if known := _quick_l_polynomial(curve):
        return sum(known)
    if _suits_relations(curve):
        return _relations(curve).group.order
    # The order of a subgroup usually has one multiple within the bounds.
    low, high = class_number_bounds(curve, int(constants_size(curve) <= FEW_POINTS))
    size, exponent, seen = 1, 1, []
    for divisor in islice(_random_classes(curve), 30):
        seen.append(divisor)
        if not is_principal(rest := multiply_class(divisor, exponent)):
            guess, error = _guess(curve)
            multiple = killing_multiple(rest, guess // exponent + 1, error // exponent + 1)
            exponent *= order_dividing(rest, multiple)
        size = int(relations_dividing(seen, exponent).det()) if seen[3:] else lcm(size, exponent)
        if high // size * size - size < low:
            return high // size * size
    return sum(mirrored(curve, counted_coefficients(curve, curve.genus)))


def l_polynomial(curve: Curve) -> list[int]:
    """Return the coefficients of the numerator of the zeta function over the exact constants."""
    if known := _quick_l_polynomial(curve):
        return known
    # The value at 1 is the class number, which saves the longest count.
    lower = counted_coefficients(curve, curve.genus - 1)
    return mirrored(curve, [*lower, class_number(curve) - sum(mirrored(curve, [*lower, 0]))])


def _multiple(divisor: Divisor) -> int:
    curve = divisor.curve
    if _quick_l_polynomial(curve) or _suits_relations(curve):
        return class_number(curve)
    return killing_multiple(divisor, *_guess(curve))


def class_order(divisor: Divisor) -> int:
    """Return the order of a class of degree 0."""
    return small_order(divisor) or order_dividing(divisor, _multiple(divisor))


def _has_logs(curve: Curve) -> bool:
    is_known = _quick_l_polynomial(curve) is not None and rational_place(curve) is not None
    return curve.genus > 0 and (
        hess.cheapest_bound(curve)[0] < 5000 if is_known else _suits_relations(curve)
    )


def relations(divisors: list[Divisor]) -> Matrix:
    """Return the lattice of relations among some classes of degree 0."""
    curve = divisors[0].curve
    if _has_logs(curve):
        found = _relations(curve)
        width = len(found.group.essential)
        logs = matrix(ZZ, len(divisors), width, [found.log(divisor) for divisor in divisors])
        return preimage(logs, lattice(found.group.relations, width))
    exponent = 1
    for divisor in divisors:
        exponent *= class_order(multiply_class(divisor, exponent))
    return relations_dividing(divisors, exponent)


def whole_group(curve: Curve) -> tuple[list[Divisor], Matrix]:
    """Return generators of all the classes of degree 0, and their relations."""
    if curve.genus == 0:
        return [], lattice([], 0)
    if _has_logs(curve):
        found = _relations(curve)
        generators = list(map(class_of, found.generators(found.group)))
        return generators, lattice(found.group.relations, len(generators))
    order, generators = class_number(curve), []
    for divisor in _random_classes(curve):
        generators.append(divisor)
        if (found := relations_dividing(generators, order)).det() == order:
            return generators, found
    raise AssertionError("unreachable")
