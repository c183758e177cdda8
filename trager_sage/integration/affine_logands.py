"""Short logands on any curve: functions with the right zeros away from infinity and branch points.

Subtracting a logarithm never changes whether a differential is elementary, so this step can
only shorten what the general method has left to do.
"""

from __future__ import annotations

from math import gcd

from ..constants.extension import adjoin_root
from ..constants.polynomials import divides_a_power
from ..curves.curve import Curve
from ..curves.function import Function
from ..curves.matrices import weak_popov
from .logarithm import Logarithm
from .residues import Fibre, by_residue


def affine_logarithms(curve: Curve, fibres: list[Fibre]) -> list[Logarithm]:
    """Return logarithms that remove the finite places with one residue each."""
    logarithms = []
    for factor, members in by_residue([fibre for fibre in fibres if not fibre.is_infinite]):
        field, residue = adjoin_root(curve.field, factor)
        extended = curve.over(field)
        ideal, *others = (fibre.on(extended).where(field.x - residue) for fibre in members)
        for other in others:
            ideal = ideal * other
        # In genus 0 this multiple is a multiple of the fibre at infinity, up to a function.
        sure = curve.degree // gcd(curve.degree, ideal.degree) if curve.genus == 0 else 1
        for multiple in sorted({1, sure}):
            power = ideal**multiple
            for _, row in weak_popov(power.rows, curve.exponents):
                if divides_a_power(extended.order.norm(row) // power.norm(), extended.branch):
                    logand = Function(extended, row, field.one)
                    logarithms.append(Logarithm(curve, logand, residue, field(multiple)))
                    break
            else:
                continue
            break
    return logarithms
