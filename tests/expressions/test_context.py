"""Signs, zeros and normal forms, against theorems and against mpmath at allowed points."""

from random import Random

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import expression
from sage.all import QQ

from trager_sage import root_of
from trager_sage.expressions.assumptions import Assumptions
from trager_sage.expressions.context import Context
from trager_sage.expressions.from_sage import read
from trager_sage.expressions.opening import written


def context(*facts):
    words = [tuple(fact.split(" is ")) for fact in facts if " is " in fact]
    relations = [expression(fact) for fact in facts if " is " not in fact]
    return Context.of(Assumptions(tuple(relations), tuple(words)))


def tree(text):
    return read(expression(text), {})


@pytest.mark.parametrize(
    "text, signs",
    [
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2) - 1", {0}),
        ("sqrt(3 + 2*sqrt(2)) - sqrt(2) - 1 + 10^-3000", {1}),
        ("(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3) - 1", {0}),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) - 1/2", {0}),
        ("sqrt(1 + I) + sqrt(1 - I)", {1}),
        ("(-8)^(1/3)", {2}),
        ("4*arctan(1/5) - arctan(1/239) - pi/4", {0}),
        ("4*arctan(1/5) - arctan(1/239) + 3*pi/4", {1}),
        ("log(3 + 2*sqrt(2)) - 2*arcsinh(1)", {0}),
        ("sin(3) - 3*sin(1) + 4*sin(1)^3", {0}),
        ("cosh(2) - 2*sinh(1)^2 - 1", {0}),
        ("exp(pi*sqrt(163)) - 640320^3 - 744", {-1}),
        ("sin(2*arctan(1/2)) - 4/5", {0}),
        ("log(1 + exp(-10^4))", {1}),
    ],
)
def test_signs_of_numbers(text, signs):
    assert context().signs(tree(text)) == signs


@pytest.mark.parametrize(
    "facts, text, signs",
    [
        (["n is integer", "n > 0"], "n - 1/2", {1}),
        (["n is integer"], "n^2 - 2", {-1, 1}),
        (["n is odd"], "n^2", {1}),
        (["n is odd"], "cos(pi*n) + 1", {0}),
        (["n is odd"], "cos(pi*n/2)", {0}),
        (["n is even", "n > 0"], "n - 2", {0, 1}),
        (["n is integer"], "cos(pi*n)^2 - 1", {0}),
        (["a >= 0"], "a + 1 - 2*sqrt(a)", {0, 1}),
        (["a is real"], "sqrt(a^2) - a", {0, 1}),
        (["a is real"], "a - floor(a)", {0, 1}),
        (["a is real"], "max_symbolic(a, 3) - 2", {1}),
        (["t > 0", "t < pi"], "sqrt(1 - cos(t)^2) - sin(t)", {0}),
        (["t > pi", "t < 2*pi"], "sin(t)", {-1}),
        (["a > b"], "exp(a) - exp(b)", {1}),
        (["a > 1"], "log(a)*arctan(a)", {1}),
        (["a is real", "b is real", "a^2 + b^2 == 1"], "a*b - 1", {-1}),
        (["abs(a) < 1"], "a + 1", {1, 2}),
        (["real(a) > 0"], "a", {1, 2}),
        (["a is imaginary"], "a^2", {-1, 0}),
        (["a is real"], "a + I", {2}),
        ([], "a^2", {-1, 0, 1, 2}),
    ],
)
def test_signs_on_a_range(facts, text, signs):
    assert context(*facts).signs(tree(text)) == signs


def formula(chance, depth):
    if not depth:
        return chance.choice(["a", "b", "n", "a", "2", "1/3", "pi", "pi*n", "(a - b)", "-1"])
    u, v = formula(chance, depth - 1), formula(chance, chance.randrange(depth))
    names = ["sqrt", "log", "exp", "sin", "cos", "arctan", "abs", "sinh", "tan", "arcsinh"]
    shapes = [f"({u} + {v})", f"({u} - {v})", f"({u}*{v})", f"({u}/{v})", f"({u})^2"]
    return chance.choice([*shapes, *(f"{name}({u})" for name in chance.sample(names, 5))])


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_a_normal_form_has_the_value_and_a_sign_that_was_allowed(seed):
    chance, known = Random(seed), context("a > 0", "b is real", "n is integer")
    point = {"a": QQ(chance.randint(1, 40)) / 11, "b": QQ(chance.randint(-40, 40)) / 13}
    point["n"] = chance.randint(-3, 3)
    try:
        given_ = expression(formula(chance, 3))
        wanted = mpmath.mpc(complex(given_.subs(**point).n(200)))
        value = read(given_, {})
        form, signs = known.simplified(value), known.signs(value)
    except (ArithmeticError, ValueError, TypeError, RuntimeError):
        return
    if mpmath.isfinite(wanted) and abs(wanted) < 1e30:
        found = complex(written(form).subs(**point).n(200))
        assert abs(found - wanted) <= 1e-12 * (1 + abs(wanted)), (given_, written(form), point)
        if abs(wanted) > 1e-30:
            assert (2 if abs(wanted.imag) > 1e-40 else mpmath.sign(wanted.real)) in signs


@pytest.mark.parametrize(
    "text, facts, is_zero",
    [
        ("2*sin(n)^2 - 1", (), False),
        ("arctan(n/3)^2 - sqrt(2)", (), False),
        ("exp(-n) - 2", (), False),
        ("sin(n)", ("n > 0",), False),
        ("log(n)", ("n > 1",), False),
        ("sin(n)", (), None),
        ("cos(n) - 1", (), None),
        ("log(n)", ("n > 0",), None),
        ("m*sin(n) - m", ("m is integer",), None),
        ("sin(n) - m", ("m is integer",), None),
        ("sin(pi*n/6) - 1/2", (), None),
        ("exp(n) - e", (), None),
        ("sin(a) - 1/2", ("a is real",), None),
    ],
)
def test_a_function_of_an_integer_is_transcendental_but_at_one_point(text, facts, is_zero):
    assert context("n is integer", *facts).is_zero(tree(text)) is is_zero


def test_a_root_of_any_size_satisfies_its_polynomial():
    t, size = expression("t"), QQ(10) ** 1000
    polynomial = t**3 + size**2 * t + 3 * size**3
    root = root_of(polynomial, 1)
    assert context().is_zero(read(polynomial.subs({t: root}), {}))
    assert not context().is_zero(read(polynomial.subs({t: root}) + 1 / size**30, {}))
