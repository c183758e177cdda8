"""The check of a "no" on a floor of a tower, by values at random points modulo a prime.

A residue is no constant if it takes more values on its pole than that has branches. Any other
remainder must be no derivative modulo the floor below. That is tested by linear algebra, among all
quotients whose degrees exceed those of the remainder by a margin. The same test shows that the
monomials bring no new constant.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, islice, product
from math import gcd, prod
from random import Random

import numpy
from flint import fmpz, nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly
from sage.all import SR
from sage.symbolic.expression import Expression

from .derivative import agree, total_derivative
from .formulas import Posed
from .values import Point

Polynomial = dict[tuple[int, ...], int]
Quotient = tuple[Polynomial, Polynomial]

FIRST_PRIME = 2**29
PRIMES = 24
MOST_UNKNOWNS = 2500
MOST_ATTEMPTS = 400
"""So many primes are tried for the constants, and so many draws for one point."""


@dataclass(frozen=True)
class TowerCertificate:
    """Some generators have ``values`` and ``slopes``, by their common ``variable``.

    The algebraic ones come first, each with a ``relation`` in itself and later ones. The last is
    the monomial of the floor on which the ``remainder`` lies, with the first ``height`` roots. Some
    monomials are ``exponentials``, and the last may be a tangent, with
    ``t' = rate*(1 + sign*t^2)``.
    """

    values: list[Expression]
    slopes: list[Quotient]
    variable: int
    relations: list[Polynomial]
    height: int
    exponentials: list[int]
    sign: int
    remainder: Quotient
    kind: str


def _written(quotient: Quotient, values: list[Expression]) -> Expression:
    top, bottom = (
        sum(
            (c * prod(v**e for v, e in zip(values, m, strict=True) if e) for m, c in p.items()),
            SR(0),
        )
        for p in quotient
    )
    return top / bottom


def _describes(certificate: TowerCertificate, left: Posed, points: list[Point]) -> bool:
    values = certificate.values
    chain = total_derivative(values[certificate.variable], left)
    pairs = [(left.function, _written(certificate.remainder, values) * chain)]
    for value, slope in zip(values, certificate.slopes, strict=True):
        pairs.append((total_derivative(value, left) + 1, _written(slope, values) * chain + 1))
    one = {(0,) * len(values): 1}
    pairs += [(_written((r, one), values) + 1, SR(1)) for r in certificate.relations]
    return all(agree(a, b, left, points) for a, b in pairs)


class _Image:
    """The tower modulo a prime, with random values for its parameters."""

    def __init__(self, certificate: TowerCertificate, prime: int) -> None:
        self.certificate, self.prime, self.chance = certificate, prime, Random(prime)
        self.size, self.roots = len(certificate.values), len(certificate.relations)
        self.ring = nmod_mpoly_ctx.get(("v", self.size), modulus=prime)
        self.relations = list(map(self.ring.from_dict, certificate.relations))
        self.slopes = [tuple(map(self.ring.from_dict, slope)) for slope in certificate.slopes]
        self.top, self.bottom = map(self.ring.from_dict, certificate.remainder)
        self.moving = [i for i, (top, _) in enumerate(certificate.slopes) if top]
        self.own = [*range(certificate.height), self.size - 1]
        degrees = (r.degrees()[i] for i, r in enumerate(self.relations))
        self.branches = int(self.bottom.degrees()[-1] * prod(degrees))
        fixed = [i for i in range(self.size) if i not in self.moving]
        self.start = self._drawn([1] * self.size, fixed)

    def univariate(self, polynomial: nmod_mpoly, point: list[int], index: int) -> nmod_poly:
        image = polynomial.subs({i: value for i, value in enumerate(point) if i != index})
        coefficients = [0] * (max(image.degrees()[index], 0) + 1)
        for monomial, c in image.terms():
            coefficients[monomial[index]] = int(c)
        return nmod_poly(coefficients, self.prime)

    def _drawn(self, point: list[int], indices: list[int]) -> list[int] | None:
        point = list(point)
        for i in sorted(indices, reverse=True):
            if i >= self.roots:
                point[i] = self.chance.randrange(1, self.prime)
            elif roots := self.univariate(self.relations[i], point, i).roots():
                point[i] = int(self.chance.choice(roots)[0])
            else:
                return None
        return point

    def point(self, start: list[int], indices: list[int]) -> list[int]:
        """Draw some coordinates of a point anew."""
        for _ in range(MOST_ATTEMPTS):
            if (found := self._drawn(start, indices)) is not None:
                return found
        raise NotImplementedError("cannot check: the tower has too few points")

    def points(self) -> Iterator[list[int]]:
        assert self.start is not None
        while True:
            yield self.point(self.start, self.moving)

    def at(self, quotient: tuple[nmod_mpoly, ...], point: list[int]) -> int:
        top, bottom = (int(part(*point)) for part in quotient)
        return top * pow(bottom, -1, self.prime) % self.prime

    def slope(self, polynomial: nmod_mpoly, point: list[int]) -> int:
        parts = (
            int(polynomial.derivative(i)(*point)) * self.at(self.slopes[i], point)
            for i in self.moving
        )
        return sum(parts) % self.prime

    def residues(self) -> set[int]:
        """Return the residues at many points of the simple normal poles."""
        found, last = set(), self.size - 1
        for point in islice(self.points(), 12 * self.branches + 12):
            for root, _ in self.univariate(self.bottom, point, last).roots():
                pole = self._drawn([*point[:-1], int(root)], self.own[:-1])
                if (
                    pole
                    and all(bottom(*pole) for _, bottom in self.slopes)
                    and (slope := self.slope(self.bottom, pole))
                ):
                    found.add(int(self.top(*pole)) * pow(slope, -1, self.prime) % self.prime)
        return found - {0}

    def derivatives(
        self, below: nmod_mpoly, monomials: numpy.ndarray, point: list[int]
    ) -> numpy.ndarray:
        """Return the derivatives of some monomials over a polynomial, at a point."""
        p = self.prime
        inverse = pow(int(below(*point)), -1, p)
        values = numpy.full(len(monomials), inverse, dtype=numpy.int64)
        rates = numpy.full(
            len(monomials), -self.slope(below, point) * inverse % p, dtype=numpy.int64
        )
        for column, i in zip(monomials.T, self.moving, strict=True):
            least = int(column.min())
            powers = numpy.array([pow(point[i], e, p) for e in range(least, int(column.max()) + 1)])
            values = values * powers[column - least] % p
            rates = (
                rates + column * (self.at(self.slopes[i], point) * pow(point[i], -1, p) % p)
            ) % p
        return values * rates % p

    def monomials(self, ranges: list[range]) -> numpy.ndarray:
        if prod(map(len, ranges)) > MOST_UNKNOWNS:
            raise NotImplementedError("cannot check: the equation has too many unknowns")
        return numpy.array(list(product(*ranges)), dtype=numpy.int64)

    def _root_range(self, index: int) -> range:
        return range(self.relations[index].degrees()[index])

    def has_new_constant(self) -> bool:
        """Look for a short product or sum of the generators whose derivative vanishes."""
        exponentials, one = self.certificate.exponentials, self.ring.constant(1)
        ranges = [range(-2, 3) if i in exponentials else range(3) for i in self.moving]
        rows = (row for row in product(*ranges) if sum(map(abs, row)) < 4)
        roots = sum(i < self.roots for i in self.moving)
        monomials = numpy.array([row for row in rows if not any(row[:roots])], dtype=numpy.int64)
        values = [
            self.derivatives(one, monomials, p).tolist()
            for p in islice(self.points(), len(monomials) + 5)
        ]
        return bool(nmod_mat(values, self.prime).rank() < len(monomials) - 1)

    def _ansatz(self) -> tuple[nmod_mpoly, numpy.ndarray]:
        below, ranges = self.bottom, []
        for _, bottom in self.slopes:
            below = below * (bottom / bottom.gcd(below))
        lowest = self.top.term_content().degrees()
        for i in self.moving:
            top, bottom, own = (int(p.degrees()[i]) for p in (self.top, self.bottom, below))
            is_whole = i in self.certificate.exponentials and not any(
                s[0].degrees()[i] > (j == i) or s[1].degrees()[i] > 0
                for j, s in enumerate(self.slopes)
            )
            if i < self.roots:
                ranges.append(self._root_range(i))
            elif is_whole and not any(r.degrees()[i] > 0 for r in self.relations):
                ranges.append(range(int(lowest[i]), top + own - bottom + 1))
            else:
                margin = 2 if i == self.certificate.variable else 1
                ranges.append(
                    range(
                        -(i in self.certificate.exponentials),
                        own + max(top - bottom, 0) + margin + 1,
                    )
                )
        return below, self.monomials(ranges)

    def is_exact(self) -> bool:
        """Tell whether the remainder is a derivative, up to a function of the floor below."""
        (below, monomials), last, rows = self._ansatz(), self.size - 1, []

        def row(point: list[int]) -> numpy.ndarray:
            t, sign = point[last], self.certificate.sign
            tangent = self.at(self.slopes[last], point) * t * pow(1 + sign * t * t, -1, self.prime)
            extra = [tangent % self.prime if sign else 0, self.at((self.top, self.bottom), point)]
            return numpy.append(self.derivatives(below, monomials, point), extra)

        for point in islice(self.points(), len(monomials) + 10):
            rows.append((row(point) - row(self.point(point, self.own))).tolist())
        reduced, rank = nmod_mat(rows, self.prime).rref()
        return not rank or any(reduced[rank - 1, j] != 0 for j in range(len(monomials) + 1))

    def may_have_units(self) -> bool:
        """Tell whether a special point may have several places above it."""
        certificate, last = self.certificate, self.size - 1
        n = int(self.relations[0].degrees()[0])
        radicand = self.ring.gen(0) ** n - self.relations[0]
        if certificate.height > 1 or certificate.sign or radicand.degrees()[0] > 0:
            return True
        images = [self.univariate(radicand, p, last).coeffs() for p in islice(self.points(), 40)]
        ends = [len(images[0]) - 1, next(i for i, c in enumerate(images[0]) if c != 0)]
        for end in ends[: 1 + (last in certificate.exponentials)]:
            for factor, _ in fmpz(gcd(end, n)).factor():
                if (
                    len(
                        {
                            pow(int(c[end]), (self.prime - 1) // int(factor), self.prime)
                            for c in images
                        }
                    )
                    == 1
                ):
                    return True
        return False


def _images(certificate: TowerCertificate) -> Iterator[_Image]:
    step = 2 * prod(max(m[i] for m in r) for i, r in enumerate(certificate.relations))
    primes = (p for p in count(FIRST_PRIME // step * step + 1, step) if fmpz(p).is_prime())
    images = (_Image(certificate, prime) for prime in islice(primes, MOST_ATTEMPTS))
    yield from (image for image in images if image.start is not None)
    raise NotImplementedError("cannot check: the constants lie in no small prime field")


def is_obstructed(certificate: TowerCertificate, left: Posed, points: list[Point]) -> bool:
    """Tell whether a function is what a certificate says, and has the obstruction that it names."""
    if not _describes(certificate, left, points):
        return False
    images = _images(certificate)
    if (image := next(images)).has_new_constant():
        return False
    if certificate.kind == "residue":
        # A pole may have no point modulo one prime.
        return any(len(i.residues()) > i.branches for i in chain([image], islice(images, PRIMES)))
    if image.is_exact():
        return False
    if certificate.height and (image.residues() or image.may_have_units()):
        raise NotImplementedError(
            "cannot check: the verdict rests on the Jacobian of a moving curve"
        )
    return not image.residues()
