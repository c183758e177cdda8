r"""
The logarithmic part in general, without the splitting field of the residues.

A linear form on the rational span of the residues gives a divisor, and the logarithms exist exactly
when all these divisors are torsion (Schultz [Sch2015]_, section 3.2).

The Galois group permutes the residues, so the orthogonal projection along their relations commutes
with it. Its row at the residue ``z`` is a form that is defined over ``K = k(z)``, and these rows
rebuild every residue. A form over ``K`` sees only the mean of the roots of each factor over ``K``
of the residue polynomial. So the rational coordinates of those means give all the divisors that
matter.

The poles of ``dx/(x*y)`` differ by a class of order 3, which gives a third of a logarithm.

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.relations import logarithms_by_relations, plain_sites
    sage: from trager_sage.integration.residues import residue_fibres
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1); model = sage_curve(L)
    sage: form = Differential.of_function(model.function(1/(x*y)))
    sage: fibres = residue_fibres(form)
    sage: found, = logarithms_by_relations(form, fibres, plain_sites(model.curve, fibres))
    sage: abs(found.numerator/found.denominator)
    1/3
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq

from ..constants.elements import Scalar
from ..constants.extension import Extension, adjoin_root
from ..constants.field import Field, monic
from ..constants.linear import combination, flatten, lattice_forms
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function
from ..curves.matrices import Row
from ..curves.radical_curve import RadicalCurve
from ..jacobian.classes import Combination
from ..jacobian.exact_order import InfiniteOrder, exact_order
from .differential import Differential
from .hermite import residue_at_infinity
from .logarithm import Logarithm, logarithmic_derivative, trace
from .residue_classes import ResidueClass
from .residues import Fibre, by_residue


@dataclass(frozen=True, eq=False)
class Site:
    """The curve over the field of one residue, or its twist, with the fibres on it."""

    curve: Curve
    twist: Scalar | None
    fibres: list[Fibre]


def plain_sites(curve: Curve, fibres: list[Fibre]) -> Iterator[Site]:
    """Yield a site for each irreducible factor of the residue polynomial."""
    factors = [factor for factor, _ in by_residue(fibres)]
    for i, factor in enumerate(factors):
        if i == 0 or factor.degree() > 1:
            extended = curve.over(adjoin_root(curve.field, factor)[0])
            yield Site(extended, None, [fibre.on(extended) for fibre in fibres])


def twisted_sites(
    curve: RadicalCurve, fibres: list[Fibre], classes: list[ResidueClass]
) -> Iterator[Site]:
    """Yield a site for each class. The differential there is ``s`` times the given one."""
    n = curve.degree
    for residue_class in sorted(classes, key=lambda c: c.field is not curve.field):
        field, twist = residue_class.field, residue_class.twist
        twisted, scaled = curve.twist(field, twist), []
        for fibre in (fibre.on(twisted) for fibre in fibres):
            coefficients = fibre.polynomial.coeffs()
            top = len(coefficients) - 1
            polynomial = field.polynomial(
                [c * twist ** ((top - i) // n) for i, c in enumerate(coefficients)]
            )
            residue = [a * twist for a in fibre.residue]
            scaled.append(replace(fibre, residue=residue, polynomial=monic(polynomial)))
        yield Site(twisted, twist, scaled)


def residue_divisors(site: Site) -> Iterator[Combination]:
    """Yield divisors that span those of the linear forms that are defined over the site."""
    groups = by_residue(site.fibres)
    means = [h[h.degree() - 1] * fmpq(-1, h.degree()) for h, _ in groups]
    divisors: dict[int, list[Divisor]] = {}
    for form in lattice_forms(means):
        for i, (factor, fibres) in enumerate(groups):
            if form[i] and i not in divisors:
                divisors[i] = [Divisor.of_ideal(site.curve, f.where(factor)) for f in fibres]
        yield [(m, divisor) for i, m in enumerate(form) if m for divisor in divisors[i]]


def _basis(base: Field, field: Field) -> list[Scalar]:
    if field is base:
        return [field(1)]
    assert isinstance(field, Extension)
    return [field.root**i for i in range(field.degree)]


def logarithms_by_relations(
    differential: Differential, fibres: list[Fibre], sites: Iterator[Site]
) -> list[Logarithm] | InfiniteOrder:
    """Return logarithms with the residues of a reduced differential, or why there are none."""
    curve, base = differential.curve, differential.curve.field

    def residues(reduced: Differential) -> Row:
        rows = {False: reduced.row, True: residue_at_infinity(reduced)}
        return [a for fibre in fibres for a in fibre.ideal.reduce(rows[fibre.is_infinite])]

    logands: list[tuple[Site, Function]] = []
    vectors, target = [], residues(differential)
    for site in sites:
        field = site.curve.field
        for divisor in residue_divisors(site):
            found = exact_order(divisor)
            if isinstance(found, InfiniteOrder):
                return found
            logands.append((site, found.function))
            poles = field.embed(differential.denominator)
            row = logarithmic_derivative(found.function, poles, site.twist)
            for scalar in _basis(base, field):
                traced = trace(base, field, [a * scalar for a in row])
                vectors.append(residues(Differential(curve, traced, differential.poles)))
            *columns, wanted = flatten([*vectors, target])
            solution = combination(base, columns, wanted)
            if solution is not None:
                return _assemble(curve, logands, solution)
    raise ArithmeticError("the divisors of the residues do not rebuild them")


def _assemble(
    curve: Curve, logands: list[tuple[Site, Function]], solution: list[Scalar]
) -> list[Logarithm]:
    coordinates, logarithms = iter(solution), []
    for site, logand in logands:
        field = site.curve.field
        terms = [scalar * field.embed(next(coordinates)) for scalar in _basis(curve.field, field)]
        coefficient = sum(terms[1:], terms[0])
        if coefficient != 0:
            logarithms.append(Logarithm(curve, logand, coefficient, field(1), site.twist))
    return logarithms
