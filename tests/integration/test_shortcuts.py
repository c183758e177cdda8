"""Residue classes are over their least fields, and short logands are as short as is known."""

from contextlib import suppress
from itertools import islice
from math import prod

import pytest
from flint import fmpq
from oracles import curve
from sage.all import sage_eval

from trager_sage.constants.field import Q
from trager_sage.constants.polynomials import power_mod
from trager_sage.constants.reduction import BadReduction, primes, reductions
from trager_sage.curves.plane_curve import PlaneCurve
from trager_sage.function_fields.function_field import sage_curve
from trager_sage.integration import (
    cartier,
    cartier_series,
    davenport,
    residue_classes,
    short_logands,
)
from trager_sage.integration.decomposition import Decomposition
from trager_sage.integration.differential import Differential
from trager_sage.integration.hermite import hermite_reduce
from trager_sage.integration.residues import residue_fibres


def reduced(equation, text, whole=False):
    """Return the part of a differential that is a rational function over y, or the whole."""
    field, x, y = curve(equation)

    def dlog(f):
        return field(f).differential().monomial_coefficients()[0] / f

    form = sage_curve(field).function(field(sage_eval(text, {"x": x, "y": y, "dlog": dlog})))
    rest = hermite_reduce(Differential.of_function(form))[1]
    if whole:
        return rest
    return Differential(rest.curve, [0 * a for a in rest.row[:-1]] + rest.row[-1:], rest.poles)


def conjugates(c, a, b):
    """The derivative of the sum of (s + c)*log(a + s*b), over the square roots s of 2."""
    norm = f"(({a})^2 - 2*({b})^2)"
    return f"{c}*dlog({norm}) + 4*({a})*({b})*(dlog({b}) - dlog({a}))/{norm}"


DENSE = "x^3 + 1234567*x^2 - 7654321*x + 99991", "31337*x^2 + 271828*x - 314159"
CLASSES = [
    ("y - x", "3*dlog(x^5 + x + 3)", [1]),
    ("y - x", conjugates(1, "x^3 + x + 1", "x^2 + 3"), [2]),
    ("y - x", conjugates(3, *DENSE), [2]),
    ("y - x", "x/(x^6 + 2)", [3]),
    ("y - x", "1/(x^3 + x + 1)", [3]),
    ("y^2 - 3*x^3 - 5", "dlog(y + x^2 + 2)", [1]),
    ("y^2 - x^3 - 5", "x^2/((x^6 + 3*x^3 + 1)*y)", [2]),
    ("y^2 - (x^3 + 1234567*x + 1)", "3*(x^2 + 1234567/3)/(((x^3 + 1234567*x)^2 - 7654321)*y)", [2]),
    ("y^2 - 7*x^4 - 1", "x/y + 1/((x - 2)*y)", [1, 1]),
    ("y^3 - 2*x^2 - 5", "dlog(y + x^2 + 1)", [1, 1]),
    ("y^3 - x^2 - 5", "x/((x^4 + x^2 + 3)*y)", [2]),
    ("y^4 - x^3 - 5", "dlog(y + 2*x + 1)", [1]),
]


@pytest.mark.parametrize("equation, text, degrees", CLASSES)
def test_a_class_has_its_residue_on_its_places_over_the_least_field(equation, text, degrees):
    form = reduced(equation, text)
    classes, n = residue_classes.residue_classes(form), form.curve.degree
    assert [getattr(c.field, "degree", 1) for c in classes] == degrees
    for found in (c for c in classes if c.pole):
        embed, (locus, value) = found.field.embed, vars(found.places).values()
        assert locus.degree() * getattr(found.field, "degree", 1) == found.pole.prime.degree()
        assert not (power_mod(value, n, locus) * found.twist - embed(form.curve.radicand)) % locus
        residue = found.numerator / found.denominator
        assert not (embed(found.pole.quotient) - value * residue) % locus


@pytest.mark.parametrize("equation, text, degrees", [CLASSES[2], CLASSES[7]])
def test_a_dense_residue_has_its_field_from_primes_and_from_a_subfield(
    equation, text, degrees, monkeypatch
):
    (pole,) = (c.pole for c in residue_classes.residue_classes(reduced(equation, text)))
    field, locus = residue_classes._field_of_power(pole)
    assert field.degree == 2 and not field(pole.prime) % locus
    monkeypatch.setattr(residue_classes, "_field_of_power", lambda _: None)
    assert residue_classes._class_over_subfield(pole, 2).field.degree == 2


@pytest.mark.parametrize(
    "equation, first, other",
    [
        ("y^2 - 3*x^3 - 5", "dlog(y + x^2 + 2)", "dlog(y + x + 4)"),
        ("y^3 - 2*x^2 - 5", "dlog(y + x + 1)", "dlog(y + 2*x + 3)"),
        ("y^2 - x^3 - 8", "2*dlog(y + 4)", "2*dlog(y + 3*x)"),
        ("y - x", conjugates(1, "x", "1"), conjugates(1, "x^2 + x", "x + 3")),
        ("y^2 - x^3 - 5", "x^2/((x^6 + 3*x^3 + 1)*y)", "x^2/((x^6 + 3*x^3 + 1)*y)"),
        ("y - x", "x/(x^3 - 2)", "(x + 1)/((x + 1)^3 - 2)"),
    ],
)
@pytest.mark.parametrize("ratio", [fmpq(3), fmpq(-2, 5)], ids=str)
def test_a_rational_ratio_of_residues_is_found_with_its_places(equation, first, other, ratio):
    forms = reduced(equation, first), reduced(equation, f"({ratio})*({other})")
    a, b = (residue_classes.residue_classes(form)[0] for form in forms)
    on, embed = forms[0].curve, a.field.embed
    multiple, places = residue_classes.rational_multiple(on, a, b)
    assert multiple**on.degree == ratio**on.degree
    residue = a.numerator / a.denominator * multiple
    assert not (embed(b.pole.quotient) - places.value * residue) % places.locus
    assert not (places.value**on.degree * a.twist - embed(on.radicand)) % places.locus


def test_an_irrational_ratio_of_residues_is_not_taken_for_a_rational():
    for equation, text in [
        ("y^2 - x^3 - 1", "1/(x*(x - 1)*y)"),
        ("y - x", "1/(x^2 - 2) + 1/(x^2 - 3)"),
    ]:
        form = reduced(equation, text)
        assert len(short_logands.families(form.curve, residue_classes.residue_classes(form))) == 2


@pytest.mark.parametrize(
    "equation, text, degree",
    [
        ("y^2 - x^2 - 3", "1/y", [1]),
        ("y^2 - x - 3", "1/((x - 1)*y)", [1]),
        ("y^2 - x^2 - 3", "1/((x - 1)*y)", [2]),
        ("y^2 - x^3 - 1", "dlog(y + x^2 + 3)", [4]),
        ("y^2 - x^3 - 1", "1/(x*y)", [3]),
        ("y^2 - x^3 + x", "(x^2 + 1)/((x^2 + 2*x - 1)*y)", [3]),
        ("y^2 - (x^2 + 1)*(x^2 + 4)", "(x^2 - 2)/((x^2 + 2)*y)", [4]),
        ("y^2 - (x^4 + 10*x^2 - 96*x - 71)", "x/y", [8]),
        ("y^2 - x^3 - 1", "dlog((y - 1)*(y - x - 1)^2*(y + 3)^5)", None),
        ("y^2 - x^5 - 1", "dlog(y - x^2 - 2) + 3*dlog(y + x + 2)", [5, 5]),
        ("y^2 - x^4 - x - 1", "dlog((y + x^2)*(y - x^2 - x)^2)", None),
        ("y^3 - x^3 - 2", "1/y", [1]),
        ("y^3 - x^3 - x - 2", "dlog(y - x)", None),
        ("y^3 - x^3 - x - 2", "-dlog(y - x) + 2*dlog(y + 1)", None),
        ("y^4 - x^4 - x - 2", "dlog(y - x)", None),
        ("y^3 - x^2 - 7", "dlog(y + x + 1)", [3]),
        ("y^3 - x^2*(x + 1)", "1/y", [1]),
        ("y^4 - x^3*(x + 1)", "1/y", [1]),
        ("y^5 - x^5 - 3", "1/y", [1]),
    ],
)
def test_the_search_removes_all_residues_with_logands_of_known_degree(equation, text, degree):
    form = reduced(equation, text)
    groups = short_logands.families(form.curve, residue_classes.residue_classes(form))
    logarithms = [found for group in groups for found in group.search(1, 40)]
    assert not any(group.members for group in groups)
    for found in logarithms:
        form = form.minus(found.derivative(form.denominator))
    assert not residue_classes.residue_classes(form)
    sizes = [size(found.logand) for found in logarithms]
    assert degree is None or prod(sizes) <= prod(degree) * form.curve.degree ** len(sizes)


def size(logand):
    """Return the order of the pole at infinity, summed over the places there."""
    n, pairs = logand.curve.degree, zip(logand.row, logand.curve.weights, strict=True)
    return max(n * a.degree() + weight for a, weight in pairs if a)


@pytest.mark.parametrize(
    "equation, text",
    [
        ("y^2 - 3*x^3 - 5", "dlog(y + x^2 + 2) + 2*dlog(y + x)"),
        ("y^2 - x^3 + 1", "x/((x^3 + 8)*y)"),
        ("y^2 - 2*x^4 - 1", "x/y + 3*x/((x^2 - 2)*y)"),
        ("y^3 - 2*x^4 - 5", "dlog(y + x + 1) + 3*dlog(y + 2)"),
        ("y^3 - x^2 + 1", "1/((x^2 + 3)*y)"),
        ("y^4 - 3*x^3 - 5", "dlog(y + 2*x + 1) - dlog(y + 1)"),
    ],
)
def test_the_cartier_operator_fixes_logarithms_and_moves_the_first_kind(equation, text):
    form = reduced(equation, text)
    assert cartier.refute(form) is None
    if form.curve.exponents[-1] > 1 and form.curve.exponents[1] > 1:
        spoilt = reduced(equation, f"{text} + 1/y")
        assert Decomposition(spoilt).obstruction is not None
        if "x^3 + 8" not in text:
            assert cartier.refute(spoilt)


@pytest.mark.parametrize(
    "equation, text, first_kind",
    [
        ("y^3 + x*y - x^4 - 1", "dlog(y + x^2 + 2) - 3*dlog(y - x)", "1/(3*y^2 + x)"),
        (
            "y^3 + x*y - x^4 - 1",
            "dlog(y + x)*(y + x)^2/((y + x)^2 + (y + x) + 5)/(y + x)",
            "x/(3*y^2 + x)",
        ),
        (
            "y^4 + x^2*y - x^5 - x^3",
            "dlog(y - x + 1)*(y - x + 1)/((y - x + 1)^3 + 2)",
            "x^2/(4*y^3 + x^2)",
        ),
        (
            "y^2 - x^5 - x - 3",
            "5*x^4/y + 1/y - dlog(y)*2*y + dlog(y + 1)*(y + 1)/((y + 1)^2 + 3)",
            "1/y",
        ),
        ("y^2 - x^3 - 1", "1/(x*y)", "1/y"),
    ],
)
def test_the_cartier_operator_on_any_curve_fixes_logarithms_at_every_prime(
    equation, text, first_kind
):
    def votes(form):
        for prime in islice(primes(10), 12):
            with suppress(BadReduction):
                yield cartier_series.is_fixed(
                    form, residue_fibres(form), reductions(form.curve.field, prime)[0]
                )

    assert set(votes(reduced(equation, text, whole=True))) == {True}
    assert set(votes(reduced(equation, f"{text} + {first_kind}", whole=True))) == {False}


@pytest.mark.parametrize("logand", ["y + 3*x", "y + x*(x + 4)", "y + 2*x*(x - 3)"])
def test_a_logand_with_a_zero_at_a_branch_point_is_not_left_squared(logand):
    form = reduced("y^2 - x*(x + 1)*(x - 3)*(x + 2)", f"dlog({logand})")
    groups = short_logands.families(form.curve, residue_classes.residue_classes(form))
    assert [size(found.logand) for group in groups for found in group.search(1, 40)] == [4]


def test_a_logand_that_is_a_square_up_to_a_rational_function_is_halved():
    form = reduced("y^2 - x*(x + 1)", "1/((x - 3)*y)")
    (group,) = short_logands.families(form.curve, residue_classes.residue_classes(form))
    (found,) = group.search(1, 40)
    norm = found.logand.curve.order.norm(found.logand.row)
    assert norm(3) == 0 and norm.derivative()(3) != 0


def test_davenports_method_sees_each_pole_with_its_order():
    line = PlaneCurve(Q, [-(Q.x**3) - 1, Q.zero, Q.one])
    # Over 0, dx/x has two simple poles, and at infinity one.
    poles = davenport._poles(line.function([Q.one, Q.zero], Q.x))
    assert [pole.order for pole in poles] == [1, 1, 1]
    # The differential dx/y has neither zeros nor poles.
    assert not list(davenport._poles(line.function([Q.zero, Q.one], Q.x**3 + 1)))
