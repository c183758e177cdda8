"""A value is right wherever it is defined, and is defined at every allowed integer."""

from itertools import product

import mpmath
import pytest
import sympy
from oracles import expression, x
from sage.all import QQ, assume, function

import trager_sage as ts


def assuming(text):
    for fact in filter(None, text.split(";")):
        name, _, word = fact.strip().partition(" is ")
        assume(expression(name), word) if word else assume(expression(name))


def integral(problem, facts="", **options):
    assuming(facts)
    return ts.integrate(*map(expression, problem.replace("|", "|x|", 1).split("|")), **options)


def points(text):
    """Yield all combinations of the values in a text such as ``a=1,2 b=3``."""
    columns = [part.split("=") for part in text.split()]
    for values in product(*(column.split(",") for _, column in columns)):
        yield {name: expression(v) for (name, _), v in zip(columns, values, strict=True)}


def by_mpmath(problem, point, marks):
    f, low, high = (expression(part).subs(**point) for part in problem.split("|"))
    function = sympy.lambdify(sympy.Symbol("x"), f._sympy_(), "mpmath")
    low, high, *inner = (float(expression(str(u)).subs(**point)) for u in (low, high, *marks))
    inner = sorted((u for u in inner if min(low, high) < u < max(low, high)), reverse=low > high)
    return complex(mpmath.quad(function, [low, *inner, high], maxdegree=5))


HALVES = ",".join(f"{k}*pi/2" for k in range(-6, 9))
RANGES = [
    ("x^n|0|1", "n is integer; n > 0", "n=1,2,7", ""),
    ("abs(x)*cos(n*x)|-pi|pi", "n is integer", "n=-1,0,1,2", "0"),
    ("x*sin(n*x)|0|pi/2", "n is odd", "n=-3,-1,1,3", ""),
    ("x*cos(n*x)|0|pi/2", "n is even", "n=-2,0,2,4", ""),
    ("sin(m*x)*sin(n*x)|0|pi", "m is integer; n is integer", "m=-1,0,2 n=0,1,2", ""),
    ("sin(abs(n - 1)*x)|0|n*pi", "n is integer", "n=-2,-1,0,1,2", ""),
    ("1/(x + n - 1/2)|0|1", "n is integer; n > 0", "n=1,2", ""),
    ("1/(x^2 + 1 + cos(pi*n))|1|2", "n is integer", "n=0,1", ""),
    ("exp(x*sin(pi*n/2))|0|1", "n is integer", "n=0,1,2,3", ""),
    ("a*x/(x^2 + a^2)^(3/2)|0|oo", "", "a=-2,1/2", "1"),
    ("x*max_symbolic(a, 3) + floor(a)|0|1", "", "a=-1/2,3,7/2", ""),
    ("abs(x - floor(a))|0|2", "", "a=-1/2,0,1/2,3/2,5/2", "1"),
    ("abs(a*x + b)|0|1", "", "a=-2,0,1 b=-1,0,1/2", "1/4,1/2"),
    ("min_symbolic(x, a, b)|-1|1", "", "a=-2,0,1/2 b=0,2", "0,1/2"),
    ("abs(x^2 - a)|b|2", "a >= 0", "a=0,1,9 b=-2,1,4", "-3,-1,1,3"),
    ("sgn(exp(x) - b)*exp(x)|-1|1", "", "b=-2,0,1/9,1,4", "0"),
    ("sgn(log(x) - a)|1/2|3", "", "a=-2,0,2", "1"),
    ("sgn(arctan(x) - a)|0|2", "", "a=-1,0,pi/4,3", "1"),
    ("exp(-abs(x))|-oo|a", "", "a=-1,0,2", "0"),
    ("heaviside(a - x)*x|b|2", "b is integer", "a=-1,1,3 b=0,1,2,4", "1,3"),
    ("sqrt(a^2 - x^2)|0|b", "a > 0; b > -a; b <= a", "a=2 b=-1,0,2", ""),
    ("sqrt(1 - x^2/a^2)|0|a", "", "a=-2,3", ""),
    ("(x + 1)^(-1/3)|-a|a", "a > 0", "a=1/2", ""),
    ("x*(x + a)^(2/3)|0|1", "", "a=-9,-1/2,0,7", "1/2"),
    ("1/((x - I*a)*(x - I))|-oo|oo", "", "a=-1/2,2", "0"),
    ("log(x - I*a)|-2|1", "a != 0", "a=-1,1", ""),
    ("1/(x^2 - a^2)|0|oo", "a is imaginary", "a=I,-2*I", "1"),
    ("exp(-a*x)*sin(x)|0|oo", "real(a) > 0", "a=3,3+I", "1,2,4,8"),
    ("1/(1 - a*x)|0|1", "abs(a) < 1", "a=1/2,I/2,-1/3-I/3", ""),
    ("1/(x - a)|-1|1", "abs(a) > 1", "a=2,-2,2*I", ""),
    ("1/sqrt(1 - a*x^2)|0|1", "abs(a) < 1", "a=-1/2,0,1/2,I/2", ""),
    ("1/(x^2 + a^2)|0|oo", "real(a) > 0", "a=2,1+I/2", "1"),
    ("x^a|0|1", "real(a) > 1", "a=2,3+I", ""),
    ("exp((a^2 + b^2 - 1)*x)|0|1", "a^2 + b^2 == 1", "a=3/5,-3/5 b=4/5", ""),
    ("cos((n^2 - 2*m^2 - 2)*x)|0|1", "m is integer; n is integer", "m=0,1 n=-2,2", ""),
    ("1/(x + b)|0|1", "a*b == 1; a > 0", "a=2 b=1/2", ""),
    ("x^(-a)|m|oo", "a > 1; m > 0", "a=3 m=2", ""),
    ("abs(sin(x))*(x + a)|0|4", "", "a=2", "pi"),
    ("x^2*abs(cos(x))|b|2", "", "b=-5,-pi/2,1,pi/2,9", HALVES),
    ("max_symbolic(sin(x), 0)|0|a", "", "a=-4,pi,4,7", HALVES),
    ("exp(a*x)*abs(sin(x))|0|b", "a is integer", "a=-1,0 b=-4,7", HALVES),
    ("cos(x/3)*abs(sin(x))|0|b", "", "b=-4,7", HALVES),
    ("cosh(x)*sgn(sin(x))|1|b", "", "b=-4,7", HALVES),
    ("abs(sin(n*x))|0|pi", "n is integer", "n=-2,0,1,2", HALVES),
    ("abs(sin(x))*2^(-x)|n*pi|(n + 1)*pi", "n is integer", "n=-1,2", ""),
    ("1/(1 + sin(x)^4)|a|0", "", "a=-3,4", HALVES),
    ("(2 + sin(x))/(1 + a*cos(2*x)^2)|1|4", "a > 0", "a=1/2", HALVES),
    ("sgn(x^2 - 2)/(1 + exp(x))|0|3", "", "", "sqrt(2)"),
    ("x*arccot(x)|-1|2", "", "", "0"),
    ("arccosh(x)|a|-1", "a < -1", "a=-2", ""),
    ("1/(x^4 + a*x^2 + b)|0|1", "a > 0; b > 0", "a=1,5 b=4", ""),
    ("1/(x^3 + a*x + b)|0|1", "a > 0; b > 0", "a=1 b=2", ""),
    ("1/sqrt(x^4 + a)|-1|b", "a > 0", "a=1,5 b=-2,0,3", ""),
    ("x|0|sqrt(a)", "", "a=0,4", ""),
    ("x|0|sqrt(1 - sqrt(a)) + 2", "", "a=0,1/4", ""),
    ("x|0|1/sqrt(a)", "", "a=4", ""),
    ("1/(x - a)|-2|2", "abs(a) < 1", "a=I/2,1/3-I/2", "0"),
    ("1/(x - a)|0|1", "a is complex; imag(a) > 0", "a=I,1/2+I", ""),
    ("1/(x + a*b)|1|2", "abs(a) < 1; abs(b) < 1", "a=1/2,I/2 b=-1/2,I/3", ""),
    ("x^a|0|1", "real(a) >= 0", "a=0,2", ""),
    ("abs((x + I)*(x + 2*I) - 3*I*x)|0|3", "", "", "sqrt(2)"),
    ("sqrt((x + I)*(x - I))|0|1", "", "", ""),
    ("(x^3)^(1/3) + (x^3)^(2/3) + (x^2)^(3/2) + (x^4)^(1/4)|-1|2", "", "", "0"),
    ("sgn(exp(x)*exp(I*x) + exp(x)*exp(-I*x))|0|3", "", "", "pi/2"),
    ("sgn(x^3 - a)|-2|2", "", "a=-9,-1,0,1,8", "-1,0,1"),
    ("sgn(x^4 - a)|-2|2", "", "a=-9,0,1,81", "-1,0,1"),
    ("sgn(x^3 + a*x^2 - 2*a^3)|-2|2", "", "a=-3,-1,0,1", "-1,0,1"),
    ("sgn(x^3 - a*x^2 + b*x)|0|1", "a < 0; b > 0", "a=-1 b=1", ""),
    ("sgn(a*x^2 + b*x - 1)|0|2", "b > 0", "a=-2,0,2 b=1", "1/2,1"),
    ("x/(x^2 + (a - b)^2*c^2)|0|1", "c > 0", "a=0 b=-1,1 c=2", ""),
    ("1/(x^2 + a)|0|1", "a^2 == 2; a > 0", "a=sqrt(2)", ""),
    ("cos((a^2 - 2)*x)|0|1", "a^2 == 2", "a=sqrt(2),-sqrt(2)", ""),
    ("exp((a - 1)*x)|0|1", "a^2 == 1", "a=-1,1", ""),
    ("exp((a*b - 1)*x)|0|1", "a^2*b^2 == 1", "a=-2,2 b=1/2", ""),
    ("arcsinh(log(2)*x) + arcsin(log(2)*x/3)|1/2|2", "", "", ""),
    ("1/sqrt(1 + x^2)|log(a)|3*log(a)", "a > 0", "a=1/2,3", ""),
    ("sqrt(1 - (x*exp(516))^4)*exp(516)|exp(-516)|0", "", "", ""),
    ("abs(x^2 - b)|1|2", "abs(b) < 1", "b=1/2,I/2", ""),
    ("log(abs(x + log(1 + a^2)))|0|2", "real(a) > 1", "a=2,2+I", ""),
    ("x|0|abs(a)", "a is complex", "a=-2,1+I", ""),
    ("abs(a*sin(x))^2|0|pi", "a is complex", "a=-2,I", ""),
    ("abs(x - a)|0|1", "abs(a) < 1", "a=-1/2,1/2,1/2+I/2", "1/2"),
    ("1/abs(1 - a*exp(I*x))^2|0|2*pi", "abs(a) < 1", "a=1/3,I/2", HALVES),
    ("abs(exp((I - a)*x))|0|1", "", "a=-1,2", ""),
    ("abs(x + 2)|1|arctan(n)", "n is integer", "n=-3,0,2", ""),
    ("sqrt(1 - cos(x))|0|a", "", "a=-7,-2*pi,0,pi,4,2*pi,7", HALVES),
    ("arcsin(sin(x))|0|a", "", "a=-2,pi/2,4,3*pi/2,7", HALVES),
    ("x + arcsin(sin(2)) + 3*arctan(tan(-5)) + 7*arcsin(sin(7))|0|1", "", "", ""),
]


@pytest.mark.parametrize("problem, facts, where, marks", RANGES)
def test_a_value_is_right_all_over_its_range(problem, facts, where, marks):
    value = integral(problem, facts)
    for point in points(where):
        wanted = by_mpmath(problem, point, filter(None, marks.split(",")))
        assert complex(value.subs(**point).n()) == pytest.approx(wanted, rel=1e-6, abs=1e-7), point


FORMS = [
    ("x*cos(n*x)|0|pi", "n is integer; n > 0", "((-1)^n - 1)/n^2"),
    ("x*sin(x)|0|n*pi", "n is integer", "-pi*(-1)^n*n"),
    ("exp(-I*k*x)|-1|1", "", "2*sin(k)/k"),
    ("(1 - a^2)/(1 - 2*a*cos(x) + a^2)|0|2*pi", "a > 0", "2*pi*sgn(-a + 1)"),
    ("sqrt(1 + sinh(x/a)^2)|-b|b", "a > 0; b > 0", "2*a*sinh(b/a)"),
    ("exp(x)|-a|a", "", "2*sinh(a)"),
    ("1/(x^2 + 2*x*cos(t) + 1)|0|1", "t > 0; t < pi", "1/2*t/sin(t)"),
    ("1/(x^2 + 2*x*cos(t) + 1)|0|oo", "t > pi; t < 2*pi", "-(2*pi - t)/sin(t)"),
    ("1/(x^2 + a^2)|0|oo", "", "1/2*pi/abs(a)"),
    ("a*x/(x^2 + a^2)^(3/2)|0|oo", "", "sgn(a)"),
    ("abs(x - a)|0|1", "", "cases(((a <= 0, -a + 1/2), (a <= 1, a^2 - a + 1/2), (1, a - 1/2)))"),
    ("sin(m*x)*sin(n*x)|0|pi", "m is odd; n is even", "0"),
    ("exp(a*x)|0|1", "a >= 0", "cases(((a == 0, 1), (1, (e^a - 1)/a)))"),
    ("1/(x - I*a)^2|-oo|oo", "", "cases(((a == 0, NaN), (1, 0)))"),
    ("1/cos(x)^2|0|a", "a > 0; a < 1", "tan(a)"),
    ("x^a|0|b", "a > 0; b > 0", "b^(a + 1)/(a + 1)"),
    ("2^x|0|a", "", "(2^a - 1)/log(2)"),
    ("1/x|2|3", "", "log(3/2)"),
    ("1/x|a|b", "a > 0; b > 0", "log(b/a)"),
    ("1/(1 - x^2)|0|a", "a > 0; a < 1", "arctanh(a)"),
    ("1/sqrt(1 + x^2)|0|1", "", "arcsinh(1)"),
    ("2/(x^2 + 4) + 3/(x^2 + 9)|0|1", "", "1/4*pi"),
    ("1/(x^2 + 1)|0|2 - sqrt(3)", "", "1/12*pi"),
    ("1/(x^2 + 1)|-1/a|a", "a > 0", "1/2*pi"),
    ("1/(x^7 + 1)|0|oo", "", "1/7*pi/sin(1/7*pi)"),
    ("1/(x^4 + a*x^2 + 1)|0|oo", "a > -2", "1/2*pi/sqrt(a + 2)"),
    ("1/sqrt(1 + a - 2*sqrt(a)*x)|-1|1", "a > 1", "2/sqrt(a)"),
    ("1/sqrt(1 - x^4)|0|1", "", "elliptic_kc(-1)"),
    ("sqrt(1 - m*sin(x)^2)|-pi|pi/2", "m > 0; m < 1", "3*elliptic_ec(m)"),
    ("x^(4/3)*(1 - x)^(5/4)|0|1", "", "2880/177289*beta(1/4, 1/3)"),
    ("sin(x)^(1/3)|0|pi/2", "", "1/2*beta(1/2, 2/3)"),
    ("exp(-a*x)*abs(sin(x))|0|oo", "a > 0", "(e^(pi*a) + 1)/((a^2 + 1)*(e^(pi*a) - 1))"),
    ("x*abs(sin(x))|0|1000*pi", "", "1000000*pi"),
    ("exp(cos(x))|0|1", "", "integrate(e^cos(x), x, 0, 1)"),
    ("1/(a + b*cos(x))|0|2*pi", "a^2 > b^2", "2*pi*sgn(a + b)/sqrt((a + b)*(a - b))"),
    ("log(2 + 2*cos(x))|0|pi", "", "integrate(log(2*cos(x) + 2), x, 0, pi)"),
    ("x + exp(-10^4)|0|1", "", "e^(-10000) + 1/2"),
]


@pytest.mark.parametrize("problem, facts, text", FORMS)
def test_a_value_reads_as_in_a_table(problem, facts, text):
    assert str(integral(problem, facts)) == text


@pytest.mark.parametrize(
    "problem, facts, words",
    [
        ("x^n|0|1", "n is integer", r"depends on the sign of n \+ 1: .*assume\(n \+ 1 > 0\)"),
        ("exp(a*x)|0|oo", "", r"depends on the sign of a: .*assume\(a < 0\)"),
        ("n/x|0|1", "n is integer", r"assume\(n == 0\)"),
        ("a/x|0|1", "", "divergent.* at x = 0"),
        ("1/(x - a)|0|2", "a > 0; a < 1", "divergent.* at x = a"),
        ("tan(x)|0|a", "", "depends on the limits"),
        ("tan(x)|0|100", "", "divergent.*pole in each period"),
        ("x*abs(sin(x))|-oo|0", "", "divergent.*does not decay"),
        ("exp(-x)*abs(sin(x))|-oo|0", "", "divergent.*does not decay"),
        ("1/(1 + a*cos(x))|0|9", "a < -1", "divergent"),
        ("1/(abs(x) + x)|-1|1", "", "undefined on a part"),
        ("x|0|I", "", "is not real"),
        ("1/(x*(x + a))|0|1", "real(a) > 1", "divergent"),
        ("arctanh(abs(x)/x)|1|2", "", "undefined on a part"),
        ("(x + 1)*tan(x)|0|100", "", "divergent"),
        ("1|0|sqrt(a)*sqrt(a - 1)", "", "not known to be real"),
        ("x|0|cos(sqrt(a))", "", "not known to be real"),
        ("1/(x + 1) - a/(x + 2)|0|oo", "", r"divergent.*may converge under assume\(a == 1\)"),
        ("sgn(sqrt(x))|-1|1", "", "not known to be real"),
        ("1/(x + a)|0|1", "a^2 < a; a^2 > 2*a", "contradict"),
        ("3^(-x)|0|10^12", "", "limit"),
    ],
)
def test_an_error_names_its_cause(problem, facts, words):
    with pytest.raises(ValueError, match=words):
        integral(problem, facts)


def test_no_value_is_given_where_the_integral_diverges():
    value = integral("exp(-a*x)*cos(2*x)|0|oo", "a >= 0")
    assert str(value.subs(a=0)) == "NaN"
    assert value.subs(a=2) == QQ(1) / 4


@pytest.mark.parametrize(
    "problem, inside, outside",
    [("1/heaviside(1 - x)|0|a", 1 / 2, 2), ("1/(sgn(a - x) + 1)|0|1", 2, 0)],
)
def test_no_value_is_given_where_the_integrand_has_none(problem, inside, outside):
    value = integral(problem)
    assert value.subs(a=QQ(inside)) == QQ(1) / 2
    assert str(value.subs(a=outside)) == "NaN"


def test_a_function_of_the_users_is_one_more_parameter():
    g = function("g")(expression("a"))
    assume(g < 0)
    assert ts.integrate(1 / (x**2 - g), x, 0, expression("oo")) == expression("pi") / (
        2 * (-g).sqrt()
    )


def test_a_constant_beyond_the_reach_of_real_algebra():
    value = integral("1/(1 + 10^-3000 + cos(x))|0|2*pi")
    wanted = expression("2*pi/sqrt((1 + 10^-3000)^2 - 1)")
    assert (value / wanted).n(20000) - 1 == pytest.approx(0, abs=1e-30)


def test_limits_that_no_float_tells_apart():
    assert integral("exp(5000)*x|1|1 + exp(-5000)") == expression("1 + exp(-5000)/2")
    assert integral("1/((x - 10^1000)^2 + 1)|-oo|10^1000") == expression("pi/2")


@pytest.mark.parametrize(
    "problem, value",
    [
        ("sin(x)|-oo|oo", "0"),
        ("x/(x^2 + 1) + 1/(x^2 + 1)|oo|-oo", "-pi"),
        ("(1 + abs(x))/x|-1|2", "log(2) + 1"),
    ],
)
def test_principal_values_pair_the_two_sides(problem, value):
    assert integral(problem, principal_value=True) == expression(value)


def test_a_principal_value_at_one_root_of_a_sum():
    pole = mpmath.findroot(lambda u: u**3 - u - 1, 1.3)

    def quotient(u):
        return 1 / (u * u + pole * u + 1 / pole)

    smooth = mpmath.quad(lambda u: (quotient(u) - quotient(pole)) / (u - pole), [0, 2])
    wanted = smooth + quotient(pole) * mpmath.log((2 - pole) / pole)
    found = integral("1/(x^3 - x - 1)|0|2", principal_value=True)
    assert complex(found.n()) == pytest.approx(complex(wanted), rel=1e-9)
