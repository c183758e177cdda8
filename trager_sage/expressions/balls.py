"""Values of trees in Arb's ball arithmetic, at its current precision.

A part whose ball contains zero is taken to be zero, which puts real values on the right side of
a branch cut. That needs a precision far above any cancellation, and it is no proof.
It chooses forms and finds points; a zero that decides a result is then proved in the field.
"""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import add as plus
from operator import mul as times
from zlib import crc32

import sage.all as sage
from flint import acb, acb_poly, arb, ctx, fmpq, fmpz
from sage.all import QQ, SR, ComplexField
from sage.structure.element import Element

from ..function_fields.constants import to_fmpq
from .functions import by_logarithms, cut_functions
from .tree import PI, E, Tree

Values = dict[Tree, acb]
"""A ball for each symbol and variable."""

ELLIPTIC = {
    "elliptic_f": acb.elliptic_f,
    "elliptic_e": acb.elliptic_e_inc,
    "elliptic_pi": acb.elliptic_pi_inc,
}
ELLIPTIC_BITS = 96
TINY = 2.0**-16


def guess_settled(value: acb) -> acb:
    """Replace each part that may be zero by zero."""
    return acb(*(0 if part.contains(0) else part for part in (value.real, value.imag)))


def of_number(value: Element, bits: int | None = None) -> acb:
    """Return a ball for a number of Sage's, or for an expression without symbols."""
    try:
        near = ComplexField(ctx.prec + 60)(value.n(bits or ctx.prec + 60))
    except TypeError:
        raise ValueError(f"the constant {value} has no numerical value") from None
    centre = acb(*(to_fmpq(part.exact_rational()) for part in (near.real(), near.imag())))
    error = arb(0, abs(centre).upper() * arb(2) ** -ctx.prec)
    return guess_settled(centre + acb(error, error))


def _constant(tree: Tree, values: Values) -> acb:
    if (own := values.get(Tree("symbol", tree.value))) is not None and tree not in (PI, E):
        return own
    if tree.value in ("pi", "e"):
        return acb.pi() if tree.value == "pi" else acb(1).exp()
    centres = (values[Tree("symbol", repr(symbol))].mid() for symbol in tree.source.variables())
    return _value_at(
        tree, tuple((str(z.real.fmpq()), str(z.imag.fmpq())) for z in centres), ctx.prec
    )


@lru_cache(maxsize=256)
def _value_at(tree: Tree, centres: tuple[tuple[str, str], ...], precision: int) -> acb:
    """Return a function's value. One of the user's own stands for any positive number."""
    pairs = zip(tree.source.variables(), centres, strict=True)
    point = {symbol: QQ(u) + QQ(v) * SR(sage.I) for symbol, (u, v) in pairs}
    stand_in = acb(fmpq(crc32(tree.value.encode()) + 2**30, 2**32 + 15))
    try:
        value = tree.source.subs(point)
    except AttributeError:
        # Sage cannot put a number for the variable of an indefinite integral.
        return stand_in
    except RuntimeError:
        # Sage cannot raise a number to an exact exponent of such a height.
        value = tree.source.subs({s: v.n(precision + 200) for s, v in point.items()})
    try:
        found = of_number(value)
        if not abs(found) < TINY:
            return found
        # Rounding errors in the arguments may be all that there is of a tiny value.
        finer = of_number(value, ctx.prec + 120)
        return found if abs(finer - found) < abs(finer) else acb(0)
    except ValueError:
        if tree.kind == "algebraic":
            raise
        return stand_in


def cut_function(tree: Tree) -> Tree:
    """Return what is real and negative exactly on the cut of a logarithm or an inverse function."""
    return cut_functions(tree)[0]


def guess_roots(polynomial: Tree, bound: Tree, values: Values) -> list[acb]:
    """Return the roots of a squarefree polynomial in the symbol ``bound``."""
    inner = guess_ball(polynomial, {**values, bound: acb_poly([0, 1])})
    found = inner.roots(tol=arb(2) ** -(3 * ctx.prec // 4), maxprec=4 * ctx.prec)
    return [guess_settled(root) for root in found]


def guess_ball(tree: Tree, values: Values) -> acb:
    """Return the principal value of a tree. A polynomial may be evaluated at a polynomial."""
    kind, value = tree.kind, tree.value
    if kind == "number":
        return acb(value)
    if kind in ("symbol", "variable"):
        return values[tree]
    if not tree.arguments:
        return _constant(tree, values)
    if kind == "call":
        return _call(tree, values)
    arguments = [guess_ball(argument, values) for argument in tree.arguments]
    if kind != "power":
        return reduce(plus, arguments) if kind == "add" else reduce(times, arguments) * acb(value)
    if value.q == 1 and value > 0:
        return arguments[0] ** int(value)
    base = guess_settled(arguments[0])
    if base.is_zero():
        if value < 0:
            raise ZeroDivisionError("division by zero")
        return base
    return base.root(int(value.q)) ** int(value.p)


def _call(tree: Tree, values: Values) -> acb:
    name = tree.value
    if name == "root_sum":
        polynomial, bound, body = tree.arguments
        return sum(
            guess_ball(body, {**values, bound: t}) for t in guess_roots(polynomial, bound, values)
        )
    if name.startswith("arc"):
        return guess_ball(by_logarithms(tree), values)
    arguments = [guess_settled(guess_ball(argument, values)) for argument in tree.arguments]
    if name == "hypergeometric":
        a, b, z = arguments
        return z.hypgeom_2f1(a, b, b + 1)
    if name == "beta":
        a, b = arguments
        return a.gamma() * b.gamma() * (a + b).rgamma()
    if name == "pow":
        return arguments[0] ** arguments[1]
    if name == "abs":
        return acb(abs(arguments[0]))
    if name not in ELLIPTIC:
        return getattr(arguments[0], name)()
    with ctx.workprec(ELLIPTIC_BITS):
        rounded = [(+argument).mid() for argument in arguments]
        return _elliptic(name, tuple((z.real.man_exp(), z.imag.man_exp()) for z in rounded))


@lru_cache(maxsize=256)
def _elliptic(name: str, arguments: tuple[tuple[tuple[fmpz, fmpz], ...], ...]) -> acb:
    """Arb integrates numerically for a complex characteristic, so values are worth keeping."""
    with ctx.workprec(ELLIPTIC_BITS + 40):
        value = ELLIPTIC[name](*(acb(*map(arb, parts)) for parts in arguments))
    if not value.is_finite():
        raise ArithmeticError(f"Arb cannot evaluate {name} here")
    return value


def guess_has_real_pole(tree: Tree, x: Tree) -> bool:
    """Tell whether a quotient of polynomials without parameters has a real pole."""
    nodes = list(tree.nodes())
    if any(node.kind in ("symbol", "constant") and node not in (PI, E) for node in nodes):
        return False
    with ctx.workprec(128):
        for node in nodes:
            if node.kind == "power" and node.value < 0 and node.varies:
                try:
                    if any(root.imag.is_zero() for root in guess_roots(node.arguments[0], x, {})):
                        return True
                except ValueError:
                    # Arb could not tell the roots apart.
                    return True
    return False
