"""What the independent check is told of a route."""

from __future__ import annotations

from sage.all import SR

from ..expressions.to_sage import write
from ..expressions.tree import Tree, add, mul, power
from ..indefinite.summands import Summand
from ..verification.certificates import Certificate
from ..verification.formulas import Posed
from ..writing import presentation


def certificate_of(part: Summand) -> Certificate | None:
    """Describe the obstruction of a summand, unless that is algebraic as it stands."""
    way = part.route
    if way.symbols.weights:
        raise NotImplementedError("cannot check: the verdict rests on relations among functions")
    if part.failures and part.failures[0].kind not in ("differential equation", "coefficient"):
        return None
    variables: list[Tree] = [way.variable, *(w for w, _ in way.equations)]
    values = {write(v): write(way.back(v)) for v in variables}
    equations = tuple(
        (write(w), write(add(*(mul(c, power(w, i)) for i, c in enumerate(row)))))
        for w, row in way.equations
    )
    if not part.failures:
        left = write(presentation.obstructing(part.inner.regions[0]))
        return Certificate(Posed(left, write(way.variable), equations), values)
    first = part.failures[0]
    return Certificate(
        Posed(SR(0), write(way.variable), equations),
        values,
        [write(way.back(f)) for f in (first.factor, *first.logarithms)],
        list(map(write, first.slopes)),
        {degrees: write(c) for degrees, c in first.coefficients.items()},
    )
