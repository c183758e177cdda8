"""Functions in terms of fewer: powers, ``exp``, ``log``, ``sin``, ``cos``, and choices by sign.

Each formula holds on the cuts too, where it gives Arb's principal value.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from flint import acb, fmpq

from .functions import FUNCTIONS
from .numbers import IMAGINARY_UNIT, Atom, Number, pi
from .terms import Term, call, constant, select
from .work import CannotEnclose

_I = constant(IMAGINARY_UNIT)


def _sqrt(z: Term) -> Term:
    return z ** fmpq(1, 2)


def _log(z: Term) -> Term:
    return call("log", z)


def _proved_real(z: Term) -> Term:
    """Drop the imaginary part from the ball of a constant that is known to be real."""
    if not z.is_constant() or z.number.is_real() or not z.number.ball.is_finite():
        return z
    return constant(Number.of(Atom(acb(z.number.ball.real))))


def _arcsin(z: Term) -> Term:
    return -_I * _log(_I * z + _sqrt(1 - z) * _sqrt(1 + z))


def _arctanh(z: Term) -> Term:
    return (_log(1 + z) - _log(1 - z)) / 2


def _real_root(z: Term, index: Term) -> Term:
    if not index.is_constant() or index.number.atom is not None or index.number.scale.p % 2 == 0:
        return z**index**-1
    return select(z, -((-z) ** index**-1), 0, z**index**-1)


def _arctan2(y: Term, x: Term) -> Term:
    half_turn, angle = constant(pi()), call("arctan", y / x)
    left = angle + half_turn * select(y, -1, 1, 1)
    return select(x, left, half_turn / 2 * select(y, -1, 0, 1), angle)


def _of_reciprocal(name: str) -> Callable[[Term], Term]:
    return lambda z: call(name, z**-1)


def _arccot(z: Term) -> Term:
    is_zero = z.is_constant() and z.number.is_zero()
    return constant(pi()) / 2 if is_zero else call("arctan", z**-1)


DEFINITIONS: dict[str, Callable[..., Term]] = {
    "sec": lambda z: call("cos", z) ** -1,
    "csc": lambda z: call("sin", z) ** -1,
    "csch": lambda z: call("sinh", z) ** -1,
    "arccot": _arccot,
    "arcsec": _of_reciprocal("arccos"),
    "arccsc": _of_reciprocal("arcsin"),
    "arccoth": _of_reciprocal("arctanh"),
    "arcsech": _of_reciprocal("arccosh"),
    "arccsch": _of_reciprocal("arcsinh"),
    "arctan2": _arctan2,
    "log": lambda z, *base: _log(z) / _log(*base) if base else _log(z),
    "sgn": lambda z: select(z, -1, 0, 1),
    "heaviside": lambda z: select(z, 0, constant(0) ** -1, 1),
    "unit_step": lambda z: select(z, 0, 1, 1),
    "max": lambda *all_: reduce(lambda u, v: select(u - v, v, v, u), all_),
    "min": lambda *all_: reduce(lambda u, v: select(u - v, u, u, v), all_),
    "ceil": lambda z: -call("floor", -z),
    "frac": lambda z: z - call("floor", z),
    "real_nth_root": _real_root,
    "real_part": lambda z: _proved_real((z + call("conjugate", z)) / 2),
    "imag_part": lambda z: _proved_real((z - call("conjugate", z)) / (2 * _I)),
    "arg": lambda z: -_I * (_log(z) - _log(call("abs", z))),
    "factorial": lambda z: call("gamma", z + 1),
    "gamma": lambda *all_: call("gamma" if len(all_) == 1 else "gamma_inc", *all_),
    "beta": lambda a, b: call("gamma", a) * call("gamma", b) * call("reciprocal_gamma", a + b),
    "psi": lambda *all_: call("psi", *(constant(0), *all_)[-2:]),
    "dilog": lambda z: call("polylog", constant(2), z),
    "log_integral": lambda z: call("Ei", _log(z)),
}
"""Functions that are always replaced."""

FORMULAS: dict[str, Callable[[Term], Term]] = {
    "tan": lambda z: call("sin", z) / call("cos", z),
    "cot": lambda z: call("cos", z) / call("sin", z),
    "sinh": lambda z: (call("exp", z) - call("exp", -z)) / 2,
    "cosh": lambda z: (call("exp", z) + call("exp", -z)) / 2,
    "tanh": lambda z: call("sinh", z) / call("cosh", z),
    "coth": lambda z: call("cosh", z) / call("sinh", z),
    "sech": lambda z: call("cosh", z) ** -1,
    "arcsin": _arcsin,
    "arccos": lambda z: constant(pi()) / 2 - _arcsin(z),
    "arctan": lambda z: -_I * _arctanh(_I * z),
    "arcsinh": lambda z: _log(z + _sqrt(z**2 + 1)),
    "arccosh": lambda z: _log(z + _sqrt(z + 1) * _sqrt(z - 1)),
    "arctanh": _arctanh,
}
"""Functions that have balls of their own, and are replaced at singular points and on cuts."""

REAL_WHERE_POSITIVE: dict[str, Callable[[Term], Term]] = {
    "arcsin": lambda z: (1 - z) * (1 + z),
    "arccos": lambda z: (1 - z) * (1 + z),
    "arctan": lambda z: constant(1),
}
"""Where a function of a real argument is real, although its formula does not show it."""


def applied(name: str, *operands: Term) -> Term:
    """Apply a function by its name in Sage."""
    if name in DEFINITIONS:
        return DEFINITIONS[name](*operands)
    if name not in FUNCTIONS:
        raise CannotEnclose(f"the function {name} has no ball")
    return call(name, *operands)
