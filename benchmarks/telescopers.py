"""Time telescopers beside the same linear algebra on derivatives that were never reduced."""

from __future__ import annotations

from typing import Any
from unittest.mock import patch

from timing import fresh_time

import trager_sage
from trager_sage.integration.differential import Differential
from trager_sage.integration.hermite import hermite_reduce
from trager_sage.special import telescoper

LIMIT = 60


def from_the_derivative(family: Any) -> None:
    """Differentiate the last derivative itself, whose poles keep growing."""
    family.last = family._derived(family.last) if family.remainders else family._first
    family.remainders.append(hermite_reduce(Differential.of_function(family.last))[1].function())


def ours(text: str) -> Any:
    return trager_sage.telescoper(text, "x", "t", certificate=False)


def unreduced(text: str) -> Any:
    with patch.object(telescoper._Family, "extend", from_the_derivative):
        return ours(text)


def main() -> None:
    ours("1/sqrt(x^3 + t)")
    for genus in range(1, 6):
        text = f"1/sqrt(x^{2 * genus + 1} + t*x^2 + x + t + 1)"
        first, second = (fresh_time(text.strip, work, LIMIT) for work in (ours, unreduced))
        if first is None:
            print(f"genus {genus}: over {LIMIT} s")
            continue
        ratio = f"{second / first:.1f}" if second else f"over {LIMIT / first:.0f}"
        print(f"genus {genus}: {1000 * first:9.1f} ms, ratio {ratio}", flush=True)


if __name__ == "__main__":
    main()
