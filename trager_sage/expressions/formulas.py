"""Trees that are built straight from a user's formula, before its variable is known.

In such a *formula* every name is a ``symbol``, every elementary function is a ``call``, and
anything else is a ``constant`` that keeps its Sage expression. Only the rules of ``tree`` rewrite
it, so it keeps its principal value. ``bound`` makes of it the tree that the integrator takes.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping

from flint import fmpq
from sage.all import CC, SR, imag_part
from sage.symbolic.expression import Expression

from ..bounds import check_limit
from .corners import TRUTH
from .from_sage import radical, read
from .functions import CIRCULAR, HYPERBOLIC, LOGARITHMS, by_logarithms, cut_functions, terms_of
from .heads import spelling
from .sizes import checked
from .to_sage import ONLY_WHERE, write
from .tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    E,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    number,
    of_distinct_factors,
    product,
    rewrite,
    scale,
    split,
)

_REAL_FOR_REALS = {"exp", "sgn", "max", "min", "real_part", "arctan", "arccot", "arcsinh"}
_REAL_FOR_REALS |= {*CIRCULAR, *HYPERBOLIC}


def leaf(expression: Expression) -> Tree:
    """Return the formula for an expression of Sage's, which is read when the variable is known."""
    tree = Tree("constant", spelling(expression))
    tree.source = expression
    return tree


def is_leaf(tree: Tree) -> bool:
    """Tell whether a formula is an expression of Sage's."""
    return tree.kind == "constant" and tree not in (PI, E)


def is_plainly_real(tree: Tree, reals: Container[str]) -> bool:
    """Tell whether the form of a tree shows that it is real, if some symbols are."""
    if not tree.arguments:
        is_real_name = tree.kind in ("symbol", "variable") and tree.value in reals
        return is_real_name or tree.kind == "number" or tree in (PI, E)
    if tree.is_radical():
        return tree.arguments[0].kind == "number" and tree.arguments[0].top > 0
    if tree.kind == "call" and tree.value not in _REAL_FOR_REALS:
        return bool(tree.value == "abs")
    return all(is_plainly_real(part, reals) for part in tree.arguments)


def summed(*terms: Tree) -> Tree:
    """Return a sum in which like terms are joined."""
    coefficients: dict[Tree, fmpq] = {}
    waiting = list(terms[::-1])
    while waiting:
        term = waiting.pop()
        if term.kind == "add":
            waiting += term.arguments[::-1]
            continue
        factor, rest = UNIT, term
        if term.kind in ("number", "mul"):
            factor, rest = term.value, of_distinct_factors(UNIT, list(term.arguments))
        if rest.kind == "add":
            waiting += (scale(part, factor) for part in terms_of(rest)[::-1])
        else:
            coefficients[rest] = coefficients.get(rest, 0) + factor
    return add(*(scale(rest, factor) for rest, factor in coefficients.items() if factor))


def multiplied(*factors: Tree) -> Tree:
    """Return a product. A rational multiple of a sum is a sum."""
    found = mul(*factors)
    return summed(found) if found.kind == "mul" and len(found.arguments) == 1 else found


def raised(base: Tree, exponent: Tree) -> Tree:
    """Return a principal power."""
    if exponent.kind != "number":
        if base == ONE:
            return ONE
        return call("exp", exponent) if base == E else call("pow", base, exponent)
    if not (base.varies or free_symbols(base)):
        check_limit("field_degree", exponent.bottom)
    if base == ZERO and exponent.top < 0:
        raise ValueError("a denominator of the integrand is zero")
    return multiplied(radical(base, exponent.value))


def _may_be_on_cut(inverse: Tree) -> bool:
    """Guess whether Sage's values of an inverse function differ here. Either answer is safe."""
    try:
        values = [CC(write(checked(u))) for u in cut_functions(inverse)]
    except (TypeError, ValueError, ZeroDivisionError):
        return False
    return any(z.real() < 0 and abs(z.imag()) < abs(z) / 10**6 for z in values)


def _logarithm_in_parts(node: Tree) -> Tree | None:
    """Write the logarithm of a negative number by a real one. This is for ``rewrite``."""
    if node.kind != "call" or node.value != "log":
        return None
    (u,) = node.arguments
    if u.kind != "number" or u.top >= 0:
        return None
    return add(ZERO if u == MINUS_ONE else call("log", scale(u, -1)), mul(I, PI))


def function_at(name: str, *arguments: Tree) -> Tree:
    """Return a function's principal value.

    On a cut, Sage's exact and floating values of an inverse function disagree with each other.
    There a number is written by logarithms.
    """
    if name in ("arccot", "arccoth") and arguments[0] == ZERO:
        return mul(number(HALF), PI, I if name == "arccoth" else ONE)
    found = call(name, *arguments)
    is_inverse = name in LOGARITHMS and name != "log"
    if is_inverse and not (found.varies or free_symbols(found)) and _may_be_on_cut(found):
        return rewrite(by_logarithms(found), _logarithm_in_parts)
    return found


def _as_constant(node: Tree) -> Tree | None:
    """Read a call that does not vary as Sage's would be read. This is for ``rewrite``."""
    if node.kind != "call" or node.varies or node.value in ("cases", *TRUTH):
        return None
    return read(write(checked(node)), {})


def _power(base: Tree, exponent: fmpq, reals: Container[str]) -> Tree:
    """Return a root, from which the exponentials of real functions come out, being positive."""
    coefficient, powers = split(base)
    positive = [
        b for b in powers if b.kind == "call" and b.value == "exp" and is_plainly_real(b, reals)
    ]
    outside = [
        call("exp", multiplied(b.arguments[0], number(powers.pop(b) * exponent))) for b in positive
    ]
    return multiplied(
        *outside, raised(product(coefficient, powers) if positive else base, number(exponent))
    )


def bound(
    formula: Tree,
    variables: dict[str, Tree],
    values: Mapping[Expression, Expression],
    reals: Container[str] = (),
    *,
    is_definite: bool = False,
    complexes: Container[str] = (),
) -> Tree:
    """Return the tree in which the named symbols vary, some others have values, and some are real.

    An antiderivative may be anything where the formula has no value. A definite integral may not.
    """
    replaced = {repr(symbol): leaf(SR(value)) for symbol, value in values.items()}

    def convert(node: Tree) -> Tree:
        if is_leaf(node):
            return read(node.source.subs(dict(values)) if values else node.source, variables)
        if node.kind == "symbol" and node.value in replaced:
            return convert(replaced[node.value])
        if not node.arguments:
            return variables.get(node.value, node) if node.kind == "symbol" else node
        parts = [convert(argument) for argument in node.arguments]
        if node.kind == "add":
            return summed(*parts)
        if node.kind == "mul":
            return multiplied(number(node.value), *parts)
        if node.kind == "power":
            return (
                _power(parts[0], node.value, reals)
                if node.is_radical()
                else raised(parts[0], number(node.value))
            )
        if node.value == ONLY_WHERE:
            return summed(raised(parts[0], MINUS_ONE), MINUS_ONE) if is_definite else ZERO
        if node.value == "real_part" and not parts[0].varies:
            # Between limits, a real part would make its symbols real.
            if any(symbol.value in complexes for symbol in free_symbols(parts[0])):
                imaginary = read(imag_part(write(parts[0]), hold=True), {})
                return summed(parts[0], mul(MINUS_ONE, I, imaginary))
        found = raised(*parts) if node.value == "pow" else function_at(node.value, *parts)
        if found.kind == "call":
            return _as_constant(found) or found
        return rewrite(found, _as_constant)

    return convert(formula)


def without_domain(formula: Tree) -> tuple[Tree, Tree]:
    """Return a formula with values everywhere, and the indicator of where its pieces have one."""
    marks = {n: ZERO for n in formula.nodes() if n.kind == "call" and n.value == ONLY_WHERE}
    if not marks:
        return formula, ONE
    return rewrite(formula, marks.get), mul(*(mark.arguments[0] for mark in marks))


def gap_density(domain: Tree, x: str, *, is_bounded: bool) -> Tree:
    """Return a formula whose integral is finite, and 0 only if a domain is almost everything."""
    outside = summed(ONE, scale(domain, -1))
    weight = raised(add(ONE, raised(Tree("symbol", x), number(2))), MINUS_ONE)
    return outside if is_bounded else mul(outside, weight)


def with_leaves(formula: Tree, change: Callable[[Expression], Expression]) -> Tree:
    """Apply a function to each symbol of a formula, and to each of Sage's expressions in it."""

    def rule(node: Tree) -> Tree | None:
        if node.kind != "symbol" and not is_leaf(node):
            return None
        new = change(old := write(node))
        if new is old:
            return node
        return Tree("symbol", repr(new)) if new.is_symbol() else leaf(new)

    return rewrite(formula, rule)
