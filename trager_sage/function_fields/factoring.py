"""The algorithms of [Tra1976]_ on Sage's polynomials, and absolute factorisation."""

from __future__ import annotations

from sage.all import ZZ, Factorization, Integer, PolynomialRing
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element
from sage.structure.parent import Parent

from ..constants import factoring, splitting
from ..constants.elements import Poly
from ..constants.extension import Extension
from ..constants.field import Field
from ..constants.reduction import is_squarefree
from ..curves.components import absolute_factors as factors_of_curve
from .constants import SageConstants, algebraic_over, sage_constants
from .extensions import sage_field


def _constants(ring: Parent) -> SageConstants:
    field = ring.fraction_field() if ring.is_exact() else ring
    if field.characteristic():
        raise ValueError(f"the coefficients must have characteristic 0, unlike {ring}")
    return sage_constants(field)


def _read(f: Polynomial) -> tuple[SageConstants, Parent, Poly]:
    if not isinstance(f, Polynomial):
        raise TypeError(f"{f} is not a polynomial in one variable")
    if not f:
        raise ValueError("the polynomial is zero")
    constants = _constants(f.base_ring())
    ring = f.parent().change_ring(constants.parent)
    return constants, ring, constants.polynomial(ring(f))


def _down(constants: SageConstants, base: Parent, value: Poly, name: str) -> Polynomial:
    """Return a polynomial whose coefficients lie in a field of the tower, over that field."""
    coefficients = [constants.to_sage(c) for c in constants.field.embed(value).coeffs()]
    parent = constants.parent
    while parent is not base:
        parent, _ = algebraic_over(parent)  # type: ignore[misc]
        coefficients = [parent(c.list()[0]) if c else parent(0) for c in coefficients]
    return PolynomialRing(base, name)(coefficients)


def squarefree_norm(f: Polynomial) -> tuple[Integer, Polynomial, Polynomial]:
    r"""
    Shift a polynomial over `k(\alpha)` until its norm to `k` is squarefree.

    INPUT:

    - ``f`` -- a squarefree polynomial over a finite extension of characteristic 0

    OUTPUT: an integer `s`, the polynomial `g = f(x - s\alpha)`, and the norm of `g`

    EXAMPLES::

        sage: from trager_sage import squarefree_norm
        sage: K.<a> = QuadraticField(2); R.<x> = K[]
        sage: squarefree_norm(x^2 - 3)
        (1, x^2 - 2*a*x - 1, x^4 - 10*x^2 + 1)
    """
    constants, ring, polynomial = _read(f)
    below = algebraic_over(constants.parent)
    if below is None or below[1].degree() < 2 or not isinstance(constants.field, Extension):
        raise ValueError(f"{constants.parent} is not given as a proper finite extension")
    if not is_squarefree(constants.field, polynomial):
        raise ValueError(f"{f} is not squarefree")
    shift, shifted, norm = factoring.squarefree_norm(constants.field, polynomial)
    norm = _down(constants, below[0], norm, ring.variable_name())
    return ZZ(shift), constants.polynomial_to_sage(shifted, ring), norm


def factor_polynomial(f: Polynomial) -> Factorization:
    r"""
    Factor a polynomial over a finitely generated field of characteristic 0.

    INPUT:

    - ``f`` -- a polynomial over a number field, a field with parameters, a function field, or a
      tower of finite extensions of one

    OUTPUT: a ``Factorization`` with monic factors

    EXAMPLES::

        sage: from trager_sage import factor_polynomial
        sage: K.<x> = FunctionField(QQ); R.<Y> = K[]
        sage: L.<y> = K.extension(Y^3 - x); S.<T> = L[]
        sage: factor_polynomial(T^3 - x)
        (T - y) * (T^2 + y*T + y^2)
    """
    constants, ring, polynomial = _read(f)
    factors = [
        (constants.polynomial_to_sage(q, ring), e) for q, e in constants.field.factor(polynomial)
    ]
    factors.sort(key=lambda pair: (pair[0].degree(), str(pair[0])))
    return Factorization(factors, ring(f).leading_coefficient(), sort=False, simplify=False)


def primitive_element(K: Parent, name: str = "x") -> tuple[Element, Polynomial, list[Polynomial]]:
    r"""
    Find one generator for a tower of finite extensions.

    INPUT:

    - ``K`` -- the top of the tower, of characteristic 0
    - ``name`` -- the variable of the polynomials

    OUTPUT: an element of ``K``; its minimal polynomial over the bottom of the tower; and
    the polynomials that give the generators of the tower in its terms, from the bottom up

    EXAMPLES::

        sage: from trager_sage import primitive_element
        sage: R.<x> = QQ[]; K.<b, a> = NumberField([x^2 - 3, x^2 - 2])
        sage: primitive_element(K)
        (b + a, x^4 - 10*x^2 + 1, [1/2*x^3 - 9/2*x, -1/2*x^3 + 11/2*x])
    """
    constants, bottom = _constants(K), K
    base: Field = constants.field
    while below := algebraic_over(bottom):
        bottom = below[0]
        if below[1].degree() > 1:
            assert isinstance(base, Extension)
            base = base.base
    simple = splitting.simple_extension(base, constants.field)
    if simple.field is base or not isinstance(simple.field, Extension):
        return K(0), PolynomialRing(bottom, name).gen(), []
    polynomials = [simple.field.modulus, *map(simple.field.lift, simple.images)]
    minimal, *images = (_down(constants, bottom, p, name) for p in polynomials)
    return constants.to_sage(simple.generator), minimal, images


def splitting_field(f: Polynomial, name: str = "c") -> tuple[Parent, list[Element]]:
    r"""
    Return the field that the roots of a polynomial generate, and the distinct roots in it.

    INPUT:

    - ``f`` -- a polynomial, as for :func:`factor_polynomial`
    - ``name`` -- the name of the generator

    OUTPUT: the field of the coefficients or a simple extension of it, and a list

    EXAMPLES::

        sage: from trager_sage import splitting_field
        sage: K.<t> = FunctionField(QQ); R.<x> = K[]
        sage: L, roots = splitting_field(x^3 - t)
        sage: L.degree(), [r^3 for r in roots]
        (6, [t, t, t])
    """
    constants, _, polynomial = _read(f)
    field, roots = splitting.splitting_field(constants.field, polynomial)
    larger = sage_field(constants, field, name)
    return larger.parent, [larger.to_sage(root) for root in roots]


def resolvent(f: Polynomial) -> Polynomial:
    r"""
    Return a polynomial of degree `n!` each of whose factors defines the splitting field.

    INPUT:

    - ``f`` -- a polynomial with `n` distinct roots, as for :func:`factor_polynomial`

    OUTPUT: a squarefree polynomial, found without factoring

    EXAMPLES::

        sage: from trager_sage import resolvent
        sage: R.<x> = QQ[]
        sage: resolvent(x^3 - 2)
        x^6 + 108
    """
    constants, ring, polynomial = _read(f)
    return constants.polynomial_to_sage(splitting.resolvent(constants.field, polynomial), ring)


def absolute_factors(F: Polynomial, name: str = "c") -> list[tuple[Polynomial, Integer]]:
    r"""
    Factor a polynomial in two variables over the algebraic closure [Tra1984]_, chapter 3.

    INPUT:

    - ``F`` -- a polynomial in two variables, over a field as for :func:`factor_polynomial`
    - ``name`` -- the name of the new generators

    OUTPUT: one pair for each conjugacy class of factors: a factor over the least field that has
    it, and its multiplicity

    EXAMPLES::

        sage: from trager_sage import absolute_factors
        sage: R.<x, y> = QQ[]
        sage: (G, e), = absolute_factors(y^4 - 2*x^2)
        sage: G, G.base_ring()
        (y^2 + (-c)*x, Number Field in c with defining polynomial T^2 - 2)
    """
    if not isinstance(F, MPolynomial) or F.parent().ngens() != 2:
        raise TypeError(f"{F} is not in a polynomial ring with two variables")
    if not F:
        raise ValueError("the polynomial is zero")
    constants = _constants(F.base_ring())
    field = constants.field
    rows = [field.zero] * (F.degrees()[1] + 1)
    for (i, j), c in F.dict().items():
        rows[j] = rows[j] + field.x ** int(i) * constants.scalar(constants.parent(c))
    found = []
    for extension, factor, multiplicity in factors_of_curve(field, rows):
        larger = sage_field(constants, extension, name)
        terms = {
            (i, j): larger.to_sage(c)
            for j, row in enumerate(factor)
            for i, c in enumerate(row.coeffs())
        }
        ring = PolynomialRing(larger.parent, F.parent().variable_names())
        found.append((ring(terms), ZZ(multiplicity)))
    return found
