r"""
Algebraic extensions of a whole tower, such as the residue fields of the floor above it.

A derivation extends to an algebraic element in one way (Bronstein). The
element joins the lowest floor over which its polynomial is defined, so that the floors above stay
lines if they were.

EXAMPLES::

    sage: from trager_sage.constants.field import Q
    sage: from trager_sage.risch.extensions import Adjoined
    sage: from trager_sage.risch.fields import PRIMITIVE, Constants, Line
    sage: K = Line(Constants(Q), PRIMITIVE, Q(1r))
    sage: L = Adjoined(K, K.field.x^2r + 1r)
    sage: type(L.field).__name__, L.field.constants.field.degree
    ('Line', 2)
"""

from __future__ import annotations

from ..constants.elements import Stored
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.flat import Flat
from .fields import Algebraic, Constants, DifferentialField, Line


def _height(field: Field) -> int:
    return int(getattr(field, "height", 0))


def lowest_floor(
    field: DifferentialField, values: list[Stored]
) -> tuple[DifferentialField, list[Stored]]:
    """Return the top of the lowest floor that holds some elements, and them as its elements."""
    tower, pairs = field.tower, [field.least(value) for value in values]
    index = max(tower.index(smallest) for smallest, _ in pairs)
    while index + 1 < len(tower) and isinstance(tower[index + 1], Algebraic):
        index += 1
    return tower[index], [tower[index].field(value) for _, value in pairs]


class Adjoined:
    """The ``field`` of a ``root`` of a monic irreducible over a ``source``."""

    field: DifferentialField

    def __init__(
        self, source: DifferentialField, modulus: Stored, *, is_regular: bool = False
    ) -> None:
        floor, coefficients = lowest_floor(source, modulus.coeffs())
        modulus, self.degree = floor.field.polynomial(coefficients), int(modulus.degree())
        self.source, self._height = source, _height(floor.field)
        self.is_constant = isinstance(floor, Constants)
        if isinstance(floor, Line | Algebraic):
            self.field = Algebraic(floor, modulus, is_regular=is_regular)
        else:
            self.field = Constants(Extension(floor.field, modulus))
        self._own, self.position = self.field.field, len(floor.tower)
        for upper in source.tower[self.position :]:
            if isinstance(upper, Line):
                self.field = Line(self.field, upper.kind, self(upper.rate))
            else:
                assert isinstance(upper, Algebraic) and isinstance(self.field, Line | Algebraic)
                self.field = Algebraic(self.field, self(upper.modulus), is_regular=upper.is_regular)
        self.root = self.field.field(self._own.root)

    def __call__(self, value: Stored) -> Stored:
        """Return an element of the source, or a polynomial over it."""
        target = self.field.field
        if type(value) is not Flat:
            return target(value)
        above = value.field.height - self._height
        places = {i: i + (i > above) for i in range(value.field.ring.nvars())}
        return Flat(
            target, *(p.project_to_context(target.ring, places) for p in (value.num, value.den))
        )

    def coordinates(self, value: Stored) -> list[Stored]:
        """Return the coefficients of the powers of the root."""
        field, source = self.field.field, self.source.field
        index = field.height - self._height
        places = {i: i - (i > index) for i in range(field.ring.nvars()) if i != index}
        scale = field(Flat(self._own, self._own.scale, self._own.one.den)).num
        num, found = value.num, []
        for exponent in range(self.degree):
            num, part = divmod(num, field.ring.gen(index))
            pair = (part * scale**exponent, value.den)
            found.append(
                source.fraction(*(p.project_to_context(source.ring, places) for p in pair))
            )
        return found


class ResidueField:
    """A finite extension ``scalars`` of a ``source``, as a differential ``field``."""

    def __init__(self, source: DifferentialField, scalars: Field) -> None:
        self.source, self.scalars, self.field = source, scalars, source
        self._last: tuple[ResidueField, Adjoined] | None = None
        if scalars is not source.field:
            assert isinstance(scalars, Extension)
            lower = ResidueField(source, scalars.base)
            modulus = lower.field.field.polynomial(list(map(lower, scalars.modulus.coeffs())))
            self._last = lower, Adjoined(lower.field, modulus)
            self.field = self._last[1].field

    def __call__(self, value: Stored) -> Stored:
        """Return one of the scalars as an element."""
        if self._last is None:
            return value
        assert isinstance(self.scalars, Extension)
        (lower, step), total = self._last, self.field.field.zero
        for part in reversed(self.scalars.coordinates(value)):
            total = total * step.root + step(lower(part))
        return total

    def embed(self, value: Stored) -> Stored:
        """Return an element of the source."""
        return value if self._last is None else self._last[1](self._last[0].embed(value))

    def coordinates(self, value: Stored) -> list[Stored]:
        """Return an element as a vector over the source."""
        if self._last is None:
            return [value]
        lower, step = self._last
        return [c for part in step.coordinates(value) for c in lower.coordinates(part)]

    def spanning(self, values: list[Stored]) -> list[Stored]:
        """Turn a basis over this field's constants into one over those of the source."""
        return [value * factor for value in values for factor in self._constants()]

    def _constants(self) -> list[Stored]:
        if self._last is None:
            return [self.field.field(1)]
        lower, step = self._last
        exponents = range(step.degree if step.is_constant else 1)
        return [step(c) * step.root**e for c in lower._constants() for e in exponents]
