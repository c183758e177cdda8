"""Sums over roots, real roots, integrals and cases behave as any expression of Sage's does."""

import pickle

import pytest
from oracles import assert_derivative, expression, x
from sage.all import (
    AA,
    CBF,
    CDF,
    QQ,
    RDF,
    RIF,
    SR,
    QQbar,
    arcsin,
    elliptic_f,
    fast_callable,
    log,
    plot,
    sqrt,
)

import trager_sage as ts
from trager_sage.expressions.cases import cases

a, t = SR.var("a t")
CUBIC = t**3 + 2 * t + 2


def test_a_sum_of_logarithms_over_roots_is_the_logarithm_of_the_polynomial():
    total = ts.root_sum(CUBIC, t, log(x - t))
    assert total.variables() == (x,)
    assert abs(total.subs(x=2).n(300) - log(14).n(300)) < 1e-85
    assert total.subs(x=2.0) == pytest.approx(float(log(14)))
    assert total.subs(x=2 * t).diff(t).subs(t=1).n() == pytest.approx(2)


@pytest.mark.parametrize("field", [float, complex, RDF, CDF])
def test_a_root_sum_compiles(field):
    compiled = fast_callable(ts.root_sum(CUBIC + a, t, log(x - t)), vars=[x, a], domain=field)
    assert complex(compiled(2, 1)) == pytest.approx(float(log(15)))


def test_a_root_sum_compares_plots_and_converts():
    total = ts.root_sum(CUBIC, t, log(x - t))
    value = total.subs(x=2)
    assert bool(value > 2) and bool(value < 3) and not bool(value == 2)
    assert RIF(value).overlaps(RIF(14).log()) and CBF(value).overlaps(CBF(14).log())
    assert len(plot(total, (x, 0, 1), plot_points=20)[0]) >= 20
    assert complex(total._sympy_().subs("x", 2).n()) == pytest.approx(float(log(14)))
    assert (pickle.loads(pickle.dumps(total)) - total).is_trivial_zero()
    assert (ts.root_sum(*ts.root_sum.parts(total)) - total).is_trivial_zero()


def test_roots_count_with_multiplicity_and_sums_nest():
    assert ts.root_sum((t - 1) ** 3 * (t + 2), t, t**2).n() == pytest.approx(7)
    nested = ts.root_sum(t**3 - 2, t, ts.root_sum(a**2 - t, a, log(x - a)))
    assert nested.subs(x=a + t).subs(a=1, t=1).n() == pytest.approx(float(log(62)))


@pytest.mark.parametrize("factor", ["exp(t)", "log(t + s)", "t*s*z*w"])
def test_a_bound_variable_captures_no_parameter(factor):
    integrand = (x + SR(factor)) / (x**3 + 2 * x + 2)
    assert_derivative(ts.integrate(integrand, x), integrand, points=2)


def test_an_integral_binds_its_variable():
    value = ts.integrate(expression("1/sqrt(x^5 + 3)"), x, 0, 1)
    assert not value.variables() and bool(value > QQ("1/2"))
    assert (value * x).subs(x=2).n() == pytest.approx(2 * value.n())


def test_a_real_root_is_an_algebraic_number():
    root = ts.root_of(t**5 - 4 * t + 2, 2)
    assert AA(root) == sorted(QQ["t"]("t^5 - 4*t + 2").roots(AA, multiplicities=False))[1]
    assert QQbar(root**2).degree() == 5 and bool(root**5 + 2 == 4 * root)
    assert bool(root > 0) and bool(root < 1) and abs(root.n(3000) - AA(root).n(3000)) < 1e-300
    assert fast_callable(root * x, vars=[x], domain=RDF)(2) == pytest.approx(2 * float(root))
    assert float(root._sympy_()) == pytest.approx(float(root))


def test_substituting_beside_a_real_root_does_not_call_maxima(monkeypatch):
    def refuse(*_):
        raise AssertionError("Maxima was called")

    monkeypatch.setattr("sage.calculus.calculus.maxima", refuse)
    root = ts.root_of(t**5 - 4 * t + 2, 2)
    assert elliptic_f(arcsin(root * x), root).subs(x=1).n() > 0


def test_close_algebraic_numbers_stay_apart():
    u, v = (1 + sign * AA(3).sqrt() / 10**80 for sign in (1, -1))
    result = ts.antiderivative(1 / (x - SR(u)) + 3 / (x - SR(v)), x)
    for answer in (result.expression(), pickle.loads(pickle.dumps(result)).expression()):
        slope = answer.diff(x).subs(x=1).n(1000) / 10**80
        assert slope == pytest.approx(float(2 / sqrt(3)))


def test_cases_evaluate_only_the_branch_that_holds():
    value = cases.of([(a < sqrt(2), 1 / (a - 2)), (a == 2, SR(7)), (SR(1), a**2)])
    assert [value.subs(a=point) for point in (1, 2, 3)] == [-1, 7, 9]
    assert value.diff(a).subs(a=3) == 6 and fast_callable(value, vars=[a], domain=RDF)(3) == 9
    assert value._sympy_().subs("a", 3) == 9
    assert repr(value) == "cases(((a < sqrt(2), 1/(a - 2)), (a == 2, 7), (1, a^2)))"
