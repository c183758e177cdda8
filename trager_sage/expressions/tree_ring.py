"""Trees as quotients of polynomials in some of their parts."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from math import lcm
from operator import mod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .tree import ONE, ZERO, Tree, add, call, mul, power, rewrite, scale, split

MOST_SIZE, MOST_DEGREE = 1500, 400


class TreeRing:
    """The polynomials over the rationals in some ``atoms``, with no relation among them.

    A radical that is not an atom is read as a power of the atom that is a root of its base.
    """

    def __init__(self, atoms: Sequence[Tree]) -> None:
        self.atoms = list(atoms)
        self.context = fmpq_mpoly_ctx.get(("v", max(len(self.atoms), 1)), "lex")
        self._generators = dict(zip(self.atoms, self.context.gens(), strict=False))
        self._roots = {atom.arguments[0]: atom for atom in self.atoms if atom.is_radical()}

    @classmethod
    def of_polynomials(cls, trees: Sequence[Tree], first: Sequence[Tree] = ()) -> TreeRing:
        """Return a ring in which some trees are polynomials, with these atoms in front."""
        found = dict.fromkeys(n for tree in trees for n in tree.nodes() if _is_atom(n))
        # An order by name makes the sign of a factor the same wherever it arises.
        rest = sorted((a for a in found if a not in first), key=lambda a: (a.size, str(a.value)))
        return cls([*first, *rest])

    def fraction(self, tree: Tree) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Return the numerator and the denominator."""
        one = self.context.constant(1)
        if tree in self._generators:
            return self._generators[tree], one
        if tree.kind == "power":
            (base,), exponent = tree.arguments, tree.value
            if exponent.q != 1:
                base, exponent = self._roots[base], exponent / self._roots[base].value
            top, bottom = self.fraction(base)[:: 1 if exponent > 0 else -1]
            return top ** abs(int(exponent)), bottom ** abs(int(exponent))
        top, bottom = one * (0 if tree.kind == "add" else tree.value), one
        for a, b in map(self.fraction, tree.arguments):
            top, bottom = top * a if tree.kind == "mul" else top * b + a * bottom, bottom * b
            if not bottom.is_one():
                common = top.gcd(bottom)
                top, bottom = top / common, bottom / common
        return top, bottom

    def polynomial(self, tree: Tree) -> fmpq_mpoly:
        """Return the numerator."""
        return self.fraction(tree)[0]

    def tree(self, polynomial: fmpq_mpoly) -> Tree:
        """Return the tree of a polynomial."""
        terms = [
            scale(mul(*(power(a, int(e)) for a, e in zip(self.atoms, m, strict=False) if e)), c)
            for m, c in polynomial.terms()
        ]
        return add(*terms or [ZERO])

    def coefficients(self, polynomial: fmpq_mpoly) -> list[Tree]:
        """Return the coefficients of the powers of the first atom."""
        found = []
        while not polynomial.is_zero():
            polynomial, part = divmod(polynomial, self.context.gen(0))
            found.append(self.tree(part))
        return found


def _is_atom(tree: Tree) -> bool:
    if tree.kind == "power":
        return _is_root_or_inverse(tree)
    return tree.kind not in ("number", "add", "mul")


def factors_of(tree: Tree) -> Iterator[Tree]:
    """Yield the irreducible factors of a tree, and of the bases of its powers."""
    ring = TreeRing.of_polynomials([tree])
    for factor, _ in ring.polynomial(tree).factor()[1]:
        found = ring.tree(factor)
        yield from factors_of(found.arguments[0]) if found.kind == "power" else [found]


def ring_of(trees: Sequence[Tree], first: Sequence[Tree] = ()) -> TreeRing:
    """Return a ring in which some trees, and the bases of their outer roots, are quotients."""
    indices: dict[Tree, int] = {}
    for atom in (atom for tree in trees for atom in outer_atoms(tree)):
        base, index = (atom.arguments[0], int(atom.value.q)) if atom.is_radical() else (atom, 1)
        indices[base] = lcm(indices.get(base, 1), index)
    roots = [Tree("power", fmpq(1, n), (base,)) for base, n in indices.items() if n > 1]
    plain = (atom for part in (*trees, *indices) for atom in outer_atoms(part))
    inner = dict.fromkeys(atom for atom in plain if not atom.is_radical())
    atoms = [*roots, *sorted(inner, key=lambda a: (not a.varies, a.size, str(a.value)))]
    return TreeRing([*first, *(atom for atom in atoms if atom not in first)])


def conjugate_product(tree: Tree, is_moved: Callable[[Tree], bool]) -> Tree | None:
    """Return the product of a numerator's conjugates over some roots, unless it is large."""
    while roots := [atom for atom in outer_atoms(tree) if atom.is_radical() and is_moved(atom)]:
        (base,) = max(roots, key=lambda root: root.arguments[0].size).arguments
        ring = ring_of([tree, base])
        root = next(atom for atom in ring.atoms if atom.is_radical() and atom.arguments == (base,))
        if tree.size * root.bottom > MOST_SIZE or not is_tractable(tree):
            return None
        (top, bottom), index = ring.fraction(base), ring.atoms.index(root)
        relation = ring.polynomial(root) ** root.bottom * bottom - top
        whole = ring.polynomial(tree).resultant(relation, index)
        tree = mul(*(ring.tree(q) for q, _ in whole.factor_squarefree()[1])) if whole else ZERO
    return tree


def factored(tree: Tree, *, is_expanded: bool = False) -> Tree:
    """Return a tree over one denominator, as a product of irreducibles or else multiplied out."""
    ring = ring_of([tree])
    roots = [atom for atom in ring.atoms if atom.is_radical()]
    relations = [
        ring.polynomial(root) ** int(root.value.q) - ring.polynomial(root.arguments[0])
        for root in roots
        if not any(map(_is_root_or_inverse, root.arguments[0].nodes()))
    ]

    def written(polynomial: fmpq_mpoly) -> Tree:
        if is_expanded or len(polynomial) > 200:
            return ring.tree(polynomial)
        unit, factors = polynomial.factor()
        return mul(Tree("number", unit), *(power(ring.tree(q), int(e)) for q, e in factors))

    def shorter(polynomial: fmpq_mpoly) -> Tree:
        forms = {str(p): p for p in (reduce(mod, relations, polynomial), polynomial)}
        return min(map(written, forms.values()), key=lambda form: form.size)

    top, bottom = map(shorter, ring.fraction(tree))
    return mul(top, power(bottom, -1))


def _is_root_or_inverse(tree: Tree) -> bool:
    return tree.kind == "power" and bool(tree.value.q != 1 or tree.value < 0)


def outer_atoms(tree: Tree) -> Iterator[Tree]:
    """Yield the parts of which a tree is a rational function."""
    if tree.kind in ("add", "mul") or (tree.kind == "power" and tree.value.q == 1):
        for argument in tree.arguments:
            yield from outer_atoms(argument)
    elif tree.kind != "number":
        yield tree


def _degree(tree: Tree) -> int:
    if tree.kind == "power":
        return _degree(tree.arguments[0]) * abs(tree.top) + tree.bottom - 1
    degrees = map(_degree, tree.arguments)
    return sum(degrees) if tree.kind == "mul" else max(degrees) if tree.kind == "add" else 1


def is_tractable(tree: Tree) -> bool:
    """Tell whether a tree is small enough to be brought over one denominator."""
    return tree.size <= MOST_SIZE and _degree(tree) <= MOST_DEGREE


def by_squares(tree: Tree) -> Tree:
    """Return a factored tree, shortened by Pythagoras's theorem for its waves if it can be."""
    nodes = (node for node in outer_atoms(tree) if node.kind == "call")
    for wave in dict.fromkeys(node for node in nodes if node.value[:3] in ("sin", "cos")):
        is_sine, suffix = wave.value.startswith("sin"), wave.value[3:]
        other = power(call(("cos" if is_sine else "sin") + suffix, *wave.arguments), 2)
        square = add(scale(other, 1 if suffix else -1), scale(ONE, -1 if suffix and is_sine else 1))
        sums = {base: e for base, e in split(tree)[1].items() if base.kind == "add" and e.q == 1}

        def lowered(node: Tree, wave: Tree = wave, square: Tree = square) -> Tree | None:
            if node.kind == "power" and node.arguments == (wave,) and node.bottom == 1 < node.top:
                return mul(power(square, node.top // 2), power(wave, node.top % 2))
            return node if node.kind == "call" or node.is_radical() else None

        for side in (1, -1):
            part = mul(*(power(base, e * side) for base, e in sums.items() if e * side > 0))
            whole = factored(part, is_expanded=True) if wave in part.nodes() else ONE
            if (moved := rewrite(whole, lowered)) != whole and (
                new := factored(moved)
            ).size < part.size:
                tree = mul(tree, power(part, -side), power(new, side))
    return tree
