"""The derivative of a definite integral by a parameter.

Leibniz's rule fails where a step or a singular point moves with the parameter ``a``. Let ``v(x)``
be a smooth velocity that agrees with that of each such point. In coordinates that flow with it
they stand still, so the derivative is the integral of ``df/da + d(v*f)/dx``, plus ``f`` at each
limit times the limit's velocity relative to ``v``. For the roots of a squarefree polynomial ``P``,
``v = -(dP/da)*P'/(P'^2 + P^2)`` will do, and it tends to 0 at infinity.

The rule also fails where the frequency of an endless oscillation moves. The new integrand must then
be dominated, or else ``v`` is the multiple of ``x`` that keeps the oscillation still.

    sage: from trager_sage.real.leibniz import derivative
    sage: a = var('a'); assume(a > 0)
    sage: derivative(sin(a*x)/x, x, [SR(0), SR(oo)], a)
    (0, 0)
    sage: forget()
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sage.all import QQ, SR, arccos, arccosh, arcsin, arcsinh, cos, dirac_delta, log, pi, sin, sqrt
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..enclosures.numbers import to_flint, to_sage
from .growth import has_complex_number, is_bounded, is_dominated, phases, terms_of

_STEPS = {"sgn", "heaviside", "unit_step"}
_STEPS |= {"arccot", "arcsec", "arccsc", "arccoth", "arcsech", "arccsch"}
_BRANCHED_AT_ONES = {"arcsin", "arccos", "arctanh", "arccosh"}
_BRANCHED_AT_ONES |= {"arccsc", "arcsec", "arccoth", "arcsech"}
_NOT_FOLLOWED = ("floor", "ceil", "frac", "arg", "arctan2", "max", "min", "dirac_delta")
_OF_RECIPROCAL = {"arcsec": arccos, "arccsc": arcsin, "arcsech": arccosh, "arccsch": arcsinh}


class _Break(NamedTuple):
    """A function at whose zeros an integrand may not be smooth, and whether it may jump there."""

    function: Expression
    may_jump: bool


def _bare(f: Expression) -> Expression:
    """Return a function with the same zeros and poles, without moduli and roots of its factors."""
    head, parts = f.operator(), f.operands()
    if head is mul_vararg:
        return prod(map(_bare, parts))
    if head is operator.pow and parts[1].is_numeric():
        return _bare(parts[0]) ** (1 if parts[1].is_positive() else -1)
    return _bare(parts[0]) if getattr(head, "name", str)() == "abs" else f


def _breaks(f: Expression, x: Expression, *, is_inner: bool = False) -> Iterator[_Break]:
    """Yield the breaks. A pole is one only inside a function, where it may leave a jump."""
    head, parts = f.operator(), f.operands()
    if head is None or not f.has(x):
        return
    name = head.name() if hasattr(head, "name") else ""
    is_whole = head is operator.pow and parts[1].is_numeric() and parts[1].is_integer()
    if name == "trager_cases":
        tests, parts = zip(*head.branches(parts), strict=True)
        yield from (_Break(t.lhs() - t.rhs(), may_jump=True) for t in tests if t.is_relational())
    elif name in _NOT_FOLLOWED or (name.startswith("arc") and has_complex_number(f)):
        yield _Break(f, may_jump=True)
    elif name in ("tan", "sec", "cot", "csc") and is_inner:
        yield _Break((cos if name in ("tan", "sec") else sin)(parts[0]), may_jump=True)
    elif name in _STEPS or (is_whole and is_inner and parts[1].is_negative()):
        yield _Break(_bare(parts[0]), may_jump=True)
    elif name in ("log", "abs", "real_nth_root") or (head is operator.pow and not is_whole):
        yield _Break(_bare(parts[0]), may_jump=name != "abs" and has_complex_number(parts[0]))
    if name in _BRANCHED_AT_ONES:
        yield from (_Break(parts[0] + one, may_jump=False) for one in (1, -1))
    is_arithmetic = is_whole or head in (add_vararg, mul_vararg)
    for part in parts:
        yield from _breaks(part, x, is_inner=is_inner or not is_arithmetic)


def _has_denominator(f: Expression, x: Expression) -> bool:
    parts = f.operands()
    if f.operator() is operator.pow and parts[0].has(x) and not parts[1].is_positive():
        return True
    is_quotient = getattr(f.operator(), "name", str)() in (
        "tan",
        "cot",
        "sec",
        "csc",
        "csch",
        "coth",
    )
    return (is_quotient and f.has(x)) or any(_has_denominator(part, x) for part in parts)


def _is_positive(p: Expression, x: Expression, ends: list[Expression]) -> bool:
    """Tell whether a polynomial's coefficients show that it has no zero between some limits."""
    is_right = all(e.is_trivial_zero() or e.is_positive() or e.is_positive_infinity() for e in ends)
    terms = p.expand().coefficients(x)
    return not terms[0][1] and all(
        c.is_positive() and (is_right or int(n) % 2 == 0) for c, n in terms
    )


def _atoms(f: Expression) -> Iterator[Expression]:
    """Yield the parts of which an expression is a rational function over the rationals."""
    head, parts = f.operator(), f.operands()
    if head in (add_vararg, mul_vararg):
        yield from (atom for part in parts for atom in _atoms(part))
    elif head is operator.pow and parts[1].is_numeric() and parts[1].is_integer():
        yield from _atoms(parts[0])
    elif not (f.is_numeric() and f.pyobject() in QQ):
        yield f


def _squarefree(polynomials: list[Expression], x: Expression) -> Expression:
    """Return the squarefree part of a product. PARI cannot run while Sage differentiates."""
    atoms = {repr(c): c for p in (x, *polynomials) for c in _atoms(p)}
    ring = fmpq_mpoly_ctx.get(("c", len(atoms)))
    generators = dict(zip(atoms, ring.gens(), strict=True))

    def element(f: Expression) -> fmpq_mpoly:
        head, parts = f.operator(), f.operands()
        if repr(f) in generators or head is None:
            return generators.get(repr(f)) or ring.constant(to_flint(QQ(f.pyobject())))
        if head is operator.pow:
            return element(parts[0]) ** int(parts[1])
        return (sum if head is add_vararg else prod)(map(element, parts))

    whole = element(SR(prod(polynomials)))
    terms = (whole / whole.gcd(whole.derivative(0))).terms()
    return SR(
        sum(to_sage(c) * prod(map(pow, atoms.values(), map(int, powers))) for powers, c in terms)
    )


def _flow(f: Expression, x: Expression, a: Expression, ends: list[Expression]) -> Expression:
    """Return a velocity that the breaks share, or raise an error if a jump may be missed."""
    polynomials, others = [], []
    for found in (found for found in _breaks(f, x) if found.function.has(x)):
        is_rational = all(c.is_symbol() or not c.has(x) for c in _atoms(found.function))
        if is_rational and not has_complex_number(found.function):
            fraction = found.function.numerator_denominator()
            polynomials += [p for p in fraction if p.has(x) and not _is_positive(p, x, ends)]
        else:
            others.append(found)
    is_moving = any(p.has(a) for p in polynomials)
    # Any other break leaves the integrand continuous, or makes the new integral diverge. But a
    # quotient can jump at a multiple zero of its radicands, which a binomial in ``a`` cannot have.
    others = [found for found in others if is_moving or found.function.has(a)]
    functions = {repr(found.function): found.function for found in others}.values()
    is_simple = len(functions) < 2 and all(
        u.has(a) and u.is_polynomial(a) and len(u.expand().coefficients(a)) <= 2 for u in functions
    )
    if any(found.may_jump for found in others) or (_has_denominator(f, x) and not is_simple):
        raise NotImplementedError(
            f"cannot differentiate this integral by {a}: its integrand may have a jump that moves"
        )
    if not is_moving:
        return SR(0)
    p = _squarefree(polynomials, x)
    slope = p.diff(x)
    if not slope.has(x) and not any(end.is_infinity() for end in ends):
        return -p.diff(a) / slope
    return -p.diff(a) * slope / (slope**2 + p**2)


def _side(point: Expression, end: Expression) -> int:
    """Return the side of a point on which a limit lies, or 0 if that is not plain."""
    if end.is_infinity():
        return 1 if end.is_positive_infinity() else -1
    return int((end - point).is_positive()) - int((point - end).is_positive())


def _approaches(
    f: Expression, x: Expression, ends: list[Expression]
) -> Iterator[tuple[Expression, Expression]]:
    """Yield the limits and the plain inner breaks, with functions that tend to them as x grows."""
    for end, other in (ends, ends[::-1]):
        if end.is_infinity():
            yield end, _side(SR(0), end) * x
        else:
            yield from ((end, end + side / x) for side in (1, -1) if side != -_side(end, other))
    for p, _ in _breaks(f, x):
        if p.is_polynomial(x) and p.expand().degree(x) == 1:
            zero = -p.subs({x: 0}) / p.diff(x)
            if _side(zero, ends[0]) * _side(zero, ends[1]) < 0:
                yield from ((zero, zero + side / x) for side in (1, -1))


def _is_finite_at(u: Expression, x: Expression, point: Expression) -> bool:
    try:
        return not point.is_infinity() and not u.subs({x: point}).is_infinity()
    except (ArithmeticError, ValueError, RuntimeError):
        return False


def _loose_phases(
    inside: Expression, x: Expression, ends: list[Expression], a: Expression, velocity: Expression
) -> Iterator[Expression]:
    """Yield the phases that drift without bound against the flow, in terms not proved small."""

    def loose(f: Expression, point: Expression, place: Expression) -> Iterator[Expression]:
        for u in phases(f, x):
            drift = u.diff(a) + velocity * u.diff(x)
            if not _is_finite_at(u, x, point) and not is_bounded(drift.subs({x: place}), x):
                yield u

    for point, place in _approaches(inside, x, ends):
        for term in terms_of(inside) if list(loose(inside, point, place)) else ():
            if not is_dominated(term.subs({x: place}) * place.diff(x), x):
                yield from loose(term, point, place)


def _is_smooth_off_zero(f: Expression, x: Expression, ends: list[Expression]) -> bool:
    """Tell whether a function plainly has no break but at 0."""
    return all(
        p.is_polynomial(x) and (len(p.expand().coefficients(x)) == 1 or _is_positive(p, x, ends))
        for found in _breaks(f, x)
        for p in found.function.numerator_denominator()
    )


def _scaling(
    f: Expression, x: Expression, ends: list[Expression], a: Expression, phase: Expression
) -> Expression:
    """Return the multiple of ``x`` whose flow keeps every undamped oscillation still."""
    first = next(term for term in terms_of(phase) if term.has(x))
    velocity = -first.diff(a) / first.diff(x)
    reason = f"cannot differentiate this integral by {a}: an oscillation moves with {a}"
    if (
        (velocity / x).has(x)
        or not _is_smooth_off_zero(f, x, ends)
        or list(_loose_phases(_inside(f, x, a, velocity), x, ends, a, velocity))
    ):
        raise NotImplementedError(f"{reason}, and is not proved to be damped enough")
    # Where the frequency is 0 the scaling fails, and an integral that is not dominated may jump.
    frequency = first.subs({x: 1})
    if not any((unit * frequency).is_positive() for unit in (1, -1, sqrt(SR(-1)), -sqrt(SR(-1)))):
        if list(_loose_phases(f, x, ends, a, SR(0))):
            raise NotImplementedError(f"{reason}; assume the sign of its frequency {frequency}")
    return velocity


def _inside(f: Expression, x: Expression, a: Expression, velocity: Expression) -> Expression:
    return (f.diff(a) + (velocity * f).diff(x)).subs({dirac_delta(SR.wild(0)): 0})


def rewritten(f: Expression, rule: Callable[[str, Expression], Expression]) -> Expression:
    """Apply a rule to the name and the value of each call of one argument, innermost first."""
    head, parts = f.operator(), f.operands()
    if head not in (add_vararg, mul_vararg, operator.pow) and len(parts) != 1:
        return f
    new = [rewritten(part, rule) for part in parts]
    if not all(p.is_trivially_equal(q) for p, q in zip(parts, new, strict=True)):
        f = head(*new)
    return rule(head.name(), f) if hasattr(head, "name") and f.operator() is head else f


def _without_reciprocals(name: str, call: Expression) -> Expression:
    """Avoid four functions whose derivatives in Sage hold on a part of the line only."""
    return _OF_RECIPROCAL[name](1 / call.operands()[0]) if name in _OF_RECIPROCAL else call


def _as_under_the_sign(name: str, call: Expression) -> Expression:
    """Write an inverse function so that Sage gives it, on its cut, the value that is integrated."""
    z = call.operands()[0]
    if name == "arccosh" and not (z - 1).is_positive():
        return log(z + sqrt(z + 1) * sqrt(z - 1))
    if name not in ("arccos", "arctanh", "arccoth"):
        return call
    z = 1 / z if name == "arccoth" else z
    if (1 - z).is_positive() and (1 + z).is_positive():
        return call
    return pi / 2 - arcsin(z) if name == "arccos" else (log(1 + z) - log(1 - z)) / 2


def derivative(
    f: Expression, x: Expression, ends: list[Expression], a: Expression
) -> tuple[Expression, Expression]:
    """Return the integrand of the derivative by ``a``, and the terms from the limits."""
    velocity, outside = _flow(f, x, a, ends), SR(0)
    plain = rewritten(f, _without_reciprocals)
    inside = _inside(plain, x, a, velocity)
    if (phase := next(_loose_phases(inside, x, ends, a, velocity), None)) is not None:
        velocity = _scaling(plain, x, ends, a, phase)
        inside = _inside(plain, x, a, velocity).expand()
    for end, sign in zip(ends, (-1, 1), strict=True):
        speed = SR(0) if end.is_infinity() else end.diff(a) - velocity.subs({x: end})
        if not speed.numerator().expand().is_trivial_zero():
            try:
                value = rewritten(plain, _as_under_the_sign).subs({x: end})
                outside += sign * speed * value
            except (ValueError, ZeroDivisionError):
                raise NotImplementedError(
                    f"cannot differentiate this integral by {a}: its integrand is singular at {end}"
                ) from None
    return inside, outside
