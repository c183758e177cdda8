"""The scale in which functions are expanded as ``y`` tends to infinity, and bounds on it.

A monomial is ``y^p * log(y)^k * exp(Q)``, where ``Q`` is a sum of multiples of ``y^a * log(y)^b``
that tend to infinity. An irrational power of ``y`` is a part of ``Q``.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from flint import acb, arb
from sage.all import QQ, Rational

from .numbers import Atom, to_flint
from .work import CannotEnclose

Degrees: TypeAlias = tuple[Rational, Rational]
"""The exponents of ``y`` and of ``log(y)``."""
LOGARITHM: Degrees = (QQ(0), QQ(1))


class TooNear(CannotEnclose):
    """A bound fails on this ray, and may hold on one that starts further out."""


def real_ball(value: Rational) -> arb:
    """Enclose a rational number."""
    return arb(to_flint(value))


class Monomial(NamedTuple):
    """Each entry of the ``exponent`` has degrees, and an atom with its rational multiplier."""

    power: Rational
    logarithm: Rational = QQ(0)
    exponent: frozenset[tuple[tuple[Degrees, Atom | None], Rational]] = frozenset()

    def times(self, other: Monomial) -> Monomial:
        """Return the product."""
        exponent = self.exponent or other.exponent
        if self.exponent and other.exponent:
            entries = dict(self.exponent)
            for key, multiplier in other.exponent:
                entries[key] = entries.get(key, 0) + multiplier
            exponent = frozenset(entry for entry in entries.items() if entry[1])
        return Monomial(self.power + other.power, self.logarithm + other.logarithm, exponent)

    def raised(self, n: Rational) -> Monomial:
        """Multiply all exponents by a number other than 0."""
        exponent = frozenset((key, multiplier * n) for key, multiplier in self.exponent)
        return Monomial(self.power * n, self.logarithm * n, exponent)

    def over(self, other: Monomial) -> Monomial:
        """Return the quotient."""
        return self.times(other.raised(-1))

    def is_positive(self) -> bool:
        """Tell whether the exponent is proved to be real."""
        return all(atom is None or atom.ball.imag.is_zero() for (_, atom), _ in self.exponent)

    def conjugate(self) -> Monomial:
        """Return the complex conjugate."""
        entries = []
        for (degrees, atom), multiplier in self.exponent:
            is_real = atom is None or atom.ball.imag.is_zero()
            if atom is not None and not is_real and not atom.ball.real.is_zero():
                raise CannotEnclose("an exponent is neither real nor imaginary")
            entries.append(((degrees, atom), multiplier if is_real else -multiplier))
        return self._replace(exponent=frozenset(entries))

    def rates(self) -> dict[Degrees, acb]:
        """Return the coefficients of ``Q + p*log(y)``."""
        found = {LOGARITHM: acb(to_flint(self.power))}
        for (degrees, atom), multiplier in self.exponent:
            rate = (acb(1) if atom is None else atom.ball) * to_flint(multiplier)
            found[degrees] = found.get(degrees, 0) + rate
        return found


UNIT = Monomial(QQ(0))


@lru_cache(maxsize=4096)
def growth(monomial: Monomial) -> tuple[tuple[object, ...], ...]:
    """Return a key that sorts by size at infinity. It chooses terms, and proves nothing."""
    rates = {degrees: rate.real.mid() for degrees, rate in monomial.rates().items()}
    rates[QQ(0), QQ(0)] = to_flint(monomial.logarithm)
    if all(degrees != LOGARITHM for (degrees, _), _ in monomial.exponent):
        rates[LOGARITHM] = to_flint(monomial.power)
    signed = ((d, 1 if rates[d] > 0 else -1) for d in sorted(rates, reverse=True) if rates[d] != 0)
    return (*((sign, sign * d[0], sign * d[1], rates[d]) for d, sign in signed), (0,))


class Ray:
    """The numbers ``y`` from ``2^octave`` on, where the octave is 2 or more."""

    def __init__(self, octave: int) -> None:
        self.start, self.logarithm = arb(2) ** octave, octave * arb.const_log2()
        self._peaks: dict[Monomial, arb] = {UNIT: arb(1)}

    def at_start(self, degrees: Degrees) -> arb:
        """Return the first value of ``y^a * log(y)^b``."""
        value = self.start ** real_ball(degrees[0])
        return value * self.logarithm ** real_ball(degrees[1]) if degrees[1] else value

    def value(self, monomial: Monomial) -> acb:
        """Return the first value of a monomial."""
        exponent = sum(rate * self.at_start(d) for d, rate in monomial.rates().items())
        return acb(exponent).exp() * self.at_start((QQ(0), monomial.logarithm))

    def peak(self, monomial: Monomial) -> arb:
        """Bound the absolute value of a monomial on the ray."""
        if monomial not in self._peaks:
            if monomial.exponent:
                self._peaks[monomial] = self._exponential_peak(monomial)
            else:
                self._peaks[monomial] = self._plain_peak(monomial.power, monomial.logarithm)
        return self._peaks[monomial]

    def _plain_peak(self, power: Rational, logarithm: Rational) -> arb:
        if (power, logarithm) > (0, 0):
            raise TooNear("a part of the integrand is not bounded")
        if logarithm <= 0 or self.logarithm > real_ball(logarithm / -power):
            return self.at_start((power, logarithm))
        # The largest value is at log(y) = k/|p|.
        return (real_ball(logarithm / -power) / arb.const_e()) ** real_ball(logarithm)

    def _exponential_peak(self, monomial: Monomial) -> arb:
        """Prove that it falls: the first term of its logarithmic derivative outweighs the rest."""
        slopes = {(QQ(0), QQ(-1)): real_ball(monomial.logarithm)}
        for (a, b), rate in monomial.rates().items():
            for degrees, factor in (((a, b), a), ((a, b - 1), b)):
                slopes[degrees] = slopes.get(degrees, 0) + rate.real * real_ball(factor)
        rising = {degrees: slope for degrees, slope in slopes.items() if not slope.is_zero()}
        if rising:
            a, b = max(rising)
            total = rising.pop((a, b))
            for (c, d), slope in rising.items():
                total += 0 if slope < 0 else slope.abs_upper() * self._plain_peak(c - a, d - b)
            if not total < 0:
                raise TooNear("a part of the integrand is not bounded")
        return self.value(monomial).abs_upper()
