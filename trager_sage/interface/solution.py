"""The answers to a problem, each worked out on demand as expressions and plain values."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from sage.all import SR, Infinity
from sage.symbolic.expression import Expression

from ..expressions.assumptions import assuming, names_in
from ..expressions.sampling import in_sage
from ..expressions.to_sage import write
from ..expressions.tree import Tree, add
from ..function_fields.divisors import Divisor
from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..real.definite import definite_integral, without_jumps
from ..real.path import Path, path
from ..real.primitive import Primitive
from ..real.sample import Unsettled
from ..steps import step
from ..writing import presentation
from ..writing.conditions import conditions
from .derivation import Sentence, tell
from .obstruction import Facts, describe, evidence_divisor
from .problem import Problem, SymbolicProblem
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
        integrand = self._integrand
        if any([piece.decomposition.logarithmic.logarithms for piece in integrand.pieces]):
            step("writing the logarithms")
        return presentation.logarithmic_part(integrand, presentation.style_for(integrand.symbols))

    def is_elementary(self) -> bool:
        return not self.verdict.regions

    def algebraic_part(self) -> Expression:
        return write(self._algebraic)

    def logarithmic_part(self) -> Expression:
        return write(self._logarithms)

    def plain_logarithmic_part(self) -> Expression:
        style = presentation.style_for(self._integrand.symbols, is_plain=True)
        return write(presentation.logarithmic_part(self._integrand, style))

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

    def elliptic(self) -> list[Expression]:
        """The elliptic integrals in the remainder, and what they leave of it."""
        problem, style = on_the_line(self.problem), presentation.style_for(self._integrand.symbols)
        primitive = Primitive(problem.tree, self._integrand, style, is_elliptic_wanted=True)
        with _path(problem, SR(-Infinity), SR(Infinity)) as way:
            (form,), left = primitive.elliptic(way.line, [None])
        return [write(form), write(left)]

    def continuous(
        self, problem: SymbolicProblem, start: Expression, stop: Expression
    ) -> Expression:
        """The closed part without its jumps, under the assumptions of a problem with limits."""
        antiderivative = add(self._algebraic, self._logarithms)
        with assuming(problem.facts), _path(problem, start, stop) as way:
            return without_jumps(way, on_the_line(self.problem).tree, antiderivative)

    def definite(
        self, start: Expression, stop: Expression, *, plain: bool, elliptic: bool
    ) -> Expression:
        """The value between limits, under the present assumptions."""
        problem = on_the_line(self.problem).between(start, stop)
        with assuming(problem.facts):
            # The pieces depend on the assumptions, which may have changed.
            is_same = not (problem.assumptions or self.problem.assumptions)
            integrand = (self if is_same else Solution(problem, self.algorithm))._integrand
            used = integrand.symbols | names_in(start, stop)
            style = presentation.style_for(used, is_plain=plain)
            with _path(problem, start, stop) as way:
                return definite_integral(way, Primitive(problem.tree, integrand, style, elliptic))


def on_the_line(problem: Problem) -> SymbolicProblem:
    """Refuse a problem that has no value at a real point."""
    if not isinstance(problem, SymbolicProblem) or problem.curve is not None:
        raise ValueError("a curve picks no branch on the real line: write it in radicals")
    return problem


@contextmanager
def _path(problem: SymbolicProblem, start: Expression, stop: Expression) -> Iterator[Path]:
    try:
        with path(problem.tree, problem.x, *map(problem.substituted, (start, stop))) as way:
            yield way
    except Unsettled as error:
        raise ValueError(*error.args) from None
