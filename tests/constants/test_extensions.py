"""Traces, norms, splitting fields, subfields, and maps to finite fields."""

from itertools import islice

import pytest
from flint import fmpq, fmpq_poly, nmod_poly
from hypothesis import given, settings
from layers import chances, constants, polynomial, scalar
from sage.all import GF, QQ, matrix

from trager_sage.constants import linear, reduction, splitting, subfields
from trager_sage.constants.extension import Extension, norm_down
from trager_sage.constants.field import Q, monic, prime_field
from trager_sage.constants.finite_extension import FiniteExtension, embedding, with_root
from trager_sage.constants.tower import parameter_field, rational_value
from trager_sage.constants.transcendental import RationalFunctions

EXTENSIONS = ["quadratic", "not integral", "tower", "root of a parameter"]
X = Q.x
few = settings(max_examples=4)


@few
@given(chance=chances)
@pytest.mark.parametrize("name", EXTENSIONS)
def test_traces_and_norms_are_those_of_the_matrix(name, chance):
    k = constants(name)
    field, a = k.field, scalar(k, chance)
    theirs = k.to_sage(a).matrix()
    assert k.to_sage(field(field.trace(a))) == theirs.trace()
    assert k.to_sage(field(field.norm(a))) == theirs.det()
    assert field.at_root(field.lift(a)) == a and field(field.modulus)(field.root) == 0


@few
@given(chance=chances)
@pytest.mark.parametrize("name", ["rationals", "parameters", *EXTENSIONS])
def test_a_reduction_is_a_homomorphism(name, chance):
    k = constants(name)
    f, g = polynomial(k, chance, 2), polynomial(k, chance, 1)
    for place in islice(reduction.word_reductions(k.field, 3), 2):
        assert place.prime % 3 == 1 and place.scalar(k.field(1)) == 1
        assert place(f * g) == place(f) * place(g) and place(f + g) == place(f) + place(g)
    assert reduction.is_squarefree(k.field, g * (g + 1))
    assert not reduction.is_squarefree(k.field, f * g * g)


def test_places_of_degree_one_are_the_simple_roots():
    for name in ("quadratic", "not integral"):
        k = constants(name)
        for prime in (5, 7, 17, 23, 31):
            roots = k.parent.polynomial().change_ring(GF(prime)).roots()
            found = [
                int(place.scalar(k.field.root)) for place in reduction.reductions(k.field, prime)
            ]
            assert found == sorted(int(root) for root, multiplicity in roots if multiplicity == 1)


@pytest.mark.parametrize(
    "method, value", [("__call__", X / 5), ("same_degree", 5 * X + 1), ("squarefree", X**2 - 5 * X)]
)
def test_a_bad_prime_is_refused(method, value):
    assert getattr(reduction.reductions(Q, 7)[0], method)(value).degree() == value.degree()
    with pytest.raises(reduction.BadReduction):
        getattr(reduction.reductions(Q, 5)[0], method)(value)


def test_the_primes_in_a_progression():
    assert list(islice(reduction.primes(7, 6), 4)) == [13, 19, 31, 37]
    assert list(islice(reduction.primes(2), 3)) == [3, 5, 7]


@pytest.mark.parametrize(
    "f, degree", [(X**3 - 2, 6), (X**4 + 1, 4), (X**4 - 2, 8), ((X**2 - 2) * (X**2 - 8) * X, 2)]
)
def test_a_splitting_field_has_the_degree_of_the_galois_group(f, degree):
    field, roots = splitting.splitting_field(Q, f)
    assert field.degree == degree and len(roots) == f.degree()
    assert all(field(f)(root) == 0 for root in roots)


def test_a_resolvent_has_every_root_in_each_of_its_fields():
    found = splitting.resolvent(Q, X**3 - 3 * X + 1)
    assert [q.degree() for q, _ in Q.factor(found)] == [3, 3]
    field = Extension(Q, splitting.resolvent(Q, X**3 - X - 1))
    assert field.degree == 6 and len(field.factor(field(X**3 - X - 1))) == 3


def test_a_tower_has_one_generator():
    tower = constants("tower").field
    simple = splitting.simple_extension(Q, tower)
    assert [image * image for image in simple.images] == [2, 3]
    assert (
        simple.map(tower.root * tower(tower.base.root) + 1)
        == simple.images[0] * simple.images[1] + 1
    )
    assert simple.map(tower.root) == simple.images[1]
    assert splitting.simple_extension(Q, tower.base).map(tower.base.x) == tower.base.x
    assert simple.map(simple.generator) == simple.field.root
    assert norm_down(Q, tower, tower.x - simple.generator) == simple.field.modulus


@pytest.mark.parametrize(
    "modulus, element",
    [(X**4 - 2, X**2 + 1), (X**4 - 10 * X**2 + 1, X**3 - 9 * X), (X**6 + X**3 * 2 + 3, X**3)],
)
def test_an_element_generates_its_subfield(modulus, element):
    minimal = subfields.minimal_polynomial(Q, element, modulus)
    assert minimal.degree() == 2 and not minimal(element) % modulus
    field, factor = subfields.subfield(Q, element, modulus, 2)
    assert monic(field.norm(factor)) == modulus and (field(element) % factor).degree() == 0
    place = reduction.reductions(Q, 101)[0]
    assert subfields.modular_minimal_polynomial(place(element), place(modulus)) == place(minimal)


def test_fractions_come_back_from_their_images():
    f = fmpq_poly([fmpq(-(10**15), 7), fmpq(3, 10**12 + 1), 1])
    assert subfields.reconstruct(place(f) for place in islice(reduction.word_reductions(Q), 9)) == f
    assert subfields.reconstruct([nmod_poly([1, 1], 5), nmod_poly([1, 1, 1], 7)]) is None


def test_the_forms_on_some_residues_are_a_saturated_lattice():
    field = Extension(Q, X**2 - 2)
    forms = linear.lattice_forms([field(2), field.root * 4, field.root * 2 + 1, field(fmpq(1, 2))])
    wanted = matrix(QQ, [[4, 0, 2, 1], [0, 2, 1, 0]]).change_ring(QQ.ring_of_integers())
    assert matrix(forms).row_module() == wanted.row_module()
    assert linear.lattice_forms([field(0)]) == []
    assert rational_value(field(fmpq(2, 3))) == fmpq(2, 3) and rational_value(field.root) is None


@pytest.mark.parametrize("name", ["rationals", "quadratic", "parameters"])
@few
@given(chance=chances)
def test_rational_functions_are_a_field_of_constants(name, chance):
    k = constants(name)
    line, f, g = RationalFunctions(k.field), polynomial(k, chance, 2), polynomial(k, chance, 1)
    top, bottom = line.fraction(line.scalar(f) / line.scalar(g))
    assert top * g == bottom * f and line.field.parameters == k.field.parameters + 1
    (low, high), divisor = line.cleared(line.field.x * line.scalar(f) + 1 / line.scalar(g))
    assert high == f * divisor and low * g == divisor


def test_finite_fields_embed_and_enumerate():
    base = constants("prime power").field
    field = FiniteExtension(base, 2)
    assert len({str(field.element(i)) for i in range(field.size)}) == field.size == 81
    a, b = base.one * base.element(5), base.x + base.element(7)
    assert field.from_base(a * b) == field.from_base(a) * field.from_base(b)
    cubic = prime_field(7).x ** 3 - 2
    larger, root = with_root(prime_field(7), cubic)
    assert larger.size == 343 and embedding(prime_field(7), larger)(cubic)(root) == 0
    assert (prime_field(7).count_roots(cubic), prime_field(7).count_roots(cubic + 1)) == (0, 3)


def test_long_polynomials_over_a_number_field_have_their_gcd():
    field = Extension(Q, X**3 - X - 1)
    x, r = field.x, field.root
    common = x**2 + r * x / 3 + 1
    assert (common * (x**3 - r)).gcd(common * (x**3 + r * r * x + 2)) == common
    assert (x**5 - r).gcd(x**4 + r * x + 1).is_one()


def test_a_polynomial_splits_over_a_root_of_a_parameter_only_when_it_should():
    base = parameter_field(1)
    field = Extension(base, base.x**2 - base.parameter(0))
    x, a = field.x, field(base.parameter(0))
    assert sorted(e for _, e in field.factor((x**2 - a) * (x - field.root))) == [1, 2]
    assert field.factor(x**2 + a) == [(x**2 + a, 1)]


def test_a_root_with_denominators_is_scaled_by_little():
    base = parameter_field(1)
    a = base.parameter(0)
    for denominator, scale in ((a**2, a), (a**3 * (a + 1), a**2 * (a + 1))):
        field = Extension(base, base.x**2 - (a + 2) / denominator)
        assert field.root**2 == field((a + 2) / denominator) and field.scale == field(scale).num
