"""The function algebra of an expression, with a variable that unnests its radicals if one does."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import add as plus
from operator import mul as times

from flint import fmpq

from ..constants.elements import Poly
from ..curves.algebra import Algebra, Element, is_separable
from ..curves.parametrisation import Parametrisation, compose, parametrisations
from ..curves.rational_function import RationalFunction
from ..expressions.tree import Tree, add, mul, power
from .chart import Chart
from .constant_field import Constants, is_positive_number


class SameRadicand(Exception):
    """One radicand is a positive multiple of another, so their roots are not independent."""

    def __init__(self, base: Tree, other: Tree, multiple: Tree) -> None:
        super().__init__()
        self.base, self.other, self.multiple = base, other, multiple


class Reader:
    """Evaluates trees in an algebra that grows to hold their radicals.

    ``roots`` maps a base to the index of its deepest root and that root; a variable is its own
    base. ``slope`` is the derivative of the user's variable by the algebra's. The integrand
    is defined where the indicator function ``domain`` is 1.
    """

    def __init__(self, constants: Constants, x: Tree, *, keeps_variable: bool = False) -> None:
        self.keeps_variable = keeps_variable
        self.constants, self.x, self.variable = constants, x, x
        self.field = constants.names.field
        self.algebra = Algebra(self.field)
        self.generators: list[Tree] = []
        self.roots: dict[Tree, tuple[int, Element]] = {}
        self._radicands: dict[Element, Element] = {}
        self.images = {x: self.algebra.x}
        self.slope = self.domain = self.algebra.one

    def chart(self) -> Chart:
        """Return the chart of the algebra as it now is."""
        known = [(power(base, fmpq(1, n)), root) for base, (n, root) in self.roots.items()]
        known += self.images.items()
        return Chart(self.constants.names, self.algebra, self.variable, self.generators, known)

    def _polynomial(self, tree: Tree) -> Poly | None:
        """Return the value of a polynomial in the algebra's variable, without any fractions."""
        if not tree.varies:
            return self.field.constant(self.constants.value(tree))
        kind = tree.kind
        if kind == "variable":
            return self.field.x if tree == self.variable else None
        if kind == "power" and (tree.bottom != 1 or tree.top < 0):
            return None
        total = None
        for argument in tree.arguments:
            value = self._polynomial(argument)
            if value is None:
                return None
            total = value if total is None else total + value if kind == "add" else total * value
        assert total is not None
        if kind == "power":
            return total**tree.top
        return total * tree.value if tree.top != tree.bottom else total

    def value(self, tree: Tree) -> Element:
        """Return the value of a tree whose radicals are all adjoined."""
        if (polynomial := self._polynomial(tree)) is not None:
            return self.algebra.polynomial(polynomial)
        if tree.kind == "variable":
            return self.images[tree]
        if tree.kind == "add":
            return reduce(plus, map(self.value, tree.arguments))
        if tree.kind == "mul":
            whole = reduce(times, map(self.value, tree.arguments))
            return whole if tree.top == tree.bottom else whole.scaled(tree.value)
        if tree.is_radical():
            index, base = self.roots[tree.arguments[0]]
            exponent = tree.top * index // tree.bottom
        else:
            base, exponent = self.value(tree.arguments[0]), tree.top
        if exponent < 0:
            base, domain = base.inverse_where_defined()
            self.domain = self.domain if domain is None else self.domain * domain
        return base ** abs(exponent)

    def adjoin_solution(self, y: Tree, coefficients: list[Element]) -> None:
        """Let the variable ``y`` be a root of a squarefree polynomial."""
        inverse = -(coefficients[-1] ** -1)
        relation = [c * inverse for c in coefficients[:-1]]
        if not is_separable(relation):
            raise ValueError(f"the curve is inseparable: it has a multiple root {y.value}")
        if len(relation) > 1:
            self.generators.append(y)
        self.images[y] = self.algebra.adjoin(relation) if len(relation) > 1 else relation[0]

    def adjoin_radical(self, base: Tree, index: int) -> None:
        """Adjoin the principal root of a tree."""
        self.make_monomial(base, only_by_radicals=False)
        radicand, tree = self.value(base).cancelled(), power(base, fmpq(1, index))
        if not radicand:
            self.roots[base] = index, radicand
            return
        self._check_independent(base, radicand)
        support = None if len(radicand.terms) == 1 else radicand.inverse_where_defined()[1]
        if support is None:
            root = self.algebra.adjoin_radical(radicand, index)
        else:
            # Where the radicand is 0, a root of 1 stands in, so that nothing is nilpotent.
            elsewhere = self.algebra.one - support
            tree = add(tree, self.chart().element(elsewhere))
            root = self.algebra.adjoin_radical(radicand + elsewhere, index) * support
        self.generators.append(tree)
        self.roots[base], self._radicands[root] = (index, root), radicand

    def _check_independent(self, base: Tree, radicand: Element) -> None:
        monomial, function = next(iter(radicand.terms.items()))
        for other, (index, root) in self.roots.items():
            earlier = self._radicands.get(root) or root**index
            if earlier.terms.keys() == radicand.terms.keys():
                ratio = function.ratio(earlier.terms[monomial])
                if ratio is not None and not radicand - earlier.scaled(ratio):
                    multiple = self.constants.names.scalar(ratio)
                    if is_positive_number(multiple):
                        raise SameRadicand(base, other, multiple)

    def make_monomial(self, tree: Tree, *, only_by_radicals: bool) -> None:
        """Change the variable, if that makes a tree's value a monomial in the generators.

        With ``only_by_radicals``, the new variable must be one of the radicals.
        """
        while self.algebra.generators and self.algebra.is_graded() and not self.keeps_variable:
            value = self.value(tree)
            if len(value.terms) < 2:
                return
            options = list(self._changes(value, only_by_radicals=only_by_radicals))
            if not options:
                return
            min(options, key=lambda option: option[0])[1].apply()

    def _changes(self, value: Element, *, only_by_radicals: bool) -> Iterator[tuple[int, _Change]]:
        """Yield the helpful changes of variable, each with the degree of the value after it."""
        for index, generator in enumerate(self.algebra.generators):
            exponents = {m[index] if index < len(m) else 0 for m in value.terms}
            if len(exponents) == 1 or () not in generator.relation.terms:
                continue
            is_rational = False
            for option in parametrisations(generator.relation.terms[()], generator.degree):
                if option.step > 1 and (is_rational or only_by_radicals):
                    break
                if only_by_radicals and (option.a or option.b.factors):
                    continue
                change = _Change(self, index, option)
                image = change.map(value)
                is_rational = is_rational or option.step == 1
                if change.algebra.is_graded() and (is_rational or len(image.terms) == 1):
                    parts = [f.factored().factors for f in image.terms.values()]
                    yield sum(q.degree() for factors in parts for q, _ in factors), change


class _Change:
    """The isomorphism to an algebra with another variable."""

    def __init__(self, reader: Reader, index: int, option: Parametrisation) -> None:
        self.reader, self.index, self.option = reader, index, option
        algebra = self.algebra = Algebra(reader.field)
        self.old_variable = algebra.rational(option.variable)
        self.generators: list[Tree] = []
        if option.step > 1:
            self.old_variable = algebra.adjoin_radical(self.old_variable, option.step)
            self.generators.append(reader.variable)
        self.images: list[Element] = []
        for i, generator in enumerate(reader.algebra.generators):
            if i == index:
                image = algebra.rational(option.radical) * self.old_variable**option.shift
            else:
                image = algebra.adjoin_radical(self.map(generator.relation), generator.degree)
                self.generators.append(reader.generators[i])
            self.images.append(image)

    def _function(self, function: RationalFunction) -> Element:
        if self.option.step == 1:
            return self.algebra.rational(compose(function, self.option.variable))
        numerator, poles = function.over_poles()
        result = self.algebra.one
        for polynomial, e in ((numerator, -1), *poles):
            coefficients = [self.algebra.one.scaled(c) for c in polynomial.coeffs()]
            result = result * self.old_variable.evaluate(coefficients) ** -e
        return result

    def map(self, element: Element) -> Element:
        total = Element(self.algebra, {})
        for monomial, function in element.terms.items():
            term = self._function(function)
            for image, exponent in zip(self.images, monomial, strict=False):
                term = term * image**exponent
            total = total + term
        return total.cancelled()

    def apply(self) -> None:
        reader, option, old = self.reader, self.option, self.reader.algebra
        inflate = RationalFunction(reader.field, reader.field.x**option.step)
        a, b = (old.rational(compose(f, inflate) if f else f) for f in (option.a, option.b))
        variable = a + b * (old.generator(self.index) * old.x**-option.shift) ** option.exponent
        reader.variable = reader.chart().element(variable)
        reader.slope = self.map(reader.slope) * self.old_variable.derivative()
        reader.domain = self.map(reader.domain)
        reader.images = {tree: self.map(image) for tree, image in reader.images.items()}
        reader.roots = {base: (n, self.map(root)) for base, (n, root) in reader.roots.items()}
        reader.algebra, reader.generators = self.algebra, self.generators


def merge_radicands(tree: Tree, same: SameRadicand) -> Tree | None:
    """Rewrite a root of one radicand by the other. This is a rule for ``rewrite``."""
    if tree.is_radical() and tree.arguments[0] == same.base:
        return mul(power(same.multiple, tree.value), power(same.other, tree.value))
    return None
