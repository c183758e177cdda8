"""The interface of a field of constants, and the fields that FLINT has natively."""

from __future__ import annotations

import ctypes
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache, lru_cache
from random import Random
from typing import TypeVar

from flint import (
    fmpq,
    fmpq_mat,
    fmpq_poly,
    fmpz_mod_poly_ctx,
    fq_default_ctx,
    fq_default_poly_ctx,
    nmod,
    nmod_mat,
    nmod_poly,
)

from .elements import Either, Factors, Poly, Scalar, Stored

P = TypeVar("P", bound=Poly)


class Field(ABC):
    """An exact field ``k``, with the ring ``k[x]``."""

    characteristic = 0
    parameters = 0

    def __init__(self) -> None:
        self.zero: Poly = self.polynomial([])
        self.one: Poly = self.polynomial([1])
        self.x: Poly = self.polynomial([0, 1])

    @abstractmethod
    def __call__(self, value: Scalar | int) -> Scalar:
        """Return a number, or a scalar of a subfield, as a scalar."""

    @abstractmethod
    def polynomial(self, coefficients: Sequence[Scalar | int]) -> Poly:
        """Return the polynomial with these coefficients, the constant one first."""

    def constant(self, value: Scalar) -> Poly:
        """Return a scalar of this field as a polynomial."""
        return self.one * value

    def embed(self, value: Either) -> Either:
        """Return a scalar or a polynomial over a subfield as one over this field."""
        return value

    def factor(self, polynomial: Stored) -> Factors:
        """Return the monic irreducible factors with their multiplicities."""
        if polynomial.degree() < 2:
            return [(monic(polynomial), 1)] if polynomial.degree() == 1 else []
        return [(monic(q), int(e)) for q, e in polynomial.factor()[1]]

    def random(self, chance: Random) -> Scalar:
        """Return a small random scalar."""
        return self(chance.randint(-9, 9))

    def cost(self, value: Scalar) -> int:
        """Rank the candidates for a pivot: the lowest is the cheapest to divide by."""
        return 0

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]]:
        """Return the nonzero rows of the reduced row echelon form."""
        waiting = [list(row) for row in rows]
        done: list[list[Scalar]] = []
        for column in range(len(waiting[0]) if waiting else 0):
            candidates = [i for i, row in enumerate(waiting) if row[column] != 0]
            if not candidates:
                continue
            pivot = waiting.pop(min(candidates, key=lambda i: self.cost(waiting[i][column])))
            inverse = 1 / pivot[column]
            support = [j for j in range(column, len(pivot)) if pivot[j] != 0]
            for j in support:
                pivot[j] = pivot[j] * inverse
            for row in (*waiting, *done):
                multiple = row[column]
                if multiple != 0:
                    for j in support:
                        row[j] = row[j] - multiple * pivot[j]
            done.append(pivot)
        return done


def monic(polynomial: P) -> P:
    """Divide a nonzero polynomial by its leading coefficient."""
    return polynomial * (1 / polynomial.leading_coefficient())  # type: ignore[return-value]


class Rationals(Field):
    """The field Q."""

    def __call__(self, value: Scalar | int) -> Scalar:
        return fmpq(value)

    def polynomial(self, coefficients: Sequence[Scalar | int]) -> Poly:
        return fmpq_poly(list(coefficients))

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]]:
        if not rows or not rows[0]:
            return []
        reduced, rank = fmpq_mat([list(row) for row in rows]).rref()
        return list(reduced.tolist()[:rank])


Q = Rationals()


@cache
def _contexts(prime: int, modulus: tuple[int, ...]) -> tuple[fq_default_ctx, fq_default_poly_ctx]:
    """Return FLINT's contexts for the scalars and the polynomials of a finite field.

    They are made immortal: python-flint crashes if a polynomial is collected after its context.
    """
    scalars = fq_default_ctx(modulus=fmpz_mod_poly_ctx(prime)(list(modulus)))
    contexts = scalars, fq_default_poly_ctx(scalars)
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(contexts))
    return contexts


class FiniteField(Field):
    """The field ``GF(p)[t]/(modulus)``; the modulus is a list of integers."""

    def __init__(self, prime: int, modulus: Sequence[int] = (0, 1)) -> None:
        self.characteristic, self.modulus = prime, tuple(modulus)
        self.degree = len(modulus) - 1
        self.size: int = prime**self.degree
        self._setup()
        super().__init__()

    def _setup(self) -> None:
        self.scalars, self.polynomials = _contexts(self.characteristic, self.modulus)

    def __call__(self, value: Scalar | int | list[int]) -> Scalar:
        return self.scalars(value)

    def polynomial(self, coefficients: Sequence[Scalar | int]) -> Poly:
        return self.polynomials(list(coefficients))

    def roots(self, polynomial: Stored) -> list[tuple[Scalar, int]]:
        """Return the roots in this field, with their multiplicities."""
        return list(polynomial.roots())

    def count_roots(self, polynomial: Stored) -> int:
        """Return the number of distinct roots in this field."""
        x: Stored = self.x
        return int(polynomial.gcd(x.pow_mod(self.size, polynomial) - x).degree())

    def element(self, number: int) -> Scalar:
        """Enumerate the field, for ``number`` in ``range(size)``."""
        p = self.characteristic
        return self([number // p**i % p for i in range(self.degree)])

    def digits(self, value: Stored) -> list[int]:
        """Return the coordinates of a scalar over the prime field."""
        return [int(c) for c in value.to_list()]

    def random(self, chance: Random) -> Scalar:
        return self.element(chance.randrange(self.size))


class PrimeField(FiniteField):
    """The field ``GF(p)`` for a prime that fits in a word."""

    def _setup(self) -> None:
        """FLINT's ``nmod`` types need no context."""

    def __call__(self, value: Scalar | int | list[int]) -> Scalar:
        return nmod(value, self.characteristic)

    def polynomial(self, coefficients: Sequence[Scalar | int]) -> Poly:
        return nmod_poly(list(coefficients), self.characteristic)

    def element(self, number: int) -> Scalar:
        return self(number)

    def digits(self, value: Stored) -> list[int]:
        return [int(value)]

    def echelon(self, rows: Sequence[Sequence[Scalar]]) -> list[list[Scalar]]:
        if not rows or not rows[0]:
            return []
        reduced, rank = nmod_mat([list(row) for row in rows], self.characteristic).rref()
        return list(reduced.tolist()[:rank])


@lru_cache(maxsize=512)
def prime_field(prime: int) -> FiniteField:
    """Return ``GF(prime)``."""
    return PrimeField(prime) if prime < 2**63 else FiniteField(prime)
