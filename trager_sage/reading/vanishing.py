"""Where a function vanishes on a whole interval, as ``abs(x) - x`` does."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from flint import ctx

from ..expressions.assumptions import Assumptions, assuming
from ..expressions.balls import ball
from ..expressions.functions import has_call, total
from ..expressions.to_sage import write
from ..expressions.tree import ONE, ZERO, Tree, add, mul, power, rewrite, scale
from .pieces import split_integrand
from .transcendentals import NormalForm, opaque_constants
from .witness import GENERIC_POINTS, Search


def vanishing(function: Tree, x: Tree, facts: Assumptions) -> Tree:
    """Return a function that is 1 where another is locally zero, and 0 elsewhere."""
    if family := {node for node in function.nodes() if node.kind == "variable"} - {x}:
        for name in sorted({node.value for node in family} - facts.reals):
            raise ValueError(f"the sign of {write(function)} needs {name}, not known to be real")
        # The parameter of a family counts as any other.
        symbols = {node: Tree("symbol", node.value) for node in family}
        found = vanishing(rewrite(function, symbols.get), x, facts)
        return rewrite(found, {symbol: node for node, symbol in symbols.items()}.get)
    if function.kind in ("number", "symbol", "variable"):
        return ONE if function == ZERO else ZERO
    if function.kind == "power":
        return vanishing(function.arguments[0], x, facts) if function.value > 0 else ZERO
    if function.kind == "mul":
        parts = [vanishing(factor, x, facts) for factor in function.arguments]
        others = [add(ONE, scale(part, -1)) for part in parts if part != ZERO]
        return add(ONE, scale(mul(*others), -1)) if others else ZERO
    with assuming(facts):
        found = ZERO if has_call(function) else locally_zero(function, x)
        is_open = found == ZERO and (has_call(function) or opaque_constants(function))
        if is_open and _may_vanish(function, x):
            raise NotImplementedError(
                f"cannot tell whether {write(function)} vanishes on a whole interval"
            )
    return found


def locally_zero(function: Tree, x: Tree) -> Tree:
    """Return the indicator of the components on which an algebraic function has no inverse."""
    (normal,) = NormalForm().of([function])
    try:
        return total(*split_integrand(power(normal, -1), x, []).undefined)
    except ZeroDivisionError:
        return ONE


def _may_vanish(function: Tree, x: Tree) -> bool:
    """Tell whether balls leave it open that a function is locally zero. A corner always does."""
    if any(node.is_radical() and has_call(node) for node in function.nodes()):
        return True
    search = Search(function, x, [])
    with ctx.workprec(search.bits):
        for point in islice(search.points(), GENERIC_POINTS // 4):
            with suppress(ZeroDivisionError):
                value = ball(function, search.sheets(point)[0])
                if value.is_finite() and value.contains(0):
                    return True
    return False
