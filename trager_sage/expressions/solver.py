"""Whether some signs can hold together, by Z3's decision procedure for real closed fields.

A radical is a new unknown with its equation. A transcendental value is one with bounds and an
order alone, so what no such unknowns satisfy, the true values do not satisfy either. A quotient
excludes the zeros of its denominator. Z3 is bounded by its own count of steps, never by a clock.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, reduce
from itertools import combinations
from typing import TYPE_CHECKING

from flint import arb, ctx, fmpq

from .enclosure import enclose, is_number
from .signs import NOT_NEGATIVE, POSITIVE, REAL, Signs
from .tree import PI, E, Tree

if TYPE_CHECKING:
    import z3

Pair = tuple[str, str]
"""A real and an imaginary part, in the language SMT-LIB."""

NIL = "0.0"
MOST_WORK = 60_000
"""Z3 gives up after so many steps, which take some hundredths of a second."""
MOST_DEGREE, MOST_UNKNOWNS, MOST_CONJUGATES, MOST_BITS = 40, 16, 4, 24_000
"""Its arithmetic is not counted in those steps, so a larger question is not asked."""
_LONG = re.compile(r"\d{500}")
"""With algebraic numbers, coefficients of this length are too large already."""
_RELATIONS = {-1: "<", 0: "=", 1: ">"}


@dataclass
class Effort:
    """The ``failures`` of Z3 on one problem. Each leaves less work for the next question."""

    failures: int = 0

    @property
    def work(self) -> int:
        """The steps that a question may take."""
        return max(MOST_WORK >> self.failures // 3, MOST_WORK // 32)


class _TooLarge(Exception):
    """A question is beyond the limits."""


@cache
def _engine() -> tuple[Callable[..., str], z3.Context]:
    import z3

    return z3.Z3_eval_smtlib2_string, z3.Context()


@lru_cache(maxsize=8192)
def _answer(script: str, work: int, question: str = "") -> str:
    evaluate, context = _engine()
    # Z3's own handler of Ctrl-C would replace Sage's.
    options = f"(reset)(set-option :ctrl_c false)(set-option :rlimit {work})"
    check = "(check-sat-using (then simplify solve-eqs tseitin-cnf nlsat))"
    from z3 import Z3Exception

    try:
        return evaluate(context.ref(), options + script + check + question).strip()
    except Z3Exception:
        return "unknown"


def _number(value: fmpq) -> str:
    if value.height_bits() > MOST_BITS:
        raise _TooLarge
    text = f"{abs(value.p)}.0" if value.q == 1 else f"(/ {abs(value.p)}.0 {value.q}.0)"
    return f"(- {text})" if value < 0 else text


def _plus(*terms: str) -> str:
    kept = [term for term in terms if term != NIL]
    return f"(+ {' '.join(kept)})" if kept[1:] else kept[0] if kept else NIL


def _times(left: str, right: str) -> str:
    return NIL if NIL in (left, right) else f"(* {left} {right})"


def _minus(term: str) -> str:
    return _times("(- 1.0)", term)


def _product(left: Pair, right: Pair) -> Pair:
    ac, ad, bc, bd = (_times(u, v) for u in left for v in right)
    return _plus(ac, _minus(bd)), _plus(ad, bc)


def _rising(first: Pair, second: Pair) -> str:
    """Say that two points lie on the graph of an increasing function."""
    (u, v), (p, q) = first, second
    return f"(and (= (< {u} {p}) (< {v} {q})) (= (> {u} {p}) (> {v} {q})))"


class System:
    """Some facts as constraints. What is ``known`` of the sign of a radicand keeps a root real."""

    def __init__(
        self,
        facts: Iterable[tuple[Tree, Signs]],
        known: Callable[[Tree], Signs],
        steps: Mapping[str, tuple[int, int]],
    ) -> None:
        self._known, self._steps = known, steps
        self._lines: list[str] = []
        self._pairs: dict[Tree, Pair] = {}
        self._graphs: dict[str, list[Pair]] = {}
        self._waves: dict[str, Pair] = {}
        self._count, self._conjugates, self._has_root = 0, 1, False
        stated = list(facts)
        self._has_facts = bool(stated)
        for tree, signs in stated:
            before = self._saved()
            try:
                self._assert(self._has(tree, signs))
            except _TooLarge:
                self._lines, self._pairs, self._graphs, self._waves, self._count = before

    def _saved(
        self,
    ) -> tuple[list[str], dict[Tree, Pair], dict[str, list[Pair]], dict[str, Pair], int]:
        graphs = {name: list(points) for name, points in self._graphs.items()}
        return list(self._lines), dict(self._pairs), graphs, dict(self._waves), self._count

    def possible(self, tree: Tree, candidates: Signs, effort: Effort) -> Signs:
        """Return those of some signs that are not proved impossible."""
        try:
            claims = {sign: self._has(tree, frozenset([sign])) for sign in sorted(candidates)}
        except _TooLarge:
            return candidates
        script, left = "".join(self._lines), set()
        is_algebraic = self._conjugates > 1 or self._has_root
        if is_algebraic and _LONG.search(script + "".join(claims.values())):
            return candidates
        for sign, claim in claims.items():
            answer = (
                "unsat" if claim == "false" else _answer(f"{script}(assert {claim})", effort.work)
            )
            left |= set() if answer == "unsat" else {sign}
            effort.failures += answer not in ("sat", "unsat")
        return frozenset(left)

    def model(self, symbols: list[Tree]) -> dict[Tree, fmpq] | None:
        """Return values near a solution, which prove nothing."""
        parts = "".join(f"(eval {self._pair(symbol)[0]} :completion true)" for symbol in symbols)
        decimals = "(set-option :pp.decimal true)(set-option :pp.decimal_precision 60)"
        outcome, *values = _answer("".join(self._lines), MOST_WORK, decimals + parts).splitlines()
        if outcome != "sat" or len(values) != len(symbols):
            return None
        found = {}
        for symbol, text in zip(symbols, values, strict=True):
            whole, _, rest = text.strip("(-) ?").partition(".")
            size = fmpq(whole + rest) / 10 ** len(rest)
            found[symbol] = -size if "-" in text else size
        return found

    def _has(self, tree: Tree, signs: Signs) -> str:
        real, imaginary = self._pair(tree)
        options = [f"({_RELATIONS[s]} {real} {NIL})" for s in (-1, 0, 1) if s in signs]
        claim = f"(or {' '.join(options)})" if options else "false"
        if imaginary == NIL:
            return claim
        on_axis = f"(= {imaginary} {NIL})"
        return f"(and {on_axis} {claim})" if signs <= REAL else f"(or (not {on_axis}) {claim})"

    def _assert(self, *claims: str) -> None:
        self._lines += [f"(assert {claim})" for claim in claims]

    def _unknown(self, sort: str = "Real") -> str:
        self._count += 1
        if self._count > MOST_UNKNOWNS:
            raise _TooLarge
        self._lines.append(f"(declare-const v{self._count} {sort})")
        return f"v{self._count}" if sort == "Real" else f"(to_real v{self._count})"

    def _pair(self, tree: Tree) -> Pair:
        if tree not in self._pairs:
            self._pairs[tree] = self._translated(tree)
        return self._pairs[tree]

    def _translated(self, tree: Tree) -> Pair:
        kind = tree.kind
        if kind == "number":
            return _number(tree.value), NIL
        if kind == "add":
            reals, imaginaries = zip(*map(self._pair, tree.arguments), strict=True)
            return _plus(*reals), _plus(*imaginaries)
        if kind == "mul":
            parts = [self._pair(factor) for factor in tree.arguments]
            return reduce(_product, parts, (_number(tree.value), NIL))
        if kind == "power":
            return self._power(tree)
        if kind == "symbol" and tree.value in self._steps:
            modulus, residue = self._steps[tree.value]
            return f"(+ {residue}.0 (* {modulus}.0 {self._unknown('Int')}))", NIL
        pair = self._call(tree) if kind == "call" and tree.value != "root_sum" else None
        if pair is None:
            is_real = self._known(tree) <= REAL or self._is_real_leaf(tree)
            pair = self._unknown(), NIL if is_real else self._unknown()
        self._has_root |= kind == "algebraic"
        if tree == E:
            self._on_graph("exp", "1.0", pair[0])
        if is_number(tree):
            self._bound(tree, pair)
        return pair

    def _is_real_leaf(self, tree: Tree) -> bool:
        if is_number(tree):
            with ctx.workprec(64):
                return bool(enclose(tree, {}).imag.is_zero())
        return False

    def _bound(self, tree: Tree, pair: Pair) -> None:
        """Keep a number within its ball."""
        with ctx.workprec(96):
            value = enclose(tree, {})
        for part, ball in zip(pair, (value.real, value.imag), strict=True):
            if part == NIL or not ball.is_finite():
                continue
            limit = arb(2) ** (MOST_BITS - 200)
            if abs(ball) < limit and (abs(ball) * limit > 1 or ball.is_zero()):
                low, high = (_number(end.fmpq()) for end in (ball.lower(), ball.upper()))
                self._assert(f"(<= {low} {part} {high})")
            elif ball > 0 or ball < 0:
                self._assert(f"({'>' if ball > 0 else '<'} {part} {NIL})")

    def _power(self, tree: Tree) -> Pair:
        (base,), index = tree.arguments, tree.bottom
        if max(abs(tree.top), index) > MOST_DEGREE:
            raise _TooLarge
        if index > 1 and tree.top == 1:
            return self._root(tree)
        value = self._pair(Tree("power", fmpq(1, index), (base,)) if index > 1 else base)
        if tree.top < -1:
            value = self._pair(Tree("power", fmpq(-1, index), (base,)))
        elif tree.top == -1:
            inverse = self._unknown(), NIL if value[1] == NIL else self._unknown()
            real, imaginary = _product(value, inverse)
            self._assert(f"(= {real} 1.0)", f"(= {imaginary} {NIL})")
            return inverse
        if value[1] != NIL and abs(tree.top) > 6:
            raise _TooLarge
        return reduce(_product, [value] * abs(tree.top))

    def _root(self, tree: Tree) -> Pair:
        (base,), index = tree.arguments, tree.bottom
        value, signs = self._pair(base), self._known(base)
        if index == 2 and signs == {-1}:
            root = NIL, "1.0" if base == Tree("number", fmpq(-1)) else self._unknown()
        else:
            root = self._unknown(), NIL if signs <= NOT_NEGATIVE else self._unknown()
        if root[1] != NIL and index > 2:
            return root
        if root[1] != "1.0":
            self._conjugates *= index ** (1 if root[1] == NIL else 2)
        is_hard = self._conjugates > MOST_CONJUGATES or (index > 2 and base.kind != "symbol")
        if is_hard and root[1] != "1.0":
            self._assert(f"({'>' if signs == POSITIVE else '>='} {root[0]} {NIL})")
            self._bound(tree, root)
            return root
        real, imaginary = reduce(_product, [root] * index)
        self._assert(f"(= {real} {value[0]})", f"(= {imaginary} {value[1]})")
        self._assert(f"(>= {root[0]} {NIL})", f"(or (< {value[1]} {NIL}) (>= {root[1]} {NIL}))")
        return root

    def _on_graph(self, name: str, argument: str, value: str) -> None:
        points = self._graphs.setdefault(name, [(NIL, "1.0" if name == "exp" else NIL)])
        self._assert(*(_rising(point, (argument, value)) for point in points))
        self._assert(*[f"(> {value} {NIL})"] * (name == "exp"))
        self._assert(*[f"(>= {value} (+ 1.0 {argument}))"] * (name == "exp"))
        points.append((argument, value))

    def _within(self, value: str, argument: str) -> None:
        """Say that an odd function is smaller in size than its argument."""
        self._assert(f"(=> (> {argument} {NIL}) (< {_minus(argument)} {value} {argument}))")
        self._assert(f"(=> (< {argument} {NIL}) (< {argument} {value} {_minus(argument)}))")

    def _wave(self, angle: str) -> Pair:
        """Return a sine and a cosine, with their signs and their order near 0."""
        if angle not in self._waves:
            (sine, cosine), pi = (self._unknown(), self._unknown()), self._pair(PI)[0]
            self._waves[angle] = sine, cosine
            self._conjugates *= 2
            if self._conjugates <= MOST_CONJUGATES:
                self._assert(f"(= (+ (* {sine} {sine}) (* {cosine} {cosine})) 1.0)")
            else:
                self._assert(*(f"(<= (- 1.0) {part} 1.0)" for part in (sine, cosine)))

            self._within(sine, angle)

            def inside(u: str, first: int, last: int, order: str = "<") -> str:
                low, high = (_times(_number(fmpq(k, 2)), pi) for k in (first, last))
                return f"({order} {low} {u} {high})"

            for k in range(-4, 4) if self._has_facts else ():
                sign = ">" if k % 4 in (0, 3) else "<"
                value = cosine if k % 2 else sine
                self._assert(f"(=> {inside(angle, k, k + 2)} ({sign} {value} {NIL}))")
            for (u, (s, c)), (v, (t, d)) in combinations(self._waves.items(), 2):
                if v == angle:
                    for ends, pair in (((-1, 1), (s, t)), ((0, 2), (d, c))):
                        both = f"(and {inside(u, *ends, '<=')} {inside(v, *ends, '<=')})"
                        self._assert(f"(=> {both} {_rising((u, pair[0]), (v, pair[1]))})")
        return self._waves[angle]

    def _step(self, tree: Tree, reals: list[str]) -> str:
        # Z3 seldom ends on integers times transcendental numbers.
        name, is_plain = tree.value, PI not in tree.nodes()
        u, value = (
            reals[0],
            self._unknown("Int" if name in ("floor", "ceil") and is_plain else "Real"),
        )
        if name in ("max", "min"):
            self._assert(*(f"({'>=' if name == 'max' else '<='} {value} {v})" for v in reals))
            self._assert(f"(or {' '.join(f'(= {value} {v})' for v in reals)})")
        elif name == "floor":
            self._assert(f"(<= {value} {u})", f"(< {u} (+ {value} 1.0))")
        elif name == "ceil":
            self._assert(f"(>= {value} {u})", f"(> {u} (- {value} 1.0))")
        elif name == "parity" and not is_plain:
            self._assert(f"(or (= {value} 1.0) (= {value} (- 1.0)))")
        elif name == "parity":
            rest = f"(- {u} (* 2.0 {self._unknown('Int')}))"
            self._assert(f"(= (+ {value} (* 2.0 {rest})) 1.0)", f"(= (* {value} {value}) 1.0)")
        else:
            values = {"sgn": (-1, 0, 1), "unit_step": (0, 1, 1), "heaviside": (0, None, 1)}[name]
            for sign, at in zip((-1, 0, 1), values, strict=True):
                if at is not None:
                    claim = f"(= {value} {_number(fmpq(at))})"
                    self._assert(f"(=> ({_RELATIONS[sign]} {u} {NIL}) {claim})")
        return value

    def _call(self, tree: Tree) -> Pair | None:
        name, first = tree.value, tree.arguments[0]
        pairs = [self._pair(argument) for argument in tree.arguments]
        u, v = pairs[0]
        if name in ("real_part", "imag_part"):
            return u if name == "real_part" else v, NIL
        if name == "abs":
            size = self._unknown()
            self._assert(f"(>= {size} {NIL})")
            if v == NIL:
                self._assert(f"(or (= {size} {u}) (= {size} {_minus(u)}))")
            else:
                self._assert(f"(= (* {size} {size}) (+ (* {u} {u}) (* {v} {v})))")
            return size, NIL
        if any(imaginary != NIL for _, imaginary in pairs):
            return None
        if name in ("sin", "cos") and not is_number(tree):
            return self._wave(u)[name == "cos"], NIL
        if name in ("sgn", "unit_step", "heaviside", "max", "min", "floor", "ceil", "parity"):
            return self._step(tree, [real for real, _ in pairs]), NIL
        if name == "cosh":
            value, sine = self._unknown(), self._pair(Tree("call", "sinh", (first,)))[0]
            self._assert(f"(> {value} {NIL})", f"(= (* {value} {value}) (+ 1.0 (* {sine} {sine})))")
            return value, NIL
        if name == "pow" and self._known(first) == POSITIVE:
            self._assert(f"(> {(value := self._unknown())} {NIL})")
            return value, NIL
        if name == "log" and self._known(first) <= NOT_NEGATIVE:
            self._on_graph("exp", value := self._unknown(), u)
            return value, NIL
        if name in ("exp", "sinh", "arctan", "arcsinh") or (
            name in ("arcsin", "arctanh") and self._known(tree) <= REAL
        ):
            self._on_graph(name, u, value := self._unknown())
            if name in ("arctan", "arcsinh"):
                self._within(value, u)
            if name in ("arctan", "arcsin"):
                pi, order = self._pair(PI)[0], "<" if name == "arctan" else "<="
                self._assert(f"({order} {_minus(pi)} (* 2.0 {value}) {pi})")
            return value, NIL
        return None
