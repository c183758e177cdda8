"""What a result claims, put before the independent checks."""

from __future__ import annotations

from contextlib import suppress
from itertools import islice

from flint import fmpq
from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.assumptions import Assumptions, names_in
from ..expressions.functions import has_call
from ..expressions.sampling import Sampler, in_sage
from ..reading.witness import DENOMINATOR, GENERIC_POINTS, Search
from ..steps import step
from ..verification.certificates import is_certified
from ..verification.derivative import closed_and_left, differentiates_back
from ..verification.fields import posed_element
from ..verification.formulas import Posed
from ..verification.obstruction import Claim, is_not_elementary
from ..verification.quadrature import is_integral, parameter_points
from ..verification.towers import TowerCertificate, is_obstructed
from ..verification.values import Point, is_real_at, meets
from .certificates import certificate_of
from .facts import Facts
from .options import Options
from .problem import FieldProblem, Problem, SymbolicProblem
from .solution import Solution, is_on_line, on_the_line

POINTS = 6
"""A claim is checked at so many generic points, and at as many near special ones."""


def _posed(problem: Problem) -> Posed:
    if isinstance(problem, FieldProblem):
        return posed_element(problem.element, problem.variable)
    equations = () if problem.curve is None else ((problem.y, problem.curve),)
    return Posed(problem.function, problem.variable, equations)


def _completed(point: Point, problem: Problem) -> Point:
    """Add the symbols that assumed equations determine."""
    solved = {} if isinstance(problem, FieldProblem) else problem.solved
    return {**point, **{symbol: value.subs(point) for symbol, value in solved.items()}}


def _generic_points(facts: Assumptions, names: set[str], count: int = POINTS) -> list[Point]:
    points = Sampler(facts, names, DENOMINATOR).points()
    return list(map(in_sage, islice(points, count if names else 1)))


def _is_small(point: Point, problem: SymbolicProblem) -> bool:
    """Tell whether a point suits exponentials, whose values would otherwise cancel."""
    return not has_call(problem.tree) or all(abs(value.n()) < 4 for value in point.values())


def _points(posed: Posed, problem: Problem) -> list[Point]:
    names = names_in(posed.function, posed.variable, *(e for _, e in posed.equations))
    names |= set() if isinstance(problem, FieldProblem) else names_in(*problem.solved.values())
    names -= names_in(*(symbol for symbol, _ in posed.equations))
    found = _generic_points(
        problem.facts,
        names,
        3 * POINTS if is_on_line(problem) and has_call(problem.tree) else POINTS,
    )
    if not isinstance(problem, FieldProblem):
        search = Search(problem.tree, problem.x, problem.equations)
        special = list(islice(search.points(), GENERIC_POINTS, None))
        found += ({**found[0], **in_sage(p)} for p in special[:: len(special) // POINTS + 1])
        if has_call(problem.tree) and problem.x.value not in problem.facts.reals:
            # There the logarithm of an exponential is on another branch.
            turned = {problem.x.value: (fmpq(3, 11), fmpq(24, 7))}
            found.append({**found[0], **in_sage(turned)})
        found = [point for point in found if _is_small(point, problem)] or found
    return [_completed(point, problem) for point in found]


def holds(solution: Solution, forms: list[Expression], why: Facts | None, witness: Point) -> bool:
    """Check the forms of an answer, of which the first has the whole remainder, and its verdict."""
    problem, posed = solution.problem, _posed(solution.problem)
    step("checking the derivative")
    points, remainder = _points(posed, problem), closed_and_left(forms[0])[1]
    if witness:
        points.insert(0, _completed({**points[0], **witness}, problem))
    if not all(differentiates_back(form, posed, points) for form in forms):
        return False
    if why is None:
        return bool(remainder.is_trivial_zero())
    step("checking the obstruction")
    facts, left = problem.assumptions, Posed(remainder, posed.variable, posed.equations)
    if not meets(points[0], facts.relations, facts.reals):
        return False
    claim = Claim(len(why["constants"]), why["kind"] == "infinite order")
    if (certificate := certificate_of(solution.integral)) is None:
        return is_not_elementary(left, points[0], claim)
    if remainder.is_trivial_zero():
        return False
    left = Posed(why["differential"], posed.variable, posed.equations)
    if isinstance(certificate, TowerCertificate):
        return is_obstructed(certificate, left, points[:1])
    return is_certified(certificate, left, points[:1], claim)


def holds_on_line(solution: Solution, forms: list[Expression], *, is_real: bool) -> bool:
    """Check some forms where the integrand's radicals are real, and perhaps that they are real."""
    problem = on_the_line(solution.problem)
    names = names_in(problem.function, problem.variable)
    drawn = Sampler(problem.facts.with_reals(names), names, DENOMINATOR).points()
    posed, points = _posed(problem), (_completed(in_sage(p), problem) for p in islice(drawn, 200))
    real = list(islice((point for point in points if is_real_at(posed, point)), POINTS))
    if not real:
        raise NotImplementedError("cannot check: the integrand is real at no point tried")
    closed = [Posed(closed_and_left(form)[0], posed.variable) for form in forms if is_real]
    return all(differentiates_back(form, posed, real) for form in forms) and all(
        is_real_at(form, point, by_parts=False) for form in closed for point in real
    )


def holds_between(solution: Solution, ends: list[Expression], value: Expression | None) -> bool:
    """Check the value between two limits, for several values of the parameters."""
    problem = on_the_line(solution.problem).between(*ends)
    names, own = names_in(problem.function, *ends) - {repr(problem.variable)}, []
    if value is None:
        value = solution.definite(ends[0], ends[1], Options())
    elif names:
        # The cases of the package's own value suggest points to try.
        with suppress(ValueError, NotImplementedError, ArithmeticError):
            own.append(solution.definite(ends[0], ends[1], Options()))
    facts = problem.assumptions.about(names)
    steps = {SR.symbol(n): facts.integer_step(n) for n in names | names_in(*facts.relations)}
    step("checking by quadrature")
    points = parameter_points(steps, facts.relations, SR(value), *own)
    return is_integral(SR(value), _posed(problem), ends, points)
