"""Fields and their elements as plain data: lists, strings and small integers."""

from __future__ import annotations

from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from sage.all import GF, QQ, ZZ, ComplexField, FunctionField, NumberField, PolynomialRing, QQbar
from sage.categories.function_fields import FunctionFields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants.pari import require_pari
from .constants import algebraic_over, transcendental_over
from .extensions import adjoin, taken_names, unused_name

Data: TypeAlias = Any
"""What JSON holds: lists, dictionaries, strings and small numbers."""

FORMAT = 3
"""The version of all stored data. Each format only adds to the last, so one reader serves all."""

_described: WeakValueDictionary[str, Parent] = WeakValueDictionary()
"""The living fields that have been stored. Two of Sage's fields may have one description."""


def check_format(data: dict[str, Data]) -> None:
    """Refuse data that a later release wrote."""
    if data.get("format") not in range(1, FORMAT + 1):
        raise ValueError(
            f"the data has format {data.get('format')!r}, and this release reads up to {FORMAT}"
        )


def separating_bits(polynomial: Polynomial) -> int:
    """Return a relative precision that tells the roots apart, by Mahler's bound."""
    degree, height = polynomial.degree(), max(c.nbits() for c in polynomial.numerator().list())
    return int(200 + degree * (height + 2 * degree.nbits()))


def algebraic_to_data(value: Element) -> list[Data]:
    """Describe a complex algebraic number by its polynomial and a close approximation."""
    require_pari("an algebraic number")
    number = QQbar(value)
    near = ComplexField(separating_bits(number.minpoly()))(number)
    parts = [str(part.exact_rational()) for part in (near.real(), near.imag())]
    return [[str(c) for c in number.minpoly().list()], *parts]


def algebraic_from_data(data: list[Data]) -> Element:
    """Return the root that is nearest to the approximation."""
    require_pari("an algebraic number")
    polynomial = PolynomialRing(QQ, "x")([QQ(c) for c in data[0]])
    field = ComplexField(separating_bits(polynomial) + 50)
    near = field(QQ(data[1]), QQ(data[2]))
    return min(polynomial.roots(QQbar, multiplicities=False), key=lambda r: abs(field(r) - near))


def field_to_data(parent: Parent) -> list[Data]:
    """Describe a finite field, or a finitely generated one."""
    data = _description(parent)
    _described[repr(data)] = parent
    return data


def _description(parent: Parent) -> list[Data]:
    if parent is QQ:
        return ["rationals"]
    if isinstance(parent, FiniteField):
        modulus = [str(c) for c in parent.modulus().list()] if parent.degree() > 1 else []
        return ["finite", str(parent.characteristic()), modulus, parent.variable_name()]
    if found := transcendental_over(parent):
        if parent in FunctionFields():
            return ["line", field_to_data(found[0]), parent.variable_name()]
        ring = parent.ring()
        base = ["integers"] if ring.base_ring() is ZZ else field_to_data(found[0])
        return ["fractions", base, list(ring.variable_names()), hasattr(ring, "term_order")]
    base, modulus = algebraic_over(parent)  # type: ignore[misc]
    embedding = parent.coerce_embedding() if base is QQ else None
    is_complex = embedding is not None and ComplexField().has_coerce_map_from(embedding.codomain())
    # Sage renames the variable of a function field's polynomial, but finds the field by the old.
    *_, key, _ = getattr(parent, "_factory_data", None) or ((), ())
    given = key[0] if parent in FunctionFields() and key else modulus
    return [
        "extension",
        field_to_data(base),
        [element_to_data(c, base) for c in modulus.list()],
        given.variable_name(),
        parent.variable_name(),
        algebraic_to_data(parent.gen()) if is_complex else None,
    ]


def field_from_data(data: list[Data]) -> Parent:
    """Return the field that was stored if it still lives, and else rebuild it."""
    if (known := _described.get(repr(data))) is not None:
        return known
    kind = data[0]
    if kind in ("finite", "extension"):
        require_pari("a new field")
    if kind in ("rationals", "integers"):
        return QQ if kind == "rationals" else ZZ
    if kind == "finite":
        prime = GF(ZZ(data[1]))
        modulus = PolynomialRing(prime, "x")([ZZ(c) for c in data[2]])
        return GF(prime.order() ** modulus.degree(), data[3], modulus=modulus) if data[2] else prime
    base = field_from_data(data[1])
    if kind == "line":
        return FunctionField(base, data[2])
    if kind == "fractions":
        count = [len(data[2])] if data[3] else []
        return PolynomialRing(base, *count, names=data[2]).fraction_field()
    ring = PolynomialRing(base, data[3] or unused_name("T", taken_names(base)))
    modulus = ring([element_from_data(c, base) for c in data[2]])
    if data[5] is None:
        return adjoin(base, modulus, data[4])
    root = algebraic_from_data(data[5])
    return NumberField(modulus, data[4], embedding=root.real() if root.imag() == 0 else root)


def element_to_data(value: Element, parent: Parent) -> Data:
    """Describe an element of a field."""
    value = parent(value)
    if parent is QQ:
        return value.str(16)
    if isinstance(parent, FiniteField):
        return [str(c) for c in value.polynomial().list()]
    if found := transcendental_over(parent):
        return [
            [
                [
                    [int(i) for i in (e if hasattr(e, "__len__") else [e])],
                    element_to_data(c, found[0]),
                ]
                for e, c in part.dict().items()
            ]
            for part in (value.numerator(), value.denominator())
        ]
    base, _ = algebraic_over(parent)  # type: ignore[misc]
    return [element_to_data(c, base) for c in value.list()]


def element_from_data(data: Data, parent: Parent) -> Element:
    """Rebuild an element."""
    if parent is QQ:
        return QQ(data, 16)
    if isinstance(parent, FiniteField):
        coefficients = [ZZ(c) for c in data]
    elif found := transcendental_over(parent):
        ring = parent.gen().numerator().parent().change_ring(found[0])
        key = tuple if hasattr(ring, "term_order") else sum
        top, bottom = (
            ring({key(e): element_from_data(c, found[0]) for e, c in part}) for part in data
        )
        return parent(top) / parent(bottom)
    else:
        base, _ = algebraic_over(parent)  # type: ignore[misc]
        coefficients = [element_from_data(c, base) for c in data]
    total = parent(0)
    for c in reversed(coefficients):
        total = total * parent.gen() + parent(c)
    return total
