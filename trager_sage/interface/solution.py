"""The answers to a problem, each worked out on demand as expressions and plain values."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from typing import Any

from sage.all import SR, Infinity

from ..expressions.to_sage import write
from ..expressions.tree import Tree, add, scale
from ..integration.davenport import DavenportDecomposition
from ..integration.decomposition import Decomposition
from ..reading.pieces import Integrand
from ..real.definite import definite_integral, with_elliptic, without_jumps
from ..real.derivative import is_derivative
from ..real.path import Path, path
from ..steps import step
from ..writing import presentation
from ..writing.conditions import conditions
from ..writing.logarithmic_part import Style
from .derivation import tell
from .obstruction import describe, evidence_divisor
from .problem import Problem, SymbolicProblem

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

    def _function(self) -> Tree:
        if not isinstance(self.problem, SymbolicProblem) or self.problem.curve is not None:
            raise ValueError("a curve picks no branch on the real line: write it in radicals")
        return self.problem.tree

    def _path(self, start: Any, stop: Any) -> AbstractContextManager[Path]:
        variable = self.problem.variable
        if start.has(variable) or stop.has(variable):
            raise ValueError(f"a limit contains {variable}, the variable of integration")
        self._integrand.symbols.update(repr(s) for end in (start, stop) for s in end.variables())
        return path(self._function(), Tree("variable", repr(variable)), start, stop)

    def elliptic(self) -> list[Any]:
        """The elliptic integrals in the remainder, and what they leave of it."""
        with self._path(SR(-Infinity), SR(Infinity)) as way:
            (form,), left = with_elliptic(self._integrand, way.line, self._style(False), [None])
        return [write(form), write(left)]

    def continuous(self, start: Any, stop: Any) -> Any:
        with self._path(start, stop) as way:
            return without_jumps(way, self._function(), add(self._algebraic, self._logarithms))

    def definite(self, start: Any, stop: Any, is_plain: bool, is_elliptic: bool) -> Any:
        with self._path(start, stop) as way:
            style = self._style(is_plain)
            return definite_integral(way, self._function(), self._integrand, style, is_elliptic)

    def numerically_right(self) -> bool:
        """Whether the written answer differentiates back, where the integrand can be evaluated."""
        if not isinstance(self.problem, SymbolicProblem) or self.problem.curve is not None:
            return True
        x, answer = (
            Tree("variable", repr(self.problem.variable)),
            add(self._algebraic, self._logarithms),
        )
        rest = add(self.problem.tree, scale(presentation.remainder(self._integrand), -1))
        return is_derivative(answer, rest, x)

    def verified(self) -> list[bool]:
        """Whether every piece passes its exact check, and the verdict that they give."""
        step("checking the result")
        is_right = all(piece.decomposition.verify() for piece in self._integrand.pieces)
        return [is_right and self.numerically_right(), self.is_elementary()]
