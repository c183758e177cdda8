"""Time and memory, from a usual size to ten times that."""

from __future__ import annotations

import resource
import time
from collections.abc import Callable, Mapping
from functools import partial
from math import log
from random import Random
from statistics import linear_regression

import trager_sage
from trager_sage.interface.inputs import to_expression
from trager_sage.interface.supervision import run


def dense(degree: int, digits: int = 1) -> str:
    chance = Random(degree)
    terms = (f"{chance.randrange(10 ** (digits - 1), 10**digits)}*x^{i}" for i in range(degree))
    return f"(x^{degree} + {' + '.join(terms)})"


def pell(order: int) -> str:
    """The places at infinity of y^2 = A^2 - 1 differ by a class whose order is the degree of A."""
    polynomial = to_expression(dense(order))
    return f"({polynomial.diff()})/sqrt({(polynomial**2 - 1).expand()})"


def on_curve(degree: int) -> str:
    """The derivative of x*y + log(y), and after a semicolon its curve."""
    slope = f"(-(y + 3*x^2)/({degree}*y^{degree - 1} + x))"
    return f"y + (x + 1/y)*{slope}; y^{degree} + x*y + x^3 + 2"


def with_parameters(count: int) -> str:
    return f"({' + '.join(f'a{i}*x^{i}' for i in range(1, count))})/((x + a0)*sqrt(x^2 + 1))"


FAMILIES = {
    "Degree of the curve": (3, on_curve),
    "Degree of a denominator": (20, lambda n: f"(x + 1)/{dense(n)}"),
    "Genus": (2, lambda g: f"x^{2 * g}/sqrt({dense(2 * g + 1)})"),
    "Torsion order": (15, pell),
    "Digits of coefficients": (3, lambda n: f"{dense(3, n)}/({dense(1, n)}^2*sqrt({dense(2, n)}))"),
    "Parameters": (3, with_parameters),
    "Multiplicity of a pole": (10, lambda n: f"1/((x - 2)^{n}*sqrt(x^2 + 1))"),
}
MULTIPLES = (1, 2, 5, 10)


def measure(text: str) -> tuple[float, int]:
    """Return the seconds, and the growth of the peak memory in MB."""
    trager_sage.integrate("1/(x^3 + x + 7) + sqrt(x^2 + 77)/x")
    integrand, *curve = map(to_expression, text.split(";"))
    peak, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.perf_counter()
    trager_sage.integrate(integrand, "x", curve=curve[0] if curve else None)
    seconds = time.perf_counter() - start
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak) // 1024


def report(families: Mapping[str, tuple[int, Callable[[int], str]]]) -> None:
    for name, (size, family) in families.items():
        found = [run(partial(measure, family(size * k)), 120) for k in MULTIPLES]
        fit = linear_regression([log(k) for k in MULTIPLES], [log(s) for s, _ in found])
        times = ", ".join(f"{1000 * seconds:.0f}" for seconds, _ in found)
        print(f"{name:23} {size:<5} {times:21} {found[-1][1]:<8} {fit.slope:.1f}", flush=True)


if __name__ == "__main__":
    report(FAMILIES)
