r"""
A definite integral for all the allowed values of its parameters.

The methods come in a fixed order, and each returns a proved value or ``None``. One that needs a
sign raises ``Undecided``, and is run again for each sign. Numbers enter once, at the end, as a net
under the proofs.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: a = var('a')
    sage: integrate(a*x/(x^2 + a^2)^(3/2), x, 0, oo)
    sgn(a)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from sage.symbolic.expression import Expression

from ..expressions.context import Context
from ..expressions.guesses import guess_point
from ..expressions.opening import PARTS, opened, substituted, written
from ..expressions.signs import NULL
from ..expressions.sums import collected
from ..expressions.tree import Tree, call, free_symbols, number, scale
from ..reading.transcendentals import without_disguises
from ..real.cells import is_entire
from ..real.formulas import Region, Split, written_formula
from ..real.held import held
from ..real.interval import Divergent, UndefinedIntegrand, Unresolved, order, written_end
from ..real.short_values import short_value
from ..real.splitting import Outcome, Unsettled, by_cases
from ..special.remainders import Kinds
from ..steps import step
from .antiderivatives import by_antiderivative, of_entire_function
from .check import check_value
from .continuation import complex_symbols, is_continued
from .integral import DefiniteIntegral, Means, Primitive
from .periodic import by_periods
from .principal_values import as_principal_value
from .reductions import by_constant_factor, by_corners, by_orientation
from .substitution import by_substitution

MOST_CHECKS = 3
NO_PRINCIPAL_VALUE = "this principal value has no closed form that is known here"


def left_unevaluated(integral: DefiniteIntegral) -> Tree:
    """Keep the integral sign, with one integral between any two singular points that move."""
    if integral.is_finite_part:
        raise Unresolved(NO_PRINCIPAL_VALUE)
    parts = [cell.interval for cell in integral.convergent_cells or ()]
    inner = [part.low for part in parts[1:] if free_symbols(part.low)]
    return collected(*(held(integral.function, part) for part in integral.interval.split(inner)))


METHODS = (
    by_constant_factor,
    of_entire_function,
    by_orientation,
    by_corners,
    by_antiderivative,
    by_substitution,
    by_periods,
    left_unevaluated,
)


@dataclass(frozen=True)
class Question:
    """The integral of a ``function`` of ``x`` between two ``ends``, as the user gave them."""

    function: Tree
    x: Tree
    ends: tuple[Tree, Tree]
    is_principal: bool
    asked: Expression
    """The function in the symbolic ring, before anything was done to it."""

    def _integral(self, context: Context, means: Means) -> DefiniteIntegral:
        try:
            function, start, stop = map(context.simplified, (self.function, *self.ends))
        except ArithmeticError:
            raise UndefinedIntegrand(
                "a denominator of the integrand or of a limit is zero"
            ) from None
        return DefiniteIntegral(function, self.x, start, stop, context, means)

    def value(self, context: Context, means: Means) -> Tree:
        """Return the value in one case of the parameters."""
        integral, sign = self._integral(context, means), 1
        if self.is_principal and (sign := -order(integral.start, integral.stop, context)):
            start, stop = (integral.start, integral.stop)[::sign]
            integral = as_principal_value(replace(integral, start=start, stop=stop))
        value = scale(integral.value(), sign)
        looks_real = context.is_plainly_real(context.simplified(value))
        return short_value(value, context, is_real=not looks_real and is_real_valued(integral))

    def _by_cases(self, context: Context, means: Means) -> Outcome:
        try:
            return by_cases(partial(self.value, means=means), context)
        except Unsettled:
            if self.is_principal:
                raise Unresolved(NO_PRINCIPAL_VALUE) from None
        integral = self._integral(context, means)
        value = held(integral.function, integral.interval)
        return Outcome(value, [Region(context, value)])

    def outcome(self, context: Context, means: Means) -> Outcome:
        """Return the value in all cases. That for complex parameters is continued, if it can be."""
        symbols = complex_symbols(self.function, context)
        moduli = (n for n in self.function.nodes() if n.value in PARTS)
        is_analytic = not any(free_symbols(node) & symbols for node in moduli)
        on_axis, outcome = context.with_reals(symbol.value for symbol in symbols), None
        if symbols and is_analytic and not is_entire(self.function) and not on_axis.is_empty():
            with suppress(Divergent):
                outcome = self.outcome(on_axis, means)
        if outcome is None:
            return self._by_cases(context, means)
        integral = self._integral(context, means)
        if is_continued(outcome.formula, integral, symbols):
            return outcome
        if self.is_principal:
            raise Unresolved("a principal value needs real parameters here: assume that they are")
        formula, elsewhere = outcome.formula, held(integral.function, integral.interval)
        if formula == elsewhere:
            return outcome
        for symbol in sorted(symbols, key=lambda symbol: symbol.value):
            formula = Split(call("imag_part", symbol), NULL, formula, elsewhere)
        return replace(outcome, formula=formula)

    def guess_points(self, regions: list[Region]) -> Iterator[dict[Expression, Expression]]:
        """Yield a point of each region that has a value."""
        trees = [self.function, *self.ends]
        symbols = {symbol for tree in trees for symbol in free_symbols(tree)}
        for context in (region.context for region in regions if region.value is not None):
            free = {s: number(value) for s, value in guess_point(context, trees).items()}
            try:
                point = {s: substituted(context.simplified(s), free) for s in {*symbols, *free}}
                facts = context.facts_about(*trees)
                if all(_NUMBERS.signs(substituted(t, point)) <= signs for t, signs in facts):
                    if all(_is_on_step(s, value, context) for s, value in point.items()):
                        yield {written(s): written(_NUMBERS.simplified(point[s])) for s in symbols}
            except ArithmeticError:
                continue


_NUMBERS = Context()


def _is_on_step(symbol: Tree, value: Tree, context: Context) -> bool:
    modulus, residue = context.steps.get(symbol.value, (0, 0))
    value = _NUMBERS.simplified(value)
    return not modulus or (
        value.kind == "number" and value.bottom == 1 and value.top % modulus == residue
    )


def is_real_valued(integral: DefiniteIntegral) -> bool:
    """Tell whether the integrand is proved to be real between the limits."""
    context = integral.context
    if context.is_plainly_real(integral.function):
        return True
    sign = -order(integral.start, integral.stop, context) or 1
    start, stop = (integral.start, integral.stop)[::sign]
    return replace(integral, start=start, stop=stop).interval.context.is_plainly_real(
        integral.function
    )


def evaluate(
    question: Question,
    context: Context,
    integrator: Callable[[Tree, Tree], Primitive | None],
    kinds: Kinds,
) -> Expression:
    """Return the value by cases, after one check against the integral as it was asked."""
    means = Means(METHODS, integrator, kinds)
    opened_question = replace(question, function=opened(without_disguises(question.function)))
    outcome = opened_question.outcome(context, means)
    value = written_formula(outcome.formula)
    step("checking by quadrature")
    spread = outcome.regions[:: 1 + len(outcome.regions) // (MOST_CHECKS + 1)]
    check_value(
        question.asked,
        written(question.x),
        written_end(question.ends[0]),
        written_end(question.ends[1]),
        value,
        islice(opened_question.guess_points(spread), MOST_CHECKS),
        is_principal=question.is_principal,
    )
    return value
