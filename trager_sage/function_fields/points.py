"""The points of Sage's curves as places, and those of their Jacobians as divisors."""

from __future__ import annotations

from functools import reduce

from sage.schemes.curves.curve import Curve_generic
from sage.schemes.generic.morphism import SchemeMorphism_point
from sage.structure.element import Element

from ..curves.canonical import factorisation
from ..curves.divisor import Divisor
from ..curves.ideal import Ideal
from ..curves.places import prime_divisors
from .function_field import SageCurve, sage_curve
from .sage_curves import Embedded, embedded, is_projective


def is_curve_point(value: object) -> bool:
    """Tell whether a value is a point of one of Sage's curves."""
    return isinstance(value, SchemeMorphism_point) and isinstance(value.codomain(), Curve_generic)


def is_jacobian_point(value: object) -> bool:
    """Tell whether a value is a class in Mumford's coordinates."""
    scheme = value.scheme() if isinstance(value, Element) and hasattr(value, "scheme") else None
    curve = getattr(scheme, "curve", None)
    return curve is not None and hasattr(curve(), "hyperelliptic_polynomials")


def _common_zeros(model: SageCurve, functions: list[Element]) -> Divisor:
    zero = Divisor.of_ideal(model.curve)
    least = reduce(
        Divisor.minimum, (zero.plus_principal(model.function(f)) for f in functions if f)
    )
    return least - least.minimum(zero)


def _only_place(model: SageCurve, functions: list[Element], point: object) -> Divisor:
    places = [place for place, _, _ in factorisation(_common_zeros(model, functions))]
    if not places:
        raise ValueError(f"{point} is not on the curve")
    if places[1:]:
        raise ValueError(f"several places lie at the singular point {point}: use places_above")
    return Divisor.of_ideal(model.curve, places[0])


def place_at(model: SageCurve, found: Embedded, values: list[Element]) -> Divisor:
    """Return the one place at which the homogeneous coordinates have some values."""
    values, coordinates = list(map(model.constants.parent, values)), found.coordinates
    last = max(i for i, value in enumerate(values) if value)
    pairs = zip(coordinates, values, strict=True)
    functions = [c / coordinates[last] - model.line(v / values[last]) for c, v in pairs]
    return _only_place(model, functions, tuple(values))


def place_of(point: Element) -> tuple[SageCurve, Divisor]:
    """Return the one place at a point, on the curve over the point's own field."""
    curve, field = point.codomain(), point[0].parent()
    curve = curve if field is curve.base_ring() else curve.change_ring(field)
    values, found = list(point) if is_projective(curve) else [*point, 1], embedded(curve)
    model = sage_curve(found.field)
    if hasattr(curve, "hyperelliptic_polynomials") and values[0] and not values[2]:
        # In a weighted projective space, y/x^(g + 1) tells the points at infinity apart.
        (x, y, _), weight = found.coordinates, curve.genus() + 1
        functions = [~x, y / x**weight - values[1] / values[0] ** weight]
        return model, _only_place(model, functions, point)
    return model, place_at(model, found, values)


def class_of_point(point: Element) -> tuple[SageCurve, Divisor]:
    """Return a divisor of degree 0 for a point of an elliptic curve or of a Jacobian."""
    if is_curve_point(point):
        model, place = place_of(point)
        return model, place - prime_divisors(model.curve, None)[0]
    (u, v), curve = list(point)[:2], point.scheme().curve()
    found = embedded(
        curve if u.base_ring() is curve.base_ring() else curve.change_ring(u.base_ring())
    )
    model, (x, y, _) = sage_curve(found.field), found.coordinates
    order, far = model.curve.order, prime_divisors(model.curve, None)
    ideal = Ideal.of_polynomial(order, model.constants.polynomial(u))
    finite = Divisor.of_ideal(model.curve, ideal.with_element(model.function(y - v(x)).row))
    poles = reduce(Divisor.__add__, far)
    if finite.degree % poles.degree or len(list(point)) > 2:
        raise ValueError(f"the class {point} does not say how it meets the places at infinity")
    return model, finite - poles * (finite.degree // poles.degree)
