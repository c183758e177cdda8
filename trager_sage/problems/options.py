"""How an integral is to be written."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Options:
    """The flags of :func:`integrate`, with the defaults that they have between limits."""

    plain: bool = False
    elliptic: bool = True
    special: bool = True
    principal_value: bool = False
