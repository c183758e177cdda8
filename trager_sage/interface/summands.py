"""The verdict on an integrand that is not algebraic, from those on the parts of its route."""

from __future__ import annotations

from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from sage.all import SR, Infinity

from ..bounds import check_limit
from ..expressions.assumptions import assumed, names_in
from ..expressions.functions import calls, terms_of, total
from ..expressions.sampling import Assignment
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ONE, PI, ZERO, E, Tree, add, free_symbols, mul, power, rewrite
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..reading.transcendentals import NormalForm, opaque_constants, without_disguises
from ..reading.witness import Search
from ..real.path import path
from ..real.primitive import Primitive
from ..special.remainders import Kinds
from ..transcendental.amplitudes import by_own_angle
from ..transcendental.atoms import Outside, Symbols, is_deep_root
from ..transcendental.circular import Circular
from ..transcendental.routes import Route, offending, route
from ..transcendental.tower import Failure
from ..writing import presentation
from ..writing.logarithmic_part import Style
from .verdict import Verdict, decide_tree


@dataclass(frozen=True, eq=False)
class Summand:
    """A part of an integrand that lies in one class, with its ``route``.

    Where the indicators of the ``excluded`` failures are 1, no point was found.
    """

    route: Route
    method: type[Decomposition]
    failures: list[Failure] = field(default_factory=list)
    excluded: list[Failure] = field(default_factory=list)

    @cached_property
    def inner(self) -> Verdict:
        """The verdict on the algebraic rest."""
        way = self.route
        if way.reduction.rest == ZERO:
            return Verdict(Integrand([]), [])
        return decide_tree(way.reduction.rest, way.variable, way.equations, self.method)

    @property
    def is_elementary(self) -> bool:
        """Whether nothing is left."""
        return not self.failures and not self.inner.regions

    @property
    def unreached(self) -> list[Tree]:
        """The indicators of where the answer would not hold."""
        return [f.indicator for f in self.excluded] + [r.indicator for r in self.inner.excluded]

    def style(self, *, is_plain: bool = False) -> Style:
        """Return a style whose bound variables capture nothing."""
        return presentation.style_for(self.route.symbols.used, is_plain=is_plain)

    @cached_property
    def closed(self) -> Tree:
        """The part of the integral that needs no new logarithm."""
        parts = self.route.reduction.closed, presentation.algebraic_part(self.inner.integrand)
        return total(*map(self.route.back, parts))

    def logarithms(self, *, is_plain: bool = False) -> Tree:
        """Return the new logarithms."""
        way, integrand, style = self.route, self.inner.integrand, self.style(is_plain=is_plain)
        if is_plain or not way.changes or way.symbols.weights:
            return way.back(presentation.logarithmic_part(integrand, style))
        return way.back(way.changes[-1].logarithms(integrand, style), skipped=1)

    @property
    def stuck(self) -> Tree:
        """What the equations leave of the integrand."""
        return self.route.by_x(total(*(failure.function for failure in self.failures)))

    @property
    def remainder(self) -> Tree:
        """All that is left of the integrand."""
        return total(self.stuck, self.route.by_x(presentation.remainder(self.inner.integrand)))

    def special(self, kinds: Kinds) -> tuple[Tree, Tree]:
        """Return the integral of the remainder in special functions, and what they leave of it."""
        way, forms, left = self.route, [], []
        last = way.changes[-1] if way.changes else None
        conic = last.conic if isinstance(last, Circular) else None
        is_on_circle = conic is not None and conic.angle.sign > 0 and conic.kind in ("sin", "cos")
        remainder = presentation.remainder(self.inner.integrand)
        if way.equations and not all(
            c.chart.algebra.is_graded() for c in self.inner.integrand.cases
        ):
            return ZERO, self.remainder
        for term in terms_of(remainder) if remainder != ZERO else ():
            # With a principal root for the second variable, a term changes by a local constant.
            plain = rewrite(term, {conic.w: power(conic.square, HALF)}.get) if conic else term
            ratio = mul(term, power(plain, -1))
            integrand = decide_tree(plain, way.variable, [], self.method).integrand
            with path(plain, way.variable, SR(-Infinity), SR(Infinity)) as line:
                form, rest = Primitive(plain, integrand, self.style(), kinds).on_whole_line(
                    line.line, is_on_circle=is_on_circle
                )
            forms.append(by_own_angle(form, conic, ratio) if conic else form)
            left.append(mul(ratio, rest))
        return way.back(total(*forms)), total(self.stuck, way.by_x(total(*left)))

    def search(self, *trees: Tree) -> Search:
        """Return a search in ``x``, which knows the radicals of some functions."""
        return Search(add(self.route.function, *trees), self.route.x, [])

    def point_of(self, indicator: Tree, *nonzero: Tree) -> Assignment | None:
        """Return a point where an indicator function is 1, and some functions are not zero."""
        indicator, *nonzero_there = map(self.route.back, (indicator, *nonzero))
        found = self.search(indicator).find([indicator], nonzero_there)
        return None if found is None else found[1]

    @cached_property
    def witness(self) -> Assignment:
        """A point at which the integral is obstructed."""
        if self.failures:
            found = self.point_of(self.failures[0].indicator, self.failures[0].excess)
        elif not (self.route.changes or self.route.symbols.weights):
            found = self.search().completed(self.inner.witness)
        else:
            found = self.point_of(self.inner.regions[0].indicator)
        if found is None:
            raise NotImplementedError("no point was found at which the obstruction holds")
        return found

    @cached_property
    def constants(self) -> list[Tree]:
        """The constants that a "no" takes to be algebraically independent."""
        if not self.failures:
            return self.inner.constants
        failure, form = self.failures[0], NormalForm()
        found = opaque_constants(self.route.function, *failure.slopes, failure.excess)
        if found in ([], [PI], [E]):
            return []
        atoms = opaque_constants(*form.of(found))
        return [] if len(found) == 1 and atoms and form.are_independent(atoms) else found


def _require_proof(summand: Summand) -> None:
    """Refuse a "no" that rests on more than the route shows."""
    way, inner = summand.route, summand.inner
    if not all(change.is_invertible for change in way.changes):
        raise Outside
    exponents = (node.arguments[-1] for node in calls(way.function))
    for symbol in {symbol for exponent in exponents for symbol in free_symbols(exponent)}:
        if summand.failures and assumed().integer_step(symbol.value):
            raise NotImplementedError(f"the verdict may depend on the integer {symbol.value}")
    if summand.failures:
        first = summand.failures[0]
        is_plain = first.indicator == ONE and not opaque_constants(first.excess)
    else:
        left = presentation.obstructing(inner.regions[0]) if way.symbols.weights else ZERO
        if free_symbols(left) & way.symbols.weights.keys():
            raise NotImplementedError(
                "the verdict depends on the constants by which related functions differ"
            )
        is_plain = not way.changes or inner.regions[0].indicator == ONE
    if not is_plain or way.symbols.weights or assumed():
        _ = summand.witness


def _summand(tree: Tree, x: Tree, used: Set[str], method: type[Decomposition]) -> Summand:
    taken = {s.value for s in (x, *free_symbols(tree))} | names_in(*assumed().relations)
    summand = Summand(route(tree, x, Symbols({*used, *taken, *assumed().reals})), method)
    for failure in summand.route.reduction.failures:
        is_reached = failure.indicator == ONE or summand.point_of(failure.indicator) is not None
        if not is_reached and summand.route.changes:
            raise NotImplementedError("no point was found at which the obstruction holds")
        (summand.failures if is_reached else summand.excluded).append(failure)
    if not summand.is_elementary:
        _require_proof(summand)
    elif len(opaque_constants(tree, summand.route.reduction.closed)) > 1:
        answer = add(summand.closed, summand.logarithms())
        if not summand.search().is_finite(answer):
            raise ValueError("the constants seem to satisfy a relation that cannot be proved")
    return summand


class OutsideClasses(ValueError):
    """No decision procedure here covers an integrand."""


def _outside(tree: Tree, x: Tree) -> ValueError:
    for root in (node for node in calls(tree) if is_deep_root(node)):
        check_limit("field_degree", int(root.arguments[1].value.q))
    part = offending(tree)
    return OutsideClasses(
        f"cannot integrate {write(tree if part == ONE else part)} here: it keeps the integrand out "
        f"of the classes of functions of {x.value} that are decided, so there is no verdict"
    )


def summands(tree: Tree, x: Tree, used: Set[str], method: type[Decomposition]) -> list[Summand]:
    """Return the parts of an integrand, of which only the first may fail to be elementary."""
    if len(opaque_constants(tree)) > 1:
        tree = without_disguises(tree)
    moving = [part for part in tree.arguments if part.varies] if tree.kind == "mul" else [tree]
    factor = mul(tree, power(moving[0], -1)) if len(moving) == 1 else ONE
    terms = [mul(factor, term) for term in terms_of(moving[0])] if len(moving) == 1 else [tree]
    part = tree
    try:
        with suppress(*[Outside][: len(terms) - 1]):
            return [_summand(tree, x, used, method)]
        found, left = list[Summand](), list[Summand]()
        for part in terms:
            summand = _summand(part, x, used, method)
            (found if summand.is_elementary else left).append(summand)
        if len(left) > 1:
            part = add(*(summand.route.function for summand in left))
            left = [_summand(part, x, used, method)]
        return [*left, *found]
    except Outside:
        raise _outside(part, x) from None
    except ZeroDivisionError:
        raise ValueError("a denominator of the integrand is zero") from None
