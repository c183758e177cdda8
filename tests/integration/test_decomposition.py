"""The parts of a decomposition add up exactly, and each method does its share."""

import pytest
from hypothesis import given, settings
from layers import CHARACTERISTIC_ZERO, chances, function, model
from oracles import curve
from sage.all import sage_eval

from trager_sage.curves.function import Function
from trager_sage.function_fields.function_field import sage_curve
from trager_sage.integration import logarithmic_part
from trager_sage.integration.davenport import DavenportDecomposition
from trager_sage.integration.de_rham import DeRham, linear_combination
from trager_sage.integration.decomposition import Decomposition
from trager_sage.integration.differential import Differential, PartialFractions
from trager_sage.integration.hermite import hermite_reduce

every_curve = pytest.mark.parametrize("name", CHARACTERISTIC_ZERO)
few = settings(max_examples=3)


def decomposed(form, method=Decomposition):
    """Return the decomposition, after differentiating it back in the field."""
    differential = Differential.of_function(form)
    parts = method(differential)
    poles = differential.denominator * form.curve.branch
    total = parts.algebraic.function().derivative() + parts.logarithmic.remainder.function()
    for logarithm in parts.logarithmic.logarithms:
        total = total + Function(form.curve, logarithm.derivative(poles), poles)
    assert not total - form
    return parts


def form_of(equation, text):
    field, x, y = curve(equation)
    return sage_curve(field).function(field(sage_eval(text, {"x": x, "y": y})))


@every_curve
@few
@given(chance=chances)
def test_hermite_reduction_is_a_normal_form_modulo_derivatives(name, chance):
    on = model(name).curve
    f, g = function(on, chance, 2), function(on, chance, 3)
    form = f + (g * function(on, chance, 0)).derivative()
    exact, rest = hermite_reduce(Differential.of_function(form))
    assert not exact.function().derivative() + rest.function() - form
    assert not rest.function() - hermite_reduce(Differential.of_function(f))[1].function()
    assert all(multiplicity == 1 for _, multiplicity in rest.poles)


@every_curve
@few
@given(chance=chances)
def test_logarithms_come_back_and_the_first_kind_stays(name, chance):
    on = model(name).curve
    f = function(on, chance, 0)
    form = f.derivative() * f.inverse() + function(on, chance).derivative()
    assert decomposed(form).obstruction is None
    for holomorphic in DeRham(on).first[:1]:
        assert Decomposition(Differential.of_function(form + holomorphic)).obstruction


@every_curve
@few
@given(chance=chances)
def test_de_rham_coordinates_rebuild_a_differential(name, chance):
    on = model(name).curve
    bases, form = DeRham(on), function(on, chance, 2)
    found = bases.coordinates(form)
    scalars, terms = (
        found.first + found.second + found.third,
        bases.first + bases.second + bases.third,
    )
    assert (
        not found.exact.derivative() + linear_combination(on, scalars, terms) + found.finite - form
    )
    assert len(bases.first) == len(bases.second) == on.genus


@every_curve
@few
@given(chance=chances)
def test_partial_fractions_add_up(name, chance):
    f, g = (function(model(name).curve, chance) for _ in "fg")
    assert not PartialFractions.of_function(f * f * f * g).function() - f * f * f * g


SHORT = [
    ("y^2 - x^2 - 2", "1/y + 3/((x - 1)*y)"),
    ("y^2 - x^3 - 1", "3/(x*y)"),
    ("y^2 - x^3 - 1", "-3/(x*y)"),
    ("y^2 - x^3 + 1", "x/((x^3 + 8)*y)"),
    ("y^2 - (x^4 + 10*x^2 - 96*x - 71)", "x/y"),
    ("y^2 - x^4 - 1", "(x^2 - 1)/((x^2 + 1)*y)"),
    ("y^2 - x^4 - 1", "y/(1 - x^4)"),
    ("y^2 - x^4 - 1", "x/y"),
    ("y^3 - x^3 - 1", "1/y + 1/(x*y)"),
    ("y^3 - x^2 + 1", "1/((x^2 + 3)*y)"),
    ("y^3 - x^3 - 2", "1/((x + 1)*y)"),
    ("y^4 - x^2 + 1", "1/((x^2 - 2)*y)"),
    ("y^4 - x^4 - 1", "1/((x^4 + 2)*y)"),
    ("y^2 - (x^6 + 4*x^5 + 6*x^4 - 12*x^3 + 33*x^2 - 16*x)", "(29*x^2 + 18*x - 3)/y"),
    ("y - x", "(x^4 + 1)/(x^5 + x^2 + 3) + x/(x^4 - 2) + (2*x^3 + 1)/((x^4 + 2*x)^2 - 3)"),
]


@pytest.mark.parametrize("equation, text", SHORT)
def test_short_logands_need_no_class_group(equation, text, monkeypatch):
    monkeypatch.delattr(logarithmic_part, "logarithms_by_relations")
    parts = decomposed(form_of(equation, text))
    assert parts.obstruction is None and parts.logarithmic.logarithms


@pytest.mark.parametrize("equation, text", SHORT[:10])
def test_the_general_method_and_davenports_find_them_too(equation, text, monkeypatch):
    monkeypatch.setattr(logarithmic_part, "affine_logarithms", lambda *_: [])
    monkeypatch.setattr("trager_sage.integration.short_logands._Lattice.logand", lambda *_: None)
    monkeypatch.setattr(logarithmic_part, "MOST_ZEROS", 1)
    for method in (Decomposition, DavenportDecomposition):
        assert decomposed(form_of(equation, text), method).obstruction is None


def test_short_logands_on_a_general_curve_need_no_class_group(monkeypatch):
    monkeypatch.delattr(logarithmic_part, "logarithms_by_relations")
    assert decomposed(form_of("y^3 + y - x", "1/((y - 1)*(3*y^2 + 1))")).logarithmic.logarithms


@pytest.mark.parametrize(
    "equation, text, kind",
    [
        ("y^2 - x^5 - 1", "x^3/y", "MultiplePole"),
        ("y^2 - x^3 - 1", "1/(x*y) + 1/y", "WithoutPoles"),
        ("y^2 - x^3 + 2", "1/((x - 3)*y)", "MovedByCartier"),
        ("y^2 - x^5 - x - 3", "1/((x^2 - 2)*y)", "MovedByCartier"),
        ("y^3 - x^3 - 2", "1/((x^2 + 3)*y)", "InfiniteOrder"),
    ],
)
def test_each_obstruction(equation, text, kind):
    assert type(decomposed(form_of(equation, text)).obstruction).__name__ == kind
