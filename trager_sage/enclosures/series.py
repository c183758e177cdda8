"""Asymptotic series whose remainders are bounded on a whole ray.

A series stands for a function ``f`` with ``|f(y) - sum of terms| <= size * |monomial(y)|`` for all
``y`` on the ray. Its coefficients are exact, so that terms can cancel. The terms that are dropped
from a sum or a product go into the bound, as in Taylor models.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from .monomials import UNIT, Monomial, Ray, growth
from .numbers import Number
from .work import CannotEnclose, Work

REAL, IMAGINARY = 0, 1
"""The axes on which a function may be known to lie."""


class TooShort(CannotEnclose):
    """All known terms have cancelled. A longer series may keep some."""


class Bound(NamedTuple):
    """The function ``size * |monomial|``."""

    size: arb
    monomial: Monomial

    def times(self, other: Bound) -> Bound:
        """Return the product."""
        return Bound(self.size * other.size, self.monomial.times(other.monomial))


@dataclass(frozen=True)
class SeriesRing:
    """The series on a ``ray`` that keep ``length`` terms at most."""

    ray: Ray
    length: int
    work: Work

    def joined(self, bounds: Sequence[Bound]) -> Bound:
        """Bound a sum by a multiple of its largest monomial."""
        self.work.spend(12 * len(bounds))
        top = max((bound.monomial for bound in bounds), key=growth, default=UNIT)
        inverse, size = top.raised(-1), arb(0)
        for bound in bounds:
            size += bound.size * self.ray.peak(bound.monomial.times(inverse))
        return Bound(size.abs_upper(), top)

    def series(
        self, terms: dict[Monomial, Number], errors: Sequence[Bound], axis: int | None
    ) -> Series:
        """Keep the largest terms, and none that the error hides."""
        order = sorted((m for m, c in terms.items() if not c.is_zero()), key=growth, reverse=True)
        errors, count = [error for error in errors if not error.size.is_zero()], self.length
        if errors:
            floor = max(growth(error.monomial) for error in errors)
            count = min(count, sum(growth(m) >= floor for m in order))
        errors += [Bound(terms[m].ball.abs_upper(), m) for m in order[count:]]
        kept = {m: terms[m] for m in order[:count]}
        return Series(self, kept, self.joined(errors) if errors else None, axis)

    def term(self, coefficient: Number, monomial: Monomial = UNIT) -> Series:
        """Return a single term."""
        axis = REAL if coefficient.is_real() else IMAGINARY if coefficient.is_imaginary() else None
        terms = {} if coefficient.is_zero() else {monomial: coefficient}
        return Series(self, terms, None, axis if monomial.is_positive() else None)

    def bounded(self, bound: Bound, axis: int | None) -> Series:
        """Return a function of which only a bound is known."""
        return self.series({}, [bound], axis)


@dataclass(frozen=True)
class Series:
    """Some ``terms`` from the largest down, the ``error``, and the ``axis`` if one is known."""

    ring: SeriesRing
    terms: dict[Monomial, Number]
    error: Bound | None
    axis: int | None

    def is_zero(self) -> bool:
        """Tell whether the function vanishes on the whole ray."""
        return not self.terms and self.error is None

    def on_axis(self, axis: int | None) -> Series:
        """Return the series of a function that is known to lie on an axis, or on none."""
        return replace(self, axis=axis)

    @property
    def _errors(self) -> list[Bound]:
        return [] if self.error is None else [self.error]

    @cached_property
    def bound(self) -> Bound:
        """A bound on the whole function."""
        sizes = [Bound(c.ball.abs_upper(), m) for m, c in self.terms.items()]
        return self.ring.joined([*sizes, *self._errors])

    def peak(self) -> arb:
        """Bound the absolute value on the ray."""
        return self.bound.size * self.ring.ray.peak(self.bound.monomial)

    def without(self, *monomials: Monomial) -> Series:
        """Subtract some terms."""
        terms = {m: c for m, c in self.terms.items() if m not in monomials}
        is_kept = self.axis == REAL and all(
            m.is_positive() and self.terms[m].is_real() for m in monomials if m in self.terms
        )
        return Series(self.ring, terms, self.error, REAL if is_kept else None)

    def __add__(self, other: Series) -> Series:
        if self.is_zero() or other.is_zero():
            return other if self.is_zero() else self
        self.ring.work.spend(10 + 6 * len(other.terms))
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            terms[monomial] = terms[monomial] + c if monomial in terms else c
        axis = self.axis if self.axis == other.axis else None
        return self.ring.series(terms, [*self._errors, *other._errors], axis)

    def __neg__(self) -> Series:
        return replace(self, terms={m: -c for m, c in self.terms.items()})

    def __sub__(self, other: Series) -> Series:
        return self + -other

    def __mul__(self, other: Series) -> Series:
        self.ring.work.spend(10 + 14 * len(self.terms) * len(other.terms))
        terms: dict[Monomial, Number] = {}
        for m, a in self.terms.items():
            for n, b in other.terms.items():
                monomial = m.times(n)
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        # With f = F + e and g = G + d, the error is e*g + F*d.
        errors = [e.times(other.bound) for e in self._errors]
        errors += [d.times(self.bound) for d in other._errors if self.terms]
        axis = None if self.axis is None or other.axis is None else self.axis ^ other.axis
        return self.ring.series(terms, errors, axis)

    def __pow__(self, count: int) -> Series:
        if count == 1:
            return self
        square = (self * self) ** (count // 2)
        return square * self if count % 2 else square

    def conjugate(self) -> Series:
        """Return the complex conjugate."""
        if self.axis is not None:
            return self if self.axis == REAL else -self
        return replace(self, terms={m.conjugate(): c.conjugate() for m, c in self.terms.items()})

    def factored(self) -> tuple[Number, Monomial, Series]:
        """Return ``c``, ``m`` and ``h`` such that the function is ``c*m*(1 + h)``."""
        if not self.terms:
            raise TooShort("the order of a part of the integrand is not found")
        top = growth(next(iter(self.terms)))
        largest = (m for m in self.terms if growth(m) == top)
        monomial = max(largest, key=lambda m: (m.is_positive(), self.terms[m].ball.abs_upper()))
        c = self.terms[monomial]
        inverse = c.power(fmpq(-1))
        rest = self.without(monomial) * self.ring.term(inverse, monomial.raised(-1))
        is_real = self.axis is not None and self.axis == self.ring.term(c, monomial).axis
        return c, monomial, rest.on_axis(REAL if is_real else None)

    def composed(self, coefficients: Sequence[Number], remainder: arb) -> Series:
        """Put the series for ``h`` in a polynomial of length ``n``, plus ``remainder*|h|^n``."""
        if self.is_zero():
            return self.ring.term(coefficients[0])
        total = self.ring.bounded(Bound(remainder, UNIT), None)
        for coefficient in reversed(coefficients):
            total = total * self + self.ring.term(coefficient)
        return total.on_axis(None)
