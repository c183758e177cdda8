r"""
The logarithmic part of a rational function of a sine and a cosine, without a jump in any period.

With ``z = exp(I*angle)``, each logarithm is a multiple of the angle plus logarithms of ``1 + k*z``
and ``1 + k/z`` with ``|k| <= 1``, and those never cross their cuts. A principal square root picks
that ``k``, for all complex values of the parameters at once (compare Jeffrey and Rich, "The
evaluation of trigonometric integrals avoiding spurious discontinuities").

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/(5 + 3*cos(x)), x)
    1/4*x - 1/2*arctan(sin(x)/(cos(x) + 3))
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from flint import fmpq

from ..constants.elements import Poly, Scalar
from ..constants.field import monic
from ..constants.polynomials import expand, inverse_mod
from ..curves.radical_curve import RadicalCurve
from ..expressions.assumptions import assumed
from ..expressions.context import Context
from ..expressions.from_sage import radical
from ..expressions.functions import terms_of, total
from ..expressions.short_forms import common_factor, negated, short_sum, shortest
from ..expressions.tree import (
    HALF,
    ONE,
    ZERO,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    power,
    rewrite,
    scale,
)
from ..integration.differential import Differential
from ..reading.chart import integral_form
from ..reading.circular import Conic
from ..reading.names import Names
from ..reading.pieces import Integrand, Piece
from . import presentation
from .inverse_functions import odd_function
from .logarithmic_part import Style
from .real_roots import real_root


def _turn(conic: Conic, share: fmpq) -> Tree:
    """Return a multiple of the angle, without its constant."""
    return scale(mul(conic.angle.slope, conic.angle.x), share)


def _proved_sign(tree: Tree) -> int | None:
    names = {symbol.value for symbol in free_symbols(tree)}
    return Context.of(assumed()).weak_sign(tree) if names <= assumed().reals else None


class _Terms:
    """Collects the multiples of an angle, and other terms."""

    def __init__(self, conic: Conic, names: Names, bound: Tree) -> None:
        self.conic, self.names, self.bound = conic, names, bound
        self.turns: list[Tree] = []
        self.others: list[Tree] = []

    def tree(self) -> Tree:
        turns = [mul(term, self.conic.angle.slope) for term in self.turns if term != ZERO]
        return total(mul(short_sum(turns or [ZERO]), self.conic.angle.x), *self.others)

    def _cleared(self, row: list[Scalar]) -> tuple[Scalar, list[Scalar]]:
        """Return a multiple that makes some scalars short, and the products."""
        polynomial = self.names.field.polynomial(row[::-1])
        whole = integral_form(monic(polynomial))
        multiple = whole.leading_coefficient() / polynomial.leading_coefficient()
        return multiple, [c * multiple for c in row]

    def linear(self, row: list[Scalar], share: fmpq) -> Tree:
        """Return a multiple of ``a + b*cos + c*sin``, for a multiple of the angle."""
        parts = ONE, self.conic.function("cos", share), self.conic.function("sin", share)
        pairs = zip(self._cleared(row)[1], parts, strict=True)
        return total(*(mul(self.names.scalar(c), part) for c, part in pairs))

    def over_linear(self, factor: Scalar, row: list[Scalar], share: fmpq) -> None:
        """Add the integral of ``factor/(a + b*cos + c*sin)`` by that multiple of the angle."""
        if factor == 0:
            return
        multiple, (a, b, c) = self._cleared(row)
        scalar, size, factor = self.names.scalar, b * b + c * c, factor * multiple
        sine, cosine = (self.conic.function(name, share) for name in ("sin", "cos"))
        if size == 0 and b == 0:
            self.turns.append(scale(scalar(factor / a), share))
            return
        even = total(mul(scalar(b), cosine), mul(scalar(c), sine))
        odd = total(mul(scalar(b), sine), mul(scalar(-c), cosine))
        sign = -1 if a == 0 else _proved_sign(scalar(a * a - size))
        if sign == -1:
            unit, root = real_root(self.names, size - a * a, 2)
            root = root if unit > 0 else mul(I, root)
            below = common_factor([scalar(size), mul(scalar(a), even)])
            inner = mul(root, odd, power(mul(*below), -1))
            self.others.append(mul(scalar(factor), power(root, -1), odd_function("arctanh", inner)))
            return
        if sign and (side := _proved_sign(scalar(a))):
            root = scale(radical(scalar(a * a - size), HALF), side)
        else:
            forms = scalar(1 - size / (a * a)), add(ONE, scalar(-size / (a * a)))
            root = mul(scalar(a), power(shortest(*forms), HALF))
        weight = mul(scalar(factor), power(root, -1))
        inner = mul(odd, power(short_sum([scalar(a), root, even]), -1))
        self.turns.append(scale(weight, share))
        self.others.append(scale(mul(weight, odd_function("arctan", inner)), -2))

    def summed(self, q: Poly, top: Poly, bottom: Poly, body: Callable[[Tree], Tree]) -> None:
        """Add a function of each root of ``q``, times the value of a quotient there."""
        names, root = self.names, self.bound
        if q.degree() == 1:
            self.others.append(
                mul(names.scalar(top(-q[0]) / bottom(-q[0])), body(names.scalar(-q[0])))
            )
            return
        residue = mul(
            names.polynomial(top % q, root), power(names.polynomial(bottom % q, root), -1)
        )
        whole = names.polynomial(integral_form(q), root)
        self.others.append(call("root_sum", whole, root, mul(residue, body(root))))


def _fractions(top: Poly, poles: list[Poly], field_one: Poly) -> Iterator[tuple[Poly, Poly]]:
    """Yield each irreducible of a squarefree denominator with its numerator."""
    for q in poles:
        cofactor = field_one
        for other in poles:
            cofactor = cofactor if other is q else cofactor * other % q
        if numerator := top % q * inverse_mod(cofactor, q) % q:
            yield q, numerator


def _by_tangent(terms: _Terms, top: Poly, poles: list[Poly]) -> list[tuple[Poly, Poly]]:
    """Integrate ``top/prod(poles)`` by the tangent. Return the fractions that need no care."""
    conic, names, field, sign = terms.conic, terms.names, terms.names.field, terms.conic.angle.sign
    share, direction = HALF if conic.kind == "half" else fmpq(1), -1 if conic.kind == "cot" else 1
    above, below = [conic.function(name, share) for name in ("sin", "cos")][::direction]
    residues, left = field(0), []
    own = {"tan": {"tan"}, "cot": {"cot"}}.get(conic.kind, set[str]()) & conic.angle.names
    if own and all(q.degree() == 1 for q in poles) and top.degree() < len(poles) - (len(poles) > 1):
        # The user's own tangent is infinite where these logarithms jump.
        if all(q[0] * q[0] != -sign for q in poles):
            return list(_fractions(top, poles, field.one))

    def at_root(root: Tree) -> Tree:
        # The quotient of two lines, whose zeros lie in one half plane, is never negative.
        unit = mul(root, power(scale(power(root, 2), -1), -HALF))
        lines = [add(above, scale(mul(c, below), -1)) for c in (root, unit)]
        return add(
            call("log", mul(lines[0], power(lines[1], -1))),
            mul(unit, _turn(conic, share * direction)),
        )

    for q, numerator in _fractions(top, poles, field.one):
        if q.degree() == 1 and q[0] * q[0] == -sign:
            multiple = numerator[0] * q[0] * (1 if sign < 0 else -direction)
            terms.turns.append(scale(names.scalar(multiple), share))
        elif sign < 0:
            left.append((q, numerator))
            continue
        elif q.degree() == 1 and I not in names.scalar(q[0]).nodes():
            line = integral_form(q)
            form = total(mul(names.scalar(line[1]), above), mul(names.scalar(line[0]), below))
            terms.others.append(mul(names.scalar(numerator[0]), call("log", form)))
        elif q.degree() == 2:
            row = [1 + q[0], (q[0] - 1) * direction, q[1]]
            if row[1:] != [0, 0] and numerator[1] != 0:
                form = call("log", terms.linear(row, 2 * share))
                terms.others.append(mul(names.scalar(numerator[1] / 2), form))
            terms.over_linear((numerator[0] - numerator[1] * q[1] / 2) * direction, row, 2 * share)
        else:
            terms.summed(q, numerator, q.derivative(), at_root)
        residues = residues + numerator[q.degree() - 1]
    terms.others.append(mul(names.scalar(-residues), call("log", below)))
    return left


def _by_angle(terms: _Terms, top: Poly, poles: list[Poly]) -> list[tuple[Poly, Poly]]:
    """Integrate a quotient of polynomials in the sine, or in the cosine, by the angle."""
    conic, field, is_sine = terms.conic, terms.names.field, terms.conic.kind == "sin"
    terms.turns.append(terms.names.scalar((top // expand(field, [(q, 1) for q in poles]))[0]))
    u, w = [conic.function(name, fmpq(1)) for name in ("sin", "cos")][:: 1 if is_sine else -1]
    left, zero, one = [], field(0), field(1)

    def at_root(root: Tree) -> Tree:
        radius = mul(root, power(add(ONE, scale(power(root, -2), -1)), HALF))
        inner = mul(w, power(add(root, radius, scale(u, -1)), -1))
        angle = scale(call("arctan", inner), 2 if is_sine else -2)
        return mul(add(angle, _turn(conic, fmpq(-1))), power(radius, -1))

    for q, numerator in _fractions(top, poles, field.one):
        if conic.angle.sign < 0:
            left.append((q, numerator))
        elif q.degree() == 1:
            terms.over_linear(
                numerator[0], [q[0], zero, one] if is_sine else [q[0], one, zero], fmpq(1)
            )
        elif q.degree() == 2 and q[1] == 0:
            terms.over_linear(numerator[0], [2 * q[0] + 1, -one if is_sine else one, zero], fmpq(2))
            left += [(q, numerator - numerator[0])] * (numerator[1] != 0)
        else:
            terms.summed(q, numerator, q.derivative(), at_root)
    return left


def _of_piece(conic: Conic, piece: Piece, style: Style) -> tuple[Tree, Piece | None]:
    """Return the terms that are written here, and the piece for the others."""
    chart, curve, sign = piece.chart, piece.differential.curve, conic.angle.sign
    field, is_tangent = curve.field, conic.kind not in ("sin", "cos")
    norm = field.x**2 - (sign if conic.kind == "sin" else 1)
    is_conic = not is_tangent and curve.degree == 2 and curve.branch == norm
    is_own = is_conic or (is_tangent and curve.degree == 1)
    if not (is_own and isinstance(curve, RadicalCurve) and chart.variable == conic.u):
        return ZERO, piece
    reduced, terms = piece.decomposition.reduced, _Terms(conic, chart.names, style.bound[0])
    branch = [q for q, _ in curve.factors]
    top, poles = reduced.row[-1], [q for q, _ in reduced.poles if q not in branch]
    multiplier = chart.element(piece.basis_element(curve.degree - 1) * piece.multiplier)
    if is_conic:
        # The product of w and du is this sign, times the curve's branch polynomial and d(angle).
        unit = -sign if conic.kind == "sin" else 1
        multiplier = scale(mul(multiplier, power(conic.w, -1)), unit)
    left = (_by_angle if is_conic else _by_tangent)(terms, top, poles)
    kept = expand(field, [(q, 1) for q, _ in left])
    row = [*reduced.row[:-1], sum((a * (kept // q) for q, a in left), field.zero)]
    rest = Differential(curve, row, [(q, 1) for q in (*branch, *(q for q, _ in left))])
    factor = conic.written(mul(piece.indicator, multiplier))
    spread = total(*(mul(factor, term) for term in terms_of(terms.tree())))
    return shortest(spread, mul(factor, terms.tree())), replace(
        piece, differential=rest
    ) if left else None


def _positive(conic: Conic, node: Tree) -> Tree | None:
    """Turn the logarithms of what is plainly negative on the real line, such as ``cos - 1``."""
    if node.kind != "call" or node.value not in ("log", "arctanh"):
        return None
    (argument,), is_small = node.arguments, conic.angle.sign > 0 or conic.kind in ("tan", "half")
    if node.value == "arctanh":
        is_large = conic.angle.sign < 0 and argument == (
            conic.w if conic.kind == "sin" else conic.u
        )
        return call("arctanh", power(argument, -1)) if is_large and not is_small else None
    lines = (add(power(conic.u, k), scale(ONE, -1)) for k in (1, 2))
    is_negative = is_small and conic.kind in ("sin", "cos") and argument in lines
    return call("log", negated(argument)) if is_negative else None


def periodic_logarithms(conic: Conic, integrand: Integrand, style: Style) -> Tree:
    """Return the logarithmic part of an integrand on a conic, in the user's functions."""
    own, cases = [], []
    for case in integrand.cases:
        pairs = [_of_piece(conic, piece, style) for piece in case.pieces]
        own += [tree for tree, _ in pairs]
        cases.append(case.with_pieces([piece for _, piece in pairs if piece is not None]))
    rest = presentation.logarithmic_part(replace(integrand, cases=cases), style)
    return total(*own, conic.written(rewrite(rest, lambda node: _positive(conic, node))))
