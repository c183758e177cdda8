"""The private modules that pickles of format 1 name, as aliases of the public objects."""

import sys
from types import ModuleType

_FORMER = {
    "trager_sage.native": (),
    "trager_sage.native.differentials": ("NormalForm",),
    "trager_sage.native.expansions": ("puiseux_expansion",),
    "trager_sage.symbolic": (),
    "trager_sage.symbolic.root_of": ("root_of",),
    "trager_sage.symbolic.root_sum": ("root_sum",),
}


def register(public: dict[str, object]) -> None:
    """Let ``pickle`` find each object where an earlier release had it."""
    for name, members in _FORMER.items():
        sys.modules[name] = module = ModuleType(name)
        vars(module).update({member: public[member] for member in members})
