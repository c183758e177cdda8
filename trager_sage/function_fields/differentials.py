"""Differentials of the three kinds on Sage's function fields."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from sage.all import vector
from sage.structure.element import Element

from ..curves.function import Function
from ..integration.de_rham import DeRham
from ..integration.decomposition import Decomposition
from ..integration.differential import Differential
from .divisors import AnyDivisor, as_divisor
from .function_field import SageCurve, curve_of, sage_curve
from .sage_curves import AnyCurve


@lru_cache(maxsize=32)
def _bases(model: SageCurve) -> DeRham:
    return DeRham(model.curve)


def _de_rham(model: SageCurve) -> DeRham:
    """Return the bases for the uses that need characteristic 0."""
    if model.field.characteristic:
        raise ValueError(
            f"the constants must have characteristic 0, unlike {model.constants.parent}"
        )
    return _bases(model)


def holomorphic_differentials(L: AnyCurve) -> list[Element]:
    r"""
    Return a basis of the differentials of the first kind, which have no poles.

    INPUT:

    - ``L`` -- a curve

    OUTPUT: a list of Sage's differentials, a basis over the base field of constants

    EXAMPLES::

        sage: from trager_sage import holomorphic_differentials
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: holomorphic_differentials(K.extension(Y^2 - x^5 - 1, 'y'))
        [((1/(x^5 + 1))*y) d(x), ((x/(x^5 + 1))*y) d(x)]
    """
    model = sage_curve(L)
    return [model.differential(f) for f in _bases(model).first]


def second_kind_differentials(L: AnyCurve) -> list[Element]:
    r"""
    Return a basis of the differentials without residues, modulo exact and holomorphic ones.

    INPUT:

    - ``L`` -- a curve of characteristic 0

    OUTPUT: as many differentials as there are of the first kind, with poles at infinity only

    EXAMPLES::

        sage: from trager_sage import second_kind_differentials
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: second_kind_differentials(K.extension(Y^2 - x^3 - 1, 'y'))
        [((x/(x^3 + 1))*y) d(x)]
    """
    model = sage_curve(L)
    return [model.differential(f) for f in _de_rham(model).second]


def third_kind_differentials(L: AnyCurve) -> list[Element]:
    r"""
    Return a basis of the differentials with simple poles at infinity, modulo holomorphic ones.

    INPUT:

    - ``L`` -- a curve

    OUTPUT: a list of differentials without finite poles

    EXAMPLES::

        sage: from trager_sage import third_kind_differentials
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: w, = third_kind_differentials(K.extension(Y^2 - x^4 - 1, 'y')); w
        ((x/(x^4 + 1))*y) d(x)
        sage: from trager_sage import divisor
        sage: [m for _, m in divisor(w).factor() if m < 0]
        [-1, -1]
    """
    model = sage_curve(L)
    return list(map(model.differential, _bases(model).third))


def differential_with_residues(D: AnyDivisor) -> Element:
    r"""
    Return a differential of the third kind whose residues are the multiplicities of a divisor.

    INPUT:

    - ``D`` -- a divisor of degree 0 in characteristic 0, ours or Sage's

    OUTPUT: a differential with simple poles, which is unique up to the first kind

    EXAMPLES::

        sage: from trager_sage import differential_with_residues, places_above, residue
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: P, Q = places_above(K.extension(Y^2 - x^3 + 2, 'y'), 3)
        sage: w = differential_with_residues(2*P - 2*Q)
        sage: residue(w, P), residue(w, Q)
        (2, -2)
    """
    ours = as_divisor(D)
    if ours.degree():
        raise ValueError(f"residues add up to 0, but the divisor has degree {ours.degree()}")
    return ours._model.differential(_de_rham(ours._model).with_residues(ours._value))


@dataclass(frozen=True)
class NormalForm:
    r"""
    A differential as the sum of these parts.

    - ``exact`` -- a function, whose differential is meant
    - ``logarithmic`` -- a differential that is a sum of `c\,d\log f`
    - ``first_kind``, ``second_kind``, ``third_kind`` -- vectors of coefficients for
      :func:`holomorphic_differentials`, :func:`second_kind_differentials` and
      :func:`third_kind_differentials`
    - ``finite_poles`` -- a differential with simple poles that carries the finite residues

    All but ``exact`` are the same for differentials that differ by an exact one.
    """

    exact: Element
    logarithmic: Element
    first_kind: Element
    second_kind: Element
    third_kind: Element
    finite_poles: Element


def normal_form(w: Element, logarithms: bool = True) -> NormalForm:
    r"""
    Write what is not elementary in an integral in the bases of the three kinds.

    INPUT:

    - ``w`` -- a differential of a function field of characteristic 0, or a function that stands
      for itself times `dx`
    - ``logarithms`` -- whether to take out logarithms when they can remove every residue; that
      needs a curve without new constants

    OUTPUT: a :class:`NormalForm`

    EXAMPLES:

    Example 6.2 of [Sch2015]_::

        sage: from trager_sage import normal_form
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x*(x + 5)*(x - 4)*(x - 3))
        sage: N = normal_form(y); N.exact, N.second_kind, N.first_kind
        ((1/3*x - 1/6)*y, (-49/6), (35))
        sage: N = normal_form(y, logarithms=False); N.third_kind, N.first_kind
        ((18), (5))
    """
    model = curve_of(w)
    bases, function = _de_rham(model), model.function(w)
    removed = Function.of_polynomial(model.curve, model.field.zero)
    if logarithms:
        if model.curve.constant_degree > 1:
            raise ValueError("the curve has new constants: use logarithms=False, or adjoin them")
        whole = Decomposition(Differential.of_function(function))
        if whole.logarithmic.obstruction is None:
            removed = whole.reduced.function() - whole.logarithmic.remainder.function()
    found, constants = bases.coordinates(function - removed), model.constants
    first, second, third = (
        vector(constants.parent, [constants.to_sage(c) for c in scalars])
        for scalars in (found.first, found.second, found.third)
    )
    logarithmic, finite = model.differential(removed), model.differential(found.finite)
    return NormalForm(model.element(found.exact), logarithmic, first, second, third, finite)
