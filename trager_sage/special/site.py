"""The point at which a form should be real, and roots that are real there."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flint import acb, ctx, fmpq
from sage.all import PolynomialRing, QQbar

from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..expressions.algebraic_numbers import number_tree
from ..expressions.balls import Values, guess_ball, guess_roots, guess_settled
from ..expressions.short_forms import negated, rational_root
from ..expressions.tree import MINUS_ONE, UNIT, Tree, call, mul, power, product, scale, split
from ..reading.chart import integral_form
from ..reading.constant_field import exact_number, is_numeric
from ..reading.names import Names


@dataclass(frozen=True)
class Root:
    """A root as a scalar of a field with ``names``. It may be the bound symbol of a ``binder``."""

    names: Names
    value: Scalar
    site: Site
    binder: tuple[Tree, Tree] | None = None
    degree: int = 1

    def averaged(self, tree: Tree) -> Tree:
        """Return the mean of a formula over all the roots."""
        assert self.binder is not None
        return scale(call("root_sum", *self.binder, tree), fmpq(1, self.degree))


@dataclass(frozen=True)
class Site:
    """The ``values`` of the variable and the parameters, and some ``spare`` symbols for sums.

    A site ``is_on_path`` if it lies between the limits of an integral. A form must then be real
    there, and have no pole that the integrand lacks. The values only choose among valid forms.
    """

    values: Values
    spare: tuple[Tree, ...]
    is_on_path: bool
    is_on_circle: bool = False
    """Whether the variable is a sine or a cosine, so that an amplitude can be half its angle."""

    def value(self, tree: Tree) -> acb:
        """Return the value of a tree."""
        with ctx.workprec(300):
            return guess_settled(guess_ball(tree, self.values))

    def sign(self, tree: Tree) -> int:
        """Return the sign of a real value, and 0 for any other."""
        value = self.value(tree)
        return 0 if not value.imag.is_zero() or value.is_zero() else 1 if value.real > 0 else -1

    def root(self, tree: Tree, index: int) -> Tree:
        """Return some root of a product, factor by factor, with positive radicands if it can."""
        coefficient, powers = split(tree)
        sign, parts = (1 if coefficient > 0 else -1), {}
        for base, exponent in powers.items():
            if exponent.q == 1 and exponent.p % index and self.sign(base) < 0:
                base, sign = negated(base), sign * (-1) ** (int(exponent.p) % 2)
            parts[base] = exponent / index
        size = rational_root(abs(coefficient), index)
        if sign > 0 or index % 2:
            return scale(mul(size, product(UNIT, parts)), sign)
        for base, exponent in parts.items():
            if (exponent * index).q == 1 and (exponent * index).p % 2 and not is_numeric(base):
                del parts[base]
                return mul(size, power(negated(base), exponent), product(UNIT, parts))
        return mul(size, power(MINUS_ONE, fmpq(1, index)), product(UNIT, parts))

    def roots(self, names: Names, q: Poly) -> list[Root]:
        """Adjoin a root of a monic irreducible: one in radicals, each real one, or a bound one."""
        field, degree = names.field, q.degree()
        if degree == 1:
            return [Root(names, -q[0], self)]
        mean = -q[degree - 1] / degree
        centred = q(field.x + mean)
        if centred.truncate(degree).degree() < 1:
            extension = Extension(field, centred)
            larger = names.extended(extension, self.root(names.scalar(-centred[0]), degree))
            signs = (1,) if degree % 2 else (1, -1)
            return [Root(larger, extension.root * s + extension(mean), self) for s in signs]
        extension, coefficients = Extension(field, q), [names.scalar(c) for c in q.coeffs()]
        if all(map(is_numeric, coefficients)):
            polynomial = PolynomialRing(QQbar, "t")(list(map(exact_number, coefficients)))
            real = (z for z in polynomial.roots(multiplicities=False) if z.imag() == 0)
            found = [names.extended(extension, number_tree(z)) for z in real]
            if found:
                return [Root(larger, extension.root, self) for larger in found]
        bound, *spare = self.spare
        binder = names.polynomial(integral_form(q), bound), bound
        with ctx.workprec(400):
            values = {**self.values, bound: guess_roots(*binder, self.values)[0]}
        inner = replace(self, values=values, spare=tuple(spare))
        return [Root(names.extended(extension, bound), extension.root, inner, binder, degree)]
