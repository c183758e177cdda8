"""Definite integrals, and antiderivatives without jumps."""

from __future__ import annotations

from itertools import groupby, pairwise
from typing import Any

from flint import arb
from sage.all import SR, sgn

from ..expressions.balls import ball, by_logarithms, cut_function, of_number, settled
from ..expressions.to_sage import write
from ..expressions.tree import ZERO, Tree, add, call, power, rewrite
from ..reading.pieces import Integrand
from ..steps import step
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.real_roots import negated
from .elliptic import elliptic_form, is_elliptic
from .path import Path
from .points import SOMEWHERE, Line, Point, between, compare
from .quadrature import quadrature
from .tidy import tidy
from .unevaluated import unevaluated_integral

CHECKED_BITS = 50


def with_elliptic(
    integrand: Integrand, line: Line, style: Style, points: list[Any]
) -> tuple[list[Tree], Tree]:
    """Return the elliptic part of an integral around each point, and what is then left."""
    forms, left = [ZERO] * len(points), []
    for index, piece in enumerate(integrand.pieces):
        if remainder := piece.decomposition.logarithmic.remainder:
            step("Legendre's normal form")
            found = [elliptic_form(piece, line, style, at) for at in points if is_elliptic(piece)]
            if found and all(found):
                forms = [add(form, more or ZERO) for form, more in zip(forms, found, strict=True)]
            else:
                left.append(presentation.by_users_variable(integrand, index, remainder))
    return forms, add(*left)


def definite_integral(
    way: Path, function: Tree, integrand: Integrand, style: Style, is_elliptic_wanted: bool
) -> Any:
    """Return the exact integral of a ``function``, whose pieces are given."""
    if not compare(way.low, way.high):
        return SR.zero()
    step("the poles in the interval")
    corners = way.convergent_corners(function)
    pairs = list(pairwise(corners))
    elementary = add(
        presentation.algebraic_part(integrand), presentation.logarithmic_part(integrand, style)
    )
    if is_elliptic_wanted:
        forms, left = with_elliptic(integrand, way.line, style, [between(*p) for p in pairs])
    else:
        forms, left = [ZERO] * len(pairs), presentation.remainder(integrand)
    limits = write(way.line.x), SR(way.low.value), SR(way.high.value)
    if left != ZERO and not way.converges(left, way.corners(left)):
        # The two parts are infinite, and only their sum is not.
        return way.orientation * unevaluated_integral(write(function), *limits)
    way.line.is_checked = True
    step("the jumps and the limits of the antiderivative")
    value = SR.zero() if left == ZERO else unevaluated_integral(write(left), *limits)
    for form, group in groupby(zip(forms, pairs, strict=True), key=lambda entry: entry[0]):
        stretch = [pair for _, pair in group]
        value += way.change(add(elementary, form), stretch[0][0], stretch[-1][1])
    value = tidy(value)
    if any(repr(symbol) == SOMEWHERE for symbol in value.variables()):
        raise NotImplementedError("the value depends on a point that is known only numerically")
    _check(way, function, corners, value)
    return way.orientation * value


def _check(way: Path, function: Tree, corners: list[Point], value: Any) -> None:
    """Compare with quadrature what Sage itself makes of the value."""
    step("checking by quadrature")
    expected, size = quadrature(way.line, function, corners, CHECKED_BITS + 14)
    number = value.subs(way.line.sample.substitution)
    for bits in (80, 400, 4000):
        found = of_number(number, bits)
        if abs(found - expected).mid() <= (size * arb(2) ** -CHECKED_BITS).mid():
            return
    digits = expected.mid().str(15, radius=False)
    raise ArithmeticError(f"the value {value} disagrees with the numerical integral {digits}")


def without_jumps(way: Path, function: Tree, antiderivative: Tree) -> Any:
    """Return an antiderivative that is continuous inside the interval."""
    step("the poles in the interval")
    way.convergent_corners(function, at_ends=False)
    points = way.line.partition(antiderivative, way.low, way.high)
    inside = [way.line.at(between(*pair)) for pair in pairwise(points)]

    def off_cuts(tree: Tree, is_summed: bool = False) -> Tree | None:
        """Versions of Sage differ on the cuts of the inverse functions, but not of ``log``."""
        if tree.kind != "call" or not tree.varies:
            return None
        name, argument = tree.value, tree.arguments[-1]
        if name == "root_sum":
            return call(name, *tree.arguments[:2], rewrite(argument, lambda t: off_cuts(t, True)))
        if is_summed:
            return tree if name == "log" else by_logarithms(tree)
        cut = cut_function(tree)
        on_cut = [(z := settled(ball(cut, at))).imag.is_zero() and z.real < 0 for at in inside]
        if all(on_cut) and name in ("log", "arctanh"):
            return call(name, negated(argument) if name == "log" else power(argument, -1))
        return by_logarithms(tree) if any(on_cut) and name != "log" else tree

    tree, x = rewrite(antiderivative, off_cuts), write(way.line.x)
    jumps = way.jumps(tree, way.line.partition(tree, way.low, way.high))
    return write(tree) - sum((jump / 2 * sgn(x - point.exact) for point, jump in jumps), SR.zero())
