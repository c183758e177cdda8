r"""
Integrals in special functions that are real wherever the integrand is.

No one formula need be real on all such intervals. So each gets the form that suits it, and the
real part of that, which differs from it by a constant there.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: F = integrate(1/sqrt(x^5 - 1), x, real=True, special=True)
    sage: F(x=2).n() in RR
    True
"""

from __future__ import annotations

from collections.abc import Callable

from sage.symbolic.expression import Expression

from ..expressions.complex_parts import is_explicit, real_and_imaginary
from ..expressions.context import Context
from ..expressions.functions import ELLIPTIC
from ..expressions.signs import REAL
from ..expressions.sums import difference
from ..expressions.tree import ONE, Tree, call
from .cells import Cell, cells
from .formulas import written_formula
from .interval import MINUS_INFINITY, PLUS_INFINITY, Interval, Unresolved
from .splitting import by_cases
from .textbook import in_textbook_form


def _real_part(cell: Cell) -> Tree:
    context = cell.interval.outer
    for node in cell.function.nodes():
        is_special = node.value in (*ELLIPTIC, "hypergeometric")
        if is_special and all(map(context.is_plainly_real, node.arguments)):
            # On a cell it is off its cut.
            context = context.knowing(node, REAL)
    real = real_and_imaginary(cell.function, context)[0]
    if not is_explicit(real):
        raise Unresolved("no real form is known for these special functions")
    return in_textbook_form(context.simplified(real), context)


def real_special_form(
    integrand: Tree, x: Tree, context: Context, form_on: Callable[[Interval], Tree]
) -> Expression:
    """Return the real part of a form for each interval on which an integrand may be real."""

    def work(case: Context) -> Tree:
        line, found = Interval(x, MINUS_INFINITY, PLUS_INFINITY, case), list[tuple[Tree, Tree]]()
        for whole in cells(case.simplified(integrand), line):
            if whole.interval.outer.is_real(whole.interval.at(integrand, whole.interval.inner)):
                function = case.simplified(form_on(whole.interval))
                for cell in cells(function, whole.interval):
                    form = _real_part(cell)
                    found[len(found) - (bool(found) and found[-1][1] == form) :] = [
                        (cell.interval.high, form)
                    ]
        if not found:
            return form_on(line)
        branches = [u for high, form in found[:-1] for u in (call("<", difference(x, high)), form)]
        return call("cases", *branches, ONE, found[-1][1]) if branches else found[0][1]

    return written_formula(by_cases(work, context).formula)
