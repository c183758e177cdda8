"""Verdicts and answers for substitutions, logarithms and powers, against Sage and theorems."""

import pickle

import pytest
from oracles import assert_derivative, expression, x
from sage.all import QQ, SR, assume, numerical_integral

import trager_sage as ts

ELEMENTARY = """
    sqrt(tan(x)); sin(x)^2*cos(x)^4; 1/(a + b*cos(c*x + d)); 1/(a + b*sin(x)^2);
    sec(x)^3/(a + tan(x));
    1/(2 + sin(x) + cos(x))^2; sqrt(a + a*sec(x)); cot(x)^3/(1 + csc(x)^2); 1/(1 + tan(x)^3);
    1/(2 + cos(x) + cos(x)^3); sin(x + 1)/cos(x + 2); sin(a*x)*cos(b*x); 1/(2 + I*tan(x));
    tanh(x)^2/(2 + cosh(x)); 1/(a + b*coth(x)); 1/(3 + sinh(x) + 2*cosh(x)); exp(x)*sech(2*x);
    sqrt(1 + exp(2*x))/(2 + exp(x)); sqrt(1 + 2^x); 4^x/(1 + 2^(x + 1)); 1/(x*sqrt(1 + log(x)^2));
    x^(n - 1)/(a + x^(2*n)); x^(2*n)*(1 + x^(2*n + 1))^9; 1/(arcsin(x)*sqrt(1 - x^2)); x*tan(x^2);
    x*cos(I*x - 1); x*sin(1 - x);
    (x^(n - 1) + x^(2*n - 1)/sqrt(1 + x^n))/(2 + x^n);
    x*arcsin(x)^2/sqrt(1 - x^2); log(1 + sqrt(x))/(x + 1)^(3/2); arctan(x)*log(1 + x^2)*x;
    log(x)/(x + 1) + log(x + 1)/x; log(x)*log(2*x)/x; (a + b*arccosh(x))^2*sqrt(x^2 - 1);
    x*log(c*x^n)^2; log(1 + sqrt(1 + sqrt(x))); arccot(x)/x^3; arctanh(sqrt(x))^2/x^2;
    x*exp(sqrt(x + 1)); (x + sqrt(x^2 + 1))^n; x^2*(a + b*x)^n; x^n*log(x)^2; exp(arcsin(x));
    exp(x + 1)/x - e*exp(x)/x^2; exp(arctanh(x)); x*(a*x^n)^m; exp(a*x)*x*cos(b*x); sin(log(x));
    x*sec(x)^2; sin(x)^n*cos(x)^3; x^2*cosh(x)^2; x + tan(x) + log(x); (c*x)^m*x^(-m)/(1 + x);
    (sqrt(x^2) + x)*exp(x); (sin(2*x) - 2*sin(x)*cos(x))*sqrt(sin(x)); exp(x)*(1/x - 1/x^2)
"""
NOT_ELEMENTARY = {
    "exp(-x^2)": "differential equation",
    "exp(x)/x": "differential equation",
    "sin(x)/x": "differential equation",
    "exp(x)*sqrt(x)": "differential equation",
    "exp(sqrt(x^2 + 1))": "differential equation",
    "x^n/(1 + x)": "differential equation",
    "exp(x)*log(x)": "differential equation",
    "exp(exp(x))": "differential equation",
    "(sqrt(x^2) - x)*exp(x)/x^2": "differential equation",
    "log(x)/(1 + x)": "coefficient",
    "arcsin(x)/x": "coefficient",
    "arctan(x)^2": "coefficient",
    "log(x)*log(1 + x)/x": "coefficient",
    "x*tan(x)": "coefficient",
    "1/sqrt(sin(x))": "first kind",
    "sqrt(sec(pi*x))": "first kind",
    "1/(x*sqrt(1 + log(x)^3))": "first kind",
    "sqrt(x)*arcsin(x)": "first kind",
    "sqrt(1 - m*sin(x)^2)": "multiple pole",
}


def real_integral(f, low, high):
    return numerical_integral(lambda u: f.subs(x=u).n().real(), low, high, max_points=400)[0]


@pytest.mark.parametrize("text", [text.strip() for text in ELEMENTARY.split(";")])
def test_an_answer_differentiates_back(text):
    result = ts.antiderivative(expression(text), x)
    assert result.is_elementary() and result.verify()
    assert_derivative(result.expression(), expression(text), points=3)
    assert str(pickle.loads(pickle.dumps(result))) == str(result)
    assert "Nothing is left" in str(result.steps())


@pytest.mark.parametrize("text", NOT_ELEMENTARY)
def test_a_no_has_its_obstruction(text):
    result = ts.antiderivative(text, "x")
    assert result.obstruction().kind() == NOT_ELEMENTARY[text]
    assert result.verify()
    assert "not elementary" in str(result.steps())


@pytest.mark.parametrize(
    "text",
    [
        "(log(2*x) - log(x) - log(2))*exp(x)/x",
        "(arcsin(x) + arccos(x) - pi/2)/sqrt(x^3 + 1)",
        "((2*x)^n - 2^n*x^n)/(1 + x)",
        "(sqrt(1 - x)*sqrt(1 + x) - sqrt(1 - x^2))*exp(x)",
        "(exp(x + 1/x) - exp(x)*exp(1/x))/x",
        "x^(sin(1)^2 + cos(1)^2)/(1 + x)",
        "(sqrt(2*exp(x)) - sqrt(2)*sqrt(exp(x)))/x",
        "(cos(x + 1) - cos(x)*cos(1) + sin(x)*sin(1))/x",
        "(x^sqrt(8) - x^(2*sqrt(2)))/(1 + x)",
    ],
)
def test_a_hidden_relation_never_gives_a_no(text):
    try:
        result = ts.antiderivative(text, "x")
    except (NotImplementedError, ValueError):
        return
    assert result.is_elementary()


def test_an_integer_exponent_has_no_generic_no():
    assume(SR.var("n"), "integer")
    with pytest.raises(NotImplementedError, match="integer n"):
        ts.antiderivative("x^n*exp(x)", "x")


@pytest.mark.parametrize(
    "text",
    [
        "1/(5 + 3*cos(x))",
        "1/(a + cos(x))",
        "1/(a + sin(x) + cos(x))",
        "cos(x)^2/(1 + 3*sin(x)^2)",
        "1/(2 + sin(x)*cos(x))^2",
        "1/(2 + cos(x)^4)",
        "1/(3 + sin(x) + cos(2*x) + cos(x))",
        "1/(3*I + sin(x) + cos(x))",
        "abs(sin(x))",
        "sgn(cos(x))*cos(x)^2",
        "max_symbolic(sin(x), cos(x))",
    ],
)
def test_no_jump_in_any_period(text):
    f, F = expression(text), ts.integrate(expression(text), x)
    for a in (3, -3):
        wanted = real_integral(f.subs(a=a), -4, 9)
        found = (F.subs(x=9, a=a) - F.subs(x=-4, a=a)).n(100).real()
        assert found == pytest.approx(wanted, abs=1e-5)


def test_a_pole_of_a_conjugate_leaves_a_value():
    f = expression("log(1 + sqrt(x))/(x + 1)^(3/2)")
    F = ts.integrate(f, x)
    assert (F(x=2) - F(x=1)).n() == pytest.approx(real_integral(f, 1, 2))


def test_a_branch_points_jumps_are_mended_on_request():
    F = ts.antiderivative("sqrt(1 - cos(x))").continuous(0, 20)
    wanted = real_integral(expression("sqrt(1 - cos(x))"), 1, 19)
    assert (F(x=19) - F(x=1)).n() == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize(
    "text, form",
    [
        ("sqrt(1 - m*sin(x)^2)", "elliptic_e(x, m)"),
        ("1/sqrt(cos(x))", "2*elliptic_f(1/2*x, 2)"),
        ("1/sqrt(1 + cos(x)^2)", "elliptic_f(-1/2*pi + x, -1)"),
    ],
)
def test_elliptic_integrals_have_the_users_angle(text, form):
    assert str(ts.integrate(text, "x", elliptic=True)) == form


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(a + b*cos(x))",
        "1/sqrt(cosh(x))",
        "sqrt(1 + tan(x)^4)",
        "sqrt(1 + exp(3*x) + exp(x))",
        "sqrt(x)*arcsin(x)",
    ],
)
def test_special_forms_through_a_route(text):
    result = ts.antiderivative(text, "x")
    assert "integrate" not in str(result.expression(special=True))
    assert result.verify()


def test_sages_own_integrate_takes_the_classes():
    assert str((x * x.exp()).integrate(x, algorithm="trager")) == "(x - 1)*e^x"
    assert x.sin().integrate(x, 0, SR.pi() / 3, algorithm="trager") == QQ(1) / 2
