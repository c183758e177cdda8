"""An integrand as a polynomial in logarithms and hyperexponential factors, and its integral.

Any solution of the equations gives an answer. Only if there is none must the algebra be split into
fields, and the relations among the logarithms and the factors be removed, before that is a proof.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import add as plus

from flint import fmpq

from ..bounds import check_limit
from ..curves.algebra import Element
from ..expressions.from_sage import constant_logarithm, value_of
from ..expressions.functions import derivative, has_call, logarithmic_derivative, terms_of, total
from ..expressions.tree import ONE, ZERO, I, Tree, add, call, mul, power, rewrite, scale, split
from ..expressions.tree_ring import factored
from ..reading.pieces import Equations
from .atoms import FACTORS, Outside, Symbols, as_exponential, is_deep_root, logarithms_of, normal
from .equations import Degrees, Descent, Polynomial, System
from .forms import Writer
from .spaces import Space, read_together
from .without_residues import has_no_residue


class Undecided(NotImplementedError):
    """A root that was taken for a hyperexponential factor gave neither answer nor proof."""


@dataclass(frozen=True)
class Failure:
    """Where ``indicator`` is 1, ``factor`` times a polynomial in ``logarithms`` is not elementary.

    The proof is that ``excess`` is not zero. The ``slopes`` are the logarithmic derivative of the
    factor, and the derivatives of the logarithms.
    """

    indicator: Tree
    factor: Tree
    logarithms: list[Tree]
    slopes: list[Tree]
    coefficients: dict[Degrees, Tree]
    excess: Tree
    genus: int
    kind: str

    @property
    def function(self) -> Tree:
        """The product."""
        terms = (mul(c, *map(power, self.logarithms, d)) for d, c in self.coefficients.items())
        return mul(self.factor, total(*terms))


@dataclass(frozen=True)
class Reduction:
    """An integrand as the derivative of ``closed``, an algebraic ``rest`` and some ``failures``."""

    closed: Tree = ZERO
    rest: Tree = ZERO
    failures: list[Failure] = field(default_factory=list)
    undefined: list[Tree] = field(default_factory=list)

    def __add__(self, other: Reduction) -> Reduction:
        trees = total(self.closed, other.closed), total(self.rest, other.rest)
        lists = [*self.failures, *other.failures], [*self.undefined, *other.undefined]
        return Reduction(*trees, *lists)


@dataclass(frozen=True)
class Setting:
    """The variable, the ``equations`` of any other, the ``slopes`` of all, and the ``symbols``."""

    x: Tree
    equations: Equations
    slopes: Mapping[Tree, Tree]
    symbols: Symbols


def _product(left: Polynomial, right: Polynomial) -> Polynomial:
    found: Polynomial = {}
    for a, f in left.items():
        for b, g in right.items():
            key = tuple(map(plus, a, b))
            found[key] = found[key] + f * g if key in found else f * g
    return {key: value for key, value in found.items() if value}


class Tower:
    """A tree with its ``logarithms``, its ``factors`` and its algebraic ``leaves``."""

    def __init__(self, tree: Tree, setting: Setting) -> None:
        self.setting, self.tree = setting, normal(tree, setting.symbols)
        self.logarithms = logarithms_of(self.tree)
        self.factors: list[Tree] = []
        self.leaves: list[Tree] = []
        self._scan(self.tree)
        self.atoms = [*self.logarithms, *self.factors]
        self.slopes = [self._slope(atom) for atom in self.atoms]

    def _scan(self, node: Tree) -> None:
        if node in self.logarithms:
            return
        if not has_call(node):
            self.leaves += [node] * (node not in self.leaves)
        elif node.kind == "call":
            if node.value not in FACTORS:
                raise Outside
            self.factors += [node] * (node not in self.factors)
        else:
            for part in node.arguments:
                self._scan(part)

    def _slope(self, atom: Tree) -> Tree:
        slopes = self.setting.slopes
        if atom in self.logarithms:
            found = derivative(atom, slopes)
        else:
            found = logarithmic_derivative(rewrite(atom, as_exponential), slopes)
        if has_call(found):
            raise Outside
        return rewrite(found, constant_logarithm)

    def _expanded(self, node: Tree, values: Mapping[Tree, Element], one: Element) -> Polynomial:
        origin = (0,) * len(self.atoms)
        if node in self.atoms:
            return {tuple(int(atom == node) for atom in self.atoms): one}
        if node in values:
            return {origin: values[node]} if values[node] else {}
        parts = [self._expanded(part, values, one) for part in node.arguments]
        if node.kind == "mul":
            return reduce(_product, parts, {origin: one.scaled(node.value)})
        if node.kind == "add":
            keys = dict.fromkeys(key for part in parts for key in part)
            sums = {k: reduce(plus, (part[k] for part in parts if k in part)) for k in keys}
            return {key: value for key, value in sums.items() if value}
        (base,), exponent = parts, int(node.value)
        if len(base) == 1 and (exponent > 0 or not any(next(iter(base))[: len(self.logarithms)])):
            ((key, value),) = base.items()
            if exponent > 0 or value.inverse_where_defined()[1] is None:
                return {tuple(e * exponent for e in key): value**exponent}
        if exponent < 0:
            raise Outside if base else ZeroDivisionError
        return reduce(_product, [base] * exponent)

    def reduction(self) -> Reduction:
        """Integrate as far as possible."""
        found, count = Reduction(), len(self.leaves)
        is_whole = bool(self.factors) and all(map(is_deep_root, self.factors))
        trees = [*self.leaves, *self.slopes, *(a.arguments[0] for a in self.powers)]
        # Pairing waves takes the imaginary unit, even where it has cancelled.
        trees += [I] * any(atom.value == "cis" for atom in self.factors)
        for space, values in read_together(
            trees, self.setting.x, self.setting.equations, is_whole=is_whole
        ):
            leaves = dict(zip(self.leaves, values, strict=False))
            polynomial = self._expanded(self.tree, leaves, space.chart.algebra.one)
            slopes = [value * space.slope for value in values[count : count + len(self.atoms)]]
            work = _Work(
                self,
                space,
                polynomial,
                slopes,
                values[count + len(self.atoms) :][: len(self.powers)],
            )
            found += work.settled()
            if elsewhere := space.chart.algebra.one - space.unit:
                found += Reduction(undefined=[replace(space, unit=elsewhere).indicator])
        return found

    @property
    def powers(self) -> list[Tree]:
        """The factors that are powers of functions."""
        return [a for a in self.factors if a.value == "pow" and a.arguments[0].varies]

    def factor(self, exponents: Degrees) -> Tree:
        """Return a product of the factors, with one exponential of each kind."""
        sums: dict[tuple[object, ...], list[Tree]] = {}
        for atom, e in zip(self.factors, exponents, strict=True):
            if e:
                *base, argument = atom.arguments
                sums.setdefault((atom.value, *base), []).append(
                    add(*(scale(t, e) for t in terms_of(argument)))
                )
        factors = []
        for (name, *bases), terms in sums.items():
            argument = factored(add(*terms), is_expanded=True) if terms[1:] else terms[0]
            factors.append(_applied(str(name), *bases, argument))  # type: ignore[arg-type]
        return mul(*factors)


def _applied(name: str, *arguments: Tree) -> Tree:
    if arguments[-1] == ZERO:
        return ONE
    if any(argument.varies for argument in arguments):
        return call(name, *arguments)
    if name not in ("cis", "cish"):
        return value_of(name, *arguments)
    even, odd = (value_of(part + name[3:], *arguments) for part in ("cos", "sin"))
    return add(even, mul(odd, I if name == "cis" else ONE))


@dataclass(frozen=True)
class _Work:
    """The integration of a tower's ``polynomial`` in one space, given its powers' ``bases``."""

    tower: Tower
    space: Space
    polynomial: Polynomial
    slopes: list[Element]
    bases: list[Element]

    @cached_property
    def _system(self) -> System:
        count = len(self.tower.logarithms)
        return System(self.space, [slope * self.space.unit for slope in self.slopes[:count]])

    @cached_property
    def _groups(self) -> dict[Tree, tuple[Element, Polynomial]]:
        """The logarithmic derivative and the cofactor of each product of the factors."""
        count, space = len(self.tower.logarithms), self.space
        groups: dict[Tree, tuple[Element, Polynomial]] = {}
        for key, value in self.polynomial.items():
            rates = (s.scaled(e) for s, e in zip(self.slopes[count:], key[count:], strict=True))
            rate = (sum(rates, space.zero) * space.unit).cancelled()
            part = groups.setdefault(self.tower.factor(key[count:]), (rate, {}))[1]
            part[key[:count]] = part.get(key[:count], space.zero) + value * space.slope * space.unit
        return {factor: group for factor, group in groups.items() if any(group[1].values())}

    @cached_property
    def _descents(self) -> dict[Tree, Descent]:
        found = {}
        for factor, (rate, given) in self._groups.items():
            if rate:
                found[factor] = self._system.with_factor(given, rate, self._roots)
            elif self.tower.logarithms:
                found[factor] = self._system.by_parts(given)
            else:
                found[factor] = Descent({}, given)
        return found

    @cached_property
    def _writer(self) -> Writer:
        return Writer(self.space, self.tower.logarithms, self.bases)

    def _by_users_variable(self, element: Element) -> Tree:
        chart = self.space.chart
        return mul(
            self.space.case, chart.element(element), power(chart.element(self.space.slope), -1)
        )

    def _coefficients(self, polynomial: Polynomial) -> dict[Degrees, Tree]:
        return {degrees: self._by_users_variable(c) for degrees, c in polynomial.items() if c}

    def _cofactor(self, polynomial: Polynomial) -> Tree:
        pairs = self._coefficients(polynomial).items()
        return total(*(mul(c, *map(power, self.tower.logarithms, d)) for d, c in pairs))

    def _weight(self, factor: Tree) -> Tree:
        is_plain = not factor.varies
        return (
            factor if is_plain else self.tower.setting.symbols.new(rewrite(factor, as_exponential))
        )

    def _related(self) -> Tree | None:
        """Return the integrand with one relation less, if it has any."""
        groups, symbols = self._groups, self.tower.setting.symbols
        images: dict[Tree, Tree] = {}
        for factor, (rate, _) in groups.items():
            first = next(other for other, (known, _) in groups.items() if not known - rate)
            if not rate and factor != ONE:
                images[factor] = self._weight(factor)
            elif first is not factor and rate:
                images[factor] = mul(first, self._weight(_quotient(factor, first)))
        relation = None if images or not self.tower.logarithms else self._system.relation()
        if not (images or relation):
            return None
        terms = (mul(images.get(f, f), self._cofactor(given)) for f, (_, given) in groups.items())
        whole, logarithms, written = total(*terms), self.tower.logarithms, self.space.chart.element
        if relation is None:
            return whole
        parts = (mul(written(c), logarithms[i]) for i, c in relation.multiples.items())
        same, theta = total(written(relation.exact), *parts), logarithms[relation.index]
        same = total(same, symbols.new(add(theta, scale(same, -1))))
        return rewrite(whole, lambda n: same if n == theta else n if n.kind == "call" else None)

    @cached_property
    def _roots(self) -> list[tuple[Element, fmpq]]:
        """The bases of the powers with rational exponents, and those exponents."""
        pairs = zip(self.tower.powers, self.bases, strict=True)
        return [(base, node.arguments[1].value) for node, base in pairs if is_deep_root(node)]

    def _proof(self, factor: Tree, deep: list[Tree]) -> str | None:
        """Return the kind of obstruction, if the integrand is one product of roots that has one."""
        if self.tower.atoms != deep or list(self._groups) != [factor] or factor != mul(*deep):
            return None
        (rate, given), roots = self._groups[factor], self._roots
        if not (self.space.is_one_curve and all(base and -1 < e < 0 for base, e in roots)):
            return None
        if has_no_residue(self.space, given[()], roots):
            return "not exact"
        if self.space.field.parameters:
            # Special values of the parameters give a proof sooner.
            return None
        return "multiple pole" if self._system.keeps_multiple_pole(given[()], rate, roots) else None

    def _failure(self, factor: Tree, descent: Descent) -> Failure:
        deep = [node for node in self.tower.factors if is_deep_root(node)]
        kind = "differential equation" if factor.varies else "coefficient"
        if deep and not (kind := self._proof(factor, deep) or ""):
            check_limit("field_degree", max(int(node.arguments[1].value.q) for node in deep))
            raise Undecided("a root was taken for a hyperexponential factor")
        space, count = self.space, len(self.tower.logarithms)
        slopes = [self._by_users_variable(self._groups[factor][0]), *self.tower.slopes[:count]]
        parts = space.modules(m for c in descent.left.values() for m in c.terms)
        return Failure(
            space.indicator,
            rewrite(factor, as_exponential),
            self.tower.logarithms,
            slopes,
            self._coefficients(descent.left),
            space.chart.names.scalar(descent.excess or space.field(0)),
            max(part.curve.genus for part in parts),
            kind,
        )

    def settled(self, *, is_field: bool = False) -> Reduction:
        """Return an answer, or failures that are proofs."""
        descents = self._descents
        faulty = {f: d for f, d in descents.items() if d.excess is not None}
        if faulty and not is_field and len(parts := self.space.components()) > 1:
            works = (replace(self, space=part).settled(is_field=True) for part in parts)
            return sum(works, Reduction())
        if faulty and not self._roots and (simpler := self._related()) is not None:
            return Tower(simpler, self.tower.setting).reduction()
        closed = self._writer.written({f: d.closed for f, d in descents.items()})
        rests = (
            mul(self._weight(f), self._cofactor(d.left))
            for f, d in descents.items()
            if d.left and f not in faulty
        )
        failures = [self._failure(factor, descent) for factor, descent in faulty.items()]
        return Reduction(mul(self.space.case, closed), total(*rests), failures)


def _quotient(factor: Tree, other: Tree) -> Tree:
    """Return a quotient of products, as a constant if both are exponentials."""
    ratio = mul(rewrite(factor, as_exponential), power(rewrite(other, as_exponential), -1))
    powers = split(ratio)[1]
    if all(base.kind == "call" and base.value == "exp" for base in powers):
        exponent = factored(total(*(scale(base.arguments[0], e) for base, e in powers.items())))
        return ratio if exponent.varies else value_of("exp", exponent)
    return ratio
