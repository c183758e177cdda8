"""How large a tree is once it is multiplied out, so that a hopeless one is refused at once."""

from __future__ import annotations

from collections import Counter
from math import comb, log10, prod

from flint import fmpq

from ..bounds import check_limit, limits
from .tree import Tree, power

_SMALL_DEGREE = 20
"""Up to this degree the terms are not counted."""
_TERM = 100
"""A term takes the room of so many digits, besides those of its coefficient."""
_HUGE = 10**30
_DIGIT = log10(2)


def _digits(tree: Tree) -> float:
    """Return about the number of digits of a tree's own rational value."""
    return (max(abs(tree.top), tree.bottom).bit_length() - 1) * _DIGIT


def _measured(tree: Tree, room: int = 1) -> tuple[int, float]:
    """Return bounds on the degree and on the digits of a coefficient, or refuse the tree.

    Its numbers may have some times the usual ``room``.
    """
    kind = tree.kind
    if not tree.arguments:
        return (0, _digits(tree)) if kind == "number" else (1, 0)
    if kind == "power":
        degree, digits = _measured(tree.arguments[0], room)
        top = abs(tree.top)
        degree, digits = -(-degree * top // tree.bottom), digits * _at_most_huge(top, tree.bottom)
    else:
        degrees, sizes = zip(*[_measured(part, room) for part in tree.arguments], strict=True)
        if kind == "mul":
            degree, digits = sum(degrees), sum(sizes) + _digits(tree)
        elif kind == "add":
            degree, digits = max(degrees), max(sizes) + log10(len(sizes))
        else:
            # A function's value is one more symbol.
            return max(1, *degrees), 0
    if degree > limits.degree:
        check_limit("degree", degree)
    if kind == "power" and top > tree.bottom and digits > room * limits.digits:
        check_limit("digits", int(digits))
    if degree > _SMALL_DEGREE and kind != "add":
        check_limit("expansion", _terms(tree)[0] * (_TERM + int(digits)))
    return degree, digits


def _at_most_huge(top: int, bottom: int) -> float:
    return top / bottom if top < _HUGE * bottom else _HUGE


def _terms(tree: Tree) -> tuple[int, int, Counter[Tree]]:
    """Bound a polynomial's number of terms, its total degree and its degree in each symbol."""
    if not any(n.kind in ("symbol", "variable", "constant") for n in tree.nodes()):
        return 1, 0, Counter()
    if tree.kind not in ("add", "mul", "power"):
        return 1, 1, Counter([tree])
    parts = [_terms(argument) for argument in tree.arguments]
    counts, totals, degrees = [p[0] for p in parts], [p[1] for p in parts], Counter[Tree]()
    if tree.kind == "power":
        whole = abs(tree.top) // tree.bottom
        count, total = comb(counts[0] + whole - 1, min(whole, counts[0] - 1)), totals[0] * whole
        degrees.update({symbol: degree * whole for symbol, degree in parts[0][2].items() if whole})
        if tree.is_radical():
            total, degrees[Tree("call", "root", tree.arguments)] = total + 1, 1
    else:
        is_sum = tree.kind == "add"
        count, total = (sum(counts), max(totals)) if is_sum else (prod(counts), sum(totals))
        for part in parts:
            degrees = degrees | part[2] if is_sum else degrees + part[2]
    dense = comb(total + len(degrees), len(degrees))
    return min(count, dense, prod(d + 1 for d in degrees.values())), total, degrees


def checked(tree: Tree) -> Tree:
    """Return a tree, unless it passes one of the limits."""
    check_limit("expansion", tree.size * 10 * _TERM)
    _measured(tree)
    return tree


def checked_power(base: Tree, exponent: fmpq) -> Tree:
    """Return a power, which is refused before its numbers are computed if it is too large."""
    if abs(exponent) > 1:
        _measured(Tree("power", exponent, (base,)))
    return power(base, exponent)


def check_binomial(top: Tree, bottom: Tree) -> None:
    """Refuse a binomial coefficient that is too long a product. Sage multiplies it out."""
    if bottom.kind != "number" or bottom.bottom != 1:
        return
    if top.kind != "number":
        check_limit("degree", bottom.top)
        return
    is_natural = top.bottom == 1 and top.top >= 0
    factors = min(bottom.top, top.top - bottom.top) if is_natural else bottom.top
    bits = (abs(top.top) + abs(factors) * top.bottom).bit_length()
    check_limit("expansion", factors * bits * _TERM // 10)


def check_at(tree: Tree, x: Tree, point: Tree) -> None:
    """Refuse a point at which a function would pass the limits."""

    def unevaluated(node: Tree) -> Tree:
        if node == x or not node.varies:
            return point if node == x else node
        parts = tuple(map(unevaluated, node.arguments))
        if node.kind == "call" and node.value == "pow" and all(p.kind == "number" for p in parts):
            return Tree("power", parts[1].value, parts[:1])
        return Tree(node.kind, node.value, parts)

    # One value costs far less than a polynomial with such coefficients.
    _measured(unevaluated(tree), room=100)
