r"""
Hermite reduction: the algebraic part of an integral.

In an integral basis, a pole of order ``m > 1`` above an irreducible ``q`` is that of the derivative
of some ``f/q^(m - 1)``, and ``f`` solves a linear system modulo ``q``. The system is regular
because the local exponents of an integral basis lie in ``[0, 1)`` (Trager [Tra1984]_, chapter 4).
At infinity the same is done as far as it can be without new finite poles (Schultz [Sch2015]_,
section 4.3).

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.hermite import hermite_reduce
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^2 - 1); model = sage_curve(L)
    sage: exact, rest = hermite_reduce(Differential.of_function(model.function(y/x^2)))
    sage: model.element(exact.function()), model.element(rest.function()) == 1/y
    (-1/x*y, True)
"""

from __future__ import annotations

from ..constants.elements import Poly, Scalar
from ..constants.linear import pivot
from ..constants.polynomials import expand, inverse_mod
from ..curves.curve import Curve
from ..curves.matrices import Matrix, Row, combine, solve_mod
from .derivation import BY_X, Derivation
from .differential import Differential, PartialFractions


class _Block:
    """The part of the basis that a differential needs, with ``E*eta' = matrix*eta``."""

    def __init__(self, curve: Curve, row: Row, derivation: Derivation = BY_X) -> None:
        self.curve, self.field, self.indices = curve, curve.field, curve.block(row)
        self.derivation = derivation
        self.matrix: Matrix = [self.restrict(derivation.of_basis(curve, i)) for i in self.indices]
        self.exponents = [curve.exponents[i] for i in self.indices]

    def restrict(self, row: Row) -> Row:
        return [row[i] for i in self.indices]

    def widen(self, row: Row) -> Row:
        wide = [self.field.zero] * self.curve.degree
        for i, entry in zip(self.indices, row, strict=True):
            wide[i] = entry
        return wide


def hermite_reduce(
    differential: Differential, derivation: Derivation = BY_X
) -> tuple[PartialFractions, Differential]:
    """Write a differential as ``d(function) + rest``, with the least possible poles in ``rest``.

    The denominator of ``rest`` is squarefree and holds every branch point. If ``rest`` has a
    multiple pole, which is then at infinity, no exact differential can remove it. Any other
    derivation than that by ``x`` leaves the poles at infinity and at special primes as they are.
    """
    curve, field = differential.curve, differential.curve.field
    if not differential:
        poles = [(q, 1) for q, _ in curve.discriminant]
        return PartialFractions(curve, differential.row, []), Differential(
            curve, differential.row, poles
        )
    block = _Block(curve, differential.row, derivation)
    row, poles = block.restrict(differential.row), list(differential.poles)
    branch_primes = [q for q, _ in curve.discriminant]
    for q in branch_primes:
        if not any(q == pole for pole, _ in poles):
            row = [a * q for a in row]
            poles.append((q, 1))
    fractions = []
    for i, (q, multiplicity) in enumerate(poles):
        if multiplicity > 1 and not derivation.is_special(q):
            others = expand(field, poles[:i] + poles[i + 1 :])
            row, numerators = _reduce_at(block, row, q, multiplicity, others)
            poles[i] = (q, 1)
            if numerators:
                fractions.append((q, [block.widen(f) for f in numerators]))
    if derivation is not BY_X:
        exact = PartialFractions(curve, [field.zero] * curve.degree, fractions)
        return exact, Differential(curve, block.widen(row), poles)
    unramified = expand(field, [(q, 1) for q, _ in poles if q not in branch_primes])
    quotients, rests = zip(*(divmod(a, unramified) for a in row), strict=True)
    # No exponent exceeds the degree of E, so the rests have simple poles at infinity.
    polynomial, reduced = _reduce_at_infinity(block, list(quotients), 0)
    row = [a * unramified + b for a, b in zip(reduced, rests, strict=True)]
    return (
        PartialFractions(curve, block.widen(polynomial), fractions),
        Differential(curve, block.widen(row), poles),
    )


def _reduce_at(
    block: _Block, row: Row, prime: Poly, multiplicity: int, others: Poly
) -> tuple[Row, list[Row]]:
    """Lower the pole of ``row/(others * prime**multiplicity)`` to a simple one.

    Return the new row, and the numerators of the exact part over ``prime, prime**2, ...``.
    """
    derivation = block.derivation
    squarefree, slope = others * prime, others * derivation(prime)
    cofactor = squarefree // block.curve.branch
    connection = [[entry * cofactor for entry in line] for line in block.matrix]
    inverse = inverse_mod(slope, prime)
    residue = [[a and a % prime * inverse % prime for a in line] for line in connection]
    is_diagonal = all(
        entry.degree() < (i == j) for i, line in enumerate(residue) for j, entry in enumerate(line)
    )
    numerators: list[Row] = []
    for order in range(multiplicity - 1, 0, -1):
        target = [a % prime * inverse % prime for a in row]
        if is_diagonal:
            f = [a * (1 / (residue[i][i][0] - order)) for i, a in enumerate(target)]
        else:
            shifted = [
                [entry - order if i == j else entry for j, entry in enumerate(line)]
                for i, line in enumerate(residue)
            ]
            f = solve_mod(shifted, target, prime)
        row = [
            (a - c + slope * (b * order) - squarefree * derivation(b) if b else a - c) // prime
            for a, b, c in zip(row, f, combine(f, connection), strict=True)
        ]
        if numerators or any(f):
            numerators.append(f)
    return row, numerators[::-1]


def _reduce_at_infinity(block: _Block, row: Row, shift: int) -> tuple[Row, Row]:
    """Lower the pole at infinity of ``row/(E * x**(shift + 1))``, or of ``row/E`` for shift 0.

    Return ``x**shift`` times the exact part, and the new row. The functions of one order
    have derivatives with independent leading terms, so what is left at a level stays.
    """
    field, branch, exponents = block.field, block.curve.branch, block.exponents
    size, extra = len(row), 1 if shift else 0
    base = branch.degree() - 1 + shift + extra
    exact: list[dict[int, Scalar]] = [{} for _ in row]
    top = max((a.degree() + e - base for a, e in zip(row, exponents, strict=True) if a), default=0)
    if top < 1:
        return [field.zero] * size, row

    def leading(vector: Row, level: int) -> list[Scalar]:
        places = (base + level - e for e in exponents)
        return [a[i] if i >= 0 else field(0) for a, i in zip(vector, places, strict=True)]

    for level in range(top, 0, -1):
        target = leading(row, level)
        usable = [i for i in range(size) if level - exponents[i] + shift >= 0]
        if not usable or all(c == 0 for c in target):
            continue
        derivatives = []
        for i in usable:
            power = level - exponents[i]
            derivative = [a.left_shift(power + shift + extra) for a in block.matrix[i]]
            if power:
                derivative[i] += (branch * power).left_shift(power + shift + extra - 1)
            derivatives.append(derivative)
        multiples = _eliminate(block, [leading(d, level) for d in derivatives], target)
        row = [a - b for a, b in zip(row, combine(multiples, derivatives), strict=True)]
        for i, multiple in zip(usable, multiples, strict=True):
            exact[i][level - exponents[i] + shift] = multiple[0]
    lengths = [max(terms, default=-1) + 1 for terms in exact]
    return [
        field.polynomial([terms.get(j, 0) for j in range(length)])
        for terms, length in zip(exact, lengths, strict=True)
    ], row


def _eliminate(block: _Block, vectors: list[list[Scalar]], target: list[Scalar]) -> Row:
    """Return the multiples of independent vectors that clear ``target`` at their pivots."""
    field, size = block.field, len(target)
    if size == 1:
        return [field.one * (target[0] / vectors[0][0])]
    count = len(vectors)
    tagged = [v + [field(int(i == j)) for j in range(count)] for i, v in enumerate(vectors)]
    multiples = [field.zero] * count
    for line in field.echelon(tagged):
        c = target[pivot(line)]
        multiples = [m + c * entry for m, entry in zip(multiples, line[size:], strict=True)]
    return multiples


def residue_at_infinity(differential: Differential) -> Row:
    """Return a row ``c`` at infinity such that the residue at a place there is ``e*c``.

    Here ``e`` is the place's ramification index. The differential is a reduced one.
    """
    curve, field = differential.curve, differential.curve.field
    row, degree = differential.row, differential.denominator.degree()
    if not differential.has_simple_poles():
        # Exact differentials with poles at 0 clear every level and change no residue.
        block, shift = _Block(curve, row), max(curve.exponents) + 1
        unramified = differential.denominator // curve.branch
        quotients = [a.left_shift(shift + 1) // unramified for a in block.restrict(row)]
        row = block.widen(_reduce_at_infinity(block, quotients, shift)[1])
        degree = curve.branch.degree() + shift + 1
    places = (degree - 1 - exponent for exponent in curve.exponents)
    return [field.one * -a[i] if i >= 0 else field.zero for a, i in zip(row, places, strict=True)]
