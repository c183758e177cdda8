r"""
Antiderivatives that are real where their integrands are.

Each logarithm is replaced by one that differs from it by a locally constant function. Samples
suggest the textbook's form, and real algebra confirms it; otherwise the form is one that is real
for both signs. What is then not proved to be real gives way to its real part, written out.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/x, x, real=True)
    log(abs(x))
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from flint import acb, ctx, fmpq
from sage.all import QQ, SR
from sage.symbolic.expression import Expression

from ..expressions.assumptions import Assumptions, assumed, assuming
from ..expressions.balls import Values, guess_ball, guess_settled
from ..expressions.cases import cases
from ..expressions.context import Context, Undecided
from ..expressions.corners import AtEveryPoint, conjugate, with_corners
from ..expressions.functions import by_logarithms, calls, has_call
from ..expressions.numeric import guess_is_real
from ..expressions.opening import written
from ..expressions.quotients import fraction
from ..expressions.sampling import Sampler, in_balls
from ..expressions.short_forms import common_factor, negated
from ..expressions.signs import NEGATIVE, NULL, POSITIVE
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ONE, Tree, add, call, free_symbols, mul, power, rewrite, scale
from .boundaries import boundary
from .formulas import relation

_GRID = [fmpq(s * 17**k * 1009, 11**k * 30011) for k in range(18) for s in (1, -1)]
DRAWS, DENOMINATOR, BITS = 4, 10007, 300
"""The grid is tried at so many values of the parameters, with this denominator and precision."""
MOST_POINTS = 6
"""A form with special functions is evaluated at no more samples."""
MOST_SIGNS = 4
"""No more signs than this are supposed at once."""


def _more(facts: Assumptions, positive: list[Tree]) -> Assumptions:
    return replace(facts, relations=(*facts.relations, *(write(u) > 0 for u in positive)))


def _in_each_case(change: Callable[[Tree], Tree], tree: Tree) -> Tree:
    return call("cases", *(change(u) if i % 2 else u for i, u in enumerate(tree.arguments)))


class RealDomain:
    """Where a ``function`` of ``x`` is real.

    Unless the form ``is_demanded``, its derivative stays right on all the assumed range.
    Parameters about which nothing is assumed count as positive, but only for the choice of a form.
    """

    def __init__(self, function: Tree, x: Tree, *, is_demanded: bool) -> None:
        self.function, self.x, self.is_demanded = function, x, is_demanded
        symbols = free_symbols(function)
        names = {x.value, *(symbol.value for symbol in symbols)}
        facts = assumed().about(names)
        facts = facts.with_reals(names if is_demanded else [x.value])
        self.certain = Context.of(facts)
        roots = (node.arguments[0] for node in function.nodes() if node.is_radical())
        sign = AtEveryPoint(self.certain).sign
        radicands = [u for u in dict.fromkeys(roots) if u.varies and not sign(u)]
        if is_demanded and len(radicands) == 1:
            # With one radical, the function is real only where that is.
            self.certain = Context.of(_more(facts, radicands))
        compared = {
            n for r in facts.relations for n in map(repr, r.variables()) if r.lhs().is_symbol()
        }
        free = sorted((s for s in symbols if s.value not in compared), key=lambda s: s.value)
        self._usual_facts = _more(facts, [s for s in free if not self.certain.weak_sign(s)])
        if Context.of(self._usual_facts).is_empty():
            self._usual_facts = facts.with_reals(names)
        self.parameters = Context.of(self._usual_facts)
        self._usual_context = Context.of(_more(self._usual_facts, radicands))
        self.usual = AtEveryPoint(self._usual_context)
        self._names = names

    @cached_property
    def samples(self) -> list[Values]:
        """Some allowed points at which the function is real."""
        sampler, found = Sampler(self._usual_facts, self._names, DENOMINATOR), []
        for base in islice(sampler.points(), DRAWS if len(self._names) > 1 else 1):
            for value in (base[self.x.value][0], *_GRID):
                point = {**base, self.x.value: (value, fmpq(0))}
                with suppress(ZeroDivisionError):
                    if sampler.allows(point) and self._is_real(self.function, in_balls(point)):
                        found.append(in_balls(point))
        return found

    def _is_real(self, tree: Tree, values: Values) -> bool:
        return bool(guess_settled(guess_ball(tree, values)).imag.is_zero())

    def _values(self, tree: Tree) -> list[acb]:
        found = []
        for values in self.samples:
            with suppress(ZeroDivisionError, ValueError):
                found.append(guess_settled(guess_ball(tree, values)))
        return found

    def _sign(self, u: Tree) -> int | None:
        """Return the sign that a function keeps: 0 if it may change, ``None`` if it is complex."""
        values = self._values(u)
        if values and not any(value.imag.is_zero() for value in values):
            return None
        signs = {value.real > 0 if value.imag.is_zero() else None for value in values}
        return (len(signs) < 2 and self.usual.sign(u)) or 0

    def _logarithm(self, u: Tree) -> Tree:
        sign = self._sign(u)
        if sign is None or sign:
            return call("log", negated(u) if sign == -1 else u)
        if AtEveryPoint(self.certain).is_real(u):
            return call("log", Tree("power", HALF, (Tree("power", fmpq(2), (u,)),)))
        return scale(call("log", Tree("power", fmpq(2), (u,))), HALF)

    def _in_sum(self, node: Tree, bound: Tree) -> Tree | None:
        """Give the logarithm at each real root the same imaginary part, and take that away."""
        if node.kind != "call" or not node.varies or node.value == "root_sum":
            return None
        if node.value != "log":
            return rewrite(by_logarithms(node), lambda inner: self._in_sum(inner, bound))
        own, fixed = (
            add(call("log", u), call("log", negated(u))) for u in (*node.arguments, bound)
        )
        return scale(add(own, scale(fixed, -1)), HALF)

    def _rule(self, node: Tree) -> Tree | None:
        if node.kind != "call" or not node.varies:
            return None
        name, u = node.value, node.arguments[-1]
        if node in calls(self.function):
            return node
        if name == "log":
            return self._logarithm(u)
        if name == "root_sum" and not (self._seems_real(node) and self._is_plain_sum(node)):
            return call(
                name, *node.arguments[:2], rewrite(u, lambda n: self._in_sum(n, node.arguments[1]))
            )
        sign = self._sign(add(ONE, scale(power(u, 2), -1))) if name == "arctanh" else 1
        if sign == 0:
            top, bottom = fraction(u)
            sums = (mul(*common_factor([bottom, part])) for part in (top, negated(top)))
            ratio = mul(next(sums), power(next(sums), -1))
            return scale(self._logarithm(ratio), HALF)
        return call(name, power(u, -1)) if sign == -1 else node

    def _require_signs(self, tree: Tree) -> None:
        for node in tree.nodes():
            base = node.arguments[0] if node.is_radical() and not node.varies else ONE
            names = {symbol.value for symbol in free_symbols(base)}
            if names and names <= self._names and self.parameters.weak_sign(base) is None:
                if self.parameters.is_real(base):
                    raise Undecided(boundary(Undecided(base), self.parameters).quantity)

    def form(self, tree: Tree) -> Tree:
        """Return a form that differs from a tree by a locally constant function."""
        if tree.value == "cases":
            return _in_each_case(self.form, tree)
        if self.is_demanded:
            self._require_signs(tree)
        with ctx.workprec(BITS):
            return rewrite(tree, self._rule)

    def _seems_real(self, tree: Tree) -> bool:
        with ctx.workprec(BITS):
            return all(value.imag.is_zero() for value in self._values(tree))

    def _is_plain_sum(self, node: Tree) -> bool:
        """Tell whether the terms at the real roots are proved to be real, if there are any."""
        polynomial, bound, body = node.arguments
        context = self._usual_context.with_reals([bound.value])
        if context.is_zero(polynomial) is False:
            return True
        return AtEveryPoint(context.given(polynomial, NULL)).is_real(body)

    def real_part(self, tree: Tree) -> Tree:
        """Return a whole antiderivative if it is proved to be real, and else its real part.

        Two things are taken to be real if they are so at the samples: the integral of a
        transcendental function, and a sum over roots, whose terms that are not proved to be real
        are conjugate in pairs. Either is an antiderivative all the same.
        """
        if tree.value == "cases":
            return _in_each_case(self.real_part, tree)
        seems_real = self._seems_real(tree)
        if seems_real and has_call(self.function):
            return tree
        sums = [node for node in tree.nodes() if node.value == "root_sum"]
        if sums and not seems_real:
            raise NotImplementedError("no real form is known for this sum over roots")
        names = {node: Tree("symbol", f"_real{i}") for i, node in enumerate(sums)}
        reals, plain = [symbol.value for symbol in names.values()], rewrite(tree, names.get)
        if seems_real and AtEveryPoint(self._usual_context.with_reals(reals)).is_real(plain):
            return tree

        def by_logs(node: Tree) -> Tree | None:
            return by_logarithms(node) if node.kind == "call" and node.value[:3] == "arc" else None

        plain = rewrite(plain, by_logs)
        mean = add(plain, conjugate(plain, AtEveryPoint(self.certain.with_reals(reals))))
        return scale(rewrite(mean, {symbol: node for node, symbol in names.items()}.get), HALF)

    def guess_is_real(self, form: Expression) -> bool:
        """Tell whether a formula is real at a few points where the function is."""
        for values in self.samples[:: len(self.samples) // MOST_POINTS + 1]:
            point = {
                s: QQ(str(values[Tree("symbol", repr(s))].real.mid().fmpq()))
                for s in form.variables()
            }
            with suppress(ArithmeticError, TypeError, ValueError):
                if not guess_is_real(complex(form.subs(point).n())):
                    return False
        return True

    def written(self, tree: Tree) -> Tree:
        """Return a tree with ``abs`` and ``sgn``."""
        return with_corners(tree, AtEveryPoint(self.certain))


def by_signs(work: Callable[[], Expression], depth: int = MOST_SIGNS) -> Expression:
    """Return an antiderivative for each sign. Each is right everywhere, and real for its sign."""
    try:
        return work()
    except Undecided as question:
        quantity = question.quantity
    if not depth:
        raise ValueError(f"a real form depends on many signs: give that of {written(quantity)}")
    sides = []
    for condition in (relation(quantity, signs) for signs in (POSITIVE, NEGATIVE)):
        with assuming(replace(assumed(), relations=(*assumed().relations, condition))):
            if not Context.of(assumed()).is_empty():
                sides.append((condition, by_signs(work, depth - 1)))
    (condition, first), (_, last) = sides[0], sides[-1]
    is_same = (first - last).is_trivial_zero()
    return first if is_same else cases.of([(condition, first), (SR.one(), last)])
