"""Parameters, nested and dependent radicals, and constants."""

import pytest
from oracles import assert_derivative, expression, x
from sage.all import QQ, RR, SR, NumberField, e, pi, sqrt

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
