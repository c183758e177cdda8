"""Closed values, each in a table's form and against mpmath."""

import mpmath
import pytest
import sympy
from oracles import expression, x
from test_contract import assuming, integral, points

import trager_sage as ts


def quadrature(problem, point):
    f, *ends = (expression(part).subs(**point) for part in problem.split("|"))
    function = sympy.lambdify(sympy.Symbol("x"), f._sympy_(), "mpmath")
    with mpmath.workdps(40):
        ends = [mpmath.mpf(str(u.n(150))) if not u.is_infinity() else float(u) for u in ends]
        return complex(mpmath.quad(function, ends, maxdegree=5))


def assert_value(value, problem, where):
    for point in points(where):
        found = complex(value.subs(**point).n())
        assert found == pytest.approx(quadrature(problem, point), rel=1e-7), point


@pytest.mark.parametrize(
    "problem",
    [
        "(1 + x^2)/(x^(1/3)*sqrt(1 - x)*(3 - x)^(1/4))|0|1",
        "1/(x^(1/3)*sqrt(1 + x)*(3 + x)^(3/4))|0|oo",
        "1/((-x)^(1/3)*sqrt(1 - x)*(3 - x)^(3/4))|-oo|0",
        "1/((x - 2)^(1/3)*sqrt(3 + x)*(x + 7)^(3/4))|2|oo",
        "1/((x - 1)^(1/3)*sqrt(3 - x)*(x + 2)^(1/4))|1|3",
        "1/((x - 1)^(1/3)*sqrt(3 - x)*(x + 2)^(1/2)*(5 - x)^(2/3))|1|3",
    ],
)
def test_eulers_integral_between_any_two_branch_points(problem):
    value = integral(problem)
    assert "beta" in str(value) and "integrate" not in str(value)
    assert_value(value, problem, "")


@pytest.mark.parametrize(
    "problem",
    [
        "1/(x^(1/3)*sqrt(1 - x)*(2 + x))|0|1",
        "1/(x^(1/3)*sqrt(2 - x)*(3 + x)^(1/4))|0|1",
        "1/(x^(1/3)*sqrt(1 - x)*(1 + x^2)^(1/4))|0|1",
        "1/(x^(1/3)*sqrt(1 - x)*(2 + x)^(1/4)*(3 + x)^(1/2))|0|1",
    ],
)
def test_what_only_looks_like_eulers_integral(problem):
    assert_value(integral(problem), problem, "")


FORMS = [
    ("1/(1 + x^3)^(2/3)|0|oo", "", "1/3*beta(1/3, 1/3)", ""),
    ("x^2/(1 - x^5)^(1/3)|0|1", "", "1/5*beta(3/5, 2/3)", ""),
    ("1/(x^5 - 1)^(1/2)|1|oo", "", "1/5*beta(3/10, 1/2)", ""),
    ("x^(-1/3)/(1 + x)^(7/4)|0|oo", "", "1/9*beta(1/12, 2/3)", ""),
    ("1/sqrt(x^3 + 1)|-1|0", "", "1/3*beta(1/3, 1/2)", ""),
    ("1/sqrt(x^3 - x)|1|oo", "", "sqrt(2)*elliptic_kc(1/2)", ""),
    ("1/sqrt(cos(x))|0|pi/2", "", "sqrt(2)*elliptic_kc(1/2)", ""),
    ("1/(x^4 + x^3 + x^2 + x + 1)|0|oo", "", "1/5*pi/cos(1/10*pi)", ""),
    ("1/(x^6 + x^3 + 1)|0|oo", "", "4/9*pi*cos(5/18*pi)", ""),
    ("x^2/(x^8 + 1)|0|oo", "", "1/8*pi/cos(1/8*pi)", ""),
    ("1/(a*x^2 + b)|0|oo", "a > 0; b > 0", "1/2*pi/sqrt(a*b)", "a=2 b=3"),
    ("1/sqrt(a*x + a*b)|0|1", "a > 0; b > 0", "2*(sqrt(b + 1) - sqrt(b))/sqrt(a)", "a=2 b=3"),
    ("1/((x + a)*(x + b))|0|oo", "a > 0; b > 0", "log(a/b)/(a - b)", "a=2 b=3"),
    ("exp(-a*x)/sqrt(b)/sqrt(c)|0|oo", "a > 0; b > 0; c > 0", "1/(sqrt(b*c)*a)", "a=2 b=3 c=5"),
    ("1/((a - 1)^2 + x^2)|0|1", "", "arctan(1/(a - 1))/(a - 1)", "a=-1,2"),
    ("1/(x^4 + 1)|0|1", "", "1/8*sqrt(2)*(pi + 2*arctanh(1/2*sqrt(2)))", ""),
    ("abs(x + I)|0|1", "", "1/2*sqrt(2) + 1/2*arcsinh(1)", ""),
    ("arcsin(abs(x)/x)*x|-2|-1", "", "3/4*pi", ""),
    ("sgn(exp(x) + sin(x) - 1)|1|2", "", "1", ""),
    ("1/(x^4 + x^2 + 1)|0|1", "", "1/12*sqrt(3)*pi + 1/4*log(3)", ""),
    ("1/(x^2 - 2)|0|1", "", "-1/2*sqrt(2)*arctanh(1/2*sqrt(2))", ""),
    ("1/(x*(x + 1))|1|3", "", "log(3/2)", ""),
    ("1/(x*(x + 1))|3|1", "", "log(2/3)", ""),
    ("-1/(x*(x + 1))|1|oo", "", "-log(2)", ""),
    ("-1/(x + 1) - 1/(x + 2)|0|1", "", "-log(3)", ""),
    ("1/(x^2 - 1)|2|3", "", "1/2*log(3/2)", ""),
    ("1/sqrt(1 - x^2)|0|sin(t)", "t > 0; t < pi/2", "t", "t=1"),
    ("1/sqrt(1 - x^2)|cos(t)|1", "t > 0; t < pi", "t", "t=1,3"),
    ("1/(1 + x^2)|0|tan(t)", "t > 0; t < 1", "t", "t=1/2"),
    ("exp(a*x) + exp(-a*x)|0|1", "", "2*sinh(a)/a", "a=-2"),
    ("exp(a*x) - exp(-a*x)|0|1", "", "2*(cosh(a) - 1)/a", "a=-2"),
    ("1/(x^2 + (a - 1)^2)|0|oo", "", "1/2*pi/abs(a - 1)", "a=-2,2"),
    ("(1 - a)/(x^2 + (a - 1)^2)|0|oo", "", "1/2*pi*sgn(-a + 1)", "a=-2,2"),
    ("a^x|0|b", "a > 0", "(a^b - 1)/log(a)", "a=2 b=-1"),
    ("x^(n - 1)|1|2", "n > 0", "(2^n - 1)/n", "n=1/2"),
    ("cos(x)|0|n*pi/2", "n is odd", "(-1)^(1/2*n - 1/2)", "n=-1,1,3"),
    ("1/(x + a*b)|0|1", "a*b == 1", "log(2)", "a=2 b=1/2"),
    ("1/(x + n + a)|0|1", "n is integer; n + a == 1", "log(2)", "n=3 a=-2"),
    ("1/(x - a)^2|0|1", "abs(a - 3) < 1", "1/((a - 1)*a)", "a=3+I/2"),
    ("1/(x + a)^2|0|oo", "real(a) > 0", "1/a", "a=1+I"),
    ("1/(x + a)|0|1", "real(a) >= 1", "log((a + 1)/a)", "a=1+I"),
    ("1/(x + a + b)|0|1", "real(a) > 1; abs(b) < 1", "log((a + b + 1)/(a + b))", "a=2+I b=I/2"),
    (
        "1/((1 - k*sin(x)^2)*sqrt(1 - m*sin(x)^2))|0|pi",
        "m > 0; m < 1; k < 0",
        "2*elliptic_pi(k, 1/2*pi, m)",
        "k=-1/2 m=1/3",
    ),
]


@pytest.mark.parametrize("problem, facts, text, where", FORMS)
def test_a_table_of_integrals(problem, facts, text, where):
    value = integral(problem, facts)
    assert str(value) == text
    assert_value(value, problem, where)


@pytest.mark.parametrize(
    "problem, facts, text",
    [
        ("exp(x)/(x + a)|1|2", "abs(a) < 1", "integrate(e^x/(a + x), x, 1, 2)"),
        ("1/((x^2 + x + 3)*(x^5 + x^2)^(1/4))|-1|1", "", None),
        ("sgn(exp(x^2) + exp(x) - 5)|0|2", "", "integrate(sgn(e^(x^2) + e^x - 5), x, 0, 2)"),
        ("tan(x)*exp(-x) + tan(x)|0|oo", "", None),
    ],
)
def test_what_stays_unevaluated_is_one_integral(problem, facts, text):
    found = str(integral(problem, facts))
    assert found.startswith("integrate(") and found.count("integrate") == 1
    assert text in (None, found)


@pytest.mark.parametrize(
    "problem, facts, where",
    [("1/(x^5 + a)|0|oo", "a > 0", "a=3"), ("x/(x^7 + 2)|0|oo", "", "")],
)
def test_a_sum_over_the_roots_of_a_binomial_is_written_out(problem, facts, where):
    value = integral(problem, facts)
    assert "root_sum" not in str(value) and "I" not in str(value)
    assert_value(value, problem, where)


@pytest.mark.parametrize(
    "problem, facts, where",
    [
        ("1/(x - a)|-1|1", "abs(a) > 1; abs(a) < 2", "a=3/2,3*I/2"),
        ("sqrt(x + a)|0|1", "a is complex", "a=1,-1/2+I"),
    ],
)
def test_a_formula_is_not_continued_where_that_is_not_proved(problem, facts, where):
    assert_value(integral(problem, facts), problem, where)


@pytest.mark.parametrize(
    "problem, text",
    [
        ("abs(sin(x))/(2 + cos(x))|1|20", "6*log(3) + log((cos(1) + 2)/(cos(20) + 2))"),
        ("sgn(sin(x))/x|1|20", "3*log(5/4)"),
        ("sgn(sin(x))*x/(x^2 + 1)|0|40*pi", None),
    ],
)
def test_periods_that_have_no_closed_sum(problem, text):
    f, low, high = map(expression, problem.split("|"))
    function = sympy.lambdify(sympy.Symbol("x"), f._sympy_(), "mpmath")
    inner = [k * mpmath.pi for k in range(1, 40) if k * mpmath.pi < float(high)]
    value = integral(problem)
    wanted = mpmath.quad(function, [float(low), *inner, float(high)], method="gauss-legendre")
    assert float(value) == pytest.approx(float(wanted))
    assert text in (None, str(value))


@pytest.mark.parametrize(
    "text, facts, real, wanted",
    [
        ("1/(x*(x - 1))", "", True, "log(abs(x - 1)) - log(abs(x))"),
        ("1/(x^2 - 1)", "x > 1", False, "-arctanh(1/x)"),
        ("1/(x^2 - 1)", "x > -1; x < 1", False, "-arctanh(x)"),
        ("1/x", "x < 0", False, "log(-x)"),
        ("1/(x - a)", "x < a", False, "log(a - x)"),
        ("1/(x*sqrt(1 - x))", "x > 0; x < 1", False, "-2*arctanh(sqrt(-x + 1))"),
        ("1/(x*sqrt(1 + x))", "x > 0", False, "-2*arctanh(1/sqrt(x + 1))"),
        ("1/(x*sqrt(x + 1))", "", True, "-log(abs((sqrt(x + 1) + 1)/(sqrt(x + 1) - 1)))"),
        ("1/sqrt(x^2 - 4)", "", True, "arctanh(sqrt(x^2 - 4)/x)"),
        ("1/(x + I) + 1/(x - I)", "", True, "log(x^2 + 1)"),
    ],
)
def test_real_antiderivatives_read_as_in_a_table(text, facts, real, wanted):
    assuming(facts)
    assert str(ts.integrate(expression(text), "x", real=real)) == wanted
    gap = expression(wanted.replace("abs", "")).diff(x) - expression(text)
    assert abs(gap.subs(x=0.3 + 0.2j, a=2).n()) < 1e-12


@pytest.mark.parametrize(
    "text, place",
    [
        ("1/(1 + sqrt(x^2 + 1))", 0),
        ("1/(2 + sqrt(x + 3))", 1),
        ("1/(1 + (x + 1)^(1/3))", 0),
        ("1/(2 + (x + 7)^(1/3) + (x + 7)^(2/3)/2 + 2)", 1),
        ("x/(1 + sqrt(1 - x^2))", 0),
        ("1/(sqrt(x + 1) + sqrt(1 - x))", 0),
        ("1/(1 + sqrt(x + 1))^2", 0),
        ("1/(1 + sqrt(x^2 + 1))^2", 0),
        ("1/(x + sqrt(x + 2))", 2),
        ("1/(x + sqrt(x^2 + x - 2))", 2),
        ("1/(1 + (x^2 + 1)^(1/4))*x", 0),
        ("1/(1 + sqrt((1 + x)/(1 - x)))", 0),
    ],
)
def test_an_answer_is_smooth_where_only_a_conjugate_has_a_pole(text, place):
    F = ts.integrate(expression(text), "x")
    ends = expression(f"{place}"), expression(f"{place} + 1/2")
    found = complex((F.subs(x=ends[1]) - F.subs(x=ends[0])).n())
    assert found == pytest.approx(quadrature(f"{text}|{ends[0]}|{ends[1]}", {}), rel=1e-9)
