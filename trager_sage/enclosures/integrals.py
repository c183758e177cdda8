"""Balls that provably contain a definite integral, or a constant.

No estimate stands in for a bound. Numerical guesses choose where to cut the line and how hard to
work, and a bad one costs time or ends in ``CannotEnclose``. Functions take principal values.

    sage: from trager_sage.enclosures.integrals import Integral
    sage: Integral(sin(x)/x, x, SR(0), SR(oo)).enclosure(60).real.str(15, radius=False)
    '1.57079632679490'
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from flint import acb, ctx
from sage.all import SR
from sage.symbolic.expression import Expression

from .line import line_integral
from .numbers import Number, to_fraction
from .periods import period
from .reading import Reader
from .terms import Term
from .work import CannotEnclose, Imprecise, Work

MOST_BITS = 2**17
"""The working precision is not raised beyond this, or four times that which is asked for."""


def default_work(bits: int) -> Work:
    """Return some seconds' work at low precision, and more at high."""
    return Work(4e6 * max(1, bits / 300) ** 2.2)


def _precisions(bits: int) -> Iterator[int]:
    precision = max(128, int(bits + bits // 2 + 64))
    while precision <= max(MOST_BITS, 4 * bits):
        yield precision
        precision *= 3


def _limit(reader: Reader, end: Expression) -> tuple[int, Number | None]:
    """Return the sign of an infinite limit, or 0 and a finite one."""
    if end.is_positive_infinity() or end.is_negative_infinity():
        return (1 if end.is_positive_infinity() else -1), None
    term = reader(end)
    if not (term.is_constant() and term.number.is_real() and term.number.ball.is_finite()):
        raise CannotEnclose(f"the limit {end} is not proved to be a real number")
    return 0, term.number


@dataclass(frozen=True)
class _Attempt:
    """The aim of ``bits`` beside the size of the integrand, at the working precision."""

    bits: int
    work: Work
    is_principal: bool = False

    def reader(self, point: Mapping[Expression, Expression]) -> Reader:
        plain = Reader({}, _Attempt(self.bits, self.work).integral)
        return Reader({repr(s): plain(SR(value)) for s, value in point.items()}, plain.integral)

    def integral(
        self,
        reader: Reader,
        function: Expression,
        x: Expression,
        start: Expression,
        stop: Expression,
    ) -> acb:
        (i, a), (j, b) = _limit(reader, start), _limit(reader, stop)
        direction = (b - a).sign() if a is not None and b is not None else (i < j) - (j < i)
        if not direction:
            return acb(0)
        term = reader.binding(x)(function)
        self.work.spend(100 + 10 * term.cost)
        return direction * self._upwards(term, *((a, b) if direction > 0 else (b, a)))

    def _upwards(self, term: Term, low: Number | None, high: Number | None) -> acb:
        def between(a: Number | None, b: Number | None) -> acb:
            return line_integral(term, a, b, self.bits, self.work, is_principal=self.is_principal)

        if low is None or high is None or self.is_principal or (length := period(term)) is None:
            return between(low, high)
        turns = ((high - low) / length).ball.real
        if not turns > 3:
            return between(low, high)
        if not turns.rad() < 0.25 or turns > 2**ctx.prec:
            raise Imprecise("the periods are not counted")
        count = Number(to_fraction((turns - 0.5).mid().floor()))
        return count.ball * between(low, low + length) + between(low, high - count * length)


@dataclass(frozen=True, eq=False)
class Integral:
    """The integral of a ``function`` of ``x``, at a ``point`` that has a number for each parameter.

    The limits are real or infinite, in either order. A principal value is symmetric about each
    inner singular point, and about infinity.
    """

    function: Expression
    x: Expression
    start: Expression
    stop: Expression
    point: Mapping[Expression, Expression] = field(default_factory=dict)
    is_principal: bool = False

    def rough_enclosure(self, bits: int, work: Work) -> acb:
        """Return a finite ball. It aims at some bits of the size of the parts, which may cancel."""
        attempt, failure = _Attempt(int(bits), work, self.is_principal), CannotEnclose()
        for precision in _precisions(bits):
            with ctx.workprec(precision):
                work.spend(100)
                try:
                    reader = attempt.reader(self.point)
                    return attempt.integral(reader, self.function, self.x, self.start, self.stop)
                except Imprecise as error:
                    failure = error
        raise failure

    def enclosures(self, bits: int, work: Work) -> Iterator[acb]:
        """Yield ever smaller balls, up to one that has some bits of relative accuracy."""
        aim = bits + 8
        while aim < max(MOST_BITS, 4 * bits):
            yield (ball := self.rough_enclosure(aim, work))
            if ball.is_exact() or ball.rel_accuracy_bits() >= bits:
                return
            aim += 2 * aim if ball.contains(0) else bits - ball.rel_accuracy_bits() + 16
        raise CannotEnclose("it is not told apart from 0")

    def enclosure(self, bits: int, work: Work | None = None) -> acb:
        """Return a ball that has some bits of relative accuracy, or raise ``CannotEnclose``."""
        *_, last = self.enclosures(bits, work or default_work(bits))
        return last


def constant_enclosures(
    value: Expression, bits: int, work: Work, point: Mapping[Expression, Expression] | None = None
) -> Iterator[acb]:
    """Yield finite balls for a constant, up to one with some bits of relative accuracy."""
    for precision in _precisions(bits):
        with ctx.workprec(precision):
            work.spend(500)
            try:
                aim = int(bits) + 8 + precision - next(_precisions(bits))
                ball = _Attempt(aim, work).reader(point or {})(value).number.ball
            except Imprecise:
                continue
        if ball.is_finite():
            yield ball
            if ball.is_exact() or ball.rel_accuracy_bits() >= bits:
                return
        elif precision > 32 * max(bits, 64):
            break
    raise CannotEnclose(f"{value} has no accurate ball")
