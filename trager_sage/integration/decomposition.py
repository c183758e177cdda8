"""The decision procedure: reduce, find the residues, find the logands, look at what is left."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Poly
from ..curves.function import Function
from ..curves.radical_curve import RadicalCurve
from ..jacobian.exact_order import InfiniteOrder
from ..steps import step
from .affine_logands import affine_logarithms
from .cartier import MovedByCartier, refute
from .differential import Differential
from .hermite import hermite_reduce
from .logarithm import Logarithm
from .relations import logarithms_by_relations, plain_sites, twisted_sites
from .residue_classes import residue_classes
from .residues import residue_fibres
from .short_logands import MOST_ZEROS, families

FIRST_MULTIPLES = 7
"""Logands for smaller multiples are looked for before a quick refutation is."""


@dataclass(frozen=True)
class MultiplePole:
    """A differential with a multiple pole at infinity that no exact differential removes."""

    differential: Differential

    def verify(self) -> bool:
        """Reduce it again."""
        return not hermite_reduce(self.differential)[1].has_simple_poles()


@dataclass(frozen=True)
class WithoutPoles:
    """A nonzero differential of the first kind, which is never elementary."""

    differential: Differential

    def verify(self) -> bool:
        """Check that it is not zero and has no pole."""
        differential = self.differential
        is_simple = differential.has_simple_poles()
        return bool(differential) and is_simple and not residue_fibres(differential)


@dataclass(frozen=True)
class NotExact:
    """A differential without residues that is not the derivative of a function."""

    differential: Differential

    def verify(self) -> bool:
        """Check both by Hermite reduction."""
        rest = hermite_reduce(self.differential)[1]
        return bool(rest) and not residue_fibres(rest)


Obstruction = MultiplePole | WithoutPoles | NotExact | InfiniteOrder | MovedByCartier


@dataclass(frozen=True)
class LogarithmicPart:
    """Logarithms, the differential that they leave, and why its residues stay, if it has any."""

    logarithms: list[Logarithm]
    remainder: Differential
    obstruction: InfiniteOrder | MovedByCartier | None = None


class Decomposition:
    """A differential as ``d(algebraic) + d(logarithms) + remainder``.

    The logarithms are found on demand, since a multiple pole settles the verdict without them.
    """

    def __init__(self, differential: Differential) -> None:
        self.differential = differential
        step("Hermite reduction on a curve of degree %d", differential.curve.degree)
        self.algebraic, self.reduced = hermite_reduce(differential)

    @cached_property
    def logarithmic(self) -> LogarithmicPart:
        """The logarithms and what they leave."""
        if not self.reduced:
            return LogarithmicPart([], self.reduced)
        step("residues")
        if isinstance(self.reduced.curve, RadicalCurve) and not any(self.reduced.row[:-1]):
            return _radical_logarithms(self.reduced, self.reduced.curve)
        return _general_logarithms(self.reduced)

    @cached_property
    def obstruction(self) -> Obstruction | None:
        """The proof that the differential is not elementary, if it is not."""
        if not self.reduced.has_simple_poles():
            return MultiplePole(self.reduced)
        part = self.logarithmic
        return part.obstruction or (WithoutPoles(part.remainder) if part.remainder else None)

    @property
    def logarithmic_poles(self) -> Poly:
        """A denominator for the derivatives of the logarithms."""
        return self.reduced.denominator

    def verify(self) -> bool:
        """Differentiate the parts back, exactly, and check the obstruction."""
        curve, poles = self.differential.curve, self.logarithmic_poles
        total = self.algebraic.function().derivative() + self.logarithmic.remainder.function()
        for logarithm in self.logarithmic.logarithms:
            total = total + Function(curve, logarithm.derivative(poles), poles)
        if total - self.differential.function():
            return False
        return self.obstruction.verify() if self.obstruction else not self.logarithmic.remainder


def _subtract(differential: Differential, logarithms: list[Logarithm]) -> Differential:
    for logarithm in logarithms:
        differential = differential.minus(logarithm.derivative(differential.denominator))
    return differential


def _finish(
    logarithms: list[Logarithm], rest: Differential, more: list[Logarithm] | InfiniteOrder
) -> LogarithmicPart:
    if isinstance(more, InfiniteOrder):
        return LogarithmicPart(logarithms, rest, more)
    return LogarithmicPart(logarithms + more, _subtract(rest, more))


def _general_logarithms(reduced: Differential) -> LogarithmicPart:
    curve, fibres = reduced.curve, residue_fibres(reduced)
    step("short logands")
    logarithms = affine_logarithms(curve, fibres)
    rest = _subtract(reduced, logarithms)
    if logarithms:
        fibres = residue_fibres(rest)
    if not fibres:
        return LogarithmicPart(logarithms, rest)
    step("relations among the residues, and torsion")
    more = logarithms_by_relations(rest, fibres, plain_sites(curve, fibres))
    return _finish(logarithms, rest, more)


def _radical_logarithms(reduced: Differential, curve: RadicalCurve) -> LogarithmicPart:
    classes, nothing = residue_classes(reduced), reduced.minus(reduced.row)
    if curve.degree == 1:
        logarithms = [
            Logarithm(
                curve,
                Function.of_polynomial(curve.over(c.field), c.places.locus),
                c.numerator,
                c.denominator,
            )
            for c in classes
            if c.places.locus is not None
        ]
        return LogarithmicPart(logarithms, nothing)
    step("short logands")
    groups, is_simple = families(curve, classes), reduced.has_simple_poles()
    logarithms = [found for group in groups for found in group.search(1, FIRST_MULTIPLES)]
    classes = [member[2] for group in groups for member in group.members]
    if not classes and is_simple and curve.exponents[1] == 1:
        # This character has no differential of the first kind, so the residues are everything.
        return LogarithmicPart(logarithms, nothing)
    rest = _subtract(reduced, logarithms)
    if classes:
        step("the Cartier operator")
        if is_simple and (moved := refute(rest, classes)):
            return LogarithmicPart(logarithms, rest, moved)
        step("logands of high order")
        more = [found for group in groups for found in group.search(FIRST_MULTIPLES, MOST_ZEROS)]
        logarithms, rest = logarithms + more, _subtract(rest, more)
        classes = [member[2] for group in groups for member in group.members]
    if not classes:
        return LogarithmicPart(logarithms, rest)
    step("relations among the residues, and torsion")
    fibres = residue_fibres(rest)
    sites = twisted_sites(curve, fibres, classes)
    return _finish(logarithms, rest, logarithms_by_relations(rest, fibres, sites))
