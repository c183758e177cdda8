r"""
What is known of the parameters, and the only zero test, sign and comparison.

Each answer is proved for all the values that the facts allow, or is "unknown". A number's sign
comes from a ball that excludes zero, and its vanishing from an identity. With parameters, signs
come from the rules for products and sums, and then from Z3.

EXAMPLES::

    sage: from trager_sage.expressions.context import Context
    sage: from trager_sage.expressions.assumptions import Assumptions
    sage: from trager_sage.expressions.from_sage import read
    sage: n = var('n')
    sage: context = Context.of(Assumptions((n > 0,), (('n', 'integer'),)))
    sage: [context.sign(read(u, {})) for u in (n - 1/2, sin(pi*n), n - 2)]
    [1, 0, None]
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, reduce
from zlib import crc32

from flint import acb, ctx, fmpq

from .assumptions import Assumptions
from .complex_parts import real_and_imaginary
from .enclosure import MOST_BITS, enclose, has_zero_part, is_number
from .from_sage import read
from .heads import head_name
from .identities import is_identity
from .lindemann import exceptional_zeros
from .opening import PARTS, STEPS, opened, substituted
from .root_signs import by_inverse, signs_by_powers
from .separation import is_algebraic
from .signs import (
    ANY,
    COMPLEX,
    NEGATIVE,
    NOT_NEGATIVE,
    NOT_POSITIVE,
    NOT_ZERO,
    NULL,
    POSITIVE,
    REAL,
    RELATIONS,
    Signs,
    of_power,
    of_product,
    of_sum,
    opposite,
)
from .simplification import simplify
from .solver import Effort, System
from .sums import difference, expanded, is_parity
from .tree import ONE, PI, ZERO, E, Tree, call, free_symbols, power, scale, split
from .tree_ring import by_squares, conjugate_product, factored, is_tractable
from .witnesses import seen_signs

Fact = tuple[Tree, Signs]

_ODD = ("sinh", "arctan", "arcsinh", "sgn")
_REAL_ON_REALS = ("exp", "sin", "cos", "cosh", "parity", "tan", "tanh", *_ODD, *STEPS)
_UNSIGNED = ("root_sum", "real_part", "imag_part", "floor", "ceil", "sin", "cos", "parity", "cases")
"""The signs of their arguments tell nothing."""
_REAL_LEAVES = ("gamma", "factorial", "binomial", "erf", "erfc", "zeta", "beta")


class Undecided(Exception):
    """The work needs the sign of a ``quantity``, or only whether it ``is_zero``."""

    def __init__(self, quantity: Tree, *, is_zero_test: bool = False) -> None:
        super().__init__()
        self.quantity, self.is_zero_test = quantity, is_zero_test


def _leaves(tree: Tree) -> set[Tree]:
    return free_symbols(tree) | {n for n in tree.nodes() if n.kind == "variable"}


def facts_of(relation_side: Tree, signs: Signs) -> Iterable[Fact]:
    """Yield a fact. The roots in an inequality are meant to be real."""
    yield relation_side, signs
    waiting = [relation_side] if signs <= REAL and signs != NULL else []
    for node in waiting:
        is_modulus = node.kind == "call" and node.value in PARTS
        waiting += () if is_modulus else node.arguments
        is_cut = node.is_radical() or (node.kind == "call" and node.value == "log")
        if is_cut and not is_number(node):
            yield node.arguments[0], NOT_NEGATIVE


@dataclass(frozen=True, eq=False)
class Context:
    """Some ``facts`` on opened trees, the names that are ``real``, and the ``steps`` of integers.

    What is ``solved`` is replaced by its value. All that a ``parent`` proves holds here too.
    """

    facts: tuple[Fact, ...] = ()
    reals: frozenset[str] = frozenset()
    steps: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    solved: Mapping[Tree, Tree] = field(default_factory=dict)
    parent: Context | None = None
    effort: Effort | None = None
    """What a problem shares among its cases. Without it, each question stands alone."""

    @staticmethod
    @lru_cache(maxsize=8)
    def of(assumptions: Assumptions) -> Context:
        """Return the context of some assumptions."""
        facts: list[Fact] = []
        for relation in assumptions.relations:
            side = opened(read(relation.lhs() - relation.rhs(), {}))
            facts += facts_of(side, RELATIONS[head_name(relation.operator())])
        steps = {name: assumptions.integer_step(name) for name, _ in assumptions.domains}
        for name, word in assumptions.domains:
            facts += [(call("real_part", Tree("symbol", name)), NULL)] * (word == "imaginary")
        whole = {name: step for name, step in steps.items() if step}
        return Context(tuple(facts), frozenset(assumptions.reals), whole)

    def given(self, tree: Tree, signs: Signs) -> Context:
        """Return the context with one more fact."""
        return replace(self, facts=(*self.facts, (tree, signs)), parent=self)

    def knowing(self, tree: Tree, signs: Signs) -> Context:
        """Return the context with signs that follow from its facts, by a proof of the caller's."""
        context = replace(self, parent=self)
        context._signs[tree] = signs
        return context

    def with_reals(self, names: Iterable[str]) -> Context:
        """Return the context in which more names are real."""
        return replace(self, reals=self.reals | set(names), parent=self)

    def with_value(self, atom: Tree, value: Tree) -> Context:
        """Return the context that replaces an atom by a value, to which it is known to be equal."""
        return replace(self, solved={**self.solved, atom: value}, parent=self)

    @cached_property
    def constants(self) -> Context:
        """The context without its last facts on the variable, whose proofs it shares."""
        parent = self.parent
        if parent is None or (self.reals, self.solved) != (parent.reals, parent.solved):
            return self
        is_same = all(tree.varies for tree, _ in self.facts[len(parent.facts) :])
        return parent.constants if is_same else self

    @cached_property
    def _signs(self) -> dict[Tree, Signs]:
        return {}

    @cached_property
    def _forms(self) -> dict[Tree, Tree]:
        # A value may hold a call of its own symbol, such as its floor, which then stays as it is.
        pairs = self.solved.items()
        calls = (n for s, v in pairs for n in v.nodes() if n.kind == "call" and s in n.nodes())
        return {node: self.solved.get(node, node) for node in calls}

    @cached_property
    def _factored(self) -> dict[Tree, Tree]:
        return {}

    @cached_property
    def _stated(self) -> dict[Tree, Signs]:
        own = self.facts[len(self.parent.facts) :] if self.parent else self.facts
        found: dict[Tree, Signs] = {}
        for tree, signs in own:
            negative = scale(tree, -1) if tree.varies else expanded(scale(tree, -1))
            for side, some in ((tree, signs), (negative, opposite(signs))):
                found[side] = found.get(side, ANY) & some
        return found

    def known(self, tree: Tree) -> Signs:
        """Return the signs that are left by what is stated or already proved, without any work."""
        if tree in self._signs:
            return self._signs[tree]
        if tree.kind == "number":
            return POSITIVE if tree.top > 0 else NEGATIVE if tree.top else NULL
        signs = self._stated.get(tree, ANY) & (self.parent.known(tree) if self.parent else ANY)
        is_real = tree.kind in ("symbol", "variable") and tree.value in self.reals
        return signs & REAL if is_real or self._is_real_leaf(tree) else signs

    def _is_real_leaf(self, tree: Tree) -> bool:
        """A function of the user's own counts as one more parameter."""
        if tree.kind != "constant" or tree.source is None or tree.source.operator() is None:
            return False
        name = head_name(tree.source.operator())
        return ("'" in name or name in _REAL_LEAVES) and all(
            self.is_plainly_real(opened(read(part, {}))) for part in tree.source.operands()
        )

    def simplified(self, tree: Tree) -> Tree:
        """Return the normal form. Raise ``ArithmeticError`` if that shows a tree is undefined."""
        if tree.kind == "number":
            return tree
        if not tree.varies and self.constants is not self:
            return self.constants.simplified(tree)
        if tree not in self._forms:
            is_leaf = tree.kind == "constant" and (other := opened(tree)) != tree
            form = self.simplified(other) if is_leaf else simplify(tree, self)
            if form in self.solved:
                form = self.simplified(self.solved[form])
            elif self.solved and form.kind == "mul" and self.solved.keys() & set(form.arguments):
                form = self.simplified(substituted(form, self.solved))
            self._forms[tree] = form
        return self._forms[tree]

    def factored(self, tree: Tree) -> Tree:
        """Return the normal form over one denominator, as a product of irreducibles."""
        if not tree.varies and self.constants is not self:
            return self.constants.factored(tree)
        if tree not in self._factored:
            form = self.simplified(tree)
            if any(node.kind == "add" for node in form.nodes()) and is_tractable(form):
                other = by_squares(factored(form))
                form = form if is_number(form) and other.size > 2 * form.size + 8 else other
            self._factored[tree] = form
        return self._factored[tree]

    def signs(self, tree: Tree) -> Signs:
        """Return the signs that a tree may have, at the allowed values where it is defined."""
        if not tree.varies and self.constants is not self:
            return self.constants.signs(tree)
        signs = self.known(tree)
        if len(signs) > 1 and tree not in self._signs:
            form = self.simplified(tree)
            signs &= self.known(form)
            if len(signs) > 1 and form not in self._signs:
                signs = self._signs[form] = self._proved(form, signs)
            self._signs[tree] = signs
        return signs

    def sign(self, tree: Tree) -> int | None:
        """Return the sign, if there is only one."""
        signs = self.signs(tree)
        return next(iter(signs)) if len(signs) == 1 and COMPLEX not in signs else None

    def weak_sign(self, tree: Tree) -> int | None:
        """Return 1 for a value that is never negative, and -1 for one that is never positive."""
        signs = self.signs(tree)
        return 1 if signs <= NOT_NEGATIVE else -1 if signs <= NOT_POSITIVE else None

    def is_zero(self, tree: Tree) -> bool | None:
        """Return ``True`` for a value that is always zero, and ``False`` for one that never is."""
        signs = self.signs(tree)
        return True if signs == NULL else None if 0 in signs else False

    def is_identity(self, tree: Tree) -> bool:
        """Tell whether a value is zero by identities alone. This is the quick half of the test."""
        form = self.simplified(tree)
        return form == ZERO or (self._may_be_identity(form) and is_identity(form, self.simplified))

    def is_real(self, tree: Tree) -> bool:
        """Tell whether a value is proved to be real."""
        return self.is_plainly_real(self.simplified(tree)) or self.signs(tree) <= REAL

    def require_sign(self, tree: Tree) -> int:
        """Return the sign of a real value, or raise ``Undecided``."""
        sign = self.sign(tree)
        if sign is None:
            raise Undecided(tree)
        return sign

    def require_zero_test(self, tree: Tree) -> bool:
        """Tell whether a value is zero, or raise ``Undecided``."""
        is_zero = self.is_zero(tree)
        if is_zero is None:
            raise Undecided(tree, is_zero_test=True)
        return is_zero

    def compare(self, left: Tree, right: Tree) -> int:
        """Return the sign of a difference, or raise ``Undecided``."""
        return 0 if left == right else self.require_sign(difference(left, right))

    def integer_step(self, tree: Tree) -> tuple[int, int] | None:
        """Return a modulus, 1 or 2, and a residue, if a tree plainly takes integer values."""
        if tree.kind == "number":
            return (2, tree.top % 2) if tree.bottom == 1 else None
        if tree.kind == "symbol" or (tree.kind == "call" and tree.value in ("floor", "ceil")):
            step = self.steps.get(tree.value) if tree.kind == "symbol" else (1, 0)
            turn = self.known(call("parity", tree)) & REAL
            return (2, int(turn == NEGATIVE)) if step and len(turn) == 1 else step
        if is_parity(tree):
            return 2, 1
        if tree.kind not in ("add", "mul", "power") or (tree.kind == "power" and tree.top < 0):
            return None
        parts = [step for part in tree.arguments if (step := self.integer_step(part))]
        if len(parts) < len(tree.arguments):
            return None
        if tree.bottom != 1:
            return (1, 0) if tree.kind == "mul" and tree.bottom == 2 and (2, 0) in parts else None
        is_known = all(modulus == 2 for modulus, _ in parts)
        if tree.kind == "add":
            return (2, sum(residue for _, residue in parts) % 2) if is_known else (1, 0)
        if (2, 0) in parts or (tree.kind == "mul" and tree.top % 2 == 0):
            return 2, 0
        return (2, 1) if is_known else (1, 0)

    def is_plainly_real(self, tree: Tree) -> bool:
        """Tell whether every part of a simplified tree is real."""
        if self.known(tree) <= REAL:
            return True
        if not tree.arguments:
            return is_number(tree) and self.signs(tree) <= REAL
        name, first = tree.value if tree.kind == "call" else "", tree.arguments[0]
        if name in PARTS:
            return True
        if name == "root_sum" or not all(map(self.is_plainly_real, tree.arguments)):
            return False
        if tree.is_radical() or name in ("log", "pow"):
            return self.signs(first) <= NOT_NEGATIVE
        if name in ("arcsin", "arccos", "arctanh"):
            return self.signs(difference(ONE, power(first, 2))) <= NOT_NEGATIVE
        return not name or name in _REAL_ON_REALS

    def _evident(self, tree: Tree) -> Signs:
        """Return the signs that the rules for products, sums and functions leave."""
        kind, signs = tree.kind, self.known(tree)
        if len(signs) < 2 or not tree.arguments:
            return POSITIVE if tree in (PI, E) else signs
        parts = [
            self._evident(part) if part.kind in ("mul", "power") else self.signs(part)
            for part in (() if tree.value in _UNSIGNED else tree.arguments)
        ]
        if kind == "add":
            return signs & of_sum(parts)
        if kind == "mul":
            return signs & reduce(of_product, parts, POSITIVE if tree.top > 0 else NEGATIVE)
        if kind == "power":
            return signs & of_power(parts[0], tree.top, tree.bottom)
        name, first = tree.value, tree.arguments[0]
        if name in ("abs", "exp") and (name == "exp" or 0 not in parts[0]):
            signs &= NOT_ZERO
        if not self.is_plainly_real(tree):
            return signs
        if name in (*_ODD, "arcsin", "arctanh", "log"):
            return signs & (self.signs(difference(first, ONE)) if name == "log" else parts[0])
        if name in ("exp", "cosh") or (name == "pow" and parts[0] == POSITIVE):
            return signs & POSITIVE
        is_size = name in ("abs", "pow", "unit_step", "heaviside")
        return signs & (NOT_NEGATIVE if is_size else REAL - NULL if name == "parity" else REAL)

    def _of_number(self, tree: Tree, signs: Signs) -> Signs:
        bits = 64
        while len(signs) > 1 and bits <= MOST_BITS:
            with ctx.workprec(bits):
                value = enclose(tree, {})
            if value.imag > 0 or value.imag < 0:
                return frozenset([COMPLEX])
            signs &= REAL if value.imag.is_zero() else ANY
            signs &= {1, COMPLEX} if value.real > 0 else {-1, COMPLEX} if value.real < 0 else ANY
            if bits == 512 and len(signs) > 1:
                if 0 in signs and is_identity(tree, self.simplified):
                    return NULL
                if tree.arguments and COMPLEX in signs and self._has_no_imaginary_part(tree):
                    signs &= REAL
                if not value.is_finite() and not is_algebraic(tree):
                    break
            bits *= 8 if bits < 32768 else 4
        return signs

    def _has_no_imaginary_part(self, tree: Tree) -> bool:
        if is_algebraic(tree):
            return has_zero_part(tree, is_imaginary=True)
        imaginary = real_and_imaginary(tree, self)[1]
        is_formula = call("imag_part", tree) != imaginary
        return is_formula and is_identity(self.simplified(imaginary), self.simplified)

    def _may_be_identity(self, tree: Tree) -> bool:
        """An identity holds beyond the facts too, so any value that is not zero refutes it."""
        codes = {leaf: crc32(leaf.value.encode()) % 97 + 3 for leaf in _leaves(tree)}
        point = {s: acb(fmpq(k, 1 if s.value in self.steps else 101)) for s, k in codes.items()}
        with ctx.workprec(64):
            return bool(enclose(tree, point).contains(0))

    def _proved(self, tree: Tree, signs: Signs) -> Signs:
        """Return the signs of a simplified tree, of which some are known to be the only ones."""
        if is_number(tree):
            return self._of_number(tree, signs & (POSITIVE if tree in (PI, E) else ANY))
        signs &= self._evident(tree) - (NULL if self.integer_step(tree) == (2, 1) else set())
        if self.steps and len(signs) > 1 and (zeros := exceptional_zeros(tree, self)):
            signs &= {True: NULL, False: NOT_ZERO, None: ANY}[self.is_zero(zeros)]
        if len(signs) > 1 and tree.kind == "add":
            form = self.factored(tree)
            signs &= self.known(form) if form.kind == "add" else self._evident(form)
            signs = NULL if len(signs) > 1 and 0 in signs and self.is_identity(tree) else signs
            if len(signs) > 1 and signs <= REAL and self.is_plainly_real(tree):
                if (plainer := by_inverse(tree, self)) is not None:
                    return signs & self.signs(plainer)
                signs &= (by_powers := signs_by_powers(tree, self))
                if len(by_powers) < 3:
                    return signs
            tree = form if form.size <= tree.size else tree
        open_factors = [base for base in split(tree)[1] if len(self.known(base)) > 1]
        is_sharp = tree.kind in ("mul", "power") and len(open_factors) < 2 and signs <= REAL
        if len(signs) < 2 or is_sharp:
            return signs
        facts = self.facts_about(tree)
        leaves = _leaves(tree)
        is_real = [leaf for leaf in leaves if self.known(leaf) <= REAL]
        stated = {leaf for fact, _ in facts for leaf in _leaves(fact)}
        # A free complex symbol leaves nothing to prove, and so does a free real one by itself.
        is_free = tree.kind in ("symbol", "variable") and not facts and tree.value not in self.steps
        if is_free or leaves - stated - set(is_real):
            return signs
        if tree.kind == "add" and not tree.varies and {0, COMPLEX} <= signs:
            whole = conjugate_product(tree, lambda root: not self.is_plainly_real(root))
            if whole is not None and whole != tree and self.is_zero(whole) is False:
                signs -= NULL
        seen = signs & seen_signs(tree, facts, self.steps)
        is_polynomial = not any(node.kind == "call" or node.is_radical() for node in tree.nodes())
        if {-1, 1} <= seen and not is_polynomial:
            seen |= signs & NULL
        return (
            seen | self.system(facts).possible(tree, signs - seen, self.effort or Effort())
            if signs - seen
            else signs
        )

    def facts_about(self, *trees: Tree) -> list[Fact]:
        """Return the facts that bear on some trees, directly or through other facts."""
        linked = {leaf for tree in trees for leaf in _leaves(tree)}
        has_variable = any(tree.varies for tree in trees)
        # That an interval is not empty is stated on its own.
        rest = [(_leaves(t), (t, s)) for t, s in self.facts if has_variable or not t.varies]
        while more := [leaves for leaves, _ in rest if leaves & linked and not leaves <= linked]:
            linked = linked.union(*more)
        return [fact for leaves, fact in rest if leaves & linked]

    def system(self, facts: Iterable[Fact]) -> System:
        """Return some facts as Z3's constraints."""
        return System(facts, self.known, self.steps)

    def is_empty(self) -> bool:
        """Tell whether the facts are proved to contradict each other."""
        return bool(self.facts) and not self.system(self.facts).possible(ZERO, NULL, Effort())
