r"""
An integral basis that is normal at infinity.

An order is maximal exactly if it is the ring of multipliers of its radical. Otherwise that ring is
larger, and the discriminant loses a square, so only square factors of the discriminant matter and
the iteration ends (Trager [Tra1984]_, sections 2.1 and 2.2). Reducing the basis against one at
infinity makes it normal there (section 2.3), and its exponents then give the genus.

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

from ..constants.elements import Poly
from ..constants.field import Field
from ..constants.polynomials import content, remove, reverse
from .matrices import (
    Matrix,
    Row,
    combine,
    reduce_below_diagonal,
    scalar_matrix,
    triangular_inverse,
    weak_popov,
)
from .order import Basis, Order, equation_order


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


def discriminant(order: Order, equation: Row) -> Poly:
    """Return the discriminant, up to sign, of the monic polynomial of an equation order."""
    return order.norm([c * i for i, c in enumerate(equation)][1:])


def equation_at_infinity(field: Field, equation: Row) -> tuple[int, Row]:
    """Return an ``s`` that makes ``y/x**s`` integral at infinity, and its equation over ``1/x``."""
    n = len(equation) - 1
    slope = max([0, *(-(-c.degree() // (n - i)) for i, c in enumerate(equation[:-1]) if c)])
    return slope, [reverse(field, c, slope * (n - i)) for i, c in enumerate(equation)]


def normal_basis(
    field: Field, equation: Row, primes: list[tuple[Poly, int]], degree: int
) -> tuple[Basis, list[int], Matrix]:
    """Return an integral basis that is normal at infinity, its exponents, and its Hermite form.

    The ``equation`` is monic. Its discriminant has this ``degree`` and these square factors.
    """
    n = len(equation) - 1
    finite, _ = maximal_order(equation_order(field, equation), primes)
    slope, reversed_equation = equation_at_infinity(field, equation)
    multiplicity = slope * n * (n - 1) - degree
    local, _ = maximal_order(equation_order(field, reversed_equation), [(field.x, multiplicity)])
    inverse = triangular_inverse(field, reduce_below_diagonal(local.rows), local.denominator)
    top = max(a.degree() for row in inverse for a in row)
    to_local = [
        [reverse(field, a, top).left_shift(slope * i) for a in row] for i, row in enumerate(inverse)
    ]
    triangular = reduce_below_diagonal(finite.rows)
    rows = [combine(row, to_local) + row for row in triangular]
    reduced = weak_popov(rows, [-top - finite.denominator.degree()] * n)
    basis = Basis([row[n:] for _, row in reduced], finite.denominator)
    return basis, [d for d, _ in reduced], triangular


def square_factors(field: Field, polynomial: Poly) -> list[tuple[Poly, int]]:
    """Return the irreducibles that divide a polynomial at least twice, with multiplicities."""
    repeated = field.factor(polynomial.gcd(polynomial.derivative()))
    return [(q, remove(polynomial, q)[1]) for q, _ in repeated]
