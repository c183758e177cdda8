r"""
The functions on a floor whose divisors are combinations of some given ones and of open places.

They are the relations among some classes in the Jacobian. The functions of the line are left out,
since the line has its own logarithms. So one place of each fibre is not needed.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((1 + 1/x)/sqrt((x + log(x))^2 + 1)).verify()
    True
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

from ..constants.elements import Poly, Stored
from ..curves.curve import Curve
from ..curves.divisor import Divisor
from ..curves.function import Function
from ..curves.places import prime_divisors
from ..jacobian import subgroups
from ..jacobian.classes import Combination, class_of
from ..jacobian.exact_order import FiniteOrder, exact_order, generator
from ..steps import step
from .model import Model


def require_regular(model: Model) -> None:
    """Refuse a curve that is not absolutely irreducible."""
    if model.curve.constant_degree > 1:
        raise NotImplementedError(
            "some nested radicals hide an algebraic function of the functions below them, and "
            "logarithms on such a curve are not decided: write that function as one radical"
        )


def _balanced(divisor: Combination, base: Divisor) -> Combination:
    degree = sum(m * d.degree for m, d in divisor)
    common = gcd(degree, base.degree)
    scaled = [(m * base.degree // common, d) for m, d in divisor]
    return [*scaled, (-degree // common, base)] if degree else divisor


def units(
    curve: Curve, points: Sequence[Poly | None], divisors: list[Combination]
) -> tuple[list[Function], bool]:
    """Return such functions, and whether a multiple of each divisor is among their finite parts."""
    fibres = [prime_divisors(curve, point) for point in points]
    fibres.sort(key=lambda fibre: fibre[0].degree)
    base = fibres[0][0]
    places = [*fibres[0][1:], *(place for fibre in fibres[1:] for place in fibre[:-1])]
    classes = [_balanced(d, base) for d in (*divisors, *([(1, place)] for place in places))]
    step("the relations among %d divisor classes", len(classes))
    if len(classes) == 1:
        found = exact_order(classes[0])
        return ([found.function], True) if isinstance(found, FiniteOrder) else ([], not divisors)
    lattice = subgroups.relations(list(map(class_of, classes))) if classes else None
    functions = []
    for row in () if lattice is None else lattice.LLL().rows():
        whole = [(int(n) * m, d) for n, c in zip(row, classes, strict=True) if n for m, d in c]
        function = generator(whole, 1)
        assert function is not None
        functions.append(function)
    return functions, lattice is None or lattice[:, : len(divisors)].rank() == len(divisors)


def units_above(model: Model, primes: list[Poly]) -> list[Stored]:
    """Return the elements whose divisors lie above some irreducibles and the open points."""
    require_regular(model)
    points = model.open_points
    for prime in primes:
        points += [prime] * all(other is None or other != prime for other in points)
    return list(map(model.value, units(model.curve, points, [])[0]))
