"""Parameters, nested and dependent radicals, and constants."""

import pytest
from draw import ONES
from oracles import assert_derivative, expression, x
from sage.all import QQ, RR, SR, I, NumberField, assume, e, forget, log, pi, sqrt

import trager_sage as ts


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(x^2)",
        "sqrt(x)*sqrt(x + 1) - sqrt(x^2 + x)",
        "sqrt(x^3)/sqrt(x)",
        "(x^3)^(1/3)/(x^2 + 1)",
        "sqrt(1 + sqrt(1 + sqrt(x)))",
        "sqrt(x + sqrt(x^2 + 1))/x",
        "1/(sqrt(x) + x^(1/3))",
        "sqrt((x - a)/(x - b))",
        "1/(x^4 + a*x^2 + b)",
        "sqrt(a^2)*x/sqrt(x^2 + a)",
        "1/(x^2 + (b^2 - 4*a*c)^(1/3))",
        "(a + b*x)^(2/3)/(c + d*x)",
        "1/(x^3 + a*x + b)",
        "1/(x^2 + pi*x + log(2))",
        "1/((x - 2^(1/3))*sqrt(x^2 + I))",
    ],
)
@pytest.mark.parametrize("plain", [False, True])
def test_the_derivative_is_the_integrand_on_principal_branches(text, plain):
    result = ts.antiderivative(expression(text), x)
    assert result.is_elementary() and result.verify()
    assert_derivative(result.expression(plain), expression(text))
    assert not plain or "arc" not in str(result.expression(plain))


def test_a_zero_divisor_is_inverted_where_it_is_not_zero():
    result = ts.antiderivative(1 / (x + sqrt(x**2)), x)
    (indicator,) = result.undefined()
    assert (indicator.subs(x=-3), indicator.subs(x=3)) == (1, 0)
    assert result.expression().diff(x).subs(x=3) == QQ("1/6")
    assert "undefined" in repr(result)


def test_an_obstruction_names_the_components_at_fault():
    why = ts.antiderivative((1 + sqrt(x**2) / x) / sqrt(x**3 + 1), x).obstruction()
    ((equation,),) = why.components()
    assert equation.subs(x=2) == 0 and equation.subs(x=-2) != 0


def test_an_obstruction_names_the_factor_of_a_reducible_curve():
    y = SR.var("y")
    why = ts.antiderivative(y, x, curve=(y - x) * (y**2 - x**3 - 1)).obstruction()
    ((equation,),) = why.components()
    assert equation.subs(x=2, y=3) == 0 and equation.subs(x=2, y=2) != 0


def test_a_hidden_zero_is_zero():
    zero = sqrt(2) * sqrt(3) - sqrt(6)
    assert ts.integrate(zero / sqrt(x**3 + 1) + 1, x) == x
    with pytest.raises(ValueError, match="denominator"):
        ts.integrate(x / zero, x)


def test_a_no_says_which_constants_it_takes_to_be_independent():
    assert ts.antiderivative((pi - e) / sqrt(x**3 + 1), x).obstruction().constants() == [e, pi]
    assert ts.antiderivative(pi / sqrt(x**3 + 1), x).obstruction().constants() == []


def test_a_constant_from_an_embedded_number_field():
    root = SR(NumberField(QQ["t"]("t^3 - t - 1"), "r", embedding=RR(1.3)).gen())
    assert_derivative(ts.integrate(1 / (x**2 + root), x), 1 / (x**2 + root))


def test_conditions_are_the_degenerate_parameters():
    a, b = SR.var("a b")
    assert ts.antiderivative(1 / (x**3 + a * x + b), x).conditions() == [4 * a**3 + 27 * b**2]
    assert ts.antiderivative(sqrt(a * x + b), x).conditions() == [a]


def test_the_bound_variable_of_a_root_sum_avoids_the_parameters():
    integrand = expression("1/(x^3 + t*x + 1)")
    assert_derivative(ts.integrate(integrand, x), integrand)


def test_a_component_that_no_point_reaches_is_left_out():
    integrand = expression("1/x + (sqrt(2 - x)*sqrt(2 + x) - sqrt(4 - x^2))/sqrt(x^5 + 1)")
    result = ts.antiderivative(integrand, x)
    assert result.expression() == log(x) and result.verify()
    assert [abs(u.subs(x=3 + I).n()) < 1e-12 for u in result.excluded()] == [True]
    assert "no such point" in repr(result) and "left out" in str(result.steps())


@pytest.mark.parametrize("gap", ["1", "10^(-30)"])
def test_a_small_region_is_found_and_gives_the_witness(gap):
    # The two sides differ only between two cuts, which are very near each other.
    difference = expression(f"sqrt((x - I*{gap})/x) - sqrt(x - I*{gap})/sqrt(x)")
    result = ts.antiderivative(difference / sqrt(x**3 + 2), x)
    assert abs(difference.subs(result.obstruction().witness()).n(400)) > 1e-40


def test_the_witness_meets_the_assumptions():
    a, b = SR.var("a b")
    integrand = (sqrt(a * b) - sqrt(a) * sqrt(b)) / sqrt(x**3 + 1)
    assume(a < -5, b < a)
    result = ts.antiderivative(integrand, x)
    point = result.obstruction().witness()
    assert QQ(point[b]) < QQ(point[a]) < -5 and result.verify()
    forget()
    assume(a > 0)
    assert ts.antiderivative(integrand, x).is_elementary()


def test_a_denominator_that_is_zero_at_every_point_is_refused():
    with pytest.raises(ValueError, match="denominator"):
        ts.integrate(1 / (sqrt(1 - x) * sqrt(1 + x) - sqrt(1 - x**2)), x)


@pytest.mark.parametrize("one", ONES)
def test_a_constant_in_disguise_is_seen_through(one):
    assert ts.antiderivative(expression(f"x/((x^3 + 8*{one})*sqrt(x^3 - 1))"), x).is_elementary()
    integrand = expression(f"1/((x - 1)*(x - {one}))")
    assert_derivative(ts.integrate(integrand, x), integrand, points=1)
    with pytest.raises(ValueError, match="denominator"):
        ts.integrate(expression(f"1/((x + 1)*{one} - (x^2 - 1)/(x - 1))"), x)


@pytest.mark.parametrize("constant", ["log(3)", "sin(1) + cos(1)", "exp(pi)", "sin(a)"])
def test_a_theorem_makes_a_no_unconditional(constant):
    why = ts.antiderivative(expression(f"1/sqrt(x^3 + {constant})"), x).obstruction()
    assert why.constants() == []


def test_a_constant_that_no_theorem_covers_makes_a_no_conditional():
    why = ts.antiderivative(expression("euler_gamma/sqrt(x^3 + 1)"), x).obstruction()
    assert str(why).endswith("provided that euler_gamma is transcendental")


def test_a_relation_that_cannot_be_proved_is_an_error():
    with pytest.raises(ValueError, match="cannot be proved"):
        ts.antiderivative(expression("(gamma(1/4)*gamma(3/4) - sqrt(2)*pi)/sqrt(x^3 + 1)"), x)


@pytest.mark.parametrize("one", ["(sin(1)^2 + cos(1)^2)", "4*(arctan(1/2) + arctan(1/3))/pi"])
def test_a_disguised_radicand_is_the_same_radicand(one):
    integrand = expression(f"sqrt(sqrt(x + {one}) + 1)/sqrt(x + 1) + log(3)")
    plain = expression("sqrt(sqrt(x + 1) + 1)/sqrt(x + 1) + log(3)")
    assert str(ts.integrate(integrand, x)) == str(ts.integrate(plain, x))
