"""Corners, cases, real forms, short values and principal values."""

import pickle

import pytest
from mpmath import quad
from oracles import expression, x
from sage.all import QQ, RR, Infinity, assume, log, pi, sin, sqrt

import trager_sage as ts

a, b = expression("a"), expression("b")


@pytest.mark.parametrize(
    "text, value",
    [
        ("abs(x - 1)", "13/2"),
        ("x*sgn(x^2 - 1)", "5/2"),
        ("max(x, 1 - x)", "35/4"),
        ("min(x^2, 1)", "11/3"),
        ("heaviside(x - 1)/(x + 3)", "log(3/2)"),
        ("real_nth_root(x, 3)", "3/4*(3^(4/3) - 2^(4/3))"),
        ("abs(x)/sqrt(x^2 + 1)", "sqrt(10) + sqrt(5) - 2"),
        ("abs(exp(x) - 2)", "e^3 + 1/e^2 - 6 + 4*log(2)"),
        ("abs(sinh(x))", "cosh(3) + cosh(2) - 2"),
        ("abs(x)*exp(x)", "2*e^3 + 2 - 3/e^2"),
    ],
)
def test_an_antiderivative_is_continuous_at_corners(text, value):
    result, wanted = ts.antiderivative(text, "x"), expression(value).n(100)
    F = result.expression()
    assert abs((F(x=3) - F(x=-2)).n(100) - wanted) < 1e-25
    assert abs(ts.integrate(text, "x", -2, 3).n(100) - wanted) < 1e-25
    assert result.verify()


@pytest.mark.parametrize(
    "text, value",
    [
        ("sgn(abs(x) - x)", "2"),
        ("x^2*sgn(max_symbolic(x^2 - 1, 0))", "11"),
        ("unit_step(min_symbolic(x, 0))", "3"),
        ("sgn(sqrt(x^2) - x)*exp(x)", "1 - 1/e^2"),
        ("sgn((x + 1)^2 - x^2 - 2*x - 1)", "0"),
        ("sgn((sin(1)^2 + cos(1)^2 - 1)*x)", "0"),
        ("x*sgn(sqrt(x + 3) - 2)", "11/2"),
        ("min_symbolic(sqrt(x + 3), 2)", "26/3"),
        ("cases([(abs(x) > x, 1), (True, 5)])", "17"),
        ("cases([(abs(x) <= x, 1), (True, 5)])", "13"),
        ("cases([(abs(x) == x, 1), (True, 5)])", "13"),
        ("cases([(x < 0, x^2), (x < 1, sqrt(x)), (True, 1/x)])", "10/3 + log(3)"),
        ("cases([(x > 0, x)]) + 1", "19/2"),
        ("cases([(x*sgn(sqrt(x + 3)) >= x, exp(x)), (True, 1)])", "e^3 - 1/e^2"),
        ("x*piecewise([([-2, 1], x), ((1, 4), exp(x))])", "3 + 2*e^3"),
    ],
)
def test_cases_and_signs_whose_arguments_may_vanish_on_an_interval(text, value):
    f, wanted = expression(text), expression(value).n(100)
    result = pickle.loads(pickle.dumps(ts.antiderivative(f, x)))
    F = result.expression()
    assert abs((F.subs(x=3) - F.subs(x=-2)).n(100) - wanted) < 1e-25
    assert abs(ts.integrate(f, x, -2, 3).n(100) - wanted) < 1e-25
    assert result.verify()


def test_a_sign_that_cannot_be_placed_is_refused():
    with pytest.raises(ValueError, match="heaviside has no value at 0"):
        ts.integrate("heaviside(max(x, 0))", "x", -1, 1)
    for text, value in (("sgn(abs(sin(x)) - sin(x))", 1), ("sgn(sin(x)^2 + cos(x)^2 - 1)", 0)):
        assert ts.integrate(text, "x", -1, 1) == value
        with pytest.raises(NotImplementedError, match="vanishes on a whole interval"):
            ts.integrate(text, "x")


@pytest.mark.parametrize("text", ["sgn(x + y)", "max(y, 0)", "abs(y)"])
def test_a_corner_in_the_root_of_a_curve_is_refused(text):
    with pytest.raises(ValueError, match="not known to be real"):
        ts.integrate(text, "x", curve="y^2 = x^2 + 1")


def test_a_sign_does_not_change_the_operator_of_a_family():
    assume(a > 0)
    f = 1 / sqrt(x**2 + a)
    assert ts.telescoper(expression("sgn(x - a)") * f, x, a)[0] == ts.telescoper(f, x, a)[0]


def test_decimal_exponents_are_fractions():
    assert ts.integrate(x ** RR("0.333"), x, 0, 1) == QQ(1000) / 1333
    assert ts.integrate("x^1.67", "x", 0, 1) == QQ(100) / 267
    F = ts.integrate(x ** (1 / RR(3)), x)
    assert (F(x=8) - F(x=1)).n() == pytest.approx(45 / 4, rel=1e-12)


def test_one_formula_where_one_holds():
    assume(a > -2)
    assert ts.integrate(1 / (x**4 + a * x**2 + 1), x, 0, Infinity) == pi / (2 * sqrt(a + 2))


def test_cases_where_the_value_differs():
    value = ts.integrate(abs(x - a), x, 0, 1)
    assert [value(a=QQ(k) / 2) for k in (-2, 0, 1, 2, 4)] == [QQ(k) / 4 for k in (6, 2, 1, 2, 6)]


def test_a_sign_is_asked_for_only_to_decide_convergence():
    with pytest.raises(ValueError, match="convergence depends on the sign of a"):
        ts.integrate(1 / (x**2 + a), x, 0, Infinity)


@pytest.mark.parametrize(
    "relations", [("a > b", "b > 0"), ("a^2 < 1", "b == -2"), ("a == 2", "b > 2")]
)
def test_assumptions_of_several_forms(relations):
    assume(*map(expression, relations))
    assert ts.antiderivative(1 / ((x - b) ** 2 + (a - b) ** 2), x).verify(0, Infinity)


@pytest.mark.parametrize(
    "text",
    [
        "1/x",
        "1/(x^2 - 1)",
        "1/sqrt(x^2 - 4)",
        "1/(x*sqrt(1 - x^2))",
        "1/(x^3 - x - 1)",
        "1/(x^2 - a)",
        "tan(x)",
        "1/(1 + 2*cos(x))",
    ],
)
def test_a_real_form_is_real_wherever_the_integrand_is(text):
    result = ts.antiderivative(text, "x")
    form = result.expression(real=True)
    assert result.verify()
    for point in ({"x": QQ(k) / 7, "a": s} for k in (-22, -3, 4, 18) for s in (2, -2)):
        if expression(text).subs(**point).n().imag() == 0:
            assert abs(form.subs(**point).n(100).imag()) < 1e-25


def test_verify_notices_a_real_form_that_is_complex():
    result = ts.antiderivative(1 / x, x)
    result.expression(real=True)
    result._known["real_form"] = log(x)
    assert not result.verify()


def test_an_assumption_on_the_variable_gives_a_real_form():
    assume(x > 1)
    assert ts.integrate(1 / (x**2 - 1), x)(x=3).n() in RR


def test_values_are_short():
    value = ts.integrate(1 / (x**7 + 1), x, 0, Infinity)
    assert len(str(value)) < 25 and abs((value - pi / 7 / sin(pi / 7)).n(100)) < 1e-28


@pytest.mark.parametrize(
    "text, low, high, value",
    [
        ("1/x", -1, 2, "log(2)"),
        ("1/(x^2 - 1)", 0, "oo", "0"),
        ("1/(x*sqrt(1 - x^2))", "-1/2", 1, "log(2 + sqrt(3))"),
        ("tan(x)", 0, 2, "-log(-cos(2))"),
    ],
)
def test_principal_values(text, low, high, value):
    found = ts.integrate(text, "x", low, high, principal_value=True)
    assert abs((found - expression(value)).n(100)) < 1e-25


def test_a_pole_of_even_order_has_no_principal_value():
    with pytest.raises(ValueError, match="not integrable at x = 1"):
        ts.integrate(1 / (x - 1) ** 2, x, 0, 2, principal_value=True)


def test_no_zero_over_zero_where_the_integrand_is_smooth():
    F = ts.integrate(1 / (sqrt(x + 1) + 1), x)
    assert (F(x=3) - F(x=0)).n() == pytest.approx((2 - 2 * log(QQ(3) / 2)).n())


def test_cases_with_many_radicals_are_kept_apart_and_right():
    c, t = expression("c"), expression("t")
    for symbol in (a, b, c, t):
        assume(symbol > 0)
    value = ts.integrate((a * x**2 + b * x + c) ** (-QQ(1) / 4), x, 2, t)
    for point in ({a: 1, b: 5, c: 2}, {a: 3, b: 1, c: 2}, {a: 1, b: 2, c: 1}):
        wanted = quad(lambda s, p=point: (p[a] * s**2 + p[b] * s + p[c]) ** -0.25, [2, 3])
        assert complex(value.subs(point).subs(t=3).n(100)) == pytest.approx(float(wanted))
