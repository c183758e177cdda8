"""Answers are right, and a "no" holds, on the set that the assumptions allow."""

import pytest
from sage.all import QQ, SR, I, assume, function, sage_eval, sqrt

import trager_sage as ts

x, a, b, m, n = SR.var("x a b m n")
NAMES = {"x": x, "a": a, "b": b, "m": m, "n": n, "f": function("f")}
CURVE = "/sqrt(x^3 + 1)"


def posed(facts, text):
    for fact in facts.split(";"):
        name, _, word = fact.strip().partition(" is ")
        assume(NAMES[name], word) if word else assume(sage_eval(fact.strip(), NAMES))
    return SR(sage_eval(text, NAMES))


@pytest.mark.parametrize(
    "facts, factor",
    [
        ("a^2 + b^2 == 1", "a^2 + b^2 - 1"),
        ("a^2 == 2", "a^4 - 4"),
        ("a^2 == 2; a > 0", "a - sqrt(2)"),
        ("a*b == 1", "a - 1/b"),
        ("a^2 == b^2; a > 0; b > 0", "a - b"),
        ("a^2 + b^2 == 3; a*b == 1", "(a + b)^2 - 5"),
        ("a^2 + b^2 <= 0", "a + 2*b"),
        ("a^3 >= b^3; a <= b", "a - b"),
        ("n is integer", "sin(pi*n)"),
        ("n is integer", "cos(pi*n)^2 - 1"),
        ("n is odd", "cos(pi*n) + 1"),
        ("n is even", "exp(I*pi*n) - 1"),
        ("n is integer; n > 0; n < 2", "n - 1"),
        ("m is integer; n == m + 1", "sin(pi*n)"),
        ("a > b", "abs(a - b) - a + b"),
        ("a >= 0", "sqrt(a^2) - a"),
        ("f(a)^2 == 2", "f(a)^4 - 4"),
    ],
)
def test_a_factor_that_the_assumptions_make_zero_leaves_no_obstruction(facts, factor):
    result = ts.antiderivative(posed(facts, f"({factor}){CURVE}"), x)
    assert result.expression().is_trivial_zero() and not result.excluded()


@pytest.mark.parametrize(
    "facts, text",
    [
        ("a^2 + b^2 == 1", f"(a - b){CURVE}"),
        ("a^2 + b^2 == 1; a < 0; b > 1/2", "1/sqrt(x^3 + a*x + b)"),
        ("a^2 == 1", f"(a - 1){CURVE}"),
        ("a^3 + a == 1", f"a{CURVE}"),
        ("a*b == 1", "exp(a*x^2 + b)"),
        ("n is integer", f"(cos(pi*n) + 1){CURVE}"),
        ("n is integer; n > 0", "sin(n*x)/x"),
        ("n is integer; n > 0; n < 4", f"(n - 1)*(n - 2){CURVE}"),
        ("a is imaginary", f"a{CURVE}"),
        ("a is irrational", f"a{CURVE}"),
        ("abs(a) < 1", f"(sqrt(a^2) - a){CURVE}"),
        ("real(a) > 1000", f"a{CURVE}"),
        ("f(a) < 0", f"(sqrt(f(a)^2) - f(a)){CURVE}"),
    ],
)
def test_a_witness_lies_in_the_assumed_set(facts, text):
    integrand = posed(facts, text)
    point = ts.antiderivative(integrand, x).obstruction().witness()
    assert abs(integrand.subs(point).n(200)) > 1e-30
    for fact in (sage_eval(f.strip(), NAMES) for f in facts.split(";") if " is " not in f):
        gap = (fact.lhs() - fact.rhs()).subs(point).n(200)
        assert abs(gap.imag()) < 1e-40
        assert fact.operator()(0 if abs(gap) < 1e-40 else gap.real(), 0)
    assert "imaginary" not in facts or point[a].real() == 0


@pytest.mark.parametrize(
    "facts, text, points",
    [
        ("a^2 + b^2 == 1", "1/(x^2 + a^2 + b^2 - 1)", [{a: QQ("3/5"), b: QQ("4/5")}]),
        ("a^2 + b^2 == 1", "cos((a^2 + b^2 - 1)*x)", [{a: QQ("3/5"), b: QQ("4/5")}]),
        ("a^2 + b^2 == 1", "1/(1 + a*cos(x) + b*sin(x))", [{a: QQ("3/5"), b: QQ("4/5")}]),
        ("a^2 == 1", "1/((x - a)*(x - 1))", [{a: 1}, {a: -1}]),
        ("a^2 == 2", "1/sqrt((x^2 - 2)*(x - a))", [{a: sqrt(2)}, {a: -sqrt(2)}]),
        ("a*b == 1", "x^(-a*b)", [{a: 2, b: QQ("1/2")}]),
        ("a*b == 1", "1/((a*x - 1)*(x - b))", [{a: 2, b: QQ("1/2")}]),
        ("n is integer", "1/(x^2 + 1 + cos(pi*n))", [{n: 2}, {n: 3}]),
        ("n is integer", "cos(pi*n)*x*exp(x)", [{n: 2}, {n: 3}]),
        ("real(a) > 0", "abs(a*x)", [{a: 1 + I}]),
        ("a is imaginary", "abs(a*x)", [{a: -2 * I}]),
        ("a is imaginary; x > 0", "sqrt(a^2*x^2)", [{a: -2 * I}]),
        ("abs(a) < 2", "sqrt(a^2*x^2)", [{a: I}]),
        ("f(a) < 0", "1/(x^2 - f(a))", [{NAMES["f"](a): -3}]),
    ],
)
def test_an_answer_is_defined_and_right_on_the_assumed_set(facts, text, points):
    integrand = posed(facts, text)
    slope = ts.integrate(integrand, x).diff(x)
    assert "integrate" not in str(slope)
    for point in points:
        assert abs((slope - integrand).subs(point).subs(x=QQ("17/7")).n(200)) < 1e-40


@pytest.mark.parametrize(
    "facts, text, named",
    [
        ("m is integer; m > 0; n == m + 1", "x^n*exp(x)", "integer m"),
        ("m is integer; n^2 == m", "x^n*exp(x)", "integer m"),
        ("a > 0", "x^floor(a)*exp(x)", r"integer floor\(a\)"),
        ("n is integer; n > 0; n < 3", f"(n - 1)*(n - 2){CURVE}", "n < 3"),
        ("sin(a) == 0", f"sin(2*a){CURVE}", r"sin\(a\) == 0"),
        ("a*b == 0", f"a*b{CURVE}", r"a\*b == 0"),
        ("a*b == 0", "1/(x^2 + a*b)", r"a\*b == 0"),
        ("a^2 == 1", "cos((a - 1)*x)", r"a\^2 == 1"),
    ],
)
def test_an_assumption_that_cannot_be_used_is_named(facts, text, named):
    with pytest.raises((NotImplementedError, ValueError), match=named):
        ts.antiderivative(posed(facts, text), x)


def test_a_formal_function_with_a_sign_gives_the_real_form():
    assert "arctan(" in str(ts.integrate(posed("f(a) < 0", "1/(x^2 - f(a))"), x))


def test_integrate_tells_of_a_component_unless_it_is_proved_empty(recwarn):
    with pytest.warns(UserWarning, match="no such point was found"):
        ts.integrate((sqrt(1 - x) * sqrt(1 + x) - sqrt(1 - x**2)) / sqrt(x**3 + 2), x)
    assert ts.integrate(posed("x > 1", f"(sqrt(x^2 - 2*x + 1) - x + 1){CURVE}"), x) == 0
    assert not [w for w in recwarn if w.category is UserWarning]
