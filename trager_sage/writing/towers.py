"""Short trees for the elements of a tower."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Stored
from ..constants.flat import Flat
from ..constants.polynomials import expand, inverse_mod
from ..expressions.from_sage import value_of
from ..expressions.functions import terms_of, total
from ..expressions.joined_powers import joined_powers
from ..expressions.short_forms import short_sum, shortest
from ..expressions.sums_of_products import Vector, expanded, plus, summed
from ..expressions.tree import ONE, ZERO, Tree, call, mul, power, product, rewrite, split
from ..reading.exponents import WAVES
from ..reading.names import Names
from ..reading.towers import Tower
from ..risch.fields import Algebraic, Line
from .algebraic_part import digits

SHORT = 14
"""No other form is tried for a coefficient of this size."""
LONG = 60
"""A numerator with more terms is not written as one product."""


def _one_exponential(tree: Tree) -> Tree:
    """Join the exponentials of a product, and the powers of each base."""
    coefficient, powers = split(tree)
    found = [
        (b, e) for b, e in powers.items() if b.kind == "call" and b.value == "exp" and e.q == 1
    ]
    if len(found) > 1 or (found and found[0][1] != 1):
        exponent: Vector = {}
        for base, e in found:
            exponent = plus(exponent, expanded(base.arguments[0]), e)
            del powers[base]
        apart = total(*(mul(Tree("number", e), base.arguments[0]) for base, e in found))
        tree = mul(product(coefficient, powers), call("exp", shortest(summed(exponent), apart)))
    return joined_powers(tree)


def _as_exponential(node: Tree) -> Tree | None:
    if node.kind == "call" and node.value in WAVES:
        return call("exp", mul(WAVES[node.value], node.arguments[0]))
    return None


def _wave(name: str, angle: Tree) -> Tree:
    return call(name, angle) if angle.varies else value_of(name, angle)


class Writer:
    """Writes the elements of a ``tower``, with ``others`` for the trees of some generators."""

    def __init__(self, tower: Tower, others: dict[Tree, Tree] | None = None) -> None:
        self.tower, self.named, self.others = tower, tower.named, others or {}
        self.field = self.named.field
        self.scalars = self.field.field
        self.names: Names = (
            self.named.renamed(self.field, self.others) if others else self.named.names(self.field)
        )
        self._x = self.scalars.height + self.field.constants.field.parameters + 1
        self._radicals = list(self._radicands())
        self._waves = {
            i: tower.plan.waves[t]
            for i, t in enumerate(self.names.trees, 1)
            if t in tower.plan.waves
        }
        self._tangents = {self.names.trees.index(c.u) + 1 for c in tower.named.conics}

    def _radicands(self) -> Iterator[tuple[Stored, Tree]]:
        """Yield the bases of the radicals and the powers, with their values."""
        for tree in self.named.trees:
            is_power = tree.kind == "call" and tree.value == "pow"
            if (tree.is_radical() or is_power) and tree not in self.others:
                base = tree.arguments[0]
                if (
                    base.varies
                    and base.arguments
                    and base in self.named.values
                    or (is_power and base.kind == "add" and self.tower.is_known(base))
                ):
                    value, odd = self.tower.graded(base)
                    if not odd and not value.num.is_constant():
                        yield value, base

    def tree(self, value: Stored) -> Tree:
        """Return an element of any field of the tower, in the user's functions."""
        formal = self.formal(value)
        if formal.kind != "add" or not self._tangents:
            return self.plain(formal)
        return shortest(total(*map(self.plain, formal.arguments)), self.plain(formal))

    def sum(self, values: list[Stored]) -> Tree:
        """Return the sum of some elements, as one if their denominators cancel."""
        values = list(map(self.scalars, values))
        apart = total(*map(self.tree, values))
        if sum(not value.den.is_constant() for value in values) < 2:
            return apart
        return shortest(apart, self.tree(sum(values)))

    def plain(self, tree: Tree) -> Tree:
        """Put the user's functions in the place of the tangents' variables and of the waves."""
        return self.named.plain(self.without_waves(tree))

    def without_waves(self, tree: Tree) -> Tree:
        """Write the waves that were not paired as exponentials."""
        return rewrite(tree, _as_exponential) if self._waves else tree

    def formal(self, value: Stored) -> Tree:
        """Return an element, with the variables of the tangents."""
        value = self.scalars(value)
        if not value:
            return ZERO
        best = self._by_monomials(value)
        if best.size > SHORT and self.scalars.height:
            best = shortest(best, *self._over_sums(value))
        return best

    def _over_sums(self, value: Stored) -> Iterator[Tree]:
        """Yield forms that divide by the integrand's own sums of radicals, and not by norms."""
        below, moved = list[Stored](), value
        for logand in self.tower.logands:
            while len((times := moved * logand).den) < len(moved.den):
                moved, below = times, [*below, logand]
        if below:
            yield mul(self._by_monomials(moved), *(power(self._by_monomials(v), -1) for v in below))

    def _by_monomials(self, value: Stored) -> Tree:
        groups = self._groups(value)
        if len(groups) == 1:
            return self._term(*groups[0])
        sums: dict[Tree, list[Tree]] = {}
        for factor, coefficient in groups:
            powers = split(factor)[1]
            key = product(
                ONE.value,
                {
                    b: e
                    for b, e in powers.items()
                    if b.value in ("exp", "pow", "sin", "cos", "sinh", "cosh")
                },
            )
            sums.setdefault(key, []).append(self._term(factor, coefficient))
        terms = total(*map(short_sum, sums.values()))
        best = shortest(terms, short_sum(list(terms_of(terms))))
        is_plain = value.den.is_constant() and not self.scalars.is_algebraic(value.num)
        if not self._waves and not is_plain and len(value.num) <= LONG:
            best = shortest(best, self._product(ONE, value))
        return best

    def _groups(self, value: Stored) -> list[tuple[Tree, Stored]]:
        """Split an element by the powers of the generators that no sum in its denominator has."""
        ring, content = self.scalars.ring, value.den.term_content()
        degrees, constants = (value.den / content).degrees(), self.field.constants.field
        lowest = (
            self.scalars.height - getattr(constants, "height", 0) + len(self.named.constant_roots)
        )
        upper = (*range(1, lowest + 1), *range(self._x + 1, ring.nvars()), *self._waves)
        free = sorted({i for i in upper if degrees[i] <= 0 and i not in self._tangents})
        shift = [int(e) if i in free else 0 for i, e in enumerate(content.degrees())]
        below, parts = (
            value.den / ring.term(1, shift),
            dict[tuple[int, ...], dict[tuple[int, ...], int]](),
        )
        for monomial, c in value.num.terms():
            rest = list(monomial)
            for i in free:
                rest[i] = 0
            parts.setdefault(tuple(int(monomial[i]) - shift[i] for i in free), {})[tuple(rest)] = c
        found: dict[Tree, Stored] = {}
        for exponents, terms in parts.items():
            coefficient = self.scalars.fraction(ring.from_dict(terms), below)
            powers = {i: e for i, e in zip(free, exponents, strict=True) if e}
            for factor, multiple in self._factors(powers):
                found[factor] = found.get(factor, self.scalars.zero) + coefficient * multiple
        return [(factor, c) for factor, c in found.items() if c]

    def _factors(self, powers: dict[int, int]) -> list[tuple[Tree, Stored]]:
        """Return a product of generators as a combination, with sines and cosines for its waves."""
        angles: dict[str, Vector] = {}
        factors, multiple = [], self.scalars.one
        for i, e in powers.items():
            if i in self._waves:
                name, angle = self._waves[i]
                angles[name] = plus(angles.get(name, {}), expanded(angle), e)
            elif i <= self.scalars.height:
                # A stored generator is a root times a polynomial, which belongs to the coefficient.
                scale, root = self._root(i)
                factors.append(power(root, e))
                multiple = multiple * scale**e
            else:
                factors.append(power(self.names.trees[i - 1], e))
        found = [(mul(*factors), multiple)]
        for name, vector in angles.items():
            first = min(vector, key=lambda m: (not m.varies, m.size, str(m.value), hash(m)))
            sign = 1 if vector[first] > 0 else -1
            angle = self._angle(plus({}, vector, sign))
            unit = self.tower.value(WAVES[name]) * sign
            even, odd = (_wave(part + name[3:], angle) for part in ("cos", "sin"))
            found = [
                pair for f, c in found for pair in ((mul(f, even), c), (mul(f, odd), c * unit))
            ]
        return found

    def _angle(self, vector: Vector) -> Tree:
        own = (angle for _, angle in self._waves.values() if plus({}, expanded(angle)) == vector)
        return next(own, None) or shortest(
            summed(vector), short_sum(list(terms_of(summed(vector))))
        )

    def _root(self, index: int) -> tuple[Stored, Tree]:
        roots = [
            (e, t)
            for e, t in zip(self.named.constant_extensions, self.named.constant_roots, strict=True)
        ]
        roots += [
            (f.field, self.named.tree(f)) for f in self.field.tower if isinstance(f, Algebraic)
        ]
        extension, tree = roots[-index]
        return self.scalars(Flat(extension, extension.scale, extension.one.den)), self.others.get(
            tree, tree
        )

    def _product(self, factor: Tree, value: Stored) -> Tree:
        """Return one product, with the powers of each radicand beside its root."""
        best = _one_exponential(mul(factor, self.names.scalar(value)))
        present = {
            b.arguments[0] if b.kind == "call" and b.value == "pow" else b for b in split(factor)[1]
        }
        for radicand, base in self._radicals:
            for sign in (1, -1) if base in present else ():
                moved, count, unit = value, 0, radicand**-sign
                while _length(moved * unit) < _length(moved):
                    moved, count = moved * unit, count + sign
                if count:
                    shifted = mul(factor, power(base, count))
                    form = _one_exponential(mul(shifted, self.names.scalar(moved)))
                    if form.size <= best.size:
                        best, factor, value = form, shifted, moved
        return best

    def _term(self, factor: Tree, coefficient: Stored) -> Tree:
        best = self._product(factor, coefficient)
        line, value = self.field.least(coefficient)
        if best.size <= SHORT + factor.size or not isinstance(line, Line):
            return best
        for parts in self._splittings(line, value):
            if len(parts) > 1:
                write = self._product if line.is_first else self._inner
                terms = [write(factor, self.scalars(part)) for part in parts]
                best = shortest(best, total(*terms), short_sum(terms))
        return best

    def _inner(self, factor: Tree, value: Stored) -> Tree:
        return _one_exponential(mul(factor, self._by_monomials(value)))

    def _splittings(self, line: Line, value: Stored) -> Iterator[list[Stored]]:
        """Yield partial fractions, and expansions in the powers of the radicands."""
        top, poles = line.fraction(value)
        scalars = line.below.field
        bottom = expand(scalars, poles)
        whole, rest = divmod(top, bottom)
        if line.is_first and not poles and not value.den.is_constant():
            yield [
                line.scalar(scalars.constant(c).left_shift(i))
                for i, c in enumerate(top.coeffs())
                if c
            ]
        if poles and whole:
            yield [line.scalar(whole), line.element(rest, poles)]
        if len(poles) > 1:
            fractions = ((rest * inverse_mod(bottom // q**e, q**e) % q**e, q, e) for q, e in poles)
            yield [
                *filter(None, [line.scalar(whole)]),
                *(line.element(a, [(q, e)]) for a, q, e in fractions),
            ]
        for radicand, _ in self._radicals if line.is_first else ():
            home, base = self.field.least(radicand)
            for q, _ in line.function(base).factored().factors if home is line else ():
                if top.degree() >= q.degree() and q != scalars.x:
                    pairs = enumerate(digits(top, q))
                    yield [line.element(digit * q**i, poles) for i, digit in pairs if digit]


def _length(value: Stored) -> int:
    return (
        len(value.num) + len(value.den) + int(value.num.total_degree() + value.den.total_degree())
    )
