r"""
Circular and hyperbolic functions of one angle, as functions on the conic ``c^2 + sign*s^2 = 1``.

The variable is ``s``, ``c`` or their quotient, if each denominator and each radicand is even or odd
under the symmetry that fixes it (Bioche's rules). What that symmetry moves is then a multiple of a
second variable ``w``, which is ``c`` or ``s`` and whose square is rational. So no sign is ever
chosen. The tangent of half the angle serves for the rest.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(sin(x)^3, x)
    1/3*(cos(x)^2 - 3)*cos(x)
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq

from ..expressions.functions import EXPONENTS, terms_of, total
from ..expressions.joined_powers import joined_powers
from ..expressions.short_forms import negated, shortest
from ..expressions.tree import (
    HALF,
    MINUS_ONE,
    ONE,
    UNIT,
    ZERO,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    product,
    rewrite,
    scale,
    split,
)
from ..expressions.tree_ring import TreeRing, factored, is_tractable
from .angles import Angle
from .substitution import Substitution, variable_for

_SINE, _COSINE = Tree("variable", "the sine"), Tree("variable", "the cosine")
_HALF_SINE, _HALF_COSINE = Tree("variable", "the half sine"), Tree("variable", "the half cosine")
LONGEST_DOUBLED = 200
"""A longer quotient keeps the half angle, if some of its factors have it."""
_SECOND = {"sin": "cos", "cos": "sin", "tan": "cos", "cot": "sin"}


@dataclass(frozen=True, eq=False)
class Conic:
    """The variable ``u`` is the function ``kind`` of an ``angle``, or else its ``half`` tangent."""

    angle: Angle
    kind: str
    u: Tree
    w: Tree
    originals: dict[Tree, Tree] = field(default_factory=dict)
    """The user's own radicands."""

    def function(self, name: str, share: fmpq = UNIT) -> Tree:
        """Return a circular function of a multiple of the angle, or the hyperbolic one."""
        return call(name + "h" * (self.angle.sign < 0), scale(self.angle.tree, share))

    @cached_property
    def norm(self) -> Tree:
        """The polynomial in ``u`` that is a product of powers of the sine and the cosine."""
        sign, square = self.angle.sign, power(self.u, 2)
        if self.kind in ("cos", "cot"):
            inner = add(square, number(sign if self.kind == "cot" else -1))
            return negated(inner) if self.kind == "cos" and sign > 0 else inner
        return add(ONE, scale(square, -sign if self.kind == "sin" else sign))

    @cached_property
    def square(self) -> Tree:
        """The square of ``w``."""
        return self.norm if self.kind in ("sin", "cos") else power(self.norm, -1)

    @cached_property
    def slope(self) -> Tree:
        """The derivative of ``u`` by the angle."""
        slopes = {"sin": self.w, "cos": scale(self.w, -self.angle.sign), "tan": self.norm}
        return slopes.get(self.kind) or scale(self.norm, HALF if self.kind == "half" else -1)

    @cached_property
    def pair(self) -> tuple[Tree, Tree]:
        """The sine and the cosine of the angle."""
        u, w = self.u, self.w
        if self.kind == "half":
            top = add(ONE, scale(power(u, 2), -self.angle.sign))
            return scale(mul(u, self.square), 2), mul(top, self.square)
        return {"sin": (u, w), "cos": (w, u), "tan": (mul(u, w), w), "cot": (w, mul(u, w))}[
            self.kind
        ]

    def lowered(self, tree: Tree) -> Tree:
        """Leave at most the first power of ``w`` in a product."""
        coefficient, powers = split(tree)
        whole = powers.get(self.w, ZERO.value).floor() // 2
        if not whole or powers[self.w].q != 1:
            return tree
        powers[self.w] -= 2 * whole
        return mul(product(coefficient, powers), power(self.square, whole))

    def _is_mixed(self, tree: Tree) -> bool:
        if tree.kind == "call":
            return False
        return (
            self.w in tree.nodes()
            if tree.kind == "add"
            else any(map(self._is_mixed, tree.arguments))
        )

    def _sum(self, terms: list[Tree]) -> Tree:
        """Take a power of ``w`` out of a sum that is even or odd."""
        exponents = [split(term)[1].get(self.w, ZERO.value) for term in terms]
        least = min(exponents) if self.kind in ("sin", "cos") else max(exponents)
        if any(((e - least) / 2).q != 1 for e in exponents) or not least.p % 2 and least.q == 1:
            least = ZERO.value if self.kind in ("sin", "cos") or min(exponents) < least else least
        over = power(self.w, -least)
        return mul(power(self.w, least), add(*(self.lowered(mul(term, over)) for term in terms)))

    def _converted(self, tree: Tree, waves: dict[Tree, Tree]) -> Tree | None:
        """Return a function of ``u`` and ``w``, unless it has a mixed denominator or radicand."""
        if tree in waves:
            return self._converted(waves[tree], {})
        if not (tree.varies and tree.arguments):
            return tree
        parts = []
        for argument in tree.arguments:
            if (part := self._converted(argument, waves)) is None:
                return None
            parts.append(part)
        if tree.kind == "add":
            return self._sum(parts)
        if tree.kind == "mul":
            return mul(number(tree.value), *parts)
        is_inner = tree.kind == "power" and (tree.value < 0 or tree.is_radical())
        if is_inner and self._is_mixed(parts[0]):
            return None
        if tree.kind == "power" and not tree.is_radical():
            return power(parts[0], tree.value)
        parts = [self.lowered(part) for part in parts]
        if waves and parts[0].arguments:
            self.originals.setdefault(parts[0], tree.arguments[0])
        return power(parts[0], tree.value) if tree.kind == "power" else call(tree.value, *parts)

    def substitution(self, tree: Tree) -> Circular | None:
        """Return the substitution, if this variable suits an integrand."""
        angle = self.angle
        moved = self._converted(tree, angle.images(angle.by_sine_and_cosine(*self.pair)))
        if moved is None:
            return None
        integrand = self.lowered(mul(moved, power(mul(angle.slope, self.slope), -1)))
        has_second = self.w in integrand.nodes()
        equations = [(self.w, [scale(self.square, -1), ZERO, ONE])] if has_second else []
        value = self.function("tan", HALF) if self.kind == "half" else self.function(self.kind)
        return Circular(angle.x, self.u, value, integrand, equations, self)

    def _monomial(self, i: fmpq, j: fmpq, share: fmpq = UNIT) -> Tree:
        """Return a product of powers of the sine and the cosine, in the user's functions."""
        names = {name[:3] for name in self.angle.names}

        def single(name: str, other: str, exponent: fmpq) -> Tree:
            is_other = exponent < 0 and (other == "cot" or names & {"sec", "csc"})
            return power(
                self.function(other if is_other else name, share),
                abs(exponent) if is_other else exponent,
            )

        def form(k: fmpq) -> Tree:
            return mul(
                single("tan", "cot", k), single("sin", "csc", i - k), single("cos", "sec", j + k)
            )

        plain = form(ZERO.value)
        if i * j >= 0 or (i != -j and names <= {"sin", "cos"}):
            return plain
        return shortest(form(i if abs(i) < abs(j) else -j), plain)

    @cached_property
    def _exponents(self) -> dict[Tree, tuple[int, int, int]]:
        """The trees that are signs times powers of a sine and a cosine."""
        first = "tan" if self.kind == "half" else self.kind
        i, j = (e * (2 if first in ("sin", "cos") else -2) for e in EXPONENTS[_SECOND[first]])
        found = {self.u: (1, *EXPONENTS[first]), self.w: (1, *EXPONENTS[_SECOND[first]])}
        found |= {_SINE: (1, 1, 0), _COSINE: (1, 0, 1)}
        return found | {self.norm: (1, i, j), negated(self.norm): (-1, i, j)}

    def written(self, tree: Tree) -> Tree:
        """Return a function of ``u`` and ``w`` in the user's terms."""
        if not tree.varies or tree == self.angle.x:
            return tree
        if tree.kind == "variable" and tree not in self._exponents:
            return tree
        if tree in self.originals:
            return self.originals[tree]
        if tree.kind == "call":
            return call(tree.value, *map(self.written, tree.arguments))
        if tree.kind == "add" and tree not in self._exponents:
            return add(*map(self.written, tree.arguments))
        (coefficient, powers), i, j, factors = split(tree), ZERO.value, ZERO.value, []
        for base, e in powers.items():
            if e.q == 1 and base in self._exponents:
                sign, a, b = self._exponents[base]
                coefficient, i, j = coefficient * sign ** (int(e) % 2), i + a * e, j + b * e
            else:
                factors.append(power(self.written(base), e))
        share = HALF if self.kind == "half" else UNIT
        return mul(number(coefficient), *factors, self._monomial(i, j, share))

    def _homogeneous(self, tree: Tree) -> tuple[Tree, int]:
        """Write a function of a tangent as a quotient by a power of its denominator."""
        top, bottom = (_COSINE, _SINE) if self.kind == "cot" else (_SINE, _COSINE)
        if tree == self.u:
            return top, 1
        if tree in (self.norm, negated(self.norm)):
            return ONE if tree == self.norm else MINUS_ONE, 2
        if tree == self.w:
            return ONE, -1
        if not (tree.varies and tree.arguments) or tree.is_radical() or tree.kind == "call":
            return tree, 0
        parts = [self._homogeneous(argument) for argument in tree.arguments]
        if tree.kind == "power":
            return power(parts[0][0], tree.value), parts[0][1] * int(tree.value)
        if tree.kind == "mul":
            return mul(number(tree.value), *(f for f, _ in parts)), sum(n for _, n in parts)
        degree = max(n for _, n in parts)
        whole = add(*(mul(f, power(bottom, degree - n)) for f, n in parts))
        return (self._doubled(whole) if self.kind == "half" and degree else whole), degree

    def _doubled(self, form: Tree) -> Tree:
        """Write a form of even degree in the sine and cosine of half the angle by the whole one."""
        ring = TreeRing.of_polynomials(
            [form, _HALF_SINE, _HALF_COSINE], [_SINE, _COSINE, _HALF_SINE, _HALF_COSINE]
        )
        if any(_SINE in atom.nodes() or _COSINE in atom.nodes() for atom in ring.atoms[4:]):
            return form
        polynomial, (a, b, s, c, *_) = ring.polynomial(form), ring.context.gens()
        for relation in (a * b - s / 2, a * a - (1 - c) / 2, b * b - (1 + c) / 2):
            polynomial %= relation
        if any(polynomial.degrees()[i] > 0 for i in (0, 1)):
            return form
        images = {_HALF_SINE: self.function("sin"), _HALF_COSINE: self.function("cos")}
        forms = (ring.tree(polynomial % (s * s + c * c - 1)), ring.tree(polynomial))
        return shortest(*(rewrite(f, images.get) for f in (*forms, factored(forms[0]))))

    def _by_sines(self, tree: Tree) -> Tree:
        """Avoid a tangent that is infinite where the integrand has a value."""
        names = {name[:3] for name in self.angle.names}
        poles = {"tan": {"tan", "sec"}, "cot": {"cot", "csc"}, "half": set[str]()}
        if self.angle.sign < 0 or self.kind not in poles or names & poles[self.kind]:
            return tree
        form, degree = self._homogeneous(tree)
        return mul(form, power(_SINE if self.kind == "cot" else _COSINE, -degree))

    def factors(self, tree: Tree) -> Tree:
        """Write a function as a product, in which the cosine of half the angle stays as it is."""
        return self.written(self._by_sines(tree))

    def smooth(self, tree: Tree) -> Tree:
        """Write a function as a product, by the whole angle if that is no longer."""
        form, halves = self._by_sines(tree), {_SINE, _COSINE}
        is_short = self.kind == "half" and form.size < LONGEST_DOUBLED and is_tractable(form)
        if is_short and halves & set(form.nodes()):
            coefficient, powers = split(form)
            own = {b: e for b, e in powers.items() if e.q == 1 and halves & set(b.nodes())}
            rest = product(coefficient, {b: e for b, e in powers.items() if b not in own})
            sides = [mul(*(power(b, e * s) for b, e in own.items() if e * s > 0)) for s in (1, -1)]
            for unit in (ONE, _COSINE):
                top, bottom = (self._doubled(mul(unit, side)) for side in sides)
                if not halves & {*top.nodes(), *bottom.nodes()}:
                    return shortest(*map(self.written, (form, mul(rest, top, power(bottom, -1)))))
        return self.written(form)


@dataclass(frozen=True, eq=False)
class Circular(Substitution):
    """A substitution on a ``conic``."""

    conic: Conic = field(default=None)  # type: ignore[assignment]

    @property
    def slope(self) -> Tree:
        return mul(self.conic.angle.slope, self.conic.written(self.conic.slope))

    def back(self, tree: Tree) -> Tree:
        return joined_powers(add(*map(self.conic.smooth, terms_of(tree))))

    def by_x(self, integrand: Tree) -> Tree:
        slope = mul(self.conic.angle.slope, self.conic.slope)
        return self.back(total(*(mul(term, slope) for term in terms_of(integrand))))


def on_conic(angle: Angle, tree: Tree, names: tuple[str, str]) -> Circular:
    """Return the best substitution for circular or hyperbolic functions."""
    used = {name[:3] for name in angle.names}
    tangent = "cot" if used & {"cot", "csc"} and not used & {"tan", "sec"} else "tan"
    size = call("sin", angle.tree)

    def attempt(kind: str) -> Circular | None:
        u, w = (variable_for(name, size) for name in names)
        return Conic(angle, kind, u, w).substitution(tree)

    def cost(found: Circular) -> tuple[object, ...]:
        is_tangent = found.conic.kind == tangent
        is_foreign = is_tangent and used <= {"sin", "cos"}
        sums = sum(n.size for n in found.integrand.nodes() if _is_hard(n, found.conic))
        roots = (n for n in found.integrand.nodes() if n.is_radical())
        is_nested = any(found.conic.w in root.nodes() for root in roots)
        return is_nested, is_foreign, bool(found.equations), sums, found.integrand.size

    found = [s for s in map(attempt, ("sin", "cos", tangent)) if s is not None]
    best = min(found, key=cost) if found else attempt("half")
    assert best is not None
    return best


def _is_hard(node: Tree, conic: Conic) -> bool:
    """Tell whether a node is a root, or a denominator that is not a sine or a cosine."""
    if node.kind != "power" or not node.varies:
        return False
    return node.is_radical() or (
        node.value < 0 and node.arguments[0] not in (conic.u, conic.w, conic.norm)
    )


def by_angle(angle: Angle, tree: Tree, names: tuple[str, str]) -> Substitution:
    """Return the substitution for the waves of one angle."""
    return on_conic(angle, tree, names) if angle.sign else angle.by_exponential(tree, names[0])
