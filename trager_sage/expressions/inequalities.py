"""Signs that hold on the whole assumed range, by Z3's decision procedure for real closed fields.

A radical is a new unknown with its equation. A transcendental value is one with bounds alone, so
what is proved for all such unknowns holds for the true values.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from math import ceil
from typing import TYPE_CHECKING, TypeAlias

from flint import arb, ctx, fmpq

from .assumptions import Assumptions
from .balls import ball, settled
from .from_sage import read
from .functions import CIRCULAR, EXPONENTS, HYPERBOLIC, TRANSCENDENTAL
from .heads import head_name
from .to_sage import write
from .tree import Tree, free_symbols

if TYPE_CHECKING:
    from z3 import ArithRef, BoolRef, Solver

Real: TypeAlias = "ArithRef | int"
Pair: TypeAlias = "tuple[Real, Real]"
"""A real and an imaginary part. One that is known to vanish is the integer 0."""

MOST_WORK = 3_000_000
"""Z3 gives up after so many of its own steps, which take about a second."""
MOST_MILLISECONDS = 1000
"""It does not count the steps of its algebraic numbers, so it also has a clock."""

_ALWAYS_REAL = ("exp", "arctan", "arccot", "arcsinh", "arccsch", *CIRCULAR, *HYPERBOLIC)


class _Unknown(Exception):
    """A value is not known to be real, or has no description by inequalities."""


def _moves(tree: Tree) -> bool:
    return tree.varies or bool(free_symbols(tree))


def _is_zero(part: Real) -> bool:
    return isinstance(part, int) and not part


def _sum(left: Pair, right: Pair) -> Pair:
    a, b = (v if _is_zero(u) else u + v for u, v in zip(left, right, strict=True))
    return a, b


def _product(left: Pair, right: Pair) -> Pair:
    ac, ad, bc, bd = (0 if _is_zero(u) or _is_zero(v) else u * v for u in left for v in right)
    return _sum((ac, ad), (-bd, bc))


@dataclass
class _Effort:
    """The ``share`` of the limits that a question gets. Each failure multiplies it by ``decay``."""

    share: float = 1
    decay: float = 1


class _System:
    """The assumptions and some values, as constraints on real unknowns."""

    def __init__(
        self, facts: Assumptions, sign: Callable[[Tree], int | None], effort: _Effort
    ) -> None:
        import z3

        self.z3, self.constraints, self.effort = z3, [], effort
        self._known: dict[Tree, Pair] = {}
        # Whatever stands in an assumed inequality is real.
        self._sign: Callable[[Tree], int | None] = lambda _: 1
        self._is_assumed = True
        for relation in facts.relations:
            try:
                difference = self.real(read(relation.lhs() - relation.rhs(), {}))
            except (_Unknown, ValueError):
                continue
            self.constraints.append(relation.operator()(difference, 0))
        self._sign, self._is_assumed = sign, False

    def solver(self, *more: BoolRef) -> Solver:
        solver = self.z3.SolverFor("QF_NRA")
        # Z3's own handler of Ctrl-C would replace Sage's.
        work, time = (ceil(most * self.effort.share) for most in (MOST_WORK, MOST_MILLISECONDS))
        solver.set(rlimit=work, timeout=time, ctrl_c=False)
        solver.add(*self.constraints, *more)
        return solver

    def excludes(self, constraint: BoolRef) -> bool:
        outcome = self.solver(constraint).check()
        if outcome == self.z3.unknown:
            self.effort.share = max(self.effort.share * self.effort.decay, 1 / 200)
        return bool(outcome == self.z3.unsat)

    def real(self, tree: Tree) -> ArithRef:
        real, imaginary = self.pair(tree)
        if not _is_zero(imaginary) and not self.excludes(imaginary + self.z3.RealVal(0) != 0):
            raise _Unknown
        return real + self.z3.RealVal(0)

    def pair(self, tree: Tree) -> Pair:
        if tree not in self._known:
            try:
                self._known[tree] = self._pair(tree)
            except _Unknown:
                if _moves(tree):
                    raise
                with ctx.workprec(200):
                    value = settled(ball(tree, {}))
                    self._known[tree] = self._inside(value.real), self._inside(value.imag)
        return self._known[tree]

    def _unknown(self, *constraints: Callable[[ArithRef], BoolRef]) -> ArithRef:
        unknown = self.z3.FreshReal()
        self.constraints += [constraint(unknown) for constraint in constraints]
        return unknown

    def _inside(self, value: arb) -> Real:
        if value.is_zero():
            return 0
        low, high = (self.z3.RealVal(str(end.fmpq())) for end in (value.lower(), value.upper()))
        return self._unknown(lambda u: u >= low, lambda u: u <= high)

    def _pair(self, tree: Tree) -> Pair:
        kind = tree.kind
        if kind == "number":
            return self.z3.RealVal(str(tree.value)), 0
        if kind in ("symbol", "variable"):
            return self.z3.Real(tree.value), 0
        if kind == "add":
            return reduce(_sum, map(self.pair, tree.arguments))
        if kind == "mul":
            return reduce(_product, map(self.pair, (Tree("number", tree.value), *tree.arguments)))
        if kind == "power":
            return self._power(tree.arguments[0], tree.value)
        if kind == "call" and tree.varies and tree.value in TRANSCENDENTAL:
            # The same function of a symbol may stand in an assumption.
            return self.pair(read(write(tree), {}))
        if kind != "constant" or not free_symbols(tree):
            raise _Unknown
        return self._function(tree), 0

    def _power(self, base: Tree, exponent: fmpq) -> Pair:
        if exponent.q == 1:
            value = self.pair(base)
        elif exponent.p != 1:
            value = self.pair(Tree("power", 1 / fmpq(exponent.q), (base,)))
        else:
            sign = self._sign(base) if _moves(base) else constant_sign(base)
            if sign is None or (sign < 0 and exponent.q > 2):
                raise _Unknown
            size = self.real(base) * (sign or 1)
            root = self._unknown(lambda u: u >= 0, lambda u: u ** int(exponent.q) == size)
            return (0, root) if sign < 0 else (root, 0)
        if exponent < 0:
            conjugate: Pair = (1, 0) if _is_zero(value[1]) else (value[0], -value[1])
            norm = _product(value, conjugate)[0]
            value = _product(conjugate, (self._unknown(lambda u: u * norm == 1), 0))
        return reduce(_product, [value] * abs(int(exponent.p)))

    def _wave(self, name: str, argument: Tree) -> ArithRef:
        """Return a circular or a hyperbolic function, by a point on its conic."""
        key, v = Tree("call", f"wave{name[3:]}", (argument,)), self.real(argument)
        if key not in self._known and name in CIRCULAR:
            s = self._unknown()
            self._known[key] = s, self._unknown(lambda u: u * u + s * s == 1)
        elif key not in self._known:
            s = self._unknown(lambda u: (u > 0) == (v > 0), lambda u: (u < 0) == (v < 0))
            self._known[key] = s, self._unknown(lambda u: u * u - s * s == 1, lambda u: u > 0)
        pairs = list(zip(self._known[key], EXPONENTS[name[:3]], strict=True))
        top, bottom = (next((part for part, e in pairs if e == sign), 1) for sign in (1, -1))
        return top if isinstance(bottom, int) else self._unknown(lambda u: u * bottom == top)

    def _function(self, tree: Tree) -> ArithRef:
        name, operands = head_name(tree.source.operator()), tree.source.operands()
        if name == "^" and self._sign(read(operands[0], {})) == 1:
            name, operands = "exp", operands[1:]
        if name in (*CIRCULAR, *HYPERBOLIC):
            return self._wave(name, read(operands[0], {}))
        if name in ("abs", "exp", "log", "arctan", "arcsinh"):
            argument = read(operands[0], {})
            if name == "log" and self._sign(argument) != 1:
                raise _Unknown
            v = self.real(argument) - (1 if name == "log" else 0)
            rising = (lambda u: (u > 0) == (v > 0), lambda u: (u < 0) == (v < 0))
            bounds = {
                "abs": (lambda u: u >= 0, lambda u: u * u == v * v),
                "exp": (
                    lambda u: u > 0,
                    lambda u: (u > 1) == (v > 0),
                    lambda u: (u < 1) == (v < 0),
                ),
            }
            is_power = head_name(tree.source.operator()) == "^"
            return self._unknown(*bounds.get(name, rising)[: 1 if is_power else None])
        if self._is_assumed or "'" in name:
            return self._unknown()
        raise _Unknown


def constant_sign(tree: Tree) -> int | None:
    """Return the sign of a real constant, or ``None`` if balls do not show one."""
    for bits in (128, 4000):
        with ctx.workprec(bits):
            value = ball(tree, {})
        if not value.imag.contains(0):
            return None
        if value.real.rel_accuracy_bits() > 60:
            return 1 if value.real > 0 else -1
    return None


class Range:
    """The real values of the parameters that some assumptions allow.

    Where a sign only shortens a form, the search for its proof ``is_hasty``.
    """

    def __init__(self, facts: Assumptions, *, is_hasty: bool = False) -> None:
        self.facts, self._effort = facts, _Effort(1 / 10, 1 / 4) if is_hasty else _Effort()
        self._signs: dict[Tree, int | None] = {}

    def sign(self, tree: Tree) -> int | None:
        """Return 1 for a real value that is never negative, -1 if it is never positive."""
        if tree not in self._signs:
            self._signs[tree] = self._evident(tree) or self._decided(tree)
        return self._signs[tree]

    def _evident(self, tree: Tree) -> int | None:
        if not _moves(tree):
            return constant_sign(tree)
        if tree.kind == "add":
            found = {self._signs.get(t) or self._evident(t) for t in tree.arguments}
            return found.pop() if len(found) == 1 else None
        if tree.kind == "symbol":
            return self._signs.setdefault(tree, self._signs.get(tree) or self._decided(tree))
        if tree.kind not in ("mul", "power"):
            return None
        signs = [self.sign(argument) for argument in tree.arguments]
        if tree.kind == "power":
            is_whole = tree.value.q == 1
            return signs[0] and (
                signs[0] ** (int(tree.value.p) % 2) if is_whole else int(signs[0] > 0)
            )
        return reduce(lambda a, b: a and b and a * b, signs, 1 if tree.value > 0 else -1)

    def _decided(self, tree: Tree) -> int | None:
        if not _moves(tree):
            return None
        system = _System(self.facts, self.sign, self._effort)
        try:
            value = system.real(tree)
        except _Unknown:
            return None
        return 1 if system.excludes(value < 0) else -1 if system.excludes(value > 0) else None

    def is_real(self, tree: Tree) -> bool:
        """Tell whether a value is proved to be real."""
        if tree.kind in ("symbol", "variable"):
            return tree.value in self.facts.reals
        if not _moves(tree):
            with ctx.workprec(400):
                return bool(ball(tree, {}).imag.is_zero())
        if tree.is_radical():
            return self.sign(tree.arguments[0]) == 1
        if tree.kind in ("add", "mul", "power"):
            return all(map(self.is_real, tree.arguments))
        if tree.kind == "call":
            is_safe = tree.value in ("log", "pow") and self.sign(tree.arguments[0]) == 1
            return (is_safe or tree.value in _ALWAYS_REAL) and all(
                map(self.is_real, tree.arguments)
            )
        try:
            _System(self.facts, self.sign, self._effort).real(tree)
        except _Unknown:
            return False
        return all(map(self.is_real, free_symbols(tree)))

    def is_off_axis(self, tree: Tree) -> bool:
        """Tell whether a value is proved never to be real."""
        system = _System(self.facts, self.sign, self._effort)
        try:
            return system.excludes(system.pair(tree)[1] + system.z3.RealVal(0) == 0)
        except _Unknown:
            return False

    @cached_property
    def is_convex(self) -> bool:
        """Whether all the relations are linear, so that the range is connected."""
        differences = [(r.operator(), r.lhs() - r.rhs()) for r in self.facts.relations]
        slopes = (d.diff(symbol) for _, d in differences for symbol in d.variables())
        return not any(t is operator.ne for t, _ in differences) and not any(
            s.variables() for s in slopes
        )

    def reaches(self, tree: Tree) -> bool:
        """Tell whether a real value may be zero."""
        system = _System(self.facts, self.sign, self._effort)
        try:
            return not system.excludes(system.real(tree) == 0)
        except _Unknown:
            return True

    @cached_property
    def inner_point(self) -> dict[str, fmpq]:
        """Values near which the inequalities hold strictly, if Z3 finds any."""
        strict = {operator.le: operator.lt, operator.ge: operator.gt}
        relations = (
            strict.get(r.operator(), r.operator())(*r.operands()) for r in self.facts.relations
        )
        system = _System(Assumptions(tuple(relations)), self.sign, self._effort)
        solver = system.solver()
        if solver.check() != system.z3.sat:
            return {}
        point = {}
        for name in self.facts.reals:
            value = solver.model().eval(system.z3.Real(name), model_completion=True)
            value = value if system.z3.is_rational_value(value) else value.approx(60)
            point[name] = fmpq(value.numerator_as_long(), value.denominator_as_long())
        return point
