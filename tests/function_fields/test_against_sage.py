"""Agreement with Sage and PARI."""

from functools import partial
from random import Random

import pytest
from oracles import curve
from sage.all import GF, QQ, ZZ, EllipticCurve, Infinity, PolynomialRing, pari
from sage_oracle import check, random_curve

import trager_sage as ts
from trager_sage.interface.supervision import run


@pytest.mark.parametrize("seed", range(24))
def test_bases_genera_spaces_and_orders_are_sages(seed):
    try:
        run(partial(check, seed), 20)
    except (TimeoutError, NotImplementedError):
        # Sage 9.5 fails over number fields, and hangs on some curves. The package must not.
        field = random_curve(seed)
        ts.riemann_roch_basis(3 * sum(ts.places_above(field, Infinity)), timeout=20)
        pytest.skip("Sage's own computation does not finish")


def order_of(point):
    elliptic = point.curve()
    a1, a2, a3, a4, a6 = elliptic.a_invariants()
    text = f"y^2 + ({a1})*x*y + ({a3})*y - (x^3 + ({a2})*x^2 + ({a4})*x + ({a6}))"
    field, X, y = curve(text, elliptic.base_ring())
    place = ts.divisor(X - point[0]).minimum(ts.divisor(y - point[1])).maximum(0)
    return ts.torsion_order(place - ts.places_above(field, Infinity)[0]), field


@pytest.mark.parametrize(
    "invariants", [[0, -1, 1, 0, 0], [1, -1, 1, -3, 3], [1, -1, 1, -14, 29], [1, 0, 0, -45, 81]]
)
def test_rational_torsion_is_that_of_the_elliptic_curve(invariants):
    for point in EllipticCurve(QQ, invariants).torsion_points():
        assert not point or order_of(point)[0] == point.order()


def test_a_point_of_infinite_order():
    assert order_of(EllipticCurve(QQ, [0, 0, 1, -1, 0])(0, 0))[0] is Infinity


@pytest.mark.parametrize("size", [2, 3, 4, 9, 25, 101, 10007, 1000003])
def test_orders_and_class_numbers_are_those_of_the_elliptic_curve(size):
    constants = GF(size, "w")
    elliptic = EllipticCurve(
        constants, [0, 1, 1, constants.gen() + 1, 0] if size > 2 else [0, 0, 1, 0, 0]
    )
    order, field = order_of(elliptic(0, 0))
    assert order == elliptic(0, 0).order()
    assert ts.class_number(field) == elliptic.cardinality()


@pytest.mark.parametrize("prime, degree", [(3, 5), (5, 6), (7, 7), (11, 5), (13, 6)])
def test_l_polynomials_are_paris(prime, degree):
    ring, chance = PolynomialRing(GF(prime), "x"), Random(prime)
    while not (f := ring([chance.randrange(prime) for _ in range(degree)] + [1])).is_squarefree():
        pass
    # The shear hides that the curve is hyperelliptic, so the package counts places itself.
    field, _, _ = curve(f"(y + x)^2 - ({f})", GF(prime))
    assert ts.l_polynomial(field) == ZZ["t"](pari(f).hyperellcharpoly()).reverse()
