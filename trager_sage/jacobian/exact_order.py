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
from functools import cached_property

from ..curves.divisor import Divisor
from ..curves.function import Function
from ..steps import step
from .class_group import class_order
from .classes import (
    Combination,
    class_of,
    double_and_add,
    is_large,
    is_principal,
    multiply_class,
    small_order,
)
from .generic import killing_multiple, order_dividing
from .good_reduction import good_images, small_images

HIGH_GENUS = 15
"""From here on, a search for orders up to about its square costs less than a class group."""

SMALL_FUNCTION = 200
"""Up to this order, the function is the proof. Beyond it, it is found only on request."""


@dataclass(frozen=True)
class FiniteOrder:
    """The multiple ``order`` of the ``divisor`` is principal, and no less will do."""

    divisor: Combination
    order: int

    @cached_property
    def _generator(self) -> Function | None:
        return generator(self.divisor, self.order)

    def holds(self) -> bool:
        """Prove it. The multiples of a class of finite order have bounded height."""
        if self.order <= SMALL_FUNCTION:
            return self._generator is not None
        step("proving the order %d", self.order)
        return is_principal(multiply_class(class_of(self.divisor), self.order))

    @property
    def function(self) -> Function:
        """A function whose divisor is that multiple."""
        assert self._generator is not None
        return self._generator


@dataclass(frozen=True)
class InfiniteOrder:
    """A class has ``order`` at a good ``prime``, but that multiple is not principal.

    That is seen in its image ``witness``, or in characteristic 0 if there is none.
    """

    divisor: Combination
    prime: int
    order: int
    witness: Divisor | None

    def orders(self) -> dict[int, int]:
        """Return the order at each small prime of the proof."""
        orders, witness = {self.prime: self.order}, self.witness
        if witness is not None and witness.curve.field.characteristic < 2**31:
            orders[witness.curve.field.characteristic] = class_order(witness)
        return orders


def exact_order(divisor: Combination) -> FiniteOrder | InfiniteOrder:
    """Return the order of a divisor of degree 0 in characteristic 0."""
    if divisor[0][1].curve.genus == 0:
        return FiniteOrder(divisor, 1)
    reduction, image = next(good_images(divisor, 2**31))
    at_large = class_of(image)
    order = small_order(at_large)
    if order is None and (genus := at_large.curve.genus) >= HIGH_GENUS:
        reach = 8 * genus**2 // at_large.curve.degree**2 + 1
        multiple = killing_multiple(at_large, reach, reach, widens=False)
        order = order_dividing(at_large, multiple) if multiple else None
    if order is None:
        images = small_images(divisor)
        reduction, image = next(images)
        order = class_order(class_of(image))
        if not is_principal(multiply_class(at_large, order)):
            # A second small prime gives evidence that a reader can check.
            witness = class_of(next(images)[1])
            is_killed = is_principal(multiply_class(witness, order))
            return InfiniteOrder(
                divisor, reduction.prime, order, at_large if is_killed else witness
            )
    found = FiniteOrder(divisor, order)
    return found if found.holds() else InfiniteOrder(divisor, reduction.prime, order, None)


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
