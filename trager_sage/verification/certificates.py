"""The check of a "no" beyond algebraic integrands.

The integrator names its substitution and its functions. Here Sage differentiates those, to confirm
that they describe the remainder. What stands in the new variable is then checked modulo primes.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from math import prod

from sage.all import SR, I, matrix
from sage.symbolic.expression import Expression

from .derivative import agree, total_derivative
from .formulas import Formula, Posed, formula
from .models import Models
from .obstruction import Claim, Expansion, Finding, holds_modulo_primes, is_not_elementary
from .spaces import Spaces
from .values import Point, sheets

Degrees = tuple[int, ...]


@dataclass(frozen=True)
class Certificate:
    """The new variables of ``inner`` have some ``values``, and its function is not elementary.

    If there are ``coefficients``, what is not elementary is instead the first of the ``functions``
    times that polynomial in the others. The ``slopes`` are the logarithmic derivative of the first
    and the derivatives of the others, by the new variable.
    """

    inner: Posed
    values: dict[Expression, Expression]
    functions: list[Expression] = field(default_factory=list)
    slopes: list[Expression] = field(default_factory=list)
    coefficients: dict[Degrees, Expression] = field(default_factory=dict)


def _identities(certificate: Certificate, left: Posed) -> Iterator[tuple[Expression, Expression]]:
    """Yield pairs of functions of the old variable that must be equal."""
    inner, values = certificate.inner, certificate.values
    slope = total_derivative(values[inner.variable], left)
    for _, polynomial in inner.equations:
        yield polynomial.subs(values) + 1, SR(1)
    whole = inner.function
    if certificate.coefficients:
        factor, *logarithms = certificate.functions
        rates = [total_derivative(f, left) for f in certificate.functions]
        rates[0] /= factor
        for rate, claimed in zip(rates, certificate.slopes, strict=True):
            yield rate + 1, claimed.subs(values) * slope + 1
        terms = certificate.coefficients.items()
        whole = sum(c.subs(values) * prod(map(pow, logarithms, d)) for d, c in terms)
        yield left.function, whole * factor * slope
    else:
        yield left.function, whole.subs(values) * slope


def _moved(certificate: Certificate, point: Point, x: Expression) -> Point:
    """Return a point with rational coordinates, next to the image of the witness."""
    u, others = (
        certificate.inner.variable,
        {s: v for s, v in point.items() if not s.is_trivially_equal(x)},
    )
    if u.is_trivially_equal(x):
        return point
    (at,) = sheets(Posed(SR(0), x), point, 400)
    value = at(formula(certificate.values[u]))
    real, imaginary = (part.n(30).simplest_rational() for part in value.mid())
    return {**others, u: SR(real + (imaginary * I if not value.imag().contains_zero() else 0))}


def _finding(models: Models, functions: list[Formula], top: list[Degrees]) -> Finding:
    """Look for the leading coefficients of the integral, by their series."""
    model, (rate, *others) = models.common(functions)
    count, constants = len(top[0]), model.start.parent()
    slopes, targets = others[:count], others[count:]
    spaces = Spaces(model, [*slopes, *targets])
    rate, *others = (spaces.element(p) for p in (rate, *others))
    poles = sum(c.denominator().degree() + c.numerator().degree() for c in rate.list())
    # A differential of these spaces that has more zeros than this is zero.
    length = len(spaces.third_kind) + len(spaces.algebraic) + 2 * len(spaces.first_kind) + 2
    length += (poles + 2) * model.polynomial.degree() if rate else 0
    expansion, ring = Expansion(model, length + 1), constants[["t"]]
    series = [ring(expansion(f), length + 1) for f in (rate, *others)]
    basis = [ring(expansion(g), length + 1) for g in spaces.algebraic]
    exact = [(g.derivative() + series[0] * g).padded_list(length) for g in basis]
    rows = [s.padded_list(length) for s in series[1:]]
    if (
        matrix(constants, exact + rows[:count]).rank() < matrix(constants, exact).rank() + count
        and not rate
    ):
        return Finding.LOGARITHMIC
    blank = [0] * length
    span = [
        [c for d in top for c in (row if d == degrees else blank)]
        for degrees in top
        for row in exact
    ]
    for above in product(range(sum(top[0]) + 2), repeat=count) if not rate else ():
        if sum(above) == sum(top[0]) + 1:
            blocks = dict.fromkeys(top, blank)
            for i in (i for i, e in enumerate(above) if e):
                blocks[(*above[:i], above[i] - 1, *above[i + 1 :])] = [
                    above[i] * c for c in rows[i]
                ]
            span.append([c for block in blocks.values() for c in block])
    wanted = [c for row in rows[count:] for c in row]
    is_solved = matrix(constants, [*span, wanted]).rank() == matrix(constants, span).rank()
    return Finding.LOGARITHMIC if is_solved else Finding.OBSTRUCTED


def is_certified(certificate: Certificate, left: Posed, points: list[Point], claim: Claim) -> bool:
    """Tell whether a remainder is not elementary, at the first of some points."""
    if not all(agree(one, other, left, points) for one, other in _identities(certificate, left)):
        return False
    inner, point = certificate.inner, _moved(certificate, points[0], left.variable)
    if not certificate.coefficients:
        return is_not_elementary(inner, point, claim)
    degree, count = max(map(sum, certificate.coefficients)), len(certificate.slopes) - 1
    if not degree and certificate.slopes[0].is_trivial_zero():
        return False
    top = [d for d in product(range(degree + 1), repeat=count) if sum(d) == degree]
    functions = [*certificate.slopes, *(certificate.coefficients.get(d, SR(0)) for d in top)]
    return any(
        holds_modulo_primes(
            at, inner, point, claim, (functions, lambda m, fs: _finding(m, fs, top))
        )
        for at in sheets(inner, point, 4000)
    )
