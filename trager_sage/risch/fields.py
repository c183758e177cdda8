r"""
Differential fields, as towers over their constants.

A *line* ``K(t)`` adds a monomial: a ``t`` that is transcendental over ``K``, brings no new
constant, and has a polynomial of degree at most 2 for its derivative. A *floor* is a line with its
algebraic extensions, and so a curve over ``K``. The first floor has ``t = x`` (Bronstein).

Here is ``Q(x, t)`` with ``t = exp(x^2)``.

EXAMPLES::

    sage: from trager_sage.constants.field import Q
    sage: from trager_sage.risch.fields import EXPONENTIAL, PRIMITIVE, Constants, Line
    sage: K = Line(Constants(Q), PRIMITIVE, Q(1r)); E = Line(K, EXPONENTIAL, K.monomial*2r)
    sage: x, t = E.field(K.monomial), E.monomial
    sage: E.derivative(t/x) == (2r - 1r/x^2r)*t
    True
"""

from __future__ import annotations

from functools import cached_property

from flint import fmpq

from ..constants.chain_rule import ChainRule
from ..constants.elements import Factors, Poly, Stored
from ..constants.extension import Extension
from ..constants.field import Field, Q
from ..constants.flat import Flat
from ..constants.polynomials import expand
from ..constants.tower import Tower
from ..constants.transcendental import RationalFunctions
from ..curves.rational_function import RationalFunction

PRIMITIVE, EXPONENTIAL, TANGENT, HYPERBOLIC_TANGENT = "primitive", "exponential", "tan", "tanh"
"""The monomials ``t`` for which ``t'`` is a rate times 1, ``t``, ``1 + t^2`` or ``1 - t^2``."""

_SLOPES = {
    PRIMITIVE: (1,),
    EXPONENTIAL: (0, 1),
    TANGENT: (1, 0, 1),
    HYPERBOLIC_TANGENT: (1, 0, -1),
}


class DifferentialField:
    """The scalars of ``field``, with the ``slopes`` of the variables of its ring."""

    field: Stored
    constants: Constants
    slopes: dict[str, Stored]

    @cached_property
    def _rule(self) -> ChainRule:
        return ChainRule(self.field, self.slopes)

    def derivative(self, value: Stored) -> Stored:
        """Return the derivative of an element, or of each coefficient of a polynomial."""
        return self._rule(value)

    def lowered(self, value: Stored) -> Stored | None:
        """Return an element as one of the next smaller field, if it lies there."""
        return None

    @property
    def base(self) -> DifferentialField:
        """The next smaller field."""
        return self

    def least(self, value: Stored) -> tuple[DifferentialField, Stored]:
        """Return the smallest field of the tower that holds an element, and the element there."""
        field: DifferentialField = self
        while (lower := field.lowered(value)) is not None:
            field, value = field.base, lower
        return field, value

    @property
    def tower(self) -> list[DifferentialField]:
        """The fields from the constants up to this one."""
        return [self] if self.base is self else [*self.base.tower, self]


class Constants(DifferentialField):
    """A field on which the derivation vanishes."""

    def __init__(self, field: Field) -> None:
        self.field, self.constants, self.slopes = field, self, {}

    def derivative(self, value: Stored) -> Stored:
        return value * 0


class Line(DifferentialField):
    """The field of a ``monomial`` of some ``kind`` over the field ``below``."""

    def __init__(self, below: DifferentialField, kind: str, rate: Stored) -> None:
        self.below, self.kind, self.rate, self.constants = below, kind, rate, below.constants
        self._maps = RationalFunctions(below.field)
        self.field = self._maps.field
        self.monomial = self.field.parameter(self.field.parameters - 1)
        self.slope: Poly = below.field.polynomial(_SLOPES[kind]) * rate
        self.slopes = {**below.slopes, self.field.ring.names()[-1]: self.scalar(self.slope)}
        self._splittings: dict[str, list[Poly]] = {}

    @property
    def base(self) -> DifferentialField:
        return self.below

    @property
    def line(self) -> Line:
        """The line of this floor."""
        return self

    @property
    def is_first(self) -> bool:
        """Whether the monomial is ``x``."""
        return self.below is self.constants

    @property
    def is_tangent(self) -> bool:
        """Whether infinity is a normal place."""
        return self.kind in (TANGENT, HYPERBOLIC_TANGENT)

    @cached_property
    def derivation(self) -> Stored:
        """The derivation of the polynomials in the monomial."""
        if self.is_first:
            return lambda polynomial: polynomial.derivative()
        return ChainRule(self.below.field, {**self.below.slopes, "x": self.slope})

    @cached_property
    def special(self) -> list[Poly]:
        """The irreducibles that divide their derivatives (Bronstein)."""
        field = self.below.field
        return [q for q, _ in field.factor(field.polynomial(_SLOPES[self.kind]))]

    def scalar(self, polynomial: Poly) -> Stored:
        """Return a polynomial in the monomial as an element."""
        return self._maps.scalar(polynomial)

    def element(self, numerator: Poly, poles: Factors) -> Stored:
        """Return a polynomial over a product of others."""
        top = self.scalar(numerator)
        return top / self.scalar(expand(self.below.field, poles)) if top and poles else top

    def quotient(self, value: Stored) -> tuple[Poly, Poly]:
        """Return a numerator, and a denominator that is free of algebraic generators."""
        return self._maps.fraction(value)

    def fraction(self, value: Stored) -> tuple[Poly, Factors]:
        """Return a numerator, and coprime monic squarefree factors of the denominator.

        They are irreducible but for the algebraic generators, over which ``split`` factors them.
        """
        top, bottom = self.quotient(value)
        field = self.below.field
        top = top if bottom.is_one() else top * (1 / bottom.leading_coefficient())
        return top, Q.factor(bottom) if field is Q else Tower.factor(field, bottom)

    def split(self, factor: Poly) -> list[Poly]:
        """Return the irreducible factors of one that ``fraction`` gives."""
        field = self.below.field
        if factor.degree() == 1 or not isinstance(field, Extension):
            return [factor]
        if (key := str(factor)) not in self._splittings:
            self._splittings[key] = [q for q, _ in field.factor(factor)]
        return self._splittings[key]

    def function(self, value: Stored) -> RationalFunction:
        """Return an element in lowest terms, over irreducibles."""
        top, poles = self.fraction(value)
        factors = [(q, -e) for factor, e in poles for q in self.split(factor)]
        whole = RationalFunction(self.below.field, top, factors)
        return whole.cancelled() if len(factors) > len(poles) else whole

    def lowered(self, value: Stored) -> Stored | None:
        if value.num.degrees()[-1] > 0 or value.den.degrees()[-1] > 0:
            return None
        top: Stored
        bottom: Stored
        top, bottom = self.quotient(value)
        return top[0] / bottom[0] if self.below.field is Q else Flat(top.field, top.num, bottom.num)


class Algebraic(DifferentialField):
    """The field of a ``root`` of an irreducible ``modulus``, on the floor of a ``line``.

    If it ``is_regular``, nothing in it is known to be algebraic over the floor below and new.
    """

    def __init__(
        self, base: Line | Algebraic, modulus: Stored, *, is_regular: bool = False
    ) -> None:
        self._base, self.modulus, self.is_regular = base, modulus, is_regular
        self.line: Line = base.line
        self.field = Extension(base.field, modulus)
        self.constants, self.root, self.degree = base.constants, self.field.root, modulus.degree()
        self.radicand = -modulus[0] if modulus.truncate(self.degree).degree() < 1 else None

    @property
    def base(self) -> Line | Algebraic:
        return self._base

    @cached_property
    def root_rate(self) -> Stored:
        """The logarithmic derivative of a radical, in the base."""
        return self.base.derivative(self.radicand) / (self.radicand * self.degree)

    @cached_property
    def slopes(self) -> dict[str, Stored]:  # type: ignore[override]
        field, modulus = self.field, self.modulus
        if self.radicand is not None:
            slope = self.root * field(self.root_rate)
        else:
            moved = self.base.derivative(modulus)
            slope = moved and -field.at_root(moved) / field.at_root(modulus.derivative())
        # The stored generator is a multiple of the root.
        scale = field.fraction(field.scale, field.one.den)
        stored = scale * field(slope) + ChainRule(field, self.base.slopes)(scale) * self.root
        return {**self.base.slopes, field.ring.names()[1]: stored}

    def lowered(self, value: Stored) -> Stored | None:
        return None if value.num.degrees()[1] > 0 else self.field.coordinates(value)[0]

    def mean(self, value: Stored) -> Stored:
        """Return the mean of the conjugates of an element over the line."""
        lower = self.field.trace(value) * fmpq(1, self.degree)
        return self.base.mean(lower) if isinstance(self.base, Algebraic) else lower


Floor = Line | Algebraic
