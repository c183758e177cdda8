r"""
The functions that a tower needs, in their order, and every other function in terms of them.

A function needs those of its derivative, and no others: ``log(c*x^n)`` needs no power, and ``x^n``
no logarithm. Sines and cosines that occur only in polynomials become exponentials. Otherwise all
circular functions become rational in tangents, of half the angles where some are odd.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(x^2/(x*sin(x) + cos(x))^2, x)
    -(x*cos(x) - sin(x))/(x*sin(x) + cos(x))
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import lcm

from flint import fmpq

from ..expressions.from_sage import constant_logarithm, radical, value_of
from ..expressions.functions import (
    CIRCULAR,
    EXPONENTS,
    HYPERBOLIC,
    derivative,
    is_logarithm,
    logarithmic_derivative,
    total,
)
from ..expressions.sums_of_products import Vector, expanded, plus, summed
from ..expressions.tree import ONE, ZERO, Tree, call, mul, power, rewrite, scale
from .angles import Angle, multiple_angle
from .circular import Conic
from .exponents import (
    EXPONENTIALS,
    MARK,
    WAVES,
    Generator,
    Lattice,
    angle_of,
    by_exponentials,
    exponent_of,
    exponential,
    is_deep_root,
    preference,
)
from .pieces import Equations
from .reader import SameRadicand
from .substitution import variable_for
from .weights import Symbols

FAMILIES = {"cis": CIRCULAR, "cish": HYPERBOLIC}
_RANKS = {"root": 0, "variable": 0, "logarithm": 1, "tangent": 2, "exponential": 3}


@dataclass
class Relations:
    """What the fields have shown, and the trees do not.

    Some exponents are ``zeros``, some families of waves are ``complex``, and some functions have
    ``fixed`` values in the place of their weights. The ``constants`` are needed besides the trees'.
    """

    zeros: list[Vector] = field(default_factory=list)
    complex: set[str] = field(default_factory=set)
    fixed: Callable[[Tree], Tree | None] | None = None
    constants: list[Tree] = field(default_factory=list)
    radicands: list[SameRadicand] = field(default_factory=list)

    def copy(self) -> Relations:
        """Return relations to which more may be added."""
        return Relations(
            [*self.zeros], {*self.complex}, self.fixed, [*self.constants], [*self.radicands]
        )


@dataclass(frozen=True, eq=False)
class Atom:
    """A generator of a tower, of some ``kind``. The trees know it as ``node``.

    It ``needs`` its derivative, that of its exponent or its angle, its radicand, or its equation.
    """

    kind: str
    node: Tree
    needs: list[Tree]
    vector: Vector = field(default_factory=dict)
    conic: Conic | None = None


def _form_of(node: Tree) -> Tree | None:
    """Return the logarithm of which a sum is a linear function with constant coefficients."""
    for kind in ("add", "mul"):
        if node.kind == kind and len(moving := [p for p in node.arguments if p.varies]) == 1:
            node = moving[0]
        elif kind == "add":
            return None
    return node if is_logarithm(node) else None


class Plan:
    """The ``atoms`` of a ``tree``, the ``images`` of its other functions, and its ``constants``."""

    def __init__(
        self, tree: Tree, x: Tree, equations: Equations, symbols: Symbols, known: Relations
    ) -> None:
        self.tree, self.x, self.symbols, self.known = tree, x, symbols, known
        self.equations, self.slopes = dict(equations), {x: ONE}
        for y, row in equations:
            top = total(*(mul(self.slope(c), power(y, i)) for i, c in enumerate(row)))
            bottom = total(*(scale(mul(c, power(y, i - 1)), i) for i, c in enumerate(row) if i))
            self.slopes[y] = scale(mul(top, power(bottom, -1)), -1)
        self.images: dict[Tree, Tree] = {}
        self.indices: dict[Tree, int] = {}
        self.constants: dict[Tree, None] = dict.fromkeys(known.constants)
        self.waves: dict[Tree, tuple[str, Tree]] = {}
        """The atoms and the constants that are exponentials of angles."""
        self._needs: dict[Tree, list[Tree]] = {}
        self._depths: dict[Tree, int] = {}
        self._forms: dict[Tree, set[Tree]] = {}
        self._atoms: dict[Tree, Atom] = {}
        self._inner = set(known.complex)
        self._visit(tree, is_outer=True)
        count = 0
        while count != (count := len(self._needs)):
            self._atoms = {}
            for name in FAMILIES:
                self._plan_waves(name)
            self._plan_exponentials()
        self.atoms: list[Atom] = []
        self._order()

    def slope(self, tree: Tree) -> Tree:
        """Return the derivative of a tree."""
        return rewrite(derivative(tree, self.slopes), constant_logarithm)

    def same_root(self, tree: Tree) -> Tree | None:
        """Write a radical by that of an earlier radicand, of which its own is a multiple."""
        for same in self.known.radicands if tree.is_radical() else ():
            if same.base == tree.arguments[0]:
                return mul(radical(same.multiple, tree.value), power(same.other, tree.value))
        return None

    def _needed(self, node: Tree) -> list[Tree]:
        if node.kind != "call":
            return self.equations[node] if node.kind == "variable" else [node.arguments[0]]
        if node.value in ("exp", "pow"):
            return [rewrite(logarithmic_derivative(node, self.slopes), constant_logarithm)]
        return [
            self.slope(
                node
                if is_logarithm(node)
                else exponent_of(node)
                if node.value in WAVES
                else node.arguments[0]
            )
        ]

    def _visit(self, tree: Tree, *, is_outer: bool = False) -> int:
        """Note the functions and constants of a tree, and return how deeply they nest."""
        if not tree.varies:
            if tree.kind != "number":
                self.constants[tree] = None
            return 0
        if (log := tree if is_logarithm(tree) else _form_of(tree)) is not None:
            self._forms.setdefault(log, set()).add(tree)
            self.constants |= dict.fromkeys(n for n in _constant_parts(tree, log))
            tree = log
        elif tree.kind in ("add", "mul") or (tree.kind == "power" and tree.bottom == 1):
            is_outer = is_outer and (tree.kind != "power" or tree.top > 0)
            return max(self._visit(part, is_outer=is_outer) for part in tree.arguments)
        if tree == self.x:
            return 0
        if tree.is_radical():
            base = tree.arguments[0]
            if image := self.same_root(tree):
                self.images[tree] = image
                return self._visit(image)
            self.indices[base] = lcm(self.indices.get(base, 1), tree.bottom)
            tree = _root_key(base)
        for name, family in FAMILIES.items():
            if tree.value in family and not (is_outer and tree.value in family[:2]):
                self._inner.add(name)
        if tree not in self._needs:
            needs = self._needed(tree)
            self._depths[tree] = 1 + max(map(self._visit, needs))
            self._needs[tree] = needs
        return self._depths[tree]

    def _sorted(self, vectors: dict[Tree, Vector]) -> list[Tree]:
        def rank(node: Tree) -> tuple[object, ...]:
            return self._depths[node], node.value in WAVES, *preference(vectors[node]), node.size

        return sorted(vectors, key=rank)

    def weight(self, tree: Tree) -> Tree:
        """Return the constant that stands for a locally constant function."""
        tree = self.symbols.restored(tree)
        return (self.known.fixed and self.known.fixed(tree)) or self.symbols.new(tree)

    def _fixed(self, constant: Tree) -> Tree:
        """Return a new constant in the form that the fixed values have."""
        fixed = self.known.fixed
        return (fixed and constant.kind != "number" and fixed(constant)) or constant

    def _set_image(self, node: Tree, image: Tree) -> None:
        self.images[node] = image
        self._visit(image)

    def _plan_exponentials(self) -> None:
        nodes = [n for n in self._needs if n.kind == "call" and n.value in EXPONENTIALS]
        vectors = {n: expanded(exponent_of(n)) for n in nodes if not is_deep_root(n)}
        lattice = Lattice(self.known.zeros, carries_logarithms=True)
        for node in self._sorted(vectors):
            lattice.add(node, vectors[node])
        own = list(map(self._exponential_atom, lattice.basis))
        coordinates = {node: lattice.coordinates(node) for node in vectors}
        units: Vector = {}
        for _, carried in coordinates.values():
            units |= {m: units.get(m, fmpq(0)).gcd(c) for m, c in carried.items()}
        for node, (multiples, carried) in coordinates.items():
            if node not in self._atoms:
                factor = self._carried(carried, units, node.value)
                self._set_image(node, factor)
                self.images[node] = mul(factor, *map(power, own, multiples))
        self._atoms |= {
            n: Atom("exponential", n, self._needs[n]) for n in nodes if n not in vectors
        }

    def _exponential_atom(self, generator: Generator) -> Tree:
        node, name = generator.node, generator.node.value
        if generator.is_refined and name in WAVES:
            node = call(name, angle_of(generator.vector, name))
        elif generator.is_refined:
            node = exponential(generator.vector)
            node = node if node.kind == "call" else call("exp", summed(generator.vector))
        needs = self._needs.get(node) or self._needed(node)
        self._visit(needs[0])
        self.images.pop(node, None)
        self._atoms[node] = Atom("exponential", node, needs, generator.vector)
        if name in WAVES:
            self.waves[node] = name, node.arguments[0]
        return node

    def _carried(self, carried: Vector, units: Vector, name: str) -> Tree:
        """Return the exponential of what is carried. Each constant has one least power."""
        factors = [exponential({m: c for m, c in carried.items() if m.varies and m.value != MARK})]
        for monomial, c in carried.items():
            unit = units[monomial]
            if monomial.value == MARK:
                least = self.weight(exponential(plus({}, expanded(monomial.arguments[0]), unit)))
            elif monomial.varies:
                continue
            elif (least := exponential({monomial: unit})).kind == "constant" and name in WAVES:
                self.waves[least] = name, angle_of({monomial: unit}, name)
            else:
                least = self._fixed(least)
            factors.append(power(least, c / unit))
        return mul(*factors)

    def _plan_waves(self, name: str) -> None:
        nodes = [n for n in self._needs if n.kind == "call" and n.value in FAMILIES[name]]
        if name not in self._inner or name in self.known.complex:
            for node in nodes:
                self._set_image(node, by_exponentials(node, is_paired=name not in self._inner))
            return
        vectors = {node: expanded(node.arguments[0]) for node in nodes}
        lattice = Lattice(self.known.zeros, carries_logarithms=False)
        for node in self._sorted(vectors):
            lattice.add(node, vectors[node])
        angles = [summed(g.vector) if g.is_refined else g.node.arguments[0] for g in lattice.basis]
        coordinates = {node: lattice.coordinates(node) for node in nodes}
        odd = self._odd_angles({node: multiples for node, (multiples, _) in coordinates.items()})
        written, sign = set(self.tree.nodes()), 1 if name == "cis" else -1
        pairs = []
        for i, (angle, generator) in enumerate(zip(angles, lattice.basis, strict=True)):
            users = [node for node in nodes if coordinates[node][0][i]]
            names = {node.value for node in users if node in written} or {n.value for n in users}
            size = call("sin", angle)
            u, w = (variable_for(f"the {part} of angle {i}, {name}", size) for part in "uw")
            conic = Conic(Angle.of_tree(angle, names), "half" if i in odd else "tan", u, w)
            needs = [scale(self.slope(angle), fmpq(1, 1 + (i in odd)))]
            self._visit(needs[0])
            self._atoms[u] = Atom("tangent", u, needs, generator.vector, conic)
            pairs.append(conic.pair)
        for node, (multiples, carried) in coordinates.items():
            shift = summed(carried)
            sine, cosine = (
                (self._fixed(value_of(n, shift)) for n in FAMILIES[name][:2])
                if carried
                else (ZERO, ONE)
            )
            self.constants |= dict.fromkeys((sine, cosine))
            for pair, multiple in zip(pairs, multiples, strict=True):
                if multiple:
                    s, c = multiple_angle(*pair, multiple)
                    sine, cosine = (
                        total(mul(sine, c), mul(cosine, s)),
                        total(mul(cosine, c), scale(mul(sine, s), -sign)),
                    )
            self.images[node] = mul(*map(power, (sine, cosine), EXPONENTS[node.value[:3]]))

    def _odd_angles(self, multiples: dict[Tree, list[int]]) -> set[int]:
        """Return the angles of which half a turn changes a function of the tower."""
        found: set[int] = set()

        def signs(tree: Tree) -> set[int]:
            if tree in multiples and tree.value[:3] not in ("tan", "cot"):
                return {i for i, multiple in enumerate(multiples[tree]) if multiple % 2}
            if not tree.varies or tree.kind in ("call", "variable") or tree.is_radical():
                return set()
            first, *others = map(signs, tree.arguments)
            for other in others:
                if tree.kind == "add":
                    found.update(first ^ other)
                else:
                    first = first ^ other
            return set() if tree.kind == "power" and not tree.top % 2 else first

        for tree in (self.tree, *(need for needs in self._needs.values() for need in needs)):
            found.update(signs(tree))
        return found

    def _atom(self, node: Tree) -> Atom:
        if node not in self._atoms:
            needs = self._needs[node]
            if not is_logarithm(node):
                self._atoms[node] = Atom(
                    "variable" if node.kind == "variable" else "root", node, needs
                )
                return self._atoms[node]
            form, *others = self._forms[node]
            if others or form == node:
                self._atoms[node] = Atom("logarithm", node, needs)
            else:
                self._atoms[node] = Atom("logarithm", form, [self.slope(form)])
        return self._atoms[node]

    def _atoms_in(self, tree: Tree) -> Iterator[Atom]:
        if tree in self.images:
            yield from self._atoms_in(self.images[tree])
        elif tree.is_radical() and tree.varies:
            yield self._atom(_root_key(tree.arguments[0]))
        elif tree.varies and (tree in self._needs or tree in self._atoms):
            yield self._atom(tree)
        elif tree.varies and tree.kind == "variable":
            yield from (
                atom for atom in self._atoms.values() if atom.conic and atom.conic.w == tree
            )
        elif tree.varies:
            for part in tree.arguments:
                yield from self._atoms_in(part)

    def _order(self) -> None:
        def place(trees: list[Tree]) -> None:
            found = dict.fromkeys(atom for tree in trees for atom in self._atoms_in(tree))
            for atom in sorted(found, key=rank):
                if atom not in self.atoms:
                    place(atom.needs)
                    self.atoms.append(atom)

        def rank(atom: Atom) -> tuple[int, ...]:
            is_high = atom.kind == "root" and self._depths[atom.node] > 1
            return (
                is_deep_root(atom.node),
                2 if is_high else _RANKS[atom.kind],
                atom.node.size * (atom.kind == "logarithm"),
            )

        place([*self.equations, self.tree])


def _root_key(base: Tree) -> Tree:
    """Return the one node that stands for all roots of a base."""
    return Tree("power", fmpq(1, 2), (base,))


def _constant_parts(form: Tree, log: Tree) -> Iterator[Tree]:
    for part in form.arguments if form is not log else ():
        if part.varies:
            yield from _constant_parts(part, log)
        elif part.kind != "number":
            yield part
