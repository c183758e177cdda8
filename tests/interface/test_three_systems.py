"""Random integrands as Sage's, as text and as SymPy's: each keeps the value that its system gives.

The three need not agree, since Sage rewrites an expression while it is being built.
"""

import itertools
import operator
from random import Random

import mpmath
import pytest
import sage.all as sage
import sympy
from oracles import expression
from sage.symbolic.operators import add_vararg, mul_vararg

import trager_sage as ts
from trager_sage.expressions.powers import principal_power

BATCHES, SIZE = 20, 25
POINTS = [
    {"x": (-23, 0), "a": (-17, 0)},
    {"x": (7, 41), "a": (-9, 37)},
    {"x": (-13, -6), "a": (8, -3)},
]
"""Tenths of the real and imaginary parts. The first is on cuts, the next beyond a period of exp."""


def drawn(chance):
    """Return a formula as nested tuples."""

    def rational(*texts):
        return "number", chance.choice(texts)

    def root(base):
        return "^", base, rational("1/2", "1/2", "-1/2", "3/2", "1/3", "-2/3")

    def over(u):
        return "^", u, ("number", "-1")

    def constant():
        a, c = ("symbol", "a"), rational("-2", "-8", "3", "-1/3", "5/2")
        inverse = chance.choice(["acosh", "atanh", "asin", "acos", "acoth"]), c
        plain = [c, c, a, root(c), root(over(a)), root(("exp", a)), ("log", c), inverse]
        return chance.choice(
            [*plain, root(over(("+", ("number", "1"), ("-", ("log", ("number", "7"))))))]
        )

    x = "symbol", "x"
    u = chance.choice([x, x, ("+", x, rational("1", "-2")), ("*", rational("2", "-3"), x)])
    exp, square = ("exp", u), ("^", u, ("number", "2"))
    kinds = [
        root(over(u)),
        ("*", root(over(u)), root(u)),
        ("*", root(("*", constant(), over(u))), x),
        ("*", root(square), chance.choice([x, over(u)])),
        root(("^", u, rational("3", "-2", "-3"))),
        root(root(u)),
        ("*", root(exp), chance.choice([x, exp, ("number", "1")])),
        root(("*", constant(), exp)),
        ("*", ("log", chance.choice([over(u), square, ("-", u)])), x),
        ("^", over(u), ("symbol", "a")),
        ("exp", ("*", rational("1/2", "-1/3"), ("log", over(u)))),
        over(("+", square, constant())),
        (chance.choice(["sin", "cosh", "atan", "asinh"]), u),
        over(root(("+", ("^", x, ("number", "3")), ("number", "2")))),
    ]
    term = "*", constant(), chance.choice(kinds)
    return ("+", term, constant()) if chance.random() < 0.2 else term


def built(formula, number, symbol, functions):
    head, *rest = formula
    if head in ("number", "symbol"):
        return (number if head == "number" else symbol)(rest[0])
    signs = {"+": operator.add, "*": operator.mul, "^": operator.pow, "-": operator.neg}
    parts = [built(part, number, symbol, functions) for part in rest]
    return (signs.get(head) or getattr(functions, head))(*parts)


def as_text(formula):
    head, *rest = formula
    if head in ("number", "symbol"):
        return f"({rest[0]})"
    parts = list(map(as_text, rest))
    return f"({head.join(parts)})" if parts[1:] else f"({head}{parts[0]})"


def fraction(text):
    top, _, bottom = str(text).partition("/")
    return mpmath.mpf(top) / mpmath.mpf(bottom or 1)


def principal_value(expression, point):
    """Evaluate one of Sage's expressions by mpmath alone."""
    head = expression.operator()
    if expression.is_symbol():
        return point[str(expression)]
    if expression.is_numeric():
        return mpmath.mpc(fraction(expression.real()), fraction(expression.imag()))
    if head is None:
        return {"pi": mpmath.pi, "e": mpmath.e}[str(expression)]
    parts = [principal_value(operand, point) for operand in expression.operands()]
    if head in (add_vararg, mul_vararg):
        return (mpmath.fsum if head is add_vararg else mpmath.fprod)(parts)
    # What is real stays on its cut, whatever the rounding.
    parts = [mpmath.chop(part, 1e-35) for part in parts]
    if head is operator.pow:
        return mpmath.power(*parts)
    return getattr(mpmath, {"abs": "fabs"}.get(head.name(), head.name().replace("arc", "a")))(
        *parts
    )


def inputs_and_values(formula, points):
    """Yield the formula in each system, with the values that the system gives it."""
    yield as_text(formula), [built(formula, fraction, point.get, mpmath) for point in points]
    theirs = built(formula, sympy.Rational, sympy.Symbol, sympy)
    # SymPy 1.11 prints acoth as a sum, without its brackets.
    printable = theirs.replace(sympy.acoth, sympy.Function("arccoth"))
    evaluate = sympy.lambdify(["x", "a"], printable, [{"arccoth": mpmath.acoth}, "mpmath"])
    yield theirs, [evaluate(**point) for point in points]
    ours = built(formula, lambda text: sage.SR(sage.QQ(text)), sage.SR.symbol, sage)
    yield ours, [principal_value(ours, point) for point in points]


@pytest.mark.parametrize("seed", range(BATCHES))
def test_each_answer_differentiates_back_to_its_systems_value(seed):
    chance, x = Random(seed), sage.SR.symbol("x")
    with mpmath.workdps(50):
        points = [
            {name: mpmath.chop(mpmath.mpc(*z) / 10) for name, z in point.items()}
            for point in POINTS
        ]
        rows = [list(inputs_and_values(drawn(chance), points)) for _ in range(SIZE)]
        texts, theirs, ours = ([f for f, _ in column] for column in zip(*rows, strict=True))
        # A time limit costs a fork, so those that can share one do.
        limited = [
            [ts.integrate(text, x, timeout=100) for text in texts],
            ts.integrate(sympy.Matrix(theirs), x, timeout=100).list(),
            ts.integrate(sage.vector(sage.SR, ours), x, timeout=100).list(),
        ]
        for row, others in zip(rows, zip(*limited, strict=True), strict=True):
            for (f, values), other in zip(row, others, strict=True):
                answer = ts.integrate(f, x)
                assert repr(other) == repr(answer), f
                slope = answer.diff(x)
                for point, value in zip(points, values, strict=True):
                    found = principal_value(slope, point)
                    assert abs(found - value) < 1e-25 * (1 + abs(value)), (f, answer, point)


def test_a_power_is_written_with_its_principal_value_under_assumptions():
    sage.assume(expression("t"), "real")
    sage.assume(expression("c > 0"))
    texts = "-2 sqrt(3) (-1)^(5/3) 1/(1-pi) exp(4*I) exp(x) exp(t) 1/x x^-3 x^-2 x^-a sqrt(x)"
    texts += " t^3 t^2 t^-2 1/t c 1/c cosh(x) 1/log(1/2)"
    bases = [expression(f"({u})*({v})") for u, v in itertools.combinations(texts.split(), 2)]
    with mpmath.workdps(50):
        real = {name: fraction(value) for name, value in zip("tca", (-3, 5, 3), strict=True)}
        for base, k in itertools.product(bases, map(expression, ("1/2", "-2/3", "I", "a"))):
            for point in ({**real, "x": z} for z in (fraction(-2), mpmath.mpc(1, 4))):
                u, e, found = (
                    principal_value(f, point) for f in (base, k, principal_power(base, k))
                )
                assert mpmath.almosteq(found, mpmath.chop(u, 1e-35) ** e, 1e-25), (base, k)
