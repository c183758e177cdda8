"""What earlier releases stored still opens."""

import pickle
from pathlib import Path

import pytest
from oracles import x
from sage.all import SR
from sage.symbolic.function_factory import function_factory

import trager_sage as ts


def stored(name):
    return pickle.loads((Path(__file__).parent / name).read_bytes())


@pytest.mark.parametrize(
    "kind, printed",
    [
        ("result", "root_sum(t^3 + a*t + 1, t, log(-t + x)/(3*t^2 + a))"),
        ("derivation", "1. We integrate 1/(x^3 + a*x + 1) with respect to x."),
        ("obstruction", "modulo the good prime 11, the Cartier operator moves"),
        ("divisor", "Place (X, y - 1) - Place (1/X, 1/X^2*y)"),
        ("expansion", "X = t + O(t^5), y = 1 + 1/2*t^3 + O(t^4)"),
        ("normal form", "NormalForm(exact=2/5*X*y, logarithmic=0, first_kind=(-2/5)"),
        ("evidence", "TorsionEvidence(order=3, function=y - 1, orders={})"),
        ("root sum", "root_sum(t^3 + a*t + 1, t, log(-t + x)/(3*t^2 + a))"),
        ("root", "x + root_of(t^3 + t + 1, 1)"),
        ("integral", "integrate(1/sqrt(-x^5 + 1), x, 0, 1)"),
        ("limits", "Limits(degree=10000"),
    ],
)
def test_every_kind_of_object_of_format_1_opens(kind, printed):
    if kind in ("normal form", "evidence"):
        # These hold Sage's own elements, whose pickles an older Sage cannot read.
        pytest.importorskip("sage.rings.function_field.element_rational")
    assert repr(pickle.loads(stored("format_1_other_kinds.pickle")[kind])).startswith(printed)


def test_expressions_of_format_1_keep_their_values():
    samples = stored("format_1_other_kinds.pickle")
    total, root, integral = (pickle.loads(samples[k]) for k in ("root sum", "root", "integral"))
    assert total.diff(x).subs(x=1, a=2).n() == pytest.approx(1 / 4)
    assert (root - x).n() == ts.root_of(x**3 + x + 1, 1).n()
    assert integral.n() == pytest.approx(1.253730624817207)


def test_format_2_opens_with_its_assumptions_witnesses_and_functions():
    samples = stored("format_2.pickle")
    assert samples["assumed"].is_elementary() and samples["assumed"].verify()
    assert "no such point" in repr(samples["assumed"])
    assert samples["witness"].obstruction().witness()[x].real() < 0
    assert ts.torsion_order(samples["divisor"]) == 3
    assert samples["group"].log(3 * samples["group"].gens()[1]) == (0, 3)
    assert samples["root sum"].diff(x).subs(x=1, a=2).n() == pytest.approx(1 / 4)
    assert samples["root"].subs(x=0).n() == pytest.approx(-0.682327803828019)
    assert samples["integral"].n() == pytest.approx(1.253730624817207)
    assert samples["cases"].subs(a=-4).n() == pytest.approx(-98 / 3)


def test_format_3_opens_with_its_formulas_declarations_and_functions():
    samples, a = stored("format_3.pickle"), SR.var("a")
    assert samples["formula"].verify()
    assert samples["formula"].expression().diff(x).subs(x=-4).n() == pytest.approx(-1)
    assert samples["declared"].is_elementary() and samples["declared"].verify(0, 1)
    assert samples["function"].expression() == function_factory("h", latex_name="H")(a) * x
    assert repr(samples["decimal"]).startswith("integrate(0.1")
