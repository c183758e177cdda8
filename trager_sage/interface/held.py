"""Sage's held integrals, sums and products in an integrand or a limit, worked out first.

Left as they are, they would hide their values, and their bound variables would pass for parameters.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import SR, ZZ
from sage.functions.other import symbolic_product, symbolic_sum
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import definite_integral, indefinite_integral

from ..bounds import check_limit
from ..expressions.heads import mapped
from ..real.unevaluated import unevaluated_integral

Integrator = Callable[..., Expression]
"""Takes a function, a variable and perhaps two limits."""

_STEP = 10**4
"""A term of a sum takes the room of so many digits."""
_WILD = [SR.wild(i) for i in range(4)]
_PATTERNS = [
    head(*_WILD, hold=True) for head in (definite_integral, symbolic_sum, symbolic_product)
]
_PATTERNS.append(indefinite_integral(*_WILD[:2], hold=True))


def has_held_integral(expression: Expression) -> bool:
    """Tell whether an expression has one of Sage's integrals, sums or products."""
    return any(map(expression.has, _PATTERNS))


def without_held_integrals(expression: Expression, integrate: Integrator) -> Expression:
    """Replace each held integral by its value, the innermost first.

    One that has no value here stays an integral, unless it diverges.
    """

    steps = 0

    def written_out(
        head: Integrator, term: Expression, k: Expression, *ends: Expression
    ) -> Expression:
        """Return a sum or a product term by term, if its limits are integers. It may be empty."""
        nonlocal steps
        if not all(end.is_numeric() and end in ZZ for end in ends):
            return head(term, k, *ends, hold=True)
        first, last = (int(ZZ(end)) for end in ends)
        check_limit("degree", last - first)
        steps += max(last - first, 0)
        check_limit("expansion", steps * _STEP)
        terms = [term.subs({k: index}) for index in range(first, last + 1)]
        if has_held_integral(term):
            # The limits of an inner sum may have become integers.
            terms = [mapped(part, rule) for part in terms]
        return SR.zero().add(*terms) if head is symbolic_sum else SR.one().mul(*terms)

    def rule(part: Expression) -> Expression | None:
        if not any(part.operator() is pattern.operator() for pattern in _PATTERNS):
            return None
        f, x, *ends = (mapped(operand, rule) for operand in part.operands())
        if part.operator() in (symbolic_sum, symbolic_product):
            return written_out(part.operator(), f, x, *ends)
        try:
            return integrate(f, x, *ends)
        except (ValueError, NotImplementedError) as error:
            # Sage's own integrators announce it by these words too.
            if str(error).startswith("Integral is divergent") or "trager_sage.limits" in str(error):
                raise
            if ends and not (ends[0].has(x) or ends[1].has(x)):
                return unevaluated_integral(f, x, *ends)
            return part.operator()(f, x, *ends, hold=True)

    return mapped(expression, rule) if has_held_integral(expression) else expression
