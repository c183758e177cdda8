"""The real roots of a polynomial in an interval, exactly, and for all the allowed parameters.

Over the rationals they are isolated by Arb. With other coefficients they come from the formulas for
degrees 1 and 2, perhaps in a power of the variable, unless it is proved that there are none.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from math import gcd

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly
from sage.all import AA, QQ

from ..expressions.algebraic_numbers import number_tree
from ..expressions.context import Context
from ..expressions.enclosure import enclose, is_number
from ..expressions.from_sage import read
from ..expressions.opening import written
from ..expressions.root_of import root_of
from ..expressions.separation import is_algebraic
from ..expressions.tree import HALF, ZERO, Tree, add, mul, number, power, scale
from ..reading.elimination import over_rationals
from .interval import MINUS_INFINITY, PLUS_INFINITY, Interval, Unresolved, infinite_side

Filter = Callable[[acb], bool]
"""Tells whether a root in some ball may matter."""

BITS = 192
_TOLERANCE, _MOST_BITS = 2.0**-96, 768
"""How closely Arb isolates the roots of a polynomial of balls, and how far it may go for that."""


def _may_hold(interval: Interval, root: acb) -> bool:
    gaps = (
        way * (root.real - enclose(end, {}).real)
        for end, way in interval.ends
        if not infinite_side(end)
    )
    return bool(root.imag.contains(0)) and not any(gap < 0 for gap in gaps)


def _quadratic(row: list[Tree], context: Context) -> list[Tree]:
    c, b, a = row
    discriminant = add(power(b, 2), scale(mul(a, c), -4))
    sign = context.require_sign(discriminant)
    roots = [scale(power(discriminant, HALF), side) for side in (-1, 1)] if sign > 0 else [ZERO]
    tops = (add(root, scale(b, -1)) for root in roots if sign >= 0)
    return [context.factored(scale(mul(top, power(a, -1)), HALF)) for top in tops]


def _exact_root(polynomial: fmpq_poly, index: int, context: Context) -> Tree:
    """Return a real root of an irreducible polynomial, by its place from the left."""
    row, degree = polynomial.coeffs(), polynomial.degree()
    if degree < 3:
        monic = [number(c / row[-1]) for c in row]
        return scale(monic[0], -1) if degree == 1 else _quadratic(monic, context)[index]
    centred = polynomial(fmpq_poly([-row[-2] / row[-1] / degree, 1]))
    coefficients = [QQ((int(c.p), int(c.q))) for c in row]
    if gcd(*(i for i, c in enumerate(centred.coeffs()) if c)) == 1:
        return read(root_of(index + 1, *coefficients), {})
    roots = sorted(QQ["t"](coefficients).roots(AA, multiplicities=False))
    return context.simplified(number_tree(roots[index]))


def _rational_roots(row: list[fmpq], interval: Interval, matters: Filter) -> list[Tree]:
    found: list[Tree] = []
    for factor, _ in fmpq_poly(row).factor()[1]:
        degree = factor.degree()
        mean = -factor[degree - 1] / factor[degree] / degree
        # Roots that lie close together, far from 0, are isolated from their mean.
        with ctx.workprec(BITS):
            centred = factor(fmpq_poly([mean, 1])).complex_roots()
            real = [root + mean for root, _ in centred if root.imag.is_zero()]
            kept = [i for i, root in enumerate(real) if _may_hold(interval, root) and matters(root)]
        found += (_exact_root(factor, index, interval.outer) for index in kept)
    return found


def _has_no_root(row: list[Tree], interval: Interval, matters: Filter) -> bool:
    if not all(map(is_number, row)):
        terms = (mul(c, power(interval.x, i)) for i, c in enumerate(row))
        return interval.context.is_zero(add(*terms)) is False
    with ctx.workprec(BITS):
        balls = [enclose(c, {}) for c in row]
        if not all(c.is_finite() for c in balls) or balls[-1].contains(0):
            return False
        try:
            roots = acb_poly(balls).roots(tol=_TOLERANCE, maxprec=_MOST_BITS)
        except ValueError:
            return False
        return not any(_may_hold(interval, z) and matters(acb(z.real)) for z in roots)


def _of_power(row: list[Tree], index: int, interval: Interval) -> list[Tree]:
    """Solve a polynomial in a power of the variable."""
    context, found = interval.outer.constants, []
    powers = Interval(interval.x, MINUS_INFINITY, PLUS_INFINITY, context)
    for value in real_roots(row[::index], powers, lambda _: True):
        sign = context.require_sign(value)
        size = context.simplified(power(scale(value, sign), fmpq(1, index)))
        found += [scale(size, s) for s in ([sign] if index % 2 else (1, -1) if sign >= 0 else ())]
    return found


def _rescaled(row: list[Tree], context: Context) -> list[Tree] | None:
    """Solve a polynomial that is numeric in a multiple of the variable."""
    for i, (low, high) in enumerate(pairwise(row)):
        if ZERO not in (low, high):
            unit = context.factored(mul(low, power(high, -1)))
            found = [
                context.factored(mul(c, power(unit, k - i), power(low, -1)))
                for k, c in enumerate(row)
            ]
            if (
                is_number(unit)
                or not all(map(is_number, found))
                or context.require_zero_test(mul(low, high))
            ):
                return None
            line = Interval(
                Tree("variable", "the multiple"), MINUS_INFINITY, PLUS_INFINITY, context
            )
            return [mul(root, unit) for root in real_roots(found, line, lambda _: True)]
    return None


def real_roots(row: list[Tree], interval: Interval, matters: Filter) -> list[Tree]:
    """Return real numbers among which are all the roots inside that matter.

    The coefficients are real, or else algebraic numbers. The zero polynomial has no roots here.
    """
    context = interval.outer
    row = [context.simplified(c) for c in row]
    if all(c.kind == "number" for c in row):
        return _rational_roots([c.value for c in row], interval, matters)
    if len(row) > 1 and _has_no_root(row, interval, matters):
        return []
    while row and context.require_zero_test(row[-1]):
        row.pop()
    is_real = all(map(context.is_real, row))
    if len(row) < 2:
        return []
    if len(row) == 2 and is_real:
        return [context.factored(scale(mul(row[0], power(row[1], -1)), -1))]
    if len(row) == 3 and is_real:
        return _quadratic(row, context)
    if all(map(is_algebraic, row)):
        return [root for q in over_rationals(row) for root in real_roots(q, interval, matters)]
    if is_real and (index := gcd(*(i for i, c in enumerate(row) if c != ZERO))) > 1:
        return _of_power(row, index, interval)
    polynomial = add(*(mul(c, power(interval.x, i)) for i, c in enumerate(row)))
    if row[0] == ZERO:
        return [ZERO, *real_roots(row[1:], interval, matters)]
    if (found := _rescaled(row, context)) is not None:
        return found
    for end in (interval.low, interval.high) if is_real else ():
        if not infinite_side(end):
            context.require_sign(interval.at(polynomial, end))
    raise Unresolved(f"cannot place the zeros of {written(polynomial)}")
