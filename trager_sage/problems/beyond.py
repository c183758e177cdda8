"""The answers to a problem whose integrand is not algebraic."""

from __future__ import annotations

from functools import cached_property

from sage.symbolic.expression import Expression

from ..bounds import limits
from ..expressions.assumptions import names_in
from ..expressions.functions import has_call, total
from ..expressions.sampling import in_sage
from ..expressions.to_sage import write
from ..expressions.tree import Tree
from ..function_fields.divisors import Divisor
from ..indefinite.summands import Summand, summands
from ..special.remainders import Kinds
from ..transcendental.large import is_large
from ..transcendental.routes import with_deep_roots
from ..verification.certificates import Certificate
from ..writing.conditions import conditions
from .certificates import certificate_of
from .facts import Facts, describe_summand, evidence_divisor
from .problem import Problem, SymbolicProblem
from .solution import METHODS, Solution, is_on_line, plain_errors
from .story import Sentence, tell_route


class Beyond(Solution):
    """The work on an integrand with transcendental functions, or roots too deep for a curve."""

    problem: SymbolicProblem

    def __reduce__(self) -> tuple[object, ...]:
        return Beyond, (self.problem, self.algorithm)

    @cached_property
    def parts(self) -> list[Summand]:
        """The summands. Only the first may fail to be elementary."""
        problem, method = self.problem, METHODS[self.algorithm]
        tree = with_deep_roots(problem.tree, limits.field_degree)
        with plain_errors():
            return summands(tree, problem.x, names_in(problem.function), method)

    @cached_property
    def _algebraic(self) -> Tree:
        return total(*(part.closed for part in self.parts))

    def _logarithms_in(self, *, is_plain: bool) -> Tree:
        return total(*(part.logarithms(is_plain=is_plain) for part in self.parts))

    def _with_values(self, part: Tree) -> Tree:
        return part

    def is_elementary(self) -> bool:
        return self.parts[0].is_elementary

    def remainder(self) -> Expression:
        return write(self.parts[0].remainder)

    def undefined(self) -> list[Expression]:
        return [
            write(part.route.back(indicator))
            for part in self.parts
            for indicator in (*part.route.reduction.undefined, *part.inner.integrand.undefined)
        ]

    def excluded(self) -> list[Expression]:
        return [write(part.route.back(u)) for part in self.parts for u in part.unreached]

    def obstruction(self) -> Facts | None:
        return None if self.is_elementary() else describe_summand(self.parts[0])

    def witness(self) -> list[list[Expression]]:
        return [list(pair) for pair in in_sage(self.parts[0].witness).items()]

    def divisor(self) -> Divisor:
        return evidence_divisor(self.parts[0].inner.regions[0].piece)

    def conditions(self) -> list[Expression]:
        whole = total(self._algebraic, self._logarithms, self.parts[0].remainder)
        return sorted(map(write, conditions(whole)), key=lambda c: (len(str(c)), str(c)))

    def steps(self) -> list[Sentence]:
        return tell_route(self.parts, self.problem)

    def certificate(self) -> Certificate | None:
        return certificate_of(self.parts[0])

    def _closed(self, kinds: Kinds) -> list[Expression]:
        with plain_errors():
            form, left = self.parts[0].special(kinds)
        return [self.algebraic_part() + self.logarithmic_part() + self._written(form), write(left)]


class Large(Beyond):
    """The work on an algebraic integrand whose verdict may not need its curve."""

    _closed = Solution._closed

    def __reduce__(self) -> tuple[object, ...]:
        return Large, (self.problem, self.algorithm)


def solution_for(problem: Problem, algorithm: str) -> Solution:
    """Return the work on a problem, of the kind that its integrand needs."""
    if not is_on_line(problem):
        return Solution(problem, algorithm)
    if not problem.is_algebraic(limits.field_degree):
        return Beyond(problem, algorithm)
    is_avoided = algorithm == "trager" and is_large(problem.given) and not has_call(problem.given)
    return (Large if is_avoided else Solution)(problem, algorithm)
