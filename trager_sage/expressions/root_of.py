"""The symbolic real root of a polynomial. Sage's own algebraic numbers are slow in expressions."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import AA, QQ, SR, ZZ, PolynomialRing, RealField, latex
from sage.symbolic.function import BuiltinFunction

_RING = PolynomialRing(QQ, "t")


@lru_cache(maxsize=256)
def _real_roots(coefficients: tuple[Any, ...]) -> list[Any]:
    return sorted(_RING(list(coefficients)).roots(AA, multiplicities=False))


def _polynomial(coefficients: tuple[Any, ...]) -> Any:
    return _RING([QQ(c) for c in coefficients])


def _root(index: Any, *coefficients: Any) -> Any:
    return _real_roots(tuple(QQ(c) for c in coefficients))[ZZ(index) - 1]


class RootOf(BuiltinFunction):  # type: ignore[misc]
    r"""
    A real algebraic number, which definite and elliptic integrals use where radicals fail.

    INPUT:

    - ``p`` -- a polynomial in one variable over the rationals
    - ``k`` -- the place of the root among the distinct real ones, from the left and from 1

    OUTPUT: a symbolic constant

    EXAMPLES::

        sage: from trager_sage import root_of
        sage: r = root_of(x^3 + x + 1, 1); r
        root_of(t^3 + t + 1, 1)
        sage: r.n()
        -0.682327803828019
    """

    def __init__(self) -> None:
        # The operands are the index and the coefficients, so that no symbol is left in it.
        super().__init__("root_of", nargs=0, evalf_params_first=False)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if len(arguments) == 2:
            p, k = map(SR, arguments)
            if len(p.variables()) != 1:
                raise ValueError(f"{p} is not a polynomial in one variable")
            arguments = (k, *p.polynomial(QQ).list())
            if k not in ZZ or not 0 < ZZ(k) <= len(_real_roots(arguments[1:])):
                raise ValueError(f"{p} has no real root number {k}")
        return super().__call__(*arguments, hold=True)

    def __reduce__(self) -> str:
        return "root_of"

    def _eval_(self, *arguments: Any) -> None:
        return None

    def _evalf_(self, *arguments: Any, parent: Any = None, algorithm: Any = None) -> Any:
        return RealField(parent.precision() if hasattr(parent, "precision") else 53)(
            _root(*arguments)
        )

    def _tderivative_(self, *arguments: Any, diff_param: Any = None) -> Any:
        return SR(0)

    def _print_(self, index: Any, *coefficients: Any) -> str:
        return f"root_of({_polynomial(coefficients)}, {index})"

    def _print_latex_(self, index: Any, *coefficients: Any) -> str:
        return rf"\operatorname{{root}}_{{{index}}}\left({latex(_polynomial(coefficients))}\right)"


root_of = RootOf()


def as_root(value: Any) -> Any:
    """Return the expression for a real algebraic number."""
    polynomial = value.minpoly()
    coefficients = tuple((polynomial * polynomial.denominator()).list())
    roots = _real_roots(coefficients)
    near = RealField(2000)
    index = min(range(len(roots)), key=lambda i: abs(near(roots[i]) - near(value)))
    return root_of(index + 1, *coefficients)


def algebraic_value(expression: Any) -> Any:
    """Return the number that an expression wraps, or that a ``root_of`` stands for."""
    return expression.pyobject() if expression.is_numeric() else _root(*expression.operands())
