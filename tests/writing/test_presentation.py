"""Answers as a textbook has them."""

import pytest
from oracles import assert_derivative, expression, x
from sage.all import SR, assume, latex, log

import trager_sage as ts


@pytest.mark.parametrize(
    "integrand, textbook",
    [
        ("1/(x^2 + 1)", "arctan(x)"),
        ("1/sqrt(1 - x^2)", "arcsin(x)"),
        ("1/sqrt(2*x - x^2)", "arcsin(x - 1)"),
        ("1/sqrt(x^2 + 1)", "arcsinh(x)"),
        ("1/(x^2 + a^2)", "arctan(x/a)/a"),
        ("x*sqrt(x^2 + 1)", "(x^2 + 1)^(3/2)/3"),
        ("(x + 1)^100", "(x + 1)^101/101"),
        ("(a*x + b)^(3/2)", "2*(a*x + b)^(5/2)/(5*a)"),
        ("sqrt(x^2)", "x*sqrt(x^2)/2"),
        ("1/(1 - x^2)", "arctanh(x)"),
    ],
)
def test_textbook_forms(integrand, textbook):
    assert str(ts.integrate(expression(integrand), x)) == str(expression(textbook))


def test_a_real_integrand_has_a_real_answer_of_modest_size():
    text = str(ts.integrate(x**10 / (x**7 + 1), x))
    assert "I" not in text and len(text) < 500


def test_a_logand_that_is_a_perfect_cube_gives_up_its_root():
    integrand = expression("1/((x + 1)^(1/3)*(x + 2)^(2/3))")
    answer = ts.integrate(integrand, x)
    assert_derivative(answer, integrand)
    assert len(str(answer)) < 220


def test_two_quadratics_give_one_inverse_tangent_of_each_kind():
    integrand = expression("x/((x^2 + x + 1)*sqrt(x^2 + 3))")
    answer = ts.integrate(integrand, x)
    assert_derivative(answer, integrand)
    assert [str(answer).count(name) for name in ("arctan(", "arctanh(", "log")] == [1, 1, 0]


def test_an_assumption_chooses_between_the_inverse_tangents():
    a = SR.var("a")
    assert "arctan(" in str(ts.integrate(1 / (x**2 + a), x))
    assume(a < 0)
    answer = ts.integrate(1 / (x**2 + a), x)
    assert "arctanh(" in str(answer)
    assert_derivative(answer, 1 / (x**2 + a))


def test_root_sum_differentiates_substitutes_and_prints():
    t, a = SR.var("t a")
    total = ts.root_sum(t**2 - a, t, log(x - t))
    assert total.diff(x).subs(x=3, a=2).n() == pytest.approx(6 / 7)
    assert total.diff(a).subs(x=3, a=2).n() == pytest.approx(-1 / 7)
    assert latex(total).startswith(r"\sum")
