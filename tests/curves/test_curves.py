"""Integral bases, ideals, divisors and expansions obey their theorems."""

import pytest
from hypothesis import given, settings
from layers import CHARACTERISTIC_ZERO, CURVES, chances, function, model

from trager_sage.constants.field import monic
from trager_sage.constants.polynomials import expand
from trager_sage.curves.canonical import anticanonical, factorisation
from trager_sage.curves.divisor import Divisor
from trager_sage.curves.function import Function
from trager_sage.curves.ideal import Ideal
from trager_sage.curves.matrices import determinant
from trager_sage.curves.places import located_branches, places_above, prime_divisors

every_curve = pytest.mark.parametrize("name", CURVES)
few = settings(max_examples=3)


def places(curve):
    return [p for q in (curve.field.x, curve.field.x - 1, None) for p in prime_divisors(curve, q)]


@every_curve
def test_expansions_and_ideals_find_the_same_places_in_the_same_order(name):
    curve = model(name).curve
    x = curve.field.x
    for q in (x, x - 1, curve.field.factor(x**2 + x + 1)[0][0], None):
        fibre = (curve.order_at_infinity, x) if q is None else (curve.order, q)
        located = [
            (place.infinite if q is None else place.finite, branch.ramification)
            for place, branch in located_branches(curve, q)
        ]
        assert located == places_above(*fibre)


def some_divisor(curve, chance):
    total = Divisor.of_ideal(curve)
    for place in chance.sample(places(curve), 3):
        total = total + place * chance.randint(-2, 2)
    return total


@every_curve
def test_the_basis_is_integral_and_has_the_discriminant_of_the_different(name):
    on = model(name)
    curve, order = on.curve, on.curve.order
    for index in range(curve.degree):
        polynomial = on.element(Function.of_basis(curve, index)).charpoly()
        assert all(c.denominator().degree() == 0 for c in polynomial)
    discriminant = monic(determinant(order.trace_form))
    assert discriminant == expand(curve.field, curve.discriminant)
    # Only a maximal order has the different of a Dedekind domain, and so this canonical degree.
    assert anticanonical(curve).degree == 2 - 2 * curve.genus
    assert len(anticanonical(curve).sections()) == curve.genus


@pytest.mark.parametrize(
    "name", [name for name in CURVES if name not in ("parameter", "number field")]
)
def test_the_genus_is_sages(name):
    assert model(name).curve.genus == model(name).parent.genus()


@every_curve
@few
@given(chance=chances)
def test_functions_multiply_as_sages_do(name, chance):
    on = model(name)
    f, g = (function(on.curve, chance) for _ in "fg")
    u, v = on.element(f), on.element(g)
    assert (on.element(f * g), on.element(f - g)) == (u * v, u - v)
    assert on.element(f.inverse() * f) == 1 and not on.function(u) - f
    if name in CHARACTERISTIC_ZERO:
        assert not (f * g).derivative() - f.derivative() * g - g.derivative() * f
        assert on.element(on.function(on.line.gen() ** 2).derivative()) == 2 * on.line.gen()


@every_curve
def test_the_places_above_a_point_multiply_to_it(name):
    curve = model(name).curve
    for q in [curve.field.x - 1, *(q for q, _ in curve.discriminant if q.degree() < 3)]:
        product = Ideal.of_polynomial(curve.order, curve.field.one)
        for place, index in places_above(curve.order, q):
            assert place.minimum == q
            product = product * place**index
        assert product == Ideal.of_polynomial(curve.order, q)


@every_curve
@few
@given(chance=chances)
def test_ideals_form_a_group_with_a_lattice(name, chance):
    a, b, c = (some_divisor(model(name).curve, chance).finite for _ in "abc")
    assert a * b == b * a and (a * b) * c == a * (b * c) and (a * a.inverse).is_trivial()
    assert a * (b + c) == a * b + a * c and a**-2 == (a * a).inverse and a + a == a
    assert (a * b).degree == a.degree + b.degree and (a.key() == b.key()) == (a == b)


@every_curve
@few
@given(chance=chances)
def test_riemann_roch(name, chance):
    curve = model(name).curve
    divisor = some_divisor(curve, chance)
    sections, dual = divisor.sections(), anticanonical(curve) - divisor
    assert len(sections) - len(dual.sections()) == 1 - curve.genus - divisor.degree
    for f in sections[-1:]:
        principal = Divisor.of_ideal(curve).plus_principal(f)
        assert principal.minimum(divisor).key() == divisor.key()


@every_curve
@few
@given(chance=chances)
def test_a_principal_divisor_gives_its_function_back(name, chance):
    curve = model(name).curve
    f, other = function(curve, chance, 0), some_divisor(curve, chance)
    divisor = Divisor.of_ideal(curve).plus_principal(f)
    assert divisor.degree == 0 and not divisor.generator().monic() - f.monic()
    assert (divisor + other).plus_principal(f.inverse()).key() == other.key()
    small, g = other.reduced()
    assert small.plus_principal(g).key() == other.key()
    assert Divisor.of_generators(curve, *other.generators()).key() == other.key()


@every_curve
@few
@given(chance=chances)
def test_expansions_have_the_orders_of_the_ideals(name, chance):
    curve = model(name).curve
    f = function(curve, chance, 0) * Function.of_basis(curve, 1)
    divisor = Divisor.of_ideal(curve).plus_principal(f)
    orders = {(p.order is curve.order, p.key()): m for p, _, m in factorisation(divisor)}
    for q in (curve.field.x, None):
        for place, branch in located_branches(curve, q):
            ideal = place.infinite if q is None else place.finite
            assert branch.valuation(f) == orders.get((q is not None, ideal.key()), 0)
            first, square = branch.expand(f, 4), branch.expand(f * f, 4)
            assert square.unit == (first.unit**2).truncate(4) and square.order == 2 * first.order
