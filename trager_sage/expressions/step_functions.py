"""Functions with steps and corners, resolved as far as the signs of their arguments are proved."""

from __future__ import annotations

from flint import ctx, fmpq

from .complex_parts import real_and_imaginary
from .enclosure import MOST_BITS, enclose, is_number
from .prover import Prover
from .signs import NEGATIVE, NOT_NEGATIVE, NOT_POSITIVE, POSITIVE, REAL, RELATIONS
from .sums import (
    collected,
    difference,
    expanded,
    is_parity,
    leading_sign,
    of_terms,
    reduced_product,
    terms_in,
)
from .tree import HALF, ONE, ZERO, Tree, add, call, mul, number, power, scale, split


def parity(count: Tree, context: Prover) -> Tree:
    """Return ``(-1)^count`` for a tree whose values are integers."""
    terms = terms_in(count)
    if any(c.q != 1 for c in terms.values()):
        # Each term may be a fraction, as those of (n - 1)/2 are.
        moving = of_terms({m: c for m, c in terms.items() if m != ONE})
        whole = int(terms.get(ONE, fmpq(0)).ceil())
        atoms = [call("parity", collected(moving, number(terms.get(ONE, 0) - whole)))]
        atoms += [number(-1)] * (whole % 2)
    else:
        atoms = []
        for monomial in (m for m, c in terms.items() if c.p % 2):
            monomial = mul(*split(monomial)[1])
            modulus, residue = context.integer_step(monomial) or (1, 0)
            is_known = monomial == ONE or modulus == 2
            atoms.append(number(1 - 2 * residue) if is_known else call("parity", monomial))
    known = (number(next(iter(s))) if len(s := context.known(a)) == 1 else a for a in atoms)
    return reduced_product(mul(*known))


def _factors(u: Tree, context: Prover) -> tuple[fmpq, dict[Tree, fmpq]]:
    return split(u if u.varies else context.factored(u))


def _oriented(u: Tree) -> tuple[int, Tree]:
    sign = leading_sign(u)
    return sign, u if sign > 0 else expanded(scale(u, -1))


def absolute_value(u: Tree, context: Prover) -> Tree:
    """Return the modulus, factor by factor."""
    coefficient, powers = _factors(u, context)
    sizes = [number(abs(coefficient))]
    for factor, k in powers.items():
        if not factor.varies and (sign := context.weak_sign(factor)):
            size = factor if sign > 0 else expanded(scale(factor, -1))
        elif is_parity(factor):
            size = ONE
        elif factor.varies or factor.kind == "symbol" or context.is_real(factor):
            size = call("abs", _oriented(factor)[1])
        else:
            squares = (power(part, 2) for part in real_and_imaginary(factor, context))
            size = context.simplified(power(add(*squares), HALF))
        sizes.append(power(size, k))
    return mul(*sizes)


def _sign(u: Tree, context: Prover) -> Tree:
    if u.varies:
        sign, u = _oriented(u)
        return scale(call("sgn", u), sign)
    if (known := context.sign(u)) is not None:
        return number(known)
    coefficient, powers = _factors(u, context)
    if not all(k.q == 1 and context.is_real(f) or context.sign(f) == 1 for f, k in powers.items()):
        return call("sgn", u)
    factors = [number(1 if coefficient > 0 else -1)]
    for factor, k in powers.items():
        turn, factor = _oriented(factor)
        known = context.sign(factor)
        own = call("sgn", factor) if known is None else number(known)
        factors.append(power(scale(own, turn), 2 - int(k.p) % 2))
    return mul(*factors)


def _extreme(name: str, arguments: list[Tree], context: Prover) -> Tree:
    kept, losing = list(arguments), NOT_POSITIVE if name == "max" else NOT_NEGATIVE
    for u in arguments:
        rest = list(kept)
        rest.remove(u)
        gaps = (difference(u, v) for v in rest)
        if any(not gap.varies and context.signs(gap) <= losing for gap in gaps):
            kept = rest
    return call(name, *kept) if kept[1:] else kept[0]


def _floor_of_number(u: Tree, context: Prover) -> int | None:
    bits = 64
    while bits <= MOST_BITS:
        with ctx.workprec(bits):
            value = enclose(u, {})
            if value.is_finite() and value.real.rad() < 2**-20:
                near = int((value.real + HALF).mid().floor().unique_fmpz())
                sign = context.sign(difference(u, number(near)))
                return None if sign is None else near - (sign < 0)
        bits *= 4
    return None


def floor_bounds(u: Tree, context: Prover, reach: int) -> tuple[int, int] | None:
    """Return integers below and above a real value, if it is a number or keeps within a reach."""
    u = expanded(context.factored(u))
    if is_number(u):
        whole = _floor_of_number(u, context)
        return None if whole is None else (whole, whole + 1)

    def least_above(v: Tree) -> int | None:
        low, high = -reach - 1, reach
        if not context.signs(difference(v, number(high))) <= NOT_POSITIVE:
            return None
        while high - low > 1:
            middle = (low + high) // 2
            is_above = context.signs(difference(v, number(middle))) <= NOT_POSITIVE
            low, high = (low, middle) if is_above else (middle, high)
        return high

    high = least_above(u)
    low = None if high is None else least_above(scale(u, -1))
    return None if low is None or high is None else (-low, high)


def _rounded(name: str, u: Tree, context: Prover) -> Tree:
    terms, sign = terms_in(u if u.varies else context.factored(u)), 1 if name == "floor" else -1
    whole = {m: c for m, c in terms.items() if context.integer_step(scale(m, c))}
    rest = of_terms({m: c for m, c in terms.items() if m not in whole})
    bounds = None if rest.varies else floor_bounds(scale(rest, sign), context, 2)
    if bounds and context.signs(difference(scale(rest, sign), number(bounds[0] + 1))) == NEGATIVE:
        return collected(of_terms(whole), number(sign * bounds[0]))
    return collected(of_terms(whole), call(name, rest))


def by_conditions(tree: Tree, context: Prover) -> Tree:
    """Return a call of ``cases`` without the branches that cannot hold, which may be undefined."""
    kept: list[Tree] = []
    for condition, value in zip(tree.arguments[::2], tree.arguments[1::2], strict=True):
        truth = context.simplified(condition)
        if truth == ONE and not kept:
            return context.simplified(value)
        kept += () if truth == ZERO else (truth, value)
        if truth == ONE:
            break
    return call("cases", *kept) if kept else ZERO


def step(name: str, arguments: list[Tree], context: Prover) -> Tree:
    """Return the value of such a function at simplified arguments."""
    u = arguments[0]
    if name in ("abs", "sgn", "parity"):
        return {"abs": absolute_value, "sgn": _sign, "parity": parity}[name](u, context)
    if name in ("max", "min"):
        return _extreme(name, arguments, context)
    if name in ("floor", "ceil"):
        return _rounded(name, u, context)
    signs = REAL if u.varies else context.signs(u)
    if name in RELATIONS:
        holding = signs & RELATIONS[name]
        return ONE if holding == signs else call(name, u) if holding else ZERO
    if signs <= (NOT_NEGATIVE if name == "unit_step" else POSITIVE):
        return ONE
    return ZERO if signs == NEGATIVE else call(name, u)
