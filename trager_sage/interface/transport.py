"""Calls and their outcomes as bytes, for another process of the same release."""

from __future__ import annotations

import io
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from cysignals.signals import SignalError
from sage.all import QQ, I
from sage.categories.function_fields import FunctionFields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.number_field.number_field_base import NumberField
from sage.schemes.generic.scheme import Scheme
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..constants.pari import require_pari
from ..function_fields.divisors import Divisor, divisor_from_data
from ..function_fields.expansions import PuiseuxExpansion
from ..function_fields.storage import field_from_data, field_to_data
from ..problems.storage import expression_from_data, expression_to_data

T = TypeVar("T")

_BELOW = ("function_field", "base_field", "constant_base_field", "base_ring")


def _parents(value: object) -> Iterator[Parent]:
    """Yield the parent of an argument, and those that it is built on."""
    if isinstance(value, list | tuple):
        yield from (parent for part in value for parent in _parents(part))
    elif isinstance(value, Divisor):
        yield from _parents(value.function_field())
    elif isinstance(value, Element) and not isinstance(value, Expression):
        yield from _parents(value.parent())
    elif isinstance(value, Parent):
        yield value
        # A curve would compute its function field, here where no time limit holds.
        names = ("base_ring",) if isinstance(value, Scheme) else _BELOW
        for below in (getattr(value, name)() for name in names if hasattr(value, name)):
            if isinstance(below, Parent) and below is not value:
                yield from _parents(below)


def _new_number_field(value: Parent) -> bool:
    is_field = (
        isinstance(value, NumberField) or isinstance(value, FiniteField) and value.degree() > 1
    )
    return is_field and value is not QQ and value is not I.parent()


def _sympy_function(name: str, assumptions: dict[str, object]) -> object:
    import sympy

    return sympy.Function(name, **assumptions)


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, shared: list[Parent]) -> None:
        super().__init__(file)
        self._shared, self.needs_pari = {id(p): i for i, p in enumerate(shared)}, False

    def persistent_id(self, value: object) -> int | None:
        return self._shared.get(id(value))

    def reducer_override(self, value: object) -> tuple[Callable[..., object], tuple[object, ...]]:
        # Sage's own pickle of an expression loses held functions, and can start Maxima.
        if isinstance(value, Expression):
            return expression_from_data, (expression_to_data(value),)
        # An older SymPy cannot pickle the user's functions.
        if isinstance(value, type) and type(value).__name__ == "UndefinedFunction":
            return _sympy_function, (value.__name__, vars(value)["_kwargs"])
        if isinstance(value, Divisor):
            return divisor_from_data, (value.function_field(), value._generator_data)
        if isinstance(value, PuiseuxExpansion):
            return PuiseuxExpansion, (value.place(),)
        if isinstance(value, Parent) and value in FunctionFields():
            return field_from_data, (field_to_data(value),)
        self.needs_pari |= isinstance(value, Parent) and _new_number_field(value)
        return NotImplemented


class _Unpickler(pickle.Unpickler):
    def __init__(self, data: bytes, shared: list[Parent]) -> None:
        super().__init__(io.BytesIO(data))
        self.persistent_load = shared.__getitem__  # type: ignore[method-assign,assignment]


def _dumps(value: object, shared: list[Parent]) -> bytes:
    """Return a pickle, after a byte that tells whether reading it needs PARI."""
    file = io.BytesIO()
    pickler = _Pickler(file, shared)
    pickler.dump(value)
    return bytes([pickler.needs_pari]) + file.getvalue()


class Call(Generic[T]):
    """A function with its arguments. Its result lies in the very fields that they do."""

    def __init__(self, work: partial[T]) -> None:
        self._work = work
        arguments = (*work.args, *work.keywords.values())
        self._shared = [parent for argument in arguments for parent in _parents(argument)]

    def to_bytes(self) -> bytes:
        """Return what ``from_bytes`` takes."""
        return _dumps(self._work, [])

    @staticmethod
    def from_bytes(data: bytes) -> Call[object]:
        """Rebuild a call."""
        return Call(pickle.loads(data[1:]))

    def outcome(self) -> bytes:
        """Make the call, and return its result or its error."""
        try:
            return _dumps(self._work(), self._shared)
        except (Exception, SignalError) as error:
            return failure(error)

    def decoded(self, outcome: bytes) -> T | BaseException:
        """Return the result or the error."""
        if outcome[0]:
            require_pari("a result in a new field")
        return _Unpickler(outcome[1:], self._shared).load()  # type: ignore[no-any-return]

    def result(self, outcome: bytes) -> T:
        """Return the result, or raise the error."""
        value = self.decoded(outcome)
        if isinstance(value, BaseException):
            raise value
        return value


def _portable(value: object) -> bytes | None:
    """Return a pickle, if it opens again."""
    try:
        data = _dumps(value, [])
        pickle.loads(data[1:])
    except Exception:
        return None
    return data


@dataclass(frozen=True)
class _Error:
    """Opens as an error of some ``kind``, whatever arguments its constructor wants."""

    kind: type[BaseException]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[object, ...]:
        return _error, (self.kind, self.arguments)


def _error(kind: type[BaseException], arguments: tuple[object, ...]) -> BaseException:
    error = kind.__new__(kind)
    error.args = arguments
    return error


def failure(error: BaseException) -> bytes:
    """Return an error as an outcome, with its message and as much of its kind as can be sent.

    An argument that cannot be sent, such as the data of one of PARI's errors, goes as its text.
    """
    arguments = tuple(part if _portable(part) else str(part) for part in error.args)
    forms: list[object] = [error, _Error(type(error), arguments)]
    forms += (_Error(kind, (str(error),)) for kind in type(error).__mro__[:-1])
    for data in filter(None, map(_portable, forms)):
        with suppress(Exception):
            if str(pickle.loads(data[1:])) == str(error):
                return data
    return _dumps(RuntimeError(type(error).__name__), [])
