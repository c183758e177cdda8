r"""
The prime ideals above an irreducible polynomial, and their ramification.

The radical of ``q`` is the product of the places above it. Dividing ``q`` by it again and again
sorts them by ramification index (Schultz [Sch2015]_, Lemma 4.6). Modulo a product of distinct
places the order is a product of fields, which the factors of a minimal polynomial separate.

EXAMPLES::

    sage: from trager_sage.curves.places import places_above
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^3 - Y^2 - x); model = sage_curve(L)
    sage: [(P.degree, e) for P, e in places_above(model.curve.order, model.field.x)]
    [(1, 1), (1, 2)]
"""

from __future__ import annotations

from random import Random

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import Field, FiniteField, PrimeField
from ..constants.linear import Vector, pivot, relations
from ..constants.polynomials import padded
from .curve import Curve, ImageCurve
from .divisor import Divisor
from .function import Function, from_infinity
from .ideal import Ideal
from .matrices import scalar_matrix
from .order import Order
from .puiseux import Branch, branches

HIGH_DEGREE = 10
"""From this degree on, expansions cost less than the table of products that ideals need."""


def by_ramification(order: Order, prime: Poly) -> dict[int, Ideal]:
    """Return for each index the product of the places above ``prime`` that have it.

    This is Lemma 4.6 of [Sch2015]_. It factors nothing.
    """
    rest, above = Ideal.of_polynomial(order, prime), Ideal(order, order.radical(prime))
    if above.degree == prime.degree():
        return {order.degree: above}
    groups, index = {}, 1
    while above.degree < rest.degree:
        rest = rest * above.inverse
        higher = above + rest
        if higher.degree < above.degree:
            groups[index] = above * higher.inverse
        above, index = higher, index + 1
    return {**groups, index: above}


def prime_factors(squarefree: Ideal) -> list[Ideal]:
    """Split a product of distinct prime ideals by the minimal polynomials of random elements."""
    order, chance = squarefree.order, Random(0)
    field, waiting, primes = order.field, [squarefree], []
    while waiting:
        ideal = waiting.pop()
        if ideal.degree == ideal.minimum.degree() and len(field.factor(ideal.minimum)) == 1:
            primes.append(ideal)
            continue
        # In characteristic 0 a linear form generates; a small field may need all the room.
        lengths = [row[i].degree() for i, row in enumerate(ideal.rows)]
        if not field.characteristic:
            lengths = [min(length, 1 if i else 2) for i, length in enumerate(lengths)]
        element = [field.polynomial([field.random(chance) for _ in range(d)]) for d in lengths]
        for factor, _ in field.factor(ideal.minimal_polynomial(element)):
            part = ideal.with_element(ideal.evaluate(factor, element))
            (primes if part.degree == factor.degree() else waiting).append(part)
    return primes


def places_above(order: Order, prime: Poly) -> list[tuple[Ideal, int]]:
    """Return the prime ideals above an irreducible, with their ramification indices."""
    groups = by_ramification(order, prime).items()
    places = [(place, index) for index, group in groups for place in prime_factors(group)]
    if len(places) > 1:
        places.sort(key=lambda pair: (pair[0].degree, pair[1], pair[0].key()))
    return places


def prime_divisors(curve: Curve, prime: Poly | None) -> list[Divisor]:
    """Return the places above an irreducible polynomial, or above infinity for ``None``."""
    is_plain = prime is None or prime.degree() == 1
    if curve.degree >= HIGH_DEGREE and is_plain and _has_coordinates(curve):
        return [place for place, _ in located_branches(curve, prime)]
    fibre = (curve.order_at_infinity, curve.field.x) if prime is None else (curve.order, prime)
    return [Divisor.of_ideal(curve, place) for place, _ in places_above(*fibre)]


def _has_coordinates(curve: Curve) -> bool:
    """Tell whether the branches are those of the curve, in fields that ``_coordinates`` takes."""
    is_known = not curve.field.characteristic or isinstance(curve.field, PrimeField)
    return is_known and not isinstance(curve, ImageCurve)


def _coordinates(base: Field, field: Field, value: Scalar) -> Vector:
    """Return a scalar of an extension as a vector."""
    if field is base:
        return [value]
    if isinstance(field, FiniteField):
        return [base(digit) for digit in field.digits(value)]
    assert isinstance(field, Extension)
    parts = padded(field.lift(value), field.degree)
    return [c for part in parts for c in _coordinates(base, field.base, part)]


def _vanishing(branch: Branch, prime: Poly | None) -> Ideal:
    """Return the prime ideal of a branch: the relations among the values of the basis there."""
    curve, field, n = branch.curve, branch.curve.field, branch.curve.degree
    basis = [Function.of_basis(curve, i) for i in range(n)]
    if prime is None:
        basis = [from_infinity(curve, function.row, field.one) for function in basis]
    order, below = (curve.order, prime) if prime else (curve.order_at_infinity, field.x)
    size = below.degree()
    values = branch.values([f.scaled(field.x**j) if j else f for f in basis for j in range(size)])
    rows = scalar_matrix(field, n, below)
    for relation in relations(field, [_coordinates(field, branch.field, v) for v in values]):
        i, j = divmod(len(relation) - 1 - pivot(relation[::-1]), size)
        if not j:
            rows[i] = [field.polynomial(relation[k * size : (k + 1) * size]) for k in range(n)]
    return Ideal(order, rows)


def located_branches(curve: Curve, prime: Poly | None) -> list[tuple[Divisor, Branch]]:
    """Return the same places, each with its expansion."""
    if _has_coordinates(curve):
        found = [(_vanishing(branch, prime), branch) for branch in branches(curve, prime)]
        found.sort(key=lambda pair: (pair[0].degree, pair[1].ramification, pair[0].key()))
        return [(Divisor.of_ideal(curve, ideal), branch) for ideal, branch in found]
    waiting, pairs = branches(curve, prime), []
    for place in prime_divisors(curve, prime):
        generators = place.generators()[prime is None]
        branch = next(
            b for b in waiting if len(waiting) == 1 or all(b.valuation(g) > 0 for g in generators)
        )
        waiting.remove(branch)
        pairs.append((place, branch))
    return pairs
