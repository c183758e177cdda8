"""The derivation by which a function on a curve is integrated."""

from __future__ import annotations

from ..constants.elements import Poly
from ..curves.curve import Curve
from ..curves.matrices import Row


class Derivation:
    """The derivative by ``x``. A higher floor of a tower has another, which moves its constants.

    Only this one makes a function times ``dx`` a differential with orders and residues at infinity.
    """

    def __call__(self, polynomial: Poly) -> Poly:
        return polynomial.derivative()

    def of_basis(self, curve: Curve, index: int) -> Row:
        """Return the branch polynomial times the derivative of an element of the basis."""
        return curve.derivative(index)

    def is_special(self, prime: Poly) -> bool:
        """Tell whether an irreducible divides its own derivative."""
        return False


BY_X = Derivation()
