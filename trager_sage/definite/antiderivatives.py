r"""
The fundamental theorem of calculus, on each cell of the integrand and of its antiderivative.

The antiderivative is that of generic parameters. So each of its denominators is proved not to
vanish, and where one does, the integrand is integrated anew.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/((x^2 + x + 1)*sqrt(x + 1)), x, -1, oo)
    pi
"""

from __future__ import annotations

from contextlib import suppress

from ..expressions.context import Context, Undecided
from ..expressions.enclosure import is_number
from ..expressions.functions import ELLIPTIC
from ..expressions.opening import opened, substituted
from ..expressions.quotients import above, divides
from ..expressions.sums import collected, difference
from ..expressions.tree import ONE, ZERO, Tree, add
from ..reading.elimination import Binders
from ..reading.pieces import Piece
from ..real.bound_roots import SomeRootsVanish, coefficients, vanishes
from ..real.cells import cells, is_entire
from ..real.crossings import binders_of
from ..real.held import held
from ..real.interval import Interval, UndefinedIntegrand, Unresolved, infinite_side
from ..real.limits import change, limit, poles
from ..real.primitive import guess_site
from ..special.closed_forms import Form, total
from ..special.remainders import Kinds, closed_form
from ..steps import step
from ..writing import presentation
from .euler import euler_integral
from .integral import DefiniteIntegral, Primitive


def _require_nonzero(constant: Tree, binders: Binders, context: Context) -> None:
    for base in (u for u in above(constant) if not u.varies):
        if vanishes(base, binders_of(base, binders), context):
            if is_number(base):
                raise Unresolved("a denominator of the antiderivative is zero")
            raise Undecided(base, is_zero_test=True)


def _require_defined(tree: Tree, context: Context, binders: Binders = ()) -> None:
    """Require that no constant denominator vanishes, and that no polynomial loses a root."""
    if tree.value == "root_sum":
        polynomial, bound, body = tree.arguments
        _require_nonzero(coefficients(polynomial, bound)[-1], binders, context)
        _require_defined(body, context, (*binders, (polynomial, bound)))
        return
    for argument in tree.arguments:
        _require_defined(argument, context, binders)
    if divides(tree) or tree.value == "log":
        _require_nonzero(tree.arguments[0], binders, context)


def defined(function: Tree, context: Context) -> Tree:
    """Return an antiderivative's normal form, once it is proved to be one for these parameters."""
    function = opened(function)
    _require_defined(function, context)
    return context.simplified(function)


def of_entire_function(integral: DefiniteIntegral) -> Tree | None:
    """Substitute finite limits, in either order, if nothing is singular anywhere."""
    ends = integral.start, integral.stop
    if any(map(infinite_side, ends)) or not is_entire(integral.function):
        return None
    primitive = integral.primitive
    if primitive is None or primitive.remainder != ZERO or primitive.excluded:
        return None
    with suppress(Unresolved):
        if is_entire(function := defined(primitive.elementary, integral.context)):
            low, high = (substituted(function, {integral.x: end}) for end in ends)
            return difference(high, low)
    return None


def _is_off(indicator: Tree, interval: Interval) -> bool:
    """Tell whether a locally constant function vanishes on a cell."""
    return indicator != ONE and interval.outer.require_zero_test(
        interval.at(indicator, interval.inner)
    )


def _is_complete(form: Form, interval: Interval) -> bool:
    """Tell whether Gauss's function is taken between its singular points, so that it gives Beta."""
    context = interval.outer
    for z in (n.arguments[-1] for n in total(form).nodes() if n.value == "hypergeometric"):
        parts = cells(context.simplified(z), interval)
        for value in (limit(parts[0], 1), limit(parts[-1], -1)):
            if not (
                infinite_side(value) or value == ZERO or context.is_zero(difference(value, ONE))
            ):
                return False
    return True


def _closed_form(
    piece: Piece, primitive: Primitive, interval: Interval, kinds: Kinds
) -> Form | None:
    """Choose the special functions. Euler's integrals come first, unless Legendre's are plainer."""
    assert primitive.pieces is not None
    site, curve = guess_site(primitive.pieces, interval), piece.differential.curve
    gauss = closed_form(piece, site, Kinds(elliptic=False, gauss=True)) if kinds.gauss else None
    if gauss is None or not _is_complete(gauss, interval):
        return closed_form(piece, site, kinds)
    if kinds.elliptic and curve.degree == 2 and curve.genus == 1:
        elliptic = closed_form(piece, site, Kinds(elliptic=True, gauss=False))
        found = [node for node in total(elliptic or []).nodes() if node.value in ELLIPTIC]
        if [(n.value, n.arguments[-1].kind) for n in found] == [("elliptic_f", "number")]:
            return elliptic
    return gauss


def _of_remainder(
    integral: DefiniteIntegral, primitive: Primitive, interval: Interval
) -> tuple[Tree, Tree]:
    """Return the integral over a cell of the pieces that have closed forms, and the rest."""
    assert primitive.pieces is not None
    values, left, kinds = [], [], integral.means.kinds
    for case, piece in ((c, piece) for c in primitive.pieces.cases for piece in c.pieces):
        remainder = piece.decomposition.logarithmic.remainder
        if not remainder or _is_off(opened(piece.indicator), interval):
            continue
        rest, value = presentation.by_users_variable(case, piece, remainder), None
        # The point at which a form is chosen may be a degenerate one, and then none is.
        with suppress(Unresolved, UndefinedIntegrand, ZeroDivisionError):
            if (form := _closed_form(piece, primitive, interval, kinds)) is not None:
                value = change(defined(total(form), integral.context), interval)
            elif kinds.gauss:
                defined(rest, integral.context)
                value = euler_integral(piece, interval)
        values.append(ZERO if value is None else value)
        left.append(rest if value is None else ZERO)
    return collected(*values), defined(add(*left), integral.context)


def _value(
    integral: DefiniteIntegral, primitive: Primitive, intervals: list[Interval]
) -> Tree | None:
    context, function = integral.context, primitive.elementary
    if not all(_is_off(opened(u), part) for u in primitive.excluded for part in intervals):
        return None
    if primitive.remainder != ZERO and primitive.pieces is None:
        form, left = primitive.special() if primitive.special else (ZERO, ONE)
        if left != ZERO:
            return None
        function = add(function, form)
    step("the jumps and the limits of the antiderivative")
    function = defined(function, context)
    values = [change(function, part) for part in intervals]
    if primitive.remainder == ZERO or primitive.pieces is None:
        return collected(*values)
    pairs = [_of_remainder(integral, primitive, part) for part in intervals]
    lefts = [(left, part) for (_, left), part in zip(pairs, intervals, strict=True) if left != ZERO]
    if any(next(poles(cells(left, part)), None) for left, part in lefts):
        # The two parts are infinite, and only their sum is not.
        return None
    is_whole = len(lefts) == len(intervals) and all(left == lefts[0][0] for left, _ in lefts)
    if is_whole and all(is_number(part.low) for part in intervals[1:]):
        lefts = [(lefts[0][0], integral.interval)]
    return collected(*values, *(value for value, _ in pairs), *(held(*pair) for pair in lefts))


def by_antiderivative(integral: DefiniteIntegral) -> Tree | None:
    """Add up the changes of an antiderivative. What has no closed form stays an integral."""
    step("the poles in the interval")
    parts = integral.convergent_cells
    if parts is None or integral.primitive is None:
        return None
    with suppress(Unresolved, UndefinedIntegrand, SomeRootsVanish):
        return _value(integral, integral.primitive, [cell.interval for cell in parts])
    return None
