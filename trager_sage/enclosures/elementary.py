"""Elementary functions of series, by Taylor's theorem with the remainder bounded on the ray.

A power or a logarithm takes the leading term out first. An exponential turns the terms that tend
to infinity into a monomial.
"""

from __future__ import annotations

from math import factorial

from flint import acb, arb, fmpq
from sage.all import QQ

from .functions import FUNCTIONS, off_negative_axis
from .monomials import LOGARITHM, UNIT, Monomial, TooNear, growth
from .numbers import IMAGINARY_UNIT, ONE, ZERO, Number, call, pi, to_flint, to_fraction, to_sage
from .series import IMAGINARY, REAL, Bound, Series
from .work import CannotEnclose, Imprecise


def _is_small(series: Series) -> bool:
    return series.is_zero() or growth(series.bound.monomial) < growth(UNIT)


def _is_large(monomial: Monomial) -> bool:
    return growth(monomial) > growth(UNIT)


def _box(radius: arb) -> acb:
    return acb(arb(0, radius.abs_upper()), arb(0, radius.abs_upper()))


def _oscillates(series: Series) -> bool:
    """Tell whether no term outweighs the others, however far out."""
    if not series.terms:
        return True
    c, monomial, rest = series.factored()
    if c.ball.contains(0):
        raise Imprecise("a coefficient is not proved to be zero, nor to be another number")
    return not monomial.is_positive() or not (_is_small(rest) or rest.peak() < 1)


def _dominated(series: Series) -> tuple[Number, Monomial, Series, arb]:
    """Write the function as ``c*m*(1 + h)``, and bound ``h`` by a number below 1."""
    c, monomial, rest = series.factored()
    if c.ball.contains(0):
        raise Imprecise("a coefficient is not proved to be zero, nor to be another number")
    peak = rest.peak()
    if _is_small(rest) and not peak < fmpq(2, 3):
        raise TooNear("a part of the integrand may vanish")
    if not peak < 1:
        raise CannotEnclose("a part of the integrand may vanish again and again")
    return c, monomial, rest, peak


def sign(series: Series) -> int | None:
    """Return the sign of a real function on the whole ray, or nothing if it may keep changing."""
    if series.is_zero():
        return 0
    if series.axis != REAL:
        raise CannotEnclose("the argument of a step is not proved to be real")
    if _oscillates(series):
        return None
    return 1 if _dominated(series)[0].ball.real > 0 else -1


def _turns(series: Series, c: Number, monomial: Monomial, rest: Series) -> int:
    """Return ``n`` such that the logarithm is ``log(c) + log(m) + log(1 + h) + 2*pi*I*n``."""
    if not monomial.is_positive():
        raise CannotEnclose("an argument winds around a branch point")
    if rest.axis == REAL or c.ball.real > 0 or off_negative_axis(c.ball * (1 + _box(rest.peak()))):
        return 0
    if not c.is_real():
        raise TooNear("an argument may cross a cut")
    height = (series.conjugate() - series) * series.ring.term(IMAGINARY_UNIT)
    if (side := sign(height.on_axis(REAL))) is None:
        raise CannotEnclose("an argument may cross a cut")
    return min(side, 0)


def power(series: Series, exponent: fmpq) -> Series:
    """Return the principal power."""
    ring, n = series.ring, series.ring.length
    if exponent > 0 and (exponent.q == 1 or series.is_zero()):
        return series ** int(exponent.p)
    if exponent > 0 and _oscillates(series):
        size, monomial = series.bound
        return ring.bounded(Bound(size ** arb(exponent), monomial.raised(to_sage(exponent))), None)
    c, monomial, rest, peak = _dominated(series)
    lead = c.power(exponent)
    if exponent.q != 1 and _turns(series, c, monomial, rest):
        lead *= Number.of(-1).power(-2 * exponent)
    binomials = [fmpq(1)]
    for k in range(n):
        binomials.append(binomials[-1] * (exponent - k) / (k + 1))
    worst = (1 - peak if exponent < n else 1 + peak) ** arb(exponent - n)
    unit = rest.composed([Number(b) for b in binomials[:n]], worst * abs(binomials[n]))
    return unit.on_axis(rest.axis) * ring.term(lead, monomial.raised(to_sage(exponent)))


def log(series: Series) -> Series:
    """Return the principal logarithm."""
    ring, n = series.ring, series.ring.length
    c, monomial, rest, peak = _dominated(series)
    if monomial.logarithm:
        raise CannotEnclose("a logarithm of a logarithm is beyond the scale")
    turns = Number.of(2 * _turns(series, c, monomial, rest)) * pi() * IMAGINARY_UNIT
    coefficients = [ZERO, *(Number(fmpq((-1) ** (k + 1), k)) for k in range(1, n))]
    total = rest.composed(coefficients, 1 / (n * (1 - peak))).on_axis(rest.axis)
    total += ring.term(call("log", c) + turns)
    total += ring.term(Number(to_flint(monomial.power)), Monomial(*LOGARITHM))
    for (degrees, atom), multiplier in monomial.exponent:
        total += ring.term(Number(to_flint(multiplier), atom), Monomial(*degrees))
    return total


def _is_beyond_scale(series: Series) -> bool:
    """Tell whether the exponential of a function is no monomial times a bounded function."""
    is_vague = series.error is not None and _is_large(series.error.monomial)
    return is_vague or any(m.exponent and _is_large(m) for m in series.terms)


def _decay(series: Series) -> Series:
    """Bound the exponential of a function that falls faster than ``-y``."""
    if sign(series) != -1:
        raise CannotEnclose("an exponential is beyond the scale")
    c, monomial, _, peak = _dominated(series)
    rate = c.ball.abs_lower() * (1 - peak) / series.ring.ray.peak(Monomial(QQ(1)).over(monomial))
    if not rate > fmpq(1, 2**64):
        raise TooNear("an exponential is beyond the scale")
    slope = -to_sage(to_fraction(min(rate.lower(), series.ring.ray.start)))
    falling = UNIT._replace(exponent=frozenset({(((QQ(1), QQ(0)), None), slope)}))
    return series.ring.bounded(Bound(arb(1), falling), REAL)


def exp(series: Series) -> Series:
    """Return the exponential."""
    if _is_beyond_scale(series):
        return _decay(series)
    large, monomial, n = [m for m in series.terms if _is_large(m)], UNIT, series.ring.length
    for m in large:
        c, degrees = series.terms[m], (m.power, m.logarithm)
        if degrees < LOGARITHM:
            raise CannotEnclose("an exponential is beyond the scale")
        if degrees == LOGARITHM and c.atom is None:
            monomial = monomial.times(Monomial(to_sage(c.scale)))
        else:
            entry = (degrees, c.atom), to_sage(c.scale)
            monomial = monomial.times(UNIT._replace(exponent=frozenset({entry})))
    rest = series.without(UNIT, *large)
    if not rest.peak() < 8:
        raise TooNear("an exponent varies too much")
    coefficients = [Number(fmpq(1, factorial(k))) for k in range(n)]
    unit = rest.composed(coefficients, rest.peak().exp() / factorial(n))
    whole = unit * series.ring.term(call("exp", series.terms.get(UNIT, ZERO)), monomial)
    return whole.on_axis(REAL if series.axis == REAL else None)


def circular(name: str, series: Series) -> Series:
    """Return the sine or the cosine."""
    ring, n = series.ring, series.ring.length + 1
    axis = REAL if series.axis == REAL else None
    if axis == REAL and _is_beyond_scale(series):
        return ring.bounded(Bound(arb(1), UNIT), REAL)
    if _is_large(series.bound.monomial):
        turned, half = series * ring.term(IMAGINARY_UNIT), Number(fmpq(1, 2))
        if name == "cos":
            return ((exp(turned) + exp(-turned)) * ring.term(half)).on_axis(axis)
        return ((exp(-turned) - exp(turned)) * ring.term(half * IMAGINARY_UNIT)).on_axis(axis)
    centre, rest = series.terms.get(UNIT, ZERO), series.without(UNIT)
    if not rest.peak() < 8:
        raise TooNear("an angle varies too much")
    sine, cosine = call("sin", centre), call("cos", centre)
    derivatives = [sine, cosine, -sine, -cosine]
    shift = int(name == "cos")
    coefficients = [derivatives[(k + shift) % 4] * Number(fmpq(1, factorial(k))) for k in range(n)]
    worst = (centre.ball.imag.abs_upper() + rest.peak()).exp()
    return rest.composed(coefficients, worst / factorial(n)).on_axis(axis)


def absolute(series: Series) -> Series:
    """Return the absolute value."""
    if series.axis is None and not _oscillates(series):
        return power((series * series.conjugate()).on_axis(REAL), fmpq(1, 2)).on_axis(REAL)
    real = series * series.ring.term(IMAGINARY_UNIT) if series.axis == IMAGINARY else series
    if series.axis is None or (side := sign(real)) is None:
        return series.ring.bounded(series.bound, REAL)
    return real if side > 0 else -real


def floor(series: Series) -> Series:
    """Return the integer part of a real function."""
    ring, centre, rest = series.ring, series.terms.get(UNIT, ZERO), series.without(UNIT)
    if series.axis != REAL:
        raise CannotEnclose("the argument of a step is not proved to be real")
    if not _is_small(rest):
        return series + ring.bounded(Bound(arb(1), UNIT), REAL)
    whole = Number(to_fraction((centre.ball.real.mid() + fmpq(1, 2)).mid().floor()))
    offset = series - ring.term(whole)
    if not offset.peak() < 1:
        raise TooNear("an argument may pass an integer")
    if (side := sign(offset)) is None:
        return ring.term(whole) + ring.bounded(Bound(arb(1), UNIT), REAL)
    return ring.term(whole - ONE if side < 0 else whole)


def error_function(name: str, series: Series) -> Series:
    """Return ``erf`` or ``erfc``, also at infinity, since ``erfc(u) < exp(-u^2)`` for ``u > 0``."""
    if series.is_zero() or not _is_large(series.bound.monomial):
        return holomorphic(name, [], series)
    if (side := sign(series)) is None:
        raise CannotEnclose(f"the argument of {name} has no limit")
    limit = series.ring.term(Number.of(side if name == "erf" else 1 - side))
    return limit + series.ring.bounded(exp(-(series**2)).bound, REAL)


def holomorphic(name: str, parameters: list[Number], series: Series) -> Series:
    """Return the value of any function at a regular point, with Cauchy's bound on the rest."""
    function, centre, rest = FUNCTIONS[name], series.terms.get(UNIT, ZERO), series.without(UNIT)
    if not (function.is_holomorphic(centre.ball) and _is_small(rest)):
        raise CannotEnclose(f"{name} has no expansion at a singular point")
    radius, fixed = 2 * rest.peak(), [parameter.ball for parameter in parameters]
    disc, value = centre.ball + _box(radius), call(name, *parameters, centre)
    if not value.ball.is_finite():
        raise CannotEnclose(f"{name} has no expansion at a pole")
    if not (function.is_holomorphic(disc) and (around := function.ball(*fixed, disc)).is_finite()):
        raise TooNear(f"{name} is not proved holomorphic")
    # By Schwarz's lemma, |f(c + h) - f(c)| is at most |h|/radius times its bound on the disc.
    found = rest.composed([value], (around - value.ball).abs_upper() / radius)
    is_real = series.axis == REAL and function.ball(*fixed, acb(disc.real)).imag.is_zero()
    return found.on_axis(REAL if is_real else None)
