"""Equations, roots and cases of the parameters, against their exact solutions."""

import numpy as np
import pytest
from oracles import expression, x
from trees import X, assert_reads, assumptions, context, interval, is_close, number, points, tree

from trager_sage.expressions.context import Undecided
from trager_sage.expressions.signs import NEGATIVE, NOT_NEGATIVE, NULL, POSITIVE
from trager_sage.expressions.tree import ONE, ZERO, call
from trager_sage.real.boundaries import boundary, is_thin
from trager_sage.real.equations import with_linear_solutions, with_root
from trager_sage.real.formulas import Region, Split, covers, relation, size, written_formula
from trager_sage.real.held import held
from trager_sage.real.interval import Divergent, UndefinedIntegrand, Unresolved, read_end
from trager_sage.real.parameters import has_complex_roots, on_real_line
from trager_sage.real.polynomial_roots import real_roots
from trager_sage.real.splitting import Unsettled, by_cases


@pytest.mark.parametrize(
    "facts, text, value",
    [
        ("2*a + 3 == 0", "a", "-3/2"),
        ("2*a + b == 1", "b", "1 - 2*a"),
        ("2*a - b == 1", "b", "2*a - 1"),
        ("a^2 + 2*b == 1", "b", "-1/2*(a + 1)*(a - 1)"),
        ("3*a + (b^2 + 1)*c == 1", "a", "-1/3*b^2*c - 1/3*c + 1/3"),
        ("(b^2 + 1)*a + 3*c == 1", "c", "-1/3*a*b^2 - 1/3*a + 1/3"),
        ("a + 1 == t*(b^2 + 1)", "a", "b^2*t + t - 1"),
        ("a + n == 1; n is integer", "a", "1 - n"),
        ("m + 2*t == 1; m is integer", "t", "-1/2*m + 1/2"),
        ("2*t + sin(a) == 1", "t", "-1/2*sin(a) + 1/2"),
        ("a*b == 1; b > 0", "a", "1/b"),
        ("a*b == c", "c", "a*b"),
        ("a*b == c*d", "a + b + c + d", "a + b + c + d"),
        ("a*(b - 2) == 0; a > 0", "b", "2"),
        ("a*(b - 2) == 0", "a + b", "a + b"),
        ("(b - 2)/a == 0", "b", "2"),
        ("(a - 1)^2 == 0", "a", "1"),
        ("a + b == 3; a - b == 1", "a^2 + b", "5"),
        ("2*sin(a) == 1", "sin(a)", "1/2"),
        ("a + exp(a) == 2", "a", "a"),
        ("a + sqrt(a) == 2", "a", "a"),
        ("a + gamma(a) == 3", "a", "a"),
        ("a + 1/b == 2", "a", "(2*b - 1)/b"),
        ("2*a - 2*floor(a) == 1", "a", "floor(a) + 1/2"),
        ("a >= 2", "a", "a"),
        ("a is imaginary", "a", "I*imag_part(a)"),
        ("a is complex; imag_part(a) == 0", "imag_part(a)", "0"),
        ("a is complex; real_part(a) == 2", "real_part(a)", "2"),
    ],
)
def test_a_linear_equation_is_solved_for_its_plainest_atom(facts, text, value):
    assert_reads(with_linear_solutions(context(facts)).simplified(tree(text)), value)


@pytest.mark.parametrize(
    "facts, value",
    [
        ("a^2 == 2; a > 0", "sqrt(2)"),
        ("a^2 == 2; a < 0", "-sqrt(2)"),
        ("a^3 == 2", "2^(1/3)"),
        ("a^3 - 2*a == 0; a > 1", "sqrt(2)"),
        ("a^2 == b^2 + 1; a > b", "sqrt(b^2 + 1)"),
        ("a^2 - 2*a == 1; a < 1", "1 - sqrt(2)"),
        ("a^2 == b^2 + 1; a < 0", "-sqrt(b^2 + 1)"),
    ],
)
def test_an_equation_with_one_allowed_root(facts, value):
    assert_reads(with_root(context(facts)).simplified(tree("a")), value)


@pytest.mark.parametrize("facts, middle", [("a^2 - 2*a == 1", "a - 1"), ("a^2 == 3", "a")])
def test_two_allowed_roots_are_told_apart_by_their_mean(facts, middle):
    with pytest.raises(Undecided) as caught:
        with_root(context(facts))
    assert_reads(caught.value.quantity, middle)


@pytest.mark.parametrize("facts", ["sin(a)^2 == 1/3", "a^2 == -2; a is complex", "a^2 > 2"])
def test_an_equation_that_gives_no_real_symbol_is_left(facts):
    assert with_root(context(facts)) is None


@pytest.mark.parametrize(
    "text, facts",
    [
        ("3*x - 2", ""),
        ("2*x^2 - 3*x - 1", ""),
        ("(x^2 - 2)*(x^2 + 1)*(2*x + 1)", ""),
        ("x^3 - 3*x + 1", ""),
        ("2*(x - 1)^3 - 5", ""),
        ("3*(x + 2)^4 - 9*(x + 2)^2 + 1", ""),
        ("x^3 - sqrt(2)*x - 1/3", ""),
        ("pi*x^2 + x - 1", ""),
        ("x^3 + pi*x^2 - x", ""),
        ("x^4 + pi*x + 9", ""),
        ("a*x + b", "a > 0"),
        ("a*x^2 + b*x - 1", "a > 0"),
        ("3*x^2 - 6*a*x + 3*a^2", ""),
        ("x^2 + a*x + a^2 + 1", ""),
        ("x^3 - a", "a > 0"),
        ("2*x^3 - a", "a < 0"),
        ("x^4 - a", "a > 0"),
        ("x^4 + (1 - a)*x^2 - a", "a > 0"),
        ("x^4 + a*x^2", "a > 0"),
        ("x^6 + a*x^3 - 1", ""),
        ("x^3 - 3*a^2*x + a^3", "a != 0"),
        ("x^3 + 2*a*x^2 - a^2*x - a^3", "a < 0"),
        ("a^3*x^3 + a^2*x^2 - 3", "a > 0"),
        ("(sin(a)^2 + cos(a)^2 - 1)*x^2 + x - a", ""),
    ],
)
def test_the_real_roots_are_those_of_numpy(text, facts):
    row = expression(text).expand().list(x)
    found = real_roots(list(map(tree, row)), interval("-oo", "oo", facts), lambda _: True)
    for point in points(facts, *row):
        values = [number(root, point) for root in found]
        roots = np.roots([round(number(c, point).real, 14) for c in row[::-1]])
        wanted = [z.real for z in roots if abs(z.imag) < 1e-6]
        assert all(any(is_close(z, w, 1e-6) for z in values) for w in wanted)
        assert all(not z.imag for z in values)
        if "sqrt" not in text:
            assert all(any(is_close(z, w, 1e-6) for w in wanted) for z in values)


@pytest.mark.parametrize(
    "text, low, high, facts, wanted",
    [
        ("(x - 1)*(x - 3)*(x + 2)", 0, 2, "", [1]),
        ("(x - 1/2)*(x - 3)*(x + 2)", "-oo", "1/4", "", [-2]),
        ("(x - 1)*(x - 3)*(x + 2)", "5/2", "oo", "", [3]),
        ("x^5 + pi*x + 1", 0, "oo", "", []),
        ("x^5 + pi*x + 1", -9, "-1/2", "", []),
        ("x^5 + a*x + 1", 0, "oo", "a > 0", []),
        ("pi", 0, 1, "", []),
    ],
)
def test_roots_outside_an_interval_cost_nothing(text, low, high, facts, wanted):
    row = list(map(tree, expression(text).expand().list(x)))
    assert real_roots(row, interval(low, high, facts), lambda _: True) == list(map(tree, wanted))


def test_a_root_without_a_formula_is_an_error_once_the_ends_have_their_signs():
    row = list(map(tree, [1, "a", 0, 0, 0, 1]))
    with pytest.raises(Undecided):
        real_roots(row, interval(0, 1), lambda _: True)
    with pytest.raises(Unresolved, match=r"zeros of x\^5 \+ a\*x \+ 1"):
        real_roots(row, interval(0, 1, "a < -3"), lambda _: True)


@pytest.mark.parametrize(
    "problem, facts, reals",
    [
        ("a*x + b|0|c", "", "abc"),
        ("a*x + b|0|1", "a is complex", "b"),
        ("a*x + b|0|1", "abs(a) < 1; real_part(b) > 0", ""),
        ("a*x + b|0|1", "abs(a) < c", "bc"),
        ("a*x + b|0|a", "abs(a) < 1; abs(b) < 1", "a"),
        ("x|0|abs(a)", "abs(a) < 1", ""),
        ("b*sgn(x - a)|0|1", "abs(a) < 1; abs(b) < 1", "a"),
        ("x*floor(a)|0|1", "a is complex", "a"),
        ("abs(x - a)|0|1", "abs(a) < 1", ""),
        ("sgn(x - abs(a))|0|1", "a is complex", ""),
        ("x|0|I*a", "a is imaginary", ""),
    ],
)
def test_which_parameters_are_real(problem, facts, reals):
    function, *ends = problem.split("|")
    found = on_real_line(assumptions(facts), tree(function), X, list(map(tree, ends)))
    assert "".join(name for name in "abc" if found.is_real(tree(name))) == reals


def test_only_the_conditions_of_cases_make_their_parameters_real():
    function = call("cases", call("<", X), tree("b"), call("<", tree("x - a")), tree("c"))
    found = on_real_line(assumptions("a is complex; b is complex; c is complex"), function, X, ())
    assert [found.is_real(tree(name)) for name in "abc"] == [True, False, False]


def with_limit(text):
    return on_real_line(assumptions(""), ONE, X, [ZERO, read_end(expression(text))])


@pytest.mark.parametrize(
    "text", ["sqrt(a)", "b*sqrt(a) + 1", "1/(sqrt(a) + 1)", "log(a)", "exp(sqrt(a))", "a^(1/3)"]
)
def test_a_limit_is_taken_where_its_radicand_is_not_negative(text):
    assert with_limit(text).weak_sign(tree("a")) == 1


@pytest.mark.parametrize(
    "text, words",
    [
        ("1 + I", "is not real"),
        ("a + I", "is not real"),
        ("sqrt(a)*sqrt(b)", "signs of its radicands"),
        ("sqrt(a) - sqrt(b)", "signs of its radicands"),
        ("cos(sqrt(a))", "signs of its radicands"),
        ("(sqrt(a) + b)^2", "signs of its radicands"),
        ("1/(cos(sqrt(a)) + 2)", "signs of its radicands"),
    ],
)
def test_a_limit_that_is_not_known_to_be_real_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        with_limit(text)


@pytest.mark.parametrize(
    "text, wanted",
    [
        ("(sqrt(a) + 1)^(1/3)*x", True),
        ("sqrt(sqrt(a) + 1)*x", False),
        ("a^(1/3)*x", False),
        ("(1 + I)^(1/3)*x", False),
        ("(sqrt(a) + x)^(1/3)", False),
    ],
)
def test_higher_roots_of_complex_parameters(text, wanted):
    assert has_complex_roots(tree(text), context()) == wanted


@pytest.mark.parametrize(
    "text, facts, is_zero_test, asked, stays_zero_test",
    [
        ("3*(1 - a)*(b^2 + 1)", "", False, "a - 1", False),
        ("(a - 1)^2", "", False, "a - 1", True),
        ("(a - 1)^3", "", False, "a - 1", False),
        ("1/(a - 1)", "", False, "a - 1", False),
        ("a*b", "a > 0", True, "b", True),
        ("log(a)", "a > 0", False, "a - 1", False),
        ("arctan(a - 2)", "", False, "a - 2", False),
        ("sinh(a - 2)", "", True, "a - 2", True),
        ("log(a) - 2", "a > 0", False, "e^2 - a", False),
        ("sqrt(a) - 2", "a > 0", False, "a - 4", False),
        ("sqrt(a) - b", "", False, "a", False),
        ("log(a) - b", "", False, "a", False),
        ("abs(a) - b", "", False, "a", False),
        ("max_symbolic(a, b) - 1", "", False, "a - b", False),
        ("sgn(a - 1) + b", "a >= 1", False, "a - 1", False),
        ("sqrt(2)*a - b", "", False, "sqrt(2)*a - b", False),
        ("cos(pi*n) + a", "n is integer", False, "(-1)^n", False),
        ("sin(pi*n/2) + a", "n is integer", False, "(-1)^n", False),
        ("sin(pi*b/2) + a", "", False, "a + sin(1/2*pi*b)", False),
        ("sqrt(a) - b", "a > 0; b is complex", False, "b^2 - a", True),
        ("sqrt(a) - b", "a > 0; b > 0", True, "b^2 - a", True),
        ("sqrt(a) - b", "a > 0; b > 0", False, "b^2 - a", False),
        ("sin(n - 1)", "n is integer", True, "n - 1", True),
        ("sqrt(a) + I*b", "a > 0; b is complex", True, "b^2 + a", True),
    ],
)
def test_the_plainest_question_that_helps(text, facts, is_zero_test, asked, stays_zero_test):
    found = boundary(Undecided(tree(text), is_zero_test=is_zero_test), context(facts))
    assert_reads(found.quantity, asked)
    assert found.is_zero_test == stays_zero_test


@pytest.mark.parametrize(
    "text, wanted",
    [("a - 1", True), ("a*n", True), ("sin(n)", False), ("floor(a)", False), ("n - pi", False)],
)
def test_only_a_real_parameter_has_thin_zeros(text, wanted):
    assert is_thin(tree(text), context("n is integer")) == wanted


@pytest.mark.parametrize(
    "text, facts, value, wanted",
    [
        ("(a^2 - 1)/(a - 1)", "", "a + 1", True),
        ("(n^2 - 1)/(n - 1)", "n is integer", "n + 1", False),
        ("(n^2 - 1)/(n - 1)", "n is integer; n > 1", "n + 1", True),
        ("a + 2", "", "a + 1", False),
        ("I*sqrt(a)", "a < 0", "-sqrt(-a)", False),
        ("sqrt(a)", "a < 0", "I*sqrt(-a)", True),
        ("a^(1/3)", "a < 0", "(-1)^(1/3)*(-a)^(1/3)", False),
        ("log(a) - I*pi", "a < 0", "log(-a)", False),
        ("log(a)", "a < 0", "log(-a) + I*pi", True),
        ("arctanh(a)", "a > 1", "(log(1 + a) - log(1 - a))/2", False),
        ("1/a", "a == 0", None, True),
        ("1/(1/a + b)", "a == 0", None, True),
        ("b/a", "b == 0", None, False),
        ("a", "a == 0", None, False),
        (None, "", None, True),
        (None, "", "1", False),
    ],
)
def test_a_formula_covers_a_region_only_if_it_has_its_value_there(text, facts, value, wanted):
    region = Region(with_linear_solutions(context(facts)), value and tree(value))
    assert covers(text and tree(text), [region]) == wanted


def test_a_formula_by_cases():
    a = tree("a")
    modulus = Split(a, NEGATIVE, tree("-a"), a)
    assert covers(modulus, [Region(context(), tree("abs(a)"))])
    assert covers(modulus, [Region(context("a >= 0"), a)])
    assert not covers(modulus, [Region(context("a > -1"), a)])
    assert not covers(Split(a, NEGATIVE, a, a), [Region(context("a is complex"), a)])
    assert covers(Split(a, NULL, a, a), [Region(context("a is complex"), a)])
    assert size(Split(a, NULL, None, modulus)) == 4 + tree("-a").size
    assert [written_formula(modulus).subs(a=k) for k in (-2, 0, 3)] == [2, 0, 3]


@pytest.mark.parametrize(
    "text, signs, wanted",
    [
        ("a - 2*b + 1/2", POSITIVE, "a + 1/2 > 2*b"),
        ("a/2 - 1/3", NULL, "1/2*a == (1/3)"),
        ("2 - a", NOT_NEGATIVE, "a <= 2"),
        ("-a", NEGATIVE, "a > 0"),
    ],
)
def test_a_condition_has_no_minus_sign(text, signs, wanted):
    assert str(relation(tree(text), signs)) == wanted


def by_sign(results, quantity="a", facts="", is_zero_test=False):
    """Split some work that has a value or an error for each sign of a quantity."""

    def work(case):
        u = tree(quantity)
        sign = 1 - case.require_zero_test(u) if is_zero_test else case.require_sign(u)
        text = results.split(", ")[sign + 1]
        if text == "held":
            return held(tree("x^x"), interval(0, 1))
        errors = {"diverges": Divergent("Here."), "undefined": UndefinedIntegrand("undefined")}
        if text in errors or text == "unresolved":
            raise errors.get(text, Unresolved("unresolved"))
        return case.simplified(tree(text))

    return written_formula(by_cases(work, context(facts)).formula)


@pytest.mark.parametrize(
    "arguments, wanted",
    [
        (("b, b, b",), "b"),
        (("-a, 0, a",), "abs(a)"),
        (("-b, 0, b",), "b*sgn(a)"),
        (("1, 1, 2",), "cases(((a <= 0, 1), (1, 2)))"),
        (("1, 2, 2",), "cases(((a < 0, 1), (1, 2)))"),
        (("1, 3, 2",), "cases(((a == 0, 3), (a < 0, 1), (1, 2)))"),
        (("1, diverges, 1",), "cases(((a == 0, NaN), (1, 1)))"),
        (("1, unresolved, 1",), "cases(((a == 0, NaN), (1, 1)))"),
        (("undefined, 1, 1",), "cases(((a < 0, NaN), (1, 1)))"),
        (("1, 2, 3", "a", "a >= 0"), "cases(((a == 0, 2), (1, 3)))"),
        (("1, held, 2",), "cases(((a == 0, NaN), (a < 0, 1), (1, 2)))"),
        (("1, held, held",), "cases(((a < 0, 1), (1, integrate(x^x, x, 0, 1))))"),
        (("held, held, 2",), "cases(((a == 0, NaN), (a < 0, integrate(x^x, x, 0, 1)), (1, 2)))"),
        (("1, 1, undefined",), "cases(((a <= 0, 1), (1, NaN)))"),
        (("-1, 1, 1", "a - 1"), "cases(((a == 1, 1), (1, sgn(a - 1))))"),
        (("1, 1, 2", "a", "a <= 0"), "1"),
        (("1, 2, 3", "a", "a != 0"), "cases(((a < 0, 1), (1, 3)))"),
        (("_, 5, 1/a", "a", "", True), "1/a"),
        (("_, 5, 1/a", "a", "a >= 0", True), "cases(((a == 0, 5), (1, 1/a)))"),
        (("_, 5, 1/n", "n", "n is integer", True), "cases(((n == 0, 5), (1, 1/n)))"),
        (("_, undefined, 1", "n", "n is integer", True), "cases(((n == 0, NaN), (1, 1)))"),
        (("_, 5, 1", "a", "a is complex", True), "cases(((a == 0, 5), (1, 1)))"),
    ],
)
def test_cases_are_joined_where_one_formula_serves(arguments, wanted):
    assert str(by_sign(*arguments)) == wanted


@pytest.mark.parametrize(
    "arguments, error, words",
    [
        (("diverges, 1, 1",), ValueError, r"assume\(a > 0\)"),
        (("1, 1, diverges",), ValueError, r"assume\(a < 0\)"),
        (("diverges, 1, diverges",), ValueError, r"depends on .*assume\(a == 0\)"),
        (("diverges, diverges, diverges",), Divergent, r"Here.$"),
        (("_, 1, diverges", "a", "", True), Divergent, r"Here. It may converge under"),
        (("_, 1, diverges", "n", "n is integer", True), ValueError, r"depends on .*\(n == 0\)"),
        (("undefined, undefined, undefined",), UndefinedIntegrand, "undefined"),
        (("1, unresolved, 1", "n", "n is integer"), Unresolved, "unresolved"),
        (("1, 1, 1", "a", "a is complex"), Unsettled, "whether a is real"),
        (("1, 1, 1", "a", "a > 1; a < 0"), ValueError, "contradict"),
    ],
)
def test_what_no_cases_can_settle_is_an_error(arguments, error, words):
    with pytest.raises(error, match=words):
        by_sign(*arguments)
