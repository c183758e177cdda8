"""An indefinite integral: some changes of the variable, and a part for each case."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from ..expressions.functions import has_call, total
from ..expressions.joined_powers import joined_powers
from ..expressions.sampling import Assignment
from ..expressions.tree import ONE, ZERO, Tree, add, call, mul
from ..integration.decomposition import Decomposition
from ..reading.circular import Circular
from ..reading.pieces import Equations
from ..reading.substitution import Substitution
from ..reading.transcendentals import NormalForm, are_plainly_independent, opaque_constants
from ..reading.weights import Symbols
from ..reading.witness import Search, is_empty
from ..real.removable import smooth_poles, without_removable
from ..steps import step
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.periodic import periodic_logarithms
from .parts import Part, TowerPart
from .verdict import NO_POINT


@dataclass(frozen=True, eq=False)
class Question:
    """A ``function`` of ``x`` and of the roots of some ``equations``, and how to decide it."""

    function: Tree
    x: Tree
    equations: Equations
    used: frozenset[str]
    """The names that no new symbol may have."""
    method: type[Decomposition]


@dataclass(eq=False)
class IndefiniteIntegral:
    """The ``parts`` of an integral after some ``changes``. If any is obstructed, the first is.

    The indicators of where the integrand is ``undefined``, and of the obstructed cases that are
    ``unreached``, are in the last variable. Where a ``condition`` holds, the ``special`` integral
    takes this one's place.
    """

    question: Question
    changes: list[Substitution]
    symbols: Symbols
    parts: list[Part]
    undefined: list[Tree] = field(default_factory=list)
    unreached: list[Tree] = field(default_factory=list)
    special: tuple[Tree, IndefiniteIntegral] | None = None

    @property
    def variable(self) -> Tree:
        """The last variable."""
        return self.changes[-1].u if self.changes else self.question.x

    @property
    def is_elementary(self) -> bool:
        """Whether nothing is left."""
        return self.parts[0].is_elementary

    @cached_property
    def is_algebraic(self) -> bool:
        """Whether this is the verdict of Trager's algorithm on the integrand as it stands."""
        part = self.parts[0]
        return not (self.changes or part.obstacles or isinstance(part, TowerPart))

    def back(self, tree: Tree, *, skipped: int = 0) -> Tree:
        """Return a function of the last variable, or of an earlier one, in terms of ``x``."""
        if not skipped and not self.is_algebraic:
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

    def style(self, *, is_plain: bool = False) -> Style:
        """Return a style whose bound variables capture nothing."""
        used = self.parts[0].inner.integrand.symbols if self.is_algebraic else self.symbols.used
        return presentation.style_for(used, is_plain=is_plain)

    def indicators(self, *, are_undefined: bool) -> list[Tree]:
        """Return where the integrand has no value, or else where the answer might not hold."""
        found = list(self.undefined if are_undefined else self.unreached)
        for part in self.parts:
            inner = (
                part.inner.integrand.undefined
                if are_undefined
                else [r.indicator for r in part.inner.excluded]
            )
            found += (mul(part.indicator, part.named(u)) for u in inner)
        is_proved = are_undefined or self.is_algebraic
        return [u for u in map(self.back, found) if is_proved or not is_empty(u)]

    @cached_property
    def _smooth_poles(self) -> list[list[Tree]]:
        """The poles of each algebraic integral that only a conjugate of the integrand has."""
        question, last = self.question, self.changes[-1] if self.changes else None
        if isinstance(last, Circular) or question.equations or question.function == ZERO:
            return [[] for _ in self.parts]
        function = last.integrand if last else question.function
        return [
            [] if p.equations else list(smooth_poles(function, p.inner.integrand))
            for p in self.parts
        ]

    def _with_values(self, index: int, tree: Tree) -> Tree:
        points = self._smooth_poles[index] if tree != ZERO else []
        return without_removable(tree, self.variable, points) if points else tree

    @cached_property
    def _closed(self) -> Tree:
        step("writing the algebraic part")
        terms = []
        for i, part in enumerate(self.parts):
            algebraic = self._with_values(i, presentation.algebraic_part(part.inner.integrand))
            own = total(*map(self.back, (part.exact, part.named(algebraic))))
            terms.append(mul(self.back(part.indicator), own))
        return total(*terms)

    @property
    def closed(self) -> Tree:
        """The part of the integral that needs no new logarithm, in any case."""
        return ZERO if self.special else self._closed

    def _logarithms_of(self, index: int, style: Style) -> Tree:
        part, last = (
            self.parts[index],
            self.changes[-1] if self.changes and not style.is_plain else None,
        )
        integrand, upper = part.inner.integrand, part.logarithms(style)
        is_own = last is not None and not self.symbols.weights and part.named(ONE) == ONE
        if (
            isinstance(last, Circular)
            and is_own
            and all(y == last.conic.w for y, _ in part.equations)
        ):
            lower = self.back(periodic_logarithms(last.conic, integrand, style), skipped=1)
            return total(self.back(upper), lower)
        tree = ZERO
        if any(piece.decomposition.logarithmic.logarithms for piece in integrand.pieces):
            step("writing the logarithms")
            tree = presentation.logarithmic_part(integrand, style)
            tree = part.named(tree if style.is_plain else self._with_values(index, tree))
        if last is None or not is_own:
            return self.back(total(upper, tree))
        return self.back(last.logarithms(total(upper, tree)), skipped=1)

    def logarithms(self, *, is_plain: bool = False) -> Tree:
        """Return the new logarithms."""
        style, pairs = self.style(is_plain=is_plain), enumerate(self.parts)
        whole = total(
            *(mul(self.back(p.indicator), self._logarithms_of(i, style)) for i, p in pairs)
        )
        if self.special is None:
            return whole
        condition, other = self.special
        special = total(other.closed, other.logarithms(is_plain=is_plain))
        return call("cases", condition, special, call(">", ONE), total(self._closed, whole))

    @cached_property
    def remainder(self) -> Tree:
        """All that is left of the integrand."""
        terms: list[Tree] = []
        for part in self.parts:
            algebraic = part.named(presentation.remainder(part.inner.integrand))
            own = (*(obstacle.function for obstacle in part.obstacles), algebraic)
            terms += (self.by_x(mul(part.indicator, term)) for term in own if term != ZERO)
        return total(*terms)

    def search(self, *trees: Tree) -> Search:
        """Return a search in ``x``, which knows the radicals of some functions."""
        return Search(add(self.question.function, *trees), self.question.x, self.question.equations)

    def obstructed(self, part: Part) -> tuple[Tree, Tree]:
        """Return where a part is obstructed, as an indicator, and what is at fault, by ``x``."""
        if part.obstacles:
            return self.back(part.indicator), self.by_x(part.obstacles[0].function)
        region = part.inner.regions[0]
        indicator = mul(part.indicator, part.named(region.indicator))
        return self.back(indicator), self.by_x(part.named(presentation.obstructing(region)))

    def point_of(self, part: Part, at: Assignment | None = None) -> Assignment | None:
        """Return a point where a part is obstructed, perhaps with some given coordinates."""
        indicator, function = self.obstructed(part)
        nonzero = [function] if part.obstacles or self.symbols.weights else []
        found = self.search(indicator).find([indicator], nonzero, at)
        return None if found is None else found[1]

    @cached_property
    def witness(self) -> Assignment:
        """A point at which the integral is obstructed."""
        part = self.parts[0]
        if self.is_algebraic and not has_call(self.question.function):
            return part.inner.witness
        is_own = self.is_algebraic
        found = self.search().completed(part.inner.witness) if is_own else self.point_of(part)
        if found is None:
            raise NotImplementedError(NO_POINT)
        return found

    @property
    def opaque_constants(self) -> list[Tree]:
        """The constants that were taken for parameters."""
        towers = (part.tower for part in self.parts if isinstance(part, TowerPart))
        made = (
            *(c for t in towers for c in t.plan.constants),
            *(c.integrand for c in self.changes),
        )
        return opaque_constants(self.question.function, *made)

    @cached_property
    def constants(self) -> list[Tree]:
        """The constants that a "no" takes to be algebraically independent."""
        part, form = self.parts[0], NormalForm()
        if not isinstance(part, TowerPart) and not part.obstacles:
            return part.inner.constants
        found = self.opaque_constants
        if are_plainly_independent(found):
            return []
        atoms = opaque_constants(*form.of(found))
        found = atoms if len(atoms) < len(found) else found
        return [] if len(found) == 1 and atoms and form.are_independent(atoms) else found
