"""The number field of the principal values at a point, and their images in finite fields."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from cypari2.gen import Gen
from sage.all import GF, QQ, ZZ, PolynomialRing, next_prime, pari
from sage.rings.complex_arb import ComplexBall
from sage.structure.element import Element

from .formulas import Formula, fold
from .values import Values

LARGEST_DEGREE = 200
FIRST_PRIME = 1000

Images = dict[Formula, Element]
"""The value in one finite field of each radical, algebraic number and symbol."""


class NumberField:
    """The field of ``modulus``, in PARI's ``y``, with the root that some ``values`` choose."""

    def __init__(self, values: Values) -> None:
        self.values, self.modulus, self._root = values, pari("y"), values.field(0)
        self.elements: dict[Formula, Gen] = {}

    def __call__(self, node: Formula, unknown: Formula | None = None) -> Gen:
        """Return the value of a formula, or a polynomial in one of its symbols."""
        for part in self._new_parts(node):
            if part[0] == "root":
                self.adjoin(part, pari("x") ** part[2] - self(part[1]))
            elif part[0] == "algebraic":
                self.adjoin(part, pari(part[1].minpoly().list()).Polrev())
        known = self.elements | ({unknown: pari("x")} if unknown else {})
        return fold(node, lambda part: known[part] if part in known else pari(part[1]))

    def _new_parts(self, node: Formula) -> Iterator[Formula]:
        if node not in self.elements:
            for part in node[1:]:
                yield from self._new_parts(part) if isinstance(part, tuple) else ()
            yield node

    def _ball(self, element: Gen) -> ComplexBall:
        coefficients = pari.Vecrev(element.lift()) if element else []
        return sum(
            (QQ(c) * self._root**i for i, c in enumerate(coefficients)), self.values.field(0)
        )

    def adjoin(self, node: Formula, polynomial: Gen) -> None:
        """Adjoin the value of a formula, which is a root of a polynomial over the field."""
        value = self.values(node)
        factors = [
            factor / factor.pollead()
            for factor in pari.nffactor(self.modulus, polynomial.lift())[0]
            if value.parent()["x"](list(map(self._ball, factor.Vecrev())))(value).contains_zero()
        ]
        if len(factors) != 1 or factors[0].poldegree() * self.modulus.poldegree() > LARGEST_DEGREE:
            raise NotImplementedError("cannot check: the field of the witness is too large")
        (factor,), x, y = factors, pari("x"), pari("y")
        if factor.poldegree() == 1:
            self.elements[node] = pari.Mod(-factor.polcoef(0).lift(), self.modulus)
            return
        scale = pari.denominator(factor.lift(), 1)
        integral = factor.subst(x, x / scale) * scale ** factor.poldegree()
        modulus, old, shift = pari.rnfequation(self.modulus, integral, 1)
        self.modulus = modulus.subst(x, y)
        old = pari.Mod(old.lift().subst(x, y), self.modulus)
        self.elements = {key: e.lift().subst(y, old) for key, e in self.elements.items()}
        self.elements[node] = (pari.Mod(y, self.modulus) - shift * old) / scale
        self._root = ZZ(scale) * value + ZZ(shift) * self._root

    def reductions(self, degrees: range) -> Iterator[Images]:
        """Yield the images at primes whose least residue degree lies in a range."""
        modulus, prime = PolynomialRing(ZZ, "y")(list(self.modulus.Vecrev())), ZZ(FIRST_PRIME)
        lists = {k: [QQ(c) for c in e.lift().Vecrev()] for k, e in self.elements.items()}
        for attempt in count():
            if attempt > 30 * modulus.degree():
                return
            prime = next_prime(prime)
            factors = modulus.change_ring(GF(prime)).factor()
            factor, multiplicity = min(factors, key=lambda pair: pair[0].degree())
            is_integral = all(c.denominator() % prime for cs in lists.values() for c in cs)
            if multiplicity == 1 and factor.degree() in degrees and is_integral:
                root = factor.any_root() if factor.degree() == 1 else None
                root = (
                    GF(prime ** factor.degree(), "r", modulus=factor).gen()
                    if root is None
                    else root
                )
                yield {key: root.parent()["y"](cs)(root) for key, cs in lists.items()}
