"""Minimal polynomials and subfields in ``k[x]/(q)``, for an irreducible ``q``."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from .field import Field, Poly, monic
from .linear import first_relation
from .polynomials import deflation, padded
from .tower import Extension


def powers_mod(field: Field, element: Poly, modulus: Poly) -> Iterator[Poly]:
    """Yield ``1, element, element**2, ...`` modulo ``modulus``."""
    power = field.one
    while True:
        yield power
        power = power * element % modulus


def minimal_polynomial(field: Field, element: Poly, modulus: Poly) -> Poly:
    """Return the minimal polynomial over ``field`` of an element of ``field[x]/(modulus)``."""
    return first_relation(field, ([power] for power in powers_mod(field, element, modulus)))


def modular_minimal_polynomial(element: Poly, modulus: Poly) -> Poly:
    """Return the minimal polynomial modulo a squarefree polynomial over a prime field."""
    from flint import nmod_mat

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
