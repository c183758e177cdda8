"""Definite integrals: of an algebraic function, and by the route of any other."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import ctx
from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.assumptions import assumed, assuming, names_in
from ..expressions.balls import of_number
from ..expressions.functions import has_call, in_waves
from ..expressions.to_sage import write
from ..expressions.tree import ZERO, Tree, add, free_symbols
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..real.definite import definite_integral, regular_integral
from ..real.legs import Leg, Turns, monotone_legs
from ..real.path import path
from ..real.primitive import Primitive
from ..real.sample import Divergent, Unsettled
from ..real.short_values import short_value
from ..real.tidy import tidy
from ..real.unevaluated import unevaluated_integral
from ..special.remainders import Kinds
from ..transcendental.angles import Angle
from ..transcendental.circular import Circular, on_conic
from ..transcendental.routes import by_angle, with_deep_roots
from ..writing import presentation
from .options import Options
from .summands import OutsideClasses, Summand, summands
from .verdict import decide_tree

DEEP = 12
"""A root of a higher index is first tried as a hyperexponential factor: its series is shorter."""


@dataclass(frozen=True)
class Span:
    """The variable ``x`` between two ``ends``, where some names are ``used``."""

    x: Tree
    ends: tuple[Expression, Expression]
    options: Options
    used: frozenset[str]
    method: type[Decomposition]
    is_substituted: bool = False

    @property
    def _kinds(self) -> Kinds:
        return Kinds(self.options.elliptic, self.options.special)

    def of_pieces(self, function: Tree, integrand: Integrand, closed: Tree = ZERO) -> Expression:
        """Integrate the sum of some pieces and the derivative of a ``closed`` part."""
        used = self.used | integrand.symbols | names_in(*self.ends)
        style = presentation.style_for(used, is_plain=self.options.plain)
        with path(function, self.x, *self.ends) as way:
            way.is_principal = self.options.principal_value
            way.folds_simple_poles = self.is_substituted
            return definite_integral(
                way, Primitive(function, integrand, style, self._kinds, closed)
            )

    def by_deep_roots(self, function: Tree) -> Expression | None:
        """Integrate an algebraic function without its curve, if that is possible and pays."""
        with suppress(ArithmeticError, NotImplementedError, OutsideClasses):
            if (tree := with_deep_roots(function, DEEP)) != function:
                value = self.of(tree)
                return None if "integrate(" in repr(value) else value
        return None

    def of(self, function: Tree) -> Expression:
        """Integrate any function."""
        if not has_call(function):
            return self.of_pieces(
                function, decide_tree(function, self.x, [], self.method).integrand
            )
        if str(self.ends[0]) == str(self.ends[1]):
            return SR.zero()
        values, errors = [], []
        for part in summands(function, self.x, self.used, self.method):
            try:
                values.append(self._substituted(part) if part.route.changes else self._direct(part))
            except Divergent as error:
                errors.append(error)
        if errors[1:]:
            raise NotImplementedError("terms of different classes diverge, and their sum may not")
        if errors:
            raise errors[0]
        return sum(values, SR.zero())

    def _direct(self, part: Summand) -> Expression:
        way = part.route
        if part.is_elementary and way.symbols.weights:
            return self.of_pieces(way.function, Integrand([]), add(part.closed, part.logarithms()))
        if not (part.failures or way.symbols.weights):
            return self.of_pieces(way.function, part.inner.integrand, way.reduction.closed)
        with path(way.function, self.x, *self.ends) as interval:
            interval.line.order(interval.low, interval.high)
            interval.is_principal = self.options.principal_value
            interval.convergent_corners(way.function)
            if interval.folds:
                raise NotImplementedError(
                    "this principal value has no closed form that is known here"
                )
        return unevaluated_integral(write(way.function), write(self.x), *self.ends)

    def _legs(self, part: Summand) -> list[Leg]:
        way, change = part.route, part.route.changes[0]
        function = in_waves(way.function)
        if function != way.function or isinstance(change, Circular):
            angle = Angle.of(function, self.x)
            assert angle is not None
            if angle.sign <= 0:
                change = angle.by_exponential(function, change.u.value)
            elif function != way.function or self.options.principal_value:
                change = by_angle(angle, function, way.symbols, ("half",))
        if not isinstance(change, Circular):
            legs = monotone_legs(change, *self.ends)
        else:
            try:
                legs = Turns(change).between(*self.ends)
            except NotImplementedError:
                # The legs of the half angle are twice as long.
                change = on_conic(change.conic.angle, function, (change.u.value, "_"), ("half",))
                legs = Turns(change).between(*self.ends)
        return [replace(leg, variable=change.u, value=change.value) for leg in legs]

    def _on_leg(self, leg: Leg, used: frozenset[str]) -> Expression:
        facts, inner = (
            assumed(),
            replace(self, x=leg.variable, ends=leg.ends, used=used, is_substituted=True),
        )
        try:
            with assuming(replace(facts, relations=(*facts.relations, *leg.facts))):
                return leg.times * inner.of(leg.integrand)
        except Divergent as error:
            if self.options.principal_value:
                raise NotImplementedError("no principal value is known here at this pole") from None
            raise leg.divergence(self.x, error) from None

    def _by_legs(self, part: Summand) -> Expression:
        legs, used = self._legs(part), frozenset(part.route.symbols.used)
        return short_value(tidy(sum((self._on_leg(leg, used) for leg in legs), SR.zero())))

    def _differences(self, antiderivative: Tree, value: Expression) -> Iterator[Expression]:
        """Yield the difference of an antiderivative at the ends, if no jump lies between them."""
        with suppress(ArithmeticError, ValueError, TypeError, RuntimeError), ctx.workprec(600):
            low, high = (write(antiderivative).subs({write(self.x): end}) for end in self.ends)
            if of_number(high - low).overlaps(of_number(value)):
                yield tidy(high - low)

    def _substituted(self, part: Summand) -> Expression:
        is_finite = not any(end.is_infinity() for end in self.ends)
        antiderivative, left = add(part.closed, part.logarithms(is_plain=self.options.plain)), ZERO
        if not part.is_elementary:
            special, left = part.special(self._kinds)
            antiderivative = add(antiderivative, special)
        values: list[Expression] = []
        if is_finite and left == ZERO:
            with path(part.route.function, self.x, *self.ends) as way:
                values += filter(
                    _is_found, [regular_integral(way, part.route.function, antiderivative)]
                )
        if not (values and part.is_elementary):
            with suppress(*[NotImplementedError, Unsettled][: 2 * len(values)]):
                values.append(self._by_legs(part))
            if (
                part.is_elementary
                and is_finite
                and not (free_symbols(antiderivative) or names_in(*self.ends))
            ):
                values += self._differences(antiderivative, values[0])
        return min(values, key=lambda value: len(repr(value)))


def _is_found(value: Expression | None) -> bool:
    return value is not None
