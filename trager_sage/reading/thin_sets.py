"""A "no" on an assumed set that may be too thin for generic parameters.

A generic verdict holds off a proper algebraic subset of each component. Bounded integers, and an
equation that binds no parameter, may leave no allowed value outside that. So the verdict must also
hold at allowed values of those symbols.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice

from ..expressions.assumptions import Assumptions, assumed, assuming, names_in
from ..expressions.bindings import triangular
from ..expressions.from_sage import read
from ..expressions.sampling import Assignment, Sampler, as_tree
from ..expressions.to_sage import write
from ..expressions.tree import Tree, free_symbols, rewrite
from .witness import DENOMINATOR, GENERIC_POINTS

MOST_VALUES = 12

Specialisation = Callable[[Tree], Tree]


def _specialisation(values: Mapping[Tree, Tree]) -> Specialisation:
    in_sage = {write(symbol): write(value) for symbol, value in values.items()}

    def rule(node: Tree) -> Tree | None:
        if node.kind == "constant" and free_symbols(node) & values.keys():
            return read(node.source.subs(in_sage), {})
        return values.get(node)

    return lambda tree: rewrite(tree, rule)


def confirmed_witness(
    trees: list[Tree], x: Tree, witness_at: Callable[[Specialisation], Assignment | None]
) -> Assignment | None:
    """Return a witness at special values, or ``None`` if generic ones will do.

    The function ``witness_at`` decides the integral again, and gives a witness for a "no".
    """
    if assumed().is_open:
        return None
    used = {symbol.value for tree in trees for symbol in free_symbols(tree)}
    facts = assumed().about(used)
    whole = set(filter(facts.integer_step, names_in(*facts.relations)))
    names = sorted((whole | names_in(*triangular(facts).unused)) - {x.value})
    if not names:
        return None
    # Large integers come first, and make the work long.
    points = islice(Sampler(facts, used, DENOMINATOR).points(), 2 * GENERIC_POINTS)
    rows = {tuple(as_tree(point[name]) for name in names): point for point in points}
    for row in sorted(rows, key=lambda r: sum(abs(v.top) + v.size for v in r))[:MOST_VALUES]:
        values = {Tree("symbol", name): value for name, value in zip(names, row, strict=True)}
        moved = (r.subs({write(s): write(v) for s, v in values.items()}) for r in facts.relations)
        rest = Assumptions(tuple(r for r in moved if r.variables()), assumed().domains)
        with assuming(rest), suppress(ValueError, ZeroDivisionError, NotImplementedError):
            if (found := witness_at(_specialisation(values))) is not None:
                return {**rows[row], **found, **{name: rows[row][name] for name in names}}
    raise NotImplementedError(
        "the integral is not elementary for generic parameters, but that was shown for no values "
        f"that meet the assumptions {facts}"
    )
