"""The worked examples of Schultz, "Trager's Algorithm for Integration ... Revisited"."""

import pytest
from oracles import assert_derivative, curve, expression, x
from sage.all import QQ, SR, Infinity, matrix, sqrt

import trager_sage as ts

SEXTIC = "x^6 + 4*x^5 + 6*x^4 - 12*x^3 + 33*x^2 - 16*x"
KLEIN = "y^3 + x^3*y + x"


@pytest.mark.parametrize(
    "integrand, printed",
    [
        ("sqrt(x^2+2*x)", "(x+1)*sqrt(x^2+2*x)/2 - log(x+1+sqrt(x^2+2*x))/2"),
        (
            "2*(3*x^3-10*x^2+4*x+2)/((2*x-1)*(x^3-2*x^2+1)*sqrt(x^3+1))",
            "sqrt(2)*log((sqrt(2)*(x-2)-(2*x-3)*sqrt(x^3+1))/(sqrt(2)*(x-2)+(2*x-3)*sqrt(x^3+1)))",
        ),
    ],
)
def test_the_printed_integrals_differ_from_ours_by_constants(integrand, printed):
    result = ts.antiderivative(expression(integrand), x)
    assert result.is_elementary() and result.verify()
    assert_derivative(result.expression(), expression(printed).diff(x))


def test_the_polynomial_part_of_a_rational_function_comes_by_division():
    result = ts.antiderivative(x**10 / (x**7 + 1), x)
    assert result.algebraic_part() == x**4 / 4
    assert_derivative(result.expression(), x**10 / (x**7 + 1))


def test_the_29_torsion_integral():
    integrand = expression(f"(29*x^2 + 18*x - 3)/sqrt({SEXTIC})")
    result = ts.antiderivative(integrand, x)
    assert result.is_elementary() and result.verify()
    assert_derivative(result.expression(), integrand)


def test_the_places_at_infinity_differ_by_order_29_with_the_printed_logand():
    field, _, _ = curve(f"y^2 - ({SEXTIC})")
    first, second = ts.places_above(field, Infinity)
    evidence = ts.torsion_order(first - second, evidence=True)
    assert evidence.order == 29
    assert ts.divisor(evidence.function) == 29 * (first - second)
    even = evidence.function.list()[0].numerator().monic()
    assert [even[i] for i in (29, 28, 27, 21, 0)] == [1, 40, 776, 45004902, -134217728]


def test_example_6_1_basis_genus_and_ramification():
    field, X, y = curve(KLEIN)
    assert ts.integral_basis(field) == [1, y, y**2]
    assert ts.genus(field) == 3 and ts.exact_constant_field(field) is QQ
    divisors = ts.ramification_divisors(field)
    assert {index: d.degree() for index, d in divisors.items()} == {1: 8, 2: 8, 3: 1}
    assert divisors[3] == ts.places_above(field, 0)[0]
    branch = ts.divisor(4 * X**7 + 27).maximum(0) + ts.divisor(1 / X).maximum(0)
    assert divisors[1] + 2 * divisors[2] == branch


def test_example_6_1_the_printed_differentials_are_bases():
    field, X, y = curve(KLEIN)
    branch = 4 * X**7 + 27
    eta = [
        (4 * X**7 + 4 * X**4 * y**2 - 6 * X**2 * y + 9) / branch,
        (2 * X**5 * y + 6 * X**3 + 9 * y**2) / (X * branch),
        (4 * X**5 + 6 * X**2 * y**2 - 9 * y) / (X * branch),
    ]
    forms = [ts.normal_form(f, logarithms=False) for f in (eta[1], eta[2], X * eta[2])]
    assert matrix([form.first_kind for form in forms]).rank() == 3
    assert all(not form.second_kind and not form.third_kind and not form.exact for form in forms)
    third = ts.normal_form(X**2 * eta[2], logarithms=False)
    assert len(third.third_kind) == 1 and third.third_kind and not third.second_kind
    forms = [ts.normal_form(f, logarithms=False) for f in (eta[0], X * eta[1], X * eta[0])]
    assert matrix([form.second_kind for form in forms]).rank() == 3


def test_example_6_2_leaves_35_dx_over_y():
    field, X, y = curve("y^2 - x*(x + 5)*(x - 4)*(x - 3)")
    form, dx = ts.normal_form(y), X.differential()
    logand = X**3 + 2 * X**2 - 15 * X - 18 + (X + 3) * y
    assert form.exact == (2 * X - 1) * y / 6
    assert form.logarithmic == (6 / logand) * logand.differential()
    assert form.first_kind[0] * ts.holomorphic_differentials(field)[0] == (35 / y) * dx
    second = field(form.second_kind[0]) * ts.second_kind_differentials(field)[0]
    assert second == (-49 * (X**2 - X) / (6 * y)) * dx
    first, other = ts.places_above(field, Infinity)
    assert {ts.residue(y, place) for place in (first, other)} == {18, -18}
    assert ts.torsion_order(first - other) == 3


def test_example_6_2_the_integrator_leaves_the_same():
    radicand = x * (x + 5) * (x - 4) * (x - 3)
    result = ts.antiderivative((18 * x + 5) / sqrt(radicand), x)
    assert result.obstruction().kind() == "first kind"
    assert (result.remainder() * sqrt(radicand)).subs(x=7).n() == pytest.approx(35)


def test_example_6_3_has_orders_24_and_39():
    field, X, y = curve("y^2 - x^6 - 6*(x - 1)^3")
    first, second = ts.places_above(field, Infinity)
    assert [ts.torsion_order(first - second, prime=p) for p in (11, 13)] == [24, 39]
    assert ts.torsion_order(first - second) is Infinity
    result = ts.antiderivative((2 * X**2 - X) / y)
    assert not result.is_elementary() and result.verify()


def test_example_6_4_is_one_logarithm():
    field, X, y = curve("y^4 + x^3*y - x^2")
    top = 54 * X**7 - 27 * X**5 * y + 27 * X**4 * y**3 + 108 * X**4 + 36 * X**3 * y**2
    top += 48 * X**2 * y + 144 * X * y**3 + 320 * X + 192 * y**2
    integrand, logand = top / (X**2 * (27 * X**6 + 256)), y**3 / X - y + X**2
    result = ts.antiderivative(integrand)
    assert ts.genus(field) == 1 and result.is_elementary() and result.verify()
    assert result.algebraic_part() == 0
    assert ts.normal_form(integrand).logarithmic == (1 / logand) * logand.differential()


def test_section_7_dependent_radicals():
    integrand = (x + sqrt(x**2 + x)) / (x**2 + x)
    assert_derivative(ts.integrate(integrand, x), integrand)


def test_section_7_the_compositum_has_two_components():
    field, X, _ = curve("(y^2 - x)^2 - x")
    factors = ts.factor_polynomial(field["T"].gen() ** 4 - X)
    assert [q.degree() for q, _ in factors] == [2, 2]


@pytest.mark.parametrize("branch", [sqrt(x), -sqrt(x), x ** QQ("1/3")])
def test_equation_7_2_up_to_a_locally_constant_function(branch):
    y = SR.var("y")
    ours = ts.antiderivative(y, x, curve=(y**2 - x) * (y**3 - x)).expression()
    printed = (9 * x**2 * y + x**2 - x * y**3 - 8 * x * y - y**4) / (12 * (x - 1))
    assert_derivative(ours.subs({y: branch}), printed.subs({y: branch}).diff(x))


def test_example_7_7_integral_closure():
    field, X, y = curve("y^4 - x^3*(x + 1)^2")
    assert ts.integral_basis(field) == [1, y, y**2 / (X * (X + 1)), y**3 / (X**2 * (X + 1))]


def test_example_9_3_splits_into_degrees_3_and_6():
    field, X, _ = curve("y^3 - 3 - 3*x - 3*x^2")
    places = ts.places_above(field, X**3 - 2)
    assert [place.degree() for place in places] == [3, 6]
    assert sum(places) == ts.divisor(X**3 - 2).maximum(0)
