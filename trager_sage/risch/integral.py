"""What the integrator finds in a tower."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..constants.elements import Poly, Stored
from .fields import Algebraic, DifferentialField, Floor, Line


@dataclass(frozen=True, eq=False)
class Logarithm:
    """The term ``coefficient*log(logand)`` on a ``floor``.

    If the ``field`` of the two is not the floor, it adds one algebraic constant, and this stands
    for the sum over its conjugates.
    """

    floor: Floor
    field: Floor
    coefficient: Stored
    logand: Stored

    def derivative(self) -> Stored:
        """Return the derivative, as an element of the floor."""
        rate = self.field.derivative(self.logand) / self.logand * self.coefficient
        return rate if self.field is self.floor else self.field.field.trace(rate)


@dataclass(frozen=True, eq=False)
class RationalPart:
    """The integral of ``numerator/prime`` by the monomial of a ``line``, which alone varies."""

    line: Line
    numerator: Poly
    prime: Poly


@dataclass(frozen=True, eq=False)
class Failure:
    """A ``remainder`` on a ``floor``, of which no lower function makes an elementary integrand."""

    floor: Line | Algebraic
    remainder: Stored
    kind: str
    genus: int = 0


@dataclass(eq=False)
class Integral:
    """An integrand as the derivative of some terms, plus ``failures`` and a ``rest``."""

    exact: list[tuple[Floor, Stored]] = field(default_factory=list)
    logarithms: list[Logarithm] = field(default_factory=list)
    rational: list[RationalPart] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    rest: tuple[DifferentialField, Stored] | None = None
