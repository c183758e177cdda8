"""Every field of constants is a field, its polynomials are Euclidean, and Sage agrees."""

import pytest
from hypothesis import given, settings
from layers import FIELDS, chances, constants, polynomial, scalar
from sage.all import matrix

from trager_sage.constants import linear, polynomials
from trager_sage.constants.field import monic
from trager_sage.constants.roots import square_root

pytestmark = pytest.mark.parametrize("name", FIELDS)
few = settings(max_examples=5)


@few
@given(chance=chances)
def test_field_axioms(name, chance):
    k = constants(name)
    a, b, c = (scalar(k, chance) for _ in "abc")
    assert (a + b) + c == a + (b + c) and (a * b) * c == a * (b * c)
    assert a * (b - c) == b * a - c * a and a + -a == 0 and 2 - a == -(a - 2)
    assert a * (1 / a) == 1 and a / b * b == a and 3 / a == a**-1 * 3
    assert a**5 == a * a * a * a * a and a**0 == 1 and a**1 == a
    with pytest.raises(ZeroDivisionError):
        1 / (a - a)


@few
@given(chance=chances)
def test_arithmetic_is_sages(name, chance):
    k = constants(name)
    a, b = (scalar(k, chance) for _ in "ab")
    u, v = k.to_sage(a), k.to_sage(b)
    assert (k.to_sage(a + b), k.to_sage(a * b), k.to_sage(a / b)) == (u + v, u * v, u / v)
    assert k.scalar(u) == a


@few
@given(chance=chances)
def test_division_with_remainder_and_bezout(name, chance):
    k = constants(name)
    f, g, h = (polynomial(k, chance, degree) for degree in (3, 2, 1))
    quotient, rest = divmod(f, g)
    assert quotient * g + rest == f and rest.degree() < 2 and (f // g, f % g) == (quotient, rest)
    assert divmod(g, f) == (k.field.zero, g) and (g * 2) // (k.field.one * 2) == g
    assert (f * -g) // -g == f and divmod(f, -g) == (-quotient, rest)
    common, left, right = (f * h).xgcd(g * h)
    assert common == left * f * h + right * g * h == (f * h).gcd(g * h) == monic(f.gcd(g) * h)
    assert polynomials.lcm(monic(f), monic(g)) * f.gcd(g) == monic(f * g)
    if f.gcd(g).degree() == 0:
        assert (polynomials.inverse_mod(f, g) * f % g).is_one()
    with pytest.raises(ZeroDivisionError):
        polynomials.inverse_mod(g * h, h * h)


@few
@given(chance=chances)
def test_coefficients_shifts_and_derivatives(name, chance):
    k = constants(name)
    f, g, x = polynomial(k, chance, 3), polynomial(k, chance, 1), k.field.x
    assert [f[i] for i in range(5)] == [*f.coeffs(), 0] == polynomials.padded(f, 5)
    assert f.right_shift(2).left_shift(2) + f.truncate(2) == f and f.left_shift(2) == f * x * x
    assert f(g).derivative() == f.derivative()(g) * g.derivative()
    assert polynomials.reverse(k.field, f, 4).coeffs() == [0, *f.coeffs()[::-1]]
    assert polynomials.power_mod(g, 5, f) == g**5 % f and polynomials.deflation(f(x**3)) == 3
    assert polynomials.remove(g**3 * (g + 1), g) == (g + 1, 3)
    assert polynomials.divides_a_power(g**2, g * f) and not polynomials.divides_a_power(g + 1, g)
    assert polynomials.ratio(f * 2, f) == 2 and polynomials.ratio(f + 1, f) is None


@settings(max_examples=3)
@given(chance=chances)
def test_factors_multiply_back_and_are_irreducible(name, chance):
    k = constants(name)
    field, a = k.field, scalar(k, chance)
    product = (field.x**2 - a * a) * polynomial(k, chance, 1) ** 2 * polynomial(k, chance, 2)
    factors = field.factor(product)
    assert polynomials.expand(field, factors) == monic(product)
    assert sum(e for q, e in factors if q.degree() == 1) >= 4
    assert all(field.factor(q) == [(q, 1)] and q.leading_coefficient() == 1 for q, _ in factors)
    assert square_root(field, a * a) in (a, -a)


@few
@given(chance=chances)
def test_a_root_lifts_to_any_precision(name, chance):
    k = constants(name)
    base, root = k.field.x - 1, k.field.one * 2
    radicand = root**4 + base * polynomial(k, chance, 1)
    for precision in (1, 2, 5):
        lifted = polynomials.lift_root(root, radicand, 4, base, precision)
        assert not (lifted**4 - radicand) % base**precision and not (lifted - root) % base


@few
@given(chance=chances)
def test_echelon_forms_and_relations_are_sages(name, chance):
    k = constants(name)
    u, v = ([k.field(0), *(scalar(k, chance) for _ in range(3))] for _ in "uv")
    rows = [u, v, [2 * a - b for a, b in zip(u, v, strict=True)]]
    theirs = matrix([list(map(k.to_sage, row)) for row in rows]).echelon_form()
    assert [list(map(k.to_sage, r)) for r in k.field.echelon(rows)] == [
        list(r) for r in theirs if r
    ]
    if theirs.rank() == 2:
        assert linear.relations(k.field, rows) == [[-2, 1, 1]]
        assert linear.combination(k.field, rows[:2], rows[2]) == [2, -1]
        assert linear.combination(k.field, rows[:1], rows[2]) is None
