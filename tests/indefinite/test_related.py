"""Functions and constants that differ by a locally constant one, on each of their branches."""

import pytest
from oracles import assert_derivative, expression, x
from sage.all import QQ, SR, I, assume, exp, log

import trager_sage as ts

POINTS = [SR(z) / 10 + I / 100 for z in (4, 46, -13 + 2 * I, 3 + 44 * I, -21 - 71 * I)]


def value(function, point):
    return function.subs({SR.var("a"): QQ(13) / 10}).subs({x: point}).n(200)


@pytest.mark.parametrize(
    "text",
    [
        "(1 + exp(x))/(exp(x) + log(3*exp(x)))",
        "(1 + exp(x + 1))/(log(exp(x)) + exp(x + 1))",
        "(a/x + 2*a*x^(2*a - 1))/(log(x^a) + x^(2*a))",
        "sqrt(x^a)*sqrt((3*x)^a)",
        "1/sqrt(x*log(exp(x)))",
        "1/sqrt(x^2 + log(exp(x)) - x)",
        "1/(x*sqrt(log(x)*log(x^2)))",
        "1/(x*(log(x)^2*log(x^2))^(1/3))",
        "1/(x^5 + (x + 1)*(log(x^2) - 2*log(x)))",
        "1/((1 + x^2)*arctan(x)*arctan(2*x/(1 - x^2)))",
        "exp(x)/(exp(2*x) - 2*exp(x + a) + exp(2*a)) + x",
        "1/(sin(2) + 2*sin(1)*cos(1)*cos(x)) + x",
        "1/(x*sqrt(log(x)^2 - 2*2^a*log(x) + 4^a)) + 1",
        "log(x + 2^(a + 1))/(x + 2*2^a)",
        "exp(2^(a + 1)*x/9)/(1 + exp(2*2^a*x/9))",
        "(x^2)^(a - 1)*(2*x)^a*x^a",
        "1/(sin(2*x)/cos(x) - 1)",
        "x*exp(x + pi)/sqrt(1 - exp(2*x + 2*pi)) + arcsin(exp(x + pi))",
    ],
)
def test_an_answer_holds_on_each_branch(text):
    function, step = expression(text), QQ(2) ** -60
    answer = ts.integrate(function, x)
    for point in POINTS:
        slope = (value(answer, point + step) - value(answer, point - step)) / (2 * step)
        assert abs(slope / value(function, point) - 1) < 1e-20


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("((3*pi)^x - 3^x*pi^x)/x", "0"),
        ("(3*pi)^x/(3^x*pi^x)", "x"),
        ("x^(log(2*pi) - log(pi) - log(2) + 1)*exp(x)", "(x - 1)*e^x"),
        ("(arctan(pi) + arctan(1/pi) - pi/2)*exp(x^2)", "0"),
        ("(log(2*a) - log(a) - log(2))/sqrt(x^3 + 1)", "0"),
        ("(2*log(sqrt(a)) - log(a))/log(x)", "0"),
        ("4/((pi + 4*x)*sqrt(x + arctan(1/2) + arctan(1/3)))", "-4/sqrt(pi + 4*x)"),
        ("(log(2*x) - log(2))/log(x)", "x"),
        ("(log(6*x) - log(x) - log(2) - log(3))*exp(x^2)", "0"),
        ("(2*x)^x*(log(x) + 1 + log(2))", "(2*x)^x"),
        ("(arcsin(x) + arccos(x) - pi/2)*exp(x^2)", "0"),
    ],
)
def test_an_identity_of_principal_values_is_used(text, answer):
    assert str(ts.integrate(text, x)) == answer


def test_the_logarithm_of_a_product_needs_signs():
    a, b = SR.var("a b")
    function = "a^x*b^x/(1 + (a*b)^x)"
    for text in (function, "(log(a*b) - log(a) - log(b))/sqrt(x^3 + 1)"):
        with pytest.raises((NotImplementedError, ValueError), match="relation"):
            ts.antiderivative(text, x)
    assume(a > 0, b > 0)
    answer = ts.integrate(function, x).subs({a: 2, b: 3})
    assert abs((answer(x=1) - answer(x=0) - log(SR(7) / 2) / log(6)).n()) < 1e-12


def test_a_witness_may_lie_off_the_strip_of_the_logarithm():
    witness = ts.antiderivative("(log(exp(x)) - x)*exp(x^2)", x).obstruction().witness()
    assert witness == {x: 4 * I}


def test_verify_looks_off_the_strip_of_the_logarithm(monkeypatch):
    found = ts.antiderivative("(1 + exp(x))/(log(exp(x)) + exp(x))", x)
    monkeypatch.setattr(type(found), "expression", lambda self: log(x + exp(x)))
    assert not found.verify()


def test_a_real_form_of_a_function_that_is_real_at_one_point():
    answer = expression("log(arcsin(sqrt(x^a) + 1))")
    assert (ts.integrate(answer.diff(x), x, real=True) - answer).is_trivial_zero()


@pytest.mark.parametrize(
    "text",
    [
        "log(x + coth(x + 1)) + x*tanh(x)",
        "x*coth(x + 1)*tanh(x)",
        "log(x + exp(x + a) + exp(a/2))*exp(x)",
        "(log(2*x) + x*exp(log(2*x) + a))/sqrt(exp(log(2*x) + a) + log(2*x))",
        "(1 + exp(-x - 2))/(exp(x + 2) + a*exp(x + 2))^a",
        "tan(x)*log(x + cot(x + a))",
        "sqrt(x + coth(x + a + b)) + cosh(x)",
    ],
)
def test_the_constants_that_a_shift_makes_are_related(text):
    function = expression(text).diff(x)
    assert_derivative(ts.integrate(function, x), function)


def test_an_exponent_that_an_identity_with_a_shift_makes_one():
    answer = ts.integrate("x^(sin(x + 1)^2 + cos(x + 1)^2)*cos(x)", x)
    assert_derivative(answer, expression("x*cos(x)"))
