"""Whether a value is that of an integral, by balls that provably contain both.

The parameters are drawn one after another, so that each can be put on, between and beyond the
boundaries that the assumptions and the value's own cases have in it. Of the allowed points, those
are kept that show something new: a sign, a size, a small integer, or a side of a boundary.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, pairwise
from random import Random

from flint import acb, arb
from sage.all import AA, QQ, SR, ZZ, NaN, Rational
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression

from ..enclosures.integrals import Integral, constant_enclosures, default_work
from ..enclosures.work import CannotEnclose, Work
from .formulas import Posed
from .values import Point

AGREEMENT, DECIMAL_AGREEMENT = 64, 40
"""The bits of the integral's own size to which a value must be right."""
DRAWS, MOST_POINTS = 300, 40
_INTEGERS = (0, 1, -1, 2, -2, 3, 4, -5, 11, 12)
_SIZES = (QQ((1, 64)), QQ((1, 2)), QQ(2), QQ(8), QQ(128))

Step = tuple[int, int] | None
"""The modulus and the residue of an integer parameter, or nothing for a real one."""


@dataclass(frozen=True)
class Sample:
    """A ``point``, and whether a real parameter has a special value there."""

    point: Point
    is_thin: bool = False


def _boundaries(value: Expression) -> Iterator[Expression]:
    """Yield the functions of the parameters at whose zeros a value changes its form."""
    head, parts = value.operator(), value.operands()
    name = head.name() if hasattr(head, "name") else ""
    if name == "trager_cases":
        tests, parts = zip(*head.branches(parts), strict=True)
        yield from (test.lhs() - test.rhs() for test in tests if test.is_relational())
    elif name in ("abs", "sgn", "unit_step"):
        yield parts[0]
    elif name in ("max", "min"):
        yield from (f - g for f, g in combinations(parts, 2))
    for part in parts:
        yield from _boundaries(part)


def _ball(function: Expression, point: Point) -> acb | None:
    try:
        return next(constant_enclosures(function, AGREEMENT, Work(2000), point))
    except CannotEnclose:
        return None


def _sign(function: Expression, point: Point) -> int | None:
    ball = _ball(function, point)
    if ball is None or not ball.imag.is_zero() or (ball.contains(0) and not ball.is_zero()):
        return None
    return int(ball.real > 0) - int(ball.real < 0)


def _holds(relation: Expression, point: Point) -> bool:
    sign = _sign(relation.lhs() - relation.rhs(), point)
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


def parameter_points(
    steps: Mapping[Expression, Step], relations: Sequence[Expression], value: Expression
) -> list[Sample]:
    """Return allowed values of some real and integer parameters, at which to check a value."""
    steps = {symbol: steps[symbol] for symbol in sorted(steps, key=repr)}
    functions = [*(r.lhs() - r.rhs() for r in relations), *_boundaries(value)]
    boundaries = list({repr(function): function for function in functions}.values())
    chance = Random(0)
    found: list[Sample] = []
    seen: set[Hashable] = set()
    for _ in range(min(DRAWS, 1 + DRAWS * len(steps) // 3)):
        point: Point = {}
        is_thin = False
        for symbol in chance.sample(list(steps), len(steps)):
            zeros = [z for f in boundaries if f.has(symbol) for z in _zeros(f, symbol, point)]
            point[symbol], is_special = _drawn(zeros, steps[symbol], chance)
            is_thin |= is_special
        if all(_holds(relation, point) for relation in relations):
            features = set(_features(sample := Sample(point, is_thin), steps, boundaries))
            if not features <= seen and len(found) < MOST_POINTS:
                found.append(sample)
                seen |= features
    if not found:
        raise NotImplementedError("cannot check: found no values that meet the assumptions")
    return found


def _at(expression: Expression, point: Point) -> Expression | None:
    """Return what Sage makes of an expression at a point, or nothing if it is undefined."""
    try:
        found = expression.subs(point) if point else expression
    except (ArithmeticError, ValueError, RuntimeError):
        return None
    return None if found.is_infinity() or found.has(NaN) else found


def _has_decimal(value: Expression) -> bool:
    if not value.is_numeric():
        return any(map(_has_decimal, value.operands()))
    number = value.pyobject()
    return isinstance(number, float | complex) or not (isinstance(number, int) or value.is_exact())


def _agrees(number: Expression, integral: Integral) -> bool:
    """Narrow the wider of two balls, until they part or both are accurate."""
    work = default_work(AGREEMENT)
    slack = acb(arb(1, 2.0**-DECIMAL_AGREEMENT)) if _has_decimal(number) else None
    claims = constant_enclosures(number, AGREEMENT, work)
    truths = integral.enclosures(AGREEMENT, work)
    claim, truth, refinements = next(claims), next(truths), 0
    while truth.overlaps(claim if slack is None else claim * slack):
        if min(claim.rel_accuracy_bits(), truth.rel_accuracy_bits()) >= AGREEMENT:
            return True
        is_zero = claim.contains(0) and truth.contains(0) and (refinements or truth.is_zero())
        if is_zero and (claim.rad() <= truth.rad() or claim.rad() < arb(2) ** -1000):
            return True
        is_claim_open = claim.rel_accuracy_bits() < AGREEMENT
        if is_claim_open and (claim.rad() > truth.rad() or truth.rel_accuracy_bits() >= AGREEMENT):
            claim = next(claims)
        else:
            truth, refinements = next(truths), refinements + 1
    return False


def is_integral(
    value: Expression, posed: Posed, ends: Sequence[Expression], samples: Sequence[Sample]
) -> bool:
    """Compare what Sage makes of a value with the integral. One false point decides."""
    failure, is_compared = None, False
    for sample in samples:
        point = sample.point
        number = _at(value, point)
        is_posed = _at(posed.function, point) is not None and all(
            end.is_infinity() or _at(end, point) is not None for end in ends
        )
        if not is_posed or (number is None and sample.is_thin):
            continue
        integral = Integral(posed.function, posed.variable, ends[0], ends[1], point)
        try:
            if number is None:
                integral.rough_enclosure(8, default_work(8))
            if number is None or not _agrees(number, integral):
                return False
            is_compared = True
        except CannotEnclose as error:
            place = f" at {point}" if point else ""
            failure = failure or f"cannot check the integral{place}: {error}"
    if failure or not is_compared:
        raise NotImplementedError(failure or "cannot check: the value is defined at no point tried")
    return True
