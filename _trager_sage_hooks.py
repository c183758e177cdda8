"""What keeps python-flint from harming Sage, in any order of imports.

A ``.pth`` file loads this when Python starts, so it must stay light. It acts only while one of two
modules is being loaded, and leaves the process as it found it.
"""

import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_GROUND_TYPES = "SYMPY_GROUND_TYPES"


def _bound_deeply(execute: "Callable[[], None]") -> None:
    """Keep python-flint with the library that it was built for.

    Sage makes the symbols of its own FLINT global, and that may be another version.
    """
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_NOW | os.RTLD_DEEPBIND)
    try:
        execute()
    finally:
        sys.setdlopenflags(flags)


def _without_flint(execute: "Callable[[], None]") -> None:
    """Keep SymPy from taking python-flint for its numbers, which refuse Sage's integers.

    SymPy reads its setting once, and only from the environment.
    """
    from importlib.util import find_spec

    if _GROUND_TYPES in os.environ:
        return execute()
    os.environ[_GROUND_TYPES] = "gmpy" if find_spec("gmpy2") else "python"
    try:
        execute()
    finally:
        del os.environ[_GROUND_TYPES]


_PRECAUTIONS = {"sympy.external.gmpy": _without_flint}
if hasattr(os, "RTLD_DEEPBIND"):
    _PRECAUTIONS["flint"] = _bound_deeply


class _Finder:
    """Lets the other finders find a module, and loads it with its precaution."""

    def find_spec(
        self, name: str, path: "Sequence[str] | None" = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _PRECAUTIONS:
            return None
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (f.find_spec(name, path, target) for f in later if hasattr(f, "find_spec"))
        spec = next(filter(None, specs), None)
        if spec is None or spec.loader is None:
            return spec
        execute = spec.loader.exec_module

        def execute_with_care(module: ModuleType) -> None:
            # One loader may serve a whole archive.
            if module.__name__ != name:
                return execute(module)
            _PRECAUTIONS[name](lambda: execute(module))

        spec.loader.exec_module = execute_with_care  # type: ignore[method-assign]
        return spec


sys.meta_path.insert(0, _Finder())
