"""Several algebraic functions in one algebra, where differential equations are linear algebra."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Scalar
from ..constants.field import Field
from ..constants.linear import flatten, relations
from ..constants.polynomials import inverse_mod
from ..curves.algebra import Element, Monomial
from ..curves.function import Function
from ..curves.matrices import Row
from ..curves.rational_function import RationalFunction, aligned, common_denominator
from ..expressions.tree import ONE, Tree, mul, rewrite
from ..integration.hermite import hermite_reduce
from ..reading.chart import Chart
from ..reading.constant_field import constant_fields, root_indices
from ..reading.modules import Module, PlaneModule, RadicalModule, modules
from ..reading.pieces import Equations, adjoin_all
from ..reading.reader import Reader, SameRadicand, merge_radicands


@dataclass(frozen=True, eq=False)
class Space:
    """The part of an algebra where the idempotent ``unit`` and the tree ``case`` are 1.

    The ``slope`` is the derivative of the user's variable by that of the chart.
    """

    chart: Chart
    slope: Element
    unit: Element
    case: Tree
    plane: PlaneModule | None
    constant: Callable[[Tree], Scalar]
    _modules: dict[Monomial, Module] = dataclasses.field(default_factory=dict)

    @property
    def field(self) -> Field:
        """The constants."""
        return self.chart.algebra.field

    @property
    def zero(self) -> Element:
        """The function 0."""
        return Element(self.chart.algebra, {})

    @property
    def indicator(self) -> Tree:
        """The function that is 1 on this part, and 0 on the others."""
        return mul(self.case, self.chart.element(self.unit))

    def modules(self, monomials: Iterable[Monomial]) -> list[Module]:
        """Return modules whose sum holds the multiples of some monomials."""
        if self.plane:
            return [self.plane]
        known = self._modules
        return [
            known.setdefault(m, known.get(m) or RadicalModule(self.chart, m)) for m in monomials
        ]

    def derivative(self, element: Element) -> Element:
        """Return the derivative by the chart's variable."""
        if self.plane is None:
            return element.derivative()
        return self.plane.value(self.plane.function(element).derivative())

    def reduce(self, element: Element) -> tuple[Element, Element]:
        """Return Hermite's exact part and remainder. Both are linear in the function."""
        exact = rest = self.zero
        for module in self.modules(element.terms):
            part, left = hermite_reduce(module.differential(element))
            exact = exact + module.element(part.function().row, part.poles)
            rest = rest + module.element(left.row, left.poles)
        return exact, rest

    def rows(self, elements: Sequence[Element]) -> list[Row]:
        """Return rows of polynomials that have the same linear relations as some functions."""
        nothing = RationalFunction(self.field, self.field.zero)
        columns = [
            common_denominator(self.field, [e.terms.get(monomial, nothing) for e in elements])[0]
            for monomial in sorted({monomial for e in elements for monomial in e.terms})
        ]
        return [[column[i] for column in columns] for i in range(len(elements))]

    def candidates(self, target: Element, rate: Element) -> Iterator[tuple[Element, int]]:
        """Yield functions ``b``, each with the last ``i`` for which ``x**i*b`` may be needed.

        They span the functions that have, at each place, one pole less than ``target dx``.
        """
        parts = [module.differential(target) for module in self.modules(target.terms)]
        poles: Factors = []
        top = 0
        for part in parts:
            poles = [(q, max(a, b - 1)) for q, a, b in aligned(poles, part.poles) if a or b > 1]
            pairs = zip(part.row, part.curve.exponents, strict=True)
            below = sum(q.degree() * e for q, e in part.poles)
            top = max([top, *(a.degree() + e - below + 1 for a, e in pairs if a)])
        top += sum(q.degree() * e for q, e in poles)
        check_limit("degree", top)
        for module in self.modules(self._orbit(target, rate)):
            curve = module.curve
            for i in range(0 if self.plane else curve.degree - 1, curve.degree):
                yield (
                    module.element(Function.of_basis(curve, i).row, poles),
                    top - curve.exponents[i],
                )

    def _orbit(self, start: Element, factor: Element) -> list[Monomial]:
        """Return the monomials that repeated products with a factor can reach."""
        found, unit = list(start.terms), partial(self.chart.algebra.polynomial, self.field.one)
        for monomial in () if self.plane else found:
            for step in factor.terms:
                found += [m for m in (unit(monomial) * unit(step)).terms if m not in found]
        return found

    @cached_property
    def _all_constants(self) -> list[Element]:
        if self.plane:
            curve = self.plane.curve
            places = (i for i, exponent in enumerate(curve.exponents) if not exponent)
            return [self.plane.value(Function.of_basis(curve, i)) for i in places]
        algebra = self.chart.algebra
        check_limit("field_degree", algebra.dimension)
        rows = product(*(range(generator.degree) for generator in algebra.generators))
        monomials = (row[: max((i + 1 for i, e in enumerate(row) if e), default=0)] for row in rows)
        parts = (part for part in self.modules(monomials) if part.curve.degree == 1)
        return [part.element([self.field.one], []) for part in parts]

    @cached_property
    def constants(self) -> list[Element]:
        """Functions that span the locally constant ones, with the ``unit`` first."""
        return [constant * self.unit for constant in self._all_constants]

    def components(self) -> list[Space]:
        """Return the parts that are fields."""
        basis, one = self._all_constants, self.chart.algebra.one
        if len(basis) == 1:
            return [self]
        for weight in range(1, len(basis) ** 3 + 2):
            generator = one.scaled(weight).evaluate(basis[1:])
            polynomial = self._minimal_polynomial(generator, len(basis))
            if polynomial.degree() == len(basis):
                break
        factors = [q for q, _ in self.field.factor(polynomial)]
        units = (polynomial // q * inverse_mod(polynomial // q, q) for q in factors)
        values = (generator.evaluate([one.scaled(c) for c in p.coeffs()]) for p in units)
        found = [(value * self.unit).cancelled() for value in values]
        return [replace(self, unit=unit) for unit in found if unit]

    def _minimal_polynomial(self, constant: Element, bound: int) -> Poly:
        rows = self.rows([constant**i for i in range(bound + 1)])
        return self.field.polynomial(relations(self.field, flatten(rows))[0])


def read_together(
    trees: list[Tree], x: Tree, equations: Equations
) -> list[tuple[Space, list[Element]]]:
    """Return the values of some algebraic functions, for each case of their constants."""
    while True:
        try:
            return list(_read(trees, x, equations))
        except SameRadicand as same:
            trees = [rewrite(tree, partial(merge_radicands, same=same)) for tree in trees]


def _read(
    trees: list[Tree], x: Tree, equations: Equations
) -> Iterator[tuple[Space, list[Element]]]:
    indices = root_indices([*(c for _, row in equations for c in row), *trees])
    cases = constant_fields(indices)
    for constants in cases:
        reader = Reader(constants, x)
        adjoin_all(reader, indices, equations)
        values = [reader.value(tree) for tree in trees]
        chart, plane, elements = reader.chart(), None, [reader.slope, reader.domain, *values]
        if not chart.algebra.is_graded():
            (module,), elements = modules(chart, elements)
            assert isinstance(module, PlaneModule)
            chart, plane = module.chart, module
        case = constants.indicator if len(cases) > 1 else ONE
        yield Space(chart, elements[0], elements[1], case, plane, constants.value), elements[2:]
