"""One-sided limits, by series in the distance ``t`` to a point, or in ``1/|x|`` at infinity.

A limit here is the constant term: negative powers of ``t`` and ``log(t)`` are dropped. In the
antiderivative of an integrable function they cancel.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import gcd
from typing import TypeVar

import sage.all as sage
from flint import acb, arb, fmpq
from sage.all import QQ, SR, PolynomialRing, QQbar
from sage.symbolic.expression import Expression

from ..expressions.algebraic_numbers import number_tree
from ..expressions.balls import ELLIPTIC, Values, ball, cut_function, of_number, roots, settled
from ..expressions.functions import by_logarithms, has_call
from ..expressions.root_sum import root_sum
from ..expressions.to_sage import principal_power, write
from ..expressions.tree import ONE, Tree, add, scale
from .gauss_series import expansion
from .points import Line, Point
from .sample import Unsettled
from .tidy import tidy

T = TypeVar("T")
_EXACT, _JUST_ABOVE_ZERO = Fraction(10**9), Fraction(1, 10**9)
LONGEST = 256


class TooShort(Exception):
    """Cancellation has used up the terms of a series."""


@dataclass(frozen=True)
class Number:
    """An ``exact`` constant with its ``ball``."""

    exact: Expression
    ball: acb

    def __add__(self, other: Number) -> Number:
        return Number(self.exact + other.exact, self.ball + other.ball)

    def __mul__(self, other: Number) -> Number:
        return Number(self.exact * other.exact, self.ball * other.ball)

    def tidied(self) -> Number:
        """Multiply out, if that is shorter."""
        return Number(tidy(self.exact), settled(self.ball))


def _fmpq(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def rational(value: Fraction | int) -> Number:
    """Return a rational number."""
    return Number(SR(QQ(value.numerator) / value.denominator), acb(_fmpq(Fraction(value))))


class Series:
    """The nonzero terms below ``order``, as far past the first as their side says."""

    def __init__(self, terms: dict[Fraction, Number], order: Fraction, side: Side) -> None:
        terms = {e: c for e, c in terms.items() if e < order and not side.is_zero(c)}
        self.valuation, self.side = min(terms, default=order), side
        self.order = min(order, self.valuation + side.length)
        self.terms = {e: c for e, c in terms.items() if e < self.order}

    def __add__(self, other: Series) -> Series:
        terms = dict(self.terms)
        for e, c in other.terms.items():
            terms[e] = terms[e] + c if e in terms else c
        return Series(terms, min(self.order, other.order), self.side)

    def __mul__(self, other: Series) -> Series:
        order = min(self.order + other.valuation, other.order + self.valuation)
        terms: dict[Fraction, Number] = {}
        for e, c in self.terms.items():
            for f, d in other.terms.items():
                if e + f < order:
                    terms[e + f] = terms[e + f] + c * d if e + f in terms else c * d
        return Series(terms, order, self.side)

    def lead(self) -> Number:
        if not self.terms:
            raise TooShort
        return self.side.tidied(self.terms[self.valuation])

    def constant(self) -> Number:
        if self.order <= 0:
            raise TooShort
        return self.terms.get(Fraction(0), rational(0)).tidied()


def _by_half_planes(
    p: Expression, t: Expression, found: list[tuple[acb, Number]]
) -> Expression | None:
    """Return one sum over roots with no form in radicals, if only their half planes matter."""
    exponents = [int(e) for _, e in p.expand().coefficients(t)]
    if len(found) <= 4 * gcd(*exponents) or any(root.imag.is_zero() for root, _ in found):
        return None
    halves = [
        [v.exact for root, v in found if (root.imag > 0) == is_upper] for is_upper in (True, False)
    ]
    if not all(halves) or not all((v - half[0]).is_trivial_zero() for half in halves for v in half):
        return None
    (upper, *_), (lower, *_) = halves
    # The quotient is 1 in the upper half plane, and -1 in the lower.
    side = sage.I * (-(t**2)).sqrt(hold=True) / t
    return root_sum(p, t, tidy((upper + lower) / 2) + tidy((upper - lower) / 2) * side)


class Side:
    """The approach to a ``point``, from the right if ``direction`` is 1 and else from the left."""

    def __init__(self, line: Line, point: Point, direction: int, bits: int) -> None:
        self.line, self.point, self.direction, self.length = line, point, direction, 1
        step = acb(2) ** -bits * direction
        self.near: Values = line.at(-1 / step if point.infinite else point.ball + step)
        self._bound: list[Tree] = []
        self._is_proving = False

    def is_zero(self, number: Number) -> bool:
        """Test a coefficient. For a limit a ball will do, since quadrature checks the value."""
        if not number.ball.contains(0):
            return False
        if self._is_proving and not number.exact.is_trivial_zero():
            if not self.line.sample.is_always_zero(number.exact):
                raise Unsettled(f"the assumptions do not settle whether {number.exact} is zero")
        return True

    def tidied(self, number: Number) -> Number:
        """Shorten a coefficient. Nothing is guessed in a proof."""
        return Number(number.exact, settled(number.ball)) if self._is_proving else number.tidied()

    def limit(self, tree: Tree) -> Expression:
        """Return the constant term."""
        return self._lengthening(lambda: self._series(tree).constant().exact)

    def is_integrable(self, tree: Tree) -> bool:
        """Decide by the order of the pole, with a proof for each coefficient that cancels."""
        self._is_proving = True
        critical = 1 if self.point.infinite else -1

        def decide() -> bool:
            series = self._series(tree)
            if series.valuation <= critical:
                lead = series.lead().exact
                if lead.variables():
                    self.line.sample.require_settled(lead**2)
            return series.valuation > critical

        return self._lengthening(decide)

    def _lengthening(self, work: Callable[[], T]) -> T:
        while self.length <= LONGEST:
            try:
                return work()
            except TooShort:
                self.length *= 2
        raise NotImplementedError(f"over {LONGEST} terms cancel at {self.point.value}")

    def _term(
        self, value: Number, exponent: Fraction | int = 0, order: Fraction = _EXACT
    ) -> Series:
        return Series({Fraction(exponent): value}, order, self)

    def _series(self, tree: Tree) -> Series:
        if not tree.varies:
            return self._term(Number(write(tree), ball(tree, self.near)))
        if tree.kind == "variable":
            if self.point.infinite:
                return self._term(rational(-self.direction), -1)
            centre = self._term(Number(self.point.exact, self.point.ball))
            return centre + self._term(rational(self.direction), 1)
        if tree.kind == "call" and tree.value == "hypergeometric":
            return self._gauss(tree)
        if tree.kind == "call":
            return self._term(self._call(tree), 0, _JUST_ABOVE_ZERO)
        if tree.kind == "power":
            return self._power(tree.arguments[0], Fraction(int(tree.value.p), int(tree.value.q)))
        if tree.kind == "add":
            return reduce(Series.__add__, map(self._series, tree.arguments))
        total = self._series(Tree("number", tree.value))
        for factor in sorted(tree.arguments, key=has_call):
            if has_call(factor):
                # Elliptic integrals have too few digits for numbers to be recognised after them.
                terms = {e: c.tidied() for e, c in total.terms.items()}
                total = Series(terms, total.order, self)
            total = total * self._series(factor)
        return total

    def _is_below_cut(self, tree: Tree, series: Series) -> bool:
        """Tell whether a function comes to the negative axis from below."""
        lead = series.lead()
        is_real = lead.ball.imag.is_zero()
        is_below = is_real and lead.ball.real < 0 and ball(tree, self.near).imag < 0
        if is_below and not self._bound:
            self.line.sample.require_settled(lead.exact)
        return bool(is_below)

    def _power(self, base: Tree, exponent: Fraction) -> Series:
        series = self._series(base)
        if not series.terms and ball(base, self.near).contains(0):
            if exponent < 0:
                raise ZeroDivisionError("division by zero")
            return Series({}, series.order * exponent if self._is_proving else _EXACT, self)
        lead, degree = series.lead(), rational(exponent)
        root = lead.ball.root(exponent.denominator) ** exponent.numerator
        first = self.tidied(Number(principal_power(lead.exact, degree.exact), root))
        if exponent.denominator > 1 and self._is_below_cut(base, series):
            first *= Number(SR(-1) ** (-2 * degree.exact), (-2 * degree.ball).exp_pi_i())
        inverse, low = Number(1 / lead.exact, 1 / lead.ball), series.valuation
        tail = {e - low: c * inverse for e, c in series.terms.items() if e > low}
        rest = Series(tail, series.order - low, self)
        total = term = self._term(rational(1), 0, series.order - low)
        k = 0
        while term.valuation < total.order:
            term, k = term * rest * self._term(rational((exponent - k) / (k + 1))), k + 1
            total = total + term
        return total * self._term(first, low * exponent)

    def _call(self, tree: Tree) -> Number:
        name = tree.value
        if name == "root_sum":
            return self._root_sum(*tree.arguments)
        if name == "log":
            return self._logarithm(tree.arguments[0])
        if name in ELLIPTIC:
            return self._elliptic(tree)
        series = self._series(tree.arguments[0])
        if series.valuation > 0:
            return rational(0)
        value = series.lead()
        if series.valuation == 0:
            symbol = Tree("symbol", "_")
            function, values = Tree("call", name, (symbol,)), {symbol: value.ball}
            cut = settled(ball(cut_function(function), values))
            is_off = not cut.imag.is_zero() or cut.real > 0 or (cut.is_zero() and "sin" in name)
            if is_off and self._keeps_side(name, value):
                sign = -1 if value.ball.real < 0 else 1
                exact = sign * getattr(sage, name)(sign * value.exact)
                return Number(exact, ball(function, values))
        return self._series(by_logarithms(tree)).constant()

    def _keeps_side(self, name: str, value: Number) -> bool:
        """Tell whether no allowed parameters move a real argument onto the function's cut."""
        if self._bound or name in ("arctan", "arcsinh") or not value.ball.imag.is_zero():
            return True
        return self._has_sign(1 - value.exact**2)

    def _has_sign(self, value: Expression) -> bool:
        sample = self.line.sample
        return not (sample.point and value.variables()) or sample.sign(value) is not None

    def _logarithm(self, argument: Tree) -> Number:
        series = self._series(argument)
        lead, quarters = series.lead(), -4 * self._is_below_cut(argument, series)
        if not self._bound and (lead.ball.imag.is_zero() or lead.ball.real.is_zero()):
            turns = next(k for k in (0, 1, 2, -1) if (lead.ball * acb(0, 1) ** -k).real > 0)
            size = (lead * Number(SR(sage.I) ** -turns, acb(0, 1) ** -turns)).tidied()
            # Without a sign, the principal value is right unless the approach may be from below.
            if self._has_sign(size.exact):
                lead, quarters = size, quarters + turns
            elif turns % 2:
                angle = turns * sage.pi / 2 * sage.sgn(size.exact)
                return Number((size.exact**2).log() / 2 + sage.I * angle, lead.ball.log())
            elif not settled(ball(argument, self.near)).imag.is_zero():
                self.line.sample.require_sign(size.exact)
        quarter = Number(sage.I * sage.pi / 2, acb(0, arb.pi() / 2))
        return Number(lead.exact.log(), lead.ball.log()) + quarter * rational(quarters)

    def _gauss(self, tree: Tree) -> Series:
        z = tree.arguments[-1]
        valuation = self._series(z).valuation
        if valuation or self._series(add(ONE, scale(z, -1))).valuation > 0:
            point = None if valuation < 0 else 0 if valuation else 1
            terms, rest = map(self._series, expansion(tree, point, self.length))
            return terms + Series({}, rest.valuation, self)
        value = self._series(z).constant()
        exact = write(tree).operator()(*write(tree).operands()[:2], value.exact)
        symbol = Tree("symbol", "_")
        number = ball(Tree("call", tree.value, (*tree.arguments[:2], symbol)), {symbol: value.ball})
        return self._term(Number(exact, number), 0, _JUST_ABOVE_ZERO)

    def _elliptic(self, tree: Tree) -> Number:
        arguments = [self._series(argument).constant() for argument in tree.arguments]
        amplitude, value = arguments[-2], ball(tree, self.near)
        if amplitude.ball.is_zero():
            return rational(0)
        exact = [argument.exact for argument in arguments]
        sign = -1 if amplitude.ball.real < 0 else 1
        exact[-2] *= sign
        complete = {"elliptic_f": sage.elliptic_kc, "elliptic_e": sage.elliptic_ec}.get(tree.value)
        # The value is taken beside the point, so its ball is widened.
        value += acb(arb(0, 2.0**-64))
        for quarters in (1, 2):
            if (2 * sign * amplitude.ball - quarters * acb.pi()).contains(0):
                exact[-2] = sage.pi / 2
                function = complete or sage.elliptic_pi
                return Number(
                    sign * quarters * function(*exact[-1 if complete else 0 :], hold=True), value
                )
        return Number(sign * getattr(sage, tree.value)(*exact, hold=True), value)

    def _root_sum(self, polynomial: Tree, bound: Tree, body: Tree) -> Number:
        found = []
        self._bound.append(bound)
        try:
            for root in roots(polynomial, bound, self.near):
                self.near[bound] = root
                found.append((root, self._series(body).constant()))
        finally:
            self._bound.pop()
        p, t, first = write(polynomial), write(bound), found[0][1].exact
        total = sum(value.ball for _, value in found)
        if len(p.variables()) > 1 and not all(
            (v.exact - first).is_trivial_zero() for _, v in found
        ):
            raise NotImplementedError(f"the roots of {p} lie on different sides of a branch cut")
        forms = [value.exact for _, value in found]
        if (by_halves := _by_half_planes(p, t, found)) is not None:
            return Number(by_halves, total)
        usual = max(forms, key=lambda form: sum((form - f).is_trivial_zero() for f in forms))
        # Only the roots that behave differently are written out.
        exact = root_sum(p, t, usual)
        for root, value in found:
            if not (difference := tidy(value.exact - usual)).is_trivial_zero():
                candidates = PolynomialRing(QQbar, "t")(p.expand().list(t)).roots(
                    QQbar, multiplicities=False
                )
                same = next(r for r in candidates if of_number(r).overlaps(root))
                exact += difference.subs({t: write(number_tree(same))})
        return Number(exact, total)
