"""The work that an enclosure may take, and the ways in which it can fail.

Work is counted in operations on short balls, so that an outcome is the same on every machine.
"""

from __future__ import annotations

from flint import ctx


class CannotEnclose(NotImplementedError):
    """No bound was proved. This says nothing of the integral, not even that it diverges."""


class Imprecise(CannotEnclose):
    """A sign or an order is open at this precision."""


class OutOfWork(CannotEnclose):
    """The operations that were allowed are spent."""


class Work:
    """The number of operations that are ``left``."""

    def __init__(self, operations: float) -> None:
        self.left = operations

    @staticmethod
    def cost(operations: float) -> float:
        """Return what some operations count for at the working precision."""
        return float(operations * (1 + (ctx.prec / 640) ** 1.5))

    def spend(self, operations: float) -> None:
        """Count some operations, and raise ``OutOfWork`` if they are too many."""
        self.left -= self.cost(operations)
        if self.left < 0:
            raise OutOfWork("it takes too much work")
