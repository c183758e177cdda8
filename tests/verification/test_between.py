"""``verify`` between limits accepts a true value, and finds where a false one fails."""

import pytest
from sage.all import (
    QQ,
    SR,
    Infinity,
    abs_symbolic,
    assume,
    cos,
    exp,
    function,
    log,
    max_symbolic,
    pi,
    sgn,
    sin,
    sqrt,
)

import trager_sage as ts
from trager_sage.expressions.cases import cases

x, a, b, m, n = SR.var("x a b m n")


def verdicts(f, start, stop, *values):
    result = ts.antiderivative(f, x)
    return [result.verify(start, stop, value) for value in values]


def test_a_value_is_judged_by_the_size_of_the_integral():
    true = exp(-700) - exp(-800)
    assert verdicts(exp(-x), 700, 800, true, -true, 0) == [True, False, False]
    assert verdicts(sin(x), 0, 2 * pi, 0, QQ(10) ** -100) == [True, False]
    assert verdicts(sin(x) + QQ(10) ** -40, -1, 1, 0, 2 * QQ(10) ** -40) == [False, True]


def test_a_distant_peak_is_found():
    assert verdicts(exp(-((x - 1000) ** 2)), -Infinity, Infinity, sqrt(pi), 0) == [True, False]


def test_a_decimal_needs_twelve_digits():
    assert verdicts(1 / x, 1, 2, SR(log(2).n()), SR(0.69314718)) == [True, False]


def test_parameters_are_small_large_and_of_each_sign():
    f = a / (x**2 + a**2)
    wrong = [
        pi / 2,
        pi / 2 * sgn(a) + exp(-1 / a**8 * 10**12),
        pi / 2 * sgn(a) + exp(-(10**5) * a**2),
    ]
    assert verdicts(f, 0, Infinity, pi / 2 * sgn(a), *wrong) == [True, False, False, False]


def test_each_case_is_visited():
    assume(a > 0)
    narrow = cases.of([((a - 500) * (a - 501) < 0, SR(0)), (1, a / 2)])
    assert verdicts(a * x, 0, 1, a / 2, narrow) == [True, False]


def test_the_boundary_of_a_weak_inequality_counts():
    value = sgn(a**2 - 2) * a / 2
    assume(a**2 >= 2)
    assert verdicts(a * x, 0, 1, value) == [False]
    assume(a**2 > 2)
    assert verdicts(a * x, 0, 1, value) == [True]


def test_a_value_may_be_undefined_at_a_special_real_value():
    assume(a >= 0)
    assert verdicts(exp(a * x), 0, 1, (exp(a) - 1) / a) == [True]
    assert verdicts(abs_symbolic(a) * x, 0, 1, a / 2) == [True]


def test_every_allowed_integer_counts():
    assume(m, n, "integer")
    assert verdicts(cos(n * x), 0, 1, sin(n) / n) == [False]
    assume(m > 0, n > 0)
    assert verdicts(cos(n * x), 0, 1, sin(n) / n) == [True]
    true = cases.of([(m == n, pi / 2), (1, SR(0))])
    assert verdicts(sin(m * x) * sin(n * x), 0, pi, true, 0) == [True, False]


def test_an_assumed_equation_is_met():
    assume(a + b == 1)
    assert verdicts(a + b * x, 0, 1, 1 - b / 2, b / 2) == [True, False]


def test_an_integral_without_a_ball_is_not_judged():
    with pytest.raises(NotImplementedError, match="cannot check"):
        verdicts(1 / x, 0, 1, 0)


@pytest.mark.parametrize("k", [3, 7, 40])
def test_an_integer_meets_each_frequency(k):
    assume(n, "integer")
    true = cases.of([(n**2 == k**2, pi / 2), (1, SR(0))])
    assert verdicts(cos(n * x) * cos(k * x), 0, pi, true, 0) == [True, False]


def test_a_corner_of_the_integrand_passes_the_limits():
    assert verdicts(max_symbolic(a * x, 1000), 0, 1, None, 1000) == [True, False]


def test_a_complex_parameter_leaves_the_line():
    assume(a, "complex")
    wrong = (exp(a.real()) - 1) / a.real()
    assert verdicts(exp(a * x), 0, 1, (exp(a) - 1) / a, wrong) == [True, False]
    assert verdicts(abs(a) * x, 0, 1, abs(a) / 2, sqrt(a**2) / 2) == [True, False]
    assert verdicts(x, 0, a, abs(a) ** 2 / 2) == [True]
    assert verdicts(sgn(a) * x, 0, 1, a / abs(a) / 2 * sgn(a) ** 2) == [True]


def test_a_bound_on_a_part_makes_no_parameter_real():
    assume(a.real() > 0)
    assert verdicts(1 / (x**2 + a**2), 0, Infinity, pi / 2 / a, pi / 2 / abs(a)) == [True, False]


def test_a_function_of_the_user_meets_what_is_assumed_of_it():
    f, g = function("f"), function("g")
    assume(f(a) < 0, g(a) == 2)
    for integrand in (1 / sqrt(x**3 + f(a)), 1 / sqrt(x**3 + g(a)), (g(a) - 2) / sqrt(x**3 + 1)):
        assert ts.antiderivative(integrand, x).verify()
