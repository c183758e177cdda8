"""Multiples of divisor classes, and their orders over a finite field."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from math import exp, isqrt, prod
from random import Random
from typing import TypeVar

from flint import fmpz

from ..constants.field import FiniteField
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.places import places_above, prime_divisors
from .good_reduction import Combination
from .zeta import is_known_to_pari, l_polynomial, point_counts

T = TypeVar("T")

FEW_POINTS = 3000
"""Points are counted one by one in fields of at most this size."""


def double_and_add(add: Callable[[T, T], T], element: T, multiple: int) -> T:
    """Return a positive multiple in any group."""
    total = element
    for bit in bin(multiple)[3:]:
        total = add(total, total)
        if bit == "1":
            total = add(total, element)
    return total


def is_large(divisor: Divisor) -> bool:
    """Tell whether reducing a divisor would pay."""
    return divisor.size > 2 * divisor.curve.genus + divisor.curve.degree + 2


def add_classes(left: Divisor, right: Divisor) -> Divisor:
    """Return a small divisor in the class of the sum."""
    total = left + right
    return total.reduced()[0] if is_large(total) else total


def multiply_class(divisor: Divisor, multiple: int) -> Divisor:
    """Return a small divisor in the class of a nonzero multiple."""
    return double_and_add(add_classes, divisor if multiple > 0 else -divisor, abs(multiple))


def class_of(combination: Combination) -> Divisor:
    """Return a small divisor in the class of a sum of multiples."""
    total, *rest = (multiply_class(divisor, multiple) for multiple, divisor in combination)
    for divisor in rest:
        total = add_classes(total, divisor)
    return total


def is_principal(divisor: Divisor) -> bool:
    """Tell whether a divisor is that of a function."""
    return divisor.generator() is not None


def small_order(divisor: Divisor, bound: int) -> int | None:
    """Return the order of a class if it is at most ``bound``."""
    multiple = divisor
    for order in range(1, bound + 1):
        if is_principal(multiple):
            return order
        multiple = add_classes(multiple, divisor)
    return None


def class_order(divisor: Divisor) -> int:
    """Return the order of a class of degree 0 over a finite field."""
    curve, field = divisor.curve, divisor.curve.field
    assert isinstance(field, FiniteField)
    if is_principal(divisor):
        return 1
    place = None
    if not is_known_to_pari(curve) and field.size**curve.genus > FEW_POINTS:
        place = _rational_place(curve)
    multiple = sum(l_polynomial(curve)) if place is None else _search(divisor, place)
    return _order_dividing(divisor, [(int(p), int(e)) for p, e in fmpz(multiple).factor()])


def class_number(curve: Curve) -> int:
    """Return the number of classes of degree 0 over a finite field.

    Where points are too many to count, the orders of some classes usually leave one multiple
    within Weil's bounds.
    """
    field, genus = curve.field, curve.genus
    assert isinstance(field, FiniteField)
    is_far = not is_known_to_pari(curve) and field.size**genus > FEW_POINTS
    base = _rational_place(curve) if is_far else None
    if base is not None:
        width = isqrt(4 * field.size)  # The sharp form of Weil's bound on each trace.
        low, high = (max(field.size + 1 + sign * width, 1) ** genus for sign in (-1, 1))
        exponent, chance = 1, Random(0)
        for _ in range(12 if high < 4 * low else 0):
            for place in prime_divisors(curve, field.x - field.random(chance))[:1]:
                exponent *= class_order(multiply_class(place - base * place.degree, exponent))
            if high // exponent * exponent - exponent < low:
                return int(high // exponent * exponent)
    return sum(l_polynomial(curve))


def _order_dividing(divisor: Divisor, factors: list[tuple[int, int]]) -> int:
    """Return the order of a class that a number with these prime factors kills."""
    if is_principal(divisor):
        return 1
    if len(factors) < 2:
        for prime, exponent in factors:
            for power in range(1, exponent + 1):
                if is_principal(divisor := multiply_class(divisor, prime)):
                    return int(prime**power)
        raise ArithmeticError("a class number does not kill a divisor class")
    halves = factors[: len(factors) // 2], factors[len(factors) // 2 :]
    return prod(
        _order_dividing(multiply_class(divisor, prod(p**e for p, e in other)), half)
        for half, other in (halves, halves[::-1])
    )


def _rational_place(curve: Curve) -> Divisor | None:
    field = curve.field
    assert isinstance(field, FiniteField)
    for number in range(field.size if curve.constant_degree == 1 else 0):
        place, _ = places_above(curve.order, field.x - field.element(number))[0]
        if place.degree == 1:
            return Divisor.of_ideal(curve, place)
    return None


def _estimate(curve: Curve) -> tuple[int, int]:
    """Return a guess at the class number from the Euler product, and its likely error."""
    field = curve.field
    assert isinstance(field, FiniteField)
    size, length = field.size, 0
    while size ** (length + 1) <= FEW_POINTS:
        length += 1
    counts = enumerate(point_counts(curve, length) if length else [], 1)
    guess = int(size**curve.genus * Fraction(exp(sum((n / size**r - 1) / r for r, n in counts))))
    return guess, guess // isqrt(size ** (length + 1)) + 1


def _search(divisor: Divisor, place: Divisor) -> int:
    """Return a multiple of the order, by baby steps and giant steps around the estimate.

    The search widens until it meets one, so the estimate bears on the time alone.
    """
    offset = multiply_class(place, -divisor.curve.genus)

    def canonical(shifted: Divisor) -> tuple[tuple[str, str], Divisor]:
        """Name the class of ``D - g*P`` by the first ``D - (g - r)*P`` with one section."""
        moved, steps = shifted, 0
        while len(sections := moved.sections()) > 1:
            moved, steps = moved + place, steps + 1
        moved = moved.minus_principal(sections[0])
        return moved.key(), moved + place * -steps if steps else moved

    guess, error = _estimate(divisor.curve)
    width, babies, current = isqrt(2 * error) + 1, {}, offset
    for step in range(width):
        key, current = canonical(current)
        if key in babies:
            return step
        babies[key], current = step, current + divisor
    stride = multiply_class(divisor, width).reduced()[0]
    start = multiply_class(divisor, guess) + offset
    strides, walkers = {1: stride, -1: -stride}, {1: start, -1: start - stride}
    for giant in count():
        for sign, at in ((1, guess + giant * width), (-1, guess - (giant + 1) * width)):
            key, walker = canonical(walkers[sign])
            if key in babies and at != babies[key]:
                return abs(at - babies[key])
            walkers[sign] = walker + strides[sign]
    raise AssertionError("unreachable")
