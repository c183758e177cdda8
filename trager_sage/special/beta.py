r"""
A differential with three branch points, as an incomplete Beta integral.

With the points at 0, 1 and infinity, the integral of ``z^(b - 1)*(1 - z)^(-a)`` is ``z^b/b`` times
Gauss's ``2F1(a, b; b + 1; z)``. Hermite reduction leaves one such integral, unless there are poles.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(1/sqrt(1 - x^5), x, special=True)
    x*hypergeometric((1/2, 1/5), (6/5,), x^5)
"""

from __future__ import annotations

from itertools import permutations

from ..constants.elements import Scalar
from ..curves.rational_function import RationalFunction
from ..expressions.tree import ZERO, call, mul, number, power, scale
from ..writing.products import unified
from .closed_forms import Form, Part
from .site import Site
from .terms import Term


def _in_standard_position(term: Term, site: Site) -> Term | None:
    """Move the points to 0, 1 and infinity, so that the site lies below 1."""
    options: list[tuple[bool, int, Scalar, Scalar | None, Scalar]] = []
    for (zero, _), (one, _), (pole, _) in permutations(term.points):
        if pole is not None and zero is not None and one is None:
            multiple = term.field(1)
        elif zero is not None and one is not None:
            multiple = (1 if pole is None else one - pole) / (one - zero)
        else:
            continue
        options.append((pole is not None, len(options), zero, pole, multiple))
    for *_, zero, pole, multiple in sorted(options):
        moved = term.moved(zero, pole, multiple)
        if not site.is_on_path or site.sign(moved.tree(1 - moved.field.x)) > 0:
            return moved
    return None


def _gauss(term: Term) -> Part | None:
    """Integrate a product of powers of ``z`` and ``1 - z``."""
    z, function = term.field.x, term.rational.cancelled([q for q, _ in term.branches])
    if function.numerator.degree() > 0 or any(q not in (z, z - 1) for q, _ in function.factors):
        return None
    low, a = (
        sum(e for q, e in term.branches if q == p) - sum(e for q, e in function.factors if q == p)
        for p in (z, z - 1)
    )
    b, value = 1 - low, term.tree(z)
    front = mul(term.tree(function * RationalFunction(term.field, z)), term.weight)
    front = unified(mul(front, power(term.tree(1 - z), a)))
    return Part(scale(mul(front, call("hypergeometric", number(a), number(b), value)), 1 / b))


def incomplete_beta(term: Term, site: Site) -> Form | None:
    """Integrate a term with three rational branch points, if no other pole is left."""
    exact, rest = (ZERO, term) if _is_monomial(term) else term.reduced()
    if not rest.rational:
        return [Part(exact)]
    moved = _in_standard_position(rest, site) if _is_monomial(rest) else None
    if moved is None:
        return None
    if part := _gauss(moved):
        return [Part(exact), part]
    more, rest = moved.reduced()
    part = _gauss(rest) if rest.rational else Part(ZERO)
    return None if part is None else [Part(exact), Part(more), part]


def _is_monomial(term: Term) -> bool:
    primes = [q for q, _ in term.branches]
    function = term.rational.cancelled(primes)
    return function.numerator.degree() < 1 and all(q in primes for q, _ in function.factors)
