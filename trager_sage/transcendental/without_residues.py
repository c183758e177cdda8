"""The proof that a product of roots and of a function on a smaller curve has no residue."""

from __future__ import annotations

from flint import fmpq

from ..constants.elements import Poly
from ..curves.algebra import Element
from ..curves.newton_orders import square_factors
from ..curves.puiseux import branches
from .spaces import Space


def has_no_residue(space: Space, cofactor: Element, roots: list[tuple[Element, fmpq]]) -> bool:
    """Tell whether each pole of a differential has an order that is no integer.

    It is ``cofactor dx`` times some powers with exponents between -1 and 0. At a simple zero of one
    base alone, its order is above -1.
    """
    (module,), field = space.modules([()]), space.field
    curve, (first, *bases) = (
        module.curve,
        (module.function(e) for e in (cofactor, *(b for b, _ in roots))),
    )
    norm, primes = field.one, list[Poly]()
    for base in bases:
        norm = norm * curve.order.norm(base.row)
    poles = (pair for f in (first, *bases) for pair in field.factor(f.denominator))
    for q, _ in (*poles, *square_factors(field, norm)):
        primes += [q] * (q not in primes)
    for place in (place for prime in (None, *primes) for place in branches(curve, prime)):
        order = fmpq(place.valuation(first, is_differential=True))
        order += sum(place.valuation(base) * e for base, (_, e) in zip(bases, roots, strict=True))
        if order < 0 and order.q == 1:
            return False
    return True
