"""The points at which an integrand may be singular: the zeros of its radicands and the like.

This search need not be complete. Quadrature proves that it meets no singular point, and a series
is right at any point, so one that is missed or misplaced can only lose the enclosure.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from .evaluation import on_box, on_line
from .expansions import Point
from .formulas import FORMULAS
from .functions import FUNCTIONS, everywhere
from .numbers import Atom, Number, call, pi, quadratic_roots, roots, to_fraction
from .polynomials import fraction_of
from .terms import Term, constant
from .terms import call as call_term
from .work import Work

CELLS = 256
"""The zeros of a transcendental function are sought in cells of this part of the range, or less."""


def _factors(term: Term) -> Iterator[Term]:
    """Yield simpler terms that have the zeros of one."""
    if term.head in ("*", "^", "abs", "sinh", "tanh", "arcsin", "arctan", "arcsinh", "arctanh"):
        for operand in term.operands:
            yield from _factors(operand)
    elif term.head in ("log", "arccos", "arccosh"):
        yield term.operands[0] - 1
    elif term.head not in ("exp", "number"):
        yield term


def _watched(term: Term, seen: set[Term]) -> Iterator[Term]:
    """Yield the terms at whose zeros one may be singular."""
    if term in seen or not term.operands:
        return
    seen.add(term)
    for operand in term.operands:
        yield from _watched(operand, seen)
    head, u = term.head, term.operands[0 if term.head == "select" else -1]
    if head in ("select", "log", "abs", "coth"):
        yield from _factors(u)
    elif head == "^" and (term.number.scale < 0 or term.number.scale.q != 1):
        yield from _factors(u)
    elif head in ("tan", "cot"):
        yield call_term("cos" if head == "tan" else "sin", u)
    elif head == "floor":
        yield call_term("sin", u * constant(pi()))
    elif head in ("arcsin", "arccos", "arctanh", "arccosh"):
        yield from (u - 1 if head == "arccosh" else 1 - u, u + 1)
    elif head in FUNCTIONS and head not in FORMULAS:
        yield from () if FUNCTIONS[head].is_holomorphic is everywhere else (u, u - 1)


def _algebraic_zeros(term: Term, work: Work) -> list[Point] | None:
    if (fraction := fraction_of(term)) is None:
        return None
    work.spend(40 + 10 * fraction.degree() ** 2)
    if (numerator := fraction.rational_numerator()) is not None:
        found = [z for factor, _ in numerator.factor()[1] for z in roots(factor)]
        return [Point(z, frozenset({term})) for z in found if z.is_real()]
    c = fraction.numerator
    if len(c) > 3:
        return None
    found = quadratic_roots(*c) if len(c) == 3 else [-c[0] / c[1]] if len(c) == 2 else []
    return [Point(z) for z in found if z.is_real()]


def _cells(term: Term, low: arb, high: arb, work: Work) -> Iterator[tuple[arb, arb]]:
    """Yield the short intervals on which a term may vanish."""
    function, pending, short = on_line(term), [(low.mid(), high.mid())], (high - low) / CELLS
    while pending:
        a, b = pending.pop()
        work.spend(term.cost + 8)
        value = function(acb(a.union(b)))
        if value.contains(0) or not value.is_finite():
            middle = ((a + b) / 2).mid()
            if (b - a < short and b - a < max(abs(middle).mid(), arb(16)) / CELLS) or middle == a:
                yield a, b
            else:
                pending += [(middle, b), (a, middle)]


def _approached(term: Term, a: arb, b: arb, work: Work) -> arb | None:
    """Apply Newton's method to ``u/u'``, which has simple zeros where ``u`` has any."""
    function, x = on_line(term), ((a + b) / 2).mid()
    h = ((b - a) * arb(2) ** -(ctx.prec // 4)).mid()
    for _ in range(4 + ctx.prec.bit_length()):
        work.spend(3 * term.cost + 24)
        left, u, right = (function(acb(x + shift)).mid() for shift in (-h, 0, h))
        slope, bend = (right - left) / (2 * h), (right - 2 * u + left) / (h * h)
        step = (u * slope / (slope * slope - u * bend)).real.mid()
        if not step.is_finite() or u.is_zero():
            break
        x = (x - step).mid()
        if not 2 * a - b < x < 2 * b - a:
            return None
        if abs(step) < (abs(x) + b - a) * arb(2) ** (8 - ctx.prec):
            break
    return x


def _closed_forms(x: arb) -> Iterator[Number]:
    """Yield plain numbers that may be what an approximation stands for."""
    sign, half = Number.of(1 if x > 0 else -1), fmpq(1, 2)
    for image, inverse in (
        (x, lambda r: r),
        (x / arb.pi(), lambda r: r * pi()),
        (x * x, lambda r: sign * r.power(half)),
        (x * x / arb.pi(), lambda r: sign * (r * pi()).power(half)),
        (x.exp(), lambda r: call("log", r)),
        (x.log(), lambda r: call("exp", r)),
    ):
        if abs(image) < 2**40:
            scaled = to_fraction((image * 2**80).mid().floor())
            exact = Fraction(int(scaled.p), 2**80)
            near = exact.limit_denominator(2**12)
            if abs(near - exact) * 2**34 < 1:
                yield inverse(Number(fmpq(near.numerator, near.denominator)))


def _identified(term: Term, x: arb, width: arb, known: list[Number]) -> Point | None:
    """Return a zero exactly, or else as the point in a small ball at which the sign changes."""
    function = on_line(term)
    nearby = [number for number in known if abs(number.ball.real - x) < width / 2**10]
    for candidates in (nearby, _closed_forms(x)):
        for number in candidates:
            if number.is_real() and number.ball.is_finite() and function(number.ball).contains(0):
                return Point(number)
    radius = ((abs(x) + width) * arb(2) ** (24 - ctx.prec)).mid()
    ends = (x - radius).mid(), (x + radius).mid()
    ball, change = acb(ends[0].union(ends[1])), function(acb(ends[0])) * function(acb(ends[1]))
    if on_box(term)(ball).is_finite() and function(ball).imag.is_zero() and change.real < 0:
        return Point(Number.of(Atom(ball)), frozenset({term}))
    return None


def _scanned_zeros(term: Term, low: Number, high: Number, work: Work) -> Iterator[Point]:
    last = None
    for a, b in _cells(term, low.ball.real, high.ball.real, work):
        if last is not None and abs(last - a) < b - a:
            continue
        if (x := _approached(term, a, b, work)) is not None:
            work.spend(200)
            if (point := _identified(term, x, b - a, [low, high])) is not None:
                last = x
                yield point


def singular_points(term: Term, low: Number, high: Number, work: Work) -> list[Point]:
    """Return the two ends and the points between them, in an order that is proved."""
    whole, found = acb(low.ball.real.union(high.ball.real)), [Point(low), Point(high)]
    for part in dict.fromkeys(_watched(term, set())):
        value = on_line(part)(whole)
        if value.contains(0) or not value.is_finite():
            zeros = _algebraic_zeros(part, work)
            found += _scanned_zeros(part, low, high, work) if zeros is None else zeros
    inner = [p for p in found[2:] if low.ball.real < p.number.ball.real < high.ball.real]
    points = [found[0]]
    for point in sorted(inner, key=lambda p: p.number.ball.real.mid()):
        last = points[-1]
        if last.number.ball.real < point.number.ball.real:
            points.append(point)
        elif (last.number - point.number).is_zero():
            points[-1] = Point(last.number, last.zeros | point.zeros)
    return [*points, found[1]]
