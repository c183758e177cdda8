"""Towers of radicals, their components and their other variables."""

from math import gcd

import pytest
from flint import fmpq

from trager_sage.constants.field import Q
from trager_sage.constants.polynomials import expand
from trager_sage.curves import components
from trager_sage.curves.algebra import Algebra, is_separable
from trager_sage.curves.characters import character
from trager_sage.curves.parametrisation import compose, parametrisations
from trager_sage.curves.plane_curve import PlaneCurve
from trager_sage.curves.rational_function import RationalFunction

X, AT = Q.x, fmpq(7, 3)


def quotient(top, bottom=Q.one):
    return RationalFunction(Q, top) * RationalFunction(Q, bottom) ** -1


def value(function, at=AT):
    numerator, poles = function.over_poles()
    return numerator(at) / expand(Q, poles)(at)


def test_rational_functions_evaluate_as_fractions_do():
    f, g = quotient(X**2 - 1, 3 * X**3 + X**2), quotient(2 * X, (X - 1) ** 2)
    assert value(f + g) == value(f) + value(g) and value(f * g**-2) == value(f) / value(g) ** 2
    assert value(compose(f, g)) == value(f, value(g)) and value(f.factored()) == value(f)
    assert (f * f**-1).constant() == 1 and f.constant() is None


def test_elements_of_a_tower_invert_and_differentiate():
    algebra = Algebra(Q)
    u = algebra.adjoin_radical(algebra.polynomial(X**2 + 1), 2)
    v = algebra.adjoin_radical(u * algebra.x, 3)
    element = u + v * v + algebra.x
    assert not element * element**-1 - algebra.one and algebra.dimension == 6
    assert not (v**3).derivative() - (v * v * v.derivative()).scaled(3)
    assert not u.derivative() * u - algebra.x and algebra.is_graded()
    assert not is_separable([-(algebra.x**2), algebra.x.scaled(2)])
    assert is_separable([algebra.x, algebra.x.scaled(2)])
    zero = algebra.x - algebra.x
    assert is_separable([zero]) and not is_separable([zero, zero])


def test_dependent_radicals_have_orthogonal_idempotents():
    algebra = Algebra(Q)
    u, v = (algebra.adjoin_radical(algebra.polynomial(p), 2) for p in (X, X**3))
    primitive = components.primitive_element([u, v], [u])
    first, second = (
        primitive.element.evaluate([algebra.from_scalar(c) for c in idempotent.coeffs()])
        for _, idempotent in components.components(primitive)
    )
    assert not first * second and not first + second - algebra.one
    inverse, domain = (v - u * algebra.x).inverse_where_defined()
    assert not inverse * (v - u * algebra.x) - domain and not (domain - first) * (domain - second)


def test_a_monomial_lies_on_its_least_curve():
    algebra = Algebra(Q)
    algebra.adjoin_radical(algebra.polynomial(X**3 * (X + 1)), 4)
    algebra.adjoin_radical(algebra.polynomial(X + 1), 2)
    found = [character(algebra, monomial) for monomial in [(1,), (2,), (2, 1)]]
    assert [(c.curve.degree, c.curve.radicand.degree()) for c in found] == [(4, 4), (2, 2), (2, 1)]
    assert not found[0].y ** 4 - algebra.polynomial(found[0].curve.radicand)


@pytest.mark.parametrize(
    "radicand, n",
    [
        (quotient(2 * X + 3), 3),
        (quotient(X + 1, 2 * X - 5), 2),
        (quotient(X**2 * (X + 1)), 3),
        (quotient(4 * X**2 + X + 3), 2),
        (quotient(2 * X**2 + X + 9), 2),
        (quotient((X + 1) ** 4 * (X**2 + 3), X**2), 2),
        (quotient(3 * (X - 1) * (X + 2)), 2),
        (quotient(X**3 + 2), 3),
        (quotient(X**4 + 3 * X), 2),
    ],
)
def test_another_variable_satisfies_the_same_equation(radicand, n):
    options = list(parametrisations(radicand, n))
    assert options
    for option in options:
        # The radical is x**shift * z, and T = x**step.
        t, z = value(option.variable), value(option.radical)
        x = quotient(X)
        inner = (radicand * x ** (-n * option.shift)).cancelled()
        numerator, poles = inner.over_poles()
        top, bottom = (
            Q.polynomial(p.coeffs()[:: option.step]) for p in (numerator, expand(Q, poles))
        )
        assert top(t) / bottom(t) == z**n and gcd(option.exponent, n) == 1
        a, b = (value(f, t) if f else 0 for f in (option.a, option.b))
        assert a + b * z**option.exponent == AT


def test_new_constants_are_found_and_split_the_curve():
    curve = PlaneCurve(Q, [-2 * (X**3 + 1) ** 2, Q.zero, Q.zero, Q.zero, Q.one])
    exact = components.ExactModel(curve)
    assert (curve.constant_degree, curve.genus) == (2, 1)
    assert (exact.field.degree, exact.curve.degree, exact.curve.genus) == (2, 2, 1)
    y = exact.function(curve.function([Q.zero, Q.one, Q.zero, Q.zero], X))
    assert (y * y * y * y).row[0] == exact.field(2 * (X**3 + 1) ** 2)


@pytest.mark.parametrize("power", [1, 4, -1])
def test_a_radical_of_a_line_or_of_its_inverse_is_itself_the_variable(power):
    assert next(parametrisations(quotient(X + 1) ** power, 5)).exponent == 1


def test_a_function_in_powers_of_y_on_a_curve_that_is_not_monic():
    curve = PlaneCurve(Q, [X + 2, Q.one, Q.zero, X**2])
    y, one = (
        curve.function(row, Q.one) for row in ([Q.zero, Q.one, Q.zero], [Q.one, Q.zero, Q.zero])
    )
    assert not (y * y * y).scaled(X**2) + y + one.scaled(X + 2) and not one * y - y
