"""Short logands on ``y**n = p``, from reduced bases of the ideals of the residues.

Divisors that the map ``y -> zeta*y`` fixes, and ramified places, cancel from a sum of
conjugate logarithms. So a logand need only have the right divisor up to those. What is found
is proved by its norm; finding nothing proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from math import lcm

from flint import fmpq, fmpz

from ..constants.elements import Poly
from ..constants.polynomials import divides_a_power, inverse_mod, lift_root, reverse
from ..constants.reduction import BadReduction, word_reductions
from ..constants.roots import square_root
from ..curves.function import Function
from ..curves.matrices import Matrix, Row, combine, primitive, scalar_matrix, weak_popov
from ..curves.radical_curve import RadicalCurve
from ..jacobian.good_reduction import reduce_curve
from .logarithm import Logarithm
from .residue_classes import Places, ResidueClass, rational_multiple

Parts = list[tuple[int, Places]]


class _Lattice:
    """A reduced basis of the functions that vanish on a growing multiple of a divisor.

    A part with a negative multiplicity stands for the other places of its fibres.
    """

    def __init__(self, curve: RadicalCurve, parts: Parts, largest: int) -> None:
        self.curve, self.multiple = curve, 0
        field, n = curve.field, curve.degree
        self.finite = [
            (abs(weight), places.locus, self._forms(weight, self._values(places, weight, largest)))
            for weight, places in parts
            if places.locus is not None
        ]
        self.rows = scalar_matrix(field, n, field.one)
        self.weights, self.steps = list(curve.weights), [0] * n
        for weight, places in parts:
            if places.locus is None:
                precision = abs(weight) * largest
                values = zip(self._values(places, weight, largest), curve.exponents, strict=True)
                series = [reverse(field, a, precision - 1 + exponent) for a, exponent in values]
                forms = self._forms(weight, series)
                kept = range(1, n) if weight > 0 else range(1)
                self.rows = [
                    [form[i] for form in forms] + [row[j] for j in kept] + row
                    for i, row in enumerate(self.rows)
                ]
                self.weights = [n * (1 - precision)] * len(forms) + [self.weights[j] for j in kept]
                self.steps = [n * abs(weight)] * len(forms) + [0] * len(kept)

    def _values(self, places: Places, weight: int, largest: int) -> Row:
        """Expand the basis at some places, to the precision that the largest multiple needs."""
        curve, field, locus = self.curve, self.curve.field, places.locus
        polynomials = [curve.radicand, *curve.denominators]
        if locus is None:
            locus, polynomials = field.x, [reverse(field, a, a.degree()) for a in polynomials]
        precision = abs(weight) * largest
        root = lift_root(places.value, polynomials[0], curve.degree, locus, precision)
        modulus, power, values = locus**precision, field.one, [field.one]
        for denominator in polynomials[2:]:
            power = power * root % modulus
            is_one = denominator.degree() == 0
            values.append(power if is_one else power * inverse_mod(denominator, modulus) % modulus)
        return values

    def _forms(self, weight: int, values: Row) -> Matrix:
        """Return the linear forms that vanish with a function on the part."""
        if weight > 0:
            return [values]
        zero, n = self.curve.field.zero, len(values)
        return [
            [values[0], *(-values[j] if i == j else zero for i in range(1, n))] for j in range(1, n)
        ]

    def advance(self, multiple: int) -> list[tuple[int, Row]]:
        """Go to a larger multiple. Return the rows, with the degree of their other zeros."""
        n, zero = self.curve.degree, self.curve.field.zero
        weights = [w + step * multiple for w, step in zip(self.weights, self.steps, strict=True)]
        rows, zeros = self.rows, sum(self.steps) // n * multiple
        for weight, locus, forms in self.finite:
            done, modulus = locus ** (weight * self.multiple), locus ** (weight * multiple)
            zeros += len(forms) * modulus.degree()
            for form in forms:
                column = [[a % modulus] for a in form]
                rows = [[combine(row[-n:], column)[0] % modulus // done, *row] for row in rows]
                rows.insert(0, [modulus // done] + [zero] * len(self.rows[0]))
                rows = [row[1:] for _, row in weak_popov(rows, [1 << 40, *weights], n)[:-1]]
        reduced = weak_popov(rows, weights, n)
        self.rows, self.multiple = [row for _, row in reduced], multiple
        return [(degree - zeros, row[-n:]) for degree, row in reduced]

    def known_norm(self) -> Poly:
        """Return the norm of the finite part of the current multiple."""
        norm = self.curve.field.one
        for weight, locus, forms in self.finite:
            norm = norm * locus ** (weight * self.multiple * len(forms))
        return norm

    def _at_branch_point(self, rows: list[tuple[int, Row]]) -> Iterator[tuple[int, Row]]:
        """Yield the combination of the shortest rows that vanishes most at a branch point."""
        curve, field, n = self.curve, self.curve.field, self.curve.degree
        tied = [row for excess, row in rows if excess == rows[0][0]]
        for q, a in curve.factors[:1] if len(tied) > 1 and n > 2 else ():
            if q.degree() == 1:
                columns = sorted(range(n), key=lambda j: a * j % n)
                table = [
                    [(row[j] % q)[0] for j in columns] + [field(int(row is r)) for r in tied]
                    for row in tied
                ]
                weights = field.echelon(table)[-1][n:]
                yield rows[0][0], combine([field.one * w for w in weights], tied)

    def logand(self, multiple: int) -> Row | None:
        """Return a row whose other zeros and poles all cancel, if the reduced basis has one."""
        curve, n = self.curve, self.curve.degree
        rows = self.advance(multiple)
        for excess, row in chain(rows, self._at_branch_point(rows)):
            if excess == 0:
                return row
            # With n prime, a zero at a ramified place is a zero of the first coordinate.
            if fmpz(n).is_prime() and row[0].gcd(curve.branch).degree() == 0:
                continue
            cofactor = curve.order.norm(row) // self.known_norm()
            is_balanced = cofactor.degree() == excess or curve.weights[1] % n
            if is_balanced and divides_a_power(cofactor, curve.branch):
                return row
        return None


def _least_multiple(curve: RadicalCurve, parts: Parts, start: int, stop: int) -> int | None:
    """Scan the multiples in a range modulo a large prime."""
    for reduction in word_reductions(curve.field):
        try:
            image = reduce_curve(curve, reduction)
            loci = [places.locus for _, places in parts if places.locus is not None]
            product = image.branch
            for locus in loci:
                product = product * reduction(locus)
            if product.gcd(product.derivative()).degree() > 0:
                continue
            images = [
                (weight, Places(places.locus and reduction(places.locus), reduction(places.value)))
                for weight, places in parts
            ]
        except BadReduction:
            continue
        assert isinstance(image, RadicalCurve)
        while start < stop:
            stage = range(start, min(stop, 4 * start + 3))
            lattice = _Lattice(image, images, stage[-1])
            for multiple in stage:
                if lattice.logand(multiple) is not None:
                    return multiple
            start = stage.stop
        break
    return None


def halved_logand(row: Row, root_of_norm: Poly) -> Row:
    """On ``y**2 = p``, return the shorter logand with this square, up to a rational function."""
    candidates = (primitive([row[0] + root, row[1]]) for root in (root_of_norm, -root_of_norm))
    return min(candidates, key=lambda candidate: candidate[0].degree() + candidate[1].degree())


def _square_root(curve: RadicalCurve, row: Row, lattice: _Lattice) -> Row | None:
    """On ``y**2 = p``, return a logand whose square is this one up to a rational function."""
    if lattice.multiple % 2 or curve.degree != 2 or len(curve.factors) < 2:
        return None
    constant, rest = divmod(curve.order.norm(row), lattice.known_norm())
    root = square_root(curve.field, constant[0]) if constant.degree() == 0 else None
    if root is None:
        return None
    half = curve.field.one * root
    for weight, locus, _ in lattice.finite:
        half = half * locus ** (weight * lattice.multiple // 2)
    return halved_logand(row, half)


class Family:
    """Classes whose residues are rational multiples of the first one's."""

    def __init__(self, curve: RadicalCurve, first: ResidueClass) -> None:
        self.curve, self.first = curve, first
        self.members: list[tuple[fmpq, Places, ResidueClass]] = [(fmpq(1), first.places, first)]

    def admit(self, other: ResidueClass) -> bool:
        """Add a class if it belongs here."""
        found = rational_multiple(self.curve, self.first, other)
        if found is not None:
            self.members.append((*found, other))
        return found is not None

    def search(self, start: int, stop: int) -> Iterator[Logarithm]:
        """Yield logarithms with multiples in a range, and drop the members that they account for.

        Places with equal residues are tried first, and then all that are left together.
        """
        sizes: list[fmpq] = []
        for multiple, _, _ in self.members:
            sizes += [] if abs(multiple) in sizes else [abs(multiple)]
        for size in (*sizes, None):
            chosen = [member for member in self.members if size in (None, abs(member[0]))]
            if size is None and all(abs(member[0]) == abs(chosen[0][0]) for member in chosen):
                return
            logarithm = self._logarithm([member[:2] for member in chosen], start, stop)
            if logarithm is not None:
                self.members = [m for m in self.members if not any(m is c for c in chosen)]
                yield logarithm

    def _logarithm(
        self, chosen: list[tuple[fmpq, Places]], start: int, stop: int
    ) -> Logarithm | None:
        first, lead = self.first, chosen[0][0]
        unit = lead / lcm(*(int((multiple / lead).q) for multiple, _ in chosen))
        parts = [(int(multiple / unit), places) for multiple, places in chosen]
        curve = self.curve.twist(first.field, first.twist)
        degree = sum(abs(w) * (places.locus.degree() if places.locus else 1) for w, places in parts)
        # On a curve of composite degree, each multiple costs a norm for each row.
        effort = 1 if fmpz(curve.degree).is_prime() else curve.degree**2 // 8
        stop = min(stop, 1 + max(MOST_ZEROS // (degree * effort), min(MOST_ZEROS // degree, 24)))
        multiple: int | None
        if curve.genus == 0 and curve.degree == 2:
            multiple = 2 if degree % 2 and curve.weights[1] == 2 else 1
        else:
            multiple = _least_multiple(curve, parts, start, stop)
        if multiple is None:
            return None
        lattice = _Lattice(curve, parts, multiple)
        row = lattice.logand(multiple)
        if row is None:
            return None
        if (root := _square_root(curve, row, lattice)) is not None:
            row, multiple = root, multiple // 2
        logand = Function(curve, row, curve.field.one)
        numerator = first.numerator * (unit / multiple)
        return Logarithm(self.curve, logand, numerator, first.denominator, first.twist)


MOST_ZEROS = 600
"""The search leaves logands with more zeros than this to the class groups."""


def families(curve: RadicalCurve, classes: list[ResidueClass]) -> list[Family]:
    """Group the classes by rational multiples of their residues."""
    found: list[Family] = []
    for residue_class in classes:
        if not any(family.admit(residue_class) for family in found):
            found.append(Family(curve, residue_class))
    return found
