"""Symbolic functions that hold a formula out of Sage's reach.

A bound variable must be no symbol, or ``subs`` would capture it and ``plot`` would ask for its
value. So a formula is cut into a *shape*, which has the bound variable, and *slots*, which are its
largest parts without it. The operands of the function are the shape, spelt in integers that a
float holds exactly, and then the slots. Sage substitutes, compiles and pickles them like any
others.

A shape is ``None`` for the bound variable, the index of a slot, the text of a rational number,
or a list of the name of a head and the shapes of its operands.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, count
from typing import TypeAlias

from sage.all import QQ, SR, ZZ, Integer, Rational
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction

from .heads import applied, head_name
from .numbers import is_enclosure

Shape: TypeAlias = "None | int | str | list[Shape]"
Operand: TypeAlias = "Element | float | complex"

_BYTES = 6
"""So many letters of a shape go into one operand."""


def unused_names(used: Container[str], length: int, favourite: str = "t") -> list[str]:
    """Return names for bound variables that are neither used nor under an assumption."""
    found: list[str] = []
    for name in chain([favourite], "tszw", (f"t{i}" for i in count())):
        if name not in used and name not in found and not SR.symbol(name).is_real():
            found.append(name)
            if len(found) == length:
                break
    return found


def _is_rational(value: Operand) -> bool:
    if isinstance(value, Expression):
        value = value.pyobject() if value.is_numeric() else None
    return isinstance(value, Integer | Rational | int)


def _integer(value: Operand) -> int:
    if isinstance(value, Expression):
        value = value.pyobject()
    if isinstance(value, Integer | int):
        return int(value)
    return round(complex(value.center() if hasattr(value, "center") else value).real)


@lru_cache(maxsize=256)
def _decoded(numbers: tuple[int, ...]) -> list[Shape]:
    letters = b"".join(number.to_bytes(_BYTES, "big") for number in numbers)
    return list(json.loads(letters))


@dataclass(frozen=True)
class Template:
    """Some formulas. Their bound variable prints as ``name`` where that is free."""

    name: str
    shapes: list[Shape]
    slots: list[Operand]

    @classmethod
    def cut(
        cls, name: str, formulas: Sequence[Expression], is_slot: Callable[[Expression], bool]
    ) -> Template:
        """Make a slot of each largest part that passes a test. Any other symbol is bound."""
        slots: list[Operand] = []

        def shape(part: Expression) -> Shape:
            if _is_rational(part):
                return str(QQ(part.pyobject()).str(16))
            if is_slot(part):
                slots.append(part)
                return len(slots) - 1
            head = part.operator()
            return None if head is None else [head_name(head), *map(shape, part.operands())]

        return cls(name, [shape(SR(formula)) for formula in formulas], slots)

    @classmethod
    def of_operands(cls, operands: Sequence[Operand]) -> Template:
        """Undo ``operands``."""
        stop = 1 + _integer(operands[0])
        name, *shapes = _decoded(tuple(map(_integer, operands[1:stop])))
        return cls(str(name), shapes, list(operands[stop:]))

    def operands(self) -> list[Operand]:
        """Return the length of the spelling, the spelling and the slots: five or more."""
        letters = json.dumps([self.name, *self.shapes], separators=(",", ":")).encode()
        letters = letters.ljust(4 * _BYTES)
        words = [letters[i : i + _BYTES].ljust(_BYTES) for i in range(0, len(letters), _BYTES)]
        return [ZZ(len(words)), *(ZZ(int.from_bytes(word, "big")) for word in words), *self.slots]

    def formula(self, shape: Shape, bound: Expression | None = None) -> Expression:
        """Return a formula with something in place of the bound variable."""
        if shape is None:
            return bound
        if isinstance(shape, list):
            return SR(applied(str(shape[0]), [self.formula(part, bound) for part in shape[1:]]))
        return SR(self.slots[shape] if isinstance(shape, int) else QQ(shape, 16))

    def formulas(self, bound: Expression | None = None) -> list[Expression]:
        """Return all the formulas likewise."""
        return [self.formula(shape, bound) for shape in self.shapes]

    def symbol(self) -> Expression:
        """Return a symbol for the bound variable that no slot has."""
        used = {repr(symbol) for slot in self.slots for symbol in SR(slot).variables()}
        return SR.symbol(unused_names(used, 1, self.name)[0])


class Templated(BuiltinFunction):  # type: ignore[misc]
    """A function whose operands are those of a template."""

    def __init__(self, name: str) -> None:
        super().__init__(name, nargs=0, evalf_params_first=False)

    def _method_arguments(self, *operands: Operand) -> tuple[Operand, ...]:
        return operands

    def _is_numerical(self, value: Operand) -> bool:
        is_ball = isinstance(value, Element) and is_enclosure(value.parent())
        return is_ball or bool(super()._is_numerical(value))


class Binder(Templated):
    """A function of a formula, the variable that it binds, and further formulas."""

    def __call__(self, *arguments: Operand, **options: bool) -> Expression:
        if self._is_spelt_out(arguments):
            first, bound, *others = map(SR, arguments)
            if not bound.is_symbol():
                raise TypeError(
                    f"the second argument of {self.name()} must be a symbol, not {bound}"
                )
            if (value := self._trivial(first, bound, *others)) is not None:
                return value
            template = Template.cut(repr(bound), [first, *others], lambda e: not e.has(bound))
            return super().__call__(*template.operands(), hold=True)
        return super().__call__(*arguments, **options)

    def _is_spelt_out(self, operands: Sequence[Operand]) -> bool:
        """Tell a user's arguments, and the operands in a pickle of format 1, from a template."""
        return len(operands) < 5

    def _template(self, operands: Sequence[Operand]) -> Template:
        if self._is_spelt_out(operands):
            operands = self(*operands).operands()
        return Template.of_operands(operands)

    def _opened(self, operands: Sequence[Operand], *, is_shown: bool = True) -> list[Expression]:
        template = self._template(operands)
        bound = template.symbol() if is_shown else SR.symbol()
        first, *others = template.formulas(bound)
        return [first, bound, *others]

    def _like(self, operands: Sequence[Operand], *arguments: Expression) -> Expression:
        """Apply the function to arguments with a nameless variable, and keep the old name."""
        result = self(*arguments)
        if result.operator() is not self:
            return result
        new, name = Template.of_operands(result.operands()), self._template(operands).name
        return super().__call__(*Template(name, new.shapes, new.slots).operands(), hold=True)

    def _trivial(self, *arguments: Expression) -> Expression | None:
        """Check the arguments, and return the value if it is plain."""
        return None

    def parts(self, expression: Expression) -> list[Expression]:
        """Return the arguments that give an expression of this function."""
        if expression.operator() is not self:
            raise TypeError(f"{expression} is not a {self.name()}")
        return self._opened(expression.operands())

    def _eval_(self, *operands: Operand) -> Expression | None:
        if self._is_spelt_out(operands):
            return self(*operands)
        if any(map(_is_rational, Template.of_operands(operands).slots)):
            return self._like(operands, *self._opened(operands, is_shown=False))
        return None
