"""Short trees for the elements of a function algebra, in the user's variable and radicals."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Poly, Scalar, Stored
from ..curves.algebra import Algebra, Element, Monomial
from ..curves.rational_function import RationalFunction
from ..expressions.short_forms import short_sum
from ..expressions.tree import ONE, ZERO, Tree, mul, power, split
from .names import Names


@dataclass(frozen=True)
class _Identity:
    """The product of the powers of some of the chart's factors is ``1/unit``."""

    exponents: dict[int, int]
    unit: Scalar


class Chart:
    """An algebra with trees for its constants, its variable and its generators.

    The ``known`` elements have short trees of their own, such as the user's ``x`` after a
    change of variable.
    """

    def __init__(
        self,
        names: Names,
        algebra: Algebra,
        variable: Tree,
        generators: list[Tree],
        known: list[tuple[Tree, Element]],
    ) -> None:
        self.names, self.algebra, self.variable = names, algebra, variable
        self.generators, self.known = generators, known

    @property
    def is_rational(self) -> bool:
        """Whether the elements are rational functions of the user's own variable."""
        return not self.generators and self.variable.kind == "variable"

    def over(self, names: Names) -> Chart:
        """Return the same chart over more constants."""
        algebra = self.algebra.over(names.field)
        known = [(tree, element.on(algebra)) for tree, element in self.known]
        return Chart(names, algebra, self.variable, self.generators, known)

    def with_radical(self, radicand: Poly, index: int) -> tuple[Chart, Element]:
        """Return a chart with the principal root of a multiple of a polynomial, and that root."""
        algebra = self.algebra.over(self.algebra.field)
        root = algebra.adjoin_radical(algebra.polynomial(radicand), index)
        tree = power(self.element(self.algebra.polynomial(radicand)), ONE.value / index)
        known = [(name, element.on(algebra)) for name, element in self.known]
        return Chart(self.names, algebra, self.variable, [*self.generators, tree], known), root

    @cached_property
    def _factors(self) -> _Factors:
        return _Factors(self)

    def term(self, function: RationalFunction, monomial: Monomial = ()) -> Tree:
        """Return a rational function times a monomial, as a product."""
        return self._factors.term(function, monomial) if function else ZERO

    def terms(self, element: Element) -> list[Tree]:
        """Return the terms of an element."""
        return [self.term(function, monomial) for monomial, function in element.terms.items()]

    def element(self, element: Element) -> Tree:
        """Return any element."""
        return short_sum(self.terms(element) or [ZERO])


class _Factors:
    """Numbered factors with their trees: generators, known elements and irreducibles."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.field = chart, chart.algebra.field
        self.trees = list(chart.generators)
        self.primes: list[tuple[Poly, int]] = []
        self.identities = []
        for i, generator in enumerate(chart.algebra.generators):
            if len(generator.relation.terms) == 1:
                self.identities.append(self._identity(generator.relation, i, generator.degree))
        for tree, element in chart.known:
            if len(element.terms) == 1 and tree not in self.trees and tree != chart.variable:
                self.trees.append(tree)
                self.identities.append(self._identity(element, len(self.trees) - 1, 1))
        self.recurring = [q for q, _ in self.primes]

    def _identity(self, element: Element, index: int, exponent: int) -> _Identity:
        ((monomial, function),) = element.terms.items()
        function = function.factored()
        exponents, unit = self._exponents(function, monomial)
        exponents[index] = exponents.get(index, 0) - exponent
        return _Identity(exponents, function.numerator[0] * unit)

    def _exponents(
        self, function: RationalFunction, monomial: Monomial
    ) -> tuple[dict[int, int], Scalar]:
        """Number the factors. Irreducibles lose their denominators, which are returned apart."""
        exponents, unit = {i: e for i, e in enumerate(monomial) if e}, self.field(1)
        for q, e in function.factors:
            integral = integral_form(q)
            index = next((i for prime, i in self.primes if prime == q), None)
            if index is None:
                index = len(self.trees)
                self.primes.append((q, index))
                self.trees.append(self.chart.names.polynomial(integral, self.chart.variable))
            exponents[index] = exponents.get(index, 0) + e
            if integral is not q:
                unit = unit * integral.leading_coefficient() ** -e
        return exponents, unit

    def _cost(self, index: int, exponent: int) -> float:
        tree = self.trees[index]
        # Among equals, prefer small powers.
        return (
            tree.size + 2 * (exponent != 1 and tree.kind != "power") + abs(exponent) / 1000
            if exponent
            else 0
        )

    def term(self, function: RationalFunction, monomial: Monomial) -> Tree:
        function = function.cancelled(self.recurring)
        exponents, unit = self._exponents(function, monomial)
        improved = True
        while improved:
            improved = False
            for identity in self.identities:
                pairs = [(i, exponents.get(i, 0), e) for i, e in identity.exponents.items() if e]
                gain, best = 0.0, 0
                for times in {a // e for _, a, e in pairs if a and a % e == 0}:
                    saved = sum(
                        self._cost(i, a) - self._cost(i, a - times * e) for i, a, e in pairs
                    )
                    if saved > gain + 1e-9:
                        gain, best = saved, times
                if best:
                    exponents.update({i: a - best * e for i, a, e in pairs})
                    unit, improved = unit * identity.unit**-best, True
        self._join(exponents)
        numerator = self.chart.names.polynomial(function.numerator * unit, self.chart.variable)
        return mul(numerator, *(power(self.trees[i], e) for i, e in exponents.items() if e))

    def _join(self, exponents: dict[int, int]) -> None:
        """Multiply out irreducibles with one exponent where that is shorter, as for x^2 - 1."""
        groups: dict[int, list[tuple[Poly, int]]] = {}
        for q, i in self.primes:
            if exponents.get(i) and q != self.field.x:
                groups.setdefault(exponents[i], []).append((q, i))
        for exponent, group in groups.items():
            if len(group) > 1:
                whole = self.field.one
                for q, _ in group:
                    whole = whole * integral_form(q)
                tree = self.chart.names.polynomial(whole, self.chart.variable)
                if len(split(tree)[1]) == 1 and tree.size < sum(
                    self.trees[i].size for _, i in group
                ):
                    self.trees.append(tree)
                    exponents.update({i: 0 for _, i in group})
                    exponents[len(self.trees) - 1] = exponent


def integral_form(polynomial: Stored) -> Stored:
    """Return the multiple of a monic polynomial that has no denominator."""
    if hasattr(polynomial, "denom"):
        return polynomial if polynomial.denom() == 1 else polynomial * polynomial.denom()
    field = polynomial.field
    return polynomial if polynomial.den.is_one() else field.fraction(polynomial.num, field.one.den)
