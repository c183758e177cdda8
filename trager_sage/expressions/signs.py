"""Sets of the signs that a value may have, and their arithmetic."""

from __future__ import annotations

from collections.abc import Iterable

Signs = frozenset[int]
"""Some of -1, 0, 1 and ``COMPLEX``."""

COMPLEX = 2
"""The sign of a number that is not real."""
NEGATIVE, NULL, POSITIVE = (frozenset([sign]) for sign in (-1, 0, 1))
NOT_NEGATIVE, NOT_POSITIVE = NULL | POSITIVE, NULL | NEGATIVE
REAL = NOT_NEGATIVE | NEGATIVE
ANY = REAL | {COMPLEX}
NOT_ZERO = ANY - NULL
RELATIONS = {
    "<": NEGATIVE,
    "<=": NOT_POSITIVE,
    "==": NULL,
    "!=": NOT_ZERO,
    ">=": NOT_NEGATIVE,
    ">": POSITIVE,
}


def opposite(signs: Signs) -> Signs:
    """Return the signs of the negative."""
    return frozenset(sign if sign == COMPLEX else -sign for sign in signs)


def of_product(left: Signs, right: Signs) -> Signs:
    """Return the signs that a product may have."""
    if COMPLEX in left and COMPLEX in right:
        return NOT_ZERO | (left | right) & NULL
    return frozenset(COMPLEX if abs(a * b) == COMPLEX else a * b for a in left for b in right)


def of_sum(terms: Iterable[Signs]) -> Signs:
    """Return the signs that a sum may have."""
    parts = list(terms)
    union = frozenset[int]().union(*parts)
    if COMPLEX in union:
        is_off_axis = [part for part in parts if COMPLEX in part] == [{COMPLEX}]
        return frozenset([COMPLEX]) if is_off_axis else ANY
    if {-1, 1} <= union:
        return REAL
    return union if all(0 in part for part in parts) else union - NULL


def of_power(base: Signs, top: int, bottom: int) -> Signs:
    """Return the signs of a principal power, where it is defined."""
    found = set(base & NULL if top > 0 else ()) | base & POSITIVE
    if -1 in base:
        found.add(COMPLEX if bottom > 1 else -1 if top % 2 else 1)
    if COMPLEX in base:
        found |= {COMPLEX} if abs(top) <= bottom else NOT_ZERO
    return frozenset(found)
