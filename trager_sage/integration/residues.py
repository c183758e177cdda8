r"""
The residues of a reduced differential on any curve, without any Puiseux series.

At a place of index ``e`` above a simple root of ``q``, the residue of ``a/q dx`` is ``e`` times the
value of ``a/q'``. So the residues above ``q`` are the values of one element modulo an ideal, and
the roots of its minimal polynomial (Schultz [Sch2015]_, section 4.4).

The differential ``dx/(x*y)`` has the residues ``1/y`` at the two places with ``y^2 = 2``.

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.residues import residue_fibres
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 2); model = sage_curve(L)
    sage: form = Differential.of_function(model.function(1/(x*y)))
    sage: [fibre.polynomial for fibre in residue_fibres(form)]
    [x^2 + (-1/2)]
"""

from __future__ import annotations

from dataclasses import dataclass

from ..constants.elements import Poly
from ..constants.polynomials import inverse_mod
from ..curves.curve import Curve
from ..curves.ideal import Ideal
from ..curves.matrices import Row, combine
from ..curves.places import by_ramification
from .derivation import BY_X, Derivation
from .differential import Differential
from .hermite import residue_at_infinity


@dataclass(frozen=True, eq=False)
class Fibre:
    """The places above one point with one ramification index, where some residue is not 0.

    The value of ``residue`` at a place of ``ideal`` is the residue there. The roots of the
    squarefree ``polynomial`` are those values, without 0.
    """

    ideal: Ideal
    is_infinite: bool
    residue: Row
    polynomial: Poly

    def on(self, curve: Curve) -> Fibre:
        """Return the fibre on the same curve over more constants, or on a twist of it."""
        order, embed = (
            curve.order_at_infinity if self.is_infinite else curve.order,
            curve.field.embed,
        )
        residue = [embed(a) for a in self.residue]
        return Fibre(
            self.ideal.map(order, embed), self.is_infinite, residue, embed(self.polynomial)
        )

    def where(self, factor: Poly) -> Ideal:
        """Return the product of the places whose residue is a root of ``factor``."""
        return self.ideal.with_element(self.ideal.evaluate(factor, self.residue))


def residue_fibres(differential: Differential, derivation: Derivation = BY_X) -> list[Fibre]:
    """Return the fibres of a differential that Hermite reduction has left."""
    curve, field = differential.curve, differential.curve.field
    order, slope = curve.order, derivation(differential.denominator)
    branch_primes = [q for q, _ in curve.discriminant]
    fibres = []
    for q, _ in differential.poles:
        row = [a % q for a in differential.row]
        # Where the trace form kills the row, it vanishes at every place.
        if not derivation.is_special(q) and any(a % q for a in combine(row, order.trace_form)):
            inverse = inverse_mod(slope, q)
            groups = {1: Ideal.of_polynomial(order, q)}
            if q in branch_primes:
                groups = by_ramification(order, q)
            fibres += _fibres(groups, [a * inverse % q for a in row], is_infinite=False)
    if derivation is BY_X and any(row := residue_at_infinity(differential)):
        fibres += _fibres(by_ramification(curve.order_at_infinity, field.x), row, is_infinite=True)
    return fibres


def _fibres(groups: dict[int, Ideal], row: Row, *, is_infinite: bool) -> list[Fibre]:
    fibres = []
    for index, ideal in groups.items():
        residue = ideal.reduce([a * index for a in row])
        if any(residue):
            polynomial = ideal.minimal_polynomial(residue)
            if polynomial[0] == 0:
                polynomial = polynomial.right_shift(1)
            fibres.append(Fibre(ideal, is_infinite, residue, polynomial))
    return fibres


def by_residue(fibres: list[Fibre]) -> list[tuple[Poly, list[Fibre]]]:
    """Return each irreducible factor of the residue polynomial with its fibres, by degree."""
    groups: list[tuple[Poly, list[Fibre]]] = []
    for fibre in fibres:
        for factor, _ in fibre.ideal.order.field.factor(fibre.polynomial):
            for known, members in groups:
                if known == factor:
                    members.append(fibre)
                    break
            else:
                groups.append((factor, [fibre]))
    return sorted(groups, key=lambda group: group[0].degree())
