"""Allowed values of the parameters: generic ones, and those on and beside each boundary."""

import ast
import math
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

import numpy as np
from mpmath import mp
from printed import Undefined, on_grid, parsed, symbols, to_float, value
from problems import INFINITIES

# No drawn constant has one of these denominators, so no coincidence happens at such a value.
DENOMINATORS = {"a": 29, "b": 31, "u": 37}
SIMPLE = ["0", "0", "1", "-1", "2", "-2", "1/2", "3", "-1/2"]
GRID = np.concatenate([[-1e4, -300, -40], np.arange(-144, 145) / 12, [40, 300, 1e4]])
SECTIONS = np.linspace(0, 1, 257)
# The forms in which a root is sought, each with the function that would make it rational.
FORMS = {
    "{}": lambda z: z,
    "({})*pi": lambda z: z / math.pi,
    "sqrt({})": lambda z: z * abs(z),
    "-sqrt({})": lambda z: -z * abs(z),
    "({})/pi": lambda z: z * math.pi,
    "log({})": lambda z: math.exp(min(z, 50)),
    "exp({})": lambda z: math.log(abs(z)),
    "({})^(1/3)": lambda z: z**3,
    "tan({})": math.atan,
}


@dataclass(frozen=True)
class Point:
    """Pairs of a name and a formula, which may use earlier names.

    A point is generic if no real parameter was given a special value. Every integer counts.
    """

    values: tuple
    is_generic: bool = True

    def numbers(self):
        names = {}
        for name, text in self.values:
            names[name] = value(text, names)
        return names

    def texts(self):
        """Return formulas without names."""
        (first, inner), *others = self.values or [("", "")]
        found = {first: inner} if first else {}
        for name, text in others:
            is_dependent = first in symbols(parsed(text))
            found[name] = text.replace(first, f"({inner})") if is_dependent else text
        return {name: text for name, text in found.items() if name != "u"}

    def moved(self, name, text, is_generic):
        values = tuple((key, text if key == name else old) for key, old in self.values)
        return Point(values, is_generic and self.is_generic)

    def __str__(self):
        return ", ".join(f"{name}={text}" for name, text in self.texts().items())


def conditions(text):
    """Return the relations in a printed value, and the arguments at whose zeros it has a step."""
    found = []
    for node in ast.walk(parsed(text)):
        if isinstance(node, ast.Compare):
            found.append(node)
        elif isinstance(node, ast.Call) and node.func.id in ("sgn", "abs", "heaviside"):
            found.append(node.args[0])
        elif isinstance(node, ast.Call) and node.func.id in ("floor", "ceil"):
            found.append(parsed(f"sin(pi*({ast.unparse(node.args[0])}))"))
    return [ast.unparse(node) for node in found]


def spelling(root):
    """Return an exact formula for a float, if there is a short one."""
    for form, inverse in FORMS.items():
        image = inverse(root) if abs(root) > 1e-14 else 0
        fraction = Fraction(image).limit_denominator(20000)
        if abs(fraction - image) <= 2e-14 * max(abs(image), 0.1) and abs(image) < 1e4:
            if fraction > 0 or not form.startswith(("sqrt", "-sqrt", "log")):
                return form.format(fraction)
    return None


class Region:
    """The values of the parameters that a problem's assumptions allow."""

    def __init__(self, problem, chance):
        self.problem, self.chance = problem, chance
        is_imaginary = "imaginary" in problem.properties.values()
        self.free = ["u"] if is_imaginary else []
        self.free += [name for name in problem.parameters if name not in problem.solutions]
        self.generic = self.sample(self._generic_value, 4, tries=60)

    def _is_integer(self, name):
        return self.problem.properties.get(name) in ("integer", "even", "odd")

    def _generic_value(self, name):
        reach = self.chance.choice([1, 1, 2, 3, 3, 6, 6, 130 if self.problem.relations else 9])
        if self._is_integer(name):
            return str(self.chance.randint(-reach - 1, reach + 1))
        q = DENOMINATORS[name]
        return f"{q * self.chance.randrange(-reach, reach) + self.chance.randrange(1, q)}/{q}"

    def _simple_value(self, name):
        return (
            str(self.chance.randint(-3, 3))
            if self._is_integer(name)
            else self.chance.choice(SIMPLE)
        )

    @mp.workdps(40)
    def allows(self, point):
        names = point.numbers()
        for name, number in names.items():
            word = self.problem.properties.get(name)
            if number is None or (word != "imaginary" and number.imag):
                return False
            # Whether 0 is imaginary is a matter of taste.
            if word == "imaginary" and not number:
                return False
            if self._is_integer(name) and (number - (word == "odd")) % (1 + (word != "integer")):
                return False
        return all(value(relation, names) for relation in self.problem.relations)

    def sample(self, draw, count, tries):
        is_generic = draw == self._generic_value or all(map(self._is_integer, self.free))
        found = {}
        for _ in range(tries if self.free else 6 if self.problem.solutions else 1):
            values = [(name, draw(name)) for name in self.free]
            values += [(name, self.chance.choice(s)) for name, s in self.problem.solutions.items()]
            point = Point(tuple(values), is_generic)
            if point not in found and self.allows(point):
                found[point] = None
            if len(found) == count:
                break
        return list(found)

    @mp.workdps(40)
    def complex_points(self, tries=200):
        """Yield allowed points off the real axis. An order on a parameter itself keeps it real."""
        bounded = " ".join(re.findall(r"(?:abs|real)\(\w", " ".join(self.problem.relations)))
        names = [n for n in self.free if f"({n}" in bounded and n not in self.problem.properties]
        for _ in range(tries if names else 0):
            name, parts = self.chance.choice(names), [self._generic_value("u") for _ in range(2)]
            point = self.generic[0].moved(name, "{} + I*({})".format(*parts), is_generic=True)
            if all(value(relation, point.numbers()) for relation in self.problem.relations):
                yield point

    def _coincidences(self):
        problem = self.problem
        ends = [end for end in (problem.start, problem.stop) if end not in INFINITIES]
        places = ends + problem.marks + problem.poles
        yield from problem.relations + problem.convergence + problem.domain + problem.coincidences
        yield from problem.parameters
        yield from (f"{p} {s} {q}" for p, q in combinations(problem.parameters, 2) for s in "+-")
        yield from (f"{p} - ({q})" for p, q in combinations(dict.fromkeys(places), 2))
        yield from (f"imag_part({pole})" for pole in problem.poles)
        yield from (
            f"sin(pi*({end})/({step}))"
            for end in ends
            for _, step in problem.lattices
            if "pi" in step
        )

    def _zeros(self, quantities, base, name):
        """Return floats at which a quantity vanishes or jumps across 0, as one parameter moves."""
        fixed = {key: to_float(z) for key, z in base.numbers().items()}
        dependent = [(key, parsed(text)) for key, text in base.values if key not in self.free]

        def along(node, grid):
            names = {**fixed, name: grid}
            for key, formula in dependent:
                names[key] = on_grid(formula, names)
            found = on_grid(node, names) + 0 * grid
            return (
                found
                if np.isrealobj(found)
                else np.where(abs(found.imag) < 1e-9, found.real, np.nan)
            )

        zeros = []
        for node in quantities:
            try:
                found = along(node, GRID)
            except (Undefined, TypeError, ZeroDivisionError):
                continue
            is_zero = abs(found) < 1e-13
            # Of an interval of zeros only the ends count.
            is_inner = is_zero & np.r_[True, is_zero[:-1]] & np.r_[is_zero[1:], True]
            signs = np.where(is_zero, 0, np.sign(found))
            zeros += self._few(GRID[is_zero & ~is_inner].tolist(), 3)
            for k in self._few(np.flatnonzero(signs[:-1] * signs[1:] < 0).tolist(), 2):
                low, high = GRID[k : k + 2]
                for _ in range(3):
                    grid = low + (high - low) * SECTIONS
                    near = along(node, grid)
                    j = max(np.argmax(np.sign(near) != signs[k]), 1)
                    (low, high), (below, above) = grid[j - 1 : j + 1], near[j - 1 : j + 1]
                zeros.append(low + (high - low) * below / (below - above))
        return sorted({round(z, 9): float(z) for z in zeros if np.isfinite(z)}.values())

    def _few(self, items, count):
        return items if len(items) <= count else self.chance.sample(items, count)

    def _along(self, quantities, base, name):
        """Yield points on each boundary, between any two, beyond the last, and very near some."""
        with np.errstate(all="ignore"), mp.workdps(20):
            zeros = self._zeros(quantities, base, name)
        if self._is_integer(name):
            near = {round(z) + k for z in zeros for k in (-1, 0, 1)} | {-2, 2, 3, 4, 5}
            yield from (base.moved(name, str(k), is_generic=True) for k in sorted(near))
            return
        for text in filter(None, map(spelling, zeros)):
            yield base.moved(name, text, is_generic=False)
        cuts = [min(zeros, default=0) - 2, *zeros, max(zeros, default=0) + 2]
        inner = [(2 * low + 3 * high) / 5 for low, high in zip(cuts, cuts[1:], strict=False)]
        beside = [z + self.chance.choice([-1, 1]) / 1000 for z in self._few(zeros, 1)]
        q = 97 * DENOMINATORS[name]
        for z in inner + beside:
            k = round(z * q)
            yield base.moved(name, f"{k + (k % 97 == 0)}/{q}", is_generic=True)

    def points(self, printed="0", is_thorough=False):
        """Return allowed points that visit the cases of a printed value, and the problem's own."""
        texts = dict.fromkeys([*conditions(printed), *self._coincidences()])
        known, moving = set(self.problem.parameters), set(self.problem.solutions)
        nodes = [(node, symbols(node)) for node in map(parsed, texts)]
        simple = self.sample(self._simple_value, 30 if is_thorough else 3, 99 if is_thorough else 8)
        bases = self.generic[: len(self.free)]
        lines = list(zip(bases, self.free, strict=False))
        if is_thorough:
            lines = list(product(self.generic + simple[:8], self.free))
        elif len(self.free) > 1:
            # From a special point, a line meets the places where two boundaries cross.
            lines += [(base, self.chance.choice(self.free)) for base in simple[:1]]
        found = self.generic + simple
        for base, name in lines:
            quantities = [n for n, names in nodes if names <= known and names & {name, *moving}]
            found += filter(self.allows, self._along(quantities, base, name))
        for name in self._few(self.free, 1):
            far = self.chance.choice([-1, 1]) * self.chance.choice([17, 40, 166, 1000])
            text = str(far) if self._is_integer(name) else f"{far} + 1/{DENOMINATORS[name]}"
            found += filter(self.allows, [self.generic[0].moved(name, text, is_generic=True)])
        return list({point.values: point for point in found}.values())
