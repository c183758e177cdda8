"""The values of the parameters at which a definite integral is checked.

The parameters are drawn one after another, so that each can be put on, between and beyond the
boundaries that the assumptions and the value's own cases have in it. Of the allowed points, those
are kept that show something new: a sign, a size, a small integer, or a side of a boundary.
Further points lie beside the integrand's own boundaries, and off the real line.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice, pairwise
from random import Random
from typing import Literal

from flint import acb
from sage.all import AA, QQ, SR, ZZ, I, Rational
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression

from ..enclosures.integrals import constant_enclosures
from ..enclosures.work import CannotEnclose, Work
from .boundaries import boundaries_of, corners, declared, non_real_names, resonances
from .formulas import Posed
from .values import Point

DRAWS, MOST_POINTS, MOST_FURTHER_POINTS = 300, 40, 12
_INTEGERS = (0, 1, -1, 2, -2, 3, 4, -5, 11, 12)
_SIZES = (QQ((1, 64)), QQ((1, 2)), QQ(2), QQ(8), QQ(128))

Step = tuple[int, int] | None
"""The modulus and the residue of an integer parameter, or nothing for another."""
Kind = Literal["real", "complex", "corner"]
"""Every real point must be judged, and some complex one. A corner's may have no ball."""


@dataclass(frozen=True)
class Sample:
    """A ``point``, and whether a real parameter has a special value there."""

    point: Point
    is_thin: bool = False
    kind: Kind = "real"


def _ball(function: Expression, point: Point) -> acb | None:
    try:
        return next(constant_enclosures(function, 64, Work(2000), point))
    except CannotEnclose:
        return None


def _sign(function: Expression, point: Point) -> int | None:
    ball = _ball(function, point)
    if ball is None or not ball.imag.is_zero() or (ball.contains(0) and not ball.is_zero()):
        return None
    return int(ball.real > 0) - int(ball.real < 0)


def _holds(relation: Expression, point: Point) -> bool:
    difference = relation.lhs() - relation.rhs()
    if relation.operator() is operator.ne:
        return (ball := _ball(difference, point)) is not None and not ball.contains(0)
    sign = _sign(difference, point)
    return sign is not None and bool(relation.operator()(sign, 0))


def _zeros(function: Expression, symbol: Expression, point: Point) -> list[Expression]:
    """Return the real zeros in the one symbol that has no value yet, if it is a polynomial."""
    try:
        polynomial = function.subs(point).numerator().expand()
        if len(polynomial.variables()) != 1 or not polynomial.is_polynomial(symbol):
            return []
        if polynomial.degree(symbol) == 1:
            zero = -polynomial.coefficient(symbol, 0) / polynomial.coefficient(symbol, 1)
            return [] if _sign(zero, {}) is None else [zero]
        return _real_roots(polynomial.polynomial(QQ))
    except (ArithmeticError, TypeError, ValueError):
        return []


@lru_cache(maxsize=256)
def _real_roots(polynomial: Polynomial) -> list[Expression]:
    roots = polynomial.roots(AA, multiplicities=False)
    return [SR(root.radical_expression() if root.degree() <= 2 else root) for root in roots]


def _drawn(zeros: list[Expression], step: Step, chance: Random) -> tuple[Expression, bool]:
    """Return a value for one parameter, and whether it is a special value of a real one."""
    places = sorted(zero.n(200).real().exact_rational() for zero in zeros)
    if step is not None:
        near = [place.floor() + shift for place in places for shift in (-1, 0, 0, 1, 2)]
        whole = ZZ(chance.choice([*_INTEGERS, *near]))
        return SR(whole + (step[1] - whole) % step[0]), False
    kind, fraction = chance.randrange(4), QQ((chance.randrange(400, 1009), 1009))
    if zeros and kind == 0:
        return chance.choice(zeros), True
    if len(set(places)) > 1 and kind == 1:
        low, high = chance.choice(list(pairwise(sorted(set(places)))))
        inner = low + (high - low) * chance.choice((fraction, 1 - fraction, fraction / 64))
        return SR(_shortened(inner, min(inner - low, high - inner) / 2**16)), False
    offset = chance.choice((1, -1)) * chance.choice(_SIZES) * fraction
    centre = chance.choice(places) if places and kind == 2 else QQ(0)
    return SR(_shortened(centre, abs(offset) / 2**16) + offset), False


def _shortened(number: Rational, error: Rational) -> Rational:
    """Return a short fraction near a number."""
    return next(c for c in number.continued_fraction().convergents() if abs(c - number) <= error)


def _features(
    sample: Sample, steps: Mapping[Expression, Step], boundaries: Sequence[Expression]
) -> Iterator[Hashable]:
    point = sample.point
    signs = tuple(_sign(function, point) for function in boundaries)
    yield signs
    yield tuple(_sign(symbol, point) for symbol in steps if steps[symbol] is None)
    for symbol, step in steps.items():
        size = abs(point[symbol].n())
        if step is not None:
            yield repr(symbol), repr(point[symbol]) if size < 3 else int(point[symbol]) % 2
        yield repr(symbol), _sign(symbol, point), sum(size > bound for bound in (0.05, 1, 20))
    for f, g in combinations((symbol for symbol, step in steps.items() if step), 2):
        yield repr(f), repr(g), _sign(f - g, point), _sign(f + g, point), _sign(f, point) == 0


def _sectors(sample: Sample) -> Iterator[Hashable]:
    for symbol, value in sample.point.items():
        z = complex(value)
        if z.imag:
            yield repr(symbol), z.real > 0, z.imag > 0, abs(z.imag) > abs(z.real)
            yield repr(symbol), abs(z) > 1, abs(z.imag) > 4


def _novel(
    samples: Iterable[Sample], features: Callable[[Sample], Iterable[Hashable]], seen: set[Hashable]
) -> Iterator[Sample]:
    for sample in samples:
        if not (shown := set(features(sample))) <= seen:
            seen |= shown
            yield sample


def _distinct(functions: Iterable[Expression]) -> list[Expression]:
    return list({repr(function): function for function in functions}.values())


@dataclass(frozen=True, eq=False)
class Parameters:
    """Symbols with their ``steps``, assumed ``relations``, and ``values`` whose cases matter."""

    steps: Mapping[Expression, Step]
    relations: Sequence[Expression]
    values: Sequence[Expression]

    def _allowed(
        self, boundaries: Sequence[Expression], kind: Kind, non_real: Sequence[str] = ()
    ) -> Iterator[Sample]:
        steps, chance, imaginary = self.steps, Random(0), declared("imaginary")
        for _ in range(min(DRAWS, 1 + DRAWS * len(steps) // 3)):
            point: Point = {}
            is_thin = False
            for symbol in chance.sample(list(steps), len(steps)):
                zeros = [z for f in boundaries if f.has(symbol) for z in _zeros(f, symbol, point)]
                value, is_special = _drawn(zeros, steps[symbol], chance)
                if repr(symbol) in imaginary:
                    value *= I
                elif repr(symbol) in non_real and not is_special:
                    size = chance.choice((1, -1)) * chance.choice(_SIZES[:-1])
                    value += I * size * QQ((chance.randrange(400, 1009), 1009))
                point[symbol], is_thin = value, is_thin or is_special
            if all(_holds(relation, point) for relation in self.relations):
                yield Sample(point, is_thin, kind)

    def samples(self, posed: Posed, ends: Sequence[Expression]) -> list[Sample]:
        """Return allowed values of the parameters, at which to check an integral."""
        assumed = (r.lhs() - r.rhs() for r in self.relations)
        boundaries = _distinct([*assumed, *(f for v in self.values for f in boundaries_of(v))])
        real = _novel(
            self._allowed(boundaries, "real"), lambda s: _features(s, self.steps, boundaries), set()
        )
        found = list(islice(real, MOST_POINTS))
        integers = {repr(symbol) for symbol, step in self.steps.items() if step}
        own = _distinct([*corners(posed, ends), *resonances(posed, integers)])
        if own:

            def sides(sample: Sample) -> Iterator[Hashable]:
                return ((i, _sign(f, sample.point)) for i, f in enumerate(own))

            seen = {side for sample in found for side in sides(sample)}
            further = _novel(self._allowed([*boundaries, *own], "corner"), sides, seen)
            found += islice(further, MOST_FURTHER_POINTS)
        names = non_real_names(posed, ends, self.relations) - integers
        if non_real := [repr(symbol) for symbol in self.steps if repr(symbol) in names]:
            further = _novel(self._allowed(boundaries, "complex", non_real), _sectors, set())
            found += islice(further, MOST_FURTHER_POINTS)
        if not found:
            raise NotImplementedError("cannot check: found no values that meet the assumptions")
        return found
