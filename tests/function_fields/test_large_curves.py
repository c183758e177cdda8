"""Places and expansions on curves whose table of products would be too large to write down."""

from sage.all import QQ, FunctionField, Infinity, polygen

import trager_sage as ts


def test_a_deep_node_on_a_curve_of_degree_seventy():
    line = FunctionField(QQ, "x")
    x, Y = line.gen(), polygen(line, "Y")
    field = line.extension(Y**70 + Y**2 - x**24, "y")
    y, expansions = field.gen(), ts.puiseux_expansions(field, 0)
    assert [e.place() for e in expansions] == ts.places_above(field, 0)
    # Two branches y = x^12 and y = -x^12 meet, and the others start at the roots of y^68 = -1.
    assert [e.place().degree() for e in expansions] == [1, 1, 4, 64]
    assert sorted(e.series(y / x**12, 1)[0] for e in expansions[:2]) == [-1, 1]
    assert [e.valuation(y**68 + 1) for e in expansions] == [0, 0, 24, 24]
    far = ts.puiseux_expansions(field, Infinity)
    assert [(e.ramification_index(), e.valuation(y)) for e in far] == [(35, -12)] * 2
