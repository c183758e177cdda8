"""Where an integral may change its form with its parameters, and which of them need not be real.

All this only proposes points. The enclosures judge them.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from sage.all import SR, I, assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from .formulas import Posed

MOST_FREQUENCIES = 32
_PARTS = ("abs", "real_part", "imag_part")
_STEPS = ("sgn", "unit_step", "heaviside")
_ORDERING = (*_STEPS, "max", "min", "floor", "ceil", "frac", "arctan2", "real_nth_root")
_REAL_DOMAINS = ("real", "rational", "irrational", "noninteger", "integer", "even", "odd")


def _name(f: Expression) -> str:
    return str(getattr(f.operator(), "name", str)())


def boundaries_of(value: Expression) -> Iterator[Expression]:
    """Yield the functions at whose zeros an expression changes its form."""
    name, parts = _name(value), value.operands()
    if name == "trager_cases":
        tests, parts = zip(*value.operator().branches(parts), strict=True)
        yield from (test.lhs() - test.rhs() for test in tests if test.is_relational())
    elif name in ("abs", *_STEPS):
        yield parts[0]
    elif name in ("max", "min"):
        yield from (f - g for f, g in combinations(parts, 2))
    for part in parts:
        yield from boundaries_of(part)


def corners(posed: Posed, ends: Sequence[Expression]) -> Iterator[Expression]:
    """Yield the functions of the parameters that vanish as a corner passes a limit, or is born."""
    x = posed.variable
    for f in boundaries_of(posed.function):
        places = [end for end in ends if not end.is_infinity()]
        if f.is_polynomial(x) and len((g := f.expand()).list(x)) == 3:
            places.append(-g.coefficient(x, 1) / g.coefficient(x, 2) / 2)
        for place in places if f.has(x) else [x]:
            with suppress(ArithmeticError, ValueError, RuntimeError):
                if (found := f.subs({x: place})).variables():
                    yield found


def _frequencies(f: Expression, x: Expression) -> list[Expression]:
    """Return the frequencies of the waves into which the products of waves fall."""
    head, parts, name = f.operator(), f.operands(), _name(f)
    if name in ("sin", "cos", "exp") and not (slope := parts[0].diff(x)).has(x):
        return [slope / I] if name == "exp" else [slope, -slope]
    if head is add_vararg:
        return [w for part in parts for w in _frequencies(part, x)][:MOST_FREQUENCIES]
    if head is operator.pow and parts[1].is_numeric() and parts[1].is_integer():
        head, parts = mul_vararg, [parts[0]] * min(int(parts[1]), MOST_FREQUENCIES)
    found = [SR(0)]
    for part in parts if head is mul_vararg else ():
        sums = [(v + w).expand() for w in _frequencies(part, x) for v in found]
        found = list({repr(w): w for w in sums}.values())[:MOST_FREQUENCIES]
    return found


def resonances(posed: Posed, integers: set[str]) -> Iterator[Expression]:
    """Yield the functions of some integers at whose zeros a wave of the integrand is constant."""
    for w in _frequencies(posed.function, posed.variable) if integers else ():
        if integers & set(map(repr, w.variables())):
            yield w


def declared(*words: str) -> set[str]:
    """Return the names of the symbols that are assumed to lie in one of some domains."""
    domains = (a for a in assumptions() if not isinstance(a, Expression))
    return {repr(a._var) for a in domains if a._assumption in words}


def _bare_names(f: Expression) -> set[str]:
    """Return the names that stand outside every modulus and every real or imaginary part."""
    if f.is_symbol():
        return {repr(f)}
    return set() if _name(f) in _PARTS else set().union(*map(_bare_names, f.operands()))


def _ordered_names(f: Expression) -> set[str]:
    if _name(f) in _ORDERING or f.is_relational():
        return set() if f.operator() in (operator.eq, operator.ne) else _bare_names(f)
    parts = f.operands()
    if _name(f) == "trager_cases":
        parts = [SR(part) for branch in f.operator().branches(parts) for part in branch]
    return set().union(*map(_ordered_names, parts))


def _in_parts(f: Expression) -> set[str]:
    if _name(f) in _PARTS:
        return set(map(repr, f.variables()))
    return set().union(*map(_in_parts, f.operands()))


def non_real_names(
    posed: Posed, ends: Sequence[Expression], relations: Sequence[Expression]
) -> set[str]:
    """Return the names that are declared complex or have a part bounded, unless they are real.

    A domain, an inequality, a limit or a function that needs an order makes a symbol real.
    """
    return declared("complex").union(*map(_in_parts, relations)) - declared(*_REAL_DOMAINS).union(
        *map(_ordered_names, (posed.function, *relations)), *map(_bare_names, ends)
    )
