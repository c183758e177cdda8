"""Definite integrals, against mpmath's quadrature of SymPy's reading of the same text."""

from random import Random

import mpmath
import pytest
import sympy
from oracles import expression, x
from sage.all import QQ, SR, Infinity, assume, elliptic_ec, elliptic_kc, log, pi, sqrt

import trager_sage as ts
from trager_sage.real.cells import Cell


def numerical(text, *points):
    function = sympy.lambdify(sympy.Symbol("x"), sympy.sympify(text), "mpmath")
    with mpmath.workdps(60):
        ends = [
            sympy.sympify(str(p))._to_mpmath(200)
            if "oo" not in str(p)
            else mpmath.mpf(p.replace("oo", "inf"))
            for p in points
        ]
        if all(mpmath.isfinite(end) for end in ends) and len(ends) == 2:
            ends = mpmath.linspace(*ends, 5)
        return complex(mpmath.quad(function, ends, maxdegree=7))


def closed_and_right(text, *points):
    value = ts.integrate(text, "x", str(points[0]), str(points[-1]))
    assert "integrate" not in str(value)
    assert complex(value.n(70)) == pytest.approx(numerical(text, *points), rel=1e-12, abs=1e-14)
    return value


def elementary_problem(seed):
    chance = Random(seed)
    a, b, c, d = (chance.randint(1, 6) for _ in range(4))
    low, high = -QQ(chance.randint(1, 9)) / 3, QQ(chance.randint(1, 9)) / 4
    return [
        (f"(x^3 + {a})/((x^2 + {b})*(x^2 + x + {c}))", low, high),
        (f"(x^2 + {a})/(x^4 + {b}*x^2 + {c})", "-oo", 0, "oo"),
        (f"1/(x^3 + {a}*x + {b})", "oo", 1, 0),
        (f"(x + {a})*sqrt({b}*x^2 + x + {c})", high, low),
        (f"1/((x + {a})*sqrt(x*({b} - x)))", 0, b),
        (f"x^2/((x^2 + {a})*sqrt({b} - x^2))", f"-sqrt({b})", f"sqrt({b})"),
        (f"1/((x + {a})*x^(1/3))", 0, 1, "oo"),
        (f"sqrt({a} + sqrt(x + {b}))", -b, d),
        (f"(x + {a})/((x^2)^(1/4)*(x + 4))", low, 0, high),
        (f"1/((x^2 + {a})*sqrt(x^2 + {b}*x + {b * b + c}))", low, high),
    ][seed % 10]


@pytest.mark.parametrize("seed", range(100))
def test_elementary_values(seed):
    closed_and_right(*elementary_problem(seed))


def jumping_problem(seed):
    """The derivative of an inverse tangent whose argument has a zero and a pole in the interval."""
    chance = Random(seed)
    zero, pole = chance.sample(range(-2, 3), 2)
    radical = chance.choice(
        [f"sqrt(x^4 + {chance.randint(1, 5)})", f"sqrt(x^3 + {chance.randint(28, 40)})"]
    )
    ratio = expression(f"{radical}*(x - ({zero}))/({chance.randint(1, 4)}*(x - ({pole})))")
    return (ratio.diff(x) / (1 + ratio**2)).factor()


@pytest.mark.parametrize("seed", range(36))
def test_values_where_the_plain_antiderivative_jumps(seed):
    integrand = jumping_problem(seed)
    value = closed_and_right(str(integrand), *(QQ(k) / 2 for k in range(-6, 7))).n()
    result = ts.antiderivative(integrand, x)
    plain, mended = result.expression(), result.continuous(-3, 3)
    assert abs((plain.subs(x=3) - plain.subs(x=-3)).n() - value) > 1
    assert abs((mended.subs(x=3) - mended.subs(x=-3)).n() - value) < 1e-10


@pytest.mark.parametrize(
    "text",
    [
        "(x^4 - 3*x^2 + 6)/(x^6 - 5*x^4 + 5*x^2 + 4)",
        "(x^2 + 1)*x^2/((x^2 - 1)^4 + x^4)",
        "(x^2 + 1)*x^2/((x^2 - 1)^4 + x^3*(x^2 - 1) + x^4)",
        "(x^2 + 1)*x^4/((x^2 - 1)^6 + 2*x^6)",
    ],
)
def test_a_rational_function_has_a_continuous_answer(text):
    answer = ts.integrate(text, "x")
    change = (answer.subs(x=3) - answer.subs(x=-2)).n(100)
    assert complex(change) == pytest.approx(numerical(text, -2, -1, 0, 1, 2, 3), rel=1e-12)


RADICANDS = [
    ("(1 - x^2)*(A + 1 - x^2)", -1, 1),
    ("(x^2 - 1)*(x^2 - (A + 1)^2)", "A + 1", "A + 3"),
    ("x*(1 - x)*(A + 1 - x)", 0, 1),
    ("(x + 1)*(x^2 + A)", -1, 2),
    ("x^3 + A", 0, 3),
    ("x^4 + A", -1, 2),
    ("(x^2 + 1)*(x^2 + x + A)", -1, 1),
    ("(2 - x)*(x + 1)*(x^2 + A)", -1, 2),
    ("(x + 1)*x*(x - 2)*(x - 2 - A)", 0, 2),
    ("x^3 + A*x + 1", 0, 1),
    ("(x^2 - 2)*(x - 2 - A)", "-sqrt(2)", 1),
]
FACTORS = ["1", "x^2 + B", "1/(x + 1 + B)", "x", "1/(x^2 + B)"]


@pytest.mark.parametrize("seed", range(55))
def test_elliptic_values(seed):
    chance = Random(seed)
    radicand, *limits = (str(p).replace("A", str(1 + seed // 11 % 4)) for p in RADICANDS[seed % 11])
    factor = FACTORS[seed % 5].replace("B", str(chance.randint(1, 4)))
    closed_and_right(f"({factor})/sqrt({radicand})", *limits)


@pytest.mark.parametrize(
    "text",
    [
        "1/sqrt((1 - x^2)*(4 - x^2))",
        "x^2/sqrt(x^4 + x + 1)",
        "1/((x + 3)*sqrt(x^3 - x))",
        "sqrt(x + 2)*sqrt(x^2 + 1)",
        "sqrt(x + 1)/(sqrt(x - 2)*sqrt(x + 4))",
        "1/((x^2 + 2)*sqrt(1 - x^4))",
        "x^2/sqrt((1 - x^2)*(1 - m*x^2))",
        "1/((x - d)*sqrt((x - a)*(x - b)*(x - c)))",
    ],
)
def test_an_elliptic_form_differentiates_back_wherever_the_integrand_is_real(text):
    integrand = expression(text)
    answer = ts.integrate(integrand, x, elliptic=True)
    assert "elliptic" in str(answer) and "integrate" not in str(answer)
    values = {SR.var(name): QQ(k) / 7 for name, k in zip("mabcd", (2, -9, 1, 13, 30), strict=True)}
    derivative, compared = answer.diff(x), 0
    for k in range(-31, 32, 4):
        wanted, found = (e.subs(values).subs(x=QQ(k) / 6).n(100) for e in (integrand, derivative))
        if wanted.imag() == 0:
            assert abs(found - wanted) < 1e-15
            compared += 1
    assert compared


def test_famous_values():
    assert ts.integrate(1 / sqrt(1 - x**2), x, -1, 1) == pi
    assert ts.integrate(1 / (x**4 + 1), x, -Infinity, Infinity) == pi / sqrt(2)
    assert closed_and_right("1/sqrt(1 - x^4)", 0, 1).n() == pytest.approx(1.3110287771, abs=1e-10)


@pytest.mark.parametrize(
    "text, low, high",
    [
        ("1/x^2", -1, 1),
        ("1/x", -1, 1),
        ("1/sqrt(x^2 + 1)", 0, "oo"),
        ("1/(x^3 - 3)", 0, 2),
        ("1/sqrt(x^4 - x^2)", 0, 1),
    ],
)
def test_divergence(text, low, high):
    with pytest.raises(ValueError, match="Integral is divergent"):
        ts.integrate(text, "x", low, high)


def test_a_removable_singularity_and_a_complex_stretch():
    closed_and_right("(sqrt(x + 1) - 1)/x", -1, 0, 3)
    closed_and_right("sqrt(x^2 - 1)", -2, -1, 1, 3)
    closed_and_right("x^(1/3)", -8, 0, 1)


def test_what_has_no_closed_form_still_has_a_number():
    text = "x + 1/sqrt(x*(1 - x^5)*(x + 2))"
    value = ts.integrate(text, "x", 0, 1)
    assert str(value).startswith("integrate(") and str(value).endswith("+ 1/2")
    assert value.n() == pytest.approx(numerical(text, 0, 1).real, rel=1e-14)


def test_parameters_need_assumptions_that_settle_the_answer():
    a, m = SR.var("a m")
    assert ts.integrate(2 * x, x, m, a) == a**2 - m**2
    assert ts.integrate(1 / (x**2 + a**2), x, 0, Infinity).subs(a=-2) == pi / 4
    with pytest.raises(ValueError, match="sign of a"):
        ts.integrate(1 / (x**2 + a), x, 0, Infinity)
    assume(a > 1, m > 0, m < 1)
    assert ts.integrate(1 / (x**2 + a**2), x, 0, Infinity) == pi / (2 * a)
    assert ts.integrate(1 / x, x, 1, a) == log(a)
    assert str(ts.integrate(1 / sqrt((1 - x**2) * (1 - m * x**2)), x, 0, 1)) == str(elliptic_kc(m))
    assert str(ts.integrate(sqrt((1 - m * x**2) / (1 - x**2)), x, 0, 1)) == str(elliptic_ec(m))
    with pytest.raises(ValueError, match="divergent"):
        ts.integrate(1 / (x - m), x, 0, 1)


def test_a_value_that_quadrature_contradicts_is_an_error(monkeypatch):
    monkeypatch.setattr("trager_sage.real.limits.cells", lambda f, interval: [Cell(interval, f)])
    with pytest.raises(ArithmeticError, match="disagrees"):
        ts.integrate(jumping_problem(0), x, -3, 3)
