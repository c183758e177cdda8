r"""
Antiderivatives made continuous through a substitution.

The jumps are found in the new variable. In a periodic integrand they recur, and are taken away by a
staircase, which has its mean value at each step.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: F = integrate(abs(sin(x)), x)
    sage: F(x=7*pi/2) - F(x=0)
    7
"""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import SR, Infinity, arctan, ceil, floor, pi, sgn
from sage.symbolic.expression import Expression

from ..expressions.functions import GIVEN, calls, has_call, terms_of
from ..expressions.to_sage import write
from ..expressions.tree import Tree, add, call, mul, power, rewrite, scale
from ..transcendental.angles import Angle
from ..transcendental.atoms import Symbols
from ..transcendental.circular import on_conic
from ..transcendental.substitution import Substitution
from .path import Path, path
from .points import Point
from .short_values import short_value


def _jumps(way: Path, function: Tree, part: Tree) -> Iterator[tuple[Point, Expression]]:
    """Yield the jumps of a part of an antiderivative, where the integrand is integrable."""
    for point in way.line.partition(part, way.low, way.high)[1:-1]:
        if all(way.side(point, direction).is_integrable(function) for direction in (1, -1)):
            yield from ((point, short_value(jump)) for _, jump in way.jumps(part, [point] * 3))


def periodic_steps(
    function: Tree, part: Tree, x: Tree, symbols: Symbols
) -> tuple[Tree, Expression]:
    """Return a part of the integral of a periodic function, and what makes it continuous."""
    angle = Angle.of(add(function, part), x)
    assert angle is not None
    names = symbols.fresh("u"), symbols.fresh("w")
    steady = [t for t in terms_of(part) if not has_call(t)]
    wavy = add(*(t for t in terms_of(part) if has_call(t)))
    change, mapped = (on_conic(angle, tree, names, ("half",)) for tree in (function, wavy))
    u, turn = change.u, scale(power(angle.slope, -1), 2)

    def saw(node: Tree) -> Tree | None:
        is_given = node.kind == "call" and node.value == GIVEN
        return mul(turn, call("arctan", u)) if is_given else None

    inner = mul(mapped.integrand, angle.slope, mapped.conic.slope)
    if any(node.value == GIVEN for node in calls(inner)):
        # A multiple of x whose factor jumps would have ever larger steps.
        inner = rewrite(inner, saw)
        tooth = mul(turn, call("arctan", change.value))
        part = add(
            *steady, rewrite(wavy, lambda n: tooth if n == x else n if n.kind == "call" else None)
        )
    with path(add(change.integrand, inner), u, SR(-Infinity), SR(Infinity)) as way:
        steps = [
            (2 * arctan(point.exact), jump) for point, jump in _jumps(way, change.integrand, inner)
        ]
        ends = ((way.low, 1), (way.high, -1))
        if all(way.side(*end).is_integrable(change.integrand) for end in ends):
            after, before = (way.side(*end).limit(inner) for end in ends)
            steps.append((pi, short_value(after - before)))
    turns = (((write(angle.tree) - place) / (2 * pi), jump) for place, jump in steps)
    return part, sum(
        (-jump / 2 * (floor(z, hold=True) + ceil(z, hold=True)) for z, jump in turns), SR(0)
    )


def monotone_steps(change: Substitution, part: Tree, x: Tree) -> Expression:
    """Return what makes a part of an integral continuous, where it is a function of ``u``."""
    value, inner = change.value, rewrite(part, {change.value: change.u}.get)
    is_factor = value.kind == "call" and value.value in ("exp", "pow")
    if is_factor and (angle := Angle.of(add(value, part), x)):
        mapped = angle.by_exponential(part, change.u.value)
        logarithm = mul(call("log", change.u), power(angle.rate, -1))
        inner = rewrite(
            mul(mapped.integrand, angle.rate, change.u),
            lambda n: logarithm if n.kind == "call" and n.value == GIVEN else None,
        )
        if mapped.value != value:
            inner = part
    if x in inner.nodes():
        raise NotImplementedError("cannot place the jumps of this antiderivative")
    with path(
        add(change.integrand, inner), change.u, SR(0 if is_factor else -Infinity), SR(Infinity)
    ) as way:
        steps = _jumps(way, change.integrand, inner)
        return sum((-jump / 2 * sgn(write(value) - p.exact, hold=True) for p, jump in steps), SR(0))
