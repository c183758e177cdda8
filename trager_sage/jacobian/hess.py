r"""
The class group over a small finite field, from relations among places of small degree.

This is Hess's method. Functions with few zeros give relations, so their quotient maps onto the
group that the places generate. The Euler product bounds the class number within a factor below 2.
A quotient within those bounds is therefore the class group if its map is injective or onto.

- It is injective if its classes of prime order are independent, which a search shows where the
  rank is low.
- A nontrivial character sums to at most ``(2g - 2)*q^(r/2)`` over the points of degree ``r``, by
  Weil's theorem. It cannot be 1 on more than half of those and that bound, so those generate.

EXAMPLES::

    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: from trager_sage.jacobian.hess import Relations
    sage: K.<x> = FunctionField(GF(9)); R.<Y> = K[]
    sage: Relations(sage_curve(K.extension(Y^3 + Y - x^4, 'y')).curve).group.order
    4096
"""

from __future__ import annotations

from collections import Counter
from itertools import count, islice
from math import exp, isqrt

from sage.all import ZZ, xgcd

from ..curves.curve import Curve, remembered
from ..curves.divisor import Divisor
from ..curves.ideal import Ideal
from ..steps import step
from .classes import Combination, class_of, combined, rational_place
from .factor_base import MOST_TRIALS, POLES, FactorBase
from .generic import are_independent
from .lattices import invariants, lattice, smith_basis
from .point_counts import class_number_bounds, constants_size, point_count
from .presentation import Presentation, Sparse, added, presentation

MOST_BARREN = 500
"""After so many spaces without a relation, larger places are taken."""


def _character_bound(curve: Curve, degree: int) -> int:
    return isqrt((2 * curve.genus - 2) ** 2 * constants_size(curve) ** degree)


def _likely_points(curve: Curve, degree: int) -> int:
    size = constants_size(curve) ** degree
    return point_count(curve, degree) if size < 5000 else int(size)


def _generating_degree(curve: Curve) -> int:
    """Return a degree at which the points are likely to outnumber the sum of a character."""
    return next(
        r for r in count(1) if 4 * _likely_points(curve, r) > 5 * _character_bound(curve, r)
    )


def _cost(curve: Curve, bound: int) -> float:
    """Return about how many functions are tried, with places up to a degree."""
    size, weights = constants_size(curve), dict[int, int]()
    if size**bound > 10**5:
        return float("inf")
    for degree in range(1, bound + 1):
        weights[degree] = _likely_points(curve, degree) - sum(
            w for d, w in weights.items() if degree % d == 0
        )
    # The chance that the zeros are all small comes from the Euler product of the small places.
    terms = [
        sum(w for d, w in weights.items() if k % d == 0) / size**k
        for k in range(1, curve.genus + 2)
    ]
    chances = [1.0]
    for n in range(1, curve.genus + 2):
        chances.append(sum(a * b for a, b in zip(terms, chances[::-1], strict=False)) / n)
    density = exp(sum((term - 1) / k for k, term in enumerate(terms[:bound], 1)))
    places = 10 + sum(w / d for d, w in weights.items())
    trial = 1 + 15 / min(size + 1, MOST_TRIALS)
    return places * (20 + trial * density / max(chances[-1], 1e-30)) + places**3 / 3000


@remembered
def cheapest_bound(curve: Curve) -> tuple[float, int]:
    """Return the least cost of the method, and the largest degree of a place for that."""
    best = _cost(curve, 1), 1
    for bound in range(2, curve.genus + 2):
        # The places alone cost this much.
        if 10 * constants_size(curve) ** bound / bound < best[0]:
            best = min(best, (_cost(curve, bound), bound))
    return best


class Relations:
    """The divisor classes modulo the multiples of one ``unit`` of least degree, as a ``group``."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self.base = FactorBase(curve, cheapest_bound(curve)[1] * curve.constant_degree)
        self._rows: list[Sparse] = []
        self._uses = Counter[int]()
        self.unit: Sparse = {}
        self.group = self._complete()

    def _collect(self) -> None:
        base = self.base
        rarest = min(range(len(base.members)), key=lambda i: self._uses[i] + base.chance.random())
        self._uses[rarest] += 1
        padding = base.padding(0, [rarest])
        for zeros, top in islice(base.complements(base.divisor(padding)), 3):
            self._rows.append(base.relation(padding, zeros, top))
            self._uses.update(self._rows[-1].keys())
            if len(self._rows) % 100 == 0:
                step("%d relations among %d places", len(self._rows), len(base.members))

    def _generates(self) -> bool:
        curve, least = self.curve, self.curve.constant_degree
        degrees = [member.degree // least for member in self.base.members[POLES + 1 :]]
        for r in range(1, self.base.bound // least + 1):
            points = sum(degree for degree in degrees if r % degree == 0)
            if points > _character_bound(curve, r) and constants_size(curve) ** r < 100 * points:
                if 2 * points > point_count(curve, r) + _character_bound(curve, r):
                    return True
        return False

    def _is_injective(self, group: Presentation) -> bool | None:
        """Test the map to the class group, or return ``None`` if that would take long."""
        orders = invariants(relations := lattice(group.relations, len(group.essential)))
        ranks = {p: sum(d % p == 0 for d in orders) for p in ZZ(group.order).prime_factors()}
        steps = sum((isqrt(p - 1) + 1) ** (rank - 1) for p, rank in ranks.items() if rank > 1)
        if steps > 20 * len(self._rows) or (steps and not rational_place(self.curve)):
            return None
        essential = list(map(class_of, self.generators(group)))
        cyclic = [combined(vector, essential) for vector in smith_basis(relations)[0]]
        return not orders or are_independent(cyclic, orders)

    def _find_unit(self) -> bool:
        degree, self.unit = 0, {}
        for i, member in sorted(enumerate(self.base.members), key=lambda pair: pair[1].degree):
            if not degree or member.degree % degree:
                degree, left, right = map(int, xgcd(degree, member.degree))
                self.unit = added(added({}, left, self.unit), right, {i: 1})
        return degree == self.curve.constant_degree

    def _complete(self) -> Presentation:
        bounds = (class_number_bounds(self.curve, length) for length in count(1))
        (low, high), wanted = next((low, high) for low, high in bounds if high < 2 * low), 0
        enlarged = 0
        self._enlarge(0)
        while True:
            self._collect_until(wanted)
            size = len(self.base.members)
            step("the group of %d relations among %d places", len(self._rows), size)
            has_unit, wanted = self._find_unit(), len(self._rows) + size // 10 + 4
            group = presentation([self.unit, *self._rows], size) if has_unit else None
            if group is not None and group.order <= high and self._is_proved(group, low):
                return group
            if group is not None and group.order > high:
                # The missing relations are among the generators that are left.
                self._uses.subtract({i: self._uses[i] for i in group.essential})
            if len(self._rows) > 3 * max(size, enlarged) + 20:
                enlarged = len(self._rows)
                self._enlarge(1)

    def _enlarge(self, steps: int) -> None:
        self.base.bound += steps * self.curve.constant_degree
        for _ in range(6):
            self.base.add_random_places()

    def _is_proved(self, group: Presentation, least: int) -> bool:
        if self._generates():
            if group.order < least:
                raise ArithmeticError("the relations contradict the Euler product")
            return True
        verdict = group.order >= least and self._is_injective(group)
        if verdict is None:
            needed = _generating_degree(self.curve) * self.curve.constant_degree
            self.base.bound = max(self.base.bound, needed)
        return bool(verdict)

    def _collect_until(self, wanted: int) -> None:
        barren = 0
        while (before := len(self._rows)) < max(wanted, len(self.base.members) + 8):
            self._collect()
            barren = 0 if len(self._rows) > before else barren + 1
            if barren == MOST_BARREN:
                barren = 0
                self._enlarge(1)

    def generators(self, group: Presentation) -> list[Combination]:
        """Return classes of degree 0 for the essential generators of a group."""
        members, least = self.base.members, self.curve.constant_degree
        vectors = (added({i: 1}, -members[i].degree // least, self.unit) for i in group.essential)
        return [[(m, members[i]) for i, m in vector.items()] for vector in vectors]

    def log(self, divisor: Divisor) -> list[int]:
        """Write a class in the essential generators."""
        base, finite, infinite = self.base, divisor.finite, divisor.infinite
        # The denominators are equivalent to multiples of the poles of x.
        zeros = Divisor(
            self.curve, *(Ideal(ideal.order, ideal.rows) for ideal in (finite, infinite))
        )
        shift = finite.denominator.degree() + infinite.denominator.degree()
        while True:
            padding = base.padding(zeros.degree, [])
            for others, top in base.complements(zeros + base.divisor(padding)):
                if base.knows(others):
                    return self.group.log(
                        added({}, -1, base.relation(padding, others, top - shift))
                    )
