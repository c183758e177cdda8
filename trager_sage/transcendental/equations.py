r"""
The differential equations for the coefficients of an integral, from the top degree down.

Let the ``theta`` have algebraic derivatives, and let ``h`` be 1 or have an algebraic ``h'/h``. By
Liouville's theorem, an elementary integral of ``h`` times a polynomial in the ``theta`` has that
form again, but for new logarithms if ``h`` is 1 (Bronstein, "Integration of elementary functions").
Each coefficient ``v`` then solves ``v' + (h'/h)*v = g``, where ``g`` holds the higher ones.

If ``h`` is 1, Hermite reduction gives ``v`` up to a constant, and the next degree fixes that.
Otherwise no residue of ``h'/h dx`` is a nonzero rational, so a pole of ``v`` cannot cancel on the
left. It is then of lower order than that of ``g dx``, and ``v`` lies in a known finite space.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative(x*exp(x), x)
    (x - 1)*e^x
    sage: antiderivative(exp(x)/x, x).obstruction().kind()
    'differential equation'
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from ..constants.elements import Scalar
from ..curves.algebra import Element
from ..steps import step
from .spaces import Roots, Space
from .span import Reduced, Span

Degrees = tuple[int, ...]
Polynomial = dict[Degrees, Element]
"""The coefficient of each product of powers of the ``theta``."""


@dataclass(frozen=True)
class Descent:
    """An integral's ``closed`` part, what is ``left``, and the ``excess`` that stopped the work."""

    closed: Polynomial
    left: Polynomial
    excess: Scalar | None = None


@dataclass(frozen=True)
class Relation:
    """The ``theta`` at ``index`` is a sum of ``multiples`` of others, ``exact`` and a constant."""

    index: int
    multiples: dict[int, Element]
    exact: Element


def _raised(degrees: Degrees, index: int) -> Degrees:
    return (*degrees[:index], degrees[index] + 1, *degrees[index + 1 :])


def _lowered(degrees: Degrees, index: int) -> Degrees:
    return (*degrees[:index], degrees[index] - 1, *degrees[index + 1 :])


class System:
    """The equations in a ``space``, for some ``slopes`` of the ``theta``."""

    def __init__(self, space: Space, slopes: list[Element]) -> None:
        self.space, self.slopes = space, slopes

    def _of_degree(self, total: int) -> Iterator[Degrees]:
        rows = product(range(total + 1), repeat=len(self.slopes))
        return (row for row in rows if sum(row) == total)

    def _targets(self, given: Polynomial, closed: Polynomial, degree: int) -> Polynomial:
        found = {}
        for degrees in self._of_degree(degree):
            target = given.get(degrees, self.space.zero)
            for i, slope in enumerate(self.slopes):
                if above := closed.get(_raised(degrees, i)):
                    target = target - (above * slope).scaled(degrees[i] + 1)
            found[degrees] = target.cancelled()
        return found

    def _risch(
        self,
        target: Element,
        rate: Element,
        roots: Roots,
        spare: Sequence[tuple[Element, int]] = (),
    ) -> tuple[Element, Scalar | None]:
        """Solve ``v' + rate*v = target`` modulo some ``spare`` multiples, or return the excess."""
        space = self.space
        if not target:
            return target, None
        basis = list(space.candidates(target, rate, roots))
        images = (part for b, _ in basis for part in (b, space.derivative(b) + rate * b))
        wanted, *rows = space.rows([target, *images, *(b for b, _ in spare)])
        span = Span[tuple[int, int]](space.field)
        for j, (_, last) in enumerate(spare, 2 * len(basis)):
            for i in range(last + 1):
                span.add((j, i), [a.left_shift(i) for a in rows[j]])
        for i in range(max(last for _, last in basis) + 1):
            for j in (j for j, (_, last) in enumerate(basis) if i <= last):
                row = [a.left_shift(i) for a in rows[2 * j + 1]]
                if i:
                    row = [
                        a + (b * i).left_shift(i - 1) for a, b in zip(row, rows[2 * j], strict=True)
                    ]
                span.add((j, i), row)
        found, solution = span.reduce(wanted), space.zero
        for j, (b, last) in enumerate(basis if found.excess is None else ()):
            coefficients = [found.multiples.get((j, i), 0) for i in range(last + 1)]
            solution = solution + b.scaled(space.field.polynomial(coefficients))
        return solution * space.unit, found.excess

    def keeps_multiple_pole(self, target: Element, rate: Element, roots: Roots) -> bool:
        """Tell whether no derivative takes the multiple poles from some roots times a function."""
        spare = list(self.space.of_third_kind(target, roots))
        return self._risch(target, rate, roots, spare)[1] is not None

    def with_factor(self, given: Polynomial, rate: Element, roots: Roots) -> Descent:
        """Integrate a multiple of the function whose logarithmic derivative is ``rate``.

        It may have some ``roots`` as factors, whose residues are rational.
        """
        closed: Polynomial = {}
        for degree in range(max(map(sum, given)), -1, -1):
            step("Risch's differential equation in degree %d", degree)
            targets, solved = self._targets(given, closed, degree), {}
            for degrees, target in targets.items():
                solved[degrees], excess = self._risch(target, rate, roots)
                if excess is not None:
                    return Descent(closed, _below(given, targets), excess)
            closed |= solved
        return Descent(closed, {})

    @cached_property
    def _reduced(self) -> dict[tuple[int, int], tuple[Element, Element]]:
        """The two parts of each slope, times each locally constant function."""
        pairs = product(enumerate(self.slopes), enumerate(self.space.constants))
        return {(i, j): self.space.reduce(slope * c) for (i, slope), (j, c) in pairs}

    def _constants(self, rests: Polynomial) -> Reduced[tuple[Degrees, int]]:
        """Find the constants of the next degree that make some remainders vanish."""
        space, keys = self.space, list(self._reduced)
        rows = space.rows([*(self._reduced[key][1] for key in keys), *rests.values()])
        columns, blank = dict(zip(keys, rows, strict=False)), [space.field.zero] * len(rows[0])
        span = Span[tuple[Degrees, int]](space.field)
        for above in self._of_degree(sum(next(iter(rests))) + 1):
            for j in range(len(space.constants)):
                blocks = dict.fromkeys(rests, blank)
                for i, e in enumerate(above):
                    if e:
                        blocks[_lowered(above, i)] = [a * e for a in columns[i, j]]
                span.add((above, j), [a for block in blocks.values() for a in block])
        return span.reduce([a for row in rows[len(keys) :] for a in row])

    def by_parts(self, given: Polynomial) -> Descent:
        """Integrate a polynomial. What is left of degree 0 is for the algebraic integrator."""
        space, closed = self.space, Polynomial()
        for degree in range(max(map(sum, given)), -1, -1):
            step("the coefficients of degree %d in the logarithms", degree)
            targets = self._targets(given, closed, degree)
            parts = {degrees: space.reduce(target) for degrees, target in targets.items()}
            found = self._constants({degrees: rest for degrees, (_, rest) in parts.items()})
            if found.excess is not None and degree:
                return Descent(closed, _below(given, targets), found.excess)
            if found.excess is not None:
                return Descent(closed, targets)
            closed |= {degrees: exact for degrees, (exact, _) in parts.items()}
            for (above, j), c in found.multiples.items():
                closed[above] = closed.get(above, space.zero) + space.constants[j].scaled(c)
                for i, e in enumerate(above):
                    if e:
                        below = _lowered(above, i)
                        closed[below] = closed[below] - self._reduced[i, j][0].scaled(c * e)
        return Descent(closed, {})

    def relation(self) -> Relation | None:
        """Return the first linear relation among the ``theta`` and the algebraic functions."""
        space, keys = self.space, list(self._reduced)
        span = Span[tuple[int, int]](space.field)
        for key, row in zip(keys, space.rows([self._reduced[k][1] for k in keys]), strict=True):
            if not key[1] and (found := span.reduce(row)).excess is None:
                exact, multiples = self._reduced[key][0], dict[int, Element]()
                for (i, j), c in found.multiples.items():
                    multiples[i] = multiples.get(i, space.zero) + space.constants[j].scaled(c)
                    exact = exact - self._reduced[i, j][0].scaled(c)
                return Relation(key[0], multiples, exact)
            span.add(key, row)
        return None


def _below(given: Polynomial, targets: Polynomial) -> Polynomial:
    degree = sum(next(iter(targets)))
    lower = {degrees: c for degrees, c in given.items() if sum(degrees) < degree}
    return {degrees: c for degrees, c in (targets | lower).items() if c}
