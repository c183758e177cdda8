"""What the user has assumed, as a value that travels with a problem.

Sage keeps its assumptions in one global list, which another process lacks and which may have
changed by the time a part of a result is asked for. So they are copied when a problem is posed.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

from sage.all import SR, abs_symbolic, assumptions, imag_part, real_part
from sage.symbolic.expression import Expression

_INTEGERS = ("integer", "even", "odd")
_REALS = ("real", "rational", "irrational", "noninteger", *_INTEGERS)


def names_in(*expressions: Expression) -> set[str]:
    """Return the names of the symbols of some expressions."""
    return {repr(symbol) for expression in expressions for symbol in expression.variables()}


def _ordered_names(expression: Expression) -> set[str]:
    """Return the names that an inequality makes real. A bound on a modulus or a part makes none."""
    head = expression.operator()
    if head is None:
        return names_in(expression)
    if head in (abs_symbolic, real_part, imag_part):
        return set()
    return {name for operand in expression.operands() for name in _ordered_names(operand)}


@dataclass(frozen=True, eq=False)
class Assumptions:
    """Some ``relations``, and ``domains``: pairs of a name and a word such as ``"real"``."""

    relations: tuple[Expression, ...] = ()
    domains: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of_sage(cls) -> Assumptions:
        """Return all of Sage's present assumptions."""
        found = assumptions()
        relations = [a for a in found if isinstance(a, Expression)]
        domains = [(repr(a._var), a._assumption) for a in found if not isinstance(a, Expression)]
        return cls(tuple(relations), tuple(domains))

    @classmethod
    def in_force(cls, *expressions: Expression) -> Assumptions:
        """Return those that bear on some expressions."""
        return cls.of_sage().about(names_in(*expressions)) if assumptions() else NOTHING

    def __bool__(self) -> bool:
        return bool(self.relations or self.domains)

    def about(self, names: set[str]) -> Assumptions:
        """Keep what is said of some symbols, and of those that are compared with them."""
        linked = set(names)
        for used in [names_in(relation) for relation in self.relations] * len(self.relations):
            linked |= used if linked & used else set()
        return Assumptions(
            tuple(relation for relation in self.relations if linked & names_in(relation)),
            tuple(pair for pair in self.domains if pair[0] in linked),
        )

    def without(self, name: str) -> Assumptions:
        """Drop what is said of one symbol."""
        return Assumptions(
            tuple(relation for relation in self.relations if name not in names_in(relation)),
            tuple(pair for pair in self.domains if pair[0] != name),
        )

    def with_reals(self, names: Iterable[str]) -> Assumptions:
        """Take more symbols to be real."""
        return Assumptions(self.relations, (*self.domains, *((n, "real") for n in sorted(names))))

    @cached_property
    def reals(self) -> set[str]:
        """The symbols that are declared real, or that stand in an inequality."""
        ordered = (r for r in self.relations if r.operator() not in (operator.eq, operator.ne))
        return {name for relation in ordered for name in _ordered_names(relation)} | {
            name for name, word in self.domains if word in _REALS
        }

    def integer_step(self, name: str) -> tuple[int, int] | None:
        """Return the modulus and the residue of a symbol that is declared an integer."""
        words = {word for other, word in self.domains if other == name and word in _INTEGERS}
        return None if not words else (1, 0) if words == {"integer"} else (2, int("odd" in words))

    def solved(self, kept: set[str]) -> tuple[dict[Expression, Expression], Assumptions]:
        """Use each equation that is linear in a symbol, other than the kept ones, to remove it."""
        for index, relation in enumerate(self.relations):
            difference = relation.lhs() - relation.rhs()
            if relation.operator() is not operator.eq or kept & names_in(relation):
                continue
            for symbol in difference.variables():
                slope = difference.diff(symbol)
                value = (symbol - difference / slope).expand() if slope.is_numeric() else symbol
                if not value.has(symbol):
                    rest = (*self.relations[:index], *self.relations[index + 1 :])
                    moved = (r.subs({symbol: value}) for r in rest)
                    facts = Assumptions(tuple(r for r in moved if r.variables()), self.domains)
                    later, facts = facts.solved(kept)
                    return {symbol: SR(value).subs(later), **later}, facts
        return {}, self


NOTHING = Assumptions()

_current: ContextVar[Assumptions] = ContextVar("assumptions", default=NOTHING)


def assumed() -> Assumptions:
    """Return the assumptions of the problem at hand."""
    return _current.get()


@contextmanager
def assuming(facts: Assumptions) -> Iterator[None]:
    """Work on a problem that has these assumptions."""
    token = _current.set(facts)
    try:
        yield
    finally:
        _current.reset(token)
