"""A value by cases decides its conditions exactly, and its callbacks never raise."""

import pickle

import pytest
from sage.all import (
    QQ,
    RDF,
    RIF,
    SR,
    I,
    NaN,
    cos,
    exp,
    fast_callable,
    floor,
    imag_part,
    latex,
    log,
    pi,
    plot,
    real_part,
    sgn,
    sin,
    sqrt,
)

import trager_sage as ts
from trager_sage.expressions.cases import cases

a, b, n, t = SR.var("a b n t")
ELSE = SR(1)
TURNS = floor(b / pi)
WAVES = cases.of([(b < 0, SR(NaN)), (ELSE, 2 * TURNS + 1 - (-1) ** TURNS * cos(b))])
NESTED = cases.of(
    [
        (a == 0, SR(7)),
        (a > 0, cases.of([(sqrt(a) <= b, 1 / a), (ELSE, abs(b) * sgn(b - 1))])),
        (ELSE, WAVES),
    ]
)


def is_nan(value):
    return str(value) == "NaN"


@pytest.mark.parametrize(
    "point, sign",
    [
        (sqrt(2) * sqrt(3) - sqrt(6), 0),
        (sin(1) ** 2 + cos(1) ** 2 - 1, 0),
        (log(6) - log(2) - log(3), 0),
        (sqrt(1 + exp(-4000)) - 1, 1),
        (cos(QQ(10) ** -900) - 1, -1),
    ],
)
def test_sides_are_equal_only_if_they_are(point, sign):
    value = cases.of([(a < 0, SR(-1)), (a == 0, SR(0)), (ELSE, SR(1))])
    assert value.subs(a=point).is_trivially_equal(SR(sign))


def test_a_condition_without_a_proof_stays_open():
    value = cases.of([(a == 0, SR(0)), (ELSE, SR(1))]).subs(a=SR("bessel_J(0, 1)") - RIF(0, 1))
    assert str(value).startswith("cases(")
    with pytest.raises(TypeError):
        value.n()


@pytest.mark.parametrize(
    "first, second, expected",
    [(0, 5, 7), (4, 2, 1 / 4), (4, -3, -3), (-1, 3 * pi, 6), (-1, pi / 2, 1), (0.25, 0.5, 4)],
)
def test_nested_cases_substitute_in_any_order(first, second, expected):
    value = pickle.loads(pickle.dumps(NESTED))
    for half, rest in (({a: first}, {b: second}), ({b: second}, {a: first})):
        partial = value.subs(half)
        assert str(partial) and latex(partial)
        assert partial.subs(rest).is_numeric() and float(partial.subs(rest)) == expected
    compiled = fast_callable(value, vars=[a, b], domain=RDF)
    assert compiled(RDF(first), RDF(second)) == pytest.approx(expected)


def test_what_is_undefined_is_nan():
    assert is_nan(NESTED.subs(a=-1, b=-1)) and is_nan(NESTED.subs(a=-1.0, b=-1.0))
    assert is_nan(NESTED.subs(a=I, b=1)) and is_nan(NESTED.diff(b).subs(a=-1, b=-1))
    value = cases.of([(b > 0, 1 / a), (1 / a > 1, b), (ELSE, SR(2))]).subs(a=0)
    assert str(value) == "cases(((b > 0, NaN), (1, NaN)))"


def test_conditions_on_complex_parts_and_parities():
    value = cases.of([(real_part(a) > imag_part(a), SR(1)), ((-1) ** n == 1, SR(2)), (ELSE, a)])
    assert [value.subs(a=p, n=k) for p, k in ((2 + I, 1), (1 + I, 4), (I, 3))] == [1, 2, I]


def test_a_branch_has_its_own_slope_only_if_it_holds_on_an_interval():
    value = cases.of([(a * n == 0, t * a), (floor(t) == 2, t**2), (t == 5, SR(0)), (ELSE, t**3)])
    slope = value.diff(t)
    assert [slope.subs(a=3, n=k, t=u) for k, u in ((0, 1), (1, 2.5), (1, 5))] == [3, 5, 75]
    assert [value.diff(a).subs(a=0, n=k, t=7) for k in (0, 1)] == [7, 0]
    assert float(WAVES.diff(b).subs(b=4)) == pytest.approx(float(abs(sin(4))))


def test_cases_plot():
    assert len(plot(NESTED.subs(a=-1), (b, 0, 7), plot_points=20)[0]) >= 20


def test_a_sum_over_roots_takes_the_principal_side_of_a_cut():
    assert complex(ts.root_sum(t**2 + 2, t, log(t**2)).n()) == pytest.approx(2 * complex(log(-2)))
    below = ts.root_sum(t**2 + 2, t, log(t**2 - I * QQ(10) ** -200))
    assert complex(below.n()) == pytest.approx(2 * complex(log(-2)).conjugate())
