"""Time, memory and the size of the answer, at a usual size and at ten times that."""

from __future__ import annotations

import resource
import time
from functools import partial
from math import log
from random import Random

import trager_sage
from trager_sage.interface.parser import parse
from trager_sage.interface.supervision import run


def dense(degree: int, digits: int = 1) -> str:
    chance = Random(degree)
    terms = (f"{chance.randrange(10 ** (digits - 1), 10**digits)}*x^{i}" for i in range(degree))
    return f"(x^{degree} + {' + '.join(terms)})"


def pell(order: int) -> str:
    """The places at infinity of y^2 = A^2 - 1 differ by a class whose order is the degree of A."""
    return f"({parse(dense(order)).diff()})/sqrt({(parse(dense(order)) ** 2 - 1).expand()})"


FAMILIES = {
    "torsion order": (15, 151, pell),
    "multiplicity of a pole": (10, 100, lambda n: f"1/((x - 2)^{n}*sqrt(x^2 + 1))"),
    "degree of a denominator": (20, 200, lambda n: f"(x + 1)/{dense(n)}"),
    "radical terms": (3, 30, lambda n: " + ".join(f"sqrt(x^2 + {k + 1})" for k in range(n))),
    "digits": (3, 30, lambda n: f"{dense(3, n)}/({dense(1, n)}^2*sqrt({dense(2, n)}))"),
}


def measure(text: str) -> tuple[float, int, int]:
    """Return the seconds, the growth of the peak memory in MB, and the characters of the answer."""
    trager_sage.integrate("1/(x^3 + x + 7) + sqrt(x^2 + 77)/x")
    integrand, peak = parse(text), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    start = time.perf_counter()
    answer = trager_sage.integrate(integrand)
    seconds = time.perf_counter() - start
    megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peak) // 1024
    return seconds, megabytes, len(str(answer))


def main() -> None:
    for name, (*sizes, family) in FAMILIES.items():
        small, large = (run(partial(measure, family(size)), 120) for size in sizes)
        exponent = log(large[0] / small[0]) / log(large[2] / small[2])
        print(
            f"{name} {sizes}: {1000 * small[0]:.1f} and {1000 * large[0]:.1f} ms, "
            f"{small[1]} and {large[1]} MB, {small[2]} and {large[2]} characters; "
            f"time grows as the answer to the power {exponent:.2f}"
        )


if __name__ == "__main__":
    main()
