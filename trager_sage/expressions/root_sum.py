"""The symbolic sum over the roots of a polynomial."""

from __future__ import annotations

from typing import Any

from sage.all import SR, ComplexField, PolynomialRing, RealField, latex
from sage.symbolic.function import BuiltinFunction


class RootSum(BuiltinFunction):  # type: ignore[misc]
    r"""
    The sum of an expression over the roots of a polynomial, with multiplicity.

    INPUT:

    - ``p`` -- a polynomial in ``t``, as a symbolic expression
    - ``t`` -- the symbol that runs over the roots
    - ``body`` -- the expression to sum

    OUTPUT: a symbolic expression, which ``diff``, ``subs``, ``n`` and ``latex`` handle

    EXAMPLES::

        sage: from trager_sage import root_sum
        sage: x, t = var('x t')
        sage: s = root_sum(t^3 + t + 1, t, t*log(x - t))
        sage: s.diff(x)
        root_sum(t^3 + t + 1, t, -t/(t - x))
        sage: s.diff(x).subs(x=1).n()  # abs tol 1e-12
        -1.66666666666667
        sage: latex(s)
        \sum_{t^{3} + t + 1 = 0} t \log\left(-t + x\right)
    """

    def __init__(self) -> None:
        super().__init__("root_sum", nargs=3, evalf_params_first=False)

    def __reduce__(self) -> str:
        return "root_sum"

    def _eval_(self, p: Any, t: Any, body: Any) -> Any:
        p, t, body = SR(p), SR(t), SR(body)
        if not t.is_symbol():
            raise TypeError(f"the second argument of root_sum must be a symbol, not {t}")
        if not p.is_polynomial(t) or p.is_trivial_zero():
            raise ValueError(f"{p} is not a nonzero polynomial in {t}")
        return SR(0) if body.is_trivial_zero() or not p.has(t) else None

    def _tderivative_(self, p: Any, t: Any, body: Any, diff_param: Any = None) -> Any:
        p, t, body = SR(p), SR(t), SR(body)
        if (diff_param - t).is_trivial_zero():
            return SR(0)
        derivative = body.diff(diff_param)
        if p.has(diff_param):
            derivative -= body.diff(t) * p.diff(diff_param) / p.diff(t)
        return self(p, t, derivative)

    def _evalf_(self, p: Any, t: Any, body: Any, parent: Any = None, algorithm: Any = None) -> Any:
        p, t, body = SR(p), SR(t), SR(body)
        precision = parent.precision() if hasattr(parent, "precision") else 53
        field = ComplexField(2 * precision + 50)
        coefficients = [field(c.n(field.prec())) for c in p.expand().list(t)]
        total = field(0)
        for root, multiplicity in PolynomialRing(field, "t")(coefficients).roots():
            total += multiplicity * field(body.subs({t: root}).n(field.prec()))
        if abs(total.imag()) <= abs(total.real()) >> precision + 10:
            return RealField(precision)(total.real())
        return ComplexField(precision)(total)

    def _print_latex_(self, p: Any, t: Any, body: Any) -> str:
        summand = latex(body)
        if SR(body).operator() is (SR(t) + 1).operator():
            summand = rf"\left({summand}\right)"
        others = len(SR(p).variables()) > 1
        return rf"\sum_{{{latex(t) + ' : ' if others else ''}{latex(p)} = 0}} {summand}"


root_sum = RootSum()
