"""The integral of an algebraic remainder in special functions, in a form that suits the real line.

Every form has the right derivative on all branches. A point chooses the one that is real there.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from flint import acb, ctx, fmpq

from ..expressions.assumptions import assumed
from ..expressions.context import Context, Undecided
from ..expressions.enclosure import enclose
from ..expressions.guesses import guess_balls, guess_is_inside, guess_point
from ..expressions.opening import closed
from ..expressions.signs import COMPLEX
from ..expressions.sums import difference
from ..expressions.templates import unused_names
from ..expressions.tree import ZERO, Tree, add, free_symbols
from ..reading.pieces import Integrand
from ..special.closed_forms import Part, total
from ..special.remainders import Kinds, closed_form, without_reduction
from ..special.site import Site
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .cells import common_intervals
from .interval import MINUS_INFINITY, PLUS_INFINITY, Interval, UndefinedIntegrand, Unresolved
from .short_numbers import short_number

_PROBES = [fmpq(k, 1009) for k in (101, 607, 1511, 3323, 50021, -103, -613, -1523, -3329, -50023)]
_SHARE = fmpq(2718281829, 6553600001)
"""A fraction of the way from one point to the next, where nothing special is likely."""
BITS = 400
NAMES = 5
"""No special form needs more symbols of its own."""
LARGEST_FACTOR = 120
"""The value of a larger locally constant factor is not sought."""


def _guess_values(context: Context, *trees: Tree) -> dict[Tree, acb]:
    return guess_balls(guess_point(context.constants, trees))


def _site(values: dict[Tree, acb], used: frozenset[str], *, is_on_path: bool) -> Site:
    names = unused_names(used | {symbol.value for symbol in values}, NAMES)
    return Site(values, tuple(Tree("symbol", name) for name in names), is_on_path)


def guess_site(integrand: Integrand, interval: Interval) -> Site:
    """Return a generic point of an interval, at which a form is to be real."""
    symbols = [Tree("symbol", name) for name in integrand.symbols - {interval.x.value}]
    other = interval.split([interval.inner])[interval.low == MINUS_INFINITY].inner
    values = _guess_values(interval.outer, *symbols, other, interval.inner)
    with ctx.workprec(BITS):
        first, second = (enclose(point, values) for point in (interval.inner, other))
        values[interval.x] = (first + (second - first) * _SHARE).mid()
    return _site(values, integrand.symbols, is_on_path=True)


@dataclass(frozen=True)
class WholeLine:
    """An algebraic ``function`` of ``x`` with its pieces, and how to write its integral."""

    function: Tree
    x: Tree
    integrand: Integrand
    style: Style
    kinds: Kinds

    @property
    def _context(self) -> Context:
        return Context.of(assumed()).with_reals(self.integrand.symbols | {self.x.value})

    @property
    def _radicals(self) -> list[Tree]:
        return [node for node in self.function.nodes() if node.is_radical() and node.varies]

    def _real_intervals(self, *others: Tree) -> list[Interval]:
        """Return where the radicals are real and some functions analytic, for numbers only."""
        context, radicals = self._context, self._radicals
        with suppress(Undecided, Unresolved, UndefinedIntegrand):
            if not free_symbols(self.function):
                line = Interval(self.x, MINUS_INFINITY, PLUS_INFINITY, context)
                parts = common_intervals(
                    [context.simplified(f) for f in (self.function, *others)], line
                )
                return [
                    p
                    for p in parts
                    if all(context.signs(p.at(u, p.inner)) != {COMPLEX} for u in radicals)
                ]
        return []

    def _guess_best_site(self) -> Site:
        context, x = self._context, self.x
        symbol = Tree("symbol", x.value)
        values = _guess_values(context, self.function)
        facts = [fact for fact in context.facts if symbol in free_symbols(fact[0])]
        radicals = self._radicals

        def rank(point: acb) -> tuple[object, ...]:
            at = {**values, x: point, symbol: point}
            is_real = all(
                enclose(context.simplified(root), at).imag.contains(0) for root in radicals
            )
            return (
                not guess_is_inside(at, facts),
                not is_real,
                point.real < 0,
                abs(float(point.real)),
            )

        inner = [guess_site(self.integrand, part).values[x] for part in self._real_intervals()]
        with ctx.workprec(BITS):
            best = min(inner or map(acb, _PROBES), key=rank)
        return _site({**values, x: best}, self.integrand.symbols, is_on_path=False)

    def _simplified(self, part: Part) -> Part:
        """Replace a locally constant factor by its value, if it has one on the real parts."""
        context = self._context
        if (
            free_symbols(self.function)
            or not part.factor.varies
            or part.factor.size > LARGEST_FACTOR
        ):
            return part
        with suppress(ArithmeticError), ctx.workprec(BITS):
            values = [p.at(part.factor, p.inner) for p in self._real_intervals(part.factor)]
            if values and context.is_real(values[0]) and not free_symbols(part.factor):
                if all(context.is_zero(difference(v, values[0])) for v in values[1:]):
                    value = closed(short_number(min(values, key=lambda v: v.size), context))
                    return Part(part.body, min(value, part.factor, key=lambda tree: tree.size))
        return part

    def form(self, *, is_on_circle: bool = False) -> tuple[Tree, Tree]:
        """Return the closed part, right wherever the radicals are real, and what is left."""
        return self._at(replace(self._guess_best_site(), is_on_circle=is_on_circle))

    def form_on(self, interval: Interval) -> Tree:
        """Return a closed form whose special functions have real arguments on an interval."""
        form, left = self._at(guess_site(self.integrand, interval))
        if left != ZERO:
            raise Unresolved("no real form is known for these special functions")
        return form

    def _at(self, site: Site) -> tuple[Tree, Tree]:
        parts, whole, left = [], [], []
        for case, piece in ((c, piece) for c in self.integrand.cases for piece in c.pieces):
            if remainder := piece.decomposition.logarithmic.remainder:
                if (form := closed_form(piece, site, self.kinds)) is None:
                    left.append(presentation.by_users_variable(case, piece, remainder))
                    continue
                whole += [piece] if (direct := without_reduction(piece, site, form)) else []
                parts += direct or form
        cases = [
            c.with_pieces([p for p in c.pieces if p not in whole]) for c in self.integrand.cases
        ]
        rest = replace(self.integrand, cases=cases)
        elementary = (
            presentation.algebraic_part(rest),
            presentation.logarithmic_part(rest, self.style),
        )
        return add(*elementary, total([self._simplified(part) for part in parts])), add(*left)
