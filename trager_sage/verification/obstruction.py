"""Whether a differential is not elementary, by Sage's Riemann-Roch spaces modulo primes.

By Liouville's theorem an elementary differential is ``dg + sum(c_i dlog(f_i))``, and so is its
image at a good prime. The Cartier operator fixes each ``dlog``. So what ``dg`` leaves stays, under
that operator, in a space in which only zero has no pole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain, islice

from sage.all import QQ, PolynomialRing, QQbar, exp, gcd, matrix, vector
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import Element
from sage.symbolic.expression import Expression

from .formulas import Formula, Posed, formula, parts_of, replaced
from .models import Model, Models
from .number_field import NumberField
from .spaces import Spaces
from .values import Point, Values, is_finite, precisions, sheets

PRIMES = ((range(1, 2), 8), (range(2, 7), 3))
"""The residue degrees of the primes that are tried, with how many of each.

On a curve with complex multiplication, the Cartier operator can be blind at all split primes.
"""


@dataclass(frozen=True)
class Claim:
    """A "no" takes so many ``transcendentals`` for independent, and may rest on an order."""

    transcendentals: int
    rests_on_torsion: bool


class Finding(IntEnum):
    """What one prime shows."""

    LOGARITHMIC = 0
    BLIND = 1
    """It is a sum of logarithmic derivatives, but its residues are not proportional to integers.
    Such a sum need not lift, if complex multiplication leaves no room for the first kind."""
    OBSTRUCTED = 2


class Expansion:
    """The power series of a curve's functions at the point of a model."""

    def __init__(self, model: Model, length: int) -> None:
        self._ring, self._length = model.start.parent()[["t"]], length
        z, precision = self._ring(model.start), 1
        while precision < length:
            precision = min(2 * precision, length)
            z = self._ring(z.polynomial(), precision)
            polynomial = self._ring["z"]([self._rational(c, precision) for c in model.polynomial])
            slope = polynomial.derivative()(z)
            z -= polynomial(z) * ~(slope * ~slope[0]) * ~slope[0]
        self._powers = [z**i for i in range(model.polynomial.degree())]

    def _rational(self, function: Element, length: int) -> PowerSeries:
        top, bottom = function.numerator(), function.denominator()
        if not bottom[0]:
            raise ZeroDivisionError
        return self._ring(
            top.multiplication_trunc(bottom.inverse_series_trunc(length), length), length
        )

    def __call__(self, element: Element) -> list[Element]:
        terms = zip(element.list(), self._powers, strict=False)
        total = sum((self._rational(c, self._length) * z for c, z in terms if c), self._ring(0))
        return list(total.padded_list(self._length))


def _finding(model: Model) -> Finding:
    if model.polynomial.degree() == 1 or not model.function:
        return Finding.LOGARITHMIC
    constants, spaces = model.start.parent(), Spaces(model)
    # By Riemann-Roch, a differential with these poles and so many zeros is zero.
    length = len(spaces.third_kind) + len(spaces.algebraic) + 2 * len(spaces.first_kind) + 1
    expansion = Expansion(model, length + 1)

    def rows(functions: list[Element]) -> Element:
        return matrix(constants, len(functions), length, [expansion(g)[:-1] for g in functions])

    exact = [[i * c for i, c in enumerate(expansion(g))][1:] for g in spaces.algebraic]
    simple, (target,) = rows(spaces.third_kind), rows([spaces.function])
    whole = simple.stack(matrix(constants, exact))
    if target not in whole.row_space():
        return Finding.OBSTRUCTED
    rest = whole.solve_left(target)[: simple.nrows()]
    iterates = _cartier_span(rest, model, spaces.third_kind, simple)
    if iterates.intersection(rows(spaces.first_kind).row_space()).dimension():
        return Finding.OBSTRUCTED
    return Finding.BLIND if iterates.dimension() > 1 else Finding.LOGARITHMIC


def _worst(models: Iterable[Model]) -> Finding:
    worst = Finding.LOGARITHMIC
    for model in models:
        if (worst := max(worst, _finding(model))) is Finding.OBSTRUCTED:
            break
    return worst


def _cartier_span(start: Element, model: Model, basis: list[Element], rows: Element) -> Element:
    """Return the span of the series of all images of a combination of some differentials."""
    constants, orbit, length = model.start.parent(), [start], rows.pivots()[-1] + 1
    prime = constants.characteristic()
    expansion = Expansion(model, prime * length)
    while matrix(orbit).rank() == len(orbit):
        series = expansion(sum(c * g for c, g in zip(orbit[-1], basis, strict=True)))
        image = vector([c ** (constants.order() // prime) for c in series[prime - 1 :: prime]])
        orbit.append(rows[:, :length].solve_left(image))
    return (matrix(orbit) * rows).row_space()


def _by_one_exponential(function: Formula, values: Values) -> Formula:
    """Write the exponentials of commensurable numbers as powers of one."""
    found = [p for p in parts_of(function) if p[0] == "call" and p[1] is exp]
    powers: dict[Formula, Formula] = {}
    for first in (node for node in found if node not in powers):
        balls = {node: values(node[2]) / values(first[2]) for node in found}
        near = {
            node: z.real().mid().nearby_rational(max_denominator=1000) for node, z in balls.items()
        }
        ratios = {node: q for node, q in near.items() if (balls[node] - q).contains_zero()}
        unit = gcd(list(ratios.values()))
        least = "call", exp, ("*", ("rational", unit), first[2])
        powers.update({node: ("^", least, int(q / unit)) for node, q in ratios.items()})
    return replaced(function, powers.get)


def _special(node: Formula, values: Values, found: set[Formula]) -> Formula | None:
    """Replace a constant by the algebraic number that it seems to be, or by a near fraction."""
    if node[0] not in ("call", "constant"):
        return None
    value = values(node)
    for polynomial, _ in value.mid().algebraic_dependency(12).factor():
        if polynomial.degree() * max(abs(c) for c in polynomial).nbits() < 100:
            for root in PolynomialRing(QQ, "t")(polynomial).roots(QQbar, multiplicities=False):
                if value.overlaps(value.parent()(root)):
                    return "algebraic", root
    found.add(node)
    real, imaginary = (part.n(40).simplest_rational() for part in value.mid())
    return ("algebraic", real + imaginary * QQbar.gen()) if imaginary else ("rational", real)


Test = tuple[list[Expression], Callable[[Models, list[Formula]], Finding]]
"""Some functions, and what one prime shows of them."""


def holds_modulo_primes(
    values: Values, posed: Posed, point: Point, claim: Claim, test: Test
) -> bool:
    """Tell whether two primes find an obstruction, on the sheet of some values."""
    x, found = formula(posed.variable), set[Formula]()
    fixed = {formula(symbol): formula(value) for symbol, value in point.items()}

    def special(expression: Expression) -> Formula:
        node = _by_one_exponential(formula(expression), values)
        node = replaced(node, lambda part: _special(part, values, found))
        return replaced(node, lambda part: None if part == x else fixed.get(part))

    functions = list(map(special, test[0]))
    equations = {formula(symbol): special(polynomial) for symbol, polynomial in posed.equations}
    if len(found) > max(claim.transcendentals, 1):
        raise NotImplementedError("cannot check: the verdict rests on relations among constants")
    at = Values(values.field, {x[1]: values(x)})
    numbers = NumberField(at)
    numbers.elements[x] = numbers(fixed[x])
    for symbol, equation in equations.items():
        nearest = min(at.roots(equation, symbol[1]), key=lambda z: abs((z - values(symbol)).mid()))
        at.symbols[symbol[1]] = nearest
        numbers.adjoin(symbol, numbers(equation, symbol))
    for part in (part for function in functions for part in parts_of(function)):
        if part[0] in ("root", "algebraic"):
            numbers(part)
    votes = []
    for images in chain(*(islice(numbers.reductions(degrees), most) for degrees, most in PRIMES)):
        try:
            votes.append(test[1](Models(images, x, equations), functions))
        except ZeroDivisionError:
            continue
        # One prime may be bad.
        if votes.count(Finding.OBSTRUCTED) == 2:
            return True
    if len(votes) < 4:
        raise NotImplementedError("cannot check: too few primes are good")
    if claim.rests_on_torsion and Finding.BLIND in votes:
        raise NotImplementedError(
            "cannot check: no prime sees this infinite order in a differential"
        )
    return False


def is_not_elementary(posed: Posed, point: Point, claim: Claim) -> bool:
    """Tell whether an integral is obstructed on the component of a point.

    The parameters take their values at that point.
    """
    places = sheets(posed, point, 10 * precisions(posed.function)[0])
    nonzero = (
        at for at in places if is_finite(f := at(formula(posed.function))) and not f.contains_zero()
    )
    test: Test = [posed.function], lambda models, functions: _worst(models.of(functions[0]))
    return any(holds_modulo_primes(at, posed, point, claim, test) for at in nonzero)
