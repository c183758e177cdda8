"""The antiderivative of an integrand on an interval, with an elliptic form for each stretch."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby, pairwise

from flint import acb

from ..expressions.tree import ZERO, Tree, add
from ..reading.pieces import Integrand
from ..steps import step
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .elliptic import elliptic_form, is_elliptic
from .points import Line, Point, between


@dataclass(frozen=True)
class Stretch:
    """A function whose derivative is that of the integral's closed part between two points."""

    function: Tree
    low: Point
    high: Point


@dataclass(frozen=True)
class Primitive:
    """A ``function`` with its pieces, and how to write its integral."""

    function: Tree
    integrand: Integrand
    style: Style
    is_elliptic_wanted: bool

    def elliptic(self, line: Line, points: list[acb | None]) -> tuple[list[Tree], Tree]:
        """Return the elliptic part of the integral around each point, and what is then left."""
        forms, left = [ZERO] * len(points), []
        for case, piece in ((c, piece) for c in self.integrand.cases for piece in c.pieces):
            if remainder := piece.decomposition.logarithmic.remainder:
                found = []
                if self.is_elliptic_wanted and is_elliptic(piece):
                    step("Legendre's normal form")
                    found = [elliptic_form(piece, line, self.style, at) for at in points]
                if found and all(found):
                    forms = [add(old, new or ZERO) for old, new in zip(forms, found, strict=True)]
                else:
                    left.append(presentation.by_users_variable(case, piece, remainder))
        return forms, add(*left)

    def stretches(self, line: Line, corners: list[Point]) -> tuple[list[Stretch], Tree]:
        """Return the closed part from the first corner to the last, and what is left."""
        pairs = list(pairwise(corners))
        elementary = add(
            presentation.algebraic_part(self.integrand),
            presentation.logarithmic_part(self.integrand, self.style),
        )
        forms, left = self.elliptic(line, [between(*pair) for pair in pairs])
        found = []
        for form, group in groupby(zip(forms, pairs, strict=True), key=lambda entry: entry[0]):
            run = [pair for _, pair in group]
            found.append(Stretch(add(elementary, form), run[0][0], run[-1][1]))
        return found, left
