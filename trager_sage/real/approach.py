r"""
The expansion of a function at an end of a cell.

Each operation takes out the leading term of its argument, and puts the rest into a Taylor series.
Every coefficient that must not vanish is proved not to, for all the allowed parameters. A function
that comes to the negative axis keeps to one half plane near the end, which fixes its logarithm.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/(x*(1 + log(exp(1000)*x)^2)), x, 0, oo)
    pi
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from math import factorial
from operator import add as plus
from operator import mul as times
from typing import TypeVar

from flint import fmpq

from ..expressions.functions import ELLIPTIC, by_logarithms
from ..expressions.opening import written
from ..expressions.signs import NEGATIVE, NOT_POSITIVE, REAL
from ..expressions.sums import collected, difference, expanded
from ..expressions.tree import HALF, ONE, PI, ZERO, I, Tree, add, call, mul, number, power, scale
from ..reading.elimination import Binders
from .bound_roots import SomeRootsVanish, vanishes, without_root
from .cells import Cell
from .crossings import binders_of, direction, special_points
from .expansion import LocalExpansion
from .gauss_series import expansion
from .interval import Unresolved, infinite_side, written_end
from .monomials import DISTANCE, UNIT_MONOMIAL, Base, Monomial
from .zeros import Watch

T = TypeVar("T")
SHORTEST, LONGEST, STRETCH = 1, 64, 2
"""An expansion begins with so many orders, may reach so many, and grows by this factor."""
_SLOPES = {"arctan": (1, fmpq(-1)), "arctanh": (-1, fmpq(-1))}
_SLOPES |= {"arcsinh": (1, -HALF), "arcsin": (-1, -HALF)}
"""The derivative of each function is ``(1 + sign*u^2)^exponent``."""


class TooShort(Exception):
    """An error hides the term that is needed."""


@dataclass(frozen=True)
class Leading:
    """A function is ``coefficient*monomial*(1 + rest)``, where the rest tends to zero."""

    coefficient: Tree
    monomial: Monomial
    rest: LocalExpansion


def _binomials(exponent: fmpq, count: int) -> Iterator[Tree]:
    coefficient = fmpq(1)
    for k in range(count):
        yield number(coefficient)
        coefficient *= (exponent - k) / (k + 1)


class Approach:
    """The way to that end of a cell from which a ``direction`` leads inside."""

    def __init__(self, cell: Cell, direction: int, binders: Binders = ()) -> None:
        self.cell, self.direction, self.binders = cell, direction, binders
        self.point = cell.interval.end(direction)
        self.context = cell.interval.outer
        self._known: dict[tuple[Tree, int], LocalExpansion] = {}

    def refusal(self, tree: Tree) -> Unresolved:
        """Return the error for a function without an expansion."""
        return Unresolved(f"cannot expand {written(tree)} at {written_end(self.point)}")

    def lengthening(self, tree: Tree, length: int, use: Callable[[LocalExpansion], T]) -> T:
        """Use ever longer expansions of a function, until one is long enough."""
        while length <= LONGEST:
            try:
                return use(self.expansion(tree, length))
            except TooShort:
                length *= STRETCH
        raise self.refusal(tree)

    def vanishes(self, coefficient: Tree) -> bool:
        """Tell whether a coefficient is zero, or raise ``Undecided``."""
        return vanishes(coefficient, binders_of(coefficient, self.binders), self.context)

    def leading(self, tree: Tree, length: int) -> Leading | None:
        """Return the leading term of a function, or ``None`` if it is exactly zero."""

        def lead(series: LocalExpansion) -> Leading | None:
            terms = dict(series.terms)
            while terms:
                top = reduce(lambda m, n: n if (n / m).growth(self.context) > 0 else m, terms)
                if any((error / top).growth(self.context) >= 0 for error in series.errors):
                    raise TooShort
                if self.vanishes(coefficient := self.context.simplified(terms.pop(top))):
                    continue
                ties = [m for m in terms if (m / top).growth(self.context) >= 0]
                if not all(self.vanishes(terms.pop(m)) for m in ties):
                    raise self.refusal(tree)
                rest = LocalExpansion(terms, series.errors, series.length)
                rest = rest.times(power(coefficient, -1), top**-1).shortened(length)
                return Leading(coefficient, top, rest)
            if series.errors:
                raise TooShort
            return None

        return self.lengthening(tree, length, lead)

    def _nonzero(self, tree: Tree, length: int) -> Leading:
        found = self.leading(tree, length)
        if found is None:
            raise self.refusal(tree)
        return found

    def by_size(self, tree: Tree, length: int) -> tuple[dict[Monomial, Tree], Tree, LocalExpansion]:
        """Return the infinite terms of a function, its constant, and what tends to zero."""

        def parts(series: LocalExpansion) -> tuple[dict[Monomial, Tree], Tree, LocalExpansion]:
            if any(error.growth(self.context) >= 0 for error in series.errors):
                raise TooShort
            terms = {m: self.context.simplified(c) for m, c in series.terms.items()}
            constant = terms.pop(UNIT_MONOMIAL, ZERO)
            small = {m: c for m, c in terms.items() if m.growth(self.context) < 0}
            large = {
                m: c for m, c in terms.items() if m not in small and not self.context.is_zero(c)
            }
            if not all(m.is_real(self.context) and m.growth(self.context) for m in large):
                raise self.refusal(tree)
            return large, constant, LocalExpansion.of(small.items(), series.errors, length)

        return self.lengthening(tree, length, parts)

    def expansion(self, tree: Tree, length: int) -> LocalExpansion:
        """Return the expansion of a part of the cell's function."""
        if not tree.varies:
            return LocalExpansion.of_term(tree, length)
        if (tree, length) not in self._known:
            self._known[tree, length] = self._expanded(tree, length)
        return self._known[tree, length]

    def _expanded(self, tree: Tree, length: int) -> LocalExpansion:
        kind, name = tree.kind, tree.value
        if kind == "variable":
            if side := infinite_side(self.point):
                return LocalExpansion.of_term(number(side), length, DISTANCE**-1)
            terms = [(UNIT_MONOMIAL, self.point), (DISTANCE, number(self.direction))]
            return LocalExpansion.of(terms, (), length)
        if kind in ("add", "mul"):
            parts = [self.expansion(argument, length) for argument in tree.arguments]
            return (
                reduce(plus, parts) if kind == "add" else reduce(times, parts).times(number(name))
            )
        if kind == "power":
            return self._power(tree.arguments[0], tree.value, length)
        if name == "pow":
            base, exponent = tree.arguments
            return self.expansion(call("exp", mul(exponent, call("log", base))), length)
        if name in ("exp", "sin", "cos", "sinh", "cosh"):
            return self._exponential(name, tree.arguments[0], length)
        if name in _SLOPES:
            return self._inverse(tree, length)
        if name in ELLIPTIC:
            return self._elliptic(tree, length)
        rules = {"log": self._logarithm, "root_sum": self._sum, "hypergeometric": self._gauss}
        if name not in rules:
            raise self.refusal(tree)
        return rules[name](tree, length)

    def _principal_factors(self, u: Tree, lead: Leading) -> list[tuple[Tree, int]]:
        """Factor the leading coefficient so that the logarithms add up to the limit's."""
        interval, c, context = self.cell.interval, lead.coefficient, self.context
        if not lead.monomial.is_real(context):
            raise self.refusal(u)
        binders = binders_of(u, self.binders)
        if context.is_plainly_real(u) or Watch(c, NOT_POSITIVE, binders).is_ordinary_at(
            ZERO, interval
        ):
            return [(c, 1)]
        if context.is_real(c):
            if context.require_sign(c) > 0:
                return [(c, 1)]
        elif (line := direction(u, context)) and (other := self.leading(line[1], SHORTEST)):
            # Either the function is real, or its limit is not.
            if other.monomial == lead.monomial:
                return [(c, 1)]
        parts = interval.split(special_points(Watch(u, REAL, binders), interval))
        near = interval.at(u, parts[:: self.direction][0].inner)
        if context.signs(c) == NEGATIVE:
            return [(scale(c, -1), 1), (near, 1), (scale(near, -1), -1)]
        return [(near, 1), (mul(c, power(near, -1)), 1)]

    def _factors(self, u: Tree, lead: Leading) -> list[tuple[Tree, int]]:
        found = self._principal_factors(u, lead)
        if len(found) == 3 and not binders_of(u, self.binders):
            # The quotient of the last two is -1, from above or from below.
            side = self.context.require_sign(call("imag_part", found[1][0]))
            return [found[0], (number(-1), side or 1)]
        return found

    def _power(self, base: Tree, exponent: fmpq, length: int) -> LocalExpansion:
        if exponent.q == 1 and exponent > 0:
            return self.expansion(base, length) ** int(exponent)
        lead = self._nonzero(base, length)
        factors = [(lead.coefficient, 1)] if exponent.q == 1 else self._factors(base, lead)
        first = self.context.simplified(mul(*(power(f, exponent * k) for f, k in factors)))
        series = lead.rest.in_series(list(_binomials(exponent, length)))
        return series.times(first, lead.monomial**exponent)

    def _logarithm(self, tree: Tree, length: int) -> LocalExpansion:
        lead = self._nonzero(u := tree.arguments[0], length)
        constant = add(*(scale(call("log", f), k) for f, k in self._factors(u, lead)))
        terms = [(Monomial.of_base(base), c) for base, c in lead.monomial.logarithm().items()]
        taylor = [number(fmpq(-((-1) ** k), k)) for k in range(1, length + 1)]
        return lead.rest.in_series([constant, *taylor]) + LocalExpansion.of(terms, (), length)

    def _exponential(self, name: str, argument: Tree, length: int) -> LocalExpansion:
        large, constant, small = self.by_size(argument, length)
        if not large:
            cycle = {"exp": [("exp", 1)], "sinh": [("sinh", 1), ("cosh", 1)]}
            cycle |= {
                "cosh": cycle["sinh"][::-1],
                "sin": [("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1)],
            }
            values = cycle.get(name) or cycle["sin"][1:] + cycle["sin"][:1]
            pairs = ((k, *values[k % len(values)]) for k in range(length + 1))
            return small.in_series(
                [scale(call(f, constant), fmpq(s, factorial(k))) for k, f, s in pairs]
            )
        unit, found = I if name in ("sin", "cos") else ONE, []
        for sign in (1,) if name == "exp" else (1, -1):
            turn = scale(unit, sign)
            weight = (
                ONE if name == "exp" else scale(power(turn, -1) if "sin" in name else ONE, HALF)
            )
            multiples: dict[Base, Tree] = {m.as_base(): mul(c, turn) for m, c in large.items()}
            taylor = [scale(power(turn, k), fmpq(1, factorial(k))) for k in range(length + 1)]
            first = mul(weight, call("exp", mul(turn, constant)))
            found.append(small.in_series(taylor).times(first, Monomial.exponential(multiples)))
        return reduce(plus, found)

    def _inverse(self, tree: Tree, length: int) -> LocalExpansion:
        name, (u,), context = tree.value, tree.arguments, self.context
        (sign, exponent), series = _SLOPES[name], self.expansion(u, SHORTEST)
        is_bounded = all(m.growth(context) <= 0 for m in (*series.terms, *series.errors))
        lead = None if is_bounded else self.leading(u, SHORTEST)
        if lead and lead.monomial.growth(context) > 0:
            side = context.simplified(call("sgn", lead.coefficient))
            if name == "arctan":
                rest = scale(call(name, power(u, -1)), -1)
                return self.expansion(add(scale(mul(side, PI), HALF), rest), length)
            side = number(context.require_sign(lead.coefficient))
            return self.expansion(mul(side, by_logarithms(call(name, mul(side, u)))), length)
        _, constant, small = self.by_size(u, length)
        gap = add(ONE, scale(power(constant, 2), sign))
        if sign < 0 and context.is_plainly_real(u) and self.vanishes(gap):
            if name == "arctanh":
                return self.expansion(by_logarithms(tree), length)
            cosine = power(difference(ONE, power(u, 2)), HALF)
            angle = difference(scale(PI, HALF), call(name, cosine))
            return self.expansion(scale(angle, context.require_sign(constant)), length)
        # The derivative y = q^e satisfies q*y' = e*q'*y, for q = gap + b*s + sign*s^2.
        slopes, b = [ZERO, power(gap, exponent)], scale(constant, 2 * sign)
        for k in range(length - 1):
            parts = (
                scale(mul(b, slopes[-1]), exponent - k),
                scale(slopes[-2], sign * (2 * exponent - k + 1)),
            )
            slopes.append(expanded(scale(mul(collected(*parts), power(gap, -1)), fmpq(1, k + 1))))
        taylor = (scale(slope, fmpq(1, k)) for k, slope in enumerate(slopes) if k)
        return small.in_series([call(name, constant), *taylor])

    def _elliptic(self, tree: Tree, length: int) -> LocalExpansion:
        *before, amplitude, parameter = tree.arguments
        large, constant, small = self.by_size(amplitude, length)
        if large:
            raise self.refusal(tree)
        # At a branch point the integral is still continuous, with the exponent 1/2.
        errors = (monomial**HALF for monomial in (*small.terms, *small.errors))
        if before and self.vanishes(difference(ONE, mul(*before, power(call("sin", constant), 2)))):
            raise self.refusal(tree)
        value = ZERO if constant == ZERO else call(tree.value, *before, constant, parameter)
        return LocalExpansion.of([(UNIT_MONOMIAL, value)], errors, length)

    def _gauss(self, tree: Tree, length: int) -> LocalExpansion:
        z = tree.arguments[-1]
        lead = self._nonzero(z, SHORTEST)
        growth = lead.monomial.growth(self.context)
        if growth or self.vanishes(difference(lead.coefficient, ONE)):
            terms, size = expansion(tree, None if growth > 0 else 1 + growth, length)
            rest = self.expansion(size, length)
            return self.expansion(terms, length) + LocalExpansion.of(
                (), (*rest.terms, *rest.errors), length
            )
        return lead.rest.in_series([call(tree.value, *tree.arguments[:2], lead.coefficient)])

    def _sum(self, tree: Tree, length: int) -> LocalExpansion:
        polynomial, bound, body = tree.arguments
        inner = Approach(self.cell, self.direction, (*self.binders, (polynomial, bound)))
        try:
            series = inner.expansion(body, length)
        except SomeRootsVanish as found:
            return self.expansion(without_root(tree, found.root, self.context), length)
        terms = ((m, call("root_sum", polynomial, bound, c)) for m, c in series.terms.items())
        return LocalExpansion(dict(terms), series.errors, length)
