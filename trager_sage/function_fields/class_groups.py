"""Orders of divisor classes, class numbers and L-polynomials of Sage's function fields."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from sage.all import ZZ, Infinity, Integer, PolynomialRing
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.field import Field, FiniteField
from ..curves import divisor as inner
from ..curves.components import ExactModel
from ..curves.plane_curve import PlaneCurve
from ..jacobian import class_group
from ..jacobian.exact_order import InfiniteOrder, exact_order, generator
from ..jacobian.good_reduction import any_image
from ..jacobian.known_zeta import of_elliptic, of_hyperelliptic
from ..steps import step
from .divisors import AnyDivisor, Divisor, as_divisor
from .function_field import SageCurve, sage_curve
from .imperfect import ImperfectField
from .points import class_of_point, is_curve_point
from .sage_curves import AnyCurve, any_model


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


def require_perfect(field: Field) -> None:
    """Refuse the constants over which classes are neither finite in number nor reducible."""
    if isinstance(field, ImperfectField):
        raise NotImplementedError("orders of divisor classes over GF(q)(t) are not available")


def absolutely_irreducible(divisors: list[inner.Divisor]) -> list[inner.Divisor]:
    """Move some divisors to the curve over its exact constants, which no prime splits."""
    curve = divisors[0].curve
    if curve.constant_degree == 1:
        return divisors
    assert isinstance(curve, PlaneCurve)
    model = ExactModel(curve)
    pairs = ([list(map(model.function, part)) for part in d.generators()] for d in divisors)
    return [inner.Divisor.of_generators(model.curve, *pair) for pair in pairs]


def degree_zero(D: AnyDivisor) -> Divisor:
    """Return a divisor that has a class of degree 0. A point of an elliptic curve is one."""
    is_elliptic = is_curve_point(D) and hasattr(D.codomain(), "a_invariants")
    ours = Divisor(*class_of_point(D)) if is_elliptic else as_divisor(D)
    if ours.degree():
        raise ValueError(f"the divisor has degree {ours.degree()}, and only degree 0 has an order")
    require_perfect(ours._model.field)
    return ours


def torsion_order(D: AnyDivisor, evidence: bool = False, prime: Integer | None = None) -> Any:
    r"""
    Return the order of the class of a divisor of degree 0.

    INPUT:

    - ``D`` -- a divisor, ours or Sage's, or a point of an elliptic curve or of a Jacobian
    - ``evidence`` -- whether to return a :class:`TorsionEvidence`
    - ``prime`` -- in characteristic 0, return the order after reduction at a place of degree one
      above this prime, which must be good for the curve; over `\mathbb{Q}`, the model may be bad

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
    ours = degree_zero(D)
    model, value = ours._model, ours._value
    step("the order of a divisor class in genus %d", model.curve.genus)
    if prime is not None:
        if model.field.characteristic or evidence or prime not in ZZ or not ZZ(prime).is_prime():
            raise ValueError("prime= takes a prime number, in characteristic 0, without evidence=")
        found = any_image([(1, absolutely_irreducible([value])[0])], int(prime))
        if found is None:
            raise ValueError(f"no place of degree one above {prime} is known to be good for this")
        return ZZ(class_group.class_order(found[1][0][1]))
    if model.field.characteristic:
        order, function = class_group.class_order(value), None
    else:
        result = exact_order([(1, absolutely_irreducible([value])[0])])
        if isinstance(result, InfiniteOrder):
            orders = {ZZ(p): ZZ(m) for p, m in result.orders().items()} if evidence else {}
            return TorsionEvidence(Infinity, None, orders) if evidence else Infinity
        order, function = result.order, result.function if evidence else None
    if not evidence:
        return ZZ(order)
    if function is None or function.curve is not value.curve:
        function = generator([(1, value)], order)
    assert function is not None
    return TorsionEvidence(ZZ(order), model.element(function.monic()), {})


def _known(curve: AnyCurve) -> list[int] | None:
    """Return the L-polynomial of one of Sage's own kinds of curve, without a function field."""
    if not hasattr(curve, "hyperelliptic_polynomials") or not curve.base_ring().is_finite():
        return None
    if hasattr(curve, "a_invariants"):
        return of_elliptic(list(curve.a_invariants()), int(curve.base_ring().order()))
    return of_hyperelliptic(*curve.hyperelliptic_polynomials())


def over_finite_field(field: Parent) -> SageCurve:
    """Return the curve of a function field, if its constants are finite."""
    model = sage_curve(field)
    if not isinstance(model.field, FiniteField):
        raise ValueError(f"the constants must be a finite field, not {model.constants.parent}")
    step("the zeta function in genus %d", model.curve.genus)
    return model


def l_polynomial(L: AnyCurve, name: str = "t") -> Polynomial:
    r"""
    Return the numerator of the zeta function, over the exact field of constants.

    INPUT:

    - ``L`` -- a curve over a finite field
    - ``name`` -- the name of the variable

    OUTPUT: a polynomial over the integers, of degree twice the genus

    EXAMPLES::

        sage: from trager_sage import l_polynomial
        sage: K.<x> = FunctionField(GF(2)); R.<Y> = K[]
        sage: l_polynomial(K.extension(Y^3 + x^3*Y + x, 'y'))
        8*t^6 + 5*t^3 + 1
    """
    known = _known(L) or class_group.l_polynomial(over_finite_field(any_model(L)).curve)
    return PolynomialRing(ZZ, name)(list(map(ZZ, known)))


def class_number(L: AnyCurve) -> Integer:
    r"""
    Return the number of divisor classes of degree 0.

    INPUT:

    - ``L`` -- a curve over a finite field

    OUTPUT: an integer

    EXAMPLES::

        sage: from trager_sage import class_number
        sage: K.<x> = FunctionField(GF(2)); R.<Y> = K[]
        sage: class_number(K.extension(Y^3 + x^3*Y + x, 'y'))
        14
    """
    known = _known(L)
    return ZZ(
        sum(known) if known else class_group.class_number(over_finite_field(any_model(L)).curve)
    )
