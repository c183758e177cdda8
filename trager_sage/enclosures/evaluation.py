"""The two kinds of ball that Arb's integrator asks of an integrand.

On a real interval it asks for the principal values. On a box around the interval, symmetric about
the real axis, it asks for a holomorphic function that agrees with them, or for a ball that is not
finite. That function need not be the principal one: where ``u`` is real and negative, ``sqrt(u)``
goes on as ``I*sqrt(-u)`` to both sides, and ``abs(u)`` as ``-u``.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx, fmpq

from .derivatives import derivative
from .formulas import FORMULAS
from .functions import FUNCTIONS, UNDEFINED, off_negative_axis, power
from .terms import Term

Evaluator = Callable[[acb], acb]
_BRANCHED = ("^", "log", "abs", "select")


def on_line(term: Term) -> Evaluator:
    """Return the function that encloses the principal values on a real ball."""
    return _on_line(term, ctx.prec)


def on_box(term: Term) -> Evaluator:
    """Return the function that encloses a holomorphic continuation to a symmetric box."""
    return _on_box(term, ctx.prec)


def _sharp(term: Term, evaluator: Callable[[Term], Evaluator]) -> Evaluator:
    """Narrow the ball of a sum that holds 0 by the mean value theorem.

    Near a multiple zero the terms of a sum cancel, and their radii do not.
    """
    plain = evaluator(term)
    if term.head != "+" or (slope := derivative(term)) is None or slope.is_constant():
        return plain
    line, box = on_line(term), on_box(term)

    def value(z: acb) -> acb:
        u = plain(z)
        if not (u.contains(0) and (u if plain is box else box(z)).is_finite()):
            return u
        centre = acb(z.real.mid())
        narrow = line(centre) + on_box(slope)(z) * (z - centre)
        return narrow if narrow.is_finite() and narrow.rad() < u.rad() else u

    return value


def _arithmetic(term: Term, evaluator: Callable[[Term], Evaluator]) -> Evaluator | None:
    """Do what is the same on a line and on a box."""
    if term.head == "x":
        return lambda z: z
    if term.is_constant():
        value = term.number.ball
        return lambda z: value
    if term.head == "^" and term.number.scale.q == 1:
        base, count = evaluator(term.operands[0]), abs(term.number.scale.p)
        if term.number.scale > 0:
            return lambda z: base(z) ** count
        base = _sharp(term.operands[0], evaluator)
        return (lambda z: 1 / base(z)) if count == 1 else lambda z: (1 / base(z)) ** count
    if term.head not in ("+", "*"):
        return None

    def joined(parts: list[Evaluator]) -> Evaluator:
        if len(parts) == 1:
            return parts[0]
        f, g = joined(parts[::2]), joined(parts[1::2])
        return (lambda z: f(z) + g(z)) if term.head == "+" else lambda z: f(z) * g(z)

    return joined(list(map(evaluator, term.operands)))


@lru_cache(maxsize=1024)
def _on_line(term: Term, bits: int) -> Evaluator:
    if (plain := _arithmetic(term, on_line)) is not None:
        return plain
    first, *others = parts = list(map(on_line, term.operands))
    if term.head in _BRANCHED:
        first = _sharp(term.operands[0], on_line)
    if term.head == "^":
        exponent = term.number.scale
        return lambda z: power(first(z), exponent)
    if term.head == "select":
        return lambda z: _selected(first(z), others, z)
    ball = FUNCTIONS[term.head].ball
    return (lambda z: ball(*(f(z) for f in parts))) if others else lambda z: ball(first(z))


def _selected(test: acb, branches: list[Evaluator], z: acb) -> acb:
    if not test.imag.is_zero():
        return UNDEFINED
    if test.real < 0 or test.real > 0:
        return branches[0 if test.real < 0 else 2](z)
    # An argument may vanish on a whole stretch, so the middle branch counts if it has a value.
    below, middle, above = (branch(z) for branch in branches)
    return below.union(above).union(middle if middle.is_finite() else above)


@lru_cache(maxsize=1024)
def _on_box(term: Term, bits: int) -> Evaluator:
    if (plain := _arithmetic(term, on_box)) is not None:
        return plain
    argument = term.operands[0 if term.head == "select" else -1]
    inner = _sharp(argument, on_box) if term.head in _BRANCHED else on_box(argument)
    outer = _continuation(term)

    def value(z: acb) -> acb:
        u = inner(z)
        return outer(u, z) if u.is_finite() else UNDEFINED

    return value


def _continuation(term: Term) -> Callable[[acb, acb], acb]:
    """Return the continuation of a function, given its argument's ball and the box."""
    if term.head == "select":
        below, _, above = map(on_box, term.operands[1:])
        return lambda u, z: below(z) if u.real < 0 else above(z) if u.real > 0 else UNDEFINED
    *parameters, argument = term.operands
    along = on_line(argument)

    def is_real(z: acb) -> bool:
        return bool(along(acb(z.real)).imag.is_zero())

    if term.head in ("^", "log"):
        principal, on_cut = _branches(term)
        return lambda u, z: (
            principal(u)
            if off_negative_axis(u)
            else on_cut(u)
            if u.real < 0 and is_real(z)
            else UNDEFINED
        )
    if term.head == "abs":
        return lambda u, z: u.real_abs(analytic=True) if is_real(z) else _modulus(u)
    if term.head == "conjugate":
        # By reflection, since the box is its own mirror image.
        return lambda u, z: u.conjugate()
    if term.head == "floor":
        return lambda u, z: u.real_floor(analytic=True)
    if not all(parameter.is_constant() for parameter in parameters):
        return lambda u, z: UNDEFINED
    function, fixed = FUNCTIONS[term.head], [parameter.number.ball for parameter in parameters]

    def value(u: acb, z: acb) -> acb:
        if function.is_holomorphic(u):
            return function.ball(*fixed, u)
        return on_box(FORMULAS[term.head](argument))(z) if term.head in FORMULAS else UNDEFINED

    return value


def _branches(term: Term) -> tuple[Evaluator, Evaluator]:
    """Return a power or the logarithm, and its continuation from above across the cut."""
    if term.head == "log":
        half_turn = acb(0, arb.pi())
        return acb.log, lambda u: (-u).log() + half_turn
    exponent = term.number.scale
    unit = power(acb(-1), exponent)
    return lambda u: power(u, exponent), lambda u: unit * power(-u, exponent)


def _modulus(u: acb) -> acb:
    """Continue ``abs(u)`` as the root of ``u`` times its reflection."""
    if u.contains(0):
        return UNDEFINED
    root = power(u if off_negative_axis(u) else -u, fmpq(1, 2))
    return root * root.conjugate()
