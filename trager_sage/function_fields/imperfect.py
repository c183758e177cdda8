"""Rational functions over a finite field as constants, on Sage's own polynomials."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

from sage.all import PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.elements import Factors, Stored
from ..constants.field import Field


def _unwrapped(value: Stored) -> Element:
    return value.value if isinstance(value, Wrapped) else value


def _lifted(name: str) -> Callable[..., Stored]:
    def method(self: Wrapped, *others: Stored) -> Stored:
        ring = self.value.parent()
        found = getattr(self.value, name)(*(ring(_unwrapped(other)) for other in others))
        return tuple(map(Wrapped, found)) if isinstance(found, tuple) else Wrapped(found)

    return method


class Wrapped:
    """One of Sage's polynomials, with the names that FLINT gives to its methods."""

    def __init__(self, value: Polynomial) -> None:
        self.value = value

    __neg__, __sub__, __rsub__ = map(_lifted, ["__neg__", "__sub__", "__rsub__"])
    __floordiv__, __mod__, __divmod__ = map(_lifted, ["__floordiv__", "__mod__", "quo_rem"])
    derivative, gcd, xgcd = map(_lifted, ["derivative", "gcd", "xgcd"])
    __add__ = __radd__ = _lifted("__add__")
    __mul__ = __rmul__ = _lifted("__mul__")

    def __repr__(self) -> str:
        return repr(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __eq__(self, other: object) -> bool:
        return bool(self.value == _unwrapped(other))

    def __pow__(self, exponent: int) -> Wrapped:
        return Wrapped(self.value**exponent)

    def __getitem__(self, power: int) -> Element:
        return self.value[power]

    def __call__(self, value: Stored) -> Stored:
        found = self.value(_unwrapped(value))
        return Wrapped(self.value.parent()(found)) if isinstance(value, Wrapped) else found

    def is_one(self) -> bool:
        return bool(self.value.is_one())

    def degree(self) -> int:
        return int(self.value.degree())

    def leading_coefficient(self) -> Element:
        return self.value.leading_coefficient()

    def coeffs(self) -> list[Element]:
        return list(self.value.list())

    def left_shift(self, places: int) -> Wrapped:
        return Wrapped(self.value.shift(places))

    def right_shift(self, places: int) -> Wrapped:
        return self.left_shift(-places)

    def truncate(self, length: int) -> Wrapped:
        return Wrapped(self.value.truncate(length))


class ImperfectField(Field):
    """The field ``GF(q)(t)``, whose scalars are Sage's."""

    def __init__(self, parent: Parent) -> None:
        self.parent, self.characteristic = parent, int(parent.characteristic())
        self._ring = PolynomialRing(parent, "X_")
        super().__init__()

    def __call__(self, value: Stored) -> Element:
        return self.parent(value)

    def polynomial(self, coefficients: Sequence[Stored]) -> Stored:
        return Wrapped(self._ring(list(coefficients)))

    def factor(self, polynomial: Stored) -> Factors:
        if polynomial.degree() < 2:
            return super().factor(polynomial)
        return [(self.polynomial(q.monic().list()), int(e)) for q, e in polynomial.value.factor()]

    def random(self, chance: Random) -> Element:
        t = self.parent.gen()
        return sum((chance.randrange(self.characteristic) * t**i for i in range(3)), self.parent(0))
