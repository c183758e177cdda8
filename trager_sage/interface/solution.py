"""The answers to a problem, each worked out on demand as expressions and plain values."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..steps import step
from ..symbolic import presentation
from ..symbolic.conditions import conditions
from ..symbolic.logarithmic_part import Style
from ..symbolic.pieces import Integrand
from ..symbolic.to_sage import write
from ..symbolic.tree import Tree, add
from .derivation import tell
from .obstruction import describe, evidence_divisor
from .problem import Problem

METHODS = {"trager": Decomposition, "davenport": DavenportDecomposition}


class Solution:
    """The work on one problem. Each public method is a question that a result can ask."""

    def __init__(self, problem: Problem, algorithm: str) -> None:
        self.problem, self.method = problem, METHODS[algorithm]

    @cached_property
    def _integrand(self) -> Integrand:
        try:
            integrand = self.problem.split()
        except ZeroDivisionError:
            raise ValueError("a denominator of the integrand is zero") from None
        if self.method is not Decomposition:
            integrand.pieces = [replace(p, method=self.method) for p in integrand.pieces]
        return integrand

    def _style(self, is_plain: bool) -> Style:
        first, second = presentation.unused_symbols(self._integrand.symbols, 2)
        return Style((first, second), is_plain)

    @cached_property
    def _algebraic(self) -> Tree:
        step("writing the algebraic part")
        return presentation.algebraic_part(self._integrand)

    @cached_property
    def _logarithms(self) -> Tree:
        if any([piece.decomposition.logarithmic.logarithms for piece in self._integrand.pieces]):
            step("writing the logarithms")
        return presentation.logarithmic_part(self._integrand, self._style(False))

    def is_elementary(self) -> bool:
        return all(piece.decomposition.obstruction is None for piece in self._integrand.pieces)

    def algebraic_part(self) -> Any:
        return write(self._algebraic)

    def logarithmic_part(self) -> Any:
        return write(self._logarithms)

    def plain_logarithmic_part(self) -> Any:
        return write(presentation.logarithmic_part(self._integrand, self._style(True)))

    def remainder(self) -> Any:
        return write(presentation.remainder(self._integrand))

    def undefined(self) -> list[Any]:
        return [write(indicator) for indicator in self._integrand.undefined]

    def obstruction(self) -> dict[str, Any] | None:
        return None if self.is_elementary() else describe(self._integrand)

    def divisor(self) -> Any:
        return evidence_divisor(self._integrand)

    def conditions(self) -> list[Any]:
        parts = (self._algebraic, self._logarithms, presentation.remainder(self._integrand))
        return sorted(map(write, conditions(add(*parts))), key=lambda c: (len(str(c)), str(c)))

    def steps(self) -> list[list[Any]]:
        return tell(self._integrand, self._style(False), self.problem)

    def verified(self) -> list[bool]:
        """Whether every piece passes its exact check, and the verdict that they give."""
        step("checking the result")
        is_right = all(piece.decomposition.verify() for piece in self._integrand.pieces)
        return [is_right, self.is_elementary()]
