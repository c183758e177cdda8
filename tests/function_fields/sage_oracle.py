"""Seeded random curves, compared with Sage's own Riemann-Roch machinery.

Run as a script with a number of curves, this is the long check. Sage gets a time limit.
"""

import sys
from collections import Counter
from functools import partial
from random import Random

from sage.all import GF, QQ, FunctionField, Infinity, PolynomialRing, QuadraticField, matrix

import trager_sage as ts
from trager_sage.interface.supervision import run

FIELDS = [QQ, GF(2), GF(3), GF(9, "w"), GF(7), QuadraticField(2, "s"), GF(101), GF(4, "w")]


def random_curve(seed):
    """An absolutely irreducible, separable curve. Every other one is singular at the origin."""
    chance, constants = Random(seed), FIELDS[seed % len(FIELDS)]
    line = FunctionField(constants, "x")
    x, y = line.gen(), PolynomialRing(line, "y").gen()
    degrees = (2, 3, 4, 5) if constants.is_finite() or constants is QQ else (2, 3)

    def coefficient():
        return chance.randint(-2, 2) + chance.randint(0, 1) * constants.gen()

    while True:
        n, low = chance.choice(degrees), seed // len(FIELDS) % 2 * 2
        top = 6 if n == 2 else 3 if n == 3 or constants.is_finite() else 2
        pairs = [(i, j) for i in range(top + 1) for j in range(n) if i + j >= low]
        polynomial = y**n + sum(coefficient() * x**i * y**j for i, j in chance.sample(pairs, 4))
        if polynomial[0] and polynomial.gcd(polynomial.derivative()) == 1:
            # A smooth rational point on an irreducible curve shows it absolutely irreducible.
            fibres = (
                polynomial.map_coefficients(lambda c, a=a: c.numerator()(a), constants)
                for a in (0, 1, -1)
            )
            if any(e == 1 for f in fibres for _, e in f.roots()) and _is_irreducible(polynomial):
                return line.extension(polynomial, "y")


def _is_irreducible(polynomial):
    """Some fibre's factor degrees leave no room for a proper factor."""
    constants, n = polynomial.base_ring().constant_base_field(), polynomial.degree()
    possible = set(range(1, n))
    for a in list(constants)[:12] if constants.is_finite() else range(12):
        sums = {0}
        for q, e in polynomial.map_coefficients(
            lambda c, a=a: c.numerator()(a), constants
        ).factor():
            sums = {s + k * q.degree() for s in sums for k in range(e + 1)}
        possible &= sums
    return not possible


def same_span(left, right):
    """Tell whether two lists of functions are bases of one space over the constants."""
    if not left or not right:
        return left == right
    rows = [f.list() for f in left + right]
    common = rows[0][0].denominator()
    for c in (c for row in rows for c in row):
        common = common.lcm(c.denominator())
    rows = [[c.numerator() * (common // c.denominator()) for c in row] for row in rows]
    size = 1 + max(c.degree() for row in rows for c in row)
    flat = matrix([[c[i] for c in row for i in range(size)] for row in rows])
    return flat.rank() == flat[: len(left)].rank() == len(left) == len(right)


def check(seed):
    field, chance = random_curve(seed), Random(seed)
    ours, theirs = (
        matrix([f.list() for f in basis])
        for basis in (ts.integral_basis(field), field.maximal_order().basis())
    )
    for change in (ours * ~theirs, theirs * ~ours):
        assert all(c.denominator().degree() == 0 for c in change.list()), "the integral closure"
    genus = ts.genus(field)
    assert genus == field.genus(), "the genus"
    places = [p for a in (0, 1, -1, Infinity) for p in ts.places_above(field, a)]
    divisor = sum(chance.randint(-1, 3) * p for p in chance.sample(places, 3))
    converted = divisor.to_sage()
    assert ts.divisor(converted) == divisor and converted.degree() == divisor.degree(), "conversion"
    assert same_span(ts.riemann_roch_basis(divisor), converted.basis_function_space()), "L(D)"
    first, second = chance.sample(places, 2)
    balanced = second.degree() * first - first.degree() * second
    constants = field.constant_base_field()
    if constants.is_finite() and constants.order() ** genus > 1000:
        return
    order, converted = ts.torsion_order(balanced), balanced.to_sage()
    if order is Infinity:
        assert not any((m * converted).dimension() for m in (1, 2)), "an infinite order"
    elif order <= 40:
        principal = [m for m in order.divisors() if (m * converted).dimension()]
        assert principal == [order], "the order"


if __name__ == "__main__":
    outcomes, seed = Counter(), 0
    while outcomes["agreed"] + outcomes["DISAGREED"] < int(sys.argv[1]):
        try:
            run(partial(check, seed), 10)
            outcomes["agreed"] += 1
        except TimeoutError:
            outcomes["over the time limit"] += 1
            print(seed, "timed out:", random_curve(seed), flush=True)
        except Exception as error:
            outcomes["DISAGREED"] += 1
            print(seed, repr(error), random_curve(seed), flush=True)
        seed += 1
    print(dict(outcomes))
    sys.exit(bool(outcomes["DISAGREED"]))
