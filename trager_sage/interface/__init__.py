"""What users call: input, results, storage and batches. Every use of the package starts here."""

import os
import sys
from importlib import import_module

# Sage's modules work only if this one is loaded first.
import_module("sage.all")

# Sage makes the symbols of its own FLINT global, and that may be another version than
# python-flint's. Deep binding keeps python-flint with the library that it was built for.
_flags = sys.getdlopenflags()
sys.setdlopenflags(os.RTLD_NOW | getattr(os, "RTLD_DEEPBIND", 0))
try:
    import_module("flint")
finally:
    sys.setdlopenflags(_flags)
