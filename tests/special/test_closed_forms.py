"""Remainders in special functions, against Sage's derivatives and known values."""

import pickle

import pytest
from oracles import expression, x

import trager_sage as ts


@pytest.mark.parametrize(
    "text",
    [
        "1/(1 + x^2)^(1/3)",
        "1/(2 - x^2)^(3/4)",
        "1/sqrt(x^6 + 2)",
        "x^2/sqrt(x^3 + a)",
        "1/sqrt(x*(x^4 + 1))",
        "1/(sqrt(x)*sqrt(x + 1)*sqrt(x + 3))",
        "sqrt(1 + sqrt(x))/sqrt(x + 2)",
        "1/sqrt(x^3 + x + 1)",
        "1/(x^3 + x + 1)^(2/3)",
        "1/((x^2 + 3)*sqrt(x^4 + 1))",
        "x/(x^3 + a)^(1/2)",
    ],
)
def test_curves_of_genus_one_and_their_covers(text):
    result = ts.antiderivative(text, "x")
    form = str(result.expression(elliptic=True))
    assert "integrate" not in form and (result.is_elementary() or "elliptic" in form)
    assert result.verify()


@pytest.mark.parametrize(
    "text",
    ["1/sqrt(1 - x^5)", "x^(1/5)*(1 + x)^(1/5)", "(a + b*x^3)^(1/4)", "x^(2/5)/(1 - x)^(4/5)"],
)
def test_binomials_are_hypergeometric(text):
    result = ts.antiderivative(text, "x")
    form = result.expression(special=True)
    assert "hypergeometric" in str(form) and "integrate" not in str(form)
    assert "hypergeometric" not in str(result.expression())
    assert result.verify()
    assert str(pickle.loads(pickle.dumps(result)).expression(special=True)) == str(form)


@pytest.mark.parametrize(
    "text, low, high, value",
    [
        ("1/sqrt(1 - x^5)", 0, 1, "beta(1/5, 1/2)/5"),
        ("x^(1/3)*(1 - x)^(1/5)", 0, 1, "beta(4/3, 6/5)"),
        ("x^(1/14)*sqrt(1 - x)", 0, 1, "beta(15/14, 3/2)"),
        ("1/(1 + x^5)^(1/3)", 0, "oo", "gamma(6/5)*gamma(2/15)/gamma(1/3)"),
        ("1/sqrt((1 - x^2)*(4 - x^2))", 0, 1, "elliptic_kc(1/4)/2"),
        ("sin(x)^(1/3)", 0, "pi/2", "beta(2/3, 1/2)/2"),
        (
            "1/(x^(1/3)*sqrt(1 - x)*(2 - x)^(1/4))",
            0,
            1,
            "beta(2/3, 1/2)*hypergeometric((1/4, 2/3), (7/6,), 1/2)/2^(1/4)",
        ),
    ],
)
def test_eulers_integrals(text, low, high, value):
    found = ts.integrate(text, "x", low, high)
    assert "integrate" not in str(found)
    assert abs((found - expression(value)).n(100)) < 1e-20


def test_special_functions_can_be_turned_off():
    assert str(ts.integrate("1/sqrt(1 - x^5)", x, 0, 1, special=False)).startswith("integrate(")
