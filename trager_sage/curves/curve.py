"""Curves over ``k(x)``, each with an integral basis that is normal at infinity."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Concatenate, ParamSpec, TypeVar, cast

from ..constants.elements import Factors, Poly
from ..constants.field import Field
from ..constants.polynomials import expand, reverse
from .matrices import Row
from .order import Basis, Order

P = ParamSpec("P")
T = TypeVar("T")


class Curve(ABC):
    """A separable algebra of finite degree over ``k(x)``.

    The basis ``eta`` of the functions without finite poles starts with 1, and the
    ``x**-exponents[i] * eta[i]`` are a basis of those without poles at infinity.
    """

    field: Field
    exponents: list[int]
    equation: Row
    """The monic polynomial of an integral generator."""

    @property
    def degree(self) -> int:
        """The degree over ``k(x)``."""
        return len(self.exponents)

    @property
    def constant_degree(self) -> int:
        """The dimension over ``k`` of the functions without poles."""
        return self.exponents.count(0)

    @property
    def genus(self) -> int:
        """The genus over the exact constant field [Sch2015]_, equation (4.5)."""
        return (sum(self.exponents) - self.degree) // self.constant_degree + 1

    @cached_property
    def order(self) -> Order:
        """The functions without finite poles."""
        return self._make_order()

    @cached_property
    def order_at_infinity(self) -> Order:
        """The functions without poles at infinity, over ``k[1/x]``."""
        order, weight, field = self.order, self.exponents, self.field

        def product(i: int, j: int) -> Row:
            entries = zip(order.table[i][j], weight, strict=True)
            return [reverse(field, a, weight[i] + weight[j] - w) if a else a for a, w in entries]

        return Order(self.field, self.degree, product)

    @cached_property
    def branch(self) -> Poly:
        """The monic polynomial ``E`` whose simple roots are the finite branch points."""
        return expand(self.field, [(q, 1) for q, _ in self.discriminant])

    @property
    @abstractmethod
    def discriminant(self) -> Factors:
        """The discriminant of the basis, as powers of coprime squarefree polynomials."""

    @property
    @abstractmethod
    def power_basis(self) -> Basis:
        """The basis, in the powers of the integral generator."""

    @abstractmethod
    def _make_order(self) -> Order: ...

    @abstractmethod
    def derivative(self, index: int) -> Row:
        """Return ``E`` times the derivative of a basis element, in characteristic 0."""

    def block(self, row: Row) -> list[int]:
        """Return indices whose span holds this row and is closed under derivation."""
        return list(range(self.degree))

    def map(self, field: Field, function: Callable[[Poly], Poly]) -> Curve:
        """Return the image under a map of constants. Whether it is good is not checked."""
        return ImageCurve(self, field, function)

    def over(self, field: Field) -> Curve:
        """Return the same curve over an extension of the constants."""
        return self if field is self.field else self.map(field, field.embed)


class ImageCurve(Curve):
    """A curve whose basis is the image of another curve's."""

    def __init__(self, source: Curve, field: Field, function: Callable[[Poly], Poly]) -> None:
        self.source, self.field, self.function = source, field, function
        self.exponents = source.exponents
        self.equation = [function(c) for c in source.equation]

    @cached_property
    def discriminant(self) -> Factors:
        return [(self.function(q), e) for q, e in self.source.discriminant]

    @cached_property
    def power_basis(self) -> Basis:
        basis = self.source.power_basis
        rows = [[self.function(a) for a in row] for row in basis.rows]
        return Basis(rows, self.function(basis.denominator))

    def _make_order(self) -> Order:
        return self.source.order.map(self.field, self.function)

    def derivative(self, index: int) -> Row:
        return [self.function(a) for a in self.source.derivative(index)]


def remembered(function: Callable[Concatenate[Curve, P], T]) -> Callable[Concatenate[Curve, P], T]:
    """Keep the values of a function of a curve for as long as that curve lives."""

    def look_up(curve: Curve, /, *arguments: P.args, **options: P.kwargs) -> T:
        known, key = (
            vars(curve).setdefault("_remembered", {}),
            (function, *arguments, *options.items()),
        )
        if key not in known:
            known[key] = function(curve, *arguments, **options)
        return cast(T, known[key])

    look_up.__doc__ = function.__doc__
    return look_up
