"""Bounds at infinity, and Leibniz's rule against difference quotients."""

import pytest
from oracles import expression, x
from sage.all import QQ, assume
from trees import assert_equal, integral, is_close, number

from trager_sage.real.growth import is_bounded, is_dominated, phases
from trager_sage.real.leibniz import derivative

a = expression("a")
DOMINATED = (
    "1/x^2; x^(-3/2); sin(x)/(x^2 + 1); x^9*exp(-x); exp(-a*x); exp(x - x^2); x/cosh(x); 2^-x*x; "
    "x/sinh(-x); x*sech(x); x*csch(a*x); tanh(x)/x^2; coth(x)/x^2; cosh(x)*exp(-2*x); x*erfc(x); "
    "bessel_K(0, x); log(x)/x^2; arcsinh(x)^3/x^2; 1/(x^2*(2 + sin(x))); exp(I*x)/x^2; "
    "1/(x^2*(sin(x) - cos(x) - 3)); 1/(x^2*(3 + 2*sin(x)*cos(x))); 1/(x^2 + sin(x)); 1/abs(x^3); "
    "exp(sin(x))/x^2; bessel_J(0, x)/x^2; 1/(exp(x) + x); sqrt(x + sin(x))/x^2; exp((I - 1)*x); "
    "(1/x^2 + 1/x^3)*cos(x); 1/(sqrt(x) + x)^2; sqrt(2 + cos(x))/x^2; x^2*cosh(x)/sinh(2*x)"
)
BOUNDED = (
    "3; a; 1/x; sin(x); sin(x)/x; x/(x + 1); exp(I*x); tanh(x); coth(-x); arctan(x); erfc(-x); "
    "cosh(x)*exp(-x); sinh(-x)*exp(-x); log(x)/x; 1/(2 + sin(x)); exp(sin(x)); bessel_J(0, x); "
    "abs(sin(x)); sin(x) + 1/x; sqrt(x^2 + 1)/x; x^(-1/2); sin(x)^2; exp(1/x); sech(x)*exp(x)"
)
UNBOUNDED = (
    "2 + sqrt(x); 3 + exp(x); 3 + x*sin(x); 3 + sin(x)*log(x); "
    "x; sqrt(x); log(x); x^a; exp(x); exp(x)/x^9; cosh(-x); sin(I*x); sin(x + I*x)/x^2; "
    "tan(x)/x^2; 1/sin(x); 1/(x^2*sin(x)); 1/(x^2*(1 + sin(x))); "
    "1/(x^2*(3 + 2*sin(x) - 2*cos(x))); 2^x; 1/(x^2*(2 + sin(x)*tan(x))); x*sin(x); x + sin(x); "
    "log(sin(x))/x^2; log(exp(x) + 1)/sqrt(x); 1/(x^2*(sqrt(x^4 + 1) - x^2)^2); coth(sin(x))/x^2; "
    "csch(1/x); bessel_Y(0, sin(x))/x^2; x^x; x*erfc(-x); x*erfc(1/x); bessel_K(0, 1/x); "
    "x^2*tanh(x); gamma(x)/x^2; cosh(2*x)*exp(-x); exp(2*x)*sech(x); 1/(x^2*(2 + sin(I*x + x))); "
    "x*exp(-1/x)"
)


@pytest.mark.parametrize("text", DOMINATED.split("; "))
def test_an_integrable_bound_is_seen(text):
    assert is_dominated(expression(text), x)


@pytest.mark.parametrize("text", BOUNDED.split("; "))
def test_a_bound_is_seen_and_is_not_taken_for_an_integrable_one(text):
    assert is_bounded(expression(text), x)
    assert not is_dominated(expression(text), x)


@pytest.mark.parametrize("text", UNBOUNDED.split("; "))
def test_no_bound_is_seen_where_there_is_none(text):
    assert not is_bounded(expression(text), x)
    assert not is_dominated(expression(text), x)


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("sin(a*x)*cos(a)", ["a*x"]),
        ("bessel_J(2, a*x)", ["a*x"]),
        ("exp(I*a*x - x)", ["I*a*x"]),
        ("cosh(I*x^2 + x)", ["I*x^2"]),
        ("x^(I*a + 2)", ["I*a*log(x)"]),
        ("2^(I*x)", ["I*x*log(2)"]),
        ("sin(cos(x))", ["cos(x)", "x"]),
        ("exp(a*x)*x^a*sinh(x)", []),
    ],
)
def test_the_phases_of_a_function(text, wanted):
    found = zip(phases(expression(text), x), wanted, strict=True)
    assert all((u - expression(v)).is_trivial_zero() for u, v in found)


def differentiated(problem):
    f, *ends = map(expression, problem.split("|"))
    return f, ends, *derivative(f, x, ends, a)


@pytest.mark.parametrize(
    "problem, marks",
    [
        ("exp(a*x^2)|a^2|3*a", ""),
        ("abs(x - a)*exp(x)|0|2", "a"),
        ("sgn(x - 2*a)*exp(x)|-a|2", "2*a"),
        ("sgn(x - a)*sgn(x - 1)*exp(x)|0|2", "a,1"),
        ("sgn(x - a)*sgn(x + 1)|-2|2", "a,-1"),
        ("sgn(x - a)*sgn(x^2 - 1)|-2|2", "a,-1,1"),
        ("sgn(x - a)*sgn(x^3 + 1)|-2|2", "a,-1"),
        ("sgn(x - a)*sgn(x^3 + x)|-1|2", "a,0"),
        ("sgn(x^2 - a)*exp(x)|-1|2", "sqrt(a),-sqrt(a)"),
        ("sgn((x - a)^3)*exp(x)|0|2", "a"),
        ("sgn((x - a)/(x + a))*exp(x)|-1|2", "a,-a"),
        ("sgn(pi*x/3 - a/2)*x|0|2", "3*a/(2*pi)"),
        ("arctan(1/(x - a))*x|0|2", "a"),
        ("arccot(x - a)*x|0|2", "a"),
        ("exp(x)/sqrt(a - x)|0|a", ""),
        ("exp(x)/sqrt(x - a)|a|2", ""),
        ("exp(x)/sqrt(abs(x - a))|0|2", "a"),
        ("x*log(abs(x - a))|0|2", "a"),
        ("x*(x - a)/abs(x - a)|0|2", "a"),
        ("sgn(sqrt(abs(x - a))/(x - 1))|0|2", "a,1"),
        ("abs(sin(x) - a)|0|1", "arcsin(a)"),
        ("abs(sin(x) - a)/(x + 1)|0|1", "arcsin(a)"),
        ("a*sgn(sin(3*x))/(x + 1)|0|2", "pi/3"),
        ("a*arctan(tan(x))|0|2", "pi/2"),
        ("arcsin(x/a)*exp(x)|0|a", ""),
        ("arccos(x)|0|a", ""),
        ("arctanh(x)|0|a", ""),
        ("arccoth(x)|2 - a|3", ""),
        ("arccosh(x)|2|2 + a", ""),
        ("arcsec(a*x)|-5|-2", ""),
        ("arccsch(a*x)|-2|-1", ""),
        ("sin(a*x)/x|1|2", ""),
        ("sin(a*x)/(x + 1)|0|2", ""),
        ("x^3*sin(a/x)|1/9|1", ""),
        ("sgn(x - a)*exp(-x^2)|-9|9", "a"),
    ],
)
def test_a_derivative_is_the_limit_of_difference_quotients(problem, marks):
    f, ends, inside, outside = differentiated(problem)
    at, step, marks = QQ(3) / 5, QQ(1) / 1000, list(filter(None, marks.split(",")))
    below, above = (integral(f, *ends, {a: at + k * step}, marks) for k in (-1, 1))
    found = integral(inside, *ends, {a: at}, marks) + number(outside, {a: at})
    assert is_close(found, (above - below) / (2 * step), 1e-4)


@pytest.mark.parametrize(
    "problem, inside, outside",
    [
        ("abs(x - a)|0|1", "0", "abs(a) - abs(1 - a)"),
        ("sqrt(x^2 + 1)*abs(x - a)|0|a", "x*abs(x - a)/sqrt(x^2 + 1)", "abs(a)"),
        ("sqrt(x + 1)*abs(x - a)|0|1", "abs(x - a)/sqrt(4*x + 4)", "abs(a) - sqrt(2)*abs(1 - a)"),
        ("sqrt(x^2 + 1)*abs(x - a)|-1|a", "x*abs(x - a)/sqrt(x^2 + 1)", "sqrt(2)*abs(a + 1)"),
        ("abs(x - a)/(x + 3)|-1|a", "-abs(x - a)/(x + 3)^2", "abs(a + 1)/2"),
        ("abs(x - a) + 1/(x + 3)^2|-1|a", "-2/(x + 3)^3", "abs(a + 1) + 1/4"),
        ("sgn(1/sqrt(abs(x - a)))*x|-1|a", "1", "-1"),
        ("log(sqrt(x - a)*exp(1))|a|9", "0", "-log(sqrt(9 - a)*e)"),
        ("sgn(x - a)|0|oo", "2*(a - x)*sgn(x - a)/(1 + (x - a)^2)^2", "-sgn(a)/(1 + a^2)"),
        ("sin(a*x)*exp(-x)|0|oo", "x*cos(a*x)*exp(-x)", "0"),
        ("sin(a*x)*exp(x)|-oo|0", "x*cos(a*x)*exp(x)", "0"),
        ("sin(a*x)/x^3|1|oo", "cos(a*x)/x^2", "0"),
        ("sin(x + a)/x|1|oo", "cos(x + a)/x", "0"),
        ("x*sin(a/x)|0|1", "cos(a/x)", "0"),
        ("x*sin(a/x)|-1|1", "cos(a/x)", "0"),
        ("sin(a/x)*exp(-1/x)/x^3|0|1", "cos(a/x)*exp(-1/x)/x^4", "0"),
        ("sin(a/x)*exp(1/x)/x^3|-1|0", "cos(a/x)*exp(1/x)/x^4", "0"),
        ("sin(a^2*x)/x|0|oo", "0", "0"),
        ("cos(a*x)/(x^2 + 1)|0|oo", "(x^2 - 1)*cos(a*x)/(a*(x^2 + 1)^2)", "0"),
        ("sin(exp(a)*x)/x|1|oo", "0", "-sin(exp(a))"),
        ("sin(exp(a)*x)/x|-oo|-1", "0", "-sin(exp(a))"),
        ("sin(exp(a)/x)/x|0|1", "0", "-sin(exp(a))"),
        ("sin(exp(a)*x^2)|0|oo", "-sin(exp(a)*x^2)/2", "0"),
        ("exp(I*exp(a)*x)/sqrt(x)|0|oo", "-exp(I*exp(a)*x)/sqrt(4*x)", "0"),
        ("exp(-I*exp(a)*x)/sqrt(x)|0|oo", "-exp(-I*exp(a)*x)/sqrt(4*x)", "0"),
        ("sin(-exp(a)*x)/sqrt(x)|0|oo", "sin(exp(a)*x)/sqrt(4*x)", "0"),
    ],
)
def test_the_derivative_that_a_theorem_gives(problem, inside, outside):
    assume(a > 0)
    *_, found, rest = differentiated(problem)
    assert_equal(found, expression(inside), "x > 0; a > 0")
    assert_equal(rest, expression(outside), "a > 0")


@pytest.mark.parametrize(
    "name, value",
    [
        ("arccosh", "log(-3 - sqrt(8))"),
        ("arccos", "pi/2 - arcsin(-3)"),
        ("arctanh", "(log(-2) - log(4))/2"),
    ],
)
def test_a_limit_on_a_cut_has_the_value_under_the_sign(name, value):
    *_, outside = differentiated(f"{name}(x)|0|a")
    assert is_close(number(outside, {a: -3}), number(expression(value)))


@pytest.mark.parametrize(
    "problem, text",
    [
        ("arccosh(x)|2|a^2 + 2", "2*a*arccosh(a^2 + 2)"),
        ("a*arccos(x/2)|0|1", "0"),
        ("arctanh(a*x/(2*a))*x|0|a", "a*(log(1 + a/2) - log(1 - a/2))/2"),
    ],
)
def test_a_limit_gives_the_integrand_there(problem, text):
    assume(a, "real")
    assert_equal(differentiated(problem)[-1], expression(text), "a > -1; a < 1")


@pytest.mark.parametrize(
    "problem, words",
    [
        ("floor(a*x)|0|1", "jump that moves"),
        ("sgn(sin(x) - a)|0|1", "jump that moves"),
        ("sgn(sin(3*x))*abs(x - a)|0|2", "jump that moves"),
        ("arctan(tan(a*x))|0|2", "jump that moves"),
        ("arctan(1/sin(a*x))|1|9", "jump that moves"),
        ("arctan(csc(a*x))|1|9", "jump that moves"),
        ("log(I*(x - a) - 1)|0|1", "jump that moves"),
        ("sqrt(I*(x - a) - 1)|0|1", "jump that moves"),
        ("arctan(2*I + x - a)|0|1", "jump that moves"),
        ("abs(sin(x) - a)/abs(cos(x) - a)|0|1", "jump that moves"),
        ("sqrt(sin(x)^2 - 2*a*sin(x) + a^2)/(sin(x) - a)|0|1", "jump that moves"),
        ("sqrt(1 - cos(x - a))*cot(x - a)|0|1", "jump that moves"),
        ("sin(a*x)/x|0|oo", "assume the sign of its frequency a$"),
        ("sin(a*x)/x|-oo|0", "assume the sign of its frequency a$"),
        ("sin(a/x)/x|0|1", "assume the sign of its frequency a$"),
        ("sin(a/x)/x|-1|0", "assume the sign of its frequency a$"),
        ("sin(a/x)/x|-1|1", "assume the sign of its frequency a$"),
        ("sin(a/(x - 1))/(x - 1)|0|2", "not proved to be damped"),
        ("sin(a/(2*x + 1))/(2*x + 1)|-1|0", "not proved to be damped"),
        ("sin(a*x)*cos(x)/x|0|oo", "not proved to be damped"),
        ("sin(a*x)*sgn(x - 1)/x|0|oo", "not proved to be damped"),
    ],
)
def test_no_derivative_is_given_without_a_theorem(problem, words):
    with pytest.raises(NotImplementedError, match=words):
        differentiated(problem)


@pytest.mark.parametrize(
    "problem, is_kept",
    [
        ("arccosh(a + 1)*x|0|a", True),
        ("arccosh(a)*x|0|a", False),
        ("arctanh(a)*x|0|a", False),
        ("arctanh(-a)*x|0|a", False),
        ("arccos(x)|0|a", False),
        ("arctanh(1/2)*x|0|a", True),
        ("arccos(-1/3)*x|0|a", True),
    ],
)
def test_an_inverse_function_stays_only_if_it_is_plainly_off_its_cut(problem, is_kept):
    assume(a > 0)
    f, ends, _, outside = differentiated(problem)
    assert (outside - f.subs({x: ends[1]}) * ends[1].diff(a)).is_trivial_zero() == is_kept
