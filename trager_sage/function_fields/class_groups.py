"""Orders of divisor classes, class numbers and L-polynomials of Sage's function fields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import ZZ, Infinity, Integer, PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element

from ..curves import divisor as inner
from ..curves.components import ExactModel
from ..curves.plane_curve import PlaneCurve
from ..jacobian import class_group, zeta
from ..jacobian.exact_order import InfiniteOrder, exact_order, generator
from ..jacobian.good_reduction import good_image
from ..steps import step
from .divisors import as_divisor
from .function_field import SageCurve, sage_curve


@dataclass(frozen=True)
class TorsionEvidence:
    r"""
    The order of a divisor class `D`, and why it is that.

    - ``order`` -- an integer or ``Infinity``
    - ``function`` -- for a finite order `m`, a function whose divisor is `mD`; else ``None``
    - ``orders`` -- for an infinite order, the orders at odd unramified primes of good reduction.
      A class of finite order has that same order at all of them. So either two of them differ,
      or that multiple of `D` has been found not to be principal.
    """

    order: Element
    function: Element | None
    orders: dict[Integer, Integer]


def _absolutely_irreducible(divisor: inner.Divisor) -> inner.Divisor:
    """Move a divisor to the curve over its exact constants, which no prime splits."""
    curve = divisor.curve
    if curve.constant_degree == 1:
        return divisor
    assert isinstance(curve, PlaneCurve)
    model = ExactModel(curve)
    finite, infinite = (list(map(model.function, part)) for part in divisor.generators())
    return inner.Divisor.of_generators(model.curve, finite, infinite)


def torsion_order(D: Any, evidence: bool = False, prime: Integer | None = None) -> Any:
    r"""
    Return the order of the class of a divisor of degree 0.

    INPUT:

    - ``D`` -- a divisor, ours or Sage's
    - ``evidence`` -- whether to return a :class:`TorsionEvidence`
    - ``prime`` -- in characteristic 0, return the order after reduction at a place of degree one
      above this prime, which must be good

    OUTPUT: an integer or ``Infinity``

    EXAMPLES::

        sage: from trager_sage import places_above, torsion_order
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L = K.extension(Y^2 - (x^6 + 4*x^5 + 6*x^4 - 12*x^3 + 33*x^2 - 16*x), 'y')
        sage: A, B = places_above(L, Infinity)
        sage: torsion_order(A - B)
        29
        sage: A, B = places_above(K.extension(Y^2 - x^6 - 6*(x - 1)^3, 'y'), Infinity)
        sage: torsion_order(A - B), torsion_order(A - B, prime=11), torsion_order(A - B, prime=13)
        (+Infinity, 24, 39)
    """
    ours = as_divisor(D)
    model, value = ours._model, ours._value
    if value.degree:
        raise ValueError(f"the divisor has degree {value.degree}, and only degree 0 has an order")
    step("the order of a divisor class in genus %d", model.curve.genus)
    if prime is not None:
        if model.field.characteristic or evidence or prime not in ZZ or not ZZ(prime).is_prime():
            raise ValueError("prime= takes a prime number, in characteristic 0, without evidence=")
        found = good_image([(1, _absolutely_irreducible(value))], int(prime))
        if found is None:
            raise ValueError(f"no place of degree one above {prime} is known to be good for this")
        return ZZ(class_group.class_order(found[1][0][1]))
    if model.field.characteristic:
        order, function = class_group.class_order(value), None
    else:
        result = exact_order([(1, _absolutely_irreducible(value))])
        if isinstance(result, InfiniteOrder):
            orders = {ZZ(p): ZZ(m) for p, m in result.orders().items()} if evidence else {}
            return TorsionEvidence(Infinity, None, orders) if evidence else Infinity
        order, function = result.order, result.function
    if not evidence:
        return ZZ(order)
    if function is None or function.curve is not value.curve:
        function = generator([(1, value)], order)
    assert function is not None
    return TorsionEvidence(ZZ(order), model.element(function.monic()), {})


def _over_finite_field(L: Any) -> SageCurve:
    model = sage_curve(L)
    if not model.field.characteristic:
        raise ValueError(f"the constants must be a finite field, not {model.constants.parent}")
    step("the zeta function in genus %d", model.curve.genus)
    return model


def l_polynomial(L: Any, name: str = "t") -> Polynomial:
    r"""
    Return the numerator of the zeta function, over the exact field of constants.

    INPUT:

    - ``L`` -- a function field over a finite field
    - ``name`` -- the name of the variable

    OUTPUT: a polynomial over the integers, of degree twice the genus

    EXAMPLES::

        sage: from trager_sage import l_polynomial
        sage: K.<x> = FunctionField(GF(2)); R.<Y> = K[]
        sage: l_polynomial(K.extension(Y^3 + x^3*Y + x, 'y'))
        8*t^6 + 5*t^3 + 1
    """
    return PolynomialRing(ZZ, name)(zeta.l_polynomial(_over_finite_field(L).curve))


def class_number(L: Any) -> Integer:
    r"""
    Return the number of divisor classes of degree 0.

    INPUT:

    - ``L`` -- a function field over a finite field

    OUTPUT: an integer

    EXAMPLES::

        sage: from trager_sage import class_number
        sage: K.<x> = FunctionField(GF(2)); R.<Y> = K[]
        sage: class_number(K.extension(Y^3 + x^3*Y + x, 'y'))
        14
    """
    return ZZ(class_group.class_number(_over_finite_field(L).curve))
