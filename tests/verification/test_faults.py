"""``verify`` is False after a fault in any stage of the integrator."""

from dataclasses import replace

import pytest
from flint import fmpq
from oracles import curve, expression, x
from sage.all import function, log, sqrt

import trager_sage as ts
from trager_sage.definite import evaluation
from trager_sage.expressions import from_sage, to_sage, tree
from trager_sage.indefinite import verdict
from trager_sage.integration import cartier, decomposition, logarithmic_part, relations
from trager_sage.integration.differential import Differential, PartialFractions
from trager_sage.jacobian import exact_order
from trager_sage.problems import solution
from trager_sage.reading import constant_field, reader, transcendentals, witness
from trager_sage.real import limits
from trager_sage.real.cells import Cell
from trager_sage.writing import presentation

ORDER_29 = "(29*x^2 + 18*x - 3)/sqrt(x^6 + 4*x^5 + 6*x^4 - 12*x^3 + 33*x^2 - 16*x)"
ORDER_3 = "x/((x^3 + 8)*sqrt(x^3 - 1))"


def after(change):
    """Return a fault that changes the result of a function."""
    return lambda real: (
        lambda *arguments, **options: change(real(*arguments, **options), *arguments)
    )


def instead(other):
    return lambda real: other


def no_reduction(differential):
    zero = [differential.curve.field.zero] * differential.curve.degree
    return PartialFractions(differential.curve, zero, []), differential


def doubled(differential):
    return Differential(differential.curve, [2 * a for a in differential.row], differential.poles)


class NoShortcut:
    def __init__(self, classes):
        self.members = [(None, None, residue_class) for residue_class in classes]

    def search(self, least, most):
        return []


def moved_by_cartier(rest):
    return cartier.MovedByCartier(rest, cartier.reductions(rest.curve.field, 11)[0])


def infinite_order(divisor):
    return exact_order.InfiniteOrder(divisor, 5, 1, None)


FAULTS = {
    "reading: a cosine has the wrong sign": (
        "cos(pi/7)*x",
        from_sage,
        "cosine",
        after(lambda value, _: tree.scale(value, -1)),
    ),
    "reading: a decimal is off in its 40th digit": (
        "0.1/x",
        from_sage,
        "decimal",
        after(lambda value, _: value + fmpq(1, 10**40)),
    ),
    "reading: the wrong conjugate of a radical": (
        "(sqrt(2)*sqrt(3) + sqrt(6))*x",
        constant_field,
        "_vanishing",
        after(lambda right, names, factors, root: next(q for q in factors if q != right)),
    ),
    "reading: radicands of opposite sign are merged": (
        "sqrt(x - 1)*sqrt(1 - x) + 1/sqrt(1 - x)",
        reader,
        "is_positive_number",
        instead(lambda _: True),
    ),
    "reading: an unreached component gives a no": (
        "1/sqrt(1 - x^4) - 1/(sqrt(1 - x^2)*sqrt(1 + x^2))",
        witness.Search,
        "find",
        instead(lambda self, indicators: (0, next(self.points()))),
    ),
    "reading: a reached component is left out": (
        "(sqrt(x^2) - x)/sqrt(x^5 + 1)",
        witness.Search,
        "find",
        instead(lambda *_: None),
    ),
    "reading: a rational constant is taken for a transcendental": (
        "1/((x + 5*sin(2*arctan(1/2)) - 4)*sqrt(x^3 + 1))",
        transcendentals.NormalForm,
        "of",
        instead(lambda self, trees: trees),
    ),
    "reduction: nothing is reduced": (
        "x^2/sqrt(x^3 + 1)",
        decomposition,
        "hermite_reduce",
        instead(no_reduction),
    ),
    "reduction: the rest is doubled": (
        "sqrt(x^3 + 1)",
        decomposition,
        "hermite_reduce",
        after(lambda pair, _: (pair[0], doubled(pair[1]))),
    ),
    "residues: a class is lost": (
        "1/(x^3 + x)",
        logarithmic_part,
        "residue_classes",
        after(lambda classes, _: classes[1:]),
    ),
    "residues: none is found": (
        ORDER_3,
        logarithmic_part,
        "residue_classes",
        instead(lambda _: []),
    ),
    "torsion: the Cartier operator is said to move a logarithm": (
        ORDER_29,
        logarithmic_part,
        "refute",
        instead(moved_by_cartier),
    ),
    "verdict: an obstruction is overlooked": (
        "1/sqrt(x^3 + 1)",
        verdict,
        "obstructed_regions",
        instead(lambda _: []),
    ),
    "writing: the logarithms have the wrong sign": (
        "1/(x^3 + x + 1)",
        presentation,
        "logarithmic_part",
        after(lambda part, *_: tree.scale(part, -1)),
    ),
    "writing: a root is moved across a product": (
        "sqrt(x^3 + x^2)",
        solution,
        "write",
        after(lambda e, _: e.subs({sqrt(x**3 + x**2): x * sqrt(x + 1)}).canonicalize_radical()),
    ),
    "writing: Sage takes a real cube root": (
        "(-1)^(2/3)*x",
        to_sage,
        "principal_power",
        instead(lambda base, exponent: abs(base) ** exponent),
    ),
    "writing: the answer is infinite": (
        "1/x",
        solution,
        "write",
        after(lambda e, _: e + x / (sqrt(2) * sqrt(3) - sqrt(6))),
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_noticed(name, monkeypatch):
    text, owner, attribute, fault = FAULTS[name]
    assert ts.antiderivative(expression(text), x).verify()
    monkeypatch.setattr(owner, attribute, fault(getattr(owner, attribute)))
    result = ts.antiderivative(expression(text), x)
    result.expression(), result.obstruction() and result.obstruction().witness()
    monkeypatch.undo()
    assert result.verify() is False


def test_a_finite_order_that_is_called_infinite_is_noticed(monkeypatch):
    monkeypatch.setattr(logarithmic_part, "families", lambda curve, classes: [NoShortcut(classes)])
    assert ts.antiderivative(ORDER_29).verify()
    monkeypatch.setattr(relations, "exact_order", infinite_order)
    assert ts.antiderivative(ORDER_29).verify() is False


@pytest.mark.parametrize("form", ["curve", "field"])
def test_a_fault_on_a_curve_is_noticed(form, monkeypatch):
    def result():
        if form == "curve":
            return ts.antiderivative("y", "x", curve="y^3 + y - x")
        return ts.antiderivative(curve("y^3 + y - x")[2])

    assert result().verify()
    monkeypatch.setattr(solution, "write", after(lambda e, _: 2 * e)(solution.write))
    assert not result().verify()


def test_a_fault_in_a_form_that_was_asked_for_is_noticed():
    result = ts.antiderivative(1 / sqrt(1 - x**4), x)
    result.expression(elliptic=True), result.expression(plain=True)
    assert result.verify()
    result._known["elliptic_form"][0] *= 2
    assert not result.verify()


def test_a_jump_that_is_missed_is_noticed(monkeypatch):
    integrand = 1 / ((x**2 + x + 1) * sqrt(x**2 + 1))
    assert ts.antiderivative(integrand, x).verify(-3, 2)
    monkeypatch.setattr(evaluation, "check_value", lambda *_, **__: None)
    monkeypatch.setattr(limits, "cells", lambda f, interval: [Cell(interval, f)])
    assert not ts.antiderivative(integrand, x).verify(-3, 2)


def test_a_value_that_is_right_on_one_side_only_is_noticed():
    a = expression("a")
    result = ts.antiderivative(sqrt(x**2), x)
    assert result.verify(0, a) and not result.verify(0, a, a**2 / 2)


def test_a_witness_outside_the_assumptions_is_noticed():
    a = expression("a")
    result = ts.antiderivative(1 / sqrt(x**3 + a), x)
    assert result.verify()
    facts = replace(result._problem.assumptions, relations=(a < -100,))
    result._solution.problem = replace(result._problem, assumptions=facts)
    assert not result.verify()


def test_what_cannot_be_checked_is_not_called_true():
    with pytest.raises(NotImplementedError, match="cannot check"):
        ts.antiderivative("1/((x^2 + 3)*(x^3 + 2)^(1/3))").verify()
    with pytest.raises(NotImplementedError, match="cannot check"):
        ts.antiderivative(x).verify(0, 1, function("g")(1))


def test_a_value_needs_both_limits():
    with pytest.raises(TypeError, match="both"):
        ts.antiderivative(1 / x, x).verify(1, value=log(2))
