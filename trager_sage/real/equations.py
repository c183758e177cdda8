"""The equations of a context, solved for one symbol each. A special case is a new problem."""

from __future__ import annotations

from collections.abc import Iterator

from ..expressions.context import Context, Undecided
from ..expressions.quotients import above
from ..expressions.signs import NULL
from ..expressions.sums import collected, difference, spelling, terms_in
from ..expressions.tree import HALF, ZERO, I, Tree, call, free_symbols, mul, power, scale, split
from .interval import MINUS_INFINITY, PLUS_INFINITY, Interval, Unresolved
from .polynomial_roots import real_roots


def _occurs(atom: Tree, tree: Tree) -> bool:
    """Tell whether an atom stands in a tree, other than inside a floor."""
    if tree.kind == "constant":
        return tree == atom or atom in free_symbols(tree)
    return tree == atom or (tree.value != "floor" and any(_occurs(atom, u) for u in tree.arguments))


def _rows(polynomial: Tree) -> Iterator[tuple[Tree, list[Tree]]]:
    """Yield each atom in which a tree is a polynomial, with the coefficients."""
    terms = terms_in(polynomial)
    atoms = {base for monomial in terms for base in split(monomial)[1] if free_symbols(base)}
    for atom in sorted((a for a in atoms if a.kind != "add"), key=spelling):
        rows: dict[int, list[Tree]] = {}
        for monomial, coefficient in terms.items():
            exponent = split(monomial)[1].get(atom, ZERO.value)
            rest = mul(monomial, power(atom, -exponent))
            if exponent.q != 1 or exponent < 0 or _occurs(atom, rest):
                break
            rows.setdefault(int(exponent), []).append(scale(rest, coefficient))
        else:
            yield atom, [collected(*rows.get(i, ())) for i in range(max(rows) + 1)]


def _equations(context: Context) -> Iterator[list[tuple[Tree, list[Tree]]]]:
    """Yield each equation that is not yet used, by its atoms, with the best to solve for first."""

    def rank(pair: tuple[Tree, list[Tree]]) -> tuple[object, ...]:
        atom, row = pair
        is_unit = row[-1].kind == "number" and abs(row[-1].value) == 1
        is_integer = context.integer_step(atom) is not None
        return len(row), atom.kind != "symbol", is_integer, not is_unit, row[-1].size

    for tree, signs in context.facts:
        if signs == NULL and not tree.varies:
            factors = [u for u in above(context.factored(tree)) if context.is_zero(u) is not False]
            if len(factors) == 1:
                yield sorted(_rows(factors[0]), key=rank)


def _with_value(context: Context, atom: Tree, value: Tree) -> Context:
    if value == ZERO and atom.value in ("real_part", "imag_part"):
        (symbol,) = atom.arguments
        if symbol.kind == "symbol" and symbol not in context.solved:
            if atom.value == "imag_part":
                return context.with_reals([symbol.value])
            return context.with_value(symbol, mul(I, call("imag_part", symbol)))
    return context.with_value(atom, context.factored(value))


def with_linear_solutions(context: Context) -> Context:
    """Solve the equations that are linear in an atom, with a slope that never vanishes."""
    for rows in _equations(context):
        for atom, row in rows:
            is_used = atom in context.solved or (
                atom.value == "real_part" and atom.arguments[0] in context.solved
            )
            if len(row) == 2 and not is_used and context.is_zero(row[1]) is False:
                value = scale(mul(row[0], power(row[1], -1)), -1)
                return with_linear_solutions(_with_value(context, atom, value))
    return context


def with_root(context: Context) -> Context | None:
    """Solve one more equation, or raise ``Undecided`` for what tells its solutions apart."""
    x = Tree("variable", "the unknown")
    line = Interval(x, MINUS_INFINITY, PLUS_INFINITY, context.with_reals([x.value]))
    for atom, row in (pair for rows in _equations(context) for pair in rows):
        if atom.kind != "symbol" or not context.is_real(atom) or context.require_zero_test(row[-1]):
            continue
        try:
            roots = real_roots(row, line, lambda _: True)
        except Unresolved:
            continue
        roots = [root for root in roots if context.is_zero(difference(atom, root)) is not False]
        for root in roots:
            if len(roots) == 1 or context.is_zero(difference(atom, root)):
                return context.with_value(atom, root)
        if roots:
            raise Undecided(difference(atom, scale(collected(*roots[:2]), HALF)))
    return None
