"""The ways round a large curve, against the integrator that goes through it."""

from random import Random

import pytest
from oracles import assert_derivative, expression, x

import trager_sage as ts
from trager_sage.expressions.from_sage import read
from trager_sage.expressions.to_sage import write
from trager_sage.expressions.tree import Tree
from trager_sage.indefinite.specialising import good_fibre
from trager_sage.interface.posing import make_problem
from trager_sage.problems.solution import Solution

X = Tree("variable", "x")


def nested(seed):
    """Return a product with a nested root. One in three has an elementary integral."""
    chance = Random(seed)
    a, b, c = (chance.choice([-2, -1, 1, 2, 3]) for _ in "abc")
    inner = chance.choice([f"sqrt(x^2 + {a})", f"sqrt(x + {a})", f"1/sqrt(x^2 + {a}*x)"])
    base = f"({chance.choice(['x', 'x^2', '1/x', str(c)])} + {b}*{inner})"
    root = f"{base}^({chance.choice([1, -1, 3, -5])}/4)"
    cofactor = chance.choice(["1", "x", "1/x", inner, f"1/(x + {c})"])
    if seed % 3:
        return expression(f"{cofactor}*{root}")
    F = expression(chance.choice([f"{cofactor}*{root}", f"arctan({root})", f"{root}/x"]))
    return F.diff(x).factor()


@pytest.mark.parametrize("seed", range(45))
def test_the_verdict_is_that_of_the_whole_curve(seed):
    f = nested(seed)
    result = ts.antiderivative(f, x)
    if seed % 3 == 0:
        assert result.is_elementary()
    if result.is_elementary():
        assert_derivative(result.expression(), f, points=2)
    else:
        assert not Solution(make_problem(f, x, None), "trager").is_elementary()


@pytest.mark.parametrize(
    "text, kind",
    [
        ("(x^3 + 2 + (x^2 - 3)^(1/3))^(1/5)", "not exact"),
        ("(x^2 + sqrt(x^3 + 1) + 1/sqrt(x^2 - 2))^(1/2)/(x + 3)", "multiple pole"),
        ("(x^2 + b + sqrt(x^3 + a) + 1/sqrt(x^2 - 1))^(1/2)/(x + 3)", "special values"),
        ("x^0.333*sqrt(1 + x)", "not exact"),
        ("1/((x^3 + a*x + b)*(x^3 + 2)^(1/3))", "infinite order"),
        ("(x^2 + 1)/(sqrt(x^3 + a)*(x^2 + b - (x + 1)^(1/4)))", "Cartier operator"),
    ],
)
def test_a_no_on_a_large_curve(text, kind):
    assert ts.antiderivative(text, "x").obstruction().kind() == kind


@pytest.mark.parametrize(
    "text", ["arctan(x + (x + a)^(1/3) - x^(1/4))", "log(x + (sqrt(2)*(x + 1)^(1/3))^(1/4))"]
)
def test_a_sum_of_radicals_as_the_variable(text):
    f = expression(text).diff(x)
    result = ts.antiderivative(f, x)
    assert result.verify() and len(str(result)) < 2 * len(text)


def test_special_values_keep_the_branch_points_apart():
    f = expression("(x + sqrt(x^2 + a) + 1/sqrt(x^2 + 2))^(1/2)")
    special = good_fibre(read(f, {"x": X}), X)
    assert (write(special) - f.subs(a=3)).is_trivial_zero()
    assert ts.antiderivative(f.diff(x), x).is_elementary()
