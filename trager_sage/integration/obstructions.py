"""The reasons why a differential is not elementary."""

from __future__ import annotations

from dataclasses import dataclass

from ..jacobian.exact_order import InfiniteOrder
from .cartier import MovedByCartier
from .differential import Differential


@dataclass(frozen=True)
class LeftOver:
    """A ``differential`` that no part of an elementary integral can account for."""

    differential: Differential


class MultiplePole(LeftOver):
    """It has a multiple pole at infinity that no exact differential removes."""


class WithoutPoles(LeftOver):
    """It is of the first kind, and not zero."""


class NotExact(LeftOver):
    """It has no residues, and is not the derivative of a function."""


Obstruction = LeftOver | InfiniteOrder | MovedByCartier
