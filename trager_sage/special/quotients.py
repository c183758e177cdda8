r"""
The search for quotients of a curve on which a differential has a closed form.

A rotation or an involution that permutes the branch points splits a differential by characters,
and each part lives on the quotient of the line. A root that uniformises two branch points takes a
cyclic cover to a double one. These steps are repeated until two points are left, which is
elementary; three, which is a Beta integral; or four of order 2, which is elliptic.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(x/sqrt(1 - x^8), x, elliptic=True)
    1/2*elliptic_f(arcsin(x^2), -1)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from itertools import combinations
from math import gcd, lcm

from ..constants.elements import Poly
from ..constants.polynomials import deflation, expand
from ..curves.algebra import Algebra
from ..expressions.tree import HALF, Tree, add, mul, power, rewrite
from ..reading.chart import Chart, integral_form
from ..reading.pieces import split_integrand
from ..writing import presentation
from ..writing.logarithmic_part import Style
from ..writing.products import unified
from .beta import incomplete_beta
from .closed_forms import Form, Part, total
from .legendre import with_four_points, with_two_points
from .site import Root, Site
from .terms import Term

MOST_STEPS = 6
_V = Tree("variable", "_v")


def elementary(term: Term, site: Site) -> Form:
    """Integrate a term on a rational curve, by the main algorithm."""
    names = term.chart.names
    radicands = (integral_form(q) for q, _ in term.branches)
    positive = (names.polynomial(p * (site.sign(term.tree(p)) or 1), _V) for p in radicands)
    weight = mul(*(power(p, -e) for p, (_, e) in zip(positive, term.branches, strict=True)))
    rational = Chart(names, Algebra(term.field), _V, [], []).term(term.rational)
    integrand = split_integrand(mul(rational, weight), _V, [])
    logarithms = presentation.logarithmic_part(
        integrand, Style((site.spare[0], site.spare[1]), is_plain=False)
    )
    back = {_V: term.tree(term.field.x)}.get
    body = rewrite(add(presentation.algebraic_part(integrand), logarithms), back)
    return [Part(body, unified(mul(term.weight, power(rewrite(weight, back), -1))))]


def _rotations(term: Term) -> Iterator[Iterable[Term]]:
    """Yield the parts under a rotation about 0, or about the mean of some branch points."""
    field, centres = term.field, [term.field(0)]
    everything = [(expand(field, [(q, 1) for q, _ in term.branches]), HALF)]
    for p, _ in (*term.products(), *everything, *term.branches):
        if (centre := -p[p.degree() - 1] / p.degree()) not in centres:
            centres.append(centre)
    for centre in centres:
        shifted = replace(term, branches=[(q(field.x + centre), e) for q, e in term.branches])
        order = gcd(*(deflation(p) for p, _ in shifted.products()))
        for k in (k for k in range(order, 1, -1) if order % k == 0):
            yield (term if centre == 0 else term.moved(centre, None)).by_power(k)


def _unramified(term: Term, site: Site) -> Iterator[Iterable[Term]]:
    """Yield a double cover, if only two branch points have an order above 2."""
    odd = sum(q.degree() for q, e in term.branches if e != HALF) + (
        term.at_infinity not in (0, HALF)
    )
    pairs = combinations([(point, e) for point, e in term.points if e != HALF], 2)
    for (zero, e), (pole, f) in pairs if odd == 2 else ():
        index = lcm(int((2 * e).q), int((2 * f).q))
        if index * (term.count - 2) > 8:
            continue
        field = term.field
        top, bottom = (field.one if p is None else integral_form(field.x - p) for p in (zero, pole))
        multiple = top.leading_coefficient() / bottom.leading_coefficient()
        moved = term.moved(zero, pole, multiple)
        if site.sign(moved.tree(field.x)) < 0:
            moved = term.moved(zero, pole, -multiple)
        yield [moved.by_root(site.root(moved.tree(field.x), index), index)]


def _reflections(term: Term) -> Iterator[Iterable[Term]]:
    """Yield the parts under the involution that fixes one of three points and swaps the others."""
    for point, _ in term.points if term.count == 3 else ():
        if point is not None:
            yield from _rotations(term.moved(None, point))


def _factors(term: Term, polynomial: Poly, site: Site) -> Iterator[Root]:
    """Yield the explicit roots of a polynomial, the real and simple ones first."""
    factors = sorted((q for q, _ in term.field.factor(polynomial)), key=lambda q: q.degree())
    later = []
    for root in (root for q in factors for root in site.roots(term.chart.names, q)):
        if root.binder is None:
            if site.value(root.names.scalar(root.value)).imag.is_zero():
                yield root
            else:
                later.append(root)
    yield from () if site.is_on_path else later


def _inversions(term: Term, site: Site) -> Iterator[Iterable[Term]]:
    """Yield the parts under ``v -> c/v``, which fixes the square roots of ``c``."""
    x = term.field.x
    if sum(e for q, e in term.branches if q == x) != term.at_infinity or not term.products():
        return
    products = [p for p, _ in term.products()]
    # The fixed points r have p(r^2/v)*v^n = p(0)*p(v), coefficient by coefficient.
    fixed = term.field.zero
    for p in products:
        for i, c in enumerate(p.coeffs()):
            fixed = fixed.gcd(x ** (2 * i) * c - p[0] * p[p.degree() - i])
    for root in _factors(term, fixed, site) if fixed.degree() > 0 else ():
        yield term.over(root.names).moved(root.value, -root.value).by_power(2)


def _involutions(term: Term, site: Site) -> Iterator[Iterable[Term]]:
    """Yield the parts under an involution that swaps the roots of a quartic in pairs.

    The fixed points of all three are the roots of the Jacobian of the quartic and its Hessian.
    """
    p = expand(term.field, [(q, 1) for q, _ in term.branches])
    hessian = p * p.derivative().derivative() * 4 - p.derivative() ** 2 * 3
    for root in _factors(term, p * hessian.derivative() - p.derivative() * hessian, site):
        yield from _rotations(term.over(root.names).moved(None, root.value))


@dataclass(frozen=True)
class Search:
    """A search that may end in Beta integrals, in elliptic ones, or in either, in that order."""

    site: Site
    _: KW_ONLY
    takes_beta: bool
    takes_elliptic: bool
    depth: int = 0
    may_rotate: bool = True

    def first(self, options: Iterable[Iterable[Term]], *, may_rotate: bool = True) -> Form | None:
        """Return the integral of the first sum of terms that has one."""
        deeper = replace(self, depth=self.depth + 1, may_rotate=may_rotate)
        for terms in options if self.depth < MOST_STEPS else ():
            found: Form = []
            for term in terms:
                if (form := deeper.form(term)) is None:
                    break
                found += form
            else:
                return found
        return None

    def form(self, term: Term) -> Form | None:
        """Return the integral of a term, if the search finds one."""
        if not term.rational:
            return []
        if term.count <= 2:
            return elementary(term, self.site)
        if self.takes_beta and term.count == len(term.points) == 3:
            if found := incomplete_beta(term, self.site):
                return found
        is_elliptic = term.count == 4 and all(e == HALF for _, e in term.branches)
        if is_elliptic and not self.takes_beta:
            return self._elliptic(term)
        found = self.first(_rotations(term)) if self.may_rotate else None
        if found is None and self.takes_elliptic:
            found = self._elliptic(term) if is_elliptic else None
            found = found or self.first(_unramified(term, self.site), may_rotate=False)
        found = found or self.first(_reflections(term))
        if found is None and self.takes_elliptic and term.count > 3:
            found = self.first(_inversions(term, self.site))
        return found

    def _elliptic(self, term: Term) -> Form | None:
        exact, rest = term.reduced()
        inner = replace(self, takes_beta=False)
        found = inner._on_quartic(rest) if rest.rational else []
        return None if found is None else [Part(exact), *found]

    def _on_quartic(self, term: Term) -> Form | None:
        site, names = self.site, term.chart.names
        quartic = expand(term.field, [(q, 1) for q, _ in term.branches])
        if quartic.degree() == 4 and (deflation(quartic) % 2 == 0 or len(term.points) < 2):
            centre = -quartic[3] / 4
            if deflation(quartic(term.field.x + centre)) % 2 == 0:
                return self.first([term.moved(centre, None).by_power(2)])
        if len(term.points) == 4:
            return with_four_points(term, site)
        curved = sorted((q for q, _ in term.branches if q.degree() > 1), key=lambda q: -q.degree())
        roots = [root for q in curved for root in site.roots(names, q)[:1]]
        real = [r for r in roots if not r.binder and site.sign(r.names.scalar(r.value))]
        if not real and len(term.points) == 2:
            return with_two_points(term, site)
        if not real and not term.points and (found := self.first(_involutions(term, site))):
            return found
        root = (real or roots)[0]
        if root.binder and site.is_on_path:
            return None
        found = replace(self, site=root.site)._on_quartic(term.over(root.names))
        return [Part(root.averaged(total(found)))] if found and root.binder else found
