"""The log of the steps of a computation."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

logger = logging.getLogger("trager_sage")
# Sage's command sets the root logger to INFO, which is no request for these steps.
logger.setLevel(logger.level or logging.WARNING)
_listeners: list[Callable[[str], None]] = []
_replacement: list[Callable[[str], None]] = []


def step(message: str, *arguments: object) -> None:
    """Report that a step begins."""
    if _replacement:
        _replacement[-1](message % arguments)
        return
    logger.info(message, *arguments)
    for listener in _listeners:
        listener(message % arguments)


def divert(receiver: Callable[[str], None]) -> None:
    """Send all further steps of this process to one receiver alone."""
    _replacement.append(receiver)


@contextmanager
def shown(*, verbose: bool) -> Iterator[None]:
    """Print the steps for a while, if asked to."""
    is_added = verbose and not _listeners
    if is_added:
        _listeners.append(lambda message: print(f"trager_sage: {message}", flush=True))
    try:
        yield
    finally:
        if is_added:
            _listeners.pop()
