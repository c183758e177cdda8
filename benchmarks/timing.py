"""Timing in a copy of the process, so that nothing is remembered from one run to the next."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from trager_sage.interface.deadline import Deadline


def fresh_time(
    prepare: Callable[[], Any], work: Callable[[Any], Any], limit: float
) -> float | None:
    """Return the seconds that some work takes on what was prepared, or ``None`` past a limit."""

    def run() -> bytes:
        prepared, start = prepare(), time.perf_counter()
        work(prepared)
        return str(time.perf_counter() - start).encode()

    try:
        return float(Deadline(limit).in_copy(run))
    except TimeoutError:
        return None
