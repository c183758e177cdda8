"""Text to symbolic expressions, in the spellings of Sage, Python and Mathematica.

Nothing is evaluated as code. Each value carries bounds on its degree and on its digits, so that
a huge power is refused before it is computed.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from math import log10
from typing import NamedTuple

import sage.all as sage
from sage.all import QQ, SR, ZZ, Rational
from sage.symbolic.expression import Expression

from ..bounds import check_limit
from ..expressions.functions import TRANSCENDENTAL
from ..expressions.to_sage import principal_power

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789-+()")
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": " pi "})
_LETTER = "A-Za-zΑ-Ωα-ω"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>[{_LETTER}][{_LETTER}0-9_]*)|(?P<raised>[{_SUPERSCRIPTS}]+)"
    r"|(?P<sign>\*\*|==|[-+*/^()\[\]=,√∛∜])|(?P<other>\S))"
)
_ROOTS = {"sqrt": 2, "cbrt": 3, "√": 2, "∛": 3, "∜": 4}
_CIRCULAR = [f"{name}{h}" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
_FUNCTIONS = {
    **{name: name for name in ("exp", "log", *_CIRCULAR)},
    **{prefix + name: "arc" + name for name in _CIRCULAR for prefix in ("a", "arc")},
    "ln": "log",
    **{name: name for name in ("sgn", "heaviside", "unit_step")},
    **{
        "abs": "abs_symbolic",
        "sign": "sgn",
        "heavisidetheta": "heaviside",
        "unitstep": "unit_step",
    },
}
_OF_SEVERAL = {"max": "max_symbolic", "min": "min_symbolic", "real_nth_root": "real_nth_root"}
_OF_SEVERAL["surd"] = "real_nth_root"
_CLOSING = {"(": ")", "[": "]"}


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


@dataclass(frozen=True)
class _Value:
    expression: Expression
    degree: float = 0
    digits: float = 0


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for match in _TOKEN.finditer(text.translate(_SIGNS).rstrip()):
        kind = str(match.lastgroup)
        word, column = match[kind], match.start(kind) + 1
        if kind == "other":
            raise ValueError(f"unexpected character {word!r} at column {column}")
        if kind == "raised":
            inner = [t.text for t in _tokens(word.translate(_LOWERED))[:-1]]
            words = ["^", "(", *inner, ")"]
            tokens += [_Token("number" if w.isdigit() else "sign", w, column) for w in words]
        else:
            tokens.append(_Token(kind, "^" if word == "**" else word, column))
    return [*tokens, _Token("end", "", len(text) + 1)]


def _rational(value: Rational) -> _Value:
    return _Value(SR(value), 0, (QQ(value).height().nbits() - 1) * log10(2))


def _number(text: str) -> _Value:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    check_limit("digits", len(text))
    shift = ZZ(exponent or "0", 10) - len(fraction)
    check_limit("digits", int(abs(shift)))
    return _rational(ZZ(whole + fraction, 10) * QQ(10) ** shift)


def _power(base: _Value, exponent: _Value) -> _Value:
    value = exponent.expression
    if not (value.is_numeric() and value.pyobject() in QQ):
        # Sage would expand a huge power that hides in such an exponent.
        is_euler = (base.expression - sage.e).is_trivial_zero()
        return _Value(
            value.exp(hold=True) if is_euler else base.expression.power(value, hold=True), 1
        )
    rational = QQ(value.pyobject())
    if not base.expression.variables():
        check_limit("field_degree", int(rational.denominator()))
    size = float(min(abs(rational), 10**30))
    check_limit("degree", int(base.degree * size))
    check_limit("digits", int(max(base.digits, 0.01) * size))
    if rational < 0 and base.expression.is_trivial_zero():
        raise ValueError("a denominator of the integrand is zero")
    result = principal_power(base.expression, SR(rational))
    return _Value(result, base.degree * size, max(base.digits, 0.01) * size)


class _Parser:
    def __init__(self, text: str, variable: str | None) -> None:
        self.tokens, self.position, self.depth = _tokens(text), 0, 0
        self.constants = {"pi": sage.pi, "Pi": sage.pi, "I": sage.I}
        is_mathematica = re.search(r"[A-Z][A-Za-z]+\s*\[", text)
        self.constants["E" if is_mathematica else "e"] = sage.e
        self.constants.pop(variable or "", None)

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def accept(self, *signs: str) -> str:
        text = self.next.text
        self.position += text in signs
        return text if text in signs else ""

    def fail(self, wanted: str) -> ValueError:
        token = self.next
        found = f"{token.text[:20]!r} at column {token.column}" if token.text else "the end"
        return ValueError(f"expected {wanted}, but found {found}")

    def sum(self) -> _Value:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        total = terms[0].expression.add(*(term.expression for term in terms[1:]))
        digits = max(term.digits for term in terms) + log10(len(terms))
        return _Value(total, max(term.degree for term in terms), digits)

    def product(self) -> _Value:
        value = self.signed()
        while True:
            sign, token = self.accept("*", "/"), self.next
            if not sign and token.kind != "name" and token.text not in ("(", *_ROOTS):
                follows_number = self.tokens[self.position - 1].kind == "number"
                if token.kind != "number" or follows_number:
                    return value
            factor = self.signed()
            factor = _power(factor, _rational(-1)) if sign == "/" else factor
            digits = value.digits + factor.digits
            check_limit("digits", int(digits))
            degree = max(value.degree, factor.degree)
            value = _Value(value.expression * factor.expression, degree, digits)

    def signed(self) -> _Value:
        self.depth += 1
        check_limit("nesting", self.depth)
        sign = 1
        while found := self.accept("+", "-"):
            sign = -sign if found == "-" else sign
        if root := self.accept("√", "∛", "∜"):
            value = _power(self.signed(), _rational(1 / QQ(_ROOTS[root])))
        else:
            value = self.atom()
            if self.accept("^"):
                value = _power(value, self.signed())
        self.depth -= 1
        return _Value(sign * value.expression, value.degree, value.digits)

    def bracket(self) -> _Value:
        return self.arguments(1)[0]

    def arguments(self, most: int) -> list[_Value]:
        opening = self.accept("(", "[")
        if not opening:
            raise self.fail("an opening bracket")
        values = [self.sum()]
        while len(values) < most and self.accept(","):
            values.append(self.sum())
        if len(values) < min(most, 2):
            raise self.fail("a comma")
        if not self.accept(_CLOSING[opening]):
            raise self.fail(repr(_CLOSING[opening]))
        return values

    def atom(self) -> _Value:
        token = self.next
        if token.text in _CLOSING:
            return self.bracket()
        if token.kind not in ("number", "name"):
            raise self.fail("a number, a name or a bracket")
        self.position += 1
        return _number(token.text) if token.kind == "number" else self.named(token)

    def named(self, token: _Token) -> _Value:
        name, following = token.text, self.tokens[self.position : self.position + 3]
        is_call = self.next.text in _CLOSING
        key = name.lower() if is_call else name
        if key in _ROOTS:
            return _power(self.bracket(), _rational(1 / QQ(_ROOTS[key])))
        if key in _OF_SEVERAL and is_call:
            values = self.arguments(len(self.tokens) if key in ("max", "min") else 2)
            function = getattr(sage, _OF_SEVERAL[key])
            return _Value(function(*(value.expression for value in values), hold=True), 1)
        if key in _FUNCTIONS and (is_call or _FUNCTIONS[key] in TRANSCENDENTAL):
            return _Value(getattr(sage, _FUNCTIONS[key])(self.bracket().expression, hold=True), 1)
        # Of a name directly before a bracket, only the likes of x(x + 1) are read as products.
        if is_call and self.next.column == token.column + len(name):
            if len(name) > 1 or self.next.text == "[" or following[-1].text == ")":
                raise ValueError(f"unknown function {name}; for a product write {name}*(...)")
        return _Value(SR(self.constants[name]) if name in self.constants else SR.symbol(name), 1)


def parse(text: str, variable: str | None = None, *, is_equation: bool = False) -> Expression:
    """Return the expression that a text spells. An equation gives the difference of its sides."""
    parser = _Parser(text, variable)
    value = parser.sum().expression
    if is_equation and parser.accept("=", "=="):
        value -= parser.sum().expression
    if parser.next.kind != "end":
        raise parser.fail("an operator")
    return value
