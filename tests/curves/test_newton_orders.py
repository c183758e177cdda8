"""Montes's orders against Trager's iteration, and discriminants against norms."""

from functools import reduce
from random import Random

import pytest
from flint import fmpq

from trager_sage.constants.field import Q, monic, prime_field
from trager_sage.curves.bivariate import discriminant, plus, times
from trager_sage.curves.integral_basis import maximal_order, triangular_basis
from trager_sage.curves.matrices import reduce_below_diagonal
from trager_sage.curves.modular_bases import reduced_by_images
from trager_sage.curves.newton_orders import (
    _Augmented,
    _combined,
    _Gauss,
    _Residues,
    square_factors,
)
from trager_sage.curves.order import equation_order
from trager_sage.curves.plane_curve import PlaneCurve


def singular_equation(field, chance):
    """Return a product of perturbed powers, whose polygons have several levels and residues."""
    x, one = field.x, field.one
    prime = chance.choice([x, x, x - 1, x * x + 1])

    def perturbed(row, depth):
        power = chance.choice([1, 2, 2, 3]) if len(row) < 4 else 1 + (len(row) < 6)
        whole = [one]
        for _ in range(power):
            whole = times(whole, row)
        small = [prime ** (depth + chance.randrange(2)) * chance.randint(-2, 2) for _ in row[1:]]
        return plus(whole, small)

    def branch():
        row = chance.choice([[one * chance.randint(0, 1), one], [one * 2, field.zero, one]])
        for level in range(chance.randint(1, 2)):
            row = perturbed(row, 1 + 2 * level + chance.randrange(3))
        return row

    whole = branch()
    while len(whole) < 5:
        whole = times(whole, branch())
    return plus(whole, [prime**9 * chance.randrange(2)]), prime


@pytest.mark.parametrize("seed", range(150))
def test_both_methods_find_one_order(seed):
    chance, field = Random(seed), [Q, Q, prime_field(2), prime_field(3), prime_field(101)][seed % 5]
    while True:
        equation, prime = singular_equation(field, chance)
        if len(equation) < 11 and (found := discriminant(field, equation)):
            break
    order = equation_order(field, equation)
    assert monic(found) == monic(order.norm([c * i for i, c in enumerate(equation)][1:]))
    primes = [(q, e) for q, e in square_factors(field, found) if q.degree() < 3]
    ours, theirs = triangular_basis(field, equation, primes), maximal_order(order, primes)[0]
    assert (ours.rows, ours.denominator) == (reduce_below_diagonal(theirs.rows), theirs.denominator)


@pytest.mark.parametrize("seed", range(12))
def test_a_basis_from_its_images_is_as_reduced_as_the_direct_one(seed, monkeypatch):
    chance, found = Random(seed), []
    x, y = [Q.x], [Q.zero, Q.one]
    parts = [plus(y, [x[0] ** k * chance.randint(1, 9) + k]) for k in (1, 2, 3, 4)]
    equation = plus(reduce(times, parts), [x[0] ** 2 * (x[0] - 1) ** 3])
    direct = PlaneCurve(Q, equation)

    def recorded(*arguments):
        found.append(reduced_by_images(*arguments))
        return found[-1]

    monkeypatch.setattr("trager_sage.curves.integral_basis.MOST_STEPS", 1 - 2 * direct.degree)
    monkeypatch.setattr("trager_sage.curves.integral_basis.reduced_by_images", recorded)
    modular = PlaneCurve(Q, equation)
    assert found[0] is not None
    assert (modular.exponents, modular.discriminant) == (direct.exponents, direct.discriminant)


def test_a_deep_singularity_of_high_degree():
    equation = [Q.x**51, Q.zero, Q.one, *[Q.zero] * 57, Q.one]
    # The genus counts the lattice points inside Newton's polygon.
    inner = sum(
        51 * j > 102 - 2 * i and 51 * j + 60 * i < 3060 for i in range(1, 51) for j in range(1, 60)
    )
    assert PlaneCurve(Q, equation).genus == inner


def second_level():
    """Return the valuation with ``y**2 ~ 3x`` in which ``y**2 - 3x`` has the value 5/4."""
    x = Q.x
    gauss = _Gauss(x, _Residues(Q, x), _Residues(Q, x))
    first = _Augmented(gauss, [Q.zero, Q.one], fmpq(1, 2), _Residues(Q, x - 3))
    return _Augmented(first, [-3 * x, Q.zero, Q.one], fmpq(5, 4), _Residues(Q, x**2 - 2))


@pytest.mark.parametrize("quarters", range(20, 28))
def test_a_lift_has_the_value_and_the_residue_that_were_asked_for(quarters):
    valuation, value = second_level(), fmpq(quarters, 4)
    residue = valuation.residues.root * 5 + 7
    row = valuation.lift(value, residue)
    assert (valuation.value(row), valuation.residue(row)) == (value, residue)


@pytest.mark.parametrize("quarters", range(20, 24))
def test_residues_multiply_up_to_the_class_of_a_monomial(quarters):
    valuation, value = second_level(), fmpq(quarters, 4)
    row = valuation.lift(value, valuation.residues.root + 3)
    excess = _combined((2, valuation.monomial(value)), (-1, valuation.monomial(2 * value)))
    square = valuation.residue(row) ** 2 * valuation.unit(excess)
    assert valuation.residue(times(row, row)) == square


def test_a_constant_is_its_own_residue_at_each_level():
    top = second_level()
    for valuation in (top, top.inner, top.inner.inner):
        assert valuation.residue([Q.one * 5]) == valuation.residues.field(5)
