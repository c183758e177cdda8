"""How near to zero an algebraic number can be, if it is not zero.

Write it as a quotient ``U/L`` of algebraic integers, all of whose conjugates are at most ``u`` and
``l`` in size. The norm of ``U`` is a nonzero integer, so in a field of degree ``D`` the number is
at least ``1/(l*u^(D - 1))`` (Burnikel, Funke, Mehlhorn, Schirra and Schmitt, "A separation bound
for real algebraic expressions").

EXAMPLES::

    sage: from trager_sage.expressions.from_sage import read
    sage: from trager_sage.expressions.separation import separation
    sage: bits = separation(read(sqrt(2) - 99/70, {}))
    sage: bool(abs(sqrt(2) - 99/70) > 2^-bits)
    True
"""

from __future__ import annotations

from functools import lru_cache
from math import lcm, prod

from .opening import is_algebraic_cosine
from .root_of import defining_polynomial
from .tree import Tree


def is_algebraic(tree: Tree) -> bool:
    """Tell whether a tree is plainly an algebraic number."""
    if tree.kind in ("add", "mul", "power"):
        return all(map(is_algebraic, tree.arguments))
    return tree.kind in ("number", "algebraic") or is_algebraic_cosine(tree)


@lru_cache(maxsize=4096)
def _heights(tree: Tree) -> tuple[int, int]:
    """Return the bits of ``u`` and of ``l``."""
    if tree.kind == "call":
        return 1, 1
    if tree.kind == "algebraic":
        bits = max(int(c).bit_length() for c in defining_polynomial(tree.source))
        return bits + 1, bits
    parts = list(map(_heights, tree.arguments))
    if tree.kind == "add":
        below = sum(low for _, low in parts)
        return max(up - low for up, low in parts) + below + len(parts).bit_length(), below
    if tree.kind == "power":
        (up, low), index = parts[0], tree.bottom
        root = -(-(up + (index - 1) * low) // index)
        up, low = (root, low) if tree.top > 0 else (low, root)
        return up * abs(tree.top), low * abs(tree.top)
    parts.append(((abs(tree.top) - 1).bit_length(), (tree.bottom - 1).bit_length()))
    return sum(up for up, _ in parts), sum(low for _, low in parts)


def _degree(tree: Tree) -> int:
    indices: dict[Tree, int] = {}
    atoms, turns = set(), 1
    for node in tree.nodes():
        if node.is_radical():
            indices[node.arguments[0]] = lcm(indices.get(node.arguments[0], 1), node.bottom)
        elif node.kind == "algebraic":
            atoms.add(node)
        elif node.kind == "call":
            turns = lcm(turns, node.arguments[0].bottom)
    degrees = (len(defining_polynomial(atom.source)) - 1 for atom in atoms)
    return turns * prod(indices.values()) * prod(degrees)


def separation(tree: Tree, *, of_imaginary_part: bool = False) -> int:
    """Return ``n`` such that an algebraic number is zero if it is below ``2^-n`` in size."""
    (up, low), degree = _heights(tree), _degree(tree)
    if of_imaginary_part:
        up, low, degree = up + low + 1, 2 * low + 1, degree**2
    return low + (degree - 1) * up + 1
