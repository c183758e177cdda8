r"""
The zeros that Lindemann's theorem leaves to a function of integers.

An exponential, a logarithm or one of their kin is transcendental at every algebraic number but one.
So a polynomial in such a value, with algebraic coefficients, vanishes nowhere else.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: n = var('n'); assume(n, 'integer')
    sage: integrate(exp(sin(n)*x), x, 0, 1)
    cases(((n == 0, 1), (1, (e^sin(n) - 1)/sin(n))))
    sage: forget()
"""

from __future__ import annotations

from flint import fmpq

from .prover import Prover
from .quotients import above
from .root_signs import INVERSES
from .separation import is_algebraic
from .sums import collected, difference, terms_in
from .tree import ONE, ZERO, Tree, mul, power, scale, split

_AT_EXCEPTION = dict.fromkeys([*INVERSES, "sin", "sinh"], ZERO)
_AT_EXCEPTION |= dict.fromkeys(["exp", "cos", "cosh"], ONE)
"""The one algebraic value of each function. A logarithm takes it at 1, and the others at 0."""


def _has_algebraic_values(tree: Tree, context: Prover) -> bool:
    if is_algebraic(tree) or context.integer_step(tree) is not None:
        return True
    is_arithmetic = tree.kind in ("add", "mul", "power")
    return is_arithmetic and all(_has_algebraic_values(part, context) for part in tree.arguments)


def exceptional_zeros(tree: Tree, context: Prover) -> Tree | None:
    """Return a quantity with algebraic values that has just the zeros of a simplified tree."""
    terms = terms_in(tree)
    atoms = {b for m in terms for b in split(m)[1] if not _has_algebraic_values(b, context)}
    if len(atoms) != 1:
        return None
    (atom,) = atoms
    if atom.kind != "call" or atom.value not in _AT_EXCEPTION:
        return None
    rows: dict[fmpq, list[Tree]] = {}
    for monomial, c in terms.items():
        exponent = split(monomial)[1].get(atom, ZERO.value)
        rows.setdefault(exponent, []).append(scale(mul(monomial, power(atom, -exponent)), c))
    (u,), coefficients = atom.arguments, {e: collected(*row) for e, row in rows.items()}
    if not _has_algebraic_values(u, context):
        return None
    if all(0 in context.signs(c) for c in coefficients.values()):
        return None
    value, gap = _AT_EXCEPTION[atom.value], difference(u, ONE) if atom.value == "log" else u
    if value == ZERO and min(rows) < 0:
        return ONE
    there = collected(*(mul(c, power(value, e)) for e, c in coefficients.items()))
    if 0 not in context.signs(there):
        return ONE
    own, others = (set(above(context.factored(part))) for part in (gap, there))
    return gap if there == ZERO or own <= others else None
