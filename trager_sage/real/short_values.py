r"""
Short forms of a definite integral's value.

The value is a sum of algebraic multiples of logarithms, angles and other constants. Integer
relations among the logarithms, and among the angles, are guessed by LLL. Each is then proved as a
relation among their exponentials, which are algebraic.

EXAMPLES::

    sage: from trager_sage.real.short_values import short_value
    sage: short_value(arctan(1/2) + arctan(1/3) + log(3 + 2*sqrt(2)) + 2*log(sqrt(2) - 1))
    1/4*pi
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import gcd

import sage.all as sage
from flint import ctx, fmpq, fmpz_mat, fmpz_poly
from sage.all import SR
from sage.symbolic.expression import Expression

from ..expressions.balls import ball, settled
from ..expressions.from_sage import read
from ..expressions.functions import by_logarithms
from ..expressions.heads import head_name
from ..expressions.root_sum import root_sum
from ..expressions.short_forms import short_sum
from ..expressions.to_sage import write
from ..expressions.tree import (
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    E,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    number,
    power,
    rewrite,
    scale,
)
from .sample import Sample
from .short_numbers import by_signs, is_zero, near_rational, short_number

LONGEST, MOST_TERMS, MOST_MULTIPLES = 3000, 120, 200
_LOGARITHMS, _ANGLES = ("log", "arctanh", "arcsinh"), ("arctan", "arcsin")
_OTHERS = ("elliptic_f", "elliptic_e", "elliptic_pi", "elliptic_kc", "elliptic_ec")

Terms = dict[Tree, Tree]
"""The algebraic coefficient of each product of other constants."""


def _name(atom: Tree) -> str:
    head = atom.source.operator() if atom.kind == "constant" and atom not in (PI, E) else None
    return "" if head is None else head_name(head)


def _argument(atom: Tree) -> Tree:
    return read(atom.source.operands()[0], {})


def _is_opaque(tree: Tree) -> bool:
    """The cosine of a rational angle is algebraic, whatever ``pi`` it shows."""
    return tree.kind == "constant" or (tree.kind != "call" and any(map(_is_opaque, tree.arguments)))


def _terms(tree: Tree) -> Iterator[tuple[Tree, Tree]]:
    """Multiply out as far as it takes to part the algebraic factors from the others."""
    if not _is_opaque(tree):
        yield ONE, tree
    elif tree.kind == "add":
        for term in tree.arguments:
            yield from _terms(term)
    elif tree.kind == "mul":
        found = [(ONE, Tree("number", tree.value))]
        for factor in tree.arguments:
            found = [(mul(a, c), mul(b, d)) for c, d in _terms(factor) for a, b in found]
            if len(found) > MOST_TERMS:
                raise OverflowError
        yield from found
    else:
        yield tree, ONE


def _collected(tree: Tree) -> Terms:
    terms: Terms = {}
    for atom, coefficient in _terms(tree):
        terms[atom] = add(terms.get(atom, ZERO), coefficient)
    return terms


def _around(weight: Tree, t: Tree, radius: Tree, turns: list[fmpq]) -> Tree:
    """Sum ``weight*log(-t)`` over the points of a circle at some multiples of pi, from 0 to 2."""
    weights = [rewrite(weight, {t: mul(radius, power(MINUS_ONE, turn))}.get) for turn in turns]
    angles = (scale(w, turn - 1) for w, turn in zip(weights, turns, strict=True))
    return add(mul(add(*weights), read(write(radius).log(), {})), mul(PI, I, add(*angles)))


def _beta(p: fmpq, q: fmpq) -> Tree:
    """Bring the arguments between 0 and 1, by the Gamma function's recurrence."""
    multiple = UNIT
    for _ in range(2):
        while p > 1:
            p, multiple = p - 1, multiple * (p - 1) / (p + q - 1)
        while p < 0:
            p, multiple = p + 1, multiple * (p + q) / p
        p, q = q, p
    return scale(
        read(sage.beta(*(write(number(v)) for v in sorted((p, q))), hold=True), {}), multiple
    )


class _Shortening:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample

    def atom(self, node: Tree) -> Tree | None:
        name = _name(node)
        if name == "abs" and (sign := self.sample.range.sign(_argument(node))):
            return scale(_argument(node), sign)
        if name == "root_sum":
            return self._over_circle(node)
        if name == "beta":
            return _beta(*(read(part, {}).value for part in node.source.operands()))
        if name not in (*_LOGARITHMS, *_ANGLES, *_OTHERS):
            return node if node.kind == "call" else None
        parts = [write(self.value(read(part, {}))) for part in node.source.operands()]
        return read(getattr(sage, name)(*parts, hold=name in _OTHERS), {})

    def _over_circle(self, node: Tree) -> Tree | None:
        """Write out a sum of multiples of ``log(-t)``, where ``t/|t|`` is a root of unity."""
        p, t, body = root_sum.parts(node.source)
        row = [read(SR(c), {}) for c in p.expand().list(t)]
        weight, bound = body.subs({(-t).log(): 1}), read(t, {})
        if not (body - weight * (-t).log()).is_trivial_zero() or _is_opaque(read(weight, {})):
            return None
        if all(c.kind == "number" and c.value.q == 1 for c in row):
            order = fmpz_poly([c.value.p for c in row]).is_cyclotomic()
            turns = [fmpq(2 * k, order) for k in range(1, order) if gcd(k, order) == 1]
            if order:
                return _around(read(weight, {}), bound, ONE, turns)
        degree, constant = len(row) - 1, mul(row[0], power(row[-1], -1))
        if any(c != ZERO for c in row[1:-1]) or self.sample.range.sign(constant) != 1:
            return None
        radius = by_signs(power(constant, fmpq(1, degree)), self.sample)
        return _around(
            read(weight, {}), bound, radius, [fmpq(2 * k + 1, degree) for k in range(degree)]
        )

    def _exponential(self, atom: Tree) -> Tree:
        """Return ``exp(2*atom)`` for a logarithm, and ``exp(2*I*atom)`` for an angle."""
        if atom == PI:
            return ONE
        name, u = _name(atom), _argument(atom)
        if "tan" in name:
            u = mul(u, I if name == "arctan" else ONE)
            return mul(add(ONE, u), power(add(ONE, scale(u, -1)), -1))
        if name != "log":
            logarithm = next(n for n in by_logarithms(call(name, u)).nodes() if n.value == "log")
            u = logarithm.arguments[0]
        return power(u, 2)

    def _is_real(self, atom: Tree) -> bool:
        """Tell whether a function's value is real on the whole range."""
        name, u, sign = _name(atom), _argument(atom), self.sample.range.sign
        if name in ("arctan", "arcsinh"):
            return self.sample.range.is_real(u)
        return sign(u if name == "log" else add(ONE, scale(power(u, 2), -1))) == 1

    def _relation(self, atoms: list[Tree]) -> list[int] | None:
        """Return a proved relation. Real logarithms and angles off the cuts have no periods."""
        size = len(atoms)
        scaled = ((ball(a, self.sample.values).real * 2**250).mid().floor() for a in atoms)
        rows = [
            [int(i == j) for j in range(size)] + [v.unique_fmpz()] for i, v in enumerate(scaled)
        ]
        *multiples, error = map(int, fmpz_mat(rows).lll().tolist()[0])
        if max(map(abs, multiples)) > MOST_MULTIPLES or abs(error) > MOST_MULTIPLES * size:
            return None
        powers = (
            power(self._exponential(a), m) for a, m in zip(atoms, multiples, strict=True) if m
        )
        return multiples if is_zero(add(mul(*powers), MINUS_ONE), self.sample) else None

    def _eliminate(self, terms: Terms, atoms: list[Tree]) -> None:
        """Remove each constant that is a rational combination of shorter ones."""
        kept: list[Tree] = []
        for atom in sorted(atoms, key=lambda atom: len(repr(write(atom))))[:16]:
            *multiples, own = self._relation([*kept, atom]) or [0]
            if not own:
                kept.append(atom)
                continue
            coefficient = terms.pop(atom, ZERO)
            for other, multiple in zip(kept, multiples, strict=True):
                terms[other] = add(terms.get(other, ZERO), scale(coefficient, fmpq(-multiple, own)))

    def _joined(self, terms: Terms, logarithms: list[Tree]) -> bool:
        """Join two logarithms whose coefficients have a small ratio, if that is shorter."""
        for first, second in combinations([a for a in logarithms if a in terms], 2):
            a, b = terms[first], terms[second]
            ratio = settled(ball(mul(b, power(a, -1)), self.sample.values))
            small = near_rational(ratio.real, 4) if ratio.imag.is_zero() else None
            if small and abs(small.p) <= 4 and is_zero(add(b, scale(a, -small)), self.sample):
                whole = mul(
                    power(self._exponential(first), fmpq(small.q, 2)),
                    power(self._exponential(second), fmpq(small.p, 2)),
                )
                joined = write(short_number(whole, self.sample)).log()
                if len(repr(joined)) < len(repr(write(first)) + repr(write(second))) + a.size:
                    del terms[first], terms[second]
                    logarithms.append(atom := Tree("constant", repr(joined)))
                    atom.source = joined
                    terms[atom] = add(terms.get(atom, ZERO), scale(a, fmpq(1, small.q)))
                    return True
        return False

    def value(self, tree: Tree) -> Tree:
        if not _is_opaque(tree):
            return short_number(tree, self.sample)
        terms = _collected(rewrite(tree, self.atom))
        known = [a for a in terms if _name(a) in (*_LOGARITHMS, *_ANGLES)]
        known = [a for a in known if not _is_opaque(_argument(a)) and self._is_real(a)]
        logarithms = [atom for atom in known if _name(atom) in _LOGARITHMS]
        self._eliminate(terms, logarithms)
        angles = [atom for atom in known if atom not in logarithms and not free_symbols(atom)]
        self._eliminate(terms, [PI, *angles] if angles else [])
        terms = {a: c for a, old in terms.items() if (c := self._number(old)) != ZERO}
        logarithms = [atom for atom in logarithms if atom in terms and _name(atom) != "pi"]
        while len(logarithms) < 24 and self._joined(terms, logarithms):
            pass
        return short_sum([mul(atom, c) for atom, c in terms.items()] or [ZERO])

    def _number(self, tree: Tree) -> Tree:
        return ZERO if is_zero(tree, self.sample) else short_number(tree, self.sample)


def short_value(value: Expression) -> Expression:
    """Return an equal value that is no longer, under the assumptions at hand."""
    if value.is_numeric() or len(repr(value)) > LONGEST:
        return value
    try:
        tree = read(value, {})
        with ctx.workprec(500):
            found = write(_Shortening(Sample([tree])).value(tree))
    except (ArithmeticError, ValueError, TypeError):
        return value
    return min(found, value, key=lambda form: len(repr(form)) + 10 * form.has(sage.I))
