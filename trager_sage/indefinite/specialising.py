r"""
A "no" for generic parameters from one at integer values.

Let the zeros and poles of all radicands and denominators lie above points of the line that stay
distinct and finite at those values. In characteristic 0 the cover then has good reduction there,
with the poles of the integrand as sections. So Liouville's form of an elementary integral would
specialise, as its residues do.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: f = "(x^2 + b + sqrt(x^3 + a) + 1/sqrt(x^2 - 1))^(1/2)/(x + 3)"
    sage: antiderivative(f, x).obstruction().kind()
    'special values'
"""

from __future__ import annotations

from contextlib import suppress
from math import prod

from flint import acb, ctx, fmpq

from ..constants.reduction import is_squarefree
from ..expressions.assumptions import assumed
from ..expressions.enclosure import enclose
from ..expressions.tree import Tree, free_symbols, mul, number, power, rewrite
from ..expressions.tree_ring import factored
from ..reading.constant_field import constant_fields, root_indices
from ..reading.elimination import special_polynomials
from ..steps import step

ATTEMPTS = 6


def _stay_distinct(polynomials: list[list[Tree]]) -> bool:
    constants, *others = constant_fields(root_indices([c for row in polynomials for c in row]))
    field = constants.names.field
    images = [field.polynomial(list(map(constants.value, row))) for row in polynomials]
    whole = prod(images, start=field.one)
    keep_degrees = whole.degree() == sum(len(row) - 1 for row in polynomials)
    return keep_degrees and not others and is_squarefree(field, whole)


def good_fibre(tree: Tree, x: Tree) -> Tree | None:
    """Return an integrand at values of its parameters where it has good reduction."""
    indices, symbols = root_indices([tree]), sorted(free_symbols(tree), key=lambda s: s.value)
    fixed = (base for base, index in indices.items() if not base.varies and base not in symbols)
    if not symbols or assumed() or any(indices[s] > 1 for s in symbols if s in indices):
        return None
    if any(base.kind == "constant" or free_symbols(base) for base in fixed):
        return None
    step("the integrand at special values of the parameters")
    powers = (n for n in tree.nodes() if n.kind == "power" and (n.value < 0 or n.value.q > 1))
    bases = dict.fromkeys(node.arguments[0] for node in powers if node.varies)
    functions = (power(base, sign) for base in bases for sign in (1, -1))
    rows = (row for f in functions for row in special_polynomials(f, (), is_real=True))
    polynomials = list(dict.fromkeys(map(_monic, rows)))
    for start in range(2, 2 + ATTEMPTS):
        values = {symbol: number(start + i * (i + start)) for i, symbol in enumerate(symbols)}
        with suppress(ZeroDivisionError):
            if _stay_distinct([[rewrite(c, values.get) for c in row] for row in polynomials]):
                # A factor that is free of x may vanish.
                moved = [rewrite(base, values.get) for base in bases]
                with ctx.workprec(128):
                    balls = [enclose(base, {x: acb(fmpq(2469, 2000))}) for base in moved]
                if not any(value.contains(0) for value in balls):
                    return rewrite(tree, values.get)
    return None


def _monic(row: list[Tree]) -> tuple[Tree, ...]:
    """Scale an irreducible so that it is the same wherever it arises."""
    return tuple(factored(mul(c, power(row[-1], -1))) for c in row)
