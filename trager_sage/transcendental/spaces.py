"""Several algebraic functions in one algebra, where differential equations are linear algebra."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from itertools import product
from operator import mul as times

from flint import fmpq

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Scalar
from ..constants.field import Field
from ..constants.linear import flatten, relations
from ..constants.polynomials import inverse_mod
from ..curves.algebra import Element, Monomial
from ..curves.function import Function
from ..curves.matrices import Row
from ..curves.newton_orders import square_factors
from ..curves.rational_function import RationalFunction, aligned, common_denominator
from ..expressions.tree import ONE, Tree, mul, rewrite
from ..integration.hermite import hermite_reduce
from ..reading.chart import Chart
from ..reading.constant_field import constant_fields, root_indices
from ..reading.modules import Module, PlaneModule, RadicalModule, plane_module
from ..reading.pieces import Equations, adjoin_all
from ..reading.reader import Reader, SameRadicand, merge_radicands

Roots = list[tuple[Element, fmpq]]
"""Some bases, each with a rational exponent."""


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

    @property
    def is_one_curve(self) -> bool:
        """Whether this is the whole of one absolutely irreducible curve."""
        algebra = self.chart.algebra
        is_plain = self.plane.curve.constant_degree == 1 if self.plane else not algebra.generators
        return is_plain and not algebra.one - self.unit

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

    def _poles(self, element: Element) -> tuple[Factors, int]:
        """Return a denominator of a function, and a bound on its degree."""
        poles: Factors = []
        degrees = []
        for part in (module.differential(element) for module in self.modules(element.terms)):
            poles = [(q, max(a, b)) for q, a, b in aligned(poles, part.poles)]
            pairs = zip(part.row, part.curve.exponents, strict=True)
            below = sum(q.degree() * e for q, e in part.poles)
            degrees += [a.degree() + e - below for a, e in pairs if a]
        return poles, max(degrees, default=0)

    def _zeros(self, roots: Roots) -> tuple[Factors, fmpq]:
        """Bound the zeros of a product of negative powers, at finite places and at infinity."""
        finite, far = list[tuple[Poly, int]](), fmpq(0)
        for base, exponent in roots:
            more, degree = self._poles(base)
            finite = [(q, a + int((b * abs(exponent)).ceil())) for q, a, b in aligned(finite, more)]
            far += max(degree, 0) * abs(exponent)
        return finite, far

    def _bounded(
        self, parts: list[Module], poles: Factors, top: int
    ) -> Iterator[tuple[Element, int]]:
        top += sum(q.degree() * e for q, e in poles)
        check_limit("degree", top)
        for module in parts:
            curve = module.curve
            for i in range(0 if self.plane else curve.degree - 1, curve.degree):
                yield (
                    module.element(Function.of_basis(curve, i).row, poles),
                    top - curve.exponents[i],
                )

    def candidates(
        self, target: Element, rate: Element, roots: Roots
    ) -> Iterator[tuple[Element, int]]:
        """Yield functions ``b``, each with the last ``i`` for which ``x**i*b`` may be needed.

        They span the functions that have, at each place, one pole less than ``target dx``, or a
        pole that a zero of some negative powers can cancel.
        """
        (poles, top), (zeros, far) = self._poles(target), self._zeros(roots)
        poles = [(q, max(a - 1, b)) for q, a, b in aligned(poles, zeros) if a > 1 or b]
        return self._bounded(
            self.modules(self._orbit(target, rate)), poles, max(top + 1, int(far.ceil()))
        )

    def of_third_kind(self, target: Element, roots: Roots) -> Iterator[tuple[Element, int]]:
        """Yield a span likewise, on one curve. It holds each cofactor of the roots that gives a
        differential with simple poles, only where that of ``target`` has poles."""
        (module,), (zeros, far) = self.modules([()]), self._zeros(roots)
        norms = (module.curve.order.norm(module.function(base).row) for base, _ in roots)
        places = [*self._poles(target)[0], *module.curve.discriminant, *zeros]
        places += square_factors(self.field, reduce(times, norms))
        simple = [(q, 1) for q, _, _ in aligned([], places)]
        poles = [(q, a + b) for q, a, b in aligned(simple, zeros)]
        return self._bounded([module], poles, int(far.ceil()) - 1)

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
    trees: list[Tree], x: Tree, equations: Equations, *, is_whole: bool
) -> list[tuple[Space, list[Element]]]:
    """Return the values of some algebraic functions, for each case of their constants.

    If it ``is_whole``, a graded algebra is one curve too.
    """
    while True:
        try:
            return list(_read(trees, x, equations, is_whole=is_whole))
        except SameRadicand as same:
            trees = [rewrite(tree, partial(merge_radicands, same=same)) for tree in trees]


def _read(
    trees: list[Tree], x: Tree, equations: Equations, *, is_whole: bool
) -> Iterator[tuple[Space, list[Element]]]:
    indices = root_indices([*(c for _, row in equations for c in row), *trees])
    cases = constant_fields(indices)
    for constants in cases:
        reader = Reader(constants, x)
        adjoin_all(reader, indices, equations)
        values = [reader.value(tree) for tree in trees]
        chart, plane, elements = reader.chart(), None, [reader.slope, reader.domain, *values]
        if not chart.algebra.is_graded() or (is_whole and chart.algebra.generators):
            plane, elements = plane_module(chart, elements)
            chart = plane.chart
        case = constants.indicator if len(cases) > 1 else ONE
        yield Space(chart, elements[0], elements[1], case, plane, constants.value), elements[2:]
