"""Square roots in a field of constants."""

from __future__ import annotations

from .elements import Scalar
from .field import Field


def square_root(field: Field, value: Scalar) -> Scalar | None:
    """Return a square root of a scalar, if the field has one."""
    factor, _ = field.factor(field.x**2 - value)[0]
    return factor[0] if factor.degree() == 1 else None
