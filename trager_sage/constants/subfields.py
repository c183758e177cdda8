"""Minimal polynomials and subfields in ``k[x]/(q)``, for an irreducible ``q``."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from flint import fmpq, fmpz, nmod_mat, nmod_poly

from .elements import Poly
from .extension import Extension
from .field import Field, Q, monic
from .linear import first_relation
from .polynomials import deflation, padded


def powers_mod(field: Field, element: Poly, modulus: Poly) -> Iterator[Poly]:
    """Yield ``1, element, element**2, ...`` modulo ``modulus``."""
    power = field.one
    while True:
        yield power
        power = power * element % modulus


def minimal_polynomial(field: Field, element: Poly, modulus: Poly) -> Poly:
    """Return the minimal polynomial over ``field`` of an element of ``field[x]/(modulus)``."""
    return first_relation(field, ([power] for power in powers_mod(field, element, modulus)))


def modular_minimal_polynomial(element: nmod_poly, modulus: nmod_poly) -> Poly:
    """Return the minimal polynomial modulo a squarefree polynomial over a prime field."""
    size, rows = modulus.degree(), []
    for _ in range(size):
        rows.append(padded(element, size))
        element = element.left_shift(1) % modulus
    return nmod_mat(rows, modulus.modulus()).minpoly()


def subfield(
    field: Field, element: Poly, modulus: Poly, degree: int
) -> tuple[Extension, Poly] | None:
    """Return the field ``K`` that an element generates, and the factor of ``modulus`` over it.

    The factor is the minimal polynomial of ``x`` over ``K``. The generator of ``K`` is
    chosen for its low degree in ``x``, since the element itself may be very large. Return
    ``None`` if no generator has the expected ``degree``.
    """
    size = modulus.degree()
    step = size // degree
    if deflation(modulus) % step == 0 and deflation(element) % step == 0:
        extension = Extension(field, field.polynomial(modulus.coeffs()[::step]))
        return extension, extension.x**step - extension.root
    element = monic(element - element[0])
    powers = islice(powers_mod(field, element, modulus), degree)
    rows = field.echelon([padded(power, size)[::-1] for power in powers])
    for generator in (*(field.polynomial(row[::-1]) for row in rows[-2::-1]), element):
        minimal = minimal_polynomial(field, generator, modulus)
        if minimal.degree() == degree:
            extension = Extension(field, minimal)
            return extension, extension(modulus).gcd(extension(generator) - extension.root)
    return None


def reconstruct(images: Iterable[nmod_poly]) -> Poly | None:
    """Guess a monic polynomial over Q from its images at primes; the caller must check it."""
    modulus, residues, guess = fmpz(1), None, None
    for image in images:
        prime, digits = image.modulus(), [int(c) for c in image.coeffs()]
        residues = residues or [0] * len(digits)
        if len(digits) != len(residues):
            return None
        if guess and all((c.p - d * c.q) % prime == 0 for c, d in zip(guess, digits, strict=True)):
            return Q.polynomial(guess)
        inverse = pow(int(modulus), -1, prime)
        residues = [
            r + modulus * ((d - r) * inverse % prime) for r, d in zip(residues, digits, strict=True)
        ]
        modulus *= prime
        guess = [_small_fraction(r, modulus) for r in residues]
    return None


def _small_fraction(residue: fmpz, modulus: fmpz) -> fmpq:
    """Return the fraction with a small numerator and denominator that has this residue."""
    bound = int(modulus.isqrt())
    old, new, old_cofactor, cofactor = int(modulus), int(residue), 0, 1
    while new > bound:
        quotient, rest = divmod(old, new)
        old, new, old_cofactor, cofactor = new, rest, cofactor, old_cofactor - quotient * cofactor
    return fmpq(new, cofactor)
