"""Real forms and forms without 0/0 have the derivative that they had."""

import pytest
from oracles import expression, x
from sage.all import QQ
from trees import X, assert_equal, assert_reads, assumptions, is_close, number, tree

from trager_sage.expressions.assumptions import assumed, assuming
from trager_sage.expressions.context import Context
from trager_sage.expressions.from_sage import read
from trager_sage.expressions.opening import written
from trager_sage.expressions.to_sage import write
from trager_sage.expressions.tree import Tree, call
from trager_sage.real.real_valued import RealDomain, by_signs
from trager_sage.real.removable import without_removable

PLACES = [QQ(k) / 7 for k in (-22, -3, 4, 18)]


def plain(text):
    return read(expression(text), {"x": X})


def real_form(function, antiderivative, facts="", is_demanded=True):
    def work():
        domain = RealDomain(plain(function), X, is_demanded=is_demanded)
        form = domain.form(antiderivative)
        return write(domain.written(domain.real_part(form) if is_demanded else form))

    with assuming(assumptions(facts)):
        return by_signs(work)


@pytest.mark.parametrize(
    "function, antiderivative, facts, form",
    [
        ("1/x", "log(x)", "", "log(abs(x))"),
        ("1/x", "log(x)", "x > 0", "log(x)"),
        ("1/x", "log(x)", "x < 0", "log(-x)"),
        ("1/(x + a)", "log(x + a)", "x > 0", "log(x + a)"),
        ("1/(x + a)", "log(x + a)", "x < 0; a < 0", "log(-x - a)"),
        ("1/(x + a)", "log(x + a)", "x > 0; a > -1", "log(abs(x + a))"),
        ("2*x/(x^2 + 1)", "log(-x^2 - 1)", "", "log(x^2 + 1)"),
        ("1/(x - 1000)", "log(1000 - x)", "", "log(abs(-x + 1000))"),
        ("1/(1 - x^2)", "arctanh(x)", "", "1/2*log(abs(-(x + 1)/(x - 1)))"),
        ("1/(1 - x^2)", "arctanh(x)", "x > 1", "arctanh(1/x)"),
        ("1/(1 - x^2)", "arctanh(x)", "x > -1; x < 1", "arctanh(x)"),
        ("6/(9 - 4*x^2)", "arctanh(2*x/3)", "", "1/2*log(abs(-(2*x + 3)/(2*x - 3)))"),
        ("2/(x^2 - 4)", "-arctanh(2/x)", "", "-1/2*log(abs((x + 2)/(x - 2)))"),
        ("1/sqrt(x^2 + 1)", "arctanh(sqrt(x^2 + 1)/x)", "", "arctanh(x/sqrt(x^2 + 1))"),
        ("1/sqrt(x^2 - 1)", "log(x + sqrt(x^2 - 1))", "", "log(abs(x + sqrt(x^2 - 1)))"),
        ("1/(sqrt(x)*(sqrt(x) + 1))", "2*log(-sqrt(x) - 1)", "", "2*log(sqrt(x) + 1)"),
        ("2/(x^2 + 1)", "I*log(x + I) - I*log(x - I)", "", "I*log(x + I) - I*log(x - I)"),
        (
            "1/(x*sqrt(x + 1))",
            "-2*arctanh(sqrt(x + 1))",
            "",
            "-log(abs(-(sqrt(x + 1) + 1)/(sqrt(x + 1) - 1)))",
        ),
        (
            "sqrt(x)/(x - 1)",
            "2*sqrt(x) - 2*arctanh(sqrt(x))",
            "x > 1",
            "2*sqrt(x) - 2*arctanh(1/sqrt(x))",
        ),
        ("1/(x - a)", "log(x - a)", "x > 0; a < 0", "log(x - a)"),
        ("1/x", "log(I*x)", "", "1/2*log(x^2)"),
        ("1/(x*log(x))", "log(log(x))", "", "1/2*log(log(x)^2)"),
        ("log(x)", "x*log(x) - x", "", "x*log(x) - x"),
        ("1/(x^2 + a)", "arctan(x/sqrt(a))/sqrt(a)", "", "arctan(x/sqrt(a))/sqrt(a)"),
    ],
)
def test_a_real_form(function, antiderivative, facts, form):
    found = real_form(function, plain(antiderivative), facts)
    assert_reads(found, form)
    a, step = expression("a"), QQ(1) / 10**8
    for point in ({x: place, a: QQ(k) / 2} for place in PLACES for k in (-1, 3)):
        stated = assumptions(facts if "a" in facts else f"{facts}; a > 0").relations
        wanted = number(expression(function), point)
        if not wanted.imag and all(relation.subs(point) for relation in stated):
            slope = (found.subs({x: x + step}) - found.subs({x: x - step})) / (2 * step)
            assert abs(number(found, point).imag) < 1e-20
            assert is_close(number(slope, point), wanted)


def test_a_form_that_no_sample_shows_to_be_complex_needs_a_proof():
    found = real_form("1/sqrt((x - 1000)^2 - 1)", plain("-arcsinh(sqrt(999 - x)*sqrt(1001 - x))"))
    narrow = real_form("1", plain("x + sqrt((x - 1/3)^2 - 10^-12)"))
    assert all(abs(number(found, {x: k}).imag) < 1e-20 for k in (0, 2000))
    assert abs(number(narrow, {x: QQ(1) / 3}).imag) < 1e-20


@pytest.mark.parametrize(
    "polynomial, is_changed", [("t^4 + t + 1", False), ("t^3 + t + 1", True), ("t^3 + 10^9", True)]
)
def test_a_sum_over_roots_is_real_on_both_sides_of_each_real_root(polynomial, is_changed):
    whole = call("root_sum", plain(polynomial), Tree("symbol", "t"), plain("t*log(x - t)"))
    found, given = real_form("1", whole), write(whole)
    assert (found - given).is_trivial_zero() != is_changed
    assert all(abs(number(found, {x: k}).imag) < 1e-15 for k in (-2000, 0, 3))
    assert is_close(*(number(F.subs({x: 3}) - F.subs({x: 2})) for F in (found, given)))


def test_a_form_that_depends_on_too_many_signs_is_refused():
    def work():
        for name in "abc":
            Context.of(assumed()).require_sign(plain(name))
        return expression("a" if Context.of(assumed()).sign(plain("c")) == 1 else "b")

    assert str(by_signs(work, 3)) == "cases(((c > 0, a), (1, b)))"
    with pytest.raises(ValueError, match="many signs: give that of c"):
        by_signs(work, 2)


def test_an_open_sign_gives_a_real_form_for_each_side():
    found = real_form("1/(x^2 + a - 1)", plain("arctan(x/sqrt(a - 1))/sqrt(a - 1)"))
    for a, slope in ((QQ(5), 1 / 13), (QQ(1) / 2, 2 / 17)):
        low, high = (found.subs(a=a).subs({x: 3 + k * QQ(1) / 10**8}) for k in (-1, 1))
        assert abs(number(low).imag) < 1e-20
        assert is_close(number((high - low) * 10**8 / 2), slope)


def test_a_form_that_is_not_demanded_stays_right_where_the_function_is_complex():
    function, antiderivative = "1/(sqrt(x)*(sqrt(x) - 1))", "2*log(sqrt(x) - 1)"
    found = real_form(function, plain(antiderivative), "x is real", is_demanded=False)
    assert_reads(found, "log((sqrt(x) - 1)^2)")


@pytest.mark.parametrize("text, wanted", [("elliptic_f(x, 1/2)", True), ("sqrt(x)", False)])
def test_samples_show_whether_a_special_form_is_real(text, wanted):
    domain = RealDomain(plain("1/(x^2 + 1)"), X, is_demanded=True)
    assert domain.guess_is_real(expression(text)) == wanted


@pytest.mark.parametrize(
    "text, place, value",
    [
        ("(sqrt(x^2 + 1) - 1)/x", 0, "0"),
        ("(sqrt(x + 3) - 2)/(x - 1)", 1, "1/4"),
        ("(sqrt(x + 1) - 1 - x/2)/x^2", 0, "-1/8"),
        ("((x + 8)^(2/3) - 4)/x", 0, "1/3"),
        ("(1/sqrt(x + 4) - 1/2)/(3*x)", 0, "-1/48"),
        ("(x*sqrt(x + 3) - 2)/(x^2 - 1)", 1, "9/8"),
        ("(sqrt(x + 1)*sqrt(x + 4) - 2)/x", 0, "5/4"),
        ("(sqrt(x + 1) - 1)^2/x", 0, "0"),
        ("(sqrt(sqrt(x + 1) + 3) - 2)/x", 0, "1/8"),
        ("log(sqrt(x + 1) - 1) - log(x)", 0, None),
        ("3*(log(sqrt(x + 3) - 2) - log(x - 1)) + arctan(x)", 1, None),
        ("log(sqrt(x^2 + 1) - 1)/2 - log(x) + log(x + 2)", 0, None),
        ("2*arctanh(sqrt(x + 1)) + log(x)", 0, None),
        ("sqrt(2)*(log((sqrt(x + 1) - 1)/(x + 2)^2) - log(x))", 0, None),
    ],
)
def test_a_removable_singularity_is_removed(text, place, value):
    found, given = written(without_removable(plain(text), X, [tree(place)])), expression(text)
    there = number(found, {x: place})
    assert is_close(there, number(found, {x: place + QQ(1) / 10**9}), 1e-7)
    if value:
        assert_equal(found, given)
        assert is_close(there, number(expression(value)))
    else:
        assert_equal(found.diff(x), given.diff(x))


@pytest.mark.parametrize(
    "text",
    [
        "(sqrt(x + 1) - 1)/x^2",
        "(sqrt(x + 1) + 1)/x",
        "(sqrt(x + 1) - 1)/(x + 2)",
        "log(sqrt(x + 1) - 1) - 2*log(x)",
        "log(sqrt(x + 1) + 1)",
        "x*log(sqrt(x + 1) - 1) - x*log(x)",
    ],
)
def test_nothing_else_is_changed(text):
    assert without_removable(plain(text), X, [tree(0)]) == plain(text)
