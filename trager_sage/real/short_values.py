r"""
Short forms of a definite integral's value.

The value is a sum of algebraic multiples of logarithms, angles and other constants. Integer
relations among the logarithms, and among the angles, are guessed by LLL. Each is then proved as a
relation among their exponentials, which are algebraic.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(2/(x^2 + 4) + 3/(x^2 + 9), x, 0, 1)
    1/4*pi
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations

from flint import acb, arb, ctx, fmpq, fmpz_mat

from ..expressions.complex_parts import is_explicit, real_and_imaginary
from ..expressions.context import Context
from ..expressions.enclosure import enclose, is_number
from ..expressions.functions import ELLIPTIC
from ..expressions.guesses import guess_balls, guess_point
from ..expressions.identities import ANGLES, HYPERBOLIC_ANGLES, doubled_exponential
from ..expressions.opening import is_algebraic_cosine
from ..expressions.short_forms import short_sum, shortest
from ..expressions.signs import NOT_NEGATIVE
from ..expressions.sums import collected, difference, leading_sign, spelling
from ..expressions.tree import (
    HALF,
    ONE,
    PI,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    rewrite,
    scale,
)
from .short_numbers import guess_rational, short_number
from .special_values import joined_sums, special_value
from .textbook import hyperbolic_pairs, in_textbook_form

LONGEST, LONGEST_FACTORED = 2500, 120
"""A larger value is not shortened at all, or not also tried over one denominator."""
MOST_TERMS, MOST_POWER = 200, 4
"""A product with more terms, or a higher power of a sum, is not multiplied out."""
MOST_ATOMS, MOST_MULTIPLES = 16, 200
"""Relations are sought among so many logarithms or angles, with multiples up to this size."""
MOST_JOINED, MOST_RATIO = 24, 4
"""Logarithms are joined while they are fewer, if their coefficients have a ratio of this height."""
MOST_DIVISOR = 12
"""An angle may differ from one of the integrand by a multiple of pi with such a denominator."""
GAIN = 2
"""A form of another kind must be shorter by this factor, or may be longer by it."""
BITS = 400
_SCALE, _MOST_RADIUS, _MOST_VALUE = 2**200, 2.0**-220, 2**64
"""LLL sees balls of no larger radius and value, as integers on this scale."""

Terms = dict[Tree, Tree]
"""The algebraic coefficient of each product of other constants."""


def _is_transcendental(tree: Tree) -> bool:
    if tree.kind == "call":
        return not is_algebraic_cosine(tree)
    return tree.kind == "constant" or any(map(_is_transcendental, tree.arguments))


def _terms(tree: Tree) -> Iterator[tuple[Tree, Tree]]:
    """Multiply out as far as it takes to part the algebraic factors from the others."""
    if not _is_transcendental(tree):
        yield ONE, tree
    elif tree.kind == "add":
        for term in tree.arguments:
            yield from _terms(term)
    elif tree.kind == "mul" or (tree.kind == "power" and tree.bottom == 1 < tree.top <= MOST_POWER):
        found = [(ONE, number(tree.value) if tree.kind == "mul" else ONE)]
        for factor in tree.arguments * (1 if tree.kind == "mul" else tree.top):
            found = [(mul(a, c), mul(b, d)) for c, d in _terms(factor) for a, b in found]
            if len(found) > MOST_TERMS:
                raise OverflowError
        yield from found
    else:
        yield tree, ONE


class _Shortening:
    def __init__(self, whole: Tree, context: Context) -> None:
        self.whole, self.context = whole, context

    @cached_property
    def _point(self) -> dict[Tree, acb]:
        return guess_balls(guess_point(self.context, [self.whole]))

    def _guess(self, tree: Tree) -> arb:
        return enclose(tree, self._point).real

    def _by_own_angle(self, node: Tree) -> Tree | None:
        """Write an inverse function of the waves of an angle by that angle."""
        (u,), context = node.arguments, self.context
        waves = (n for n in u.nodes() if n.value in ("sin", "cos") and not is_algebraic_cosine(n))
        for angle in dict.fromkeys(wave.arguments[0] for wave in waves):
            for k in (2, -2, 1, -1):
                part = scale(angle, fmpq(k, 2))
                rest = self._guess(difference(node, part)) / arb.pi()
                if (turns := guess_rational(rest, MOST_DIVISOR)) is None:
                    continue
                value = add(part, scale(PI, turns))
                other = mul(u, call("cos", value)) if node.value == "arctan" else u
                gaps = (add(scale(PI, HALF), scale(value, sign)) for sign in (1, -1))
                if context.is_identity(difference(call("sin", value), other)):
                    if all(context.signs(gap) <= NOT_NEGATIVE for gap in gaps):
                        return value
        return None

    def _atom(self, node: Tree) -> Tree | None:
        if node.kind != "call":
            return None
        if node.value in ANGLES and (angle := self._by_own_angle(node)):
            return angle
        if node.value in (*HYPERBOLIC_ANGLES, *ANGLES, *ELLIPTIC, "hypergeometric"):
            arguments = [self.value(argument) for argument in node.arguments]
            if node.value in ANGLES:
                (u,) = arguments
                exact = self.context.simplified(call(node.value, u))
                if exact.kind != "call" and not any(part.kind == "call" for part in exact.nodes()):
                    return exact
            node = (
                ZERO if node.value == "log" and arguments == [ONE] else call(node.value, *arguments)
            )
        return special_value(node)

    def _is_small(self, multiples: dict[Tree, int]) -> bool:
        """Tell whether a sum of angles is proved to lie strictly between -pi and pi."""
        if all(map(is_number, multiples)):
            return bool(abs(enclose(add(*(scale(a, m) for a, m in multiples.items())), {})) < 1)
        # The bounds are in right angles, which no arctangent reaches.
        low = high = 2 * multiples.get(PI, 0)
        is_open = False
        for atom, m in ((atom, m) for atom, m in multiples.items() if atom != PI):
            signs = self.context.signs(atom)
            ends = [m * sign for sign in (0, *signs)]
            low, high = low + min(ends), high + max(ends)
            is_open |= atom.value == "arctan" and 0 not in signs
        return -2 <= low and high <= 2 if is_open else -2 < low and high < 2

    def _relation(self, atoms: list[Tree]) -> list[int] | None:
        """Return a proved relation. Real logarithms have no periods, and a small angle has none."""
        size, values = len(atoms), [self._guess(atom) for atom in atoms]
        if not all(value.rad() < _MOST_RADIUS and abs(value) < _MOST_VALUE for value in values):
            return None
        scaled = ((value * _SCALE).mid().floor().unique_fmpz() for value in values)
        rows = [[int(i == j) for j in range(size)] + [v] for i, v in enumerate(scaled)]
        *multiples, error = map(int, fmpz_mat(rows).lll().tolist()[0])
        if max(map(abs, multiples)) > MOST_MULTIPLES or abs(error) > MOST_MULTIPLES * size:
            return None
        used = {atom: m for atom, m in zip(atoms, multiples, strict=True) if m}
        whole = mul(*(power(doubled_exponential(atom), m) for atom, m in used.items()))
        is_proved = (atoms[0] != PI or self._is_small(used)) and self.context.is_zero(
            difference(whole, ONE)
        )
        return multiples if is_proved else None

    def _eliminate(self, terms: Terms, kept: list[Tree], atoms: list[Tree]) -> None:
        """Remove each constant that is a rational combination of shorter ones."""
        for atom in sorted(atoms, key=lambda atom: (atom.size, spelling(atom)))[:MOST_ATOMS]:
            is_prime = atom.value == "log" and atom.arguments[0].kind == "number"
            *multiples, own = (kept and not is_prime and self._relation([*kept, atom])) or [0]
            if not own:
                kept.append(atom)
                continue
            coefficient = terms.pop(atom)
            for other, multiple in zip(kept, multiples, strict=True):
                terms[other] = add(terms.get(other, ZERO), scale(coefficient, fmpq(-multiple, own)))

    def _joined(self, terms: Terms, logarithms: list[Tree]) -> bool:
        """Join two logarithms whose coefficients have a small ratio, if that is shorter."""
        for first, second in combinations([a for a in logarithms if a in terms], 2):
            a, b = terms[first], terms[second]
            ratio = mul(b, power(a, -1))
            is_plain = ratio.kind == "number"
            small = ratio.value if is_plain else guess_rational(self._guess(ratio), MOST_RATIO)
            if small and max(abs(small.p), small.q) <= MOST_RATIO:
                if not self.context.is_identity(difference(b, scale(a, small))):
                    continue
                turn = -1 if small < 0 and leading_sign(a) < 0 else 1
                pairs = ((first, turn * small.q), (second, turn * small.p))
                whole = mul(*(self._exponential(atom, int(k)) for atom, k in pairs))
                inside, share = short_number(whole, self.context), fmpq(turn, small.q)
                if inside.is_radical() and self.context.sign(inside.arguments[0]) == 1:
                    inside, share = inside.arguments[0], share * inside.value
                joined = call("log", inside)
                if joined.size <= first.size + second.size + a.size + 1 and joined not in terms:
                    del terms[first], terms[second]
                    logarithms.append(joined)
                    terms[joined] = scale(a, share)
                    return True
        return False

    def _exponential(self, atom: Tree, times: int) -> Tree:
        if atom.value == "log":
            return power(atom.arguments[0], times)
        return power(doubled_exponential(atom), fmpq(times, 2))

    def _number(self, tree: Tree) -> Tree:
        return ZERO if self.context.is_identity(tree) else short_number(tree, self.context)

    def value(self, tree: Tree) -> Tree:
        if not _is_transcendental(tree):
            return self._number(tree)
        terms: Terms = {}
        for atom, coefficient in _terms(rewrite(tree, self._atom)):
            atom, coefficient = (
                (ONE, mul(atom, coefficient)) if atom.kind == "number" else (atom, coefficient)
            )
            terms[atom] = collected(terms.get(atom, ZERO), coefficient)
        known = [
            a for a in terms if a.value in (*HYPERBOLIC_ANGLES, *ANGLES) and self.context.is_real(a)
        ]
        logarithms = [atom for atom in known if atom.value in HYPERBOLIC_ANGLES]
        self._eliminate(terms, [], logarithms)
        self._eliminate(terms, [PI], [atom for atom in known if atom.value in ANGLES])
        terms = {a: c for a, old in terms.items() if (c := self._number(old)) != ZERO}
        while len(logarithms) < MOST_JOINED and self._joined(terms, logarithms):
            pass
        for atom in [a for a in logarithms if a in terms and a.value == "log" and not is_number(a)]:
            (u,) = atom.arguments
            tangent = short_number(mul(difference(u, ONE), power(add(u, ONE), -1)), self.context)
            if GAIN * tangent.size < u.size and (other := call("arctanh", tangent)) not in terms:
                terms[other] = scale(terms.pop(atom), 2)
        hyperbolic_pairs(terms, self.context)
        return short_sum([mul(atom, c) for atom, c in terms.items()] or [ZERO])


def _without_imaginary_unit(tree: Tree, context: Context, *, is_real: bool) -> Tree:
    """Part the real from the imaginary terms, as far as they have formulas."""
    real, imaginary, others = [], [], []
    for atom, coefficient in _terms(tree):
        parts = real_and_imaginary(term := context.simplified(mul(atom, coefficient)), context)
        if all(map(is_explicit, parts)) and not any(
            n.value == "imag_part" for n in parts[1].nodes()
        ):
            real.append(parts[0])
            imaginary.append(parts[1])
        else:
            others.append(term)
    is_dropped = (is_real and not others) or context.is_identity(add(*imaginary))
    whole = context.simplified(add(*real, *others, ZERO if is_dropped else mul(I, add(*imaginary))))
    return whole if is_dropped or whole.size <= GAIN * tree.size else tree


def _real_part(tree: Tree, context: Context) -> Tree:
    """Return a real value without ``I``, if its real part has a formula. Nothing is expanded."""
    if I not in tree.nodes():
        return tree
    real = real_and_imaginary(tree, context)[0]
    left = (n.arguments[0] for n in real.nodes() if n.value in ("real_part", "imag_part"))
    return context.simplified(real) if all(u.kind == "symbol" for u in left) else tree


def short_value(tree: Tree, context: Context, *, is_real: bool = False) -> Tree:
    """Return a short form of a constant, which may be known to be real."""
    tree = context.simplified(tree)
    with ctx.workprec(BITS), suppress(OverflowError):
        if tree.arguments and tree.size <= LONGEST:
            tree = context.simplified(joined_sums(tree, context))
            if not context.is_plainly_real(tree):
                tree = _without_imaginary_unit(tree, context, is_real=is_real)
            tree = _Shortening(tree, context).value(tree)
            if tree.size < LONGEST_FACTORED and _is_transcendental(tree) and not is_number(tree):
                forms = (in_textbook_form(form, context) for form in (tree, context.factored(tree)))
                return shortest(*forms)
    return in_textbook_form(_real_part(tree, context) if is_real else tree, context)
