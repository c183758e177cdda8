"""The group law on divisor classes, with divisors that stay small."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ..constants.field import FiniteField
from ..curves.curve import Curve, remembered
from ..curves.divisor import Divisor
from ..curves.places import prime_divisors

T = TypeVar("T")

Combination = list[tuple[int, Divisor]]
"""A divisor as a sum of multiples, which may be far smaller than the sum itself."""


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
    divisor = divisor.reduced()[0] if is_large(divisor) else divisor
    return double_and_add(add_classes, divisor if multiple > 0 else -divisor, abs(multiple))


SMALL_ORDER = 6


def class_of(combination: Combination) -> Divisor:
    """Return a small divisor in the class of a sum of multiples."""
    total, *rest = (multiply_class(divisor, multiple) for multiple, divisor in combination)
    for divisor in rest:
        total = add_classes(total, divisor)
    return total


def combined(multiples: list[int], divisors: list[Divisor]) -> Divisor:
    """Return a small divisor in the class of a combination that is not all zero."""
    return class_of([(m, divisor) for m, divisor in zip(multiples, divisors, strict=True) if m])


def is_principal(divisor: Divisor) -> bool:
    """Tell whether a divisor is that of a function."""
    return divisor.generator() is not None


def small_order(divisor: Divisor, bound: int = 0) -> int | None:
    """Return the order of a class, up to a bound. By default that costs less than a group."""
    multiple, curve = divisor, divisor.curve
    bound = bound or max(SMALL_ORDER, curve.degree, min(2 * curve.genus + 2, 4 * SMALL_ORDER))
    for order in range(1, bound + 1):
        if is_principal(multiple):
            return order
        multiple = add_classes(multiple, divisor)
    return None


@remembered
def rational_place(curve: Curve) -> Divisor | None:
    """Return a place of degree 1 over a finite field, if there is one."""
    field = curve.field
    assert isinstance(field, FiniteField)
    for number in range(-1, field.size if curve.constant_degree == 1 else -1):
        place = prime_divisors(curve, None if number < 0 else field.x - field.element(number))[0]
        if place.degree == 1:
            return place
    return None
