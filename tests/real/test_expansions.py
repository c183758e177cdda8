"""Zeros, limits and convergence, against the classical answers."""

from math import factorial

import mpmath
import pytest
from oracles import expression, x

from trager_sage.expressions.context import Context
from trager_sage.expressions.from_sage import read
from trager_sage.expressions.opening import written
from trager_sage.expressions.tree import Tree
from trager_sage.real.cells import cells
from trager_sage.real.gauss_series import expansion
from trager_sage.real.interval import Interval, Unresolved, read_end, written_end
from trager_sage.real.limits import finite_part, limit, poles
from trager_sage.real.zeros import zeros

X = Tree("variable", "x")
WAVES = ["sin(sin(8*x)) - 1/2", "exp(sin(3*x)) + sin(3*x) - 1/10", "exp(x^2) + exp(x) - 5"]


def posed(text, low, high):
    context = Context(reals=frozenset("x"))
    ends = (context.simplified(read_end(expression(str(end)))) for end in (low, high))
    return context.simplified(read(expression(text), {"x": X})), Interval(X, *ends, context)


def is_close(found, text):
    wanted = expression(text)
    return found == wanted if wanted.is_infinity() else abs((found - wanted).n(100)) < 1e-25


@pytest.mark.parametrize(
    "text, low, high, wanted",
    [
        ("x^5 - 5*x^3 + 4*x", -2, 3, ["-1", "0", "1", "2"]),
        ("x^3 - 2", "-oo", "oo", ["2^(1/3)"]),
        ("x^2 - pi", "-oo", 0, ["-sqrt(pi)"]),
        ("x^6 - pi*x^3 - 1", "-oo", 0, ["-((sqrt(pi^2 + 4) - pi)/2)^(1/3)"]),
        ("x^4 - e", -2, 2, ["-e^(1/4)", "e^(1/4)"]),
        ("x^3 + pi*x + 1", 0, 9, []),
        ("x^3 - sqrt(2)*x^2 + x - sqrt(2)", 0, 9, ["sqrt(2)"]),
        ("sqrt(x + 2) - x", -2, 9, ["2"]),
        ("2*sin(x) - 1", 0, 7, ["pi/6", "5*pi/6", "13*pi/6"]),
        ("2*cos(2*x + 1) + 1", -2, 2, ["-pi/3 - 1/2", "pi/3 - 1/2", "2*pi/3 - 1/2"]),
        ("cos(x) + 1", 0, 7, ["pi"]),
        ("sin(x) - cos(2*x)", 0, 5, ["pi/6", "5*pi/6", "3*pi/2"]),
        ("sin(x) + cos(x) + 1", 0, 5, ["pi", "3*pi/2"]),
        ("exp(2*x) - 3*exp(x) + 2", -1, 1, ["0", "log(2)"]),
        ("cosh(x) - 2", -9, 9, ["-arccosh(2)", "arccosh(2)"]),
        ("2^(x + 1) - 8", 0, 9, ["2"]),
        ("log(x)^2 - 4", 0, "oo", ["e^-2", "e^2"]),
        ("exp(x^2) - 2", -9, 9, ["-sqrt(log(2))", "sqrt(log(2))"]),
        ("x^pi - 2", 0, 9, ["2^(1/pi)"]),
        ("4*arctan(x) - pi", 0, 9, ["1"]),
        ("exp(sin(x)) - 1", 1, 7, ["pi", "2*pi"]),
        ("cos(sin(x)) - 1/3", "-oo", "oo", []),
        ("x*sin(x) + 2", -3, 3, []),
    ],
)
def test_zeros_are_exact(text, low, high, wanted):
    function, interval = posed(text, low, high)
    (cell,) = cells(function, interval)
    found = [part.low for part in interval.split(zeros(cell.function, cell.interval))[1:]]
    assert len(found) == len(wanted)
    assert all(is_close(written(u), v) for u, v in zip(found, wanted, strict=True))


@pytest.mark.parametrize("text", ["x + exp(x)", "x*sin(x) - 1", "x^3 + pi*x + 1", *WAVES])
def test_a_zero_without_a_formula_is_not_overlooked(text):
    with pytest.raises(Unresolved):
        zeros(*posed(text, -3, 3))


@pytest.mark.parametrize(
    "text, low, high, side, wanted",
    [
        ("(sin(x) - x)/x^3", 0, 1, 1, "-1/6"),
        ("(cos(x) - 1 + x^2/2)/x^4", -1, 0, -1, "1/24"),
        ("(sin(x + 1) - sin(1) - x*cos(1))/x^2", 0, 1, 1, "-sin(1)/2"),
        ("(sinh(x) - x)/(cosh(x) - 1)^(3/2)", 0, 1, 1, "sqrt(2)/3"),
        ("(exp(x) - 1 - x)/x^2", 0, 1, 1, "1/2"),
        ("(log(1 + x) - x + x^2/2)/x^3", 0, 1, 1, "1/3"),
        ("(arctan(x) - x)/x^3", 0, 1, 1, "-1/3"),
        ("(arcsin(x) - x - x^3/6)/x^5", 0, 1, 1, "3/40"),
        ("(arctan(x) - pi/4 - (x - 1)/2 + (x - 1)^2/4)/(x - 1)^3", 1, 2, 1, "1/12"),
        ("(arctanh(x) - x)/(arcsinh(x) - x)", 0, "1/2", 1, "-2"),
        ("(pi/2 - arcsin(x))/sqrt(1 - x)", 0, 1, -1, "sqrt(2)"),
        ("(pi/2 + arcsin(x))/sqrt(1 + x)", -1, 0, 1, "sqrt(2)"),
        ("arctanh(x) + log(1 - x)/2", 0, 1, -1, "log(2)/2"),
        ("x*(pi/2 + arctan(x))", "-oo", -1, 1, "-1"),
        ("arcsinh(x) + log(-x)", "-oo", -1, 1, "-log(2)"),
        ("(1 + 1/x)^x", 1, "oo", -1, "e"),
        ("x*((1 + 1/x)^x - e)", 1, "oo", -1, "-e/2"),
        ("x^x", 0, 1, 1, "1"),
        ("sqrt(x^2 + x) + x", "-oo", -1, 1, "-1/2"),
        ("(x^3 + x^2)^(1/3) - x", 1, "oo", -1, "1/3"),
        ("log(1 + exp(x)) - x", 0, "oo", -1, "0"),
        ("exp(x)*(log(1 + exp(x)) - x)", 0, "oo", -1, "1"),
        ("tanh(x)", "-oo", 0, 1, "-1"),
        ("exp(sqrt(x))/x^100", 1, "oo", -1, "oo"),
        ("exp(x)/exp(x^2/1000)", 1, "oo", -1, "0"),
        ("log(log(x))/log(x)", 3, "oo", -1, "0"),
        ("log(x + log(x)) - log(x)", 3, "oo", -1, "0"),
        ("log(exp(1000)*x)", 0, 1, 1, "-oo"),
        ("exp(1/x)", -1, 0, -1, "0"),
        ("sin(x)/x + 2", 1, "oo", -1, "2"),
    ],
)
def test_limits(text, low, high, side, wanted):
    parts = cells(*posed(text, low, high))
    assert is_close(written_end(limit(parts[0 if side > 0 else -1], side)), wanted)


@pytest.mark.parametrize(
    "text, low, high, side, wanted",
    [
        ("log(-1 + I*x)", 0, 1, 1, "I*pi"),
        ("log(-1 + I*x)", -1, 0, -1, "-I*pi"),
        ("sqrt(-4 + I*x)", -1, 0, -1, "-2*I"),
        ("log(x - I)", "-oo", 0, 1, "-I*pi"),
        ("log(I*x - x^2)", -1, 0, -1, "-I*pi/2"),
        ("log(sqrt(x + I) - sqrt(I) - 1)", -1, 0, -1, "I*pi"),
        ("arctanh(x)", 1, 2, -1, "arctanh(1/2) - I*pi/2"),
        ("arctanh(x)", -2, -1, 1, "-arctanh(1/2) + I*pi/2"),
        ("arctan(I*x)", 0, "1/2", -1, "I*arctanh(1/2)"),
        ("x^(1/3)", -8, 0, 1, "1 + I*sqrt(3)"),
        ("x^pi", -1, 0, 1, "exp(I*pi^2)"),
    ],
)
def test_a_limit_on_a_cut_keeps_its_side(text, low, high, side, wanted):
    parts = cells(*posed(text, low, high))
    assert is_close(written(finite_part(parts[0 if side > 0 else -1], side)), wanted)


@pytest.mark.parametrize(
    "text, low, high, converges",
    [
        ("x^(-999/1000)", 0, 1, True),
        ("1/x", 1, "oo", False),
        ("1/(x*log(x))", 2, "oo", False),
        ("1/(x*log(x)^2)", 2, "oo", True),
        ("1/(x*log(x)*log(log(x)))", 3, "oo", False),
        ("1/(x*log(x)*log(log(x))^2)", 3, "oo", True),
        ("log(x)^9/sqrt(x)", 0, 1, True),
        ("sin(x)/sqrt(x)", 0, "oo", True),
        ("sin(x)^2/x", 1, "oo", False),
        ("sin(x^2)", 0, "oo", True),
        ("x*sin(x^2)", 0, "oo", False),
        ("sin(sqrt(x))/sqrt(x)", 1, "oo", False),
        ("sin(1/x)/x", 0, 1, True),
        ("sin(log(x))/x", 1, "oo", False),
        ("x^9*cos(exp(x))", 0, "oo", True),
        ("exp(x)*cos(exp(x))", 0, "oo", False),
        ("1/x - 1/sin(x)", 0, 1, True),
        ("1/x^2 - 1/(x*sinh(x)) + 1/x", 0, 1, False),
        ("x/(exp(x) - 1)", 0, "oo", True),
        ("sqrt(x^2 + 1) - x", 0, "oo", False),
        ("(sin(x)^2 + cos(x)^2 - 1)/x^3", 0, 1, True),
    ],
)
def test_convergence(text, low, high, converges):
    assert (not list(poles(cells(*posed(text, low, high))))) == converges


@pytest.mark.parametrize(
    "name", ["exp", "log", "sin", "cos", "sinh", "cosh", "asin", "atan", "asinh", "atanh", "cbrt"]
)
def test_taylor_coefficients_are_those_of_mpmath(name):
    text = "x^(1/3)" if name == "cbrt" else f"{name}(x)"
    f, third = expression(text), expression("1/3")
    with mpmath.workdps(40):
        wanted = mpmath.taylor(getattr(mpmath, name), mpmath.mpf(1) / 3, 5)[-1]
    known = sum(f.diff(x, k).subs(x=third) * (x - third) ** k / factorial(k) for k in range(5))
    parts = cells(*posed(f"({text} - ({known}))/(x - 1/3)^5", "1/3", "1/2"))
    assert float(written_end(limit(parts[0], 1))) == pytest.approx(float(wanted))


@pytest.mark.parametrize("point, z", [(0, "1/50"), (1, "49/50"), (None, "-50")])
def test_gauss_function_near_its_singular_points(point, z):
    arguments = (posed(text, 0, 1)[0] for text in ("1/3", "3/4", z))
    terms, size = map(written, expansion(Tree("call", "hypergeometric", (*arguments,)), point, 4))
    error = abs(
        complex(terms.n()) - mpmath.hyp2f1(mpmath.mpf(1) / 3, 0.75, 1.75, float(expression(z)))
    )
    assert abs(size.n()) / 100 < error < abs(size.n())
