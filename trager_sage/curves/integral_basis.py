r"""
An integral basis that is normal at infinity.

Newton's polygons give the maximal order at each prime, and Trager's iteration does where they would
need a new field in positive characteristic. An order is maximal exactly if it is the ring of
multipliers of its radical. Otherwise that ring is larger, and the discriminant loses a square, so
only square factors of the discriminant matter and the iteration ends (Trager [Tra1984]_, sections
2.1 and 2.2). Reducing the basis against one at infinity makes it normal there (section 2.3), and
its exponents then give the genus.

At the node of ``y^2 = x^2*(x + 1)``, the function ``y/x`` is integral.

EXAMPLES::

    sage: from trager_sage.curves.integral_basis import normal_basis
    sage: from trager_sage.constants.field import Q
    sage: X = Q.x
    sage: basis, exponents, _ = normal_basis(Q, [-X^2r*(X + 1r), Q.zero, Q.one], [(X, 2r)], 3r)
    sage: basis.rows, basis.denominator, exponents
    ([[x, 0], [0, 1]], x, [0, 1])
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import reduce

from ..constants.elements import Factors, Poly
from ..constants.field import Field, FiniteField, Q
from ..constants.polynomials import content, reverse
from ..constants.reduction import BadReduction, word_reductions
from .bivariate import resultant
from .matrices import (
    Matrix,
    Row,
    TooManySteps,
    combine,
    reduce_below_diagonal,
    scalar_matrix,
    triangular_inverse,
    weak_popov,
)
from .modular_bases import reduced_by_images
from .newton_orders import NeedsExtension, local_basis, square_factors
from .order import Basis, Order, equation_order
from .series import order_of

SMALL_DISCRIMINANT = 12
MOST_STEPS = 300
"""Over the rationals, a longer reduction is done modulo primes."""


def maximal_order(order: Order, primes: Iterable[tuple[Poly, int]]) -> tuple[Basis, Order]:
    """Enlarge an order until it is maximal at some irreducibles.

    Each comes with a bound on its multiplicity in the discriminant. Return the triangular
    basis in terms of the old one, and the new order.
    """
    field = order.field
    rows, denominator = scalar_matrix(field, order.degree, field.one), field.one
    for prime, multiplicity in primes:
        while multiplicity > 1:
            larger = order.idealizer(order.radical(prime), prime)
            gain = sum(row[i].degree() == 0 for i, row in enumerate(larger))
            if not gain:
                break
            order, multiplicity = order.enlarge(larger, prime), multiplicity - 2 * gain
            rows, denominator = [combine(row, rows) for row in larger], denominator * prime
            common = content(denominator, (a for row in reversed(rows) for a in row))
            if common.degree() > 0:
                rows = [[a // common for a in row] for row in rows]
                denominator = denominator // common
    return Basis(rows, denominator), order


def _joined(left: Basis, right: Basis) -> Basis:
    """Return the sum of two triangular orders whose denominators are coprime."""
    rows = []
    for i, pair in enumerate(zip(left.rows, right.rows, strict=True)):
        multiples = [right.denominator, left.denominator]
        _, *cofactors = (pair[0][i] * multiples[0]).xgcd(pair[1][i] * multiples[1])
        rows.append(combine([c * m for c, m in zip(cofactors, multiples, strict=True)], pair))
    return Basis(reduce_below_diagonal(rows), left.denominator * right.denominator)


def triangular_basis(field: Field, equation: Row, primes: Factors) -> Basis:
    """Return the Hermite form of the order that is maximal at some primes.

    Each comes with a bound on its multiplicity in the discriminant.
    """
    bases, others = [], []
    for prime, multiplicity in (pair for pair in primes if pair[1] > 1):
        try:
            if field.characteristic and not isinstance(field, FiniteField):
                raise NeedsExtension
            bases.append(local_basis(field, equation, prime))
        except NeedsExtension:
            others.append((prime, multiplicity))
    if others:
        basis, _ = maximal_order(equation_order(field, equation), others)
        bases.append(Basis(reduce_below_diagonal(basis.rows), basis.denominator))
    bases = [basis for basis in bases if basis.denominator.degree() > 0]
    plain = Basis(scalar_matrix(field, len(equation) - 1, field.one), field.one)
    return reduce(_joined, bases) if bases else plain


def slope_at_infinity(equation: Row) -> int:
    """Return the least ``s >= 0`` that makes ``y/x**s`` integral at infinity."""
    n = len(equation) - 1
    return max([0, *(-(-c.degree() // (n - i)) for i, c in enumerate(equation[:-1]) if c)])


def equation_at_infinity(field: Field, equation: Row) -> tuple[int, Row]:
    """Return that ``s``, and the equation of ``y/x**s`` over ``1/x``."""
    n, slope = len(equation) - 1, slope_at_infinity(equation)
    return slope, [reverse(field, c, slope * (n - i)) for i, c in enumerate(equation)]


def normal_basis(
    field: Field, equation: Row, primes: list[tuple[Poly, int]], degree: int
) -> tuple[Basis, list[int], Matrix]:
    """Return an integral basis that is normal at infinity, its exponents, and its Hermite form.

    The ``equation`` is monic. Its discriminant has this ``degree`` and these square factors.
    """
    n = len(equation) - 1
    finite = triangular_basis(field, equation, primes)
    slope, reversed_equation = equation_at_infinity(field, equation)
    multiplicity = slope * n * (n - 1) - degree
    local = triangular_basis(field, reversed_equation, [(field.x, multiplicity)])
    inverse = triangular_inverse(field, local.rows, local.denominator)
    top = max(a.degree() for row in inverse for a in row if a)
    to_local = [
        [reverse(field, a, top).left_shift(slope * i) if a else a for a in row]
        for i, row in enumerate(inverse)
    ]
    triangular = finite.rows
    rows, shift = (
        [combine(row, to_local) + row for row in triangular],
        top + finite.denominator.degree(),
    )
    try:
        reduced = weak_popov(rows, [0] * n, most_steps=MOST_STEPS + 2 * n if field is Q else -1)
    except TooManySteps:
        found = reduced_by_images(triangular, to_local)
        # With new constants, the first function need not be 1.
        is_plain = found is not None and found[1][0] > shift
        reduced = found if found and is_plain else weak_popov(rows, [0] * n)
    basis = [triangular[0], *(row[-n:] for _, row in reduced[1:])]
    return Basis(basis, finite.denominator), [d - shift for d, _ in reduced], triangular


def singular_primes(field: Field, equation: Row, discriminant: Poly) -> Factors:
    """Return the square factors of the discriminant that may lie below a singular point."""
    low = order_of(discriminant)
    rest = discriminant.right_shift(low)
    if rest.degree() > SMALL_DISCRIMINANT and not field.characteristic:
        # Symmetries repeat the smooth branch points, at which the derivative by x is not zero.
        image = next(word_reductions(field))
        with suppress(BadReduction):
            row, small = list(map(image, equation)), image.same_degree(rest)
            repeated = small.gcd(resultant(image.target, row, [c.derivative() for c in row]))
            repeated = repeated.gcd(small.derivative())
            found = square_factors(field, rest) if repeated.degree() > 0 else []
            return [
                (field.x, low),
                *((q, e) for q, e in found if image(q).gcd(repeated).degree() > 0),
            ]
    return square_factors(field, discriminant)
