"""Text to formulas, in the spellings of Sage, Python and Mathematica.

Nothing is evaluated as code, and a huge power is refused before it is computed.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from flint import fmpq

from ..bounds import check_limit
from .formulas import function_at, multiplied, raised, summed
from .from_sage import decimal
from .functions import TRANSCENDENTAL
from .tree import MINUS_ONE, PI, E, I, Tree, number, scale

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
    **{name: name for name in ("abs", "sgn", "heaviside", "unit_step")},
    **{"sign": "sgn", "heavisidetheta": "heaviside", "unitstep": "unit_step"},
}
_OF_SEVERAL = {"max": "max", "min": "min", "real_nth_root": "real_nth_root"}
_OF_SEVERAL["surd"] = "real_nth_root"
INFINITIES = ("oo", "infinity")
_CLOSING = {"(": ")", "[": "]"}


class _Token(NamedTuple):
    kind: str
    text: str
    column: int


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


def _root(radicand: Tree, sign: str) -> Tree:
    return raised(radicand, number(fmpq(1, _ROOTS[sign])))


class _Parser:
    def __init__(self, text: str, variable: str | None) -> None:
        self.tokens, self.position, self.depth = _tokens(text), 0, 0
        self.constants = {"pi": PI, "Pi": PI, "I": I}
        is_mathematica = re.search(r"[A-Z][A-Za-z]+\s*\[", text)
        self.constants["E" if is_mathematica else "e"] = E
        self.variable = variable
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

    def sum(self) -> Tree:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return summed(*terms)

    def product(self) -> Tree:
        factors = [self.signed()]
        while True:
            sign, token = self.accept("*", "/"), self.next
            if not sign and token.kind != "name" and token.text not in ("(", *_ROOTS):
                follows_number = self.tokens[self.position - 1].kind == "number"
                if token.kind != "number" or follows_number:
                    break
            factors.append(raised(self.signed(), MINUS_ONE) if sign == "/" else self.signed())
        bits = sum(max(abs(f.top), f.bottom).bit_length() - 1 for f in factors)
        check_limit("digits", bits * 3 // 10)
        return multiplied(*factors)

    def signed(self) -> Tree:
        self.depth += 1
        check_limit("nesting", self.depth)
        sign = 1
        while found := self.accept("+", "-"):
            sign = -sign if found == "-" else sign
        if root := self.accept("√", "∛", "∜"):
            value = _root(self.signed(), root)
        else:
            value = self.atom()
            if self.accept("^"):
                value = raised(value, self.signed())
        self.depth -= 1
        return scale(value, sign)

    def bracket(self) -> Tree:
        return self.arguments(1)[0]

    def arguments(self, most: int) -> list[Tree]:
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

    def atom(self) -> Tree:
        token = self.next
        if token.text in _CLOSING:
            return self.bracket()
        if token.kind not in ("number", "name"):
            raise self.fail("a number, a name or a bracket")
        self.position += 1
        return number(decimal(token.text)) if token.kind == "number" else self.named(token)

    def named(self, token: _Token) -> Tree:
        name, following = token.text, self.tokens[self.position : self.position + 3]
        is_call = self.next.text in _CLOSING
        key = name.lower() if is_call else name
        if key in _ROOTS:
            return _root(self.bracket(), key)
        if key in _OF_SEVERAL and is_call:
            values = self.arguments(len(self.tokens) if key in ("max", "min") else 2)
            return function_at(_OF_SEVERAL[key], *values)
        if key in _FUNCTIONS and (is_call or _FUNCTIONS[key] in TRANSCENDENTAL):
            return function_at(_FUNCTIONS[key], self.bracket())
        # Of a name directly before a bracket, only the likes of x(x + 1) are read as products.
        if is_call and self.next.column == token.column + len(name):
            if len(name) > 1 or self.next.text == "[" or following[-1].text == ")":
                raise ValueError(f"unknown function {name}; for a product write {name}*(...)")
        if name.lower() in INFINITIES and name != self.variable:
            raise ValueError(f"the text contains {name}, which is not a number")
        return self.constants.get(name) or Tree("symbol", name)


def parse(text: str, variable: str | None = None, *, is_equation: bool = False) -> Tree:
    """Return the formula that a text spells. An equation gives the difference of its sides."""
    parser = _Parser(text, variable)
    value = parser.sum()
    if is_equation and parser.accept("=", "=="):
        value = summed(value, scale(parser.sum(), -1))
    if parser.next.kind != "end":
        raise parser.fail("an operator")
    return value
