"""The remainder of an integral that is not algebraic as it stands, in special functions."""

from __future__ import annotations

from dataclasses import replace

from ..expressions.functions import terms_of, total
from ..expressions.tree import HALF, ZERO, Tree, mul, power, rewrite
from ..reading.circular import Circular
from ..real.primitive import WholeLine
from ..special.amplitudes import by_own_angle
from ..special.remainders import Kinds
from ..writing import presentation
from .dispatch import dispatch
from .integral import IndefiniteIntegral
from .parts import Obstacle, Part, TowerPart
from .verdict import decide_tree


def _of_first_floor(integral: IndefiniteIntegral, part: Part, kinds: Kinds) -> tuple[Tree, Tree]:
    forms, left, last = [], [], integral.changes[-1] if integral.changes else None
    conic = last.conic if isinstance(last, Circular) else None
    is_on_circle = conic is not None and conic.angle.sign > 0 and conic.kind in ("sin", "cos")
    remainder, u = presentation.remainder(part.inner.integrand), integral.variable
    is_graded = all(case.chart.algebra.is_graded() for case in part.inner.integrand.cases)
    if part.equations and not (is_graded and conic and [y for y, _ in part.equations] == [conic.w]):
        return ZERO, part.named(remainder)
    for term in terms_of(remainder) if remainder != ZERO else ():
        # With a principal root for the second variable, a term changes by a local constant.
        plain = rewrite(term, {conic.w: power(conic.square, HALF)}.get) if conic else term
        ratio = mul(term, power(plain, -1))
        integrand = decide_tree(plain, u, [], integral.question.method).integrand
        line = WholeLine(plain, u, integrand, integral.style(), kinds)
        form, rest = line.form(is_on_circle=is_on_circle)
        forms.append(by_own_angle(form, conic, ratio) if conic else form)
        left.append(mul(ratio, rest))
    return total(*forms), total(*left)


def _of_obstacle(
    integral: IndefiniteIntegral, obstacle: Obstacle, kinds: Kinds
) -> tuple[Tree, Tree]:
    """On its own, what a floor leaves may be algebraic in a new variable."""
    if obstacle.failure is not None and obstacle.kind in ("not exact", "infinite order"):
        question = replace(integral.question, function=obstacle.function, x=integral.variable)
        alone = dispatch(replace(question, used=frozenset(integral.symbols.used)))
        if alone.changes and not isinstance(alone.parts[0], TowerPart):
            form, left = in_special_functions(alone, kinds)
            return total(alone.closed, alone.logarithms(), form), left
    return ZERO, obstacle.function


def in_special_functions(integral: IndefiniteIntegral, kinds: Kinds) -> tuple[Tree, Tree]:
    """Return the integral of the remainder in special functions, and what they leave of it."""
    forms, left = [], []
    for part in integral.parts:
        pairs = [_of_obstacle(integral, obstacle, kinds) for obstacle in part.obstacles]
        for form, rest in (*pairs, _of_first_floor(integral, part, kinds)):
            forms.append(integral.back(mul(part.indicator, form)))
            left.append(ZERO if rest == ZERO else integral.by_x(mul(part.indicator, rest)))
    return total(*forms), total(*left)
