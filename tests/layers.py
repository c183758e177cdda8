"""Fields and curves in the package's own types, with Sage's beside them."""

from functools import cache
from random import Random

from hypothesis import strategies as st
from oracles import curve
from sage.all import GF, QQ, FunctionField, NumberField, PolynomialRing, QuadraticField, next_prime

from trager_sage.curves.function import Function
from trager_sage.function_fields.constants import sage_constants
from trager_sage.function_fields.function_field import sage_curve

T = PolynomialRing(QQ, "T").gen()
ROOT_2 = QuadraticField(2, "s")
LINE = FunctionField(QQ, "a")
FIELDS = {
    "rationals": QQ,
    "quadratic": ROOT_2,
    "not integral": NumberField(4 * T**3 - T / 9 + 2, "s"),
    "tower": ROOT_2.extension(T**2 - 3, "r"),
    "parameters": PolynomialRing(QQ, "a,b").fraction_field(),
    "root of a parameter": LINE.extension(LINE["s"].gen() ** 2 - 1 / (LINE.gen() + 1), "s"),
    "prime": GF(7),
    "prime power": GF(9, "s"),
    "long prime": GF(next_prime(2**70)),
}
CURVES = {
    "elliptic": ("y^2 - x^3 - 1", QQ),
    "quartic": ("y^2 - 2*x^4 - x - 1", QQ),
    "cyclic": ("y^4 - 3*x^3*(x - 1)^2*(x + 1)", QQ),
    "Klein": ("y^3 + x^3*y + x", QQ),
    "not monic": ("x^2*y^3 + (x + 1)*y + x^3 - 2", QQ),
    "cusps": ("(y^2 - x^3)^2 - x^7", QQ),
    "number field": ("y^3 + s*x*y + x^2 - 1", ROOT_2),
    "parameter": ("y^2 - x^3 - a*x - 1", FIELDS["parameters"]),
    "finite": ("y^3 + x^2*y + x^5 + x^2", GF(7)),
    "wild": ("y^2 + x^2*y + x^7 + x", GF(2)),
    "wild extension": ("y^3 - s*x^2*y + x^4 + x^5", GF(9, "s")),
}
CHARACTERISTIC_ZERO = [name for name, (_, field) in CURVES.items() if not field.characteristic()]

chances = st.integers(0, 10**6).map(Random)


def constants(name):
    return sage_constants(FIELDS[name])


def scalar(converter, chance):
    """Return a small nonzero scalar that involves every generator."""
    while True:
        terms = [converter.field.random(chance), *map(converter.scalar, converter.generators)]
        top, bottom = (sum(t * chance.randint(-2, 3) for t in terms) + 1 for _ in "tb")
        if top != 0 and bottom != 0:
            return top / bottom if chance.random() < 0.3 else top


def polynomial(converter, chance, degree):
    return converter.field.polynomial([scalar(converter, chance) for _ in range(degree + 1)])


@cache
def model(name):
    return sage_curve(curve(*CURVES[name])[0])


def function(on, chance, degree=1):
    """Return a nonzero function with small coordinates and one pole."""
    field = on.field
    row = [
        field.polynomial([field.random(chance) for _ in range(degree + 1)]) for _ in on.exponents
    ]
    row[-1] = row[-1] or field.one
    return Function(on, row, field.x - field.random(chance))
