"""The scale of growth near a point: powers, iterated logarithms and exponentials.

With ``t`` the distance to the point, let ``L(1)`` be ``log(1/t)`` and ``L(k + 1)`` be
``log(L(k))``. A monomial is a rational power of ``t`` times the exponential of a linear combination
of larger and larger things. Two of them compare as the first coefficient in which they differ
(Hardy, "Orders of infinity").
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cmp_to_key
from typing import TypeAlias

from flint import fmpq

from ..expressions.complex_parts import real_and_imaginary
from ..expressions.context import Context
from ..expressions.sums import collected, of_terms, terms_in
from ..expressions.tree import ONE, ZERO, Tree, number, scale

Base: TypeAlias = "int | Monomial"
"""An integer ``k`` for ``L(k)``, or any other real monomial that tends to infinity."""


@dataclass(frozen=True)
class Monomial:
    """``t^order`` times the exponential of some multiples of bases."""

    order: fmpq = fmpq(0)
    multiples: frozenset[tuple[Base, Tree]] = frozenset()

    @classmethod
    def exponential(cls, multiples: dict[Base, Tree]) -> Monomial:
        """Return the exponential of a combination of bases."""
        order, kept = fmpq(0), []
        for base, coefficient in multiples.items():
            terms = dict(terms_in(coefficient))
            order -= terms.pop(ONE, 0) if base == 1 else 0
            kept += [(base, of_terms(terms))] if terms else []
        return cls(order, frozenset(kept))

    @classmethod
    def of_base(cls, base: Base) -> Monomial:
        """Return a base as a monomial."""
        return base if isinstance(base, Monomial) else cls(fmpq(0), frozenset([(base + 1, ONE)]))

    def as_base(self) -> Base:
        """Undo ``of_base``."""
        (base, coefficient), *others = self.multiples or [(self, ZERO)]
        is_plain = coefficient == ONE and not (others or self.order)
        return base - 1 if is_plain and isinstance(base, int) else self

    def logarithm(self) -> dict[Base, Tree]:
        """Undo ``exponential``."""
        found = dict(self.multiples)
        if self.order:
            found[1] = collected(found.get(1, ZERO), number(-self.order))
        return found

    def __mul__(self, other: Monomial) -> Monomial:
        if not (self.multiples and other.multiples):
            return Monomial(self.order + other.order, self.multiples or other.multiples)
        found = self.logarithm()
        for base, coefficient in other.logarithm().items():
            found[base] = collected(found.get(base, ZERO), coefficient)
        return Monomial.exponential(found)

    def __pow__(self, exponent: fmpq | int) -> Monomial:
        if not self.multiples:
            return Monomial(self.order * exponent)
        return Monomial.exponential({b: scale(c, exponent) for b, c in self.logarithm().items()})

    def __truediv__(self, other: Monomial) -> Monomial:
        return self * other**-1

    def _from_largest(self, context: Context) -> list[tuple[Base, Tree]]:
        def smaller(left: tuple[Base, Tree], right: tuple[Base, Tree]) -> int:
            if isinstance(left[0], int) and isinstance(right[0], int):
                return left[0] - right[0]
            return (Monomial.of_base(right[0]) / Monomial.of_base(left[0])).growth(context)

        return sorted(self.logarithm().items(), key=cmp_to_key(smaller))

    def growth(self, context: Context) -> int:
        """Return 1 if the modulus tends to infinity, -1 if to zero, and 0 if it is 1."""
        if not self.multiples:
            return (self.order < 0) - (self.order > 0)
        for _, coefficient in self._from_largest(context):
            real = real_and_imaginary(context.simplified(coefficient), context)[0]
            if sign := context.require_sign(real):
                return sign
        return 0

    def is_real(self, context: Context) -> bool:
        """Tell whether the monomial is proved not to oscillate."""
        return all(context.is_real(coefficient) for _, coefficient in self.multiples)

    def is_one(self, context: Context) -> bool:
        """Tell whether all the coefficients vanish, or raise ``Undecided``."""
        coefficients = self.logarithm().values()
        return all(context.is_zero(c) is not False for c in coefficients) and all(
            context.require_zero_test(c) for c in coefficients
        )

    def _logarithmic_slope(self, context: Context) -> Monomial:
        """Return the size of the derivative over the function."""
        return _slope(self._from_largest(context)[0][0], context)

    def is_absolutely_integrable(self, context: Context) -> bool:
        """Tell whether the modulus has a finite integral by ``t``, by Bertrand's test."""
        depth = max((base for base, _ in self.multiples if isinstance(base, int)), default=1)
        return (self / _slope(depth + 1, context)).growth(context) < 0

    def is_integrable(self, context: Context) -> bool:
        """Tell whether the improper integral exists. With a phase, integration by parts decides."""
        for base, coefficient in self._from_largest(context) if not self.is_real(context) else ():
            real, imaginary = real_and_imaginary(context.simplified(coefficient), context)
            if base == 1 or not context.require_zero_test(real):
                break
            if not isinstance(base, int) and not context.is_zero(imaginary):
                if self.is_absolutely_integrable(context):
                    return True
                if not context.require_zero_test(imaginary):
                    return (self / _slope(base, context)).growth(context) < 0
        return self.is_absolutely_integrable(context)


def _slope(base: Base, context: Context) -> Monomial:
    """Return the size of the derivative of a base."""
    if isinstance(base, Monomial):
        return base * base._logarithmic_slope(context)
    return Monomial(fmpq(-1), frozenset((k, number(-1)) for k in range(2, base + 1)))


UNIT_MONOMIAL, DISTANCE = Monomial(), Monomial(fmpq(1))
