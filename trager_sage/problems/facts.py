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
from ..indefinite.integral import IndefiniteIntegral
from ..indefinite.parts import Obstacle
from ..integration.cartier import MovedByCartier
from ..integration.obstructions import MultiplePole, NotExact
from ..jacobian.exact_order import InfiniteOrder
from ..reading.pieces import Piece

CLAUSES = {
    "multiple pole": "Hermite reduction leaves a multiple pole at infinity",
    "not exact": "a differential without residues is left, and it is not exact",
    "differential equation": "Risch's differential equation has no solution",
    "residue": "a residue is not constant",
    "infinite order": "a divisor of its residues has infinite order",
    "special values": "it has no elementary integral at special values that keep its curve's shape",
    "coefficient": "a coefficient has no integral of the form needed",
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


def clause_of(obstacle: Obstacle, integral: IndefiniteIntegral) -> str:
    """Explain an obstacle, with the floor of the tower on which it lies."""
    if obstacle.monomial is None:
        return CLAUSES[obstacle.kind]
    clause = CLAUSES[obstacle.kind]
    if obstacle.kind == "not exact":
        clause = "no function and no logarithms on the curve give what Hermite reduction leaves"
    return f"on the floor of {write(integral.back(obstacle.monomial))}, {clause}"


def describe(integral: IndefiniteIntegral) -> Facts:
    """Return the facts of an ``Obstruction``."""
    part, orders = integral.parts[0], dict[int, int]()
    components = [
        [add(p.indicator, MINUS_ONE)]
        for p in integral.parts
        if not p.is_elementary and p.indicator != ONE
    ]
    if part.obstacles:
        first = part.obstacles[0]
        kind, clause, genus = first.kind, clause_of(first, integral), first.genus
    else:
        regions = part.inner.regions
        (kind, clause, orders), genus = (
            reason(regions[0].piece),
            regions[0].piece.differential.curve.genus,
        )
        own = components[0] if part.indicator != ONE else []
        inner = [
            [*own, *map(part.named, region.equations)] for region in regions if region.equations
        ]
        components = [*inner, *components[bool(inner and own) :]]
    return {
        "kind": kind,
        "reason": clause,
        "differential": write(integral.obstructed(part)[1]),
        "genus": genus,
        "orders": [[int(prime), int(order)] for prime, order in orders.items()],
        "components": [[write(integral.back(e)) for e in component] for component in components],
        "constants": sorted(map(write, integral.constants), key=str),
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
