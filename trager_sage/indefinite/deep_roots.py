r"""
Roots of so high an index that they are taken for exponentials, which need no curve.

An integral that is found in this way is right. If there is none, the integrand is no derivative.
Then it is not elementary if it has no residue, or if no derivative takes its multiple poles away.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative(x^(333/1000)*sqrt(1 + x)).obstruction()
    a differential without residues is left, and it is not exact
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import mul as times

from flint import fmpq

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Stored
from ..curves.curve import Curve
from ..curves.function import Function
from ..curves.newton_orders import square_factors
from ..curves.puiseux import branches
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import aligned
from ..expressions.tree import Tree, rewrite
from ..integration.differential import Differential
from ..reading.exponents import as_factor, is_deep_root
from ..reading.towers import Tower
from ..risch.equation import risch_operator
from ..risch.fields import Algebraic, Floor, Line
from ..risch.linear import constant_relations
from ..risch.model import model_of


def with_deep_roots(tree: Tree, index: int) -> Tree:
    """Take the roots of a higher index for exponentials, which need no curve."""

    def rule(node: Tree) -> Tree | None:
        if node.is_radical() and node.varies and node.value.q > index:
            return as_factor(rewrite(node.arguments[0], rule), node.value)
        return None

    return rewrite(tree, rule)


@dataclass(frozen=True, eq=False)
class Product:
    """A ``cofactor`` on the first ``floor``, times ``roots`` with exponents in (-1, 0)."""

    floor: Floor
    cofactor: Stored
    roots: list[tuple[Stored, fmpq]]

    @classmethod
    def of(cls, tower: Tower) -> Product | None:
        """Return the integrand in this form, if it has it on one absolutely irreducible curve."""
        top, cofactor, roots = tower.named.field, tower.function, []
        fields = [field for field in top.tower if isinstance(field, Line | Algebraic)]
        floor = [field for field in fields if field.line.is_first][-1]
        for field in fields[fields.index(floor) + 1 :]:
            node = tower.named.tree(field)
            if not is_deep_root(node) or not -1 < node.arguments[1].value < 0:
                return None
            roots.append((tower.value(node.arguments[0]), node.arguments[1].value))
            cofactor = cofactor / tower.value(node)
        pairs = [top.least(value) for value in (cofactor, *(base for base, _ in roots))]
        if not all(home in floor.tower and value != 0 for home, value in pairs):
            return None
        cofactor, *bases = (floor.field(value) for _, value in pairs)
        found = cls(floor, cofactor, [(b, e) for b, (_, e) in zip(bases, roots, strict=True)])
        return found if found.curve.constant_degree == 1 else None

    @cached_property
    def curve(self) -> Curve:
        """The curve of the floor."""
        scalars = self.floor.constants.field
        is_line = isinstance(self.floor, Line)
        return RadicalCurve(scalars, 1, scalars(1), []) if is_line else model_of(self.floor).curve  # type: ignore[arg-type]

    def _form(self, value: Stored) -> Differential:
        if isinstance(self.floor, Algebraic):
            return model_of(self.floor).differential(value)
        top, poles = self.floor.function(value).over_poles()
        return Differential(self.curve, [top], poles)

    @cached_property
    def _zeros(self) -> list[Poly]:
        """The irreducibles above which two zeros of the bases meet."""
        norms = (self.curve.order.norm(self._form(base).row) for base, _ in self.roots)
        return [q for q, _ in square_factors(self.curve.field, reduce(times, norms))]

    def has_no_residue(self) -> bool:
        """Tell whether no pole has a whole order. At a simple zero of one base it is above -1."""
        first, *bases = map(self._form, (self.cofactor, *(base for base, _ in self.roots)))
        poles = [(q, 1) for q in self._zeros] + [p for f in (first, *bases) for p in f.poles]
        for prime in (None, *(q for q, _, _ in aligned([], poles))):
            for place in branches(self.curve, prime):
                order = fmpq(place.valuation(first.function(), is_differential=True))
                for base, (_, e) in zip(bases, self.roots, strict=True):
                    order += place.valuation(base.function()) * e
                if order < 0 and order.q == 1:
                    return False
        return True

    def _of_third_kind(self) -> Iterator[Stored]:
        """Span the cofactors that give simple poles, only where the integrand has poles."""
        curve, floor, zeros, far = self.curve, self.floor, Factors(), fmpq(0)
        for base, e in self.roots:
            form = self._form(base)
            zeros = [(q, a + int((-b * e).ceil())) for q, a, b in aligned(zeros, form.poles)]
            far -= max(form.degree, 0) * e
        places = [*self._form(self.cofactor).poles, *curve.discriminant, *zeros]
        simple = [(q, 1) for q, _, _ in aligned([], places + [(q, 1) for q in self._zeros])]
        poles = [(q, a + b) for q, a, b in aligned(simple, zeros)]
        top = int(far.ceil()) - 1 + sum(q.degree() * e for q, e in poles)
        check_limit("degree", top)
        for i, exponent in enumerate(curve.exponents):
            row = Function.of_basis(curve, i).row
            first = (
                floor.element(row[0], poles)
                if isinstance(floor, Line)
                else model_of(floor).element(row, poles)
            )
            yield from (
                first * floor.field(floor.line.monomial) ** j for j in range(top - exponent + 1)
            )

    def keeps_multiple_pole(self) -> bool:
        """Tell whether no derivative leaves only simple poles."""
        floor = self.floor
        rate = sum(floor.derivative(base) / base * e for base, e in self.roots)
        parts = risch_operator(floor, rate).reduce([*self._of_third_kind(), self.cofactor])
        found = constant_relations(floor, [part.remainder for part in parts])
        return not found or found[-1][-1] == 0

    def obstruction(self) -> str | None:
        """Return the kind of obstruction of a product that is no derivative, if one is seen."""
        if self.has_no_residue():
            return "not exact"
        # With parameters, special values give a proof sooner.
        is_tried = not self.curve.field.parameters
        return "multiple pole" if is_tried and self.keeps_multiple_pole() else None
