r"""
An elementary function as an element of a tower.

Each new logarithm or exponential must be a monomial. A logarithm is one unless its derivative has
an integral in the field. An exponential is one unless the derivative of its exponent is a rational
combination of those of the earlier exponents and logarithms: the structure theorem (Risch, in
Bronstein). A function that is no monomial differs from an element by a locally constant
one, which becomes a parameter of its own, a *weight*.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate((log(2*x) - log(x))/(x*log(x)), x)
    (log(2*x) - log(x))*log(log(x))
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Stored
from ..constants.extension import Extension
from ..constants.roots import square_root
from ..expressions.functions import calls, has_call, is_logarithm, total
from ..expressions.sums_of_products import Vector, expanded, plus, summed
from ..expressions.tree import (
    ONE,
    UNIT,
    I,
    Tree,
    add,
    call,
    mul,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..risch.equation import risch_operator
from ..risch.fields import EXPONENTIAL, HYPERBOLIC_TANGENT, PRIMITIVE, TANGENT
from ..risch.linear import rational_relations
from ..steps import step
from .constant_field import Constants, constant_fields, is_positive_number, root_indices
from .exponents import EXPONENTIALS, MARK, exponent_of, is_deep_root
from .named_tower import NamedTower
from .pieces import Equations
from .plan import Atom, Plan, Relations
from .reader import SameRadicand
from .tower_roots import Choices, Roots
from .weights import Symbols

_EVEN: frozenset[Tree] = frozenset()


@dataclass(frozen=True)
class _Exponent:
    """A combination whose exponential is algebraic over the tower, and its derivative.

    That of an ``angle`` is the exponential of ``I`` times it. A tangent's has a ``family``.
    """

    vector: Vector
    rate: Stored
    is_angle: bool = False
    family: str = ""


def _is_single_valued(tree: Tree) -> bool:
    nodes = (node for node in tree.nodes() if node.varies)
    return not any(n.is_radical() or n.value == "pow" or is_logarithm(n) for n in nodes)


def _jumps_by_pi(tree: Tree) -> bool:
    """Tell whether all branches of a function differ by multiples of pi and of ``I`` times it."""
    is_plain = is_logarithm(tree) and tree.value.removesuffix("h") in ("log", "arctan", "arccot")
    return is_plain and _is_single_valued(tree.arguments[0])


class Tower:
    """The tower of a ``plan`` for one case of its ``constants``, with some ``choices`` of roots."""

    def __init__(
        self, plan: Plan, constants: Constants, choices: Choices, *, is_generic: bool
    ) -> None:
        self.plan, self.constants = plan, constants
        self.known = plan.known.copy()
        self.named = NamedTower(constants.names, plan.x)
        self.roots = Roots(self.named, self._weight, choices, is_generic=is_generic)
        self._squares: dict[Tree, Tree] = {}
        self._exponents: list[Atom] = []
        self.spaced: set[Tree] = set()
        """The weights whose values are at least pi apart."""
        self._radicands: list[Tree] = []

    @property
    def indicator(self) -> Tree:
        """The function that is 1 where this case holds, and 0 elsewhere."""
        return mul(self.constants.indicator, *(c.indicator for c in self.roots.choices.values()))

    @cached_property
    def function(self) -> Stored:
        """The integrand."""
        return self.value(self.plan.tree)

    @cached_property
    def logands(self) -> list[Stored]:
        """The sums of radicals that the integrand divides by."""
        found: dict[Tree, Stored] = {}

        def visit(tree: Tree) -> None:
            is_divisor = tree.kind == "power" and tree.top < 0 and tree.arguments[0].kind == "add"
            if is_divisor and self.is_known(tree.arguments[0]):
                value, odd = self.graded(tree.arguments[0])
                if not odd and self.named.field.field.is_algebraic(value.num):
                    found[tree.arguments[0]] = value
            for part in tree.arguments if tree.varies and tree.kind != "call" else ():
                visit(part)

        if self.named.field.field.height:
            visit(self.plan.tree)
        return list(found.values())

    def value(self, tree: Tree) -> Stored:
        """Return the element of a tree whose atoms are adjoined."""
        value, odd = self.graded(tree)
        assert not odd
        return value

    def graded(self, tree: Tree) -> tuple[Stored, frozenset[Tree]]:
        """Return an element, and the cosines that it is to be multiplied by."""
        scalars, values = self.named.field.field, self.named.values
        if tree in values:
            return scalars(values[tree]), _EVEN
        if not tree.varies:
            return self.named.constant(self.constants.value(tree)), _EVEN
        if tree in self._squares:
            return scalars.one, frozenset([tree])
        if tree in self.plan.images:
            value, odd = self.graded(self.plan.images[tree])
        elif tree.is_radical():
            base, index = tree.arguments[0], self.plan.indices[tree.arguments[0]]
            whole, part = divmod(tree.top * index // tree.bottom, index)
            root = scalars(values[Tree("power", ONE.value / index, (base,))])
            value, odd = self.value(base) ** whole * root**part, _EVEN
        elif tree.kind == "power":
            value, odd = self.graded(tree.arguments[0])
            value = value**tree.top
            for w in odd:
                value = value * self.value(self._squares[w]) ** (tree.top // 2)
            odd = odd if tree.top % 2 else _EVEN
        else:
            assert tree.kind in ("add", "mul")
            (value, odd), *others = map(self.graded, tree.arguments)
            for other, signs in others:
                if tree.kind == "add":
                    value = value + other
                    continue
                value = value * other
                for w in odd & signs:
                    value = value * self.value(self._squares[w])
                odd = odd ^ signs
            value = value * tree.value if tree.top != tree.bottom else value
        if not odd:
            values[tree] = value
        return value, odd

    def is_known(self, tree: Tree) -> bool:
        if tree in self.named.values or tree in self._squares:
            return True
        if not tree.varies:
            roots = self.constants.roots
            return all(b in roots and not roots[b][0] % n for b, n in root_indices([tree]).items())
        if tree in self.plan.images:
            return self.is_known(self.plan.images[tree])
        if tree.is_radical():
            index = self.plan.indices.get(tree.arguments[0], 1)
            key = Tree("power", ONE.value / index, tree.arguments)
            return not index % tree.bottom and key in self.named.values
        return tree.kind not in ("call", "variable") and all(map(self.is_known, tree.arguments))

    def _weight(self, tree: Tree) -> Stored | None:
        """Return the constant for a locally constant function. A new one needs a new field."""
        constant = self.plan.weight(self.named.plain(tree))
        if constant in self.plan.constants or constant.kind == "number":
            return self.value(constant)
        self.known.constants.append(constant)
        return None

    def build(self) -> bool:
        """Adjoin the atoms. If that shows a relation, add it to the ``known`` and return false."""
        return all(map(self._adjoin, self.plan.atoms)) and self.function is not None

    def _adjoin(self, atom: Atom) -> bool:
        named, needs = self.named, list(map(self.value, atom.needs))
        if atom.kind in ("root", "variable"):
            node, value = atom.node, None
            if atom.kind == "variable":
                value = self.roots.solution(node, needs)
            elif not self._is_multiple(node.arguments[0], needs[0]):
                index = self.plan.indices[node.arguments[0]]
                node = Tree("power", ONE.value / index, node.arguments)
                value = self.roots.radical(needs[0], index, power(node.arguments[0], node.value))
            named.values[node] = value
            return value is not None
        if atom.kind == "logarithm":
            return self._adjoin_logarithm(atom.node, needs[0])
        if not is_deep_root(atom.node):
            if not self._is_independent(atom):
                return False
            self._exponents.append(atom)
        if atom.conic is None:
            named.adjoin_monomial(EXPONENTIAL, needs[0], atom.node)
        else:
            kind = TANGENT if atom.conic.angle.sign > 0 else HYPERBOLIC_TANGENT
            named.adjoin_monomial(kind, needs[0], atom.node)
            self.named.conics.append(atom.conic)
            self._squares[atom.conic.w] = atom.conic.square
        return True

    def _adjoin_logarithm(self, node: Tree, slope: Stored) -> bool:
        named, field = self.named, self.named.field
        (found,) = risch_operator(field, field.field.zero).reduce([slope])
        if found.remainder:
            named.adjoin_monomial(PRIMITIVE, slope, node)
            return True
        if other := next((tree for tree in named.trees if self._are_same(node, tree)), None):
            named.values[node] = named.values[other]
            return True
        same = named.names(field).scalar(found.solution)
        weight = self._weight(difference := total(node, scale(same, -1)))
        if self._is_spaced(node, same):
            self.spaced.add(self.plan.symbols.restored(named.plain(difference)))
        named.values[node] = None if weight is None else found.solution + weight
        return weight is not None

    def _is_spaced(self, node: Tree, same: Tree) -> bool:
        """Tell whether a logarithm differs from an element by a constant and multiples of pi."""
        terms = plus(expanded(node), expanded(same), -1)
        if all(_is_single_valued(m) or (c.q == 1 and _jumps_by_pi(m)) for m, c in terms.items()):
            return True
        powers = split(node.arguments[0])[1] if node.value == "log" else {}
        if not powers or any(e.q > 1 for e in powers.values()):
            return False
        logs = (
            scale(exponent_of(b) if b.value in ("exp", "pow") else call("log", b), e)
            for b, e in powers.items()
            if b.varies
        )
        return self._exact(expanded(add(*logs, scale(same, -1)))) is not None

    @cached_property
    def _logarithms(self) -> list[Tree]:
        """The logarithms of the tree, with those of products and powers taken apart."""
        found = []
        nodes = (
            node
            for tree in (self.plan.tree, *sum(self.plan.equations.values(), []))
            for node in calls(tree)
        )
        for node in dict.fromkeys(nodes):
            if node.value in ("log", "pow"):
                bases = (b for b in split(node.arguments[0])[1] if b.varies)
                found += [
                    call("log", b) for b in bases if b.kind != "call" or b.value not in EXPONENTIALS
                ]
            elif is_logarithm(node):
                found.append(node)
        return list(dict.fromkeys(found))

    def _exponent(self, atom: Atom) -> _Exponent:
        rate = self.value(atom.needs[0])
        if atom.conic is None:
            return _Exponent(atom.vector, rate)
        is_circular = atom.conic.angle.sign > 0
        rate = rate * 2 if atom.conic.kind == "half" else rate
        return _Exponent(atom.vector, rate, is_circular, "cis" if is_circular else "cish")

    def _is_independent(self, atom: Atom) -> bool:
        new, known = self._exponent(atom), list(map(self._exponent, self._exponents))
        for node in self._logarithms:
            # An exponential cannot be written by a logarithm that may hold it.
            inner = (n for n in calls(node) if n.value in EXPONENTIALS)
            if self.is_known(slope := self.plan.slope(node)) and all(map(self.is_known, inner)):
                is_angle = node.value != "log" and not node.value.endswith("h")
                known.append(_Exponent({node: ONE.value}, self.graded(slope)[0], is_angle))
        constants = self.named.field.constants.field
        unit = (
            square_root(constants, constants(-1))
            if isinstance(constants, Extension) and any(e.is_angle != new.is_angle for e in known)
            else None
        )
        if unit is not None and self.is_known(I):
            unit = self.value(I)
        known = [e for e in known if unit is not None or e.is_angle == new.is_angle]
        turns = [
            ONE if e.is_angle == new.is_angle else I if e.is_angle else scale(I, -1) for e in known
        ]
        scalars = self.named.field.field
        rates = [
            e.rate if turn == ONE else e.rate * scalars(unit) * split(turn)[0]
            for e, turn in zip(known, turns, strict=True)
        ]
        relations = rational_relations([*rates, new.rate])
        if not relations or not (relation := relations[-1])[-1]:
            return True
        used = [(c, e, turn) for c, e, turn in zip(relation, known, turns, strict=False) if c]
        if any(turn != ONE for _, _, turn in used) and not self.is_known(I):
            self.known.constants.append(I)
            return False
        zero = new.vector
        for c, e, turn in used:
            zero = plus(zero, expanded(mul(turn, summed(e.vector))), c)
        self._note(zero, {new.family, *(e.family for _, e, _ in used)})
        return False

    def _exact(self, zero: Vector) -> Tree | None:
        """Return the value of a locally constant combination, if all outside the tower cancels."""
        sums: dict[Tree, Stored] = {ONE: self.named.field.field.zero}
        for monomial, c in expanded(rewrite(summed(zero), self.plan.same_root)).items():
            powers = split(monomial)[1]
            unknown = product(
                UNIT, {b: e for b, e in powers.items() if not self.is_known(power(b, e))}
            )
            if self.named.conics and has_call(mul(monomial, power(unknown, -1))):
                return None
            key = next((other for other in sums if self._are_same(unknown, other)), unknown)
            sums[key] = sums.get(key, 0) + self.value(mul(monomial, power(unknown, -1))) * c
        field, value = self.named.field.least(sums.pop(ONE))
        constant = self.named.names(field).scalar(value)
        return None if constant.varies or any(sums.values()) else constant

    def _are_same(self, left: Tree, right: Tree) -> bool:
        """Tell whether two trees are one logarithm, of arguments that are equal in the tower."""
        if not is_logarithm(left) or left.value != right.value:
            return left == right
        arguments = (*left.arguments, *right.arguments)
        return all(map(self.is_known, arguments)) and operator.eq(*map(self.graded, arguments))

    def _note(self, zero: Vector, families: set[str]) -> None:
        """Record that a combination is locally constant, with its value if the field shows it."""
        value = self._exact(zero)
        if families != {""} and (len(families) > 1 or value is None):
            self.known.complex |= families - {""}
        else:
            mark = {call(MARK, summed(zero)): UNIT} if value is None else expanded(value)
            self.known.zeros.append(plus(zero, mark, -1))

    def _is_multiple(self, base: Tree, radicand: Stored) -> bool:
        """Note if a radicand is a positive multiple of an earlier one, as then its roots are."""
        for other in self._radicands:
            field, ratio = self.named.field.least(radicand / self.value(other))
            if field is field.constants and is_positive_number(
                multiple := self.named.names(field).scalar(ratio)
            ):
                self.known.radicands.append(SameRadicand(base, other, multiple))
                return True
        self._radicands += [base] * bool(radicand)
        return False


def read_towers(
    tree: Tree,
    x: Tree,
    equations: Equations,
    symbols: Symbols,
    fixed: Callable[[Tree], Tree | None] | None,
    *,
    is_generic: bool,
) -> tuple[list[Tower], list[Tree]]:
    """Return a tower for each case of a function, and the indicators of where it has no value.

    If it ``is_generic``, the roots of unity by which radicals differ are weights, and no cases.
    Some locally constant functions may have ``fixed`` values.
    """
    step("the tower of the integrand")
    towers, undefined = [], []
    # A relation holds in the case in which it was found.
    waiting: list[tuple[Relations, Tree, Choices]] = [(Relations(fixed=fixed), ONE, {})]
    for known, case, choices in waiting:
        plan = Plan(tree, x, equations, symbols, known)
        for constants in constant_fields(root_indices([*plan.constants, case])):
            if constants.value(case) == 0:
                continue
            tower = Tower(plan, constants, choices, is_generic=is_generic)
            try:
                if tower.build():
                    towers.append(tower)
                else:
                    waiting.append((tower.known, constants.indicator, tower.roots.choices))
            except ZeroDivisionError:
                undefined.append(tower.indicator)
            waiting += [(known, constants.indicator, other) for other in tower.roots.alternatives]
    if not towers:
        raise ZeroDivisionError("division by zero")
    return towers, undefined
