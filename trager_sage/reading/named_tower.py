"""A tower that grows, with a tree for each of its generators."""

from __future__ import annotations

from ..constants.elements import Stored
from ..constants.extension import Extension
from ..expressions.tree import Tree
from ..risch.extensions import Adjoined
from ..risch.fields import PRIMITIVE, Algebraic, Constants, DifferentialField, Floor, Line
from .circular import Conic
from .names import Names


class NamedTower:
    """The top ``field``, the ``trees`` of the generators above the constants, and some ``values``.

    The ``constant_roots`` are the trees of locally constant functions that were adjoined as roots.
    A tangent is a variable of one of the ``conics``.
    """

    def __init__(self, names: Names, x: Tree) -> None:
        self.given, self.constant_roots = names, list[Tree]()
        self.field: Floor = Line(Constants(names.field), PRIMITIVE, names.field(1))
        self.trees, self.conics = [x], list[Conic]()
        self.values: dict[Tree, Stored] = {x: self.field.line.monomial}
        self._names: dict[DifferentialField, Names] = {}

    def constant(self, value: Stored) -> Stored:
        """Return one of the given constants as an element."""
        return self.field.field(value)

    def adjoin_monomial(self, kind: str, rate: Stored, tree: Tree) -> None:
        """Add a floor."""
        self.field = Line(self.field, kind, rate)
        self.trees.append(tree)
        self.values[tree] = self.field.monomial

    def adjoin_root(self, modulus: Stored, tree: Tree, *, is_regular: bool) -> Stored:
        """Add a root of a monic irreducible to its floor, and return it. The ``values`` follow."""
        old, step = self.field, Adjoined(self.field, modulus, is_regular=is_regular)
        assert isinstance(step.field, Line | Algebraic)
        self.field, self._names = step.field, {}
        self.values = {key: step(old.field(value)) for key, value in self.values.items()}
        if step.is_constant:
            self.constant_roots.append(tree)
        else:
            self.trees.insert(step.position - 1, tree)
        return step.root

    def tree(self, field: DifferentialField) -> Tree:
        """Return the tree of the last generator of a field."""
        return self.trees[len(field.tower) - 2]

    def names(self, field: DifferentialField) -> Names:
        """Return the names for one of the fields."""
        if field not in self._names:
            self._names[field] = self.renamed(field, {})
        return self._names[field]

    def renamed(self, field: DifferentialField, others: dict[Tree, Tree]) -> Names:
        """Return such names, with other trees for some of the generators."""
        if isinstance(field, Line | Algebraic):
            lower = self.renamed(field.base, others) if others else self.names(field.base)
            tree = others.get(self.tree(field), self.tree(field))
            if isinstance(field, Line):
                return Names(field.field, [*lower.trees, tree])
            return lower.extended(field.field, tree)
        names = self.given
        for extension, tree in zip(self.constant_extensions, self.constant_roots, strict=True):
            names = names.extended(extension, others.get(tree, tree))
        return names

    @property
    def constant_extensions(self) -> list[Extension]:
        """The fields of the ``constant_roots``."""
        found, field = list[Extension](), self.field.constants.field
        for _ in self.constant_roots:
            found, field = [field, *found], field.base
        return found

    def plain(self, tree: Tree) -> Tree:
        """Return a tree with the user's functions in the place of the tangents' variables."""
        for conic in self.conics:
            tree = conic.smooth(tree)
        return tree
