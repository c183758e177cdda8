r"""
The least differential operator in a parameter that makes an algebraic function a derivative.

Hermite's remainder is linear, and zero exactly for a derivative. The remainders of ``f`` and of its
derivatives by ``t`` lie in a space of finite dimension, so their first linear relation is the least
telescoper (Chen, Kauers and Koutschan, "Reduction-based creative telescoping for algebraic
functions"). The derivation commutes with ``d/dx``, so it is enough to differentiate the last
remainder, which keeps the poles double.

EXAMPLES::

    sage: from trager_sage import telescoper
    sage: t = var('t')
    sage: telescoper(1/sqrt(x*(x - 1)*(x - t)), x, t)[0]
    [1, 8*t - 4, 4*(t - 1)*t]
"""

from __future__ import annotations

from functools import cached_property, reduce
from itertools import count

from flint import fmpq

from ..constants.elements import Scalar, Stored
from ..constants.flat import Flat
from ..constants.linear import flatten, relations
from ..constants.polynomials import content, expand
from ..constants.reduction import BadReduction, word_reductions
from ..constants.tower import Tower
from ..curves.function import Function, over_one_denominator
from ..curves.matrices import Row
from ..curves.rational_function import RationalFunction
from ..expressions.short_forms import short_sum
from ..expressions.tree import ZERO, Tree
from ..integration.differential import Differential
from ..integration.hermite import hermite_reduce
from ..reading.constant_field import constant_fields, root_indices
from ..reading.modules import Module, PlaneModule, modules
from ..reading.pieces import Equations, evaluate
from ..reading.reader import Reader
from ..steps import step


class _Derivation:
    """The derivative by one of the generators of a field of rational functions."""

    def __init__(self, field: Tower, parameter: Stored) -> None:
        self.field, self.index = field, list(parameter.num.degrees()).index(1)

    def __call__(self, value: Stored) -> Flat:
        top, bottom = value.num, value.den
        numerator = top.derivative(self.index) * bottom - top * bottom.derivative(self.index)
        return self.field.fraction(numerator, bottom * bottom)

    def swapped(self, value: Stored) -> Flat:
        """Exchange the parameter with ``x``, in a polynomial in both."""
        ring = self.field.ring
        places = {i: {0: self.index, self.index: 0}.get(i, i) for i in range(ring.nvars())}
        return self.field.fraction(value.num.project_to_context(ring, places), value.den)

    def primitive(self, scalars: list[Stored]) -> Scalar:
        """Return the multiple that makes some scalars polynomials without a common factor."""
        field, unit = self.field, self.field.one.den
        common = reduce(lambda a, b: a * (b / a.gcd(b)), (c.den for c in scalars))
        whole = [self.swapped(c * Flat(field, common, unit)) for c in scalars if c != 0]
        multiple = Flat(field, common, unit) / self._back(content(whole[0], whole))
        rest = [c * multiple for c in scalars if c != 0]
        top = reduce(lambda a, b: a.gcd(b), (c.num for c in rest))
        bottom = reduce(lambda a, b: a * (b / a.gcd(b)), (c.den for c in rest))
        sign = 1 if rest[-1].num.leading_coefficient() > 0 else -1
        return multiple * Flat(field, bottom * sign, unit) / Flat(field, top, unit)

    def _back(self, polynomial: Stored) -> Flat:
        return self.swapped(Flat(self.field, polynomial.num, self.field.one.den))


class _Family:
    """The remainders, and the exact parts, of the derivatives of one function."""

    def __init__(self, module: Module, function: Function, derivation: _Derivation) -> None:
        self.module, self.derivation, self.curve = module, derivation, module.curve
        self.remainders: list[Function] = []
        self._exact: list[Function] = []
        self._first = function

    @cached_property
    def _slopes(self) -> list[Function]:
        module, curve, field = self.module, self.curve, self.curve.field
        if isinstance(module, PlaneModule):
            return module.curve.slopes_along(self.derivation)
        # Some power of the generator is rational, and gives its logarithmic derivative.
        generator = power = module.generator
        order = 1
        while () not in power.terms:
            power, order = power * generator, order + 1
        whole, total = power.terms[()].factored(), RationalFunction(field, field.zero)
        for q, e in ((whole.numerator, 1), *whole.factors):
            part = RationalFunction(field, self.derivation(q) * fmpq(e, order))
            total = total + part * RationalFunction(field, q) ** -1
        top, poles = total.over_poles()
        last = Function.of_basis(curve, curve.degree - 1).scaled(top)
        return [Function(curve, last.row, expand(field, poles))] * curve.degree

    def _derived(self, function: Function) -> Function:
        row, below = function.row, function.denominator
        moved: Row = [self.derivation(a) * below - a * self.derivation(below) for a in row]
        total = Function(self.curve, moved, below * below)
        for a, slope in zip(row, self._slopes, strict=True):
            if a:
                total = total + Function(self.curve, slope.row, slope.denominator * below).scaled(a)
        return total.normalised()

    def extend(self) -> None:
        """Reduce one more derivative."""
        function = self._derived(self.remainders[-1]) if self.remainders else self._first
        exact, rest = hermite_reduce(Differential.of_function(function))
        self._exact.append(exact.function())
        self.remainders.append(rest.function())

    def certificate(self, coefficients: list[Scalar]) -> Function:
        """Return the function whose derivative is the operator's image."""
        part = self._exact[0]
        total = part.scaled(coefficients[0])
        for coefficient, exact in zip(coefficients[1:], self._exact[1:], strict=True):
            part = self._derived(part) + exact
            total = total + part.scaled(coefficient)
        return total.normalised()


def _first_relation(field: Tower, families: list[_Family]) -> list[Scalar]:
    reduction = next(word_reductions(field))
    for order in count():
        step("the remainder of the derivative of order %d", order)
        for family in families:
            family.extend()
        blocks = [over_one_denominator(family.remainders)[0] for family in families]
        rows = [[a for block in blocks for a in block[i]] for i in range(order + 1)]
        try:
            # Vectors that are independent at one point, modulo a prime, are independent.
            images = flatten([[reduction(a) for a in row] for row in rows])
            if len(reduction.target.echelon(images)) > order:
                continue
        except BadReduction:
            pass
        for relation in relations(field, flatten(rows)):
            return relation
    raise AssertionError("unreachable")


def least_telescoper(
    tree: Tree, variables: tuple[Tree, Tree], equations: Equations, *, certificate: bool
) -> tuple[list[Tree], Tree | None]:
    """Return the coefficients and the certificate. The tree varies with ``x`` and with ``t``."""
    x, t = variables
    symbol = Tree("symbol", t.value)
    indices = root_indices([*(c for _, row in equations for c in row), tree, symbol])
    constants, *others = constant_fields(indices)
    if others:
        raise NotImplementedError("the roots of the other parameters depend on each other")
    reader, field = Reader(constants, x, keeps_variable=True), constants.names.field
    assert isinstance(field, Tower)
    reader.images[t] = reader.algebra.polynomial(field.one * constants.value(symbol))
    value = evaluate(reader, tree, indices, equations)
    if reader.algebra.one - reader.domain:
        raise ValueError("the integrand is undefined on a component of its curve")
    del reader.images[t]
    parts, (value,) = modules(reader.chart(), [value])
    derivation = _Derivation(field, constants.value(symbol))
    families = [_Family(part, part.function(value), derivation) for part in parts]
    relation = _first_relation(field, families) if families else [field(1)]
    multiple = derivation.primitive(relation)
    coefficients = [c * multiple for c in relation]
    trees = [constants.names.scalar(c) for c in coefficients]
    if not certificate:
        return trees, None
    step("the certificate")
    terms = [family.module.tree(family.certificate(coefficients)) for family in families]
    return trees, short_sum(terms or [ZERO])
