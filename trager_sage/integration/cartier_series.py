r"""
The test by the Cartier operator on any curve, by power series at one point modulo a prime.

The proof is that of the test on ``y**n = p``. The operator takes every ``p``-th coefficient of a
series, and a differential with known poles is known by its first few.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((x^4 - x + (x^3 - 2*x)^(2/3))^(1/4)).obstruction().kind()
    'Cartier operator'
"""

from __future__ import annotations

from math import lcm

from flint import nmod_mat

from ..constants.elements import Poly
from ..constants.field import FiniteField
from ..constants.linear import pivot
from ..constants.polynomials import padded, squarefree_part
from ..constants.reduction import BadReduction, Reduction
from ..curves.bivariate import plus, times
from ..curves.curve import Curve
from ..curves.matrices import Row, combine, scalar_matrix, solve
from ..curves.places import prime_divisors
from ..curves.series import evaluate, reciprocal, simple_root
from ..jacobian.good_reduction import reduce_curve
from .differential import Differential
from .residues import Fibre


class _Expansion:
    """The series of a curve's functions at a rational point where a polynomial is not zero."""

    def __init__(self, curve: Curve, avoided: Poly, length: int) -> None:
        field, basis = curve.field, curve.power_basis
        assert isinstance(field, FiniteField)
        points = (field(a) for a in range(field.size))
        points = (a for a in points if (avoided * basis.denominator)(a) != 0)
        pairs = ((a, field.roots(field.polynomial([c(a) for c in curve.equation]))) for a in points)
        simple = ((a, b) for a, roots in pairs for b, multiplicity in roots if multiplicity == 1)
        if (point := next(simple, None)) is None:
            raise BadReduction("no point is rational")
        self.field, self.length, self.x, moved = field, length, field.x + point[0], [field.zero]
        for c in reversed(curve.equation):
            moved = plus(times(moved, [field.one * point[1], field.one]), [c(self.x)])
        y = simple_root(field, moved, length) + point[1]
        tops = (evaluate(field, [a(self.x) for a in row], y, length) for row in basis.rows)
        over = reciprocal(field, basis.denominator(self.x), length)
        self._basis = [[(top * over).truncate(length)] for top in tops]

    def __call__(self, rows: list[Row], denominator: Poly) -> list[Poly]:
        over = reciprocal(self.field, denominator(self.x), self.length)
        tops = (combine([a(self.x) for a in row], self._basis)[0] for row in rows)
        return [(top.truncate(self.length) * over).truncate(self.length) for top in tops]


class _Space:
    """The span of some series, each times the first few powers of the parameter."""

    def __init__(self, series: list[Poly], counts: list[int], known: int, prime: int) -> None:
        pairs = zip(series, counts, strict=True)
        basis = [s.left_shift(i) for s, count in pairs for i in range(count)]
        rows = [padded(s.truncate(known), known) for s in basis]
        self._places = [pivot(row) for row in nmod_mat(rows, prime).rref()[0].tolist()]
        self._prime, self._inverse = (
            prime,
            nmod_mat([[row[j] for j in self._places] for row in rows], prime).inv(),
        )
        images = [[s[prime * (j + 1) - 1] for j in self._places] for s in basis]
        self.operator = nmod_mat(images, prime) * self._inverse

    def coordinates(self, series: Poly) -> nmod_mat:
        return nmod_mat([[series[j] for j in self._places]], self._prime) * self._inverse


def is_fixed(differential: Differential, fibres: list[Fibre], reduction: Reduction) -> bool:
    """Tell whether the right power of the operator fixes an image, or raise ``BadReduction``."""
    curve, prime, field = (
        reduce_curve(differential.curve, reduction),
        reduction.prime,
        reduction.target,
    )
    below, poles = reduction.squarefree(differential.denominator), field.one
    for fibre in (fibre for fibre in fibres if not fibre.is_infinite):
        poles = squarefree_part(poles * reduction(fibre.ideal.minimum))
    n, genus = curve.degree, curve.genus
    dual, discriminant = solve(curve.order.trace_form, scalar_matrix(field, n, field.one))
    counts = [exponent + poles.degree() for exponent in curve.exponents]
    known = sum(counts) + genus
    expansion = _Expansion(curve, below, prime * known)
    primes = [*(q for q, _ in field.factor(poles)), *[None] * any(f.is_infinite for f in fibres)]
    period = lcm(*(place.degree for q in primes for place in prime_divisors(curve, q)))
    # The basis that is dual to the integral one spans the differentials without finite poles.
    first_kind = _Space(
        expansion(dual, discriminant), [e - 1 for e in curve.exponents], known, prime
    )
    if (first_kind.operator**period).charpoly()(1) == 0:
        raise BadReduction("the prime divides the class number")
    space = _Space(expansion(dual, discriminant * poles), counts, known, prime)
    start = space.coordinates(expansion([list(map(reduction, differential.row))], below)[0])
    return bool(start * space.operator**period == start)
