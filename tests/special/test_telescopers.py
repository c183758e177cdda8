"""Telescopers by their certificates, and their orders on families where those are known."""

from random import Random

import pytest
from oracles import expression, x
from sage.all import QQ, ComplexField, PolynomialRing, gcd

import trager_sage as ts

t, y, a = map(expression, "tya")


def family(seed):
    chance = Random(seed)

    def polynomial(degree):
        place = chance.randrange(degree)
        terms = (f"({chance.randint(-3, 3)} + {int(i == place)}*t)*x^{i}" for i in range(degree))
        return f"(x^{degree} + {' + '.join(terms)})"

    p, q, line = polynomial(chance.randint(2, 4)), polynomial(2), polynomial(1)
    return [
        f"1/sqrt({p})",
        f"x/({p})",
        f"{line}/{q}^(1/3)",
        f"sqrt({q})/(x + 5)",
        f"1/sqrt({line}*{q}) + x/{line}^2",
        f"1/sqrt({line}*(x^2 + a))",
        f"sqrt(x)/sqrt({q})",
        f"1/({line}*sqrt(x^3 + 7))",
        f"{line}^(1/4)*x^(1/3)/(x - 9)",
        f"sqrt(t + sqrt(x + {chance.randint(1, 9)}))/x",
    ][seed % 10]


def assert_certified(coefficients, certificate, derivatives, along_x, points):
    total = sum(p * f for p, f in zip(coefficients, derivatives, strict=True))
    for point in points:
        found, wanted = (e.subs(point).n(400) for e in (along_x(certificate), total))
        assert abs(found - wanted) <= 1e-60 * (1 + abs(wanted))


@pytest.mark.parametrize("seed", range(200))
def test_the_certificate_holds(seed):
    f, chance, field = expression(family(seed)), Random(seed), ComplexField(400)
    coefficients, certificate = ts.telescoper(f, x, t)
    ring = PolynomialRing(QQ, "t,a")
    assert gcd([ring(str(p)) for p in coefficients]).is_constant() and ring(str(coefficients[-1]))
    point = {s: field(chance.uniform(-2, 2), chance.uniform(-2, 2)) for s in (x, t, a)}
    derivatives = [f.diff(t, i) if i else f for i in range(len(coefficients))]
    assert_certified(coefficients, certificate, derivatives, lambda g: g.diff(x), [point])


@pytest.mark.parametrize(
    "text, order",
    [
        ("x/sqrt(x^2 + t)", 0),
        ("1/sqrt(x^2 + t)", 1),
        ("1/sqrt(x^3 + t)", 1),
        ("1/sqrt(x*(x - 1)*(x - t))", 2),
        ("1/(x*(x - 1)^2*(x - t))^(1/5)", 2),
        ("1/sqrt(x^5 + x + t)", 4),
        ("1/sqrt(x^7 + x + t)", 6),
    ],
)
def test_the_order_is_that_of_the_periods(text, order):
    """A generic family of genus g has 2g periods, and one that only scales has one."""
    coefficients, certificate = ts.telescoper(text, "x", "t", certificate=False)
    assert (len(coefficients) - 1, certificate) == (order, None)


def test_legendres_equation():
    found = ts.telescoper("1/sqrt(x*(x - 1)*(x - t))", "x", "t")[0]
    assert [p.expand() for p in found] == [1, 8 * t - 4, 4 * t**2 - 4 * t]


def test_a_family_of_plane_cubics():
    curve, field = y**3 + x**3 + 1 - 3 * t * x * y, ComplexField(400)

    def along(symbol):
        return lambda g: g.diff(symbol) - g.diff(y) * curve.diff(symbol) / curve.diff(y)

    derivatives = [1 / curve.diff(y)]
    coefficients, certificate = ts.telescoper(derivatives[0], x, t, curve=(curve, y))
    assert len(coefficients) == 3 and (coefficients[2] / (t**3 - 1)).normalize().is_numeric()
    derivatives += [along(t)(derivatives[0]), along(t)(along(t)(derivatives[0]))]
    roots = field["y"]("y^3 - 18*y + 9").roots(multiplicities=False)
    points = [{x: 2, t: 3, y: root} for root in roots]
    assert_certified(coefficients, certificate, derivatives, along(x), points)


@pytest.mark.parametrize(
    "arguments, words",
    [(("sin(t*x)", "x", "t"), "not an algebraic"), (("x", "x", "x"), "also a variable")],
)
def test_bad_input(arguments, words):
    with pytest.raises(ValueError, match=words):
        ts.telescoper(*arguments)
