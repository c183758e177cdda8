r"""
The part of an integral that depends on a transcendental monomial.

After Risch's operator for ``f = 0`` has reduced a function, its normal poles are simple. The
residue at each must be a constant, and is then the coefficient of a logarithm (Rothstein and
Trager, in Bronstein). A logarithmic derivative has no special pole, and no polynomial
part but for a multiple of a tangent. So all else must lie in the field below.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((1 + exp(x))/((x + exp(x))^2 + 1))
    arctan(x + e^x)
    sage: antiderivative(1/(x + exp(x))).obstruction().kind()
    'residue'
"""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Poly, Stored
from ..constants.extension import Extension
from ..constants.flat import Flat
from ..constants.linear import first_relation
from ..constants.polynomials import expand, inverse_mod, ratio
from ..steps import step
from .equation import risch_operator
from .fields import PRIMITIVE, Algebraic, Line
from .integral import Failure, Integral, Logarithm, RationalPart
from .line_equation import LineOperator


def _whole(polynomial: Stored) -> Stored:
    return Flat(polynomial.field, polynomial.num, polynomial.field.one.den)


def _is_constant(line: Line, residue: Poly, prime: Poly) -> bool:
    """Tell whether a polynomial's value at the roots of an irreducible is constant."""
    moved = line.below.derivative
    if residue.degree() < 1:
        return not moved(residue)
    return not (moved(residue) * prime.derivative() - residue.derivative() * moved(prime)) % prime


def _conjugate_logarithms(line: Line, residue: Poly, prime: Poly) -> Logarithm:
    scalars = line.below.field

    def powers() -> Iterator[list[Poly]]:
        power = scalars.one
        while True:
            yield [power]
            power = power * residue % prime

    minimal = first_relation(scalars, powers())
    larger, field = Extension(scalars, minimal), Algebraic(line, line.field(minimal))
    factor = _whole(larger(prime).gcd(larger(residue) - larger.root))
    parts = [field.field(line.scalar(part)) for part in larger.coordinates(factor)]
    logand = sum((part * field.root**i for i, part in enumerate(parts)), field.field.zero)
    return Logarithm(line, field, field.root, logand)


def _take_logarithms(line: Line, function: Stored, found: Integral) -> tuple[Stored, bool]:
    """Subtract the logarithms of the constant residues. Tell whether those are all."""
    scalars, (top, poles) = line.below.field, line.function(function).over_poles()
    bottom, is_whole = expand(scalars, poles), True
    for q in (q for q, _ in poles if q not in line.special):
        numerator, slope = top % q, bottom // q % q * line.derivation(q) % q
        value = ratio(numerator, slope)
        residue = (
            numerator * inverse_mod(slope, q) % q if value is None else scalars.constant(value)
        )
        if not _is_constant(line, residue, q):
            is_whole = False
        elif residue.degree() > 0 and not line.below.derivative(q):
            part = RationalPart(line, residue * q.derivative() % q, q)
            found.rational.append(part)
            function -= line.element(part.numerator * line.slope, [(q, 1)])
        else:
            if residue.degree() > 0:
                logarithm = _conjugate_logarithms(line, residue, q)
            else:
                logarithm = Logarithm(line, line, line.scalar(residue), line.scalar(_whole(q)))
            found.logarithms.append(logarithm)
            function -= logarithm.derivative()
    return function, is_whole


def reduce_on_line(line: Line, function: Stored, found: Integral) -> Stored:
    """Add to an integral all that depends on a monomial, and return the rest."""
    step("the reduction in a monomial of the kind %s", line.kind)
    operator = risch_operator(line, line.field.zero)
    assert isinstance(operator, LineOperator)
    # The integral of a lower function may hold a primitive, and no other monomial.
    (part,) = operator.reduce([function], lowest=int(line.kind != PRIMITIVE))
    found.exact += [(line, part.solution)] * bool(part.solution)
    if (lower := line.lowered(part.remainder)) is not None:
        return lower
    function, is_whole = _take_logarithms(line, part.remainder, found)
    top, bottom = line.quotient(function)
    whole = top // bottom
    if line.is_tangent and whole[1] and not line.below.derivative(c := whole[1] / line.slope[2]):
        logarithm = Logarithm(line, line, line.field(c) / 2, line.scalar(line.slope / line.rate))
        found.logarithms.append(logarithm)
        function -= logarithm.derivative()
    if left := function - line.field(whole[0]):
        is_plain = line.kind == PRIMITIVE or (line.is_tangent and bottom.degree() == 0)
        kind = "coefficient" if is_plain else "differential equation"
        found.failures.append(Failure(line, left, kind if is_whole else "residue"))
    return whole[0]
