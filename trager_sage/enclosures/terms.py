"""Functions of one real variable, whose constant parts are folded into numbers.

The head of a term is ``"x"``, ``"number"``, ``"+"``, ``"*"``, ``"^"`` with a rational exponent, the
name of a function, or ``"select"``. That one stands for every corner and step: of its operands
``u, f, g, h`` it is ``f``, ``g`` or ``h`` as the real number ``u`` is negative, zero or positive.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import add, mul

from flint import fmpq

from . import numbers
from .functions import FUNCTIONS
from .numbers import ONE, ZERO, Number


@dataclass(frozen=True, eq=False, slots=True)
class Term:
    """Terms of one form are one object. The ``number`` is a constant's value, or an exponent."""

    head: str
    operands: tuple[Term, ...] = ()
    number: Number = ZERO
    cost: int = 0

    def is_constant(self) -> bool:
        """Tell whether the term is a number."""
        return self.head == "number"

    def __add__(self, other: Term | int) -> Term:
        return total(self, constant(other) if isinstance(other, int) else other)

    def __mul__(self, other: Term | int) -> Term:
        return product(self, constant(other) if isinstance(other, int) else other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Term:
        return self * -1

    def __sub__(self, other: Term | int) -> Term:
        return self + -other

    def __rsub__(self, other: int) -> Term:
        return -self + other

    def __truediv__(self, other: Term | int) -> Term:
        return self * (constant(other) if isinstance(other, int) else other) ** -1

    def __pow__(self, exponent: Term | fmpq | int) -> Term:
        if isinstance(exponent, Term):
            if exponent.is_constant() and exponent.number.atom is None:
                return self**exponent.number.scale
            return call("exp", exponent * call("log", self))
        if exponent == 0 or exponent == 1:
            return self if exponent else constant(1)
        if self.is_constant():
            return constant(self.number.power(fmpq(exponent)))
        return _term("^", (self,), Number.of(exponent))


X = Term("x")


@lru_cache(maxsize=4096)
def _term(head: str, operands: tuple[Term, ...], number: Number = ZERO) -> Term:
    own = FUNCTIONS[head].cost if head in FUNCTIONS else len(operands) + (head == "^")
    return Term(head, operands, number, own + sum(operand.cost for operand in operands))


def constant(value: Number | fmpq | int) -> Term:
    """Return the term of a number."""
    return _term("number", (), value if isinstance(value, Number) else Number.of(value))


def _joined(head: str, operands: tuple[Term, ...], neutral: Number) -> Term:
    moving = [term for term in operands if not term.is_constant()]
    fixed = (term.number for term in operands if term.is_constant())
    number = reduce(add if head == "+" else mul, fixed, neutral)
    if not moving or (head == "*" and number.is_zero()):
        return constant(number)
    moving += [] if number == neutral else [constant(number)]
    return moving[0] if len(moving) == 1 else _term(head, tuple(moving))


def total(*operands: Term) -> Term:
    """Return a sum."""
    return _joined("+", operands, ZERO)


def product(*operands: Term) -> Term:
    """Return a product."""
    return _joined("*", operands, ONE)


def call(name: str, *operands: Term) -> Term:
    """Apply a function of the table."""
    if all(operand.is_constant() for operand in operands):
        return constant(numbers.call(name, *(operand.number for operand in operands)))
    return _term(name, operands)


def select(test: Term, *branches: Term | int) -> Term:
    """Return the first, second or third branch, as a real term is negative, zero or positive."""
    terms = [constant(branch) if isinstance(branch, int) else branch for branch in branches]
    if test.is_constant():
        return terms[test.number.sign() + 1]
    return _term("select", (test, *terms))
