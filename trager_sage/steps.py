"""The log of the steps of a computation."""

from __future__ import annotations

import logging

logger = logging.getLogger("trager_sage")


def step(message: str, *arguments: object) -> None:
    """Report that a step begins."""
    logger.info(message, *arguments)
