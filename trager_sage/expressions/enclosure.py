"""Balls that provably hold the principal values of opened trees, at Arb's current precision.

Nothing is rounded to zero. A part is exactly zero only if the arithmetic keeps it so, or if a
separation bound proves it. Where no value can be enclosed, the ball is not finite.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache, reduce
from operator import add as plus
from operator import mul as times

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from .from_sage import read
from .functions import by_logarithms
from .heads import head_name
from .opening import PARTS, opened
from .root_of import algebraic_ball, defining_polynomial
from .separation import is_algebraic, separation
from .sums import terms_in
from .tree import Tree, free_symbols, split
from .tree_ring import TreeRing

Balls = Mapping[Tree, acb]
"""A ball for each symbol and variable."""

MOST_BITS = 2**17
"""No proof is tried that needs a higher precision."""
UNKNOWN = acb("nan", "nan")
_CONSTANTS = {
    "pi": arb.pi,
    "e": arb.const_e,
    "euler_gamma": arb.const_euler,
    "catalan": arb.const_catalan,
}
_OF_ARB = ("gamma", "erf", "erfc", "zeta")
_ON_REALS = {"arctan": "atan", "arcsinh": "asinh", "arcsin": "asin", "arctanh": "atanh"}


def is_off_cut(value: acb) -> bool:
    """Tell whether a ball avoids zero and the negative axis."""
    return bool(value.real > 0 or value.imag > 0 or value.imag < 0)


def _has_no_remainder(tree: Tree) -> bool:
    """Tell whether a polynomial in one algebraic number is a multiple of that number's own."""
    atoms, whole = {node for node in tree.nodes() if node.kind == "algebraic"}, fmpq_poly()
    if len(atoms) != 1:
        return False
    for monomial, c in terms_in(tree).items():
        powers = split(monomial)[1]
        if not all(base in atoms and e > 0 and e.q == 1 for base, e in powers.items()):
            return False
        whole += fmpq_poly([c]).left_shift(int(sum(powers.values())))
    return bool(whole % fmpq_poly(list(map(int, defining_polynomial(atoms.pop().source)))) == 0)


@lru_cache(maxsize=1024)
def has_zero_part(tree: Tree, *, is_imaginary: bool) -> bool:
    """Tell whether an algebraic number, or its imaginary part, is proved to vanish."""
    bits = separation(tree, of_imaginary_part=is_imaginary)
    for precision in (256, bits + 256, 4 * bits + 1024):
        with ctx.workprec(min(precision, MOST_BITS)):
            value = enclose(tree, {})
            size = abs(value.imag if is_imaginary else value)
            if size < arb(2) ** -bits:
                return True
            if size > 0:
                return False
            if bits > MOST_BITS:
                break
    return _has_no_remainder(tree)


def _argument(tree: Tree, values: Balls) -> acb:
    """Enclose what stands in a function with a cut, on the axis if it provably lies there."""
    value = enclose(tree, values)
    if is_off_cut(value) or value.imag.is_zero() or not is_algebraic(tree):
        return value
    return acb(value.real) if has_zero_part(tree, is_imaginary=True) else value


def root_balls(polynomial: Tree, bound: Tree, values: Balls) -> list[acb]:
    """Enclose the roots of a squarefree polynomial. Those that are provably real are so."""
    ring = TreeRing.of_polynomials([polynomial], [bound])
    row = ring.coefficients(ring.polynomial(polynomial))
    if all(c.kind == "number" for c in row):
        return [root for root, _ in fmpq_poly([c.value for c in row]).complex_roots()]
    balls = [enclose(c, values) for c in row]
    if not all(c.is_finite() for c in balls) or balls[-1].contains(0):
        return [UNKNOWN]
    try:
        found = acb_poly(balls).roots(tol=arb(2) ** -(ctx.prec // 2), maxprec=4 * ctx.prec)
    except ValueError:
        return [UNKNOWN]
    if not all(c.imag.is_zero() for c in balls):
        return list(found)
    # The conjugate of a root is a root.
    mirrors = [[w for w in found if w.overlaps(z.conjugate())] for z in found]
    pairs = zip(found, mirrors, strict=True)
    return [acb(z.real) if len(near) == 1 and near[0] is z else z for z, near in pairs]


def enclose(tree: Tree, values: Balls) -> acb:
    """Return a ball that holds the value of a tree at every point of some balls."""
    kind, value = tree.kind, tree.value
    if kind == "number":
        return acb(value)
    if kind in ("symbol", "variable"):
        return values.get(tree, UNKNOWN)
    if kind == "algebraic":
        return algebraic_ball(tree.source)
    if kind == "constant":
        return acb(_CONSTANTS[value]()) if value in _CONSTANTS else _leaf(tree, values)
    if kind == "call":
        return _call(tree, values)
    if kind == "power":
        return _power(tree, values)
    parts = [enclose(argument, values) for argument in tree.arguments]
    return reduce(plus, parts) if kind == "add" else reduce(times, parts) * acb(value)


def _leaf(tree: Tree, values: Balls) -> acb:
    head = tree.source.operator()
    if head is None or head_name(head) not in _OF_ARB or len(tree.source.operands()) != 1:
        return UNKNOWN
    return getattr(enclose(opened(read(tree.source.operands()[0], {})), values), head_name(head))()


def _power(tree: Tree, values: Balls) -> acb:
    if tree.bottom == 1:
        return enclose(tree.arguments[0], values) ** tree.top
    base = _argument(tree.arguments[0], values)
    if base.is_finite() and base.contains(0) and tree.top > 0:
        size = arb(0, (base.abs_upper() ** arb(tree.value)).upper())
        return base if base.is_zero() else acb(size, size)
    if tree.bottom == 2:
        return base.sqrt() ** tree.top
    return (base.log() * acb(tree.value)).exp()


def _step(name: str, arguments: list[acb]) -> acb:
    if not all(z.is_finite() and z.imag.is_zero() for z in arguments):
        return UNKNOWN
    reals = [z.real for z in arguments]
    if name in ("max", "min"):
        return acb(reduce(getattr(arb, name), reals))
    if name in ("sgn", "floor", "ceil"):
        return acb(getattr(reals[0], name)())
    if reals[0] < 0 or reals[0] > 0 or (name == "unit_step" and reals[0].is_zero()):
        return acb(int(reals[0] >= 0))
    return acb(arb(0.5, 0.5))


def _call(tree: Tree, values: Balls) -> acb:
    name, first = tree.value, tree.arguments[0]
    if name == "root_sum":
        _, bound, body = tree.arguments
        found = root_balls(first, bound, values)
        return sum((enclose(body, {**values, bound: root}) for root in found), acb(0))
    if name == "log":
        return _argument(first, values).log()
    if name == "pow":
        return _argument(first, values) ** enclose(tree.arguments[1], values)
    z, *others = (enclose(argument, values) for argument in tree.arguments)
    if name in _ON_REALS and z.imag.is_zero():
        if name in ("arctan", "arcsinh") or abs(z.real) < 1:
            return acb(getattr(z.real, _ON_REALS[name])())
    if name.startswith("arc"):
        return enclose(by_logarithms(tree), values)
    if name in PARTS:
        return acb(abs(z) if name == "abs" else getattr(z, name[:4]))
    if name in ("sgn", "floor", "ceil", "max", "min", "heaviside", "unit_step"):
        return _step(name, [z, *others])
    if name == "parity":
        return acb(z.real.cos_pi())
    if name == "beta":
        return z.gamma() * others[0].gamma() * (z + others[0]).rgamma()
    return UNKNOWN if others or not hasattr(z, name) else getattr(z, name)()


def is_number(tree: Tree) -> bool:
    """Tell whether a tree has neither a variable nor a parameter."""
    return not tree.varies and not free_symbols(tree)
