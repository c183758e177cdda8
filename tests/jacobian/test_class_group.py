"""Orders of divisor classes over finite fields."""

import pytest
from oracles import curve
from sage.all import GF, Infinity

import trager_sage as ts
from trager_sage.jacobian import class_group


@pytest.mark.parametrize("wrong", [1, 4, 35])
def test_a_class_number_that_does_not_kill_the_class_is_an_error(wrong, monkeypatch):
    field = curve("y^2 - x^3 - 1", GF(101))[0]
    divisor = ts.places_above(field, 0)[0] - ts.places_above(field, Infinity)[0]
    assert ts.torsion_order(divisor) == 3
    monkeypatch.setattr(class_group, "l_polynomial", lambda _: [wrong])
    with pytest.raises(ArithmeticError, match="does not kill"):
        ts.torsion_order(divisor)
