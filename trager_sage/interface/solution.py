"""The answers to a problem, each worked out on demand as expressions and plain values."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from typing import TypeGuard

from sage.all import SR, Infinity
from sage.symbolic.expression import Expression

from ..expressions.assumptions import assumed, assuming, names_in
from ..expressions.corners import joined_at_corners
from ..expressions.from_sage import read
from ..expressions.sampling import EmptyRange, in_sage
from ..expressions.to_sage import write
from ..expressions.tree import ZERO, Tree, add, rewrite
from ..function_fields.divisors import Divisor
from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..real.definite import corner_steps, without_jumps
from ..real.path import Path, path
from ..real.primitive import Primitive
from ..real.real_valued import RealDomain
from ..real.removable import smooth_poles, without_removable
from ..real.sample import Divergent, Unsettled
from ..real.splitting import by_cases, by_signs
from ..special.remainders import Kinds
from ..steps import step
from ..verification.certificates import Certificate
from ..writing import presentation
from ..writing.conditions import conditions
from .derivation import Sentence, tell
from .obstruction import Facts, describe, evidence_divisor
from .options import Options
from .problem import Problem, SymbolicProblem
from .spans import Span
from .summands import OutsideClasses
from .verdict import Verdict, decide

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
        return decide(self.problem, METHODS[self.algorithm])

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

        def steps() -> Expression:
            posed = problem.supposing(assumed())
            moved = {Tree("symbol", repr(s)): read(v, {}) for s, v in posed.solved.items()}
            with assuming(posed.facts), _path(posed, SR(-Infinity), SR(Infinity)) as way:
                return corner_steps(way, posed.tree, rewrite(part, moved.get), posed.corners)

        form = write(domain.written(part))
        if not problem.corners:
            return form
        form += settled(steps)
        is_plain = not any(word in repr(form) for word in ("cases", "root_", "elliptic", "hyper"))
        return (
            form
            if not is_plain
            else write(joined_at_corners(read(form, {problem.x.value: problem.x})))
        )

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
        primitive = Primitive(problem.tree, self._integrand, style, kinds)
        with plain_errors(), _path(problem, SR(-Infinity), SR(Infinity)) as way:
            form, left = primitive.on_whole_line(way.line)
        return [self._written(form), write(left)]

    def elliptic_form(self) -> list[Expression]:
        """The closed part with elliptic integrals, and what they leave of the remainder."""
        return self._closed(Kinds(elliptic=True, gauss=False))

    def special_form(self) -> list[Expression]:
        """The same with hypergeometric functions too."""
        return self._closed(Kinds(elliptic=True, gauss=True))

    def continuous(
        self, problem: SymbolicProblem, start: Expression, stop: Expression
    ) -> Expression:
        """The closed part without its jumps, under the assumptions of a problem with limits."""
        antiderivative = add(self._algebraic, self._logarithms)
        with plain_errors(), assuming(problem.facts), _path(problem, start, stop) as way:
            return without_jumps(way, on_the_line(self.problem).tree, antiderivative)

    def _between(self, posed: SymbolicProblem, span: Span) -> Expression:
        if (value := span.by_deep_roots(posed.tree)) is not None:
            return value
        # The pieces depend on the assumptions, which may have changed.
        is_same = not (posed.facts or posed.solved or self.problem.assumptions)
        work = self if is_same else Solution(posed, self.algorithm)
        return span.of_pieces(posed.tree, work._integrand)

    def definite(self, start: Expression, stop: Expression, options: Options) -> Expression:
        """The value between limits, under the present assumptions."""
        problem = on_the_line(self.problem).between(start, stop)

        def value() -> Expression:
            posed = problem.supposing(assumed())
            ends = posed.substituted(start), posed.substituted(stop)
            used = frozenset(names_in(posed.function, posed.variable, start, stop))
            with assuming(posed.facts):
                return self._between(
                    posed, Span(posed.x, ends, options, used, METHODS[self.algorithm])
                )

        with assuming(problem.facts):
            return settled(value)


def is_on_line(problem: Problem) -> TypeGuard[SymbolicProblem]:
    """Tell whether a problem has a value at a real point."""
    return isinstance(problem, SymbolicProblem) and problem.curve is None


def on_the_line(problem: Problem) -> SymbolicProblem:
    """Refuse a problem that has no value at a real point."""
    if not is_on_line(problem):
        raise ValueError("a curve picks no branch on the real line: write it in radicals")
    return problem


def _path(
    problem: SymbolicProblem, start: Expression, stop: Expression
) -> AbstractContextManager[Path]:
    return path(problem.tree, problem.x, *map(problem.substituted, (start, stop)))


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raise the private kinds of ``ValueError`` as the plain one, which pickles anywhere."""
    try:
        yield
    except (Unsettled, Divergent, OutsideClasses, EmptyRange) as error:
        raise ValueError(*error.args) from None


def settled(work: Callable[[], Expression]) -> Expression:
    """Return a value that holds on the whole assumed range."""
    with plain_errors():
        return by_cases(work)
