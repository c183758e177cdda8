"""Where a function vanishes on a whole interval, as ``abs(x) - x`` does."""

from __future__ import annotations

from itertools import islice

from flint import ctx

from ..expressions.assumptions import Assumptions, assuming
from ..expressions.enclosure import is_number
from ..expressions.functions import (
    CIRCULAR,
    HYPERBOLIC,
    TRANSCENDENTAL,
    calls,
    derivative,
    has_call,
    total,
)
from ..expressions.opening import closed, opened
from ..expressions.sampling import enclosed
from ..expressions.to_sage import write
from ..expressions.tree import ONE, ZERO, Tree, add, free_symbols, mul, power, rewrite, scale
from .pieces import split_integrand
from .transcendentals import NormalForm, opaque_constants, with_known_values
from .witness import GENERIC_POINTS, Search

MOST_DERIVATIVES = 3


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
        function = with_known_values(function)
        found = ZERO if has_call(function) else locally_zero(function, x)
        is_open = found == ZERO and (has_call(function) or opaque_constants(function))
        if is_open and not _is_nowhere_zero(function, x, MOST_DERIVATIVES):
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


def _is_meromorphic(function: Tree) -> bool:
    """Tell whether a function has neither a cut nor a step, in any of its symbols."""
    moving = (n for n in opened(function).nodes() if n.arguments and not is_number(n))
    single_valued = ("exp", *CIRCULAR, *HYPERBOLIC)
    return not any(
        n.is_radical() or (n.kind == "call" and n.value not in single_valued) for n in moving
    )


def _has_nonzero_values(function: Tree, x: Tree, count: int) -> bool:
    search = Search(function, x, [])
    points = islice(search.points(), GENERIC_POINTS // 4)
    with ctx.workprec(search.bits):
        values = (enclosed(function, search.sheets(point)[0]) for point in points)
        found = list(islice((value for value in values if value.is_finite()), count))
    return bool(found) and not any(value.contains(0) for value in found)


def _is_nowhere_zero(function: Tree, x: Tree, derivatives: int) -> bool:
    """Tell whether a function is proved to vanish on no interval, for generic parameters."""
    if function == ZERO:
        return False
    # A function of the parameters alone counts as one more of them, unless a value refutes that.
    symbols = {c: Tree("symbol", c.value) for c in opaque_constants(function) if free_symbols(c)}
    if not _has_nonzero_values(function, x, GENERIC_POINTS if symbols else 1):
        return False
    if _is_meromorphic(rewrite(function, symbols.get)):
        return True
    inner = list(dict.fromkeys(calls(function)))
    if not inner:
        return locally_zero(function, x) == ZERO
    (first, *others), moving = inner, [u for u in inner[0].arguments if u.varies]
    if not others and first.value in TRANSCENDENTAL - {"pow"}:
        # Such a value of an algebraic function is transcendental, unless it is locally constant.
        algebraic = rewrite(function, {first: Tree("symbol", "the call")}.get)
        parts = (algebraic, derivative(moving[0], {x: ONE}))
        if all(part != ZERO and locally_zero(part, x) == ZERO for part in parts):
            return True
    if not derivatives or not {node.value for node in inner} <= TRANSCENDENTAL:
        return False
    slope = rewrite(derivative(function, {x: ONE}), _constant_call)
    return _is_nowhere_zero(slope, x, derivatives - 1)


def _constant_call(node: Tree) -> Tree | None:
    return closed(node) if node.kind == "call" and not node.varies else None
