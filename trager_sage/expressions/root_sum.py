"""The symbolic sum over the roots of a polynomial."""

from __future__ import annotations

from functools import reduce
from operator import add, mul

from sage.all import QQ, SR, ComplexField, PolynomialRing, latex
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg

from ..constants.pari import require_pari
from .heads import function_named
from .numbers import number_in, settled, to_ball, widened
from .templates import Binder, Operand, Shape, Template


def _value(shape: Shape, slots: list[ComplexBall], bound: Element, field: Parent) -> Element:
    """Evaluate a shape where its variable is a ball, or the generator of the polynomials."""
    if not isinstance(shape, list):
        if isinstance(shape, str):
            return field(QQ(shape, 16))
        return bound if shape is None else slots[shape]
    name, *parts = shape
    values = [_value(part, slots, bound, field) for part in parts]
    if name in ("+", "*"):
        return reduce(add if name == "+" else mul, values)
    if name == "^":
        exponent = QQ(parts[1], 16) if isinstance(parts[1], str) else values[1]
        if exponent.parent() is QQ and exponent.denominator() == 1:
            return values[0] ** exponent.numerator()
        return settled(values[0]) ** exponent
    if name == "root_sum":
        return _total(Template.of_operands(values), field)
    if len(values) == 1 and hasattr(values[0], str(name)):
        return field(getattr(settled(values[0]), str(name))())
    centres = (ComplexField(field.precision())(settled(value).mid()) for value in values)
    return widened(function_named(str(name), len(values))(*centres), field)


def _roots(polynomial: Polynomial) -> list[ComplexBall]:
    """Enclose the roots, each as often as it counts."""
    require_pari("the value of a root_sum")
    field, degree, found = polynomial.base_ring(), polynomial.degree(), []
    numbers = ComplexField(field.precision())
    centre = PolynomialRing(numbers, "t")([settled(c).mid() for c in polynomial.list()])
    is_real = not any(c.imag() for c in centre.list())
    for root in centre.__pari__().polroots(precision=field.precision()):
        z = field(numbers(root))
        # Some root lies within either of these distances.
        error = (polynomial(z) / polynomial[degree]).above_abs() ** (1 / QQ(degree))
        newton = degree * polynomial(z) / polynomial.derivative()(z)
        z = z.add_error(newton.above_abs() if newton.above_abs() < error else error.above_abs())
        found.append(field(z.real()) if is_real and z.imag().contains_zero() else z)
    return found


def _total(template: Template, field: Parent) -> ComplexBall:
    slots, (p, body) = [to_ball(slot, field) for slot in template.slots], template.shapes
    ring = PolynomialRing(field, "t")
    roots = _roots(ring(_value(p, slots, ring.gen(), field)))
    return sum((_value(body, slots, root, field) for root in roots), field.zero())


class RootSum(Binder):
    r"""
    The sum of an expression over the roots of a polynomial, with multiplicity.

    INPUT:

    - ``p`` -- a polynomial in ``t``, as a symbolic expression
    - ``t`` -- the symbol that runs over the roots
    - ``body`` -- the expression to sum

    OUTPUT: a symbolic expression in which ``t`` is bound, so that ``subs`` and ``variables`` do
    not see it. It can be differentiated, evaluated, compared, plotted, compiled and converted to
    SymPy. Its ``operands`` are private; ``root_sum.parts`` gives the three arguments back.

    EXAMPLES::

        sage: from trager_sage import root_sum
        sage: x, t = var('x t')
        sage: s = root_sum(t^3 + t + 1, t, t*log(x - t))
        sage: s.diff(x)
        root_sum(t^3 + t + 1, t, -t/(t - x))
        sage: s.diff(x).subs(x=1).n()  # abs tol 1e-12
        -1.66666666666667
        sage: s.subs(x=t)
        root_sum(s^3 + s + 1, s, s*log(-s + t))
        sage: root_sum.parts(s)
        [t^3 + t + 1, t, t*log(-t + x)]
        sage: latex(s)
        \sum_{t^{3} + t + 1 = 0} t \log\left(-t + x\right)
    """

    def __init__(self) -> None:
        super().__init__("root_sum")

    def __reduce__(self) -> str:
        return "root_sum"

    def _trivial(self, *arguments: Expression) -> Expression | None:
        if len(arguments) != 3:
            raise TypeError("root_sum takes a polynomial, its variable and an expression")
        p, t, body = arguments
        if not p.is_polynomial(t) or p.is_trivial_zero():
            raise ValueError(f"{p} is not a nonzero polynomial in {t}")
        return SR(0) if body.is_trivial_zero() or not p.has(t) else None

    def _tderivative_(self, *operands: Operand, diff_param: Expression = None) -> Expression:
        p, t, body = self._opened(operands, is_shown=False)
        derivative = body.diff(diff_param)
        if p.has(diff_param):
            derivative -= body.diff(t) * p.diff(diff_param) / p.diff(t)
        return self._like(operands, p, t, derivative)

    def _evalf_(self, *operands: Operand, parent: Parent = None, algorithm: str = "") -> Element:
        template = self._template(operands)
        return number_in(parent, lambda field: _total(template, field))

    def _sympy_(self, *operands: Operand) -> object:
        import sympy

        p, t, body = (part._sympy_() for part in self._opened(operands))
        bound = sympy.Dummy(t.name)
        return sympy.RootSum(p.subs(t, bound), sympy.Lambda(bound, body.subs(t, bound)), bound)

    def _print_(self, *operands: Operand) -> str:
        return "root_sum({}, {}, {})".format(*self._opened(operands))

    def _print_latex_(self, *operands: Operand) -> str:
        p, t, body = self._opened(operands)
        summand = rf"\left({latex(body)}\right)" if body.operator() is add_vararg else latex(body)
        others = len(p.variables()) > 1
        return rf"\sum_{{{latex(t) + ' : ' if others else ''}{latex(p)} = 0}} {summand}"


root_sum = RootSum()
