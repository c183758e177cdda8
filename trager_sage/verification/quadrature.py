"""Whether a value is that of an integral, by balls that provably contain both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import acb, arb
from sage.all import NaN
from sage.symbolic.expression import Expression

from ..enclosures.integrals import Integral, constant_enclosures, default_work
from ..enclosures.work import CannotEnclose
from .formulas import Posed
from .points import Kind, Parameters, Step
from .values import Point

AGREEMENT, DECIMAL_AGREEMENT = 64, 40
"""The bits of the integral's own size to which a value must be right."""


def _at(expression: Expression, point: Point) -> Expression | None:
    """Return what Sage makes of an expression at a point, or nothing if it is undefined."""
    try:
        found = expression.subs(point) if point else expression
    except (ArithmeticError, ValueError, RuntimeError):
        return None
    return None if found.is_infinity() or found.has(NaN) else found


def _has_decimal(value: Expression) -> bool:
    if not value.is_numeric():
        return any(map(_has_decimal, value.operands()))
    number = value.pyobject()
    return isinstance(number, float | complex) or not (isinstance(number, int) or value.is_exact())


def _agrees(number: Expression, integral: Integral) -> bool:
    """Narrow the wider of two balls, until they part or both are accurate."""
    work = default_work(AGREEMENT)
    slack = acb(arb(1, 2.0**-DECIMAL_AGREEMENT)) if _has_decimal(number) else None
    claims = constant_enclosures(number, AGREEMENT, work)
    truths = integral.enclosures(AGREEMENT, work)
    claim, truth, refinements = next(claims), next(truths), 0
    while truth.overlaps(claim if slack is None else claim * slack):
        if min(claim.rel_accuracy_bits(), truth.rel_accuracy_bits()) >= AGREEMENT:
            return True
        is_zero = claim.contains(0) and truth.contains(0) and (refinements or truth.is_zero())
        if is_zero and (claim.rad() <= truth.rad() or claim.rad() < arb(2) ** -1000):
            return True
        is_claim_open = claim.rel_accuracy_bits() < AGREEMENT
        if is_claim_open and (claim.rad() > truth.rad() or truth.rel_accuracy_bits() >= AGREEMENT):
            claim = next(claims)
        else:
            truth, refinements = next(truths), refinements + 1
    return False


def parameter_points(
    steps: Mapping[Expression, Step], relations: Sequence[Expression], *values: Expression
) -> Parameters:
    """Return the range of some parameters, to be tried in each case of some values."""
    return Parameters({s: steps[s] for s in sorted(steps, key=repr)}, relations, values)


def is_integral(
    value: Expression, posed: Posed, ends: Sequence[Expression], parameters: Parameters
) -> bool:
    """Compare what Sage makes of a value with the integral. One false point decides."""
    failures: dict[Kind, str] = {}
    compared: set[Kind] = set()
    for sample in parameters.samples(posed, ends):
        point = sample.point
        number = _at(value, point)
        is_posed = _at(posed.function, point) is not None and all(
            end.is_infinity() or _at(end, point) is not None for end in ends
        )
        if not is_posed or (number is None and sample.is_thin):
            continue
        integral = Integral(posed.function, posed.variable, ends[0], ends[1], point)
        try:
            if number is None:
                integral.rough_enclosure(8, default_work(8))
            if number is None or not _agrees(number, integral):
                return False
            compared.add(sample.kind)
        except CannotEnclose as error:
            place = f" at {point}" if point else ""
            failures.setdefault(sample.kind, f"cannot check the integral{place}: {error}")
    failure = failures.get("real") or (None if "complex" in compared else failures.get("complex"))
    if failure or not compared:
        raise NotImplementedError(failure or "cannot check: the value is defined at no point tried")
    return True
