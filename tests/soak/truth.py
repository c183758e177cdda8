"""The true value of a drawn integral at a point: by construction, or by the tanh-sinh rule."""

from copy import copy
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from mpmath import mp, mpc, mpf
from printed import on_grid, parsed, plus, to_float, value
from problems import INFINITIES

MOST_PIECES = 300
DIGITS = 40
FAR, FAR_DIGITS = 30, 1500
"""Beyond this size of a parameter, it may take so many digits to tell a pole from the path."""
MOST_LOST = 90
"""A value whose exponent has more digits than this is not judged."""


@dataclass(frozen=True)
class Estimate:
    value: object
    tolerance: object
    is_real: bool

    def admits(self, number):
        return number is not None and abs(number - self.value) <= self.tolerance


def _rule(steps):
    """Return the distances of the nodes from an end of the unit interval, and their weights."""
    t = (np.arange(4 * steps) + 0.5) / steps
    distances = 1 / (1 + np.exp(np.pi * np.sinh(t)))
    return distances, np.pi * np.cosh(t) * distances * (1 - distances) / steps


# Two rules share one evaluation.
RULES = [
    (*map(np.concatenate, zip(_rule(coarse), _rule(fine), strict=True)), 4 * coarse)
    for coarse, fine in ((8, 12), (40, 56))
]


class Integral:
    """The problem at one point. ``converges`` is ``None`` if nothing is claimed there."""

    def __init__(self, problem, point):
        self.problem, self.point = problem, point
        with mp.workdps(DIGITS + 2 * problem.orders * bool(problem.exact)):
            self.names = point.numbers()
            self.ends = [self._end(text) for text in (problem.start, problem.stop)]
            self.is_empty = self._ends_agree()
            self.scale = value(f"{problem.factor}*{problem.width}", self.names)
            self.converges = self._converges()
        if self.converges is False and any(abs(z) > FAR for z in self.names.values()):
            self.converges = False if self._surely_diverges() else None

    @mp.workdps(FAR_DIGITS)
    def _surely_diverges(self):
        precise = copy(self)
        precise.names = self.point.numbers()
        precise.ends = [precise._end(text) for text in (self.problem.start, self.problem.stop)]
        return precise._converges() is False

    def _end(self, text):
        return mpf(text.replace("oo", "inf")) if text in INFINITIES else value(text, self.names)

    def _converges(self):
        problem, names = self.problem, self.names
        if None in (*self.ends, self.scale) or not all(value(r, names) for r in problem.domain):
            return None
        samples = (value(problem.body, {**names, "x": mpf(x)}) for x in (0.377, 1.913))
        if "/" in problem.body and not problem.exact and all(y is None for y in samples):
            return None
        if not self.scale:
            return True
        low, high = sorted(self.ends)
        poles = [p for p in (value(text, names) for text in problem.poles) if type(p) is mpf]
        is_finite = all(value(r, names) for r in problem.convergence) and not any(
            (low == -mp.inf or plus(p, -low) >= 0) and (high == mp.inf or plus(high, -p) >= 0)
            for p in poles
        )
        return None if not is_finite and self.is_empty else is_finite

    def _ends_agree(self):
        is_finite = None not in self.ends and all(map(mp.isfinite, self.ends))
        return is_finite and not plus(self.ends[0], -self.ends[1])

    def is_trivial(self):
        """Whether the integral is 0 because its factor vanishes or its limits are equal."""
        return not self.scale or self.is_empty

    def _cuts(self, number):
        """Return the ends and the marks between them, or ``None`` if they are too many."""
        problem, (low, high) = self.problem, sorted(map(number, self.ends))
        found = (value(text, self.names) for text in problem.marks + problem.poles)
        marks = [number(z.real) for z in found if z is not None]
        for texts in problem.lattices:
            offset, period = (value(text, self.names) for text in texts)
            if period:
                offset, period = number(offset), number(abs(period))
                if high - low > MOST_PIECES * period:
                    return None
                first, last = (int((end - offset) / period) for end in (low, high))
                marks += [offset + k * period for k in range(first, last + 1)]
        if high - low == np.inf:
            marks = [*marks, number(0), *(end for end in (low, high) if abs(end) < np.inf)]
            marks += [min(marks) - 1, max(marks) + 1]
        cuts = [low]
        for mark in sorted(marks):
            if min(mark - cuts[-1], high - mark) > 1e-13 * abs(mark):
                cuts.append(mark)
        return [*cuts, high]

    def _scaled(self, total, tolerance, is_real):
        # A true 0 is compared with the rounding of the value.
        return Estimate(self.scale * total, abs(self.scale or 1) * (tolerance or 1e-25), is_real)

    def _exact(self, more_digits):
        with mp.workdps(DIGITS + 2 * self.problem.orders + more_digits):
            return value(self.problem.exact, self.point.numbers())

    def blows_up(self):
        """Whether the body is plainly too large at an end. This holds for complex points too."""
        for end, other in (self.ends, self.ends[::-1]) if None not in self.ends else ():
            if mpc in (type(end), type(other)):
                return False
            with mp.workdps(DIGITS):
                step = mp.sign(other - end) / mpf(10) ** 25
                x, bound = (end + step, 10**26) if mp.isfinite(end) else (mp.sign(end) * 10**9, 1e9)
                if abs(value(self.problem.body, {**self.names, "x": x}) or 0) > bound:
                    return True
        return False

    def estimate(self):
        """Return the value quickly, or ``None`` if floats cannot find it."""
        if self.is_trivial():
            return self._scaled(0, 0, is_real=True)
        if self.problem.exact:
            total = self._exact(0)
            # Each digit of a huge exponent costs one of the value.
            lost = len(str(abs(mp.mag(total)))) if total else 0
            if lost > MOST_LOST:
                return None
            total = self._exact(lost) if lost > DIGITS // 4 else total
            if total is not None:
                return self._scaled(total, abs(total) / 10**12, is_real=True)
        with mp.workdps(DIGITS):
            cuts = self._cuts(float)
        with np.errstate(all="ignore"):
            return cuts and (self._in_floats(cuts, *RULES[0]) or self._in_floats(cuts, *RULES[1]))

    def _in_floats(self, cuts, distances, weights, coarse):
        rows = []
        for low, high in pairwise(cuts):
            if high - low < np.inf:
                rows += [(low, high - low, 0), (high, low - high, 0)]
            else:
                end, sign = (low, 1) if high == np.inf else (high, -1)
                rows += [(end, sign, 1), (end, sign, 2)]
        ends, lengths, kinds = np.array(rows).T[:, :, None]
        # A tail is the image of the unit interval under t/(1 - t).
        rests = 1 - distances
        steps = np.array([distances, distances / rests, rests / distances])
        slopes = np.array([weights, weights / rests**2, weights / distances**2])
        kinds = kinds[:, 0].astype(int)
        offsets = lengths * steps[kinds]
        names = {name: to_float(z) for name, z in self.names.items()}
        values = on_grid(parsed(self.problem.body), {**names, "x": ends + offsets})
        terms = values * abs(lengths) * slopes[kinds]
        # Next to an end the nodes are lost to rounding, and far away exponentials overflow.
        terms[abs(offsets) <= 4e-15 * abs(ends)] = 0
        terms[~np.isfinite(terms) & ((abs(offsets) > 100) & (kinds == 2)[:, None])] = 0
        is_near = abs(offsets) < 1e-13 * abs(ends)
        terms[~np.isfinite(terms) & (abs(offsets) < 1e-15)] = 0
        fine, sizes = terms[:, coarse:], abs(terms[:, coarse:])
        total, size = fine.sum(), sizes.sum()
        error = abs(total - terms[:, :coarse].sum()) + sizes[:, -1].sum()
        lost = sizes[is_near[:, coarse:]].sum()
        if not (error <= 1e-9 * size + 10 * lost and lost <= 1e-6 * size and size < 1e300):
            return None
        total = total if self.ends[0] < self.ends[1] else -total
        is_real = abs(fine.imag).sum() <= 1e-12 * size
        tolerance = 1e-10 * size + 10 * (error + lost)
        return self._scaled(mp.mpmathify(complex(total)), mpf(float(tolerance)), is_real)

    @mp.workdps(DIGITS)
    def second_opinion(self):
        """Return the value from mpmath's own quadrature, unless it is known by construction."""
        if self.problem.exact or self.is_trivial():
            return self.estimate().value
        cuts, names = self._cuts(mpf), self.names

        def body(x):
            with mp.workdps(DIGITS):
                return value(self.problem.body, {**names, "x": x}) or 0

        # The rule's tolerance is absolute.
        unit = self.estimate().tolerance * 10**10 / abs(self.scale)
        with mp.workdps(17):
            total = mp.quad(lambda x: body(x) / unit, cuts, maxdegree=7)
        return self.scale * unit * (total if self.ends[0] < self.ends[1] else -total)
