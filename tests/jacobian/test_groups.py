"""Class groups and zeta functions of seeded curves, beside Sage's and PARI's."""

from itertools import product
from random import Random

import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    EllipticCurve,
    HyperellipticCurve,
    Infinity,
    PolynomialRing,
    QuadraticField,
    matrix,
    pari,
)

import trager_sage as ts
from trager_sage.function_fields.function_field import sage_curve
from trager_sage.jacobian import class_group, hess, subgroups
from trager_sage.jacobian.point_counts import counted_coefficients, mirrored


def element(field, chance):
    return field([chance.randrange(field.characteristic()) for _ in range(field.degree())][0]) + (
        field.gen() * chance.randrange(field.characteristic()) if field.degree() > 1 else 0
    )


def drawn(make, seed):
    chance = Random(seed)
    while True:
        try:
            return make(chance)
        except (ArithmeticError, ValueError):
            continue


def assert_log_inverts_gens(group, chance):
    weights = tuple(chance.randrange(min(order or 5, 40)) for order in group.invariants())
    if weights:
        assert group.log(sum(w * g for w, g in zip(weights, group.gens(), strict=True))) == weights


@pytest.mark.parametrize("seed", range(110))
def test_the_group_of_an_elliptic_curve_is_paris(seed):
    field = GF([2, 3, 4, 5, 7, 9, 16, 25, 101, 1009, 3**7][seed % 11], "s")
    curve = drawn(lambda c: EllipticCurve([element(field, c) for _ in range(5)]), seed)
    group = ts.class_group(curve)
    assert list(group.invariants()) == [ZZ(d) for d in pari(curve).ellgroup()][::-1]
    assert ts.class_number(ts.function_field(curve)) == ts.class_number(curve) == curve.order()
    assert_log_inverts_gens(group, Random(seed))


@pytest.mark.parametrize("seed", range(100))
def test_a_hyperelliptic_zeta_function_is_paris(seed):
    field, degree = (
        GF([3, 5, 7, 9, 11, 25, 67, 101][seed % 8], "s"),
        5 + seed // 8 % (4 if seed % 8 < 5 else 2),
    )

    def make(chance):
        f = field["x"]([*(element(field, chance) for _ in range(degree)), 1 + seed % 2])
        return HyperellipticCurve(f, field["x"]([seed % 3, seed % 5 == 0]))

    curve = drawn(make, seed)
    wanted = [ZZ(c) for c in pari(list(curve.hyperelliptic_polynomials())).hyperellcharpoly().Vec()]
    model = ts.function_field(curve)
    assert ts.l_polynomial(curve).list() == ts.l_polynomial(model).list() == wanted
    if field.order() < 30:
        assert hess.Relations(sage_curve(model).curve).group.order == sum(wanted)


def smooth_plane_curve(field, degree, chance):
    ring = PolynomialRing(field, "x,y,z")
    monomials = [m for m in product(range(degree + 1), repeat=3) if sum(m) == degree]
    whole = ring({m: element(field, chance) for m in monomials})
    if ring.ideal([whole, *whole.gradient()]).dimension() != 0:
        raise ValueError
    return whole


def points_of(whole, field):
    """Count by brute force, on the chart and on the line at infinity."""
    x, f = field["x"].gen(), whole.change_ring(field)
    fibres = [f(x, b, 1) for b in field] + [f(x, 1, 0)]
    return sum(len(x.parent()(g).roots()) for g in fibres) + (f(1, 0, 0) == 0)


@pytest.mark.parametrize("seed", range(90))
def test_a_plane_curve_has_the_points_that_brute_force_counts(seed):
    size, degree = [(2, 4), (3, 4), (2, 5), (4, 4), (5, 4), (7, 4)][seed % 6]
    field = GF(size, "s")
    whole = drawn(lambda chance: smooth_plane_curve(field, degree, chance), seed)
    affine = field["x,y"](whole(*field["x,y"].gens(), 1))
    zeta, genus = ts.l_polynomial(affine), (degree - 1) * (degree - 2) // 2
    series = zeta.change_ring(QQ).add_bigoh(genus + 1).log()
    for r in range(1, genus + 1):
        assert r * series[r] + size**r + 1 == points_of(
            whole, field.extension(r) if r > 1 else field
        )
    group = ts.class_group(affine)
    assert group.order() == zeta(1)
    assert_log_inverts_gens(group, Random(seed))


@pytest.mark.parametrize(
    "size, text",
    [(19, "y^3 + x^3*y + x + 2"), (8, "y^4 + x*y + x^5 + 1"), (3, "y^4 + y + x^7 + x^2")],
)
def test_relations_and_the_search_agree_with_a_count(size, text, monkeypatch):
    polynomial = GF(size, "s")["x,y"](text)
    curve = sage_curve(polynomial).curve
    if size**curve.genus < 30000:
        assert ts.l_polynomial(polynomial).list() == mirrored(
            curve, counted_coefficients(curve, curve.genus)
        )
    divisors, lattice = class_group.whole_group(curve)
    assert lattice.det() == class_group.class_number(curve)
    monkeypatch.setattr(class_group, "_has_logs", lambda _: False)
    assert class_group.relations(divisors) == lattice


@pytest.mark.parametrize("q, genus", [(2, 1), (3, 3), (4, 6)])
def test_a_hermitian_curve_has_the_group_of_a_maximal_curve(q, genus):
    x, y = GF(q**2, "s")["x,y"].gens()
    assert ts.class_group(y**q + y - x ** (q + 1)).invariants() == (q + 1,) * (2 * genus)


@pytest.mark.parametrize(
    "text", ["x^2 - (y^5 + 3*y + 1)", "y^3 - x^4 - 2*x - 1", "y^3 - 2*x^4 - x - 1"]
)
def test_over_a_large_field_the_class_number_kills_classes_and_counts_points(text):
    field = ts.function_field(GF(607)["x,y"](text))
    zeta, far = ts.l_polynomial(field), ts.places_above(field, Infinity)[0]
    assert zeta[1] == counted_coefficients(sage_curve(field).curve, 1)[1]
    for a in (1, 2):
        place = ts.places_above(field, a)[0]
        assert zeta(1) % ts.torsion_order(place - place.degree() * far) == 0


def test_a_search_finds_the_class_number_of_genus_2_over_a_large_field():
    f = GF(1009)["x"]("11*x^6 + x + 7")
    model = ts.function_field(GF(1009)["x,y"]("x^2 - (11*y^6 + y + 7)"))
    found = class_group.class_number(sage_curve(model).curve)
    assert found == pari(f).hyperellcharpoly().subst("x", 1)


def test_new_constants_change_the_field_of_the_group():
    x, y = GF(3)["x,y"].gens()
    field = ts.function_field(y**4 + (x**3 + x + 1) ** 2)
    root = GF(9, "s")(-1).sqrt()
    wanted = EllipticCurve([0, 0, 0, root**2, root**3])
    assert ts.class_number(field) == ts.class_group(field).order() == wanted.order()


@pytest.mark.parametrize(
    "label", ["11a1", "14a1", "15a1", "30a2", "37a1", "65a1", "389a1", "5077a1"]
)
def test_the_points_of_cremonas_table_span_the_group_of_the_table(label):
    curve = EllipticCurve(label)
    torsion = curve.torsion_subgroup()
    points = [*(g.element() for g in torsion.gens()), *curve.gens()]
    group = ts.class_group([*points, sum(points), 7 * points[-1]])
    assert group.invariants() == (*torsion.invariants(), *[0] * curve.rank())
    given = [*points, sum(points), 7 * points[-1]]
    assert all(not sum(c * p for c, p in zip(row, given, strict=True)) for row in group.relations())
    assert_log_inverts_gens(group, Random(0))


def test_complex_multiplication_over_a_number_field_gives_rank_2():
    field = QuadraticField(-1, "i")
    curve = EllipticCurve(field, [-2, 0])
    P, Q = curve(-1, 1), curve(1, field.gen())
    group = ts.class_group([P, Q, 2 * P + 3 * Q + curve(0, 0), curve(0, 0)])
    assert group.invariants() == (2, 0, 0) and group.order() is Infinity
    with pytest.raises(ValueError, match="not in the group"):
        ts.class_group([2 * P]).log(P)


def test_a_family_has_its_generic_group():
    t = QQ["t"].fraction_field().gen()
    curve = EllipticCurve([1 - t, -t, -t, 0, 0])
    assert ts.class_group([curve(0, 0), 2 * curve(0, 0)]).invariants() == (5,)


def test_what_is_not_proved_is_an_error_that_says_what_is_known(monkeypatch):
    P, Q = EllipticCurve("389a1").gens()
    monkeypatch.setattr(subgroups, "MOST_PRIMES", 1)
    with pytest.raises(ArithmeticError, match="rank is between 0 and"):
        ts.class_group([P, Q])


def modular_curve(level):
    """Return X_1(level), on which (0, 0) has that order on Tate's normal form."""
    r, s = QQ["r,s"].fraction_field().gens()
    c = s * (r - 1)
    P = EllipticCurve([1 - c, -r * c, -r * c, 0, 0])(0, 0)
    difference = (level // 2 * P)[0] - ((level // 2 + 1) * P)[0]
    return max((q for q, _ in difference.numerator().factor()), key=lambda q: q.degree())


@pytest.mark.parametrize("level, order", [(11, 5), (13, 19), (17, 584), (19, 4383)])
def test_the_rational_cusps_span_the_published_groups_at_every_good_prime(level, order):
    field = ts.function_field(modular_curve(level))
    first, *others = (
        P for a in (0, 1, Infinity) for P in ts.places_above(field, a) if P.degree() == 1
    )
    divisors = [P - first for P in others]
    group = ts.class_group(divisors)
    assert group.invariants() == (order,) and abs(matrix(group.relations()).det()) == order
    assert [ts.torsion_order(group.gens()[0], prime=p) for p in (3, 5)] == [order, order]
    with pytest.raises(ValueError, match="good"):
        ts.torsion_order(divisors[0], prime=level)


def test_a_prime_at_which_only_the_scale_of_y_is_bad():
    field = ts.function_field(QQ["x,y"]("25*y^2 - x^3 - 4"))
    divisor = ts.places_above(field, 0)[0] - ts.places_above(field, Infinity)[0]
    assert ts.torsion_order(divisor, prime=5) == 3
