"""Maps from a field of constants to a prime field.

A map gives each parameter a value and each algebraic generator a simple root. By Hensel's
lemma it is then the reduction of an embedding of the whole field in the p-adic numbers, so
it is an unramified place of degree one.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from random import Random

from flint import fmpq_poly, fmpz, nmod_poly

from .elements import Poly, Scalar, Stored
from .field import Field, prime_field
from .quotient import Quotient


class BadReduction(ArithmeticError):
    """The object at hand does not keep its shape at this prime."""


class Reduction:
    """A place of ``field``. The ``values`` are those of the variables after ``x``."""

    def __init__(self, field: Field, prime: int, values: tuple[int, ...]) -> None:
        self.field, self.prime, self.values = field, prime, values
        self.target = prime_field(prime)
        self._substitution = dict(enumerate(values, 1))

    def __call__(self, polynomial: Stored) -> Poly:
        """Return the image of a polynomial."""
        if type(polynomial) is fmpq_poly:
            numerator, denominator = polynomial.numer(), polynomial.denom()
        else:
            image = polynomial.num.subs(self._substitution)
            numerator = [0] * (polynomial.degree() + 1)
            for monomial, c in zip(image.monoms(), image.coeffs(), strict=True):
                numerator[monomial[0]] = c
            denominator = polynomial.den.subs(self._substitution).leading_coefficient()
        if denominator % self.prime == 0:
            raise BadReduction("a denominator vanishes")
        result = nmod_poly(numerator, self.prime)
        return result if denominator == 1 else result * pow(int(denominator), -1, self.prime)

    def scalar(self, value: Scalar) -> Scalar:
        """Return the image of a scalar."""
        return self(self.field.one * value)[0]

    def same_degree(self, polynomial: Poly) -> Poly:
        """Return the image of a polynomial whose leading coefficient is a unit."""
        image = self(polynomial)
        if image.degree() != polynomial.degree():
            raise BadReduction("a leading coefficient vanishes")
        return image

    def squarefree(self, polynomial: Poly) -> Poly:
        """Return the image of a polynomial whose roots stay finite and distinct."""
        image = self.same_degree(polynomial)
        if image.gcd(image.derivative()).degree() > 0:
            raise BadReduction("two roots meet")
        return image

    def extensions(self, field: Field) -> list[Reduction]:
        """Return the unramified places of degree one above this one, in an extension."""
        if field is self.field:
            return [self]
        assert isinstance(field, Quotient)
        places = []
        for below in self.extensions(field.base):
            try:
                modulus = below(field.modulus)
            except BadReduction:
                continue
            point = dict(enumerate(below.values, 2))
            scale = int(field.scale.subs(point).leading_coefficient()) % self.prime
            simple = (
                root for root, multiplicity in self.target.roots(modulus) if multiplicity == 1
            )
            roots = sorted(self.target.digits(root)[0] for root in simple)
            places += [
                Reduction(field, self.prime, (root * scale % self.prime, *below.values))
                for root in roots
                if scale
            ]
        return places


def reductions(field: Field, prime: int, attempt: int = 0) -> list[Reduction]:
    """Return the places of degree one at a prime, for one choice of the parameters."""
    ground = field
    while isinstance(ground, Quotient):
        ground = ground.base
    return Reduction(ground, prime, _point(prime, field.parameters, attempt)).extensions(field)


@lru_cache(maxsize=1024)
def _point(prime: int, length: int, attempt: int) -> tuple[int, ...]:
    chance = Random(prime * 1000 + attempt)
    return tuple(chance.randrange(1, prime) for _ in range(length))


@lru_cache(maxsize=4096)
def _next_prime(after: int, modulus: int) -> int:
    candidate = after + 1 + -after % modulus
    while not fmpz(candidate).is_prime():
        candidate += modulus
    return candidate


def primes(after: int, modulus: int = 1) -> Iterator[int]:
    """Yield the primes above ``after`` that are 1 modulo ``modulus``."""
    while True:
        after = _next_prime(after, modulus)
        yield after


def word_reductions(field: Field, modulus: int = 1) -> Iterator[Reduction]:
    """Yield places of degree one at large primes that are 1 modulo ``modulus``."""
    for prime in primes(2**31, modulus):
        yield from reductions(field, prime)[:1]


def is_squarefree(field: Field, polynomial: Poly) -> bool:
    """Tell whether a polynomial of characteristic 0 has no multiple root."""
    try:
        next(word_reductions(field)).squarefree(polynomial)
    except BadReduction:
        return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)
    return True
