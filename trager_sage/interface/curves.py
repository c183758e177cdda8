"""Curves that are given as expressions, equations or texts."""

from __future__ import annotations

from collections.abc import Callable
from inspect import signature
from typing import TypeVar

from sage.categories.function_fields import FunctionFields
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..expressions.from_sympy import is_sympy
from ..expressions.plane_curves import curve_polynomial
from ..function_fields.extensions import extension_field
from ..function_fields.sage_curves import as_field, plane_polynomial
from .inputs import Input, to_expression, with_distinct_names

T = TypeVar("T")


def to_curve(value: Input) -> Input:
    """Return the polynomial of a symbolic curve, and anything else as it is."""
    if not (isinstance(value, Expression | str) or is_sympy(value)):
        return value
    (value,) = with_distinct_names(value)
    return curve_polynomial(to_expression(value, is_equation=True))


def on_curve(function: Callable[..., T], /, *arguments: Input, **options: Input) -> T:
    """Call a function whose first argument is a curve."""
    if arguments:
        return function(to_curve(arguments[0]), *arguments[1:], **options)
    first = next(iter(signature(function).parameters))
    return function(**{k: to_curve(v) if k == first else v for k, v in options.items()})


def function_field(polynomial: Input, name: str = "y") -> Parent:
    r"""
    Return Sage's function field for a polynomial, also over constants that Sage cannot factor over.

    INPUT:

    - ``polynomial`` -- an irreducible polynomial in one variable over a function field; or a curve
      in any form, which has its own names
    - ``name`` -- the name of its root

    OUTPUT: what ``extension`` gives, wherever that works; for a curve, the field on which its
    divisors lie

    EXAMPLES::

        sage: from trager_sage import function_field, genus
        sage: A.<a> = FunctionField(QQ); R.<T> = A[]; k.<r> = A.extension(T^2 - a)
        sage: K.<x> = FunctionField(k); S.<Y> = K[]
        sage: genus(function_field(Y^2 - x^5 - K(r), 'y'))
        2
        sage: function_field(EllipticCurve([0, 1]))
        Function field in y defined by y^2 - x^3 - 1
        sage: function_field('v^2 = u^5 + 1')
        Function field in v defined by v^2 - u^5 - 1
    """
    if isinstance(polynomial, Polynomial) and polynomial.base_ring() in FunctionFields():
        return extension_field(polynomial, name)
    if isinstance(polynomial, Polynomial) and plane_polynomial(polynomial) is None:
        raise TypeError(f"{polynomial} is not a polynomial over a function field")
    return as_field(to_curve(polynomial))
