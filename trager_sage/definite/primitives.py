"""The indefinite integrator, as the definite one sees it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ..bounds import limits
from ..expressions.assumptions import Assumptions, assuming
from ..expressions.context import Context
from ..expressions.functions import has_call, total
from ..expressions.opening import closed, opened, substituted
from ..expressions.tree import ZERO, Tree, free_symbols, rewrite
from ..indefinite.summands import summands
from ..indefinite.verdict import decide_tree
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..reading.transcendentals import opaque_constants
from ..real.parameters import has_complex_roots
from ..special.remainders import Kinds
from ..transcendental.atoms import Symbols
from ..transcendental.routes import with_deep_roots
from ..writing import presentation
from .integral import Primitive

DEEP = 12
"""A root of a higher index is first taken for a hyperexponential factor, which needs no curve."""


@dataclass(frozen=True)
class Integrator:
    """Integrates each function once, under some ``facts``, and binds no ``used`` name."""

    facts: Assumptions
    used: frozenset[str]
    method: type[Decomposition]
    kinds: Kinds
    is_plain: bool
    _known: dict[Tree, Primitive | None] = field(default_factory=dict)

    def __call__(self, function: Tree, x: Tree) -> Primitive | None:
        if function not in self._known:
            with assuming(self.facts):
                self._known[function] = self._by_aliases(closed(function), x) or self._primitive(
                    closed(function), x
                )
        return self._known[function]

    def _by_aliases(self, function: Tree, x: Tree) -> Primitive | None:
        """Take functions of parameters for new ones. Only a "no" would need their relations."""
        leaves = [
            c for c in opaque_constants(function) if free_symbols(c) or opened(c).value == "exp"
        ]
        if not leaves:
            return None
        symbols = Symbols(set(self.used))
        aliases = {leaf: symbols.new(leaf) for leaf in leaves}
        found = replace(self, used=frozenset(symbols.used))._primitive(
            rewrite(function, aliases.get), x
        )
        if found is None or found.remainder != ZERO or found.excluded:
            return None
        back = {symbol: opened(leaf) for leaf, symbol in aliases.items()}
        return Primitive(substituted(opened(found.elementary), back))

    def _primitive(self, function: Tree, x: Tree) -> Primitive | None:
        shallow = with_deep_roots(function, DEEP)
        found = self._by_summands(shallow, x) if has_call(shallow) else None
        if has_call(with_deep_roots(function, limits.field_degree)) or (
            found and found.remainder == ZERO
        ):
            return found
        verdict = decide_tree(function, x, [], self.method)
        pieces = verdict.integrand
        logarithms = self._logarithms(pieces, is_plain=self.is_plain)
        if has_complex_roots(logarithms, Context.of(self.facts)):
            logarithms = self._logarithms(pieces, is_plain=True)
        elementary = total(presentation.algebraic_part(pieces), logarithms)
        excluded = [region.indicator for region in verdict.excluded]
        return Primitive(elementary, presentation.remainder(pieces), excluded, pieces)

    def _logarithms(self, pieces: Integrand, *, is_plain: bool) -> Tree:
        style = presentation.style_for(self.used | pieces.symbols, is_plain=is_plain)
        return presentation.logarithmic_part(pieces, style)

    def _by_summands(self, function: Tree, x: Tree) -> Primitive | None:
        """Without a verdict there is no antiderivative, but there is still a definite integral."""
        with suppress(ValueError, NotImplementedError, ArithmeticError):
            parts = summands(function, x, self.used | {x.value}, self.method)
            first, way = parts[0], parts[0].route
            is_algebraic = not (first.failures or way.changes or way.symbols.weights)
            return Primitive(
                total(
                    *(
                        u
                        for part in parts
                        for u in (part.closed, part.logarithms(is_plain=self.is_plain))
                    )
                ),
                ZERO if first.is_elementary else first.remainder,
                [part.route.back(u) for part in parts for u in part.unreached],
                first.inner.integrand if is_algebraic else None,
                way.changes[0] if way.changes and len(parts) == 1 else None,
                partial(first.special, self.kinds) if way.changes and not first.failures else None,
            )
        return None
