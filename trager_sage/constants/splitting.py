"""Primitive elements, splitting fields and resolvents, by squarefree norms [Tra1976]_."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from math import factorial

from ..bounds import check_limit
from .elements import Poly, Scalar
from .extension import Extension, adjoin_root, norm_down
from .factoring import squarefree_norm
from .field import Field, monic
from .polynomials import squarefree_part
from .reduction import is_squarefree


@dataclass(frozen=True)
class Simple:
    """A tower as one extension ``field`` of its ground, whose root is ``generator`` in the tower.

    The ``images`` are those of the tower's roots, from the bottom up.
    """

    tower: Field
    field: Field
    generator: Scalar
    images: list[Scalar]

    def map(self, polynomial: Poly) -> Poly:
        """Carry a polynomial over the tower to the simple field."""
        return _substitute(self.tower, polynomial, self.field, self.images)


def _substitute(tower: Field, polynomial: Poly, target: Field, images: list[Scalar]) -> Poly:
    if not images:
        return target.embed(polynomial)
    assert isinstance(tower, Extension)
    total = target.zero
    for coordinate in reversed(tower.coordinates(polynomial)):
        total = total * images[-1] + _substitute(tower.base, coordinate, target, images[:-1])
    return total


def simple_extension(base: Field, tower: Field) -> Simple:
    """Write a tower over ``base`` with one generator."""
    if tower is base:
        return Simple(base, base, base(0), [])
    assert isinstance(tower, Extension)
    if tower.base is base:
        return Simple(tower, tower, tower.root, [tower.root])
    below = simple_extension(base, tower.base)
    middle, modulus = below.field, below.map(tower.modulus)
    assert isinstance(middle, Extension)
    shift, _, norm = squarefree_norm(middle, modulus)
    field = Extension(base, monic(norm))
    # The old generator is the one common root of its polynomial and the shifted modulus.
    line, shifted = field.root - field.x * shift, field.zero
    for coordinate in reversed(middle.coordinates(modulus)):
        shifted = shifted * field.x + field(coordinate)(line)
    old = -field(middle.modulus).gcd(shifted)[0]
    images = [field(middle.lift(image))(old) for image in below.images]
    generator = tower.root + tower(below.generator) * shift
    return Simple(tower, field, generator, [*images, field.root - old * shift])


def splitting_field(base: Field, polynomial: Poly) -> tuple[Field, list[Scalar]]:
    """Return a simple extension that the roots of a polynomial generate, and the distinct roots."""
    field, size = base, 1
    factors = [q for q, _ in base.factor(polynomial)]
    while largest := next((q for q in factors if q.degree() > 1), None):
        size *= largest.degree()
        check_limit("field_degree", size)
        tower, root = adjoin_root(field, largest)
        simple, linear = simple_extension(base, tower), tower.x - root
        parts = [tower.embed(q) // linear if q is largest else tower.embed(q) for q in factors]
        field = simple.field
        factors = [q for part in (linear, *parts) for q, _ in field.factor(simple.map(part))]
    return field, [-q[0] for q in factors]


def resolvent(base: Field, polynomial: Poly) -> Poly:
    """Return a squarefree polynomial of degree ``n!``, any root of which splits this one.

    The roots are adjoined as if the polynomial stayed irreducible, so nothing is factored.
    """
    rest = squarefree_part(polynomial)
    check_limit("field_degree", factorial(min(rest.degree(), 30)))
    algebra, generator, result = base, base(0), base.x
    while rest.degree() > 1:
        top = Extension(algebra, rest)
        for shift in count(1):
            candidate = top.root - top(generator) * shift
            norm = norm_down(base, top, top.x - candidate)
            if is_squarefree(base, norm):
                break
        algebra, generator, result = top, candidate, monic(norm)
        rest = top(rest) // (top.x - top.root)
    return result
