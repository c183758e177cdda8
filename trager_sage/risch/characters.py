r"""
The cyclic subfields of a floor of radicals.

Roots of unity act on the radicals and commute with the derivation. So the terms of an integrand
whose monomials generate one field are elementary or not on their own, and that field is a curve
``y^n = p`` of much lower genus than the floor.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative(1/sqrt(x + log(x)^3) + 1/(x + log(x))^(1/3)).obstruction().genus() < 2
    True
"""

from __future__ import annotations

from math import prod

from ..constants.elements import Stored
from .fields import Algebraic, Floor
from .integral import Failure, Integral, Logarithm

Monomial = tuple[int, ...]


def _terms(field: Floor, value: Stored) -> dict[Monomial, Stored]:
    if not isinstance(field, Algebraic):
        return {(): value} if value else {}
    parts = enumerate(field.field.coordinates(value))
    return {(*m, j): c for j, part in parts if part for m, c in _terms(field.base, part).items()}


def is_graded(field: Floor) -> bool:
    """Tell whether each generator of a floor is a root of a monomial in the earlier ones."""
    if not isinstance(field, Algebraic):
        return True
    is_radical = field.radicand is not None and len(_terms(field.base, field.radicand)) == 1
    return is_radical and is_graded(field.base)


class Cyclic:
    """The ``field`` that one monomial of a graded ``floor`` generates."""

    def __init__(self, floor: Algebraic, monomial: Monomial) -> None:
        roots = [f.root for f in floor.tower[len(floor.line.tower) :] if isinstance(f, Algebraic)]
        generator = prod(floor.field(y) ** e for y, e in zip(roots, monomial, strict=True))
        self.floor, self.powers = floor, [floor.field.one, generator]
        while any(last := next(iter(terms := _terms(floor, self.powers[-1])))):
            self.powers.append(self.powers[-1] * generator)
        del self.powers[-1]
        line = floor.line
        self.field = Algebraic(
            line, line.field.x ** len(self.powers) - terms[last], is_regular=True
        )
        self._terms = [next(iter(_terms(floor, power).items())) for power in self.powers]

    def part(self, value: Stored) -> Stored:
        """Return the terms of an element of the floor that lie in this field."""
        terms, scalars = _terms(self.floor, value), self.field.field
        pairs = ((j, terms[m] / c) for j, (m, c) in enumerate(self._terms) if m in terms)
        return sum((scalars(c) * self.field.root**j for j, c in pairs), scalars.zero)

    def embed(self, value: Stored) -> Stored:
        """Return an element of this field as one of the floor."""
        pairs = zip(self.field.field.coordinates(value), self.powers, strict=True)
        return sum((self.floor.field(c) * power for c, power in pairs), self.floor.field.zero)

    def _logarithm(self, found: Logarithm) -> Logarithm:
        floor, own = self.floor, found.field
        if own is found.floor:
            return Logarithm(floor, floor, self.embed(found.coefficient), self.embed(found.logand))
        assert isinstance(own, Algebraic)
        field = Algebraic(
            floor, floor.field.polynomial(list(map(self.embed, own.modulus.coeffs())))
        )
        coefficient, logand = (
            field.field.at_root(
                floor.field.polynomial(list(map(self.embed, own.field.coordinates(v))))
            )
            for v in (found.coefficient, found.logand)
        )
        return Logarithm(floor, field, coefficient, logand)

    def add(self, part: Integral, whole: Integral) -> None:
        """Add an integral in this field to one on the floor."""
        whole.exact += [(self.floor, self.embed(value)) for _, value in part.exact]
        whole.logarithms += map(self._logarithm, part.logarithms)
        whole.failures += [
            Failure(self.floor, self.embed(f.remainder), f.kind, f.genus) for f in part.failures
        ]


def cyclic_parts(floor: Algebraic, value: Stored) -> list[tuple[Cyclic, Stored]]:
    """Split an element without a mean among the fields of its monomials, the smallest first."""
    fields = sorted((Cyclic(floor, m) for m in _terms(floor, value)), key=lambda f: len(f.powers))
    found = []
    for cyclic in fields:
        if part := cyclic.part(value):
            found.append((cyclic, part))
            value = value - cyclic.embed(part)
    return found
