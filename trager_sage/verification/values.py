"""Principal values of formulas in Sage's complex balls."""

from __future__ import annotations

import operator
from collections.abc import Container, Iterable
from functools import lru_cache
from zlib import crc32

from sage.all import QQ, SR, ComplexBallField, ComplexField, PolynomialRing
from sage.rings.complex_arb import ComplexBall
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression
from sage.symbolic.function import Function, SymbolicFunction
from sage.symbolic.operators import FDerivativeOperator

from .formulas import Formula, Posed, fold, formula, parts_of

Point = dict[Expression, Expression]
"""Exact values of the variable, the parameters, and some calls of the user's own functions."""
Call = tuple[str, list[ComplexBall], ComplexBall]
"""One of the user's own functions, its arguments, and its value there."""


def is_finite(value: ComplexBall) -> bool:
    """Tell whether a ball is bounded."""
    return bool(value.real().is_finite() and value.imag().is_finite())


def _real_if_possible(value: ComplexBall) -> ComplexBall:
    return value.parent()(value.real()) if value.imag().contains_zero() else value


@lru_cache(maxsize=256)
def _by_sage(function: Function, centres: tuple[object, ...], bits: int) -> object:
    """Return Sage's value. Where a point leaves the user's own function open, any will do."""
    if isinstance(function, SymbolicFunction | FDerivativeOperator):
        weight = QQ(crc32(repr(function).encode())) / 2**33
        return ComplexField(bits)(
            weight + sum(weight**k * z for k, z in enumerate(centres, 1))
        ).exp()
    return SR(function(*centres)).n(bits)


_RECIPROCALS = {"arccot": "arctan", "arcsec": "arccos", "arccsc": "arcsin"}
_RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in _RECIPROCALS.items()}
_INVERSES = (*_RECIPROCALS, *_RECIPROCALS.values())


def _inverse(name: str, z: ComplexBall) -> ComplexBall:
    """Arb has values on the cuts, where Sage's real numbers have none."""
    return getattr(1 / z, _RECIPROCALS[name])() if name in _RECIPROCALS else getattr(z, name)()


class Values:
    """Balls for some symbols, and the values of formulas there."""

    def __init__(
        self, field: Parent, symbols: dict[str, ComplexBall], calls: tuple[Call, ...] = ()
    ) -> None:
        self.field, self.symbols, self.calls = field, symbols, calls

    def with_symbol(self, name: str, value: ComplexBall) -> Values:
        """Return the values with one more."""
        return Values(self.field, {**self.symbols, name: value}, self.calls)

    def __call__(self, node: Formula) -> ComplexBall:
        return fold(node, self._atom)

    def roots(self, polynomial: Formula, name: str) -> list[ComplexBall]:
        """Return the roots of a squarefree polynomial in one symbol."""
        ring = PolynomialRing(self.field, "t")
        inner = ring(self.with_symbol(name, ring.gen())(polynomial))
        try:
            return list(map(_real_if_possible, inner.roots(multiplicities=False)))
        except ValueError:
            return [self.field("nan")]

    def _atom(self, node: Formula) -> ComplexBall:
        kind, field = node[0], self.field
        if kind == "symbol":
            return self.symbols[node[1]]
        if kind in ("rational", "algebraic"):
            return field(node[1])
        if kind == "constant":
            return self._widened(SR(node[1]).n(field.precision() + 30), [])
        if kind == "root":
            return self._root(_real_if_possible(self(node[1])), node[2])
        if kind == "root_sum":
            _, name, polynomial, body = node
            return sum(self.with_symbol(name, t)(body) for t in self.roots(polynomial, name))
        if kind == "cases":
            sides = [_real_if_possible(self(f)) for _, _, f, _ in node[1:]]
            if any(side.imag() or not is_finite(side) for side in sides):
                return field("nan")
            levels = (0 if side.contains_zero() else side.real().mid() for side in sides)
            branches = zip(node[1:], levels, strict=True)
            holding = (v for (_, test, _, v), level in branches if not test or test(level, 0))
            return next(map(self, holding), field("nan"))
        arguments = [_real_if_possible(self(part)) for part in node[2:]]
        if not all(map(is_finite, arguments)):
            return field("nan")
        for function, places, value in self.calls:
            is_same = function == repr(node[1]) and len(places) == len(arguments)
            if is_same and all(z.overlaps(w) for z, w in zip(places, arguments, strict=True)):
                return value
        if (exact := self._exactly(node[1], arguments)) is not None:
            return exact
        centres = tuple(z.mid() if z.imag() else z.real().mid() for z in arguments)
        return self._widened(_by_sage(node[1], centres, field.precision()), arguments)

    def _exactly(self, function: Function, arguments: list[ComplexBall]) -> ComplexBall | None:
        """Return a value in balls, for the elementary functions and those with corners."""
        name, z = getattr(function, "name", str)(), arguments[0]
        if function is operator.pow:
            return z ** arguments[1]
        if name in (
            "exp",
            "log",
            "sin",
            "cos",
            "tan",
            "cot",
            "sinh",
            "cosh",
            "tanh",
            "coth",
            "abs",
        ):
            return self.field(abs(z) if name == "abs" else getattr(z, name)())
        if name in _INVERSES:
            return _inverse(name, z)
        if name in ("sgn", "unit_step") and z.contains_zero():
            return self.field(int(name == "unit_step"))
        is_order = name in ("sgn", "unit_step", "heaviside", "max", "min")
        return self.field("nan") if is_order and any(w.imag() for w in arguments) else None

    def _root(self, base: ComplexBall, index: int) -> ComplexBall:
        if base.contains_zero():
            size = self.field(base.above_abs().upper())
            return self.field(0).add_error((size ** QQ((1, index))).above_abs() if size else 0)
        return base.sqrt() if index == 2 else base ** QQ((1, index))

    def _widened(self, number: object, arguments: list[ComplexBall]) -> ComplexBall:
        """Allow for the errors of the arguments as a square root would spread them."""
        centre = self.field(ComplexField(self.field.precision())(number))
        spread = sum(self.field(z.rad()).real().sqrt().above_abs() for z in arguments if z.rad())
        error = (centre.above_abs() + 1) * spread + (
            centre.above_abs() >> self.field.precision() - 8
        )
        return (
            centre.add_error(error) if centre.imag() else self.field(centre.real().add_error(error))
        )


def sheets(posed: Posed, point: Point, bits: int) -> list[Values]:
    """Return the values at a point, once for each solution of the equations."""
    plain = Values(ComplexBallField(bits), {})
    for call in sorted((key for key in point if key.operands()), key=lambda key: len(repr(key))):
        places = [plain(formula(part)) for part in call.operands()]
        known = repr(call.operator()), places, plain(formula(point[call]))
        plain = Values(plain.field, {}, (known, *plain.calls))
    symbols = {repr(s): plain(formula(v)) for s, v in point.items()}
    found = [Values(plain.field, symbols, plain.calls)]
    for symbol, polynomial in posed.equations:
        name, node = repr(symbol), formula(polynomial)
        found = [at.with_symbol(name, root) for at in found for root in at.roots(node, name)]
    return found


def precisions(*expressions: Expression) -> list[int]:
    """Return rising precisions, of which the first is well above the longest number."""
    digits = max(len(word) for e in expressions for word in repr(e).replace("*", " ").split())
    return [(400 + 8 * min(digits, 2000)) * factor for factor in (1, 6, 36)]


def meets(point: Point, relations: Iterable[Expression], reals: Container[str]) -> bool:
    """Tell whether some relations hold at a point, at which some symbols must be real."""
    (at,) = sheets(Posed(SR(0), SR(0)), point, 400)
    for relation in relations:
        value, test = at(formula(relation.lhs() - relation.rhs())), relation.operator()
        if test in (operator.eq, operator.ne):
            if value.contains_zero() != (test is operator.eq):
                return False
        elif not (value.imag().contains_zero() and test(value.real().mid(), 0)):
            return False
    return all(value.imag().is_zero() for name, value in at.symbols.items() if name in reals)


def is_real_at(posed: Posed, point: Point, *, by_parts: bool = True) -> bool:
    """Tell whether a function is real at a point, and perhaps each root and call in it too."""
    (at,), whole = sheets(posed, point, 300), formula(posed.function)
    parts = [p for p in parts_of(whole) if by_parts and p[0] in ("root", "call")]
    values = map(at, (*parts, whole))
    return all(is_finite(z) and abs(z.imag().mid()) <= (1 + abs(z.mid())) >> 100 for z in values)
