"""The exact value of a locally constant product of radicals."""

from __future__ import annotations

from math import lcm

from flint import acb, fmpq

from ..expressions.balls import ball, settled
from ..expressions.tree import UNIT, Tree, mul, number, power, product, rewrite, scale, split
from .points import Line
from .short_numbers import short_number


def _rational_near(point: acb, function: Tree, line: Line) -> fmpq:
    """Return a short fraction at which a locally constant function has its value at a point."""
    value = ball(function, line.at(point))
    for bits in range(point.real.bits() + 1):
        near = fmpq((point.real * 2**bits).mid().floor().unique_fmpz(), 2**bits)
        try:
            if ball(function, line.at(acb(near))).overlaps(value):
                return near
        except ZeroDivisionError:
            continue
    raise ZeroDivisionError


def constant_on(factor: Tree, line: Line, points: list[acb]) -> Tree:
    """Return a factor without its variable, if it has one real value at all these points."""
    coefficient, powers = split(factor)
    moving, fixed = (
        product(UNIT, {b: e for b, e in powers.items() if b.varies == flag})
        for flag in (True, False)
    )
    values = [settled(ball(moving, line.at(point))) for point in points]
    if not values or not all(v.overlaps(values[0]) and v.imag.is_zero() for v in values):
        return factor
    index = lcm(*(int(e.q) for b, e in powers.items() if b.varies))
    at = {line.x: number(_rational_near(points[0], moving, line))}
    raised = rewrite(power(moving, 2 * index if index % 2 else index), at.get)
    size = power(short_number(raised, line.sample), fmpq(1, 2 * index if index % 2 else index))
    value = scale(mul(fixed, size), coefficient * (1 if values[0].real > 0 else -1))
    return min(short_number(value, line.sample), factor, key=lambda tree: tree.size)
