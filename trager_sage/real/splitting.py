r"""
Work that needs a sign, done for each sign, and joined where the results are proved to agree.

A value is right at all the allowed parameters where it is defined. So each quantity that was taken
to be nonzero gets a case of its own, unless the formula divides by it and its zeros are a thin set
of real values.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: m, n = var('m n')
    sage: integrate(cos(n*x), x, -1, 1)
    2*sin(n)/n
    sage: assume(m, n, 'integer'); assume(m > 0, n > 0)
    sage: integrate(sin(m*x)*sin(n*x), x, 0, pi)
    cases(((m == n, 1/2*pi), (1, 0)))
    sage: forget()
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ..expressions.context import Context, Undecided
from ..expressions.enclosure import is_number
from ..expressions.opening import written
from ..expressions.signs import NEGATIVE, NULL, POSITIVE, REAL, Signs
from ..expressions.tree import ZERO, Tree, call, mul, scale
from ..steps import step
from .boundaries import boundary, is_thin
from .equations import with_linear_solutions, with_root
from .formulas import Formula, Region, Split, covers, relation, size
from .held import is_integral
from .interval import Divergent, UndefinedIntegrand, Unresolved
from .textbook import with_moduli

MOST_CASES = 600
"""The work is not done more often than this."""

Work = Callable[[Context], Tree]


class Unsettled(Unresolved):
    """The work asks a question of its own by which the range cannot be split."""


@dataclass(frozen=True)
class Outcome:
    """A ``formula``, and the ``regions`` on which it is right; or an ``error`` for all of them."""

    formula: Formula = None
    regions: list[Region] = field(default_factory=list)
    error: ValueError | None = None


def _has_integral(formula: Formula) -> bool:
    if isinstance(formula, Split):
        return _has_integral(formula.then) or _has_integral(formula.otherwise)
    return formula is not None and any(map(is_integral, formula.nodes()))


def _depends(quantity: Tree, signs: Signs) -> ValueError:
    return ValueError(
        f"convergence depends on the sign of {written(quantity)}: "
        f"give it, as in assume({relation(quantity, signs)})"
    )


def _or_undefined(outcome: Outcome, context: Context) -> Outcome:
    """Give no value on a region where the integrand has none."""
    is_undefined = isinstance(outcome.error, UndefinedIntegrand)
    return Outcome(None, [Region(context, None)]) if is_undefined else outcome


class _Cases:
    def __init__(self, work: Work) -> None:
        self.work, self.count, self.thinness, self.is_split = work, 0, 0, False

    def outcome(self, context: Context) -> Outcome:
        self.count += 1
        if self.count > MOST_CASES:
            raise Unresolved(
                f"the value has over {MOST_CASES} cases: assume more of the parameters"
            )
        try:
            context = with_linear_solutions(context)
            try:
                value = self.work(context)
            except Undecided as question:
                if not (question.is_zero_test and context.is_zero(question.quantity)):
                    raise
                # A formula fails on the zeros of an equation that is not yet solved.
                is_new = context.simplified(question.quantity) != ZERO
                stated = context.given(question.quantity, NULL)
                if is_new and (solved := with_linear_solutions(stated)) is not stated:
                    return self.outcome(solved)
                if (rooted := with_root(stated)) is None:
                    # Before any split, the equation follows from the assumptions.
                    kind = Unsettled if self.is_split else Unresolved
                    reason = f"cannot use the equation {written(question.quantity)} == 0"
                    raise kind(reason) from None
                return self.outcome(rooted)
        except Divergent as error:
            return Outcome(None, [Region(context, None)], error)
        except UndefinedIntegrand as error:
            return Outcome(error=error)
        except Undecided as question:
            return self._split(boundary(question, context), context)
        return Outcome(value, [Region(context, value)])

    def _case(self, quantity: Tree, signs: Signs, context: Context) -> Outcome:
        step("a case of the parameters")
        return self.outcome(context.given(quantity, signs))

    def _split(self, question: Undecided, context: Context) -> Outcome:
        quantity, signs = question.quantity, context.signs(question.quantity)
        if is_number(quantity):
            raise ValueError(
                f"{written(quantity)} seems to be zero or real, but that cannot be proved"
            )
        if not (signs <= REAL or question.is_zero_test) or len(signs) == 1:
            raise Unsettled(f"the assumptions do not settle whether {written(quantity)} is real")
        self.is_split = True
        halves = (signs - NULL,) if question.is_zero_test else (NEGATIVE, POSITIVE)
        sides = [(some, self._case(quantity, some, context)) for some in halves if some & signs]
        if any(side.regions and not side.error for _, side in sides):
            sides = [(s, _or_undefined(side, context.given(quantity, s))) for s, side in sides]
        sides = self._joined(
            quantity, [side for side in sides if side[1].regions] or sides[:1], context
        )
        if 0 in signs:
            sides = self._with_boundary(question, sides, context)
        if not sides:
            return Outcome()
        *firsts, (_, last) = sides
        formula = last.formula
        for some, side in reversed(firsts):
            formula = Split(quantity, some, side.formula, formula)
        return Outcome(
            formula, [region for _, side in sides for region in side.regions], last.error
        )

    def _joined(
        self, quantity: Tree, sides: list[tuple[Signs, Outcome]], context: Context
    ) -> list[tuple[Signs, Outcome]]:
        """Return one side for two, if one formula serves for both."""
        if len(sides) < 2:
            return sides
        (_, below), (_, above) = sides
        regions, both = below.regions + above.regions, NEGATIVE | POSITIVE
        if below.error and above.error:
            return [(both, Outcome(None, regions, above.error))]
        if (below.error or above.error) and self.thinness:
            # On a thin set nothing is asked: where there is no value, the formula has none.
            return [(some, Outcome(side.formula, side.regions)) for some, side in sides]
        if below.error or above.error:
            raise _depends(quantity, POSITIVE if below.error else NEGATIVE)
        for first, second in sorted(
            [(above, below), (below, above)], key=lambda p: size(p[0].formula)
        ):
            if covers(first.formula, second.regions):
                return [(both, Outcome(first.formula, regions))]
        if isinstance(above.formula, Tree) and covers(scale(above.formula, -1), below.regions):
            signed = with_moduli(mul(call("sgn", quantity), above.formula), context)
            return [(both, Outcome(signed, regions))]
        return sorted(sides, key=lambda side: isinstance(side[1].formula, Split))

    def _with_boundary(
        self, question: Undecided, sides: list[tuple[Signs, Outcome]], context: Context
    ) -> list[tuple[Signs, Outcome]]:
        """Give the zeros of a quantity to a side whose formula may have them, or else a case."""
        quantity = question.quantity
        on_zeros = with_linear_solutions(context.given(quantity, NULL))

        def with_side(own: Outcome) -> list[tuple[Signs, Outcome]] | None:
            for index, (some, side) in enumerate(sides):
                if side.regions and covers(side.formula, own.regions):
                    wider = Outcome(side.formula, side.regions + own.regions, side.error)
                    return [*sides[:index], (some | NULL, wider), *sides[index + 1 :]]
            return None

        undefined, thin = Outcome(None, [Region(on_zeros, None)]), is_thin(quantity, context)
        # The edge of the range, the real axis, and a limit at a singular point keep their values.
        is_inner = question.is_zero_test and context.weak_sign(quantity) is None
        is_inner &= all(node.value != "imag_part" for node in quantity.nodes())
        is_inner &= not any(
            getattr(side.formula, "quantity", None) == quantity for _, side in sides
        )
        errors = [side.error for _, side in sides if side.error and side.regions]
        if thin and is_inner and (self.thinness or not errors) and (found := with_side(undefined)):
            return found
        self.thinness += thin
        try:
            own = self.outcome(on_zeros)
        except (Unresolved, ValueError, ZeroDivisionError):
            if not thin:
                raise
            own = undefined
        finally:
            self.thinness -= thin
        if not any(side.regions for _, side in sides):
            return [(NULL, own)] if own.regions or not sides else sides
        own = own if thin else _or_undefined(own, on_zeros)
        if own.formula is not None and any(side.error for _, side in sides):
            if thin and is_inner and errors:
                error = Divergent(
                    f"{errors[0].args[0].removeprefix('Integral is divergent. ')} "
                    f"It may converge under assume({relation(quantity, NULL)})."
                )
                return [(some | NULL, replace(side, error=error)) for some, side in sides]
            if not self.thinness:
                raise _depends(quantity, NULL)
            sides = [(some, Outcome(side.formula, side.regions)) for some, side in sides]
        if thin and _has_integral(own.formula) and not _has_integral(sides[-1][1].formula):
            own = undefined
        return with_side(own) or [(NULL, own), *sides]


def by_cases(work: Work, context: Context) -> Outcome:
    """Return a formula for all allowed parameters. A sign that decides convergence is asked for."""
    if context.is_empty():
        raise ValueError("the assumptions contradict each other")
    outcome = _Cases(work).outcome(context)
    if outcome.error or not outcome.regions:
        raise outcome.error or ValueError("the assumptions contradict each other")
    return outcome
