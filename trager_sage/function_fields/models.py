"""Weierstrass's form for genus 1, and parametrisations for genus 0."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement
from math import gcd

from sage.all import Conic, EllipticCurve, PolynomialRing
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.elements import Scalar
from ..constants.field import FiniteField
from ..constants.linear import relations
from ..curves import divisor as inner
from ..curves.canonical import anticanonical
from ..curves.function import Function, linear_relations
from ..curves.places import prime_divisors
from ..integration.de_rham import linear_combination
from ..jacobian.classes import rational_place
from ..jacobian.weierstrass import weierstrass
from .divisors import AnyDivisor, as_divisor
from .extensions import adjoin, taken_names, unused_name
from .function_field import SageCurve, sage_curve
from .points import place_at
from .sage_curves import AnyCurve, Embedded, embedded, equation_of, is_field, plane_polynomial

LARGEST_HEIGHT = 20
"""Rational places are looked for above the fractions up to this height."""


def _of_genus(field: Parent, genus: int) -> SageCurve:
    model = sage_curve(field)
    if model.curve.constant_degree > 1:
        raise ValueError("the curve is not absolutely irreducible: see absolute_factors")
    if model.curve.genus != genus:
        raise ValueError(f"the curve has genus {model.curve.genus}, not {genus}")
    return model


def _rational_places(model: SageCurve, height: int) -> Iterator[inner.Divisor]:
    curve, field = model.curve, model.field
    if isinstance(field, FiniteField):
        yield from filter(None, [rational_place(curve)])
        return
    sizes = range(1, height + 1)
    pairs = ((a, b) for h in sizes for a, b in _of_height(h) if gcd(a, b) == 1 and field(b) != 0)
    branch = (q for q, _ in curve.discriminant if q.degree() == 1)
    for prime in (None, field.x, *branch, *(field.x - field(a) / b for a, b in pairs)):
        yield from (place for place in prime_divisors(curve, prime) if place.degree == 1)


def _of_height(height: int) -> Iterator[tuple[int, int]]:
    for other in range(1, height + 1):
        for sign in (1, -1):
            yield from {(sign * height, other), (sign * other, height)}


def weierstrass_form(
    curve: AnyCurve, point: AnyDivisor = None
) -> tuple[Parent, tuple[Element, Element]]:
    r"""
    Return an elliptic curve with the function field of a curve of genus 1.

    INPUT:

    - ``curve`` -- a curve of genus 1
    - ``point`` -- a rational point or place, which becomes the origin; by default one of small
      height is looked for

    OUTPUT: Sage's ``EllipticCurve``, and a pair of elements of the curve's function field that
    satisfy its equation and generate that field

    EXAMPLES::

        sage: from trager_sage import weierstrass_form
        sage: R.<x, y> = QQ[]
        sage: E, (u, v) = weierstrass_form(x^3 + y^3 - 1)
        sage: E.conductor(), E.defining_polynomial()(u, v, 1)
        (27, 0)
        sage: weierstrass_form(3*x^3 + 4*y^3 + 5)
        Traceback (most recent call last):
        ...
        ValueError: no rational point is known on the curve: give one, or extend the constants
    """
    model = _of_genus(curve, 1)
    if point is None:
        place = next(_rational_places(model, LARGEST_HEIGHT), None)
    else:
        place = _given_place(curve, model, point)
    if place is None:
        raise ValueError(
            "no rational point is known on the curve: give one, or extend the constants"
        )
    found = weierstrass(place)
    elliptic = EllipticCurve(
        model.constants.parent, list(map(model.constants.to_sage, found.invariants))
    )
    return elliptic, (model.element(found.u), model.element(found.v))


def _given_place(curve: AnyCurve, model: SageCurve, point: AnyDivisor) -> inner.Divisor:
    if isinstance(point, tuple | list):
        place = place_at(model, _coordinates(curve), [*point, 1][:3])
    else:
        given = as_divisor(point)
        if given.function_field() != model.parent:
            raise ValueError(f"{point} is not on this curve")
        place = given._value
    if place.degree != 1 or place.minimum(inner.Divisor.of_ideal(model.curve)).degree:
        raise ValueError(f"{point} is not a rational point")
    return place


def _coordinates(curve: AnyCurve) -> Embedded:
    if not is_field(curve):
        return embedded(curve)
    return Embedded(curve, [*(curve(f.gen()) for f in sage_curve(curve).levels), curve.one()])


def _conic(model: SageCurve) -> tuple[list[Function], Parent]:
    """Return the three sections of the anticanonical divisor, and their conic."""
    sections = (-anticanonical(model.curve)).sections()
    pairs = list(combinations_with_replacement(range(3), 2))
    (relation,) = linear_relations([sections[i] * sections[j] for i, j in pairs])
    return sections, Conic(model.constants.parent, list(map(model.constants.to_sage, relation)))


def _pencil(model: SageCurve) -> list[Function] | None:
    """Return two functions whose quotient has degree 1, if a rational point is found."""
    if place := next(_rational_places(model, 2), None):
        return (-place).sections()
    sections, conic = _conic(model)
    try:
        is_found, point = conic.has_rational_point(point=True)
    except NotImplementedError:
        return None
    if not is_found:
        return None
    forms = relations(model.field, [[model.constants.scalar(c)] for c in point])
    return [linear_combination(model.curve, form, sections) for form in forms]


def _in_parameter(
    model: SageCurve, element: Element, pencil: list[Function], line: Parent
) -> Element:
    """Write a function as a quotient of polynomials in the quotient of a pencil."""
    function, (bottom, top) = model.function(element), pencil
    if not function:
        return line(0)
    principal = inner.Divisor.of_ideal(model.curve).plus_principal(function)
    degree = -principal.minimum(inner.Divisor.of_ideal(model.curve)).degree
    powers, t = [Function.of_polynomial(model.curve, model.field.one)], top * bottom.inverse()
    for _ in range(degree):
        powers.append(powers[-1] * t)
    (relation,) = linear_relations([*powers, *(function * power for power in powers)])

    def polynomial(coefficients: list[Scalar]) -> Element:
        return line.ring()(list(map(model.constants.to_sage, coefficients)))

    return line(-polynomial(relation[: degree + 1])) / polynomial(relation[degree + 1 :])


def parametrisation(curve: AnyCurve) -> tuple[Element, ...]:
    r"""
    Return rational functions of ``t`` that parametrise a curve of genus 0, one to one.

    INPUT:

    - ``curve`` -- a curve of genus 0

    OUTPUT: a rational function for each affine coordinate. They are over the constants if the curve
    has a rational place, and else over a quadratic extension. With parameters that Sage cannot
    solve a conic over, the extension may be needless.

    EXAMPLES::

        sage: from trager_sage import parametrisation
        sage: R.<x, y> = QQ[]
        sage: u, v = parametrisation(x^2 + y^2 - 13); u^2 + v^2, u.base_ring()
        (13, Rational Field)
        sage: u, v = parametrisation(x^2 + y^2 - 3); u^2 + v^2, u.base_ring().degree()
        (3, 2)
    """
    found = _coordinates(curve)
    model = _of_genus(found.field, 0)
    constants, pencil = model.constants.parent, _pencil(model)
    if pencil is None:
        return _over_extension(curve, model)
    line = PolynomialRing(constants, unused_name("t", taken_names(constants))).fraction_field()
    *others, last = found.coordinates
    return tuple(_in_parameter(model, c / last, pencil, line) for c in others)


def _over_extension(curve: AnyCurve, model: SageCurve) -> tuple[Element, ...]:
    """A line meets the conic in two conjugate points."""
    constants, conic = model.constants.parent, _conic(model)[1]
    ring = PolynomialRing(constants, unused_name("T", taken_names(constants)))
    quadratic = ring(conic.defining_polynomial()(ring.gen(), 1, 0))
    polynomial = plane_polynomial(equation_of(curve) if is_field(curve) else curve)
    if polynomial is None:
        raise NotImplementedError("a curve in space without a rational point: extend its constants")
    field = adjoin(constants, quadratic.monic(), unused_name("r", taken_names(polynomial.parent())))
    return parametrisation(polynomial.change_ring(field))
