"""Time the integrands of problems.txt, beside FriCAS and Sage's default, where installed."""

from __future__ import annotations

import re
import shutil
import subprocess
import time
from pathlib import Path
from statistics import geometric_mean

from sage.all import SR
from timing import fresh_time

import trager_sage
from trager_sage.interface.inputs import to_expression

LIMIT = 10
WARM_UP = ["1/(x^3 + 7)", "x/sqrt(x^4 + x + 1)", "sqrt(x^2 + a)", "(x^3 + 1)^(1/3)"]
X = SR.symbol("x")


def ours(integrand: object) -> object:
    result = trager_sage.antiderivative(integrand, X)
    return result.is_elementary() and result.expression()


def our_time(text: str) -> float | None:
    return fresh_time(
        lambda: (ours(to_expression(WARM_UP[0])), to_expression(text))[1], ours, LIMIT
    )


def sages_time(text: str) -> float | None:
    """An unevaluated integral is no verdict, so it counts as a miss."""

    def work(integrand: object) -> None:
        if "integrate" in str(SR(integrand).integrate(X, algorithm="maxima")):
            raise ValueError("unevaluated")

    try:
        return fresh_time(lambda: (work(1 / (X**3 + 7)), to_expression(text))[1], work, LIMIT)
    except (ValueError, RuntimeError):
        return None


def fricas_time(text: str) -> float | None:
    """FriCAS reads its own clock, after a warm-up, so that its start and loading do not count."""
    clock = "GET_-INTERNAL_-REAL_-TIME()$Lisp"
    lines = [f"integrate({f}, x);" for f in WARM_UP]
    lines += [f"f := {text};", f"t := integer({clock});", "r := integrate(f, x);"]
    lines += [f"t := integer({clock}) - t; u := integer(INTERNAL_-TIME_-UNITS_-PER_-SECOND$Lisp);"]
    lines += ['output concat(["took ", string t, " of ", string u])', ")quit"]
    command = ["timeout", "--signal=KILL", str(LIMIT + 3), "fricas", "-nosman"]
    output = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True).stdout
    found = re.search(r"took (\d+) of (\d+)", output)
    return max(int(found[1]), 1) / int(found[2]) if found and "Error" not in output else None


def main() -> None:
    lines = Path(__file__).with_name("problems.txt").read_text().splitlines()
    peers = {"Maxima": sages_time, **({"FriCAS": fricas_time} if shutil.which("fricas") else {})}
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    for text in WARM_UP:
        ours(to_expression(text))
    problems, start = [line for line in lines if not line.startswith("#")], time.monotonic()
    for text in problems:
        seconds = our_time(text)
        assert seconds is not None, f"no answer for {text}"
        cells = []
        for name, timer in peers.items():
            theirs = timer(text)
            ratios[name] += [theirs / seconds] if theirs else []
            cells.append(f"{name} " + (f"{theirs / seconds:8.1f}" if theirs else "    miss"))
        print(f"{1000 * seconds:7.1f} ms", *cells, text[:50], sep="  ", flush=True)
    for name, found in ratios.items():
        mean = f"{geometric_mean(found):.1f}" if found else "none"
        print(f"{name}: answers {len(found)} of {len(problems)}; its time / ours: {mean}")
    print(f"The run took {time.monotonic() - start:.0f} s.")


if __name__ == "__main__":
    main()
