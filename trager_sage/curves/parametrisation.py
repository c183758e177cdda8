"""Simpler generators for the field of one radical, to serve as the variable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import gcd

from ..constants.elements import Poly
from ..constants.field import Field
from ..constants.polynomials import deflation, expand
from ..constants.roots import square_root
from .rational_function import RationalFunction


@dataclass(frozen=True)
class Parametrisation:
    """A variable ``u = a(T) + b(T) * z**exponent``, for ``T = x**step`` and ``z = y/x**shift``.

    In return, ``T`` and ``z`` are the rational functions ``variable`` and ``radical`` of ``u``.
    With ``step > 1``, the old variable becomes a radical over the new one.
    """

    step: int
    shift: int
    a: RationalFunction
    b: RationalFunction
    exponent: int
    variable: RationalFunction
    radical: RationalFunction


def compose(outer: RationalFunction, inner: RationalFunction) -> RationalFunction:
    """Return ``outer(inner)``."""
    field = outer.field
    top, poles = inner.over_poles()
    bottom = expand(field, poles)

    def at(polynomial: Poly) -> RationalFunction:
        total, power = field.zero, field.one
        for c in reversed(polynomial.coeffs()):
            total, power = total * top + power * c, power * bottom
        degree = polynomial.degree()
        return RationalFunction(field, total, [(q, -e * degree) for q, e in poles if degree])

    result = at(outer.numerator)
    for q, e in outer.factors:
        result = result * at(q).factored() ** e
    return result


def parametrisations(radicand: RationalFunction, n: int) -> Iterator[Parametrisation]:
    """Yield variables for ``y**n = radicand``; first those that make ``x`` rational."""
    field, radicand = radicand.field, radicand.factored()
    yield from _rational(radicand, n, 1, 0)
    order = sum(e for q, e in radicand.factors if q == field.x)
    rest = radicand * RationalFunction(field, field.one, [(field.x, -order)] if order else [])
    top, poles = rest.over_poles()
    bottom = expand(field, poles)
    period = gcd(deflation(top), deflation(bottom)) or abs(order)
    for step in (m for m in range(2, period + 1) if period % m == 0):
        parts = [
            RationalFunction(field, field.polynomial(a.coeffs()[::step])) for a in (top, bottom)
        ]
        reach = max(top.degree(), bottom.degree())
        for shift in range(min(0, order - reach) // n, max(0, order + reach) // n + 1):
            power, misfit = divmod(order - n * shift, step)
            if not misfit:
                deflated = parts[0] * parts[1] ** -1 * RationalFunction(field, field.x) ** power
                yield from _rational(deflated.factored(), n, step, shift)


def _rational(
    radicand: RationalFunction, n: int, step: int, shift: int
) -> Iterator[Parametrisation]:
    """Yield rational parametrisations of ``z**n = radicand`` over ``k``."""
    field = radicand.field
    factors = [(q, e % n) for q, e in radicand.factors if e % n]
    whole = RationalFunction(field, field.one, [(q, e // n) for q, e in radicand.factors if e // n])
    degree = sum(q.degree() for q, _ in factors)
    if n == 2 and degree == 2:
        for a, b, variable, radical in _conic(field, expand(field, factors) * radicand.numerator):
            radical = radical * compose(whole, variable)
            yield Parametrisation(step, shift, a, b * whole**-1, 1, variable, radical)
    is_pair = len(factors) == degree == 2 and sum(e for _, e in factors) == n
    if (is_pair or len(factors) == degree == 1) and gcd(factors[0][1], n) == 1:
        yield _linear(radicand, n, step, shift, [q for q, _ in factors])


def _linear(
    radicand: RationalFunction, n: int, step: int, shift: int, branch: list[Poly]
) -> Parametrisation:
    """Take as ``u`` a radical of a linear fraction, when there are two branch points in all."""
    field = radicand.field
    multiplicity = next(e for q, e in radicand.factors if q == branch[0])
    sign = -1 if multiplicity % n == n - 1 and (n > 2 or multiplicity < 0) else 1
    exponent = pow(multiplicity * sign, -1, n)
    signs = (sign, -sign)[: len(branch)]
    fraction = RationalFunction(
        field, radicand.numerator**exponent, list(zip(branch, signs, strict=True))
    )
    ratio = fraction * radicand**-exponent
    b = RationalFunction(field, field.one, [(q, e // n) for q, e in ratio.factors])
    top, poles = fraction.over_poles()
    bottom, power = expand(field, poles), field.x**n
    variable = RationalFunction(field, power * bottom[0] - top[0])
    variable = (variable * RationalFunction(field, top[1] - power * bottom[1]) ** -1).factored()
    # With exponent*back = 1 + n*carry, the radical is (u/b)**back over radicand**carry.
    back = pow(exponent, -1, n)
    radical = compose(b**-back * radicand ** ((1 - exponent * back) // n), variable)
    radical = radical * RationalFunction(field, field.one, [(field.x, back)])
    return Parametrisation(
        step, shift, RationalFunction(field, field.zero), b, exponent, variable, radical
    )


def _conic(field: Field, quadratic: Poly) -> Iterator[tuple[RationalFunction, ...]]:
    """Yield Euler's substitutions, by the lines through a point above infinity or above 0."""
    u, one = field.x, RationalFunction(field, field.one)
    c, b, a = quadratic[0], quadratic[1], quadratic[2]

    def fraction(top: Poly, bottom: Poly) -> RationalFunction:
        return (RationalFunction(field, top) * RationalFunction(field, bottom) ** -1).factored()

    if (root := square_root(field, a)) is not None:
        for r in (root, -root):
            variable = fraction(u * u - c, u * r * 2 + b)
            radical = fraction((u * u + c) * r + u * b, u * r * 2 + b)
            yield RationalFunction(field, u * r), one, variable, radical
    if c != 0 and (root := square_root(field, c)) is not None:
        for r in (root, -root):
            variable = fraction(u * r * 2 + b, u * u - a)
            radical = fraction((u * u + a) * r + u * b, u * u - a)
            yield fraction(field.one * r, u), fraction(field.one, u), variable, radical
