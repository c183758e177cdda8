"""What each method of a definite integral takes on, and what it must leave."""

import math

import pytest
from oracles import expression, x
from sage.all import QQ, assume
from trees import (
    X,
    assert_equal,
    assert_reads,
    assumptions,
    context,
    integral,
    interval,
    is_close,
    number,
    points,
    tree,
)

import trager_sage as ts
from trager_sage.definite.antiderivatives import defined
from trager_sage.definite.continuation import complex_symbols, is_continued
from trager_sage.definite.evaluation import Question, left_unevaluated
from trager_sage.definite.integral import DefiniteIntegral, Means
from trager_sage.definite.periodic import _first_period, by_periods
from trager_sage.definite.principal_values import as_principal_value
from trager_sage.definite.reductions import by_constant_factor, by_corners, by_orientation
from trager_sage.expressions.context import Undecided
from trager_sage.expressions.opening import written
from trager_sage.expressions.signs import NEGATIVE, NULL
from trager_sage.expressions.sums import difference
from trager_sage.expressions.tree import Tree, call
from trager_sage.real.equations import with_linear_solutions
from trager_sage.real.formulas import Region, Split
from trager_sage.real.held import held, is_integral
from trager_sage.real.interval import Unresolved
from trager_sage.real.periods import Component
from trager_sage.real.unevaluated import unevaluated_integral


def value_of(problem, facts=""):
    stated = assumptions(facts)
    for name, word in stated.domains:
        assume(expression(name), word)
    assume(*stated.relations)
    f, low, high = map(expression, problem.split("|"))
    return ts.integrate(f, x, low, high)


def continues(formula, problem, facts):
    function, *ends = problem.split("|")
    whole = interval(*ends, f"a is complex; b is complex; {facts}")
    outer = whole.outer
    posed = DefiniteIntegral(
        outer.simplified(tree(function)), X, whole.low, whole.high, outer, None
    )
    return is_continued(formula, posed, complex_symbols(posed.function, outer))


@pytest.mark.parametrize(
    "facts, is_connected, is_open",
    [
        ("", True, True),
        ("abs(a) < 1", True, True),
        ("abs(2*a - c) <= 1", True, False),
        ("abs(a) > 1", True, False),
        ("1 < abs(a)/2", True, False),
        ("real_part(a) > 0; real_part(a) < 1; abs(a) < 2; c > 1", True, True),
        ("abs(a) > 1; real_part(a) > 0", False, False),
        ("abs(a) >= 1; real_part(a) > 0", False, False),
        ("abs(a) <= 1; real_part(a) >= 0", True, False),
        ("2 < abs(a)/3; abs(a) < 9", False, False),
        ("abs(a - I) < 2", False, False),
        ("abs(a^2 - 1) < 1/2", False, False),
        ("abs(a) == 1", False, False),
        ("abs(a) != 1", False, False),
        ("real_part(a)^2 > 1", False, False),
        ("abs(a - 1) + abs(a + 1) > 3", False, False),
        ("imag_part(a) < 1", False, False),
    ],
)
def test_a_formula_is_continued_on_a_connected_range(facts, is_connected, is_open):
    assert continues(tree("1/a"), "exp(a*x)/sqrt(x)|0|1", facts) == is_connected
    if "> 1" not in facts.split(";")[0] and not facts.startswith("1 <"):
        assert continues(tree("1/a"), "a*exp(-x)|0|oo", facts) == is_open


@pytest.mark.parametrize(
    "formula, problem, facts, wanted",
    [
        ("log(1 - a)", "1/(1 - a*x)|0|1", "abs(a) < 1", True),
        ("log(1 - a)", "1/(1 - a*x)|1|0", "abs(a) < 1", True),
        ("log(1 - a)", "1/(1 - a*x)|0|2", "abs(a) < 1", False),
        ("log(1 - a)", "1/(1 - a*x)|-2|0", "abs(a) < 1", False),
        ("log(a)", "1/(1 - a*x)|0|1", "abs(a) < 1", False),
        ("sqrt(a)", "a*x|0|1", "abs(a) < 1", False),
        ("sqrt(a)", "a*x|0|1", "real_part(a) > 0", True),
        ("a^c + 2^a + sqrt(c) + tan(a)", "a*x|0|1", "real_part(a) > 0", True),
        ("a^c", "a*x|0|1", "", False),
        ("arcsin(a)", "a*x|0|1", "abs(a) < 1", True),
        ("arcsin(a)", "a*x|0|1", "abs(a) < 2", False),
        ("abs(a)", "a*x|0|1", "", False),
        ("bessel_J(0, a)", "a*x|0|1", "", False),
        ("a*bessel_J(0, c)*sgn(c)", "a*x|0|1", "", True),
        ("a", "sqrt(x + a)|0|1", "real_part(a) > 0", True),
        ("a", "sqrt(x + a)|-1|1", "real_part(a) > 0", False),
        ("a", "tan(a*x)|0|2", "abs(a) < 1", False),
        ("a + b", "a*x + b|0|1", "abs(a + b) < 1", True),
        ("a + b", "a*x + b|0|1", "abs(a + b) > 1", False),
        ("1/a", "exp(-a*x)|0|oo", "real_part(a) > 0", True),
        ("1/a", "exp(-a*x)|oo|0", "real_part(a) > 0", True),
        ("1/a", "exp(a*x)|-oo|0", "real_part(a) > 0", True),
        ("1/a", "exp(-a^2*x)|0|oo", "real_part(a) > 0", False),
        ("1/a", "exp(-x)/(x + a)|0|oo", "real_part(a) > 0", True),
        ("1/a", "exp(x)/(x + a)|-oo|0", "real_part(a) > 0", False),
        ("1/a", "x^a|0|1", "real_part(a) > 0", True),
        ("1/a", "x^(a^2)|0|1", "real_part(a) > 0", False),
        ("1/a", "x^a|1|2", "abs(a) <= 1", False),
        ("1/a", "exp(-a/x)/x^2|0|1", "real_part(a) > 0", True),
        ("1/a", "exp(-a^2/x)/x^2|0|1", "real_part(a) > 0", False),
        ("1/a", "exp(-a^2/x)/x^2|1|2", "abs(a) <= 1", True),
        ("1/a", "cos(a*log(x))|0|1", "", False),
        ("1/a", "cos(a*log(x))|1|2", "abs(a) <= 1", True),
        ("1/a", "exp(a*sqrt(x))|0|1", "abs(a) <= 1", True),
        ("1/a", "exp(-a^2*tan(x))|0|pi/2", "", False),
    ],
)
def test_a_formula_is_continued_if_it_and_the_integral_are_analytic(
    formula, problem, facts, wanted
):
    assert continues(tree(formula), problem, facts) == wanted


@pytest.mark.parametrize(
    "quantity, signs, then, function, wanted",
    [
        ("a - 1", NULL, "abs(a)", "a*x", True),
        ("a - 1", NEGATIVE, "a", "a*x", False),
        ("a^2 - 1", NULL, "a", "a*x", False),
        ("a - b", NULL, "a", "a*x + b", False),
        ("c", NEGATIVE, "a", "a*x", True),
        ("c", NULL, "abs(a)", "a*x", False),
    ],
)
def test_cases_are_continued_across_one_point_only(quantity, signs, then, function, wanted):
    formula = Split(tree(quantity), signs, tree(then), tree("1/a"))
    assert continues(formula, f"{function}|0|1", "") == wanted


@pytest.mark.parametrize("problem", ["exp(-a^2/x)/x^2|0|1", "cos(a*log(x))|0|1"])
def test_no_value_is_continued_to_where_the_integral_diverges(problem):
    value = value_of(problem, "a is complex")
    assert "integrate" not in str(value.subs(a=2))
    assert "integrate" in str(value.subs(a=expression("1 + 2*I")))


@pytest.mark.parametrize(
    "text, facts, asked",
    [
        ("x/(a - 1)", "", "a - 1"),
        ("x*log(a*(b^2 + 1))", "", "a"),
        ("1/(a*x)", "", "a"),
        ("log(x*a/b)", "b > 0", "a"),
        ("sin(x/sqrt(a))", "a >= 0", "a"),
        ("x/(a - 1) + sqrt(b)*x + 1/(x + c)", "a > 1", None),
    ],
)
def test_each_denominator_of_an_antiderivative_is_asked_about(text, facts, asked):
    if asked is None:
        assert defined(tree(text), context(facts)) == context(facts).simplified(tree(text))
        return
    with pytest.raises(Undecided) as caught:
        defined(tree(text), context(facts))
    assert_reads(caught.value.quantity, asked)


def test_a_sum_over_roots_keeps_its_degree_and_a_denominator_is_no_zero():
    whole = call("root_sum", tree("a*t^3 + t + b"), Tree("symbol", "t"), tree("log(x - t)"))
    with pytest.raises(Undecided) as caught:
        defined(whole, context())
    assert_reads(caught.value.quantity, "a")
    with pytest.raises(Unresolved):
        defined(tree("x/(sin(1)^2 + cos(1)^2 - 1)"), context())


@pytest.mark.parametrize(
    "problem, facts, marks, has",
    [
        ("exp(x) + sinh(a)|-a|a", "a > 0", "", "sinh"),
        ("exp(x^3)*tan(x)*sin(x)/cos(x)|0|1", "", "", "integrate"),
        ("exp(x*sin(n))|0|1", "n is integer", "", "n == 0"),
        ("exp(x*(2*sin(n)^2 - 1))|0|1", "n is integer", "", "sin"),
        ("x^(1/3)*(1 - x)^(1/4)|0|1", "", "", "beta"),
        ("x^(1/3)*(1 - x)^(1/4)|0|1/2", "", "", "hypergeometric"),
        ("1/sqrt(1 - x^4)|0|1", "", "", "elliptic"),
        ("1/sqrt(1 - x^6)|0|1", "", "", "beta"),
        ("(x - 1)^(1/3)*(3 - x)^(1/2)*(x + 2)^(1/2)|1|3", "", "", "hypergeometric"),
        ("x^(1/3)*(1 - x)^(1/2)*(a - x)^(1/4)|0|1", "a > 1", "", "hypergeometric"),
        ("x^(1/3)*(1 - x)^(1/2)*(x + 2)^(1/2)|0|1/2", "", "", "integrate"),
        ("(abs(x) + x)/sqrt(x^5 + x + 3)|-1|1", "", "0", "integrate"),
        ("x*abs(sin(x))|1|40", "", ",".join(f"{k}*pi" for k in range(13)), "sin"),
        ("abs(sin(a*x))|0|40/a", "a > 0", ",".join(f"{k}*pi/a" for k in range(13)), "cos"),
        ("abs(cos(x))|-a|a", "a > 0", "-pi/2,pi/2", "floor"),
    ],
)
def test_a_method_gives_the_integral_in_its_own_functions(problem, facts, marks, has):
    value, (f, low, high) = value_of(problem, facts), problem.split("|")
    assert has in str(value)
    for point in points(facts, value):
        wanted = integral(expression(f), low, high, point, filter(None, marks.split(",")))
        assert is_close(number(value, point), wanted, 1e-6)


def test_a_question_of_the_works_own_leaves_the_integral_unevaluated(monkeypatch):
    def asking(posed):
        raise Undecided(tree("sqrt(a^2 + 1) + I*b"))

    monkeypatch.setattr("trager_sage.definite.evaluation.METHODS", (asking,))
    assert str(value_of("a*x + b|0|1")) == "integrate(a*x + b, x, 0, 1)"


def test_an_integer_at_which_a_factor_vanishes_raises_no_doubt():
    facts = "m is even; n is even; abs(m) < 4; m + n == 0"
    value = value_of("sin(n)/((x^2 + arctan(n)^2)*(x - 2*m))|1|m", facts)
    assert value.subs(m=0, n=0) == 0


@pytest.mark.parametrize(
    "facts", ["a > 5; a < 6", "n is odd; n > 4", "n is even; a == n + 1/2", "a^2 + n^2 < 1/9"]
)
def test_the_net_gets_a_point_of_each_region_that_has_a_value(facts):
    function, inside = tree("a*x + n"), with_linear_solutions(context(facts))
    question = Question(function, X, (tree(0), tree(1)), False, expression("a*x + n"))
    (point,) = question.guess_points([Region(inside, None), Region(inside, function)])
    assert all(relation.subs(point) for relation in assumptions(facts).relations)
    for _, word in assumptions(facts).domains:
        assert QQ(point[expression("n")]) % 2 == (word == "odd")


def by_method(method, problem, facts="", **flags):
    """Apply one method. The integrals that it leaves come from a table, or are held."""
    function, *ends = problem.split("|")
    whole = interval(*ends, facts)
    means = Means((by_constant_factor, by_orientation, by_corners, by_waves), None, None)
    given = whole.outer.simplified(tree(function))
    return method(DefiniteIntegral(given, X, whole.low, whole.high, whole.outer, means, **flags))


def by_waves(posed):
    """Integrate the few functions that the periods leave here, and hold the others."""
    table = {"1": "x", "x": "x^2/2", "sin(x)": "-cos(x)", "cos(x)": "sin(x)"}
    table |= {"sin(pi*x)": "-cos(pi*x)/pi", "sin(2*x)": "-cos(2*x)/2"}
    table |= {"x*sin(x)": "sin(x) - x*cos(x)", "exp(x)*sin(x)": "exp(x)*(sin(x) - cos(x))/2"}
    if posed.convergent_cells is None:
        return held(posed.function, posed.interval)
    for function, primitive in table.items():
        if posed.function == tree(function):
            ends = (posed.interval.at(tree(primitive), end) for end in (posed.stop, posed.start))
            return difference(*ends)
    return held(posed.function, posed.interval)


@pytest.mark.parametrize(
    "problem, facts, value",
    [
        ("abs(sin(x))|0|100*pi", "", "200"),
        ("abs(sin(x))|-pi/2|201*pi/2", "", "202"),
        ("abs(cos(x))|0|n*pi", "n is integer; n > 0", "2*n"),
        ("x*abs(sin(x))|0|n*pi", "n is integer; n > 0", "pi*n^2"),
        ("exp(x)*abs(sin(x))|-oo|0", "", "coth(pi/2)/2"),
        ("abs(sin(x))|0|a", "a > 0", "2*floor(a/pi) + 1 - cos(a - pi*floor(a/pi))"),
        ("abs(sin(a*x))|0|100*pi/a", "a > 0", "200/a"),
        ("abs(sin((a + 1)*x))|0|100*pi/(a + 1)", "a > 0", "200/(a + 1)"),
        ("abs(sin(a*x + x))|0|100*pi/(a + 1)", "a > 0", "200/(a + 1)"),
        ("abs(sin(pi*x))|0|100", "", "200/pi"),
        ("abs(sin(x))|1|7", "", None),
        ("abs(sin(x))|1|4", "", None),
        ("abs(sin(x))|0|pi", "", "2"),
        ("abs(x - 1)|0|100", "", None),
        ("abs(sin(x))/x|1|oo", "", None),
        ("abs(sin(x))/x|1|a", "a > 1", None),
        ("abs(sin(x))/x|1|10^4", "", None),
        ("abs(sin(a*x))/x|1/a|100/a", "a > 0", None),
        ("exp(sin(x))/(2 + cos(x))|0|100", "", None),
    ],
)
def test_periods_are_summed(problem, facts, value):
    found = by_method(by_periods, problem, facts)
    assert (found is None) == (value is None)
    if value:
        assert_equal(written(found), expression(value), facts)


def test_periods_without_a_closed_sum_are_taken_one_by_one():
    found = by_method(by_periods, "abs(sin(x))/x|1|1 + 15*pi")
    integrals = (written(node) for node in found.nodes() if is_integral(node))
    parts = sorted(number(unevaluated_integral.parts(u)[2]).real for u in integrals)
    wanted = [k * math.pi for k in range(1, 16)] + [1 + 2 * k * math.pi for k in range(8)]
    assert parts == pytest.approx(sorted(wanted))
    for flag in ("is_within_period", "is_finite_part"):
        assert by_method(by_periods, "abs(sin(x))|0|100*pi", **{flag: True}) is None


@pytest.mark.parametrize(
    "problem, facts, words",
    [
        ("exp(x)*abs(sin(x))|0|oo", "", "divergent.*does not decay"),
        ("abs(sin(x))|-oo|0", "", "divergent.*does not decay"),
        ("1/sin(x)|1|oo", "", "divergent.*pole in each period"),
        ("1/sin(x)|a|a + 4", "", "divergent.*pole in each period"),
        ("1/sin(x)|a|a + 3", "", "depends on the limits"),
    ],
)
def test_periods_that_diverge(problem, facts, words):
    with pytest.raises(ValueError, match=words):
        by_method(by_periods, problem, facts)


@pytest.mark.parametrize(
    "problem, place",
    [
        ("1/x|0|1", "0"),
        ("1/(x - 1)|0|1", "1"),
        ("1/x + 1/(x - 1)^2|-1|2", "1"),
        ("1/(x + 1)|0|oo", r"\+Infinity"),
        ("1/(x - 1)|-oo|0", "-Infinity"),
        ("x^2|-oo|oo", "-Infinity"),
    ],
)
def test_a_pole_without_a_partner_has_no_principal_value(problem, place):
    with pytest.raises(ValueError, match=f"not integrable at x = {place}\\."):
        by_method(as_principal_value, problem)


@pytest.mark.parametrize(
    "problem, has_poles", [("1/x|-1|2", True), ("x|-oo|oo", True), ("1/sqrt(abs(x))|-1|1", False)]
)
def test_poles_in_pairs_leave_a_finite_part(problem, has_poles):
    assert by_method(as_principal_value, problem).is_finite_part == has_poles


def test_the_net_is_spread_over_the_cases_and_has_a_bounded_budget(monkeypatch):
    seen = []

    def spending(posed, value, work):
        seen.append((posed.point[expression("a")], work.left))
        work.left = 0

    monkeypatch.setattr("trager_sage.definite.check._balls", spending)
    value_of("abs(x - a)|0|1")
    places, budgets = zip(*seen, strict=True)
    assert len(places) == 3 and min(places) < 0 < max(places)
    assert budgets[0] > budgets[1] == budgets[2] > 0


def test_the_net_reaches_the_last_of_many_cases(monkeypatch):
    def staircase(posed):
        return tree(sum(posed.context.require_sign(tree(f"n - {k} - 1/2")) for k in range(11)))

    seen = []
    monkeypatch.setattr("trager_sage.definite.evaluation.METHODS", (staircase,))
    monkeypatch.setattr(
        "trager_sage.definite.evaluation.check_value", lambda *given, **_: seen.extend(given[5])
    )
    value_of("n*x|0|1", "n is integer")
    first, middle, last = sorted(point[expression("n")] for point in seen)
    assert first <= 0 and (middle, last) == (4, 8)


@pytest.mark.parametrize(
    "problem, facts, count",
    [("log(x - a)*exp(x^2)|0|1", "a > 0; a < 1", 2), ("log(x - 1/2)*exp(x^2)|0|1", "", 1)],
)
def test_an_unevaluated_integral_is_parted_where_a_singular_point_moves(problem, facts, count):
    assert sum(map(is_integral, by_method(left_unevaluated, problem, facts).nodes())) == count


def test_only_a_corner_that_moves_with_the_variable_parts_the_interval():
    assert by_method(by_corners, "abs(a) + sin(x)|0|1") is None
    assert_reads(by_method(by_corners, "abs(a)*abs(x)|-1|2"), "5/2*abs(a)")


@pytest.mark.parametrize(
    "text, length, start",
    [("abs(cos(x))", "pi", "pi/2"), ("abs(sin(x))", "pi", "0"), ("abs(sin(x - 1))", "pi", "1")],
)
def test_the_first_period_begins_at_a_corner(text, length, start):
    def first_period(posed):
        return _first_period(posed, tree(length), [Component(0, tree(0), posed.function)])

    found = by_method(first_period, f"{text}|0|a")
    assert_reads(found.low, start)
    assert_reads(found.high, f"{start} + {length}")


@pytest.mark.parametrize(
    "problem, facts, marks",
    [
        ("max_symbolic(sin(x), 0)|0|101*pi/2", "", ",".join(f"{k}*pi" for k in range(51))),
        ("abs(sin(x))*exp(cos(2*x))|0|20*pi", "", ",".join(f"{k}*pi" for k in range(21))),
    ],
)
def test_periods_with_several_cells_or_without_a_closed_form(problem, facts, marks):
    found, (f, low, high) = written(by_method(by_periods, problem, facts)), problem.split("|")
    for point in points(facts, found):
        wanted = integral(expression(f), low, high, point, marks.split(","))
        assert is_close(number(found, point), wanted, 1e-7)
