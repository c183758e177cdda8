"""Normal forms of polynomial matrices, beside Sage's."""

import pytest
from hypothesis import given, settings
from layers import chances, constants, polynomial
from sage.all import matrix

from trager_sage.curves import matrices, series
from trager_sage.curves.matrices import combine, scalar_matrix

pytestmark = pytest.mark.parametrize("name", ["rationals", "prime", "quadratic"])
few = settings(max_examples=6)


def square(k, chance):
    return [[polynomial(k, chance, chance.randrange(3)) for _ in range(3)] for _ in range(3)]


def in_sage(k, rows):
    return matrix([[k.polynomial_to_sage(a, k.parent["x"]) for a in row] for row in rows])


@few
@given(chance=chances)
def test_solutions_and_determinants(name, chance):
    k = constants(name)
    rows, targets = square(k, chance), square(k, chance)
    rows[0][0] = k.field.zero
    solutions, determinant = matrices.solve(rows, targets)
    assert in_sage(k, [[determinant]])[0, 0] == in_sage(k, rows).det()
    for solution, target in zip(solutions, targets, strict=False):
        assert combine(solution, rows) == [a * determinant for a in target]
    assert not matrices.determinant([rows[0], rows[1], rows[0]])


@few
@given(chance=chances)
def test_the_hermite_form_is_sages_and_the_annihilator_is_its_dual(name, chance):
    k = constants(name)
    field, x = k.field, k.field.x
    modulus, rows = x**2 * (x - 1), square(k, chance)[:2]
    rows[1] = [a * x for a in rows[1]]
    start = scalar_matrix(field, 3, modulus)
    form = matrices.hermite_form(start, rows, modulus)
    theirs = in_sage(k, rows + start)[:, ::-1].hermite_form(include_zero_rows=False)
    assert in_sage(k, form) == theirs[::-1, ::-1]
    dual = matrices.annihilator(field, 3, rows, modulus)
    assert not any(a % modulus for row in dual for a in combine(row, matrices.transpose(rows)))
    assert matrices.determinant(dual) * matrices.determinant(form) == modulus**3


@few
@given(chance=chances)
def test_a_reduced_basis_has_the_degree_of_its_determinant(name, chance):
    k = constants(name)
    rows = square(k, chance)
    rows[2] = combine([k.field.x**3, k.field.x, k.field.one], rows)
    if determinant := matrices.determinant(rows):
        reduced = matrices.weak_popov(rows, [0, 1, 3], 2)
        assert sum(degree for degree, _ in reduced) == 2 * determinant.degree() + 4
        assert in_sage(k, [r for _, r in reduced]).hermite_form() == in_sage(k, rows).hermite_form()


@few
@given(chance=chances)
def test_series_invert_and_solve(name, chance):
    k = constants(name)
    field, unit = k.field, polynomial(k, chance, 3)
    assert (series.reciprocal(field, unit, 7) * unit).truncate(7).is_one()
    equation = [unit * field.x, unit + field.x, field.one]
    root = series.simple_root(field, equation, 7)
    assert series.order_of(root) == 1 and not series.evaluate(field, equation, root, 7)
