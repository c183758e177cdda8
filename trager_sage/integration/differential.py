"""Differentials with a factored denominator, and the partial fractions of their exact part."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Factors, Poly
from ..constants.polynomials import expand, inverse_mod
from ..curves.curve import Curve
from ..curves.function import Function
from ..curves.matrices import Row, combine
from ..curves.rational_function import RationalFunction


@dataclass(frozen=True, eq=False)
class Differential:
    """The differential ``row/prod(q**e) dx``, for distinct monic irreducibles ``q``."""

    curve: Curve
    row: Row
    poles: Factors

    @classmethod
    def of_function(cls, function: Function, primes: list[Poly] | None = None) -> Differential:
        """Return ``function * dx``, given some irreducibles that may be among its poles."""
        function = function.normalised()
        below = RationalFunction(function.curve.field, function.denominator)
        return cls(function.curve, function.row, below.cancelled(primes).factored().factors)

    @cached_property
    def denominator(self) -> Poly:
        """The product of the factors."""
        return expand(self.curve.field, self.poles)

    @property
    def degree(self) -> int:
        """The least power of ``x`` that bounds the nonzero quotient by ``dx`` at infinity."""
        pairs = zip(self.row, self.curve.exponents, strict=True)
        return max(a.degree() + e for a, e in pairs if a) - self.denominator.degree()

    def __bool__(self) -> bool:
        return any(self.row)

    def function(self) -> Function:
        """Return the quotient by ``dx``."""
        return Function(self.curve, self.row, self.denominator)

    def minus(self, row: Row) -> Differential:
        """Subtract a differential with the same denominator."""
        difference = [a - b for a, b in zip(self.row, row, strict=True)]
        return Differential(self.curve, difference, self.poles)

    def has_simple_poles(self) -> bool:
        """Tell whether no pole is multiple [Sch2015]_, Lemma 4.4."""
        degree = sum(q.degree() for q, _ in self.poles)
        pairs = zip(self.row, self.curve.exponents, strict=True)
        return all(e == 1 for _, e in self.poles) and all(
            a.degree() + exponent < degree for a, exponent in pairs if a
        )


@dataclass(frozen=True, eq=False)
class PartialFractions:
    """The function ``polynomial + sum(rows[i] / q**(i + 1))``, over some pairs ``(q, rows)``."""

    curve: Curve
    polynomial: Row
    fractions: list[tuple[Poly, list[Row]]]

    @classmethod
    def of_function(cls, function: Function) -> PartialFractions:
        """Expand a function."""
        whole = Differential.of_function(function)
        denominator, fractions = whole.denominator, []
        for q, e in whole.poles:
            inverse = inverse_mod(denominator // q**e, q**e)
            part = [a * inverse % q**e for a in whole.row]
            fractions.append((q, [[a // q ** (e - i) % q for a in part] for i in range(1, e + 1)]))
        return cls(function.curve, [a // denominator for a in whole.row], fractions)

    @property
    def poles(self) -> Factors:
        """The factors of the common denominator."""
        return [(q, len(rows)) for q, rows in self.fractions]

    def function(self) -> Function:
        """Return the sum over the common denominator."""
        one = self.curve.field.one
        total, denominator = self.polynomial, one
        for q, rows in self.fractions:
            numerator = rows[0]
            for row in rows[1:]:
                numerator = combine([q, one], [numerator, row])
            power = q ** len(rows)
            total = combine([power, denominator], [total, numerator])
            denominator = denominator * power
        return Function(self.curve, total, denominator)
