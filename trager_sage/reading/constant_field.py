"""The field that the constants of an expression generate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import lcm, prod

from flint import ctx, fmpq, fmpq_poly, fmpz_poly
from sage.all import ComplexIntervalField, QQbar
from sage.structure.element import Element

from ..bounds import check_limit
from ..constants.elements import Poly, Scalar
from ..constants.extension import Extension
from ..constants.field import monic
from ..constants.polynomials import inverse_mod
from ..constants.tower import Tower, parameter_field
from ..expressions.assumptions import assumed
from ..expressions.bindings import Binding, bindings_of
from ..expressions.context import Context
from ..expressions.enclosure import enclose
from ..expressions.opening import opened
from ..expressions.root_of import algebraic_value
from ..expressions.to_sage import write
from ..expressions.tree import ONE, Tree, free_symbols, mul, power
from ..function_fields.constants import to_fmpq
from .names import Names


@dataclass(frozen=True)
class Constants:
    """A field with the values of the constants that are not rational functions of others.

    A base maps to the index of its deepest root and that root's value. Radicals of parameters
    can depend on each other, as ``sqrt(a^2)`` does on ``a``. Then there is a field for each
    case, and ``indicator`` is 1 where this case holds and 0 elsewhere.
    """

    names: Names
    roots: dict[Tree, tuple[int, Scalar]]
    indicator: Tree = ONE
    degree: int = 1

    def value(self, tree: Tree) -> Scalar:
        """Return the value of a constant tree."""
        kind, field = tree.kind, self.names.field
        if kind == "number":
            return field(tree.value)
        base, exponent = (tree.arguments[0], tree.value) if kind == "power" else (tree, 1)
        if base in self.roots and (tree.is_radical() or base.kind not in ("add", "mul", "power")):
            index, root = self.roots[base]
            return root ** int(exponent * index)
        if tree.is_radical():
            raise ArithmeticError("a root was not adjoined to the constants")
        values = [self.value(argument) for argument in tree.arguments]
        if kind == "power":
            return values[0] ** int(exponent)
        total = values[0] * tree.value if tree.top != tree.bottom else values[0]
        for value in values[1:]:
            total = total * value if kind == "mul" else total + value
        return total

    def with_root(self, base: Tree, index: int, factor: Poly, indicator: Tree) -> Constants:
        """Adjoin the root of an irreducible polynomial as a root of ``base``."""
        names, roots, root = self.names, self.roots, -factor[0]
        if factor.degree() > 1:
            field = Extension(names.field, factor)
            names, root = names.extended(field, power(base, fmpq(1, index))), field.root
            roots = {tree: (n, field(value)) for tree, (n, value) in roots.items()}
        roots, degree = {**roots, base: (index, root)}, self.degree * factor.degree()
        return Constants(names, roots, mul(self.indicator, indicator), degree)


def root_indices(trees: list[Tree]) -> dict[Tree, int]:
    """Return the index of the deepest root taken of each base, with inner bases first."""
    indices: dict[Tree, int] = {}

    def visit(tree: Tree) -> None:
        if tree.kind in ("symbol", "constant", "algebraic", "call"):
            indices.setdefault(tree, 1)
            return
        for argument in tree.arguments:
            if argument.kind not in ("number", "variable"):
                visit(argument)
        if tree.is_radical():
            base = tree.arguments[0]
            indices[base] = lcm(indices.get(base, 1), tree.bottom)
            check_limit("field_degree", indices[base])

    for tree in trees:
        visit(tree)
    return indices


def is_numeric(tree: Tree) -> bool:
    """Tell whether all the constants of a tree are algebraic numbers."""
    if tree.kind == "call":
        return True
    return tree.kind not in ("symbol", "constant") and all(map(is_numeric, tree.arguments))


def constant_fields(indices: dict[Tree, int]) -> list[Constants]:
    """Return the field of the constants, or one for each case of their dependent radicals.

    A parameter that an assumed equation binds is a root of that, with a case for each factor.
    """
    bindings = {b.unknown: b for b in bindings_of(indices, assumed())} if assumed() else {}
    if bindings:
        earlier = root_indices([t for b in bindings.values() for t in (*b.coefficients, b.unknown)])
        indices = {t: lcm(earlier.get(t, 1), indices.get(t, 1)) for t in (*earlier, *indices)}
    free = [t for t in indices if t.kind in ("symbol", "constant") and t not in bindings]
    free.sort(key=lambda tree: tree.value)
    field = parameter_field(len(free))
    roots: dict[Tree, tuple[int, Scalar]] = {}
    if isinstance(field, Tower):
        # The deepest root of a parameter is itself transcendental, so it takes its place.
        roots = {tree: (indices[tree], field.parameter(i)) for i, tree in enumerate(free)}
    cases = [Constants(Names(field, [power(t, fmpq(1, indices[t])) for t in free]), roots)]
    bound = [tree for tree in indices if not tree.varies and tree not in roots]
    for base in sorted(bound, key=lambda tree: (bool(free_symbols(tree)), not is_numeric(tree))):
        index, binding = indices[base], bindings.get(base)
        cases = [new for case in cases for new in _adjoin(case, base, index, binding)]
    if not cases and bindings:
        raise ValueError(f"the constants have no values that meet the assumptions {assumed()}")
    return cases


def as_rational(constant: Tree) -> Tree:
    """Return a constant as a rational number if it is one in every case, and else as it is."""
    if constant.arguments:
        cases = constant_fields(root_indices([constant]))
        values = {case.names.scalar(case.value(constant)) for case in cases}
        if len(values) == 1 and (value := values.pop()).kind == "number":
            return value
    return constant


def _adjoin(
    constants: Constants, base: Tree, index: int, binding: Binding | None
) -> Iterator[Constants]:
    field = constants.names.field
    if binding is not None:
        polynomial = field.polynomial(list(map(constants.value, binding.coefficients)))
        if polynomial.degree() < 1:
            return
        polynomial = monic(polynomial)(field.x**index)
    elif base.kind in ("algebraic", "call"):
        polynomial = field.embed(minimal_polynomial(base))(field.x**index)
    else:
        try:
            polynomial = field.x**index - constants.value(base)
        except ZeroDivisionError:
            return
    check_limit("field_degree", constants.degree * polynomial.degree())
    factors = [q for q, _ in field.factor(polynomial)]
    root = power(base, fmpq(1, index))
    if binding is not None:
        context, whole = Context.of(assumed()), constants.names.polynomial
        factors = [q for q in factors if context.is_zero(whole(q, root)) is not False]
        polynomial = prod(factors, start=field.one)
    elif len(factors) > 1 and is_numeric(base):
        factors = [_vanishing(constants.names, factors, root)]
    elif len(factors) > 1 and not free_symbols(base):
        factors = _not_excluded(constants.names, factors, root)
    for factor in factors:
        indicator = ONE
        if len(factors) > 1:
            cofactor = polynomial // factor
            indicator = constants.names.polynomial(cofactor * inverse_mod(cofactor, factor), root)
        yield constants.with_root(base, index, factor, indicator)


def minimal_polynomial(tree: Tree) -> Poly:
    """Return the polynomial over the rationals of an algebraic number or of a cosine."""
    if tree.kind == "algebraic":
        coefficients = algebraic_value(tree.source).minpoly().list()
        return fmpq_poly([to_fmpq(c) for c in coefficients])
    turns = tree.arguments[0].value if tree.arguments[0].kind == "mul" else fmpq(1)
    check_limit("field_degree", int((turns / 2).q) // 4)
    return monic(fmpq_poly(fmpz_poly.cos_minpoly(int((turns / 2).q)))(fmpq_poly([0, 2])))


def exact_number(tree: Tree) -> Element:
    """Return the principal value of a tree without parameters, as an algebraic number."""
    if tree.kind in ("number", "algebraic", "call"):
        expression = write(tree)
        return QQbar(expression if tree.kind == "call" else algebraic_value(expression))
    values = [exact_number(argument) for argument in tree.arguments]
    if tree.kind == "add":
        return sum(values)
    rational = write(Tree("number", tree.value)).pyobject()
    if tree.kind == "power":
        return values[0] ** rational
    for value in values:
        rational *= value
    return rational


def _vanishing(names: Names, factors: list[Poly], root: Tree) -> Poly:
    """Return the one factor that has this root. Intervals exclude the others."""
    values, precision = [exact_number(names.polynomial(q, root)) for q in factors], 64
    while True:
        intervals = ComplexIntervalField(precision)
        left = [i for i, value in enumerate(values) if value.interval(intervals).contains_zero()]
        if len(left) == 1:
            return factors[left[0]]
        precision *= 2


def _not_excluded(names: Names, factors: list[Poly], root: Tree) -> list[Poly]:
    """Do the same for a root of a transcendental number. If that has no ball, each is a case."""
    for bits in (1000, 16000):
        with ctx.workprec(bits):
            if not enclose(opened(root), {}).is_finite():
                return factors
            values = (enclose(opened(names.polynomial(q, root)), {}) for q in factors)
            left = [q for q, value in zip(factors, values, strict=True) if value.contains(0)]
        if len(left) == 1:
            return left
    raise ValueError(f"cannot tell which root {write(root)} is: is its radicand zero?")


def is_positive_number(tree: Tree) -> bool:
    """Tell whether a tree has no parameter and is a positive real number."""
    if tree.kind == "number":
        return bool(tree.value > 0)
    if not is_numeric(tree):
        return False
    value = exact_number(tree)
    return bool(value.imag() == 0 and value.real() > 0)
