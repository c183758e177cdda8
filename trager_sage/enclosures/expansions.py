"""The series of a term on one side of a point.

The variable is ``c + 1/y`` or ``c - 1/y`` beside a finite point ``c``, and ``y`` or ``-y`` towards
infinity. A series that is found proves that the term has no other singular point on the ray.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import add, mul

from sage.all import QQ

from . import elementary
from .formulas import FORMULAS, REAL_WHERE_POSITIVE
from .monomials import UNIT, Monomial, growth
from .numbers import ONE, Number
from .series import REAL, Series, SeriesRing
from .terms import Term
from .work import CannotEnclose


@dataclass(frozen=True)
class Point:
    """A real number, and some terms that are proved to tend to 0 there."""

    number: Number
    zeros: frozenset[Term] = frozenset()


class Expansion:
    """Expands terms on one ``side`` of a point, or towards the infinity of that sign."""

    def __init__(self, ring: SeriesRing, point: Point | None, side: int) -> None:
        self.ring, self.zeros = ring, frozenset() if point is None else point.zeros
        self.variable = ring.term(Number.of(side), Monomial(QQ(1 if point is None else -1)))
        self.slope = ring.term(ONE, UNIT if point is None else Monomial(QQ(-2)))
        if point is not None:
            self.variable += ring.term(point.number)
        self._known: dict[Term, Series] = {}

    def integrand(self, term: Term) -> Series:
        """Return the series of ``f*|dx/dy|``."""
        return self(term) * self.slope

    def __call__(self, term: Term) -> Series:
        if term not in self._known:
            series = self._expanded(term)
            is_sharp = series.error is None or growth(series.error.monomial) < growth(UNIT)
            self._known[term] = series.without(UNIT) if term in self.zeros and is_sharp else series
        return self._known[term]

    def _expanded(self, term: Term) -> Series:
        head = term.head
        if not term.operands:
            return self.ring.term(term.number) if term.is_constant() else self.variable
        if head in ("+", "*"):
            return reduce(add if head == "+" else mul, map(self, term.operands))
        if head == "select":
            return self._selected(*term.operands)
        *parameters, argument = term.operands
        if head in FORMULAS:
            series = self(FORMULAS[head](argument))
            return series.on_axis(REAL) if self._is_real(head, argument) else series
        inner = self(argument)
        if head == "^":
            return elementary.power(inner, term.number.scale)
        if head in ("sin", "cos"):
            return elementary.circular(head, inner)
        if head in ("erf", "erfc"):
            return elementary.error_function(head, inner)
        if head in _RULES:
            return _RULES[head](inner)
        if not all(parameter.is_constant() for parameter in parameters):
            raise CannotEnclose(f"only the last argument of {head} may vary")
        return elementary.holomorphic(head, [parameter.number for parameter in parameters], inner)

    def _is_real(self, head: str, argument: Term) -> bool:
        if head not in REAL_WHERE_POSITIVE or self(argument).axis != REAL:
            return False
        return elementary.sign(self(REAL_WHERE_POSITIVE[head](argument))) == 1

    def _selected(self, test: Term, *branches: Term) -> Series:
        if (side := elementary.sign(self(test))) is not None:
            return self(branches[side + 1])
        parts = [self(b) for b in branches if not b.is_constant() or b.number.ball.is_finite()]
        bound = self.ring.joined([part.bound for part in parts if not part.is_zero()])
        return self.ring.bounded(bound, REAL if all(p.axis == REAL for p in parts) else None)


_RULES = {
    "exp": elementary.exp,
    "log": elementary.log,
    "abs": elementary.absolute,
    "floor": elementary.floor,
    "conjugate": Series.conjugate,
}
