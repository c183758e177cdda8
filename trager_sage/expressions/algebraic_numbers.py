"""Trees for Sage's algebraic numbers."""

from __future__ import annotations

from math import gcd

from flint import fmpq
from sage.all import SR, QQbar
from sage.structure.element import Element

from .from_sage import radical, read
from .root_of import as_root
from .tree import I, Tree, add, mul, scale


def number_tree(value: Element) -> Tree:
    """Return an algebraic number in radicals, if shifts and roots of binomials reach it."""
    number = QQbar(value)
    if number.imag() != 0:
        return add(number_tree(number.real()), mul(I, number_tree(number.imag())))
    return _in_radicals(number.real()) or read(as_root(number.real()), {})


def _in_radicals(value: Element) -> Tree | None:
    polynomial = value.minpoly()
    degree = polynomial.degree()
    mean = -polynomial[degree - 1] / degree
    if degree == 1:
        return read(SR(mean), {})
    index = gcd(*map(int, polynomial(polynomial.parent().gen() + mean).exponents()))
    inner = _in_radicals(abs(value - mean) ** index) if index > 1 else None
    if inner is None:
        return None
    return add(
        read(SR(mean), {}), scale(radical(inner, fmpq(1, index)), int((value - mean).sign()))
    )
