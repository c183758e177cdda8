"""Finite sums of monomials with exact coefficients, and with bounds for what is left out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import fmpq

from ..expressions.sums import collected, expanded
from ..expressions.tree import ONE, ZERO, Tree, mul
from .monomials import UNIT_MONOMIAL, Monomial


@dataclass(frozen=True)
class LocalExpansion:
    """A function is the sum of the ``terms``, up to multiples of the ``errors`` that stay bounded.

    On each scale, no more orders than ``length`` are kept. A coefficient may be zero in disguise.
    """

    terms: dict[Monomial, Tree]
    errors: frozenset[Monomial]
    length: int

    @classmethod
    def of(
        cls, terms: Iterable[tuple[Monomial, Tree]], errors: Iterable[Monomial], length: int
    ) -> LocalExpansion:
        """Join like terms, and drop those that an error hides or that lie too far on."""
        rows: dict[Monomial, list[Tree]] = {}
        for monomial, coefficient in terms:
            rows.setdefault(monomial, []).append(coefficient)
        sums = {m: row[0] if len(row) == 1 else collected(*row) for m, row in rows.items()}
        bounds: dict[object, fmpq] = {}
        for error in errors:
            bounds[error.multiples] = min(bounds.get(error.multiples, error.order), error.order)
        kept, first = {}, dict[object, fmpq]()
        for monomial in sorted(sums, key=lambda m: m.order):
            scale, order = monomial.multiples, monomial.order
            if scale in bounds and order >= bounds[scale]:
                continue
            coefficient = expanded(sums[monomial]) if length > 1 else sums[monomial]
            if coefficient == ZERO:
                continue
            if order >= first.setdefault(scale, order) + length:
                bounds[scale] = order
            else:
                kept[monomial] = coefficient
        left = (Monomial(order, scale) for scale, order in bounds.items())  # type: ignore[arg-type]
        return cls(kept, frozenset(left), length)

    @classmethod
    def of_term(
        cls, coefficient: Tree, length: int, monomial: Monomial = UNIT_MONOMIAL
    ) -> LocalExpansion:
        """Return one exact term."""
        return cls({} if coefficient == ZERO else {monomial: coefficient}, frozenset(), length)

    def __add__(self, other: LocalExpansion) -> LocalExpansion:
        terms = (*self.terms.items(), *other.terms.items())
        return self.of(terms, self.errors | other.errors, max(self.length, other.length))

    def __mul__(self, other: LocalExpansion) -> LocalExpansion:
        errors = [e * m for e in self.errors for m in (*other.terms, *other.errors)]
        errors += [e * m for e in other.errors for m in self.terms]
        terms = ((m * n, mul(c, d)) for m, c in self.terms.items() for n, d in other.terms.items())
        return self.of(terms, errors, max(self.length, other.length))

    def __pow__(self, exponent: int) -> LocalExpansion:
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def times(self, coefficient: Tree, monomial: Monomial = UNIT_MONOMIAL) -> LocalExpansion:
        """Return the product with one term."""
        return self * self.of_term(coefficient, self.length, monomial)

    def shortened(self, length: int) -> LocalExpansion:
        """Return the same with fewer orders."""
        return self.of(self.terms.items(), self.errors, length)

    def in_series(self, coefficients: Sequence[Tree]) -> LocalExpansion:
        """Put a function that tends to zero into a power series with these first terms."""
        errors = (monomial ** len(coefficients) for monomial in (*self.terms, *self.errors))
        total, raised = self.of([], errors, self.length), self.of_term(ONE, self.length)
        for index, coefficient in enumerate(coefficients):
            raised = raised * self if index else raised
            total = total + raised.times(coefficient)
        return total
