"""The polynomial of a plane curve that is given by an expression."""

from __future__ import annotations

from contextlib import suppress
from math import prod

from sage.all import QQ, PolynomialRing, QQbar
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.qqbar import number_field_elements_from_algebraics
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.symbolic.expression import Expression

from ..bounds import check_limit
from ..function_fields.extensions import unused_name
from .assumptions import names_in
from .from_sage import read
from .sizes import checked
from .to_sage import write
from .tree import Tree, free_symbols


def _irrationals(tree: Tree) -> list[Tree]:
    """Return the largest parts that are not made by the four operations."""
    if tree.kind in ("number", "symbol"):
        return []
    if tree.kind in ("add", "mul", "power") and not tree.is_radical():
        return [part for argument in tree.arguments for part in _irrationals(argument)]
    return [tree]


def _algebraic(number: Tree) -> Element:
    if not free_symbols(number):
        with suppress(TypeError, ValueError, NotImplementedError):
            return QQbar(write(number))
    raise ValueError(
        f"a curve needs a polynomial with algebraic coefficients, and has {write(number)}"
    )


def _number_field(numbers: list[Tree], name: str) -> tuple[Parent, dict[Tree, Element]]:
    """Return a field of complex numbers that holds some algebraic ones, and their values in it."""
    parts = {node for number in numbers for node in number.nodes()}
    angles = (node.arguments[0] for node in parts if node.kind == "call")
    check_limit("field_degree", prod(n.bottom for n in (*filter(Tree.is_radical, parts), *angles)))
    values = list(map(_algebraic, numbers))
    if not values:
        return QQ, {}
    field, elements, into = number_field_elements_from_algebraics(values, minimal=True)
    if field is QQ:
        return QQ, dict(zip(numbers, elements, strict=True))
    root = into(field.gen())
    embedded = QQ.extension(
        field.polynomial(), name, embedding=root if root.imag() else root.real()
    )
    return embedded, {n: embedded(e.list()) for n, e in zip(numbers, elements, strict=True)}


def _value(tree: Tree, atoms: dict[Tree, Element], field: Parent) -> Element:
    if tree in atoms:
        return field(atoms[tree])
    parts, rational = [_value(u, atoms, field) for u in tree.arguments], QQ(tree.top) / tree.bottom
    if tree.kind == "power":
        if tree.top < 0 and not parts[0]:
            raise ValueError("a denominator of the curve is zero")
        return parts[0] ** tree.top
    return sum(parts) if tree.kind == "add" else prod(parts, start=field(rational))


def _coordinates(names: list[str], whole: MPolynomial) -> list[str]:
    """Choose the symbols that are no parameters."""
    if len(names) == 2:
        return sorted(names, key=lambda name: (name == "y") - (name == "x"))
    is_form = len(names) == 3 and whole.is_homogeneous()
    if {"x", "y"} <= set(names) and not (is_form and "z" in names):
        return ["x", "y"]
    if is_form:
        return names
    raise ValueError(
        f"the curve {whole} needs two symbols, or x, y and parameters, or three in a form"
    )


def curve_polynomial(equation: Expression) -> MPolynomial:
    """Return a polynomial in two variables, or a form in three, with the zeros of an expression."""
    tree, names = checked(read(equation, {})), sorted(names_in(equation))
    if len(names) < 2:
        raise ValueError(f"a curve needs a polynomial in two variables, and {equation} is none")
    numbers = list(dict.fromkeys(_irrationals(tree)))
    constants, atoms = _number_field(numbers, unused_name("c", set(names)))
    ring = PolynomialRing(constants, names)
    atoms |= {Tree("symbol", name): ring.gen(i) for i, name in enumerate(names)}
    fraction = _value(tree, atoms, ring.fraction_field())
    top, bottom = fraction.numerator(), fraction.denominator()
    whole = top / bottom.constant_coefficient() if bottom.is_constant() else top
    coordinates = _coordinates(names, whole)
    if parameters := [name for name in names if name not in coordinates]:
        constants = PolynomialRing(constants, parameters).fraction_field()
    target = PolynomialRing(constants, coordinates)
    symbols = dict(zip(coordinates, target.gens(), strict=True))
    symbols |= dict(zip(parameters, constants.gens(), strict=False))
    return target(whole(*(target(symbols[name]) for name in names)))
