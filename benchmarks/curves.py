"""Time the functions on curves beside Sage's own and Singular's, each from a fresh field."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from statistics import geometric_mean
from typing import Any

from sage.all import GF, QQ, FunctionField, Infinity
from sage.libs.singular.function import lib, singular_function
from timing import fresh_time

import trager_sage

LIMIT = 3
"""A peer that takes longer counts as taking this, so the ratios are lower bounds."""

# Each is totally ramified above 0 and infinity, so those two places differ by a torsion class.
CURVES = [
    "y^2 + x*y + x^5 + x",
    "y^2 + x*y + x^13 + 3*x^2 + x",
    "y^2 + x^3*(x + 1)^2*(x^4 + 2)",
    "y^3 + x*y + x^4 + x",
    "y^3 + x^2*y + x^7 + x^2",
    "y^4 + x*y + x^5 + 2*x",
    "y^4 + x^3*y + x^7 + x^3",
    "y^5 + x*y + x^3 + x",
    "y^5 + x^2*y + x^7 + x^2",
    "y^6 + x*y + x^5 + x",
    "y^7 + x^2*y + x^4 + x^2",
    "y^8 + x*y + x^3 + x",
    "y^8 + x^3*y + x^5 + x^3",
]


# After Böhm, Decker, Laplagne and Pfister, "Computing integral bases via localization and Hensel
# lifting": singularities of the types A and D, ordinary multiple points, and van Hoeij's curve.
SINGULAR_CURVES = [
    "y^3 + x^3*y + x^5",
    "y^4 + 2*x^3*y^2 + x^6 + x^5*y",
    "(y^2 - x^3)^2*(y^2 + x^3) + x^10",
    *(f"y^2 + x^{k + 1} + y^{d}" for k, d in ((5, 10), (5, 100), (50, 60), (50, 100), (90, 100))),
    *(f"x*(x^{k - 2} + y^2) + y^{d}" for k, d in ((5, 10), (5, 100), (50, 60), (50, 100))),
    *(
        " * ".join(f"(y - {i}*x)" for i in range(1, k + 1)) + f" + x^{d} + y^{d}"
        for k, d in ((5, 10), (8, 15), (10, 20))
    ),
    "(y^4 + 2*x^3*y^2 + x^6 + x^5*y)^3 + x^11*y^11",
    "y^40 + x*y^13 + x^4*y^5 + x^5 + 2*x^4 + x^3",
    "(y^2 - x^2 + 1)*(y^2 - 2*x^2 - 3)*(y - x^2) + (x^2 - 2)^2*(x^2 + 4)^2",
]


def field_of(text: str, constants: Any) -> Any:
    line = FunctionField(constants, "x")
    return line.extension(line["y"](constants["x"]["y"](constants["x,y"](text))), "y")


def our_places(field: Any) -> list[Any]:
    return [trager_sage.places_above(field, point)[0] for point in (0, Infinity)]


def sages_places(field: Any) -> list[Any]:
    line = field.base_field()
    below = [
        line.maximal_order().ideal(line.gen()).place(),
        line.maximal_order_infinite().ideal(1 / line.gen()).place(),
    ]
    return [field.places_above(place)[0].divisor() for place in below]


def space(places: list[Any]) -> Any:
    return 17 * places[1] - 2 * places[0]


def sages_order(field: Any) -> int:
    """Sage has no such function. It is told that the order divides the degree."""
    zero, pole = sages_places(field)
    return next(m for m in field.degree().divisors() if (m * (zero - pole)).dimension())


def our_order(field: Any) -> Any:
    zero, pole = our_places(field)
    return trager_sage.torsion_order(zero - pole)


TASKS = {
    "genus": (trager_sage.genus, lambda field: field.genus()),
    "integral_basis": (trager_sage.integral_basis, lambda field: field.maximal_order().basis()),
    "riemann_roch_basis": (
        lambda field: trager_sage.riemann_roch_basis(space(our_places(field))),
        lambda field: space(sages_places(field)).basis_function_space(),
    ),
    "torsion_order": (our_order, sages_order),
}


def seconds(prepare: Any, warm_up: Any, work: Any) -> float:
    """A forked process first runs another curve, so that it has copied the pages that it needs."""
    return fresh_time(lambda: (work(warm_up()), prepare())[1], work, LIMIT + 1) or LIMIT


def singulars_basis(polynomial: Any) -> Any:
    return singular_function("integralBasis")(polynomial, 2)


def beside_singular() -> None:
    lib("integralbasis.lib")
    ring, small, ratios = QQ["x,y"], "y^3 + x^2*y + x^4", []
    for text in (*CURVES, *SINGULAR_CURVES):
        fields = (partial(field_of, curve, QQ) for curve in (text, small))
        ours = seconds(*fields, trager_sage.integral_basis)
        polynomials = (partial(ring, curve) for curve in (text, small))
        try:
            ratios.append(seconds(*polynomials, singulars_basis) / ours)
        except RuntimeError:
            print(f"{text[:48]:48} {1000 * ours:8.1f} ms, and Singular fails", flush=True)
            continue
        print(f"{text[:48]:48} {1000 * ours:8.1f} ms, ratio {ratios[-1]:.1f}", flush=True)
    print(f"Singular's integralBasis: mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}")


def beside_sage() -> None:
    ratios = defaultdict(list)
    for constants in (QQ, GF(101)):
        for work in (work for pair in TASKS.values() for work in pair):
            work(field_of("y^3 + x^2*y + x^4 + 2*x^2", constants))
        warm_up = partial(field_of, "y^3 + x*y + x^2 + 3*x", constants)
        for text in CURVES:
            prepare = partial(field_of, text, constants)
            for name, pair in TASKS.items():
                ours, theirs = (seconds(prepare, warm_up, work) for work in pair)
                ratios[name, constants].append(theirs / ours)
            print(
                f"{text:32}", *(f"{ratios[name, constants][-1]:7.1f}" for name in TASKS), flush=True
            )
    for (name, constants), found in ratios.items():
        print(f"{name} over {constants}: mean {geometric_mean(found):.1f}, least {min(found):.1f}")


if __name__ == "__main__":
    beside_singular()
    beside_sage()
