"""Why an integral is not elementary."""

from __future__ import annotations

from typing import Protocol

from sage.all import ZZ, Integer, latex
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression

from ..function_fields.divisors import Divisor
from ..problems.facts import Facts


class _Source(Protocol):
    """The result that works out the costly parts of an obstruction."""

    def obstruction(self) -> Obstruction | None: ...
    def _divisor(self) -> Divisor: ...
    def _witness(self) -> dict[Expression, Expression]: ...


class Obstruction(SageObject):  # type: ignore[misc]
    r"""
    The evidence that an integral is not elementary. It prints as a sentence.

    EXAMPLES::

        sage: from trager_sage import antiderivative
        sage: why = antiderivative(1/sqrt(x^3 + 1), x).obstruction(); why
        a nonzero differential of the first kind is left
        sage: why.kind(), why.differential(), why.genus()
        ('first kind', 1/sqrt(x^3 + 1), 1)
    """

    def __init__(self, result: _Source, facts: Facts) -> None:
        self._result, self._facts = result, facts

    def __reduce__(self) -> tuple[object, ...]:
        return type(self._result).obstruction, (self._result,)

    def kind(self) -> str:
        """
        Return ``'multiple pole'``, ``'first kind'``, ``'infinite order'``,
        ``'Cartier operator'``, ``'not exact'`` or ``'special values'``.
        In a tower it may also be ``'residue'``, ``'coefficient'`` or ``'differential equation'``.
        """
        return str(self._facts["kind"])

    def differential(self) -> Expression:
        """Return the part of the integrand that is shown to have no elementary integral."""
        return self._facts["differential"]

    def genus(self) -> Integer:
        """Return the genus of the curve of that part, which in a tower lies over the floor below.

        On a curve of high degree, the outer radicals may be left out.
        """
        return ZZ(self._facts["genus"])

    def orders(self) -> dict[Integer, Integer]:
        """Return the order of :meth:`divisor` modulo each prime of the proof, in a dictionary."""
        return {ZZ(prime): ZZ(order) for prime, order in self._facts["orders"]}

    def divisor(self) -> Divisor | None:
        r"""
        Return the divisor of infinite order, or ``None`` for the other kinds and in a tower.

        It lies on a new function field: the integrator's model of the curve, over the field of
        the residues. The parameters may have been given values at which that curve is good.

        EXAMPLES::

            sage: from trager_sage import antiderivative, torsion_order
            sage: f = (2*x^2 - x)/sqrt(x^6 + 6*(x - 1)^3)
            sage: why = antiderivative(f, x, algorithm='davenport').obstruction()
            sage: torsion_order(why.divisor())
            +Infinity
        """
        return self._result._divisor() if self._facts["orders"] else None

    def components(self) -> list[list[Expression]]:
        """
        Return the components on which the integral is not elementary, if there are others.

        Each is a list of expressions that vanish on it.
        """
        return [list(component) for component in self._facts["components"]]

    def witness(self) -> dict[Expression, Expression]:
        r"""
        Return a point, within the assumptions, on the first of :meth:`components`.

        There the principal values of the radicals lie on the obstructed curve. An element of a
        function field has no principal values, and its witness is empty.

        EXAMPLES::

            sage: from trager_sage import antiderivative
            sage: why = antiderivative((sqrt(x^2) - x)/sqrt(x^5 + 1), x).obstruction()
            sage: bool(why.witness()[x].real() < 0)
            True
        """
        return self._result._witness()

    def constants(self) -> list[Expression]:
        """Return the transcendental constants whose algebraic independence the proof assumes."""
        return list(self._facts["constants"])

    def _repr_(self) -> str:
        text = str(self._facts["reason"])
        if components := self.components():
            places = (" and ".join(f"{e} = 0" for e in component) for component in components)
            text = f"where {' or where '.join(places)}, {text}"
        if constants := self.constants():
            text += f", provided that {', '.join(map(str, constants))} {self._proviso()}"
        return text

    def _proviso(self) -> str:
        return "are algebraically independent" if self.constants()[1:] else "is transcendental"

    def _latex_(self) -> str:
        text = rf"\text{{{self._facts['reason']}}}"
        for component in self.components():
            equations = ", ".join(f"{latex(e)} = 0" for e in component)
            text += rf"\text{{, where }} {equations}"
        if constants := ", ".join(map(latex, self.constants())):
            text += rf"\text{{, if }} {constants} \text{{ {self._proviso()}}}"
        return text
