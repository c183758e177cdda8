"""Polynomials whose coefficients hold parameters."""

from flint import fmpq_poly

from trager_sage.constants.quotient import _integral_scale
from trager_sage.constants.tower import parameter_field, specialised

FIELD = parameter_field(1)
X, A = FIELD.x, FIELD.parameter(0)


def test_a_specialisation_keeps_the_gaps_between_terms():
    assert specialised(X**4 * A + X * (1 / (A + 1)), {1: 2}) == fmpq_poly([0, 1, 0, 0, 6]) / 3


def test_the_scale_that_makes_a_root_integral_is_the_least():
    modulus = X**2 + X * (1 / A) + FIELD.one * (1 / A**2)
    assert _integral_scale(modulus) == (FIELD.one * A).num


def test_each_coefficient_asks_for_the_root_of_its_distance_from_the_top():
    assert _integral_scale(X**3 + X * (1 / A**4) + 1) == (FIELD.one * A**2).num
    assert _integral_scale(X**3 + X**2 * (1 / A) + X * (1 / A**4) + 1) == (FIELD.one * A**2).num
