"""Liouville's theorem both ways: a derivative integrates back, and the first kind spoils it."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import assert_derivative, curve, expression, x
from sage.all import QQ, Infinity, PolynomialRing, QuadraticField, log, sqrt

import trager_sage as ts

CURVES = [
    "y^2 - x^3 - x - 1",
    "y^2 - x^6 - x - 2",
    "y^3 - x^2*(x + 1)*(x - 2)",
    "y^3 + x^3*y + x",
    "x*y^3 + (x + 1)*y + x^3 - 2",
    "y^4 + x^3*y - x^2",
]
small = st.integers(-3, 3)
triples = st.tuples(small, small, small)


def derivative(function):
    return function.differential().monomial_coefficients()[0]


@settings(max_examples=40)
@given(st.sampled_from(CURVES), triples, triples, triples, st.integers(1, 3), st.integers(1, 3))
def test_a_derivative_is_elementary_until_the_first_kind_is_added(text, u, v, w, c, power):
    field, X, y = curve(text)
    logands = [a * X + b + k * y for a, b, k in (v, w)]
    assume(all(logands))
    integrand = derivative((u[0] * y + u[1] * X) / (X - u[2]) ** power)
    integrand += c * derivative(logands[0]) / logands[0] - derivative(logands[1]) / logands[1] / 2
    result = ts.antiderivative(integrand)
    assert result.is_elementary() and result.verify()
    spoilt = ts.antiderivative(
        integrand * X.differential() + ts.holomorphic_differentials(field)[0]
    )
    assert not spoilt.is_elementary() and spoilt.verify()


@settings(max_examples=30)
@given(
    st.sampled_from(["sqrt(x^3 + 2)", "(x^3 - x)^(1/3)", "sqrt(x^4 + a)", "(x^2 + x^3)^(1/4)"]),
    st.sampled_from(["1", "sqrt(2)", "I", "2^(1/3)", "b"]),
    triples,
)
def test_symbolic_round_trips_hold_on_principal_branches(radical, constant, numbers):
    y, c, (i, j, k) = expression(radical), expression(constant), numbers
    integrand = (y / (x + i) + c * log(y + c * j * x + k)).diff(x)
    result = ts.antiderivative(integrand, x)
    assert result.is_elementary()
    assert_derivative(result.expression(), integrand, points=3)


@settings(max_examples=25)
@given(st.sampled_from(CURVES[:3]), triples, st.booleans())
def test_davenports_method_agrees(text, numbers, is_spoilt):
    _, X, y = curve(text)
    logand = y + numbers[0] * X + numbers[1]
    integrand = derivative(logand) / logand + derivative(y / (X - numbers[2])) + is_spoilt * X / y
    ours, his = (ts.antiderivative(integrand, algorithm=a) for a in ("trager", "davenport"))
    assert ours.is_elementary() == his.is_elementary()
    assert his.verify() and (is_spoilt or his.is_elementary())


def test_a_tower_over_a_number_field():
    below, X, y = curve("y^2 - x - s", QuadraticField(3, "s"))
    field = below.extension(below["z"].gen() ** 2 - y - 1, "z")
    logand = field.gen() + field(X)
    result = ts.antiderivative((1 / logand) * logand.differential())
    assert result.is_elementary() and result.verify()


def test_a_function_field_with_parameters():
    _, X, y = curve("y^2 - x^3 - a*x - b", PolynomialRing(QQ, "a,b").fraction_field())
    assert ts.antiderivative(derivative(y + X) / (y + X)).is_elementary()
    assert not ts.antiderivative(1 / (X * y)).is_elementary()


@pytest.mark.parametrize(
    "integrand, kind",
    [
        (x / sqrt(x**3 + 1), "multiple pole"),
        (1 / sqrt(x**3 + 1), "first kind"),
        (1 / ((x - 3) * sqrt(x**3 - 2)), "Cartier operator"),
    ],
)
def test_each_obstruction_names_its_kind_and_checks(integrand, kind):
    result = ts.antiderivative(integrand, x)
    assert result.obstruction().kind() == kind and result.verify()


def test_an_infinite_order_comes_with_its_divisor_and_orders():
    _, X, y = curve("y^3 + x^3*y + x + 3")
    first, second = ts.places_above(y.parent(), Infinity)
    result = ts.antiderivative(ts.differential_with_residues(first - second))
    why = result.obstruction()
    assert why.kind() == "infinite order" and result.verify()
    assert ts.torsion_order(why.divisor()) is Infinity
    for prime, order in why.orders().items():
        assert ts.torsion_order(why.divisor(), prime=prime) == order
