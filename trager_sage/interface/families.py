"""The entry point for the differential equation of a family of integrals."""

from __future__ import annotations

from functools import partial

from sage.symbolic.expression import Expression

from ..expressions.assumptions import assuming
from ..expressions.to_sage import write
from ..expressions.tree import Tree
from ..problems.problem import SymbolicProblem
from ..special.telescoper import least_telescoper
from ..steps import shown
from .deadline import seconds
from .entry import posed
from .inputs import Input, to_symbol, with_distinct_names
from .supervision import run


def telescoper(
    f: Input,
    x: Input,
    t: Input,
    *,
    curve: Input = None,
    certificate: bool = True,
    timeout: Input = None,
    verbose: bool = False,
) -> tuple[list[Expression], Expression | None]:
    r"""
    Return the least differential operator in ``t`` that turns ``f`` into a derivative in ``x``.

    It is the Picard-Fuchs equation of the periods of `f\,dx`.

    INPUT:

    - ``f`` -- an algebraic function of ``x`` and ``t``, which may have other parameters
    - ``curve``, ``timeout``, ``verbose`` -- as for :func:`antiderivative`
    - ``certificate`` -- boolean (default: ``True``); if false, ``None`` stands in its place

    OUTPUT: polynomials `p_0, \dots, p_r` without a common factor, and an algebraic function `g`,
    with `\sum p_i \, \partial_t^i f = \partial_x g`

    EXAMPLES::

        sage: from trager_sage import telescoper
        sage: t = var('t')
        sage: telescoper(1/(x^2 + t), x, t)
        ([1, 2*t], -x/(x^2 + t))
    """
    with shown(verbose=verbose):
        work = partial(_telescoper, f, (x, t), curve, certificate=bool(certificate))
        coefficients, found = run(work, seconds(timeout))
    return list(coefficients), found


def _telescoper(
    f: Input, symbols: tuple[Input, Input], curve: Input, *, certificate: bool
) -> tuple[list[Expression], Expression | None]:
    symbols, f, curve = with_distinct_names(symbols, f, curve)
    problem, t = posed(f, symbols[0], curve), to_symbol(symbols[1])
    if not isinstance(problem, SymbolicProblem):
        raise TypeError("a family must be an expression: give its curve with curve=")
    if repr(t) in (repr(problem.variable), repr(problem.y)):
        raise ValueError(f"the parameter {t} is also a variable of the curve")
    family = problem.varying(t)
    family.require_algebraic()
    with assuming(family.facts):
        try:
            coefficients, found = least_telescoper(
                family.tree,
                (family.x, Tree("variable", repr(t))),
                family.equations,
                certificate=certificate,
            )
        except ZeroDivisionError:
            raise ValueError("a denominator of the integrand is zero") from None
    return list(map(write, coefficients)), None if found is None else write(found)
