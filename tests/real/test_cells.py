"""Intervals, their cells and their periods. On each cell a function keeps its principal value."""

import cmath

import pytest
from flint import acb
from oracles import expression, x
from sage.all import QQ
from trees import X, assert_equal, assert_reads, context, interval, is_close, number, points, tree

from trager_sage.expressions.context import Undecided
from trager_sage.expressions.enclosure import enclose
from trager_sage.expressions.opening import written
from trager_sage.expressions.signs import NOT_POSITIVE, NULL, REAL
from trager_sage.expressions.tree import ONE, Tree, add, call, mul
from trager_sage.real.bound_roots import SomeRootsVanish, vanishes, without_root
from trager_sage.real.cells import cells, is_entire
from trager_sage.real.crossings import binders_of, direction, norm, special_points
from trager_sage.real.interval import UndefinedIntegrand, Unresolved, order
from trager_sage.real.periods import Component, by_period
from trager_sage.real.zeros import Watch, zeros

ROOT = Tree("symbol", "y")


@pytest.mark.parametrize(
    "low, high, wanted",
    [
        (0, 1, "1/2"),
        ("-oo", "oo", "0"),
        ("-oo", 3, "2"),
        (3, "oo", "4"),
        ("pi", 4, "7/2"),
        ("-pi", "-e", "-23/8"),
        ("sqrt(2)", "100*pi", "128"),
        ("10^40", "10^40 + sqrt(5)", "10^40 + 1"),
        (0, "pi/2^80", "1/2^79"),
        ("a", "a + 3", "a + 3/2"),
        ("-a", "a + 1", "1/2"),
    ],
)
def test_an_inner_point_is_short_and_near_the_middle(low, high, wanted):
    assert_reads(interval(low, high).inner, wanted)


def test_points_are_ordered_and_placed():
    line, part = interval("-oo", "oo"), interval(0, "a", "a > 2")
    ends = [line.low, tree(-1), tree("pi"), line.high]
    for i, left in enumerate(ends):
        assert [order(left, u, context()) for u in ends] == [(i > j) - (i < j) for j in range(4)]
    assert [part.contains(tree(u)) for u in (-1, 0, 1, "a", "a + 1")] == [0, 0, 1, 0, 0]
    with pytest.raises(Undecided):
        part.contains(tree(3))
    parts = part.split([tree(u) for u in (2, "sin(1)^2 + cos(1)^2", 1, "1/2")])
    assert [number(p.low) for p in parts] == pytest.approx([0, 0.5, 1, 2])


def inner_ends(parts, point):
    return [number(cell.interval.low, point).real for cell in parts[1:]]


@pytest.mark.parametrize(
    "text, low, high, facts, ends",
    [
        ("1/(x^2 - 1)", -2, 2, "", "-1,1"),
        ("1/(x^2 + 1)", -2, 2, "", ""),
        ("1/(x - I)", -2, 2, "", ""),
        ("1/(sqrt(x) - 1)", 0, 2, "", "1"),
        ("1/((1 + I)*x - 1 - I)", 0, 2, "", "1"),
        ("sqrt(1 - x^2)", -2, 2, "", "-1,1"),
        ("(x - 1)^(2/3) + (x + 1)^(-1/3)", -2, 2, "", "-1,1"),
        ("sqrt((x - 1)^2) + ((x + 1)^2)^(1/3)", -2, 2, "", "-1,1"),
        ("((x - 1)^3)^(1/3) + ((x + 1)^4)^(3/4)", -2, 2, "", "-1,1"),
        ("log(x) + x^sqrt(2) + 2^x", -2, 2, "", "0"),
        ("log(I*x - 1)", -2, 2, "", "0"),
        ("log(I*x + 1)", -2, 2, "", ""),
        ("sqrt(sqrt(x) - 1)", -2, 2, "", "0,1"),
        ("log(exp(I*x) - 1/2)", 0, 4, "", "pi"),
        ("log((x + I)^3)", -2, 3, "", "1/sqrt(3)"),
        ("log((x + I)*(x - I) - 2)", -2, 2, "", "-1,1"),
        ("arcsin(x) + arccos(x)^2", -2, 2, "", "-1,1"),
        ("arctanh(x)", -2, 2, "", "-1,1"),
        ("arctan(x) + arcsinh(x)", -2, 2, "", ""),
        ("arctan(I*x)", -2, 2, "", "-1,1"),
        ("arcsinh(I*x)", -2, 2, "", "-1,1"),
        ("arctanh(I*x) + arcsin(I*x)^2", -2, 2, "", ""),
        ("arctan(x + 2*I)", -2, 2, "", "0"),
        ("arccosh(x)", -2, 2, "", "-1,1"),
        ("arccot(x)", -2, 2, "", "0"),
        ("tan(x) + coth(x)", -1, 2, "", "0,pi/2"),
        ("abs(x) + sgn(x - 1) + unit_step(x + 1)", -2, 2, "", "-1,0,1"),
        ("abs(x + I) + abs(sqrt(x) + 1)", -2, 2, "", "0"),
        ("max_symbolic(x, 0, -x - 1)", -2, 2, "", "-1,0"),
        ("min_symbolic(x, 1) + heaviside(x)", -2, 2, "", "0,1"),
        ("unit_step(abs(x) - x) + sgn(abs(x) + x) + sqrt(abs(x) - x)", -2, 2, "", "0"),
        ("real_nth_root(x, 3) + real_nth_root(x + 2, 2) + real_nth_root(x, 1)", -2, 2, "", "0"),
        ("abs(x - a)", 0, 3, "a > 1; a < 2", "a"),
        ("abs(x - a)", 0, 3, "a <= 0", ""),
        ("abs(a - x)", 0, 3, "a <= 0", ""),
        ("real_part(exp(I*x)) + abs(x)", -1, 1, "", "0"),
        ("arcsin(sgn(x))", -1, 1, "", "0"),
        ("((x - 1)^2)^(3/2) + ((x + 1)^6)^(1/3) + (x^2)^(1/4)", -2, 2, "", "-1,0,1"),
        ("arctanh(x^2 + 2) + arctanh(x - 4)", -2, 2, "", ""),
        ("abs(x*(x - a))", 0, "2*a", "a > 0", "a"),
        ("abs(sin(x))", 0, "a", "a > 0; a < 3", ""),
        ("abs(cos(x))", "a", "pi", "a > 0; a < 1", "pi/2"),
        ("abs(exp(x) - a)", 0, 2, "a > 1; a < 3", "log(a)"),
        ("abs(sin(x) - a)", 0, 3, "a > 1/5; a < 1", "arcsin(a),pi - arcsin(a)"),
        ("log(x^2 - a)", -2, 2, "a > 0; a < 3", "-sqrt(a),sqrt(a)"),
        ("log(sqrt(a)*x - 1)", -2, 2, "a < 0", "0"),
        ("1/(x + I*a)", -2, 2, "a > 0", ""),
        ("sqrt(x + I*a)", -2, 2, "a != 0", ""),
        ("arctanh(a*x)", 0, 2, "a < -1", "-1/a"),
    ],
)
def test_the_cells_of_a_function(text, low, high, facts, ends):
    whole, given = interval(low, high, facts), tree(text)
    parts = cells(whole.outer.simplified(given), whole)
    for point in points(facts, count=2):
        wanted = [number(expression(u), point).real for u in ends.split(",") if u]
        assert inner_ends(parts, point) == pytest.approx(wanted)
        for cell in parts:
            place = number(cell.interval.inner, point).real + 1 / 1024
            at = {Tree("symbol", str(s)): acb(float(value)) for s, value in point.items()}
            if "real_nth_root" in text:
                value = abs(place) ** (4 / 3) / place + (place + 2) ** 0.5 + place
            else:
                value = complex(enclose(given, {**at, X: acb(place)}))
            assert is_close(complex(enclose(cell.function, {**at, X: acb(place)})), value, 1e-9)


@pytest.mark.parametrize("index", [2, 3, 4, 5])
def test_a_real_root_is_the_principal_one_for_an_even_index(index):
    left, right = cells(tree(f"real_nth_root(x, {index})"), interval(-9, 9))
    negative = -(7 ** (1 / index)) if index % 2 else (-7 + 0j) ** (1 / index)
    assert is_close(complex(enclose(left.function, {X: acb(-7)})), negative, 1e-9)
    assert is_close(complex(enclose(right.function, {X: acb(7)})), 7 ** (1 / index), 1e-9)


def test_the_first_branch_that_holds_is_taken():
    whole = call("cases", call("<", X), tree("1/x"), call("<=", tree("x - 1")), tree("x^2"))
    found = [cell.function for cell in cells(whole, interval(-2, 2))]
    assert found == [tree("1/x"), tree("x^2"), tree(0)]
    assert not is_entire(call("cases", call("<", tree("a")), X))


@pytest.mark.parametrize(
    "text, error",
    [
        ("log(abs(x) - x)", UndefinedIntegrand),
        ("1/sqrt(sin(x)^2 + cos(x)^2 - 1)", UndefinedIntegrand),
        ("log(sin(x)^2 + cos(x)^2 - 1)", UndefinedIntegrand),
        ("1/(sin(x)^2 + cos(x)^2 - 1)", UndefinedIntegrand),
        ("sgn(x + I)", ValueError),
        ("heaviside(sin(x)^2 + cos(x)^2 - 1)", ValueError),
        ("sqrt(x - a)", Undecided),
        ("log(sqrt(a)*x + 1)", Undecided),
        ("log(x + exp(x))", Unresolved),
    ],
)
def test_a_function_without_cells(text, error):
    with pytest.raises(error):
        cells(context().simplified(tree(text)), interval(-1, 1))


@pytest.mark.parametrize(
    "name, arguments, high, is_analytic",
    [
        ("elliptic_f", "x, 1/2", 9, True),
        ("elliptic_e", "x, -a^2", 9, True),
        ("elliptic_f", "x, 2", 1, False),
        ("elliptic_f", "I*x, 1/2", 1, False),
        ("elliptic_f", "arcsin(x), 4", "1/2", True),
        ("elliptic_f", "-arcsin(x), 4", "51/100", False),
        ("elliptic_f", "2*arcsin(x), 4", "1/2", False),
        ("elliptic_f", "arcsin(x)^2, 4", "1/2", False),
        ("elliptic_f", "pi*arcsin(x), 4", "1/2", False),
        ("elliptic_f", "arctan(x), 2", 1, True),
        ("elliptic_f", "arctan(x), 2", "101/100", False),
        ("elliptic_f", "2*arctan(x), 25/16", "1/2", True),
        ("elliptic_f", "2*arctan(x), 25/16", "51/100", False),
        ("elliptic_f", "3*arctan(x), 2", "1/9", False),
        ("elliptic_pi", "4, arcsin(x), 1/2", "1/2", True),
        ("elliptic_pi", "4, arcsin(x), 1/2", "3/4", False),
        ("hypergeometric", "1/2, 1/3, x^2", 1, True),
        ("hypergeometric", "1/2, 1/3, x^2", 2, False),
        ("hypergeometric", "1/2, 1/3, x + 2", 1, False),
        ("hypergeometric", "1/2, 1/3, I*x + 2", 1, True),
        ("hypergeometric", "1/2, 1/3, I*x - I/3 + 2", 1, False),
    ],
)
def test_a_special_function_is_analytic_while_it_keeps_off_its_cut(
    name, arguments, high, is_analytic
):
    function = call(name, *map(tree, arguments.split(", ")))
    if is_analytic:
        assert [cell.function for cell in cells(function, interval(0, high))] == [function]
    else:
        with pytest.raises(Unresolved):
            cells(function, interval(0, high))


@pytest.mark.parametrize(
    "text, wanted",
    [("x^2*sin(x)/sqrt(a)", True), ("1/x", False), ("sqrt(x)", False), ("tan(x)", False)],
)
def test_entire_functions(text, wanted):
    assert is_entire(tree(text)) == wanted


@pytest.mark.parametrize(
    "text, low, high, facts, wanted",
    [
        ("x*(x - a)", -1, 3, "a > 0; a < 2", "0,a"),
        ("log(x - 1)", 1, 9, "", "2"),
        ("arcsinh(x - 1)*arctan(x + 1)*exp(x)", -2, 2, "", "-1,1"),
        ("x*sin(x) - x/2", -1, 1, "", "0,pi/6"),
        ("x*exp(x) - exp(x) - 2*x + 2", -1, 2, "", "log(2),1"),
        ("sqrt(x)*exp(x) - 2*sqrt(x)", 0, 2, "", "log(2)"),
        ("sin(1 - 2*x)", -4, 4, "", "1/2 - pi,1/2 - pi/2,1/2,1/2 + pi/2,1/2 + pi"),
        ("cos(x) - 1", 5, 20, "", "2*pi,4*pi,6*pi"),
        ("sin(x) + 1", -9, 5, "", "-5*pi/2,-pi/2,3*pi/2"),
        ("sin(x) - 2*cos(x)", -7, -1, "", "arctan(2) - 2*pi,arctan(2) - pi"),
        ("sin(a*x)", 0, "4/a", "a > 0", "pi/a"),
        ("sinh(x^2 - 1) - 1", 0, 3, "", "sqrt(1 + arcsinh(1))"),
        ("sinh(2*x + 1) - 1", -3, 3, "", "(arcsinh(1) - 1)/2"),
        ("arcsin(x) - 1", 0, 1, "", "sin(1)"),
        ("arctan(x)^2 - 4", "-oo", "oo", "", ""),
        ("sqrt(exp(x^2) + 2) - 2", 0, 3, "", "sqrt(log(2))"),
        ("x^a - 2", 0, "oo", "a > 0", "2^(1/a)"),
        ("sin(sin(x)) + cos(x) + 19/10", "-oo", "oo", "", ""),
        ("exp(x) - x - sin(x)/2", -1, 1, "", ""),
        ("x*sin(x) + 1/100", -3, 3, "", ""),
        ("x*sin(x - 100) - 99", 100, "201/2", "", ""),
        ("exp(sin(3*x)) + cos(3*x) + 1", "-oo", 0, "", ""),
        ("4*sin(x)^3 - 3*sin(x)", "1/2", 3, "", "pi/3,2*pi/3"),
        ("cos(x) - a", -3, 3, "a > 0; a < 1", "-arccos(a),arccos(a)"),
        ("cos(x)", -1, "7*pi", "", ",".join(f"{k}*pi/2" for k in range(1, 14, 2))),
        ("exp(a*x) - 2*exp(-a*x) - 1", "-oo", "oo", "a > 0", "log(2)/a"),
    ],
)
def test_zeros_with_parameters_and_through_calls(text, low, high, facts, wanted):
    whole = interval(low, high, facts)
    parts = whole.split(zeros(whole.outer.simplified(tree(text)), whole))
    for point in points(facts):
        places = [number(expression(u), point) for u in wanted.split(",") if u]
        assert [number(part.low, point) for part in parts[1:]] == pytest.approx(places)


@pytest.mark.parametrize(
    "text, low, high, facts",
    [("sin(x)", 0, "oo", ""), ("sin(x)", 0, 99, ""), ("sin(x) - a", 0, 7, "a > 0; a < 1")],
)
def test_zeros_are_not_listed_over_many_periods(text, low, high, facts):
    with pytest.raises(Unresolved, match="many periods"):
        zeros(tree(text), interval(low, high, facts))


@pytest.mark.parametrize("special", [NULL, NOT_POSITIVE, REAL])
@pytest.mark.parametrize("text, sign", [("-1/2", -1), ("0", 0), ("1/2", 1), ("I", 2), ("-I/2", 2)])
def test_a_value_is_ordinary_unless_its_sign_is_special(special, text, sign):
    for function in (f"x*({text})", f"x*(a^2 + 1)*({text})"):
        watch, part = Watch(tree(function), special), interval(1, 2)
        assert watch.is_ordinary_at(ONE, part) == (sign not in special)
    assert watch.is_ordinary_in(part) == (sign not in special)
    assert Watch(tree(f"exp(x)*({text})"), special).is_ordinary_by_pieces(part) == (
        sign not in special
    )


@pytest.mark.parametrize(
    "text, polynomial, wanted",
    [
        ("x - y", "y^3 - 2", "2^(1/3)"),
        ("x - y", "y^4 + 2", ""),
        ("y*x - 1", "y^4 + y + 1", "0"),
        ("y*(x - 1) - x^2 - 1", "y^4 + y + 1", "1"),
        ("(x + I)^(2/3)*(x + 2*I)^(2/3)", None, ""),
    ],
)
def test_where_a_function_of_roots_meets_the_negative_axis(text, polynomial, wanted):
    binders = ((tree(polynomial), ROOT),) if polynomial else ()
    whole = interval(-3, 3) if polynomial else interval(1, 3)
    found = special_points(Watch(tree(text), NOT_POSITIVE, binders), whole)
    places = [number(expression(u)) for u in wanted.split(",") if u]
    assert [number(part.low) for part in whole.split(found)[1:]] == pytest.approx(places)


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("x^2 + 3*I*x - 2*I", "3*I*x - 2*I"),
        ("1 + 2*I*x + 3*log(1 + I)*x", "2*I*x + 3*log(1 + I)*x"),
        ("I*x^2 + log(1 + I)*x", None),
        ("x + sqrt(x + I)", None),
    ],
)
def test_a_function_that_moves_on_a_line(text, wanted):
    found = direction(tree(text), context())
    assert (found is None) == (wanted is None)
    if found:
        assert not found[0].varies and context().is_plainly_real(found[1])
        assert_equal(written(mul(*found)), expression(wanted))


def test_a_norm_is_the_product_over_all_the_roots():
    s, binders = Tree("symbol", "c"), ((tree("y^2 - a"), ROOT),)
    nested = (*binders, (tree("c^2 - y"), s))
    assert binders_of(tree("x - c"), nested) == nested
    assert binders_of(tree("x - y"), nested) == binders
    assert_reads(norm(tree("x - y"), binders, context()), "x^2 - a")
    assert_reads(norm(tree("x - c"), nested, context("c is complex")), "x^4 - a")
    assert_reads(norm(tree("x - I"), (), context()), "x^2 + 1")
    assert norm(tree("x - log(y)"), binders, context()) is None


def test_a_constant_vanishes_at_all_roots_at_none_or_at_some():
    binders = ((tree("y^3 - 2"), ROOT),)
    assert vanishes(tree("(y + 1)^2 - y^2 - 2*y - 1"), binders, context())
    assert not vanishes(tree("y - 1"), binders, context())
    assert not vanishes(tree("y - a"), binders, context("a < 0"))
    with pytest.raises(SomeRootsVanish) as caught:
        vanishes(tree("y - 2^(1/3)"), binders, context())
    assert is_close(number(caught.value.root), 2 ** (1 / 3))


@pytest.mark.parametrize("polynomial", ["2*y - 4", "y^2 - y - 2", "3*y^3 - 4*y^2 - y - 6"])
def test_one_root_is_taken_out_of_a_sum(polynomial):
    whole = call("root_sum", tree(polynomial), ROOT, tree("y^3 + 1/y"))
    found = without_root(whole, tree(2), context())
    assert is_close(complex(enclose(found, {})), complex(enclose(whole, {})), 1e-6)


@pytest.mark.parametrize(
    "text, facts, length",
    [
        ("abs(sin(x))", "", "pi"),
        ("1/(2 + cos(x))", "", "2*pi"),
        ("sgn(sin(-3*x + 1))", "", "pi/3"),
        ("1/(3 + sin(2*x) + cos(3*x))", "", "2*pi"),
        ("sqrt(2 + sin(a*x))", "a < 0", "-2*pi/a"),
        ("(x + 1)^3*abs(cos(x))", "", "pi"),
        ("x*cos(x)*abs(sin(x))", "", "pi"),
        ("exp(a*x)*tan(x) + 2^x", "", "pi"),
        ("sin(x/3)*abs(sin(x))", "", "pi"),
        ("cos(a*x)^2/(2 + sin(x)^2)", "", "pi"),
        ("(sinh(2*x) + cosh(x))*abs(sin(x))", "", "pi"),
        ("abs(exp(-x)*sin(x))", "", "pi"),
        ("sqrt(exp(x)*(2 + sin(x)))", "", "2*pi"),
        ("1/(exp(I*x/3)*(2 + sin(x)))^2", "", "2*pi"),
    ],
)
def test_a_function_in_each_period_is_the_sum_of_its_components(text, facts, length):
    found, parts = by_period(context(facts).simplified(tree(text)), X, context(facts))
    assert_reads(found, length)
    k = tree(3)
    terms = (mul(context().simplified(part.weight(k)), part.function) for part in parts)
    moved = expression(text).subs({x: x + 3 * written(found)})
    assert_equal(written(add(*terms)), moved, facts)


@pytest.mark.parametrize(
    "text",
    [
        "sin(x)/x",
        "abs(sin(x^2))",
        "abs(sin(x))/x",
        "sqrt(x)*abs(sin(x))",
        "abs(x*sin(x))",
        "abs(sin(x))/(1 + exp(x))",
        "abs(sin(x))*exp(x^2)",
        "abs(sin(x))*x^x",
        "abs(sin(x))*log(x)",
        "abs(sin(x)) + abs(sin(pi*x))",
        "1/(2 + sin(I*x + x))",
        "abs(sin(x))*sqrt(cos(x)*exp(I*x/7) + 2*exp(I*x/7))",
    ],
)
def test_a_function_without_components(text):
    assert by_period(context().simplified(tree(text)), X, context()) is None


@pytest.mark.parametrize("degree", [0, 1, 3])
@pytest.mark.parametrize(
    "rate", ["0", "2*I*pi", "I*pi", "3*I*pi - 1", "I*pi/3", "I", "-2", "1 + I", "a^2 + 1"]
)
def test_the_weights_are_summed_in_closed_form(degree, rate):
    part, facts, k = Component(degree, tree(rate), ONE), context("k is integer"), expression("k")
    weight, below = (
        written(facts.simplified(u)) for u in (part.weight(tree(k)), part.sum_below(tree(k), facts))
    )
    at = {expression("a"): QQ(1) / 2}
    for j in (-2, 3):
        wanted = j**degree * cmath.exp(j * number(expression(rate), at))
        assert is_close(number(weight, {**at, k: j}), wanted)
        assert is_close(number(below, {**at, k: j + 1}) - number(below, {**at, k: j}), wanted)


@pytest.mark.parametrize(
    "text, low, high, form",
    [
        ("sqrt((x - 1)^2)", 0, 1, "1 - x"),
        ("((x - 1)^4)^(3/4)", 0, 1, "(1 - x)^3"),
        ("((x - 1)^2)^(-1/2)", 1, 2, "1/(x - 1)"),
        ("((x - 1)^2)^(1/3)", 1, 2, "((x - 1)^2)^(1/3)"),
        ("((x - 1)^3)^(1/3)", 1, 2, "((x - 1)^3)^(1/3)"),
        ("sqrt((x + I)^2)", 1, 2, "sqrt((x + I)^2)"),
        ("sqrt(x - 1)", 0, 1, "I*sqrt(1 - x)"),
        ("log(x - 1)", 0, 1, "log(1 - x) + I*pi"),
        ("1/(sqrt(x) - 1)", 0, 1, "1/(sqrt(x) - 1)"),
        ("arcsin(x)", 0, 1, "arcsin(x)"),
        ("arcsin(x)", 1, 2, "-I*log(I*x + I*sqrt(x^2 - 1))"),
        ("arctanh(x)", 0, 1, "arctanh(x)"),
        ("arctanh(x)", 1, 2, "arctanh(1/x) - I*pi/2"),
        ("arctanh(x)", -2, -1, "arctanh(1/x) + I*pi/2"),
        ("arctan(I*x)", 0, 1, "-I*arctanh(-x)"),
        ("arcsin(sin(x)^2 + cos(x)^2)", 0, 1, "arcsin(sin(x)^2 + cos(x)^2)"),
        ("abs(x + I)", 0, 1, "sqrt(x^2 + 1)"),
        ("max_symbolic(x, 1, 2 - x)", 0, 1, "2 - x"),
        ("min_symbolic(x, 1)", 1, 2, "1"),
    ],
)
def test_a_function_on_a_cell_has_no_argument_on_a_cut(text, low, high, form):
    (cell,) = cells(context().simplified(tree(text)), interval(low, high))
    assert_reads(cell.function, form)


@pytest.mark.parametrize("index", ["0", "-3", "3/2", "a"])
def test_the_index_of_a_real_root_is_a_positive_integer(index):
    assert cells(call("real_nth_root", X, ONE), interval(0, 1))[0].function == X
    with pytest.raises(ValueError, match="positive integer"):
        cells(call("real_nth_root", X, tree(index)), interval(0, 1))


def test_a_condition_on_a_parameter_is_asked_about():
    whole = call("cases", call("<", tree("a - 1")), X)
    with pytest.raises(Undecided) as caught:
        cells(whole, interval(0, 1))
    assert_reads(caught.value.quantity, "a - 1")
    assert [cells(whole, interval(0, 1, f"a {s} 1"))[0].function for s in "<>"] == [X, tree(0)]


@pytest.mark.parametrize(
    "text, high, form",
    [
        ("3*sin(x) - 1", 1, "arcsin(1/3)"),
        ("3*cos(x) - 1", 2, "pi/2 - arcsin(1/3)"),
        ("sin(x) + 2*cos(x) - 1", 2, "pi/2"),
        ("2*(x - 1)^3 - 16*3", 9, "2*3^(1/3) + 1"),
        ("3*(x - 2)^4 - 15", 2, "-5^(1/4) + 2"),
        ("(2*x - 1)^3 - 2", 2, "1/2*2^(1/3) + 1/2"),
        ("x^3 - x - 1", 2, "root_of(t^3 - t - 1, 1)"),
    ],
)
def test_a_zero_has_the_form_of_a_table(text, high, form):
    (found,) = set(zeros(tree(expression(text).expand()), interval(0, high)))
    assert abs(number(expression(text), {x: written(found)})) < 1e-20
    assert_reads(found, form)


@pytest.mark.parametrize("text", ["exp(sin(x/9)) + 2*cos(x/9)", "exp(sin(9*x)) + 2*cos(9*x)"])
def test_balls_cover_a_whole_period(text):
    assert not Watch(tree(text)).is_ordinary_by_pieces(interval(0, "oo"))
    assert Watch(tree(f"{text} + 2")).is_ordinary_by_pieces(interval(0, "oo"))


@pytest.mark.parametrize(
    "real, ordinary",
    [("1", (NULL, NOT_POSITIVE)), ("-1", (NULL,)), ("x - 1", ()), ("(x - 1)^2", ())],
)
@pytest.mark.parametrize("special", [NULL, NOT_POSITIVE, REAL])
def test_the_real_part_alone_may_keep_a_function_ordinary(real, ordinary, special):
    function = context().simplified(tree(f"exp(I*a*x)*({real})*2 - cos(a*x)*({real})*2 + {real}"))
    assert Watch(function, special).is_ordinary_in(interval(0, 2)) == (special in ordinary)


@pytest.mark.parametrize(
    "rate, form",
    [("0", "k"), ("-2", "k*exp(-2*k)"), ("I*pi", "k*(-1)^k"), ("2*I*pi + a", "k*exp(a*k)")],
)
def test_whole_turns_leave_no_exponential(rate, form):
    assert_reads(Component(1, tree(rate), ONE).weight(tree("k")), form)
