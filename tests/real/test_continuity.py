"""Antiderivatives without jumps, for all the allowed parameters, and real special forms."""

import mpmath
import pytest
import sympy
from oracles import expression, x
from sage.all import assume

import trager_sage as ts

STEP = {"unit_step": lambda u: int(u >= 0)}


def assert_spans(F, f, ends, **point):
    function = sympy.lambdify(sympy.Symbol("x"), f.subs(**point)._sympy_(), [STEP, "mpmath"])
    ends = [expression(end) for end in ends.split(",")]
    values = [complex(F.subs(**point).subs(x=end).n(200)) for end in ends]
    for k in range(1, len(ends)):
        wanted = complex(mpmath.quad(function, [float(end) for end in ends[k - 1 : k + 1]]))
        assert values[k] - values[k - 1] == pytest.approx(wanted, rel=1e-7, abs=1e-9)


@pytest.mark.parametrize(
    "text, ends, point",
    [
        ("abs(x - n)", "-1,1,2", {"n": 1}),
        ("sgn(x - a)*exp(x)", "-3,-2,2", {"a": -2}),
        ("max_symbolic(x, a, b)", "0,1+1/10^9,2+1/10^9,3", {"a": 1, "b": 2}),
        ("max_symbolic(x, a, b)", "0,1+1/10^9,2+1/10^9,3", {"a": 2, "b": 1}),
        ("abs(x^2 - a)", "-3,-2,2,3", {"a": 4}),
        ("abs(x^2 - a)", "-3,0,3", {"a": -4}),
        ("abs(cos(x))", "-4,-pi/2,pi/2,3*pi/2,7", {}),
        ("x*abs(sin(x))", "-4,-pi,0,pi,2*pi,7", {}),
        ("heaviside(sin(x))*exp(x)", "-4,-pi+1/10^9,1/10^9,pi+1/10^9,4", {}),
        ("unit_step(sin(x))*exp(x)", "-4,-pi,0,pi,2*pi,7", {}),
        ("unit_step(x - 1)*x", "0,1,2", {}),
        ("exp(-x)*sgn(sin(x))", "-4,-pi,0,pi,2*pi,7", {}),
    ],
)
def test_steps_at_corners(text, ends, point):
    assume(expression("n"), "integer")
    assert_spans(ts.integrate(expression(text), x), expression(text), ends, **point)


def test_a_staircase_is_real():
    assert "I" not in str(ts.integrate(expression("abs(sin(x))*exp(-x)"), x))


@pytest.mark.parametrize(
    "text, low, high, ends",
    [
        ("1/(1 + sin(x)^4)", 0, 9, "1/2,2,4,6,8"),
        ("sqrt(1 - cos(x))", "-oo", "oo", "-7,-2*pi+1/10^9,-1/10^9,1/10^9,6"),
        ("1/((x^2 + x + 1)*sqrt(x^2 + 1))", 3, -3, "-2,-1/2,1/2,2"),
        ("1/(x^2 - 1)", 1, 9, "2,3"),
        ("x^(1/3) + x^(1/4)", -9, -1, "-8,-2"),
        ("arctanh(x)", 2, 9, "3,4"),
        ("x^(2/3)", -9, -1, "-8,-2"),
        ("1/(x + I)", "-oo", "oo", "-2,3"),
        ("(2*x + I)/(x^2 + I*x - 1)", -3, 3, "-2,0,2"),
    ],
)
def test_continuous_mends_an_interval(text, low, high, ends):
    f = expression(text)
    assert_spans(ts.antiderivative(f, x).continuous(low, high), f, ends)


def test_continuous_refuses_a_pole():
    with pytest.raises(ValueError, match="not integrable at x = 1"):
        ts.antiderivative(1 / (x - 1), x).continuous(0, 2)


@pytest.mark.parametrize(
    "text, option, parts",
    [
        ("1/sqrt(x^5 - 1)", "special", ["3/2,3"]),
        ("1/sqrt(x^3 - x)", "elliptic", ["-3/4,-1/4", "2,3"]),
        ("1/sqrt(sin(x))", "elliptic", ["1,2", "7,8"]),
    ],
)
def test_special_functions_can_be_real(text, option, parts):
    f = expression(text)
    F = ts.integrate(f, x, real=True, **{option: True})
    for ends in parts:
        assert_spans(F, f, ends)
        assert abs(F.subs(x=expression(ends.split(",")[0])).n().imag()) < 1e-12
