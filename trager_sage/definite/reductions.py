r"""
The methods that reduce an integral to plainer ones: by its limits, its factors and its corners.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(heaviside(x)*exp(-x), x, -oo, oo)
    1
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from ..expressions.signs import RELATIONS
from ..expressions.simplification import LogarithmOfZero
from ..expressions.sums import collected
from ..expressions.tree import ONE, ZERO, Tree, call, mul, number, rewrite, scale
from ..real.cells import AT_ZERO, CORNERS, UNDEFINED, cells
from ..real.interval import Divergent, Interval, UndefinedIntegrand, Unresolved, order
from .integral import DefiniteIntegral


def by_constant_factor(integral: DefiniteIntegral) -> Tree | None:
    """Take out what does not vary."""
    function = integral.function
    if function == ZERO:
        return ZERO
    factors = (
        (number(function.value), *function.arguments) if function.kind == "mul" else (function,)
    )
    constant = mul(*(factor for factor in factors if not factor.varies))
    if constant == ONE:
        return None
    try:
        return mul(constant, integral.of(mul(*(f for f in factors if f.varies))).value())
    except Divergent:
        if integral.context.require_zero_test(constant):
            return ZERO
        raise


def by_orientation(integral: DefiniteIntegral) -> Tree | None:
    """Put the limits in order."""
    sign = order(integral.start, integral.stop, integral.context)
    if sign <= 0:
        return None if sign else ZERO
    return scale(replace(integral, start=integral.stop, stop=integral.start).value(), -1)


def _corners(tree: Tree) -> list[Tree]:
    """Return the corners, inner ones first. A branch of ``cases`` waits for its condition."""
    if tree.kind == "call" and tree.value == "cases":
        return _corners(tree.arguments[0])
    inner = [corner for argument in tree.arguments for corner in _corners(argument)]
    is_corner = tree.kind == "call" and tree.value in (*CORNERS, "real_part")
    return [*inner, tree] if is_corner and (tree.varies or tree.value in RELATIONS) else inner


def by_corners(integral: DefiniteIntegral) -> Tree | None:
    """Split the interval at one corner, and integrate the function that holds on each part."""
    for corner in dict.fromkeys(_corners(integral.function)):
        if not corner.varies:
            integral.context.require_sign(corner.arguments[0])
        parts = None
        with suppress(Unresolved):
            parts = cells(corner, integral.interval)
        if parts is None:
            continue
        values = []
        for form, group in groupby(parts, key=lambda cell: cell.function):
            run = [cell.interval for cell in group]
            interval = Interval(integral.x, run[0].low, run[-1].high, integral.context)
            try:
                part = integral.of(rewrite(integral.function, {corner: form}.get), interval)
            except (ZeroDivisionError, LogarithmOfZero):
                raise UndefinedIntegrand(UNDEFINED) from None
            if call("heaviside", ZERO) in part.function.nodes():
                raise ValueError(AT_ZERO)
            values.append(part.value())
        return collected(*values)
    return None
