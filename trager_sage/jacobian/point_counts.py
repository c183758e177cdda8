"""Points counted one by one, and what they say of the zeta function."""

from __future__ import annotations

from flint import arb, ctx, fmpq

from ..constants.elements import Poly
from ..constants.field import FiniteField
from ..constants.finite_extension import FiniteExtension
from ..curves.bivariate import discriminant
from ..curves.curve import Curve, remembered
from ..curves.newton_orders import square_factors
from ..curves.places import prime_divisors
from ..steps import step


def constants_size(curve: Curve) -> int:
    """Return the size of the exact field of constants."""
    assert isinstance(curve.field, FiniteField)
    return int(curve.field.size**curve.constant_degree)


@remembered
def _singular_primes(curve: Curve) -> list[Poly]:
    """Return irreducibles off which the places are the factors of the equation."""
    return [q for q, _ in square_factors(curve.field, discriminant(curve.field, curve.equation))]


@remembered
def _degrees_above(curve: Curve, index: int) -> list[int]:
    """Return the degrees of the places above infinity, or above one of those irreducibles."""
    return [
        place.degree for place in prime_divisors(curve, [None, *_singular_primes(curve)][index])
    ]


@remembered
def point_count(curve: Curve, degree: int) -> int:
    """Return the number of points over an extension of the exact constants."""
    field, degree = curve.field, degree * curve.constant_degree
    assert isinstance(field, FiniteField)
    special, avoided = [q for q in _singular_primes(curve) if degree % q.degree() == 0], field.one
    fibres = (
        _degrees_above(curve, i)
        for i, q in enumerate([None, *_singular_primes(curve)])
        if q is None or q in special
    )
    count = sum(d for degrees in fibres for d in degrees if degree % d == 0)
    for q in special:
        avoided = avoided * q
    large, equation = field, curve.equation
    if degree > 1:
        large = extension = FiniteExtension(field, degree)
        avoided, *equation = map(extension.from_base, [avoided, *equation])
    seen: set[int] = set()
    for number in range(large.size):
        if number % 2**17 == 2**16:
            step("the points above %d of %d values", number, large.size)
        if number in seen:
            seen.remove(number)
            continue
        value, orbit = large.element(number), {number}
        for _ in range(degree - 1):
            value = value**field.size
            orbit.add(sum(d * field.characteristic**i for i, d in enumerate(large.digits(value))))
        seen |= orbit - {number}
        if avoided(value) != 0:
            count += len(orbit) * large.count_roots(large.polynomial([c(value) for c in equation]))
    return count // curve.constant_degree


def _excess(curve: Curve, degree: int) -> int:
    return int(point_count(curve, degree) - constants_size(curve) ** degree - 1)


def counted_coefficients(curve: Curve, length: int) -> list[int]:
    """Return the L-polynomial up to a degree, by Newton's identities."""
    found = [1]
    for r in range(1, length + 1):
        found.append(sum(_excess(curve, i + 1) * found[r - 1 - i] for i in range(r)) // r)
    return found


def mirrored(curve: Curve, lower: list[int]) -> list[int]:
    """Complete the lower half of the L-polynomial by the functional equation."""
    size, genus = constants_size(curve), curve.genus
    return lower + [lower[genus - i] * size**i for i in range(1, genus + 1)]


def class_number_bounds(curve: Curve, length: int) -> tuple[int, int]:
    """Enclose the class number by the Euler product up to a degree, and Weil's bound beyond."""
    size, genus = constants_size(curve), curve.genus
    with ctx.workprec(64 + 2 * genus * size.bit_length()):
        known = sum(fmpq(_excess(curve, r), r * size**r) for r in range(1, length + 1))
        root = arb(size).rsqrt()
        tail = -(1 - root).log() - sum(root**r / r for r in range(1, length + 1))
        low, high = (size**genus * (known + sign * 2 * genus * tail).exp() for sign in (-1, 1))
        return int(low.lower().ceil().unique_fmpz()), int(high.upper().floor().unique_fmpz())
