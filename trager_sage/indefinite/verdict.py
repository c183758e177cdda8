"""The verdict on what the user wrote, from the verdicts on its pieces.

The pieces live on all the components of an algebra, and their transcendental constants are taken
for parameters. The user means principal values and particular numbers. So a "no" needs a point on
an obstructed component, and constants among which no relation hides.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..expressions.assumptions import assumed, assuming
from ..expressions.bindings import bindings_of
from ..expressions.opening import STEPS, opened
from ..expressions.sampling import Assignment
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, add, free_symbols, rewrite
from ..integration.decomposition import Decomposition
from ..reading.constant_field import as_rational
from ..reading.obstructed import Region, obstructed_regions, without
from ..reading.pieces import Equations, Integrand, split_integrand
from ..reading.thin_sets import Specialisation, confirmed_witness
from ..reading.transcendentals import (
    NormalForm,
    are_plainly_independent,
    held_sums,
    opaque_constants,
    require_divisors,
    require_values,
    with_known_values,
    without_disguises,
)
from ..reading.witness import Search, is_empty
from ..steps import step
from ..writing import presentation
from ..writing.conditions import zero_denominator

MANY_POINTS = 24
NO_POINT = "no point was found at which the obstruction holds"


@dataclass(frozen=True)
class Verdict:
    """An ``integrand`` and the ``regions`` where it is not elementary, with a reached one first.

    The ``excluded`` regions are obstructed too, and neither reached nor proved empty. A "no"
    takes the ``constants`` to be algebraically independent.
    """

    integrand: Integrand
    regions: list[Region]
    search: Search | None = None
    excluded: list[Region] = field(default_factory=list)
    constants: list[Tree] = field(default_factory=list)
    point: Assignment | None = None
    """A witness that is already known."""

    @cached_property
    def witness(self) -> Assignment:
        """A point of the first region."""
        if self.search is None or self.point is not None:
            return self.point or {}
        found = self.search.find([self.regions[0].indicator])
        if found is None:
            raise NotImplementedError(NO_POINT)
        return found[1]


def decide(tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]) -> Verdict:
    """Return the verdict on an algebraic function, under the assumptions at hand."""
    verdict = decide_tree(tree, x, equations, method)

    def witness_at(at: Specialisation) -> Assignment | None:
        special = decide_tree(
            at(tree), x, [(y, list(map(at, row))) for y, row in equations], method
        )
        return special.witness if special.regions else None

    if verdict.regions:
        trees = [tree, *(c for _, row in equations for c in row)]
        return replace(verdict, point=confirmed_witness(trees, x, witness_at))
    if not assumed().is_open:
        require_defined(_answer(verdict))
    return verdict


def require_defined(answer: Tree) -> None:
    """Refuse an answer with a denominator that the assumptions may leave no other value than 0."""
    if (denominator := zero_denominator(answer)) is not None:
        facts = assumed().about({symbol.value for symbol in free_symbols(denominator)})
        raise NotImplementedError(
            f"cannot use the assumptions {facts}: "
            f"the generic answer divides by {write(denominator)}, which they may make zero"
        )


def suits_bound_parameters(answer: Tree, search: Search) -> bool:
    """Tell whether an answer for free parameters stays defined where equations bind them."""
    whole = add(answer, search.tree)
    return zero_denominator(whole) is None and search.is_finite(answer, MANY_POINTS)


def points_for(constants: list[Tree]) -> int:
    """Return at how many points to test an answer.

    A step function has identities by regions, and a relation may make a radicand a square.
    """
    nodes = (node for constant in constants for node in opened(constant).nodes())
    has_step = any(n.kind == "call" and n.value in STEPS and free_symbols(n) for n in nodes)
    return MANY_POINTS if has_step or constants[1:] else 1


def decide_tree(tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]) -> Verdict:
    """Return the verdict on an algebraic function of ``x``, and of the roots of some equations."""
    try:
        if assumed():
            tree = with_known_values(tree)
            equations = [(y, list(map(with_known_values, row))) for y, row in equations]
            if (verdict := _for_free_parameters(tree, x, equations, method)) is not None:
                return verdict
        coefficients = [c for _, row in equations for c in row]
        if len(constants := opaque_constants(tree, *coefficients)) > 1:
            tree = without_disguises(tree)
            constants = opaque_constants(tree, *coefficients)
        if are_plainly_independent(constants):
            return _by_principal_values(tree, x, equations, method)
        return _despite_constants(Search(tree, x, equations), x, method, constants)
    except ZeroDivisionError:
        raise ValueError("a denominator of the integrand is zero") from None


def _for_free_parameters(
    tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]
) -> Verdict | None:
    """Return an answer that needs none of the assumed equations, since it has no cases."""
    if equations or not bindings_of([tree], assumed()):
        return None
    tree = rewrite(tree, lambda node: None if node.varies else as_rational(node))
    with assuming(assumed().interior):
        integrand = split_integrand(tree, x, []).by_method(method)
        if integrand.undefined or obstructed_regions(integrand):
            return None
        answer = _answer(verdict := Verdict(integrand, []))
    return verdict if suits_bound_parameters(answer, Search(tree, x, [])) else None


def _by_principal_values(
    tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]
) -> Verdict:
    integrand = split_integrand(tree, x, equations).by_method(method)
    regions = obstructed_regions(integrand)
    if not (regions or integrand.undefined):
        return Verdict(integrand, [])
    search, indicators = Search(tree, x, equations), [region.indicator for region in regions]
    if integrand.undefined and not search.find([ONE]):
        raise ValueError("a denominator of the integrand is zero at every point that was tried")
    if not regions or (indicators == [ONE] and not assumed()):
        return Verdict(integrand, regions, search)
    step("a point where the integral is obstructed")
    if found := search.find(indicators):
        return Verdict(integrand, [regions.pop(found[0]), *regions], search)
    if ONE in indicators:
        raise NotImplementedError(NO_POINT)
    excluded = [region for region in regions if not is_empty(region.indicator)]
    return Verdict(without(integrand, regions), [], search, excluded)


def _answer(verdict: Verdict) -> Tree:
    style = presentation.style_for(verdict.integrand.symbols)
    logarithms = presentation.logarithmic_part(verdict.integrand, style)
    return add(presentation.algebraic_part(verdict.integrand), logarithms)


def _is_sound(verdict: Verdict, search: Search) -> bool:
    """Tell whether the constants' values keep an answer finite, and an obstruction nonzero."""
    if not verdict.regions:
        return search.is_finite(_answer(verdict), points_for(opaque_constants(search.tree)))
    try:
        return search.is_nonzero(presentation.obstructing(verdict.regions[0]), verdict.witness)
    except ZeroDivisionError:
        return False


def _despite_constants(
    search: Search, x: Tree, method: type[Decomposition], constants: list[Tree]
) -> Verdict:
    """Keep the user's constants if their normal form shows no relation that matters."""
    tree, equations = search.tree, search.equations
    step("relations among the constants")
    form, given = NormalForm(), [tree, *(c for _, coefficients in equations for c in coefficients)]
    trees = form.of(given)
    atoms, rest = opaque_constants(*trees), iter(trees[1:])
    moved = [(y, [next(rest) for _ in coefficients]) for y, coefficients in equations]
    if set(atoms) < set(constants):
        tree, equations, given, constants = trees[0], moved, trees, atoms
    first = _by_principal_values(tree, x, equations, method)
    if held_sums(*constants):
        require_values(*map(presentation.obstructing, first.regions[:1]))
        require_divisors(_answer(first), search.tree)
    is_sound = _is_sound(first, search)
    if is_sound and not first.regions:
        return first
    second = first if trees == given else _by_principal_values(trees[0], x, moved, method)
    if not _is_sound(second, search):
        raise ValueError(
            f"{', '.join(str(write(c)) for c in constants)}: these constants seem to satisfy "
            "a relation that bears on the integral, and that cannot be proved"
        )
    if second.regions:
        form.require_no_relation()
    if not (is_sound and second.regions and len(constants) <= len(atoms)):
        first, constants = second, atoms
    return first if form.are_independent(atoms) else replace(first, constants=constants)
