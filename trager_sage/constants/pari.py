"""The PARI interpreter that Sage uses."""

from __future__ import annotations

import threading

from cypari2.pari_instance import Pari


def require_pari(what: str = "this computation") -> None:
    """Refuse to go on in a thread other than the main one, where PARI would crash the process."""
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError(f"{what} needs PARI, which works only in the main thread")


def pari() -> Pari:
    """Return Sage's PARI instance."""
    from sage.libs.pari import pari as instance

    require_pari()
    return instance
