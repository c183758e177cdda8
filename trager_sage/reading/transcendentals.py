"""Transcendental constants, and the relations that hide among them.

A value such as ``sin(1)`` is read as one more parameter. That is sound for an answer whose
denominators do not vanish, but a "no" needs the constants to be algebraically independent, and
``sin(2*arctan(1/2))`` is 4/5. So they are then written in exponentials and logarithms, from
which the linear relations are removed. By Schanuel's conjecture no other relation is left; by
Lindemann's theorem that is certain for one exponential or logarithm of an algebraic number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import lcm

import sage.all as sage
from flint import acb, arb, ctx, fmpq
from sage.all import QQbar
from sage.rings.qqbar import AlgebraicNumber
from sage.symbolic.expression import Expression

from ..bounds import check_limit
from ..expressions.algebraic_numbers import number_tree
from ..expressions.assumptions import assumed
from ..expressions.balls import guess_ball
from ..expressions.bindings import bindings_of, known_value
from ..expressions.context import Context
from ..expressions.from_sage import opaque, read
from ..expressions.functions import by_logarithms
from ..expressions.heads import head_name
from ..expressions.sampling import enclosed
from ..expressions.sizes import checked_power
from ..expressions.sums import spelling
from ..expressions.sums_of_products import expanded
from ..expressions.to_sage import write
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    E,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..expressions.tree_ring import factored
from .constant_field import as_rational, constant_fields, exact_number, is_numeric, root_indices
from .logarithm_relations import BITS, guess_relation, is_relation

_HALF_TURN = mul(I, PI)
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
_RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in _RECIPROCALS.items()}
_ALGEBRAIC: dict[str, Callable[..., AlgebraicNumber]] = {
    "abs": abs,
    "sgn": lambda z: z / abs(z) if z else z,
    "real_part": lambda z: z.real(),
    "imag_part": lambda z: z.imag(),
    "conjugate": lambda z: z.conjugate(),
    "floor": lambda z: z.real().floor(),
    "ceil": lambda z: z.real().ceil(),
    "max": max,
    "min": min,
}


def opaque_constants(*trees: Tree) -> list[Tree]:
    """Return the constants of some trees that are not known to be algebraic."""
    found = dict.fromkeys(n for tree in trees for n in tree.nodes() if n.kind == "constant")
    bound = {binding.unknown for binding in bindings_of(found, assumed())} if found else ()
    return [constant for constant in found if constant not in bound]


def _ranged_parts(value: Expression) -> Iterator[Expression]:
    head = value.operator()
    if head is not None and head_name(head) in ("sum", "product", "limit"):
        yield value
    elif head is not None:
        for operand in value.operands():
            yield from _ranged_parts(operand)


def held_sums(*trees: Tree) -> list[Expression]:
    """Return the sums, products and limits in some constants. No ball is known for these."""
    leaves = (n for tree in trees for n in tree.nodes() if n.kind == "constant")
    return [part for n in leaves if n.source is not None for part in _ranged_parts(n.source)]


def require_values(*trees: Tree) -> None:
    """Refuse what must not vanish, if it has a held sum."""
    for part in held_sums(*trees):
        raise NotImplementedError(
            f"the result depends on the value of {part}, which is not known here: evaluate it first"
        )


def require_divisors(answer: Tree, function: Tree) -> None:
    """Refuse an answer that divides by a held sum, unless the integrand does so too."""

    def divisors(tree: Tree) -> set[Tree]:
        powers = (n for n in tree.nodes() if n.kind == "power" and n.top < 0)
        bases = {n.arguments[0] for n in powers if not n.varies and held_sums(n)}
        return {factor for base in bases for factor in split(factored(base))[1]}

    require_values(*sorted(divisors(answer) - divisors(function), key=spelling))


def with_known_values(tree: Tree) -> Tree:
    """Apply what the assumptions say of functions of parameters, as of ``abs(a)`` for a > 0."""
    return rewrite(tree, partial(known_value, facts=assumed())) if assumed() else tree


def are_plainly_independent(constants: list[Tree]) -> bool:
    """Tell whether some opaque constants are none at all, or ``pi`` or ``e`` alone."""
    return constants in ([], [PI], [E])


class NormalForm:
    """Rewrites constants in exponentials and logarithms without linear relations."""

    def __init__(self) -> None:
        self._denominators: dict[Tree, int] = {}
        self._multiples: dict[Tree, set[fmpq]] = {}
        self._exponents: dict[Tree, Tree] = {E: ONE}
        self._logands: dict[Tree, Tree] = {_HALF_TURN: MINUS_ONE}
        self._suspects: list[Tree] = []

    def of(self, trees: list[Tree]) -> list[Tree]:
        """Return the same values. All exponentials of one monomial are powers of one of them."""
        with ctx.workprec(BITS):
            while True:
                before = dict(self._denominators)
                found = [rewrite(tree, self._constant) for tree in trees]
                if all(before.get(m, 1) == d for m, d in self._denominators.items()):
                    return found

    def are_independent(self, constants: list[Tree]) -> bool:
        """Tell whether a theorem makes some constants of the normal form independent."""
        if len(constants) != 1 or constants[0] in (PI, E):
            return len(constants) < 2
        inner = self._exponents.get(constants[0]) or self._logands.get(constants[0])
        if inner is None or not free_symbols(inner):
            # Gelfond's theorem covers the exponential of pi.
            return inner is not None and (is_numeric(inner) or split(inner)[1] == {PI: 1})
        # Neither is an algebraic function of the parameters, unless its argument is constant.
        has_rest = any(n.is_radical() and free_symbols(n) for n in inner.nodes())
        is_constant = not write(inner).normalize().variables()
        return not (has_rest or is_constant or opaque_constants(inner))

    def _constant(self, tree: Tree) -> Tree | None:
        if tree.kind != "constant" or tree in (PI, E):
            return None
        if not opaque_constants(tree):
            return tree
        if tree.source.operator() is None:
            return self._log(number(2)) if tree.value == "log2" else tree
        if any(operand.is_infinity() for operand in tree.source.operands()):
            return tree
        name = head_name(tree.source.operator())
        operands = [rewrite(read(o, {}), self._constant) for o in tree.source.operands()]
        try:
            value = self._function(name, list(map(as_rational, operands)))
        except ZeroDivisionError:
            raise ValueError(f"the constant {tree.source} is not a number") from None
        if value is None:
            return tree
        # On a branch cut, a formula need not be Sage's.
        if not free_symbols(tree) and not enclosed(value, {}).overlaps(guess_ball(tree, {})):
            return tree
        is_rational = is_numeric(value) and exact_number(value).degree() == 1
        return number_tree(exact_number(value)) if is_rational else value

    def _function(self, name: str, operands: list[Tree]) -> Tree | None:
        if name in _ALGEBRAIC and all(map(is_numeric, operands)):
            return number_tree(_ALGEBRAIC[name](*(QQbar(exact_number(u)) for u in operands)))
        if name == "^":
            return self._exp(mul(operands[1], self._log(operands[0])))
        if len(operands) != 1:
            return None
        (u,), plain = operands, name.removeprefix("arc")
        if plain in _RECIPROCALS:
            if name != plain:
                return self._function("arc" + _RECIPROCALS[plain], [power(u, -1)])
            return power(self._function(_RECIPROCALS[plain], operands) or ONE, -1)
        if plain.removesuffix("h") in ("sin", "cos", "tan"):
            return self._circular(name, u) if name == plain else self._inverse(name, u)
        if name == "abs":
            return _absolute_value(u)
        return self._exp(u) if name == "exp" else self._log(u) if name == "log" else None

    def _circular(self, name: str, u: Tree) -> Tree:
        is_hyperbolic = name.endswith("h")
        up = self._exp(u if is_hyperbolic else mul(I, u))
        cosine = scale(add(up, power(up, -1)), HALF)
        sine = scale(add(up, scale(power(up, -1), -1)), HALF)
        sine = sine if is_hyperbolic else scale(mul(I, sine), -1)
        return cosine if "cos" in name else sine if "sin" in name else mul(sine, power(cosine, -1))

    def _inverse(self, name: str, u: Tree) -> Tree:
        if name == "arccos":
            return add(scale(PI, HALF), scale(self._inverse("arcsin", u), -1))
        if name == "arccosh":
            return self._log(add(u, mul(*(power(add(u, c), HALF) for c in (ONE, MINUS_ONE)))))

        def logarithm(node: Tree) -> Tree | None:
            is_log = node.kind == "call" and node.value == "log"
            return self._log(node.arguments[0]) if is_log else None

        return rewrite(by_logarithms(call(name, u)), logarithm)

    def _exp(self, exponent: Tree) -> Tree:
        factors = []
        for monomial, c in expanded(exponent).items():
            if monomial in self._logands or monomial == ONE:
                factors.append(checked_power(self._logands.get(monomial, E), c))
            elif c:
                known = lcm(self._denominators.get(monomial, 1), int(c.q))
                self._denominators[monomial], least = known, scale(monomial, fmpq(1, known))
                (multiples := self._multiples.setdefault(monomial, set())).add(abs(c))
                if len(multiples) > 1:
                    check_limit("degree", int(max(multiples) * known))
                atom = opaque(sage.exp(write(least), hold=True), [least])
                self._exponents[atom] = least
                factors.append(power(atom, c * known))
        return mul(*factors)

    def _log(self, logand: Tree) -> Tree:
        if not free_symbols(logand):
            coefficient, powers = split(logand)
            is_zero = enclosed(logand, {}).contains(0) and Context().is_zero(logand)
            if is_zero:
                raise ZeroDivisionError
            if is_zero is None:
                raise ValueError(f"cannot show that {write(logand)} is nonzero, for its logarithm")
            if known := {b: e for b, e in powers.items() if b in self._exponents}:
                rest = product(coefficient, {b: e for b, e in powers.items() if b not in known})
                total = add(self._log(rest), *(scale(self._exponents[b], known[b]) for b in known))
                # This is an integer, so a ball that holds only one proves which.
                gap = enclosed(call("log", logand), {}) - enclosed(total, {})
                turns = (gap / acb(0, arb.pi())).unique_fmpz()
                if turns is not None:
                    return add(total, scale(_HALF_TURN, fmpq(turns)))
        if found := self._by_earlier_logarithms(logand):
            return found
        atom = opaque(sage.log(write(logand), hold=True), [logand])
        self._logands[atom] = logand
        return atom

    def _by_earlier_logarithms(self, logand: Tree) -> Tree | None:
        logands = [*self._logands.values(), logand]
        if logand in logands[:-1]:
            return next(atom for atom, other in self._logands.items() if other == logand)
        if (multiples := guess_relation(logands)) is None:
            return None
        if not is_relation(logands, multiples):
            self._suspects = [u for u, m in zip(logands, multiples, strict=True) if m]
            return None
        weights = (fmpq(-m, multiples[-1]) for m in multiples)
        return add(ZERO, *(scale(atom, c) for atom, c in zip(self._logands, weights, strict=False)))

    def require_no_relation(self) -> None:
        """Refuse a "no" if some logarithms have a relation that was not removed."""
        if self._suspects:
            raise NotImplementedError(
                "the verdict may depend on a relation among the logarithms of "
                f"{', '.join(str(write(u)) for u in self._suspects)}, which is not proved"
            )


def _absolute_value(tree: Tree) -> Tree | None:
    symbols = free_symbols(tree)
    if sign := Context.of(assumed()).weak_sign(tree):
        return scale(tree, sign)
    is_rational = not any(n.is_radical() or n.kind == "constant" for n in tree.nodes())
    is_real = is_rational and symbols and {symbol.value for symbol in symbols} <= assumed().reals
    return power(power(tree, 2), HALF) if is_real else None


def without_disguises(tree: Tree) -> Tree:
    """Replace each group of constants that is algebraic, as ``sin(1)^2 + cos(1)^2`` is."""

    def rule(node: Tree) -> Tree | None:
        if node.kind not in ("add", "mul") or len(opaque_constants(node)) < 2:
            return None
        join = add if node.kind == "add" else partial(mul, number(node.value))
        parts = [without_disguises(part) for part in node.arguments]
        fixed = [part for part in parts if not (part.varies or free_symbols(part))]
        if len(opaque_constants(*fixed)) > 1:
            (normal,) = NormalForm().of([(add if node.kind == "add" else mul)(*fixed)])
            for constants in constant_fields(root_indices([normal])):
                if is_numeric(value := constants.names.scalar(constants.value(normal))):
                    return join(value, *(part for part in parts if part not in fixed))
        return join(*parts)

    return rewrite(tree, rule)
