r"""
Risch's equation in ``K(t)``, pole by pole and then from the top degree down.

At each place the operator ``u' + f*u`` shifts orders by a fixed amount, and acts on leading
coefficients. At a normal place, and wherever ``f`` has a pole, it multiplies them, as in Hermite
reduction. At a special place it is the operator of another equation, in the residue field. That
one leaves a remainder, and its kernel gives functions whose images have smaller poles than their
order suggests. Those images are reduced too, and then eliminated from the others.

This covers the cases of Bronstein, with no bound on denominators or
degrees but the orders at which a leading operator has a kernel.

EXAMPLES::

    sage: from trager_sage import antiderivative
    sage: antiderivative(1/log(x)^3).remainder()
    1/2/log(x)
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from ..bounds import check_limit
from ..constants.elements import Factors, Poly, Stored
from ..constants.extension import Extension
from ..constants.polynomials import expand, inverse_mod
from ..constants.tower import rational_value
from ..curves.rational_function import aligned
from .extensions import ResidueField
from .fields import PRIMITIVE, Line
from .linear import pivot
from .logarithmic_derivatives import order_at_infinity, singular_order
from .operator import Maker, Operator, Reduction

SOLUTION, LEFT, REST = range(3)
Key = tuple[int, int, int]
"""One of these three, the number of a prime, and the order of a pole there."""
Row = dict[Key, Poly]
"""The partial fractions of a solution and of what is left, and a numerator still to be reduced."""

_REST: Key = (REST, -1, 0)
_POLYNOMIAL: Key = (SOLUTION, -1, 0)
_LEFT: Key = (LEFT, -1, 0)


def _integer(value: Stored | None) -> int | None:
    rational = None if value is None else rational_value(value)
    return int(rational) if rational is not None and rational.q == 1 else None


def _special_field(line: Line, prime: Poly) -> ResidueField:
    if "residue field" not in vars(line) or prime.degree() == 1:
        field = line.below.field
        if prime.degree() == 1:
            return ResidueField(line.below, field)
        vars(line)["residue field"] = ResidueField(line.below, Extension(field, prime))
    found: ResidueField = vars(line)["residue field"]
    return found


class LineOperator(Operator):
    """It works on ``weight*u``, whose rate is ``top`` over the product of some ``poles``."""

    field: Line
    top: Poly
    poles: Factors

    def __init__(self, field: Line, rate: Stored, maker: Maker) -> None:
        self.field, self.rate, self.maker, self.weight = field, rate, maker, field.field.one
        self._set(rate)
        self._normalise()

    def _set(self, rate: Stored) -> None:
        self._rate, scalars = rate, self.field.below.field
        self.top, self.poles = (
            self.field.function(rate).over_poles() if rate else (scalars.zero, [])
        )
        self.bottom = expand(scalars, self.poles)
        self.degree = self.top.degree() - self.bottom.degree() if rate else -2
        self.is_lower = not self.poles and self.degree < 1

    def _shift(self, factor: Poly, exponent: int) -> None:
        check_limit("degree", abs(exponent))
        value = self.field.scalar(factor)
        self.weight = self.weight * value**exponent
        self._set(self._rate - self.field.derivative(value) / value * exponent)

    def _normalise(self) -> None:
        """Leave no normal place at which a pole of ``u`` can cancel (Bronstein)."""
        line = self.field
        for q in [q for q, e in self.poles if e == 1 and q not in line.special]:
            top, slope = self.top % q, line.derivation(self.bottom) % q
            if top.degree() == slope.degree():
                residue = _integer(top.leading_coefficient() / slope.leading_coefficient())
                if residue and top == slope * residue:
                    self._shift(q, residue)
        if line.is_tangent and self.degree < 2 and not self.is_lower:
            order, square = _integer(-self.coefficient(1) / line.slope[2]), line.slope / line.rate
            if order is not None and order > 1:
                self._shift(square, -(order // 2))
            if order is not None and order >= 0 and not self.is_lower:
                self._shift(square, -1)

    def coefficient(self, degree: int) -> Stored:
        """Return a coefficient of the rate's expansion at infinity, from degree -1 up."""
        if degree > self.degree:
            return self.field.below.field(0)
        return (self.top.left_shift(1) // self.bottom)[degree + 1]

    @cached_property
    def at_infinity(self) -> Operator:
        """The operator on the constant coefficient."""
        return self.maker(self.field.below, self.coefficient(0))

    def reduce(self, functions: Sequence[Stored], lowest: int = 0) -> list[Reduction]:
        """With ``lowest`` at 1, the constant coefficient stays in the remainder as it is."""
        sweep = _Sweep(self, [g * self.weight for g in functions], is_whole=not self.is_lower)
        return sweep.run(lowest)[: len(functions)]

    def _kernel(self) -> list[Stored]:
        if not self.top:
            lower = map(self.field.field, self.at_infinity.kernel)
            return [h / self.weight for h in lower]
        return [found.solution for found in _Sweep(self, [], is_whole=True).run(0)]


class _Sweep:
    """The ``rows`` of some functions over the same ``poles``, and then those of the kernels.

    Unless it ``is_whole``, the rate lies in ``K``, and special kernels need not be looked for.
    """

    def __init__(self, operator: LineOperator, functions: list[Stored], *, is_whole: bool) -> None:
        self.operator, self.line, self.is_whole = operator, operator.field, is_whole
        self.scalars, self.count = self.line.below.field, len(functions)
        special = [(q, 0) for q in self.line.special]
        self.poles: Factors = [(q, e) for q, e, _ in aligned(operator.poles, special)]
        fractions = list(map(self._fraction, functions))
        for _, poles in fractions:
            self.poles = [(q, max(a, b)) for q, a, b in aligned(self.poles, poles)]
        self.rows: list[Row] = []
        for top, poles in fractions:
            missing = [(q, a - b) for q, a, b in aligned(self.poles, poles)] if top else []
            self.rows.append({_REST: top * expand(self.scalars, missing)})

    def _fraction(self, function: Stored) -> tuple[Poly, Factors]:
        if not function:
            return self.scalars.zero, []
        top, poles = self.line.fraction(function)
        if not isinstance(self.scalars, Extension):
            return top, poles
        known, factors = [q for q, _ in self.poles], list[tuple[Poly, int]]()
        for factor, e in poles:
            is_met = any(q.degree() < factor.degree() and not factor % q for q in known)
            factors += [(q, e) for q in (self.line.split(factor) if is_met else [factor])]
        return top, factors

    def _eliminate(self, key: Key, place: int | None = None) -> None:
        """Use up the kernels' rows that leave something at one order."""
        for row in self.rows[self.count :]:
            if key in row and (index := row[key].degree() if place is None else place) >= 0:
                if row[key][index] == 0:
                    continue
                form = pivot(self.line.below, row[key][index])
                inverse = -1 / form(row[key][index])
                self.rows = [other for other in self.rows if other is not row]
                for other in self.rows:
                    if key in other and (c := form(other[key][index])) != 0:
                        multiple = self.scalars(c * inverse)
                        for name, part in row.items():
                            other[name] = other.get(name, self.scalars.zero) + part * multiple

    def _at_prime(self, index: int) -> None:
        operator, line, (q, order) = self.operator, self.line, self.poles[index]
        own = next((e for prime, e in operator.poles if prime == q), 0)
        shift = own or int(q not in line.special)
        if order <= shift and (shift or not self.is_whole):
            return
        others = expand(self.scalars, self.poles[:index] + self.poles[index + 1 :])
        carry = others * q**shift
        plain = operator.top * (carry // operator.bottom)
        turn = carry * line.derivation(q) // q
        if not shift:
            self._at_special_prime(index, others, plain, turn)
            return
        fixed = (
            None if own == 1 and q not in line.special else inverse_mod(plain if own else turn, q)
        )
        for m in range(order - shift, 0, -1):
            factor, inverse = plain - turn * m, None
            for row in self.rows:
                rest = row[_REST]
                if lead := rest % q:
                    if inverse is None:
                        inverse = inverse_mod(factor, q) if fixed is None else fixed
                        inverse = inverse if own else inverse / -m
                    row[SOLUTION, index, m] = v = lead * inverse % q
                    rest = rest - carry * line.derivation(v) - factor * v
                row[_REST] = rest // q
        self.poles[index] = q, shift

    def _at_special_prime(self, index: int, others: Poly, plain: Poly, turn: Poly) -> None:
        line, (q, order), polynomial = self.line, self.poles[index], self.scalars.polynomial
        residues, inverse = _special_field(line, q), inverse_mod(others, q)

        def value(numerator: Poly) -> Stored:
            lead = numerator % q * inverse % q
            return lead[0] if q.degree() == 1 else residues(residues.scalars.at_root(lead))  # type: ignore[attr-defined]

        rate, step = value(plain), value(turn)
        singular = _integer(singular_order(residues.field, rate, step)) if self.is_whole else None
        lowers = {m: self.operator.maker(residues.field, rate - step * m) for m in [singular] if m}
        if singular and singular > order and lowers[singular].kernel:
            check_limit("degree", singular)
            self.rows = [{**row, _REST: row[_REST] * q ** (singular - order)} for row in self.rows]
            order = singular
        for m in range(order, 0, -1):
            leads = [value(row[_REST]) for row in self.rows]
            found = [Reduction(lead, lead) for lead in leads]
            if any(leads) or m == singular:
                lower = lowers.get(m) or self.operator.maker(residues.field, rate - step * m)
                found = lower.reduce(leads)
                for h in residues.spanning(lower.kernel) if m == singular else ():
                    self.rows.append({_REST: self.scalars.zero})
                    found.append(Reduction(h, h * 0))
            for row, part in zip(self.rows, found, strict=True):
                rest = row[_REST]
                if part.solution:
                    row[SOLUTION, index, m] = v = polynomial(residues.coordinates(part.solution))
                    rest = rest - others * line.derivation(v) - (plain - turn * m) * v
                if part.remainder:
                    row[LEFT, index, m] = left = polynomial(residues.coordinates(part.remainder))
                    rest = rest - others * left
                row[_REST] = rest // q
            self._eliminate((LEFT, index, m))
        self.poles[index] = q, 0

    def _subtract(self, row: Row, degree: int, part: Reduction) -> None:
        """Take a term of the solution, and one of the remainder, from a polynomial part."""
        operator, scalars = self.operator, self.scalars
        if part.solution != 0:
            v = scalars.constant(part.solution).left_shift(degree)
            row[_POLYNOMIAL] = row.get(_POLYNOMIAL, scalars.zero) + v
            row[_REST] -= self.line.derivation(v) * operator.bottom + v * operator.top
        if part.remainder != 0:
            self._set_aside(row, scalars.constant(part.remainder).left_shift(degree))

    def _set_aside(self, row: Row, term: Poly) -> None:
        row[_LEFT] = row.get(_LEFT, self.scalars.zero) + term
        row[_REST] -= term * self.operator.bottom

    def _top(self) -> int:
        degrees = (row[_REST].degree() for row in self.rows)
        return max(degrees, default=-1) - self.operator.bottom.degree()

    def _by_division(self, shift: int, growth: Stored, lowest: int) -> None:
        """Reduce where the operator multiplies the term of degree ``m`` by ``lead + m*growth``."""
        operator, zero = self.operator, self.scalars(0)
        lead = operator.coefficient(shift)
        singular = _integer(-lead / growth) if growth != 0 and self.line.is_first else None
        degree = max(self._top() - shift, -1 if singular is None else singular)
        check_limit("degree", degree)
        while degree >= lowest:
            place = operator.bottom.degree() + degree + shift
            for row in self.rows if place >= 0 else ():
                if (c := row[_REST][place]) != 0 and degree != singular:
                    self._subtract(row, degree, Reduction(c / (lead + growth * degree), zero))
                elif c != 0 and degree + shift >= 0:
                    self._set_aside(row, self.scalars.constant(c).left_shift(degree + shift))
            if degree == singular:
                self.rows.append({_REST: self.scalars.zero})
                self._subtract(self.rows[-1], degree, Reduction(self.scalars(1), zero))
            ahead = singular if singular is not None and singular < degree else -1
            degree = min(degree - 1, max(self._top() - shift, ahead))

    def _by_equation(self, degree: int, lower: Operator, *, has_kernel: bool) -> None:
        """Reduce the term of one degree in the field below."""
        place, zero = self.operator.bottom.degree() + degree, self.scalars(0)
        leads = [row[_REST][place] for row in self.rows]
        if any(lead != 0 for lead in leads):
            for row, part in zip(self.rows, lower.reduce(leads), strict=True):
                self._subtract(row, degree, part)
            self._eliminate(_LEFT, degree)
        for h in lower.kernel if has_kernel else ():
            self.rows.append({_REST: self.scalars.zero})
            self._subtract(self.rows[-1], degree, Reduction(h, zero))

    def _primitive(self, lowest: int) -> None:
        operator, lower, degree = self.operator, self.operator.at_infinity, self._top()
        if lower.kernel:
            degree = max(degree + 1, 0)
            if (tail := operator.coefficient(-1)) != 0:
                found = order_at_infinity(self.line.below, tail, self.line.rate, operator.maker)
                degree = max(degree, _integer(found) or 0)
                check_limit("degree", degree)
        for m in range(degree, lowest - 1, -1):
            self._by_equation(m, lower, has_kernel=True)

    def _exponential(self, lowest: int) -> None:
        operator, line = self.operator, self.line
        rate = operator.coefficient(0)
        found = singular_order(line.below, rate, -line.rate) if self.is_whole else None
        singular = -1 if (order := _integer(found)) is None else order
        degree = max(self._top(), singular)
        check_limit("degree", degree)
        while degree >= lowest:
            lower = operator.maker(line.below, rate + line.rate * degree)
            self._by_equation(degree, lower, has_kernel=degree == singular)
            degree = max(self._top(), singular if singular < degree else -1)

    def _at_infinity(self, lowest: int) -> None:
        operator, line, zero = self.operator, self.line, self.scalars(0)
        own = -1 if line.is_first else int(line.is_tangent)
        if operator.degree > own:
            self._by_division(operator.degree, zero, lowest)
        elif line.is_first:
            self._by_division(own, line.rate, lowest)
        elif line.is_tangent:
            self._by_division(own, line.slope[2], int(operator.is_lower))
            if operator.is_lower and not lowest:
                self._by_equation(0, operator.at_infinity, has_kernel=self.is_whole)
        elif line.kind == PRIMITIVE:
            self._primitive(lowest)
        else:
            self._exponential(lowest)

    def _sum(self, row: Row, kind: int) -> Stored:
        numerators: dict[int, dict[int, Poly]] = {}
        for (name, index, order), part in row.items():
            if name == kind and part:
                numerators.setdefault(index, {})[order] = part
        total = self.line.field.zero
        for index, parts in numerators.items():
            if index < 0:
                total = total + self.line.scalar(parts[0])
                continue
            q, top = self.poles[index][0], self.scalars.zero
            for order in range(min(parts), max(parts) + 1):
                top = top * q + parts.get(order, 0)
            total = total + self.line.element(top, [(q, max(parts))])
        return total

    def run(self, lowest: int) -> list[Reduction]:
        """Return the reductions of the functions, and then the kernel."""
        operator, line = self.operator, self.line
        for index in range(len(self.poles)):
            self._at_prime(index)
        simple = [(q, a - b) for q, a, b in aligned(self.poles, operator.poles) if a > b]
        below, proper = expand(self.scalars, simple), (REST, -1, 1)
        for row in self.rows if simple else ():
            row[_REST], row[proper] = divmod(row[_REST], below)
        self._at_infinity(lowest)
        found = []
        for row in self.rows:
            top = row[_REST] * below + row.get(proper, 0)
            left = self._sum(row, LEFT) + line.element(top, [p for p in self.poles if p[1]])
            found.append(Reduction(self._sum(row, SOLUTION), left))
        found = _eliminated(line, found, self.count)
        if operator.weight.is_one():
            return found
        return [
            Reduction(r.solution / operator.weight, r.remainder / operator.weight) for r in found
        ]


def _eliminated(line: Line, found: list[Reduction], count: int) -> list[Reduction]:
    """Use up the reductions of zero, which follow ``count`` others, if they leave something."""
    while used := next((r for r in found[count:] if r.remainder), None):
        form, found = pivot(line, used.remainder), [r for r in found if r is not used]
        inverse = 1 / form(used.remainder)
        for i, other in enumerate(found):
            if (c := line.field(form(other.remainder) * inverse)) != 0:
                found[i] = Reduction(
                    other.solution - used.solution * c, other.remainder - used.remainder * c
                )
    return found
