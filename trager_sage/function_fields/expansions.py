"""Puiseux expansions, valuations and residues on Sage's function fields."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import ZZ, Infinity, Integer, LaurentSeriesRing
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..curves.function import Function
from ..curves.places import located_branches
from ..curves.puiseux import Branch
from .constants import SageConstants
from .divisors import AnyDivisor, Divisor, as_divisor
from .extensions import SageExtension, sage_field, taken_names, unused_name
from .function_field import SageCurve, is_function, over_dx, sage_curve
from .sage_curves import AnyCurve


class PuiseuxExpansion(SageObject):  # type: ignore[misc]
    r"""
    A local parameter `t` at a place, in which functions are Laurent series over the residue field.

    At a place of index `e` above `a`, the parameter has `x = a + ct^e`, or `1/x = ct^e` at
    infinity. If the characteristic divides `e`, no parameter has that, and `x` is a series too.

    EXAMPLES::

        sage: from trager_sage import puiseux_expansions
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x^3 - 2*x)
        sage: E, = puiseux_expansions(L, 0)
        sage: E.series(x, 4), E.series(y, 6)
        (2*t^2 + O(t^6), 2*t + 2*t^5 + O(t^7))
        sage: E.valuation(y), E.residue(L(1/x) * L(x).differential())
        (1, 2)
    """

    def __init__(self, place: Divisor, branch: Branch | None = None) -> None:
        self._place = place
        if branch is not None:
            self._branch = branch

    @property
    def _model(self) -> SageCurve:
        return self._place._model

    @cached_property
    def _branch(self) -> Branch:
        value = self._place._value
        below = None if value.finite.is_trivial() else value.finite.minimum
        pairs = located_branches(self._model.curve, below)
        return next(branch for place, branch in pairs if place.key() == value.key())

    @cached_property
    def _constants(self) -> SageConstants | SageExtension:
        return sage_field(self._model.constants, self._branch.field, "r")

    def _function(self, g: Element) -> tuple[Function, bool]:
        if is_function(g) and over_dx(g).parent() not in self._model.levels:
            raise ValueError(f"{g} does not lie on the curve of the place")
        return self._model.function(g), over_dx(g) is not g

    def place(self) -> Divisor:
        """Return the place."""
        return self._place

    def residue_field(self) -> Parent:
        """Return the field of the coefficients, which is the least possible."""
        return self._constants.parent

    def ramification_index(self) -> Integer:
        """Return the ramification index over the line."""
        return ZZ(self._branch.ramification)

    def series(self, g: Element, terms: int = 10) -> Element:
        """Return so many terms of a function, or of a differential divided by ``dt``."""
        if terms not in ZZ or terms < 1:
            raise ValueError(f"the number of terms must be a positive integer, not {terms}")
        field, (function, is_differential) = self.residue_field(), self._function(g)
        ring = LaurentSeriesRing(field, unused_name("t", taken_names(field)))
        if not function:
            return ring.zero()
        found = self._branch.expand(function, int(terms), is_differential=is_differential)
        unit = ring.power_series_ring()(
            list(map(self._constants.to_sage, found.unit.coeffs())), terms
        )
        return ring(unit).shift(found.order)

    def valuation(self, g: Element) -> Element:
        """Return the order of a function or a differential."""
        function, is_differential = self._function(g)
        return (
            ZZ(self._branch.valuation(function, is_differential=is_differential))
            if function
            else Infinity
        )

    def residue(self, w: Element) -> Element:
        """Return the residue of a differential, or of a function times ``dx``."""
        return self._constants.to_sage(self._branch.residue(self._function(w)[0]))

    def _repr_(self) -> str:
        terms = 2 * self._branch.ramification + 2
        pairs = ((f.variable_name(), self.series(f.gen(), terms)) for f in self._model.levels)
        return ", ".join(f"{name} = {series}" for name, series in pairs)

    def __reduce__(self) -> tuple[object, ...]:
        return puiseux_expansion, (self._place,)


def puiseux_expansions(L: AnyCurve, a: Any) -> list[PuiseuxExpansion]:
    r"""
    Return one expansion for each place above a point, that is, for each conjugacy class.

    INPUT: as for :func:`places_above`, whose order the result has

    OUTPUT: a list of :class:`PuiseuxExpansion`

    EXAMPLES::

        sage: from trager_sage import puiseux_expansions
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: puiseux_expansions(K.extension(Y^2 - x^2*(x + 1), 'y'), 0)
        [x = t + O(t^5), y = t + 1/2*t^2 - 1/8*t^3 + 1/16*t^4 + O(t^5),
         x = t + O(t^5), y = -t - 1/2*t^2 + 1/8*t^3 - 1/16*t^4 + O(t^5)]
    """
    model = sage_curve(L)
    pairs = located_branches(model.curve, model.prime(a))
    return [PuiseuxExpansion(Divisor(model, place), branch) for place, branch in pairs]


def puiseux_expansion(P: AnyDivisor) -> PuiseuxExpansion:
    r"""
    Return the expansion at one place.

    INPUT:

    - ``P`` -- a prime divisor, or a place of Sage's

    OUTPUT: a :class:`PuiseuxExpansion`

    EXAMPLES::

        sage: from trager_sage import places_above, puiseux_expansion
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: P, = places_above(K.extension(Y^2 - x, 'y'), 2)
        sage: puiseux_expansion(P).residue_field().degree()
        2
    """
    place = as_divisor(P)
    if [m for _, m in place.factor()] != [1]:
        raise ValueError(f"{P} is not a place")
    return PuiseuxExpansion(place)


def valuation(g: Element, P: AnyDivisor) -> Element:
    r"""
    Return the order of a function or a differential at a place.

    INPUT:

    - ``g`` -- an element or a differential of a function field
    - ``P`` -- a prime divisor, or a place of Sage's

    OUTPUT: an integer, or ``Infinity`` for zero

    EXAMPLES::

        sage: from trager_sage import places_above, valuation
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x^2*(x + 1))
        sage: [valuation(y/x, P) for P in places_above(L, 0)]
        [0, 0]
    """
    return puiseux_expansion(P).valuation(g)


def residue(w: Element, P: AnyDivisor) -> Element:
    r"""
    Return the residue of a differential at a place.

    INPUT:

    - ``w`` -- a differential of a function field, or a function that stands for itself times `dx`
    - ``P`` -- a prime divisor, or a place of Sage's

    OUTPUT: an element of the residue field

    EXAMPLES::

        sage: from trager_sage import places_above, residue
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x*(x + 5)*(x - 4)*(x - 3))
        sage: sorted(residue((18*x + 5)/y, P) for P in places_above(L, Infinity))
        [-18, 18]
    """
    return puiseux_expansion(P).residue(w)
