"""What Sage's own ``integrate`` takes, and the forms of a curve."""

import pytest
import sympy
from oracles import expression, x
from sage.all import (
    GF,
    QQ,
    SR,
    AffineSpace,
    Curve,
    ProjectiveSpace,
    assume,
    integrate,
    matrix,
    piecewise,
    sqrt,
    vector,
)
from sage.functions.other import symbolic_sum

import trager_sage as ts

a, t, y = SR.var("a t y")


def held(*arguments):
    return integrate(*arguments, hold=True)


@pytest.mark.parametrize("f, ends", [(x, (0, x)), (x * t, (x, t * x)), (x.cos(), (-x, x**2))])
def test_a_limit_may_hold_the_variable(f, ends):
    antiderivative = ts.integrate(f, x)
    wanted = antiderivative.subs(x=ends[1]) - antiderivative.subs(x=ends[0])
    assert (integrate(f, x, *ends, algorithm="trager") - wanted).simplify().expand() == 0
    assert ts.antiderivative(f, x).verify(*ends)


def test_what_is_assumed_of_the_variable_holds_in_a_limit_alone():
    assume(x > 1)
    assert ts.integrate("abs(x)", x, -x, x) == x**2


def test_a_piecewise_function_is_integrated_by_sages_own_method():
    hat = piecewise([((0, 1), x), ([1, 2], 2 - x)])
    assert integrate(hat, x, algorithm="trager")(x=QQ("3/2")) == QQ("7/8")
    assert integrate(hat, definite=True, algorithm="trager") == ts.integrate(hat, x, 0, 2) == 1


@pytest.mark.parametrize(
    "f, value",
    [
        (x * held(t, t, 0, 1), "x^2/4"),
        (x * held(x, x, 0, 1), "x^2/4"),
        (held(t * x, t, 0, x), "x^4/8"),
        (held(held(t, t, 0, y), y, 0, 1), "x/6"),
        (held(t, t), "t^2*x/2"),
        ((held(t, t, 0, 2) - 2) / sqrt(x**3 + 1), "0"),
        (symbolic_sum(x**t, t, 1, 2, hold=True), "x^2/2 + x^3/3"),
    ],
    ids=str,
)
def test_a_held_integral_is_its_value(f, value):
    assert (ts.integrate(f, x) - expression(value)).expand().is_trivial_zero()


def test_a_held_integral_may_be_a_limit_or_diverge():
    assert ts.integrate(x, x, 0, held(t, t, 0, 2)) == 2
    with pytest.raises(ValueError, match="divergent"):
        ts.integrate(x * held(1 / t, t, 0, 1), x)


def test_vectors_matrices_and_equations_are_integrated_by_parts():
    assert ts.integrate(vector([x, x**2]), x, 0, 2) == vector([2, QQ("8/3")])
    assert ts.integrate(vector([1, 2 * t])) == vector([t, t**2])
    wanted = matrix([[x, x**2], [0, a * x]])
    assert integrate(wanted.derivative(x), x, algorithm="trager") == wanted
    assert ts.integrate(sympy.Matrix([[1, "2*x"], [0, "a"]]), "x") == wanted
    assert repr(integrate(2 * x == 1, x, algorithm="trager")) == "x^2 == c1 + x"


def test_the_variable_may_be_in_a_tuple_or_be_a_functions_argument():
    assert ts.integrate(2 * a * x, (x,)) == ts.integrate((2 * a * x).function(x)) == a * x**2
    with pytest.raises(TypeError, match="two limits or none"):
        ts.integrate(x, (x, 1))


@pytest.mark.parametrize(
    "curve, genus",
    [
        (y**2 - x**5 - 1, 2),
        (y**2 == x**5 + a * x + sqrt(SR(2)), 2),
        ("v^3 = u^4 + 1", 3),
        ("y^2 = x + 1/x", 1),
        ("y^2 z = x^3 + z^3", 1),
        (sympy.Eq(sympy.Symbol("y") ** 2, sympy.Symbol("x") ** 7 + 0.5), 3),
        (QQ["X,Y,Z"]("X^5 + Y^5 - Z^5"), 6),
        (GF(7)["X,Y,Z"]("X^3*Y + Y^3*Z + Z^3*X + X^4"), 3),
    ],
    ids=str,
)
def test_a_curve_may_be_given_in_any_form(curve, genus):
    assert ts.genus(curve) == ts.genus(L=curve, timeout=100) == genus
    assert len(ts.holomorphic_differentials(curve)) == ts.genus(ts.function_field(curve)) == genus


@pytest.mark.parametrize(
    "curve, words",
    [
        ("y = sqrt(x)", "needs a polynomial"),
        ("y^2 = x^3 + pi", "algebraic coefficients"),
        ("x^2 = 1", "two variables"),
        ("a + b^2 + c", "needs two symbols"),
        (y < x, "not an equation"),
        (QQ["X,Y,Z"]("Z*(X^2 - Y*Z)"), "line at infinity"),
        (QQ["x,y"]("y^2 - x^20001"), "limits.degree"),
    ],
    ids=str,
)
def test_what_is_no_curve_is_named(curve, words):
    with pytest.raises((ValueError, TypeError), match=words):
        ts.genus(curve)


@pytest.mark.parametrize("name", ["r", "gp", "singular"])
def test_a_coordinate_may_be_named_like_a_program(name):
    p, r, v, u = (space := AffineSpace(QQ, 4, ["p", name, "v", "u"])).gens()
    assert ts.genus(Curve([v**2 - u**3 - 1, r - v * u, p - r * u], space)) == 1
    p, r, v, u = (space := ProjectiveSpace(QQ, 3, ["p", name, "v", "u"])).gens()
    assert ts.genus(Curve([p * v - r**2, r * u - v**2, p * u - r * v], space)) == 0
