"""The numbers and the derivative of an integral that has no closed form."""

import pytest
from sage.all import (
    CBF,
    CIF,
    QQ,
    RBF,
    RIF,
    SR,
    Infinity,
    RealBallField,
    assume,
    fast_callable,
    pi,
    sage_eval,
)

from trager_sage.enclosures.work import Work
from trager_sage.real.unevaluated import unevaluated_integral

x, a = SR.var("x a")


def read(text):
    return SR(sage_eval(text, {"x": x, "a": a}))


def integral(text, start, stop):
    return unevaluated_integral(read(text), x, read(start), read(stop))


@pytest.mark.parametrize(
    "text, start, stop, value",
    [
        ("exp(-(x - 1000)^2)", "-oo", "oo", "sqrt(pi)"),
        ("exp(-x^2)", "30", "oo", "sqrt(pi)*erfc(30)/2"),
        ("sin(x)/x", "oo", "0", "-pi/2"),
        ("1/sqrt(1 - x^5)", "0", "1", "gamma(1/5)*sqrt(pi)/gamma(7/10)/5"),
        ("arcsin(x)/x", "0", "1", "pi*log(2)/2"),
    ],
)
@pytest.mark.parametrize("bits", [53, 150])
def test_a_real_integral_is_a_real_number_with_all_its_digits(text, start, stop, value, bits):
    found, wanted = integral(text, start, stop).n(bits), read(value).n(2 * bits)
    assert found.parent() is wanted.parent().to_prec(bits)
    assert abs(found.exact_rational() / wanted - 1) < 2.0 ** (2 - bits)


def test_an_integral_along_a_cut_is_complex():
    assert complex(integral("sqrt(x)", "-1", "1").n()) == pytest.approx(2 / 3 + 2j / 3, rel=1e-15)


def test_an_odd_integrand_gives_zero():
    assert integral("x/sqrt(x^6 + 3)", "-1", "1").n() == 0
    assert integral("sin(x)*exp(x^2)", "-1", "1").n() == 0
    assert integral("sinh(x - 1)*cos(x - 1)/cosh(1 - x)", "0", "2").n() == 0


def test_a_value_that_may_be_zero_is_bounded(monkeypatch):
    monkeypatch.setattr("trager_sage.real.unevaluated.default_work", lambda bits: Work(2e5))
    value = integral("log(10/9 - 2*cos(x)/3)", "0", "pi")
    with pytest.raises(NotImplementedError, match=r"is 0, or below 10\^-\d\d+ in size; a ball"):
        value.n()
    assert RBF(value).contains_zero()


@pytest.mark.parametrize("field", [RBF, CBF, RIF, CIF, RealBallField(200)])
@pytest.mark.parametrize(
    "text, stop", [("sin(x)/x", "oo"), ("1/sqrt(1 - x^2)", "1"), ("x/pi", "pi")]
)
def test_balls_and_intervals_contain_the_value(field, text, stop):
    found = field(integral(text, "0", stop)).real()
    low, high = (end.exact_rational() for end in found.endpoints())
    assert low < (pi / 2).n(400).exact_rational() < high < low + QQ(2) ** -45


def test_it_compiles():
    compiled = fast_callable(integral("exp(-a*x^2)", "0", "oo"), vars=[a], domain=float)
    assert compiled(0.25) == pytest.approx(float(pi) ** 0.5, rel=1e-14)


def test_what_cannot_be_enclosed_says_so():
    with pytest.raises(NotImplementedError, match=r"cannot evaluate integrate\(sin\(x\), x, 0"):
        unevaluated_integral(read("sin(x)"), x, 0, Infinity).n()


@pytest.mark.parametrize(
    "text, start, stop",
    [
        ("exp(-a*x^2)", "a", "oo"),
        ("1/sqrt((a - x)*(x^5 + 3))", "0", "a"),
        ("1/sqrt(x*(a - x^2)*(x + 3))", "0", "sqrt(a)"),
        ("exp(-x)/sqrt(x - a)", "a", "oo"),
        ("sgn(x - a)/sqrt(x^5 + x + 3)", "0", "1"),
        ("heaviside(a - x^2)*exp(x^2)*sgn(x - 1/5)", "1", "0"),
        ("exp(x)/sqrt(abs(x - a))", "0", "1"),
        ("log(abs(x - a))*exp(x)", "0", "1"),
        ("abs(x - a)/(x - a)*exp(x^2)", "0", "1"),
        ("arctan(1/(x - a))*exp(x)", "0", "1"),
        ("arccoth(x - a)*exp(x)", "-1", "2"),
        ("1/sqrt(x^5 - a)", "0", "1"),
        ("arccoth(x)*exp(x)", "1/5", "a"),
        ("arctanh(x)*exp(x)", "3/2", "5*a"),
        ("arccosh(x)*exp(x)", "-3", "-5*a"),
        ("(arccos(5*x) + arcsech(5*x))*exp(x)", "1/3", "a"),
        ("exp(-a*x)*sin(x)/x", "0", "oo"),
        ("cos(a*x)*exp(-x^2)", "-oo", "oo"),
        ("cos(a*x)/(x^2 + 1)", "0", "oo"),
        ("cos(a*tan(x))", "0", "1"),
        ("x/sqrt(1 - a*sin(x)^2)", "0", "a"),
    ],
)
def test_the_derivative_is_the_limit_of_difference_quotients(text, start, stop):
    value, at, h = integral(text, start, stop), QQ(2) / 5, QQ(1) / 10**6
    quotient = (value.subs({a: at + h}).n(70) - value.subs({a: at - h}).n(70)) / (2 * h)
    assert complex(value.diff(a).subs({a: at}).n()) == pytest.approx(complex(quotient), rel=1e-9)


@pytest.mark.parametrize(
    "text, stop",
    [
        ("sgn(sin(x) - a)", "1"),
        ("floor(a*x)", "9"),
        ("arctan(x - a + 2*I)", "1"),
        ("log(-1 + I*(x - a))", "1"),
        ("abs(sin(x - a))/sin(x - a)", "1"),
        ("1/sqrt(cos(x) - cos(a))", "a"),
    ],
)
def test_a_jump_that_is_not_followed_is_an_error(text, stop):
    with pytest.raises(NotImplementedError, match="cannot differentiate"):
        integral(text, "0", stop).diff(a)


@pytest.mark.parametrize(
    "text",
    [
        "cos(a*x)/cosh(x)",
        "sin(a*x)/(exp(x) - 1)",
        "cos(a*x)*cosh(x)*exp(-x^2)",
        "cos(a*x)*exp(-a*x)*x^a",
        "cos(a*x)*log(x)/(x^4 + 1)",
        "exp(I*a*x - x)",
        "cos(a*x)*exp(-x^2)/(2 + cos(x))",
        "sin(x + a)/sqrt(x)",
    ],
)
def test_a_dominated_or_still_oscillation_is_differentiated_under_the_sign(text):
    wanted = unevaluated_integral(read(text).diff(a), x, 0, Infinity)
    assert (integral(text, "0", "oo").diff(a) - wanted).is_trivial_zero()


@pytest.mark.parametrize(
    "text, start, stop, value",
    [
        ("sin(a*x)/x", "0", "oo", "0"),
        ("sin(a*x)/x", "1", "oo", "-sin(a)/a"),
        ("exp(I*a*x)/x", "-oo", "-1", "exp(-I*a)/a"),
        ("sin(a/x)/x", "0", "1", "-sin(a)/a"),
        ("sin(a/x)/x", "-1", "1", "-2*sin(a)/a"),
        ("x*sin(a*x)/(x^2 + 1)", "0", "oo", "-pi*exp(-a)/2"),
        ("sin(a*x^2)", "0", "oo", "-sqrt(pi/8)/a^(3/2)/2"),
    ],
)
def test_an_undamped_oscillation_is_scaled_first(text, start, stop, value):
    assume(a > 0)
    found = integral(text, start, stop).diff(a).subs({a: 2}).n()
    assert complex(found) == pytest.approx(complex(read(value).subs({a: 2})), rel=1e-12)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("sin(a*x)/x", "assume the sign"),
        ("sin(a*x)*cos(x)/x", "damped"),
        ("sin(a*x)*sgn(x - 1)/x", "damped"),
    ],
)
def test_an_exchange_without_a_reason_is_an_error(text, cause):
    with pytest.raises(NotImplementedError, match=cause):
        integral(text, "0", "oo").diff(a)
