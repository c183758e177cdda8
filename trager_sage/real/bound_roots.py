"""Whether a function of the roots of a polynomial vanishes at all of them, at none, or at some."""

from __future__ import annotations

from cmath import isclose

from flint import ctx
from sage.all import QQbar

from ..expressions.algebraic_numbers import number_tree
from ..expressions.context import Context
from ..expressions.enclosure import enclose
from ..expressions.opening import substituted, written
from ..expressions.separation import is_algebraic
from ..expressions.sums import expanded
from ..expressions.tree import ZERO, Tree, add, call, mul, power
from ..expressions.tree_ring import TreeRing
from ..reading.constant_field import exact_number
from ..reading.elimination import Binders
from .crossings import norm
from .interval import Unresolved
from .zeros import Watch, assignments

PRECISIONS = (128, 2048)
"""The bits with which balls try to prove that no value is zero."""
NEAR = 1e-9
"""The exact test is spent only on a root this close to a ball that may give zero."""


class SomeRootsVanish(Exception):
    """A function vanishes at one ``root``, which must be taken apart from the others."""

    def __init__(self, root: Tree) -> None:
        super().__init__()
        self.root = root


def coefficients(polynomial: Tree, bound: Tree) -> list[Tree]:
    """Return the coefficients of a polynomial, from the constant on."""
    ring = TreeRing.of_polynomials([polynomial], [bound])
    return ring.coefficients(ring.polynomial(polynomial))


def vanishes(tree: Tree, binders: Binders, context: Context) -> bool:
    """Tell whether a constant is zero at all the roots or at none, or raise ``Undecided``."""
    if not binders or context.is_identity(tree):
        return context.require_zero_test(tree)
    if not Watch(tree, binders=binders).has_parameters:
        for bits in PRECISIONS:
            with ctx.workprec(bits):
                if not any(enclose(tree, at).contains(0) for at in assignments(binders, {})):
                    return False
    elif (whole := norm(tree, binders, context)) is not None and not context.require_zero_test(
        whole
    ):
        return False
    (polynomial, bound), *others = binders
    row = coefficients(polynomial, bound)
    if not others and all(map(is_algebraic, row)):
        with ctx.workprec(min(PRECISIONS)):
            found = assignments(binders, {})
            suspects = [at[bound] for at in found if enclose(tree, at).contains(0)]
        for root in QQbar["t"](list(map(exact_number, row))).roots(multiplicities=False):
            if any(isclose(complex(z), complex(root), abs_tol=NEAR) for z in suspects):
                if context.is_zero(substituted(tree, {bound: (exact := number_tree(root))})):
                    raise SomeRootsVanish(exact)
    raise Unresolved(f"cannot tell at which roots {written(tree)} vanishes")


def without_root(tree: Tree, root: Tree, context: Context) -> Tree:
    """Return a sum over roots as its term at one of them, plus the sum over the others."""
    polynomial, bound, body = tree.arguments
    quotient = [ZERO]
    for coefficient in coefficients(polynomial, bound)[:0:-1]:
        quotient.append(expanded(add(mul(quotient[-1], root), coefficient)))
    term = context.simplified(substituted(body, {bound: root}))
    if len(quotient) < 3:
        return term
    rest = add(*(mul(c, power(bound, i)) for i, c in enumerate(quotient[:0:-1])))
    return add(term, call("root_sum", rest, bound, body))
