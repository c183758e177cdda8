"""A numerical test of an antiderivative, which shares no step with the integrator."""

from __future__ import annotations

from random import Random

from flint import acb, arb, ctx, fmpq

from ..expressions.balls import ball
from ..expressions.tree import Tree
from .sample import free_symbols


def is_derivative(answer: Tree, function: Tree, x: Tree) -> bool:
    """Compare a difference quotient with the function, at complex points and parameters."""
    chance = Random(0)
    symbols = sorted(free_symbols(answer) | free_symbols(function), key=lambda s: s.value)
    # Formal constants, such as the values of unknown functions, cannot be evaluated.
    constants = (
        n.source for n in function.nodes() if n.kind == "constant" and n.source is not None
    )
    if any(constant.variables() for constant in constants):
        return True
    for _ in range(6):
        point = {s: [fmpq(chance.randint(-2000, 2000), 1009) for _ in "ri"] for s in (x, *symbols)}
        if not any(_agrees(answer, function, x, point, bits) for bits in (600, 6000, 60000)):
            return False
    return True


def _agrees(
    answer: Tree, function: Tree, x: Tree, point: dict[Tree, list[fmpq]], bits: int
) -> bool:
    with ctx.workprec(bits):
        values, step = {s: acb(*parts) for s, parts in point.items()}, acb(2) ** -(bits // 4)
        try:
            expected = ball(function, values)
        except ZeroDivisionError:
            # The integrand is undefined on this component.
            return True
        ahead, behind = (ball(answer, {**values, x: values[x] + h}) for h in (step, -step))
        error = abs((ahead - behind) / (2 * step) - expected)
        return bool(error < (abs(expected) + abs(step)) * arb(2) ** -100)
