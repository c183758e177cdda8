"""Points at which the principal values of an integrand's radicals lie on a given component.

The cuts of the radicals divide the plane into regions, and each region lies on one component.
Generic points find the large regions. The small ones touch a zero or a pole of a radicand, or one
of its cuts, so each symbol is also led around those.

The search may miss a region, but a point that it returns is proved: an indicator function is 0 or
1, so a ball that excludes 0 shows its value.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice

from flint import acb, acb_poly, arb, ctx, fmpq

from ..expressions.assumptions import assumed
from ..expressions.balls import Values
from ..expressions.context import Context
from ..expressions.enclosure import root_balls
from ..expressions.functions import LOGARITHMS, calls, has_call
from ..expressions.sampling import Assignment, Exact, Sampler, at_point, enclosed, in_balls
from ..expressions.tree import MINUS_ONE, ONE, Tree, add, free_symbols, mul, number, power, rewrite
from .elimination import special_polynomials
from .pieces import Equations

DENOMINATOR = 10007
GENERIC_POINTS, BASE_POINTS = 120, 4
LARGEST_EXPONENT = 20
"""Beyond this, rounding could hide on which side of a cut a function of exponentials lies."""
_DIRECTIONS = [fmpq(0), fmpq(1), *(fmpq(2 * k + 1, 12) + fmpq(1, 50) for k in range(12))]


def _rounded(value: acb, radius: arb) -> Exact:
    """Return a point near a value, on the scale of a radius."""
    unit = fmpq(2) ** int(radius.log_base(2).mid().floor().unique_fmpz()) / DENOMINATOR
    real, imaginary = (
        unit * (part / unit + fmpq(1, 2)).mid().floor().unique_fmpz()
        for part in (value.real, value.imag)
    )
    return real, imaginary


def _is_real(value: Exact) -> bool:
    return isinstance(value, tuple) and not value[1]


def _solutions(coefficients: list[Tree], values: Values) -> list[acb]:
    """Enclose the roots of a polynomial, if they are simple."""
    balls = {Tree("symbol", f"c{i}"): enclosed(c, values) for i, c in enumerate(coefficients)}
    y = Tree("symbol", "y")
    polynomial = add(*(mul(c, power(y, i)) for i, c in enumerate(balls)))
    return [root for root in root_balls(polynomial, y, balls) if root.is_finite()]


def is_empty(indicator: Tree) -> bool:
    """Tell whether an indicator function is proved to be 1 at no point that is allowed."""
    symbols = {n: Tree("symbol", n.value) for n in indicator.nodes() if n.kind == "variable"}
    context = Context.of(assumed())
    try:
        gap = context.simplified(add(rewrite(indicator, symbols.get), MINUS_ONE))
    except ArithmeticError:
        return False
    return context.is_zero(gap) is False


class Search:
    """A search through the values of ``x`` and the parameters that the assumptions allow."""

    def __init__(self, tree: Tree, x: Tree, equations: Equations) -> None:
        self.tree, self.equations = tree, equations
        self._x = x
        self._trees = [tree, *(c for _, coefficients in equations for c in coefficients)]

    @cached_property
    def _names(self) -> set[str]:
        return {self._x.value} | {s.value for tree in self._trees for s in free_symbols(tree)}

    @cached_property
    def _radicands(self) -> list[Tree]:
        nodes = (node for tree in self._trees for node in tree.nodes())
        bases = (node.arguments[0] for node in nodes if node.is_radical())
        return [base for base in dict.fromkeys(bases) if not has_call(base)]

    @cached_property
    def _exponents(self) -> list[Tree]:
        found = (node for node in calls(self.tree) if node.value not in LOGARITHMS)
        return [node.arguments[-1] for node in dict.fromkeys(found)]

    @cached_property
    def bits(self) -> int:
        """A precision far above the height of the integrand's numbers."""
        numbers = (n.value for t in self._trees for n in t.nodes() if n.kind in ("number", "mul"))
        return 400 + 16 * max((int(n.height_bits()) for n in numbers), default=0)

    def find(
        self, indicators: Sequence[Tree], nonzero: Sequence[Tree] = (), at: Assignment | None = None
    ) -> tuple[int, Assignment] | None:
        """Return the index of an indicator function that is 1 at some point, and that point.

        There some functions must be ``nonzero``. Some coordinates may be given ``at`` the start.
        """
        with ctx.workprec(self.bits):
            for point, values in self._defined(self._points_at(at)):
                if all(self._is_nonzero(function, point, values) for function in nonzero):
                    for index, indicator in enumerate(indicators):
                        if indicator == ONE or self._is_nonzero(indicator, point, values):
                            return index, point
        return None

    def _defined(self, points: Iterable[Assignment]) -> Iterator[tuple[Assignment, Values]]:
        """Yield the sheets over some points on which the integrand has a value."""
        for point in points:
            for values in self.sheets(point):
                is_tame = all(abs(enclosed(e, values)) < LARGEST_EXPONENT for e in self._exponents)
                if is_tame and self._ball(self.tree, point, values).is_finite():
                    yield point, values

    def _ball(self, function: Tree, point: Assignment, values: Values) -> acb:
        """Enclose a function. Where balls straddle a cut, exact values may put them on it."""
        value = enclosed(function, values)
        if not value.rad() < 2.0**-50 * (1 + abs(value.mid())):
            with suppress(ZeroDivisionError):
                return enclosed(at_point(function, point), values)
        return value

    def _is_nonzero(self, function: Tree, point: Assignment, values: Values) -> bool:
        value = self._ball(function, point, values)
        return bool(value.is_finite() and not value.contains(0))

    def _points_at(self, at: Assignment | None) -> Iterator[Assignment]:
        if not at:
            return self.points()
        sampler = Sampler(assumed(), self._names, DENOMINATOR)
        points = islice(self.points(), BASE_POINTS if self._names - at.keys() else 1)
        return filter(sampler.allows, ({**point, **at} for point in points))

    def guess_zeros(
        self, function: Tree, count: int, at: Assignment | None = None
    ) -> list[Assignment]:
        """Return those of the first points at which a function is not shown to be nonzero."""
        with ctx.workprec(self.bits):
            points = islice(self._defined(self._points_at(at)), count)
            return [p for p, values in points if not self._is_nonzero(function, p, values)]

    def has_value(self, function: Tree, point: Assignment) -> bool:
        """Tell whether a function provably has a value at a point, on some sheet."""
        return bool(self._values(function, point))

    def completed(self, point: Assignment) -> Assignment | None:
        """Give values to the symbols that a point lacks."""
        sampler = Sampler(assumed(), self._names, DENOMINATOR)
        points = ({**other, **point} for other in sampler.points())
        return next(filter(sampler.allows, points), None)

    def is_finite(self, function: Tree, count: int = 1) -> bool:
        """Tell whether a function provably has values at the integrand's first points."""
        with ctx.workprec(self.bits):
            points = [point for point, _ in islice(self._defined(self.points()), count)]
        # On the real line a ball may straddle a cut, and then says nothing.
        if others := [point for point in points[1:] if not _is_real(point[self._x.value])]:
            points[1:] = others
        # Exponents may be large at every point.
        return all(self.has_value(function, point) for point in points or islice(self.points(), 1))

    def is_nonzero(self, function: Tree, point: Assignment) -> bool:
        """Tell whether a function is proved not to vanish at a point, on some sheet."""
        return not all(value.contains(0) for value in self._values(function, point))

    def _values(self, function: Tree, point: Assignment) -> list[acb]:
        with ctx.workprec(4 * self.bits):
            found = [self._ball(function, point, values) for values in self.sheets(point)]
        return [value for value in found if value.is_finite()]

    def sheets(self, point: Assignment) -> list[Values]:
        """Return the values at a point, once for each solution of the equations."""
        found = [in_balls(point)]
        for y, coefficients in self.equations:
            found = [{**v, y: root} for v in found for root in _solutions(coefficients, v)]
        return found

    def _guess_roots(self, coefficients: list[Tree], values: Values) -> list[acb]:
        try:
            polynomial = acb_poly([enclosed(c, values) for c in coefficients])
            return list(polynomial.roots(tol=arb(2) ** -(self.bits // 2), maxprec=4 * self.bits))
        except (ValueError, ZeroDivisionError):
            return []

    def points(self) -> Iterator[Assignment]:
        """Yield generic points, and then those around each special one."""
        sampler = Sampler(assumed(), self._names, DENOMINATOR)
        yield from islice(sampler.points(), GENERIC_POINTS)
        for base in islice(sampler.points(), BASE_POINTS if len(self._names) > 1 else 1):
            for name in sorted(self._names):
                for value in self._around(self._guess_special_points(name, base, sampler)):
                    point = {**base, name: value}
                    if sampler.allows(point):
                        yield point

    def _guess_special_points(self, name: str, base: Assignment, sampler: Sampler) -> list[acb]:
        """Return the values of one symbol at which a radicand is 0, infinite or on its cut."""
        moving = Tree("variable", name)

        def renamed(node: Tree) -> Tree | None:
            if node.kind not in ("symbol", "variable"):
                return None
            return moving if node.value == name else Tree("symbol", node.value)

        functions = [rewrite(difference, renamed) for difference in sampler.differences]
        for radicand in (rewrite(radicand, renamed) for radicand in self._radicands):
            on_cut = (add(radicand, number(fmpq(37) ** k)) for k in (-1, 0, 1))
            functions += [radicand, power(radicand, -1), *on_cut]
        found: list[acb] = []
        for values in self.sheets(base)[:1]:
            values.update({Tree("symbol", y.value): values[y] for y, _ in self.equations})
            for function in (f for f in functions if f.varies):
                for coefficients in special_polynomials(function, (), is_real=True):
                    roots = self._guess_roots(coefficients, values)
                    found += [r for r in roots if not any(r.overlaps(old) for old in found)]
        return found

    def _around(self, centres: list[acb]) -> Iterator[Exact]:
        far = 4 * max((abs(centre).mid() for centre in centres), default=arb(0)) + 4
        circles = [(acb(0), far)]
        for centre in centres:
            gaps = (abs(centre - other).mid() for other in centres if other is not centre)
            circles.append((centre, min(gaps, default=far) / 3))
        for centre, radius in circles:
            for angle in _DIRECTIONS:
                yield _rounded(centre + radius * acb(angle).exp_pi_i(), radius)
