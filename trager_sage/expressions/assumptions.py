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

from sage.all import QQ, SR, abs_symbolic, assumptions, imag_part, real_part
from sage.symbolic.expression import Expression

from .heads import head_name

_INTEGERS = ("integer", "even", "odd")
_REALS = ("real", "rational", "irrational", "noninteger", *_INTEGERS)
_STRICT = (operator.lt, operator.gt, operator.ne)


def names_in(*expressions: Expression) -> set[str]:
    """Return the names of the symbols of some expressions."""
    return {repr(symbol) for expression in expressions for symbol in expression.variables()}


def is_formal(expression: Expression) -> bool:
    """Tell whether an expression is a value of one of the user's own functions."""
    head = expression.operator()
    return head is not None and "'" in head_name(head)


def _in_parts(expression: Expression) -> set[str]:
    if expression.operator() in (real_part, imag_part):
        return names_in(expression)
    return {name for operand in expression.operands() for name in _in_parts(operand)}


def _is_polynomial(value: Expression) -> bool:
    """Tell whether a value is a polynomial over the rationals in its symbols."""
    if value.is_numeric():
        return value.pyobject() in QQ
    head, operands = value.operator(), value.operands()
    if head is operator.pow:
        is_natural = operands[1].is_numeric() and operands[1].is_integer() and operands[1] > 0
        return bool(is_natural) and _is_polynomial(operands[0])
    is_ring = head is not None and head_name(head) in ("+", "*")
    return value.is_symbol() or (is_ring and all(map(_is_polynomial, operands)))


def _ordered_names(expression: Expression) -> set[str]:
    """Return the names that an inequality makes real.

    A bound on a modulus, on a part or on one of the user's own functions makes none.
    """
    head = expression.operator()
    if head is None:
        return names_in(expression)
    if head in (abs_symbolic, real_part, imag_part) or is_formal(expression):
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

    def __str__(self) -> str:
        words = (f"{name} is {word}" for name, word in self.domains if word != "real")
        return ", ".join([*map(str, self.relations), *words])

    def about(self, names: set[str]) -> Assumptions:
        """Keep what is said of some symbols, and of those that are compared with them."""
        linked = set(names)
        for used in [names_in(relation) for relation in self.relations] * len(self.relations):
            linked |= used if linked & used else set()
        relations = tuple(relation for relation in self.relations if linked & names_in(relation))
        domains = tuple(pair for pair in self.domains if pair[0] in linked)
        is_all = len(relations) + len(domains) == len(self.relations) + len(self.domains)
        return self if is_all else Assumptions(relations, domains)

    def without(self, name: str) -> Assumptions:
        """Drop what is said of one symbol."""
        return Assumptions(
            tuple(relation for relation in self.relations if name not in names_in(relation)),
            tuple(pair for pair in self.domains if pair[0] != name),
        )

    def with_reals(self, names: Iterable[str]) -> Assumptions:
        """Take more symbols to be real, unless they are declared imaginary."""
        names = (name for name in names if (name, "imaginary") not in self.domains)
        return Assumptions(self.relations, (*self.domains, *((n, "real") for n in sorted(names))))

    @cached_property
    def reals(self) -> set[str]:
        """The symbols that are declared real, or that stand in an inequality."""
        ordered = (r for r in self.relations if r.operator() not in (operator.eq, operator.ne))
        return {name for relation in ordered for name in _ordered_names(relation)} | {
            name for name, word in self.domains if word in _REALS
        }

    @cached_property
    def complexes(self) -> set[str]:
        """The symbols that are declared imaginary, or whose parts are named, and are not real."""
        named = {name for relation in self.relations for name in _in_parts(relation)}
        return (named | {name for name, word in self.domains if word == "imaginary"}) - self.reals

    @cached_property
    def rationals(self) -> set[str]:
        """The symbols that are declared rational, or integers."""
        return {name for name, word in self.domains if word in ("rational", *_INTEGERS)}

    @cached_property
    def is_open(self) -> bool:
        """Whether the relations plainly leave room around each value that they allow."""
        if any(self.integer_step(name) for name in names_in(*self.relations)):
            return False
        return all(relation.operator() in _STRICT for relation in self.relations)

    @cached_property
    def interior(self) -> Assumptions:
        """The strict inequalities alone, for which integers are any real numbers."""
        strict = tuple(r for r in self.relations if r.operator() in _STRICT)
        return Assumptions(strict).with_reals(self.reals)

    def integer_step(self, name: str) -> tuple[int, int] | None:
        """Return the modulus and the residue of a symbol that is declared an integer."""
        words = {word for other, word in self.domains if other == name and word in _INTEGERS}
        return None if not words else (1, 0) if words == {"integer"} else (2, int("odd" in words))

    def _is_whole(self, value: Expression) -> bool:
        """Tell whether a value is plainly an integer."""
        if not all(map(self.integer_step, names_in(value))) or not _is_polynomial(value):
            return False
        coefficients = value.polynomial(QQ).coefficients() if value.variables() else [QQ(value)]
        return all(c.denominator() == 1 for c in coefficients)

    def _consequences(self, name: str, value: Expression) -> list[Expression] | None:
        """Return what the domain of a symbol says of its value, if relations can say it."""
        words = {word for other, word in self.domains if other == name} - {"complex", "real"}
        if words and not (words == {"integer"} and self._is_whole(value)):
            return None
        if name not in self.reals:
            return []
        if not names_in(value) <= self.reals:
            return None
        # A number is real if its square is not negative.
        return [] if _is_polynomial(value) or not value.variables() else [value**2 >= 0]

    def solved(self, kept: set[str]) -> tuple[dict[Expression, Expression], Assumptions]:
        """Use each equation that is linear in a symbol, other than the kept ones, to remove it.

        A symbol stays if its domain says more than is known of its value.
        """
        for index, relation in enumerate(self.relations):
            difference = relation.lhs() - relation.rhs()
            if relation.operator() is not operator.eq or kept & names_in(relation):
                continue
            for symbol in difference.variables():
                slope = difference.diff(symbol)
                is_linear = slope.is_numeric() and not slope.is_trivial_zero()
                value = (symbol - difference / slope).expand() if is_linear else symbol
                if value.has(symbol) or (more := self._consequences(repr(symbol), value)) is None:
                    continue
                rest = (*self.relations[:index], *self.relations[index + 1 :])
                moved = [*(r.subs({symbol: value}) for r in rest), *more]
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
