"""Cauchy's principal value: the two sides of a pole are taken at equal distances."""

from __future__ import annotations

from dataclasses import replace

from ..real.cells import cells
from ..real.interval import Divergent, infinite_side
from ..real.limits import is_integrable, poles
from .integral import DefiniteIntegral


def as_principal_value(integral: DefiniteIntegral) -> DefiniteIntegral:
    """Return an integral with limits in order as a sum of finite parts, if its poles cancel."""
    parts = cells(integral.function, integral.interval)
    found = list(poles(parts))
    is_closed = infinite_side(integral.start) and infinite_side(integral.stop)
    for index, direction in found:
        other, around = index - direction, parts[index].interval
        is_paired = is_closed or 0 <= other < len(parts)
        sides = (parts[index], direction), (parts[other % len(parts)], -direction)
        if not (is_paired and is_integrable(*sides)):
            raise Divergent.at(integral.x, around.end(direction))
    return replace(integral, is_finite_part=bool(found))
