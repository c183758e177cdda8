"""Principal powers in the symbolic ring.

Sage rewrites some powers by rules that fail on a branch cut or off the real line: ``sqrt(1/x)``
becomes ``1/sqrt(x)``, ``sqrt(exp(x))`` becomes ``exp(x/2)``, and ``(x^3)^(1/3)`` becomes ``x`` for
a real ``x``. Holding a power does not last past the next product. So such a base is given an equal
form that Sage leaves alone.
"""

from __future__ import annotations

import operator

import sage.all as sage
from sage.all import SR, ZZ, ComplexBallField, Integer, Rational
from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..bounds import check_limit

_BALLS = ComplexBallField(128)


def _rational(value: Expression) -> Integer | Rational | None:
    number = value.pyobject() if value.is_numeric() else None
    return number if isinstance(number, Integer | Rational) else None


def _ball(constant: Expression) -> ComplexBall:
    try:
        return _BALLS(constant)
    except (TypeError, ValueError, AttributeError):
        return _BALLS(0).add_error(1)


def _is_real(value: Expression) -> bool:
    # Sage takes some functions of a complex symbol for real or positive.
    return bool(value.is_real()) and all(symbol.is_real() for symbol in value.variables())


def _is_positive(value: Expression) -> bool:
    """Tell whether a value is proved to be positive, or zero."""
    head, operands = value.operator(), value.operands()
    if head is operator.pow:
        if _is_even_power(value) and _is_real(operands[0]):
            return True
        return _is_positive(operands[0]) and _is_real(operands[1])
    if head is sage.exp and _is_real(operands[0]) or head is sage.abs_symbolic:
        return True
    if value.variables():
        return _is_real(value) and bool(value.is_positive())
    return bool(_ball(value).imag().is_zero() and _ball(value).real() > 0)


def _factors(value: Expression) -> list[Expression]:
    return list(value.operands()) if value.operator() is mul_vararg else [value]


def _is_kept(factor: Expression, power: Expression) -> bool:
    """Tell whether Sage has left a factor under the root."""
    for base, exponent in (f.operands() for f in _factors(power) if f.operator() is operator.pow):
        # Sage writes a power with the exponent -a as the reciprocal of another.
        if _rational(exponent) == -1 and _is_kept(factor, base):
            return True
        is_root = (order := _rational(exponent)) is None or order.denominator() > 1
        if is_root and any((f - factor).is_trivial_zero() for f in _factors(base)):
            return True
    return False


def _may_join(factor: Expression) -> bool:
    """Tell whether a factor is a power whose exponent may be multiplied by any other."""
    if factor.operator() is not operator.pow or (order := _rational(factor.operands()[1])) is None:
        return False
    return bool(abs(order) < 1 or (order == -1 and not _ball(factor).imag().contains_zero()))


def _respelt(factor: Expression) -> Expression:
    """Return a sum of the same value, which Sage does not take apart."""
    head, operands = factor.operator(), factor.operands()
    if head is sage.exp:
        return operands[0].cosh(hold=True) + operands[0].sinh(hold=True)
    order = _rational(operands[1]) if head is operator.pow else None
    if order is not None and (base := _rational(operands[0])) is not None and base < 0:
        angle = sage.pi * order
        return SR(-base) ** order * (angle.cos() + sage.I * angle.sin())
    if order is not None and order < 0:
        return (1 / factor + 1) * factor - 1
    return (factor + 1) * factor - factor**2


def _is_even_power(factor: Expression) -> bool:
    order = _rational(factor.operands()[1]) if factor.operator() is operator.pow else None
    return order is not None and order / 2 in ZZ


def _of_product(base: Expression, exponent: Expression) -> Expression:
    """Return a power, from which only positive factors may come out."""
    plain, factors = base**exponent, _factors(base)
    # The user may go on to differentiate or invert.
    is_root = exponent.is_numeric() and base.variables()
    later = [base ** (exponent - 1), base**-exponent] if is_root else []

    def is_lost(factor: Expression) -> bool:
        # The cut of an even power's root is off the real line, and its form is a common one.
        powers = [plain] if _is_even_power(factor) else [plain, *later]
        return not (factor.is_numeric() or all(_is_kept(factor, power) for power in powers))

    lost = [f for f in factors if is_lost(f) and not _is_positive(f)]
    if not lost or (_may_join(lost[0]) and sum(not _is_positive(f) for f in factors) == 1):
        return plain
    if not base.variables() and _is_positive(-base):
        return SR(-1) ** exponent * (-base) ** exponent
    parts = (_respelt(f) if any(f is other for other in lost) else f for f in factors)
    return SR.one().mul(*parts) ** exponent


def principal_power(base: Expression, exponent: Expression) -> Expression:
    """Return ``exp(exponent*log(base))``, with the principal logarithm."""
    order, head = _rational(exponent), base.operator()
    if (value := _rational(base)) is not None and order is not None:
        check_limit("digits", int(abs(order) * (Rational(value).height().nbits() - 1) * 3 // 10))
        # Sage takes the real cube root in (-8)^(2/3).
        is_odd = value < 0 and order.denominator() > 2
        return SR(-1) ** exponent * (-base) ** exponent if is_odd else base**exponent
    if head is None or head is add_vararg or (order is not None and order.denominator() == 1):
        return base**exponent
    return _of_product(base, exponent)
