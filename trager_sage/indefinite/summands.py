"""The verdict on an integrand that is not algebraic, from those on the parts of its route."""

from __future__ import annotations

import operator
from collections.abc import Callable, Set
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

from ..bounds import check_limit
from ..expressions.assumptions import Assumptions, assumed, assuming, names_in
from ..expressions.bindings import bindings_of
from ..expressions.functions import calls, has_call, terms_of, total
from ..expressions.opening import STEPS, opened, written
from ..expressions.sampling import Assignment
from ..expressions.to_sage import write
from ..expressions.tree import HALF, ONE, ZERO, Tree, add, free_symbols, mul, power, rewrite
from ..integration.decomposition import Decomposition
from ..reading.circular import Circular
from ..reading.disguises import evaluated, with_logarithms, with_one_spelling, with_rationals
from ..reading.pieces import Integrand
from ..reading.thin_sets import Specialisation, confirmed_witness
from ..reading.transcendentals import (
    NormalForm,
    are_plainly_independent,
    opaque_constants,
    require_divisors,
    require_values,
    with_known_values,
    without_disguises,
)
from ..reading.witness import Search, is_empty
from ..real.primitive import WholeLine
from ..real.removable import smooth_poles, without_removable
from ..special.amplitudes import by_own_angle
from ..special.remainders import Kinds
from ..transcendental.atoms import Outside, Symbols, is_deep_root
from ..transcendental.large import is_large
from ..transcendental.routes import Route, offending, round_the_curve, route
from ..transcendental.tower import Failure
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.periodic import periodic_logarithms
from .verdict import (
    NO_POINT,
    Verdict,
    decide_tree,
    points_for,
    require_defined,
    suits_bound_parameters,
)

_REFUSALS = (ValueError, NotImplementedError, ZeroDivisionError)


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
        """The indicators of where the answer would not hold, unless that is proved nowhere."""
        found = [f.indicator for f in self.excluded] + [r.indicator for r in self.inner.excluded]
        return [indicator for indicator in found if not is_empty(self.route.back(indicator))]

    def style(self, *, is_plain: bool = False) -> Style:
        """Return a style whose bound variables capture nothing."""
        return presentation.style_for(self.route.symbols.used, is_plain=is_plain)

    def _with_values(self, part: Tree) -> Tree:
        """Remove the poles of an algebraic integral's part that only a conjugate integrand has."""
        way = self.route
        if way.changes and isinstance(way.changes[-1], Circular):
            return part
        function = way.changes[-1].integrand if way.changes else way.function
        points = list(smooth_poles(function, self.inner.integrand))
        return without_removable(part, way.variable, points) if points else part

    @cached_property
    def closed(self) -> Tree:
        """The part of the integral that needs no new logarithm."""
        algebraic = self._with_values(presentation.algebraic_part(self.inner.integrand))
        return total(*map(self.route.back, (self.route.reduction.closed, algebraic)))

    def logarithms(self, *, is_plain: bool = False) -> Tree:
        """Return the new logarithms."""
        way, integrand, style = self.route, self.inner.integrand, self.style(is_plain=is_plain)
        last = way.changes[-1] if way.changes and not (is_plain or way.symbols.weights) else None
        if isinstance(last, Circular):
            return way.back(periodic_logarithms(last.conic, integrand, style), skipped=1)
        tree = presentation.logarithmic_part(integrand, style)
        tree = tree if is_plain else self._with_values(tree)
        return way.back(tree) if last is None else way.back(last.logarithms(tree), skipped=1)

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
            line = WholeLine(plain, way.variable, integrand, self.style(), kinds)
            form, rest = line.form(is_on_circle=is_on_circle)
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
            raise NotImplementedError(NO_POINT)
        return found

    @cached_property
    def constants(self) -> list[Tree]:
        """The constants that a "no" takes to be algebraically independent."""
        if not self.failures:
            return self.inner.constants
        failure, form = self.failures[0], NormalForm()
        found = opaque_constants(self.route.function, *failure.slopes, failure.excess)
        if are_plainly_independent(found):
            return []
        atoms = opaque_constants(*form.of(found))
        return [] if len(found) == 1 and atoms and form.are_independent(atoms) else found


def _require_generic_exponents(factor: Tree) -> None:
    """Refuse a "no" for a power whose exponent may be rational at every allowed value."""
    for node in calls(factor):
        exponent = node.arguments[-1]
        if not (node.arguments[0].varies if node.value == "pow" else has_call(exponent)):
            continue
        for step in (n for n in opened(exponent).nodes() if n.kind == "call" and not n.varies):
            if step.value in STEPS and step.value not in ("abs", "max", "min"):
                raise NotImplementedError(f"the verdict may depend on the integer {written(step)}")
        names = {symbol.value for symbol in free_symbols(exponent)}
        equations = Assumptions(
            tuple(r for r in assumed().relations if r.operator() is operator.eq)
        )
        names |= names_in(*equations.about(names).relations)
        for name, word in assumed().domains:
            if name in names & assumed().rationals and word != "real":
                kind = word if word in ("integer", "rational") else f"{word} integer"
                raise NotImplementedError(f"the verdict may depend on the {kind} {name}")


def _require_proof(summand: Summand) -> None:
    """Refuse a "no" that rests on more than the route shows."""
    way, inner = summand.route, summand.inner
    if not all(change.is_invertible for change in way.changes):
        raise Outside
    for failure in summand.failures:
        _require_generic_exponents(failure.factor)
    if summand.failures:
        first = summand.failures[0]
        require_values(first.excess, first.factor, *first.slopes)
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
    symbols = Symbols({*used, *taken, *assumed().reals})
    is_avoided = not has_call(tree) and is_large(tree)
    summand = Summand((round_the_curve if is_avoided else route)(tree, x, symbols), method)
    for failure in summand.route.reduction.failures:
        is_reached = failure.indicator == ONE or summand.point_of(failure.indicator) is not None
        if not is_reached and summand.route.changes:
            raise NotImplementedError(NO_POINT)
        (summand.failures if is_reached else summand.excluded).append(failure)
    if not summand.is_elementary:
        _require_proof(summand)
    constants = opaque_constants(tree, summand.route.reduction.closed)
    if not (summand.failures or are_plainly_independent(constants)):
        answer = add(summand.closed, summand.logarithms())
        require_divisors(answer, tree)
        if not summand.search().is_finite(answer, points_for(constants)):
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

    def solve(function: Tree) -> list[Summand]:
        found = _split(function, partial(_summand, x=x, used=used, method=method), x)
        return sorted(found, key=lambda summand: summand.is_elementary)

    def witness_at(at: Specialisation) -> Assignment | None:
        first = summands(evaluated(at(tree), tree), x, used, method)[0]
        return None if first.is_elementary else first.witness

    try:
        if assumed():
            tree = evaluated(with_known_values(tree), tree)
        if bindings_of([tree], assumed()):
            tree = evaluated(with_rationals(tree), tree)
            found = _with_bound_parameters(tree, x, solve)
        else:
            found = _without_disguises(tree, x, solve)
        if found[0].is_elementary:
            if not assumed().is_open or bindings_of([tree], assumed()):
                require_defined(_answer(found))
        elif (point := confirmed_witness([tree], x, witness_at)) is not None:
            vars(found[0])["witness"] = point
        return found
    except ZeroDivisionError:
        raise ValueError("a denominator of the integrand is zero") from None


def _answer(parts: list[Summand]) -> Tree:
    return add(*(term for part in parts for term in (part.closed, part.logarithms())))


def _with_bound_parameters(
    tree: Tree, x: Tree, solve: Callable[[Tree], list[Summand]]
) -> list[Summand]:
    """Prefer an answer that needs none of the assumed equations, since it has no cases."""
    answer = None
    with assuming(assumed().interior), suppress(*_REFUSALS):
        found = solve(tree)
        if found[0].is_elementary and not any(part.unreached for part in found):
            answer = _answer(found)
    if answer is not None and suits_bound_parameters(answer, Search(tree, x, [])):
        return found
    try:
        return _without_disguises(tree, x, solve)
    except _REFUSALS:
        if answer is not None:
            require_defined(answer)
        raise


def _without_disguises(
    tree: Tree, x: Tree, solve: Callable[[Tree], list[Summand]]
) -> list[Summand]:
    if len(opaque_constants(tree)) > 1:
        tree = evaluated(without_disguises(tree), tree)
    return _despite_constants(tree, x, solve)


def _despite_constants(
    tree: Tree, x: Tree, solve: Callable[[Tree], list[Summand]]
) -> list[Summand]:
    """Keep the user's constants if their normal form shows no relation that matters."""
    try:
        first = solve(tree)
    except _REFUSALS:
        with suppress(*_REFUSALS):
            given, normal = _with_normal_form(tree)
            if (normal := with_one_spelling(normal, x)) != given:
                return solve(normal)
        raise
    if not first[0].failures:
        return first
    given, normal = _with_normal_form(tree)
    if normal == given:
        return first
    normal = with_one_spelling(normal, x)
    if len(opaque_constants(normal)) < len(opaque_constants(given)):
        return solve(normal)
    with suppress(OutsideClasses):
        if not (second := solve(normal))[0].failures:
            return second
    return first


def _with_normal_form(tree: Tree) -> tuple[Tree, Tree]:
    """Return an integrand with all its constants in sight, and with their relations removed."""
    given = with_logarithms(tree)
    return given, evaluated(with_rationals(NormalForm().of([given])[0]), given)


def _split(tree: Tree, solve: Callable[[Tree], Summand], x: Tree) -> list[Summand]:
    """Solve a sum at once, or else its algebraic terms apart from the others, or else by terms."""
    with suppress(Outside):
        return [solve(tree)]
    moving = [part for part in tree.arguments if part.varies] if tree.kind == "mul" else [tree]
    if len(moving) != 1 or moving[0].kind != "add":
        raise _outside(tree, x)
    terms = [mul(tree, power(moving[0], -1), term) for term in moving[0].arguments]
    groups = [[term for term in terms if has_call(term) == flag] for flag in (False, True)]
    parts = [add(*group) for group in groups] if all(groups) else terms
    found = [summand for part in parts for summand in _split(part, solve, x)]
    left = [summand.route.function for summand in found if not summand.is_elementary]
    if len(left) < 2:
        return found
    with suppress(Outside):
        if len(left) < len(found):
            return [solve(add(*left)), *(summand for summand in found if summand.is_elementary)]
    raise _outside(add(*left), x)
