"""The symbolic definite integral that has no closed form, its numbers and its derivative.

A number comes from a ball that provably contains the integral.

Leibniz's rule fails where a step or a singular point moves with the parameter ``a``. Let ``v(x)``
be a smooth velocity that agrees with that of each such point. In coordinates that flow with it
they stand still, so the derivative is the integral of ``df/da + d(v*f)/dx``, plus ``f`` at each
limit times the limit's velocity relative to ``v``. For the roots of a squarefree polynomial ``P``,
``v = -(dP/da)*P'/(P'^2 + P^2)`` will do, and it tends to 0 at infinity.

    sage: from trager_sage.real.unevaluated import unevaluated_integral
    sage: a = var('a')
    sage: unevaluated_integral(exp(x)/sqrt(a - x), x, 0, a).diff(a)
    1/sqrt(a) + integrate(e^x/sqrt(a - x), x, 0, a)
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from math import prod
from typing import NamedTuple

from flint import acb, arb, fmpq_mpoly, fmpq_mpoly_ctx
from sage.all import (
    QQ,
    SR,
    ComplexBallField,
    ComplexField,
    Infinity,
    RealBallField,
    RealField,
    cos,
    dirac_delta,
    latex,
    sin,
)
from sage.rings import abc
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..constants.pari import require_pari
from ..enclosures.integrals import Integral, default_work
from ..enclosures.numbers import to_flint, to_sage
from ..enclosures.work import CannotEnclose
from ..expressions.numbers import is_enclosure, precision_of
from ..expressions.templates import Binder, Operand

_STEPS = {"sgn", "heaviside", "unit_step"}
_STEPS |= {"arccot", "arcsec", "arccsc", "arccoth", "arcsech", "arccsch"}
_BRANCHED_AT_ONES = {"arcsin", "arccos", "arctanh", "arccosh"}
_BRANCHED_AT_ONES |= {"arccsc", "arcsec", "arccoth", "arcsech"}
_NOT_FOLLOWED = ("floor", "ceil", "frac", "arg", "arctan2", "max", "min", "dirac_delta")


def _limit(end: Expression) -> Expression:
    """Undo the conversion of an infinite limit to a float or a ball."""
    if not end.is_numeric() or end.is_infinity():
        return end
    number = end.pyobject()
    size = number.mid() if hasattr(number, "mid") else number
    size = size.real() if callable(size.real) else size.real
    return SR(Infinity if size > 0 else -Infinity) if abs(size) == float("inf") else end


def _is_odd(f: Expression, x: Expression, a: Expression, b: Expression) -> bool:
    """Tell whether a function is plainly odd about the middle of an interval."""
    if a.is_infinity() != b.is_infinity():
        return False
    mirrored = f.subs({x: -x if a.is_infinity() else a + b - x})
    return bool((f + mirrored).expand().is_trivial_zero())


def _ball(integral: Integral, bits: int, *, may_be_wide: bool) -> acb:
    """Enclose an integral to some bits of its own size. If a wide ball will do, stop at one that
    keeps holding 0, or that the balls among the operands keep from shrinking."""
    last = None
    for ball in integral.enclosures(bits, default_work(bits)):
        if last is None and ball.contains(0):
            if _is_odd(integral.function, integral.x, integral.start, integral.stop):
                return acb(0)
        elif last is not None and may_be_wide and (ball.contains(0) or 2 * ball.rad() > last.rad()):
            break
        last = ball
    return ball


def _in_field(ball: acb, parent: Parent | None) -> Element:
    """Round a ball. A part that holds 0 is below the last digit, and is dropped from a float."""
    precision = precision_of(parent)
    field = RealBallField(precision + 40)

    def converted(part: arb) -> Element:
        (centre, shift), (radius, scale) = part.mid().man_exp(), part.rad().man_exp()
        return (field(int(centre)) << int(shift)).add_error(field(int(radius)) << int(scale))

    real, imaginary = converted(ball.real), converted(ball.imag)
    if parent is not None and is_enclosure(parent):
        is_real = isinstance(parent, abc.RealBallField | abc.RealIntervalField)
        if is_real and imaginary.contains_zero():
            return parent(real)
        return parent(ComplexBallField(precision + 40)(real, imaginary))
    real, imaginary = (0 if part.contains_zero() else part.mid() for part in (real, imaginary))
    return ComplexField(precision)(real, imaginary) if imaginary else RealField(precision)(real)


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
    elif name in _NOT_FOLLOWED or (name.startswith("arc") and _has_complex_number(f)):
        yield _Break(f, may_jump=True)
    elif name in ("tan", "sec", "cot", "csc") and is_inner:
        yield _Break((cos if name in ("tan", "sec") else sin)(parts[0]), may_jump=True)
    elif name in _STEPS or (is_whole and is_inner and parts[1].is_negative()):
        yield _Break(_bare(parts[0]), may_jump=True)
    elif name in ("log", "abs", "real_nth_root") or (head is operator.pow and not is_whole):
        yield _Break(_bare(parts[0]), may_jump=name != "abs" and _has_complex_number(parts[0]))
    if name in _BRANCHED_AT_ONES:
        yield from (_Break(parts[0] + one, may_jump=False) for one in (1, -1))
    is_arithmetic = is_whole or head in (add_vararg, mul_vararg)
    for part in parts:
        yield from _breaks(part, x, is_inner=is_inner or not is_arithmetic)


def _has_complex_number(f: Expression) -> bool:
    if f.is_numeric():
        return not f.imag_part().is_trivial_zero()
    return any(map(_has_complex_number, f.operands()))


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
        if is_rational and not _has_complex_number(found.function):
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


def _derivative(
    f: Expression, x: Expression, ends: list[Expression], a: Expression
) -> tuple[Expression, Expression]:
    """Return the integrand of the derivative by ``a``, and the terms from the limits."""
    velocity, outside = _flow(f, x, a, ends), SR(0)
    for end, sign in zip(ends, (-1, 1), strict=True):
        speed = SR(0) if end.is_infinity() else end.diff(a) - velocity.subs({x: end})
        if not speed.numerator().expand().is_trivial_zero():
            try:
                outside += sign * speed * f.subs({x: end})
            except (ValueError, ZeroDivisionError):
                raise NotImplementedError(
                    f"cannot differentiate this integral by {a}: its integrand is singular at {end}"
                ) from None
    inside = f.diff(a) + (velocity * f).diff(x)
    return inside.subs({dirac_delta(SR.wild(0)): 0}), outside


class UnevaluatedIntegral(Binder):
    """Prints as Sage's does, but ``n`` is right to any precision, or says that it cannot be."""

    def __init__(self) -> None:
        super().__init__("trager_integral")

    def _trivial(self, *arguments: Expression) -> Expression | None:
        f, x, a, b = arguments
        if a.has(x) or b.has(x):
            raise ValueError(f"a limit contains {x}, the variable of integration")
        is_empty = not a.is_infinity() and not b.is_infinity() and (a - b).is_trivial_zero()
        return SR(0) if f.is_trivial_zero() or is_empty else None

    def _evalf_(self, *operands: Operand, parent: Parent = None, algorithm: str = "") -> Element:
        f, x, a, b = self._opened(operands)
        if len({x, *f.variables(), *a.variables(), *b.variables()}) > 1:
            raise TypeError("cannot evaluate an integral with parameters numerically")
        require_pari("the value of an integral")
        try:
            bits = precision_of(parent) + 8
            ball = _ball(
                Integral(f, x, _limit(a), _limit(b)), bits, may_be_wide=is_enclosure(parent)
            )
        except CannotEnclose as error:
            raise CannotEnclose(f"cannot evaluate {self._print_(*operands)}: {error}") from None
        return _in_field(ball, parent)

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        f, x, a, b = self._opened(operands, is_shown=False)
        inside, outside = _derivative(f, x, [a, b], diff_param)
        return self._like(operands, inside, x, a, b) + outside

    def _sympy_(self, *operands: Operand) -> object:
        import sympy

        f, *limits = (part._sympy_() for part in self._opened(operands))
        return sympy.Integral(f, tuple(limits))

    def _print_(self, *operands: Operand) -> str:
        return "integrate({}, {}, {}, {})".format(*self._opened(operands))

    def _print_latex_(self, *operands: Operand) -> str:
        f, x, a, b = map(latex, self._opened(operands))
        return rf"\int_{{{a}}}^{{{b}}} {f}\,{{d {x}}}"


unevaluated_integral = UnevaluatedIntegral()
