"""Elements of Sage's function fields as expressions with equations."""

from __future__ import annotations

from sage.all import CC, QQ, SR
from sage.categories.function_fields import FunctionFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from .formulas import Posed


class _Writer:
    """Names each algebraic generator that has no complex value, and collects its equation."""

    def __init__(self) -> None:
        self.equations: dict[str, Expression] = {}

    def _polynomial(self, polynomial: Polynomial, names: tuple[str, ...]) -> Expression:
        total = SR(0)
        for exponents, coefficient in polynomial.dict().items():
            term = self.element(coefficient)
            for name, e in zip(names, exponents if names[1:] else _one(exponents), strict=True):
                term *= SR.symbol(name) ** e
            total += term
        return total

    def element(self, value: Element) -> Expression:
        parent = value.parent()
        if QQ.has_coerce_map_from(parent) or _has_complex_values(parent):
            return SR(value)
        is_line = parent in FunctionFields() and parent.base_field() is parent
        if is_line or isinstance(parent, FractionField_generic):
            parts = value.numerator(), value.denominator()
            top, bottom = (self._polynomial(part, parent.variable_names()) for part in parts)
            return top / bottom
        name = parent.variable_name()
        if name not in self.equations:
            ways = ("relative_polynomial", "modulus", "polynomial")
            modulus = next(getattr(parent, way) for way in ways if hasattr(parent, way))()
            self.equations[name] = self._polynomial(modulus, (name,))
        powers = (self.element(c) * SR.symbol(name) ** i for i, c in enumerate(value.list()))
        return sum(powers, SR(0))


def _one(exponents: object) -> list[int]:
    return list(exponents) if hasattr(exponents, "__iter__") else [int(str(exponents))]


def _has_complex_values(parent: Parent) -> bool:
    embedding = parent.coerce_embedding()
    return embedding is not None and CC.has_coerce_map_from(embedding.codomain())


def posed_element(element: Element, variable: Expression) -> Posed:
    """Return the problem of integrating an element."""
    writer = _Writer()
    writer.element(element.parent().gen())
    writer.element(element.parent().constant_base_field().gen())
    function = writer.element(element)
    equations = tuple((SR.symbol(name), e) for name, e in writer.equations.items())
    return Posed(function, variable, equations)
