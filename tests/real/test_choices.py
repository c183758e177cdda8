"""Where several forms are right, the one is chosen that is real, or that Sage reads as meant."""

from types import SimpleNamespace

import pytest
from flint import acb, arb
from oracles import expression, x
from sage.all import CBF, QQ, RBF, RDF, SR, Infinity, assume
from trees import X, assert_reads, context, integral, interval, is_close, number, tree

import trager_sage as ts
from trager_sage.enclosures.work import CannotEnclose
from trager_sage.expressions.context import Undecided
from trager_sage.expressions.tree import Tree
from trager_sage.real.cells import cells
from trager_sage.real.continuity import across_corners, without_jumps
from trager_sage.real.held import held, is_integral
from trager_sage.real.primitive import guess_site
from trager_sage.real.unevaluated import _ball, unevaluated_integral


@pytest.mark.parametrize(
    "low, high", [(5, 6), (-6, -5), ("-oo", -9), (9, "oo"), ("a", "a + 1/9"), ("10^9", "10^9 + 1")]
)
def test_a_form_is_chosen_at_a_generic_point_of_its_interval(low, high):
    site = guess_site(SimpleNamespace(symbols=frozenset("xa")), interval(low, high, "a > 7"))
    place, a = (float(site.values[u].real) for u in (X, Tree("symbol", "a")))
    assert a > 7
    assert expression(str(low)).subs(a=a) < place < expression(str(high)).subs(a=a)
    assert place * 1024 % 1


@pytest.mark.parametrize(
    "text, facts, low, high",
    [
        ("1/sqrt(x^3 - x)", "", 2, 3),
        ("1/sqrt(x^3 - x)", "x < 0", "-3/4", "-1/4"),
        ("1/sqrt(x - x^3)", "", "1/4", "3/4"),
        ("1/sqrt(x - x^3)", "x < 0", -3, -2),
        ("1/sqrt(-x^3 - 1)", "", -3, -2),
        ("sqrt(2)/sqrt(x^3 - a^2*x)", "a > 1; a < 2", 3, 4),
    ],
)
def test_an_elliptic_form_is_real_where_it_is_most_likely_wanted(text, facts, low, high):
    assume(*(expression(fact) for fact in facts.split(";") if fact))
    f, point = expression(text), {expression("a"): QQ(3) / 2}
    form = ts.integrate(f, x, elliptic=True).subs(point)
    start, stop = (number(form, {x: expression(str(end))}) for end in (low, high))
    assert abs(start.imag) < 1e-12
    assert is_close(stop - start, integral(f, low, high, point), 1e-7)
    assert "I" not in str(form)


@pytest.mark.parametrize(
    "text, low, high, facts, asked",
    [
        ("abs(exp(x) + a)", 0, 1, "a > -1", None),
        ("abs(sin(x) + a*x)", 0, 1, "a > 0", None),
        ("abs(a*sin(x))", 0, 1, "a != 0", "a"),
        ("abs(a*log(x))", 1, "b", "a != 0; b > 1", "a"),
        ("abs(a*exp(x))", "-oo", "b", "a != 0", "a"),
    ],
)
def test_a_sign_on_a_cell_is_asked_of_a_plain_quantity(text, low, high, facts, asked):
    whole = interval(low, high, facts)
    if asked is None:
        assert [cell.function for cell in cells(tree(text), whole)] == [tree(text[3:])]
        return
    with pytest.raises(Undecided) as caught:
        cells(tree(text), whole)
    signs = (context(f"{facts}; a {s} 0").sign(caught.value.quantity) for s in "<>")
    assert set(signs) == {-1, 1}


@pytest.mark.parametrize(
    "slope, text, low, high, places, is_kept",
    [
        ("1/(x^2 + 1)", "-arctan(1/x)", -2, 2, "-1,1/2,1", False),
        ("1/(x^2 + 1)", "arctan(x)", 2, -2, "-1,1", True),
        ("1/(1 - x^2)", "arctanh(x)", "-1/2", "1/2", "-1/4,1/4", True),
        ("1/(1 - x^2)", "arctanh(x)", 2, 9, "3,4", False),
        ("1/(2*sqrt(x))", "sqrt(x)", -9, -1, "-4,-2", True),
        ("x^(1/3)*4/3", "x^(4/3)", -9, -1, "-4,-2", False),
        ("x^(1/3)*4/3", "x^(4/3)", 1, 9, "2,4", True),
        ("1", "x + sgn(x - 1) + unit_step(x + 1)", -2, 2, "-3/2,-1,0,1,3/2", False),
    ],
)
def test_jumps_are_taken_away_and_nothing_else(slope, text, low, high, places, is_kept):
    found = without_jumps(tree(slope), tree(text), X, (tree(low), tree(high)), context())
    assert (found - expression(text)).is_trivial_zero() == is_kept
    places = list(map(expression, places.split(",")))
    for start, stop in zip(places, places[1:], strict=False):
        nodes = (start + (stop - start) * (2 * k + 1) / 40 for k in range(20))
        wanted = sum(principal_value(slope, u) for u in nodes) * float(stop - start) / 20
        assert is_close(number(found, {x: stop}) - number(found, {x: start}), wanted, 1e-3)


def principal_value(text, place):
    return eval(text.replace("^", "**"), {"x": complex(place), "sqrt": lambda z: z**0.5})


@pytest.mark.parametrize(
    "slope, text, marks",
    [
        ("abs(sin(x))", "-cos(x)*sgn(sin(x))", "0,pi,2*pi,-pi"),
        ("unit_step(cos(x))", "x*unit_step(cos(x))", "-pi/2,pi/2,3*pi/2"),
        ("sgn(x - 1)", "x*sgn(x - 1)", "1"),
    ],
)
def test_steps_make_a_function_continuous_at_its_corners_too(slope, text, marks):
    found, marks = across_corners(tree(slope), tree(text), X, context()), marks.split(",")
    for end in (*marks, "7"):
        wanted = integral(expression(slope), -4, end, marks=marks)
        assert is_close(number(found, {x: expression(end)}) - number(found, {x: -4}), wanted, 1e-7)


def test_an_unevaluated_integral_is_told_from_other_constants():
    assert is_integral(held(tree("x^x"), interval(0, 1)))
    assert not any(is_integral(tree(text)) for text in ("pi", "gamma(a)", "a", "sin(a)", "2"))


@pytest.mark.parametrize("ends", [(0, x), (x, 1)])
def test_a_limit_cannot_hold_the_variable(ends):
    with pytest.raises(ValueError, match="a limit contains x"):
        unevaluated_integral(x**x, x, *ends)


def test_an_empty_integral_is_zero():
    assert unevaluated_integral(x**x, x, 2, 2).is_trivial_zero()
    assert unevaluated_integral(0, x, 1, 2).is_trivial_zero()
    assert not unevaluated_integral(x**x, x, 1, 2).is_trivial_zero()


@pytest.mark.parametrize(
    "text, low, high, value",
    [
        ("exp(x)", "-oo", 0, "1"),
        ("exp(-x)", 0, "oo", "1"),
        ("x*exp(-x^2)", "-oo", "oo", "0"),
        ("(x - 2)*cos(x - 2)*abs(2 - x)", 1, 3, "0"),
        ("exp(I*x)", 0, 1, "I - I*exp(I)"),
        ("exp(x)", 0, 50, "e^50 - 1"),
    ],
)
def test_an_unevaluated_integral_in_floats_and_balls(text, low, high, value):
    whole = unevaluated_integral(expression(text), x, *(expression(str(u)) for u in (low, high)))
    wanted = expression(value).n(200)
    assert abs(whole.n(100) - wanted) <= abs(wanted) / 2**99
    assert CBF(whole).overlaps(CBF(wanted)) and CBF(whole).rad() <= abs(wanted) / 2**48
    if "I" not in text:
        assert RBF(whole).overlaps(RBF(wanted))


@pytest.mark.parametrize("sign", [1, -1])
def test_an_infinite_limit_may_come_as_a_float(sign):
    whole = unevaluated_integral(expression("exp(-x^2)"), x, 0, SR(RDF(sign * Infinity)))
    assert is_close(number(whole), sign * number(expression("sqrt(pi)/2")))


def test_an_integral_with_a_parameter_has_no_number():
    with pytest.raises(TypeError):
        unevaluated_integral(x**x, x, 0, expression("a")).n()


def shrinking(*balls):
    def enclosures(bits, work):
        yield from (acb(arb(*ball)) for ball in balls)
        raise CannotEnclose("no more work")

    return SimpleNamespace(enclosures=enclosures, function=x**2, x=x, start=SR(0), stop=SR(1))


def test_a_ball_is_refined_while_that_helps():
    balls = (5, 1), (5, 1 / 8), (5, 1 / 20), (5, 1 / 30), (5, 1 / 900)
    assert float(_ball(shrinking(*balls), 53, may_be_wide=True).rad()) == pytest.approx(1 / 30)
    around_zero = shrinking((0, 1), (0, 1 / 8), (0, 2e-9))
    assert float(_ball(around_zero, 53, may_be_wide=True).rad()) == pytest.approx(1 / 8)
    with pytest.raises(CannotEnclose, match=r"0, or below 10\^-8 in size"):
        _ball(around_zero, 53, may_be_wide=False)
    with pytest.raises(CannotEnclose, match="no more work"):
        _ball(shrinking((1, 1 / 2)), 53, may_be_wide=False)


@pytest.mark.parametrize(
    "text, options, form",
    [
        ("1/sqrt(1 - x^4)", {"elliptic": True}, "elliptic_f(arcsin(x), -1)"),
        ("1/sqrt(x^4 + 1)", {"elliptic": True}, "1/2*elliptic_f(2*arctan(x), 1/2)"),
        ("1/sqrt((x^2 + 1)*(x^2 + 4))", {"elliptic": True}, "1/2*elliptic_f(arctan(x), 3/4)"),
        ("1/sqrt(x^5 + 1)", {"special": True}, "x*hypergeometric((1/2, 1/5), (6/5,), -x^5)"),
        ("1/sqrt(x^4 + 1)", {"elliptic": True, "real": True}, "1/2*elliptic_f(2*arctan(x), 1/2)"),
        ("1/sqrt(1 - x^4)", {"elliptic": True, "real": True}, "elliptic_f(arcsin(x), -1)"),
        (
            "1/sqrt(x^5 + 1)",
            {"special": True, "real": True},
            "x*hypergeometric((1/2, 1/5), (6/5,), -x^5)",
        ),
    ],
)
def test_a_special_form_has_no_factor_or_case_that_it_can_do_without(text, options, form):
    found = ts.integrate(expression(text), x, **options)
    assert_reads(found, form)
    change = number(found, {x: QQ(1) / 2}) - number(found, {x: QQ(-1) / 3})
    assert is_close(change, integral(expression(text), "-1/3", "1/2"), 1e-8)
