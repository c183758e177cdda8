"""The parameters of a real problem: generic values for them, and signs that hold for all."""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm
from random import Random
from typing import Any

from flint import acb
from sage.all import QQ, SR, assumptions

from ..expressions.balls import Values, ball, settled
from ..expressions.from_sage import read
from ..expressions.to_sage import write
from ..expressions.tree import Tree, free_symbols
from ..function_fields.constants import to_fmpq


def ramification(tree: Tree) -> int:
    """Return a common denominator for the exponents in any local expansion of a tree."""
    inner = lcm(*map(ramification, tree.arguments))
    return inner * int(tree.value.q) if tree.kind == "power" and tree.varies else inner


def _satisfying(symbols: list[Any]) -> dict[Any, Any]:
    """Return rational values that meet Sage's assumptions, between 0 and 1 if they allow it."""
    relations = [a for a in assumptions() if hasattr(a, "is_relational")]
    linked = set(symbols)
    for relation in relations * len(relations):
        linked |= set(relation.variables()) if linked & set(relation.variables()) else set()
    relations = [r for r in relations if linked & set(r.variables())]
    ends = [0] + [e for r in relations for e in (r.lhs(), r.rhs()) if not e.variables()]
    chance = Random(0)

    def draw(attempt: int) -> Any:
        offset = QQ(chance.randrange(2**61, 2**64)) / (2**64 + 13)
        if attempt < 20:
            return offset
        scale = chance.choice((1, -1)) * QQ(4) ** chance.randint(-4, 4)
        return QQ(SR(chance.choice(ends)).n()) + offset * scale

    for attempt in range(3000):
        values = {symbol: draw(attempt) for symbol in sorted(linked, key=str)}
        if all(r.operator()(r.lhs().subs(values).n(), r.rhs().subs(values).n()) for r in relations):
            return values
    raise ValueError(f"found no generic values that meet the assumptions {relations}")


class Sample:
    """Generic values of the parameters. They choose a form, and ``sign`` proves it for all."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        symbols = {symbol for tree in trees for symbol in free_symbols(tree)}
        self.substitution = _satisfying([write(s) for s in symbols]) if symbols else {}

    @property
    def values(self) -> Values:
        """The values as balls."""
        return {
            Tree("symbol", repr(symbol)): acb(to_fmpq(q)) for symbol, q in self.substitution.items()
        }

    def ball(self, expression: Any) -> acb:
        """Return the value of a constant expression."""
        return settled(ball(read(SR(expression), {}), self.values))

    def sign(self, expression: Any) -> int | None:
        """Return the sign that an expression has for all generic parameters that are allowed."""
        value = self.ball(expression)
        if not value.imag.is_zero():
            return None
        sign = 0 if value.is_zero() else 1 if value.real > 0 else -1
        if not sign or not expression.variables() or bool(sign * expression > 0):
            return sign
        factors = expression.factor_list()
        if len(factors) == 1 and factors[0][1] == 1:
            return None
        is_settled = all(
            self.ball(q).imag.is_zero() if e in QQ and QQ(e) % 2 == 0 else self.sign(q) is not None
            for q, e in factors
        )
        return sign if is_settled else None

    def require_settled(self, expression: Any) -> None:
        """Refuse a real value whose sign may depend on the parameters."""
        if self.substitution:
            self.require_sign(expression)

    def require_sign(self, expression: Any) -> int:
        """Return a sign, or say that it is missing."""
        sign = self.sign(expression)
        if sign is None:
            unsettled = [q for q, _ in expression.factor_list() if self.sign(q) is None]
            expression = unsettled[0] if unsettled else expression
            raise ValueError(
                f"the assumptions do not settle the sign of {expression}: "
                f"give it, as in assume({expression} > 0)"
            )
        return sign
