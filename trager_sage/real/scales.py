"""One-sided limits of polynomials in logarithms, exponentials, powers, sines and cosines.

Near a point, such a function is a sum of series, each times its own scale
``log(t)^k * t^rho * exp(polar part)``. Series of different scales cannot cancel.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import sage.all as sage
from flint import acb, arb
from sage.all import QQ, SR
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg

from ..expressions.balls import ball, settled
from ..expressions.corners import conjugate
from ..expressions.from_sage import read
from ..expressions.functions import LOGARITHMS, derivative, has_call, in_odd_functions
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ONE, Tree, add, call, mul, rewrite, scale
from ..expressions.tree_ring import factored
from ..transcendental.atoms import WAVES, constant_logarithm
from .one_sided import Number, Series, Side, TooShort, rational

_ZERO = Fraction(0)


@dataclass(frozen=True)
class _Scaled:
    """A ``series`` times a power of ``log(t)``, and the exponential of a ``singular`` part.

    That has the coefficients of the negative powers of ``t``, and at 0 that of ``log(t)``.
    """

    series: Series
    logs: int
    singular: dict[Fraction, Number]


class FullSide(Side):
    """The approach to a point, for an integrand that is not algebraic."""

    def _added(
        self, left: dict[Fraction, Number], right: dict[Fraction, Number]
    ) -> dict[Fraction, Number]:
        sums = {e: left.get(e, rational(0)) + right.get(e, rational(0)) for e in (*left, *right)}
        return {e: c for e, c in sums.items() if not self.is_zero(c)}

    def _collected(self, terms: list[_Scaled]) -> list[_Scaled]:
        found: list[_Scaled] = []
        for term in terms:
            opposite = {e: c * rational(-1) for e, c in term.singular.items()}
            for i, other in enumerate(found):
                if other.logs == term.logs and not self._added(other.singular, opposite):
                    found[i] = replace(other, series=other.series + term.series)
                    break
            else:
                found.append(term)
        return found

    def _product(self, left: list[_Scaled], right: list[_Scaled]) -> list[_Scaled]:
        pairs = ((a, b) for a in left for b in right)
        return self._collected(
            [
                _Scaled(a.series * b.series, a.logs + b.logs, self._added(a.singular, b.singular))
                for a, b in pairs
            ]
        )

    def _scaled(self, tree: Tree) -> list[_Scaled]:
        name, is_call = tree.value, tree.kind == "call" and tree.varies
        if is_call and name in LOGARITHMS:
            return self._primitive(tree)
        if is_call and name in ("exp", "pow"):
            return [self._factor(tree, 1)]
        if is_call and name in WAVES:
            return self._wave(tree)
        if is_call or not has_call(tree):
            return [_Scaled(self._series(tree), 0, {})]
        if tree.kind == "add":
            return self._collected([t for part in tree.arguments for t in self._scaled(part)])
        if tree.kind == "mul":
            parts = map(self._scaled, (Tree("number", tree.value), *tree.arguments))
            return reduce(self._product, parts)
        (base,) = tree.arguments
        if base.kind == "call" and base.value in ("exp", "pow") and not tree.is_radical():
            return [self._factor(base, int(tree.value))]
        if tree.is_radical() or tree.value < 0:
            raise NotImplementedError(f"cannot expand {write(tree)} at {self.point.value}")
        return reduce(self._product, [self._scaled(base)] * int(tree.value))

    def _by_distance(self, tree: Tree) -> Series:
        """Return the series of a function times the derivative of ``x`` by the distance."""
        return self._series(tree) * self._term(
            rational(self.direction), -2 * abs(self.point.infinite)
        )

    def _primitive(self, tree: Tree) -> list[_Scaled]:
        slope = derivative(tree, {self.line.x: ONE})
        if has_call(slope := rewrite(slope, constant_logarithm)):
            raise NotImplementedError(f"cannot expand {write(tree)} at {self.point.value}")
        series = self._by_distance(slope)
        if series.order <= -1:
            raise TooShort
        terms = {e + 1: c * rational(1 / (e + 1)) for e, c in series.terms.items() if e != -1}
        residue = series.terms.get(Fraction(-1), rational(0))
        terms[_ZERO] = self._start(tree)
        found = [_Scaled(Series(terms, series.order + 1, self), 0, {})]
        return found + [_Scaled(self._term(residue), 1, {})] * (Fraction(-1) in series.terms)

    def _start(self, tree: Tree) -> Number:
        """Return the constant term of a logarithm or an inverse function."""
        if not has_call(tree.arguments[0]):
            return self._series(in_odd_functions(tree)).constant()
        (first, *others) = self._scaled(tree.arguments[0])
        lead = first.series.lead()
        if others or not settled(ball(tree, self.near)).imag.is_zero() or not lead.ball.real > 0:
            raise NotImplementedError(f"cannot expand {write(tree)} at {self.point.value}")
        return Number(lead.exact.log(), lead.ball.log())

    def _exponent(self, tree: Tree) -> tuple[dict[Fraction, Number], Number, Series]:
        """Return the singular part of an exponent, its constant term and its rest."""
        singular, series = dict[Fraction, Number](), self._term(rational(0))
        for term in self._scaled(tree):
            if term.singular or term.logs > 1 or (term.logs and set(term.series.terms) - {_ZERO}):
                raise NotImplementedError(f"cannot expand {write(tree)} at {self.point.value}")
            if term.logs:
                singular = self._added(singular, term.series.terms)
            else:
                series = term.series
        constant = series.constant()
        singular |= {e: c for e, c in series.terms.items() if e < 0}
        return (
            singular,
            constant,
            Series({e: c for e, c in series.terms.items() if e > 0}, series.order, self),
        )

    def _exponential(self, small: Series) -> Series:
        total = term = self._term(rational(1), 0, small.order)
        k = 0
        while term.valuation < total.order:
            term, k = term * small * self._term(rational(Fraction(1, k + 1))), k + 1
            total = total + term
        return total

    def _factor(self, tree: Tree, times: int) -> _Scaled:
        *base, exponent = tree.arguments
        logs = [rewrite(call("log", b), constant_logarithm) for b in base]
        singular, start, small = self._exponent(scale(mul(exponent, *logs), times))
        exact = start.exact.exp()
        if base:
            (fixed, moving) = (self._exponent(part)[1] for part in (*logs, exponent))
            if fixed.ball.imag.is_zero():
                exact = fixed.exact.exp() ** (moving.exact * times)
        shift = _ZERO
        if _ZERO in singular:
            rho = singular[_ZERO].exact.expand()
            terms = rho.operands() if rho.operator() is add_vararg else [rho]
            part = sum(
                (t.pyobject() for t in terms if t.is_numeric() and t.pyobject() in QQ), QQ(0)
            )
            shift = Fraction(str(part))
            singular = self._added(singular, {_ZERO: rational(-shift)})
        first = self._term(Number(exact, start.ball.exp()), shift)
        return _Scaled(self._exponential(small) * first, 0, singular)

    def _wave(self, tree: Tree) -> list[_Scaled]:
        suffix, (singular, start, small) = tree.value[3:], self._exponent(tree.arguments[0])
        unit = rational(1) if suffix else Number(SR(sage.I), acb(0, 1))
        even, odd = (
            Number(getattr(sage, name + suffix)(start.exact), getattr(start.ball, name + suffix)())
            for name in ("cos", "sin")
        )
        terms = []
        for sign in (rational(1), rational(-1)):
            turn = unit * sign
            weight = (even + odd * turn) * rational(Fraction(1, 2))
            weight = (
                weight * Number(1 / turn.exact, 1 / turn.ball) if "sin" in tree.value else weight
            )
            series = self._exponential(small * self._term(turn)) * self._term(weight)
            terms.append(_Scaled(series, 0, {e: c * turn for e, c in singular.items()}))
        return self._collected(terms)

    def limit(self, tree: Tree) -> Expression:
        def constant() -> Expression:
            plain = (t for t in self._scaled(tree) if not (t.logs or t.singular))
            return sum((term.series.constant().exact for term in plain), SR.zero())

        return self._lengthening(constant)

    def _real_sign(self, value: Number) -> int:
        """Return the sign of a real part, for all the parameters."""
        exact, sample = value.exact, self.line.sample
        if not settled(value.ball).imag.is_zero():
            tree = read(exact, {})
            exact = write(factored(scale(add(tree, conjugate(tree, sample.range)), HALF)))
        return sample.require_sign(exact)

    def _vanishes(self, term: _Scaled, shift: Fraction, *, is_integrated: bool) -> bool:
        """Tell whether a term times ``t^shift`` tends to 0, or does so after an integration."""
        poles = sorted(e for e in term.singular if e)
        signs = (self._real_sign(term.singular[e]) for e in poles)
        sign = next(filter(None, signs), 0)
        if not sign:
            gain = -poles[0] if poles and is_integrated else 0
            order = rational(min(term.series.valuation, Fraction(10**6)) + shift + gain)
            sign = -self._real_sign(term.singular.get(_ZERO, rational(0)) + order) or 1
        if sign > 0 and (lead := term.series.lead().exact).variables():
            self.line.sample.require_settled(lead**2)
        return sign < 0

    def is_integrable(self, tree: Tree) -> bool:
        self._is_proving = True
        shift = Fraction(-1 if self.point.infinite else 1)
        return self._lengthening(
            lambda: all([self._vanishes(t, shift, is_integrated=True) for t in self._scaled(tree)])
        )

    def value(self, tree: Tree) -> Expression:
        """Return the limit of a real function, which may be infinite."""

        def is_bounded(term: _Scaled) -> bool:
            if term.logs or term.singular:
                return self._vanishes(term, _ZERO, is_integrated=False)
            return term.series.valuation >= 0 or not term.series.lead()

        if self._lengthening(lambda: all(map(is_bounded, self._scaled(tree)))):
            return self.limit(tree)
        return SR(sage.Infinity if ball(tree, self.near).real.mid() > arb(0) else -sage.Infinity)
