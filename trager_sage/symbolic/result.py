"""The result of an integration."""

from __future__ import annotations

from typing import Any

from sage.symbolic.integration.integral import indefinite_integral

from . import presentation
from .logarithmic_part import Style
from .pieces import Integrand
from .to_sage import write
from .tree import Tree, add


class Antiderivative:
    def __init__(self, integrand: Integrand, variable: Tree, used: set[str]) -> None:
        self._integrand, self._variable, self._used = integrand, variable, used

    def is_elementary(self) -> bool:
        return all(piece.decomposition.obstruction is None for piece in self._integrand.pieces)

    def verify(self) -> bool:
        return all(piece.decomposition.verify() for piece in self._integrand.pieces)

    def expression(self, plain: bool = False) -> Any:
        first, second = presentation.unused_symbols(self._used, 2)
        logs = presentation.logarithmic_part(self._integrand, Style((first, second), plain))
        total = write(add(presentation.algebraic_part(self._integrand), logs))
        if not self.is_elementary():
            total += indefinite_integral(
                write(presentation.remainder(self._integrand)), write(self._variable), hold=True
            )
        return total
