"""Steps that a larger computation would correct, each on a case that can be done by hand."""

from flint import fmpq

from trager_sage.constants.field import Q
from trager_sage.curves.function import Function
from trager_sage.curves.matrices import primitive
from trager_sage.curves.parametrisation import _conic
from trager_sage.curves.plane_curve import PlaneCurve
from trager_sage.curves.puiseux import _edges, _resolve, branches
from trager_sage.curves.rational_function import RationalFunction

X = Q.x


def test_differentiating_the_coefficients_of_the_equation_gives_the_derivative():
    curve = PlaneCurve(Q, [X**5 + X**3, X**2, X, Q.one])
    slopes = curve.slopes_along(lambda a: a.derivative())
    for index, slope in enumerate(slopes):
        assert not slope - Function.of_basis(curve, index).derivative()


def test_the_ratio_of_fractions_is_their_constant_quotient():
    f = RationalFunction(Q, X + 2, [(X - 1, -2)])
    assert RationalFunction(Q, 3 * X + 6, [(X - 1, -2)]).ratio(f) == 3
    assert RationalFunction(Q, X + 2).ratio(f) is None


def test_newtons_polygon_passes_below_an_inner_point():
    # The points are (0, 7), (1, 6), (2, 3), (3, 3) and (4, 1).
    equation = [X**7, X**6, 2 * X**3, 5 * X**3, 3 * X]
    assert list(_edges(equation, 4)) == [(1, 2, [1, 0, 2]), (1, 1, [2, 0, 3])]
    assert list(_edges([X**5, X**4, 2 * X**3], 2)) == [(1, 1, [1, 1, 2])]
    assert list(_edges([X**4, X**3, X], 2)) == [(2, 3, [1, 1])]


def test_the_series_of_a_polynomial_in_y_is_the_binomial_one():
    curve = PlaneCurve(Q, [-1 - X, Q.zero, Q.one])
    found = {tuple(b._series([X, Q.one], 3).coeffs()) for b in branches(curve, X)}
    assert found == {(s, 1 + fmpq(s, 2), fmpq(-s, 8)) for s in (1, -1)}


def test_a_primitive_row_has_no_common_linear_factor():
    assert primitive([2 * X, Q.zero, X**2 + 1]) == [X, Q.zero, (X**2 + 1) / 2]
    assert primitive([2 * X, X**2 + X]) == [Q.one, (X + 1) / 2]


def test_a_conic_is_projected_from_each_of_its_four_plain_points():
    variables = [option[2].over_poles() for option in _conic(Q, 4 * X**2 + X + 9)]
    assert len({str(variable) for variable in variables}) == len(variables) == 4


def test_an_exact_branch_does_not_hide_the_others():
    # The equation is y*(y - x)*(y - x**2).
    assert len(list(_resolve(Q, [Q.zero, X**3, -X - X**2, Q.one], []))) == 3
