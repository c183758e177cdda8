r"""
The parameters that assumed equations bind to the others.

Polynomial equations are brought to a triangular form, in which each has an unknown of its own. That
unknown is then a root of a polynomial over the earlier ones. The form describes all the solutions
only if no component lies where a whole polynomial vanishes, so each must have a coefficient that
is never zero, or coefficients in free unknowns without a common factor.

EXAMPLES::

    sage: from trager_sage.expressions.assumptions import Assumptions
    sage: from trager_sage.expressions.bindings import triangular
    sage: from trager_sage.expressions.to_sage import write
    sage: a, b = var('a b')
    sage: (found,) = triangular(Assumptions((a*b == 1,))).bindings
    sage: write(found.unknown), [write(c) for c in found.coefficients]
    (a, [-1, b])
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce

from flint import fmpq_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec
from sage.symbolic.expression import Expression

from .assumptions import Assumptions, is_formal, names_in
from .context import Context
from .from_sage import read
from .opening import closed, opened
from .signs import NEGATIVE, NULL, POSITIVE
from .sums import is_parity, spelling
from .tree import MINUS_ONE, ONE, ZERO, Tree, add, free_symbols, mul, number, power, scale, split
from .tree_ring import TreeRing, factored

BASIS_LIMITS = (24, 200, 2000)
"""The most polynomials, terms and bits of a Groebner basis."""


@dataclass(frozen=True)
class Binding:
    """An ``unknown`` that is a root of the polynomial with these ``coefficients``."""

    unknown: Tree
    coefficients: tuple[Tree, ...]


@dataclass(frozen=True)
class Triangular:
    """Some ``bindings``, each over the earlier ones, and the equations that stay ``unused``."""

    bindings: tuple[Binding, ...] = ()
    unused: tuple[Expression, ...] = ()


def is_formal_value(tree: Tree) -> bool:
    """Tell whether a tree is a value of one of the user's own functions."""
    return tree.kind == "constant" and tree.source is not None and is_formal(tree.source)


def unknowns(tree: Tree) -> set[Tree]:
    """Return the symbols of a tree, and its values of the user's own functions."""
    return free_symbols(tree) | set(filter(is_formal_value, opened(tree).nodes()))


def _numerator(tree: Tree) -> Tree:
    powers = split(factored(tree, is_expanded=True))[1]
    return mul(*(power(base, e) for base, e in powers.items() if e > 0)) if powers else ZERO


def _pinned(facts: Assumptions) -> Iterator[Tree]:
    """Yield what vanishes because a symbol has one value only, as an integer between 0 and 2."""
    context = Context.of(facts)
    symbols = [Tree("symbol", name) for name in sorted(names_in(*facts.relations) & facts.reals)]
    model = context.system(context.facts).model(symbols) if symbols else None
    for symbol, value in (model or {}).items():
        if context.is_zero(gap := add(symbol, number(-value))):
            yield gap


@lru_cache(maxsize=8)
def _equations(facts: Assumptions) -> tuple[list[Tree], list[tuple[Tree, Expression]]]:
    """Return the polynomials that are known to vanish, and the other sides with their relations."""
    context, polynomials, others = Context.of(facts), list(_pinned(facts)), []
    for relation in facts.relations:
        if relation.operator() not in (operator.eq, operator.le, operator.ge):
            continue
        side = read(relation.lhs() - relation.rhs(), {})
        if relation.operator() is operator.eq or context.is_zero(opened(side)):
            if any(n.kind == "constant" and not is_formal_value(n) for n in side.nodes()):
                others.append((side, relation))
            elif (top := _numerator(side)) != ZERO:
                polynomials.append(top)
    return polynomials, others


def _is_primitive(polynomial: fmpq_mpoly) -> bool:
    parts = []
    while not polynomial.is_zero():
        polynomial, part = divmod(polynomial, polynomial.context().gen(0))
        parts.append(part)
    return bool(reduce(fmpq_mpoly.gcd, parts).is_constant())


def _options(equation: Tree, others: list[Tree], context: Context) -> Iterator[Binding]:
    """Yield the ways in which an equation can be the last of a triangular form."""
    taken = {unknown for other in others for unknown in unknowns(other)}
    for unknown in sorted(unknowns(equation) - taken, key=spelling):
        ring = TreeRing.of_polynomials([equation], [unknown])
        polynomial = ring.polynomial(equation)
        if any(unknown in unknowns(atom) for atom in ring.atoms[1:]):
            continue
        row = ring.coefficients(polynomial)
        is_free = not unknowns(equation) & taken and not any(a.arguments for a in ring.atoms)
        if row[1:] and (
            (is_free and _is_primitive(polynomial))
            or any(context.is_zero(c) is False for c in row[::-1])
        ):
            yield Binding(unknown, tuple(row))


def _peeled(equations: list[Tree], context: Context, kept: frozenset[Tree]) -> list[Binding] | None:
    """Take off one equation after another. No choice stands in the way of a later one."""

    def cost(option: tuple[Tree, Binding]) -> tuple[bool, bool, int, bool]:
        unknown, degree = option[1].unknown, len(option[1].coefficients)
        is_whole, is_real = unknown.value in context.steps, unknown.value in context.reals
        return unknown in kept, is_whole, degree, is_real

    left, found = list(dict.fromkeys(equations)), list[Binding]()
    while left:
        options = [(e, b) for e in left for b in _options(e, [u for u in left if u != e], context)]
        if not options:
            return None
        equation, binding = min(options, key=cost)
        left.remove(equation)
        found.insert(0, binding)
    return found


def _basis(equations: list[Tree]) -> list[Tree]:
    """Return the lexicographic Groebner basis if it is small, and else the equations."""
    ring = TreeRing.of_polynomials(equations)
    integral = fmpz_mpoly_ctx.get(ring.context.names(), "lex")
    rows = []
    for polynomial in map(ring.polynomial, equations):
        multiple = reduce(lambda m, c: m.lcm(c.q), polynomial.coeffs(), ONE.value.q)
        rows.append(integral.from_dict({m: (c * multiple).p for m, c in polynomial.terms()}))
    basis, is_complete = fmpz_mpoly_vec(rows, integral).buchberger_naive(limits=BASIS_LIMITS)
    if not is_complete:
        return equations
    return [ring.tree(ring.context.from_dict(p.to_dict())) for p in basis.autoreduction()]


@lru_cache(maxsize=64)
def triangular(facts: Assumptions, kept: frozenset[Tree] = frozenset()) -> Triangular:
    """Return the assumed equations, which bind the ``kept`` unknowns only if they must."""
    if facts.is_open:
        return Triangular()
    (equations, others), context = _equations(facts), Context.of(facts)
    found = _peeled(equations, context, kept)
    found = _peeled(_basis(equations), context, kept) if found is None else found
    if found is None:
        closed_relations = (operator.eq, operator.le, operator.ge)
        return Triangular((), tuple(r for r in facts.relations if r.operator() in closed_relations))
    return Triangular(tuple(found), tuple(relation for _, relation in others))


def _own_equation(leaf: Tree, facts: Assumptions) -> Binding | None:
    """Return the equation of a value such as ``cos(pi*n)``, which is 1 or -1."""
    context, whole = Context.of(facts), opened(leaf)
    is_sign = whole.kind == "call" and whole.value == "sgn"
    if not (is_sign or any(symbol.value in context.steps for symbol in free_symbols(leaf))):
        return None
    form = context.simplified(whole)
    if form.kind == "number":
        return Binding(leaf, (scale(form, -1), ONE))
    is_unit = is_parity(form) or is_parity(scale(form, -1))
    if is_unit or (is_sign and context.signs(whole.arguments[0]) <= POSITIVE | NEGATIVE):
        return Binding(leaf, (MINUS_ONE, ZERO, ONE))
    return None


def bindings_of(trees: Iterable[Tree], facts: Assumptions) -> list[Binding]:
    """Return the bindings that relate the constants of some trees, earlier ones first."""
    if not facts:
        return []
    leaves = dict.fromkeys(n for t in trees for n in t.nodes() if n.kind in ("symbol", "constant"))
    needed, found = set(leaves), list[Binding]()
    for binding in triangular(facts, frozenset(leaves)).bindings[::-1]:
        if binding.unknown in needed:
            needed |= {node for c in binding.coefficients for node in c.nodes()}
            found.insert(0, binding)
    values = (leaf for leaf in leaves if leaf.kind == "constant" and free_symbols(leaf))
    return [*found, *filter(None, (_own_equation(leaf, facts) for leaf in values))]


def known_value(leaf: Tree, facts: Assumptions) -> Tree | None:
    """Return a function of parameters in simpler terms, if the assumptions give it such."""
    if leaf.kind != "constant" or not free_symbols(leaf) or not facts:
        return None
    context, whole = Context.of(facts), opened(leaf)
    form = context.simplified(whole)
    if form.kind == "call" and form.value.endswith("_part") and context.signs(form) == NULL:
        return ZERO

    def in_calls(tree: Tree) -> set[str]:
        inner = (n for n in tree.nodes() if n.kind in ("call", "constant") and not is_parity(n))
        return {symbol.value for node in inner for symbol in free_symbols(node)}

    left = in_calls(form)
    return closed(form) if not left or (in_calls(whole) - left) & context.steps.keys() else None
