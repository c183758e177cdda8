"""Where a complex function of a real variable vanishes, or meets the real axis.

Those points are zeros of its imaginary part. A function ``A + c*B``, with real ``A`` and ``B``,
moves on a line, so it needs only the zeros of ``B`` and of its norm, whatever root ``c`` is. Any
other algebraic function equals its conjugate there, so a discriminant vanishes.
"""

from __future__ import annotations

from ..expressions.complex_parts import is_explicit, real_and_imaginary
from ..expressions.context import Context
from ..expressions.functions import calls, has_call
from ..expressions.opening import written
from ..expressions.signs import REAL
from ..expressions.sums import collected, terms_in
from ..expressions.tree import UNIT, ZERO, Tree, free_symbols, mul, power, product, scale, split
from ..expressions.tree_ring import conjugate_product, is_tractable, ring_of
from ..reading.elimination import Binders
from .interval import Interval, Unresolved
from .zeros import Watch, algebraic_points, kept_points, zeros

PLAIN_GROWTH = 3
"""An imaginary part is tried first if it is larger than its function by less than this factor."""


def binders_of(tree: Tree, binders: Binders) -> Binders:
    """Return the sums whose roots a tree depends on."""
    used, found = free_symbols(tree), []
    for polynomial, bound in reversed(binders):
        if bound in used:
            found.append((polynomial, bound))
            used |= free_symbols(polynomial)
    return tuple(found[::-1])


def norm(tree: Tree, binders: Binders, context: Context) -> Tree | None:
    """Return the product of a numerator over all the roots, and over its complex constants."""
    whole: Tree | None = tree
    for polynomial, bound in (*reversed(binders), (ZERO, ZERO)):
        whole = whole and conjugate_product(
            whole, lambda root: not (root.varies or context.is_plainly_real(root))
        )
        if whole is None or polynomial == ZERO:
            break
        ring = ring_of([whole, polynomial], [bound])
        if any(bound in free_symbols(atom) for atom in ring.atoms[1:]) or not is_tractable(whole):
            return None
        whole = ring.tree(ring.polynomial(whole).resultant(ring.polynomial(polynomial), 0))
    return whole


def direction(function: Tree, context: Context) -> tuple[Tree, Tree] | None:
    """Return ``c`` and ``B``, if a function is ``A + c*B`` with real functions ``A`` and ``B``."""
    pairs = []
    for monomial, coefficient in terms_in(function).items():
        powers = split(monomial)[1].items()
        real = product(UNIT, {b: e for b, e in powers if context.is_plainly_real(power(b, e))})
        rest = mul(monomial, power(real, -1))
        if rest.varies:
            return None
        pairs += [(rest, scale(real, coefficient))] if rest.kind != "number" else []
    if len({c for c, _ in pairs}) == 1:
        return pairs[0][0], collected(*(real for _, real in pairs))
    moving = {product(UNIT, {b: e for b, e in split(w)[1].items() if b.varies}) for _, w in pairs}
    if len(moving) != 1:
        return None
    (real,) = moving
    return collected(*(mul(c, w, power(real, -1)) for c, w in pairs)), real


def explicit_parts(function: Tree, context: Context) -> tuple[Tree, Tree] | None:
    """Return the real and the imaginary part, if each is a formula in the variable."""
    parts = real_and_imaginary(function, context)
    nodes = (node for part in parts for node in calls(part))
    return None if any(node.value in ("real_part", "imag_part") for node in nodes) else parts


def _on_line(watch: Watch, interval: Interval) -> list[Tree] | None:
    found = direction(watch.function, interval.context)
    whole = found and norm(watch.function, watch.binders, interval.context)
    if not (found and whole and interval.context.is_plainly_real(whole)):
        return None
    factor = Watch(found[0], REAL, watch.binders)
    is_off_axis = factor.is_ordinary_at(ZERO, interval) and not factor.has_parameters
    return zeros(found[1], interval, watch) + ([] if is_off_axis else zeros(whole, interval, watch))


def special_points(watch: Watch, interval: Interval) -> list[Tree]:
    """Return inner points between which a function is either never special, or always real."""
    function, context = watch.function, interval.context
    if watch.is_ordinary_in(interval):
        return []
    parts = None if watch.binders else explicit_parts(function, context)
    is_plain = (
        parts is not None and is_explicit(parts[1]) and parts[1].size < PLAIN_GROWTH * function.size
    )
    if not is_plain and (found := _on_line(watch, interval)) is not None:
        return found
    if parts and (is_explicit(parts[1]) or has_call(function) or watch.has_parameters):
        return zeros(parts[1], interval, watch)
    if watch.is_ordinary_by_pieces(interval):
        return []
    if has_call(function):
        raise Unresolved(f"cannot tell where {written(function)} is real")
    is_real = -1 not in watch.special and not watch.has_parameters
    return kept_points(
        algebraic_points(function, interval, watch, is_real=is_real), interval, watch
    )
