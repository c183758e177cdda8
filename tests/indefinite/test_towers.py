"""Verdicts in towers, against Sage's derivatives and classical theorems."""

import pickle

import pytest
from oracles import assert_derivative, expression, x
from sage.all import QQ, SR, I, Infinity, assume

import trager_sage as ts
from trager_sage.reading.towers import Tower
from trager_sage.risch import curve_integral, line_integral
from trager_sage.risch.operator import Reduction

FIVE = "4*exp(3*x) + (x^2 - 6*x + 1)*exp(2*x) + 2*(x^2 - x)*exp(x) + x^2"
INTEGRALS = """
    exp(exp(x)); x/log(x); log(x^2 + sin(x)); x^x; x^(x^2)*log(x); arctan(x + exp(x));
    log(log(x) + exp(x^2))^2/x; exp(x*tan(x)); tan(x^2)/(x + log(x)); x*tanh(x)/(1 + x*cosh(x));
    (sin(x) - x*cos(x))/(x*sin(x) + cos(x)); log(2^x + exp(x)); exp(sin(x))*x; tan(x + tan(x));
    log(x + exp(sqrt(x))); arcsin(x)/(x + arcsin(x)); x*log(arctan(a*x)); exp(x)*tan(x + I);
    log(x^2)/log(x); (2*x)^a*log(1 + x^a); exp(x + 1/x)/(exp(x) + exp(1/x)); x*tan(x + 1)*tan(x);
    exp((x + 1)^2)/(1 + exp(x^2 + 2*x)); tan((x + 1)^2)*tan(x^2 + 2*x)*x; tanh(x)*exp(x)*x;
    x*sin(log(2*x))*tan(log(x)); exp(I*x)*tan(x)*x; x*exp(x + sqrt(x^2)); x*arctanh(tanh(x))^3;
    sqrt(x*log(x))*sqrt(log(x)); log(x + sqrt(x^2)*exp(x)); x*sqrt(2*exp(x) + 2)/sqrt(exp(x) + 1)
"""
ON_CURVES = """
    1/sqrt(x + log(x)); log(x + sqrt(x + exp(x))); arctan(x/(exp(x) + 1)^(1/3));
    log(log(x) + sqrt(log(x)^2 + x)); arcsin(x + exp(x)); arcsinh(x + tan(x));
    log((x + sqrt(x^2 + exp(3*x)))/(x - sqrt(x^2 + exp(3*x))));
    arctanh(sqrt(2)/sqrt((x + exp(x))^3 + 2));
    x*exp(sqrt(x + log(x))); log(1 + sqrt(x + exp(x)))^2; sqrt(x + log(1 + sqrt(exp(x) + x^2)));
    log(sqrt(x + log(x)) + sqrt(log(x))); sqrt(x + sqrt(x + exp(x)));
    log(1 + sqrt(x + sqrt(log(x)))); x*exp(sqrt(1 + x*exp(2*x)));
    (x + log(x))^(a + 1/2)*sqrt(log(x))
"""
NOT_ELEMENTARY = {
    "1/log(x)": ("residue", "log(x)"),
    "log(log(x))": ("residue", "log(x)"),
    "1/(x + exp(x))": ("residue", "e^x"),
    "x/(1 + exp(2*x))*exp(x)": ("residue", "e^x"),
    "1/(x + sin(x))": ("residue", "tan(1/2*x)"),
    "x^x": ("differential equation", "x^x"),
    "exp(x)/x + exp(x + exp(x))": ("differential equation", "e^x"),
    "exp(sin(x))*x": ("differential equation", "e^sin(x)"),
    "sqrt(x)*tan(x)": ("coefficient", "tan(x)"),
    "log(x + exp(x))*exp(x)": ("residue", "e^x"),
    "sqrt(x + log(x))": ("not exact", "log(x)"),
    "1/sqrt(x + exp(x))": ("not exact", "e^x"),
    "exp(sqrt(x + log(x)))": ("differential equation", "e^(sqrt(x + log(x)))"),
    "1/(log(x)*sqrt(x + log(x)))": ("residue", "log(x)"),
    "(log(x^2) - 2*log(x))*exp(x)/x": ("differential equation", "e^x"),
    "(sqrt(x^2) + x)/(x + exp(x))": ("residue", "e^x"),
}


def texts(block):
    return [text.strip() for text in block.split(";")]


def assert_comes_back(text):
    f = expression(text).diff(x)
    result = ts.antiderivative(f, x)
    assert result.is_elementary()
    assert_derivative(result.expression(), f, points=3)
    return result


@pytest.mark.parametrize("text", texts(INTEGRALS) + texts(ON_CURVES))
def test_a_derivative_comes_back(text):
    assert "Nothing is left" in str(assert_comes_back(text).steps())


@pytest.fixture
def no_guess(monkeypatch):
    monkeypatch.setattr(Tower, "logands", property(lambda self: []))
    monkeypatch.setattr(curve_integral._Site, "short_logarithms", lambda self: [])


@pytest.mark.parametrize("text", texts(ON_CURVES))
def test_it_comes_back_without_any_guess(text, no_guess):
    assert_comes_back(text)


def test_a_point_of_order_five_on_a_moving_curve(no_guess):
    f = expression(f"(x*exp(x) + 5*x - 5*exp(x) - 2)/sqrt({FIVE})")
    assert ts.antiderivative(f, x).verify()
    spoilt = ts.antiderivative(f + expression(f"1/sqrt({FIVE})"), x)
    assert (spoilt.obstruction().kind(), spoilt.obstruction().genus()) == ("not exact", 1)


@pytest.mark.parametrize("u", ["x + exp(x)", "x*log(x)"])
def test_a_class_of_infinite_order_stays_one_in_a_new_variable(u):
    u = expression(u)
    result = ts.antiderivative(u.diff(x) / ((u - 3) * (u**3 - 2).sqrt()), x)
    assert result.obstruction().kind() == "infinite order"
    with pytest.raises(NotImplementedError, match="cannot check"):
        result.verify()


@pytest.mark.parametrize("text", NOT_ELEMENTARY)
def test_a_no_names_its_floor_and_its_reason(text):
    result, (kind, floor) = ts.antiderivative(text, "x"), NOT_ELEMENTARY[text]
    why = pickle.loads(pickle.dumps(result)).obstruction()
    assert why.kind() == kind and f"on the floor of {floor}," in str(why)
    assert result.verify() and "not elementary" in str(result.steps())


@pytest.mark.parametrize(
    "text, remainder",
    [
        ("1/log(x)^2 + exp(x + exp(x))", "1/log(x)"),
        ("exp(x)/x^3", "exp(x)/(2*x)"),
        ("x^4*exp(-x^2)", "3/4*exp(-x^2)"),
        ("log(x)/(x + 1) + log(x)/x", "log(x)/(x + 1)"),
        ("x*tan(x)^3", "-x*tan(x)"),
        ("(2 + exp(x))/(x + exp(x)) + 1/(1 + exp(x))", "(2 - x)/(x + exp(x))"),
    ],
)
def test_the_remainder_is_minimal(text, remainder):
    gap = ts.antiderivative(text, "x").remainder() - expression(remainder)
    assert gap.normalize().is_trivial_zero()


@pytest.mark.parametrize(
    "text, answer",
    [
        ("(2*x + cos(x))/(x^2 + sin(x))", "log(x^2 + sin(x))"),
        ("x^2/(x*sin(x) + cos(x))^2", "-(x*cos(x) - sin(x))/(x*sin(x) + cos(x))"),
        ("(1 + exp(x))/((x + exp(x))^2 + 1)", "arctan(x + e^x)"),
        ("x*sin(2*arctan(x))", "2*x - 2*arctan(x)"),
        ("(log(x) - 1)/(x^2 + log(x)^2)", "arctan(x/log(x))"),
    ],
)
def test_an_answer_is_real_and_in_the_users_functions(text, answer):
    assert str(ts.integrate(text, "x")) == answer


@pytest.mark.parametrize(
    "text",
    [
        "1/(x*log(exp(x)))",
        "1/(x*arctanh(tanh(x)))",
        "1/(x*log(x)*log(x^2))",
        "1/(x*log(x)*log(x^a))",
    ],
)
def test_an_answer_has_a_value_where_related_functions_are_equal(text):
    f, F = expression(text), ts.integrate(text, "x")
    for start in (QQ(2), -2 + 5 * I):
        step, values = QQ(10) ** -20, {SR.var("a"): QQ(3) / 2}
        slope = (F.subs(values).subs(x=start + step) - F.subs(values).subs(x=start)) / step
        assert abs((slope - f.subs(values).subs(x=start)).n(300)) < 1e-15


def test_an_integer_multiple_of_an_angle_has_no_generic_no():
    assert not ts.antiderivative("sin(n*x)/cos(x)", "x").is_elementary()
    assume(SR.var("n"), "integer")
    with pytest.raises(NotImplementedError, match="integer n"):
        ts.antiderivative("sin(n*x)/cos(x)", "x")


def test_a_curve_may_have_transcendental_coefficients():
    result = ts.antiderivative("(1 + exp(x))/(y*(5*y^4 + 1))", "x", curve="y^5 + y - x - exp(x)")
    assert str(result) == "log(y)" and result.verify()
    assert not ts.antiderivative("y", "x", curve="y^2 - log(x)").is_elementary()
    assert ts.antiderivative("y*exp(x)", "x", curve="y^2 - x^2").verify()


def test_limits_real_forms_and_corners_in_a_tower():
    assert ts.integrate("exp(-x - exp(-x))", "x", -Infinity, Infinity) == 1
    assert ts.integrate("(1 + exp(x))/(x + exp(x))", "x", real=True).subs(x=-2).n().imag() == 0
    F = ts.integrate("abs(x)*exp(x^2 + exp(x^2))", "x")
    assert (F(x=1) - F(x=-1)).n() == pytest.approx(expression("exp(e) - e").n())


def test_special_forms_reach_a_term_of_a_sum():
    result = ts.antiderivative("log(x) + 1/sqrt(cos(x))", "x")
    assert "elliptic_f" in str(result.expression(elliptic=True))


@pytest.mark.parametrize(
    "text",
    [
        "x*exp(x^2)",
        "x*arctan(x)",
        "x*tan(x)^2",
        "exp(x)*(log(x) + 1/x)",
        "(1 + 1/x)*sqrt(x + log(x))",
    ],
)
def test_verify_notices_an_equation_that_is_wrongly_given_up(text, monkeypatch):
    def idle(module):
        real = module.risch_operator

        def make(field, rate):
            operator = real(field, rate)
            own = lambda functions, **_: [Reduction(g * 0, g) for g in functions]  # noqa: E731
            return type(
                "Idle",
                (type(operator),),
                {"reduce": staticmethod(own), "__init__": object.__init__},
            )()

        monkeypatch.setattr(module, "risch_operator", make)

    idle(line_integral)
    idle(curve_integral)
    result = ts.antiderivative(text, "x")
    assert not result.is_elementary() and result.verify() is False


def test_verify_notices_a_constant_residue_that_is_called_moving(monkeypatch):
    monkeypatch.setattr(line_integral, "_is_constant", lambda *_: False)
    result = ts.antiderivative("(1 + exp(x))/(x + exp(x))", "x")
    assert not result.is_elementary() and result.verify() is False


def test_verify_notices_a_relation_among_the_monomials(monkeypatch):
    monkeypatch.setattr(Tower, "_is_independent", lambda *_: True)
    result = ts.antiderivative("exp((x + 1)^2)/(x*exp(x^2 + 2*x))", "x")
    assert not result.is_elementary() and result.verify() is False
