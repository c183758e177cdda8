"""The antiderivative of an integrand on the real line, with special functions for its remainder."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from flint import acb, fmpq

from ..expressions.balls import ball, settled
from ..expressions.templates import unused_names
from ..expressions.tree import ZERO, Tree, add, free_symbols
from ..reading.pieces import Integrand, Piece
from ..special.closed_forms import Form, Part, total
from ..special.remainders import Kinds, closed_form, without_reduction
from ..special.site import Site
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .constant_factors import constant_on
from .points import WHOLE_LINE, Line, Point, between, is_costly
from .sample import Unsettled

_PROBES = [fmpq(k, 1009) for k in (101, 607, 1511, 3323, 50021, -103, -613, -1523, -3329, -50023)]


@dataclass(frozen=True)
class Stretch:
    """A function whose derivative is that of the integral's closed part between two points."""

    function: Tree
    low: Point
    high: Point


def _is_real(tree: Tree, line: Line, point: acb) -> bool:
    """Tell whether each root of the variable in a tree is real."""
    roots = (node for node in tree.nodes() if node.is_radical() and node.varies)
    with suppress(ZeroDivisionError):
        return all(settled(ball(root, line.at(point))).imag.is_zero() for root in roots)
    return False


@dataclass(frozen=True)
class Primitive:
    """A ``function`` with its pieces, and how to write its integral."""

    function: Tree
    integrand: Integrand
    style: Style
    kinds: Kinds
    closed: Tree = ZERO
    """A part of the integral that does not come from the pieces."""
    open_pieces: list[Piece] = field(default_factory=list)
    """Those for whose remainders no closed form was last found."""

    @property
    def is_on_double_cover(self) -> bool:
        """Whether each piece lies on a cubic, a quartic or a simpler curve."""
        curves = (piece.differential.curve for piece in self.integrand.pieces)
        return all(curve.degree <= 2 and curve.genus <= 1 for curve in curves)

    def _site(self, line: Line, point: acb, *, is_on_path: bool) -> Site:
        values = line.at(point)
        used = self.integrand.symbols | {symbol.value for symbol in values}
        return Site(values, tuple(Tree("symbol", n) for n in unused_names(used, 5)), is_on_path)

    def _forms(self, sites: list[Site]) -> tuple[dict[Piece, list[Form]], Tree]:
        """Return the closed forms of the remainders at each site, and what is then left."""
        forms, left = {}, []
        self.open_pieces.clear()
        for case, piece in ((c, piece) for c in self.integrand.cases for piece in c.pieces):
            if remainder := piece.decomposition.logarithmic.remainder:
                found = [closed_form(piece, site, self.kinds) for site in sites]
                if None in found:
                    self.open_pieces.append(piece)
                    left.append(presentation.by_users_variable(case, piece, remainder))
                else:
                    forms[piece] = [form or [] for form in found]
        return forms, add(*left)

    def _elementary(self, integrand: Integrand) -> Tree:
        logarithms = presentation.logarithmic_part(integrand, self.style)
        return add(self.closed, presentation.algebraic_part(integrand), logarithms)

    def _real_intervals(self, line: Line) -> list[acb]:
        """Return a point in each interval where the radicals are real, if there is no parameter."""
        with suppress(Unsettled, NotImplementedError):
            if not free_symbols(self.function):
                points = line.partition(self.function, *WHOLE_LINE)
                inner = (between(*pair) for pair in pairwise(points))
                return [point for point in inner if _is_real(self.function, line, point)]
        return []

    def on_whole_line(self, line: Line, *, is_on_circle: bool = False) -> tuple[Tree, Tree]:
        """Return the closed part, right wherever the radicals are real, and what is left."""
        points = self._real_intervals(line) or map(acb, _PROBES)
        ranked = sorted(
            points,
            key=lambda at: (
                not line.allows(at),
                not _is_real(self.function, line, at),
                at.real < 0,
                abs(float(at.real)),
            ),
        )
        site = replace(self._site(line, ranked[0], is_on_path=False), is_on_circle=is_on_circle)
        forms, left = self._forms([site])
        parts, whole = [], []
        for piece, (form,) in forms.items():
            if direct := without_reduction(piece, site, form):
                whole.append(piece)
            parts += direct or form
        cases = [
            c.with_pieces([p for p in c.pieces if p not in whole]) for c in self.integrand.cases
        ]
        closed = total([self._simplified(part, line) for part in parts])
        return add(self._elementary(replace(self.integrand, cases=cases)), closed), left

    def _simplified(self, part: Part, line: Line) -> Part:
        """Replace a factor by its value, if it has only one where the radicals are real."""
        both = add(self.function, part.factor)
        if free_symbols(self.function) or not part.factor.varies or is_costly(both):
            return part
        with suppress(Unsettled, NotImplementedError, ZeroDivisionError):
            points = line.partition(both, *WHOLE_LINE)
            inner = (between(*pair) for pair in pairwise(points))
            real = [point for point in inner if _is_real(self.function, line, point)]
            return Part(part.body, constant_on(part.factor, line, real))
        return part

    def stretches(self, line: Line, corners: list[Point]) -> tuple[list[Stretch], Tree]:
        """Return the closed part from the first corner to the last, and what is left."""
        pairs, elementary = list(pairwise(corners)), self._elementary(self.integrand)
        forms, left = self._forms([self._site(line, between(*p), is_on_path=True) for p in pairs])
        totals = [add(ZERO, *(total(f[i]) for f in forms.values())) for i in range(len(pairs))]
        found = []
        for form, group in groupby(zip(totals, pairs, strict=True), key=lambda entry: entry[0]):
            run = [pair for _, pair in group]
            found.append(Stretch(add(elementary, form), run[0][0], run[-1][1]))
        return found, left
