"""The two ways to ask for one integral."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from warnings import warn

from sage.symbolic.expression import Expression

from ..expressions.assumptions import NOTHING, Assumptions
from ..function_fields.function_field import is_function
from ..problems.options import Options
from ..problems.problem import Problem, SymbolicProblem
from ..problems.solution import METHODS, Solution, on_the_line
from ..steps import shown
from .arrays import parts_of
from .deadline import seconds
from .held import has_held_integral, without_held_integrals
from .inputs import Input, declarations, only_variable, to_expression, to_limit, with_distinct_names
from .posing import make_problem
from .result import Antiderivative
from .supervision import run


def antiderivative(
    f: Input,
    x: Input = None,
    *,
    curve: Input = None,
    algorithm: str = "trager",
    timeout: Input = None,
    verbose: bool = False,
) -> Antiderivative:
    r"""
    Integrate a function, or prove that its integral is not elementary.

    The function is algebraic, or any other elementary one; see :doc:`beyond`.

    INPUT:

    - ``f`` -- a symbolic or SymPy expression, a string, a number, a polynomial or a rational
      function; or an element or a differential of a function field of characteristic 0
    - ``x`` -- the variable; it may be left out if ``f`` has only one symbol
    - ``curve`` -- a squarefree polynomial `F(x, y)` or an equation, which makes the symbol `y`
      in ``f`` a function of `x`; the pair ``(F, y)`` names that symbol
    - ``algorithm`` -- ``'trager'`` (default), or the much slower ``'davenport'``
    - ``timeout`` -- seconds, after which ``TimeoutError`` is raised
    - ``verbose`` -- boolean (default: ``False``); print each step

    OUTPUT: an :class:`Antiderivative`

    EXAMPLES::

        sage: from trager_sage import antiderivative
        sage: antiderivative(x*sqrt(x^2 + 1))
        1/3*(x^2 + 1)^(3/2)
        sage: antiderivative("1/sqrt(x^3 + 1)")
        integrate(1/sqrt(x^3 + 1), x) is not elementary: a nonzero differential of the first
        kind is left.
        sage: y = var('y')
        sage: antiderivative(1/(3*y^2 + 1), x, curve=y^3 + y - x)
        y
        sage: antiderivative(x*arcsin(x)/sqrt(1 - x^2))
        -sqrt(-x^2 + 1)*arcsin(x) + x
        sage: antiderivative(x^x, x)
        integrate(x^x, x) is not elementary: on the floor of x^x, Risch's differential equation
        has no solution.
    """
    if algorithm not in METHODS:
        raise ValueError(f"unknown algorithm {algorithm!r}: use 'trager' or 'davenport'")
    with shown(verbose=verbose):
        return run(partial(decided, f, x, curve, algorithm, seconds(timeout)))


def _inner_integral(known: Assumptions, f: Expression, x: Expression, *ends: Input) -> Expression:
    if ends:
        return _definite(f, (x, *ends), None, Options(), known)
    return Antiderivative(posed(f, x, None, known), "trager", None).expression()


def _worked_out(problem: SymbolicProblem) -> SymbolicProblem:
    integrator = partial(_inner_integral, problem.declared)
    return problem.changed(partial(without_held_integrals, integrate=integrator))


def posed(f: Input, x: Input, curve: Input, known: Assumptions = NOTHING) -> Problem:
    """Return the problem, with the integrals inside its integrand worked out."""
    problem = make_problem(f, x, curve, known)
    if isinstance(problem, SymbolicProblem) and has_held_integral(problem.function):
        return _worked_out(problem)
    return problem


def decided(
    f: Input, x: Input, curve: Input, algorithm: str, timeout: float | None
) -> Antiderivative:
    """Return a result that knows its verdict."""
    result = Antiderivative(posed(f, x, curve), algorithm, timeout)
    result.is_elementary()
    return result


def integrate(
    f: Input,
    x: Input = None,
    a: Input = None,
    b: Input = None,
    *,
    curve: Input = None,
    plain: bool = False,
    elliptic: bool | None = None,
    special: bool | None = None,
    real: bool = False,
    principal_value: bool = False,
    timeout: Input = None,
    verbose: bool = False,
) -> Expression:
    r"""
    Return the integral as a symbolic expression.

    INPUT:

    - ``f``, ``x``, ``curve``, ``timeout``, ``verbose`` -- as for :func:`antiderivative`; ``f`` may
      also be a vector, a matrix or an equation, which is integrated part by part
    - ``a``, ``b`` -- real limits, which may be infinite or hold ``x``; ``x`` may also be the triple
      ``(x, a, b)``
    - ``elliptic`` -- whether to use Legendre's elliptic integrals; by default, between limits only
    - ``special`` -- whether to use hypergeometric and Beta functions too; by default, likewise
    - ``real`` -- boolean (default: ``False``); give a form that is real wherever ``f`` is
    - ``principal_value`` -- boolean (default: ``False``); take Cauchy's value at inner poles
    - ``plain`` -- boolean (default: ``False``); use only ``log`` and :func:`root_sum`

    OUTPUT: an expression, in which what is not elementary stays an unevaluated integral

    EXAMPLES::

        sage: (1/sqrt(1 - x^2)).integrate(x, algorithm='trager')
        arcsin(x)
        sage: from trager_sage import integrate
        sage: integrate(x + 1/sqrt(x^3 + 1), x)
        1/2*x^2 + integrate(1/sqrt(x^3 + 1), x)
        sage: integrate(1/sqrt(1 - x^4), x, elliptic=True)
        elliptic_f(arcsin(x), -1)
        sage: integrate(1/(x^4 + 1), x, -oo, oo)
        1/2*sqrt(2)*pi
        sage: integrate(1/x^2, x, -1, 1)
        Traceback (most recent call last):
        ...
        ValueError: Integral is divergent. The integrand is not integrable at x = 0.
    """
    if (isinstance(x, tuple | list) or type(x).__name__ == "Tuple") and a is None and b is None:
        if len(x) not in (1, 3):
            raise TypeError(f"{x} is not a variable with two limits or none")
        x, a, b = (*x, None, None)[:3]
    if (a is None) != (b is None):
        raise TypeError("a definite integral needs both of its limits")
    if a is None and principal_value:
        raise TypeError("a principal value needs limits")
    work: Callable[..., Expression]
    if a is None:
        flags = {"plain": plain, "elliptic": bool(elliptic), "special": bool(special), "real": real}
        work = partial(_indefinite, curve=curve, **flags)
    else:
        # Who turns elliptic integrals off does not want other special functions in their place.
        is_elliptic = bool(elliptic or special or elliptic is None)
        is_special = is_elliptic if special is None else bool(special)
        options = Options(
            plain=plain, elliptic=is_elliptic, special=is_special, principal_value=principal_value
        )
        work = partial(_definite, curve=curve, options=options)
    parts, ends = parts_of(f, is_definite=a is not None), () if a is None else (a, b)
    with shown(verbose=verbose):
        return parts.joined(run(partial(_each, work, parts.integrands, x, ends), seconds(timeout)))


def _each(
    work: Callable[..., Expression], integrands: list[Input], x: Input, ends: tuple[Input, ...]
) -> list[Expression]:
    """Integrate some functions by one variable."""
    x, integrands, ends = with_distinct_names(x, integrands, ends)
    if x is None and integrands[1:] and not is_function(integrands[0]):
        x = only_variable(*map(to_expression, integrands))
    return [work(f, (x, *ends) if ends else x) for f in integrands]


def _indefinite(f: Input, x: Input, curve: Input, **options: bool) -> Expression:
    result = decided(f, x, curve, "trager", None)
    for indicator in result.excluded():
        warn(
            f"the answer fails where {indicator} = 1: no such point was found, "
            "but it is not proved that there is none",
            stacklevel=2,
        )
    return result.expression(**options)


def _definite(
    f: Input, span: tuple[Input, ...], curve: Input, options: Options, known: Assumptions = NOTHING
) -> Expression:
    x, *limits = span
    problem = on_the_line(make_problem(f, x, curve, known)).declaring(declarations(limits))
    integrator = partial(_inner_integral, problem.declared)
    ends = [to_limit(end, partial(without_held_integrals, integrate=integrator)) for end in limits]
    if has_held_integral(problem.function):
        # What is assumed of the variable does not hold between the limits.
        problem = _worked_out(problem.renamed(*ends) if problem.assumptions else problem)
    return Solution(problem.apart_from(*ends), "trager").definite(ends[0], ends[1], options)
