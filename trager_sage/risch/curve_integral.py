r"""
The part of an integral that is algebraic, and not rational, in a monomial.

The mean of the conjugates commutes with the derivation, and takes logarithms to logarithms. So an
integrand is elementary exactly if its mean is, on the line, and the difference is that of some
``u' + sum(c*v'/v)``. The residues must be constant, and fix the divisors of the ``v`` at the normal
places. At the open places they leave them free, so the ``v`` come from the relations among those
places and the divisors of the residues. Risch's operator then finds the ``c`` (Bronstein
[Bro1990]_).

The two places above ``exp(x) = 0`` differ here by a class of order 5.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: t = exp(x); p = 4*t^3 + (x^2 - 6*x + 1)*t^2 + 2*(x^2 - x)*t + x^2
    sage: antiderivative((x*t + 5*x - 5*t - 2)/sqrt(p)).is_elementary()
    True
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import add

from flint import fmpq

from ..constants.elements import Poly, Stored
from ..constants.extension import Extension
from ..constants.linear import first_relation, lattice_forms
from ..curves.divisor import Divisor
from ..curves.function import Function
from ..integration.hermite import hermite_reduce
from ..integration.residues import Fibre, by_residue, residue_fibres
from ..steps import step
from .characters import cyclic_parts, is_graded
from .curve_equation import places_above
from .equation import risch_operator
from .fields import Algebraic
from .integral import Failure, Integral, Logarithm
from .linear import combined, constant_relations
from .model import Model, model_of
from .units import require_regular, units


def _without_mean(field: Algebraic, value: Stored) -> Stored:
    return value - field.field(field.mean(value))


def _fitted(
    field: Algebraic, function: Stored, candidates: list[Logarithm], found: Integral
) -> Stored | None:
    """Integrate by multiples of some logarithms, if that can be done, and return the mean left."""
    rates = [logarithm.derivative() for logarithm in candidates]
    targets = [*(_without_mean(field, rate) for rate in rates), function]
    parts = risch_operator(field, field.field.zero).reduce(targets)
    relations = constant_relations(field, [part.remainder for part in parts])
    if not relations or (weights := relations[-1])[-1] == 0:
        return None
    found.exact.append((field, combined(field, weights, [part.solution for part in parts])))
    sums: dict[int, Logarithm] = {}
    for c, one in zip(weights, candidates, strict=False):
        earlier = sums[id(one.logand)].coefficient if id(one.logand) in sums else 0
        coefficient = earlier - one.coefficient * one.field.field(c)
        sums[id(one.logand)] = Logarithm(field, one.field, coefficient, one.logand)
    found.logarithms += [logarithm for logarithm in sums.values() if logarithm.coefficient]
    return field.mean(combined(field, weights[:-1], rates))


def _constants_at_open_places(model: Model) -> Iterator[Poly]:
    """Yield the polynomial of a generator of each residue field's new constants."""
    scalars = model.curve.field
    for point in model.open_points:
        places = places_above(model, point)
        for place in places if places[0].branch.ramification < model.curve.degree else ():
            residues, field = place.residues, place.residues.field
            if place.branch.field is scalars:
                continue
            basis = residues.spanning(risch_operator(field, field.field.zero).kernel)
            for weight in range(1, len(basis) ** 3) if basis[1:] else ():
                generator = sum(h * weight**i for i, h in enumerate(basis))
                powers = (residues.coordinates(generator**i) for i in range(len(basis) + 1))
                if (minimal := first_relation(scalars, powers)).degree() == len(basis):
                    yield minimal
                    break


class _Site:
    """The curve over the field of one constant, which has a ``minimal`` polynomial."""

    def __init__(self, model: Model, minimal: Poly, fibres: list[Fibre]) -> None:
        self.model, self.minimal, scalars = model, minimal, model.curve.field
        self.scalars = scalars if minimal.degree() == 1 else Extension(scalars, minimal)
        self.curve = curve = model.curve.over(self.scalars)
        self.groups = [
            (h, [Divisor.of_ideal(curve, fibre.where(h)) for fibre in members])
            for h, members in by_residue([fibre.on(curve) for fibre in fibres])
        ]

    @cached_property
    def _field(self) -> Algebraic:
        floor = self.model.field
        return floor if self.minimal.degree() == 1 else Algebraic(floor, floor.field(self.minimal))

    def _candidates(self, functions: Iterable[Function]) -> list[Logarithm]:
        model, floor, field, found = self.model, self.model.field, self._field, []
        for function in map(Function.monic, functions):
            rows = [function.row]
            if field is not floor:
                assert isinstance(self.scalars, Extension)
                rows = [
                    list(row)
                    for row in zip(*map(self.scalars.coordinates, function.row), strict=True)
                ]
            powers = [field.root**i for i in range(len(rows))]
            parts = (field.field(model.element(row, [])) for row in rows)
            logand: Stored = sum(part * power for part, power in zip(parts, powers, strict=True))
            logand = logand * field.field.fraction(logand.den, field.field.one.den)
            found += [Logarithm(floor, field, power, logand) for power in powers]
        return found

    def short_logarithms(self) -> list[Logarithm]:
        """Guess small functions that vanish at the places of each residue."""
        divisors, found = (reduce(add, own) for h, own in self.groups if h.degree() == 1), []
        for divisor in sorted(divisors, key=lambda d: d.degree):
            least, reduced = divisor.normal_basis[0][1], divisor.generators()[0][1]
            found += [least] if any(least.row[1:]) else [reduced]
        return self._candidates(found)

    def logarithms(self) -> list[Logarithm] | None:
        """Return all that are needed over this field, unless a class has infinite order.

        The divisors are those of the linear forms on the residues, as for the first floor.
        """
        means = [h[h.degree() - 1] * fmpq(-1, h.degree()) for h, _ in self.groups]
        forms = lattice_forms(means) if means else []
        if self.curve.degree == 2:
            # The places of the opposite residues only complete the fibres.
            forms = [[max(m, 0) for m in form] for form in forms]
        divisors = [
            [(m, d) for m, (_, own) in zip(form, self.groups, strict=True) if m for d in own]
            for form in forms
        ]
        special = (self.scalars.embed(q) for q in self.model.line.special)
        points = [None, *(p for q in special for p, _ in self.scalars.factor(q))]
        functions, is_torsion = units(self.curve, points, divisors)
        return self._candidates(functions) if is_torsion else None


def _by_divisors(field: Algebraic, function: Stored, found: Integral) -> Stored:
    model, scalars = model_of(field), field.line.below.field
    step("Hermite reduction on a curve of degree %d", model.curve.degree)
    exact, simple = hermite_reduce(model.differential(function), model)
    found.exact.append((field, model.element(exact.function().row, exact.poles)))
    function = model.element(simple.row, simple.poles)
    mean, function = field.mean(function), _without_mean(field, function)
    fibres = residue_fibres(model.differential(function) if mean else simple, model)

    def failed(kind: str) -> Stored:
        found.failures.append(Failure(field, function, kind, model.curve.genus))
        return mean

    if any(field.line.below.derivative(fibre.polynomial) for fibre in fibres):
        return failed("residue")
    require_regular(model)
    factors = [h for h, _ in by_residue(fibres)]
    sites = [_Site(model, h, fibres) for h in (scalars.x, *(h for h in factors if h.degree() > 1))]
    candidates = [one for site in sites for one in site.short_logarithms()]
    if candidates and (left := _fitted(field, function, candidates, found)) is not None:
        return mean + left

    def all_sites() -> Iterator[_Site]:
        yield from sites
        for minimal in _constants_at_open_places(model):
            if all(minimal != site.minimal for site in sites):
                sites.append(_Site(model, minimal, fibres))
                yield sites[-1]

    for site in all_sites():
        if (more := site.logarithms()) is None:
            return failed("infinite order")
        candidates += more
        if more and (left := _fitted(field, function, candidates, found)) is not None:
            return mean + left
    return failed("not exact")


def _by_guesses(
    field: Algebraic, function: Stored, logands: list[Stored], found: Integral
) -> Stored | None:
    guesses = [Logarithm(field, field, field.field.one, logand) for logand in logands]
    return _fitted(field, function, guesses, found) if guesses else None


def reduce_on_curve(
    field: Algebraic, function: Stored, logands: list[Stored], found: Integral
) -> Stored:
    """Add to an integral all that is not rational in a monomial, and return the rest.

    Some ``logands`` are tried first, and then short ones.
    """
    step("the reduction on a curve over a monomial of the kind %s", field.line.kind)
    mean = field.mean(function)
    (part,) = risch_operator(field, field.field.zero).reduce([function - field.field(mean)])
    found.exact.append((field, part.solution))
    mean, function = mean + field.mean(part.remainder), _without_mean(field, part.remainder)
    if not function:
        return mean
    if (left := _by_guesses(field, function, logands, found)) is not None:
        return mean + left
    parts = cyclic_parts(field, function) if is_graded(field) else []
    if not parts or (len(parts[0][0].powers) == field.degree and field.base is field.line):
        return mean + _by_divisors(field, function, found)
    for cyclic, part in parts:
        inside = [v for logand in logands if cyclic.embed(v := cyclic.part(logand)) == logand]
        left = _by_guesses(cyclic.field, part, inside, own := Integral())
        mean += _by_divisors(cyclic.field, part, own) if left is None else left
        cyclic.add(own, found)
    return mean
