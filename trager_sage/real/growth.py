"""Bounds on an expression as its variable grows, for generic real values of the parameters.

They are read from its form alone, since PARI cannot run while Sage differentiates.

    sage: from trager_sage.real.growth import is_dominated
    sage: is_dominated(x*sin(x)/cosh(x), x), is_dominated(x*sin(x)/(x^2 + 1), x)
    (True, False)
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from sage.all import QQ, SR, I
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

_WAVES = {"sin", "cos", "tan", "cot", "sec", "csc", "bessel_J", "bessel_Y", "hankel1", "hankel2"}
_WAVES |= {"airy_ai", "airy_bi", "airy_ai_prime", "airy_bi_prime"}
_BOUNDED = {"sin", "cos", "tanh", "arctan", "erf", "erfc", "sgn", "heaviside", "unit_step"}
_BOUNDED |= {"sin_integral", "fresnel_sin", "fresnel_cos"}
_HYPERBOLIC = {"sinh": 1, "cosh": 1, "sech": -1, "csch": -1, "tanh": 0, "coth": 0}
_LOGARITHM = QQ((1, 1000))
"""The power that stands in for a logarithm. Any positive one is a bound."""


class _Size(NamedTuple):
    """At most a multiple of ``exp(rate)*x^power``, and at least one if it ``is_sharp``."""

    rate: Expression
    power: Expression
    is_sharp: bool


def _power(power: object, *, is_sharp: bool) -> _Size:
    return _Size(SR(0), SR(power), is_sharp)


def _name(f: Expression) -> str:
    return str(getattr(f.operator(), "name", str)())


def has_complex_number(f: Expression) -> bool:
    """Tell whether a number that is not real stands in an expression."""
    if f.is_numeric():
        return not f.imag_part().is_trivial_zero()
    return any(map(has_complex_number, f.operands()))


def terms_of(f: Expression) -> list[Expression]:
    """Return the terms of an expression, multiplied out."""
    f = f.expand()
    return list(f.operands()) if f.operator() is add_vararg else [f]


def _exponent(f: Expression, x: Expression) -> Expression | None:
    if f.operator() is operator.pow and not f.operands()[0].has(x):
        return f.operands()[1] * f.operands()[0].log()
    return f.operands()[0] if _name(f) == "exp" else None


def phases(f: Expression, x: Expression) -> Iterator[Expression]:
    """Yield the arguments of the functions of ``x`` that may oscillate."""
    if not f.has(x):
        return
    parts, u = f.operands(), _exponent(f, x)
    if f.operator() is operator.pow and parts[0].has(x):
        u = parts[1] * parts[0].log()
    u = parts[0] if _name(f) in _HYPERBOLIC else u
    if _name(f) in _WAVES:
        yield parts[-1]
    elif u is not None and (turning := [t for t in terms_of(u) if has_complex_number(t)]):
        yield sum(turning)
    for part in parts:
        yield from phases(part, x)


def _sign(u: Expression, x: Expression) -> int | None:
    """Return the sign of the leading coefficient of a polynomial, if it is plain."""
    if (u := u.expand()).is_trivial_zero():
        return 0
    lead = u.coefficients(x)[-1][0] if u.is_polynomial(x) else SR(0)
    return 1 if lead.is_positive() else -1 if (-lead).is_positive() else None


def _order(one: _Size, other: _Size, x: Expression) -> int | None:
    sign = _sign(one.rate - other.rate, x)
    return _sign(one.power - other.power, x) if sign == 0 else sign


def _tends_to_infinity(u: Expression, x: Expression) -> bool:
    size = _size(u, x)
    return size is not None and size.is_sharp and _order(size, _power(0, is_sharp=True), x) == 1


def _of_sum(sizes: list[_Size], x: Expression) -> _Size | None:
    for size in sizes:
        orders = [_order(size, other, x) for other in sizes]
        if all(order in (0, 1) for order in orders):
            return size._replace(is_sharp=size.is_sharp and orders.count(0) == 1)
    return None


def _stays_off_zero(f: Expression, x: Expression) -> bool:
    """Tell whether the constant of a sum outweighs its other terms, which are sines and cosines."""
    constant, reach = SR(0), SR(0)
    for term in f.operands():
        factors = term.operands() if term.operator() is mul_vararg else [term]
        waves = [g for g in factors if g.has(x)]
        if not waves:
            constant += term
        elif all(_name(g) in ("sin", "cos") and not has_complex_number(g) for g in waves):
            reach += abs(SR(prod(g for g in factors if not g.has(x))))
        else:
            return False
    return bool((abs(constant) - reach).is_positive())


def _of_call(f: Expression, x: Expression) -> _Size | None:
    name, u = _name(f), f.operands()[-1]
    if (exponent := _exponent(f, x)) is not None:
        real = (t for t in terms_of(exponent) if has_complex_number(t / I))
        return _Size(SR(sum(t for t in real if not is_bounded(t, x))), SR(0), is_sharp=True)
    if name == "abs":
        return _size(u, x)
    if has_complex_number(u):
        return None
    sign, is_large = _sign(u, x), _tends_to_infinity(u, x)
    if name in _HYPERBOLIC and is_large:
        return _Size(_HYPERBOLIC[name] * (sign * u if sign else abs(u)), SR(0), is_sharp=True)
    if name in ("erfc", "bessel_K") and is_large and sign == 1:
        return _Size(-u, SR(0), is_sharp=False)
    if name in ("log", "arcsinh") and (size := _size(u, x)) and size.is_sharp:
        return _power(_LOGARITHM, is_sharp=False) if size.rate.is_trivial_zero() else None
    is_small = name in _BOUNDED or (name in ("bessel_J", "bessel_Y") and is_large)
    return _power(0, is_sharp=False) if is_small else None


def _size(f: Expression, x: Expression) -> _Size | None:
    head, parts = f.operator(), f.operands()
    if not f.has(x):
        return _power(0, is_sharp=True)
    if f.is_polynomial(x):
        return _power(f.expand().degree(x), is_sharp=not f.expand().is_trivial_zero())
    if head in (add_vararg, mul_vararg):
        sizes = [size for part in parts if (size := _size(part, x)) is not None]
        if len(sizes) < len(parts):
            return None
        if head is add_vararg:
            return _power(0, is_sharp=True) if _stays_off_zero(f, x) else _of_sum(sizes, x)
        rates, powers, sharp = zip(*sizes, strict=True)
        return _Size(sum(rates), sum(powers), all(sharp))
    if head is operator.pow and not parts[1].has(x):
        base, n = _size(parts[0], x), parts[1]
        if base is None or not (base.is_sharp or n.is_positive()):
            return None
        return _Size(n * base.rate, n * base.power, base.is_sharp)
    return _of_call(f, x)


def is_bounded(f: Expression, x: Expression) -> bool:
    """Tell whether an expression plainly stays bounded."""
    size = _size(f, x)
    return size is not None and _order(size, _power(0, is_sharp=True), x) in (-1, 0)


def is_dominated(f: Expression, x: Expression) -> bool:
    """Tell whether a term plainly has an integrable bound, which holds for nearby parameters too.

    An exponential factor of unknown sign counts as damping, as the integral diverges otherwise.
    """
    if (size := _size(f, x)) is None:
        return False
    if (rate := size.rate.expand()).is_trivial_zero():
        return _sign(size.power + 1, x) == -1
    return _tends_to_infinity(rate, x) and _sign(rate, x) != 1
