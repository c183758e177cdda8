"""What the independent checks are told of a "no" that is not algebraic as it stands."""

from __future__ import annotations

from ..constants.elements import Stored
from ..expressions.functions import has_call
from ..expressions.to_sage import write
from ..expressions.tree import add, mul, power
from ..indefinite.integral import IndefiniteIntegral
from ..indefinite.parts import TowerPart
from ..risch.fields import EXPONENTIAL, TANGENT, Line
from ..risch.integral import Failure
from ..verification.certificates import Certificate
from ..verification.formulas import Posed
from ..verification.towers import Polynomial, Quotient, TowerCertificate
from ..writing import presentation


def _polynomial(polynomial: Stored) -> Polynomial:
    return {tuple(map(int, monomial[1:])): int(c) for monomial, c in polynomial.terms()}


def _quotient(value: Stored) -> Quotient:
    return _polynomial(value.num), _polynomial(value.den)


def _of_floor(integral: IndefiniteIntegral, part: TowerPart, failure: Failure) -> TowerCertificate:
    floor, scalars = failure.floor, failure.floor.field
    lines = [field for field in floor.tower if isinstance(field, Line)]
    names, trees = scalars.ring.names()[1:], part.tower.named.names(floor).trees
    first, line = len(names) - len(lines), floor.line
    return TowerCertificate(
        values=[write(integral.back(part.writer.plain(tree))) for tree in trees],
        slopes=[_quotient(scalars(floor.slopes.get(name, 0))) for name in names],
        variable=first,
        relations=list(map(_polynomial, scalars.relations)),
        height=len(floor.tower) - len(line.tower),
        exponentials=[i for i, one in enumerate(lines, first) if one.kind == EXPONENTIAL],
        sign=line.is_tangent * (1 if line.kind == TANGENT else -1),
        remainder=_quotient(failure.remainder),
        kind=failure.kind,
    )


def certificate_of(integral: IndefiniteIntegral) -> Certificate | TowerCertificate | None:
    """Describe the obstruction of an integral, unless that is algebraic as it stands."""
    part, u = integral.parts[0], integral.variable
    if part.obstacles and isinstance(part, TowerPart):
        assert part.obstacles[0].failure is not None
        return _of_floor(integral, part, part.obstacles[0].failure)
    if part.obstacles or (integral.is_algebraic and not has_call(integral.question.function)):
        return None
    symbols = (u, *(y for y, _ in part.equations), *integral.symbols.weights)
    equations = tuple(
        (write(y), write(add(*(mul(c, power(y, i)) for i, c in enumerate(row)))))
        for y, row in part.equations
    )
    return Certificate(
        Posed(write(presentation.obstructing(part.inner.regions[0])), write(u), equations),
        {write(symbol): write(integral.back(part.named(symbol))) for symbol in symbols},
    )
