"""Groups of divisor classes, with their structure and discrete logarithms."""

from __future__ import annotations

from copyreg import __newobj__  # type: ignore[attr-defined]
from functools import cached_property

from sage.all import ZZ, Infinity, Integer, matrix, prod
from sage.matrix.matrix2 import Matrix
from sage.structure.sage_object import SageObject

from ..constants.field import FiniteField
from ..jacobian import class_group as finite
from ..jacobian import subgroups
from ..jacobian.classes import combined
from ..jacobian.lattices import invariants, lattice, short_vectors, smith_basis
from .class_groups import absolutely_irreducible, degree_zero, over_finite_field
from .divisors import AnyDivisor, Divisor
from .sage_curves import AnyCurve, as_field
from .storage import FORMAT, Data, check_format


def _relations(divisors: list[Divisor]) -> Matrix:
    if not divisors:
        return lattice([], 0)
    values = [divisors[0]._other(divisor) for divisor in divisors]
    if isinstance(values[0].curve.field, FiniteField):
        return finite.relations(values)
    return subgroups.relations(absolutely_irreducible(values))


def log(self: ClassGroup, D: AnyDivisor) -> tuple[Integer, ...]:
    r"""
    Return the coefficients of a class in :meth:`gens`, or raise ``ValueError`` if it has none.

    EXAMPLES::

        sage: from trager_sage import class_group
        sage: P = EllipticCurve("11a3")(0, 0)
        sage: G = class_group([P]); G.log(2*G.gens()[0])
        (2,)
    """
    target = degree_zero(D)
    first, *_ = _relations([target, *self._divisors]).rows() or [[0]]
    if first[0] != 1:
        raise ValueError("the class is not in the group")
    weights = -matrix(ZZ, 1, len(self._divisors), first[1:]) * self._basis[1]
    pairs = zip(weights.list(), self.invariants(), strict=True)
    return tuple(c % order if order else c for c, order in pairs)


class ClassGroup(SageObject):  # type: ignore[misc]
    r"""
    A group of divisor classes of degree 0. Get one from :func:`class_group`.

    EXAMPLES::

        sage: from trager_sage import class_group
        sage: G = class_group(EllipticCurve(GF(7), [0, 1])); G
        Group of divisor classes isomorphic to Z/2 x Z/6
        sage: latex(G)
        \mathbb{Z}/2\mathbb{Z} \times \mathbb{Z}/6\mathbb{Z}
        sage: loads(dumps(G)).order()
        12
    """

    def __init__(self, divisors: list[Divisor], relations: Matrix) -> None:
        self._divisors, self._relations = divisors, relations

    def __reduce__(self) -> tuple[object, ...]:
        rows = [[c.str(16) for c in row] for row in self._relations]
        state = {"format": FORMAT, "divisors": self._divisors, "relations": rows}
        return __newobj__, (ClassGroup,), state

    def __setstate__(self, state: dict[str, Data]) -> None:
        check_format(state)
        self._divisors, rows = state["divisors"], state["relations"]
        entries = [ZZ(c, 16) for row in rows for c in row]
        self._relations = matrix(ZZ, len(rows), len(self._divisors), entries)

    @cached_property
    def _basis(self) -> tuple[list[list[int]], Matrix]:
        """The generators in the given divisors, and the given divisors in the generators."""
        return smith_basis(self._relations)

    def invariants(self) -> tuple[Integer, ...]:
        """Return the orders of the cyclic factors. Each divides the next, and 0 is infinite."""
        return tuple(map(ZZ, invariants(self._relations)))

    def order(self) -> Integer:
        """Return the number of classes, which may be ``Infinity``."""
        return prod(self.invariants(), ZZ(1)) or Infinity

    def gens(self) -> tuple[Divisor, ...]:
        """Return a divisor that generates each cyclic factor."""
        return self._gens

    @cached_property
    def _gens(self) -> tuple[Divisor, ...]:
        values = [divisor._value for divisor in self._divisors]
        return tuple(self._divisors[0]._new(combined(row, values)) for row in self._basis[0])

    def relations(self) -> Matrix:
        """
        Return a reduced basis of the relations among the given divisors, as the rows of a matrix.

        For the group of a curve, they are those among :meth:`gens`.
        """
        rows = short_vectors(self._relations)
        return matrix(ZZ, len(rows), len(self._divisors), rows)

    log = log

    def _repr_(self) -> str:
        factors = " x ".join(f"Z/{order}" if order else "Z" for order in self.invariants())
        return f"Group of divisor classes isomorphic to {factors or 0}"

    def _latex_(self) -> str:
        whole = r"\mathbb{Z}"
        factors = (f"{whole}/{order}{whole}" if order else whole for order in self.invariants())
        return r" \times ".join(factors) or "0"


def class_group(given: AnyCurve) -> ClassGroup:
    r"""
    Return the group of divisor classes of degree 0 on a curve, or the subgroup of some divisors.

    INPUT:

    - ``given`` -- a curve over a finite field; or a list of divisors of degree 0 on one curve, or
      of points of an elliptic curve or a Jacobian, over a finite field or in characteristic 0

    OUTPUT: a :class:`ClassGroup`. Its relations and their completeness are proved. If no proof is
    found, ``ArithmeticError`` says what is known.

    EXAMPLES::

        sage: from trager_sage import class_group
        sage: R.<x, y> = GF(4)[]
        sage: class_group(y^2 + y + x^3).invariants()
        (3, 3)
        sage: E = EllipticCurve("65a1")
        sage: class_group([E(0, 0), E(1, 0), E(-1, 1)])
        Group of divisor classes isomorphic to Z/2 x Z
    """
    if isinstance(given, list | tuple):
        divisors = list(map(degree_zero, given))
        return ClassGroup(divisors, _relations(divisors))
    model = over_finite_field(as_field(given))
    generators, relations = finite.whole_group(model.curve)
    first = ClassGroup([Divisor(model, value) for value in generators], relations)
    return ClassGroup(list(first.gens()), matrix.diagonal(ZZ, first.invariants(), sparse=False))
