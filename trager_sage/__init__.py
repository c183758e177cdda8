r"""
Integration of algebraic functions, and the curves and divisors behind it.

The names in ``__all__`` are the public interface. Every submodule is private.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/sqrt(x^2 + 1), x)
    arcsinh(x)
"""

import sys
import threading
from importlib.util import find_spec
from pathlib import PurePath
from typing import Any

from .interface.start import start as _start

__version__ = "0.1.0"

__all__ = [
    "Antiderivative",
    "ClassGroup",
    "Derivation",
    "Divisor",
    "NormalForm",
    "Obstruction",
    "PuiseuxExpansion",
    "TorsionEvidence",
    "absolute_factors",
    "antiderivative",
    "antiderivatives",
    "class_group",
    "class_number",
    "differential_with_residues",
    "divisor",
    "exact_constant_field",
    "factor_polynomial",
    "function_field",
    "genus",
    "holomorphic_differentials",
    "integral_basis",
    "integrate",
    "l_polynomial",
    "limits",
    "normal_form",
    "parametrisation",
    "pell",
    "places_above",
    "primitive_element",
    "puiseux_expansion",
    "puiseux_expansions",
    "ramification_divisors",
    "residue",
    "resolvent",
    "riemann_roch_basis",
    "root_of",
    "root_sum",
    "second_kind_differentials",
    "splitting_field",
    "squarefree_norm",
    "telescoper",
    "third_kind_differentials",
    "torsion_order",
    "valuation",
    "weierstrass_form",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_start(), name)


def __dir__() -> list[str]:
    return __all__


# The command must print its help without starting Sage, and only a main thread can start Sage.
if PurePath(sys.argv[0] if sys.argv else "").stem != "trager-sage":
    if find_spec("sage") is None or find_spec("sage.all") is None:
        raise ImportError(
            "trager_sage needs SageMath. Install it with the pip of your Sage's Python, "
            'or get a Sage from wheels with `pip install "trager-sage[passagemath]"`.'
        )
    if threading.current_thread() is threading.main_thread():
        _start()
