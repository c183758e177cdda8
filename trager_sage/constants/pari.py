"""The PARI interpreter that Sage uses."""

from __future__ import annotations

from typing import Any


def pari() -> Any:
    """Return Sage's PARI instance."""
    from sage.libs.pari import pari as instance

    return instance
