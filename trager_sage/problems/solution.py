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

from ..bounds import limits
from ..definite import evaluation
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
from ..indefinite.decision import integrate
from ..indefinite.deep_roots import with_deep_roots
from ..indefinite.integral import IndefiniteIntegral, Question
from ..indefinite.parts import Part
from ..indefinite.special_forms import in_special_functions
from ..indefinite.verdict import Verdict, decide
from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..reading.obstructed import obstructed_regions
from ..reading.weights import Symbols
from ..real.continuity import across_corners, without_jumps
from ..real.interval import Divergent, UndefinedIntegrand, Unresolved, read_end
from ..real.parameters import on_real_line
from ..real.primitive import WholeLine
from ..real.real_special import real_special_form
from ..real.real_valued import RealDomain, by_signs
from ..special.remainders import Kinds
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
    def integral(self) -> IndefiniteIntegral:
        """The verdict, with the parts of the answer."""
        problem, method = self.problem, METHODS[self.algorithm]
        if isinstance(problem, FieldProblem):
            integrand = problem.split().by_method(method)
            part = Part(Verdict(integrand, obstructed_regions(integrand)))
            # Such a problem has no tree, and no principal values.
            question = Question(ZERO, ZERO, [], frozenset(), method)
            return IndefiniteIntegral(question, [], Symbols(set()), [part])
        tree = (
            problem.tree
            if problem.curve is not None
            else with_deep_roots(problem.tree, limits.field_degree)
        )
        used = frozenset(names_in(problem.function) if has_call(tree) else ())
        with plain_errors():
            return integrate(Question(tree, problem.x, problem.equations, used, method))

    @cached_property
    def _logarithms(self) -> Tree:
        return self.integral.logarithms()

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
        return self.integral.is_elementary

    def algebraic_part(self) -> Expression:
        return self._written(self.integral.closed)

    def logarithmic_part(self) -> Expression:
        return self._written(self._logarithms)

    def plain_logarithmic_part(self) -> Expression:
        return self._written(self.integral.logarithms(is_plain=True))

    def real_form(self) -> Expression:
        """The two parts together, real wherever the integrand is."""
        problem = on_the_line(self.problem)

        def form() -> Expression:
            posed = problem.supposing(assumed())
            with assuming(posed.facts):
                domain = RealDomain(posed.tree, posed.x, is_demanded=True)
                whole = domain.form(add(self.integral.closed, self.integral.logarithms()))
                return self._continued(
                    domain, domain.real_part(whole) if self.is_elementary() else whole
                )

        with plain_errors():
            return by_signs(form)

    def remainder(self) -> Expression:
        return write(self.integral.remainder)

    def undefined(self) -> list[Expression]:
        return list(map(write, self.integral.indicators(are_undefined=True)))

    def excluded(self) -> list[Expression]:
        return list(map(write, self.integral.indicators(are_undefined=False)))

    def obstruction(self) -> Facts | None:
        return None if self.is_elementary() else describe(self.integral)

    def witness(self) -> list[list[Expression]]:
        return [list(pair) for pair in in_sage(self.integral.witness).items()]

    def divisor(self) -> Divisor:
        return evidence_divisor(self.integral.parts[0].inner.regions[0].piece)

    def conditions(self) -> list[Expression]:
        whole = add(self.integral.closed, self._logarithms, self.integral.remainder)
        return sorted(map(write, conditions(whole)), key=lambda c: (len(str(c)), str(c)))

    def steps(self) -> list[Sentence]:
        return tell(self.integral, self.problem)

    def _whole_line(self, kinds: Kinds) -> WholeLine | None:
        """Return what writes an algebraic integral in special functions."""
        problem, integral = on_the_line(self.problem), self.integral
        if has_call(integral.question.function):
            return None
        if integral.is_algebraic:
            pieces = integral.parts[0].inner.integrand
        else:
            pieces = decide(problem.tree, problem.x, [], METHODS[self.algorithm]).integrand
        return WholeLine(
            problem.tree, problem.x, pieces, presentation.style_for(pieces.symbols), kinds
        )

    def _closed(self, kinds: Kinds) -> list[Expression]:
        with plain_errors():
            if (line := self._whole_line(kinds)) is not None:
                form, left = line.form()
                return [self._written(form), write(left)]
            form, left = in_special_functions(self.integral, kinds)
        return [self.algebraic_part() + self.logarithmic_part() + self._written(form), write(left)]

    def elliptic_form(self) -> list[Expression]:
        """The closed part with elliptic integrals, and what they leave of the remainder."""
        return self._closed(Kinds(elliptic=True, gauss=False))

    def special_form(self) -> list[Expression]:
        """The same with hypergeometric functions too."""
        return self._closed(Kinds(elliptic=True, gauss=True))

    def _real_closed(self, kinds: Kinds) -> list[Expression]:
        problem, (form, left) = on_the_line(self.problem), self._closed(kinds)
        if left.is_trivial_zero() and (line := self._whole_line(kinds)) is not None:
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
        given, function = opened(problem.given), opened(add(self.integral.closed, self._logarithms))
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
            return evaluation.evaluate(
                evaluation.Question(function, x, ends, options.principal_value, asked),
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
    except (UndefinedIntegrand, Divergent, EmptyRange) as error:
        raise ValueError(*error.args) from None
    except Unresolved as error:
        raise NotImplementedError(*error.args) from None
