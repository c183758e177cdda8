r"""
Linear algebra over the constants, among the elements of a tower.

Partial fractions in each monomial give a basis of the tower over its constants. An element's
coordinate at its worst pole is the pivot by which it is eliminated from others, so that none gains
a pole that it lacked.

EXAMPLES::

    sage: from trager_sage.constants.field import Q
    sage: from trager_sage.risch.fields import PRIMITIVE, Constants, Line
    sage: from trager_sage.risch.linear import constant_relations
    sage: K = Line(Constants(Q), PRIMITIVE, Q(1r)); x = K.monomial
    sage: constant_relations(K, [1r/x, 1r/(x + 1r), 3r/(x^2r + x)])
    [[-3, 3, 1]]
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpq

from ..constants.elements import Poly, Scalar, Stored
from ..constants.field import Q
from ..constants.linear import relations
from ..constants.polynomials import inverse_mod, remove
from ..constants.tower import rational_coordinates
from .fields import Algebraic, DifferentialField, Line

Form = Callable[[Stored], Stored]


def _digit(line: Line, value: Stored, prime: Poly | None, order: int) -> Poly:
    """Return the numerator over a power of a prime in partial fractions, or the polynomial part."""
    top, bottom = line.quotient(value)
    if prime is None:
        return top // bottom
    others, count = remove(bottom, prime)
    if count < order:
        return line.below.field.zero
    modulus = prime ** (count - order + 1)
    return top % modulus * inverse_mod(others, modulus) % modulus // prime ** (count - order)


def pivot(field: DifferentialField, value: Stored) -> Form:
    """Return a map to the constants that is linear over them, and is not 0 at a nonzero element."""
    if isinstance(field, Algebraic):
        parts = field.field.coordinates
        place = max(i for i, part in enumerate(parts(value)) if part)
        lower = pivot(field.base, parts(value)[place])
        return lambda other: lower(parts(other)[place])
    if isinstance(field, Line):
        poles = field.fraction(value)[1]
        prime, order = max(poles, key=lambda p: (p[1], p[0].degree()), default=(None, 0))
        digit = _digit(field, value, prime, order)
        place, lower = digit.degree(), pivot(field.below, digit.leading_coefficient())
        zero = field.constants.field(0)
        return lambda other: lower(_digit(field, other, prime, order)[place]) if other else zero
    return lambda other: other


def constant_relations(field: DifferentialField, values: Sequence[Stored]) -> list[list[Scalar]]:
    """Return a basis of the relations over the constants; each ends in a 1 of its own."""
    scalars, found = field.constants.field, []
    pivots: list[tuple[Form, Stored, Stored, list[Scalar]]] = []
    for i, value in enumerate(values):
        row = [scalars(int(i == j)) for j in range(len(values))]
        for form, inverse, other, parts in pivots:
            if value != 0 and (multiple := form(value) * inverse) != 0:
                value = value - other * field.field(multiple)
                row = [a - b * multiple for a, b in zip(row, parts, strict=True)]
        if value == 0:
            found.append(row)
        elif i + 1 < len(values):
            form = pivot(field, value)
            pivots.append((form, 1 / form(value), value, row))
    return found


def rational_relations(values: Sequence[Stored]) -> list[list[fmpq]]:
    """Return a basis of the relations over the rationals, likewise."""
    return relations(Q, rational_coordinates(values)) if values else []


def combined(
    field: DifferentialField, multiples: Sequence[Stored], values: Sequence[Stored]
) -> Stored:
    """Return a linear combination with constant coefficients."""
    scalars = field.field
    terms = (value * scalars(c) for c, value in zip(multiples, values, strict=True) if c != 0)
    return sum(terms, scalars(0))
