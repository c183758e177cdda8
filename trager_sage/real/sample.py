"""The parameters of a real problem: generic values for them, and signs that hold for all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import islice
from math import lcm

from flint import acb
from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.assumptions import assumed
from ..expressions.balls import Values, ball, settled
from ..expressions.from_sage import read
from ..expressions.inequalities import Range
from ..expressions.sampling import Sampler, in_balls
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, free_symbols
from ..expressions.tree_ring import factors_of
from ..reading.zero_test import prove_zero

DENOMINATOR = 2**64 + 13


class Unsettled(ValueError):
    """The assumptions allow values of the parameters for which the work would differ."""

    quantity: Expression | None = None
    """What the work could go on with, given its sign."""

    @classmethod
    def of(cls, quantity: Expression) -> Unsettled:
        """Return the error for a missing sign."""
        error = cls(
            f"the assumptions do not settle the sign of {quantity}: "
            f"give it, as in assume({quantity} > 0)"
        )
        error.quantity = quantity
        return error


class Divergent(ValueError):
    """The integral has no value. The message begins as Sage's does."""

    def __init__(self, reason: str, point: Expression | None = None) -> None:
        super().__init__(f"Integral is divergent. {reason}")
        self.point = point

    @classmethod
    def at(cls, x: Tree, point: Expression) -> Divergent:
        """Return the error for one point."""
        return cls(f"The integrand is not integrable at {x.value} = {point}.", point)


def ramification(tree: Tree) -> int:
    """Return a common denominator for the exponents in any local expansion of a tree."""
    inner = lcm(*map(ramification, tree.arguments))
    if tree.kind == "call" and tree.varies:
        # No index makes a logarithm or a symbolic power smooth, but a higher one helps quadrature.
        return lcm(inner, 4)
    return inner * int(tree.value.q) if tree.kind == "power" and tree.varies else inner


class Sample:
    """A generic ``point`` of the parameters. It chooses a form, and ``sign`` proves it for all."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self._names = {symbol.value for tree in trees for symbol in free_symbols(tree)}
        self.range = Range(assumed().about(self._names).with_reals(self._names))
        self.point = next(self._sampler().points()) if self._names else {}

    def _sampler(self) -> Sampler:
        return Sampler(self.range.facts, self._names, DENOMINATOR)

    def others(self, most: int) -> Iterator[Sample]:
        """Yield samples from all over the range."""
        for point in islice(self._sampler().points(), 1, most + 1) if self._names else ():
            other = copy(self)
            other.point = point
            yield other

    @property
    def values(self) -> Values:
        """The values as balls."""
        return in_balls(self.point)

    def ball(self, expression: Expression) -> acb:
        """Return the value of a constant expression."""
        return settled(ball(read(SR(expression), {}), self.values))

    def is_always_zero(self, expression: Expression) -> bool:
        """Tell, with proof, whether what vanishes here does so for all allowed parameters."""
        indicator = prove_zero(read(expression, {}), self.values)
        return indicator == ONE or not self.range.reaches(indicator)

    def sign(self, expression: Expression) -> int | None:
        """Return the sign that an expression has for all generic parameters that are allowed."""
        tree = read(SR(expression), {})
        value = settled(ball(tree, self.values))
        if not value.imag.is_zero():
            return None
        if value.is_zero():
            return 0 if self.is_always_zero(SR(expression)) else None
        return self.range.sign(tree) if free_symbols(tree) else 1 if value.real > 0 else -1

    def require_settled(self, expression: Expression) -> None:
        """Refuse a real value whose sign may depend on the parameters."""
        if self.point:
            self.require_sign(expression)

    def require_sign(self, expression: Expression) -> int:
        """Return a sign, or say that it is missing."""
        sign = self.sign(expression)
        if sign is None:
            tree = read(expression, {})
            radicands = (node.arguments[0] for node in tree.nodes() if node.is_radical())
            factors = (write(q) for part in (*radicands, tree) for q in factors_of(part))
            raise Unsettled.of(
                next((q for q in factors if q.variables() and self.sign(q) is None), expression)
            )
        return sign
