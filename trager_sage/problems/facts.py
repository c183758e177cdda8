"""What is known of the reason why an integral is not elementary."""

from __future__ import annotations

from typing import TypedDict

from sage.all import QQ, PolynomialRing
from sage.symbolic.expression import Expression

from ..expressions.to_sage import write
from ..expressions.tree import MINUS_ONE, ONE, add
from ..function_fields.constants import sage_constants
from ..function_fields.divisors import Divisor, on_new_field
from ..function_fields.extensions import sage_field
from ..indefinite.summands import Summand
from ..indefinite.verdict import Verdict
from ..integration.cartier import MovedByCartier
from ..integration.obstructions import MultiplePole, NotExact
from ..jacobian.exact_order import InfiniteOrder
from ..reading.pieces import Piece
from ..writing.presentation import obstructing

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
