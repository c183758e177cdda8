r"""
A quick proof that a differential with simple poles on ``y**n = p`` is not elementary.

Take a good odd prime at which the poles stay apart, and the field of degree ``d`` over which their
places become rational. Let the prime not divide the class number there. An elementary differential
is a combination of ``dlog(F)/m`` for orders ``m`` that are then prime to ``p``, so its image is a
combination of ``dlog``s over that field. The ``d``-th power of the Cartier operator fixes those. If
it moves the image, the differential is not elementary.

On this curve, the places above 3 have infinite order.

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.cartier import refute
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 + 2); model = sage_curve(L)
    sage: form = Differential.of_function(model.function(1/((x - 3)*y)))
    sage: refute(form).reduction.prime
    11
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count, islice
from math import lcm

from flint import nmod_mat

from ..constants.elements import Poly
from ..constants.polynomials import expand, padded, power_mod
from ..constants.reduction import BadReduction, Reduction, primes, reductions
from ..curves.radical_curve import RadicalCurve
from ..jacobian.good_reduction import reduce_curve
from .cartier_series import is_fixed
from .differential import Differential
from .residues import Fibre

MOST_PRIMES = 40
LONGEST = 100_000
"""No prime is tried that needs a polynomial of higher degree."""


@dataclass(frozen=True)
class MovedByCartier:
    """The Cartier operator at ``reduction`` moves the differential."""

    differential: Differential
    reduction: Reduction


def refute(differential: Differential, fibres: list[Fibre] | None = None) -> MovedByCartier | None:
    """Try two suitable primes. Failure proves nothing. Any curve will do, given the ``fibres``."""
    curve, fixed = differential.curve, 0
    degree = differential.denominator.degree() * curve.degree
    least = max(10 + 10 * curve.field.parameters, curve.degree)
    for prime in islice(primes(least, 1 if fibres else curve.degree), MOST_PRIMES):
        if fixed == 2 or prime * degree > LONGEST:
            break
        for reduction in reductions(curve.field, prime)[:1]:
            try:
                if not (
                    is_fixed(differential, fibres, reduction)
                    if fibres
                    else _is_fixed(differential, reduction)
                ):
                    return MovedByCartier(differential, reduction)
            except BadReduction:
                continue
            fixed += 1
    return None


def _period(curve: RadicalCurve, poles: Poly) -> int:
    """Return the degree of a field over which the unramified poles and infinity are rational."""
    field, n, prime = curve.field, curve.degree, curve.field.characteristic
    values = [(q, curve.radicand % q) for q, _ in field.factor(poles)]
    values += [(field.x, field.one * curve.unit)] * (curve.weights[1] % n == 0)
    period = 1
    for q, value in values:
        symbol = power_mod(value, (prime ** q.degree() - 1) // n, q)[0]
        period = lcm(period, q.degree() * next(k for k in count(1) if symbol**k == 1))
    return period


def _operator(kernel: Poly, prime: int, size: int, exponent: int) -> nmod_mat:
    """Return a power of the map from ``a`` to the Cartier image of ``a*kernel dx``."""
    rows = [[kernel[prime * (i + 1) - 1 - j] for i in range(size)] for j in range(size)]
    return nmod_mat(rows, prime) ** exponent


def _is_fixed(differential: Differential, reduction: Reduction) -> bool:
    curve, prime, field = differential.curve, reduction.prime, reduction.target
    image, n = reduce_curve(curve, reduction), curve.degree
    assert isinstance(image, RadicalCurve)
    poles = reduction.squarefree(differential.denominator) // image.branch
    numerator, period = reduction(differential.row[-1]), _period(image, poles)
    for j in range(n - 1, 0, -1):
        # The differentials x**i dx/eta_j with i + 1 < deg(eta_j) are those of the first kind.
        # The determinant of 1 - C**period on all of them is the class number modulo p.
        size = image.exponents[j] - 1
        radicand = expand(field, [(q, a * j % n) for q, a in image.factors]) * image.unit**j
        kernel = radicand ** ((prime - 1) // n)
        if size > 0 and _operator(kernel, prime, size, period).charpoly()(1) == 0:
            raise BadReduction("the prime divides the class number")
    size = poles.degree() + image.exponents[1]
    start = nmod_mat([padded(numerator, size)], prime)
    return bool(start * _operator(kernel * poles ** (prime - 1), prime, size, period) == start)
