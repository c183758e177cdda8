"""A text and a SymPy expression mean what their own systems say, whatever Sage makes of them."""

import mpmath
import pytest
import sympy as sp
from oracles import expression, x
from sage.all import CC, SR, I, log, pi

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
