"""The field ``k(x)`` as a field of constants, for linear algebra and factoring over it."""

from __future__ import annotations

from flint import fmpq_poly

from .elements import Poly, Scalar, Stored
from .extension import Extension
from .field import Field
from .flat import Flat
from .tower import Tower, parameter_field


def _moved(polynomial: Stored, field: Tower, places: dict[int, int]) -> Stored:
    """Put a polynomial in the ring of a field. FLINT's map is slow even for a constant."""
    if polynomial.is_constant():
        return field.ring.constant(polynomial.leading_coefficient())
    return polynomial.project_to_context(field.ring, places)


class RationalFunctions:
    """The ``field`` ``k(x)``, which has ``x`` as its last parameter, with maps to and fro."""

    def __init__(self, constants: Field) -> None:
        self.constants = constants
        if isinstance(constants, Extension):
            below = RationalFunctions(constants.base)
            modulus = below.field(constants.modulus)
            self.field: Tower = Extension(below.field, modulus)
        else:
            field = parameter_field(constants.parameters + 1)
            assert isinstance(field, Tower)
            self.field = field
        self._last = self.field.ring.nvars() - 1

    def scalar(self, polynomial: Stored) -> Scalar:
        """Return an element of ``k[x]`` as a scalar of ``k(x)``."""
        field = self.field
        if type(polynomial) is Flat:
            places = {i: i or self._last for i in range(self._last)}
            num, den = (_moved(p, field, places) for p in (polynomial.num, polynomial.den))
            return Flat(field, num, den, 0 if polynomial else -1)
        flat = field(polynomial)
        return Flat(field, flat.num.compose(*[field.ring.gen(1)] * 2), flat.den)

    def fraction(self, value: Stored) -> tuple[Poly, Poly]:
        """Return the numerator and the denominator in ``k[x]`` of a scalar of ``k(x)``."""
        constants = self.constants
        if isinstance(constants, Tower):
            places = {i: i % self._last for i in range(1, self._last + 1)}
            num, den = (
                Flat(constants, _moved(part, constants, places), constants.one.den)
                for part in (value.num, value.den)
            )
            return num, den
        parts = []
        for part in (value.num, value.den):
            coefficients = [0] * (int(part.degrees()[1]) + 1)
            for monomial, c in part.terms():
                coefficients[monomial[1]] = c
            parts.append(fmpq_poly(coefficients))
        return parts[0], parts[1]

    def cleared(self, polynomial: Stored) -> tuple[list[Poly], Poly]:
        """Return the coefficients in ``k[x]`` of a polynomial over ``k(x)``, and their divisor."""
        field = self.field
        numerators = Flat(field, polynomial.num, field.one.den).coeffs()
        divisor = Flat(field, polynomial.den, field.one.den)
        return [self.fraction(c)[0] for c in numerators], self.fraction(divisor)[0]
