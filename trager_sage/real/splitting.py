"""Work that needs a sign, done for each sign, and joined where the results agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from math import prod

from flint import ctx
from sage.all import AA, QQ, SR, NaN, PolynomialRing
from sage.symbolic.expression import Expression

from ..expressions.algebraic_numbers import number_tree
from ..expressions.assumptions import assumed, assuming
from ..expressions.cases import cases
from ..expressions.from_sage import read
from ..expressions.sampling import EmptyRange
from ..expressions.to_sage import write
from ..expressions.tree import Tree, add, free_symbols, mul, power, rewrite
from ..reading.constant_field import root_indices
from ..reading.elimination import special_polynomials
from ..steps import step
from .sample import Divergent, Sample, Unsettled
from .short_values import short_value

MOST_ROOTS = 64
"""Two cases stay apart if a proof that they agree could need a field of higher degree."""
MOST_SIGNS = 4
"""No more signs than this are supposed at once."""

Work = Callable[[], Expression]


def _supposing(relation: Expression, work: Work) -> Expression:
    facts = assumed()
    with assuming(replace(facts, relations=(*facts.relations, relation))):
        return work()


def _boundary(quantity: Expression) -> Expression:
    """Return a polynomial in the parameters across whose zeros a quantity may change its sign."""
    tree = read(quantity, {})
    sample = Sample([tree])
    for symbol in sorted(free_symbols(tree), key=lambda s: s.value):
        variable = Tree("variable", symbol.value)
        moving = rewrite(tree, {symbol: variable}.get)
        for row in special_polynomials(moving, (), is_real=True) if moving.varies else ():
            polynomial = write(add(*(mul(c, power(symbol, i)) for i, c in enumerate(row))))
            if sample.sign(polynomial) is None:
                return polynomial
    return quantity


def _solutions(quantity: Expression) -> list[Expression] | None:
    """Return equations, each for one symbol, that cover the allowed zeros of a quantity."""
    reals = Sample([read(quantity, {})]).range
    for symbol in quantity.variables():
        if not quantity.is_polynomial(symbol):
            continue
        row = [SR(c) for c in quantity.expand().list(symbol)]
        if len(row) == 2 and not reals.reaches(read(row[1], {})):
            return [symbol == -row[0] / row[1]]
        if all(c.is_numeric() and c.pyobject() in QQ for c in row):
            roots = PolynomialRing(QQ, "t")(row).roots(AA, multiplicities=False)
            values = (write(number_tree(root)) for root in roots)
            return [symbol == v for v in values if reals.reaches(read(symbol - v, {}))]
    return None


def _agrees(value: Expression, other: Expression, relation: Expression) -> bool:
    """Tell whether two formulas are proved equal where a relation holds."""

    def difference() -> Expression:
        solved, facts = assumed().solved(set())
        gap = value.subs(solved) - other.subs(solved)
        if "cases" in repr(gap):
            return gap
        with assuming(facts), ctx.workprec(600):
            sample = Sample([read(gap, {})])
            if not sample.ball(gap).is_zero():
                return gap
            gap = short_value(gap)
            if gap.is_trivial_zero() or prod(root_indices([read(gap, {})]).values()) > MOST_ROOTS:
                return gap
            return SR.zero() if sample.is_always_zero(gap) else gap

    try:
        return bool(
            (value - other).is_trivial_zero() or _supposing(relation, difference).is_trivial_zero()
        )
    except (ArithmeticError, ValueError, TypeError, RuntimeError):
        return False


def _branches(quantity: Expression, work: Work) -> Iterator[tuple[Expression, Expression | None]]:
    """Yield each relation with its value, or with ``None`` if the integral then diverges."""
    for relation in (*(_solutions(quantity) or ()), quantity > 0, quantity < 0):
        step("the case %s", relation)
        try:
            yield relation, _supposing(relation, work)
        except Divergent:
            yield relation, None


def by_signs(work: Work, depth: int = MOST_SIGNS) -> Expression:
    """Return an antiderivative for each sign. Each is right everywhere, and real for its sign."""
    try:
        return work()
    except Unsettled as error:
        if error.quantity is None or not depth:
            raise
        quantity = _boundary(error.quantity)
    sides = []
    for relation in (quantity > 0, quantity < 0):
        with suppress(EmptyRange):
            sides.append((relation, _supposing(relation, lambda: by_signs(work, depth - 1))))
    if not sides:
        raise EmptyRange(f"found no values at which {quantity} is real")
    is_same = (sides[0][1] - sides[-1][1]).is_trivial_zero()
    return sides[0][1] if is_same else cases.of([sides[0], (SR.one(), sides[1][1])])


def by_cases(work: Work, depth: int = MOST_SIGNS) -> Expression:
    """Return a value for all the assumed range. Only a sign that decides convergence is asked."""
    try:
        return work()
    except Unsettled as error:
        if error.quantity is None or not depth:
            raise
        quantity = _boundary(error.quantity)
        if not Sample([read(quantity, {})]).range.is_real(read(quantity, {})):
            raise
    *edges, above, below = _branches(quantity, lambda: by_cases(work, depth - 1))
    sides = [(relation, value) for relation, value in (above, below) if value is not None]
    if not sides:
        raise Divergent(f"The integrand is not integrable for either sign of {quantity}.")
    if len(sides) == 1:
        raise Unsettled(
            f"convergence depends on the sign of {quantity}: give it, as in assume({sides[0][0]})"
        )
    sides.sort(key=lambda side: len(str(side[1])))
    for (_, value), (relation, other) in (sides, sides[::-1]):
        if _agrees(value, other, relation):
            sides = [(SR.one(), value)]
            break
    # On a boundary where the integral diverges, or that is not solved, there is no value.
    special = [
        (relation, SR(NaN) if value is None else value)
        for relation, value in edges
        if value is None or not _agrees(sides[-1][1], value, relation)
    ]
    if len(sides) > 1 and _solutions(quantity) is None:
        special.append((quantity == 0, SR(NaN)))
    if sides[-1][1].operator() is cases:
        sides[-1:] = cases.branches(sides[-1][1].operands())
    return cases.of([*special, *sides])
