"""Polynomials in ``x`` whose roots include the points where an algebraic function is special."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from ..constants.field import Q
from ..constants.tower import norm_down
from ..expressions.tree import ZERO, Tree, add, mul, number, power, scale
from ..reading.constant_field import constant_fields, is_numeric, minimal_polynomial, root_indices
from .sample import free_symbols

Binders = tuple[tuple[Tree, Tree], ...]
"""The polynomial and the symbol of each enclosing sum over roots, from the outside in."""

_LEAVES = ("symbol", "constant", "algebraic", "call")


class _Eliminator:
    """Polynomials in ``x``, a value ``U``, the constants and the radicals of some trees."""

    def __init__(self, tree: Tree, binders: Binders) -> None:
        self.binders = binders
        indices = root_indices([*(polynomial for polynomial, _ in binders), tree])
        self.indices = {base: n for base, n in indices.items() if n > 1}
        self.atoms = [base for base in indices if base.kind in _LEAVES]
        self.atoms += [Tree("power", fmpq(1, n), (base,)) for base, n in self.indices.items()]
        self.context = fmpq_mpoly_ctx.get(("v", len(self.atoms) + 2), "lex")
        self.top, self.bottom = self.fraction(tree)

    def generator(self, atom: Tree) -> Any:
        return self.context.gen(2 + self.atoms.index(atom))

    def fraction(self, tree: Tree) -> tuple[Any, Any]:
        one, kind = self.context.constant(1), tree.kind
        if kind in _LEAVES:
            return self.generator(tree), one
        if not tree.arguments:
            return self.context.gen(0) if kind == "variable" else one * tree.value, one
        if kind == "power":
            (base,), exponent = tree.arguments, tree.value
            if exponent.q == 1:
                top, bottom = self.fraction(base)
            else:
                top = self.generator(Tree("power", fmpq(1, self.indices[base]), (base,)))
                bottom, exponent = one, exponent * self.indices[base]
            top, bottom = (top, bottom) if exponent > 0 else (bottom, top)
            return top ** abs(int(exponent)), bottom ** abs(int(exponent))
        top, bottom = one * (tree.value if kind == "mul" else 0), one
        for a, b in map(self.fraction, tree.arguments):
            top, bottom = top * a if kind == "mul" else top * b + a * bottom, bottom * b
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        return top, bottom

    def _relations(self) -> Iterator[tuple[Tree, Any]]:
        """Yield each algebraic atom with its equation, before the atoms that the equation has."""
        bounds = [bound for _, bound in self.binders]

        def depth(atom: Tree) -> int:
            return max((i + 1 for i, b in enumerate(bounds) if b in atom.nodes()), default=0)

        for atom in sorted(reversed(self.atoms), key=lambda atom: (not atom.varies, -depth(atom))):
            generator = self.generator(atom)
            if atom.kind == "power":
                top, bottom = self.fraction(atom.arguments[0])
                yield atom, generator ** int(atom.value.q) * bottom - top
            elif atom in bounds:
                yield atom, self.fraction(self.binders[bounds.index(atom)][0])[0]
            elif atom.kind in ("algebraic", "call"):
                coefficients = enumerate(minimal_polynomial(atom).coeffs())
                yield atom, sum(generator**i * c for i, c in coefficients)

    def equations(self) -> Iterator[tuple[int, Any]]:
        return ((2 + self.atoms.index(atom), relation) for atom, relation in self._relations())

    def norm(self, polynomial: Any, keeps_constants: bool) -> Any:
        """Return the product of the conjugates, without repeated factors."""
        bounds = {bound for _, bound in self.binders}
        for atom, relation in self._relations():
            index = 2 + self.atoms.index(atom)
            is_kept = keeps_constants and not atom.varies and not bounds & free_symbols(atom)
            if not is_kept and polynomial.degrees()[index] > 0:
                polynomial = polynomial.resultant(relation, index)
                if polynomial.is_zero():
                    return polynomial
                factors, polynomial = polynomial.factor_squarefree()[1], self.context.constant(1)
                for factor, _ in factors:
                    polynomial = polynomial * factor
        return polynomial

    def coefficients(self, polynomial: Any) -> list[Tree]:
        terms: list[list[Tree]] = [[ZERO] for _ in range(polynomial.degrees()[0] + 1)]
        for (degree, _, *exponents), c in polynomial.terms():
            powers = (
                power(atom, int(e)) for atom, e in zip(self.atoms, exponents, strict=True) if e
            )
            terms[degree].append(scale(mul(*powers), c))
        return [add(*part) for part in terms]


def special_polynomials(tree: Tree, binders: Binders, is_real: bool) -> list[list[Tree]]:
    """Return polynomials, as coefficients, that vanish where a function is zero.

    Unless it ``is_real``, they also vanish where it meets the real axis. Its complex conjugate is
    among its algebraic conjugates, so the discriminant of their polynomial vanishes there.
    The constants of a real function stay in the coefficients.
    """
    ring = _Eliminator(tree, binders)
    found = [ring.norm(ring.top, is_real)] if is_real else []
    if not found or found[0].is_zero():
        # Poles are the zeros of denominators, which are looked at on their own.
        value, found = ring.context.gen(1), []
        whole = ring.norm(value * ring.bottom - ring.top, is_real)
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
    return prod(int(r.degrees()[i]) for i, r in _Eliminator(tree, binders).equations())


def over_rationals(coefficients: list[Tree]) -> list[list[Tree]]:
    """Return the factors of the norm of a polynomial, if its constants are algebraic numbers."""
    if all(c.kind == "number" for c in coefficients) or not all(map(is_numeric, coefficients)):
        return [coefficients]
    (constants,) = constant_fields(root_indices(coefficients))
    field = constants.names.field
    polynomial = field.polynomial([constants.value(c) for c in coefficients])
    factors = Q.factor(norm_down(Q, field, polynomial)) if polynomial else []
    return [list(map(number, q.coeffs())) for q, _ in factors]
