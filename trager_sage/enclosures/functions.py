"""The functions that have balls, by their names in Sage.

A new function needs one line here: its ball, and where it is holomorphic in its last argument.
Poles need no mention, since a ball is not finite there. It can then stand in any constant, and in
an integrand wherever it is holomorphic. To be integrated into a singular point or along a cut, it
needs a formula in ``formulas`` too.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import acb, arb, ctx, fmpq

MOST_INTEGRATED_BITS = 160

UNDEFINED = acb(arb.nan(), arb.nan())


def everywhere(z: acb) -> bool:
    """The domain of a meromorphic function."""
    return True


def off_negative_axis(z: acb) -> bool:
    """The domain of the logarithm."""
    return bool(z.real > 0 or z.imag > 0 or z.imag < 0)


def _left_of_one(z: acb) -> bool:
    return off_negative_axis(1 - z)


def _right_of_one(z: acb) -> bool:
    return off_negative_axis(z - 1)


def _between_ones(z: acb) -> bool:
    return off_negative_axis(1 - z) and off_negative_axis(1 + z)


def _between_units(z: acb) -> bool:
    return _between_ones(z * acb(0, 1))


def _nowhere(z: acb) -> bool:
    return False


@dataclass(frozen=True)
class Function:
    """The ``ball`` of a principal value, and a test that proves it holomorphic on a ball."""

    ball: Callable[..., acb]
    is_holomorphic: Callable[[acb], bool] = everywhere
    cost: int = 40


def _of_real(function: Callable[[arb], arb]) -> Callable[[acb], acb]:
    return lambda z: acb(function(z.real)) if z.imag.is_zero() else UNDEFINED


def _third_kind(n: acb, amplitude: acb, m: acb) -> acb:
    """Off the real case Arb integrates numerically, and its work grows without a useful bound."""
    if all(z.imag.is_zero() for z in (n, amplitude, m)) and n.real < 1:
        return acb.elliptic_pi_inc(n, amplitude, m)
    if (
        ctx.prec > MOST_INTEGRATED_BITS
        or min(z.rel_one_accuracy_bits() for z in (n, amplitude, m)) < 40
    ):
        return acb("nan", "nan")
    return acb.elliptic_pi_inc(n, amplitude, m)


def _hypergeometric(count: acb, *arguments: acb) -> acb:
    *parameters, z = arguments
    upper = int(count.unique_fmpz())
    if (upper, len(parameters)) == (2, 3):
        return z.hypgeom_2f1(*parameters)
    return z.hypgeom(parameters[:upper], parameters[upper:])


def power(base: acb, exponent: fmpq) -> acb:
    """Return the principal power."""
    if exponent.q == 1:
        return base**exponent.p
    if exponent.q == 2:
        return base.sqrt() ** exponent.p
    if exponent > 0 and base.contains(0) and not base.is_zero():
        size = arb(0, (base.abs_upper() ** arb(exponent)).upper())
        return acb(size, size)
    return base ** acb(exponent)


FUNCTIONS: dict[str, Function] = {
    **{
        name: Function(getattr(acb, name), cost=3)
        for name in ("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "sech")
    },
    "log": Function(acb.log, off_negative_axis, 3),
    "arcsin": Function(acb.asin, _between_ones, 6),
    "arccos": Function(acb.acos, _between_ones, 6),
    "arctan": Function(acb.atan, _between_units, 6),
    "arcsinh": Function(acb.asinh, _between_units, 6),
    "arccosh": Function(acb.acosh, _right_of_one, 6),
    "arctanh": Function(acb.atanh, _between_ones, 6),
    "abs": Function(lambda z: acb(abs(z)), _nowhere, 2),
    "conjugate": Function(acb.conjugate, _nowhere, 1),
    "floor": Function(_of_real(arb.floor), _nowhere, 2),
    "erf": Function(acb.erf),
    "erfc": Function(acb.erfc),
    "erfi": Function(acb.erfi),
    "fresnel_sin": Function(acb.fresnel_s),
    "fresnel_cos": Function(acb.fresnel_c),
    "Ei": Function(acb.ei, off_negative_axis),
    "exp_integral_e": Function(lambda n, z: z.expint(n), off_negative_axis),
    "exp_integral_e1": Function(lambda z: z.expint(1), off_negative_axis),
    "sin_integral": Function(acb.si),
    "cos_integral": Function(acb.ci, off_negative_axis),
    "sinh_integral": Function(acb.shi),
    "cosh_integral": Function(acb.chi, off_negative_axis),
    "gamma": Function(acb.gamma),
    "gamma_inc": Function(lambda s, z: z.gamma_upper(s), off_negative_axis),
    "gamma_inc_lower": Function(lambda s, z: z.gamma_lower(s), off_negative_axis),
    "reciprocal_gamma": Function(acb.rgamma),
    "log_gamma": Function(acb.lgamma, off_negative_axis),
    "psi": Function(lambda n, z: z.polygamma(n), off_negative_axis),
    "zeta": Function(acb.zeta),
    "hurwitz_zeta": Function(acb.zeta, off_negative_axis),
    "polylog": Function(lambda s, z: z.polylog(s), _left_of_one, 400),
    "airy_ai": Function(acb.airy_ai),
    "airy_bi": Function(acb.airy_bi),
    "bessel_J": Function(lambda n, z: z.bessel_j(n), off_negative_axis),
    "bessel_Y": Function(lambda n, z: z.bessel_y(n), off_negative_axis, 400),
    "bessel_I": Function(lambda n, z: z.bessel_i(n), off_negative_axis),
    "bessel_K": Function(lambda n, z: z.bessel_k(n), off_negative_axis, 400),
    "elliptic_kc": Function(acb.elliptic_k, _left_of_one),
    "elliptic_ec": Function(acb.elliptic_e, _left_of_one),
    "elliptic_f": Function(acb.elliptic_f, _nowhere),
    "elliptic_e": Function(acb.elliptic_e_inc, _nowhere),
    "elliptic_pi": Function(_third_kind, _nowhere),
    "hypergeometric": Function(_hypergeometric, _left_of_one, 400),
}
