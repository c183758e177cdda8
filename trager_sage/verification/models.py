"""A formula as differentials on curves over a finite field, through the point of some images.

The variable is ``t``, the distance from that point. A prime at which something vanishes or meets
there that should not raises ``ZeroDivisionError``.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from math import lcm, prod

from sage.all import QQ, FunctionField, PolynomialRing, Rational, matrix, vector
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from .formulas import Formula, fold, parts_of
from .number_field import Images

LARGEST_DEGREE = 48

Character = frozenset[tuple[Polynomial, Rational]]
"""The product of some irreducibles, which are 1 at the point, to powers between 0 and 1."""


@dataclass(frozen=True)
class Model:
    """The differential ``function(z) dt`` on ``polynomial(z) = 0``, where ``z(0)`` is ``start``."""

    polynomial: Polynomial
    start: Element
    function: Polynomial


class _NotGraded(Exception):
    """A sum of different characters stands under a root or in a denominator."""


@dataclass(frozen=True)
class _Graded:
    """A sum of characters with rational functions as coefficients."""

    terms: dict[Character, Element]

    @staticmethod
    def monomial(coefficient: Element, powers: list[tuple[Polynomial, Rational]]) -> _Graded:
        exponents = {q: QQ(sum(e for r, e in powers if r == q)) for q, _ in powers}
        character = frozenset((q, e - e.floor()) for q, e in exponents.items() if e != e.floor())
        whole = prod((q ** e.floor() for q, e in exponents.items()), start=coefficient)
        return _Graded({character: whole} if whole else {})

    def __add__(self, other: _Graded) -> _Graded:
        keys = dict.fromkeys([*self.terms, *other.terms])
        sums = {key: self.terms.get(key, 0) + other.terms.get(key, 0) for key in keys}
        return _Graded({key: total for key, total in sums.items() if total})

    def __mul__(self, other: _Graded) -> _Graded:
        pairs = ((a, b) for a in self.terms.items() for b in other.terms.items())
        return sum((self.monomial(c * d, [*u, *v]) for (u, c), (v, d) in pairs), _Graded({}))

    def _single(self) -> tuple[Character, Element]:
        if len(self.terms) != 1:
            raise _NotGraded if self.terms else ZeroDivisionError
        return next(iter(self.terms.items()))

    def __pow__(self, exponent: int) -> _Graded:
        if exponent > 0 and len(self.terms) != 1:
            return reduce(_Graded.__mul__, [self] * exponent)
        character, coefficient = self._single()
        return self.monomial(coefficient**exponent, [(q, e * exponent) for q, e in character])

    def root(self, index: int, start: Element) -> _Graded:
        if not self.terms:
            return self
        character, coefficient = self._single()
        parts = (coefficient.numerator(), 1), (coefficient.denominator(), -1)
        powers = [(q * ~q[0], sign * e) for part, sign in parts for q, e in part.factor()]
        everything = [(q, QQ(e) / index) for q, e in (*powers, *character)]
        return self.monomial(coefficient.parent()(start), everything)


class Models:
    """Builds the curves of formulas in ``x``, and in the symbols of some equations."""

    def __init__(self, images: Images, x: Formula, equations: dict[Formula, Formula]) -> None:
        self.images, self.x, self.equations = images, x, equations
        self.line = PolynomialRing(images[x].parent(), "t").fraction_field()
        self.ring = PolynomialRing(self.line, "z")
        self._field, self._start = self.ring.quotient(self.ring.gen()), images[x].parent()(0)
        self._known: dict[Formula, Element] = {}

    def _moves(self, node: Formula) -> bool:
        inner = (self.equations[p] for p in parts_of(node) if p in self.equations)
        return self.x in parts_of(node) or any(self.x in parts_of(equation) for equation in inner)

    def _rational(self, node: Formula) -> Element:
        value = self.line.base_ring()(node[1] if node[0] == "rational" else self.images[node])
        return self.line(value) + (self.line.gen() if node == self.x else 0)

    def of(self, function: Formula) -> Iterator[Model]:
        """Yield differentials that are all elementary exactly if ``function dx`` is."""
        try:
            terms = fold(function, self._graded).terms
        except _NotGraded:
            yield self.common([function])[0]
            return
        for character, coefficient in terms.items():
            index, z = lcm(*(int(e.denominator()) for _, e in character)), self.ring.gen()
            radicand = prod(q ** int(e * index) for q, e in character)
            if character:
                yield Model(z**index - radicand, self.line.base_ring()(1), coefficient * z)

    def _graded(self, node: Formula) -> _Graded:
        if node in self.equations:
            raise _NotGraded
        if node[0] == "root" and self._moves(node):
            return fold(node[1], self._graded).root(node[2], self.images[node])
        return _Graded.monomial(self._rational(node), [])

    def _value(self, node: Formula) -> Element:
        return self._known[node] if node in self._known else self._field(self._rational(node))

    def common(self, functions: list[Formula]) -> tuple[Model, list[Polynomial]]:
        """Return the model of the first of some functions, on a curve for all, and them all."""
        for symbol, equation in self.equations.items():
            unknown = PolynomialRing(self._field, "w").gen()
            self._known[symbol] = unknown
            self._adjoin(symbol, fold(equation, self._value))
        for node in dict.fromkeys(part for function in functions for part in parts_of(function)):
            if node[0] == "root" and any(p in self._known or p == self.x for p in parts_of(node)):
                radicand, w = fold(node[1], self._value), PolynomialRing(self._field, "w").gen()
                self._adjoin(node, w ** node[2] - radicand if radicand else w)
        polynomial, z = self._field.modulus(), self.ring.gen()
        scale = self.line(1)
        for i, c in reversed(list(enumerate(polynomial))):
            while (below := (c * scale ** (polynomial.degree() - i)).denominator()).degree() > 0:
                scale *= below.radical()
        integral = polynomial(z / scale) * scale ** polynomial.degree()
        images = [self.ring(self._field(fold(f, self._value)).lift()(z / scale)) for f in functions]
        return Model(integral, self._start * scale(0), images[0]), images

    def _adjoin(self, node: Formula, polynomial: Polynomial) -> None:
        """Find a generator of a polynomial's algebra, and keep the factor through the point."""
        self._known.pop(node, None)
        size, old = polynomial.degree() * self._field.degree(), self._field.gen()
        if size > LARGEST_DEGREE:
            raise NotImplementedError("cannot check: the curve is too large for Sage's orders")
        polynomial, w = polynomial * ~polynomial.leading_coefficient(), polynomial.parent().gen()

        def coordinates(element: Polynomial) -> Element:
            return vector([c for i in range(polynomial.degree()) for c in element[i].list()])

        for weight in range(size + 1):
            powers = [w**0]
            for _ in range(size):
                powers.append(powers[-1] * (w + weight * old) % polynomial)
            basis = matrix(self.line, list(map(coordinates, powers[:-1])))
            if basis.rank() == size:
                break
        else:
            raise ZeroDivisionError
        wanted = matrix(self.line, list(map(coordinates, (powers[-1], w**0 * old, w % polynomial))))
        last, image, root = (self.ring(list(row)) for row in basis.solve_left(wanted))
        self._start = self.images[node] + weight * self._start
        self._field = self.ring.quotient(self._through_point(self.ring.gen() ** size - last))
        moved = self._field(image)
        self._known = {key: self._field(e.lift()(moved)) for key, e in self._known.items()}
        self._known[node] = self._field(root)

    def _through_point(self, polynomial: Polynomial) -> Polynomial:
        line = FunctionField(self.line.base_ring(), "t")
        factors = [
            self.ring([self.line(c.numerator()) / c.denominator() for c in factor.list()])
            for factor, _ in line["z"](list(map(line, polynomial.list()))).factor()
        ]
        found = [q for q in factors if not sum(c(0) * self._start**i for i, c in enumerate(q))]
        if len(found) != 1:
            raise ZeroDivisionError
        return found[0].monic()
