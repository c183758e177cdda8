"""Generic values of the symbols that meet the assumptions."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from random import Random

from flint import acb, ctx, fmpq
from sage.all import QQ, SR, I
from sage.symbolic.expression import Expression

from . import guesses
from .assumptions import Assumptions, names_in
from .balls import Values, ball, settled
from .context import Context
from .from_sage import read
from .signs import NULL
from .tree import Tree

Exact = tuple[fmpq, fmpq]
"""The real and the imaginary part of a value."""
Assignment = dict[str, Exact]

ATTEMPTS = 600


class EmptyRange(ValueError):
    """No values were found that meet some assumptions."""


def in_balls(point: Assignment) -> Values:
    """Return the values for trees, where a name may be that of a symbol or of a variable."""
    kinds = ("symbol", "variable")
    return {Tree(kind, name): acb(*parts) for name, parts in point.items() for kind in kinds}


def in_sage(point: Assignment) -> dict[Expression, Expression]:
    """Return the values as a substitution."""
    return {
        SR.symbol(name): QQ(str(real)) + QQ(str(imaginary)) * SR(I)
        for name, (real, imaginary) in point.items()
    }


class Sampler:
    """Draws values for some symbols, with a prime ``denominator`` that keeps them generic."""

    def __init__(self, facts: Assumptions, names: set[str], denominator: int) -> None:
        self.facts, self.denominator = facts.about(names), denominator
        self.names = sorted(names | names_in(*self.facts.relations))
        self._chance = Random(guesses.SEED)
        self.differences = [read(r.lhs() - r.rhs(), {}) for r in self.facts.relations]

    def allows(self, point: Assignment) -> bool:
        """Tell whether the assumptions hold around a point."""
        for name, (real, imaginary) in point.items() if self.facts else ():
            step = self.facts.integer_step(name)
            if imaginary and name in self.facts.reals:
                return False
            if step and (real.q != 1 or real.p % step[0] != step[1]):
                return False
        with ctx.workprec(300):
            values = in_balls(point) if self.differences else {}
            for relation, difference in zip(self.facts.relations, self.differences, strict=True):
                try:
                    value = settled(ball(difference, values))
                except ZeroDivisionError:
                    return False
                if relation.operator() in (operator.eq, operator.ne):
                    holds = value.is_zero() == (relation.operator() is operator.eq)
                else:
                    holds = value.imag.is_zero() and relation.operator()(value.real, 0)
                if not holds:
                    return False
        return True

    def fraction(self) -> fmpq:
        """Return a random number between 1/8 and 1."""
        top = self.denominator
        return fmpq(self._chance.randrange(top // 8, top), top)

    def _value(self, name: str, attempt: int, centre: fmpq) -> Exact:
        chance, zero = self._chance, fmpq(0)
        if attempt == 0:
            real, imaginary = self.fraction(), zero
        else:
            reach = chance.randint(-2, 2) if attempt % 3 else chance.randint(-attempt // 8, 3)
            real, imaginary = (
                self.fraction() * chance.choice((1, -1)) * fmpq(4) ** reach for _ in "ri"
            )
            real += centre
        if step := self.facts.integer_step(name):
            whole = (real * (1000 if attempt < 50 else 1)).floor()
            return fmpq(whole - whole % step[0] + step[1]), zero
        return real, zero if name in self.facts.reals or attempt % 4 == 1 else imaginary

    def _guess_centre(self) -> dict[str, fmpq]:
        """Return values near which the inequalities hold strictly, if Z3 finds any."""
        context, symbols = Context.of(self.facts), [Tree("symbol", name) for name in self.names]
        strict = [(tree, signs - NULL or signs) for tree, signs in context.facts]
        model = context.system(strict).model(symbols) or context.system(context.facts).model(
            symbols
        )
        return {symbol.value: value for symbol, value in (model or {}).items()}

    def points(self) -> Iterator[Assignment]:
        """Yield allowed points, near and far; the first lies between 0 and 1 if it may."""
        centres: list[dict[str, fmpq]] = [{}]
        is_found = False
        for attempt in range(-8 if self.differences else 0, ATTEMPTS):
            if attempt == 30 and self.differences:
                centres.append(self._guess_centre())
            if attempt <= 0 and is_found:
                continue
            centre = self._chance.choice(centres)
            point = {n: self._value(n, max(attempt, 0), centre.get(n, fmpq(0))) for n in self.names}
            if self.allows(point):
                is_found = True
                yield point
        if not is_found:
            relations = ", ".join(map(str, self.facts.relations))
            raise EmptyRange(f"found no generic values that meet the assumptions {relations}")
