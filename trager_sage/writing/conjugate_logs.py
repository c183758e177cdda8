"""Sums of logarithms over the roots of a polynomial, and changes of their variable."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.linear import combination, flatten
from ..constants.polynomials import inverse_mod
from ..constants.subfields import minimal_polynomial, powers_mod
from ..curves.algebra import Element
from ..curves.matrices import Row, combine
from ..reading.chart import Chart
from ..reading.pieces import Piece


@dataclass(frozen=True, eq=False)
class ConjugateLogs:
    """The sum of ``c(s) * log(sum(s**l * logand[l]))`` over the roots ``s`` of ``modulus``.

    Here ``c = numerator/denominator``, and all is over the field of the chart. If the sum
    ``is_balanced``, then the coefficients add up to 0 and the logand is free of scale.
    """

    piece: Piece
    chart: Chart
    modulus: Poly
    numerator: Poly
    denominator: Poly
    logand: list[Row]
    is_balanced: bool

    @property
    def field(self) -> Field:
        """The constants."""
        return self.chart.names.field

    @cached_property
    def coefficient(self) -> Poly:
        """The polynomial ``c``."""
        return self.numerator * inverse_mod(self.denominator, self.modulus) % self.modulus

    def elements(self) -> list[Element]:
        """Return the coefficients of the logand as elements of the chart."""
        return [self.piece.element(row, self.chart.algebra) for row in self.logand]

    def at(self, chart: Chart, modulus: Poly, image: Poly) -> ConjugateLogs:
        """Sum over the values of ``image`` at the roots of a polynomial over more constants."""
        field = chart.names.field
        rows = ([field.embed(a) for a in row] for row in self.logand)
        logand = _collect(field, zip(powers_mod(field, image, modulus), rows, strict=False))
        numerator, denominator = (
            field.embed(a)(image) % modulus if a.degree() > 0 else field.embed(a)
            for a in (self.numerator, self.denominator)
        )
        return ConjugateLogs(
            self.piece, chart, modulus, numerator, denominator, logand, is_balanced=False
        )

    def in_terms_of(self, generator: Poly) -> ConjugateLogs | None:
        """Make a polynomial in ``s`` the variable, if it separates the roots."""
        found = _inverse_map(self.field, generator, self.modulus)
        return found and replace(self.at(self.chart, *found), is_balanced=self.is_balanced)

    def conjugate(self, chart: Chart, root: Scalar) -> ConjugateLogs:
        """Replace the root of this field, an extension, by one in the field of a chart."""
        field, target = self.field, chart.names.field
        assert isinstance(field, Extension)

        def move(polynomial: Poly) -> Poly:
            total = target.zero
            for coordinate in reversed(field.coordinates(polynomial)):
                total = total * root + target.embed(coordinate)
            return total

        modulus, numerator, denominator = map(
            move, (self.modulus, self.numerator, self.denominator)
        )
        logand = [[move(a) for a in row] for row in self.logand]
        return ConjugateLogs(
            self.piece, chart, modulus, numerator, denominator, logand, is_balanced=True
        )

    def descended(self) -> ConjugateLogs | None:
        """Sum over all conjugates too, if the modulus is ``s**n - w`` and ``w`` generates."""
        field, n = self.field, self.modulus.degree()
        assert isinstance(field, Extension)
        base = field.base
        found = _inverse_map(base, field.lift(-self.modulus[0]), field.modulus)
        if found is None:
            return None
        powers = [a(base.x**n) for a in islice(powers_mod(base, found[1], found[0]), field.degree)]
        modulus = found[0](base.x**n)
        numerator, denominator = (
            combine(field.coordinates(a), [[power] for power in powers])[0] % modulus
            for a in (self.numerator, self.denominator)
        )
        terms = [
            (power.left_shift(shift), list(coordinates))
            for shift, row in enumerate(self.logand)
            for power, *coordinates in zip(powers, *map(field.coordinates, row), strict=True)
        ]
        logand = _collect(base, terms)
        return ConjugateLogs(
            self.piece, self.piece.chart, modulus, numerator, denominator, logand, is_balanced=True
        )


def _inverse_map(field: Field, generator: Poly, modulus: Poly) -> tuple[Poly, Poly] | None:
    """Return the polynomial of a generator of ``k[s]/(modulus)``, and ``s`` in its terms."""
    if generator == field.x:
        return modulus, generator
    minimal = minimal_polynomial(field, generator, modulus)
    if minimal.degree() < modulus.degree():
        return None
    powers = islice(powers_mod(field, generator, modulus), modulus.degree())
    *vectors, target = flatten([[a] for a in (*powers, field.x % modulus)])
    solution = combination(field, vectors, target)
    assert solution is not None
    return minimal, field.polynomial(solution)


def _collect(field: Field, terms: Iterable[tuple[Poly, Row]]) -> list[Row]:
    """Expand a sum of polynomials in ``s`` times rows by the powers of ``s``."""
    polynomials, rows = zip(*terms, strict=True)
    length = max(a.degree() for a in polynomials) + 1
    return [combine([field.one * a[i] for a in polynomials], rows) for i in range(length)]
