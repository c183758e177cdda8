"""The symbolic definite integral that has no closed form."""

from __future__ import annotations

from sage.all import SR, ZZ, ComplexBallField, latex
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..constants.pari import require_pari
from ..expressions.assumptions import NOTHING, assuming
from ..expressions.from_sage import read
from ..expressions.numbers import number_in, precision_of
from ..expressions.templates import Binder, Operand
from ..expressions.tree import Tree
from .path import path
from .quadrature import quadrature


class UnevaluatedIntegral(Binder):
    """Prints as Sage's does, but ``n`` is right to any precision, at singular ends too."""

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
        precision, variable = precision_of(parent), Tree("variable", repr(x))
        tree = read(f, {repr(x): variable})
        with assuming(NOTHING), path(tree, variable, a, b, precision) as way:
            points = way.convergent_corners(tree)
            value, size = quadrature(way.line, tree, points, precision + 30)
        real, imaginary, error = (
            ZZ(int(m)) * ZZ(2) ** int(e)
            for m, e in (part.mid().man_exp() for part in (value.real, value.imag, size))
        )
        found = ComplexBallField(precision + 40)(real, imaginary) * way.orientation
        return number_in(parent, lambda _: found.add_error(error / ZZ(2) ** (precision + 20)))

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        f, x, a, b = self._opened(operands, is_shown=False)
        total = self._like(operands, f.diff(diff_param), x, a, b)
        for end, sign in ((b, 1), (a, -1)):
            if end.has(diff_param):
                total += sign * f.subs({x: end}) * end.diff(diff_param)
        return total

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
