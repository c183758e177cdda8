"""Integers past a machine word, and points that are no points of the line."""

import pytest
from oracles import assert_derivative, curve, expression
from sage.all import GF, Infinity, next_prime

import trager_sage as ts


@pytest.mark.parametrize(
    "text",
    ["1/(x^2 - 10^30*a^2)", "sqrt(3)*sqrt(x^2 - 4^40)", "x/((x - 2^70*a)*(x + 3^50*a)*(x - b))"],
)
def test_large_coefficients_beside_parameters(text):
    assert_derivative(ts.integrate(text, "x"), expression(text))


def test_places_with_large_coordinates_print():
    field, _, y = curve("y^2 - x^3 - 4^40")
    place, _ = ts.places_above(field, 0)
    assert str(2**40) in repr(place) and ts.divisor(y - 2**40).degree() == 0


@pytest.mark.parametrize("bits", [31, 63, 70])
def test_riemann_roch_over_a_large_prime_field(bits):
    field, _, _ = curve("y^3 + x*y + x^4 + 2", GF(next_prime(2**bits)))
    (place,) = ts.places_above(field, Infinity)
    assert ts.genus(field) == 3 and len(ts.riemann_roch_basis(9 * place)) == 7


def test_a_pair_is_not_read_as_a_polynomial():
    with pytest.raises(TypeError, match="not a point of the line"):
        ts.places_above(curve("y^2 - x^3 - 1")[0], (0, 1))


def test_divisors_of_a_field_and_of_its_subfield_are_not_compared():
    field, X, _ = curve("y^2 - x^3 - 1")
    with pytest.raises(TypeError, match="subfield"):
        assert ts.divisor(field.base_field().gen()) == ts.divisor(X)
