"""Time class numbers beside Sage's fastest method for each kind of curve."""

from __future__ import annotations

from typing import Any

from sage.all import GF, EllipticCurve, HyperellipticCurve, next_prime
from timing import fresh_time

import trager_sage

MOST = 50
"""A peer is stopped after a little more than so many times our own time."""


def elliptic(size: int, constant: int = 5) -> Any:
    return EllipticCurve(GF(size, "s"), [1, constant])


def hyperelliptic(size: int, genus: int, constant: int = 1) -> Any:
    x = GF(size, "s")["x"].gen()
    return HyperellipticCurve(x ** (2 * genus + 1) + 3 * x + constant)


def plane(size: int, n: int, m: int, constant: int = 1) -> Any:
    x, y = GF(size, "s")["x,y"].gens()
    return trager_sage.function_field(y**n + x * y + x**m + constant * x**2 + 1)


PEERS = {
    elliptic: lambda curve: curve.cardinality(),
    hyperelliptic: lambda curve: curve.frobenius_polynomial()(1),
    plane: lambda field: field.L_polynomial()(1),
}
CURVES = [
    *((elliptic, next_prime(2**bits)) for bits in (10, 30, 61, 128)),
    *((hyperelliptic, size, 2) for size in (101, 7**4, 3001, 10**6 + 3)),
    *((hyperelliptic, 101, genus) for genus in (3, 5)),
    (hyperelliptic, 10007, 3),
    *((plane, size, 3, 4) for size in (5, 11, 31, 101, 1009)),
    *((plane, 5, n, m) for n, m in ((5, 3), (3, 7), (3, 8), (4, 7), (3, 11))),
]


def seconds(work: Any, limit: float, kind: Any, *sizes: int) -> float | None:
    """A forked process first runs a tiny curve of the kind, so that it has loaded what it needs."""
    tiny = {elliptic: (101, 7), hyperelliptic: (101, 2, 2), plane: (2, 3, 4, 0)}[kind]
    return fresh_time(lambda: (work(kind(*tiny)), kind(*sizes))[1], work, limit)


def main() -> None:
    for kind, *sizes in CURVES:
        ours = seconds(trager_sage.class_number, 60, kind, *sizes) or 60
        theirs = seconds(PEERS[kind], int(MOST * ours) + 3, kind, *sizes)
        ratio = f"{theirs / ours:.1f}" if theirs else f"over {MOST}"
        genus = trager_sage.genus(kind(*sizes))
        curve = f"{kind.__name__:14} q {float(sizes[0]):<8.4g} genus {genus!s:2}"
        print(f"{curve} {1000 * ours:9.1f} ms, ratio {ratio}", flush=True)


if __name__ == "__main__":
    main()
