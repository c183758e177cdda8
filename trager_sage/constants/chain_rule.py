"""Derivations of flat polynomials, from their values on the variables of the ring."""

from __future__ import annotations

from collections.abc import Mapping

from .elements import Stored
from .flat import Flat
from .tower import Tower


class ChainRule:
    """The derivation with some ``slopes``, by the names of the variables. It kills the others."""

    def __init__(self, field: Tower, slopes: Mapping[str, Stored]) -> None:
        names, common = field.ring.names(), field.one.den
        values = {names.index(name): field(slope) for name, slope in slopes.items() if slope}
        for value in values.values():
            common = common * (value.den / common.gcd(value.den))
        self.field, self._common = field, common
        self._slopes = [(i, value.num * (common / value.den)) for i, value in values.items()]

    def _of_polynomial(self, polynomial: Stored) -> Stored:
        total, degrees = self.field.zero.num, polynomial.degrees()
        for index, slope in self._slopes:
            if degrees[index] > 0:
                total = total + polynomial.derivative(index) * slope
        return total

    def __call__(self, value: Stored) -> Flat:
        field, top, bottom = self.field, self._of_polynomial(value.num), value.den
        if not bottom.is_constant() and not (lower := self._of_polynomial(bottom)).is_zero():
            common = lower.gcd(bottom)
            radical = bottom / common
            top, bottom = top * radical - value.num * (lower / common), bottom * radical
        return field.fraction(field.reduce(top), bottom * self._common)
