"""The judge of ``ranges.py`` tells right from wrong."""

from dataclasses import replace
from random import Random

import pytest
from mpmath import mp
from points import Region
from printed import value
from problems import Problem
from ranges import SYMBOLS, expression, judged_error, judged_value, posed
from sage.all import forget
from truth import Integral

CORNER = Problem("abs(x - a)", marks=["a"])
BY_CASES = "cases(((a < 0, 1/2 - a), (a > 1, a - 1/2), {}(1, a^2 - a + 1/2)))"
WAVES = Problem("sin(m*x)*sin(n*x)", stop="pi", properties={"m": "integer", "n": "integer"})
WAVES = replace(WAVES, relations=["m > 0", "n > 0"], lattices=[("0", "6/m"), ("0", "6/n")])
DECAY = Problem("exp(-a*x)", stop="oo", convergence=["a > 0"], exact="1/a")
POSITIVE_DECAY = replace(DECAY, relations=["real(a) > 0"])
COMPLEX_WAVE = Problem("exp(-x)*cos(a*x)", stop="oo", relations=["real(a) > 0"])
TOWER = Problem("x^exp(n)", stop="4", exact="4^(exp(n) + 1)/(exp(n) + 1)", relations=["n == 166"])
TOWER = replace(TOWER, properties={"n": "even"}, solutions={"n": ["166"]})
NEAR_POLE = Problem("1/(x - 1/2 - I*exp(a))", poles=["1/2 + I*exp(a)"], relations=["a == -1000"])
NEAR_POLE = replace(NEAR_POLE, solutions={"a": ["-1000"]})
GAP = Problem("x", "1", "1 + 10^(-3000)", orders=3000, exact="10^(-3000)")
CIRCLE = Problem("b", relations=["a^2 + b^2 == 1"], stop="a")
CIRCLE = replace(CIRCLE, solutions={"b": ["sqrt(1 - a^2)", "-sqrt(1 - a^2)"]})
CUBIC = Problem("1/(x^3 + x + 1)")
ROOT_SUM = "root_sum(t^3 + t + 1, t, (log(1 - t) - log(-t))/(3*t^2 + {}))"


@pytest.mark.parametrize(
    ("problem", "printed", "outcome"),
    [
        (CORNER, BY_CASES.format(""), "right value"),
        (CORNER, "a^2 - a + 1/2", "FAULT: wrong value"),
        (CORNER, BY_CASES.format("(a^2 == 1/2, 0), "), "FAULT: wrong value"),
        (CORNER, BY_CASES.format("(abs(a - 5/7) < 1/100, 0), "), "FAULT: wrong value"),
        (CORNER, BY_CASES.format("(a == 1, 1/0), "), "right value"),
        (CORNER, BY_CASES.format("(a > 3/4, NaN), "), "FAULT: undefined"),
        (CORNER, BY_CASES.format("") + " + 1/10^8", "FAULT: wrong value"),
        (CORNER, "integrate(abs(x - a), x, 0, 1)", "open"),
        (CORNER, "integrate(abs(u - a), u, 0, 1)", "FAULT: a foreign variable in the value"),
        (WAVES, "cases(((m == n, pi/2), (1, 0)))", "right value"),
        (WAVES, "0", "FAULT: wrong value"),
        (WAVES, "sin(pi*(m - n))/(2*(m - n))", "FAULT: undefined"),
        (POSITIVE_DECAY, "1/a", "right value"),
        (DECAY, "1/a", "FAULT: finite where it diverges"),
        (GAP, "(1 + 10^(-3000))^2/2 - 1/2", "right value"),
        (GAP, "0", "FAULT: wrong value"),
        (Problem("x", factor="exp(-5000)", orders=3000), "e^(-5000)/2", "right value"),
        (Problem("x", factor="exp(-5000)", orders=3000), "e^(-5000)/3", "FAULT: wrong value"),
        (CIRCLE, "a*b*(a^2 + b^2)", "right value"),
        (CIRCLE, "a*sqrt(1 - a^2)", "FAULT: wrong value"),
        (TOWER, "4*2^(2*e^n)/(e^n + 1)", "right value"),
        (TOWER, "2*2^(2*e^n)/(e^n + 1)", "FAULT: wrong value"),
        (NEAR_POLE, "2*I*arctan(e^(-a)/2)", "unjudged: no true value was found"),
        (CUBIC, ROOT_SUM.format(1), "right value"),
        (CUBIC, ROOT_SUM.format(2), "FAULT: wrong value"),
        (Problem("1/sqrt(1 - x^4)"), "elliptic_kc(-1)", "right value"),
        (Problem("1/(x^2 + 1)"), "-I*log(I)/2", "FAULT: I in a real value"),
    ],
)
def test_the_judge_tells_a_right_value_from_a_wrong_one(problem, printed, outcome):
    for seed in range(3):
        assert judged_value(problem, Region(problem, Random(seed)), printed).outcome == outcome


@pytest.mark.parametrize(
    ("problem", "error", "outcome"),
    [
        (DECAY, ValueError("Integral is divergent."), "FAULT: false divergence"),
        (replace(DECAY, relations=["a <= 0"]), ValueError("It is divergent."), "right divergence"),
        (DECAY, ValueError("convergence depends on a"), "refused: convergence depends on"),
        (POSITIVE_DECAY, ValueError("convergence depends on a"), "FAULT: false doubt"),
        (COMPLEX_WAVE, ValueError("convergence depends on a"), "refused: convergence depends on"),
        (DECAY, NotImplementedError("cannot expand a*x"), "refused: cannot expand"),
        (DECAY, NotImplementedError("cannot expand log(u0)"), "FAULT: a foreign variable"),
        (DECAY, ValueError(), "FAULT: an empty message"),
        (DECAY, IndexError("out of range"), "FAULT: IndexError"),
    ],
)
def test_the_judge_tells_a_refusal_from_a_fault(problem, error, outcome):
    assert judged_error(problem, Region(problem, Random(0)), error).outcome.startswith(outcome)


def test_a_value_is_also_evaluated_by_sage(monkeypatch):
    class Misprinted(type(expression("a"))):
        def __str__(self):
            return "1/a"

    monkeypatch.setattr("ranges.SHARE_THROUGH_SAGE", 1)
    right, wrong = expression("1/a"), Misprinted(expression("a").parent(), 2)
    outcomes = [
        judged_value(POSITIVE_DECAY, Region(POSITIVE_DECAY, Random(0)), result).outcome
        for result in (right, wrong)
    ]
    assert outcomes == ["right value", "FAULT: wrong value through Sage"]


def test_sage_is_given_the_problem_that_is_judged():
    for seed in range(400):
        problem, region, (integrand, *_) = posed(Random(seed))
        forget()
        assert not any(symbol.is_real() for symbol in SYMBOLS.values())
        if not problem.orders:
            with mp.workdps(40):
                names = {**region.generic[0].numbers(), "x": mp.mpf(0.377)}
                theirs, ours = value(str(integrand), names), value(problem.integrand, names)
                assert ours is None or abs(theirs - ours) <= abs(ours) / 10**20, problem


def test_values_by_construction_agree_with_the_quadrature():
    compared = 0
    for seed in range(400):
        problem, region, _ = posed(Random(seed))
        forget()
        for point in region.generic if problem.exact and not problem.orders else []:
            integral = Integral(replace(problem, exact=""), point)
            if integral.converges and (estimate := integral.estimate()):
                assert estimate.admits(Integral(problem, point).estimate().value), problem
                compared += 1
    assert compared > 30
