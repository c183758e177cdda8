"""Each short form of a value is equal to the value, and is the one that a table has."""

import mpmath
import pytest
from flint import arb, ctx, fmpq
from oracles import expression
from trees import assert_equal, assert_reads, context, is_close, number, tree

from trager_sage.expressions.opening import written
from trager_sage.expressions.tree import Tree, add, call, mul, power
from trager_sage.real.short_numbers import guess_rational, short_number
from trager_sage.real.short_values import _Shortening, short_value
from trager_sage.real.special_values import joined_sums, special_value
from trager_sage.real.textbook import hyperbolic_pairs, in_textbook_form


@pytest.mark.parametrize(
    "factors, facts, form",
    [
        ("a, sgn(a)", "", "abs(a)"),
        ("a^3, sgn(a)", "", "a^2*abs(a)"),
        ("a^2, sgn(a)", "", "a^2*sgn(a)"),
        ("1/a, sgn(a)", "", "1/abs(a)"),
        ("a^-3, sgn(a), abs(a)^4", "", "abs(a)^3/a^2"),
        ("a^(1/3), sgn(a)", "", "a^(1/3)*sgn(a)"),
        ("a, sgn(a)^2", "", "a*sgn(a)^2"),
        ("3, 1 - a, sgn(a - 1)", "", "-3*abs(a - 1)"),
        ("3, a, 1/abs(a)", "", "3*sgn(a)"),
        ("a, 1/abs(a)", "a is complex", "a/abs(a)"),
        ("a, 1/abs(a), sgn(a)^2", "", "sgn(a)^3"),
        ("a^2, 1/abs(a)", "", "a^2/abs(a)"),
        ("a, abs(a)^-3", "", "a/abs(a)^3"),
        ("-3, 1 - a, 1/abs(a - 1)", "", "3*sgn(a - 1)"),
        ("-1/2, sgn(a - 1)", "", "sgn(1 - a)/2"),
        ("1/2, sgn(a - 1)", "", "sgn(a - 1)/2"),
        ("-2, sgn(a)", "", "-2*sgn(a)"),
        ("-2, sgn(a - 1)^2", "", "-2*sgn(a - 1)^2"),
        ("-1, sgn(a - 1), sgn(1 - a)", "", "sgn(-a + 1)^2"),
        ("sin(a), 1/cos(a)", "", "tan(a)"),
        ("sinh(a)^-2, cosh(a)^2", "", "tanh(a)^-2"),
        ("sin(a), 1/cos(a), tan(a)", "", "tan(a)^2"),
        ("sin(a), cos(a)", "", "sin(a)*cos(a)"),
        ("sin(a)^2, 1/cos(a)", "", "sin(a)^2/cos(a)"),
        ("sqrt(sin(a)), 1/sqrt(cos(a))", "", "sqrt(sin(a))/sqrt(cos(a))"),
        ("exp(a), exp(b), e", "", "exp(a + b + 1)"),
        ("exp(a*log(b)), b^2", "b > 0", "b^(a + 2)"),
        ("exp(a*log(b)), b^a", "b > 0", "b^(2*a)"),
        ("exp(a*log(2)), exp(b*log(3)), exp(c*log(2))", "", "2^(a + c)*3^b"),
        ("exp(a*log(b)^2), c", "b > 0", "c*exp(a*log(b)^2)"),
        ("3, a - b, 1/sqrt(b - a)", "", "-3*sqrt(b - a)"),
        ("3, (a - b)^2, 1/sqrt(b - a)", "", "3*(b - a)^(3/2)"),
        ("3, (a - b)^-3, sqrt(b - a)", "", "-3/(b - a)^(5/2)"),
        ("sqrt(a - b), (b - a)^(1/3)", "", "sqrt(a - b)*(b - a)^(1/3)"),
    ],
)
def test_a_product_in_the_functions_of_a_table(factors, facts, form):
    # Sage would turn the exponential of a logarithm into a power.
    parts = (call("exp", tree(u[3:])) if u[:3] == "exp" else tree(u) for u in factors.split(", "))
    whole = mul(*parts)
    found = in_textbook_form(whole, context(facts))
    assert_equal(written(found), expression(f"({factors.replace(', ', ')*(')})"), facts)
    assert_reads(found, form)


@pytest.mark.parametrize("facts, is_joined", [("", True), ("a is complex", False)])
def test_the_root_of_an_exponential_is_one_only_for_a_real_exponent(facts, is_joined):
    root = power(tree("exp(a)"), fmpq(1, 2))
    assert in_textbook_form(root, context(facts)) == (tree("exp(a/2)") if is_joined else root)
    assert in_textbook_form(power(root, 4), context(facts)) == tree("exp(2*a)")


@pytest.mark.parametrize(
    "up, down, sinh, wanted",
    [
        ("b", "-b", "0", "2*b*sinh(a)"),
        ("b", "b", "c", "2*b*cosh(a) + c*sinh(a)"),
        ("b", "-b", "c", "(2*b + c)*sinh(a)"),
        ("b", "2*b", "0", "b*exp(a) + 2*b*exp(-a)"),
    ],
)
def test_opposite_exponentials_make_a_hyperbolic_function(up, down, sinh, wanted):
    rising = tree("exp(a)")
    terms = {power(rising, -1): tree(down), rising: tree(up), tree("sinh(a)"): tree(sinh)}
    hyperbolic_pairs(terms, context())
    assert_reads(add(*(mul(atom, c) for atom, c in terms.items())), wanted)


@pytest.mark.parametrize(
    "text, facts, form",
    [
        ("1/(sqrt(2) - 1)", "", "sqrt(2) + 1"),
        ("(sqrt(2) + 1)^2 - 3", "", "2*sqrt(2)"),
        ("sqrt(2 + sqrt(2)) + sqrt(2 - sqrt(2))", "", "sqrt(2*sqrt(2) + 4)"),
        ("sqrt(2 - sqrt(2)) - sqrt(2 + sqrt(2))", "", "-sqrt(-2*sqrt(2) + 4)"),
        ("(1 + sqrt(2))*sqrt(sqrt(2) - 1)", "", "sqrt(sqrt(2) + 1)"),
        ("(1 - sqrt(2))*sqrt(sqrt(2) + 1)*2^(1/4)", "", "-sqrt(-sqrt(2) + 2)"),
        ("(2^(1/3) + 1)*(4^(1/3) - 2^(1/3) + 1)", "", "3"),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "", "1/2"),
        ("2*cos(pi/7)^2 - 1", "", "sin(3/14*pi)"),
        ("3*sin(pi/7) + 3*sin(3*pi/7) + 3*sin(5*pi/7)", "", "3/2*tan(3/7*pi)"),
        ("sin(pi/7) + 3*sin(3*pi/7) + 5*sin(5*pi/7)", "", "7/2*tan(5/14*pi)"),
        ("1/(cos(pi/7) - cos(3*pi/7))/sin(2*pi/7)", "", "sqrt(-32/7*cos(3/7*pi) + 32/7)"),
        ("(1 - cos(2*pi/7))/sin(2*pi/7)", "", "tan(1/7*pi)"),
        ("sin(2*pi/7)/(1 - cos(2*pi/7))", "", "tan(5/14*pi)"),
        ("sqrt(2) + 2^(1/4)*sqrt(sqrt(2) + 2)", "", "2^(1/4)*sqrt(sqrt(2) + 2) + sqrt(2)"),
        ("2^(1/4)*(sqrt(2) + 1)/2 + 2^(3/4)/4", "", "1/2*sqrt(1/2)*sqrt(11*sqrt(2) + 12)"),
        ("1/(sqrt(a)*sqrt(b)*c^(3/2))", "a > 0; b > 0; c > 0", "1/(sqrt(a*b*c)*c)"),
        ("(sqrt(a^2) + a)/(sqrt(a) + 1)*(a - 1)", "a > 1", "2*a*(sqrt(a) - 1)"),
        ("(-1)^(1/3) + (-1)^(5/3) + (-1)^(1/4) - (-1)^(3/4)", "", "tan(3/8*pi)"),
        ("(-1)^(1/7) - (-1)^(6/7)", "", "2*cos(pi/7)"),
        ("I/((-1)^(1/9) + (-1)^(8/9))", "", "1/(2*sin(pi/9))"),
        ("sqrt(a)*sqrt(b)", "a > 0; b > 0", "sqrt(a*b)"),
        ("sqrt(a)*sqrt(b)", "a > 0", "sqrt(a)*sqrt(b)"),
        ("3/(sqrt(a + 1)*sqrt(a - 1))", "a > 1", "3/sqrt(a^2 - 1)"),
        ("sqrt(a + 1)/sqrt(a - 1)", "a > 1", "sqrt((a + 1)/(a - 1))"),
        ("a^(3/2)*sqrt(b)*sqrt(c)/sqrt(d)", "a > 0; b > 0; c > 0; d > 0", "sqrt(a*b*c/d)*a"),
        ("a^(1/3)*b^(1/3)", "a > 0; b > 0", "a^(1/3)*b^(1/3)"),
        ("(a - 1)/(sqrt(a) - 1)", "a > 1", "sqrt(a) + 1"),
        ("(a^2 - b^2)/(a - b)", "", "a + b"),
        ("(sqrt(a^2 + 1) + a)*(sqrt(a^2 + 1) - a)", "", "1"),
    ],
)
def test_a_short_algebraic_number(text, facts, form):
    with ctx.workprec(400):
        found = short_number(tree(text), context(facts))
    assert_equal(written(found), expression(text), facts)
    assert_reads(found, form)


def test_a_fraction_is_guessed_only_from_a_narrow_ball():
    with ctx.workprec(400):
        for value in (fmpq(0), fmpq(-5, 7), fmpq(1, 3)):
            assert guess_rational(arb(value) + arb.pi().sin(), 7) == value
        assert guess_rational(arb(fmpq(1, 8)), 7) is None
        assert guess_rational(arb(1, 1e-9), 7) is None
        assert guess_rational(arb(2) ** 100, 7) is None


@pytest.mark.parametrize(
    "text, facts, form",
    [
        ("4*arctan(1/5) - arctan(1/239)", "", "pi/4"),
        ("arctan(2) + arctan(3)", "", "3*pi/4"),
        ("arcsin(3/5) + arcsin(4/5)", "", "pi/2"),
        ("arctan(4/3) - 2*arctan(1/2) + arctan(7)", "", "arctan(7)"),
        ("arctan(2) + arctan(5)", "", "arctan(2) + arctan(5)"),
        ("arctan(a) + arctan(1/a)", "a > 0", "pi/2"),
        ("arctan(a) + arctan(1/a)", "a < 0", "-pi/2"),
        ("arctan(a) + arctan(1/a)", "", "arctan(a) + arctan(1/a)"),
        ("arcsin(a) + arcsin(sqrt(1 - a^2))", "a^2 < 1", "arcsin(a) + arcsin(sqrt(1 - a^2))"),
        ("arctan(a) - arcsin(a/sqrt(a^2 + 1))", "a > 0", "0"),
        ("2*arctan(a) - arctan(2*a/(1 - a^2))", "a > 0; a < 1", "0"),
        ("2*arctan(a) - arctan(2*a/(1 - a^2))", "a > 1", "pi"),
        (
            "2*arctan(a) - arctan(2*a/(1 - a^2))",
            "a > 0",
            "2*arctan(a) + arctan(2*a/(a + 1)/(a - 1))",
        ),
        ("arctan((1 + a)/(1 - a)) - arctan(a)", "", "-arctan(a) - arctan((a + 1)/(a - 1))"),
        ("arctan(sin(t)/(1 + cos(t)))", "t > 0; t < pi", "t/2"),
        ("arctan(sin(t)/(1 - cos(t)))", "t > 0; t < pi", "pi/2 - t/2"),
        ("arctan(cos(t)/sin(t))", "t > 0; t < pi", "pi/2 - t"),
        ("arctan(sin(t)/cos(t))", "t > 2; t < 3", "t - pi"),
        ("arcsin(cos(t))", "t > 0; t < pi", "pi/2 - t"),
        ("arcsin(sin(t))", "t > 0; t < pi", "arcsin(sin(t))"),
        ("arcsin(sin(t))", "t > -3; t < 1", "arcsin(sin(t))"),
        ("arctan((sqrt(3) + 3)/(sqrt(3) + 1))", "", "pi/3"),
        ("log(sqrt(2) + 1) + log(sqrt(2) - 1)", "", "0"),
        ("log(sqrt(2) + 1) + arcsinh(1)", "", "2*arcsinh(1)"),
        ("arctanh(1/3) + log(2)", "", "3/2*log(2)"),
        ("log(3) - log(2)", "", "log(3/2)"),
        ("log(2) - log(3)", "", "log(2/3)"),
        ("2*log(3) + log(2)", "", "log(18)"),
        ("4*log(2) - 3*log(3)", "", "log(16/27)"),
        ("5*log(2) + log(3)", "", "5*log(2) + log(3)"),
        ("log(2) + log(3) + log(5)", "", "log(30)"),
        ("sqrt(2)*log(2) + log(3)", "", "sqrt(2)*log(2) + log(3)"),
        ("c*log(a) - c*log(b)", "a > 0; b > 0", "c*log(a/b)"),
        ("c*log(b) - c*log(a)", "a > 0; b > 0", "c*log(b/a)"),
        ("(c + 1)*log(a) + (2*c + 2)*log(b)", "a > 0; b > 0", "(c + 1)*log(a*b^2)"),
        ("log(a) - log(b)", "", "log(a) - log(b)"),
        ("arctanh(1/2) + arctanh(1/5)", "", "1/2*log(9/2)"),
        ("arctanh(1/a) + log(a - 1)/2", "a > 1", "1/2*log(a + 1)"),
        ("arcsinh(a) - log(a + sqrt(a^2 + 1)) + 1", "", "1"),
        (
            "log(sqrt(a^2 + 1) + b) - log(sqrt(a^2 + 1) - b)",
            "b > 0; b < 1",
            "2*arctanh(b/sqrt(a^2 + 1))",
        ),
        ("(log(2) + 1)^2 - log(2)^2", "", "2*log(2) + 1"),
        ("(pi + 1)^4 - pi^4 - 4*pi^3 - 6*pi^2", "", "4*pi + 1"),
        ("exp(a) - exp(-a) + a*sinh(a)", "", "(a + 2)*sinh(a)"),
        ("exp(2*a - b) + exp(b - 2*a)", "", "2*cosh(2*a - b)"),
        ("log(sqrt(7) + sqrt(2)) - log(sqrt(7) - sqrt(2))", "", "log(2/5*sqrt(14) + 9/5)"),
        ("arcsinh(a + b + 1) + log(a + 1)", "a > 0", "arcsinh(a + b + 1) + log(a + 1)"),
        ("3*log(b) - 2*log(a)", "a > 0; b > 0", "-2*log(a) + 3*log(b)"),
        ("log(a)/2 - log(b)", "a > 0; b > 0", "1/2*log(a/b^2)"),
        ("-log(a) - log(b)", "a > 0; b > 0", "-log(a*b)"),
        ("exp(a)/(a + 1) + log(a)/(a + 1)", "a > 0", "(e^a + log(a))/(a + 1)"),
        ("e - 1/e", "", "e - 1/e"),
        ("I*log(1 - I) - I*log(1 + I)", "", "pi/2"),
        ("log(1 + I)", "", "log(1 + I)"),
        ("(exp(I*a) - exp(-I*a))/(I*a)", "", "2*sin(a)/a"),
        ("exp(a)/(a - 1) - exp(a)/(a + 1)", "", "2*e^a/((a + 1)*(a - 1))"),
    ],
)
def test_a_short_value(text, facts, form):
    found = short_value(tree(text), context(facts))
    assert_equal(written(found), expression(text), facts)
    assert_reads(found, form)


@pytest.mark.parametrize(
    "angles, facts, is_small",
    [
        ({"arctan(a)": 2}, "a > 0", True),
        ({"arctan(a)": -2}, "a > 0", True),
        ({"arctan(a)": 3}, "a > 0", False),
        ({"arctan(a)": 3}, "a < 0", False),
        ({"arctan(a)": 4, "pi": -1}, "a > 0", True),
        ({"arctan(a)": 4, "pi": 1}, "a < 0", True),
        ({"arctan(a)": 2, "pi": -1}, "a >= 0", False),
        ({"arctan(a)": 2, "pi": 1}, "a <= 0", False),
        ({"arcsin(a)": 1}, "a^2 <= 1", True),
        ({"arcsin(a)": 2}, "a > 0; a <= 1", False),
        ({"arcsin(a)": 2}, "a < 0; a >= -1", False),
        ({"arctan(3)": 5, "pi": -2}, "", True),
        ({"arctan(3)": 5}, "", False),
    ],
)
def test_a_sum_of_angles_is_small_only_if_it_cannot_reach_a_half_turn(angles, facts, is_small):
    multiples = {tree(angle): k for angle, k in angles.items()}
    assert _Shortening(tree(0), context(facts))._is_small(multiples) == is_small


def test_a_real_value_has_no_imaginary_unit_however_many_terms_it_has(monkeypatch):
    rising = "*".join(f"(cos({k}) + I*sin({k}*sqrt(2)))" for k in range(1, 6))
    text = f"{rising} + {rising.replace('+', '-')}"
    monkeypatch.setattr("trager_sage.real.short_values.MOST_TERMS", 10)
    found = written(short_value(tree(text), context(), is_real=True))
    assert "I" not in str(found)
    assert is_close(number(found), number(expression(text)))


@pytest.mark.parametrize("p", ["-5/3", "-1/3", "1/3", "1", "4/3", "10/3"])
@pytest.mark.parametrize("q", ["-7/4", "1/4", "9/4"])
def test_the_arguments_of_beta_come_between_0_and_1(p, q):
    found = special_value(call("beta", tree(p), tree(q)))
    (beta,) = (node for node in found.nodes() if node.value == "beta")
    low, high = (argument.value for argument in beta.arguments)
    assert 0 < low <= high <= 1
    assert is_close(number(found), mpmath.beta(float(expression(p)), float(expression(q))))


@pytest.mark.parametrize("name", ["elliptic_f", "elliptic_e", "elliptic_pi"])
@pytest.mark.parametrize(
    "amplitude, times, rest",
    [("pi/2", 1, "pi/2"), ("-3*pi/2", -3, "pi/2"), ("-1/2", -1, "1/2"), ("pi/4", 1, "pi/4")],
)
def test_legendres_integrals_are_odd_and_add_up_by_right_angles(name, amplitude, times, rest):
    before, parameter = [tree("1/5")] * (name == "elliptic_pi"), tree("1/3")
    complete = {"elliptic_f": "elliptic_kc", "elliptic_e": "elliptic_ec"}
    wanted = call(name, *before, tree(rest), parameter)
    if rest == "pi/2" and name in complete:
        wanted = call(complete[name], parameter)
    assert special_value(call(name, *before, tree(amplitude), parameter)) == mul(
        tree(times), wanted
    )


@pytest.mark.parametrize(
    "polynomial, body, is_written_out",
    [
        ("t^4 + t^3 + t^2 + t + 1", "t*log(-t) + t^2*log(t)", True),
        ("t^4 - t^2 + 1", "t^2*log(-t) + t*log(t)", True),
        ("3*t^3 + 2", "t*log(-t) + log(t)", True),
        ("t^4 + 5", "t*log(-t) - t^3*log(t)", True),
        ("t^3 - 2", "t*log(t)", False),
        ("t^3 + t + 2", "t*log(t)", False),
        ("t^3 + t^2 + 2", "t*log(t)", False),
        ("t^4 + t^2/2 + 1", "t*log(t)", False),
        ("t^4 + 1", "t*log(1 - t)", False),
    ],
)
def test_sums_over_the_same_roots_are_joined(polynomial, body, is_written_out):
    assert joined_sums(tree("(a + 1)^2"), context()) == tree("(a + 1)^2")
    t, bound = expression("t"), Tree("symbol", "t")
    first, second = (call("root_sum", tree(polynomial), bound, tree(u)) for u in (body, "t^2"))
    found = joined_sums(add(mul(tree("3*pi"), first), second, tree("sqrt(2)")), context())
    row = [float(c) for c in expression(polynomial).list(t)[::-1]]
    roots = (complex(z.real, z.imag if abs(z.imag) > 1e-9 else 0) for z in mpmath.polyroots(row))
    term = eval(f"lambda t, log: {body.replace('^', '**')}")
    wanted = sum(3 * mpmath.pi * term(mpmath.mpc(z), mpmath.log) + z**2 for z in roots) + 2**0.5
    assert sum(node.value == "root_sum" for node in found.nodes()) == (not is_written_out)
    assert is_close(number(found), wanted)
