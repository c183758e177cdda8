"""Sines and cosines without their whole turns, and exact at the angles of inverse functions."""

from __future__ import annotations

from flint import fmpq

from .prover import Prover
from .step_functions import parity
from .sums import Terms, collected, expanded, leading_sign, of_terms, terms_in
from .tree import HALF, ONE, PI, ZERO, Tree, add, call, mul, number, power, scale, split

MOST_MULTIPLE = 24
_SQUARES = {fmpq(1, 3): 1, fmpq(1, 4): 2, fmpq(1, 6): 3}
"""Four times the squares of some cosines."""


def cosine_of_turns(turns: fmpq) -> Tree:
    """Return the cosine of ``pi*turns``, by an angle below a right one."""
    turns = abs(turns - 2 * ((turns + 1) / 2).floor())
    if turns > HALF:
        return scale(cosine_of_turns(1 - turns), -1)
    if turns.q <= 2:
        return ONE if not turns else ZERO
    if turns in _SQUARES:
        return scale(power(number(_SQUARES[turns]), HALF), HALF)
    return call("cos", scale(PI, turns))


def _of_inverse(node: Tree, multiple: fmpq) -> tuple[Tree, Tree]:
    """Return the cosine and the sine of a multiple of a real ``arctan`` or ``arcsin``."""
    (u,) = node.arguments
    if node.value == "arctan":
        cosine = power(add(ONE, power(u, 2)), -HALF)
        sine = mul(u, cosine)
    else:
        cosine, sine = power(add(ONE, scale(power(u, 2), -1)), HALF), u
    if multiple.q == 2:
        cosine = power(scale(add(ONE, cosine), HALF), HALF)
        sine = scale(mul(sine, power(cosine, -1)), HALF)
    c, s = ONE, ZERO
    for _ in range(abs(int(multiple.p))):
        c, s = (
            expanded(add(mul(c, cosine), scale(mul(s, sine), -1))),
            expanded(add(mul(s, cosine), mul(c, sine))),
        )
    return c, scale(s, 1 if multiple > 0 else -1)


def _without_turns(terms: Terms, context: Prover) -> tuple[Tree, fmpq]:
    """Remove the multiples of pi. Return the sign that the whole ones give, and the fraction."""
    signs, turns = [], terms.pop(PI, fmpq(0))
    for monomial, c in list(terms.items()):
        count = ZERO if monomial.varies else mul(monomial, power(PI, -1))
        modulus, residue = context.integer_step(count) or (0, 0)
        if count != ZERO and modulus and (c * modulus).q == 1:
            residue *= c.q != 1
            signs.append(parity(scale(add(count, number(-residue)), c), context))
            turns += c * residue
            del terms[monomial]
    return mul(*signs), turns


def wave(name: str, angle: Tree, context: Prover) -> Tree:
    """Return the sine or the cosine of a simplified angle."""
    terms = dict(terms_in(angle))
    fixed = {
        m: c for m, c in terms.items() if not m.varies and any(e < 0 for e in split(m)[1].values())
    }
    if len(fixed) > 1 and len(shorter := terms_in(context.factored(of_terms(fixed)))) < len(fixed):
        rest = of_terms({m: c for m, c in terms.items() if m not in fixed})
        return wave(name, collected(rest, of_terms(shorter)), context)
    for monomial, c in terms.items():
        is_inverse = monomial.kind == "call" and monomial.value in ("arctan", "arcsin")
        if is_inverse and not angle.varies and c.q <= 2 and abs(c.p) <= MOST_MULTIPLE:
            del terms[monomial]
            cosine, sine = map(context.factored, _of_inverse(monomial, c))
            own = wave(name, of_terms(terms), context)
            other = wave("cos" if name == "sin" else "sin", of_terms(terms), context)
            return collected(mul(own, cosine), scale(mul(other, sine), 1 if name == "sin" else -1))
    sign, turns = _without_turns(terms, context)
    turns -= HALF if name == "sin" else 0
    if not terms:
        return mul(sign, cosine_of_turns(turns))
    rest = of_terms(terms)
    if leading_sign(rest) < 0:
        rest, turns = expanded(scale(rest, -1)), -turns
    quarters = int((2 * turns).floor())
    shifted = collected(rest, scale(PI, turns - fmpq(quarters, 2)))
    value = call("sin" if quarters % 2 else "cos", shifted)
    return scale(mul(sign, value), 1 if quarters % 4 in (0, 3) else -1)
