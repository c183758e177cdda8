"""Risch's operator is complete: the image of any function reduces to zero, whatever cancels."""

from random import Random

import pytest

from trager_sage.constants.field import Q
from trager_sage.risch.equation import risch_operator
from trager_sage.risch.extensions import Adjoined
from trager_sage.risch.fields import Algebraic, Constants, Line
from trager_sage.risch.linear import constant_relations
from trager_sage.risch.logarithmic_derivatives import logarithmic_relations, singular_order


def tower(*floors):
    """Return the field of some pairs of a kind and a function of the generators, and those."""
    field = Line(Constants(Q), "primitive", Q(1))
    generators = [field.monomial]
    for kind, function in floors:
        value = field.field(function(*map(field.field, generators)))
        if kind == "log":
            field = Line(field, "primitive", field.derivative(value) / value)
        elif isinstance(kind, str):
            field = Line(field, kind, field.derivative(value))
        else:
            y = field.field.x
            field = Algebraic(field, y**kind - value if kind > 0 else y**-kind + y - value)
        generators.append(field.root if isinstance(field, Algebraic) else field.monomial)
    return field, list(map(field.field, generators))


LOG, EXP = ("log", lambda x, *_: x), ("exponential", lambda x, *_: x)
TAN = ("tan", lambda x, *_: x)
TOWERS = {
    "x": [],
    "log": [LOG],
    "exp": [EXP],
    "tan": [TAN],
    "tanh": [("tanh", lambda x: x * x)],
    "log log": [LOG, ("log", lambda x, t: t)],
    "exp exp": [EXP, ("exponential", lambda x, t: t)],
    "exp log": [("exponential", lambda x: 1 / x), ("log", lambda x, t: x + t)],
    "log tan": [LOG, ("tan", lambda x, t: t)],
    "tan exp": [TAN, ("exponential", lambda x, t: t)],
    "root": [(2, lambda x: x**2 + 1)],
    "cubic": [(-3, lambda x: x)],
    "root exp": [(2, lambda x: x), ("exponential", lambda x, y: y)],
    "root log": [(2, lambda x: x**2 + 1), ("log", lambda x, y: x + y)],
    "log root": [LOG, (2, lambda x, t: t + x)],
    "log split root": [LOG, (2, lambda x, t: t**2 + x)],
    "log inert root": [LOG, (2, lambda x, t: x * t**2 + 1)],
    "exp root": [EXP, (2, lambda x, t: t + x)],
    "exp cube root": [EXP, (3, lambda x, t: t + 1)],
    "tan root": [TAN, (2, lambda x, t: t + 1)],
}


def draws(name, seed):
    field, generators = tower(*TOWERS[name])
    chance = Random(seed)

    def small():
        return (
            chance.choice(generators[-2:]) * chance.choice([1, -1, 2])
            + chance.choice([0, 0, 1, generators[0]])
            or field.field.one
        )

    return field, chance, small


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", TOWERS)
def test_an_image_reduces_to_zero_though_its_leading_terms_cancel(name, seed):
    field, chance, small = draws(name, seed)
    kernel = small() ** chance.choice([-3, -2, -1, 1, 2, 3])
    if field.line.is_tangent and seed % 2:
        kernel *= field.field(field.line.scalar(field.line.slope)) ** chance.choice([-2, 1])
    rate = -field.derivative(kernel) / kernel
    rate += chance.choice([0, 0, 1, 1 / small(), field.derivative(small())])
    solution = kernel * chance.choice([1, 1, small()]) + chance.choice([0, small()])
    image, other = field.derivative(solution) + rate * solution, small() / small()
    functions = [other, image + 3 * other]
    parts = risch_operator(field, rate).reduce(functions)
    for function, part in zip(functions, parts, strict=True):
        assert field.derivative(part.solution) + rate * part.solution + part.remainder == function
    assert parts[1].remainder == 3 * parts[0].remainder


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", TOWERS)
def test_the_kernel_of_a_logarithmic_derivative_is_its_function(name, seed):
    field, chance, small = draws(name, seed)
    function = small() ** chance.choice([-2, 1, 3]) * small()
    (found,) = risch_operator(field, -field.derivative(function) / function).kernel
    assert not field.derivative(found / function)


@pytest.mark.parametrize("name", TOWERS)
def test_a_new_exponential_has_no_kernel_and_a_new_logarithm_no_integral(name):
    field, (x, *_) = tower(*TOWERS[name])
    assert not risch_operator(field, x**3).kernel
    assert risch_operator(field, field.field.zero).reduce([1 / (x + 7)])[0].remainder


def test_a_solution_of_high_degree_is_found_from_the_tail_of_the_rate():
    field, (x, t) = tower(LOG)
    solution = t**5 + x * t
    rate = -5 / (x * t) + 1 / t**7
    image = field.derivative(solution) + rate * solution
    assert risch_operator(field, rate).reduce([image])[0].solution == solution


def test_the_trace_hides_an_exponent_that_the_units_show():
    field, (x, y) = tower((2, lambda x: x**2 + 1))
    step = field.derivative(y)
    assert singular_order(field, 4 * step + 1 / y, step) == 4
    assert singular_order(field, 4 * step + 1 / (x * x * y), step) is None
    assert logarithmic_relations(field, [1 / y, step, 1 / (x * y)]) == [[1, 0, 0], [0, 0, 1]]


def test_a_root_joins_the_lowest_floor_and_keeps_the_derivation():
    field, (x, t, y) = tower(EXP, (2, lambda x, t: t + x))
    step = Adjoined(field, field.field.x**2 - 1 / x)
    assert [type(f).__name__ for f in step.field.tower[2:]] == ["Algebraic", "Line", "Algebraic"]
    value = (x + y) / t
    assert step(field.derivative(value)) == step.field.derivative(step(value))
    assert step.coordinates(step(y) + step.root * step(value)) == [y, value]


def test_a_pivot_brings_no_new_pole():
    field, (x, t) = tower(LOG)
    (part,) = risch_operator(field, field.field.zero).reduce([t / (x + 1) + 2 * t / x])
    assert (part.solution, part.remainder) == (t**2, t / (x + 1))
    assert constant_relations(field, [t / x, 1 / t, 2 / t - t / x]) == [[1, -2, 1]]
