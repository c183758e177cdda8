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
from ..expressions.functions import CIRCULAR, HYPERBOLIC, total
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
from ..reading.logarithm_relations import constant_value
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


def _singular(node: Tree) -> Tree | None:
    """Return what is not a nonzero number where a node has no value."""
    if node.value == "root_sum":
        return node
    if (node.kind == "power" and node.top < 0) or node.value == "log":
        return node.arguments[0]
    if node.value in ("arctan", "arccot", "arctanh", "arccoth"):
        pole = ONE if node.value[-1] == "h" else I
        return mul(*(add(node.arguments[0], scale(pole, sign)) for sign in (1, -1)))
    return None


def _divisors(integral: IndefiniteIntegral) -> Iterator[Tree]:
    """Yield what must not vanish in an answer, if it has a weight that may make it do so."""
    weights, style = integral.symbols.weights, integral.style()
    for part in integral.parts:
        lower = part.inner.integrand
        trees = (
            part.exact,
            part.logarithms(style),
            presentation.algebraic_part(lower),
            presentation.logarithmic_part(lower, style),
        )
        for base in filter(None, (_singular(node) for tree in trees for node in tree.nodes())):
            is_unit = base in weights and weights[base].kind != "add"
            if not is_unit and (base.value == "root_sum" or style.bound[0] not in base.nodes()):
                yield part.named(base)


def _weights_in(whole: IndefiniteIntegral, tree: Tree) -> list[Tree]:
    """Return the weights on which a function depends. A curve may hide any of them."""
    weights, variable = whole.symbols.weights, whole.variable
    if any(
        n.varies and (n.is_radical() or n.kind == "variable") for n in {*tree.nodes()} - {variable}
    ):
        return list(weights.values())
    return [weight for symbol, weight in weights.items() if symbol in free_symbols(tree)]


def _poles(integral: IndefiniteIntegral) -> Iterator[tuple[Tree, Assignment]]:
    """Yield divisors that may vanish near a point where the integrand has a value, with it."""
    search = integral.search()
    for divisor in dict.fromkeys(_divisors(integral)):
        if _weights_in(integral, divisor):
            for point in search.guess_zeros(integral.back(divisor), MOST_POINTS):
                yield divisor, point


def _plain_points(integral: IndefiniteIntegral) -> Iterator[Assignment]:
    """Yield values of ``x`` at which weights are short constants, fixed and then drawn."""
    name = integral.question.x.value
    yield from ({name: (value, fmpq(0))} for value in PLAIN_POINTS)
    yield from ({name: (fmpq(0), fmpq(height))} for height in (4, -4))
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


def _gap(whole: IndefiniteIntegral, values: dict[Tree, Tree]) -> Tree:
    return add(*(call("abs", total(whole.back(w), scale(c, -1))) for w, c in values.items()))


def _values_near(
    whole: IndefiniteIntegral, divisor: Tree, point: Assignment, form: NormalForm
) -> dict[Tree, Tree]:
    """Return the values that the weights of a divisor have at a point, from a plainer one."""
    search, weights, values = whole.search(), _weights_in(whole, divisor), dict[Tree, Tree]()
    own = Search(add(*map(whole.back, weights)), whole.question.x, whole.question.equations)
    for at in _plain_points(whole):
        if not any(own.guess_zeros(ZERO, 1, at)):
            continue
        found = dict(zip(weights, map(_value_at(whole, at, form), weights), strict=True))
        if any(search.guess_zeros(_gap(whole, found), 1, point)):
            # With a parameter in it, the value may be one that the field does not know for a zero.
            if not any(map(free_symbols, found.values())):
                return found
            values = values or found
    if not values:
        raise NotImplementedError(DEPENDS)
    return values


def _with_special_values(
    whole: IndefiniteIntegral, tree: Tree, equations: Equations, fixed: Fixed, form: NormalForm
) -> IndefiniteIntegral:
    """Add the case in which the weights of a divisor have the values that make it vanish."""
    if not (poles := list(_poles(whole))):
        return whole
    values, search = _values_near(whole, *poles[0], form), whole.search()
    gap = _gap(whole, values)
    special = _in_towers(
        whole, tree, equations, lambda w: values.get(w) or fixed(w), is_generic=False
    )
    answer = total(special.closed, special.logarithms())
    for point in {id(point): point for _, point in poles}.values():
        is_covered = any(search.guess_zeros(gap, 1, point)) and special.is_elementary
        if not is_covered or not search.has_value(answer, point):
            raise NotImplementedError(DEPENDS)
    is_spaced = all(_is_spaced(whole, weight) for weight in values)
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


def _constants(whole: IndefiniteIntegral) -> list[Tree]:
    plans = (part.tower.plan for part in whole.parts if isinstance(part, TowerPart))
    return opaque_constants(*(constant for plan in plans for constant in plan.constants))


def _has_related_constants(whole: IndefiniteIntegral) -> bool:
    """Tell whether a "no" rests on a constant that a shift has made, and that is not free."""
    if whole.is_elementary or len(constants := _constants(whole)) < 2:
        return False
    if not (made := {*constants} - {*opaque_constants(whole.question.function)}):
        return False
    if any(opened(constant).value in (*CIRCULAR, *HYPERBOLIC) for constant in made):
        return True
    return len(opaque_constants(*NormalForm().of(constants))) < len(constants)


def _in_cases(
    route: IndefiniteIntegral, tree: Tree, equations: Equations, fixed: Fixed
) -> IndefiniteIntegral:
    """Take roots of unity for weights if an answer comes of it, and for cases otherwise."""
    whole = _in_towers(route, tree, equations, fixed, is_generic=True)
    if any(isinstance(part, TowerPart) and part.tower.roots.has_weight for part in whole.parts):
        if not whole.is_elementary or whole.unreached or any(_poles(whole)):
            return _in_towers(route, tree, equations, fixed, is_generic=False)
    return whole


def on_all_branches(
    route: IndefiniteIntegral, tree: Tree, equations: Equations
) -> IndefiniteIntegral:
    """Return the integral of a function of the last variable of a route."""
    form = NormalForm()

    def fixed(weight: Tree) -> Tree | None:
        value = constant_value(weight) if weight.varies else weight
        return value and as_rational(form.of([value])[0])

    whole = _in_cases(route, tree, equations, lambda _: None)
    if any(map(constant_value, whole.symbols.weights.values())) or _has_related_constants(whole):
        # The user's own functions stay in an answer that does not need their values.
        if whole.is_elementary and not any(_poles(whole)):
            return whole
        tree = form.of([tree, *_constants(whole)])[0]
        whole = _in_cases(route, tree, equations, fixed)
        if _has_related_constants(whole):
            raise NotImplementedError("the verdict may depend on a relation among the constants")
    if not whole.symbols.weights:
        return whole
    if not whole.is_elementary:
        return _confirmed(whole, tree, equations) if _bears_on_verdict(whole) else whole
    return _with_special_values(whole, tree, equations, fixed, form)
