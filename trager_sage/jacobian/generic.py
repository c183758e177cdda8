"""Orders and relations by the group law alone, for fields too large for a factor base."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count, product
from math import isqrt, prod

from flint import fmpz
from sage.matrix.matrix2 import Matrix

from ..curves.divisor import Divisor
from ..steps import step
from .classes import add_classes, is_principal, multiply_class, rational_place
from .lattices import Vector, intersection, lattice

Named = tuple[tuple[str, str], Divisor]
"""The name of a class, and a small divisor in it."""


class Names:
    """Names each class of degree 0, by the first ``D - (g - r)*P`` that has one section."""

    def __init__(self, divisor: Divisor) -> None:
        place = rational_place(divisor.curve)
        if place is None:
            raise NotImplementedError("the field is too large for a curve without a rational place")
        self._place, self.zero = place, multiply_class(place, -divisor.curve.genus)

    def __call__(self, shifted: Divisor) -> Named:
        """Name a class to which ``zero`` has been added."""
        moved, steps = shifted, 0
        while len(sections := moved.sections()) > 1:
            moved, steps = moved + self._place, steps + 1
        moved = moved.minus_member(sections[0])
        return moved.key(), moved + self._place * -steps if steps else moved


def killing_multiple(divisor: Divisor, guess: int, error: int, *, widens: bool = True) -> int:
    """Return a multiple of the order, by baby steps and giant steps around a guess.

    If the search ``widens`` until it meets one, the guess bears on the time alone. Else it may
    return 0.
    """
    name, width, babies = Names(divisor), isqrt(2 * error) + 1, {}
    step("%d baby steps and giant steps", width)
    current = name.zero
    for baby in range(width):
        key, current = name(current)
        if key in babies:
            return baby
        babies[key], current = baby, current + divisor
    stride = multiply_class(divisor, width).reduced()[0]
    start = multiply_class(divisor, guess) + name.zero
    strides, walkers = {1: stride, -1: -stride}, {1: start, -1: start - stride}
    for giant in count() if widens else range(error // width + 1):
        for sign, at in ((1, guess + giant * width), (-1, guess - (giant + 1) * width)):
            key, walker = name(walkers[sign])
            if key in babies and at != babies[key]:
                return abs(at - babies[key])
            walkers[sign] = walker + strides[sign]
    return 0


def _prime_powers(multiple: int) -> list[tuple[int, int]]:
    return [(int(p), int(e)) for p, e in fmpz(multiple).factor()]


def order_dividing(divisor: Divisor, multiple: int) -> int:
    """Return the order of a class that a number kills, which is checked."""
    if is_principal(divisor):
        return 1
    factors = _prime_powers(multiple)
    if len(factors) < 2:
        for prime, exponent in factors:
            for power in range(1, exponent + 1):
                if is_principal(divisor := multiply_class(divisor, prime)):
                    return int(prime**power)
        raise ArithmeticError("a class number does not kill a divisor class")
    half = prod(p**e for p, e in factors[: len(factors) // 2])
    parts = (half, multiple // half)
    return prod(order_dividing(multiply_class(divisor, multiple // part), part) for part in parts)


def _coordinates(target: Divisor, basis: list[Divisor], prime: int) -> Vector | None:
    """Write a class in independent classes of a prime order, if it is in their span."""
    name, width = Names(target), isqrt(prime - 1) + 1

    def box(start: Divisor, strides: list[Divisor]) -> dict[tuple[str, str], tuple[int, ...]]:
        layer = [name(start)]
        for stride in strides:
            layer = [named for first in layer for named in _line(name, first, stride, width)]
        return dict(
            zip((k for k, _ in layer), product(range(width), repeat=len(strides)), strict=True)
        )

    babies = box(name.zero, basis)
    giants = box(name.zero + target, [multiply_class(b, -width) for b in basis])
    for key in giants.keys() & babies.keys():
        return [(a + width * b) % prime for a, b in zip(babies[key], giants[key], strict=True)]
    return None


def _line(name: Names, first: Named, stride: Divisor, length: int) -> list[Named]:
    found = [first]
    while len(found) < length:
        found.append(name(found[-1][1] + stride))
    return found


@dataclass(frozen=True)
class _Element:
    """A class of a prime power ``order``, which is this ``vector`` in the given ones."""

    divisor: Divisor
    vector: Vector
    order: int


def _sylow_relations(divisors: list[Divisor], prime: int, power: int) -> list[Vector]:
    """Return the relations among classes that a prime power kills.

    They are inserted one by one into a basis. The multiple of prime order of a new class is either
    independent of those of the basis, or shows how to lower its order or that of a member.
    """
    basis: list[_Element] = []
    found = []

    def socle(element: _Element) -> Divisor:
        return multiply_class(element.divisor, element.order // prime)

    for i, divisor in enumerate(divisors):
        vector = [int(i == j) for j in range(len(divisors))]
        new = _Element(divisor, vector, order_dividing(divisor, power))
        while new.order > 1:
            weights = _coordinates(socle(new), list(map(socle, basis)), prime) if basis else None
            if weights is None:
                basis.append(new)
                break
            terms = [(c, member) for c, member in zip(weights, basis, strict=True) if c]
            least = min((member for _, member in terms), key=lambda member: member.order)
            if least.order < new.order:
                basis[[member is least for member in basis].index(True)], new = new, least
                continue
            divisor, vector = new.divisor, new.vector
            for c, member in terms:
                times = -c * member.order // new.order
                divisor = add_classes(divisor, multiply_class(member.divisor, times))
                vector = [a + times * b for a, b in zip(vector, member.vector, strict=True)]
            new = _Element(divisor, vector, order_dividing(divisor, new.order))
        else:
            found.append(new.vector)
    return found + [[member.order * c for c in member.vector] for member in basis]


def relations_dividing(divisors: list[Divisor], multiple: int) -> Matrix:
    """Return the lattice of relations among classes that a number kills."""
    size = len(divisors)
    found = lattice([[int(i == j) for j in range(size)] for i in range(size)], size)
    for prime, exponent in _prime_powers(multiple):
        step("discrete logarithms modulo %d", prime)
        parts = [multiply_class(divisor, multiple // prime**exponent) for divisor in divisors]
        found = intersection(found, lattice(_sylow_relations(parts, prime, prime**exponent), size))
    return found


def are_independent(divisors: list[Divisor], orders: list[int]) -> bool:
    """Tell whether classes that some invariants kill span a group with those invariants."""
    if order_dividing(divisors[-1], orders[-1]) < orders[-1]:
        return False
    for prime, _ in _prime_powers(orders[-2]) if orders[1:] else ():
        pairs = zip(divisors, orders, strict=True)
        socle = [multiply_class(d, order // prime) for d, order in pairs if order % prime == 0]
        if any(_coordinates(d, socle[:i], prime) is not None for i, d in enumerate(socle)):
            return False
    return True
