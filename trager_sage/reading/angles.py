"""The one angle of which the arguments of circular functions, or of exponentials, are multiples."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import fmpq, fmpz_poly

from ..bounds import check_limit
from ..expressions.from_sage import value_of
from ..expressions.functions import (
    CIRCULAR,
    EXPONENTS,
    HYPERBOLIC,
    calls,
    derivative,
    has_call,
    total,
)
from ..expressions.short_forms import shortest
from ..expressions.tree import HALF, ONE, ZERO, I, Tree, add, call, mul, power, rewrite, scale
from ..expressions.tree_ring import factored
from .substitution import Substitution, rational_ratio, variable_for


@dataclass(frozen=True)
class _Wave:
    """A ``node`` that is a rational function of ``exp(unit*(slope*x + shift))``."""

    node: Tree
    unit: Tree
    slope: Tree
    shift: Tree

    @property
    def rate(self) -> Tree:
        return mul(self.unit, self.slope)


def _waves(tree: Tree, x: Tree) -> Iterator[_Wave]:
    """Yield the calls with linear arguments, first those in denominators and under roots."""
    bases = (n for n in tree.nodes() if n.kind == "power" and (n.value < 0 or n.is_radical()))
    for node in dict.fromkeys([*(c for base in bases for c in calls(base)), *calls(tree)]):
        name, (*base, argument) = node.value, node.arguments
        is_power = name == "pow" and not base[0].varies
        if (is_power or name in ("exp", *CIRCULAR, *HYPERBOLIC)) and not has_call(argument):
            if not (slope := derivative(argument, {x: ONE})).varies:
                slope = shortest(slope, factored(slope)) if slope.size > 3 else slope
                unit = value_of("log", *base) if is_power else I if name in CIRCULAR else ONE
                if ZERO not in (slope, unit):
                    yield _Wave(node, unit, slope, rewrite(argument, {x: ZERO}.get))


def multiple_angle(sine: Tree, cosine: Tree, times: int) -> tuple[Tree, Tree]:
    """Return the sine and the cosine of a nonzero multiple of an angle, circular or hyperbolic."""

    def at_cosine(polynomial: fmpz_poly) -> Tree:
        terms = enumerate(polynomial.coeffs())
        return add(*(scale(power(cosine, i), fmpq(c)) for i, c in terms if c))

    n = abs(times)
    odd = scale(mul(sine, at_cosine(fmpz_poly.chebyshev_u(n - 1))), n // times)
    return odd, at_cosine(fmpz_poly.chebyshev_t(n))


def _simplified(tree: Tree) -> Tree:
    return tree if tree.kind == "number" else shortest(tree, factored(tree))


@dataclass(frozen=True)
class Angle:
    """The ``waves`` are functions of whole ``multiples`` of one angle, up to constants."""

    x: Tree
    waves: list[_Wave]
    multiples: list[int]

    @classmethod
    def of(cls, tree: Tree, x: Tree) -> Angle | None:
        """Return the angle of the first wave of a tree, with all that are commensurable to it."""
        waves = list(_waves(tree, x))
        pairs = [(w, r) for w in waves if (r := rational_ratio(w.rate, waves[0].rate))]
        unit = fmpq(0)
        for _, ratio in pairs:
            unit = unit.gcd(ratio)
        multiples = [int(ratio / unit) for _, ratio in pairs]
        check_limit("degree", max(map(abs, multiples), default=0))
        return cls(x, [wave for wave, _ in pairs], multiples) if pairs else None

    @classmethod
    def of_tree(cls, angle: Tree, names: set[str]) -> Angle:
        """Return any function as the angle of some waves, and as its own variable."""
        unit = I if names <= set(CIRCULAR) else ONE
        waves = [_Wave(call(name, angle), unit, ONE, ZERO) for name in sorted(names)]
        return cls(angle, waves, [1] * len(waves))

    def finer(self, times: int) -> Angle:
        """Return the same waves, by a part of the angle."""
        return Angle(self.x, self.waves, [n * times for n in self.multiples])

    @property
    def names(self) -> set[str]:
        """The functions that occur."""
        return {wave.node.value for wave in self.waves}

    @property
    def sign(self) -> int:
        """1 if all the waves are circular, -1 if all are hyperbolic, and else 0."""
        return (self.names <= set(CIRCULAR)) - (self.names <= set(HYPERBOLIC))

    @property
    def slope(self) -> Tree:
        """The derivative of the angle."""
        return scale(self.waves[0].slope, fmpq(1, self.multiples[0]))

    @property
    def shift(self) -> Tree:
        """The angle at 0."""
        return scale(self.waves[0].shift, fmpq(1, self.multiples[0]))

    @property
    def tree(self) -> Tree:
        """The angle, as the user wrote it if that is possible."""
        return scale(self.waves[0].node.arguments[-1], fmpq(1, self.multiples[0]))

    @property
    def rate(self) -> Tree:
        """The logarithmic derivative of the exponential that all the waves are made of."""
        return mul(self.waves[0].unit, self.slope)

    def _shift(self, wave: _Wave, times: int) -> Tree:
        """Return the constant by which a wave's argument exceeds its multiple of the angle."""
        ratio = _simplified(mul(self.waves[0].unit, power(wave.unit, -1)))
        return _simplified(total(wave.shift, scale(mul(self.shift, ratio), -times)))

    def is_all(self, tree: Tree) -> bool:
        """Tell whether a tree has ``x`` only inside the waves."""
        nodes = {wave.node: Tree("symbol", f"_{i}") for i, wave in enumerate(self.waves)}
        return not rewrite(tree, nodes.get).varies

    def images(self, image: Callable[[_Wave, int], Tree]) -> dict[Tree, Tree]:
        """Return the image of each wave."""
        return {w.node: image(w, n) for w, n in zip(self.waves, self.multiples, strict=True)}

    def by_sine_and_cosine(self, sine: Tree, cosine: Tree) -> Callable[[_Wave, int], Tree]:
        """Return the map from each wave to a function of the sine and cosine of the angle."""
        suffix = "" if self.sign > 0 else "h"

        def image(wave: _Wave, times: int) -> Tree:
            shift, (i, j) = self._shift(wave, times), EXPONENTS[wave.node.value[:3]]
            s, c = multiple_angle(sine, cosine, times)
            if shift != ZERO:
                a, b = (value_of(name + suffix, shift) for name in ("sin", "cos"))
                s, c = total(mul(s, b), mul(c, a)), total(mul(c, b), scale(mul(s, a), -self.sign))
            return mul(power(s, i), power(c, j))

        return image

    def by_exponential(self, tree: Tree, name: str) -> Substitution:
        """Take the exponential of the angle for the variable."""
        first = self.waves[0]
        base = first.node.arguments[:-1]
        value = call("pow", *base, self.tree) if base else call("exp", mul(first.unit, self.tree))
        u = variable_for(name, value)

        def image(wave: _Wave, times: int) -> Tree:
            shift, name, base = self._shift(wave, times), wave.node.value, wave.node.arguments[:-1]
            factor = (
                value_of("pow", *base, shift) if base else value_of("exp", mul(wave.unit, shift))
            )
            z = mul(factor, power(u, times))
            if name in ("exp", "pow"):
                return z
            sine = mul(add(z, scale(power(z, -1), -1)), power(wave.unit, -1))
            (i, j), cosine = EXPONENTS[name[:3]], add(z, power(z, -1))
            return mul(power(scale(sine, HALF), i), power(scale(cosine, HALF), j))

        slope = power(mul(self.rate, u), -1)
        return Substitution(self.x, u, value, mul(rewrite(tree, self.images(image).get), slope))
