"""Constants that have a ball, and remember how they were made.

A ball can prove that a number is not 0, but seldom that it is. So whenever a ball holds 0, the
number is computed again exactly: among the algebraic numbers, or else by Sage's own rules, such
as ``sin(pi) = 0``. If that proves nothing, the number keeps its ball.

    sage: from flint import fmpq
    sage: from trager_sage.enclosures.numbers import Number
    sage: two = Number.of(2r)
    sage: root = two.power(fmpq(1r, 2r))
    sage: (root * root - two).is_zero()
    True
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from math import prod

import sage.all as sage
from flint import acb, arb, ctx, fmpq, fmpq_poly
from sage.all import AA, QQ, SR, QQbar, Rational
from sage.structure.element import Element
from sage.structure.parent import Parent

from .functions import FUNCTIONS, UNDEFINED, power
from .work import Imprecise

MOST_DEPTH, MOST_DEGREE, MOST_BITS = 40, 48, 2**18
"""The exact test is not tried on deeper formulas or larger fields, nor are longer powers taken."""
_EXACT_IN_SAGE = {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs"}
_EXACT_IN_SAGE |= {"arcsin", "arccos", "arctan", "arcsinh", "arccosh", "arctanh"}


def to_sage(value: fmpq) -> Rational:
    """Convert a rational number."""
    return QQ((int(value.p), int(value.q)))


def to_flint(value: Rational) -> fmpq:
    """Convert a rational number."""
    return fmpq(int(value.numerator()), int(value.denominator()))


def to_fraction(exact: arb) -> fmpq:
    """Convert a ball of radius 0."""
    mantissa, exponent = exact.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


@dataclass(eq=False, slots=True)
class Atom:
    """An operation on numbers, or a leaf. An algebraic leaf has a ``degree``."""

    ball: acb
    head: str = ""
    operands: tuple[Number, ...] = ()
    depth: int = 0
    exact: Callable[[], Element] | None = None
    degree: int = 0


class Number:
    """A rational ``scale``, perhaps times an ``atom``. Equal forms compare equal."""

    __slots__ = ("atom", "scale")

    def __init__(self, scale: fmpq, atom: Atom | None = None) -> None:
        self.scale, self.atom = scale, atom

    @staticmethod
    def of(value: int | fmpq | Atom) -> Number:
        """Return a rational number, or an atom."""
        return Number(fmpq(1), value) if isinstance(value, Atom) else Number(fmpq(value))

    def __hash__(self) -> int:
        return hash((int(self.scale.p), int(self.scale.q), self.atom))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number) and self.atom is other.atom and self.scale == other.scale

    @property
    def ball(self) -> acb:
        """The enclosure, at the precision at which the number was made."""
        return acb(self.scale) if self.atom is None else self.atom.ball * self.scale

    def is_zero(self) -> bool:
        """Tell whether the number is proved to be 0."""
        return not self.scale

    def is_real(self) -> bool:
        """Tell whether the number is proved to be real."""
        return self.atom is None or bool(self.atom.ball.imag.is_zero())

    def is_imaginary(self) -> bool:
        """Tell whether the number is proved to be a real multiple of ``I``."""
        return self.atom is not None and bool(self.atom.ball.real.is_zero())

    def sign(self) -> int:
        """Return the sign of a real number."""
        real = self.ball.real
        if not (self.is_real() and (real > 0 or real < 0 or self.is_zero())):
            raise Imprecise("a constant is not proved to be positive, negative or zero")
        return int(real > 0) - int(real < 0)

    def __neg__(self) -> Number:
        return Number(-self.scale, self.atom)

    def __add__(self, other: Number) -> Number:
        if self.atom is other.atom:
            scale = self.scale + other.scale
            return Number(scale, self.atom) if scale else self * ZERO
        if not (self.scale and other.scale):
            return self if self.scale else other
        return _applied("+", (self, other), ctx.prec)

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __mul__(self, other: Number) -> Number:
        scale = self.scale * other.scale
        if self.atom is not None and other.atom is not None:
            return _product(*sorted((self.atom, other.atom), key=id), ctx.prec) * Number(scale)
        atom = self.atom or other.atom
        if scale:
            return Number(scale, atom)
        return ZERO if atom is None or atom.ball.is_finite() else Number.of(Atom(UNDEFINED))

    def __truediv__(self, other: Number) -> Number:
        return self * other.power(fmpq(-1))

    def power(self, exponent: fmpq) -> Number:
        """Return the principal power."""
        if self.atom is None and self.scale and exponent.q == 1:
            if abs(exponent) * self.scale.height_bits() < MOST_BITS:
                return Number(self.scale ** int(exponent.p))
        return self if exponent == 1 else _applied("^", (self, Number(exponent)), ctx.prec)

    def conjugate(self) -> Number:
        """Return the complex conjugate."""
        return self if self.is_real() else -self if self.is_imaginary() else call("conjugate", self)


ZERO, ONE = Number.of(0), Number.of(1)
IMAGINARY_UNIT = Number.of(Atom(acb(0, 1), exact=lambda: sage.I, degree=2))


def call(name: str, *operands: Number) -> Number:
    """Return the value of a function of the table."""
    return _applied(name, operands, ctx.prec)


@lru_cache(maxsize=16)
def _pi(bits: int) -> Number:
    return Number.of(Atom(acb.pi(), exact=lambda: sage.pi))


def pi() -> Number:
    """Return pi at the working precision."""
    return _pi(ctx.prec)


@lru_cache(maxsize=4096)
def _product(first: Atom, second: Atom, bits: int) -> Number:
    return _made(first.ball * second.ball, "*", (Number.of(first), Number.of(second)))


@lru_cache(maxsize=4096)
def _applied(head: str, operands: tuple[Number, ...], bits: int) -> Number:
    balls = [operand.ball for operand in operands]
    if head == "+":
        return _made(balls[0] + balls[1], head, operands)
    if not all(ball.is_finite() for ball in balls):
        return Number.of(Atom(UNDEFINED))
    if head == "^":
        return _made(power(balls[0], operands[1].scale), head, operands)
    return _made(FUNCTIONS[head].ball(*balls), head, operands)


def _made(ball: acb, head: str, operands: tuple[Number, ...]) -> Number:
    if ball.is_exact() and ball.is_finite():
        for part, other, unit in (
            (ball.real, ball.imag, ONE),
            (ball.imag, ball.real, IMAGINARY_UNIT),
        ):
            if other.is_zero() and abs(part.man_exp()[1]) < MOST_BITS:
                return Number(to_fraction(part)) * unit
    atom = Atom(ball, head, operands, 1 + max(n.atom.depth if n.atom else 0 for n in operands))
    may_vanish = head not in ("*", "^") and ball.contains(0) and ball.is_finite()
    return ZERO if may_vanish and _is_zero(atom) else Number.of(atom)


def _atoms(atom: Atom, found: dict[Atom, None]) -> dict[Atom, None]:
    """Collect the atoms of a formula, each after its own parts."""
    for operand in atom.operands:
        if operand.atom is not None and operand.atom not in found:
            _atoms(operand.atom, found)
    found[atom] = None
    return found


def _degree(atom: Atom) -> int:
    """Bound what an atom adds to the degree of a field. It is 0 if it may be transcendental."""
    if atom.head == "^":
        exponent = atom.operands[1].scale
        return int(exponent.q) if abs(exponent.p) < 8 * MOST_DEGREE else 0
    return 1 if atom.head in ("+", "*") else atom.degree


def _exactly(atom: Atom, operands: list[Element], ring: Parent) -> Element:
    """Return an atom's value. In the symbolic ring, one of which nothing is known is a symbol."""
    if atom.head in ("+", "*"):
        return operands[0] + operands[1] if atom.head == "+" else operands[0] * operands[1]
    if atom.head == "^" and _degree(atom):
        return operands[0] ** to_sage(atom.operands[1].scale)
    if atom.exact is not None and (ring is QQbar or atom.degree <= 2):
        return ring(atom.exact())
    if atom.head in _EXACT_IN_SAGE and atom.operands[0].ball.abs_upper() < MOST_BITS:
        return SR(getattr(sage, "abs_symbolic" if atom.head == "abs" else atom.head)(*operands))
    return SR.symbol()


def _is_zero(whole: Atom) -> bool:
    if whole.depth > MOST_DEPTH:
        return False
    atoms = _atoms(whole, {})
    is_algebraic = 0 < prod(map(_degree, atoms)) <= MOST_DEGREE
    return _vanishes_in(SR, atoms) or (is_algebraic and _vanishes_in(QQbar, atoms))


def _vanishes_in(ring: Parent, atoms: dict[Atom, None]) -> bool:
    """Compute some atoms in turn, and tell whether the last is proved to be 0."""
    values: dict[Atom | None, Element] = {None: ring.one()}
    try:
        for atom in atoms:
            operands = [values[n.atom] * to_sage(n.scale) for n in atom.operands]
            values[atom] = _exactly(atom, operands, ring)
        value = values[atom]
        if ring is QQbar:
            return bool(value.is_zero())
        is_short = len(atoms) < MOST_DEPTH
        return bool(value.is_trivial_zero() or (is_short and value.expand().is_trivial_zero()))
    except (ArithmeticError, ValueError, RuntimeError):
        return False


def quadratic_roots(c: Number, b: Number, a: Number) -> list[Number]:
    """Return the roots of ``a*x^2 + b*x + c``."""
    root = (b * b - Number.of(4) * a * c).power(fmpq(1, 2))
    return [(side - b) / (a + a) for side in (-root, root)]


def roots(irreducible: fmpq_poly) -> list[Number]:
    """Return the complex roots of a polynomial. Those that are real are proved so."""
    coefficients, degree = irreducible.coeffs(), irreducible.degree()
    if degree == 1:
        return [Number(-coefficients[0] / coefficients[1])]
    if degree == 2:
        return quadratic_roots(*map(Number, coefficients))

    def root(index: int, ball: acb) -> Number:
        def exact() -> Element:
            polynomial = QQ["t"](list(map(to_sage, coefficients)))
            return sorted(polynomial.roots(AA, multiplicities=False))[index]

        is_real = ball.imag.is_zero()
        return Number.of(Atom(ball, exact=exact, degree=degree) if is_real else Atom(ball))

    # FLINT gives the real roots first, in rising order.
    return [root(index, ball) for index, (ball, _) in enumerate(irreducible.complex_roots())]
