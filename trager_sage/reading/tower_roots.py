r"""
Radicals and solutions of equations, as elements of a tower.

Kummer's theory finds the relations among radicals of rational functions of one monomial, from the
exponents of their factors. A product of them that has no branch point is a rational function times
a radical of the floor below, and in the end times a locally constant root. If the polynomial of
that root has several factors, each is a case.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(sqrt(x^2)*exp(x), x)
    sqrt(x^2)*(x - 1)*e^x/x
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from math import prod

from flint import fmpq

from ..bounds import check_limit
from ..constants.elements import Poly, Stored
from ..constants.field import monic
from ..constants.polynomials import inverse_mod
from ..constants.reduction import is_squarefree
from ..expressions.sums import spelling
from ..expressions.tree import Tree, mul, power
from ..risch.fields import Algebraic, Line
from .chart import integral_form
from .named_tower import NamedTower


@dataclass(frozen=True)
class Choice:
    """Of a ``count`` of factors, that of some ``index`` vanishes where the ``indicator`` is 1."""

    index: int
    count: int
    indicator: Tree


Choices = dict[Tree, Choice]


class Roots:
    """Adjoins roots to a tower, and takes the factors that some ``choices`` name.

    While it ``is_generic``, a locally constant root that would need cases is a ``weight``.
    """

    def __init__(
        self,
        named: NamedTower,
        weight: Callable[[Tree], Stored | None],
        choices: Choices,
        *,
        is_generic: bool,
    ) -> None:
        self.named, self._weight, self.choices = named, weight, choices
        self.is_generic, self.has_weight = is_generic, False
        self.alternatives: list[Choices] = []
        """The choices of the cases that branch off from this one."""
        self._radicals: list[tuple[Tree, int, int]] = []
        """Each radical of Kummer's kind, its degree, and its power that is rational."""

    def _chosen(self, polynomial: Poly, factors: list[Poly], tree: Tree) -> Stored:
        """Return a root of one of the irreducible factors of a polynomial over the top field."""
        named, factor = self.named, factors[0]
        if len(factors) > 1:
            names, choices = named.names(named.field), self.choices
            factors = sorted(factors, key=lambda q: spelling(names.polynomial(q, tree)))
            if tree not in choices:
                cofactors = (polynomial // q for q in factors)
                units = (c * inverse_mod(c, q) for c, q in zip(cofactors, factors, strict=True))
                self.choices, *others = (
                    {
                        **choices,
                        tree: Choice(i, len(factors), named.plain(names.polynomial(unit, tree))),
                    }
                    for i, unit in enumerate(units)
                )
                self.alternatives += others
            if self.choices[tree].count != len(factors):
                raise NotImplementedError("the cases of some radicals depend on those of others")
            factor = factors[self.choices[tree].index]
        if factor.degree() == 1:
            return -factor[0]
        return named.adjoin_root(factor, tree, is_regular=False)

    def solution(self, y: Tree, coefficients: list[Stored]) -> Stored:
        """Return a root of a squarefree polynomial."""
        scalars = self.named.field.field
        polynomial = monic(scalars.polynomial(coefficients))
        if not is_squarefree(scalars, polynomial):
            raise ValueError(f"the curve is inseparable: it has a multiple root {y.value}")
        return self._chosen(polynomial, [q for q, _ in scalars.factor(polynomial)], y)

    def radical(self, radicand: Stored, index: int, tree: Tree) -> Stored | None:
        """Return the root that a tree denotes, or ``None`` if a new weight needs a new field."""
        field = self.named.field
        if index == 1 or not radicand:
            return radicand
        check_limit("field_degree", index)
        home, value = field.least(radicand)
        above = field.tower[len(home.tower) :]
        if isinstance(home, Line) and all(f.is_regular for f in above if isinstance(f, Algebraic)):
            return self._by_kummer(home, value, index, tree)
        polynomial = field.field.x**index - radicand
        factors = [q for q, _ in field.field.factor(polynomial)]
        if home is field.constants and len(factors) > 1 and self.is_generic:
            self.has_weight = True
            return self._weight(tree)
        if (
            home is not field.constants
            and (line := min(factors, key=lambda q: q.degree())).degree() == 1
        ):
            return self._times_root(-line[0], field.field.one, index, tree)
        return self._chosen(polynomial, factors, tree)

    def _times_root(
        self, factor: Stored, radicand: Stored, index: int, tree: Tree, shown: Tree | None = None
    ) -> Stored | None:
        """Return what a tree denotes, which is an element times a root of another."""
        named = self.named
        shown = shown or named.names(named.field).scalar(factor)
        named.values[key := Tree("call", "factor", (tree,))] = factor
        root = self.radical(radicand, index, mul(tree, power(shown, -1)))
        return None if root is None else root * named.field.field(named.values[key])

    def _by_kummer(self, line: Line, radicand: Stored, index: int, tree: Tree) -> Stored | None:
        named, scalars = self.named, self.named.field.field
        earlier = []
        for other, degree, order in self._radicals:
            home, value = named.field.least(scalars(named.values[other]) ** order)
            if home is line:
                earlier.append((other, degree, line.function(value).factored().factors, order))
        factors = line.function(radicand).factored().factors
        primes = [q for q, _ in factors]
        primes += [q for _, _, more, _ in earlier for q, _ in more if q not in primes]
        primes = [q for i, q in enumerate(primes) if q not in primes[:i]]

        def orders(pairs: list[tuple[Poly, int]], order: int) -> list[fmpq]:
            return [fmpq(sum(e for p, e in pairs if p == q), order) for q in primes]

        own, rows = orders(factors, index), [orders(more, order) for _, _, more, order in earlier]
        check_limit("field_degree", prod(degree for _, degree, _, _ in earlier))
        for degree in (k for k in range(1, index) if not index % k):
            for exponents in product(*(range(n) for _, n, _, _ in earlier)):
                rest = [
                    degree * a - sum(e * row[i] for e, row in zip(exponents, rows, strict=True))
                    for i, a in enumerate(own)
                ]
                if all(e.q == 1 for e in rest):
                    bases = [(scalars(named.values[other]), other) for other, _, _, _ in earlier]
                    for q in map(line.scalar, map(integral_form, primes)):
                        bases.append((scalars(q), named.names(line).scalar(q)))
                    pairs = list(zip(bases, (*exponents, *map(int, rest)), strict=True))
                    factor = prod((value**e for (value, _), e in pairs), start=scalars.one)
                    shown = mul(*(power(base, e) for (_, base), e in pairs))
                    lower = scalars(radicand) / factor ** (index // degree)
                    whole = self._times_root(
                        factor, lower, index // degree, power(tree, degree), shown
                    )
                    return (
                        whole
                        if whole is None or degree == 1
                        else self._adjoin(whole, degree, index, tree)
                    )
        return self._adjoin(scalars(radicand), index, index, tree)

    def _adjoin(self, radicand: Stored, degree: int, order: int, tree: Tree) -> Stored:
        named = self.named
        root = named.adjoin_root(named.field.field.x**degree - radicand, tree, is_regular=True)
        named.values[tree] = root
        self._radicals.append((tree, degree, order))
        return root
