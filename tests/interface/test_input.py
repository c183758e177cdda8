"""Input as people type it."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import curve, expression, x
from sage.all import GF, QQ, RR, SR, FunctionField, sin, sqrt
from sage.symbolic.expression import Expression

import trager_sage as ts
from trager_sage.interface.inputs import to_expression


@pytest.mark.parametrize(
    "text, meaning",
    [
        ("2x**2 - x^-1", "2*x^2 - 1/x"),
        ("-x^2^3", "-(x^8)"),
        ("Sqrt[1 - x^2] x", "x*sqrt(1 - x^2)"),
        ("cbrt(x)/2x", "x^(4/3)/2"),
        ("x(x + 1)(x − 2)", "x*(x + 1)*(x - 2)"),
        ("√(x² + 1) · x⁻¹²", "sqrt(x^2 + 1)/x^12"),
        ("∛x + 2√3π", "x^(1/3) + 2*sqrt(3)*pi"),
        ("0.1*x^0.5 + 1e-3 + 010", "sqrt(x)/10 + 1/1000 + 10"),
        ("(-8)^(2/3)", "4*(-1)^(2/3)"),
        ("Log[2] E + I Pi", "log(2)*e + I*pi"),
    ],
)
def test_spellings(text, meaning):
    assert (to_expression(text) - expression(meaning)).is_trivial_zero()


PIECES = [
    *"x x a 1 2 0 9 . e ( ( ) ) [ ] + - * / ^ ^ ** √ ² ⁻ sqrt Sqrt log I , _ = ' ∞".split(),
    " ",
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=10))
def test_any_text_gives_an_expression_or_a_value_error(text):
    try:
        assert isinstance(to_expression(text), Expression)
    except ValueError as error:
        assert str(error)


def test_text_is_not_run(tmp_path):
    with pytest.raises(ValueError):
        ts.integrate(f"open('{tmp_path}/made', 'w')", "x")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "value, answer",
    [
        (0.1, x / 10),
        (Fraction(1, 3), x / 3),
        (3, 3 * x),
        (RR("0.1") * x, x**2 / 20),
        (x ** RR("0.5"), 2 * x * sqrt(x) / 3),
        (QQ["x"]("2*x + 1"), x**2 + x),
        (1 / QQ["x"]("x^2"), -1 / x),
        (sympy.sympify("0.1*sqrt(x)"), x * sqrt(x) / 15),
    ],
)
def test_other_types_and_decimals(value, answer):
    assert (ts.integrate(value) - answer).expand().is_trivial_zero()


@pytest.mark.parametrize("name", ["t", "y", "z", "e", "I", "lambda", "gamma"])
def test_any_name_may_be_the_variable(name):
    symbol = SR.symbol(name)
    assert (ts.integrate(f"2*{name}*x", name) - x * symbol**2).is_trivial_zero()


@pytest.mark.parametrize(
    "arguments, options, words",
    [
        ((expression("gamma(x)"), x), {}, r"gamma\(x\) is not an elementary"),
        ((sin(x), x), {"curve": "y^2 - sin(y) - x"}, "not a polynomial in y"),
        (("1/((x + 1)^2 - x^2 - 2x - 1)",), {}, "denominator"),
        (("a*b",), {}, "which of a, b"),
        ((x, x + 1), {}, "must be a symbol"),
        (([x], x), {}, "not an expression"),
        ((x == 1, x), {}, "relation"),
        (("y", "x"), {"curve": "(y - x)^2"}, "inseparable"),
        (("y", "x"), {"curve": "x^2 - 1"}, "constant"),
        (("y", "x"), {"curve": "sqrt(y) - x"}, "not a polynomial"),
        ((curve("(y^2 - x)^2")[2],), {}, "inseparable"),
        ((FunctionField(GF(5), "x").gen(),), {}, "positive characteristic"),
        ((GF(5)["x"].gen(),), {}, "positive characteristic"),
        ((x, x), {"timeout": -1}, "positive"),
        ((x, x), {"algorithm": "risch"}, "unknown algorithm"),
        (("f(x)",), {}, "unknown function f"),
        (("1/(x^(10^9) + 1)",), {}, "limits.degree"),
        ((1 / (x ** (10**9) + 1), x), {}, "limits.degree"),
        (("(" * 10000 + "x" + ")" * 10000,), {}, "limits.nesting"),
        (("9^9^9^9",), {}, "limits.digits"),
        (("x^(1/100000)/(x + 1)",), {}, "limits.field_degree"),
        (("x^(1/97)*(x + 1)^(1/89)",), {}, "limits.field_degree"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ts.antiderivative(*arguments, **options)


def test_a_limit_can_be_moved(monkeypatch):
    monkeypatch.setattr(ts.limits, "degree", 20000)
    assert ts.integrate("x^15000") == x**15001 / 15001


@pytest.mark.parametrize(
    "text, value",
    [("cos(0)", 1), ("sin(pi/2)", 1), ("cos(3pi)", -1), ("tan(pi)", 0), ("sec(2pi)", 1)],
)
def test_circular_functions_at_whole_and_half_turns(text, value):
    assert ts.integrate(text, "x") == value * x
