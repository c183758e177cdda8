r"""
The exact order of a divisor class in characteristic 0, with its proof.

At an odd unramified prime of good reduction, the torsion of the Jacobian injects into the finite
group of the reduced curve, a theorem of Katz. So the order there is the only candidate, and one
Riemann-Roch space decides it (Trager [Tra1984]_, chapter 6; Schultz [Sch2015]_, section 4.2). A
second prime usually refutes a wrong candidate sooner.

EXAMPLES::

    sage: from trager_sage.curves.places import prime_divisors
    sage: from trager_sage.jacobian.exact_order import exact_order
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1); model = sage_curve(L)
    sage: P, _ = prime_divisors(model.curve, model.field.x - 2r)
    sage: far, = prime_divisors(model.curve, None)
    sage: exact_order([(1r, P), (-1r, far)]).order
    6
"""

from __future__ import annotations

from dataclasses import dataclass

from ..constants.reduction import Reduction
from ..curves.divisor import Divisor
from ..curves.function import Function
from .class_group import (
    class_of,
    class_order,
    double_and_add,
    is_large,
    is_principal,
    multiply_class,
    small_order,
)
from .good_reduction import Combination, good_images, reduce_combination

SMALL_ORDER = 6
"""Orders up to this are looked for before any class group is."""


@dataclass(frozen=True)
class FiniteOrder:
    """The divisor of ``function`` is ``order`` times the divisor, and no less will do."""

    order: int
    function: Function


@dataclass(frozen=True)
class InfiniteOrder:
    """A class has ``order`` at one good prime, but that multiple is not principal.

    Torsion injects at an odd unramified prime of good reduction [Sch2015]_, so a class of
    finite order would have exactly that order. The multiple is seen not to be principal
    at the prime ``witness``, or in characteristic 0 if there is none.
    """

    divisor: Combination
    reduction: Reduction
    order: int
    witness: Reduction | None

    def orders(self) -> dict[int, int]:
        """Return the order at each small prime of the proof."""
        orders = {self.reduction.prime: self.order}
        if self.witness is not None and self.witness.prime < 2**31:
            image = reduce_combination(self.divisor, self.witness)
            orders[self.witness.prime] = class_order(class_of(image))
        return orders


def exact_order(divisor: Combination) -> FiniteOrder | InfiniteOrder:
    """Return the order of a divisor of degree 0 in characteristic 0."""
    if divisor[0][1].curve.genus == 0:
        function = generator(divisor, 1)
        assert function is not None
        return FiniteOrder(1, function)
    reduction, image = next(good_images(divisor, 2**31))
    large, at_large = reduction, class_of(image)
    order = small_order(at_large, SMALL_ORDER)
    if order is None:
        images = good_images(divisor, 2)
        reduction, image = next(images)
        order = class_order(class_of(image))
        witness, image = next(images)
        if not is_principal(multiply_class(class_of(image), order)):
            return InfiniteOrder(divisor, reduction, order, witness)
        if not is_principal(multiply_class(at_large, order)):
            return InfiniteOrder(divisor, reduction, order, large)
    function = generator(divisor, order)
    if function is None:
        return InfiniteOrder(divisor, reduction, order, None)
    return FiniteOrder(order, function)


def generator(divisor: Combination, multiple: int) -> Function | None:
    """Return a function whose divisor is a positive multiple of this one, if there is one."""
    curve = divisor[0][1].curve
    one = Function.of_polynomial(curve, curve.field.one)

    # A pair (R, f) stands for the divisor R + div f.
    def add(
        left: tuple[Divisor, Function], right: tuple[Divisor, Function]
    ) -> tuple[Divisor, Function]:
        function = one
        for _, factor in (left, right):
            function = function * factor if factor is not one else function
        if is_large(left[0]) or is_large(right[0]):
            small, factor = left[0].reduced()
            other, second = (small, factor) if left is right else right[0].reduced()
            return small + other, function * factor * second
        return left[0] + right[0], function

    total, *rest = (double_and_add(add, (d if m > 0 else -d, one), abs(m)) for m, d in divisor)
    for term in rest:
        total = add(total, term)
    small, function = double_and_add(add, total, multiple)
    last = small.generator()
    return None if last is None else last * function
