"""The check raises just when a value is provably not the integral."""

import pytest
from sage.all import QQ, SR, I, Infinity, cos, exp, function, log, pi, sin, sqrt

import trager_sage as ts
from trager_sage.definite.check import check_value
from trager_sage.expressions.cases import cases

x, a, t = SR.var("x a t")
HALF = QQ(1) / 2


@pytest.mark.parametrize(
    "f, start, stop, value",
    [
        (x * cos(3 * x), 0, pi, -QQ(2) / 9),
        (abs(x - 1) * exp(x), 0, 2, 2 * exp(1) - 2),
        (sqrt(1 - x**2), -1, 1, pi / 2),
        (exp(-x), 700, 800, exp(-700) - exp(-800)),
        (sin(x) / x, Infinity, 0, -pi / 2),
        (log(x), -1, 1, I * pi - 2),
        (1 / (x**3 + x + 1), 0, 1, ts.root_sum(t**3 + t + 1, t, log(1 - 1 / t) / (3 * t**2 + 1))),
        (1 / sqrt(1 - x**4), 0, HALF, ts.integrate(1 / sqrt(1 - x**4), x, 0, HALF)),
        (1 / sqrt(x**5 + x + 3), 0, 1, ts.integrate(1 / sqrt(x**5 + x + 3), x, 0, 1)),
    ],
)
def test_a_true_value_passes_and_one_near_it_does_not(f, start, stop, value):
    check_value(f, x, start, stop, value, [{}])
    with pytest.raises(ArithmeticError, match="disagrees with the numerical integral"):
        check_value(f, x, start, stop, value * (1 + QQ(1) / 10**6), [{}])


def test_every_point_counts():
    points = [{a: QQ(k) / 2} for k in (3, 0, -3)]
    check_value(abs(x), x, 0, a, cases.of([(a < 0, -(a**2) / 2), (1, a**2 / 2)]), points)
    with pytest.raises(ArithmeticError, match="at a = -3/2"):
        check_value(abs(x), x, 0, a, a**2 / 2, points)


def test_a_principal_value_is_checked_if_it_is_one():
    check_value(1 / x, x, -1, 2, log(2), [{}], is_principal=True)
    check_value(1 / x, x, -1, 2, log(3), [{}])
    with pytest.raises(ArithmeticError, match="disagrees"):
        check_value(1 / x, x, -1, 2, log(3), [{}], is_principal=True)


@pytest.mark.parametrize(
    "f, stop, value",
    [
        (exp(a * x), 1, (exp(a) - 1) / a),
        (x, 1, log(a)),
        (function("g")(a) * x, 1, SR(7)),
        (x, 1, function("g")(a)),
        (sin(x**2), 10**4, SR(7)),
    ],
)
def test_what_cannot_be_compared_passes(f, stop, value):
    check_value(f, x, 0, stop, value, [{a: 0}])
