"""The symbolic real root of a polynomial. Sage's own algebraic numbers are slow in expressions.

Sage converts a function to ``AA`` only if it has one operand, and compiles it by rounding that
operand. So the operand is a rational number very near the root, and the odd part of its
denominator spells the index and the coefficients.
"""

from __future__ import annotations

from functools import lru_cache
from math import gcd

from flint import acb, arb, ctx, fmpq_poly
from sage.all import (
    AA,
    QQ,
    SR,
    ZZ,
    ComplexBallField,
    PolynomialRing,
    QQbar,
    Rational,
    RealBallField,
    latex,
)
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AlgebraicNumber_base, AlgebraicReal
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction

from ..function_fields.constants import to_fmpq
from ..function_fields.storage import separating_bits
from .numbers import is_enclosure, number_in, precision_of
from .templates import Operand

_RING = PolynomialRing(QQ, "t")
NEAR_BITS = 1024


@lru_cache(maxsize=256)
def _real_roots(polynomial: Polynomial, bits: int) -> list[arb]:
    whole = fmpq_poly([to_fmpq(c) for c in polynomial.list()])
    with ctx.workprec(bits):
        roots = (whole // whole.gcd(whole.derivative())).complex_roots()
    return [root.real for root, _ in roots if root.imag.is_zero()]


def _rational(exact: arb) -> Rational:
    mantissa, exponent = exact.man_exp()
    return ZZ(int(mantissa)) * QQ(2) ** int(exponent)


@lru_cache(maxsize=256)
def _operand(polynomial: Polynomial, index: int) -> Rational:
    words = [f"{index:x}", *(c.str(16) for c in polynomial.list())]
    denominator = int.from_bytes(" ".join([*words, "!"]).encode(), "big") << NEAR_BITS
    root = _real_roots(polynomial, 2 * NEAR_BITS)[index - 1]
    numerator = int((_rational(root.mid()) * denominator).floor())
    while gcd(numerator, denominator) > 1:
        numerator += 1
    return ZZ(numerator) / ZZ(denominator)


def _described(*operands: Operand) -> tuple[Polynomial, int]:
    """Return the polynomial and the index. In format 1 they were the operands themselves."""
    if len(operands) > 1:
        return _RING([QQ(c) for c in operands[1:]]), int(ZZ(operands[0]))
    code = int(QQ(operands[0]).denominator()) >> NEAR_BITS
    index, *words, _ = code.to_bytes((code.bit_length() + 7) // 8, "big").decode().split()
    return _RING([QQ(word, 16) for word in words]), int(index, 16)


@lru_cache(maxsize=256)
def _exact(polynomial: Polynomial, index: int) -> AlgebraicReal:
    return sorted(polynomial.roots(AA, multiplicities=False))[index - 1]


class RootOf(BuiltinFunction):  # type: ignore[misc]
    r"""
    A real algebraic number, which definite and elliptic integrals use where radicals fail.

    INPUT:

    - ``p`` -- a polynomial in one variable over the rationals
    - ``k`` -- the place of the root among the distinct real ones, from the left and from 1

    OUTPUT: a symbolic constant, which compares, compiles and converts to ``AA`` and to SymPy

    EXAMPLES::

        sage: from trager_sage import root_of
        sage: r = root_of(x^3 + x + 1, 1); r
        root_of(t^3 + t + 1, 1)
        sage: r.n(), AA(r).minpoly(), bool(r < -2/3)
        (-0.682327803828019, x^3 + x + 1, True)
    """

    def __init__(self) -> None:
        super().__init__("root_of", nargs=0, evalf_params_first=False)

    def __call__(self, *arguments: Operand, **options: bool) -> Element:
        if len(arguments) == 1:
            return self._of_operand(arguments[0])
        if len(arguments) > 2:
            polynomial, index = _described(*arguments)
        else:
            p, index = map(SR, arguments)
            if len(p.variables()) != 1:
                raise ValueError(f"{p} is not a polynomial in one variable")
            polynomial = _RING(p.polynomial(QQ).list())
            roots = _real_roots(polynomial, 2 * NEAR_BITS)
            if index not in ZZ or not 0 < ZZ(index) <= len(roots):
                raise ValueError(f"{p} has no real root number {index}")
            if roots[ZZ(index) - 1].is_zero():
                return SR.zero()
        return super().__call__(_operand(polynomial, int(index)), hold=True)

    def _of_operand(self, operand: Operand) -> Element:
        """Answer one of Sage's converters, which has converted the operand already."""
        if isinstance(operand, AlgebraicNumber_base):
            return operand.parent()(_exact(*_described(operand)))
        if isinstance(operand, Expression | Rational):
            return super().__call__(operand, hold=True)
        parent = operand.parent() if isinstance(operand, Element) else None
        if precision_of(parent) > NEAR_BITS - 10:
            raise TypeError(f"a compiled root_of has {NEAR_BITS - 10} bits at most")
        return operand

    def __reduce__(self) -> str:
        return "root_of"

    def _eval_(self, *operands: Operand) -> Expression | None:
        return self(*operands) if len(operands) > 1 else None

    def _evalf_(self, *operands: Operand, parent: Parent = None, algorithm: str = "") -> Element:
        polynomial, index = _described(*operands)

        def enclosure(field: Parent) -> ComplexBall:
            root = _real_roots(polynomial, field.precision())[index - 1]
            centre = RealBallField(field.precision())(_rational(root.mid()))
            return field(centre.add_error(_rational(root.rad())))

        value = number_in(parent, enclosure)
        return value.real() if is_enclosure(parent) else value

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        return SR(0)

    def _real_part_(self, *operands: Operand) -> Expression:
        return self(*operands)

    _conjugate_ = _real_part_

    def _imag_part_(self, *operands: Operand) -> Expression:
        return SR(0)

    def _sympy_(self, *operands: Operand) -> object:
        import sympy

        polynomial, index = _described(*operands)
        coefficients = [sympy.Rational(str(c)) for c in polynomial.radical().list()[::-1]]
        return sympy.CRootOf(sympy.Poly(coefficients, sympy.Dummy("t")), index - 1)

    def parts(self, expression: Expression) -> list[Expression]:
        """Return the arguments that give an expression of this function."""
        polynomial, index = _described(*expression.operands())
        return [SR(polynomial), SR(index)]

    def _print_(self, *operands: Operand) -> str:
        return "root_of({}, {})".format(*_described(*operands))

    def _print_latex_(self, *operands: Operand) -> str:
        polynomial, index = _described(*operands)
        return rf"\operatorname{{root}}_{{{index}}}\left({latex(polynomial)}\right)"


root_of = RootOf()


def as_root(value: AlgebraicReal) -> Expression:
    """Return the expression for a real algebraic number."""
    polynomial = _RING(value.minpoly().numerator().list())
    bits = separating_bits(polynomial)
    near, roots = RealBallField(bits)(value).mid().exact_rational(), _real_roots(polynomial, bits)
    index = min(range(len(roots)), key=lambda i: abs(_rational(roots[i].mid()) - near))
    return root_of(index + 1, *polynomial.list())


def algebraic_value(expression: Expression) -> Element:
    """Return the number that an expression wraps, or that a ``root_of`` stands for."""
    if expression.is_numeric():
        return expression.pyobject()
    return _exact(*_described(*expression.operands()))


def defining_polynomial(expression: Expression) -> list[int]:
    """Return the coefficients of a polynomial that has such a number for a root."""
    if expression.is_numeric():
        polynomial = _RING(expression.pyobject().minpoly().list())
    else:
        polynomial = _described(*expression.operands())[0]
    return [int(c) for c in polynomial.numerator().list()]


def algebraic_ball(expression: Expression) -> acb:
    """Enclose such a number, at Arb's current precision."""
    if not expression.is_numeric():
        polynomial, index = _described(*expression.operands())
        return acb(_real_roots(polynomial, ctx.prec)[index - 1])
    value = QQbar(expression.pyobject())
    ball = ComplexBallField(ctx.prec)(value)
    parts = (
        arb(*(to_fmpq(end.exact_rational()) for end in (part.mid(), part.rad())))
        for part in (ball.real(), ball.imag())
    )
    return acb(next(parts), 0 if value.imag() == 0 else next(parts))
