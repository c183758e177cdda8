"""Places of small degree, and functions whose zeros are among them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import product
from operator import add
from random import Random

from ..constants.elements import Poly
from ..constants.field import FiniteField, monic
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import at_infinity
from ..curves.ideal import Ideal
from ..curves.matrices import Matrix, Row, combine, determinant
from ..curves.order import Order
from ..curves.places import places_above
from .presentation import Sparse, added

POLES = 0
"""The number of the divisor of poles of ``x``, which counts as one more member."""
MOST_TRIALS = 30
"""So many functions are taken from one Riemann-Roch space."""

Zeros = list[tuple[Ideal, int]]


class _Powers:
    """A place, with the powers that valuations have needed."""

    def __init__(self, place: Ideal) -> None:
        self.place, self._powers = place, [place]

    def valuation(self, rows: Matrix) -> int:
        """Return the least order of some elements, of which one is not zero."""
        order = 0
        while not any(any(self._powers[order].reduce(row)) for row in rows):
            order += 1
            if order == len(self._powers):
                self._powers.append(self._powers[-1] * self.place)
        return order


class FactorBase:
    """The ``members`` that have been met, above irreducibles of degree up to ``bound``."""

    def __init__(self, curve: Curve, bound: int) -> None:
        assert isinstance(curve.field, FiniteField)
        self.curve, self.field, self.bound, self.chance = curve, curve.field, bound, Random(0)
        poles = Ideal.of_polynomial(curve.order_at_infinity, curve.field.x)
        self.members = [Divisor.of_ideal(curve, poles)]
        self._numbers: dict[tuple[bool, str], int] = {}
        self._fibres: dict[tuple[bool, str], list[_Powers]] = {}

    def _key(self, place: Ideal) -> tuple[bool, str]:
        return place.order is self.curve.order, place.key()

    def knows(self, zeros: Zeros) -> bool:
        """Tell whether some places are all members."""
        return all(self._key(place) in self._numbers for place, _ in zeros)

    def vector(self, zeros: Zeros) -> Sparse:
        """Make some places members, and return their sum."""
        for place, _ in zeros:
            if self._numbers.setdefault(self._key(place), len(self.members)) == len(self.members):
                self.members.append(Divisor.of_ideal(self.curve, place))
        return {self._numbers[self._key(place)]: order for place, order in zeros}

    def _above(self, order: Order, prime: Poly) -> list[_Powers]:
        key = order is self.curve.order, str(prime)
        if key not in self._fibres:
            self._fibres[key] = [_Powers(place) for place, _ in places_above(order, prime)]
        return self._fibres[key]

    def add_random_places(self) -> None:
        """Take the small places above a random polynomial, which relations may never reach."""
        degree = self.chance.randint(1, self.bound)
        scalars = [self.field.random(self.chance) for _ in range(degree)]
        for prime, _ in self.field.factor(self.field.polynomial([*scalars, 1])):
            fibre = (powers.place for powers in self._above(self.curve.order, prime))
            self.vector([(place, 1) for place in fibre if place.degree <= self.bound])

    def _zeros(self, row: Row, prime: Poly, degree: int, known: Ideal) -> Zeros:
        """Return the zeros above a prime that an element of an ideal has beyond that."""
        is_shared = not known.minimum % prime
        if degree == prime.degree() and not is_shared:
            return [(Ideal.of_polynomial(known.order, prime).with_element(row), 1)]
        found = []
        for powers in self._above(known.order, prime):
            if powers.place.degree <= degree and (order := powers.valuation([row])):
                order -= powers.valuation(known.rows) if is_shared else 0
                found += [(powers.place, order)] if order else []
                degree -= order * powers.place.degree
        return found

    def _is_cheap(self, prime: Poly, multiplicity: int, known: Ideal) -> bool:
        """Tell whether a prime is small, and a large one needs no factoring of its fibre."""
        is_simple = multiplicity == 1 and bool(known.minimum % prime)
        is_tiny = 2 * prime.degree() <= self.bound or self.field.size ** prime.degree() < 200
        return prime.degree() <= self.bound and (is_simple or is_tiny)

    def padding(self, degree: int, wanted: list[int]) -> Sparse:
        """Return some members that, beside so many other zeros, leave a pencil of least degree."""
        curve, chosen = self.curve, list(wanted)
        chosen += self.chance.choices(range(len(self.members)), k=2)
        used = degree + sum(self.members[i].degree for i in chosen)
        # Fewer zeros than the genus would leave only functions of a subfield.
        # So would whole fibres, and repeating one member avoids those.
        is_repeated = self.chance.random() < 0.5
        least = (curve.genus + 2) * curve.constant_degree + is_repeated * used
        while used <= least:
            chosen.append(chosen[-1] if is_repeated else self.chance.randrange(len(self.members)))
            used += self.members[chosen[-1]].degree
        room = (-sum(curve.exponents) - used - 2 * curve.constant_degree) % curve.degree
        while fitting := [i for i, member in enumerate(self.members) if member.degree <= room]:
            chosen.append(self.chance.choice(fitting))
            room -= self.members[chosen[-1]].degree
        return {i: chosen.count(i) for i in chosen}

    def divisor(self, vector: Sparse) -> Divisor:
        """Return a sum of members."""
        return reduce(add, (self.members[i] * m for i, m in vector.items()))

    def _functions(self, zeros: Divisor, level: int) -> Iterator[tuple[Row, Matrix]]:
        """Yield functions with some zeros, and poles up to a power of ``x``, with matrices."""
        field, basis = self.field, zeros.normal_basis
        rows = [[a.left_shift(j) for a in f.row] for d, f in basis for j in range(level - d + 1)]
        matrices = [self.curve.order.matrix(row) for row in rows]
        lines = [[matrix[i] for matrix in matrices] for i in range(self.curve.degree)]
        if field.size ** (len(rows) - 1) > MOST_TRIALS:
            draws = ([field.random(self.chance) for _ in rows[1:]] for _ in range(MOST_TRIALS))
        else:
            numbers = list(product(range(field.size), repeat=len(rows) - 1))
            self.chance.shuffle(numbers)
            draws = (list(map(field.element, choice)) for choice in numbers)
        first = self.chance.randrange(len(rows))
        for scalars in draws:
            weights = [field.one * c for c in (*scalars[:first], field(1), *scalars[first:])]
            matrix = [combine(weights, line) for line in lines]
            yield matrix[0], matrix

    def complements(self, zeros: Divisor) -> Iterator[tuple[Zeros, int]]:
        """Yield small places whose sum with an effective divisor is a multiple of the poles."""
        known, x = zeros.finite.norm(), self.field.x
        least, *others = (d for d, _ in zeros.normal_basis)
        level = min([least + 1, *others])
        # If all are multiples of one by polynomials, only that one is of use.
        level = level if min(others, default=level + 1) <= level else least
        for row, matrix in self._functions(zeros, level):
            norm = monic(determinant(matrix))
            factors = self.field.factor(norm // known)
            if all(self._is_cheap(q, e, zeros.finite) for q, e in factors):
                found = [
                    z for q, e in factors for z in self._zeros(row, q, e * q.degree(), zeros.finite)
                ]
                local, top = at_infinity(self.curve, row)
                local = [a.left_shift(level - top) for a in local]
                if left := level * self.curve.degree - norm.degree() - zeros.infinite.degree:
                    found += self._zeros(local, x, left, zeros.infinite)
                yield found, level

    def relation(self, padding: Sparse, zeros: Zeros, top: int) -> Sparse:
        """Return the divisor of the function that ``complements`` has found for some members."""
        return added(added(padding, 1, self.vector(zeros)), -top, {POLES: 1})
