"""The residues of ``a/(b*y) dx`` on ``y**n = p``, up to conjugacy and roots of unity.

The residues in one fibre differ by ``n``-th roots of unity, and the ramified places have none.
On the twist ``Y = y/s`` the places with one residue are defined over the field of its ``n``-th
power, which is usually ``k``. Rational functions are the case ``n = 1``.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from ..constants.elements import Poly, Scalar, Stored
from ..constants.extension import Extension, adjoin_root
from ..constants.field import Field, Q
from ..constants.polynomials import inverse_mod, power_mod, ratio
from ..constants.reduction import BadReduction, Reduction, word_reductions
from ..constants.subfields import modular_minimal_polynomial, reconstruct, subfield
from ..constants.tower import rational_value
from ..curves.radical_curve import RadicalCurve
from .differential import Differential
from .hermite import residue_at_infinity


@dataclass(frozen=True, eq=False)
class Places:
    """The places ``Y = value`` above the roots of ``locus``.

    Without a locus, it is the place at infinity where ``value`` leads the expansion of ``Y``.
    """

    locus: Poly | None
    value: Poly


@dataclass(frozen=True, eq=False)
class Pole:
    """An irreducible factor of ``b``, with ``a`` and ``b'`` modulo it."""

    curve: RadicalCurve
    prime: Poly
    numerator: Poly
    denominator: Poly

    def modular_polynomial(self, reduction: Reduction) -> Poly:
        """Return the minimal polynomial of the image of the residue's ``n``-th power."""
        n, modulus = self.curve.degree, reduction.squarefree(self.prime)
        below = power_mod(reduction(self.denominator), n, modulus) * reduction(self.curve.radicand)
        if below.gcd(modulus).degree() != 0:
            raise BadReduction("two poles meet")
        power = power_mod(reduction(self.numerator), n, modulus) * inverse_mod(below, modulus)
        return modular_minimal_polynomial(power % modulus, modulus)

    @cached_property
    def quotient(self) -> Poly:
        """The residue times ``y``."""
        return self.numerator * inverse_mod(self.denominator, self.prime) % self.prime


@dataclass(frozen=True, eq=False)
class ResidueClass:
    """Places with residue ``numerator/(denominator*s)``, where ``s**n = twist`` is in ``field``.

    Their conjugates over ``k``, for all ``s``, are all the places above the ``pole``.
    """

    field: Field
    twist: Scalar
    numerator: Scalar
    denominator: Scalar
    places: Places
    pole: Pole | None


def residue_classes(differential: Differential) -> list[ResidueClass]:
    """Return one class for each point above which a reduced differential has residues."""
    curve, field = differential.curve, differential.curve.field
    assert isinstance(curve, RadicalCurve)
    numerator, classes = differential.row[-1] * curve.unit, []
    slope = (differential.denominator // curve.branch).derivative()
    for q, _ in differential.poles:
        if all(q != prime for prime, _ in curve.factors) and (rest := numerator % q):
            classes.append(_finite_class(Pole(curve, q, rest, slope % q)))
    if curve.degree > 1 and curve.weights[1] % curve.degree == 0:
        residue = residue_at_infinity(differential)[-1]
        if residue:
            places = Places(None, field.one)
            classes.append(
                ResidueClass(field, curve.unit, residue[0] * curve.unit, field(1), places, None)
            )
    return classes


def _finite_class(pole: Pole) -> ResidueClass:
    curve, prime = pole.curve, pole.prime
    degree = 1 if prime.degree() == 1 else next(modular_polynomials([pole]))[0].degree()
    if degree < prime.degree() and (found := _class_over_subfield(pole, degree)):
        return found
    field, root = adjoin_root(curve.field, prime)
    twist, numerator, denominator = (
        field.embed(polynomial % prime)(root)
        for polynomial in (curve.radicand, pole.numerator, pole.denominator)
    )
    places = Places(field.x - root, field.one)
    return ResidueClass(field, twist, numerator, denominator, places, pole)


def _class_over_subfield(pole: Pole, degree: int) -> ResidueClass | None:
    """Gather the places with one residue, if a prime was right about its degree."""
    value: Stored = pole.quotient
    curve, locus = pole.curve, pole.prime
    n, field = curve.degree, curve.field
    if degree > 1:
        # A large quotient means that no sparse generator is at hand.
        is_dense = field is Q and value.denom().bit_length() > 40
        found = _field_of_power(pole) if is_dense else None
        if found is None:
            power = power_mod(value / value.leading_coefficient(), n, locus)
            power = power * inverse_mod(curve.radicand, locus) % locus
            found = subfield(field, power, locus, degree)
        if found is None:
            return None
        field, locus = found
        value = field(value) % locus
    coefficient = value.leading_coefficient()
    value = value / coefficient
    twist = ratio(field.embed(curve.radicand) % locus, power_mod(value, n, locus))
    if twist is None:
        return None
    return ResidueClass(field, twist, coefficient, field(1), Places(locus, value), pole)


def _field_of_power(pole: Pole) -> tuple[Extension, Poly] | None:
    """Over Q, return the field of the residue's ``n``-th power and the locus of one value."""
    minimal = reconstruct(images[0] for images in modular_polynomials([pole]))
    if minimal is None or minimal.degree() == 1 or len(Q.factor(minimal)) > 1:
        return None
    field, n, prime = Extension(Q, minimal), pole.curve.degree, pole.prime
    top, bottom = pole.numerator**n % prime, pole.denominator**n * pole.curve.radicand % prime
    locus = field(prime).gcd(field(top) - field(bottom) * field.root)
    return (field, locus) if locus.degree() * field.degree == prime.degree() else None


def modular_polynomials(poles: list[Pole]) -> Iterator[list[Poly]]:
    """Yield the modular polynomials of some poles, at one large prime after another."""
    for reduction in word_reductions(poles[0].curve.field):
        try:
            images = [pole.modular_polynomial(reduction) for pole in poles]
        except BadReduction:
            continue
        yield images


def rational_multiple(
    curve: RadicalCurve, first: ResidueClass, other: ResidueClass
) -> tuple[fmpq, Places] | None:
    """Find places of ``other``, on the twist of ``first``, with a rational multiple of its residue.

    This serves a shortcut, so a multiple may be missed. One that is returned is exact.
    """
    n, field = curve.degree, first.field
    if field is curve.field and other.field is field:
        quotient = other.numerator * first.denominator / (other.denominator * first.numerator)
        multiple = _rational_root(rational_value(quotient**n * first.twist / other.twist), n)
        if multiple is None:
            return None
        return multiple, Places(other.places.locus, other.places.value * (quotient / multiple))
    if first.pole is None or other.pole is None or curve.field in (field, other.field):
        return None
    images = next(modular_polynomials([first.pole, other.pole]))
    multiple = _modular_multiple(images[0], images[1], n)
    if multiple is None:
        return None
    prime = field.embed(other.pole.prime)
    value = field.embed(other.pole.quotient) * (first.denominator / (first.numerator * multiple))
    locus = prime.gcd(
        (power_mod(value, n, prime) * first.twist - field.embed(curve.radicand)) % prime
    )
    assert first.places.locus is not None
    if locus.degree() * first.pole.prime.degree() != prime.degree() * first.places.locus.degree():
        return None
    return multiple, Places(locus, value % locus)


def _rational_root(value: fmpq | None, n: int) -> fmpq | None:
    if value is None or (value < 0 and n % 2 == 0):
        return None
    root = fmpq(abs(value.p).root(n), value.q.root(n)) * (1 if value > 0 else -1)
    return root if root**n == value else None


_SMALL_RATIOS = [
    fmpq(sign * p, q)
    for sign in (1, -1)
    for p in range(1, 7)
    for q in range(1, 7)
    if fmpq(p, q).q == q
]


def _modular_multiple(first: Poly, other: Poly, n: int) -> fmpq | None:
    """Return a small ``r`` for which ``other`` has ``r**n`` times the roots of ``first``."""
    degree = first.degree()
    if degree == other.degree():
        for multiple in _SMALL_RATIOS:
            scale = multiple**n
            if all(other[i] == first[i] * scale ** (degree - i) for i in range(degree)):
                return multiple
    return None
