"""Loading Sage and the package, which the command and a worker put off until they need them."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def start() -> ModuleType:
    """Load everything in an order that works, and return the module of the public objects."""
    # A checkout on the path, or Python's option -S, has no .pth file to load these.
    import_module("_trager_sage_hooks")
    # Sage's modules work only if this one is loaded first.
    import_module("sage.all")
    return import_module(".public", __package__)
