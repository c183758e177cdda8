"""Random functions as text, and other spellings of their constants and radicals."""

import re

ONES = [
    "sin(pi/2)",
    "log(e)",
    "(sqrt(3 + 2*sqrt(2)) - sqrt(2))",
    "(sqrt(2)*sqrt(3)/sqrt(6))",
    "(4*cos(pi/5) - sqrt(5))",
    "(-2*(-1)^(2/3) + sqrt(-3))",
    "(sqrt(3) - abs(1 - sqrt(3)))",
    "(sin(1)^2 + cos(1)^2)",
    "(5*sin(2*arctan(1/2))/4)",
    "(4*cosh(log(2))/5)",
    "((log(2) + log(3))/log(6))",
    "(4*(arctan(1/2) + arctan(1/3))/pi)",
    "(sqrt(pi^2 - 1)/(sqrt(pi - 1)*sqrt(pi + 1)))",
    "(log(3 + 2*sqrt(2))/log(1 + sqrt(2))/2)",
]
SAME_ROOTS = [
    "(sqrt(4*({0}))/2)",
    "(({0})/sqrt({0}))",
    "(sqrt(2*({0}))/sqrt(2))",
    "(({0})^(1/4))^2",
]


class Draw:
    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice
        self.special = self.pick(["", "", "", "a", "a", "t", "sqrt(2)", "I", "pi", "large"])

    def small(self):
        return self.pick([-3, -2, -1, 1, 2, 3, 5])

    def constant(self):
        if not self.special or self.chance.random() < 0.7:
            return f"({self.small()})"
        is_large = self.special == "large"
        return f"({self.small() * self.chance.getrandbits(70)})" if is_large else self.special

    def polynomial(self, degree):
        powers = {degree, 0, *self.chance.sample(range(degree + 1), 1)}
        return "(" + " + ".join(f"{self.constant()}*x^{k}" for k in sorted(powers)) + ")"

    def radical(self):
        p, q = (self.polynomial(self.pick([1, 1, 2])) for _ in "pq")
        return self.pick(
            [
                *(f"sqrt({self.polynomial(degree)})" for degree in (1, 2, 2, 3, 4)),
                f"{self.polynomial(self.pick([1, 2, 3]))}^(1/3)",
                f"sqrt({p}/{self.polynomial(1)})",
                f"sqrt({p}^2*{q})",
                f"sqrt({self.constant()} + sqrt({self.polynomial(1)}))",
                f"sqrt({self.polynomial(1)})*sqrt({self.polynomial(1)})",
                "sqrt(1 - x^4)",
                "x^2",
            ]
        )

    def antiderivative(self):
        y, p, q = self.radical(), self.polynomial(1), self.polynomial(self.pick([1, 1, 2]))
        terms = [
            f"{y}*{p}",
            f"{y}/{q}",
            f"log({y} + {p})",
            f"arctan({y}/{p})",
            f"log({q})",
            f"1/({y})",
        ]
        return self.combined(terms, self.constant)

    def combined(self, terms, coefficient):
        chosen = self.chance.sample(terms, self.pick([1, 1, 2]))
        return " + ".join(f"{coefficient()}*{term}" for term in chosen)

    def positive(self):
        return f"((x + ({self.small()}))^2 + {self.pick([1, 2, 3])})"

    def continuous(self):
        """Return a function that is real and continuous on the whole line."""
        p, q, line = self.positive(), self.positive(), f"(x + ({self.small()}))"
        terms = [
            f"{line}/{p}",
            f"arctan({line}^{self.pick([1, 2, 3])} + x)",
            f"arctan({line}/sqrt({p}))",
            f"log(sqrt({p}) + {self.pick([1, 2])})",
            f"sqrt({p})/{q}",
            f"sqrt({line}^2*{p})",
            f"sqrt({line}^2)*x",
            f"{p}^(1/3)",
        ]
        return self.combined(terms, lambda: f"({self.small()})")

    def bounded(self):
        """Return an integrand whose antiderivatives tend to jump."""
        p, q, k = self.positive(), self.positive(), self.pick([1, 2, 3])
        return self.pick(
            [
                f"x^{k - 1}/({p}*sqrt({q}))",
                f"x^{k - 1}/(x^4 + {k})",
                f"1/sqrt(x^4 + {k})",
                f"1/({p}*{q})",
            ]
        )

    def cornered(self):
        """Return an integrand with corners at halves of integers, if ``a`` is one."""
        u, v = (f"(x - {self.pick(['a', '2*a', self.small()])})" for _ in "uv")
        factor = self.pick(["1", "x", f"1/{self.positive()}", f"1/sqrt({self.positive()})"])
        corners = [f"abs{u}", f"sgn{u}", f"heaviside{u}", f"max({u}, -{v})", f"min({u}, 1)"]
        corners += [f"sgn(max({u}, 0))", f"sgn(abs{u} - {u})"]
        return f"{factor}*{self.pick(corners)}"

    def _wave(self, suffix):
        # The judge cannot evaluate a wave of a huge complex angle.
        slope = self.small() if self.special == "large" else self.constant()
        angle = self.pick(["x", "x", "2*x", "x + 1", "x/2", f"{slope}*x"])
        names = ["sin", "cos", "sin", "cos", "tan", "sec"]
        return lambda: f"{self.pick(names)}{suffix}({self.pick([1, 1, 1, 2])}*({angle}))"

    def substituted(self):
        """Return an algebraic function, or its logarithm, of waves or of one inner function."""
        inner = self.pick(["exp(x)", "2^x", "exp(-x/2 + 1)", "log(x)", "log(x^2 + 1)", "x^t"])
        if self.chance.random() < 0.4:
            return self.antiderivative().replace("x", f"({inner})")
        wave = self._wave(self.pick(["", "", "h"]))
        p, q = (f"({self.constant()} + {self.constant()}*{wave()})" for _ in "pq")
        y = self.pick([f"sqrt{p}", f"sqrt({wave()})", f"({wave()})^(1/3)", p, wave()])
        terms = [f"{y}*{wave()}", f"{y}/{q}", f"log({y} + 2)", f"arctan({y})", f"log{q}", "x"]
        return self.combined(terms, self.constant)

    def _algebraic(self):
        p, y = self.polynomial(self.pick([1, 2])), self.radical()
        return self.pick([p, y, f"1/{p}", f"{y}*x", f"{y}/{self.polynomial(1)}"])

    def _theta(self):
        names = ["log", "log", "arcsin", "arccos", "arctan", "arctanh", "arcsinh", "arccosh"]
        line = self.polynomial(1)
        return f"{self.pick(names)}({self.pick(['x', line, line, f'sqrt{line}', f'1/{line}'])})"

    def by_parts(self):
        """Return a polynomial in logarithms and inverse functions."""
        first, second, c = self._theta(), self._theta(), self._algebraic()
        terms = [f"{c}*{first}", f"{first}^2", f"{c}*{first}^2", f"{first}*{second}", f"x*{second}"]
        return self.combined(terms, self.constant)

    def hyperexponential(self):
        """Return an algebraic multiple of exponentials or of symbolic powers."""
        p, q = self.polynomial(self.pick([1, 2])), self.polynomial(1)
        factors = [f"exp{p}", f"exp(1/{q})", f"exp(sqrt{q})", f"{p}^t", f"{q}^(2*t + 1/2)"]
        factors += [f"(x + sqrt(x^2 + {self.constant()}))^t", f"sin{p}", "x^sqrt(2)"]
        h, k = self.chance.sample(factors, 2)
        terms = [f"{h}*{self._algebraic()}", f"{h}*{k}", f"{k}*x", f"{h}*log{q}"]
        return self.combined(terms, self.constant)

    def disguised(self, text):
        """Respell one number, or one square root, so that it differs from its other occurrences."""
        numbers = list(re.finditer(r"(?<![\^\d/])(?<!\^\()(?<!\^\(-)\d+(?!\d)", text))
        roots = list(re.finditer(r"sqrt\(([^()]*x[^()]*)\)", text))
        way = self.pick(["", "number", "root"])
        if way == "number" and numbers:
            found = self.pick(numbers)
            new = f"({found[0]}*{self.pick(ONES)})"
        elif way == "root" and roots:
            found = self.pick(roots)
            is_split = found[1] == "-x^4 + 1"
            new = (
                "(sqrt(1 - x^2)*sqrt(1 + x^2))"
                if is_split
                else self.pick(SAME_ROOTS).format(found[1])
            )
        else:
            return text
        return f"{text[: found.start()]}({new}){text[found.end() :]}"
