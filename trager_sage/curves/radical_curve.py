"""The curve ``y**n = p(x)``, whose basis has a closed form and whose derivation is diagonal."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import gcd

from flint import fmpq

from ..constants.elements import Factors, Poly, Scalar
from ..constants.field import Field
from ..constants.polynomials import expand
from .curve import Curve
from .matrices import Row
from .order import Basis, Order


class RadicalCurve(Curve):
    """The curve ``y**n = unit * prod(q**a)``, with ``0 < a < n`` and ``n`` a unit in ``k``.

    The ``q`` are monic, squarefree and coprime. The basis is ``y**j / denominators[j]``.
    The line is the case ``n = 1``.
    """

    def __init__(self, field: Field, n: int, unit: Scalar, factors: Factors) -> None:
        self.field, self.unit, self.factors = field, unit, factors
        shape = [(q.degree(), a) for q, a in factors]
        self.weights = [sum(d * (a * j % n) for d, a in shape) for j in range(n)]
        """The degrees of the basis at infinity, times ``n``."""
        self.exponents = [-(-weight // n) for weight in self.weights]

    @cached_property
    def radicand(self) -> Poly:
        """The polynomial ``p``."""
        return expand(self.field, self.factors) * self.unit

    @cached_property
    def equation(self) -> Row:  # type: ignore[override]
        return [-self.radicand, *[self.field.zero] * (self.degree - 1), self.field.one]

    @cached_property
    def denominators(self) -> Row:
        """The largest polynomials that divide the powers of ``y``."""
        n = self.degree
        return [expand(self.field, [(q, a * j // n) for q, a in self.factors]) for j in range(n)]

    @cached_property
    def discriminant(self) -> Factors:
        return [(q, self.degree - gcd(a, self.degree)) for q, a in self.factors]

    def product(self, i: int, j: int) -> Poly:
        """Return the polynomial that is ``eta[i]*eta[j]/eta[(i + j) % n]``."""
        n = self.degree
        carry = expand(self.field, [(q, (a * i % n + a * j % n) // n) for q, a in self.factors])
        return carry * self.unit if i + j >= n else carry

    def _single(self, index: int, entry: Poly) -> Row:
        return [entry if i == index else self.field.zero for i in range(self.degree)]

    @cached_property
    def power_basis(self) -> Basis:
        top = self.denominators[-1]
        return Basis([self._single(j, top // d) for j, d in enumerate(self.denominators)], top)

    def _make_order(self) -> Order:
        n = self.degree
        return Order(self.field, n, lambda i, j: self._single((i + j) % n, self.product(i, j)))

    def derivative(self, index: int) -> Row:
        n, total = self.degree, self.field.zero
        for q, a in self.factors:
            if weight := a * index % n:
                others = expand(self.field, [(p, 1) for p, _ in self.factors if p is not q])
                total = total + q.derivative() * fmpq(weight, n) * others
        return self._single(index, total)

    def block(self, row: Row) -> list[int]:
        return [i for i, a in enumerate(row) if a]

    def map(self, field: Field, function: Callable[[Poly], Poly]) -> RadicalCurve:
        unit = function(self.field.one * self.unit)[0]
        return RadicalCurve(field, self.degree, unit, [(function(q), a) for q, a in self.factors])

    def twist(self, field: Field, constant: Scalar) -> RadicalCurve:
        """Return the curve of ``y/s`` over an extension, where ``s**n`` is this constant."""
        factors = [(field.embed(q), a) for q, a in self.factors]
        return RadicalCurve(field, self.degree, field.embed(self.unit) / constant, factors)
