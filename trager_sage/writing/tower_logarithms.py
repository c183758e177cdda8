"""The logarithms of an integral in a tower, with inverse tangents for pairs of conjugates."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants.elements import Stored
from ..constants.flat import Flat
from ..expressions.functions import total
from ..expressions.short_forms import common_factor, shortest
from ..expressions.tree import ONE, Tree, call, mul, power, scale, split
from ..risch.fields import Algebraic
from ..risch.integral import Logarithm
from .inverse_functions import odd_function
from .logarithmic_part import Style, summed_over_roots
from .real_roots import real_root
from .towers import Writer


def _inverse_tangent(writer: Writer, name: str, root: Tree, odd: Stored, even: Stored) -> Tree:
    """Return the function of ``root*odd/even``, up to a locally constant one."""
    direct = mul(root, writer.tree(odd / even))
    inverted = mul(power(root, -1), writer.tree(even / odd))
    apart = mul(root, writer.tree(odd), power(writer.tree(even), -1))
    if inverted.size < min(direct.size, apart.size):
        return scale(odd_function(name, inverted), -1 if name == "arctan" else 1)
    return odd_function(name, shortest(direct, apart))


def _over_roots(writer: Writer, field: Algebraic, found: Logarithm, bound: Tree) -> Tree:
    def at_root(parts: list[Stored]) -> Tree:
        return total(*(mul(writer.tree(c), power(bound, i)) for i, c in enumerate(parts)))

    coefficient, logand = (
        at_root(field.field.coordinates(v)) for v in (found.coefficient, found.logand)
    )
    modulus = Flat(field.base.field, field.modulus.num, field.base.field.one.den)
    return summed_over_roots(
        at_root(modulus.coeffs()), bound, mul(coefficient, call("log", logand))
    )


def _simple_terms(
    writer: Writer, logarithms: list[Logarithm], style: Style, others: list[Tree]
) -> Iterator[tuple[Stored, Stored]]:
    """Yield coefficients and logands over the constants, and add the other terms to a list."""
    for found in logarithms:
        field = found.field
        if field is found.floor:
            yield found.coefficient, found.logand
            continue
        assert isinstance(field, Algebraic)
        if field.degree > 2 or style.is_plain:
            others.append(_over_roots(writer, field, found, style.bound[0]))
            continue
        centre = field.modulus[1] / -2
        square = centre * centre - field.modulus[0]
        (alpha, beta), (even, odd) = (
            (a + b * centre, b)
            for a, b in map(field.field.coordinates, (found.coefficient, found.logand))
        )
        yield alpha, even * even - square * odd * odd
        if beta and odd and even:
            sign, root = real_root(writer.names, writer.scalars(square), 2)
            angle = _inverse_tangent(writer, "arctanh" if sign > 0 else "arctan", root, odd, even)
            others.append(mul(writer.tree(beta * (2 * sign)), root, angle))


def tower_logarithms(writer: Writer, logarithms: list[Logarithm], style: Style) -> Tree:
    """Return a sum of logarithms, each of one factor, up to a locally constant function."""
    others: list[Tree] = []
    coefficients: dict[Tree, Stored] = {}
    for coefficient, logand in _simple_terms(writer, logarithms, style, others):
        whole = writer.formal(logand) if coefficient else ONE
        for conic in writer.named.conics:
            whole = conic.factors(whole)
        whole = writer.without_waves(whole)
        for base, e in split(mul(*common_factor([whole])) if whole.kind == "add" else whole)[
            1
        ].items():
            if base.varies:
                earlier = coefficients.get(base, writer.scalars.zero)
                coefficients[base] = earlier + writer.scalars(coefficient) * e
    terms = (mul(writer.tree(c), _logarithm(base)) for base, c in coefficients.items() if c)
    return total(*terms, *others)


def _logarithm(base: Tree) -> Tree:
    return base.arguments[0] if base.kind == "call" and base.value == "exp" else call("log", base)
