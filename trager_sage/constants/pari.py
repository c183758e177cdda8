"""The PARI interpreter that Sage uses."""

from __future__ import annotations

from typing import Any

from .field import Poly


def pari() -> Any:
    """Return Sage's PARI instance."""
    from sage.libs.pari import pari as instance

    return instance


def to_pari(polynomial: Poly, variable: Any) -> Any:
    """Convert a polynomial over Q."""
    coefficients = [int(c) for c in polynomial.numer().coeffs()]
    return pari().Polrev(coefficients, variable) / int(polynomial.denom())
