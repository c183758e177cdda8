"""Monomials, expansions and limits: their laws, and what they must refuse."""

from itertools import combinations
from math import comb

import mpmath
import pytest
from flint import fmpq
from oracles import expression
from trees import assert_equal, context, interval, is_close, number, tree

from trager_sage.expressions.context import Undecided
from trager_sage.expressions.enclosure import enclose
from trager_sage.expressions.opening import written
from trager_sage.expressions.tree import ONE, ZERO, Tree, call
from trager_sage.real.approach import Approach
from trager_sage.real.cells import cells
from trager_sage.real.expansion import LocalExpansion
from trager_sage.real.interval import Unresolved, written_end
from trager_sage.real.limits import change, finite_part, is_integrable, limit
from trager_sage.real.monomials import DISTANCE, UNIT_MONOMIAL, Monomial

LARGE, LOG, LOG_LOG = DISTANCE**-1, Monomial.of_base(1), Monomial.of_base(2)


def exp(base, multiple="1"):
    return Monomial.exponential({base.as_base(): tree(multiple)})


RISING = [
    exp(LARGE, -1),
    DISTANCE,
    LOG**-1,
    UNIT_MONOMIAL,
    LOG_LOG**9,
    LOG,
    LARGE,
    exp(LOG, "sqrt(2)"),
    LARGE**2,
    exp(LOG**2),
    exp(LOG * LOG_LOG * LOG),
    exp(LARGE ** fmpq(1, 2)),
    exp(LARGE),
    exp(LARGE * LOG),
    exp(exp(LARGE)),
]


def test_monomials_are_ordered_as_by_hardy():
    for small, large in combinations(RISING, 2):
        assert ((small / large).growth(context()), (large / small).growth(context())) == (-1, 1)


@pytest.mark.parametrize("monomial", RISING)
def test_monomials_form_a_group(monomial):
    assert Monomial.exponential(monomial.logarithm()) == monomial
    assert Monomial.of_base(monomial.as_base()) == monomial
    assert monomial * LOG * monomial / LOG == monomial**2
    assert monomial.is_one(context()) == (monomial == UNIT_MONOMIAL)


def test_a_monomial_may_be_one_in_disguise():
    assert exp(LARGE, "sin(1)^2 + cos(1)^2 - 1").is_one(context())
    assert not (exp(LARGE, "a") * LOG).is_one(context())
    with pytest.raises(Undecided):
        exp(LARGE, "a").is_one(context())


@pytest.mark.parametrize(
    "monomial, absolutely, at_all",
    [
        (LARGE ** fmpq(99, 100) * LOG**9, True, True),
        (LARGE, False, False),
        (LARGE / LOG, False, False),
        (LARGE / LOG**2, True, True),
        (LARGE / LOG / LOG_LOG, False, False),
        (LARGE / LOG / LOG_LOG**2, True, True),
        (LARGE**9 * exp(LARGE, -1), True, True),
        (LARGE * exp(LARGE, "I"), False, True),
        (LARGE**2 * exp(LARGE, "I"), False, False),
        (LARGE**2 * exp(LARGE**2, "I"), False, True),
        (LARGE**2 / LOG * exp(LARGE, "I"), False, True),
        (LARGE * exp(LARGE, "I + 1"), False, False),
        (LARGE * exp(LARGE, "I") * exp(LARGE**2), False, False),
        (LARGE * exp(LOG, "I"), False, False),
        (LARGE * exp(LOG**2, "I"), False, True),
        (LARGE / LOG * exp(LOG_LOG, "I"), False, False),
        (LARGE / LOG ** fmpq(1, 2) * exp(LOG_LOG, "I"), False, False),
        (LARGE * exp(LARGE, "I*(sin(1)^2 + cos(1)^2 - 1)") * exp(LOG**2, "I"), False, True),
        (exp(LARGE, "I*a"), True, True),
    ],
)
def test_the_tests_of_bertrand_and_dirichlet(monomial, absolutely, at_all):
    assert monomial.is_absolutely_integrable(context()) == absolutely
    assert monomial.is_integrable(context()) == at_all


@pytest.mark.parametrize("length", [1, 2, 4])
@pytest.mark.parametrize("exponent", [4, 7])
def test_an_expansion_keeps_its_first_orders_and_bounds_the_next(length, exponent):
    terms = [(LARGE, ONE), (UNIT_MONOMIAL, tree("a + 1"))]
    found = LocalExpansion.of(terms, (), length) ** exponent
    assert found.errors == {DISTANCE ** (length - exponent)}
    assert len(found.terms) == length
    for k in range(length):
        wanted = comb(exponent, k) * expression("a + 1") ** k
        assert_equal(written(found.terms[DISTANCE ** (k - exponent)]), wanted)


def cell_of(function, low, high, facts="", side=1):
    whole = interval(low, high, facts)
    function = tree(function) if isinstance(function, str) else function
    return cells(whole.outer.simplified(function), whole)[::side][0]


@pytest.mark.parametrize(
    "text, low, high, side, facts, wanted",
    [
        ("exp(1/(x + x^2) - 1/x)", 0, 1, 1, "", "1/e"),
        ("exp(1/(x + x^2))*exp(-1/x)*sqrt(x + 1)", 0, 1, 1, "", "1/e"),
        ("sinh(x + 1)/exp(x) + cosh(x - 1/x)/exp(x)", 1, "oo", -1, "", "(e + 1)/2"),
        ("x*(sinh(x + 1/x) - sinh(x))/exp(x)", 1, "oo", -1, "", "1/2"),
        ("x^2*(cosh(x + 1/x) - cosh(x) - sinh(x)/x)*exp(x)", "-oo", -1, 1, "", "1/4"),
        ("sin(x + 1)^2 + cos(x + 1)^2", 1, "oo", -1, "", "1"),
        ("(1 - cos(a*x))/x^2", 0, 1, 1, "a > 0", "a^2/2"),
        ("arctan(a/x)", 0, 1, 1, "a != 0", "pi*sgn(a)/2"),
        ("arctan(x/sin(x))", 0, 1, 1, "", "pi/4"),
        ("arctan(1/sin(x) - 1/x + 1)", 0, 1, 1, "", "pi/4"),
        ("arctan(log(x))", 0, 1, 1, "", "-pi/2"),
        ("(arcsin(x) + pi/2)^2/(x + 1)", -1, 0, 1, "", "2"),
        ("arctanh(x) - log(1 + x)/2", -1, 0, 1, "", "-log(2)/2"),
        ("(x^a - 1)/(x - 1)", 1, 2, 1, "a > 0", "a"),
        ("(x^a + 1)/(2*x^a + x^(a - 1))", 1, "oo", -1, "a > 0", "1/2"),
        ("-x^a", 1, "oo", -1, "a > 0", "-oo"),
        ("x^a", 1, "oo", -1, "a < 0", "0"),
        ("sin(x)^2 + cos(x)^2 - 1", 1, "oo", -1, "", "0"),
    ],
)
def test_limits_with_parameters_and_exponentials(text, low, high, side, facts, wanted):
    found = written_end(limit(cell_of(text, low, high, facts, side), side))
    if "oo" in wanted:
        assert found == expression(wanted)
    else:
        assert_equal(found, expression(wanted), facts)


@pytest.mark.parametrize(
    "text",
    ["sin(x)", "exp(I*x)", "x*exp(I*x)", "exp(x*exp(I*x))", "exp(exp(I*x))", "exp(sin(x))", "x^I"],
)
def test_what_oscillates_for_ever_has_no_limit(text):
    with pytest.raises(Unresolved):
        limit(cell_of(text, 1, "oo", side=-1), -1)


@pytest.mark.parametrize(
    "text, low, high, side, facts, wanted",
    [
        ("log(a*x)", 0, 1, 1, "a is complex; imag_part(a) != 0", "log(a)"),
        ("log(a*x)", -1, 0, -1, "a is complex; imag_part(a) != 0", "log(-a)"),
        ("log(x + I*a)", "-oo", 0, 1, "a > 0", "I*pi"),
        ("log(x + I*a)", "-oo", 0, 1, "a < 0", "-I*pi"),
        ("log(I*x*(x - 1) - 2)", 0, 1, 1, "", "log(2) - I*pi"),
        ("log(I*x*(x - 1) - 2)", 1, 3, 1, "", "log(2) + I*pi"),
        ("log(I*x*(x - 1) + x - 1/2)", 0, 9, 1, "", "-log(2) - I*pi"),
        ("log(I*x*(x + 1) - x - 1/2)", -9, 0, -1, "", "-log(2) - I*pi"),
        ("(I*x - 8)^(2/3)", -1, 0, -1, "", "4*exp(-2*I*pi/3)"),
        ("1/x + 3*log(x) + 2*(x + 5)", 0, 1, 1, "", "10"),
        ("exp(x)/x^2", 0, 1, 1, "", "1/2"),
    ],
)
def test_the_finite_part_keeps_its_side_of_a_cut(text, low, high, side, facts, wanted):
    found = finite_part(cell_of(text, low, high, facts, side), side)
    point = {expression("a"): expression("I - 2")} if "complex" in facts else None
    if point:
        assert is_close(number(found, point), number(expression(wanted), point))
    else:
        assert_equal(written(found), expression(wanted), facts)


@pytest.mark.parametrize("row", [(1, 0, 0, 1, 1), (1, 0, 1, 1)])
def test_the_logarithms_of_a_sum_over_roots_at_minus_infinity(row):
    polynomial = tree(" + ".join(f"{c}*y^{k}" for k, c in enumerate(row[::-1])))
    whole = call("root_sum", polynomial, Tree("symbol", "y"), tree("y*log(x - y)"))
    found = complex(enclose(finite_part(cell_of(whole, "-oo", -9), 1), {}))
    sides = ((z, 1 if mpmath.im(z) <= 1e-9 else -1) for z in mpmath.polyroots(row))
    assert is_close(found, sum(z * side * 1j * mpmath.pi for z, side in sides), 1e-6)


@pytest.mark.parametrize(
    "name, arguments, high, value",
    [
        ("elliptic_f", "x, 1/2", 1, mpmath.ellipf(1, 0.5)),
        ("elliptic_e", "2*x + 1, -3", 1, mpmath.ellipe(3, -3)),
        ("elliptic_pi", "1/3, x, 1/2", 1, mpmath.ellippi(1 / 3, 1, 0.5)),
        ("hypergeometric", "1/2, 1/3, x", "1/2", mpmath.hyp2f1(0.5, 1 / 3, 4 / 3, 0.5)),
        ("hypergeometric", "1/2, 1/3, x", 1, mpmath.hyp2f1(0.5, 1 / 3, 4 / 3, 1)),
        ("hypergeometric", "1/2, 1/3, 1 - x", 1, 1),
    ],
)
def test_a_special_function_at_an_end(name, arguments, high, value):
    cell = cell_of(call(name, *map(tree, arguments.split(", "))), "1/4", high, side=-1)
    assert is_close(number(finite_part(cell, -1)), complex(value), 1e-9)


@pytest.mark.parametrize(
    "name, arguments, high",
    [("elliptic_pi", "4, arcsin(x), 1/2", "1/2"), ("elliptic_f", "1/(1 - x), 1/2", 1)],
)
def test_an_elliptic_integral_that_is_infinite_is_not_expanded(name, arguments, high):
    cell = cell_of(call(name, *map(tree, arguments.split(", "))), 0, high, side=-1)
    with pytest.raises(Unresolved):
        finite_part(cell, -1)


def test_a_leading_term_comes_after_those_that_cancel():
    cell = cell_of("1/sin(x) - 1/x - x/6", 0, 1)
    lead = Approach(cell, 1).leading(cell.function, 2)
    assert (lead.coefficient, lead.monomial) == (tree("7/360"), DISTANCE**3)
    assert Approach(cell, 1).leading(ZERO, 1) is None


@pytest.mark.parametrize(
    "text, wanted",
    [("1/x", True), ("1/sin(x)^3", True), ("exp(x)/x", True), ("exp(x)/x^3", False)],
)
def test_two_sides_of_a_pole_cancel_if_its_even_part_is_integrable(text, wanted):
    left, right = cells(tree(text), interval(-1, 1))
    assert is_integrable((left, -1), (right, 1)) == wanted


@pytest.mark.parametrize(
    "text, facts, wanted",
    [
        ("arctan(1/(x - a))", "", "arctan(1 - a)*(-1) + arctan(-a)"),
        ("3*b*arctan((x^2 + 1)/(x - a)) + x", "", "1 - 3*b*(arctan((1 - a)/2) + arctan(a))"),
        ("arctan((x - a)/(x^2 + 1))", "", "arctan((1 - a)/2) + arctan(a)"),
        ("arctan(x/a)", "a != 0", "arctan(1/a)"),
        ("arctan(1/(2*x - 1))", "", "-pi/2"),
        ("arctan((x - a)/(2*x - 1))", "a > 2", "arctan(1 - a) - arctan(a) + pi"),
        ("x*arctan(1/(x + a))", "a > 0", "arctan(1/(a + 1))"),
    ],
)
def test_the_change_of_a_function_leaves_out_its_jumps(text, facts, wanted):
    whole = interval(0, 1, facts)
    found = change(whole.outer.simplified(tree(text)), whole)
    assert_equal(written(found), expression(wanted), facts)


@pytest.mark.parametrize("length", [1, 2, 4])
@pytest.mark.parametrize(
    "name", ["exp", "log", "sin", "cos", "sinh", "cosh", "asin", "atan", "asinh", "atanh", "sqrt"]
)
def test_an_expansion_has_as_many_of_taylors_terms_as_are_asked_for(name, length):
    cell = cell_of(f"{name}(2*x + 1/3)", "-1/9", 0, side=-1)
    found = Approach(cell, -1).expansion(cell.function, length)
    wanted = mpmath.taylor(lambda t: getattr(mpmath, name)(1 / 3 - 2 * t), 0, length - 1)
    assert found.errors == {DISTANCE**length}
    assert all(is_close(number(found.terms[DISTANCE**k]), complex(c)) for k, c in enumerate(wanted))


@pytest.mark.parametrize(
    "text, low, high, side, wanted",
    [
        ("(sin(1/x) - 1/x + 1/(6*x^3))*x^5 - 1/120", 1, "oo", -1, True),
        ("(sqrt(x^2 + 1) - x)*x^(1/sqrt(2)) - x^(1/sqrt(2) - 1)/2", 1, "oo", -1, True),
        ("log(x)/sin(x) - log(x)/x", 0, 1, 1, True),
        ("log(x + x^2)/x^2 - log(x)/x^2 - 1/x", 0, 1, 1, True),
        ("log(x + x^2)/x^2 - log(x)/x^2 - 2/x", 0, 1, 1, False),
        ("log(x)*(1/sin(x)^3 - 1/x^3) + 1/sqrt(x)", 0, 1, 1, False),
        ("1/(x*(1 + log(x)^2)) + 1/(x*log(x)^2)", 0, "1/2", 1, True),
        ("1/(x*log(x)) - 1/(x*(log(x) - 1))", 0, "1/2", 1, True),
        ("1/(x*log(x)) - 2/(x*(log(x) - 1))", 0, "1/2", 1, False),
    ],
)
def test_a_term_shows_divergence_only_if_no_error_can_hide_it(text, low, high, side, wanted):
    assert is_integrable((cell_of(text, low, high, side=side), side)) == wanted
