"""Integral bases, genus, constants and ramification of Sage's function fields."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Integer
from sage.structure.element import Element

from ..constants.finite_extension import with_root
from ..curves import canonical
from ..curves.components import constant_generator
from .divisors import Divisor
from .extensions import sage_field
from .function_field import sage_curve
from .sage_curves import AnyCurve, any_model


def integral_basis(L: AnyCurve) -> list[Element]:
    r"""
    Return a basis over `k[x]` of the functions without finite poles that is normal at infinity.

    INPUT:

    - ``L`` -- a curve

    OUTPUT: a list of elements of ``L`` that starts with 1. Divided by suitable powers of `x`,
    they are a basis of the functions without poles at infinity.

    EXAMPLES::

        sage: from trager_sage import integral_basis
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: integral_basis(K.extension(Y^4 - x^3*(x + 1)^2, 'y'))
        [1, y, (1/(x^2 + x))*y^2, (1/(x^3 + x^2))*y^3]
    """
    return sage_curve(L).basis()


def genus(L: AnyCurve) -> Integer:
    r"""
    Return the genus of a function field, over its exact field of constants.

    INPUT:

    - ``L`` -- a curve

    OUTPUT: an integer

    EXAMPLES::

        sage: from trager_sage import genus
        sage: k.<a, b> = QQ[]; K.<x> = FunctionField(k.fraction_field()); R.<Y> = K[]
        sage: genus(K.extension(Y^2 - x^5 - K(a)*x - K(b), 'y'))
        2
    """
    return ZZ(sage_curve(any_model(L)).curve.genus)


def exact_constant_field(L: AnyCurve, name: str = "c", generator: bool = False) -> Any:
    r"""
    Return the field of the functions without poles.

    INPUT:

    - ``L`` -- a curve
    - ``name`` -- the name of a new generator
    - ``generator`` -- whether to return also an element of ``L`` that generates the field

    OUTPUT: the base field of constants or an extension of it; with ``generator``, a pair

    EXAMPLES::

        sage: from trager_sage import exact_constant_field
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: exact_constant_field(K.extension(Y^4 - 2*x^2, 'y'), generator=True)
        (Number Field in c with defining polynomial T^2 - 2, 1/x*y^2)
    """
    model = sage_curve(L)
    field, element = model.constants.parent, model.parent.one()
    if model.curve.constant_degree > 1:
        minimal, function = constant_generator(model.curve)
        field = sage_field(model.constants, with_root(model.field, minimal)[0], name).parent
        element = model.element(function)
    return (field, element) if generator else field


def ramification_divisors(L: AnyCurve) -> dict[Integer, Divisor]:
    r"""
    Return the divisors `D_l` of [Sch2015]_, Lemma 4.6.

    INPUT:

    - ``L`` -- a curve

    OUTPUT: a dictionary that maps `l` to the sum of the places of ramification index `l` above
    infinity and the branch points

    EXAMPLES::

        sage: from trager_sage import ramification_divisors
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: found = ramification_divisors(K.extension(Y^3 + x^3*Y + x, 'y'))
        sage: {l: D.degree() for l, D in found.items()}
        {1: 8, 2: 8, 3: 1}
    """
    model = sage_curve(L)
    groups = canonical.ramification_divisors(model.curve).items()
    return {ZZ(index): Divisor(model, group) for index, group in groups}
