"""The symbolic definite integral that has no closed form."""

from __future__ import annotations

from typing import Any

from sage.all import SR, ZZ, ComplexField, RealField, latex
from sage.symbolic.function import BuiltinFunction

from ..expressions.from_sage import read
from ..expressions.tree import Tree
from .path import path
from .quadrature import quadrature


class UnevaluatedIntegral(BuiltinFunction):  # type: ignore[misc]
    """Prints as Sage's does, but ``n`` is right to any precision, at singular ends too."""

    def __init__(self) -> None:
        super().__init__("trager_integral", nargs=4, evalf_params_first=False)

    def _eval_(self, f: Any, x: Any, a: Any, b: Any) -> None:
        return None

    def _evalf_(
        self, f: Any, x: Any, a: Any, b: Any, parent: Any = None, algorithm: Any = None
    ) -> Any:
        precision = int(parent.precision()) if hasattr(parent, "precision") else 53
        variable = Tree("variable", repr(x))
        tree = read(SR(f), {repr(x): variable})
        with path(tree, variable, SR(a), SR(b), precision) as way:
            if way.line.sample.substitution:
                raise TypeError("cannot evaluate an integral with parameters numerically")
            points = way.convergent_corners(tree)
            value = quadrature(way.line, tree, points, precision + 30)[0] * way.orientation
        pairs = (part.mid().man_exp() for part in (value.real, value.imag))
        real, imaginary = (ZZ(int(m)) * ZZ(2) ** int(e) for m, e in pairs)
        return ComplexField(precision)(real, imaginary) if imaginary else RealField(precision)(real)

    def _tderivative_(self, f: Any, x: Any, a: Any, b: Any, diff_param: Any = None) -> Any:
        f, x = SR(f), SR(x)
        inner = SR(0) if (diff_param - x).is_trivial_zero() else f.diff(diff_param)
        total = SR(0) if inner.is_trivial_zero() else self(inner, x, a, b)
        for end, sign in ((SR(b), 1), (SR(a), -1)):
            if end.has(diff_param):
                total += sign * f.subs({x: end}) * end.diff(diff_param)
        return total

    def _print_(self, f: Any, x: Any, a: Any, b: Any) -> str:
        return f"integrate({f}, {x}, {a}, {b})"

    def _print_latex_(self, f: Any, x: Any, a: Any, b: Any) -> str:
        return rf"\int_{{{latex(a)}}}^{{{latex(b)}}} {latex(f)}\,{{d {latex(x)}}}"


unevaluated_integral = UnevaluatedIntegral()
