"""Derivatives in random towers: ``towers.py transcendental|mixed COUNT [FIRST]``.

Sage differentiates a random function, and mpmath judges what comes back. One integrand in ten is
spoilt by a term that is not elementary.
"""

import sys
from functools import partial
from random import Random

import judge
import workers
from sage.all import SR, sage_eval

import trager_sage as ts

SYMBOLS = {name: SR.var(name) for name in "xa"}
FUNCTIONS = ["exp"] * 5 + ["log"] * 5 + ["tan", "tan", "arctan", "arctan", "sin", "cos", "tanh"]
FUNCTIONS += ["sinh", "arctanh"]
SPOILERS = ["exp(7*x^2 + x)", "1/log(x + 11)", "1/sqrt(x^3 + 7*x + 11)", "log(x + 9)/(x - 8)"]
LARGEST = 30
"""The judge takes no point at which an argument is larger."""


class Tower:
    """Random functions of ``x`` and of some ``generators``, as texts."""

    def __init__(self, chance):
        self.chance, self.generators, self.arguments = chance, ["x"], []

    def constant(self):
        return self.chance.choice(["1", "1", "2", "3", "(-1)", "(-2)", "(1/2)", "5", "a"])

    def generator(self):
        return self.chance.choice(self.generators + self.generators[-1:])

    def monomial(self):
        return "*".join(self.generator() for _ in range(self.chance.choice([1, 1, 1, 2])))

    def polynomial(self, first=None):
        terms = [first or self.monomial()]
        if self.chance.random() < 0.5:
            terms.append(f"{self.constant()}*{self.monomial()}")
        if self.chance.random() < 0.6:
            terms.append(self.constant())
        return f"({' + '.join(terms)})"

    def rational(self):
        top = self.polynomial()
        return f"({top}/{self.polynomial()})" if self.chance.random() < 0.2 else top

    def add_monomial(self):
        argument, draw = self.rational(), self.chance.random()
        self.arguments.append(argument)
        if draw < 0.08:
            self.generators.append(f"({argument}^{self.chance.choice(['a', 'x', '(a + 1/2)'])})")
        else:
            self.generators.append(f"{self.chance.choice(FUNCTIONS)}({argument})")

    def add_radical(self, first=None):
        index = self.chance.choice([2, 2, 2, 3])
        self.generators.append(f"({self.polynomial(first)}^(1/{index}))")

    def unit(self):
        """Return the logarithm of a function whose divisor lies at special places alone."""
        t, lower = self.generators[-1], self.chance.choice([*self.generators[:-1], "2", "a"])
        if t.startswith("exp") and self.chance.random() < 0.7:
            even = self.chance.choice([lower, f"({t} + {lower})"])
            root = f"sqrt({even}^2 + {self.constant()}*{t}^{self.chance.choice([1, 3])})"
            return f"log(({even} + {root})/({even} - {root}))"
        even = self.chance.choice([t, f"({t} + {lower})", f"({t}^2 + x)"])
        if self.chance.random() < 0.3:
            return f"arctan({even}/sqrt({lower} - {even}^2))"
        return f"log({even} + sqrt({even}^2 + {lower}))"

    def term(self):
        draw, top = self.chance.random(), self.generators[-1]
        if draw < 0.2:
            return f"{self.constant()}*log{self.polynomial(top)}"
        if draw < 0.27:
            return f"arctan{self.polynomial(top)}"
        if draw < 0.5:
            return f"{self.polynomial()}/{self.polynomial(top)}"
        return f"{self.rational()}*{top}^{self.chance.choice([1, 1, 2, '(-1)'])}"


def transcendental(chance):
    tower = Tower(chance)
    if chance.random() < 0.15:
        tower.add_radical()
    for _ in range(chance.choice([1, 1, 2, 2, 2, 3, 3, 4, 5])):
        tower.add_monomial()
    return tower, " + ".join(tower.term() for _ in range(chance.choice([1, 1, 2])))


def mixed(chance):
    """Draw one radical, two on one floor or on two, a monomial above one, or a unit."""
    tower, shape = Tower(chance), chance.choice(["r", "r", "mr", "rr", "rmr", "rm", "u", "mu"])
    tower.add_monomial()
    for letter in shape:
        if letter == "m":
            tower.add_monomial()
        elif letter == "r":
            tower.add_radical(
                next(
                    g for g in tower.generators[::-1] if not g.endswith(("2))", "3))")) or g == "x"
                )
            )
    if shape.endswith("u"):
        return tower, tower.unit() + f" + {tower.term()}" * (chance.random() < 0.3)
    return tower, " + ".join(tower.term() for _ in range(chance.choice([1, 1, 2])))


def _tame_points(chance, texts):
    functions = list(map(judge.function, texts))
    for radius in (1.5, 1.5, 1.5, 1, 1, 1, 0.5, 0.5, 0.5, 3, 3, 3):
        point = {
            name: complex(*(chance.uniform(-radius, radius) for _ in "ri")) for name in SYMBOLS
        }
        values = {name: judge.mpc(value) for name, value in point.items()}
        if all(1e-6 < abs(f(**values)) < LARGEST for f in functions):
            yield point


def round_trip(kind, seed, note=lambda problem: None):
    """Return the outcome for one seed."""
    chance = Random(seed)
    while True:
        tower, text = globals()[kind](chance)
        try:
            f = SR(sage_eval(text, dict(SYMBOLS))).diff(SYMBOLS["x"])
            point = next(_tame_points(chance, [*tower.arguments, *tower.generators]), None)
        except (ValueError, ZeroDivisionError, RuntimeError):
            continue
        if point and len(str(f)) < 1000 and "Infinity" not in str(f):
            break
    f = over_one_denominator(f) if kind == "mixed" or chance.random() < 0.5 else f
    spoiler = chance.choice(SPOILERS) if chance.random() < 0.1 else None
    f = f"{f} + {spoiler}" if spoiler else str(f)
    note(f"{text} {'and ' + spoiler if spoiler else ''}")
    try:
        result = ts.antiderivative(f, "x")
        if not result.is_elementary():
            return "right no" if spoiler else "FAULT: false no"
        if spoiler:
            return "FAULT: false yes"
        answer = result.expression()
    except Exception as error:
        if "denominator of the integrand is zero" in str(error):
            return "right refusal of a zero denominator"
        return f"FAULT: {error!r:.120}"
    note(f"the judge, on {text}")
    is_right = any(judge.is_derivative(answer, f, point, digits) for digits in (66, 220))
    return "right answer" if is_right else "FAULT: wrong answer"


def over_one_denominator(f):
    """Let Sage cancel, with symbols for the functions and the roots, so that no branch changes."""
    names = {}

    def hidden(part):
        head, operands = part.operator(), part.operands()
        if head is None:
            return part
        if head.__name__ in ("add_vararg", "mul_vararg") if hasattr(head, "__name__") else False:
            return head(*map(hidden, operands))
        if getattr(head, "__name__", "") == "pow" and operands[1].is_numeric():
            exponent = operands[1].pyobject()
            base = operands[0] ** (1 / exponent.denominator())
            return (
                hidden(operands[0]) if exponent.denominator() == 1 else named(base)
            ) ** exponent.numerator()
        return named(part)

    def named(part):
        return names.setdefault(str(part), (SR.var(f"hidden{len(names)}"), part))[0]

    return hidden(f).normalize().subs(dict(names.values()))


if __name__ == "__main__":
    sys.exit(workers.run(partial(round_trip, sys.argv[1]), *map(int, sys.argv[2:])))
