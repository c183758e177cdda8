r"""
Risch's equation on a curve over ``K``, by a Riemann-Roch space and a series.

The order of a solution is bounded at each place, as on a line. So it lies in a space of finite
dimension over ``K``. On the first floor ``K`` is the constants, and the rest is linear algebra.
Higher up, the derivation keeps the filtration by orders at a special place. The series of the
solution there comes term by term, each from an equation in the residue field, which is one floor
lower. Enough terms determine a member of the space (Risch; Bronstein [Bro1990]_).

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: u = sqrt(x + log(x))
    sage: antiderivative((1 + (x + 1)/(2*u))*exp(u))
    x*e^(sqrt(x + log(x)))
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Stored
from ..constants.linear import flatten
from ..constants.polynomials import expand, inverse_mod
from ..constants.tower import rational_coordinates, rational_value
from ..curves.function import Function, derivative_times_branch
from ..curves.ideal import Ideal
from ..curves.matrices import Row
from ..curves.puiseux import Branch, branches
from ..curves.rational_function import aligned
from ..integration.differential import Differential
from ..integration.hermite import hermite_reduce
from ..steps import step
from .extensions import ResidueField
from .fields import EXPONENTIAL, PRIMITIVE, Algebraic
from .linear import combined, constant_relations
from .logarithmic_derivatives import order_at_infinity, singular_order
from .model import Model, model_of
from .operator import Maker, Operator, Reduction
from .span import Span


@dataclass(frozen=True, eq=False)
class Place:
    """A ``branch`` above a ``point``: a special prime, or ``None`` for infinity."""

    model: Model
    point: Poly | None
    branch: Branch

    @cached_property
    def residues(self) -> ResidueField:
        """The residue field."""
        return ResidueField(self.model.line.below, self.branch.field)

    def series(self, function: Function, stop: int) -> dict[int, Stored]:
        """Return the terms of a function below some order."""
        if not function or (order := self.branch.valuation(function)) >= stop:
            return {}
        terms = enumerate(self.branch.expand(function, stop - order).unit.coeffs(), order)
        return {i: self.residues(c) for i, c in terms if c != 0}

    @cached_property
    def _local(self) -> Function:
        """A function of the line with a simple zero at the point."""
        curve = self.model.curve
        one = Function.of_polynomial(curve, curve.field.one)
        return (
            Function(curve, one.row, curve.field.x)
            if self.point is None
            else one.scaled(self.point)
        )

    @cached_property
    def scale(self) -> Stored:
        """The leading coefficient of that function."""
        return self.series(self._local, self.branch.ramification + 1)[self.branch.ramification]

    @cached_property
    def step(self) -> Stored:
        """The value of its logarithmic derivative."""
        line, curve = self.model.line, self.model.curve
        if self.point is None:
            return self.residues.embed(line.rate * -int(line.kind == EXPONENTIAL))
        return self.series(Function.of_polynomial(curve, self.model(self.point) // self.point), 1)[
            0
        ]

    @cached_property
    def turn(self) -> Stored:
        """The value of the logarithmic derivative of the local parameter."""
        own = self.residues.field.derivative(self.scale) / self.scale
        return (self.step - own) / self.branch.ramification


def places_above(model: Model, point: Poly | None) -> list[Place]:
    """Return the places above an open point, which are found once."""
    known = vars(model).setdefault("places", {})
    if (key := str(point)) not in known:
        known[key] = [Place(model, point, branch) for branch in branches(model.curve, point)]
    return list(known[key])


def _rational_roots(polynomial: Poly) -> list[fmpq]:
    common = fmpq_poly([])
    for column in zip(*rational_coordinates(polynomial.coeffs()), strict=True):
        common = common.gcd(fmpq_poly(list(column)))
    return [root for root, _ in common.roots()]


@dataclass
class _Member:
    """A combination of the functions, the coordinates of a solution, and the series of the rest."""

    multiples: list[Stored]
    solution: list[Stored]
    rest: dict[int, Stored]


class CurveOperator(Operator):
    """The operator on a whole floor."""

    field: Algebraic

    def __init__(self, field: Algebraic, rate: Stored, maker: Maker) -> None:
        self.field, self.rate, self.maker = field, rate, maker
        self.model, self.line = model_of(field), field.line
        self._form = self.model.differential(rate)
        self._function = self._form.function()

    def _value(self, branch: Branch, top: Poly, bottom: Poly) -> fmpq | None:
        """Return the value of a multiple of the rate at a place, if that is a rational number."""
        rate = self._function
        found = branch.expand(
            Function(rate.curve, rate.scaled(top).row, rate.denominator * bottom), 1
        )
        return None if found.order else rational_value(found.unit[0])

    def _at_normal_prime(self, q: Poly, order: int) -> Iterator[fmpq | None]:
        form, curve = self._form, self.model.curve
        if order > 1:
            yield from (self._value(branch, q, self.model(q)) for branch in branches(curve, q))
        else:
            inverse = inverse_mod(self.model(form.denominator), q)
            residue = [a % q * inverse % q for a in form.row]
            yield from _rational_roots(
                Ideal.of_polynomial(curve.order, q).minimal_polynomial(residue)
            )

    def _at_open_place(self, place: Place) -> fmpq | None:
        line, scalars, index = self.line, self.model.curve.field, place.branch.ramification
        if line.is_first:
            return self._value(place.branch, -scalars.x, scalars.one)
        if line.is_tangent and place.point is None:
            return self._value(place.branch, -scalars.x, line.slope)
        if place.branch.valuation(self._function) < 0:
            return None
        residues, terms = place.residues, place.series(self._function, index + 1)
        if line.kind != PRIMITIVE:
            return singular_order(residues.field, terms[0], place.step) if 0 in terms else None
        if index not in terms:
            return None
        tail, slope = terms[index] / place.scale, residues.embed(line.rate)
        return order_at_infinity(residues.field, tail, slope, self.maker)

    @cached_property
    def _singular(self) -> tuple[Factors, int]:
        """The poles, finite and at infinity, that a solution may have though its image has none."""

        def bound(orders: Iterator[fmpq | None]) -> int:
            return max([0, *(int(m.ceil()) for m in orders if m is not None)])

        def at(point: Poly | None) -> int:
            return bound(map(self._at_open_place, places_above(self.model, point)))

        if not self.rate:
            return [], 0
        normal = [(q, e) for q, e in self._form.poles if not self.model.is_special(q)]
        poles = [(q, bound(self._at_normal_prime(q, e))) for q, e in normal]
        return [*poles, *((q, at(q)) for q in self.line.special)], at(None)

    def _space(self, functions: list[Differential]) -> tuple[Factors, list[int]]:
        """Return a denominator for all solutions, and the degrees of their numerators."""
        (poles, degree), model = self._singular, self.model
        growth = int(self.line.kind == PRIMITIVE) - self.line.is_tangent
        if self.rate:
            places = places_above(model, None)
            order = max(
                fmpq(p.branch.valuation(self._function), p.branch.ramification) for p in places
            )
            growth = int(order.ceil()) if order < min(growth, 0) else growth
        for function in filter(None, functions):
            own = [(q, e - (not model.is_special(q))) for q, e in function.poles]
            poles = [(q, max(a, b)) for q, a, b in aligned(poles, own)]
            degree = max(degree, function.degree + growth)
        poles = [(q, e) for q, e in poles if e]
        degree += sum(q.degree() * e for q, e in poles)
        check_limit("degree", degree)
        return poles, [degree - exponent for exponent in model.curve.exponents]

    def reduce(self, functions: Sequence[Stored]) -> list[Reduction]:
        model, zero = self.model, self.field.field.zero
        forms, exact = list(map(model.differential, functions)), [zero] * len(functions)
        if not self.rate:
            pairs = [hermite_reduce(form, model) for form in forms]
            exact = [model.element(part.function().row, part.poles) for part, _ in pairs]
            forms = [rest for _, rest in pairs]
        found = self._solve(forms)[: len(functions)]
        return [Reduction(u + r.solution, r.remainder) for u, r in zip(exact, found, strict=True)]

    def _kernel(self) -> list[Stored]:
        found = [part.solution for part in self._solve([])]
        # Different series may end in one member of the space.
        dependent = {
            max(i for i, c in enumerate(row) if c != 0)
            for row in constant_relations(self.field, found)
        }
        return [solution for i, solution in enumerate(found) if i not in dependent]

    def _solve(self, functions: list[Differential]) -> list[Reduction]:
        poles, degrees = self._space(functions)
        step("Risch's equation on a curve, in %d unknowns", sum(max(d + 1, 0) for d in degrees))
        solve = self._by_linear_algebra if self.line.is_first else self._by_series
        return solve(functions, poles, degrees)

    def _by_linear_algebra(
        self, functions: list[Differential], poles: Factors, degrees: list[int]
    ) -> list[Reduction]:
        model, form, curve = self.model, self._form, self.model.curve
        scalars, branch = curve.field, [(q, 1) for q, _ in curve.discriminant]
        simple = [(q, 1) for q, _, _ in aligned(poles, branch)]
        extra = [(q, max(a, b)) for q, a, b in aligned(simple, form.poles)]
        whole = [(q, a + b) for q, a, b in aligned(poles, extra)]
        for function in functions:
            whole = [(q, max(a, b)) for q, a, b in aligned(whole, function.poles)]
        common, below = expand(scalars, whole), expand(scalars, poles)
        carry = common // below
        span, kernel = Span[tuple[int, int]](scalars, curve.exponents), []
        rows: list[Row] = []
        for i in range(curve.degree):
            unit = Function.of_basis(curve, i).row
            slope, product = (
                derivative_times_branch(curve, unit),
                curve.order.multiply(form.row, unit),
            )
            rows.append(
                [
                    a * (carry // curve.branch)
                    + b * (carry // form.denominator)
                    - c * (carry * below.derivative() // below)
                    for a, b, c in zip(slope, product, unit, strict=True)
                ]
            )
        for j in range(max(degrees) + 1):
            for i in (i for i, degree in enumerate(degrees) if j <= degree):
                row = [a.left_shift(j) for a in rows[i]]
                row[i] += (carry * j).left_shift(max(j - 1, 0))
                kernel += span.add((i, j), row)

        def solution(multiples: dict[tuple[int, int], Stored]) -> Stored:
            ranges = (range(degree + 1) for degree in degrees)
            row = [
                scalars.polynomial([multiples.get((i, j), 0) for j in r])
                for i, r in enumerate(ranges)
            ]
            return model.element(row, poles)

        found = (span.reduce([a * (common // f.denominator) for a in f.row]) for f in functions)
        given = [Reduction(solution(m), model.element(rest, whole)) for m, rest in found]
        return given or [Reduction(solution(m), self.field.field.zero) for m in kernel]

    @cached_property
    def _place(self) -> tuple[Place, int]:
        """A special place, by preference a pole of the rate, and the shift of orders there."""
        points = self.model.open_points[self.line.is_tangent :]
        places = [place for point in points for place in places_above(self.model, point)]
        shifts = [min(p.branch.valuation(self._function), 0) if self.rate else 0 for p in places]
        return min(
            zip(places, shifts, strict=True),
            key=lambda pair: (not pair[1], pair[0].branch.field is not self.model.curve.field),
        )

    def _graded_basis(self, poles: Factors, degrees: list[int]) -> list[tuple[int, int, Function]]:
        """Return a basis in echelon form at the place, each with its order and its pivot."""
        (place, _), curve = self._place, self.model.curve
        below, scalars = expand(curve.field, poles), curve.field
        rows = [
            Function.of_basis(curve, i).scaled(scalars.x**j).row
            for i, degree in enumerate(degrees)
            for j in range(degree + 1)
        ]
        basis = [Function(curve, row, below) for row in rows]
        start = min(map(place.branch.valuation, basis))
        zero, length = place.residues.field.field.zero, len(basis) + curve.genus
        width = len(place.residues.coordinates(zero))
        while True:
            orders = range(start, start + length // width + 1)
            expansions = (place.series(function, orders.stop) for function in basis)
            matrix = [
                [c for k in orders for c in place.residues.coordinates(terms.get(k, zero))] + tags
                for terms, tags in zip(expansions, flatten(rows), strict=True)
            ]
            found, size = [], len(orders) * width
            for row in scalars.echelon(matrix):
                column, tags = next(j for j, c in enumerate(row) if c != 0), iter(row[size:])
                parts = [scalars.polynomial([next(tags) for _ in range(d + 1)]) for d in degrees]
                found.append(
                    (start + column // width, column % width, Function(curve, parts, below))
                )
            if found[-1][0] < orders.stop:
                return found
            length *= 2

    def _by_series(
        self, functions: list[Differential], poles: Factors, degrees: list[int]
    ) -> list[Reduction]:
        field, model, (place, shift) = self.field, self.model, self._place
        below, residues, constants = self.line.below, place.residues, field.constants.field
        basis = self._graded_basis(poles, degrees)
        stop, values = basis[-1][0] + shift + 1, [model.value(b) for _, _, b in basis]
        images = [field.derivative(b) + self.rate * b for b in values]
        series = [
            (place.series(b, stop), place.series(model.differential(image).function(), stop))
            for (_, _, b), image in zip(basis, images, strict=True)
        ]
        zero, count = residues.field.field.zero, len(functions)
        lead = place.series(self._function, shift + 1).get(shift, zero)

        def member(index: int, rest: dict[int, Stored]) -> _Member:
            multiples = [constants(int(i == index)) for i in range(count)]
            return _Member(multiples, [below.field.zero] * len(basis), rest)

        def subtract(member: _Member, order: int, term: Stored) -> None:
            coordinates = residues.coordinates(term)
            for j, (own, place_of_pivot, _) in enumerate(basis):
                if own == order and (c := coordinates[place_of_pivot]):
                    member.solution[j] = c
                    for factor, terms in zip((below.derivative(c), c), series[j], strict=True):
                        factor = residues.embed(factor)
                        for k, a in terms.items() if factor else ():
                            member.rest[k] = member.rest.get(k, zero) - factor * a

        members = [member(i, place.series(f.function(), stop)) for i, f in enumerate(functions)]
        orders = {order for order, _, _ in basis}
        for order in range(basis[0][0], basis[-1][0] + 1):
            leads = [m.rest.get(order + shift, zero) for m in members]
            if order in orders and shift:
                for m, a in zip(members, leads, strict=True):
                    subtract(m, order, a / lead)
            elif order in orders:
                lower = self.maker(residues.field, lead + place.turn * order)
                for m, part in zip(
                    members, lower.reduce(leads) if any(leads) else [], strict=False
                ):
                    subtract(m, order, part.solution)
                for h in residues.spanning(lower.kernel):
                    members.append(member(-1, {}))
                    subtract(members[-1], order, h)
            leads = [residues.coordinates(m.rest.get(order + shift, zero)) for m in members]
            for column in range(len(leads[0]) if leads else 0):
                if any(entries := [row[column] for row in leads]):
                    found = constant_relations(below, entries)
                    members = [self._combination(weights, members) for weights in found]
                    leads = [residues.coordinates(m.rest.get(order + shift, zero)) for m in members]
        given = [model.element(f.row, f.poles) for f in functions]
        return self._exact(members, values, given)

    def _combination(self, weights: list[Stored], members: list[_Member]) -> _Member:
        below, residues = self.line.below, self._place[0].residues
        pairs = [(c, m) for c, m in zip(weights, members, strict=True) if c != 0]
        if len(pairs) == 1:
            return pairs[0][1]
        rest: dict[int, Stored] = {}
        for c, m in pairs:
            for k, a in m.rest.items():
                rest[k] = a * residues.embed(below.field(c)) + rest.get(k, 0)
        multiples = zip(*(m.multiples for m in members), strict=True)
        solutions = zip(*(m.solution for m in members), strict=True)
        return _Member(
            [combined(below.constants, weights, column) for column in multiples],
            [combined(below, weights, column) for column in solutions],
            rest,
        )

    def _exact(
        self, members: list[_Member], basis: list[Stored], given: list[Stored]
    ) -> list[Reduction]:
        """Keep the combinations that solve the equation itself, and reduce by them."""
        field, constants = self.field, self.field.constants.field
        solutions = [combined(field, m.solution, basis) for m in members]
        errors = [
            combined(field, m.multiples, given) - field.derivative(u) - self.rate * u
            for m, u in zip(members, solutions, strict=True)
        ]
        rows = [
            [
                combined(field.constants, w, column)
                for column in zip(*(m.multiples for m in members), strict=True)
            ]
            + w
            for w in constant_relations(field, errors)
        ]
        found, count = [Reduction(field.field.zero, g) for g in given], len(given)
        for row in constants.echelon(rows):
            place = next(j for j, c in enumerate(row) if c != 0)
            solution = combined(field, row[count:], solutions)
            if place < count:
                found[place] = Reduction(
                    solution, given[place] - combined(field, row[:count], given)
                )
            else:
                found.append(Reduction(solution, field.field.zero))
        return found
