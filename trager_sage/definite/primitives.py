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
from ..indefinite.decision import integrate
from ..indefinite.deep_roots import with_deep_roots
from ..indefinite.integral import Question
from ..indefinite.special_forms import in_special_functions
from ..indefinite.verdict import decide_tree
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..reading.transcendentals import opaque_constants
from ..reading.weights import Symbols
from ..real.parameters import has_complex_roots
from ..special.remainders import Kinds
from ..writing import presentation
from .integral import Primitive

DEEP = 12
"""A root of a higher index is first taken for an exponential, which needs no curve."""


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
        found = self._in_tower(shallow, x) if has_call(shallow) else None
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

    def _in_tower(self, function: Tree, x: Tree) -> Primitive | None:
        """Without a verdict there is no antiderivative, but there is still a definite integral."""
        with suppress(ValueError, NotImplementedError, ArithmeticError):
            found = integrate(Question(function, x, [], self.used | {x.value}, self.method))
            (first, *others), changes = found.parts, found.changes
            is_algebraic = not (
                first.obstacles or first.equations or others or changes or found.symbols.weights
            )
            return Primitive(
                total(found.closed, found.logarithms(is_plain=self.is_plain)),
                ZERO if found.is_elementary else found.remainder,
                found.indicators(are_undefined=False),
                first.inner.integrand if is_algebraic else None,
                changes[0] if changes else None,
                partial(in_special_functions, found, self.kinds),
            )
        return None
