"""The verdict on what the user wrote, from the verdicts on its pieces.

The pieces live on all the components of an algebra, and their transcendental constants are taken
for parameters. The user means principal values and particular numbers. So a "no" needs a point on
an obstructed component, and constants among which no relation hides.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..expressions.assumptions import assumed
from ..expressions.sampling import Assignment
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, add
from ..integration.decomposition import Decomposition
from ..reading.obstructed import Region, obstructed_regions, without
from ..reading.pieces import Equations, Integrand, split_integrand
from ..reading.transcendentals import (
    NormalForm,
    are_plainly_independent,
    opaque_constants,
    without_disguises,
)
from ..reading.witness import Search
from ..steps import step
from ..writing import presentation
from .problem import FieldProblem, Problem


@dataclass(frozen=True)
class Verdict:
    """An ``integrand`` and the ``regions`` where it is not elementary, with a reached one first.

    The ``excluded`` regions are obstructed too, but no point was found on any of them. A "no"
    takes the ``constants`` to be algebraically independent.
    """

    integrand: Integrand
    regions: list[Region]
    search: Search | None = None
    excluded: list[Region] = field(default_factory=list)
    constants: list[Tree] = field(default_factory=list)

    @cached_property
    def witness(self) -> Assignment:
        """A point of the first region."""
        if self.search is None:
            return {}
        found = self.search.find([self.regions[0].indicator])
        if found is None:
            raise ZeroDivisionError("division by zero")
        return found[1]


def decide(problem: Problem, method: type[Decomposition]) -> Verdict:
    """Return the verdict on a problem, under the assumptions at hand."""
    if isinstance(problem, FieldProblem):
        integrand = problem.split().by_method(method)
        return Verdict(integrand, obstructed_regions(integrand))
    problem.require_algebraic()
    return decide_tree(problem.tree, problem.x, problem.equations, method)


def decide_tree(tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]) -> Verdict:
    """Return the verdict on an algebraic function of ``x``, and of the roots of some equations."""
    try:
        coefficients = [c for _, row in equations for c in row]
        if len(constants := opaque_constants(tree, *coefficients)) > 1:
            tree = without_disguises(tree)
            constants = opaque_constants(tree, *coefficients)
        if are_plainly_independent(constants):
            return _by_principal_values(tree, x, equations, method)
        return _despite_constants(Search(tree, x, equations), x, method, constants)
    except ZeroDivisionError:
        raise ValueError("a denominator of the integrand is zero") from None


def _by_principal_values(
    tree: Tree, x: Tree, equations: Equations, method: type[Decomposition]
) -> Verdict:
    integrand = split_integrand(tree, x, equations).by_method(method)
    regions = obstructed_regions(integrand)
    if not (regions or integrand.undefined):
        return Verdict(integrand, [])
    search, indicators = Search(tree, x, equations), [region.indicator for region in regions]
    if integrand.undefined and not search.find([ONE]):
        raise ZeroDivisionError("division by zero")
    if not regions or (indicators == [ONE] and not assumed()):
        return Verdict(integrand, regions, search)
    step("a point where the integral is obstructed")
    if found := search.find(indicators):
        return Verdict(integrand, [regions.pop(found[0]), *regions], search)
    if ONE in indicators:
        raise ZeroDivisionError("division by zero")
    return Verdict(without(integrand, regions), [], search, regions)


def _is_sound(verdict: Verdict, search: Search) -> bool:
    """Tell whether the constants' values keep an answer finite, and an obstruction nonzero."""
    if not verdict.regions:
        style = presentation.style_for(verdict.integrand.symbols)
        logarithms = presentation.logarithmic_part(verdict.integrand, style)
        return search.is_finite(add(presentation.algebraic_part(verdict.integrand), logarithms))
    try:
        return not search.vanishes(presentation.obstructing(verdict.regions[0]), verdict.witness)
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
    is_sound = _is_sound(first, search)
    if is_sound and not first.regions:
        return first
    second = first if trees == given else _by_principal_values(trees[0], x, moved, method)
    if not _is_sound(second, search):
        raise ValueError(
            f"{', '.join(str(write(c)) for c in constants)}: these constants seem to satisfy "
            "a relation that bears on the integral, and that cannot be proved"
        )
    if not (is_sound and second.regions and len(constants) <= len(atoms)):
        first, constants = second, atoms
    return first if form.are_independent(atoms) else replace(first, constants=constants)
