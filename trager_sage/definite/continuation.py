r"""
A value for complex parameters, from that for real ones.

On a connected open set that meets the real axis, the integral is analytic in a parameter if the
integrand is, and if it converges throughout. So it agrees there with any formula that is analytic
too, and that holds for real values.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: a = var('a'); assume(abs(a) < 1)
    sage: integrate(1/(1 + a*cos(x)), x, 0, 2*pi)
    2*pi/sqrt(-a^2 + 1)
    sage: forget()
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..expressions.context import Context, Undecided
from ..expressions.functions import LOGARITHMS, cut_functions, in_sines
from ..expressions.quotients import divides
from ..expressions.signs import NOT_NEGATIVE, NOT_POSITIVE, NULL, Signs
from ..expressions.sums import difference, terms_in
from ..expressions.tree import Tree, call, free_symbols, mul, number
from ..real.formulas import Formula, Split
from ..real.interval import Divergent, infinite_side, order
from .integral import DefiniteIntegral

_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")
_MEROMORPHIC = (*_ENTIRE, "tan", "tanh")


def complex_symbols(function: Tree, context: Context) -> set[Tree]:
    """Return the parameters that are neither real nor imaginary."""
    free = (symbol for symbol in free_symbols(function) if not context.is_real(symbol))
    return {symbol for symbol in free if context.signs(call("real_part", symbol)) != NULL}


def _is_linear(tree: Tree, symbols: set[Tree], context: Context) -> bool:
    """Tell whether a tree is of degree 1 in some symbols, with real coefficients."""
    terms = terms_in(tree)
    rest = (monomial for monomial in terms if monomial not in symbols)
    return all(not free_symbols(m) & symbols and context.is_real(m) for m in rest)


def _is_connected(symbols: set[Tree], context: Context, *, is_open: bool) -> bool:
    """Tell whether the facts leave discs and half planes on the real axis, or a disc's outside."""
    facts = [(tree, signs) for tree, signs in context.facts if free_symbols(tree) & symbols]
    for tree, signs in facts:
        (part, c), *others = (
            (m, c) for m, c in terms_in(tree).items() if free_symbols(m) & symbols
        )
        is_order = signs <= NOT_NEGATIVE or signs <= NOT_POSITIVE
        if others or not is_order or signs == NULL or (is_open and 0 in signs):
            return False
        if part.value not in ("abs", "real_part") or not _is_linear(
            part.arguments[0], symbols, context
        ):
            return False
        is_outside = part.value == "abs" and (signs <= NOT_NEGATIVE) == (c > 0)
        if is_outside and (facts[1:] or len(symbols) > 1):
            return False
    return True


def _conditions(tree: Tree, symbols: set[Tree]) -> Iterator[tuple[Tree, Signs] | None]:
    """Yield each function that must avoid some signs, or ``None`` for what is not analytic."""
    for node in tree.nodes():
        name = node.value if node.kind == "call" else ""
        if not (node.arguments or node.kind == "constant") or not free_symbols(node) & symbols:
            continue
        if node.is_radical() or name == "pow":
            if free_symbols(node.arguments[0]) & symbols:
                yield node.arguments[0], NOT_POSITIVE
        elif name in LOGARITHMS:
            yield from ((function, NOT_POSITIVE) for function in cut_functions(node))
        elif divides(node):
            yield node.arguments[0], NULL
        elif node.kind == "constant" or (name and name not in _MEROMORPHIC):
            yield None


def _is_meromorphic(formula: Formula, symbols: set[Tree], context: Context) -> bool:
    if isinstance(formula, Split):
        is_point = formula.signs == NULL and _is_linear(formula.quantity, symbols, context)
        if is_point and free_symbols(formula.quantity) & symbols:
            return len(symbols) == 1 and _is_meromorphic(formula.otherwise, symbols, context)
        branches = (formula.then, formula.otherwise)
        is_real = not free_symbols(formula.quantity) & symbols
        return is_real and all(_is_meromorphic(branch, symbols, context) for branch in branches)
    return formula is None or all(
        pair is not None and (pair[1] == NULL or not context.signs(pair[0]) & pair[1])
        for pair in _conditions(formula, symbols)
    )


def _is_bounded(tree: Tree, closure: Context) -> bool:
    """Tell whether a function plainly stays bounded on a closed interval."""
    for node in (node for node in tree.nodes() if node.varies):
        if node.kind == "call" and node.value not in _ENTIRE:
            if node.value != "log" or closure.is_zero(node.arguments[0]) is not False:
                return False
        elif divides(node) and closure.is_zero(node.arguments[0]) is not False:
            return False
    return True


def _converges_throughout(integral: DefiniteIntegral) -> bool:
    try:
        sign = order(integral.stop, integral.start, integral.context) or 1
        start, stop = (integral.start, integral.stop)[::sign]
        return replace(integral, start=start, stop=stop).convergent_cells is not None
    except (Undecided, Divergent):
        return False


def is_continued(formula: Formula, integral: DefiniteIntegral, symbols: set[Tree]) -> bool:
    """Tell whether a formula for real values of some symbols is proved for complex ones too."""
    context, x, function = integral.context, integral.x, in_sines(integral.function)
    ends = integral.start, integral.stop
    gaps = [number(-s) if (s := infinite_side(e)) else difference(x, e) for e in ends]
    inside = context.given(mul(*gaps), NOT_POSITIVE)
    # Where a parameter meets an unbounded function, as in exp(-a/x), it may decide convergence.
    inner = (n for n in function.nodes() if n.kind in ("call", "power"))
    is_proper = not any(map(infinite_side, ends)) and all(
        _is_bounded(node, inside) for node in inner if free_symbols(node) & symbols
    )
    return (
        _is_connected(symbols, context, is_open=not is_proper)
        and _is_meromorphic(formula, symbols, context)
        and all(
            pair and not inside.signs(pair[0]) & pair[1] for pair in _conditions(function, symbols)
        )
        and (is_proper or _converges_throughout(integral))
    )
