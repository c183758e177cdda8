"""The story of an integration, in sentences with formulas."""

from __future__ import annotations

from collections.abc import Iterator

from sage.all import SR
from sage.symbolic.expression import Expression

from ..curves.matrices import scalar_matrix
from ..expressions.functions import GIVEN
from ..expressions.to_sage import write
from ..expressions.tree import ZERO, Tree, mul, rewrite
from ..indefinite.summands import Summand
from ..indefinite.verdict import Verdict
from ..integration.differential import Differential
from ..integration.residues import by_residue, residue_fibres
from ..reading.chart import integral_form
from ..reading.pieces import Case, Integrand, Piece
from ..reading.substitution import Substitution
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .facts import CLAUSES, reason
from .problem import Problem

Sentence = list[str | Expression]
"""Words and expressions."""


def _listed(expressions: list[Expression], word: str) -> Sentence:
    return [part for expression in expressions for part in (word, expression)][1:]


def _tell_piece(case: Case, piece: Piece, style: Style) -> Iterator[Sentence]:
    alone = Integrand([case.with_pieces([piece])])
    chart, curve, work = piece.chart, piece.differential.curve, piece.decomposition

    def shown(differential: Differential) -> Expression:
        return write(presentation.by_users_variable(case, piece, differential))

    opening = ["The function ", shown(piece.differential)]
    if curve.degree == 1:
        yield [*opening, " is rational in ", write(chart.variable), "."]
    else:
        rows = scalar_matrix(curve.field, curve.degree, curve.field.one)
        basis = [write(chart.element(piece.element(row))) for row in rows]
        yield [
            *opening,
            f" lies on a curve of genus {curve.genus}, of degree {curve.degree} over ",
            write(chart.variable),
            ", with the integral basis ",
            *_listed(basis, ", "),
            ".",
        ]
    algebraic = write(presentation.algebraic_part(alone))
    if algebraic.is_trivial_zero():
        yield ["There is no algebraic part."]
    else:
        yield ["The algebraic part is ", algebraic, ", which leaves ", shown(work.reduced), "."]
    if work.reduced and (fibres := residue_fibres(work.reduced)):
        factors = [integral_form(factor) for factor, _ in by_residue(fibres)]
        product = mul(*(chart.names.polynomial(q, style.bound[0]) for q in factors))
        is_scaled = piece.multiplier is not chart.algebra.one
        scaled = [", times ", write(chart.element(piece.multiplier))] if is_scaled else []
        yield ["The nonzero residues are the roots of ", write(product), *scaled, "."]
    if work.logarithmic.logarithms:
        yield [
            "Multiples of divisors of the residues are principal. Their functions give ",
            write(presentation.logarithmic_part(alone, style)),
            ".",
        ]
    if work.obstruction is not None:
        left = shown(work.logarithmic.remainder)
        yield ["The remainder ", left, f" has no elementary integral: {reason(piece)[1]}."]


def tell(verdict: Verdict, style: Style, problem: Problem) -> list[Sentence]:
    """Return the sentences of a derivation."""
    integrand = verdict.integrand
    sentences = [["We integrate ", problem.function, " with respect to ", problem.variable, "."]]
    for region in verdict.excluded:
        where = _listed([write(e) == 0 for e in region.equations], " and ")
        sentences.append(["No point was found where ", *where, ", so that case is left out."])
    if (count := len(integrand.pieces)) > 1:
        sentences.append(
            [f"It is a sum of {count} functions, and is elementary exactly if each of them is."]
        )
    for case in integrand.cases:
        sentences += (line for piece in case.pieces for line in _tell_piece(case, piece, style))
    if verdict.constants:
        constants = _listed(list(map(write, verdict.constants)), ", ")
        sentences.append(["We assume that ", *constants, " satisfy no algebraic relation."])
    if verdict.regions:
        return [*sentences, ["By Liouville's theorem, the integral is not elementary."]]
    parts = presentation.algebraic_part(integrand), presentation.logarithmic_part(integrand, style)
    total = sum(map(write, parts), SR.zero())
    return [*sentences, ["Nothing is left, so the integral is ", total, "."]]


def _tell_change(change: Substitution) -> Sentence:
    def old_variable(node: Tree) -> Tree | None:
        return change.x if node.kind == "call" and node.value == GIVEN else None

    words = ["The substitution ", write(change.u) == write(change.value)]
    for w, row in change.equations:
        words += [
            ", with ",
            write(w) == write(change.back(w)),
            " and ",
            write(w) ** 2 == -write(row[0]),
            ",",
        ]
    return [*words, " gives the integrand ", write(rewrite(change.integrand, old_variable)), "."]


def _tell_summand(part: Summand) -> Iterator[Sentence]:
    way, reduction = part.route, part.route.reduction
    yield from map(_tell_change, way.changes)
    for weight in way.symbols.weights:
        yield ["The function ", write(weight) == write(way.back(weight)), " is locally constant."]
    if reduction.closed != ZERO:
        yield ["The equations for the coefficients give ", write(way.back(reduction.closed)), "."]
    for failure in part.failures:
        left = write(way.by_x(failure.function))
        yield ["The remainder ", left, f" is obstructed: {CLAUSES[failure.kind]}."]
    for case in part.inner.integrand.cases:
        yield from (
            line for piece in case.pieces for line in _tell_piece(case, piece, part.style())
        )


def tell_route(parts: list[Summand], problem: Problem) -> list[Sentence]:
    """Return the sentences of a derivation, for an integrand that is not algebraic."""
    sentences = [["We integrate ", problem.function, " with respect to ", problem.variable, "."]]
    for part in parts:
        sentences += [["One term is ", write(part.route.function), "."]] * (len(parts) > 1)
        sentences += _tell_summand(part)
    if not parts[0].is_elementary:
        return [*sentences, ["By Liouville's theorem, the integral is not elementary."]]
    total = sum((write(part.closed) + write(part.logarithms()) for part in parts), SR.zero())
    return [*sentences, ["Nothing is left, so the integral is ", total, "."]]
