"""Function algebras as towers over ``k(x)``; they may have zero divisors [Sch2015]_, section 7."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from math import prod
from operator import add

from flint import fmpq

from ..constants.elements import Operand, Poly, Scalar
from ..constants.field import Field
from ..constants.linear import relations
from ..constants.polynomials import expand
from ..constants.reduction import is_squarefree
from ..constants.transcendental import RationalFunctions
from .rational_function import RationalFunction

Monomial = tuple[int, ...]
"""The exponents of the generators, without trailing zeros."""


def _trimmed(exponents: Sequence[int]) -> Monomial:
    length = len(exponents)
    while length and not exponents[length - 1]:
        length -= 1
    return tuple(exponents[:length])


@dataclass(frozen=True)
class Generator:
    """An element whose ``degree``-th power is ``relation``, which has lower powers of it."""

    degree: int
    relation: Element


class Algebra:
    """A tower of squarefree extensions of ``k(x)``, which grows by ``adjoin``."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.generators: list[Generator] = []
        self.one, self.x = self.polynomial(field.one), self.polynomial(field.x)

    @property
    def dimension(self) -> int:
        """The dimension over ``k(x)``."""
        return prod(generator.degree for generator in self.generators)

    def is_graded(self) -> bool:
        """Tell whether each generator is a radical of a monomial in the earlier ones."""
        return all(
            len(g.relation.terms) == 1 and len(next(iter(g.relation.terms))) <= i
            for i, g in enumerate(self.generators)
        )

    def rational(self, function: RationalFunction, monomial: Monomial = ()) -> Element:
        """Return an element of ``k(x)``, times a reduced monomial."""
        return Element(self, {monomial: function} if function else {})

    def polynomial(self, polynomial: Poly, monomial: Monomial = ()) -> Element:
        """Return an element of ``k[x]``, times a reduced monomial."""
        return self.rational(RationalFunction(self.field, polynomial), monomial)

    def generator(self, index: int) -> Element:
        """Return one of the generators."""
        return self.polynomial(self.field.one, (0,) * index + (1,))

    def adjoin(self, coefficients: Sequence[Element]) -> Element:
        """Adjoin and return a ``y`` with ``y**n = sum(coefficients[i] * y**i)``, for ``n > 1``."""
        index = len(self.generators)
        terms = {
            _trimmed((*monomial, *[0] * (index - len(monomial)), i)): function
            for i, coefficient in enumerate(coefficients)
            for monomial, function in coefficient.terms.items()
        }
        if len(terms) == 1:
            terms = {monomial: function.factored() for monomial, function in terms.items()}
        self.generators.append(Generator(len(coefficients), Element(self, terms)))
        return self.generator(index)

    def adjoin_radical(self, radicand: Element, index: int) -> Element:
        """Adjoin and return a root of an invertible element."""
        return self.adjoin([radicand, *[Element(self, {})] * (index - 1)])

    def over(self, field: Field) -> Algebra:
        """Return the same tower over more constants."""
        larger = Algebra(field)
        larger.generators = [Generator(g.degree, g.relation.on(larger)) for g in self.generators]
        return larger

    @cached_property
    def scalars(self) -> RationalFunctions:
        """The field ``k(x)``, for linear algebra."""
        return RationalFunctions(self.field)

    def to_scalar(self, function: RationalFunction) -> Scalar:
        """Return a function as a scalar of ``k(x)``."""
        numerator, poles = function.over_poles()
        return self.scalars.scalar(numerator) / self.scalars.scalar(expand(self.field, poles))

    def from_scalar(self, value: Scalar) -> Element:
        """Return a scalar of ``k(x)`` as an element."""
        top, bottom = (RationalFunction(self.field, a) for a in self.scalars.fraction(value))
        return self.rational((top * bottom**-1).cancelled())

    def linear_relations(self, elements: Sequence[Element]) -> list[list[Scalar]]:
        """Return a basis of the relations over ``k(x)``, as ``relations`` does."""
        monomials = sorted({monomial for element in elements for monomial in element.terms})
        zero = self.scalars.field.zero
        vectors = [
            [self.to_scalar(e.terms[m]) if m in e.terms else zero for m in monomials]
            for e in elements
        ]
        return relations(self.scalars.field, vectors)


class Element:
    """A sum of rational functions times monomials in the generators."""

    __slots__ = ("algebra", "terms")

    def __init__(self, algebra: Algebra, terms: dict[Monomial, RationalFunction]) -> None:
        self.algebra, self.terms = algebra, terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    def _include(self, monomial: Monomial, function: RationalFunction) -> None:
        """Add a term in place, and reduce its monomial."""
        generators = self.algebra.generators
        for i in range(len(monomial) - 1, -1, -1) if monomial else ():
            if monomial[i] >= generators[i].degree:
                lower = (*monomial[:i], monomial[i] - generators[i].degree, *monomial[i + 1 :])
                for other, factor in generators[i].relation.terms.items():
                    exponents = [a + b for a, b in zip_longest(lower, other, fillvalue=0)]
                    self._include(_trimmed(exponents), function * factor)
                return
        if monomial in self.terms:
            function = function + self.terms.pop(monomial)
        if function:
            self.terms[monomial] = function

    def __add__(self, other: Element) -> Element:
        total = Element(self.algebra, dict(self.terms))
        for monomial, function in other.terms.items():
            total._include(monomial, function)
        return total

    def __neg__(self) -> Element:
        return Element(self.algebra, {monomial: -f for monomial, f in self.terms.items()})

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element) -> Element:
        if other is self.algebra.one:
            return self
        product = Element(self.algebra, {})
        for left, f in self.terms.items():
            for right, g in other.terms.items():
                monomial = left or right
                if left and right:
                    monomial = (*map(add, left, right), *left[len(right) :], *right[len(left) :])
                product._include(monomial, f * g)
        return product

    def scaled(self, multiple: Operand) -> Element:
        """Multiply by a scalar or a polynomial."""
        scaled = ((monomial, f.scaled(multiple)) for monomial, f in self.terms.items())
        return Element(self.algebra, {monomial: f for monomial, f in scaled if f})

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            inverse = self._inverse_by_conjugates() or self.inverse_where_defined()[0]
            return inverse**-exponent
        if exponent < 2:
            return self if exponent else self.algebra.one
        if len(self.terms) == 1:
            ((monomial, function),), generators = self.terms.items(), self.algebra.generators
            if all(e * exponent < g.degree for e, g in zip(monomial, generators, strict=False)):
                raised = tuple([e * exponent for e in monomial])
                return self.algebra.rational(function**exponent, raised)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def cancelled(self) -> Element:
        """Return the same element with each coefficient in lowest terms."""
        return Element(self.algebra, {m: f.cancelled() for m, f in self.terms.items()})

    def constant(self) -> Scalar | None:
        """Return the value of a nonzero element of ``k``."""
        return self.terms[()].constant() if self.terms.keys() == {()} else None

    def on(self, algebra: Algebra) -> Element:
        """Return the same element of the same tower over more constants."""
        if algebra is self.algebra:
            return self
        return Element(algebra, {m: f.over(algebra.field) for m, f in self.terms.items()})

    def evaluate(self, coefficients: Sequence[Element]) -> Element:
        """Return the value at this element of the polynomial with these coefficients."""
        total = Element(self.algebra, {})
        for coefficient in reversed(coefficients):
            total = total * self + coefficient
        return total

    def _inverse_of_term(self) -> Element | None:
        """Invert a single term, if its generators are roots of rational functions."""
        ((monomial, function),), opposite = self.terms.items(), []
        for exponent, generator in zip(monomial, self.algebra.generators, strict=False):
            opposite.append(-exponent % generator.degree)
            if exponent:
                if generator.relation.terms.keys() != {()}:
                    return None
                function = function * generator.relation.terms[()]
        return self.algebra.rational(function**-1, tuple(opposite))

    def _inverse_by_conjugates(self) -> Element | None:
        """Invert a unit that a few multiplications take into a smaller tower."""
        algebra = self.algebra
        level = max(map(len, self.terms), default=-1)
        if level <= 0:
            return algebra.rational(self.terms[()] ** -1) if self else None
        if len(self.terms) == 1 and (inverse := self._inverse_of_term()):
            return inverse
        generator, y = algebra.generators[level - 1], algebra.generator(level - 1)
        n = generator.degree
        parts: dict[int, Element] = {}
        for monomial, function in self.terms.items():
            power = monomial[-1] if len(monomial) == level else 0
            parts.setdefault(power, Element(algebra, {})).terms[monomial] = function
        if len(parts) > 2 or any(len(monomial) == level for monomial in generator.relation.terms):
            return None
        low, high = min(parts), max(parts)
        cofactor = y ** (-low % n)
        if high > low:
            # With a = parts[low]*cofactor below this level, a**e - b**e is below it too.
            a, b = parts[low] * cofactor, -parts[high] * cofactor
            order = next(e for e in range(1, n + 1) if e * (high - low) % n == 0)
            cofactor = cofactor * b.evaluate([a ** (order - 1 - i) for i in range(order)])
        inverse = (self * cofactor)._inverse_by_conjugates()
        return inverse and inverse * cofactor

    def inverse_where_defined(self) -> tuple[Element, Element | None]:
        """Return the inverse on the components where this is not 0, with 0 on the others.

        For a zero divisor, also return the indicator function of the former.
        """
        if not self:
            raise ZeroDivisionError("division by zero")
        if inverse := self._inverse_by_conjugates():
            return inverse, None
        algebra, powers = self.algebra, [self.algebra.one, self]
        while not (found := algebra.linear_relations(powers)):
            for _ in range(len(powers) - 1):
                powers.append((powers[-1] * self).cancelled())
        relation = found[0]
        low = 1 if relation[0] == 0 else 0
        inverse = Element(algebra, {})
        for c, power in zip(relation[low + 1 :], powers, strict=False):
            inverse = inverse + algebra.from_scalar(-c / relation[low]) * power if c else inverse
        if not low:
            return inverse.cancelled(), None
        indicator = (inverse * self).cancelled()
        return (inverse * indicator).cancelled(), indicator

    def derivative(self) -> Element:
        """Return the derivative of an element of a graded algebra."""
        algebra, total = self.algebra, Element(self.algebra, {})
        for monomial, function in self.terms.items():
            term = algebra.rational(function, monomial)
            total = total + algebra.rational(function.derivative(), monomial)
            for generator, exponent in zip(algebra.generators, monomial, strict=False):
                if exponent:
                    slope = generator.relation.derivative() * generator.relation**-1
                    total = total + (term * slope).scaled(fmpq(exponent, generator.degree))
        return total


def is_separable(relation: list[Element]) -> bool:
    """Test ``y**n = sum(relation[i]*y**i)``, a binomial or an equation over ``k(x)``."""
    if not any(relation[1:]):
        return len(relation) == 1 or bool(relation[0])
    algebra = relation[0].algebra
    with suppress(ZeroDivisionError):
        # If the roots differ at one point, they differ.
        constants, point = algebra.field, algebra.field(101)
        values = [-c.terms[()].at(point) if c else 0 for c in relation]
        if is_squarefree(constants, constants.polynomial([*values, 1])):
            return True
    field = algebra.scalars.field
    polynomial = field.polynomial([algebra.to_scalar(c.terms[()]) if c else 0 for c in relation])
    return is_squarefree(field, field.x ** len(relation) - polynomial)
