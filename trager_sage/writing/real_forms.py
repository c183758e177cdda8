"""Logarithms over roots of a binomial, paired into real logarithms and inverse tangents.

The roots are ``r * exp(i*pi*angle)``, where ``r`` is any number whose ``n``-th power is the
right one. Every step is an identity in ``r``, so the derivative is the same on every branch.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from itertools import product as cartesian
from math import prod

from flint import fmpq

from ..constants.elements import Scalar
from ..curves.algebra import Element
from ..curves.rational_function import RationalFunction, aligned
from ..expressions.balls import guess_has_real_pole
from ..expressions.short_forms import short_sum
from ..expressions.tree import HALF, ONE, PI, ZERO, Tree, add, call, mul, number, power, scale
from ..reading.constant_field import constant_fields, root_indices
from ..reading.reader import Reader
from .conjugate_logs import ConjugateLogs
from .inverse_functions import (
    Formal,
    arctangent,
    hyperbolic_arctangent,
    inverse_sine,
    logarithm,
    odd_function,
    quotient,
    rioboo,
    terms_of,
)


@lru_cache(maxsize=1024)
def _cosine(top: int, bottom: int) -> tuple[fmpq, Tree]:
    """Return ``cos(pi*top/bottom)`` as a rational times a tree."""
    top = min(top % (2 * bottom), -top % (2 * bottom))
    sign = -1 if 2 * top > bottom else 1
    angle = fmpq(min(top, bottom - top), bottom)
    table = {
        1: (fmpq(1), ONE),
        2: (fmpq(0), ONE),
        3: (HALF, ONE),
        4: (HALF, power(number(2), HALF)),
        6: (HALF, power(number(3), HALF)),
    }
    rational, tree = table.get(int(angle.q)) or (fmpq(1), call("cos", scale(PI, angle)))
    return rational * sign, tree


def cos(angle: fmpq) -> tuple[fmpq, Tree]:
    """Return the cosine of ``pi*angle`` as a rational times a tree."""
    return _cosine(int(angle.p), int(angle.q))


def sin(angle: fmpq) -> tuple[fmpq, Tree]:
    """Return the sine of ``pi*angle`` as a rational times a tree."""
    return cos(HALF - angle)


Wave = Callable[[fmpq], tuple[fmpq, Tree]]


class Circle:
    """A sum over roots ``r*exp(i*pi*angle)``, for ``r**n = value``, closed under conjugation."""

    def __init__(self, logs: ConjugateLogs, n: int, root: Tree, value: Scalar) -> None:
        self.logs, self.chart, self.n, self.root, self.value = logs, logs.chart, n, root, value
        elements = logs.elements()
        if logs.is_balanced and n > 2:
            elements = simplest_multiple(elements)
        self.logand = [(i, element) for i, element in enumerate(elements) if element]
        self.coefficient = [
            (i, mul(self.chart.names.scalar(c), power(root, i)))
            for i, c in enumerate(logs.coefficient.coeffs())
            if c != 0
        ]

    def terms(self, angles: list[fmpq]) -> list[Tree]:
        """Return the sum over the roots with these angles from 0 to 1, and their conjugates."""
        is_odd = all(i % 2 for i, _ in self.coefficient)
        terms: list[Tree] = []
        for angle in angles:
            if angle == HALF or 1 - angle not in angles:
                terms += self._single(angle)
            elif angle < HALF:
                terms += self._opposite(angle, is_odd=is_odd)
        return [term for term in terms if term.varies]

    def _weight(self, wave: Wave, angle: fmpq, parity: int | None = None) -> Tree:
        parts = [(wave(angle * i), c) for i, c in self.coefficient if parity in (None, i % 2)]
        return short_sum([scale(mul(tree, c), r) for (r, tree), c in parts if r] or [ZERO])

    def _formal(self, parts: Iterable[tuple[int, tuple[fmpq, Tree], Element]]) -> Formal:
        """Collect terms, given as a power of ``r``, a cosine and an element."""
        collected: dict[tuple[int, Tree], Element] = {}
        for grade, (rational, tree), element in parts:
            if rational:
                element = element.scaled(self.value * rational if grade >= self.n else rational)
                key = grade % self.n, tree
                collected[key] = collected[key] + element if key in collected else element
        return [(mul(power(self.root, i), tree), e) for (i, tree), e in collected.items() if e]

    def _part(self, wave: Wave, angle: fmpq, parity: int | None = None) -> Formal:
        """Return the real or imaginary part of the logand, or of its even or odd terms."""
        chosen = ((i, element) for i, element in self.logand if parity in (None, i % 2))
        return self._formal((i, wave(angle * i), element) for i, element in chosen)

    @cached_property
    def _products(self) -> list[tuple[int, int, Element]]:
        return [(i, j, left * right) for i, left in self.logand for j, right in self.logand]

    def _norm(self, angle: fmpq, parity: int | None = None) -> Formal:
        chosen = (entry for entry in self._products if parity in (None, (entry[0] + entry[1]) % 2))
        return self._formal((i + j, cos(angle * (i - j)), element) for i, j, element in chosen)

    def _log(self, angle: fmpq) -> Tree:
        """Return the logarithm at a real root, or that of the norm at a complex one."""
        formal = self._part(cos, angle) if angle.q == 1 else self._norm(angle)
        return logarithm(terms_of(self.chart, formal))

    def _single(self, angle: fmpq) -> list[Tree]:
        weight = self._weight(cos, angle)
        return [*([] if weight == ZERO else [mul(weight, self._log(angle))]), *self._turn(angle)]

    def _turn(self, angle: fmpq) -> list[Tree]:
        """Return the inverse tangents for a complex root and its conjugate."""
        weight = scale(self._weight(sin, angle), -2)
        if weight == ZERO:
            return []
        imaginary, real = self._part(sin, angle), self._part(cos, angle)
        if not imaginary or not real:
            return []
        if self.chart.is_rational:
            return [mul(weight, scale(term, -1)) for term in self._continuous(real, imaginary)]
        sine = self._inverse_sine("arcsin", -self.value)
        return [mul(weight, sine or arctangent(quotient(self.chart, imaginary, real)))]

    def _continuous(self, real: Formal, imaginary: Formal) -> list[Tree]:
        """Return the terms of ``arctan(real/imaginary)`` for a rational function."""
        chart = self.chart
        if len(real) == len(imaginary) == 1:
            # The ratio of the two constants has a square in the field.
            (top, a), (bottom, b) = real[0], imaginary[0]
            square = self._square(mul(bottom, power(top, -1)))
            if square is not None:
                polynomials = rioboo(
                    a.terms[()].over_poles()[0], b.terms[()].over_poles()[0], square
                )
                over = mul(top, power(bottom, -1))
                trees = (chart.element(chart.algebra.polynomial(p)) for p in polynomials)
                return [odd_function("arctan", mul(tree, over)) for tree in trees]
        sides = [add(*terms_of(chart, side)) for side in (real, imaginary)]
        if sides[1].varies:
            constants, *others = constant_fields(root_indices(sides))
            if not others:
                reader = Reader(constants, chart.variable)
                p, q = (reader.value(side).terms[()].over_poles()[0] for side in sides)
                polynomials = rioboo(p, q, constants.names.field(1))
                trees = (constants.names.polynomial(r, chart.variable) for r in polynomials)
                return [odd_function("arctan", tree) for tree in trees]
        return [arctangent(quotient(chart, real, imaginary), keep_order=True)]

    def _square(self, ratio: Tree) -> Scalar | None:
        return self.value if self.n == 2 and ratio == self.root else None

    def _inverse_sine(self, name: str, square: Scalar) -> Tree | None:
        if self.n != 2 or len(self.logand) != 2 or self.logs.piece.differential.curve.genus:
            return None
        (_, even), (_, odd) = self.logand
        if found := inverse_sine(self.chart, odd, even, self.root, square):
            return odd_function(name, found)
        if found := inverse_sine(self.chart, even, odd, power(self.root, -1), 1 / square):
            return scale(odd_function(name, found), -1 if name == "arcsin" else 1)
        return None

    def _opposite(self, angle: fmpq, *, is_odd: bool) -> list[Tree]:
        """Return the sum for a root, its negative and their conjugates."""
        chart, other = self.chart, 1 - angle
        weight = self._weight(cos, angle, 1)
        logs = []
        if not is_odd or self.chart.is_rational:
            weights = [(self._weight(cos, a), a) for a in (angle, other)]
            logs = [mul(w, self._log(a)) for w, a in weights if w != ZERO]
        if weight != ZERO:
            form = self._part if angle == 0 else lambda _, a, parity: self._norm(a, parity)
            odd, even = form(cos, angle, 1), form(cos, angle, 0)
            merged = []
            if odd and even:
                sine = self._inverse_sine("arcsinh", self.value) if angle == 0 else None
                merged = [
                    mul(scale(weight, 2), sine or hyperbolic_arctangent(quotient(chart, odd, even)))
                ]
            if not is_odd and angle == 0:
                squares = ((i + j, (fmpq((-1) ** j), ONE), e) for i, j, e in self._products)
                norm = logarithm(terms_of(chart, self._formal(squares)))
                merged.append(mul(self._weight(cos, angle, 0), norm))
            is_shorter = (is_odd or angle == 0) and add(*merged).size <= add(*logs).size
            if self.chart.is_rational:
                is_shorter = is_shorter and not guess_has_real_pole(add(*merged), chart.variable)
            if is_shorter or (is_odd and not logs):
                logs = merged
        if angle == 0:
            return logs
        if not is_odd or self.chart.is_rational:
            return [*logs, *self._turn(angle), *self._turn(other)]
        # The argument of F(s)/F(-s) is that of F(s) times the conjugate of F(-s).
        imaginary, real = (
            self._formal(
                (i + j, (rational * (-1) ** j, tree), element)
                for i, j, element in self._products
                for rational, tree in [wave(angle * (i - j))]
            )
            for wave in (sin, cos)
        )
        if not imaginary or not real:
            return logs
        return [
            *logs,
            mul(scale(self._weight(sin, angle), -2), arctangent(quotient(chart, imaginary, real))),
        ]


def simplest_multiple(elements: list[Element]) -> list[Element]:
    """Multiply some elements by one radical and one rational function, to lower their degrees."""
    algebra = elements[0].algebra
    field = algebra.field
    used = {i for e in elements for m in e.terms for i, exponent in enumerate(m) if exponent}
    ranges = [range(g.degree if i in used else 1) for i, g in enumerate(algebra.generators)]
    primes = [
        q for g in algebra.generators for f in g.relation.terms.values() for q, _ in f.factors
    ]
    best: tuple[float, list[Element]] | None = None
    for exponents in cartesian(*ranges) if prod(map(len, ranges)) <= 36 else [()]:
        multiple = algebra.one
        for i, exponent in enumerate(exponents):
            multiple = multiple * algebra.generator(i) ** exponent
        scaled = [e * multiple for e in elements]
        functions = [(m, f.cancelled(primes)) for e in scaled for m, f in e.terms.items()]
        common = functions[0][1].factors
        for _, function in functions[1:]:
            common = [(q, min(a, b)) for q, a, b in aligned(common, function.factors) if min(a, b)]
        divisor = RationalFunction(field, field.one, [(q, -e) for q, e in common])
        cost = sum(
            f.numerator.degree()
            + sum(q.degree() * e for q, e in (f * divisor).factors)
            + sum(1 + exponent / 100 for exponent in m if exponent)
            for m, f in functions
        )
        if best is None or cost < best[0]:
            best = cost, [e * algebra.rational(divisor) for e in scaled]
    assert best is not None
    return best[1]
