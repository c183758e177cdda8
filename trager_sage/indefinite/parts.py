"""The integral for one case of the constants and the radicals, in the last variable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

from ..constants.elements import Stored
from ..expressions.functions import has_call, total
from ..expressions.tree import ONE, ZERO, Tree, mul, power, rewrite
from ..integration.decomposition import Decomposition
from ..reading.pieces import Equations, Integrand
from ..reading.substitution import variable_for
from ..reading.towers import Tower
from ..risch.algorithm import integrate
from ..risch.fields import Algebraic, Line
from ..risch.integral import Failure, Integral
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.periodic import periodic_logarithms
from ..writing.tower_logarithms import tower_logarithms
from ..writing.towers import Writer
from .verdict import Verdict, decide_tree

NOTHING_LEFT = Verdict(Integrand([]), [])


@dataclass(frozen=True)
class Obstacle:
    """A function that is not elementary, for a reason of some ``kind``, and what will ``write`` it.

    It lies on a curve of some ``genus``. In a tower it is a ``failure``, on the floor of a
    ``monomial``.
    """

    kind: str
    write: Callable[[], Tree]
    genus: int
    monomial: Tree | None = None
    failure: Failure | None = None

    @cached_property
    def function(self) -> Tree:
        """The function. A verdict alone does not need its short form."""
        return self.write()


@dataclass(eq=False)
class Part:
    """An algebraic function, with the verdict ``inner``, and some ``obstacles`` besides it.

    It counts where the ``indicator`` is 1. The ``equations`` define its other variables.
    """

    inner: Verdict = NOTHING_LEFT
    equations: Equations = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)
    indicator: Tree = ONE

    @property
    def is_elementary(self) -> bool:
        """Whether nothing is left."""
        return not self.obstacles and not self.inner.regions

    @property
    def exact(self) -> Tree:
        """What the floors above the first give, but for their logarithms."""
        return ZERO

    def logarithms(self, style: Style) -> Tree:
        """Return the logarithms of those floors."""
        return ZERO

    def named(self, tree: Tree) -> Tree:
        """Put functions in the place of the variables that the first floor was given for them."""
        return tree


class TowerPart(Part):
    """The integral of the function of a ``tower``."""

    def __init__(self, tower: Tower, method: type[Decomposition]) -> None:
        self.tower, self.method, self.indicator = tower, method, tower.indicator
        self.found: Integral = integrate(tower.named.field, tower.function, tower.logands)
        self.obstacles = list(map(self._obstacle, self.found.failures))
        self.inner, self.equations, self._variables = NOTHING_LEFT, [], dict[Tree, Tree]()
        if self.found.rest is not None:
            self._take_rest(self.found.rest[1])

    @cached_property
    def writer(self) -> Writer:
        """What writes the elements of the tower."""
        return Writer(self.tower)

    def _obstacle(self, failure: Failure) -> Obstacle:
        floor, writer = failure.floor, self.writer
        monomial = writer.plain(self.tower.named.tree(floor.line))
        write = partial(writer.tree, failure.remainder)
        return Obstacle(failure.kind, write, failure.genus, monomial, failure)

    def _take_rest(self, rest: Stored) -> None:
        """Hand the first floor to Trager's algorithm, with radicals or else with equations."""
        named, x = self.tower.named, self.tower.plan.x
        floor = (f for f in named.field.tower if isinstance(f, Algebraic) and f.line.is_first)
        roots = [*zip(named.constant_roots, named.constant_extensions, strict=True)]
        roots += [(named.tree(f), f.field) for f in floor]
        writer = self.writer
        if any(
            has_call(t) or {n for n in t.nodes() if n.kind == "variable"} - {x} for t, _ in roots
        ):
            fresh = self.tower.plan.symbols.fresh
            others = {
                t: t if t.kind == "variable" else variable_for(fresh("y"), t) for t, _ in roots
            }
            self._variables, writer = {y: t for t, y in others.items()}, Writer(self.tower, others)
            self.equations = [
                (others[tree], list(map(writer.tree, extension.modulus.coeffs())))
                for tree, extension in roots
            ]
        self.inner = decide_tree(writer.tree(rest), x, self.equations, self.method)

    def named(self, tree: Tree) -> Tree:
        return self.writer.plain(rewrite(tree, self._variables.get)) if self._variables else tree

    @cached_property
    def exact(self) -> Tree:  # type: ignore[override]
        sums: dict[Line, Stored] = {}
        for floor, value in self.found.exact:
            sums[floor.line] = self.tower.named.field.field(value) + sums.get(floor.line, 0)
        return self.writer.sum(list(filter(None, sums.values())))

    def _rational_part(self, line: Line, style: Style) -> Tree:
        """Integrate by a monomial, where that is all that varies."""
        named, monomial = self.tower.named, self.tower.named.tree(line)
        conic = next((conic for conic in named.conics if conic.u == monomial), None)
        u, names = (
            monomial if conic else variable_for("the monomial", monomial),
            named.names(line.below),
        )
        terms = (
            mul(names.polynomial(part.numerator, u), power(names.polynomial(part.prime, u), -1))
            for part in self.found.rational
            if part.line is line
        )
        # A locally constant root is one more parameter here.
        symbols = {
            root: self.tower.plan.symbols.new(self.writer.plain(root))
            for root in named.constant_roots
        }
        integrand = decide_tree(rewrite(total(*terms), symbols.get), u, [], self.method).integrand
        # A relation among the constants can make simple poles meet.
        tree, periodic = presentation.algebraic_part(integrand), ZERO
        if conic and not style.is_plain:
            periodic = periodic_logarithms(conic, integrand, style)
        else:
            tree = total(tree, presentation.logarithmic_part(integrand, style))
        return total(periodic, self.writer.plain(rewrite(tree, {u: monomial}.get)))

    def logarithms(self, style: Style, line: Line | None = None) -> Tree:
        lines = dict.fromkeys(p.line for p in self.found.rational if line in (None, p.line))
        found = [one for one in self.found.logarithms if line in (None, one.floor.line)]
        own = tower_logarithms(self.writer, found, style) if found else ZERO
        return total(own, *(self._rational_part(line, style) for line in lines))
