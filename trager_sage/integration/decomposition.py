r"""
The decision procedure for one differential on one curve.

By Liouville's theorem, an elementary differential is ``du + sum(c*dlog(v))`` with ``u`` and ``v``
on the same curve (Trager [Tra1984]_, chapters 4 and 5). A ``dlog`` has only simple poles, so the
multiple poles determine ``u``. The residues then determine the divisors of the ``v``. So whatever
is left after both steps proves that there is no elementary integral.

Here ``x^3 dx/y`` is ``d(2*x*y/5)`` and a multiple of ``dx/y``, which has no pole.

EXAMPLES::

    sage: from trager_sage.integration.differential import Differential
    sage: from trager_sage.integration.decomposition import Decomposition
    sage: from trager_sage.function_fields.function_field import sage_curve
    sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
    sage: L.<y> = K.extension(Y^2 - x^3 - 1); model = sage_curve(L)
    sage: parts = Decomposition(Differential.of_function(model.function(x^3/y)))
    sage: model.element(parts.algebraic.function()), type(parts.obstruction).__name__
    (2/5*x*y, 'WithoutPoles')
"""

from __future__ import annotations

from functools import cached_property

from ..steps import step
from .differential import Differential
from .hermite import hermite_reduce
from .logarithmic_part import LogarithmicPart, logarithmic_part
from .obstructions import MultiplePole, Obstruction, WithoutPoles


class Decomposition:
    """A differential as ``d(algebraic) + sum(c*dlog(v)) + remainder``.

    The logarithms are found on demand, since a multiple pole settles the verdict without them.
    """

    def __init__(self, differential: Differential) -> None:
        step("Hermite reduction on a curve of degree %d", differential.curve.degree)
        self.algebraic, self.reduced = hermite_reduce(differential)

    @cached_property
    def logarithmic(self) -> LogarithmicPart:
        """The logarithms, and the remainder that they leave."""
        return logarithmic_part(self.reduced)

    @cached_property
    def obstruction(self) -> Obstruction | None:
        """The proof that the differential is not elementary, if it is not."""
        if not self.reduced.has_simple_poles():
            return MultiplePole(self.reduced)
        if self.logarithmic.obstruction:
            return self.logarithmic.obstruction
        remainder = self.logarithmic.remainder
        return WithoutPoles(remainder) if remainder else None
