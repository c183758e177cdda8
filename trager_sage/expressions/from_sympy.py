"""From a SymPy expression to a formula, with SymPy's own meaning of each function.

SymPy is imported only when one of its objects is met.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, count
from typing import Any, TypeAlias

import sage.all as sage
from flint import fmpq
from sage.all import QQ, SR, ComplexIntervalField, PolynomialRing, QQbar
from sage.functions.other import symbolic_product, symbolic_sum
from sage.symbolic.expression import Expression
from sage.symbolic.integration.integral import definite_integral, indefinite_integral

from ..bounds import check_limit, limits
from .assumptions import Assumptions
from .formulas import function_at, is_plainly_real, leaf, multiplied, raised, summed, without_domain
from .from_sage import decimal
from .functions import CIRCULAR, HYPERBOLIC
from .heads import applied, mapped
from .root_of import root_of
from .sizes import checked
from .to_sage import ONLY_WHERE, write
from .tree import HALF, MINUS_ONE, ONE, PI, ZERO, E, I, Tree, call, free_symbols, number, scale
from .user_functions import user_function

Basic: TypeAlias = Any
"""One of SymPy's objects."""

_CONSTANTS = {"Pi": PI, "Exp1": E, "ImaginaryUnit": I}
_FUNCTIONS = {
    **{name: name for name in ("exp", "log", *CIRCULAR, *HYPERBOLIC)},
    **{f"a{name}": f"arc{name}" for name in (*CIRCULAR, *HYPERBOLIC)},
    **{"Abs": "abs", "Max": "max", "Min": "min", "re": "real_part"},
}
_BINDERS = {"Integral": definite_integral, "Sum": symbolic_sum, "Product": symbolic_product}
_DOMAINS = ("even", "odd", "integer", "irrational", "rational", "real", "imaginary")
"""The narrowest first."""
_CHARACTER = 200
"""A character of a derivative takes the room of so many digits."""
_SIGNS = {
    "zero": "==",
    "extended_positive": ">",
    "extended_negative": "<",
    "extended_nonnegative": ">=",
    "extended_nonpositive": "<=",
    "extended_nonzero": "!=",
}


def is_sympy(value: object) -> bool:
    """Tell whether a value is an expression or a matrix of SymPy's, or of a class made from one."""
    return hasattr(type(value), "free_symbols") and any(
        str(kind.__module__).startswith("sympy.") for kind in type(value).__mro__
    )


def _parts(values: Sequence[Basic]) -> Iterator[Basic]:
    """Yield each part once, however often it is shared."""
    seen, waiting = {}, list(values[::-1])
    while waiting:
        if id(part := waiting.pop()) not in seen:
            seen[id(part)] = part
            if not hasattr(part, "is_symbol"):
                continue
            yield part
            if not (part.is_symbol or type(part).__name__ == "ComplexRootOf"):
                waiting += part.args[::-1]


def name_of(symbol: Basic) -> str:
    """Return the name in Sage. That of a ``Dummy`` has its index, since no other is equal to it."""
    return f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else str(symbol.name)


def _new_names(named: dict[Basic, str]) -> dict[Basic, str]:
    """Return an unused name for each object that has the name of an earlier one."""
    first = {name: owner for owner, name in reversed(named.items())}
    found = {}
    for owner, old in named.items():
        if first[old] != owner:
            found[owner] = next(n for i in count(1) if (n := f"{old}_{i}") not in first)
            first[found[owner]] = owner
    return found


def with_distinct_names(values: Sequence[Basic]) -> list[Basic]:
    """Rename the symbols and functions that only their assumptions tell from an earlier one."""
    import sympy
    from sympy.core.function import AppliedUndef

    parts = list(_parts(values))
    calls = [part for part in parts if isinstance(part, AppliedUndef)]
    symbols = _new_names({part: name_of(part) for part in parts if part.is_Symbol})
    heads = _new_names({part.func: part.func.__name__ for part in calls})
    if not (symbols or heads):
        return list(values)
    renamed = {old: sympy.Symbol(name, **old.assumptions0) for old, name in symbols.items()}
    with sympy.evaluate(False):  # noqa: FBT003
        for part in sorted(calls, key=lambda part: len(part.atoms(AppliedUndef))):
            if part.func in heads:
                head = sympy.Function(heads[part.func], **part.func._kwargs)
                renamed[part] = head(*(u.xreplace(renamed) for u in part.args))
        return [value.xreplace(renamed) for value in values]


def _is_declared_complex(symbol: Basic) -> bool:
    return symbol.is_real is False or bool(symbol.is_complex and not symbol.is_real)


def assumptions_of(values: Sequence[Basic]) -> Assumptions:
    """Return what the symbols of some expressions, and the user's functions, are declared to be."""
    from sympy.core.function import AppliedUndef

    relations, domains = [], []
    for part in dict.fromkeys(
        p for p in _parts(values) if p.is_symbol or isinstance(p, AppliedUndef)
    ):
        signs = (sign for word, sign in _SIGNS.items() if getattr(part, f"is_{word}"))
        if sign := next(signs, None):
            least = 2 if part.is_prime else 4 if part.is_composite else 0
            sides = [write(checked(formula_of(part))), SR(least)]
            relations.append(applied(">=" if least else sign, sides))
        if part.is_symbol and not part.is_zero:
            found = [word for word in _DOMAINS if getattr(part, f"is_{word}")]
            found += ["complex"] if _is_declared_complex(part) else []
            domains += [(name_of(part), word) for word in found[:1]]
    return Assumptions(tuple(relations), tuple(domains))


def infinite_sign(value: Basic) -> int:
    """Return 1 for ``oo``, -1 for ``-oo``, and else 0."""
    return {"Infinity": 1, "NegativeInfinity": -1}.get(type(value).__name__, 0)


def _minus(left: Tree, right: Tree) -> Tree:
    return summed(left, scale(right, -1))


def _by_cases(relation: str, u: Tree, value: Tree, otherwise: Tree) -> Tree:
    return call("cases", call(relation, u), value, call(">", ONE), otherwise)


def _algebraic_number(root: Basic) -> Expression:
    """Return the value of a ``CRootOf``. SymPy numbers the real roots first, from the left."""
    import sympy

    def rational(value: Basic) -> Any:
        return QQ(int(value.p)) / int(value.q)

    polynomial = PolynomialRing(QQ, "t")(list(map(rational, root.poly.all_coeffs()[::-1])))
    check_limit("field_degree", polynomial.degree())
    if root.is_real:
        return root_of(SR(polynomial), root.index + 1)
    roots, field = polynomial.roots(QQbar, multiplicities=False), ComplexIntervalField(64)
    gap = min(abs(field(u - v)).lower() for u, v in combinations(roots, 2)).exact_rational()
    # SymPy proves that each part is within this step, so no other root is as near.
    step = sympy.Rational(1, int((8 / gap).ceil()))
    real, imaginary = map(rational, root.eval_rational(step, step).as_real_imag())
    centre = QQbar(real) + QQbar(sage.I) * imaginary
    return SR(next(u for u in roots if abs(field(u - centre)).upper() < gap / 2))


class _Reader:
    def __init__(self, whole: Basic) -> None:
        self._whole = whole
        self._known: dict[int, tuple[Basic, Tree]] = {}
        self._depth = 0

    def __call__(self, value: Basic) -> Tree:
        if id(value) not in self._known:
            self._depth += 1
            # A sum, a product and a power can stand between one bracket and the next.
            if self._depth > 2 * limits.nesting:
                check_limit("nesting", -(-self._depth // 2))
            tree = self._read(value)
            self._depth -= 1
            self._known[id(value)] = value, checked(tree) if tree.size > 10**6 else tree
        return self._known[id(value)][1]

    def _written(self, value: Basic) -> Expression:
        sign = infinite_sign(value)
        return SR(sign * sage.Infinity) if sign else write(checked(self(value)))

    def _read(self, value: Basic) -> Tree:
        import sympy

        kind = type(value).__name__
        if isinstance(value, sympy.Poly):
            if value.domain.characteristic():
                raise ValueError(f"{value} lies in a ring of positive characteristic")
            return self(value.as_expr())
        if isinstance(value, sympy.Rel):
            raise TypeError(f"the integrand {value} is a relation, not a function")
        if not isinstance(value, sympy.Expr) or value.is_Matrix:
            raise TypeError(f"{value} is not an expression")
        if value.is_symbol:
            if not value.is_commutative:
                raise ValueError(f"the symbol {value} does not commute")
            return Tree("symbol", name_of(value))
        if value.is_Atom and not value.args and kind != "ComplexRootOf":
            return self._atom(value)
        if value.is_Mul and any(map(infinite_sign, value.args)):
            raise ValueError(f"the integrand contains {value}, which is not a number")
        if value.is_Add or value.is_Mul:
            return (summed if value.is_Add else multiplied)(*map(self, value.args))
        if value.is_Pow:
            return raised(self(value.base), self(value.exp))
        if isinstance(value, sympy.core.function.AppliedUndef):
            return leaf(user_function(kind)(*map(self._written, value.args)))
        if value.is_Function and not isinstance(value, getattr(sympy, kind, object)):
            raise ValueError(f"the class {kind} is not SymPy's function of that name, in {value}")
        if kind == "log" and len(value.args) == 2:
            top, bottom = (call("log", self(u)) for u in value.args)
            return multiplied(top, raised(bottom, MINUS_ONE))
        if kind in _FUNCTIONS:
            return function_at(_FUNCTIONS[kind], *map(self, value.args))
        return self._composed(kind, value) or leaf(self._in_sage(kind, value))

    def _atom(self, value: Basic) -> Tree:
        if value.is_Rational:
            return number(fmpq(int(value.p), int(value.q)))
        if value.is_Float:
            return number(decimal(str(value)))
        if type(value).__name__ in _CONSTANTS:
            return _CONSTANTS[type(value).__name__]
        if not value.is_finite:
            raise ValueError(f"the integrand contains {value}, which is not a number")
        if value.is_algebraic:
            return self(value.expand(func=True))
        return leaf(SR(value._sage_()))

    def _composed(self, kind: str, value: Basic) -> Tree | None:
        """Return a function that is made of the elementary ones."""
        if kind == "Piecewise":
            return self._piecewise(value.args)
        if kind == "AlgebraicNumber":
            return self(value.as_expr())
        if kind not in ("UnevaluatedExpr", "im", "conjugate", "sign", "Heaviside", "sinc"):
            return None
        u = self(value.args[0])
        if kind == "im":
            return multiplied(MINUS_ONE, I, _minus(u, call("real_part", u)))
        if kind == "conjugate":
            return _minus(scale(call("real_part", u), 2), u)
        if kind == "sign" and not is_plainly_real(u, {symbol.value for symbol in free_symbols(u)}):
            return multiplied(u, raised(call("abs", u), MINUS_ONE))
        if kind == "sign":
            return call("sgn", u)
        if kind == "Heaviside":
            at_zero = value.args[1] if value.args[1:] else value.func(0)
            step = call("heaviside", u)
            if at_zero.is_finite and self(at_zero) == number(HALF):
                step = scale(summed(call("sgn", u), ONE), HALF)
            elif at_zero.is_finite:
                step = _by_cases("==", u, self(at_zero), call("unit_step", u))
            return step
        return multiplied(call("sin", u), raised(u, MINUS_ONE)) if kind == "sinc" else u

    def _indicator(self, condition: Basic) -> Tree:
        """Return the function that is 1 where a condition holds, and else 0."""
        kind = type(condition).__name__
        if kind in ("BooleanTrue", "BooleanFalse"):
            return ONE if condition else ZERO
        if condition.is_Relational:
            signs = infinite_sign(condition.lhs), infinite_sign(condition.rhs)
            if any(signs):
                return self._indicator(condition.func(*signs))
            gap = _minus(self(condition.lhs), self(condition.rhs))
            return _by_cases(condition.rel_op, gap, ONE, ZERO)
        if kind == "Contains" and hasattr(condition.args[1], "as_relational"):
            return self._indicator(condition.args[1].as_relational(condition.args[0]))
        if kind == "And":
            return multiplied(*map(self._indicator, condition.args))
        if kind == "Or":
            return _minus(
                ONE, multiplied(*(_minus(ONE, self._indicator(c)) for c in condition.args))
            )
        if kind == "Not":
            return _minus(ONE, self._indicator(condition.args[0]))
        if kind in ("Xor", "ITE", "Implies", "Equivalent"):
            return self._indicator(condition.to_nnf(simplify=False))
        raise ValueError(f"the condition {condition} is not made of equations and inequalities")

    def _piecewise(self, pairs: Sequence[Basic]) -> Tree:
        """Where no condition holds, or the value is ``nan``, the function has no value."""
        whole, defined = ZERO, ZERO
        for value, condition in (pair.args for pair in pairs[::-1]):
            holds, is_nan = self._indicator(condition), type(value).__name__ == "NaN"
            piece, domain = (ZERO, ZERO) if is_nan else without_domain(self(value))
            whole, defined = _chosen(holds, piece, whole), _chosen(holds, domain, defined)
        return whole if defined == ONE else summed(whole, call(ONLY_WHERE, defined))

    def _bound(self, kind: str, term: Expression, index: Basic, *ends: Basic) -> Expression:
        """Return a held integral, sum or product.

        Between reversed limits Sage's sum is empty, and SymPy's is minus that of the terms between.
        """
        k, *span = map(self._written, (index, *ends))
        head = _BINDERS[kind] if ends else indefinite_integral
        forward = head(term, k, *span, hold=True)
        if kind == "Integral" or (length := ends[1] - ends[0] + 1).is_extended_nonnegative:
            return forward
        binders = (part for part in _parts([self._whole]) if type(part).__name__ in _BINDERS)
        indices = {limit[0] for binder in binders for limit in binder.limits}
        if not (length.is_extended_negative or length.free_symbols & indices):
            return forward
        backward = head(term, k, span[1] + 1, span[0] - 1, hold=True)
        if length.is_extended_negative:
            return -backward if kind == "Sum" else 1 / backward
        return forward - backward if kind == "Sum" else forward / backward

    def _in_sage(self, kind: str, value: Basic) -> Expression:
        """Return anything else as Sage's own, with its parts converted here."""
        import sympy

        if kind == "ComplexRootOf":
            return _algebraic_number(value)
        if kind in _BINDERS:
            found = self._written(value.function)
            for span in value.limits:
                if len(span) == 2:
                    raise ValueError(f"{value} has only one of its limits")
                found = self._bound(kind, found, *span)
            return found
        if kind == "Derivative" and all(
            s.is_symbol and n.is_Integer for s, n in value.variable_count
        ):
            orders = [(self._written(s), int(n)) for s, n in value.variable_count]
            return _derivative(self._written(value.expr), orders)
        slots = {part: sympy.Symbol(f"slot{i}") for i, part in enumerate(_leaves(value.args))}
        try:
            with sympy.evaluate(False):  # noqa: FBT003
                shape = SR(value.xreplace(slots)._sage_()) if value.is_Function else None
        except (AttributeError, TypeError, NotImplementedError):
            shape = None
        if shape is None:
            raise ValueError(f"SymPy's {kind} is not known here, in {value}")
        values = {slot.name: self._written(part) for part, slot in slots.items()}
        return mapped(shape, lambda part: values[repr(part)] if part.is_symbol() else None)


def _derivative(function: Expression, orders: list[tuple[Expression, int]]) -> Expression:
    """Differentiate one order at a time, until the derivatives pass the limits."""
    check_limit("degree", sum(order for _, order in orders))
    length = 0
    for symbol in (symbol for symbol, order in orders for _ in range(order)):
        function = function.diff(symbol)
        length += len(repr(function))
        check_limit("expansion", length * _CHARACTER)
    return function


def _leaves(arguments: Sequence[Basic]) -> Iterator[Basic]:
    """Yield the arguments of a function, and those in its tuples of arguments."""
    import sympy

    for argument in arguments:
        yield from _leaves(argument.args) if isinstance(argument, sympy.Tuple) else [argument]


def _chosen(holds: Tree, value: Tree, otherwise: Tree) -> Tree:
    if holds in (ZERO, ONE) or value == otherwise:
        return otherwise if holds == ZERO else value
    if holds.kind == "call" and holds.value == "cases":
        return call("cases", holds.arguments[0], value, holds.arguments[2], otherwise)
    return summed(multiplied(holds, value), multiplied(_minus(ONE, holds), otherwise))


def formula_of(value: Basic, *, is_equation: bool = False) -> Tree:
    """Convert an expression. An equation gives the difference of its sides."""
    reader = _Reader(value)
    if is_equation and type(value).__name__ == "Equality":
        return _minus(reader(value.lhs), reader(value.rhs))
    return reader(value)
