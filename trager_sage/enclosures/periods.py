"""A period of a term, so that one period can stand for many."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from .numbers import Number, pi
from .polynomials import fraction_of
from .terms import Term


def _frequencies(term: Term) -> Iterator[Number | None]:
    """Yield the slope of each linear angle, and ``None`` for any other use of the variable."""
    if term.head == "x":
        yield None
    elif term.head in ("sin", "cos", "tan", "cot") and (angle := fraction_of(term.operands[0])):
        is_linear = (len(angle.numerator), len(angle.denominator)) == (2, 1)
        yield angle.numerator[1] / angle.denominator[0] if is_linear else None
    else:
        for operand in term.operands:
            yield from _frequencies(operand)


def period(term: Term) -> Number | None:
    """Return a real period, if the variable occurs only in angles with commensurable slopes."""
    slopes: list[Number] = []
    for slope in _frequencies(term):
        if slope is None or not slope.is_real() or (slopes and slope.atom is not slopes[0].atom):
            return None
        slopes.append(slope)
    if not slopes:
        return None
    common = fmpq(0)
    for slope in slopes:
        common = fmpq(
            (common.p * slope.scale.q).gcd(slope.scale.p * common.q), common.q * slope.scale.q
        )
    found = Number.of(2) * pi() / Number(common, slopes[0].atom)
    return found if found.ball.real > 0 else -found
