"""The worked examples of Trager's three works and of Davenport's chapter on Risch's theorem."""

import pytest
from oracles import assert_derivative, curve, expression, x
from sage.all import QQ, Infinity, PolynomialRing, QuadraticField, log, sqrt

import trager_sage as ts

TOP = "7*x^13 + 10*x^8 + 4*x^7 - 7*x^6 - 4*x^3 - 4*x^2 + 3*x + 3"
BOTTOM = "x^14 - 2*x^8 - 2*x^7 - 2*x^4 - 4*x^3 - x^2 + 2*x + 1"


def test_tobeys_function_needs_only_the_square_root_of_two():
    answer = ts.integrate(expression(f"({TOP})/({BOTTOM})"), x)
    roots = (1 + sqrt(2), 1 - sqrt(2))
    printed = sum(r / 2 * log(x**7 + (1 - r) * x**2 - r * x - 1) for r in roots)
    assert_derivative(answer, printed.diff(x))
    assert "root_sum" not in str(answer) and "sqrt(2)" in str(answer)


def test_tobeys_denominator_has_the_printed_factors():
    ring = PolynomialRing(QuadraticField(2, "s"), "x")
    X, r = ring.gen(), 1 + ring.base_ring().gen()
    factors = {q for q, _ in ts.factor_polynomial(ring(BOTTOM))}
    assert factors == {X**7 + (1 - r) * X**2 - r * X - 1, X**7 + (r - 1) * X**2 + (r - 2) * X - 1}


def test_the_thesis_curve_with_a_new_constant():
    field, X, y = curve("y^4 - 2*x^2")
    assert set(ts.integral_basis(field)) == {1, y, y**2 / X, y**3 / X}
    assert ts.genus(field) == 0
    assert ts.exact_constant_field(field).is_isomorphic(QuadraticField(2))
    ((factor, multiplicity),) = ts.absolute_factors(QQ["x,y"]("y^4 - 2*x^2"))
    assert (factor.degree(), factor.base_ring().degree(), multiplicity) == (2, 2, 1)


def test_the_thesis_apparent_pole_is_none():
    field, X, y = curve("y^2 - x^2*(x + 1)")
    assert ts.integral_basis(field) == [1, y / X]
    assert [ts.valuation(y / X, place) for place in ts.places_above(field, 0)] == [0, 0]


@pytest.mark.parametrize("algorithm", ["trager", "davenport"])
@pytest.mark.parametrize(
    "text, verdict",
    [
        ("1/(x^2 - 2)", True),
        ("1/sqrt((x^2 - 1)*(x^2 - k))", False),
        ("sqrt((1 - x^2)*(1 - k*x^2))", False),
        ("1/sqrt(x^2 + 1) + 100/sqrt(x^2 + 10000)", True),
        ("x/sqrt(x^4 + 10*x^2 - 96*x - 71)", True),
        ("x/sqrt(x^4 + 10*x^2 - 96*x - 72)", False),
    ],
)
def test_davenports_examples_and_chebyshevs(text, verdict, algorithm):
    result = ts.antiderivative(expression(text), x, algorithm=algorithm)
    assert result.is_elementary() == verdict and result.verify()
    assert_derivative(result.expression(), expression(text))


def test_davenports_residues_on_the_compositum_are_99_and_101():
    below, X, y = curve("y^2 - x^2 - 1")
    field = below.extension(below["z"].gen() ** 2 - X**2 - 10000, "z")
    integrand = field(1 / y) + 100 / field.gen()
    residues = {ts.residue(integrand, place) for place in ts.places_above(field, Infinity)}
    assert residues == {99, -99, 101, -101}
