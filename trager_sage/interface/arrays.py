"""Vectors, matrices and equations, which are integrated part by part as in Sage."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from sage.all import SR, matrix, vector
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from ..bounds import check_limit
from ..expressions.assumptions import names_in
from ..expressions.from_sympy import is_sympy
from .inputs import Input, is_array


@dataclass(frozen=True)
class Parts:
    """The ``integrands`` in an argument, and the function that makes a whole of their integrals."""

    integrands: list[Input]
    joined: Callable[[list[Expression]], Element]


def _equation(sides: list[Expression]) -> Expression:
    taken = names_in(*sides)
    constant = next(name for i in count(1) if (name := f"c{i}") not in taken)
    return sides[0] == sides[1] + SR.symbol(constant)


def parts_of(f: Input, *, is_definite: bool) -> Parts:
    """Take an integrand apart. Most have one part."""
    if isinstance(f, Expression):
        if f.operator() is operator.eq:
            return Parts(f.operands(), (lambda s: s[0] == s[1]) if is_definite else _equation)
        # Sage's integrate wraps a matrix in an expression.
        f = f.pyobject() if f.is_numeric() and is_array(f.pyobject()) else f
    if is_sympy(f) and getattr(f, "is_Matrix", False):
        whole = f.as_explicit() if hasattr(f, "as_explicit") else f
        return Parts(list(whole), lambda values: matrix(SR, *whole.shape, values))
    if not is_array(f):
        return Parts([f], operator.itemgetter(0))
    # A sparse one may be far larger than it looks.
    check_limit(
        "expansion", 1000 * int(f.nrows() * f.ncols() if hasattr(f, "nrows") else f.degree())
    )
    if hasattr(f, "nrows"):
        return Parts(f.list(), lambda v: matrix(SR, *f.dimensions(), v, sparse=f.is_sparse()))
    return Parts(f.list(), lambda values: vector(SR, values, sparse=f.is_sparse()))
