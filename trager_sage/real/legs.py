r"""
An interval as legs on which a substitution is monotone, so that each is an interval in ``u``.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(abs(sin(x)), x, 0, 1000*pi)
    2000
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sage.all as sage
from flint import arb, ctx
from sage.all import SR, Infinity, pi
from sage.symbolic.expression import Expression

from ..expressions.balls import ball, settled
from ..expressions.from_sage import read
from ..expressions.functions import GIVEN, calls, logarithmic_derivative
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ONE, Tree, add, call, mul, power, rewrite, scale
from ..transcendental.atoms import constant_logarithm
from ..transcendental.circular import Circular
from ..transcendental.substitution import Substitution
from .path import path
from .points import between
from .sample import Divergent, Sample
from .scales import FullSide

MOST_LEGS = 200
"""No more legs than this are integrated one by one. Those of a periodic integrand repeat."""


@dataclass(frozen=True)
class Leg:
    """So many ``times`` the integral of a function of ``u`` between two ``ends``.

    The old variable is ``inverse``, if that is known, and there are ``facts`` on symbolic ends.
    """

    integrand: Tree
    ends: tuple[Expression, Expression]
    inverse: Tree | None
    times: int = 1
    facts: tuple[Expression, ...] = ()
    variable: Tree = ONE
    value: Tree = ONE
    """The new variable as a function of the old."""

    def divergence(self, x: Tree, error: Divergent) -> Divergent:
        """Return an error in the new variable as one in the old."""
        if error.point is None:
            return error
        if self.inverse is not None:
            with suppress(ValueError, RuntimeError, ArithmeticError):
                return Divergent.at(
                    x, write(self.inverse).subs({write(self.variable): error.point})
                )
        return Divergent(
            f"The integrand is not integrable where {write(self.value)} = {error.point}."
        )


def _given(tree: Tree, inverse: Tree | None) -> Tree:
    def rule(node: Tree) -> Tree | None:
        return inverse if node.kind == "call" and node.value == GIVEN else None

    return rewrite(tree, rule)


def is_periodic(change: Substitution) -> bool:
    """Tell whether the old variable is gone from the integrand."""
    return all(node.value != GIVEN for node in calls(change.integrand))


class Turns:
    """The legs of a circular substitution, numbered along the angle."""

    def __init__(self, change: Circular) -> None:
        self.change, self.conic, self.kind = change, change.conic, change.conic.kind
        self.width = 2 * pi if self.kind == "half" else pi

    def start(self, index: int) -> Expression:
        """Return the angle at which a leg begins."""
        return self.width * index - (0 if self.kind in ("cos", "cot") else self.width / 2)

    def whole(self, index: int) -> Leg:
        """Return a leg, with the sign that the second variable has on it."""
        conic, sign = self.conic, (-1) ** (index % 2)
        is_bounded = self.kind in ("sin", "cos")
        direction = (sign if is_bounded else 1) * (-1 if self.kind in ("cos", "cot") else 1)
        offset = scale(call("arcsin" if is_bounded else "arctan", conic.u), direction)
        middle = read(self.start(index) + self.width / 2, {})
        angle = add(middle, scale(offset, 2 if self.kind == "half" else 1))
        inverse = mul(add(angle, scale(conic.angle.shift, -1)), power(conic.angle.slope, -1))
        root = power(conic.norm, HALF if is_bounded else -HALF)
        integrand = rewrite(
            _given(self.change.integrand, inverse), {conic.w: scale(root, sign)}.get
        )
        end = SR(direction if is_bounded else direction * Infinity)
        return Leg(integrand, (-end, end), inverse)

    def _place(self, sample: Sample, angle: Expression) -> tuple[int, bool]:
        """Return the leg that holds an angle, and whether it begins there."""
        value = sample.ball((angle - self.start(0)) / self.width)
        if not value.imag.is_zero():
            raise NotImplementedError(f"the angle {angle} is not real")
        index = int((value.real + arb(2) ** -200).mid().floor().unique_fmpz())
        signs = [sample.sign((angle - self.start(index + k)).expand()) for k in (0, 1)]
        if None in signs:
            raise NotImplementedError(
                f"the assumptions do not settle in which period {angle} lies: bound it, as in "
                f"assume({angle} > {self.start(index)}, {angle} < {self.start(index + 1)})"
            )
        return index, signs[0] == 0

    def _part(self, index: int, points: list[Expression | None]) -> Leg:
        leg, x, ends, facts = self.whole(index), write(self.change.x), [], []
        for point, end in zip(points, leg.ends, strict=True):
            ends.append(end if point is None else write(self.change.value).subs({x: point}))
        rises = bool(leg.ends[1] > 0)
        for end in (end for end in ends if end.variables()):
            facts += [end**2 < 1] * (self.kind in ("sin", "cos"))
            facts += self._side(index, end, points[ends.index(end)], rises=rises)
        return replace(leg, ends=(ends[0], ends[1]), facts=tuple(facts))

    def _side(
        self, index: int, end: Expression, point: Expression, *, rises: bool
    ) -> list[Expression]:
        """Return the sign of a symbolic end, if its angle keeps to one half of a leg."""
        angle = write(self.conic.angle.tree).subs({write(self.change.x): point})
        offset = (angle - self.start(index) - self.width / 2).expand()
        sign = Sample([read(offset, {})]).sign(offset)
        return [end * sign * (1 if rises else -1) > 0] if sign else []

    def between(self, start: Expression, stop: Expression) -> list[Leg]:
        """Return the legs from one limit to another."""
        if start.is_infinity() or stop.is_infinity():
            if is_periodic(self.change) and self._is_nonzero():
                raise Divergent("The integrand is periodic, and the interval is infinite.")
            raise NotImplementedError("this integral has infinitely many periods")
        x = write(self.change.x)
        angles = [write(self.conic.angle.tree).subs({x: end}) for end in (start, stop)]
        with ctx.workprec(600):
            sample = Sample([read(angle, {}) for angle in angles])
            places = [self._place(sample, angle) for angle in angles]
        if places[0][0] > places[1][0]:
            return [replace(leg, times=-leg.times) for leg in self.between(stop, start)]
        (first, _), (last, is_empty) = places
        ends = [
            None if is_start else end
            for end, (_, is_start) in zip((start, stop), places, strict=True)
        ]
        if first == last:
            leg = self._part(first, ends)
            return [
                replace(leg, ends=(leg.ends[0], self.whole(first).ends[0])) if is_empty else leg
            ]
        legs = [self._part(first, [ends[0], None]), *self._inner(first + 1, last)]
        return legs if is_empty else [*legs, self._part(last, [None, ends[1]])]

    def _inner(self, first: int, last: int) -> Iterator[Leg]:
        if is_periodic(self.change):
            for index in range(first, min(first + 2, last)):
                yield replace(self.whole(index), times=(last - index + 1) // 2)
        elif last - first > MOST_LEGS:
            raise NotImplementedError(f"this integral has over {MOST_LEGS} different periods")
        else:
            yield from map(self.whole, range(first, last))

    def _is_nonzero(self) -> bool:
        legs = [self.whole(index).integrand for index in (0, 1)]
        values = Sample(legs).values
        points = (
            {**values, self.conic.u: ball(scale(ONE, HALF * k / 503), {})} for k in (-701, 307)
        )
        return any(not ball(leg, at).contains(0) for at in points for leg in legs)


def monotone_legs(change: Substitution, start: Expression, stop: Expression) -> list[Leg]:
    """Return the legs of a substitution that is not periodic."""
    x, value = change.x, change.value
    is_factor = value.kind == "call" and value.value in ("exp", "pow")
    slope = logarithmic_derivative(value, {x: ONE}) if is_factor else change.slope
    slope, inverse = rewrite(slope, constant_logarithm), None
    if is_factor and not slope.varies:
        origin = write(value).subs({write(x): 0})
        inverse = mul(add(call("log", change.u), read(-sage.log(origin), {})), power(slope, -1))
    integrand, legs = _given(change.integrand, inverse), []
    with path(add(value, slope), x, start, stop) as way:
        watch = add(value, power(slope, -1)) if slope.varies else value
        points = way.line.partition(watch, way.low, way.high, is_proved=True)
        if len(points) > 2:
            way.line.order(way.low, way.high)
        for low, high in pairwise(points):
            if not settled(ball(value, way.line.at(between(low, high)))).imag.is_zero():
                raise NotImplementedError(f"{write(value)} is not real between the limits")
            ends = [
                write(value).subs({write(x): point.exact})
                if point.is_symbolic and not slope.varies
                else FullSide(way.line, point, direction, way.bits).value(value)
                for point, direction in ((low, 1), (high, -1))
            ]
            legs.append(Leg(integrand, (ends[0], ends[1]), inverse, way.orientation))
    return legs
