r"""
The relations among some divisor classes in characteristic 0, with their proof.

Reduction is a homomorphism, so the true relations lie in those at each good prime. LLL finds the
short vectors of the intersection, and one Riemann-Roch space proves each that is true. That proves
an order of millions without any large multiple.

No other relation exists if the classes span a group ``H`` of the right rank. The product of its
images is a quotient of ``H``, and the torsion of ``H`` injects into each image. So for any ``m``,
the rank is at least the number of the product's invariants that ``m`` divides, less that of one
image.

EXAMPLES::

    sage: from trager_sage import class_group
    sage: P = EllipticCurve("37a1")(0, 0)
    sage: class_group([2*P, 3*P]).relations()
    [ 3 -2]
"""

from __future__ import annotations

from itertools import islice

from sage.all import ZZ, identity_matrix
from sage.matrix.matrix2 import Matrix

from ..curves.divisor import Divisor
from ..steps import step
from . import class_group
from .classes import combined, is_principal
from .good_reduction import good_images, small_images
from .lattices import intersection, invariants, lattice, short_vectors

MOST_PRIMES = 60


def _least_rank(common: Matrix, images: list[Matrix]) -> int:
    orders, each = invariants(common), list(map(invariants, images))
    powers = [p**k for p, e in ZZ(max(orders, default=1)).factor() for k in range(1, e + 1)]

    def count(m: int, among: list[int]) -> int:
        return sum(order % m == 0 for order in among)

    return max((count(m, orders) - min(count(m, e) for e in each) for m in powers), default=0)


def relations(divisors: list[Divisor]) -> Matrix:
    """Return the relations among classes of degree 0 on an absolutely irreducible curve."""
    size, combination = len(divisors), [(1, divisor) for divisor in divisors]
    common, proved, images = identity_matrix(ZZ, size), lattice([], size), []
    if divisors[0].curve.genus == 0:
        return common
    at_large = [divisor for _, divisor in next(good_images(combination, 2**31))[1]]
    for reduction, image in islice(small_images(combination), MOST_PRIMES):
        step("the relations modulo %d", reduction.prime)
        images.append(class_group.relations([divisor for _, divisor in image]))
        common = intersection(common, images[-1])
        for vector in short_vectors(common):
            larger = lattice([*proved.rows(), vector], size)
            if larger != proved and is_principal(combined(vector, at_large)):
                step("proving the relation %s", vector)
                proved = larger if is_principal(combined(vector, divisors)) else proved
        torsion = intersection(common, proved.saturation()) if proved.nrows() else proved
        if torsion == proved and _least_rank(common, images) == size - proved.nrows():
            return proved
    raise ArithmeticError(
        f"no proof after {MOST_PRIMES} primes: the relations {short_vectors(proved)} hold, and the "
        f"rank is between {_least_rank(common, images)} and {size - proved.nrows()}"
    )
