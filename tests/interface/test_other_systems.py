"""A text and a SymPy expression mean what their own systems say, whatever Sage makes of them."""

import mpmath
import pytest
import sympy as sp
from oracles import expression, x
from sage.all import CC, SR, I, log, pi
from sage.functions.other import symbolic_sum

import trager_sage as ts

X, A = sp.symbols("x a")
CUBIC = sp.sqrt(X**3 + 1)


def near(found, wanted):
    return complex(CC(SR(found).n(100))) == pytest.approx(complex(wanted))


@pytest.mark.parametrize(
    "text, ends, value",
    [
        ("sqrt(1/x)*sqrt(x)", (-2, -1), -1),
        ("sqrt(x^-3)*sqrt(x^3)", (-2, -1), -1),
        ("sqrt(exp(I*x))", (0, "2pi"), 4),
        ("sqrt(exp(x))", (0, "log(4)"), 2),
        ("1", (0, "sqrt(1/(1 - pi))^2"), 1 / (1 - mpmath.pi)),
        ("arccosh(-2) + arctanh(2) x", (0, 2), 2 * mpmath.acosh(-2) + 2 * mpmath.atanh(2)),
        ("arccot(0)", (0, 2), mpmath.pi),
    ],
)
def test_a_text_has_principal_values(text, ends, value):
    assert near(ts.integrate(text, "x", *ends), value)


@pytest.mark.parametrize(
    "declared, zero",
    [
        ({"positive": True}, lambda a: sp.sqrt(a**2 + 2 * a + 1) - a - 1),
        ({"nonnegative": True}, lambda a: sp.sqrt(a**2 + 2 * a + 1) - a - 1),
        ({"negative": True}, lambda a: sp.sqrt(a**2 - 2 * a + 1) + a - 1),
        ({"real": True}, lambda a: sp.sqrt(a**4 + 2 * a**2 + 1) - a**2 - 1),
        ({"prime": True}, lambda a: sp.sqrt(a**2 - 4 * a + 4) - a + 2),
        ({"zero": True}, lambda a: a),
    ],
)
@pytest.mark.parametrize("timeout", [None, 100])
def test_sympys_assumptions_hold(declared, zero, timeout):
    result = ts.antiderivative(zero(sp.Symbol("a", **declared)) / CUBIC, X, timeout=timeout)
    assert result.is_elementary() and result.verify()
    assert not ts.antiderivative(zero(A) / CUBIC, X).is_elementary()


def test_sympys_assumptions_reach_the_limits_and_not_sage():
    p = sp.Symbol("p", positive=True)
    assert ts.integrate(sp.exp(-p * X), (X, 0, sp.oo)) == 1 / SR.var("p")
    assert ts.integrate(1 / x, x, 1, p) == log(SR.var("p"))
    assert ts.integrate(sp.Abs(X), X, -p, 0) == SR.var("p") ** 2 / 2
    assert not SR.var("p").is_positive()


@pytest.mark.parametrize("other", [sp.Dummy("x"), sp.Symbol("x", positive=True)])
def test_symbols_of_one_name_stay_apart(other):
    answer = ts.integrate(other * X, X)
    (parameter,) = set(answer.variables()) - {x}
    assert answer == parameter * x**2 / 2 == ts.integrate(other * X, X, timeout=100)
    assert len(ts.integrate(X, X, 0, other).variables()) == 1


@pytest.mark.parametrize(
    "f",
    [
        sp.Piecewise((X, (X > 0) & (X < 1)), (2, True)),
        sp.Piecewise((X**2, (X < 0) | (X > 1)), (3, True)),
        sp.Piecewise((1, sp.Xor(X > 0, X > 1)), (X, True)),
        sp.Piecewise((X, X < 0), (X**2, X < 1), (1 / X, X >= 1)),
        sp.Piecewise((7, sp.Eq(X, 1)), (X, X < sp.oo)),
        sp.real_root(X, 3),
        sp.Max(X, 1 - X, X**2) + sp.Min(X, 1),
        sp.Heaviside(X) * X + sp.Heaviside(X - 1, 0),
        sp.sign(sp.sqrt(X)),
        sp.re((1 + sp.I * X) ** 2) + sp.conjugate(X + sp.I),
        X * sp.CRootOf(X**3 + X + 1, 0) + sp.CRootOf(X**3 + X + 1, 1),
        X * sp.acosh(-2) + sp.atanh(2) + sp.GoldenRatio + sp.EulerGamma,
        X * sp.Integral(A * X, (A, 0, 1)) + sp.Sum(X**A, (A, 1, 3)),
        sp.Derivative(sp.sin(X), X) + sp.gamma(sp.Rational(1, 3)),
    ],
    ids=str,
)
def test_sympys_functions_agree_with_quadrature(f):
    evaluated = f.doit()
    wanted = mpmath.quad(
        lambda u: complex(evaluated.subs(X, u).n()), [-1, 0, 0.5, 1, 2], maxdegree=3
    )
    assert complex(ts.integrate(f, X, -1, 2).n()) == pytest.approx(complex(wanted), rel=1e-5)


def test_a_piecewise_function_has_no_value_where_no_condition_holds():
    f = sp.Piecewise((X, X > 0))
    assert ts.integrate(f, X, 0, 2) == 2
    assert ts.integrate(f, X).diff(x).subs(x=3) == 3
    with pytest.raises(ValueError, match="undefined"):
        ts.integrate(f, X, -1, 1)


@pytest.mark.parametrize(
    "infinity, minus",
    [(sp.oo, -sp.oo), (mpmath.inf, -mpmath.inf), ("+oo", "- Infinity"), (float("inf"), "−∞")],
)
def test_each_systems_infinity_is_a_limit(infinity, minus):
    assert ts.integrate(expression("1/(x^2 + 1)"), x, minus, infinity) == pi


def doubled(times):
    whole = X
    for _ in range(times):
        whole = sp.Add(whole, sp.sin(whole, evaluate=False), evaluate=False)
    return whole


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: (sp.oo * X, X), "not a number"),
        (lambda: (X, X, 0, sp.zoo), "not a number"),
        (lambda: ("x", "x", 0, "2*oo"), "not a number"),
        (lambda: (sp.gamma(X), X), "not an elementary"),
        (lambda: (sp.Symbol("c", commutative=False), X), "commute"),
        (lambda: (X > 1, X), "relation"),
        (lambda: (sp.Poly(X, modulus=5), X), "positive characteristic"),
        (lambda: (sp.Limit(A, A, 0), X), "not known here"),
        (lambda: (sp.Pow(9, 10**12, evaluate=False), X), "limits.digits"),
        (lambda: (doubled(60), X), "limits.expansion"),
    ],
)
def test_what_has_no_meaning_here_is_named(make, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ts.integrate(*make())


def test_the_text_of_a_curve_has_principal_values():
    answer = ts.integrate("y", "x", curve="y = sqrt(1/a)*x")
    assert near(answer.subs(x=1, a=-4, y=I / 2), 0.25j)


N, K = sp.symbols("n k", integer=True)
TWO = sp.Sum(2**-N, (N, 0, sp.oo))


@pytest.mark.parametrize(
    "held, value",
    [
        (symbolic_sum(SR.var("k"), SR.var("k"), 3, 0, hold=True), 0),
        (sp.Sum(N, (N, 1, 0)), 0),
        (sp.Sum(N, (N, 3, 0)), -3),
        (sp.Product(N, (N, 1, 0)), 1),
        (sp.Product(N, (N, 4, 1)), sp.Rational(1, 6)),
        (sp.Sum(K, (K, N, 0), (N, 1, 4)), -10),
    ],
)
def test_reversed_limits_follow_their_own_system(held, value):
    assert ts.integrate(held, "x", 0, 1) == SR(value)


@pytest.mark.parametrize(
    "f",
    [(TWO - 2) / CUBIC, (TWO - 2) * sp.exp(X**2), 1 / (X**2 + TWO - 2), sp.exp((TWO - 2) * X)],
)
def test_an_infinite_sum_is_not_taken_for_nonzero(f):
    with pytest.raises(NotImplementedError, match="depends on the value of sum"):
        ts.antiderivative(f, X)


def test_an_infinite_sum_is_a_coefficient():
    assert ts.antiderivative(X / (2 * TWO + 2), X).is_elementary()
    assert not ts.antiderivative(TWO * X + 1 / CUBIC, X).is_elementary()


@pytest.mark.parametrize(
    "f, stop, inside, value, outside",
    [
        (sp.Piecewise((1, X < A)), 1, 1, 1, 0),
        (sp.Piecewise((1, X < 1)), A, -2, -2, 2),
        (sp.Piecewise((1, A < 1)), 2, 0, 2, 1),
        (sp.Piecewise((sp.exp(-X), X > A)), sp.oo, 0, 1, 1),
    ],
)
def test_pieces_that_may_not_cover_the_interval_give_a_case(f, stop, inside, value, outside):
    found = ts.integrate(f, X, 0, stop)
    assert found.subs(a=inside) == value
    assert repr(found.subs(a=outside)) == "NaN"


@pytest.mark.parametrize("word", [{"complex": True}, {"real": False}, {"extended_real": False}])
def test_a_symbol_may_be_declared_complex(word):
    m = sp.Symbol("m", **word)
    for f in (sp.im(m), sp.re(m), sp.conjugate(m), sp.sqrt(m**2)):
        assert near(ts.integrate(f, X, 0, 1).subs(m=3 + 4 * I), f.subs(m, 3 + 4 * sp.I))


def test_functions_of_one_name_stay_apart():
    f, g = sp.Function("f"), sp.Function("f", positive=True)
    assert repr(ts.integrate(f(A), X)) == "x*f(a)"
    for gap in (f(A) - g(A), sp.Function("sin")(A) - sp.sin(A)):
        assert not ts.integrate(gap * X, X).is_trivial_zero()


@pytest.mark.parametrize(
    "f",
    [
        sp.binomial(10**9, 5 * 10**8, evaluate=False),
        sp.Derivative(sp.sin(X), (X, 10**9)),
        sp.Derivative(sp.exp(X**2), (X, 10**4)),
        sp.Sum(K * X, (K, 1, N), (N, 1, 9000)),
    ],
    ids=["binomial", "order", "derivative", "sums"],
)
def test_a_held_size_is_refused(f):
    with pytest.raises(ValueError, match="trager_sage.limits"):
        ts.integrate(f, X)


@pytest.mark.parametrize(
    "text, value",
    [("tan(asin(x))", 1), ("tanh(log(x))", 1 - mpmath.pi / 2), ("tanh(asinh(x))", 2**0.5 - 1)],
)
def test_a_quotient_of_waves_at_a_logarithm_is_algebraic(text, value):
    assert ts.antiderivative(text, "x").is_elementary()
    assert near(ts.integrate(text, "x", 0, 1), value)


@pytest.mark.parametrize("end", [sp.zoo, sp.I * sp.oo])
def test_a_limit_that_is_no_number_is_named(end):
    with pytest.raises(ValueError, match="a limit contains"):
        ts.integrate(X, X, 0, end)
