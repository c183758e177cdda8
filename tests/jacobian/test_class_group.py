"""The group law, orders of classes and zeta functions, beside PARI's."""

from itertools import count

import pytest
from hypothesis import given, settings
from layers import chances, model
from oracles import curve
from sage.all import GF, QQ, EllipticCurve, HyperellipticCurve, Infinity, PolynomialRing

import trager_sage as ts
from trager_sage.curves.places import prime_divisors
from trager_sage.function_fields.function_field import sage_curve
from trager_sage.jacobian import class_group, exact_order, known_zeta
from trager_sage.jacobian.classes import add_classes, is_principal, multiply_class, small_order


@pytest.mark.parametrize("name", ["finite", "wild", "wild extension"])
@settings(max_examples=3)
@given(chance=chances)
def test_the_group_law(name, chance):
    on = model(name).curve
    far = prime_divisors(on, None)[0]
    fibres = (prime_divisors(on, on.field.x - on.field.random(chance)) for _ in "abc")
    a, b, c = (place * far.degree - far * place.degree for place, *_ in fibres)
    assert is_principal(add_classes(add_classes(a, b), c) - add_classes(a, add_classes(c, b)))
    assert is_principal(multiply_class(a, 37) + multiply_class(a, -36) - a)
    order = class_group.class_order(a)
    assert small_order(a, order) == order and class_group.class_number(on) % order == 0


@pytest.mark.parametrize("size", [5, 49, 101, 1009, 10007])
def test_orders_on_an_elliptic_curve_are_paris(size):
    constants = GF(size, "s")
    field, elliptic = curve("y^2 - x^3 - x - 3", constants)[0], EllipticCurve(constants, [1, 3])
    x = next(constants(a) for a in count() if elliptic.is_x_coord(a))
    divisor = ts.places_above(field, x)[0] - ts.places_above(field, Infinity)[0]
    assert ts.torsion_order(divisor) == elliptic.lift_x(x).order()
    assert ts.class_number(field) == elliptic.order()


@pytest.mark.parametrize("size", [3, 9, 13, 67])
def test_a_hidden_hyperelliptic_curve_has_paris_zeta_function(size):
    constants = GF(size, "s")
    f = PolynomialRing(constants, "x")("x^5 + 2*x + 1")
    wanted = HyperellipticCurve(f).frobenius_polynomial().reverse()
    for text in ("y^2 - (x^5 + 2*x + 1)", "x^2 - (y^5 + 2*y + 1)"):
        field = curve(text, constants)[0]
        assert ts.l_polynomial(field).list() == wanted.list() and ts.class_number(field) == wanted(
            1
        )


@pytest.mark.parametrize(
    "ainvs, point, order",
    [
        ([0, -1, 1, 0, 0], 0, 5),
        ([1, -1, 1, -3, 3], 1, 7),
        ([1, -1, 1, -122, 1721], -9, 12),
        ([0, 0, 1, -1, 0], 0, Infinity),
    ],
)
def test_exact_orders_on_curves_of_cremonas_table(ainvs, point, order):
    assert EllipticCurve(ainvs).lift_x(QQ(point)).order() == order
    field = curve("y^2 + {0}*x*y + {2}*y - (x^3 + {1}*x^2 + {3}*x + {4})".format(*ainvs))[0]
    divisor = ts.places_above(field, point)[0] - ts.places_above(field, Infinity)[0]
    evidence = ts.torsion_order(divisor, evidence=True)
    assert evidence.order == order
    if order is Infinity:
        reduced = {p: EllipticCurve(GF(p), ainvs)(0, 0).order() for p in evidence.orders}
        assert evidence.orders == reduced and len(set(reduced.values())) == 2
    else:
        assert ts.divisor(evidence.function) == order * divisor


@pytest.mark.parametrize("wrong", [1, 4, 35])
def test_a_class_number_that_does_not_kill_the_class_is_an_error(wrong, monkeypatch):
    field = curve("y^2 - x^3 - 1", GF(101))[0]
    divisor = ts.places_above(field, 0)[0] - ts.places_above(field, Infinity)[0]
    assert ts.torsion_order(divisor) == 3
    monkeypatch.setattr(class_group, "class_number", lambda _: wrong)
    monkeypatch.setattr(class_group, "small_order", lambda _: None)
    with pytest.raises(ArithmeticError, match="does not kill"):
        ts.torsion_order(divisor)


@pytest.mark.parametrize("a", range(1, 9))
def test_a_search_finds_orders_on_either_side_of_its_guess(a):
    constants = GF(10007)
    field = curve(f"x^2 - (y^3 + {a}*y + 1)", constants)[0]
    place, far = ts.places_above(field, 1)[0], ts.places_above(field, Infinity)[0]
    assert str(place) == "Place (x + 10006, y)"
    assert ts.torsion_order(place - far) == EllipticCurve(constants, [a, 1])(0, 1).order()


def test_a_search_stops_at_a_small_order():
    field = curve("x^2 - (y^5 + 1)", GF(10007))[0]
    assert ts.torsion_order(ts.places_above(field, 1)[0] - ts.places_above(field, Infinity)[0]) == 5


def test_the_zeta_function_is_over_the_exact_constants():
    root = GF(9, "s")(-1).sqrt()
    wanted = EllipticCurve([0, 0, 0, root**2, root**3]).frobenius_polynomial().reverse()
    assert ts.l_polynomial(curve("y^4 + (x^3 + x + 1)^2", GF(3))[0]).list() == wanted.list()


def test_the_model_of_odd_degree_has_the_same_points():
    t = PolynomialRing(GF(31), "t").gen()
    f = (t - 3) * (t**5 + 2 * t + 7)
    odd = known_zeta._odd_model(f)
    assert odd.degree() == 5
    assert HyperellipticCurve(odd).count_points(2) == HyperellipticCurve(f).count_points(2)


@pytest.mark.parametrize("name", ["finite", "wild"])
def test_the_euler_product_guesses_the_class_number_within_a_tenth(name):
    on = model(name).curve
    order = class_group.class_number(on)
    assert 10 * abs(class_group._guess(on)[0] - order) <= order


def test_a_proof_of_infinite_order_lists_the_prime_of_its_witness_if_it_has_one():
    field, elliptic = curve("y^2 - x^3 - x - 1", GF(101))[0], EllipticCurve(GF(101), [1, 1])
    on = sage_curve(field).curve
    witness = prime_divisors(on, on.field.x)[0] - prime_divisors(on, None)[0]
    orders = exact_order.InfiniteOrder([], 5, 9, witness).orders()
    assert orders == {5: 9, 101: elliptic(0, 1).order()}
    assert exact_order.InfiniteOrder([], 5, 9, None).orders() == {5: 9}
