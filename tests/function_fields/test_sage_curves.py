"""Sage's curves and points as input; Weierstrass's form, parametrisations and Pell's equation."""

import pickle

import pytest
from sage.all import (
    GF,
    QQ,
    ZZ,
    AffineSpace,
    Curve,
    EllipticCurve,
    FunctionField,
    HyperellipticCurve,
    Infinity,
    ProjectiveSpace,
    QuadraticField,
    latex,
)

import trager_sage as ts

x, y = QQ["x,y"].gens()
T = QQ["x"].gen()


@pytest.mark.parametrize(
    "curve, genus",
    [
        (EllipticCurve("11a1"), 1),
        (HyperellipticCurve(T**7 + 2, T), 3),
        (Curve(x**5 + y**5 - 1), 6),
        (Curve(QQ["u,v,w"]("u^2*v^2 + v^2*w^2 + w^2*u^2")), 0),
        (ZZ["x,y"]("x^3*y + y^3 + x"), 3),
        (QQ["x"]["y"]([-(T**5) - 1, 0, 1]), 2),
        (x - y**2, 0),
        (x - 3, 0),
        (GF(2)["x,y"]("y^2 + x^3 + x"), 0),
        (GF(3)["x,y"]("x^2 - y^3 - x^4"), 0),
        (GF(5)["t"]["x,y"]("y^2 - x^5 - t*x - 1"), 2),
        (GF(7)["t"].fraction_field()["x,y"]("y^3 + t*x*y + x^4 + x^2"), 2),
    ],
    ids=str,
)
def test_the_genus_of_each_kind_of_curve(curve, genus):
    assert ts.genus(curve) == ts.genus(ts.function_field(curve)) == genus
    canonical = ts.divisor(ts.function_field(curve).one()).dual()
    assert len(ts.riemann_roch_basis(canonical)) == genus


def test_an_inseparable_function_field_has_its_invariants():
    line = FunctionField(GF(3), "x")
    field = line.extension(
        line["y"].gen() ** 3 - line["y"].gen() ** 0 * (line.gen() ** 2 + 1 / line.gen()), "y"
    )
    assert (ts.genus(field), ts.class_number(field)) == (0, 1)


def test_a_curve_in_space():
    u, v, w = AffineSpace(GF(5), 3, "u,v,w").gens()
    curve = Curve([v**2 - u**3 - 1, w - u * v])
    assert ts.class_number(curve) == 6 and ts.divisor(curve(0, 1, 0)).degree() == 1


@pytest.mark.parametrize(
    "bad, error, words",
    [
        (x * (y**2 - x), ValueError, "reducible"),
        (y**2 - x**2, ValueError, "reducible"),
        (QQ["u,v,w"]("u + v*w"), ValueError, "two variables"),
        (GF(2)["x,y"]("x^2 + y^2"), ValueError, "not smooth"),
        (3, TypeError, "not a function field"),
    ],
)
def test_what_is_no_curve_is_refused(bad, error, words):
    with pytest.raises(error, match=words):
        ts.genus(bad)


def test_points_are_places_and_add_as_the_curve_says():
    curve = EllipticCurve("37a1")
    P, Q, zero = curve(0, 0), curve(2, 2), curve(0)
    assert (ts.divisor(P) + Q - (P + Q) - zero).is_principal()
    assert not (ts.divisor(P) - Q).is_principal()
    assert ts.valuation(ts.function_field(curve).gen(), zero) == -3


def test_a_point_of_a_projective_curve_at_infinity_or_at_a_singularity():
    u, v, w = ProjectiveSpace(QQ, 2, "u,v,w").gens()
    cubic, nodal = Curve(u**3 + v**3 + w**3), Curve(v**2 * w - u**2 * (u + w))
    assert ts.torsion_order(ts.divisor(cubic(1, -1, 0)) - cubic(0, 1, -1)) == 3
    with pytest.raises(ValueError, match="several places"):
        ts.divisor(nodal(0, 0, 1))


@pytest.mark.parametrize("a", range(6))
def test_a_point_of_a_jacobian_has_the_order_that_cantors_algorithm_gives(a):
    curve = HyperellipticCurve(GF(11)["x"]("x^5 + 3*x + 1"))
    jacobian, points = curve.jacobian()(GF(11)), curve.points()
    point = jacobian(points[a]) + 2 * jacobian(points[-1])
    order = ts.torsion_order(point)
    assert order * point == 0 * point
    assert all(order // p * point != 0 * point for p in order.prime_factors())


def test_residue_fields_have_the_degrees_of_their_places():
    for constants in (QQ, GF(7), QuadraticField(5, "s"), GF(7)["t"].fraction_field()):
        field = ts.function_field(constants["x,y"]("y^3 - 2*x^2 - 3"))
        for place in ts.divisor(field.gen() * field.base_field().gen()).support():
            found = place.residue_field()
            size = (
                found.relative_degree()
                if hasattr(found, "relative_degree")
                else found.degree()
                if found is not constants
                else 1
            )
            assert (1 if found is constants else size) == place.degree()
    with pytest.raises(ValueError, match="not a place"):
        ts.divisor(field.gen()).residue_field()


@pytest.mark.parametrize(
    "polynomial, point, j",
    [
        (y**2 - x**4 - 1, None, 1728),
        (y**2 - 3 * x**4 + 2, (1, -1), 1728),
        (x**3 + y**3 - 9, (2, 1), 0),
        (x**2 * y - x * y**2 + y - 1, None, QQ(-4096) / 11),
        (GF(4, "s")["x,y"]("x^3 + y^3 + 1"), None, 0),
        (QQ["a"].fraction_field()["x,y"]("y^3 - x^2 - a"), None, 0),
    ],
)
def test_weierstrass_functions_have_poles_of_order_2_and_3_and_satisfy_the_equation(
    polynomial, point, j
):
    curve, (u, v) = ts.weierstrass_form(polynomial, point)
    a1, a2, a3, a4, a6 = map(u.parent(), curve.a_invariants())
    assert curve.j_invariant() == j and v**2 + a1 * u * v + a3 * v == u**3 + a2 * u**2 + a4 * u + a6
    assert [-ts.divisor(f).minimum(0).degree() for f in (u, v)] == [2, 3]


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: ts.weierstrass_form(y**2 - x**5 - 1), "genus 2, not 1"),
        (lambda: ts.weierstrass_form(y**2 - x**3 - 1, (1, 1)), "not on the curve"),
        (lambda: ts.weierstrass_form(y**2 + x**4 + 1), "no rational point"),
        (lambda: ts.parametrisation(y**2 - x**3 - 1), "genus 1, not 0"),
        (lambda: ts.parametrisation(y**4 - 2 * x**2), "absolutely"),
        (lambda: ts.class_group(y**2 - x**3 - 1), "finite field"),
        (lambda: ts.class_group([ts.places_above(y**2 - x**3 - 1, 0)[0]]), "degree 1"),
    ],
)
def test_the_wrong_curve_gets_a_clear_error(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize(
    "polynomial, degree",
    [
        (x**3 + y**3 - 3 * x * y, 1),
        ((x**2 + y**2) ** 2 - x**2 + y**2, 1),
        (x**2 + y**2 - 1009, 1),
        (x**2 + y**2 + 1, 2),
        (x**4 * y**2 + 3 * (x + 1) ** 2 + 3, 2),
        (GF(3)["x,y"]("x^2 + y^2 + 1"), 1),
        (GF(2)["x,y"]("y^2 + x^3 + x"), 1),
    ],
)
def test_a_parametrisation_is_one_to_one_over_the_least_field(polynomial, degree):
    u, v = ts.parametrisation(polynomial)
    assert polynomial(u, v) == 0 and u.base_ring().degree() == degree
    degrees = [max(f.numerator().degree(), f.denominator().degree()) for f in (v, u)]
    assert degrees == list(polynomial.degrees())


def by_continued_fraction(f, steps):
    """Return the degree of the least solution, if it is among the first convergents."""
    series = f.reverse().add_bigoh(f.degree()).sqrt()
    root = f.parent()(series.padded_list(f.degree() // 2 + 1)[::-1])
    m, d, degree = 0 * f, f**0, 0
    for _ in range(steps):
        a = (root + m) // d
        m, degree = a * d - m, degree + a.degree()
        if (d := (f - m * m) // d).degree() == 0:
            return degree
    return None


@pytest.mark.parametrize(
    "f",
    [
        T**2 + 3,
        T**4 + 10 * T**2 - 96 * T - 71,
        T**4 + T + 1,
        T**2 * (T**2 - 1),
        (2 * T - 1) ** 2 * (T**2 - 1) / 4,
        (T - 3) ** 2 * (T**2 - 1),
        T**4 * (T**2 - 1),
        GF(7)["x"]("x^6 + x + 3"),
        GF(5)["x"]("(x + 1)^4*(x^2 + 2)"),
    ],
    ids=str,
)
def test_pells_equation_has_the_solution_of_the_continued_fraction(f):
    found, degree = ts.pell(f), by_continued_fraction(f, 2000 if f.base_ring().is_finite() else 14)
    assert (found and found[0].degree()) == degree
    assert found is None or (found[1] and (found[0] ** 2 - f * found[1] ** 2).degree() == 0)


def test_pells_equation_needs_two_places_at_infinity():
    assert [ts.pell(f) for f in (T**3 + 1, 2 * T**2 + 1, (T + 1) ** 2)] == [None] * 3


def test_groups_pickle_print_and_keep_a_time_limit():
    curve = EllipticCurve("65a1")
    points = [curve(0, 0), curve(1, 0)]
    group = ts.class_group(points)
    for other in (pickle.loads(pickle.dumps(group)), ts.class_group(points, timeout=60)):
        assert other.gens() == group.gens() and other.log(3 * points[1], timeout=60) == group.log(
            3 * points[1]
        )
    assert (
        latex(group) == r"\mathbb{Z}/2\mathbb{Z} \times \mathbb{Z}"
        and ts.class_group([]).order() == 1
    )
    assert ts.class_group(GF(3)["x,y"]("x^2 + y^2 + 1")).gens() == ()
    with pytest.raises(TimeoutError, match="step reached"):
        ts.class_number(GF(10007)["x,y"]("y^5 + x*y + x^7 + 1"), timeout=0.5)


def test_what_is_not_available_over_an_imperfect_field_says_so():
    curve = EllipticCurve([GF(5)["t"].fraction_field().gen(), 1])
    assert len(ts.riemann_roch_basis(4 * ts.divisor(curve(0, 1)))) == 4
    assert pickle.loads(pickle.dumps(ts.divisor(curve(0, 1)))) == ts.divisor(curve(0, 1))
    with pytest.raises(NotImplementedError, match="GF"):
        ts.torsion_order(curve(0, 1))


def test_an_integral_on_one_of_sages_curves():
    assert ts.antiderivative("3*x^2/(2*y)", "x", curve=EllipticCurve([0, 1])).verify()
    assert ts.places_above(EllipticCurve([0, 1]), Infinity) == [
        ts.divisor(EllipticCurve([0, 1])(0))
    ]
