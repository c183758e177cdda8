"""Short trees for polynomials in logarithms, times hyperexponential factors."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Poly
from ..curves.algebra import Element
from ..curves.rational_function import RationalFunction
from ..expressions.functions import terms_of, total
from ..expressions.joined_powers import joined_powers
from ..expressions.short_forms import negated, short_sum, shortest
from ..expressions.tree import ONE, ZERO, I, Tree, add, call, mul, power, split
from ..writing.algebraic_part import digits, length
from .equations import Polynomial
from .spaces import Space

MANY_TERMS = 30
"""A longer numerator is only written by the powers of a base, if there is one."""


class Writer:
    """Writes the functions of a ``space``, perhaps by the powers of the ``bases`` of factors."""

    def __init__(self, space: Space, logarithms: list[Tree], bases: list[Element]) -> None:
        self.space, self.logarithms, self.bases = space, logarithms, bases

    def _centres(self) -> Iterator[Poly]:
        for base in self.bases:
            if base.terms.keys() == {()}:
                yield from (q for q, _ in base.terms[()].factored().factors)

    def _times(self, element: Element, factor: Tree) -> Tree:
        chart, field, forms = self.space.chart, self.space.field, []
        centres = list(self._centres())
        if len(element.terms) != 1 or not centres:
            return joined_powers(mul(chart.element(element.cancelled()), factor))
        ((monomial, function),) = element.terms.items()
        function = function.cancelled(centres)

        def term(digit: Poly, q: Poly, exponent: int) -> Tree:
            shift = RationalFunction(field, field.one, [(q, exponent)] if exponent else [])
            part = RationalFunction(field, digit, function.factors) * shift
            return chart.term(part, monomial)

        for q in centres:
            if function.numerator.degree() >= q.degree():
                pairs = enumerate(digits(function.numerator, q))
                terms = [term(digit, q, i) for i, digit in pairs if digit]
                forms += [add(*(mul(t, factor) for t in terms)), mul(short_sum(terms), factor)]
        if not forms or length(function.numerator) <= MANY_TERMS:
            forms.append(mul(chart.term(function, monomial), factor))
        return shortest(*map(joined_powers, forms))

    def _polynomial(self, polynomial: Polynomial, factor: Tree) -> Tree:
        pairs = [(mul(*map(power, self.logarithms, d)), c) for d, c in polynomial.items() if c]
        terms = [self._times(c, mul(theta, factor)) for theta, c in pairs]
        return short_sum(terms) if terms else ZERO

    def _with_waves(self, parts: dict[Tree, Polynomial]) -> dict[Tree, Polynomial]:
        """Write each ``exp(I*a)`` as ``cos(a) + I*sin(a)``, and likewise for ``cosh``."""
        found: dict[Tree, Polynomial] = {}
        angles: list[Tree] = []
        pending = list(parts.items())
        for factor, polynomial in pending:
            waves = (n for n in split(factor)[1] if n.kind == "call" and n.value in ("cis", "cish"))
            if (wave := next(waves, None)) is None:
                known = found.setdefault(factor, {})
                for degrees, c in polynomial.items():
                    known[degrees] = known.get(degrees, self.space.zero) + c
                continue
            (angle,), rest = wave.arguments, mul(factor, power(wave, -1))
            other = negated(angle)
            is_turned = angle not in angles and (other in angles or _is_negative(angle))
            angles.append(angle := other if is_turned else angle)
            unit = self.space.constant(I if wave.value == "cis" else ONE) * (-1 if is_turned else 1)
            even, odd = (mul(rest, call(name + wave.value[3:], angle)) for name in ("cos", "sin"))
            pending += [
                (even, polynomial),
                (odd, {d: c.scaled(unit) for d, c in polynomial.items()}),
            ]
        return found

    def written(self, parts: dict[Tree, Polynomial]) -> Tree:
        """Return the sum of some factors, each times its polynomial."""
        terms = [self._polynomial(p, factor) for factor, p in self._with_waves(parts).items()]
        whole = total(*terms)
        return shortest(whole, short_sum(list(terms_of(whole))))


def _is_negative(angle: Tree) -> bool:
    return all(split(term)[0] < 0 for term in terms_of(angle) if term.varies)
