"""Random definite integrals as text, with what a judge must know of each."""

import re
from dataclasses import dataclass, field

from printed import parsed, symbols

INTEGERS = ("m", "n")
INFINITIES = ("oo", "-oo")
FUNCTIONS_OF_PARAMETERS = (
    "sgn(@); abs(@); floor(@); ceil(@); max_symbolic(@, 2); min_symbolic(@, 1); sqrt(@^2); "
    "arctan(@); cos(pi*@); exp(@); sin(@); abs(@ - 1); sgn(@ - 1); log(1 + @^2); sqrt(1 + @^2)"
)
BOUNDS = (
    "@ > 0; @ > 0; @ > 0; @ < 0; @ >= 0; @ <= 0; @ > 1; @ >= 1; @ < -1; @ > -1; @ <= 2; @ != 0; "
    "@ > 0 & @ < 1; @ >= 0 & @ <= 1; @ > -1 & @ < 1; @ > 0 & @ < 3; @ >= -2 & @ < 5; @ > 100; "
    "@ > 0 & @ < pi; @^2 < 4; @^2 > 1; @^2 <= 1; @^3 > 2; @^2 - 3*@ + 2 >= 0; "
    "abs(@) < 1; abs(@) <= 2; abs(@) > 1; abs(@ - 1) < 1; real(@) > 0; real(@) > 1; real(@) < 0"
)
INTEGER_BOUNDS = "@ > 0; @ > 0; @ >= 0; @ >= 1; @ > 1; @ < 0; @ != 0; @ >= -2 & @ <= 3; abs(@) < 4"
INEQUALITIES = (
    "@ < #; @ > #; @ <= #; @ >= #; @ != #; @ + # > 0; @*# > 0; @*# < 0; @*# >= 1; @ > #^2; "
    "@^2 + #^2 < 1; @^2 > #^2; @^2 < 4*#; abs(#) < @; @ > 0 & # > @; # > 0 & @ >= 2*#"
)
# Each equation comes with its solutions for the last parameter.
EQUATIONS = [
    ("@ == 2", "2"),
    ("@ == 0", "0"),
    ("2*@ + 1 == 0", "-1/2"),
    ("@^2 == 1", "1; -1"),
    ("@^2 == 2", "sqrt(2); -sqrt(2)"),
    ("@^2 == @", "0; 1"),
    ("@^3 == 4*@", "0; 2; -2"),
]
EQUATIONS_IN_TWO = [
    ("# == @", "@"),
    ("# == @ + 1", "@ + 1"),
    ("@ + # == 0", "-@"),
    ("# == 2*@", "2*@"),
    ("2*@ + 3*# == 1", "(1 - 2*@)/3"),
    ("@*# == 1", "1/@"),
    ("# == @^2", "@^2"),
    ("@^2 == #^2", "@; -@"),
    ("@^2 + #^2 == 1", "sqrt(1 - @^2); -sqrt(1 - @^2)"),
    ("#^2 - @^2 == 1", "sqrt(1 + @^2); -sqrt(1 + @^2)"),
]


@dataclass
class Problem:
    """The integral of ``factor*body((x - shift)/width)``, where ``body`` has a moderate size.

    All else describes the integral of ``body`` from ``start`` to ``stop``.
    """

    body: str = "1"
    start: str = "0"
    stop: str = "1"
    factor: str = "1"
    shift: str = "0"
    width: str = "1"
    # The decimal orders of magnitude that the constants span.
    orders: int = 0
    # The value by construction. Where there is none, or it is undefined, a quadrature is used.
    exact: str = ""
    # The points at or near which the body is not analytic.
    marks: list = field(default_factory=list)
    # Pairs of a mark and the period with which it comes back.
    lattices: list = field(default_factory=list)
    # Complex points. The integral diverges if one of them is on the path.
    poles: list = field(default_factory=list)
    # Else it converges just if all of these relations hold.
    convergence: list = field(default_factory=list)
    # Nothing is claimed unless all of these relations hold.
    domain: list = field(default_factory=list)
    # Quantities at whose zeros something special happens.
    coincidences: list = field(default_factory=list)
    relations: list = field(default_factory=list)
    # A parameter's property: integer, even, odd or imaginary.
    properties: dict = field(default_factory=dict)
    # The values that an assumed equation leaves to a parameter.
    solutions: dict = field(default_factory=dict)

    @property
    def integrand(self):
        inner = "x" if self.shift == "0" else f"(x - {self.shift})"
        inner = inner if self.width == "1" else f"({inner}/{self.width})"
        body = re.sub(r"\bx\b", inner, self.body)
        return body if self.factor == "1" else f"{self.factor}*({body})"

    @property
    def limits(self):
        def moved(end):
            scaled = end if self.width == "1" else f"{self.width}*({end})"
            shifted = scaled if self.shift == "0" else f"{self.shift} + {scaled}"
            return end if end in INFINITIES else shifted

        return moved(self.start), moved(self.stop)

    @property
    def is_complex(self):
        return "I" in self.body or "imaginary" in self.properties.values()

    @property
    def parameters(self):
        texts = (self.body, self.factor, self.start, self.stop)
        return sorted(set().union(*(symbols(parsed(text)) for text in texts)) - {"x"})

    def __str__(self):
        facts = [f"{name}, '{word}'" for name, word in self.properties.items()] + self.relations
        lines = ["forget()", f"var('{' '.join(['x', *self.parameters])}')"]
        lines += [f"assume({fact})" for fact in facts]
        return "; ".join([*lines, f"ts.integrate({self.integrand}, x, {', '.join(self.limits)})"])


class Draw:
    """Each family fills in ``self.problem``. Every part returns text that binds like a name."""

    def __init__(self, chance):
        self.chance, self.problem = chance, Problem()
        self.names = self.pick("; ; ; a; a; a; a; a; a; n; n; a b; a b; a b; a b; n m; n a").split()
        # What a user who wants an answer would assume.
        self.wishes = []

    def pick(self, options):
        return self.chance.choice(options.split("; ") if isinstance(options, str) else options)

    def odds(self, share):
        return self.chance.random() < share

    def need(self, *relations):
        self.problem.convergence += relations
        self.wishes += relations

    def confine(self, *relations):
        self.problem.domain += relations
        self.wishes += relations

    # Constants and limits

    def number(self):
        if self.odds(0.06):
            return self.pick("sqrt(2); pi; (-sqrt(3)); log(2); e")
        return self.pick("1; 1; 2; 2; 3; 4; 5; (-1); (-1); (-2); (-3); (1/2); (-1/2); (3/2); (1/3)")

    def positive(self):
        return self.pick("1; 1; 2; 2; 3; 4; (1/2); (3/2)")

    def parameter(self):
        # Taking turns brings in both parameters.
        self.names.reverse()
        if self.odds(0.12):
            form = self.pick(FUNCTIONS_OF_PARAMETERS)
        else:
            form = (
                "@" if self.odds(0.75) else self.pick("(-@); (2*@); (@ + 1); (1 - @); (@/2); (@^2)")
            )
        text = form.replace("@", self.names[0])
        self.problem.coincidences.append(text)
        return text

    def constant(self, share=0.6):
        return self.parameter() if self.names and self.odds(share) else self.number()

    def size(self, share=0.6):
        """Return a constant that is meant to be positive, though a parameter need not be."""
        if not (self.names and self.odds(share)):
            return self.positive()
        text = self.parameter()
        self.wishes.append(f"{text} > 0")
        return text

    def between(self, start, stop):
        self.problem.start, self.problem.stop = start, stop

    def finite_limits(self):
        start, stop = self.pick("0; 0; 0; -1; 1; -2; 1/2"), self.pick("1; 2; 2; 3; 5/2; 4; pi")
        if self.names and self.odds(0.4):
            stop = self.parameter()
            start = self.pick([start, start, start, f"-{stop}", self.parameter()])
        self.between(start, "3" if start == stop else stop)

    def infinite_limits(self):
        end = self.pick(["0", "0", "1", self.constant()])
        self.between(*self.pick([(end, "oo"), (end, "oo"), ("-oo", end), ("-oo", "oo")]))

    def long_limits(self):
        start = self.pick("0; 0; 0; -pi; 1; pi/2; -4")
        stop = self.pick("pi; pi; 2*pi; 2*pi; 3*pi; 5*pi/2; 4; 7; 10; 6*pi")
        if self.names and self.odds(0.35):
            stop = self.parameter() + self.pick("; ; *pi")
        self.between(start, stop)

    # Parts

    def polynomial(self, share=0.3):
        c = self.constant(share)
        return self.pick(["x", "x", "x^2", f"(x + {c})", f"({c}*x + 1)", f"(x^2 - {c})", "x^3"])

    def weight(self):
        return self.pick(["", "", f"{self.polynomial()}*"])

    def wave(self, share=0.6, unit=""):
        rate = self.size(share)
        self.problem.lattices.append(("0", f"6/(abs({rate}{unit}) + 1)"))
        phase = f" + {self.constant(0.4)}" if self.odds(0.12) else ""
        return f"{self.pick('sin; cos')}({rate}{unit}*x{phase})", rate

    def smooth(self):
        kind = self.pick("polynomial; polynomial; polynomial; exponential; wave; bump")
        if kind == "bump":
            self.problem.marks.append("0")
            return self.pick("(1/(x^2 + 1)); (x/(x^2 + 4)); (1/sqrt(x^2 + 1)); (1/(1 + exp(x)))")
        if kind == "exponential":
            return f"exp({self.constant(0.2)}*x)"
        return self.wave(0.2)[0] if kind == "wave" else self.polynomial()

    def kink(self):
        """Return a function whose zeros are known."""
        p, q = self.constant(0.75), self.constant()
        text, *zeros = self.pick(
            [
                *[(f"x - {p}", p)] * 4,
                ("x", "0"),
                (f"{p} - x", p),
                (f"{p}*x + {q}", f"-{q}/{p}"),
                (f"x^2 - {p}", f"sqrt({p})", f"-sqrt({p})"),
                (f"(x - {p})*(x - {q})", p, q),
                (f"exp(x) - {p}", f"log({p})"),
            ]
        )
        self.problem.marks += zeros
        return text

    def corner(self):
        if self.odds(0.7):
            return f"{self.pick('abs; abs; abs; sgn; heaviside; unit_step')}({self.kink()})"
        p, q = self.constant(0.75), self.constant()
        arguments, *marks = self.pick(
            [
                (f"x, {p}", p),
                (f"x - {p}, 0", p),
                (f"x, {p} - x", f"{p}/2"),
                (f"x, {p}, {q}", p, q),
                (f"x^2, {p}*x", "0", p),
                (f"{p}*x, {q}", f"{q}/{p}"),
                (f"abs(x), {p}", "0", p, f"-{p}"),
            ]
        )
        self.problem.marks += marks
        return f"{self.pick('max; min')}_symbolic({arguments})"

    def periodic_corner(self, rate="1"):
        self.problem.lattices.append(("0", f"pi/(4*{rate})"))
        s, c = (f"{name}({'x' if rate == '1' else f'{rate}*x'})" for name in ("sin", "cos"))
        return self.pick(
            f"abs({s}); abs({s}); abs({c}); sgn({s}); sgn({c}); max_symbolic({s}, 0); "
            f"max_symbolic({s}, {c}); heaviside({c}); abs({s})^3; sqrt(1 - {c}^2); abs({s} - {c})"
        )

    # Families

    def polynomials(self):
        self.finite_limits()
        return f"{self.constant()}*{self.polynomial(0.6)}{self.pick(['', '^2', '*x', ' + x'])}"

    def denominator(self):
        """Return a polynomial and its degree. Its zeros are poles."""
        p, q, c = self.constant(), self.size(), self.positive()
        text, degree, *poles = self.pick(
            [
                (f"(x + {q})", 1, f"-{q}"),
                (f"(x - {p})", 1, p),
                (f"(x + {q})^2", 2, f"-{q}"),
                (f"(x^2 + {q})", 2, f"sqrt(-{q})", f"-sqrt(-{q})"),
                (f"(x^2 + {q}^2)", 2, f"I*{q}"),
                (f"(x^2 + {q}^2)^2", 4, f"I*{q}"),
                (f"((x - {p})^2 + {q}^2)", 2, f"{p} + I*{q}"),
                (f"((x - {p})^2 + {c})", 2, f"{p} + I*sqrt({c})"),
                (f"(1 + {q}^2*x^2)", f"2*sgn({q})^2", f"I/{q}"),
                (f"(x^2 + 2*{p}*x + {c})", 2, *(f"-{p} {s} sqrt({p}^2 - {c})" for s in "+-")),
                (f"(x^3 + {c}^3)", 3, f"-{c}"),
                (f"(x^4 + {q}^4)", 4, f"{q}*(1 + I)/sqrt(2)", f"{q}*(I - 1)/sqrt(2)"),
                ("(x^3 + x + 3)", 3, "root_of(t^3 + t + 3, 1)"),
            ]
        )
        self.problem.poles += poles
        self.problem.coincidences += [f"{p}^2 - {c}"] if f"2*{p}*x" in text else []
        return text, degree

    def rational_functions(self):
        factors = [self.denominator() for _ in range(self.pick([1, 1, 2]))]
        bottom = "*".join(text for text, _ in factors)
        # A numerator without real zeros cancels no pole.
        top, degree = self.pick([("1", 0), ("1", 0), ("(x^2 + 7)", 2)])
        if self.odds(0.45):
            self.infinite_limits()
            degrees = " + ".join(str(k) for _, k in factors)
            self.problem.convergence.append(f"{degrees} > {degree + 1}")
        else:
            self.finite_limits()
        return f"{top}/({bottom})"

    def radicals(self):
        p, q, w = self.constant(), self.size(), self.weight()
        self.finite_limits()
        kind = self.pick("line; line; circle; circle; hyperbola; arch; square; tail; elliptic")
        exponent = self.pick("1/2; 1/2; -1/2; 3/2")
        if kind == "line":
            self.problem.marks.append(f"-{q}")
            self.wishes += [f"{end} + {q} > 0" for end in (self.problem.start, self.problem.stop)]
            return f"{w}(x + {q})^({self.pick([exponent, exponent, '1/3', '2/3', '-1/3'])})"
        if kind == "circle":
            self.problem.marks += [q, f"-{q}"]
            self.problem.domain.append(f"{q} != 0")
            self.between(self.pick(["0", "0", f"-{q}"]), self.pick([q, q, f"{q}/2", self.size(1)]))
            return f"{w}({self.pick([f'{q}^2 - x^2', f'1 - x^2/{q}^2'])})^({exponent})"
        if kind == "hyperbola":
            self.problem.marks.append("0")
            self.problem.domain += [f"{q} != 0"] if exponent == "-1/2" else []
            return f"{w}(x^2 + {q}^2)^({exponent})"
        if kind == "arch":
            self.between(p, q)
            self.problem.domain.append(f"{p} != {q}")
            return f"{w}((x - {p})*({q} - x))^({exponent})"
        if kind == "square":
            self.problem.marks += [p, "0"]
            return self.pick(f"{w}sqrt((x - {p})^2); sqrt(x^4 + {p}^2*x^2); ((x - {p})^2)^(1/3)")
        if kind == "tail":
            self.infinite_limits()
            self.problem.poles.append(f"I*{q}")
            self.problem.factor = self.pick(["1", q, f"{q}^2"])
            return f"{self.pick('1; x')}/(x^2 + {q}^2)^({self.pick('3/2; 3/2; 5/2')})"
        c = self.positive()
        self.between("0", self.pick("1; 1; 1/2"))
        return self.pick(
            f"1/sqrt(x^3 + {c}); sqrt(1 - x^4); 1/sqrt(x^4 + {c}); x/sqrt(1 - x^3); "
            f"sqrt({c} + sqrt(x)); 1/sqrt(1 - x^5); 1/((x + {c})*sqrt(x)); 1/({c} + x^(1/3))"
        )

    def powers(self):
        s = self.constant(0.9) if self.odds(0.9) else self.pick("(-999/1000); (-1001/1000); 200")
        kind = self.pick("zero; zero; tail; inner; inner; logarithm; beta; whole")
        problem, end = self.problem, self.size(0.35)
        problem.coincidences += [f"{s} + 1", f"{s} + 2"]
        if kind == "zero":
            self.between("0", end)
            self.confine(f"{end} > 0")
            self.need(f"{s} > -1")
            k = self.pick([0, 0, 1])
            problem.exact = f"{end}^({s} + 1)/({s} + 1) + {k}*{end}^({s} + 2)/({s} + 2)"
            return f"x^{s}" + "*(1 + x)" * k
        if kind == "tail":
            c = self.pick("0; 0; 1; 2")
            self.between(end, "oo")
            self.confine(f"{end} > 0")
            self.need(f"{s} > 1")
            problem.exact = f"({end} + {c})^(1 - {s})/({s} - 1)"
            return f"(x + {c})^(-{s})"
        if kind == "inner":
            self.between(self.pick("1; 1; 2; 1/3"), end if end != "1" else "3")
            self.confine(f"{end} > 0")
            return self.pick(f"{self.weight()}x^{s}; x*(x^2 + 1)^{s}; log(x)*x^{s}; (2*x + 1)^{s}")
        if kind == "logarithm":
            k = self.pick([1, 1, 2, 3])
            self.need(f"{s} > -1")
            problem.exact = f"(-1)^{k}*factorial({k})/({s} + 1)^{k + 1}"
            return f"x^{s}*log(x)^{k}"
        if kind == "beta":
            t = self.pick(["1", "2", "(1/2)", self.constant()])
            self.need(f"{s} > -1", f"{t} > -1")
            problem.exact = f"beta({s} + 1, {t} + 1)"
            return f"x^{s}*(1 - x)^{t}"
        self.between("0", "oo")
        self.need(f"{s} > 1")
        problem.exact = f"1/(2*({s} - 1))"
        return f"x/(1 + x^2)^{s}"

    def exponentials(self):
        kind = self.pick("finite; finite; moment; moment; damped; damped; logistic; bell")
        problem, r = self.problem, self.size(0.8)
        if kind == "finite":
            self.finite_limits()
            growth = self.pick(f"exp({r}*x); exp(-{r}*x); cosh({r}*x); sinh(x/{r}); 2^({r}*x)")
            return self.pick([f"{self.weight()}{growth}", f"{growth}*{self.wave()[0]}"])
        if kind == "logistic":
            self.infinite_limits() if self.odds(0.6) else self.finite_limits()
            problem.marks.append("0")
            self.confine(f"{r} > 0")
            return self.pick(
                f"exp(x)/({r} + exp(x))^2; 1/cosh({r}*x); 1/cosh({r}*x)^2; 1/(exp(x) + {r}*exp(-x))"
            )
        self.between("0", "oo")
        self.need(f"{r} > 0")
        if kind == "moment":
            k, end = self.pick([0, 0, 1, 2, 3]), self.pick(["0", "0", self.constant()])
            self.between(end, "oo")
            problem.exact = f"factorial({k})*exp(-{r}*{end})/{r}^{k + 1}"
            return f"(x - {end})^{k}*exp(-{r}*x)"
        if kind == "bell":
            k = self.pick([1, 1, 3, 0])
            problem.exact = f"gamma(({k} + 1)/2)/(2*{r}^(({k} + 1)/2))"
            return f"x^{k}*exp(-{r}*x^2)"
        w, k = self.constant(), self.pick([0, 0, 1])
        name, part = self.pick([("cos", "real_part"), ("sin", "imag_part")])
        problem.domain += [f"{w}^2 + max({r}, 0) > 0"] if name == "sin" else []
        problem.exact = f"{part}(1/({r} - I*{w})^{k + 1})"
        return f"x^{k}*exp(-{r}*x)*{name}({w}*x)"

    def waves(self):
        if self.names and self.odds(0.5):
            self.names = ["n", "m"][: len(self.names)]
        unit = self.pick("; ; ; *pi; *pi/2")
        self.finite_limits() if unit else self.long_limits()
        (first, k), (second, j) = self.wave(0.9, unit), self.wave(0.7, unit)
        self.problem.coincidences += [f"{k} - {j}", f"{k} + {j}", f"2*{k} - {j}", f"2*{k} + {j}"]
        return self.pick(
            [
                *[f"{self.weight()}{first}", f"{first}*{second}"] * 3,
                f"{self.weight()}{first}^2",
                f"{first}^2*{second}",
                f"x*{first}*{second}",
                f"{self.corner()}*{first}",
            ]
        )

    def circular_fractions(self):
        self.long_limits()
        self.problem.lattices.append(("0", "pi/2"))
        w, p, c = self.pick("sin(x); cos(x); cos(x); cos(2*x)"), self.constant(0.9), self.positive()
        top = self.pick("1; 1; 1; cos(x)^2; (2 + sin(x))")
        if self.odds(0.45):
            return top + self.pick(
                f"/(1 + {c} + {w}); /(1 + {p}^2*{w}^2); /(2 + {p}^2 + {w}); /(1 + sin(x)^4); "
                f"/(3 + sin(x) + {c}*cos(x)/4); /(5 - 4*{w})^2; /({c}*cos(x)^2 + sin(x)^2)"
            )
        # A whole period meets every zero of the denominator.
        self.between(*self.pick([("0", "2*pi"), ("-pi", "pi"), ("0", "4*pi"), ("1", "9")]))
        bottom, relation = self.pick(
            [
                (f"({p} + {c}*{w})", f"{p}^2 > {c}^2"),
                (f"(1 + {p}*{w})", f"{p}^2 < 1"),
                (f"(1 + {p}*{w})^2", f"{p}^2 < 1"),
                (f"(1 - 2*{p}*{w} + {p}^2)", f"{p}^2 != 1"),
                (f"({p}^2*cos(x)^2 + {c}*sin(x)^2)", f"{p} != 0"),
                (f"(1 + {p}*{w}^2)", f"{p} > -1"),
            ]
        )
        self.need(relation)
        return f"{self.pick('1; 1; (2 + sin(x))')}/{bottom}"

    def inverse_functions(self):
        p, q, w = self.constant(), self.size(), self.weight()
        self.finite_limits()
        self.problem.marks.append("0")
        kind = self.pick("line; line; whole; whole; bounded; logarithm")
        if kind == "line":
            self.problem.marks.append(f"-{q}")
            self.wishes += [f"{end} + {q} > 0" for end in (self.problem.start, self.problem.stop)]
            return w + self.pick(f"log(x + {q}); log(abs(x + {q})); log((x + {q})^2)")
        if kind == "whole":
            return w + self.pick(
                f"arctan({p}*x); arctan({p}/x); arccot(x); arcsinh({p}*x); log(x^2 + {p}^2); "
                f"arctan(x/{q}); log(x + sqrt(x^2 + 1))"
            )
        if kind == "bounded":
            self.between(self.pick(["0", f"-{q}"]), self.pick([q, f"{q}/2"]))
            self.problem.domain.append(f"{q} != 0")
            return f"{w}{self.pick('arcsin; arccos; arctanh')}(x/{q})"
        self.between(self.pick("0; 1"), self.pick([q, "e", "2"]))
        self.confine(f"{q} > 0")
        return self.pick(f"{w}log(x)^2; {w}log({q}*x); log(x)/sqrt(x); sqrt(x)*log(x)")

    def corners(self):
        self.finite_limits()
        first = self.corner()
        if self.odds(0.2):
            return f"{first}{self.pick('*;  + ;  - ')}{self.corner()}"
        return f"{first}*{self.smooth()}" if self.odds(0.55) else first

    def periodic_corners(self):
        if self.odds(0.2):
            r, k = self.size(0.8), self.positive()
            self.between("0", "oo")
            self.need(f"{r} > 0")
            name, self.problem.exact = self.pick(
                [
                    ("abs", f"{k}*coth(pi*{r}/(2*{k}))/({r}^2 + {k}^2)"),
                    ("sgn", f"tanh(pi*{r}/(2*{k}))/{r}"),
                    ("heaviside", f"1/({r}*(1 + exp(-pi*{r}/{k})))"),
                ]
            )
            return f"exp(-{r}*x)*{name}(sin({k}*x))"
        self.long_limits()
        corner = self.periodic_corner(self.pick(["1", "1", "1", "2", "pi", self.size()]))
        factor = self.pick([self.polynomial(0.7), "exp(-x)", "cos(x)", self.constant()])
        return f"{factor}*{corner}" if self.odds(0.6) else corner

    def corners_with_tails(self):
        self.infinite_limits()
        p, r = self.constant(), self.size(0.4)
        self.problem.marks += ["0", p]
        if self.odds(0.4):
            self.need(f"{r} > 0")
            return f"{self.pick('; ; x*; x^2*')}exp(-{r}*abs(x - {p}))"
        if self.odds(0.3):
            self.between("-oo", self.pick(["oo", self.constant(0.9)]))
            return f"{self.weight()}{self.pick('heaviside; unit_step')}(x - {p})*exp(-x)"
        decay = self.pick("exp(-abs(x)); exp(-abs(x)); 1/(x^2 + 1)^2; exp(x)/(1 + exp(x))^2")
        self.problem.marks.append(q := self.constant())
        corner = self.pick(
            f"abs(x - {q}); sgn(x - {q}); unit_step({q} - x); max_symbolic(x - {q}, 0); "
            f"min_symbolic(x, {q})"
        )
        return f"{corner}*{decay}"

    def complex_poles(self):
        self.infinite_limits() if self.odds(0.6) else self.finite_limits()
        if self.names and self.odds(0.3):
            self.names, self.problem.properties["a"] = [], "imaginary"
            c = self.positive()
            self.problem.start = self.pick("0; -1; -oo")
            self.problem.stop = self.pick("1; 2; oo")
            body, *self.problem.poles = self.pick(
                [
                    (f"1/(x^2 - {c}^2*a^2)", f"{c}*a"),
                    (f"1/((x - a)*(x - {c}*I))", "a"),
                    (f"1/((x - a)*(x^2 + {c}))", "a"),
                    (f"exp(a*x - {c}*abs(x))",),
                ]
            )
            self.problem.marks.append("0")
            self.problem.domain += ["abs(a) < 4"] if "exp" in body else []
            return body
        p, q = self.constant(0.9), self.constant()
        first = self.pick(f"I*{p}; I*{p}; {q} + I*{p}; {p} + I; I*({p} - 1)")
        second = self.pick(f"I; -I; 1 + 2*I; I*{q}")
        self.problem.poles += [first, second]
        self.problem.coincidences += [f"{p} - 1", f"{p} + 1", f"{p} - {q}"]
        return f"1/((x - ({first}))*(x - ({second})){self.pick('; ; ^2')})"

    def divergent(self):
        c, p = self.positive(), self.constant()
        self.problem.convergence.append("0 > 1")
        body, *limits = self.pick(
            [
                (f"1/sqrt(x^2 + {c})", p, "oo"),
                (f"x/(x^2 + {c})", "-oo", "oo"),
                (f"{self.pick('sin; cos')}({c}*x)", p, "oo"),
                (f"abs(sin({c}*x))", "0", "oo"),
                (f"tan(x){self.pick('; ^2')}", "0", self.pick("2; pi; pi/2")),
                ("1/(x*log(x))", self.pick("1/2; 1; 2"), "oo"),
                (f"1/abs(x - {p})", f"{p} - {c}", f"{p} + 1"),
                (f"1/(exp({c}*x) - 1)", "0", self.pick("1; oo")),
                (f"(x - {p})^(-3/2)", p, f"{p} + {c}"),
                (f"1/(1 {self.pick('+; -')} cos(x))", "0", "4"),
                (f"heaviside(x - {p})", "0", "oo"),
                (f"log(x)/x^{self.pick('1; 2')}", "0", c),
                (f"exp(-{c}*x)", "-oo", p),
            ]
        )
        self.between(*limits)
        return body

    def extreme(self, sign=None):
        """Return a positive constant, which is huge or tiny."""
        orders = self.pick([9, 17, 20, 30, 40, 60, 100, 200, 310, 400, 1000, 3000])
        self.problem.orders += orders
        sign = self.pick(["", "-"]) if sign is None else sign
        if self.odds(0.25):
            return f"exp({sign}{5 * orders // 3})"
        return f"({self.pick('; ; 3*')}10^({sign}{orders}))"

    def scales(self):
        """Return an integrand with two very different scales, and a known antiderivative."""
        tiny, c, problem = self.extreme("-"), self.pick("(1/3); (1/2); (2/3)"), self.problem
        k, p = self.positive(), self.constant()
        if self.odds(0.3):
            body = self.pick(
                f"x^2 + {k}; 1/(x^2 + {k}); exp({k}*x); sqrt(x + {k}); cos(x/{k}/5); log(x + 2); "
                f"1/(x + {k}); abs(x - 5); 1/(2 + cos(x)); 1/sqrt(x^2 + {k})"
            )
            problem.orders += 20
            self.between(c, f"{c} + {tiny}")
            # Over so short a range the midpoint rule is right to 13 digits.
            problem.exact = tiny + "*(" + re.sub(r"\bx\b", f"({c} + {tiny}/2)", body) + ")"
            return body
        body, start, stop, problem.exact = self.pick(
            [
                (
                    f"{p} + {tiny}/((x - {c})^2 + {tiny}^2)",
                    *("0", "1", f"{p} + arctan((1 - {c})/{tiny}) + arctan({c}/{tiny})"),
                ),
                (f"1/((x - {p})^2 + {tiny})", "-oo", "oo", f"pi/sqrt({tiny})"),
                (f"1/(x + {tiny})", "0", k, f"log(1 + {k}/{tiny})"),
                (f"1/sqrt(x^2 + {tiny}^2)", "0", k, f"arcsinh({k}/{tiny})"),
                (f"x^3 + {tiny}", f"-{k}", k, f"2*{k}*{tiny}"),
                (f"{p}*sin(x) + {tiny}*x", "0", "2*pi", f"2*pi^2*{tiny}"),
                (f"exp(-abs(x - {p})/{tiny})", "-oo", "oo", f"2*{tiny}"),
                (f"sgn(x - {tiny})", f"-{k}", k, f"-2*{tiny}"),
                (f"heaviside(x - {c})*heaviside({c} + {tiny} - x)", "0", k + " + 1", tiny),
                (f"1/(x*(1 + log({tiny}*x)^2))", "0", "oo", "pi"),
                (f"1/(1 + {tiny} + cos(x))", "0", "2*pi", f"2*pi/sqrt({tiny}*(2 + {tiny}))"),
                (f"1/(x - 1 - {tiny})^2", "0", "1", f"1/({tiny}*(1 + {tiny}))"),
                (f"x^({tiny} - 1)", "0", "1", f"1/{tiny}"),
                (f"exp(-{tiny}*x)*cos({k}*x)", "0", "oo", f"{tiny}/({tiny}^2 + {k}^2)"),
                (f"1/(x^2 + {k}^2)", f"1/{tiny}", "oo", f"arctan({k}*{tiny})/{k}"),
                ("sin(x)^2", "0", f"1/{tiny}", f"1/(2*{tiny}) - sin(2/{tiny})/4"),
                (f"1/(x - 1 + {tiny})^2", "0", "1", ""),
                (f"{tiny}/x + x", "0", k, ""),
            ]
        )
        problem.convergence += [] if problem.exact else ["0 > 1"]
        self.between(start, stop)
        return body

    # The whole problem

    def disguise(self):
        """Bring in a factor, a change of scale or the other order of the limits."""
        problem = self.problem
        if self.names and problem.factor == "1" and self.odds(0.12):
            problem.factor = self.pick(FUNCTIONS_OF_PARAMETERS).replace("@", self.pick(self.names))
            problem.coincidences.append(problem.factor)
        if not problem.orders and self.odds(0.1):
            way = self.pick("factor; factor; shift; width; width")
            if way == "factor":
                problem.factor = f"{self.extreme()}*{problem.factor}".removesuffix("*1")
            elif way == "shift":
                problem.shift = f"({self.pick('; -')}{self.extreme()})"
            else:
                problem.width = self.extreme()

    def assume(self):
        problem, names, facts = self.problem, self.problem.parameters, []
        if problem.properties:
            problem.solutions["a"] = ["I*u"]
            return
        is_willing = self.odds(0.55)
        if is_willing:
            wishes = (wish for wish in self.wishes if symbols(parsed(wish)))
            facts += [wish for wish in wishes if symbols(parsed(wish)) <= set(names)]
            # Few users assume something of a function's value.
            facts = [fact for fact in facts if not re.search(r"[a-z]{2}\(", fact)]
        for name in names:
            if name in INTEGERS:
                problem.properties[name] = self.pick("integer; integer; integer; even; odd")
            if self.odds(0.15 if facts else 0.5):
                facts += (
                    self.pick(INTEGER_BOUNDS if name in INTEGERS else BOUNDS)
                    .replace("@", name)
                    .split(" & ")
                )

        def spelt(text):
            return text.replace("@", names[0]).replace("#", names[-1])

        if len(names) == 2 and self.odds(0.3):
            facts += spelt(self.pick(INEQUALITIES)).split(" & ")
        elif names and self.odds(0.25 if len(names) == 2 else 0.05):
            equation, solutions = self.pick(EQUATIONS_IN_TWO if len(names) == 2 else EQUATIONS)
            facts.append(spelt(equation))
            problem.solutions[names[-1]] = spelt(solutions).split("; ")
        problem.relations = list(dict.fromkeys(facts))


FAMILIES = {
    Draw.polynomials: 6,
    Draw.rational_functions: 12,
    Draw.radicals: 12,
    Draw.powers: 8,
    Draw.exponentials: 9,
    Draw.waves: 10,
    Draw.circular_fractions: 6,
    Draw.inverse_functions: 7,
    Draw.corners: 12,
    Draw.periodic_corners: 5,
    Draw.corners_with_tails: 4,
    Draw.complex_poles: 3,
    Draw.divergent: 2,
    Draw.scales: 4,
}


def drawn(chance):
    """Return a problem. Its assumptions may contradict each other."""
    draw = Draw(chance)
    (family,) = chance.choices(list(FAMILIES), list(FAMILIES.values()))
    problem = draw.problem
    problem.body = family(draw)
    if draw.odds(0.1):
        draw.between(problem.stop, problem.start)
        problem.exact = problem.exact and f"-({problem.exact})"
    draw.disguise()
    draw.assume()
    # A family draws some constants that it does not use.
    known = set(problem.parameters)
    for texts in (problem.marks, problem.coincidences, problem.domain):
        texts[:] = [text for text in dict.fromkeys(texts) if symbols(parsed(text)) <= known]
    problem.lattices = [pair for pair in problem.lattices if symbols(parsed(pair[1])) <= known]
    return problem
