r"""
An integrand as a sum of differentials on absolutely irreducible curves.

If the radicals are roots of monomials, roots of unity act on them, and so on any elementary
integral. Each monomial in the radicals is then elementary or not on its own, on a curve ``y^n =
p``. Any other algebra is a product of fields, and each field is taken over its exact constants
(Trager [Tra1984]_, chapter 3; Schultz [Sch2015]_, section 7).

EXAMPLES::

    sage: from trager_sage.expressions.from_sage import read
    sage: from trager_sage.expressions.tree import Tree
    sage: from trager_sage.reading.pieces import split_integrand
    sage: X = Tree("variable", "x")
    sage: whole = split_integrand(read((1 + sqrt(x))*sqrt(x^3 + 1), {"x": X}), X, [])
    sage: [piece.differential.curve.genus for piece in whole.pieces]
    [1, 1]
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from ..bounds import check_limit
from ..constants.elements import Poly, Stored
from ..constants.polynomials import expand
from ..curves.algebra import Algebra, Element, Monomial
from ..curves.characters import character
from ..curves.components import absolute_factor, components, new_constant, primitive_element
from ..curves.matrices import Row
from ..curves.plane_curve import PlaneCurve
from ..curves.radical_curve import RadicalCurve
from ..curves.rational_function import RationalFunction, common_denominator
from ..expressions.tree import MINUS_ONE, ONE, Tree, add, free_symbols, mul, rewrite
from ..integration.decomposition import Decomposition
from ..integration.differential import Differential
from ..steps import step
from .chart import Chart, integral_form
from .constant_field import constant_fields, root_indices
from .names import Names
from .reader import Reader, SameRadicand, merge_radicands

Equations = list[tuple[Tree, list[Tree]]]
"""Further variables, each a root of the polynomial with these coefficients."""


@dataclass(frozen=True, eq=False)
class Piece:
    """The term ``indicator * multiplier * differential`` of the integrand.

    In the chart, the curve's generator is ``y``. The ``multiplier`` is a locally constant
    element, and the ``indicator`` is 1 on the component that the piece lives on.
    """

    chart: Chart
    differential: Differential
    y: Element
    multiplier: Element
    indicator: Tree
    component: tuple[Tree, ...] = ()
    """Expressions that vanish on that component."""
    method: type[Decomposition] = Decomposition

    @cached_property
    def decomposition(self) -> Decomposition:
        """The result of the algorithm on this piece."""
        return self.method(self.differential)

    def basis_element(self, index: int) -> Element:
        """Return an element of the integral basis of a radical curve."""
        curve = self.differential.curve
        assert isinstance(curve, RadicalCurve)
        n = curve.degree
        poles = [(q, -(a * index // n)) for q, a in curve.factors if a * index >= n]
        over = RationalFunction(curve.field, curve.field.one, poles)
        return self.y**index * self.y.algebra.rational(over) if poles else self.y**index

    def element(self, row: Row, algebra: Algebra | None = None) -> Element:
        """Return a row in the integral basis as an element, perhaps over more constants."""
        curve, algebra = self.differential.curve, algebra or self.chart.algebra
        total = Element(algebra, {})
        if isinstance(curve, PlaneCurve):
            powers, _ = curve.in_powers(row, algebra.field)
            for i, entry in enumerate(powers):
                total = total + algebra.polynomial(entry, (i,) if i else ())
            return total * self._over_index.on(algebra)
        for i, entry in enumerate(row):
            if entry:
                total = total + self.basis_element(i).on(algebra).scaled(entry)
        return total

    def function(self, differential: Differential) -> Element:
        """Return a differential on the curve, divided by that of the chart's variable."""
        field = differential.curve.field
        poles = RationalFunction(field, field.one, [(q, -e) for q, e in differential.poles])
        return self.element(differential.row) * self.chart.algebra.rational(poles)

    @cached_property
    def _over_index(self) -> Element:
        curve = self.differential.curve
        assert isinstance(curve, PlaneCurve)
        return self.chart.algebra.polynomial(curve.basis.denominator) ** -1


@dataclass(frozen=True, eq=False)
class Case:
    """The integrand ``value`` where the constants have one of their relations.

    There the ``indicator`` is 1 and the ``equations`` vanish. The ``slope`` is the derivative of
    the user's variable by that of the chart, and is a factor of the value.
    """

    chart: Chart
    value: Element
    slope: Element
    indicator: Tree = ONE
    equations: tuple[Tree, ...] = ()
    method: type[Decomposition] = Decomposition

    @cached_property
    def pieces(self) -> list[Piece]:
        """The terms that are integrated one by one."""
        found = pieces(self.chart, self.value, self.indicator, self.equations)
        return [p if p.method is self.method else replace(p, method=self.method) for p in found]

    def with_pieces(self, kept: list[Piece]) -> Case:
        """Return the case with other terms to integrate."""
        case = replace(self)
        vars(case)["pieces"] = kept
        return case


@dataclass(frozen=True, eq=False)
class Integrand:
    """An integrand by ``cases``, with the indicator functions of where it is ``undefined``."""

    cases: list[Case]
    undefined: list[Tree] = field(default_factory=list)
    symbols: frozenset[str] = frozenset()
    """The names that the integrand uses."""

    @property
    def pieces(self) -> list[Piece]:
        """The terms of all the cases."""
        return [piece for case in self.cases for piece in case.pieces]

    def by_method(self, method: type[Decomposition]) -> Integrand:
        """Return the integrand for another method."""
        if all(case.method is method for case in self.cases):
            return self
        return replace(self, cases=[replace(case, method=method) for case in self.cases])


def split_integrand(tree: Tree, x: Tree, equations: Equations) -> Integrand:
    """Split an algebraic function of ``x``, and of the variables that some equations define."""
    while True:
        try:
            return _split(tree, x, equations)
        except SameRadicand as same:
            rule = partial(merge_radicands, same=same)
            tree = rewrite(tree, rule)
            equations = [(y, [rewrite(c, rule) for c in cs]) for y, cs in equations]


def _split(tree: Tree, x: Tree, equations: Equations) -> Integrand:
    step("the field of the integrand")
    indices = root_indices([*(c for _, coefficients in equations for c in coefficients), tree])
    symbols = (s for base in indices if not base.arguments for s in free_symbols(base))
    names = frozenset(symbol.value for symbol in (x, *symbols, *(y for y, _ in equations)))
    cases, undefined = [], []
    for constants in constant_fields(indices):
        reader, indicator = Reader(constants, x), constants.indicator
        try:
            value = evaluate(reader, tree, indices, equations)
        except ZeroDivisionError:
            undefined.append(indicator)
            continue
        chart, one = reader.chart(), reader.algebra.one
        if reader.domain is not one and (elsewhere := one - reader.domain):
            value = value * reader.domain
            undefined.append(mul(indicator, chart.element(elsewhere)))
        if reader.domain:
            vanishing = () if indicator == ONE else (add(indicator, MINUS_ONE),)
            cases.append(Case(chart, value * reader.slope, reader.slope, indicator, vanishing))
    if not cases:
        raise ZeroDivisionError("division by zero")
    return Integrand(cases, undefined, names)


def adjoin_all(reader: Reader, indices: dict[Tree, int], equations: Equations) -> None:
    """Adjoin the solutions of some equations, and the roots of some bases."""
    for y, coefficients in equations:
        reader.adjoin_solution(y, [reader.value(c) for c in coefficients])
    for base in indices:
        if base.varies:
            reader.adjoin_radical(base, indices[base])


def evaluate(reader: Reader, tree: Tree, indices: dict[Tree, int], equations: Equations) -> Element:
    """Adjoin what a tree needs, and return its value."""
    adjoin_all(reader, indices, equations)
    if reader.roots:
        # Conjugates of a denominator would make poles that the integrand lacks.
        for node in tree.nodes():
            if node.kind == "power" and node.top < 0 and node.bottom == 1 and node.size > 7:
                base = node.arguments[0]
                if any(part.is_radical() and part.varies for part in base.nodes()):
                    reader.make_monomial(base, only_by_radicals=True)
    return reader.value(tree)


def pieces(
    chart: Chart, value: Element, indicator: Tree = ONE, component: tuple[Tree, ...] = ()
) -> Iterator[Piece]:
    """Split an element by characters if its algebra is graded, and else by components."""
    algebra = chart.algebra
    if algebra.is_graded():
        for monomial, function in value.terms.items():
            yield _radical_piece(chart, monomial, function, indicator, component)
        return
    if not value:
        return
    if len(algebra.generators) == 1 and (piece := _irreducible(chart, value, indicator, component)):
        yield piece
        return
    generators = [algebra.generator(i) for i in range(len(algebra.generators))]
    yield from component_pieces(chart, value, generators, indicator, component)


def _radical_piece(
    chart: Chart,
    monomial: Monomial,
    function: RationalFunction,
    indicator: Tree,
    component: tuple[Tree, ...],
) -> Piece:
    found, constants = character(chart.algebra, monomial), chart.algebra.field
    curve, y, multiplier = found.curve, found.y, chart.algebra.one
    if not found.is_exact:
        multiplier, y = y**-1, multiplier
        if curve.degree > 1:
            radicand = integral_form(curve.radicand)
            curve = RadicalCurve(
                constants, curve.degree, radicand.leading_coefficient(), curve.factors
            )
            chart, y = chart.with_radical(radicand, curve.degree)
            multiplier = multiplier.on(chart.algebra) * y
    # The last element of the basis is unit*E/y.
    branch = [(q, -1) for q, _ in curve.factors]
    over_y = RationalFunction(constants, constants.one * (1 / curve.unit), branch)
    numerator, poles = (function * found.coefficient * over_y).over_poles()
    row = [constants.zero] * (curve.degree - 1) + [numerator]
    return Piece(chart, Differential(curve, row, poles), y, multiplier, indicator, component)


def coefficient_row(element: Element, length: int) -> tuple[Row, list[tuple[Poly, int]]]:
    """Return the coefficients of the powers of the only generator, over one denominator."""
    constants = element.algebra.field
    zero = RationalFunction(constants, constants.zero)
    functions = [element.terms.get((i,) if i else (), zero) for i in range(length)]
    return common_denominator(constants, functions)


def plane_curve(algebra: Algebra) -> PlaneCurve:
    """Return the curve of an algebra with one generator."""
    (generator,) = algebra.generators
    row, poles = coefficient_row(-generator.relation, generator.degree)
    return PlaneCurve(algebra.field, [*row, expand(algebra.field, poles)])


def _irreducible(
    chart: Chart, value: Element, indicator: Tree, component: tuple[Tree, ...]
) -> Piece | None:
    """Return the one piece on an absolutely irreducible curve of degree above 2."""
    algebra = chart.algebra
    if algebra.dimension == 2:
        return None
    check_limit("field_degree", algebra.dimension)
    step("the integral basis of a curve of degree %d", algebra.dimension)
    curve = plane_curve(algebra)
    if curve.constant_degree > 1:
        return None
    row, poles = coefficient_row(value, curve.degree)
    function = curve.function(row, expand(algebra.field, poles))
    differential = Differential.of_function(function, [q for q, _ in poles])
    return Piece(chart, differential, algebra.generator(0), algebra.one, indicator, component)


def component_pieces(
    chart: Chart,
    value: Element,
    generators: list[Element],
    indicator: Tree = ONE,
    component: tuple[Tree, ...] = (),
) -> Iterator[Piece]:
    """Split an element over the components of the algebra that some elements generate."""
    check_limit("field_degree", chart.algebra.dimension)
    step("the components of an algebra of dimension %d", chart.algebra.dimension)
    primitive = primitive_element(generators, [value])
    algebra, y = chart.algebra, primitive.element

    def tree(polynomial: Poly) -> Tree:
        return chart.element(y.evaluate([algebra.from_scalar(c) for c in polynomial.coeffs()]))

    found = list(components(primitive))
    for factor, idempotent in found:
        here = (indicator, component)
        if len(found) > 1:
            here = (mul(indicator, tree(idempotent)), (*component, tree(factor)))
        function = primitive.expressions[0] % factor
        if function:
            root = _Root(chart.names, algebra, chart.element(y), factor)
            for piece in _field_pieces(root, function, chart.variable):
                yield replace(piece, indicator=here[0], component=here[1])


@dataclass(frozen=True)
class _Root:
    """A root of an irreducible ``polynomial`` over the scalars of ``source``, and its ``tree``."""

    names: Names
    source: Algebra
    tree: Tree
    polynomial: Stored


def _field_pieces(of_root: _Root, function: Poly, x: Tree) -> Iterator[Piece]:
    """Split the value of a polynomial at a root."""
    names, source, y, polynomial = of_root.names, of_root.source, of_root.tree, of_root.polynomial
    algebra, degree = Algebra(names.field), polynomial.degree()

    def coefficients(of: Poly) -> list[Element]:
        return [source.from_scalar(c).on(algebra) for c in of.coeffs()]

    # A shift may leave a binomial, as it does for every quadratic.
    shift, variable = polynomial[degree - 1] / degree, polynomial.field.x
    centred = polynomial(variable - shift)
    if centred.truncate(degree).degree() < 1:
        polynomial, function = centred, function(variable - shift)
        if shift:
            plain = Chart(names, Algebra(names.field), x, [], [])
            y = add(y, plain.element(source.from_scalar(shift)))
    relation = [-c for c in coefficients(polynomial)[:-1]]
    root = algebra.adjoin(relation) if degree > 1 else relation[0]
    inner = Chart(names, algebra, x, [y] if degree > 1 else [], [])
    value = root.evaluate(coefficients(function))
    if algebra.is_graded():
        yield from pieces(inner, value)
    elif piece := _irreducible(inner, value, ONE, ()):
        yield piece
    else:
        curve = plane_curve(algebra)
        extension, constant = new_constant(curve)
        whole = Piece(inner, Differential(curve, constant.row, []), root, algebra.one, ONE)
        larger = Algebra(extension)
        factor = absolute_factor(curve, constant, larger.scalars)
        names = names.extended(extension, inner.element(whole.element(constant.row)))
        moved = [
            larger.to_scalar(c.terms[()].over(extension)) if c else 0
            for c in coefficients(function)
        ]
        function = larger.scalars.field.polynomial(moved) % factor
        yield from _field_pieces(_Root(names, larger, y, factor), function, x)
