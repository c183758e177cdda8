"""Constants that are 1 in disguise, against the integrands that have a plain 1."""

import pytest
from oracles import assert_derivative, expression, x
from sage.all import QQ, SR, Infinity

import trager_sage as ts

ONES = [
    "sqrt(3) - abs(1 - sqrt(3))",
    "sqrt(3 + 2*sqrt(2)) - sqrt(2)",
    "sin(1)^2 + cos(1)^2",
    "4*(arctan(1/2) + arctan(1/3))/pi",
    "sin(a)^2 + cos(a)^2",
]
ELEMENTARY = """
    exp((C - 1)*x); x^(-C); C^x; exp(x)*(x - C)/x^2; exp(x)/(exp(C*x) + 1); sin(x)*cos(C*x);
    log(x + 1)/(x + C); exp(sqrt(x + C))/sqrt(x + 1); 1/(sqrt(x + 1)*(sqrt(x + C) + 2)^(3/2));
    log(C)*exp(x^2); 1/(2 + cos((C - 1)*x)); (2*C)^x/(2^x*x); 1/(x^2 + log(C))
"""
POINT = {SR.var("a"): QQ(1) / 3}


def with_constant(text, one):
    return expression(text.strip().replace("C", f"({one})"))


@pytest.mark.parametrize("one", ONES)
@pytest.mark.parametrize("text", ELEMENTARY.split(";"))
def test_an_answer_is_finite_and_right(text, one):
    answer = ts.antiderivative(with_constant(text, one), x).expression().subs(POINT)
    error = answer.diff(x) - with_constant(text, 1)
    assert abs(answer.subs(x=2).n(200)) < 100
    assert abs(error.subs(x=2).n(200)) < 1e-40


@pytest.mark.parametrize("one", ONES)
def test_a_no_rests_on_no_false_independence(one):
    result = ts.antiderivative(with_constant("exp(C*x)/x", one), x)
    assert not result.is_elementary() and "provided" not in str(result)


@pytest.mark.parametrize("one", ONES[:4])
def test_a_disguised_exponent_decides_convergence(one):
    assert ts.integrate(with_constant("x^(-C)", one), x, 1, 2) == SR(2).log()
    with pytest.raises(ValueError, match="diverge"):
        ts.integrate(with_constant("x^(-C)", one), x, 1, Infinity)


def test_related_constants_in_different_places():
    one = expression("(1 + sqrt(2))^x*(sqrt(2) - 1)^x")
    assert ts.integrate(one / x, x) == x.log()
    wave = expression("sin(x*sin(2))*sin(2*x*sin(1)*cos(1))")
    value = ts.integrate(wave, x, 0, 1).n(100)
    assert abs(value - expression("1/2 - sin(2*sin(2))/(4*sin(2))").n(100)) < 1e-25


@pytest.mark.parametrize(
    "text",
    [
        "exp(sqrt(2*x - 6)/sqrt(2))/(2*x*sqrt(x - 3)) - exp(sqrt(x - 3))/x^2",
        "n*(x + sqrt(2*x^2 + 2)/sqrt(2))^n/(x*sqrt(x^2 + 1)) - (x + sqrt(x^2 + 1))^n/x^2",
        "sqrt(6)*x^(sqrt(6) - 1)*log(x + 1) + x^(sqrt(2)*sqrt(3))/(x + 1)",
        "n*x*(x + sqrt(2))^(n - 1) + (x + sqrt(5*sin(2*arctan(1/2))/2))^n",
        "exp(sqrt(6)*x)*sqrt(6)/x - exp(sqrt(2)*sqrt(3)*x)/x^2",
    ],
)
def test_one_factor_in_two_spellings(text):
    assert_derivative(ts.integrate(expression(text), x), expression(text))
