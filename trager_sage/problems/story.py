"""The story of an integration, in sentences with formulas."""

from __future__ import annotations

from collections.abc import Iterator

from sage.symbolic.expression import Expression

from ..curves.matrices import scalar_matrix
from ..expressions.functions import total
from ..expressions.to_sage import write
from ..expressions.tree import ONE, ZERO, Tree, mul
from ..indefinite.integral import IndefiniteIntegral
from ..indefinite.parts import Part, TowerPart
from ..integration.differential import Differential
from ..integration.residues import by_residue, residue_fibres
from ..reading.chart import integral_form
from ..reading.pieces import Case, Integrand, Piece
from ..reading.substitution import Substitution
from ..risch.fields import Line
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .facts import clause_of, reason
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


def _tell_change(change: Substitution) -> Sentence:
    words = ["The substitution ", write(change.u) == write(change.value)]
    for w, row in change.equations:
        words += [", with ", write(w) == write(change.back(w)), " and "]
        words += [write(w) ** 2 == -write(row[0]), ","]
    return [*words, " gives the integrand ", write(change.integrand), "."]


def _tell_tower(integral: IndefiniteIntegral, part: TowerPart) -> Iterator[Sentence]:
    named, writer = part.tower.named, part.writer

    def shown(tree: Tree) -> Expression:
        return write(integral.symbols.restored(writer.plain(tree)))

    yield ["It lies in the tower of ", *_listed(list(map(shown, named.trees)), ", "), "."]
    for weight in (*named.constant_roots, *integral.symbols.weights):
        yield ["The function ", shown(weight), " is locally constant."]
    for line in reversed([field for field in named.field.tower if isinstance(field, Line)][1:]):
        found, opening = part.found, ["On the floor of ", shown(named.tree(line))]
        exact = total(*(writer.tree(u) for floor, u in found.exact if floor.line is line))
        if exact != ZERO:
            yield [*opening, ", Hermite reduction and Risch's equations give ", shown(exact), "."]
        if (logarithms := part.logarithms(integral.style(), line)) != ZERO:
            yield [*opening, ", the constant residues give ", shown(logarithms), "."]


def _tell_part(integral: IndefiniteIntegral, part: Part) -> Iterator[Sentence]:
    integrand = part.inner.integrand
    if part.indicator != ONE:
        yield ["Take the case ", write(integral.symbols.restored(part.indicator)) == 1, "."]
    if isinstance(part, TowerPart):
        yield from _tell_tower(integral, part)
    for obstacle in part.obstacles:
        left, clause = write(integral.by_x(obstacle.function)), clause_of(obstacle, integral)
        yield ["The remainder ", left, f" is obstructed: {clause}."]
    for region in part.inner.excluded:
        where = _listed([write(e) == 0 for e in region.equations], " and ")
        yield ["No point was found where ", *where, ", so that case is left out."]
    if (count := len(integrand.pieces)) > 1:
        subject = "It" if integral.is_algebraic else "The algebraic rest"
        yield [
            f"{subject} is a sum of {count} functions, "
            "and is elementary exactly if each of them is."
        ]
    for case in integrand.cases:
        for piece in case.pieces:
            yield from _tell_piece(case, piece, integral.style())


def tell(integral: IndefiniteIntegral, problem: Problem) -> list[Sentence]:
    """Return the sentences of a derivation."""
    sentences = [["We integrate ", problem.function, " with respect to ", problem.variable, "."]]
    sentences += map(_tell_change, integral.changes)
    for part in integral.parts:
        sentences += _tell_part(integral, part)
    if not integral.is_elementary:
        if constants := _listed(list(map(write, integral.constants)), ", "):
            sentences.append(["We assume that ", *constants, " satisfy no algebraic relation."])
        return [*sentences, ["By Liouville's theorem, the integral is not elementary."]]
    answer = write(integral.closed) + write(integral.logarithms())
    return [*sentences, ["Nothing is left, so the integral is ", answer, "."]]
