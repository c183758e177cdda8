"""Definite integrals beyond the algebraic ones, against the values in tables."""

import pytest
from oracles import expression, x
from sage.all import assume

import trager_sage as ts

TABLE = [
    ("1/(2 + cos(x))", "0", "4*pi", "4*pi/sqrt(3)"),
    ("sqrt(1 - cos(x))", "-2*pi", "4*pi", "12*sqrt(2)"),
    ("abs(sin(x))", "1000*pi", "0", "-2000"),
    ("1/(1 + sin(x))", "0", "1", "1 - cos(1)/(1 + sin(1))"),
    ("sqrt(tan(x))", "0", "pi/2", "pi/sqrt(2)"),
    ("1/sqrt(sin(x))", "0", "pi", "beta(1/4, 1/2)"),
    ("sqrt(1 + sin(2*x + 1)^2)", "-1/2", "pi - 1/2", "2*elliptic_ec(-1)"),
    ("1/(1 + 2*exp(I*x))", "0", "2*pi", "0"),
    ("1/(2 + exp(I*x))", "0", "2*pi", "pi"),
    ("sqrt(sec(x))", "pi", "4", "2*I*elliptic_f(2 - pi/2, 2)"),
    ("sech(x)", "-oo", "oo", "pi"),
    ("1/(1 + 2^x)", "0", "oo", "1"),
    ("1/(x*log(x)^2)", "2", "oo", "1/log(2)"),
    ("log(x)^2/sqrt(x)", "0", "1", "16"),
    ("log(x)", "-1", "1", "I*pi - 2"),
    ("arccos(x)^2", "-1", "1", "pi^2 - 4"),
    ("arccot(x)/x^2", "1", "oo", "pi/4 - log(2)/2"),
    ("arccosh(x)", "1", "2", "2*log(2 + sqrt(3)) - sqrt(3)"),
    ("x*log(2*x^sqrt(2))", "0", "1", "log(2)/2 - sqrt(2)/4"),
    ("x^3*exp(-x^2)", "0", "oo", "1/2"),
    ("exp(-x)*x*sin(x)", "0", "oo", "1/2"),
    ("exp(1/x)/x^2", "-1", "0", "1/e"),
    ("((x - 1)*exp(x) + 1)/x^2", "0", "1", "e - 2"),
    ("exp(-abs(x))", "-oo", "oo", "2"),
    ("x*sec(x)^2", "0", "pi/4", "pi/4 - log(2)/2"),
    ("cos(x)*log(sin(x))", "0", "pi/2", "-1"),
    ("x*exp(x)/(1 + exp(x))^2", "0", "oo", "log(2)"),
    ("x^m*log(x)", "0", "1", "-1/(m + 1)^2"),
    ("exp(-a*x)*cos(b*x)", "0", "oo", "a/(a^2 + b^2)"),
    ("1/(a + b*cos(x))", "0", "2*pi", "2*pi/sqrt(a^2 - b^2)"),
    ("sin(pi*x/a)^2", "0", "a", "a/2"),
    ("x*exp(x)", "b", "a", "(a - 1)*exp(a) - (b - 1)*exp(b)"),
    ("1/sqrt(1 - m*sin(x)^2)", "0", "a", "elliptic_f(a, m)"),
    ("sqrt(1 - m*sin(x)^2)", "0", "pi/2", "elliptic_ec(m)"),
    ("tan(x)", "0", "m", "-log(cos(m))"),
]


@pytest.mark.parametrize("text, low, high, value", TABLE)
def test_values(text, low, high, value):
    assume(*map(expression, ("m > 0", "m < 1", "a > b", "b > 0")))
    found = ts.integrate(text, "x", low, high)
    assert "integrate" not in str(found)
    point = {"m": expression("2/7"), "a": 9, "b": 2}
    assert abs((found - expression(value)).subs(**point).n(100)) < 1e-25


@pytest.mark.parametrize(
    "text, low, high, words",
    [
        ("tan(x)", 0, 2, r"at x = 1/2\*pi"),
        ("1/(1 - exp(x))", -1, 1, "at x = 0"),
        ("sin(x)^2", 0, "oo", r"at x = \+Infinity"),
        ("1/(2 + sin(x))", 0, "oo", "period"),
        ("x*sin(x)", 0, "oo", r"at x = \+Infinity"),
        ("log(x)/x", 0, 1, "at x = 0"),
        ("exp(1/x)", 0, 1, "at x = 0"),
        ("exp(x)/x", -1, 1, "at x = 0"),
    ],
)
def test_divergence_says_where(text, low, high, words):
    with pytest.raises(ValueError, match=f"Integral is divergent.*{words}"):
        ts.integrate(text, "x", low, high)


def test_an_exponent_decides_convergence():
    with pytest.raises(ValueError, match=r"sign of n \+ 1"):
        ts.integrate("x^n", "x", 0, 1)


def test_a_limit_may_lie_in_any_period():
    value = ts.integrate("abs(sin(x))", "x", 0, "a")
    assert [value.subs(a=expression(f"{k}*pi/2")) for k in (-5, -2, 0, 1, 2, 7)] == [
        -5,
        -2,
        0,
        1,
        2,
        7,
    ]


@pytest.mark.parametrize(
    "text, low, high, value",
    [
        ("exp(-x^2)", "-oo", "oo", "sqrt(pi)"),
        ("log(x)/(x - 1)", 0, 1, "pi^2/6"),
        ("sin(x)/x", 0, 1, "sin_integral(1)"),
    ],
)
def test_what_has_no_closed_form_has_a_number(text, low, high, value):
    assert abs(ts.integrate(text, "x", low, high).n(80) - expression(value).n(80)) < 1e-22


@pytest.mark.parametrize("text, low, high, value", [TABLE[i] for i in (0, 3, 13, 19, 24)])
def test_verify_checks_a_value(text, low, high, value):
    result = ts.antiderivative(expression(text), x)
    assert result.verify(low, high) and not result.verify(low, high, expression(value) + 1e-6)
