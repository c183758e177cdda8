"""The answers to a problem, each worked out on demand as expressions and plain values."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeGuard

from sage.all import real_part
from sage.symbolic.expression import Expression

from ..definite.evaluation import Question, evaluate
from ..definite.primitives import Integrator
from ..expressions.assumptions import Assumptions, assumed, assuming, names_in
from ..expressions.cases import only_where_zero
from ..expressions.formulas import gap_density, without_domain
from ..expressions.functions import has_call, in_sines
from ..expressions.opening import opened, written
from ..expressions.sampling import EmptyRange, in_sage
from ..expressions.to_sage import write
from ..expressions.tree import ONE, ZERO, Tree, add, free_symbols
from ..function_fields.divisors import Divisor
from ..indefinite.summands import OutsideClasses
from ..indefinite.verdict import Verdict, decide
from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..reading.obstructed import obstructed_regions
from ..reading.pieces import Integrand
from ..real.continuity import across_corners, without_jumps
from ..real.interval import Divergent, UndefinedIntegrand, Unresolved, read_end
from ..real.parameters import on_real_line
from ..real.primitive import WholeLine
from ..real.real_special import real_special_form
from ..real.real_valued import RealDomain, by_signs
from ..real.removable import smooth_poles, without_removable
from ..special.remainders import Kinds
from ..steps import step
from ..verification.certificates import Certificate
from ..writing import presentation
from ..writing.conditions import conditions
from .facts import Facts, describe, evidence_divisor
from .options import Options
from .problem import FieldProblem, Problem, SymbolicProblem
from .story import Sentence, tell

METHODS = {"trager": Decomposition, "davenport": DavenportDecomposition}


class Solution:
    """The work on one problem. Each public method is a question that a result can ask.

    A stored result keeps its answers under the names of these methods.
    """

    def __init__(self, problem: Problem, algorithm: str) -> None:
        self.problem, self.algorithm = problem, algorithm

    def __reduce__(self) -> tuple[object, ...]:
        return Solution, (self.problem, self.algorithm)

    @cached_property
    def verdict(self) -> Verdict:
        """The pieces, and where they are obstructed."""
        problem, method = self.problem, METHODS[self.algorithm]
        if isinstance(problem, FieldProblem):
            integrand = problem.split().by_method(method)
            return Verdict(integrand, obstructed_regions(integrand))
        problem.require_algebraic()
        return decide(problem.tree, problem.x, problem.equations, method)

    @property
    def _integrand(self) -> Integrand:
        return self.verdict.integrand

    @cached_property
    def _algebraic(self) -> Tree:
        integrand = self._integrand
        step("writing the algebraic part")
        return presentation.algebraic_part(integrand)

    @cached_property
    def _logarithms(self) -> Tree:
        return self._logarithms_in(is_plain=False)

    def _logarithms_in(self, *, is_plain: bool) -> Tree:
        integrand = self._integrand
        if not any([piece.decomposition.logarithmic.logarithms for piece in integrand.pieces]):
            return ZERO
        step("writing the logarithms")
        style = presentation.style_for(integrand.symbols, is_plain=is_plain)
        return presentation.logarithmic_part(integrand, style)

    @cached_property
    def _smooth_poles(self) -> list[Tree]:
        problem = self.problem
        return list(smooth_poles(problem.tree, self._integrand)) if is_on_line(problem) else []

    def _with_values(self, part: Tree) -> Tree:
        if not self._smooth_poles:
            return part
        return without_removable(part, on_the_line(self.problem).x, self._smooth_poles)

    def _written(self, part: Tree) -> Expression:
        """Write a part of the integral. For a real variable it is real, and joined at corners."""
        problem = self.problem
        if not is_on_line(problem) or problem.x.value not in problem.facts.reals or part == ZERO:
            return write(part)
        domain = RealDomain(problem.tree, problem.x, is_demanded=False)
        return self._continued(domain, domain.form(part))

    def _continued(self, domain: RealDomain, part: Tree) -> Expression:
        problem = on_the_line(self.problem)

        if not problem.corners:
            return write(domain.written(part))
        form = domain.written(in_sines(part))
        context = on_real_line(assumed(), opened(problem.given), problem.x, ())
        with plain_errors():
            return across_corners(opened(problem.tree), opened(form), problem.x, context)

    def is_elementary(self) -> bool:
        return not self.verdict.regions

    def algebraic_part(self) -> Expression:
        return self._written(self._with_values(self._algebraic))

    def logarithmic_part(self) -> Expression:
        return self._written(self._with_values(self._logarithms))

    def plain_logarithmic_part(self) -> Expression:
        return self._written(self._logarithms_in(is_plain=True))

    def real_form(self) -> Expression:
        """The two parts together, real wherever the integrand is."""
        problem = on_the_line(self.problem)

        def form() -> Expression:
            posed = problem.supposing(assumed())
            with assuming(posed.facts):
                domain = RealDomain(posed.tree, posed.x, is_demanded=True)
                parts = self._algebraic, self._logarithms_in(is_plain=False)
                whole = domain.form(add(*map(self._with_values, parts)))
                return self._continued(
                    domain, domain.real_part(whole) if self.is_elementary() else whole
                )

        with plain_errors():
            return by_signs(form)

    def remainder(self) -> Expression:
        return write(presentation.remainder(self._integrand))

    def undefined(self) -> list[Expression]:
        return [write(indicator) for indicator in self._integrand.undefined]

    def excluded(self) -> list[Expression]:
        return [write(region.indicator) for region in self.verdict.excluded]

    def obstruction(self) -> Facts | None:
        return None if self.is_elementary() else describe(self.verdict)

    def witness(self) -> list[list[Expression]]:
        return [list(pair) for pair in in_sage(self.verdict.witness).items()]

    def divisor(self) -> Divisor:
        return evidence_divisor(self.verdict.regions[0].piece)

    def conditions(self) -> list[Expression]:
        parts = (self._algebraic, self._logarithms, presentation.remainder(self._integrand))
        return sorted(map(write, conditions(add(*parts))), key=lambda c: (len(str(c)), str(c)))

    def steps(self) -> list[Sentence]:
        return tell(self.verdict, presentation.style_for(self._integrand.symbols), self.problem)

    def certificate(self) -> Certificate | None:
        """What the check of a "no" needs besides the remainder."""
        return None

    def _closed(self, kinds: Kinds) -> list[Expression]:
        problem, style = on_the_line(self.problem), presentation.style_for(self._integrand.symbols)
        with plain_errors():
            form, left = WholeLine(problem.tree, problem.x, self._integrand, style, kinds).form()
        return [self._written(form), write(left)]

    def elliptic_form(self) -> list[Expression]:
        """The closed part with elliptic integrals, and what they leave of the remainder."""
        return self._closed(Kinds(elliptic=True, gauss=False))

    def special_form(self) -> list[Expression]:
        """The same with hypergeometric functions too."""
        return self._closed(Kinds(elliptic=True, gauss=True))

    def _real_closed(self, kinds: Kinds) -> list[Expression]:
        problem, (form, left) = on_the_line(self.problem), self._closed(kinds)
        if left.is_trivial_zero() and not has_call(problem.tree):
            style = presentation.style_for(self._integrand.symbols)
            line = WholeLine(problem.tree, problem.x, self._integrand, style, kinds)
            context = on_real_line(assumed(), opened(problem.given), problem.x, ())
            with suppress(Unresolved):
                return [real_special_form(problem.tree, problem.x, context, line.form_on), left]
        form += self.real_form() - self.algebraic_part() - self.logarithmic_part()
        domain = RealDomain(problem.tree, problem.x, is_demanded=True)
        return [form if domain.guess_is_real(form) else real_part(form, hold=True), left]

    def real_elliptic_form(self) -> list[Expression]:
        """The elliptic form, real wherever the integrand is."""
        return self._real_closed(Kinds(elliptic=True, gauss=False))

    def real_special_form(self) -> list[Expression]:
        """The same with hypergeometric functions too."""
        return self._real_closed(Kinds(elliptic=True, gauss=True))

    def continuous(
        self, problem: SymbolicProblem, start: Expression, stop: Expression
    ) -> Expression:
        """The closed part without its jumps, under the assumptions of a problem with limits."""
        ends = read_end(start), read_end(stop)
        given, function = opened(problem.given), opened(add(self._algebraic, self._logarithms))
        context = on_real_line(problem.assumptions, given, problem.x, ends)
        with plain_errors():
            return without_jumps(given, function, problem.x, ends, context)

    def definite(self, start: Expression, stop: Expression, options: Options) -> Expression:
        """The value between limits, under the present assumptions."""
        problem = on_the_line(self.problem)
        whole, domain = without_domain(problem.formula or ONE)
        x, names = repr(problem.variable), {symbol.value for symbol in free_symbols(domain)}
        if domain == ONE or names | names_in(start, stop) <= {x}:
            return self._between(problem, start, stop, options)
        # Whether the pieces cover the interval depends on the parameters.
        density = gap_density(domain, x, is_bounded=not (start.is_infinity() or stop.is_infinity()))
        pieces = problem if x in names else replace(problem, formula=whole)
        value = self._between(pieces, start, stop, options)
        gaps = replace(problem, function=write(density), formula=density)
        return only_where_zero(self._between(gaps, start, stop, options), value)

    def _between(
        self, problem: SymbolicProblem, start: Expression, stop: Expression, options: Options
    ) -> Expression:
        problem = problem.between(start, stop)
        facts, x, ends = problem.assumptions, problem.x, (read_end(start), read_end(stop))
        function = problem.given
        context = on_real_line(facts, opened(function), x, ends)
        asked = problem.function if problem.formula is None else written(function)
        kinds, used = Kinds(options.elliptic, options.special), frozenset(context.reals)
        used |= names_in(problem.function, start, stop, *facts.relations)
        inequalities = tuple(r for r in facts.relations if r.operator() is not operator.eq)
        plain_facts = Assumptions(
            inequalities, tuple(p for p in facts.domains if p[1] == "imaginary")
        ).with_reals(context.reals - {x.value})
        integrator = Integrator(plain_facts, used, METHODS[self.algorithm], kinds, options.plain)
        with plain_errors():
            return evaluate(
                Question(function, x, ends, options.principal_value, asked),
                context,
                integrator,
                kinds,
            )


def is_on_line(problem: Problem) -> TypeGuard[SymbolicProblem]:
    """Tell whether a problem has a value at a real point."""
    return isinstance(problem, SymbolicProblem) and problem.curve is None


def on_the_line(problem: Problem) -> SymbolicProblem:
    """Refuse a problem that has no value at a real point."""
    if not is_on_line(problem):
        raise ValueError("a curve picks no branch on the real line: write it in radicals")
    return problem


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raise the private kinds of errors as plain ones, which pickle anywhere."""
    try:
        yield
    except (UndefinedIntegrand, Divergent, OutsideClasses, EmptyRange) as error:
        raise ValueError(*error.args) from None
    except Unresolved as error:
        raise NotImplementedError(*error.args) from None
