r"""
The verdict for the principal values, from verdicts in towers with weights.

A weight is a parameter that stands for a locally constant function. An integral for generic weights
holds wherever its denominators do not vanish. A "no" for generic weights proves nothing of their
true values. So it is decided again with their exact values at one point, near which it then holds.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative((log(x^2) - 2*log(x))*exp(x)/x).obstruction().witness()
    {x: -1}
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from flint import arb, ctx, fmpq

from ..expressions.context import Context
from ..expressions.enclosure import enclose
from ..expressions.functions import total
from ..expressions.opening import closed, opened
from ..expressions.sampling import Assignment, as_tree
from ..expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    rewrite,
    scale,
)
from ..reading.constant_field import as_rational
from ..reading.pieces import Equations
from ..reading.towers import read_towers
from ..reading.transcendentals import NormalForm, opaque_constants
from ..reading.weights import Symbols
from ..reading.witness import Search
from ..risch.fields import Algebraic, Line
from ..steps import step
from ..writing import presentation
from .integral import IndefiniteIntegral
from .parts import Part, TowerPart
from .verdict import NO_POINT

PLAIN_POINTS = [
    fmpq(*pair)
    for pair in (
        (1, 1),
        (2, 1),
        (1, 2),
        (-1, 1),
        (-2, 1),
        (-1, 2),
        (3, 1),
        (1, 3),
        (-4, 1),
        (-8, 1),
        (8, 1),
    )
]
BITS = 200
MOST_POINTS, MOST_VERDICTS = 24, 4
DEPENDS = "the verdict depends on the constants by which related functions differ"

Fixed = Callable[[Tree], Tree | None]


def _in_towers(
    route: IndefiniteIntegral,
    tree: Tree,
    equations: Equations,
    fixed: Fixed | None,
    *,
    is_generic: bool,
) -> IndefiniteIntegral:
    """Integrate in each case. One that is obstructed counts only if a point is found in it."""
    symbols = Symbols(route.symbols.used)
    towers, undefined = read_towers(
        tree, route.variable, equations, symbols, fixed, is_generic=is_generic
    )
    parts: list[Part] = [TowerPart(tower, route.question.method) for tower in towers]
    whole = replace(route, symbols=symbols, parts=parts, undefined=undefined, unreached=[])
    for part in [p for p in parts if not p.is_elementary and p.indicator != ONE]:
        indicator = whole.obstructed(part)[0]
        if whole.search(indicator).find([indicator]) is None:
            whole.unreached.append(part.indicator)
            whole.parts = [other for other in whole.parts if other is not part]
    if not whole.parts:
        raise NotImplementedError(NO_POINT)
    if len(whole.parts) == 1 and not undefined and whole.is_elementary:
        whole.parts[0].indicator = ONE
    whole.parts.sort(key=lambda part: part.is_elementary)
    return whole


def _divisors(integral: IndefiniteIntegral, *, may_vary: bool) -> Iterator[Tree]:
    """Yield what an answer divides by, if it has a weight that may make it vanish."""
    weights, style = integral.symbols.weights, integral.style()
    for part in integral.parts:
        lower = part.inner.integrand
        trees = (
            part.exact,
            part.logarithms(style),
            presentation.algebraic_part(lower),
            presentation.logarithmic_part(lower, style),
        )
        for node in (n for tree in trees for n in tree.nodes()):
            if (node.kind == "power" and node.top < 0) or node.value == "log":
                base = node.arguments[0]
                is_unit = base in weights and weights[base].kind != "add"
                if (
                    (may_vary or not base.varies)
                    and not is_unit
                    and free_symbols(base) & weights.keys()
                ):
                    yield part.named(base)


def _pole(integral: IndefiniteIntegral, *, may_vary: bool = False) -> Tree | None:
    """Look for a divisor that may vanish at a point where the integrand has a value."""
    for divisor in dict.fromkeys(_divisors(integral, may_vary=may_vary)):
        function = integral.back(divisor)
        if integral.search().guess_zero(function, MOST_POINTS) is not None:
            return divisor
    return None


def _plain_points(integral: IndefiniteIntegral) -> Iterator[Assignment]:
    """Yield values of ``x`` at which weights are short constants, some real and then some drawn."""
    name = integral.question.x.value
    yield from ({name: (value, fmpq(0))} for value in PLAIN_POINTS)
    drawn = (point[name] for point in islice(integral.search().points(), MOST_POINTS))
    rounded = (
        tuple(fmpq((2 * part).round(), 2) for part in z) for z in drawn if isinstance(z, tuple)
    )
    yield from ({name: (real, imaginary)} for real, imaginary in dict.fromkeys(rounded))


def _is_spaced(whole: IndefiniteIntegral, weight: Tree) -> bool:
    return all(weight in part.tower.spaced for part in whole.parts if isinstance(part, TowerPart))


def _value_at(
    whole: IndefiniteIntegral, point: Assignment, form: NormalForm
) -> Callable[[Tree], Tree]:
    x = whole.question.x

    def at(weight: Tree, value: Tree) -> Tree:
        return opened(rewrite(whole.back(weight), {x: value}.get))

    def value(weight: Tree) -> Tree:
        if (constant := at(weight, as_tree(point[x.value]))).varies:
            raise NotImplementedError(DEPENDS)
        if _is_spaced(whole, weight) and not free_symbols(constant):
            # The value at 0 is plainer. Balls tell by what multiples of pi the two differ.
            with suppress(ZeroDivisionError), ctx.workprec(BITS):
                turns = (enclose(constant, {}) - enclose(origin := at(weight, ZERO), {})) / arb.pi()
                real, imaginary = turns.real.unique_fmpz(), turns.imag.unique_fmpz()
                if real is not None and imaginary is not None:
                    constant = total(
                        origin, scale(PI, fmpq(real)), scale(mul(PI, I), fmpq(imaginary))
                    )
        return as_rational(form.of([closed(Context().simplified(constant))])[0])

    return value


def _with_special_values(
    whole: IndefiniteIntegral, tree: Tree, equations: Equations, divisor: Tree
) -> IndefiniteIntegral:
    """Add the case in which the weights of a divisor have the values that make it vanish."""
    search = Search(function := whole.back(divisor), whole.question.x, [])
    weights = [
        whole.symbols.weights[s] for s in free_symbols(divisor) & whole.symbols.weights.keys()
    ]
    values: dict[Tree, Tree] = {}
    for at in _plain_points(whole):
        if search.guess_zero(function, 1, at) is None:
            continue
        value = _value_at(whole, at, NormalForm())
        found = {weight: value(weight) for weight in weights}
        # With a parameter in it, the value may be one that the field does not know for a zero.
        if not any(map(free_symbols, found.values())):
            values = found
            break
        values = values or found
    if not values:
        raise NotImplementedError(DEPENDS)
    special = _in_towers(whole, tree, equations, values.get, is_generic=False)
    answer = total(special.closed, special.logarithms())
    if not special.is_elementary or not special.search().is_finite(answer):
        raise NotImplementedError(DEPENDS)
    gap = add(*(call("abs", total(whole.back(w), scale(c, -1))) for w, c in values.items()))
    is_spaced = all(_is_spaced(whole, weight) for weight in weights)
    whole.special = call("<", add(gap, MINUS_ONE)) if is_spaced else call("==", gap), special
    return whole


def _bears_on_verdict(whole: IndefiniteIntegral) -> bool:
    part = whole.parts[0]
    assert isinstance(part, TowerPart)
    trees = [
        part.obstacles[0].function
        if part.obstacles
        else presentation.obstructing(part.inner.regions[0])
    ]
    for field in part.tower.named.field.tower:
        values = (
            [field.rate]
            if isinstance(field, Line)
            else field.modulus.coeffs()
            if isinstance(field, Algebraic)
            else []
        )
        trees += map(part.writer.formal, values)
    return any(free_symbols(tree) & whole.symbols.weights.keys() for tree in trees)


def _confirmed(whole: IndefiniteIntegral, tree: Tree, equations: Equations) -> IndefiniteIntegral:
    """Give a "no" a witness at which it holds for the true values of the weights."""
    step("the verdict for the values of the weights")
    verdicts = 0
    for at in _plain_points(whole):
        if (point := whole.point_of(whole.parts[0], at)) is None:
            continue
        form = NormalForm()
        moved = form.of([tree])[0] if opaque_constants(tree) else tree
        special = _in_towers(
            whole, moved, equations, _value_at(whole, point, form), is_generic=False
        )
        if not special.is_elementary and (point := special.point_of(special.parts[0], at)):
            numbers = [c for c in special.constants if not free_symbols(c)]
            vars(whole).update(witness=point, constants=[*dict.fromkeys(whole.constants + numbers)])
            return whole
        if (verdicts := verdicts + 1) == MOST_VERDICTS:
            break
    raise NotImplementedError(DEPENDS)


def on_all_branches(
    route: IndefiniteIntegral, tree: Tree, equations: Equations
) -> IndefiniteIntegral:
    """Return the integral of a function of the last variable of a route."""
    whole = _in_towers(route, tree, equations, None, is_generic=True)
    if any(isinstance(part, TowerPart) and part.tower.roots.has_weight for part in whole.parts):
        if not whole.is_elementary or whole.unreached or _pole(whole, may_vary=True):
            whole = _in_towers(route, tree, equations, None, is_generic=False)
    if not whole.symbols.weights:
        return whole
    if not whole.is_elementary:
        return _confirmed(whole, tree, equations) if _bears_on_verdict(whole) else whole
    pole = _pole(whole)
    return whole if pole is None else _with_special_values(whole, tree, equations, pole)
