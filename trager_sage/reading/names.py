"""Fields of constants whose generators have names, and short trees for their polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mpoly, fmpz_poly

from ..constants.elements import Scalar, Stored
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.flat import Flat
from ..constants.multivariate import irreducible_factors
from ..expressions.short_forms import shortest
from ..expressions.tree import (
    ONE,
    UNIT,
    ZERO,
    Tree,
    add,
    mul,
    number,
    of_distinct_factors,
    power,
    product,
    scale,
    split,
)

MOST_TERMS = 400
"""A polynomial with more terms is not factored for display."""


def _is_plainly_irreducible(num: fmpz_mpoly) -> bool:
    """Test a polynomial without monomial content, by a variable that it is linear in."""
    for index, degree in enumerate(num.degrees()):
        if degree == 1:
            slope = num.derivative(index)
            return len(slope) == 1 or slope.gcd(num).is_one()
    return False


class Names:
    """A field, with a tree for each of the variables of its ring after ``x``."""

    def __init__(self, field: Field, trees: Sequence[Tree] = ()) -> None:
        self.field, self.trees = field, list(trees)
        self._splits = [split(tree) for tree in self.trees]
        self._are_symbols = all(tree.kind == "symbol" for tree in self.trees)
        self._powers: dict[tuple[int, int], tuple[Tree, Tree]] = {}
        self._seen: dict[tuple[str, Tree], Tree] = {}

    def extended(self, extension: Extension, root: Tree) -> Names:
        """Return the names for an extension of this field, given that of its root."""
        multiple = Flat(extension, extension.scale, extension.one.den)
        generator = mul(Names(extension, [ONE, *self.trees]).scalar(multiple), root)
        return Names(extension, [generator, *self.trees])

    def scalar(self, value: Scalar) -> Tree:
        """Return a scalar, factored."""
        return number(value) if type(value) is fmpq else self.polynomial(value, ONE)

    def polynomial(self, polynomial: Stored, x: Tree) -> Tree:
        """Return a polynomial's value at ``x`` as a product, with its content outside."""
        if not polynomial:
            return ZERO
        if type(polynomial) is not Flat:
            return self._over_rationals(polynomial, x)
        top = self._factored(polynomial.num, x)
        if polynomial.den.is_one():
            return top
        return mul(top, power(self._factored(polynomial.den, x), -1))

    def _over_rationals(self, polynomial: Stored, x: Tree) -> Tree:
        def expanded(integral: fmpz_poly) -> Tree:
            terms = enumerate(map(int, integral.coeffs()))
            return add(*[scale(self._power(0, i, x), c) if i else number(c) for i, c in terms if c])

        if polynomial.degree() == 0:
            return number(polynomial[0])
        integral, low = polynomial.numer(), 0
        while not integral[low]:
            low += 1
        content = integral.content() * (1 if integral.leading_coefficient() > 0 else -1)
        integral = integral.right_shift(low) if low else integral
        integral = integral if content == 1 else integral // content
        best = expanded(integral)
        if 1 < integral.degree() < MOST_TERMS and len(best.arguments) > 2:
            factors = integral.factor_squarefree()[1]
            if any(e > 1 for _, e in factors):
                best = shortest(mul(*(power(expanded(q), int(e)) for q, e in factors)), best)
        return mul(number(fmpq(content, polynomial.denom())), power(x, low), best)

    def _power(self, index: int, exponent: int, x: Tree) -> Tree:
        base = self.trees[index - 1] if index else x
        key = id(base), exponent
        if key not in self._powers:
            # The base is kept too, so that its identity stays its own.
            self._powers[key] = base, power(base, exponent)
        return self._powers[key][1]

    def _monomial(self, coefficient: fmpz, exponents: Sequence[int], x: Tree) -> Tree:
        if self._are_symbols and x.kind == "variable":
            factors = [self._power(i, int(e), x) for i, e in enumerate(exponents) if e]
            return of_distinct_factors(UNIT if coefficient == 1 else fmpq(coefficient), factors)
        rational = fmpq(coefficient)
        powers: dict[Tree, fmpq] = {}
        for (multiple, bases), exponent in zip((split(x), *self._splits), exponents, strict=True):
            if exponent:
                if multiple is not UNIT:
                    rational *= multiple ** int(exponent)
                for base, e in bases.items():
                    powers[base] = powers[base] + e * exponent if base in powers else e * exponent
        return product(rational, powers)

    def _factored(self, num: fmpz_mpoly, x: Tree) -> Tree:
        if len(num) == 1:
            return self._monomial(num.leading_coefficient(), num.degrees(), x)
        key = (str(num), x) if len(num) < 12 else None
        if key in self._seen:
            return self._seen[key]
        content = num.term_content() * (1 if num.leading_coefficient() > 0 else -1)
        rest = num if content.is_one() else num / content
        best = None
        if 2 < len(rest) <= MOST_TERMS and not _is_plainly_irreducible(rest):
            factors = irreducible_factors(rest)[1]
            if len(factors) > 1 or factors[0][1] > 1:
                best = mul(*(power(self._sum(q, x), int(e)) for q, e in factors))
        if best is None or best.size > 4 * len(rest):
            best = shortest(best, self._sum(rest, x)) if best else self._sum(rest, x)
        if rest is not num:
            best = mul(self._factored(content, x), best)
        if key:
            self._seen[key] = best
        return best

    def _sum(self, num: fmpz_mpoly, x: Tree) -> Tree:
        """Return a sum, collected in ``x`` or else in the variable that leaves the fewest terms."""
        monomials = num.monoms()
        if len(monomials) > 2:
            counts = [len(set(column)) for column in zip(*monomials, strict=True)]
            index = 0 if counts[0] > 1 else min((c, i) for i, c in enumerate(counts) if c > 1)[1]
            if counts[index] < len(monomials):
                variable, terms, degree = num.context().gen(index), [], 0
                name = x if index == 0 else self.trees[index - 1]
                while not num.is_zero():
                    num, part = divmod(num, variable)
                    if not part.is_zero():
                        factor = self._factored(part, x)
                        terms.append(mul(factor, power(name, degree)) if degree else factor)
                    degree += 1
                return add(*terms)
        pairs = zip(num.coeffs(), monomials, strict=True)
        return add(*(self._monomial(c, monomial, x) for c, monomial in pairs))
