"""The integral of a series over a ray.

Powers and logarithms have closed forms. A term that oscillates is integrated by parts until the
rest is small. Whatever else is left, the remainder included, is bounded by its absolute value.
"""

from __future__ import annotations

from collections import defaultdict

from flint import acb, arb, ctx
from sage.all import QQ

from .monomials import LOGARITHM, Degrees, Monomial, Ray, TooNear, growth, real_ball
from .series import REAL, Series, TooShort
from .work import CannotEnclose, Imprecise, Work

_BORDER = Monomial(QQ(-1), QQ(-1))
"""Just the monomials that are smaller than this one are absolutely integrable."""


def _is_power(monomial: Monomial) -> bool:
    return all(degrees == LOGARITHM for (degrees, _), _ in monomial.exponent)


def _power_integral(power: acb, logarithm: arb, ray: Ray) -> acb:
    """Integrate ``y^power * log(y)^logarithm``."""
    rate = -power - 1
    if rate.is_zero() and logarithm < -1:
        return acb(-(ray.logarithm ** (logarithm + 1)) / (logarithm + 1))
    if not rate.real > 0:
        raise Imprecise("an exponent is not proved to give convergence")
    if logarithm.is_zero():
        return (-rate * ray.logarithm).exp() / rate
    return (rate * ray.logarithm).gamma_upper(logarithm + 1) / rate ** (logarithm + 1)


def _absolute_integral(monomial: Monomial, ray: Ray) -> arb:
    """Bound the integral of the absolute value. The bound may be infinite."""
    if growth(monomial) >= growth(_BORDER):
        return arb.pos_inf()
    rates = monomial.rates()
    power = rates.pop(LOGARITHM).real
    if all(rate.real.is_zero() for rate in rates.values()):
        return _power_integral(acb(power), real_ball(monomial.logarithm), ray).abs_upper()
    try:
        return (ray.peak(monomial.times(Monomial(QQ(2)))) / ray.start).abs_upper()
    except TooNear:
        return arb.pos_inf()


def _widened(value: acb, error: arb) -> acb:
    return value + acb(arb(0, error.abs_upper()), arb(0, error.abs_upper()))


def _by_parts(wave: Monomial, terms: dict[Degrees, acb], ray: Ray, goal: arb, work: Work) -> acb:
    """Integrate ``g*exp(Q)``: for ``u = g/q``, with ``q`` the first term of ``Q'``, it is
    ``-u*exp(Q)`` at the start, less the integral of ``(u' + u*(Q' - q))*exp(Q)``."""
    slopes: dict[Degrees, acb] = defaultdict(acb)
    for (a, b), rate in wave.rates().items():
        slopes[a - 1, b] += rate * real_ball(a)
        slopes[a - 1, b - 1] += rate * real_ball(b)
    slopes = {degrees: slope for degrees, slope in slopes.items() if not slope.is_zero()}
    top = max(slopes, default=(QQ(-1), QQ(0)))
    lead, total, best, least = slopes.pop(top, acb(0)), acb(0), acb(0), arb.pos_inf()
    for _ in range(ctx.prec):
        work.spend(60 * len(terms) * (1 + len(slopes)))
        monomials = {d: wave.times(Monomial(*d)) for d in terms}
        sizes = (c.abs_upper() * _absolute_integral(monomials[d], ray) for d, c in terms.items())
        error = sum(sizes, arb(0))
        if error.is_finite() and error.abs_upper() < least:
            best, least = total, error.abs_upper()
        elif least.is_finite():
            break
        if least <= goal or wave.is_positive() or top[0] <= -1 or lead.contains(0):
            break
        rest: dict[Degrees, acb] = defaultdict(acb)
        for (p, k), c in terms.items():
            p, k, c = p - top[0], k - top[1], c / lead
            part = wave.times(Monomial(p, k))
            try:
                # This bound proves that the part tends to 0.
                ray.peak(part.times(Monomial(QQ(0), QQ((1, 8)))))
            except TooNear:
                return _widened(best, least)
            total -= c * ray.value(part)
            rest[p - 1, k] -= c * real_ball(p)
            rest[p - 1, k - 1] -= c * real_ball(k)
            for (a, b), slope in slopes.items():
                rest[p + a, k + b] -= c * slope
        terms = {degrees: c for degrees, c in rest.items() if not c.is_zero()}
    return _widened(best, least)


def require_convergence(series: Series) -> None:
    """Raise an error unless the series may have an integral on some ray."""
    for monomial, c in series.terms.items():
        fastest = max(monomial.rates())[0]
        is_wave = fastest > 0 and not monomial.is_positive()
        border = Monomial(fastest - 1) if is_wave else _BORDER
        if growth(monomial) >= growth(border):
            if c.ball.contains(0):
                raise Imprecise("a coefficient is not proved to be zero, nor to be another number")
            if series.error is None or growth(monomial) > growth(series.error.monomial):
                raise CannotEnclose("it does not seem to converge")
    if series.error is not None and growth(series.error.monomial) >= growth(_BORDER):
        raise TooShort("it is not proved to converge")


def remainder_bound(series: Series, ray: Ray) -> arb:
    """Bound what the remainder adds to the integral over a part of the series' own ray."""
    if series.error is None:
        return arb(0)
    return (series.error.size * _absolute_integral(series.error.monomial, ray)).abs_upper()


def tail(series: Series, ray: Ray, goal: arb) -> acb:
    """Enclose the integral over a part of the series' own ray, if possible within a goal."""
    total, work = acb(0), series.ring.work
    waves: dict[Monomial, dict[Degrees, acb]] = defaultdict(dict)
    for monomial, c in series.terms.items():
        work.spend(20)
        if _is_power(monomial):
            power = monomial.rates()[LOGARITHM]
            total += c.ball * _power_integral(power, real_ball(monomial.logarithm), ray)
        else:
            wave = Monomial(QQ(0), QQ(0), monomial.exponent)
            waves[wave][monomial.power, monomial.logarithm] = c.ball
    for wave, terms in waves.items():
        total += _by_parts(wave, terms, ray, goal / (4 * len(waves)), work)
    total = _widened(total, remainder_bound(series, ray))
    return acb(total.real) if series.axis == REAL else total
