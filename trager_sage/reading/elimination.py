"""Polynomials in ``x`` whose roots include the points where an algebraic function is special."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod

from flint import fmpq, fmpq_mpoly

from ..constants.extension import norm_down
from ..constants.field import Q
from ..expressions.tree import Tree, free_symbols, number
from ..expressions.tree_ring import TreeRing
from .constant_field import constant_fields, is_numeric, minimal_polynomial, root_indices

Binders = tuple[tuple[Tree, Tree], ...]
"""The polynomial and the symbol of each enclosing sum over roots, from the outside in."""

_LEAVES = ("symbol", "constant", "algebraic", "call")
_VALUE = Tree("variable", "the value")


def _ring(tree: Tree, binders: Binders) -> TreeRing:
    """Return the polynomials in the variable, a value, the constants and the deepest radicals."""
    indices = root_indices([*(polynomial for polynomial, _ in binders), tree])
    x = next(node for node in tree.nodes() if node.kind == "variable")
    radicals = [Tree("power", fmpq(1, n), (base,)) for base, n in indices.items() if n > 1]
    return TreeRing([x, _VALUE, *(base for base in indices if base.kind in _LEAVES), *radicals])


def _equations(ring: TreeRing, binders: Binders) -> Iterator[tuple[int, fmpq_mpoly]]:
    """Yield the index of each algebraic atom with its equation, before the atoms in that."""
    bounds = [bound for _, bound in binders]

    def depth(atom: Tree) -> int:
        return max((i + 1 for i, b in enumerate(bounds) if b in atom.nodes()), default=0)

    for atom in sorted(ring.atoms[:1:-1], key=lambda atom: (not atom.varies, -depth(atom))):
        index, generator = ring.atoms.index(atom), ring.polynomial(atom)
        if atom.kind == "power":
            top, bottom = ring.fraction(atom.arguments[0])
            yield index, generator ** int(atom.value.q) * bottom - top
        elif atom in bounds:
            yield index, ring.polynomial(binders[bounds.index(atom)][0])
        elif atom.kind in ("algebraic", "call"):
            coefficients = enumerate(minimal_polynomial(atom).coeffs())
            yield index, sum(generator**i * c for i, c in coefficients)


def _norm(polynomial: fmpq_mpoly, equations: list[tuple[int, fmpq_mpoly]]) -> fmpq_mpoly:
    """Return the product of the conjugates, without repeated factors."""
    for index, equation in equations:
        if polynomial.degrees()[index] > 0:
            polynomial = polynomial.resultant(equation, index)
            if polynomial.is_zero():
                return polynomial
            factors = (factor for factor, _ in polynomial.factor_squarefree()[1])
            polynomial = prod(factors, start=polynomial.context().constant(1))
    return polynomial


def special_polynomials(tree: Tree, binders: Binders, *, is_real: bool) -> list[list[Tree]]:
    """Return polynomials, as coefficients, that vanish where a function is zero.

    Unless it ``is_real``, they also vanish where it meets the real axis. Its complex conjugate is
    among its algebraic conjugates, so the discriminant of their polynomial vanishes there.
    The constants of a real function stay in the coefficients.
    """
    ring, bounds = _ring(tree, binders), {bound for _, bound in binders}
    top, bottom = ring.fraction(tree)
    equations = [
        (i, equation)
        for i, equation in _equations(ring, binders)
        if not is_real or ring.atoms[i].varies or bounds & free_symbols(ring.atoms[i])
    ]
    found = [_norm(top, equations)] if is_real else []
    if not found or found[0].is_zero():
        # Poles are the zeros of denominators, which are looked at on their own.
        whole, found = _norm(ring.polynomial(_VALUE) * bottom - top, equations), []
        if whole.is_zero():
            raise NotImplementedError("a conjugate of a function in this integral is 0/0")
        for factor, _ in whole.factor()[1]:
            found.append(factor.subs({1: 0}))
            if not is_real and factor.degrees()[1] > 1:
                found.append(factor.discriminant(1))
    factors = (
        q for polynomial in found if not polynomial.is_zero() for q, _ in polynomial.factor()[1]
    )
    return [ring.coefficients(q) for q in factors if q.degrees()[0] > 0]


def conjugates(tree: Tree, binders: Binders) -> int:
    """Return the degree of the polynomial that eliminating everything would give for a function."""
    return prod(int(r.degrees()[i]) for i, r in _equations(_ring(tree, binders), binders))


def over_rationals(coefficients: list[Tree]) -> list[list[Tree]]:
    """Return the factors of the norm of a polynomial, if its constants are algebraic numbers."""
    if all(c.kind == "number" for c in coefficients) or not all(map(is_numeric, coefficients)):
        return [coefficients]
    (constants,) = constant_fields(root_indices(coefficients))
    field = constants.names.field
    polynomial = field.polynomial([constants.value(c) for c in coefficients])
    factors = Q.factor(norm_down(Q, field, polynomial)) if polynomial else []
    return [list(map(number, q.coeffs())) for q, _ in factors]
