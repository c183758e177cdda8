"""One definite integral, for one case of its parameters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..expressions.context import Context
from ..expressions.tree import ZERO, Tree
from ..reading.pieces import Integrand
from ..reading.substitution import Substitution
from ..real.cells import CORNERS, Cell, cells
from ..real.formulas import Formula
from ..real.interval import Divergent, Interval, Unresolved
from ..real.limits import poles
from ..special.remainders import Kinds


@dataclass(frozen=True)
class Primitive:
    """What the indefinite integrator found: an ``elementary`` part and a ``remainder``.

    Both hold for generic parameters, where the ``excluded`` indicators are 0. An algebraic
    remainder has its ``pieces``. Any other may have a ``change`` of the variable that makes it
    algebraic, and a way to its integral in ``special`` functions with what that leaves.
    """

    elementary: Tree
    remainder: Tree = ZERO
    excluded: list[Tree] = field(default_factory=list)
    pieces: Integrand | None = None
    change: Substitution | None = None
    special: Callable[[], tuple[Tree, Tree]] | None = None


Method = Callable[["DefiniteIntegral"], Tree | None]


@dataclass(frozen=True)
class Means:
    """The ``methods`` in their order, the indefinite ``integrator``, and the ``kinds`` allowed."""

    methods: tuple[Method, ...]
    integrator: Callable[[Tree, Tree], Primitive | None]
    kinds: Kinds
    within_periods: dict[object, Formula] = field(default_factory=dict)
    """The integrals up to a free point of a period, which the cases of one problem share."""


@dataclass(frozen=True, eq=False)
class DefiniteIntegral:
    """The integral of a simplified ``function`` of ``x``, from ``start`` to ``stop``.

    If it ``is_finite_part``, its poles are known to cancel as a principal value has them do. If it
    ``is_within_period``, it is a part of one over many periods.
    """

    function: Tree
    x: Tree
    start: Tree
    stop: Tree
    context: Context
    means: Means
    is_finite_part: bool = False
    is_within_period: bool = False

    def value(self) -> Tree:
        """Return the value by the first method that applies. The last one always does."""
        values = (method(self) for method in self.means.methods)
        return next(value for value in values if value is not None)

    def of(self, function: Tree, interval: Interval | None = None) -> DefiniteIntegral:
        """Return the integral of another function, perhaps over another interval."""
        found = replace(self, function=self.context.simplified(function))
        return replace(found, start=interval.low, stop=interval.high) if interval else found

    @cached_property
    def interval(self) -> Interval:
        """The interval, once the limits are known to be in order."""
        return Interval(self.x, self.start, self.stop, self.context)

    @cached_property
    def primitive(self) -> Primitive | None:
        """The indefinite integral, unless the integrator has none."""
        nodes = (node for node in self.function.nodes() if node.varies)
        if any(node.value in (*CORNERS, "cases", "real_part") for node in nodes):
            return None
        return self.means.integrator(self.function, self.x)

    @cached_property
    def convergent_cells(self) -> list[Cell] | None:
        """The cells of the function, if convergence is proved. Divergence raises ``Divergent``."""
        try:
            parts = cells(self.function, self.interval)
            for index, direction in () if self.is_finite_part else poles(parts):
                raise Divergent.at(self.x, parts[index].interval.end(direction))
        except Unresolved:
            return None
        return parts
