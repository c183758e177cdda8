"""The divisor of ``dx``, ramification divisors, and factorisation into places."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Poly
from ..constants.polynomials import expand, remove
from .curve import Curve
from .divisor import Divisor
from .ideal import Ideal
from .matrices import annihilator
from .order import Order
from .places import by_ramification, places_above


def _complement(order: Order, multiple: Poly) -> Ideal:
    """Return the dual of an order under the trace, at the primes of a multiple of the different."""
    return Ideal(
        order, annihilator(order.field, order.degree, order.trace_form, multiple), multiple
    )


def anticanonical(curve: Curve) -> Divisor:
    """Return ``-div(dx)``, whose sections times ``dx`` are the differentials without poles."""
    field, local = curve.field, curve.order_at_infinity
    finite = expand(field, curve.discriminant)
    # The discriminants of the two charts differ by the squares of the basis's scales.
    infinite = _complement(local, field.one.left_shift(2 * sum(curve.exponents) - finite.degree()))
    infinite = infinite * Ideal.of_polynomial(local, field.x**2)
    return Divisor(curve, _complement(curve.order, finite), infinite)


def ramification_divisors(curve: Curve) -> dict[int, Divisor]:
    """Group the places above the branch points and infinity by index [Sch2015]_, Lemma 4.6."""
    fibres = [(curve.order, q) for q, _ in curve.discriminant]
    groups: dict[int, Divisor] = {}
    for fibre in (*fibres, (curve.order_at_infinity, curve.field.x)):
        for index, ideal in by_ramification(*fibre).items():
            divisor = Divisor.of_ideal(curve, ideal)
            groups[index] = groups[index] + divisor if index in groups else divisor
    return dict(sorted(groups.items()))


def factorisation(divisor: Divisor) -> Iterator[tuple[Ideal, int, int]]:
    """Yield the places of a divisor, each with its ramification index and its multiplicity."""
    for ideal in (divisor.finite, divisor.infinite):
        order, numerator = ideal.order, Ideal(ideal.order, ideal.rows)
        for q, _ in order.field.factor(ideal.minimum * ideal.denominator):
            height, depth = remove(ideal.minimum, q)[1], remove(ideal.denominator, q)[1]
            part = numerator + Ideal.of_polynomial(order, q**height)
            for place, index in places_above(order, q):
                multiplicity = (part + place ** (index * height)).degree // place.degree
                if multiplicity != index * depth:
                    yield place, index, multiplicity - index * depth
