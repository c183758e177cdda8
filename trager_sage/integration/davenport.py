"""The method of [Dav1981]_: Puiseux expansions, a Z-basis of residues, undetermined coefficients.

It builds the splitting field of the residues, and shares neither Hermite reduction nor the search
for logands with the main method. That makes it slow, and a check on the other.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Scalar
from ..constants.extension import Extension, norm_down
from ..constants.field import Field
from ..constants.linear import combination, lattice_forms
from ..constants.splitting import splitting_field
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function
from ..curves.places import located_branches
from ..curves.puiseux import Branch
from ..jacobian.exact_order import InfiniteOrder, exact_order
from ..steps import step
from .de_rham import coordinates_in, linear_combination
from .decomposition import Decomposition
from .differential import Differential, PartialFractions
from .logarithm import Logarithm
from .logarithmic_part import LogarithmicPart
from .obstructions import NotExact, Obstruction


@dataclass(frozen=True)
class _Pole:
    place: Divisor
    branch: Branch
    order: int


def _poles(function: Function) -> Iterator[_Pole]:
    curve = function.curve
    for prime in (*(q for q, _ in curve.field.factor(function.denominator)), None):
        for place, branch in located_branches(curve, prime):
            if (order := branch.valuation(function, is_differential=True)) < 0:
                yield _Pole(place, branch, -order)


def _lowered(base: Field, field: Field, value: Scalar) -> Scalar:
    """Return a scalar of a tower that is known to lie in ``base``, as a scalar of that."""
    polynomial = field.one * value
    while field is not base:
        assert isinstance(field, Extension)
        polynomial, field = field.coordinates(polynomial)[0], field.base
    return polynomial[0]


def _residues(function: Function) -> tuple[Curve, list[tuple[Divisor, Scalar]]]:
    """Return the curve over the splitting field of the residues, and each place that has one."""
    base = function.curve.field
    product = base.one
    for pole in _poles(function):
        field = pole.branch.field
        product = product * norm_down(base, field, field.x - pole.branch.residue(function))
    field, _ = splitting_field(base, product)
    curve = function.curve.over(field)
    function = Function(
        curve, list(map(field.embed, function.row)), field.embed(function.denominator)
    )
    residues = [
        (pole.place, _lowered(field, pole.branch.field, pole.branch.residue(function)))
        for pole in _poles(function)
    ]
    return curve, [(place, residue) for place, residue in residues if residue != 0]


def _logarithms(function: Function) -> list[Logarithm] | InfiniteOrder:
    step("residues from Puiseux expansions")
    curve, residues = _residues(function)
    if not residues:
        return []
    base, field = function.curve.field, curve.field
    values = [residue for _, residue in residues]
    forms = lattice_forms(values)
    coefficients = combination(field, [[field(m) for m in form] for form in forms], values)
    assert coefficients is not None
    conjugates = field.degree if field is not base and isinstance(field, Extension) else 1
    logarithms = []
    for form, coefficient in zip(forms, coefficients, strict=True):
        step("the order of a divisor")
        found = exact_order([(m, p) for m, (p, _) in zip(form, residues, strict=True) if m])
        if isinstance(found, InfiniteOrder):
            return found
        # The whole sum is defined over k, so it is the mean of its conjugates.
        share = field(found.order * conjugates)
        logarithms.append(Logarithm(function.curve, found.function, coefficient, share))
    return logarithms


def _algebraic(function: Function) -> Function | None:
    """Return a function with this derivative, whose poles are then of one order less."""
    step("the algebraic part by undetermined coefficients")
    curve, allowed = function.curve, Divisor.of_ideal(function.curve)
    for pole in _poles(function) if function else ():
        allowed = allowed + pole.place * (1 - pole.order)
    basis = allowed.sections()
    scalars = coordinates_in([f.derivative() for f in basis], function)
    return None if scalars is None else linear_combination(curve, scalars, basis)


class DavenportDecomposition(Decomposition):
    """A decomposition that finds the logarithms first, and an algebraic part only if all fits."""

    def __init__(self, differential: Differential) -> None:
        curve, field = differential.curve, differential.curve.field
        function = differential.function().normalised()
        self.reduced = Differential.of_function(Function.of_polynomial(curve, field.zero))
        poles = differential.denominator * curve.branch
        found = _logarithms(function) if function else []
        logarithms = [] if isinstance(found, InfiniteOrder) else found
        for logarithm in logarithms:
            function = function - Function(curve, logarithm.derivative(poles), poles)
        function = function.normalised()
        exact = None if isinstance(found, InfiniteOrder) else _algebraic(function)
        left = Differential.of_function(function) if exact is None else self.reduced
        self.algebraic = PartialFractions.of_function(exact or self.reduced.function())
        self.logarithmic = LogarithmicPart(
            logarithms, left, found if isinstance(found, InfiniteOrder) else None
        )

    @cached_property
    def obstruction(self) -> Obstruction | None:
        part = self.logarithmic
        return part.obstruction or (NotExact(part.remainder) if part.remainder else None)
