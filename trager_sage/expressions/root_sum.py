"""The symbolic sum over the roots of a polynomial."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial, reduce
from itertools import combinations
from operator import add, mul

from sage.all import QQ, SR, ComplexField, PolynomialRing, QQbar, latex
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.element import parent as parent_of
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg

from ..constants.pari import require_pari
from .heads import function_named
from .numbers import is_enclosure, number_in, precision_of, to_ball, widened
from .templates import Binder, Operand, Shape, Template

EXACT_BITS = 300
"""From this precision on, exact numbers settle what the balls leave open."""


@dataclass(frozen=True)
class _Number:
    """A ``ball``, and a way to the ``exact`` value that raises ``TypeError`` if there is none."""

    ball: ComplexBall
    exact: Callable[[], Element]

    def at_cut(self) -> ComplexBall:
        """Return the ball, on an axis if it meets one and the value provably lies there."""
        ball, field = self.ball, self.ball.parent()
        real, imaginary = ball.real(), ball.imag()
        if real.is_zero() or imaginary.is_zero() or field.precision() < EXACT_BITS:
            return ball
        with suppress(TypeError, ZeroDivisionError):
            if imaginary.contains_zero() and self.exact().imag() == 0:
                return field(real)
            if real.contains_zero() and self.exact().real() == 0:
                return field(0, imaginary)
        return ball


def _algebraic(value: Operand) -> Element:
    """Return a slot as an algebraic number. A float is the rational that it holds."""
    number = SR(value).pyobject() if SR(value).is_numeric() else value
    parent = parent_of(number)
    if isinstance(number, float | complex) or not (parent is SR or parent.is_exact()):
        if is_enclosure(parent):
            raise TypeError("an interval is no exact number")
        parts = ComplexField(precision_of(parent))(number)
        return QQbar(parts.real().exact_rational()) + QQbar.gen() * parts.imag().exact_rational()
    try:
        return QQbar(number)
    except (ValueError, NotImplementedError) as error:
        raise TypeError(*error.args) from None


def _exact(shape: Shape, slots: list[_Number], bound: Callable[[], Element]) -> Element:
    """Evaluate an algebraic shape where its variable is a number, or a generator."""
    if not isinstance(shape, list):
        if isinstance(shape, str):
            return QQbar(QQ(shape, 16))
        return bound() if shape is None else slots[shape].exact()
    name, *parts = shape
    if name == "^" and isinstance(parts[1], str):
        return _exact(parts[0], slots, bound) ** QQ(parts[1], 16)
    if name not in ("+", "*"):
        raise TypeError(f"{name} is not algebraic")
    return reduce(add if name == "+" else mul, (_exact(part, slots, bound) for part in parts))


def _value(shape: Shape, slots: list[_Number], bound: _Number, field: Parent) -> _Number:
    """Evaluate a shape where its variable is a number, or the generator of the polynomials."""
    exact = partial(_exact, shape, slots, bound.exact)
    if not isinstance(shape, list):
        if isinstance(shape, str):
            return _Number(field(QQ(shape, 16)), exact)
        return bound if shape is None else slots[shape]
    name, *parts = shape
    values = [_value(part, slots, bound, field) for part in parts]
    balls = [value.ball for value in values]
    if name in ("+", "*"):
        ball = reduce(add if name == "+" else mul, balls)
    elif name == "^":
        exponent = QQ(parts[1], 16) if isinstance(parts[1], str) else balls[1]
        is_whole = exponent.parent() is QQ and exponent.denominator() == 1
        ball = balls[0] ** exponent.numerator() if is_whole else values[0].at_cut() ** exponent
    elif name == "root_sum":
        inner = Template.of_operands(balls)
        ball = _total(inner.shapes, values[len(values) - len(inner.slots) :], field)
    elif len(values) == 1 and hasattr(balls[0], str(name)):
        ball = field(getattr(values[0].at_cut(), str(name))())
    else:
        centres = (ComplexField(field.precision())(value.at_cut().mid()) for value in values)
        ball = widened(function_named(str(name), len(values))(*centres), field)
    return _Number(ball, exact)


def _isolated_roots(polynomial: Polynomial) -> list[ComplexBall] | None:
    """Return disjoint balls with one root in each, if this precision finds them."""
    require_pari("the value of a root_sum")
    field, degree, found = polynomial.base_ring(), polynomial.degree(), []
    numbers = ComplexField(field.precision())
    centre = PolynomialRing(numbers, "t")([c.mid() for c in polynomial.list()])
    if degree > 0 and polynomial[degree].contains_zero():
        return None
    for root in centre.__pari__().polroots(precision=field.precision()):
        z = field(numbers(root))
        # Some root lies within this distance.
        found.append(z.add_error((degree * polynomial(z) / polynomial.derivative()(z)).above_abs()))
    if any(z.overlaps(w) for z, w in combinations(found, 2)):
        return None
    if not all(c.imag().is_zero() for c in polynomial.list()):
        return found
    # The conjugate of a root is a root.
    mirrors = ([w for w in found if w.overlaps(z.conjugate())] for z in found)
    pairs = zip(found, mirrors, strict=True)
    return [field(z.real()) if len(near) == 1 and near[0] is z else z for z, near in pairs]


def _total(shapes: list[Shape], slots: list[_Number], field: Parent) -> ComplexBall:
    (p, body), ring = shapes, PolynomialRing(field, "t")
    generator = _Number(ring.gen(), PolynomialRing(QQbar, "t").gen)

    @cache
    def exact_roots() -> list[Element]:
        polynomial = generator.exact().parent()(_exact(p, slots, generator.exact))
        return [root for root, count in polynomial.roots() for _ in range(count)]

    def inside(ball: ComplexBall) -> Element:
        near = [root for root in exact_roots() if field(root).overlaps(ball)]
        if len(near) != 1:
            raise TypeError("the root is not isolated")
        return near[0]

    roots = None
    if (balls := _isolated_roots(ring(_value(p, slots, generator, field).ball))) is not None:
        roots = [_Number(ball, partial(inside, ball)) for ball in balls]
    elif field.precision() >= EXACT_BITS:
        with suppress(TypeError):
            roots = [_Number(field(root), partial(QQbar, root)) for root in exact_roots()]
    if roots is None:
        return field(1) / field(0)
    return sum((_value(body, slots, root, field).ball for root in roots), field.zero())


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

        def evaluate(field: Parent) -> ComplexBall:
            slots = [_Number(to_ball(u, field), partial(_algebraic, u)) for u in template.slots]
            return _total(template.shapes, slots, field)

        return number_in(parent, evaluate)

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
