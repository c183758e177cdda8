"""Why an integral is not elementary."""

from __future__ import annotations

from typing import Protocol, TypedDict

from sage.all import QQ, ZZ, Integer, PolynomialRing, latex
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression

from ..expressions.to_sage import write
from ..expressions.tree import MINUS_ONE, ONE, add
from ..function_fields.constants import sage_constants
from ..function_fields.divisors import Divisor, on_new_field
from ..function_fields.extensions import sage_field
from ..integration.cartier import MovedByCartier
from ..integration.obstructions import MultiplePole, NotExact
from ..jacobian.exact_order import InfiniteOrder
from ..reading.pieces import Piece
from ..writing.presentation import obstructing
from .summands import Summand
from .verdict import Verdict

CLAUSES = {
    "multiple pole": "Hermite reduction leaves a multiple pole at infinity",
    "not exact": "a differential without residues is left, and it is not exact",
    "differential equation": "Risch's differential equation has no algebraic solution",
    "special values": "it has no elementary integral at special values that keep its curve's shape",
    "coefficient": "a coefficient of the logarithms has no integral of the form needed",
}


def reason(piece: Piece) -> tuple[str, str, dict[int, int]]:
    """Return the kind of a piece's obstruction, a clause that explains it, and its orders."""
    found = piece.decomposition.obstruction
    if isinstance(found, MultiplePole | NotExact):
        kind = "not exact" if isinstance(found, NotExact) else "multiple pole"
        return kind, CLAUSES[kind], {}
    if isinstance(found, MovedByCartier):
        clause = (
            f"modulo the good prime {found.reduction.prime}, the Cartier operator moves "
            "what Hermite reduction leaves, so that is no sum of logarithmic derivatives"
        )
        return "Cartier operator", clause, {}
    if not isinstance(found, InfiniteOrder):
        return "first kind", "a nonzero differential of the first kind is left", {}
    orders = found.orders()
    listed = " and ".join(f"{order} modulo {prime}" for prime, order in orders.items())
    clause = f"a divisor of its residues has order {listed}"
    if len(orders) == 1:
        clause += ", yet that multiple is not principal"
    return "infinite order", clause + ", so its order is infinite", orders


class Facts(TypedDict):
    """What an ``Obstruction`` tells, in the form that is stored."""

    kind: str
    reason: str
    differential: Expression
    genus: int
    orders: list[list[int]]
    components: list[list[Expression]]
    constants: list[Expression]


def describe(verdict: Verdict) -> Facts:
    """Return the facts of an ``Obstruction``."""
    first = verdict.regions[0]
    kind, clause, orders = reason(first.piece)
    return {
        "kind": kind,
        "reason": clause,
        "differential": write(obstructing(first)),
        "genus": first.piece.differential.curve.genus,
        "orders": [[int(prime), int(order)] for prime, order in orders.items()],
        "components": [list(map(write, r.equations)) for r in verdict.regions if r.equations],
        "constants": sorted(map(write, verdict.constants), key=str),
    }


def describe_summand(part: Summand) -> Facts:
    """Return the facts for an integrand that is not algebraic."""
    way, orders = part.route, dict[int, int]()
    if part.failures:
        first = part.failures[0]
        kind, clause, left, genus = first.kind, CLAUSES[first.kind], first.function, first.genus
        components = [[add(f.indicator, MINUS_ONE)] for f in part.failures if f.indicator != ONE]
    else:
        regions = part.inner.regions
        kind, clause, orders = reason(regions[0].piece)
        left, genus = obstructing(regions[0]), regions[0].piece.differential.curve.genus
        components = [list(region.equations) for region in regions if region.equations]
    return {
        "kind": kind,
        "reason": clause,
        "differential": write(way.by_x(left)),
        "genus": genus,
        "orders": [[int(prime), int(order)] for prime, order in orders.items()],
        "components": [[write(way.back(e)) for e in component] for component in components],
        "constants": sorted(map(write, part.constants), key=str),
    }


def evidence_divisor(piece: Piece) -> Divisor:
    """Return the divisor of infinite order, on a function field that is made for it."""
    found = piece.decomposition.obstruction
    assert isinstance(found, InfiniteOrder)
    first, *rest = (divisor * multiple for multiple, divisor in found.divisor)
    total = sum(rest, first)
    field, base = total.curve.field, QQ
    if field.parameters:
        trees = piece.chart.names.trees[-field.parameters :]
        names = [t.value if t.kind == "symbol" else f"c_{i}" for i, t in enumerate(trees)]
        base = PolynomialRing(QQ, len(names), names).fraction_field()
    return on_new_field(total, sage_field(sage_constants(base), field, "r"))


class _Source(Protocol):
    """The result that works out the costly parts of an obstruction."""

    def obstruction(self) -> Obstruction | None: ...
    def _divisor(self) -> Divisor: ...
    def _witness(self) -> dict[Expression, Expression]: ...


class Obstruction(SageObject):  # type: ignore[misc]
    r"""
    The evidence that an integral is not elementary. It prints as a sentence.

    EXAMPLES::

        sage: from trager_sage import antiderivative
        sage: why = antiderivative(1/sqrt(x^3 + 1), x).obstruction(); why
        a nonzero differential of the first kind is left
        sage: why.kind(), why.differential(), why.genus()
        ('first kind', 1/sqrt(x^3 + 1), 1)
    """

    def __init__(self, result: _Source, facts: Facts) -> None:
        self._result, self._facts = result, facts

    def __reduce__(self) -> tuple[object, ...]:
        return type(self._result).obstruction, (self._result,)

    def kind(self) -> str:
        """
        Return ``'multiple pole'``, ``'first kind'``, ``'infinite order'``,
        ``'Cartier operator'``, ``'not exact'`` or ``'special values'``.
        With logarithms or
        hyperexponential factors it may be ``'coefficient'`` or ``'differential equation'``.
        """
        return str(self._facts["kind"])

    def differential(self) -> Expression:
        """Return the part of the integrand that is shown to have no elementary integral."""
        return self._facts["differential"]

    def genus(self) -> Integer:
        """Return the genus of the curve of that part, without any hyperexponential factor.

        On a curve of high degree, the outer radicals may count as such a factor.
        """
        return ZZ(self._facts["genus"])

    def orders(self) -> dict[Integer, Integer]:
        """Return the order of :meth:`divisor` modulo each prime of the proof, in a dictionary."""
        return {ZZ(prime): ZZ(order) for prime, order in self._facts["orders"]}

    def divisor(self) -> Divisor | None:
        r"""
        Return the divisor of infinite order, or ``None`` for the other kinds.

        It lies on a new function field: the integrator's model of the curve, over the field of
        the residues. The parameters may have been given values at which that curve is good.

        EXAMPLES::

            sage: from trager_sage import antiderivative, torsion_order
            sage: f = (2*x^2 - x)/sqrt(x^6 + 6*(x - 1)^3)
            sage: why = antiderivative(f, x, algorithm='davenport').obstruction()
            sage: torsion_order(why.divisor())
            +Infinity
        """
        return self._result._divisor() if self._facts["orders"] else None

    def components(self) -> list[list[Expression]]:
        """
        Return the components on which the integral is not elementary, if there are others.

        Each is a list of expressions that vanish on it.
        """
        return [list(component) for component in self._facts["components"]]

    def witness(self) -> dict[Expression, Expression]:
        r"""
        Return a point, within the assumptions, on the first of :meth:`components`.

        There the principal values of the radicals lie on the obstructed curve. An element of a
        function field has no principal values, and its witness is empty.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: why = antiderivative((sqrt(x^2) - x)/sqrt(x^5 + 1), x).obstruction()
            sage: bool(why.witness()[x].real() < 0)
            True
        """
        return self._result._witness()

    def constants(self) -> list[Expression]:
        """Return the transcendental constants whose algebraic independence the proof assumes."""
        return list(self._facts["constants"])

    def _repr_(self) -> str:
        text = str(self._facts["reason"])
        if components := self.components():
            places = (" and ".join(f"{e} = 0" for e in component) for component in components)
            text = f"where {' or where '.join(places)}, {text}"
        if constants := self.constants():
            text += f", provided that {', '.join(map(str, constants))} {self._proviso()}"
        return text

    def _proviso(self) -> str:
        return "are algebraically independent" if self.constants()[1:] else "is transcendental"

    def _latex_(self) -> str:
        text = rf"\text{{{self._facts['reason']}}}"
        for component in self.components():
            equations = ", ".join(f"{latex(e)} = 0" for e in component)
            text += rf"\text{{, where }} {equations}"
        if constants := ", ".join(map(latex, self.constants())):
            text += rf"\text{{, if }} {constants} \text{{ {self._proviso()}}}"
        return text
