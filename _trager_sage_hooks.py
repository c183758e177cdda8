"""What keeps python-flint from harming Sage, in any order of imports.

A ``.pth`` file loads this when Python starts, so it must stay light.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType


class _DeepBinding:
    """Keeps python-flint with the library that it was built for.

    Sage makes the symbols of its own FLINT global, and that may be another version.
    """

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name) if name == "flint" else None
        if spec is None or spec.loader is None:
            return None
        execute = spec.loader.exec_module

        def bound_deeply(module: ModuleType) -> None:
            flags = sys.getdlopenflags()
            sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
            try:
                execute(module)
            finally:
                sys.setdlopenflags(flags)

        spec.loader.exec_module = bound_deeply  # type: ignore[method-assign]
        return spec


if hasattr(os, "RTLD_DEEPBIND"):
    sys.meta_path.insert(0, _DeepBinding())
# SymPy would take python-flint for its numbers, and then refuse Sage's integers.
# Every Sage has gmpy2.
os.environ.setdefault("SYMPY_GROUND_TYPES", "gmpy")
