r"""
Risch's differential equation ``u' + f*u = g``, as a reduction of ``g``.

A reduction writes each of some functions as ``u' + f*u + r``. It is *complete*: a constant
combination of the functions has a solution exactly if that of the ``r`` is zero. So it solves the
parametric equation, and for ``f = 0`` the problem of limited integration (Bronstein),
and it leaves a remainder where there is no solution.

EXAMPLES::

    sage: from trager_sage.constants.field import Q
    sage: from trager_sage.risch.equation import risch_operator
    sage: from trager_sage.risch.fields import PRIMITIVE, Constants, Line
    sage: K = Line(Constants(Q), PRIMITIVE, Q(1r)); x = K.monomial
    sage: found, = risch_operator(K, K.field.one).reduce([x^-2r])
    sage: found.solution == -1r/x, found.remainder == 1r/x
    (True, True)
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..constants.elements import Stored
from .fields import DifferentialField


@dataclass(frozen=True)
class Reduction:
    """A function as the image of a ``solution``, plus a ``remainder``."""

    solution: Stored
    remainder: Stored


class Operator(ABC):
    """The map from ``u`` to ``u' + rate*u`` in a ``field``."""

    field: DifferentialField
    rate: Stored

    @abstractmethod
    def reduce(self, functions: Sequence[Stored]) -> list[Reduction]:
        """Reduce some functions together."""

    @cached_property
    def kernel(self) -> list[Stored]:
        """A basis over the constants of the solutions for ``g = 0``."""
        return self._kernel()

    @abstractmethod
    def _kernel(self) -> list[Stored]: ...


Maker = Callable[[DifferentialField, Stored], Operator]
"""What makes the operators of the floors below."""
