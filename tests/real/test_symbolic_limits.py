"""A value with parameters is right on the whole assumed range."""

import pytest
from oracles import expression, x
from sage.all import QQ, assume, numerical_integral

import trager_sage as ts


@pytest.mark.parametrize(
    "integrand, limits, assumptions, points",
    [
        ("1/sqrt(x^4 + 4)", "0, a", ["a > 0"], "a=1/3 a=7/5 a=3/2 a=9"),
        ("1/(x^4 + 1)", "a, b", [], "a=-3,b=2 a=2,b=-1/2 a=1,b=1"),
        ("(x^2 - 1)/((x^2 + 1)*sqrt(x^4 + 1))", "-2, a", [], "a=-3 a=-1 a=0 a=1 a=4"),
        ("sqrt(x^4 + x^2)", "1, 2*a", [], "a=-1 a=0 a=3"),
        ("1/((x + 3)*sqrt(x - 1))", "a, 5", ["a >= 1"], "a=1 a=2 a=8"),
        (
            "x*sqrt(a + b*x + c*x^2)",
            "1, 2",
            ["a > 0", "b > 0", "c > 0"],
            "a=1,b=1,c=1 a=1/99,b=3,c=12",
        ),
        (
            "x/(sqrt(1 + b*x) + sqrt(1 + c*x))^2",
            "1, a",
            ["a > 0", "b > 0", "c > 0"],
            "a=9,b=1,c=1/4 a=1/2,b=1,c=3",
        ),
        ("1/(x^2 + a)", "0, b", ["a == 4*b^2", "b > 0"], "a=4,b=1"),
    ],
)
def test_the_value_is_right_on_each_side_of_every_border(integrand, limits, assumptions, points):
    f, ends = expression(integrand), [expression(end) for end in limits.split(",")]
    for text in assumptions:
        assume(expression(text))
    value = ts.integrate(f, x, *ends)
    for text in points.split():
        point = {name: QQ(v) for name, v in (pair.split("=") for pair in text.split(","))}
        wanted = numerical_integral(f.subs(**point), *(end.subs(**point) for end in ends))[0]
        assert complex(value.subs(**point).n()) == pytest.approx(wanted, rel=1e-5, abs=1e-9)


def test_a_limit_that_may_pass_a_pole_is_asked_about():
    with pytest.raises(ValueError, match="sign of a"):
        ts.integrate(1 / x, x, 1, expression("a"))


def test_assumptions_on_the_bound_variable_do_not_count():
    integrand = expression("(sqrt(x^2 - 2*x + 1) - x + 1)/sqrt(x^4 + 1)")
    wanted = ts.integrate(integrand, x, 0, 1).n()
    assume(x > 1)
    assert ts.integrate(integrand, x, 0, 1).n() == wanted > 0


def test_an_integer_parameter_stays_a_symbol():
    n = expression("n")
    assume(n, "integer")
    assume(n > 0)
    assert ts.integrate(x**n, x, 0, 1).subs(n=4) == QQ(1) / 5
