"""Sage's balls as the numbers that ``n``, ``plot`` and comparisons ask a symbolic function for."""

from __future__ import annotations

from collections.abc import Callable

from sage.all import SR, ComplexBallField, ComplexField, RealField
from sage.rings import abc
from sage.rings.complex_arb import ComplexBall
from sage.structure.element import Element
from sage.structure.parent import Parent

MOST_BITS = 2**16
_ENCLOSURES = (
    abc.RealIntervalField,
    abc.ComplexIntervalField,
    abc.RealBallField,
    abc.ComplexBallField,
)


def precision_of(parent: Parent | None) -> int:
    """Return the bits of a numerical field, or of Python's numbers."""
    return int(parent.precision()) if parent is not None and hasattr(parent, "precision") else 53


def is_enclosure(parent: Parent | None) -> bool:
    """Tell whether a field's elements are intervals or balls."""
    return isinstance(parent, _ENCLOSURES)


def to_ball(value: Element | complex, field: Parent) -> ComplexBall:
    """Enclose a number or a constant expression; raise ``TypeError`` for anything else."""
    value = SR(value)
    if value.is_numeric():
        number = value.pyobject()
        return field(number.real, number.imag) if isinstance(number, complex) else field(number)
    if value.variables():
        raise TypeError("cannot evaluate symbolic expression numerically")
    try:
        return value._eval_self(field)
    except (TypeError, ValueError, AttributeError):
        return widened(value.n(field.precision() + 60), field)


def widened(number: Element, field: Parent) -> ComplexBall:
    """Return a ball for a floating-point value that has more digits than the field."""
    centre = field(ComplexField(field.precision())(number))
    error = centre.above_abs() >> field.precision() - 2
    return centre.add_error(error) if centre.imag() else field(centre.real().add_error(error))


def number_in(parent: Parent | None, evaluate: Callable[[Parent], ComplexBall]) -> Element:
    """Raise the precision of an evaluation in balls until it fills a field or gains nothing.

    An interval or a ball holds the value. A floating-point number is right up to an error that
    is small beside the value, so a part below that error shows as 0. A value that stays in a
    ball around 0 shows as 0 once it is below the eighth power of the field's rounding unit.
    """
    precision = precision_of(parent)
    bits, value = 2 * precision + 50, None
    while True:
        last, value = value, evaluate(ComplexBallField(bits))
        is_stuck = last is not None and last.rad() < 2**40 * value.rad() < float("inf")
        is_zero = value.above_abs() << 8 * precision < 1 and value.contains_zero()
        is_usable = is_enclosure(parent) or value.accuracy() >= precision // 2
        is_usable = is_usable or (value.contains_zero() and value.above_abs() << precision < 1)
        if value.accuracy() > precision + 12 or (is_stuck and is_usable) or is_zero:
            break
        if bits > MOST_BITS:
            raise ValueError("the value is not a finite number, or no precision shows its digits")
        bits *= 4
    imaginary = value.imag()
    if parent is not None and is_enclosure(parent):
        is_complex = isinstance(parent, abc.ComplexIntervalField | abc.ComplexBallField)
        return parent(value if is_complex or not imaginary.contains_zero() else value.real())
    if imaginary.contains_zero() or imaginary.above_abs() < value.below_abs() >> bits // 2:
        return RealField(precision)(0 if is_zero else value.real().mid())
    return ComplexField(precision)(value.mid())
