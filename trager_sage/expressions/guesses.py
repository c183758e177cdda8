"""Points of a range, at which numbers can choose among correct forms. They prove nothing."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

from flint import acb, ctx, fmpq

from .context import Context, Fact
from .enclosure import Balls, enclose
from .signs import COMPLEX, NULL
from .sums import spelling
from .tree import Tree, free_symbols

Point = dict[Tree, fmpq]

SEED = 0
"""Every sampler starts from this. No value depends on it."""
DENOMINATOR = 10007
DRAWS = 24


def guess_balls(point: Point) -> dict[Tree, acb]:
    """Return the values of a point as balls."""
    return {symbol: acb(value) for symbol, value in point.items()}


def guess_is_inside(values: Balls, facts: list[Fact]) -> bool:
    """Tell whether some facts seem to hold at a point."""
    with ctx.workprec(96):
        for tree, signs in facts:
            z = enclose(tree, values)
            sign = COMPLEX if not z.imag.contains(0) else int(z.real > 0) - int(z.real < 0)
            if z.is_finite() and sign not in signs:
                return False
    return True


def guess_point(context: Context, trees: Iterable[Tree]) -> Point:
    """Return generic values for the parameters of some trees, within the inequalities if it can."""
    wanted = list(trees)
    facts = [fact for fact in context.facts_about(*wanted) if not fact[0].varies]
    found = {s for tree in (*wanted, *(tree for tree, _ in facts)) for s in free_symbols(tree)}
    symbols, chance = sorted(found, key=spelling), Random(SEED)
    open_facts = [fact for fact in facts if fact[1] != NULL]

    def near(symbol: Tree, centre: fmpq, radius: fmpq) -> fmpq:
        value = centre + radius * fmpq(chance.randrange(-DENOMINATOR, DENOMINATOR), DENOMINATOR)
        modulus, residue = context.steps.get(symbol.value, (0, 0))
        return (
            ((value - residue) / modulus + fmpq(1, 2)).floor() * fmpq(modulus) + residue
            if modulus
            else value
        )

    if len(facts) == len(open_facts):
        for centre in (fmpq(1, 2), fmpq(1), fmpq(3), fmpq(-1)):
            point = {s: near(s, centre, abs(centre)) for s in symbols}
            if guess_is_inside(guess_balls(point), facts):
                return point
    model = context.system(facts).model(symbols) or dict.fromkeys(symbols, fmpq(1))
    for draw in range(DRAWS):
        point = {s: near(s, model[s], fmpq(2, 2 ** (draw * draw // 8))) for s in symbols}
        if guess_is_inside(guess_balls(point), open_facts):
            return point
    return model
