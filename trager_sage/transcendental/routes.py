"""The way from an integrand to an algebraic one: substitutions, and then the equations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ..expressions.functions import CIRCULAR, GIVEN, HYPERBOLIC, calls, has_call
from ..expressions.joined_powers import joined_powers
from ..expressions.sizes import checked
from ..expressions.tree import ONE, Tree, rewrite
from ..reading.angles import Angle
from ..reading.circular import on_conic
from ..reading.pieces import Equations, split_integrand
from ..reading.substitution import Substitution, by_arguments, by_functions
from ..steps import step
from .atoms import WAVES, Outside, Symbols, as_factor
from .large import by_radical_sum, is_nested, with_outer_factors
from .specialising import good_fibre
from .tower import Failure, Reduction, Setting, Tower, Undecided

MOST_CHANGES = 4


@dataclass(frozen=True, eq=False)
class Route:
    """A ``function`` of ``x``, the ``changes`` of its variable, and its ``reduction``."""

    function: Tree
    x: Tree
    changes: list[Substitution]
    reduction: Reduction
    symbols: Symbols

    @property
    def variable(self) -> Tree:
        """The last variable."""
        return self.changes[-1].u if self.changes else self.x

    @property
    def equations(self) -> Equations:
        """The equation of a second variable, if there is one."""
        return self.changes[-1].equations if self.changes else []

    def back(self, tree: Tree, *, skipped: int = 0) -> Tree:
        """Return a function of the last variable, or of an earlier one, in terms of ``x``."""
        if not skipped:
            tree = joined_powers(self.symbols.restored(tree))
        for change in self.changes[::-1][skipped:]:
            tree = change.back(tree)
        return tree

    def by_x(self, integrand: Tree) -> Tree:
        """Return what is to be integrated by ``x``, for an integrand in the last variable."""
        integrand = self.symbols.restored(integrand)
        for change in self.changes[::-1]:
            integrand = change.by_x(integrand)
        return integrand


def with_deep_roots(tree: Tree, index: int) -> Tree:
    """Take the roots of a higher index for hyperexponential factors, which need no curve."""

    def rule(node: Tree) -> Tree | None:
        if node.is_radical() and node.varies and node.value.q > index:
            return as_factor(rewrite(node.arguments[0], rule), node.value)
        return None

    return rewrite(tree, rule)


def _is_wave_polynomial(tree: Tree) -> bool:
    """Tell whether a tree is a polynomial in sines and cosines, as far as those go."""
    bases = (n for n in tree.nodes() if n.kind == "power" and (n.value < 0 or n.is_radical()))
    return all(n.value in WAVES for n in calls(tree)) and not any(map(has_call, bases))


def by_angle(
    angle: Angle, tree: Tree, symbols: Symbols, kinds: tuple[str, ...] = ()
) -> Substitution:
    """Return the substitution for the waves of one angle."""
    if angle.sign:
        return on_conic(angle, tree, (symbols.fresh("u"), symbols.fresh("w")), kinds)
    return angle.by_exponential(tree, symbols.fresh("u"))


def _steps(tree: Tree, x: Tree, symbols: Symbols) -> Iterator[Substitution | None]:
    """Yield the substitutions that are worth trying, with ``None`` for the equations."""
    angle = Angle.of(tree, x)
    is_periodic = angle is not None and angle.is_all(tree)
    if angle and is_periodic:
        # A table writes a product of waves of different angles as a sum.
        if _is_wave_polynomial(tree) and len({node.arguments for node in calls(tree)}) > 1:
            yield None
        yield by_angle(angle, tree, symbols)
    yield from by_functions(tree, x, symbols.fresh("u"))
    yield None
    if angle and not is_periodic:
        yield by_angle(angle, tree, symbols)
    yield from by_arguments(tree, x, symbols.fresh("u"))


def _route(tree: Tree, setting: Setting, depth: int) -> tuple[list[Substitution], Reduction]:
    if not has_call(checked(tree)):
        return [], Reduction(rest=tree)
    is_last = setting.equations or not depth or any(n.value == GIVEN for n in calls(tree))
    for change in [None] if is_last else _steps(tree, setting.x, setting.symbols):
        with suppress(Outside):
            if change is None:
                return [], Tower(tree, setting).reduction()
            step("a change of the variable")
            inner = replace(setting, x=change.u, equations=change.equations, slopes=change.slopes)
            changes, reduction = _route(change.integrand, inner, depth - 1)
            return [change, *changes], reduction
    raise Outside


def route(tree: Tree, x: Tree, symbols: Symbols) -> Route:
    """Return the route of an integrand, or raise ``Outside``."""
    return Route(tree, x, *_route(tree, Setting(x, [], {x: ONE}, symbols), MOST_CHANGES), symbols)


def _by_outer_factors(tree: Tree, x: Tree, used: set[str]) -> Reduction | None:
    if factored := with_outer_factors(tree):
        with suppress(Undecided):
            symbols = Symbols(used)
            reduction = Tower(factored, Setting(x, [], {x: ONE}, symbols)).reduction()
            return None if symbols.weights or reduction.undefined else reduction
    return None


def _obstructed_genus(tree: Tree, x: Tree) -> int | None:
    """Return a genus for an integrand without parameters, if it has one obstructed curve."""
    if reduction := _by_outer_factors(tree, x, {x.value}):
        return next((failure.genus for failure in reduction.failures), None)
    integrand = split_integrand(tree, x, [])
    if len(integrand.pieces) != 1 or integrand.undefined:
        return None
    (piece,), (case,) = integrand.pieces, integrand.cases
    is_whole = piece.differential.curve.degree == case.chart.algebra.dimension
    return piece.differential.curve.genus if is_whole and piece.decomposition.obstruction else None


def round_the_curve(tree: Tree, x: Tree, symbols: Symbols) -> Route:
    """Return a route for a large algebraic function. It may be the plain one."""
    if change := by_radical_sum(tree, x, symbols.fresh("u")):
        return Route(tree, x, [change], Reduction(rest=change.integrand), symbols)
    special = good_fibre(tree, x) if is_nested(tree) else None
    if special is not None and (genus := _obstructed_genus(special, x)) is not None:
        failure = Failure(ONE, tree, [], [], {(): ONE}, ONE, genus, "special values")
        return Route(tree, x, [], Reduction(failures=[failure]), symbols)
    return Route(
        tree, x, [], _by_outer_factors(tree, x, symbols.used) or Reduction(rest=tree), symbols
    )


def offending(tree: Tree) -> Tree:
    """Return the first part of a tree that no polynomial in logarithms and factors would have."""
    if tree.kind == "power" and has_call(tree) and (tree.value < 0 or tree.is_radical()):
        return tree
    if tree.kind == "call":
        is_quotient = tree.value in (*CIRCULAR, *HYPERBOLIC) and tree.value not in WAVES
        is_tower = len([part for part in tree.arguments if part.varies]) > 1
        return tree if is_quotient or is_tower or any(map(has_call, tree.arguments)) else ONE
    return next((part for part in map(offending, tree.arguments) if part != ONE), ONE)
