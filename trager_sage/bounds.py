"""Bounds on the size of a problem, which turn a hopeless one into a quick error."""

from __future__ import annotations

from dataclasses import asdict, dataclass


@dataclass(slots=True)
class Limits:
    r"""
    The largest input that is taken. Assign to an attribute of ``limits`` to move a bound.

    - ``degree`` -- of the integrand's numerators and denominators, in any one symbol
    - ``field_degree`` -- of a curve over `k(x)`, and of the constants over their parameters
    - ``nesting`` -- the depth of an expression or of the brackets of a text
    - ``digits`` -- of a number that a text or a power spells
    - ``expansion`` -- the digits of a whole product or power, once it is multiplied out; each term
      counts for a hundred more

    EXAMPLES::

        sage: from trager_sage import integrate, limits
        sage: limits
        Limits(degree=10000, field_degree=500, nesting=100, digits=100000, expansion=1000000000)
        sage: integrate(1/(x^(10^9) + 1), x)
        Traceback (most recent call last):
        ...
        ValueError: the degree is 1000000000, above the limit of 10000 (trager_sage.limits.degree)
    """

    degree: int = 10_000
    field_degree: int = 500
    nesting: int = 100
    digits: int = 100_000
    expansion: int = 10**9

    def __setstate__(self, state: tuple[None, dict[str, int]]) -> None:
        """Give their defaults to the bounds that an earlier release did not store."""
        for name, value in (asdict(Limits()) | state[1]).items():
            setattr(self, name, value)


limits = Limits()

_WORDS = {
    "degree": "the degree",
    "field_degree": "the degree of the field",
    "nesting": "the depth of nesting",
    "digits": "the number of digits",
    "expansion": "the size of the expansion",
}


def check_limit(name: str, value: int) -> None:
    """Refuse a value above the limit of this name."""
    bound = getattr(limits, name)
    if value > bound:
        shown = str(value) if value < 10**20 else "over 10^20"
        raise ValueError(
            f"{_WORDS[name]} is {shown}, above the limit of {bound} (trager_sage.limits.{name})"
        )
