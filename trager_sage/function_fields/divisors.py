"""Divisors of Sage's function fields, without Sage's maximal orders."""

from __future__ import annotations

from collections.abc import Callable
from copyreg import __newobj__  # type: ignore[attr-defined]
from functools import cached_property
from numbers import Integral
from random import Random
from typing import Any, TypeAlias

from sage.all import ZZ, FunctionField, Integer, latex, matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.function_field.divisor import FunctionFieldDivisor
from sage.rings.function_field.place import FunctionFieldPlace
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject

from ..constants.elements import Poly
from ..constants.finite_extension import with_root
from ..curves import divisor as inner
from ..curves.canonical import anticanonical, factorisation
from ..curves.function import Function
from ..curves.places import prime_divisors
from .constants import SageConstants
from .extensions import SageExtension, adjoin, extension_field, sage_field, taken_names, unused_name
from .function_field import SageCurve, curve_of, is_function, over_dx, sage_curve
from .imperfect import ImperfectField
from .points import class_of_point, is_curve_point, is_jacobian_point, place_of
from .sage_curves import AnyCurve
from .storage import (
    FORMAT,
    Data,
    check_format,
    element_from_data,
    element_to_data,
    field_from_data,
    field_to_data,
)

AnyDivisor: TypeAlias = Any
"""A divisor or a place, ours or Sage's, or a point of one of Sage's curves or Jacobians."""


class Divisor(SageObject):  # type: ignore[misc]
    r"""
    A divisor of a function field, held as two ideals. Get one from :func:`divisor` or
    :func:`places_above`.

    Divisors have ``+``, ``-``, integer multiples, ``==``, ``<=`` and ``hash``.

    EXAMPLES::

        sage: from trager_sage import divisor, places_above
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x^3 - 1)
        sage: P, Q = places_above(L, 0); O, = places_above(L, Infinity)
        sage: 3*P - 3*O
        3*Place (x, y - 1) - 3*Place (1/x, 1/x^2*y)
        sage: divisor(L(x)) == P + Q - 2*O
        True
    """

    def __init__(self, model: SageCurve, value: inner.Divisor) -> None:
        self._field, self._model, self._value = model.parent, model, value

    # A divisor that was stored is worked out when it is first used, so that loading is quick.
    @cached_property
    def _model(self) -> SageCurve:
        return sage_curve(self._field)

    @cached_property
    def _value(self) -> inner.Divisor:
        finite, infinite = (
            [self._model.function(element_from_data(g, self._field)) for g in generators]
            for generators in self._generator_data
        )
        return inner.Divisor.of_generators(self._model.curve, finite, infinite)

    @cached_property
    def _generator_data(self) -> list[Data]:
        return [[element_to_data(g, self._field) for g in part] for part in self._generators()]

    def _new(self, value: inner.Divisor) -> Divisor:
        return Divisor(self._model, value)

    def _other(self, other: object) -> inner.Divisor:
        if isinstance(other, Integral) and other == 0:
            return inner.Divisor.of_ideal(self._model.curve)
        if is_function(other):
            raise TypeError(f"{other} is not a divisor; divisor(g) gives that of a function")
        that = as_divisor(other)
        if that._model.parent != self._model.parent:
            fields = f"{self._model.parent} and {that._model.parent}"
            raise ValueError(f"the divisors lie on different curves: {fields}")
        return that._value

    def __add__(self, other: object) -> Divisor:
        return self._new(self._value + self._other(other))

    __radd__ = __add__

    def __neg__(self) -> Divisor:
        return self._new(-self._value)

    def __sub__(self, other: object) -> Divisor:
        return self._new(self._value - self._other(other))

    def __rsub__(self, other: object) -> Divisor:
        return -self + other

    def __mul__(self, multiple: int) -> Divisor:
        if not isinstance(multiple, Integral):
            raise TypeError(f"a divisor can be multiplied by an integer only, not by {multiple}")
        return self._new(self._value * int(multiple))

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return not (self._value.finite.is_trivial() and self._value.infinite.is_trivial())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Integral):
            return other == 0 and not self
        if not isinstance(other, Divisor):
            return False
        if self._model.parent != other._model.parent:
            if self._is_above(other) or other._is_above(self):
                raise TypeError(
                    "one divisor lies on a subfield of the other's curve: "
                    "take both on one field L, as in divisor(L(g))"
                )
            return False
        return self._value.key() == other._value.key()

    def _is_above(self, other: Divisor) -> bool:
        return other._model.parent in self._model.levels

    def __hash__(self) -> int:
        return hash(self._value.key()) if self else 0

    def __le__(self, other: object) -> bool:
        return self.minimum(other) == self

    def __ge__(self, other: object) -> bool:
        return self.maximum(other) == self

    def function_field(self) -> Parent:
        """Return the function field."""
        return self._field

    def degree(self) -> Integer:
        """Return the degree over the base field of constants."""
        return ZZ(self._value.degree)

    def minimum(self, other: object) -> Divisor:
        """Return the divisor with the lesser of two multiplicities at each place."""
        return self._new(self._value.minimum(self._other(other)))

    def maximum(self, other: object) -> Divisor:
        """Return the divisor with the greater of two multiplicities at each place."""
        return self + other - self.minimum(other)

    def dual(self) -> Divisor:
        r"""Return `\operatorname{div}(dx) - D`, the other divisor of the Riemann-Roch theorem."""
        return self._new(-(anticanonical(self._model.curve) + self._value))

    def ideals(self) -> tuple[Matrix, Matrix]:
        r"""
        Return the Hermite forms of the ideals of the functions with `\operatorname{div} f \ge D`.

        OUTPUT: two lower triangular matrices over `k(x)`. The rows of the first are a basis over
        `k[x]`, in terms of :func:`integral_basis`. Those of the second are a basis at infinity,
        in terms of that basis with each element divided by the least power of `x` that leaves
        it no pole there.

        EXAMPLES::

            sage: from trager_sage import places_above
            sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
            sage: L.<y> = K.extension(Y^2 - x^3 - 1)
            sage: places_above(L, 2)[0].ideals()
            (
            [x - 2     0]  [1 0]
            [   -3     1], [0 1]
            )
        """
        model, finite, infinite = self._model, self._value.finite, self._value.infinite
        near = [[model.fraction(a, finite.denominator) for a in row] for row in finite.rows]
        far = [[model.reciprocal(a, infinite.denominator) for a in row] for row in infinite.rows]
        return matrix(model.line, near), matrix(model.line, far)

    @cached_property
    def _factors(self) -> list[tuple[Divisor, Integer]]:
        curve, found = self._model.curve, factorisation(self._value)
        return [(self._new(inner.Divisor.of_ideal(curve, p)), ZZ(m)) for p, _, m in found]

    def factor(self) -> list[tuple[Divisor, Integer]]:
        r"""
        Return the places, as prime divisors, with their multiplicities.

        EXAMPLES::

            sage: from trager_sage import divisor
            sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
            sage: L.<y> = K.extension(Y^2 - x^3 - 1)
            sage: divisor(y - 1).factor()
            [(Place (x, y - 1), 3), (Place (1/x, 1/x^2*y), -3)]
        """
        return list(self._factors)

    def support(self) -> list[Divisor]:
        """Return the places that occur."""
        return [place for place, _ in self._factors]

    def residue_field(self) -> Parent:
        r"""
        Return the residue field of a place.

        EXAMPLES::

            sage: from trager_sage import places_above
            sage: P, = places_above(EllipticCurve([0, 1]), 1)
            sage: P.residue_field().discriminant()
            8
        """
        if [m for _, m in self._factors] != [1]:
            raise ValueError(f"{self} is not a place")
        value, model, chance = self._value, self._model, Random(0)
        ideal, field = value.infinite if value.finite.is_trivial() else value.finite, model.field
        lengths = [row[i].degree() for i, row in enumerate(ideal.rows)]
        element = [field.x, *[field.zero] * (len(lengths) - 1)]
        while (minimal := ideal.minimal_polynomial(ideal.reduce(element))).degree() < ideal.degree:
            element = [field.polynomial([field.random(chance) for _ in range(d)]) for d in lengths]
        if isinstance(field, ImperfectField) and ideal.degree > 1:
            ring = model.constants.parent["T"]
            return adjoin(ring.base_ring(), model.constants.polynomial_to_sage(minimal, ring), "r")
        return sage_field(model.constants, with_root(field, minimal)[0], "r").parent

    def is_principal(self) -> bool:
        """Tell whether this is the divisor of a function."""
        return self._value.generator() is not None

    def generator(self) -> Element:
        r"""
        Return a function whose divisor this is; raise ``ValueError`` if there is none.

        EXAMPLES::

            sage: from trager_sage import places_above
            sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
            sage: L.<y> = K.extension(Y^2 - x^3 - 1)
            sage: D = places_above(L, 0)[0] - places_above(L, Infinity)[0]
            sage: D.is_principal(), (3*D).generator()
            (False, y - 1)
        """
        function = self._value.generator()
        if function is None:
            raise ValueError("the divisor is not principal")
        return self._model.element(function.monic())

    def _generators(self) -> tuple[list[Element], list[Element]]:
        finite, infinite = (list(map(self._model.element, g)) for g in self._value.generators())
        return finite, infinite

    def to_sage(self) -> Element:
        """Return Sage's own divisor. This computes Sage's maximal orders."""
        field, (finite, infinite) = self._model.parent, self._generators()
        near, far = (
            field.maximal_order().ideal(finite),
            field.maximal_order_infinite().ideal(infinite),
        )
        return near.divisor() + far.divisor()

    def _place_generators(self) -> list[Element]:
        """Return few generators of a prime divisor's ideal."""
        is_far = self._value.finite.is_trivial()
        ideal = self._value.infinite if is_far else self._value.finite
        basis, chosen = self._value.generators()[is_far], [0]
        spanned = type(ideal).of_polynomial(ideal.order, ideal.minimum)
        for i, row in enumerate(ideal.rows):
            if any(spanned.reduce(row)):
                spanned = spanned.with_element(row)
                chosen.append(i)
        return [self._model.element(basis[i]) for i in chosen]

    def _written(self, place: Callable[[list[Element]], str], times: str) -> str:
        text = ""
        for prime, m in self._factors:
            sign = (" - " if m < 0 else " + ") if text else "-" * (m < 0)
            text += sign + (f"{abs(m)}{times}" if abs(m) > 1 else "")
            text += place(prime._place_generators())
        return text or "0"

    def _repr_(self) -> str:
        return self._written(lambda g: f"Place ({', '.join(map(str, g))})", "*")

    def _latex_(self) -> str:
        return self._written(lambda g: rf"\left({', '.join(map(latex, g))}\right)", r"\,")

    def __reduce__(self) -> tuple[object, ...]:
        finite, infinite = self._generator_data
        data = {"field": field_to_data(self._field), "finite": finite, "infinite": infinite}
        return __newobj__, (Divisor,), {"format": FORMAT, **data}

    def __setstate__(self, data: dict[str, Data]) -> None:
        check_format(data)
        self._field = field_from_data(data["field"])
        self._generator_data = [data["finite"], data["infinite"]]


def divisor_from_data(field: Parent, generators: list[Data]) -> Divisor:
    """Return the divisor that has these generators."""
    found = Divisor.__new__(Divisor)
    found._field, found._generator_data = field, generators
    return found


def as_divisor(value: AnyDivisor) -> Divisor:
    """Return one of our divisors for one of ours, or for a divisor or a place of Sage's."""
    if isinstance(value, Divisor):
        return value
    if is_curve_point(value) or is_jacobian_point(value):
        return Divisor(*(place_of if is_curve_point(value) else class_of_point)(value))
    if not isinstance(value, FunctionFieldDivisor | FunctionFieldPlace):
        raise TypeError(f"{value} is not a divisor of a function field")
    model = sage_curve(value.parent().function_field())
    total = inner.Divisor.of_ideal(model.curve)
    for place, m in (
        value.dict().items() if isinstance(value, FunctionFieldDivisor) else [(value, 1)]
    ):
        generators = [model.function(g) for g in place.prime_ideal().gens()]
        pair = ([], generators) if place.is_infinite_place() else (generators, [])
        total = total + inner.Divisor.of_generators(model.curve, *pair) * int(m)
    return Divisor(model, total)


def divisor(g: Any) -> Divisor:
    r"""
    Return the divisor of a function or a differential, or convert a divisor of Sage's.

    INPUT:

    - ``g`` -- a nonzero element or differential of a function field; a divisor or a place; or a
      point of a curve, which gives its place, or of a hyperelliptic Jacobian

    OUTPUT: a :class:`Divisor`

    EXAMPLES::

        sage: from trager_sage import divisor
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x^5 - 1)
        sage: divisor((1/y) * L(x).differential())
        2*Place (1/x, 1/x^3*y)
    """
    if not is_function(g):
        return as_divisor(g)
    model = curve_of(g)
    function = model.function(g)
    if not function:
        raise ValueError("zero has no divisor")
    start = inner.Divisor.of_ideal(model.curve) if over_dx(g) is g else -anticanonical(model.curve)
    return Divisor(model, start.plus_principal(function))


def places_above(L: AnyCurve, a: Any) -> list[Divisor]:
    r"""
    Return the places above a point of the line.

    INPUT:

    - ``L`` -- a curve
    - ``a`` -- a constant, an irreducible polynomial in `x`, or ``Infinity``

    OUTPUT: a list of prime divisors, by degree and then by ramification index

    EXAMPLES::

        sage: from trager_sage import places_above
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^3 - 3*x^2 - 3*x - 3)
        sage: [P.degree() for P in places_above(L, x^3 - 2)]
        [3, 6]
    """
    model = sage_curve(L)
    return [Divisor(model, place) for place in prime_divisors(model.curve, model.prime(a))]


def riemann_roch_basis(D: AnyDivisor) -> list[Element]:
    r"""
    Return a basis of `L(D)`, the functions with `\operatorname{div} f + D \ge 0`.

    INPUT:

    - ``D`` -- a divisor, ours or Sage's

    OUTPUT: a list of functions, a basis over the base field of constants

    EXAMPLES::

        sage: from trager_sage import places_above, riemann_roch_basis
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^2 - x^3 - 1)
        sage: riemann_roch_basis(5*places_above(L, Infinity)[0])
        [1, x, x^2, y, x*y]
    """
    ours = as_divisor(D)
    basis = (
        (f.monic(), 1 - exponent) for exponent, f in (-ours._value).normal_basis if exponent < 1
    )
    return [element for pair in basis for element in ours._model.multiples(*pair)]


def on_new_field(value: inner.Divisor, constants: SageConstants | SageExtension) -> Divisor:
    """Return a divisor on a new function field, given the conversion of its curve's constants."""
    curve, taken = value.curve, taken_names(constants.parent)
    line = FunctionField(constants.parent, unused_name("x", taken))
    ring, name = line.gen().numerator().parent(), unused_name("y", taken)

    def convert(polynomial: Poly) -> Element:
        return line(constants.polynomial_to_sage(polynomial, ring))

    field = extension_field(line[name]([convert(c) for c in curve.equation]), name)
    model, basis = sage_curve(field), curve.power_basis

    def move(f: Function) -> Function:
        terms = zip(f.row, basis.rows, strict=True)
        top = sum(field(line[name]([convert(a * b) for b in row])) for a, row in terms)
        return model.function(top * ~convert(f.denominator * basis.denominator))

    finite, infinite = (list(map(move, generators)) for generators in value.generators())
    return Divisor(model, inner.Divisor.of_generators(model.curve, finite, infinite))
