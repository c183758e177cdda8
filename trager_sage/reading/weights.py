"""Symbols for the locally constant functions by which related functions differ."""

from __future__ import annotations

from itertools import chain, count

from ..expressions.tree import Tree, rewrite


class Symbols:
    """The names that are ``used``, and the ``weights``: symbols that stand for some trees."""

    def __init__(self, used: set[str]) -> None:
        self.used = set(used)
        self.weights: dict[Tree, Tree] = {}

    def fresh(self, favourite: str) -> str:
        """Take a name that is not yet used."""
        names = chain([favourite], (f"{favourite}{i}" for i in count()))
        name = next(name for name in names if name not in self.used)
        self.used.add(name)
        return name

    def new(self, value: Tree) -> Tree:
        """Return the weight for a function. It counts as long as that, where a form is chosen."""
        value = self.restored(value)
        known = (symbol for symbol, other in self.weights.items() if other == value)
        symbol = next(known, None) or Tree("symbol", self.fresh("weight"))
        self.weights[symbol], symbol.size = value, min(value.size, 8)
        return symbol

    def restored(self, tree: Tree) -> Tree:
        """Put the functions in the place of their weights."""
        return rewrite(tree, self.weights.get) if self.weights else tree
