"""Names that tell the user's symbolic functions apart, in this process and in others.

Sage takes two such functions for one only if they agree in name, number of arguments, LaTeX and
callbacks. So all of these go into the name of any but the plainest, after a ``#``.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from hashlib import sha256
from types import CodeType

from sage.symbolic.expression import get_fn_serial, get_sfunction_from_serial
from sage.symbolic.function import Function, SymbolicFunction, sfunctions_funcs
from sage.symbolic.function_factory import function_factory

_PLAIN = [0, None, True, ""]
_names: dict[Function, str] = {}
_functions: dict[str, Function] = {}


def registered_functions() -> Iterator[Function]:
    """Yield every symbolic function that Sage knows."""
    return filter(None, map(get_sfunction_from_serial, range(get_fn_serial())))


def _spelt(value: object) -> object:
    if isinstance(value, CodeType):
        parts = map(_spelt, value.co_consts)
        return value.co_name, value.co_firstlineno, value.co_code, value.co_names, *parts
    return value


def _traits(head: SymbolicFunction) -> list[object]:
    callbacks = {name: getattr(head, f"_{name}_", None) for name in sfunctions_funcs}
    codes = [(name, _spelt(f.__code__)) for name, f in callbacks.items() if f is not None]
    try:
        *_, latex, _, is_eager, _ = head.__getstate__()
    except ValueError:
        # Sage cannot describe a function whose callback is a closure.
        latex, is_eager, codes = None, True, [("hash", hash(head))]
    digest = sha256(repr(codes).encode()).hexdigest()[:16] if codes else ""
    return [int(head.number_of_arguments()), latex and str(latex), bool(is_eager), digest]


def user_name(head: SymbolicFunction) -> str:
    """Return the name from which ``user_function`` finds a function again."""
    if head not in _names:
        traits = _traits(head)
        _names[head] = head.name() + ("" if traits == _PLAIN else f"#{json.dumps(traits)}")
    return _names[head]


def _made(name: str) -> Function:
    plain, _, traits = name.partition("#")
    length, latex, is_eager, digest = json.loads(traits) if traits else _PLAIN
    # Without its callbacks, only its LaTeX can keep a function apart from another.
    latex = rf"{latex or plain}\vphantom{{{digest}}}" if digest else latex
    made = function_factory(plain, length, latex, evalf_params_first=is_eager)
    _names[made] = name
    return made


def user_function(name: str) -> Function:
    """Return the function of this name. If this process lacks it, it is made without callbacks."""
    if name not in _functions:
        own = (f for f in registered_functions() if isinstance(f, SymbolicFunction))
        _functions[name] = next((f for f in own if user_name(f) == name), None) or _made(name)
    return _functions[name]
