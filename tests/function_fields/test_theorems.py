"""Theorems on curves, also where Sage is no oracle."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import curve
from sage.all import GF, QQ, RR, FunctionField, Infinity, PolynomialRing, QuadraticField, prod

import trager_sage as ts

PARAMETERS = PolynomialRing(QQ, "a,b").fraction_field()
LINE = FunctionField(QQ, "a")
ROOT_OF_A = LINE.extension(LINE["q"].gen() ** 2 - LINE.gen(), "q")
QUOTIENT = PARAMETERS["T"].quotient(PARAMETERS["T"].gen() ** 2 - PARAMETERS.gen(), "q")
TAME = [
    ("y^2 - x^5 - a*x - b", PARAMETERS),
    ("y^3 + a*x*y + x^2 + b", PARAMETERS),
    ("y^2 - x^4 - q*x", QUOTIENT),
    ("x*y^3 + y + x^4", QQ),
    ("y^4 - x^3*(x - 1)^2*s", QuadraticField(2, "s")),
    ("(y^2 - x^3)^2 - x^7", QQ),
    ("y^3 + x^2*y + x^5 + 1", GF(7)),
]
WILD = [
    ("y^2 + y + x^5", GF(2)),
    ("y^3 - x^2*y + x^4 + x^5", GF(3)),
    ("y^4 + x*y + w*x^3", GF(4, "w")),
]


def some_places(field):
    return [place for a in (0, 1, Infinity) for place in ts.places_above(field, a)]


@settings(max_examples=40)
@given(st.sampled_from(TAME + WILD), st.lists(st.integers(-2, 3), min_size=3, max_size=3))
def test_riemann_roch(example, weights):
    field = curve(*example)[0]
    divisor = sum(w * place for w, place in zip(weights, some_places(field)[::-1], strict=False))
    basis = ts.riemann_roch_basis(divisor)
    index = len(ts.riemann_roch_basis(divisor.dual()))
    assert len(basis) - index == divisor.degree() + 1 - ts.genus(field)
    assert all(ts.divisor(f) + divisor >= 0 for f in basis[:2])


@pytest.mark.parametrize("example", TAME)
def test_riemann_hurwitz(example):
    field = curve(*example)[0]
    different = sum((e - 1) * d.degree() for e, d in ts.ramification_divisors(field).items())
    assert 2 * ts.genus(field) - 2 == different - 2 * field.degree()


@pytest.mark.parametrize("example", TAME + WILD)
def test_there_are_genus_many_holomorphic_differentials(example):
    field = curve(*example)[0]
    divisors = [ts.divisor(w) for w in ts.holomorphic_differentials(field)]
    assert len(divisors) == ts.genus(field)
    assert all(d >= 0 and d.degree() == 2 * ts.genus(field) - 2 for d in divisors)


def trace(value, constants):
    if value.parent() is constants:
        return value
    if constants.is_finite():
        steps = value.parent().degree() // constants.degree()
        return sum(value ** (constants.order() ** i) for i in range(steps))
    powers = [value * value.parent().gen() ** i for i in range(len(value.list()))]
    return sum(power.list()[i] for i, power in enumerate(powers))


@pytest.mark.parametrize("example", TAME + WILD[:2])
def test_the_residue_theorem(example):
    field, x, y = curve(*example)
    constants, function = example[1], x * (y + x) / (x**3 * (x - 1))
    residues = [ts.residue(function, place) for place in some_places(field)]
    assert any(residues) and sum(constants(trace(r, constants)) for r in residues) == 0


@pytest.mark.parametrize("example", TAME + WILD)
def test_expansions_satisfy_the_equation_and_fill_the_fibre(example):
    field, x, y = curve(*example)
    for point in (0, Infinity):
        expansions = ts.puiseux_expansions(field, point)
        assert (
            sum(e.ramification_index() * e.place().degree() for e in expansions) == field.degree()
        )
        for e in expansions:
            assert (
                e.series(x * y + y**2, 3)
                == e.series(x, 30) * e.series(y, 30) + e.series(y, 30) ** 2
            )
            assert e.valuation(y) == dict(ts.divisor(y).factor()).get(e.place(), 0)


def test_parameters_specialise():
    general = curve("y^2 - x^5 - a*x - b", PARAMETERS)[0]
    assert ts.genus(general) == ts.genus(curve("y^2 - x^5 - 3*x - 1")[0]) == 2


def test_torsion_over_parameters_is_that_of_tates_normal_form():
    field, x, y = curve("y^2 + (1 - a)*x*y - a*y - x^3 + a*x^2", PARAMETERS)
    first, second = ts.places_above(field, 0)
    assert ts.torsion_order(first - ts.places_above(field, Infinity)[0]) == 5
    first, second = ts.places_above(curve("y^2 - x^3 - a*x - b^2", PARAMETERS)[0], 0)
    assert ts.torsion_order(first - second) is Infinity


@settings(max_examples=15)
@given(st.sampled_from([TAME[0], TAME[3], TAME[4]]), st.integers(0, 3), st.integers(1, 2))
def test_equal_classes_have_equal_normal_forms(example, i, j):
    field, x, y = curve(*example)
    w = (x**i * y / (x - 1)) * x.differential()
    first, second = (
        ts.normal_form(v, logarithms=False) for v in (w, w + (y**j / x**i).differential())
    )
    parts = ("first_kind", "second_kind", "third_kind", "finite_poles")
    assert all(getattr(first, part) == getattr(second, part) for part in parts)
    bases = ts.holomorphic_differentials, ts.second_kind_differentials, ts.third_kind_differentials
    total = first.exact.differential() + first.finite_poles
    for part, basis in zip(parts, bases, strict=False):
        for c, v in zip(getattr(first, part), basis(field), strict=True):
            total += field(c) * v
    assert total == w


@pytest.mark.parametrize("example", TAME + WILD)
def test_divisors_form_a_lattice_ordered_group_and_survive_pickle(example):
    field, x, y = curve(*example)
    first, second = ts.divisor(y), ts.divisor(x)
    assert first - second == ts.divisor(y / x) and hash(first + second) == hash(ts.divisor(x * y))
    assert first.minimum(second) + first.maximum(second) == first + second
    assert sum(m * place for place, m in second.factor()) == second
    assert ts.divisor(first.generator()) == first
    stored = pickle.dumps(second)
    assert b"trager_sage." not in stored
    assert str(pickle.loads(stored)) == str(second)


@pytest.mark.parametrize("constants", [QQ, PARAMETERS, ROOT_OF_A])
def test_a_splitting_field_splits_and_a_resolvent_has_its_degree(constants):
    t = PolynomialRing(constants, "t").gen()
    polynomial = t**3 - constants.gen() - 1
    field, roots = ts.splitting_field(polynomial)
    assert len(roots) == 3 and all(root**3 == field(constants.gen() + 1) for root in roots)
    assert [q.degree() for q, _ in ts.factor_polynomial(ts.resolvent(polynomial))] == [6]


def test_factoring_over_a_root_of_a_parameter():
    t, r = ROOT_OF_A["t"].gen(), ROOT_OF_A.gen()
    factors = [t - r, t + r, t**2 + r * t + 1]
    assert {q for q, _ in ts.factor_polynomial(prod(factors))} == set(factors)
    shift, shifted, norm = ts.squarefree_norm(t**2 - 2)
    assert shifted == (t - shift * r) ** 2 - 2 and norm.degree() == 4


def test_bad_divisors_and_fields_are_named():
    (field, x, _), (other, _, y) = curve("y^2 - x^3 - 1"), curve("y^2 - x^3 - 2")
    with pytest.raises(ValueError, match="degree 1"):
        ts.torsion_order(ts.places_above(field, 0)[0])
    with pytest.raises(ValueError, match="different curves"):
        ts.divisor(x) + ts.divisor(y)
    with pytest.raises(TypeError, match="exact"):
        ts.genus(FunctionField(RR, "x"))
    with pytest.raises(ValueError, match="finite field"):
        ts.class_number(other)
    with pytest.raises(ValueError, match="reducible"):
        ts.genus(curve("y^2 - x^2")[0])
    with pytest.raises(ValueError, match="separable"):
        ts.integral_basis(curve("y^2 - x", GF(2))[0])
