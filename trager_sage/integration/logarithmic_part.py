"""Logarithms with the residues of a reduced differential, by the cheapest method that works.

Subtracting a logarithm never changes whether a differential is elementary. So the searches for
short logands and the Cartier operator come first, and the torsion test decides what they leave.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ..constants.field import Q
from ..constants.reduction import is_squarefree
from ..constants.tower import Tower, specialised
from ..curves.function import Function
from ..curves.radical_curve import RadicalCurve
from ..jacobian.exact_order import InfiniteOrder
from ..steps import step
from .affine_logands import affine_logarithms
from .cartier import MovedByCartier, refute
from .differential import Differential
from .logarithm import Logarithm
from .relations import logarithms_by_relations, plain_sites, twisted_sites
from .residue_classes import ResidueClass, residue_classes
from .residues import residue_fibres
from .short_logands import MOST_ZEROS, families

CARTIER_GENUS = 4
"""On a general curve of lower genus, the torsion test is the cheaper."""

FIRST_MULTIPLES = 7
"""Logands for smaller multiples are looked for before a quick refutation is."""


@dataclass(frozen=True)
class LogarithmicPart:
    """Logarithms, the differential that they leave, and why its residues stay, if it has any."""

    logarithms: list[Logarithm]
    remainder: Differential
    obstruction: InfiniteOrder | MovedByCartier | None = None


def logarithmic_part(reduced: Differential) -> LogarithmicPart:
    """Remove the residues of what Hermite reduction has left."""
    if not reduced:
        return LogarithmicPart([], reduced)
    step("residues")
    if isinstance(reduced.curve, RadicalCurve) and not any(reduced.row[:-1]):
        return _radical_logarithms(reduced, reduced.curve)
    return _general_logarithms(reduced)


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
    if curve.genus >= CARTIER_GENUS and rest.has_simple_poles():
        step("the Cartier operator")
        if moved := refute(rest, fibres):
            return LogarithmicPart(logarithms, rest, moved)
    step("relations among the residues, and torsion")
    more = logarithms_by_relations(rest, fibres, plain_sites(curve, fibres))
    return _finish(logarithms, rest, more)


def _at_special_values(reduced: Differential, classes: list[ResidueClass]) -> InfiniteOrder | None:
    """Look for an infinite order at integer parameters, if the residues lie in a large field.

    Where the curve and the poles keep their shape, an elementary differential stays one.
    """
    curve, field = reduced.curve, reduced.curve.field
    degree = sum(c.pole.prime.degree() for c in classes if c.pole and c.field is not field)
    if type(field) is not Tower or degree < 3:
        return None
    step("the residues at special values of the parameters")
    for start in range(2, 30):
        point = {i + 1: start + i * (i + start) for i in range(field.parameters)}
        with suppress(ZeroDivisionError):
            special = partial(specialised, point=point)
            image, below = curve.map(Q, special), special(reduced.denominator)
            assert isinstance(image, RadicalCurve)
            if image.unit != 0 and is_squarefree(Q, below):
                factors = [(p, a) for q, a in image.factors for p, _ in Q.factor(q)]
                image = RadicalCurve(Q, image.degree, image.unit, factors)
                form = Differential(image, list(map(special, reduced.row)), Q.factor(below))
                found = logarithmic_part(form).obstruction
                return found if isinstance(found, InfiniteOrder) else None
    return None


def _radical_logarithms(reduced: Differential, curve: RadicalCurve) -> LogarithmicPart:
    classes = residue_classes(reduced)
    if not classes and curve.degree > 1:
        return LogarithmicPart([], reduced)
    nothing = Differential(curve, [curve.field.zero] * curve.degree, reduced.poles)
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
        if is_simple and (moved := refute(rest)):
            return LogarithmicPart(logarithms, rest, moved)
        if is_simple and (special := _at_special_values(rest, classes)):
            return LogarithmicPart(logarithms, rest, special)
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
