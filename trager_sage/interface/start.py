"""Loading Sage and the package, which the command and a worker put off until they need them."""

from __future__ import annotations

import os
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType


@cache
def start() -> ModuleType:
    """Load everything in an order that works, and return the module of the public objects."""
    # SymPy would take python-flint for its numbers, and then refuse Sage's integers.
    if find_spec("gmpy2"):
        os.environ.setdefault("SYMPY_GROUND_TYPES", "gmpy")
    # Sage's modules work only if this one is loaded first.
    import_module("sage.all")
    # Sage makes the symbols of its own FLINT global, and that may be another version than
    # python-flint's. Deep binding keeps python-flint with the library that it was built for.
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_NOW | getattr(os, "RTLD_DEEPBIND", 0))
    try:
        import_module("flint")
    finally:
        sys.setdlopenflags(flags)
    return import_module(".public", __package__)
