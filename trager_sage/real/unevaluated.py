"""The symbolic definite integral that has no closed form, its numbers and its derivative.

A number comes from a ball that provably contains the integral.

    sage: from trager_sage.real.unevaluated import unevaluated_integral
    sage: a = var('a')
    sage: unevaluated_integral(exp(x)/sqrt(a - x), x, 0, a).diff(a)
    1/sqrt(a) + integrate(e^x/sqrt(a - x), x, 0, a)
"""

from __future__ import annotations

from flint import acb, arb
from sage.all import SR, ComplexBallField, ComplexField, Infinity, RealBallField, RealField, latex
from sage.rings import abc
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..constants.pari import require_pari
from ..enclosures.integrals import Integral, default_work
from ..enclosures.work import CannotEnclose
from ..expressions.numbers import is_enclosure, precision_of
from ..expressions.templates import Binder, Operand
from .leibniz import derivative, rewritten

_ODD = {"sin", "tan", "cot", "csc", "sinh", "tanh", "coth", "csch", "sgn", "erf", "erfi"}
_ODD |= {"arcsin", "arctan", "arcsinh", "arctanh", "sin_integral", "fresnel_sin", "fresnel_cos"}
_EVEN = {"cos", "sec", "cosh", "sech", "abs"}
SPARE_BITS, ROUNDING_BITS = 8, 40
"""An integral is enclosed, and its ball converted, with so many bits more than are asked for."""
SHRINKING = 2
"""A ball that may be wide is refined while each is narrower than the last by this factor."""


def _limit(end: Expression) -> Expression:
    """Undo the conversion of an infinite limit to a float or a ball."""
    if not end.is_numeric() or end.is_infinity():
        return end
    number = end.pyobject()
    size = number.mid() if hasattr(number, "mid") else number
    size = size.real() if callable(size.real) else size.real
    return SR(Infinity if size > 0 else -Infinity) if abs(size) == float("inf") else end


def _with_one_sign(name: str, call: Expression) -> Expression:
    """Write an odd or an even function at ``u`` and at ``-u`` with the same argument."""
    if name not in _ODD | _EVEN:
        return call
    u = call.operands()[0].expand()
    if repr(u) <= repr(opposite := (-u).expand()):
        return call.operator()(u)
    return (-1 if name in _ODD else 1) * call.operator()(opposite)


def _is_odd(f: Expression, x: Expression, a: Expression, b: Expression) -> bool:
    """Tell whether a function is plainly odd about the middle of an interval."""
    if a.is_infinity() != b.is_infinity():
        return False
    mirrored = f.subs({x: -x if a.is_infinity() else a + b - x})
    return bool(rewritten(f + mirrored, _with_one_sign).expand().is_trivial_zero())


def _ball(integral: Integral, bits: int, *, may_be_wide: bool) -> acb:
    """Enclose an integral to some bits of its own size. If a wide ball will do, stop at one that
    keeps holding 0, or that the balls among the operands keep from shrinking."""
    last = None
    try:
        for ball in integral.enclosures(bits, default_work(bits)):
            if last is None:
                ends = integral.start, integral.stop
                if ball.contains(0) and _is_odd(integral.function, integral.x, *ends):
                    return acb(0)
            elif may_be_wide and (ball.contains(0) or SHRINKING * ball.rad() > last.rad()):
                break
            last = ball
    except CannotEnclose:
        if last is None or not last.contains(0):
            raise
        if may_be_wide:
            return last
        digits = (last.abs_upper().log() / arb(10).log()).upper().ceil().unique_fmpz()
        raise CannotEnclose(
            f"its value is 0, or below 10^{digits} in size; "
            "a ball field such as RBF or CBF gives the enclosure"
        ) from None
    return ball


def _in_field(ball: acb, parent: Parent | None) -> Element:
    """Round a ball. A part that holds 0 is below the last digit, and is dropped from a float."""
    precision = precision_of(parent)
    field = RealBallField(precision + ROUNDING_BITS)

    def converted(part: arb) -> Element:
        (centre, shift), (radius, scale) = part.mid().man_exp(), part.rad().man_exp()
        return (field(int(centre)) << int(shift)).add_error(field(int(radius)) << int(scale))

    real, imaginary = converted(ball.real), converted(ball.imag)
    if parent is not None and is_enclosure(parent):
        is_real = isinstance(parent, abc.RealBallField | abc.RealIntervalField)
        if is_real and imaginary.contains_zero():
            return parent(real)
        return parent(ComplexBallField(precision + ROUNDING_BITS)(real, imaginary))
    real, imaginary = (0 if part.contains_zero() else part.mid() for part in (real, imaginary))
    return ComplexField(precision)(real, imaginary) if imaginary else RealField(precision)(real)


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
            bits = precision_of(parent) + SPARE_BITS
            ball = _ball(
                Integral(f, x, _limit(a), _limit(b)), bits, may_be_wide=is_enclosure(parent)
            )
        except CannotEnclose as error:
            raise CannotEnclose(f"cannot evaluate {self._print_(*operands)}: {error}") from None
        return _in_field(ball, parent)

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        f, x, a, b = self._opened(operands, is_shown=False)
        inside, outside = derivative(f, x, [a, b], diff_param)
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
