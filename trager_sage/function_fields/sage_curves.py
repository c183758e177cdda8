"""Sage's curves and polynomials in two variables, as function fields with coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import sage.all
from sage.all import QQ, ZZ, AffineSpace, Curve, FunctionField, PolynomialRing, ProjectiveSpace
from sage.categories.function_fields import FunctionFields
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.schemes.curves.curve import Curve_generic
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..bounds import check_limit
from .extensions import extension_field, taken_names, unused_name

AnyCurve: TypeAlias = Any
"""A function field, one of Sage's curves, a polynomial in two variables or a form in three."""


@dataclass(frozen=True)
class Embedded:
    """A function ``field``, with the homogeneous ``coordinates`` of a curve in it."""

    field: Parent
    coordinates: list[Element]


def is_projective(curve: Curve_generic) -> bool:
    """Tell whether a curve has homogeneous coordinates."""
    return bool(curve.ambient_space().ngens() > curve.ambient_space().dimension_relative())


def _affine_part(form: MPolynomial) -> MPolynomial:
    """Set the last coordinate of a ternary form to 1."""
    ring = PolynomialRing(form.base_ring(), 2, form.parent().variable_names()[:2])
    if all(exponents[2] for exponents in form.dict()):
        raise ValueError(f"the curve {form} has the line at infinity as a component")
    return ring(form(*ring.gens(), 1))


def plane_polynomial(curve: AnyCurve) -> MPolynomial | None:
    """Return the affine equation of a plane curve over a field, or ``None`` for anything else."""
    if hasattr(curve, "hyperelliptic_polynomials"):
        (f, h), (x, y) = curve.hyperelliptic_polynomials(), curve.base_ring()["x,y"].gens()
        curve = y**2 + h(x) * y - f(x)
    elif isinstance(curve, Curve_generic) and curve.ambient_space().dimension_relative() == 2:
        (curve,) = curve.defining_polynomials()
    elif isinstance(curve, Polynomial) and hasattr(curve.base_ring().zero(), "monomials"):
        inner = curve.base_ring()
        names = [*inner.variable_names(), curve.variable_name()]
        curve = PolynomialRing(inner.base_ring(), len(names), names)(curve)
    if not isinstance(curve, MPolynomial):
        return None
    if curve.parent().ngens() == 3 and curve.is_homogeneous() and not curve.is_constant():
        curve = _affine_part(curve)
    if curve.parent().ngens() != 2 or curve.is_constant():
        raise ValueError(
            f"a curve needs a polynomial in two variables or a form in three, and {curve} is none"
        )
    base = curve.base_ring()
    return (
        curve if base.is_field() else curve.change_ring(QQ if base is ZZ else base.fraction_field())
    )


def _of_polynomial(polynomial: MPolynomial, *, is_lowest: bool) -> Embedded:
    ring = polynomial.parent()
    check_limit("degree", int(max(polynomial.degrees())))
    usable = [i for i in (1, 0) if polynomial.derivative(ring.gen(i))]
    if not usable:
        raise ValueError(f"the curve {polynomial} is not smooth at any point")
    top = min(usable, key=lambda i: polynomial.degrees()[i]) if is_lowest else usable[0]
    check_limit("field_degree", int(polynomial.degrees()[top]))
    line = FunctionField(ring.base_ring(), ring.variable_names()[1 - top])
    powers, inner = (
        PolynomialRing(line, ring.variable_names()[top]),
        line.gen().numerator().parent(),
    )
    columns: dict[int, dict[int, Element]] = {}
    for exponents, c in polynomial.dict().items():
        columns.setdefault(exponents[top], {})[exponents[1 - top]] = c
    equation = powers({j: line(inner(column)) for j, column in columns.items()})
    if _content_degree(equation):
        raise ValueError(f"the polynomial of the curve is reducible: {polynomial}")
    field = extension_field(equation, powers.variable_name())
    x, y = field(line.gen()), field.gen()
    return Embedded(field, [x, y, field.one()] if top else [y, x, field.one()])


def _content_degree(equation: Polynomial) -> int:
    common, *others = sorted(
        (c.numerator() for c in equation.coefficients()), key=lambda c: c.degree()
    )
    for other in others:
        common = common.gcd(other) if common.degree() else common
    return int(common.degree())


def _is_program(name: str) -> bool:
    try:
        return hasattr(getattr(sage.all, name, None), "function_call")
    except ImportError:
        return True


def _with_safe_names(curve: Curve_generic) -> Curve_generic:
    """Rename the coordinates that are named like one of Sage's interfaces, such as ``r``.

    Sage's towers of function fields evaluate names as text, which would start that program.
    """
    ring = curve.ambient_space().coordinate_ring()
    if not any(map(_is_program, ring.variable_names())):
        return curve
    taken = taken_names(ring)
    names = [unused_name(n, taken) if _is_program(n) else n for n in ring.variable_names()]
    kind = ProjectiveSpace if is_projective(curve) else AffineSpace
    space = kind(PolynomialRing(ring.base_ring(), names))
    return Curve([f(*space.gens()) for f in curve.defining_polynomials()], space)


def embedded(curve: AnyCurve, *, is_lowest: bool = False) -> Embedded:
    """Return the function field of a curve.

    Its variable is the first coordinate if that separates. With ``is_lowest``, it is the separating
    coordinate of the lower degree.
    """
    if (polynomial := plane_polynomial(curve)) is not None:
        return _of_polynomial(polynomial, is_lowest=is_lowest)
    if not isinstance(curve, Curve_generic) or not hasattr(curve, "function_field"):
        raise TypeError(
            f"{curve} is not a function field, a curve or a polynomial in two variables"
        )
    curve = _with_safe_names(curve)
    field, symbols = curve.function_field(), curve.ambient_space().coordinate_ring().gens()
    if not is_projective(curve):
        return Embedded(field, [*map(curve.function, symbols), field.one()])
    below = next(s for s in symbols if s not in curve.defining_ideal())
    return Embedded(field, [curve.function(s / below) for s in symbols])


def is_field(curve: AnyCurve) -> bool:
    """Tell whether a curve is given as a function field."""
    return isinstance(curve, Parent) and curve in FunctionFields()


def as_field(curve: AnyCurve) -> Parent:
    """Return a function field as it is, and that of any other curve."""
    return curve if is_field(curve) else embedded(curve).field


def equation_of(field: Parent) -> MPolynomial | None:
    """Return the polynomial in two variables of a function field that is one step over a line."""
    line = field.base_field()
    if field is line or line is not line.base_field():
        return None
    ring = PolynomialRing(line.constant_base_field(), [line.variable_name(), field.variable_name()])
    equation, (x, y) = field.polynomial(), ring.gens()
    for j in range(equation.degree() + 1):
        equation *= line(equation[j].denominator())
    return ring(sum(c.numerator()(x) / c.denominator()[0] * y**j for j, c in enumerate(equation)))


def any_model(curve: AnyCurve) -> Parent:
    """Return a separable model of a curve, of low degree, for what does not depend on the model."""
    if not is_field(curve):
        return embedded(curve, is_lowest=True).field
    is_separable = curve is curve.base_field() or curve.polynomial().derivative()
    return (
        curve if is_separable or (equation := equation_of(curve)) is None else any_model(equation)
    )
