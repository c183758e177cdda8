"""Time and memory against the height of a tower and the degree of its curve."""

from __future__ import annotations

from growth import report

from trager_sage.interface.inputs import to_expression


def derivative(text: str) -> str:
    return str(to_expression(text).diff(to_expression("x")))


def nested(height: int) -> str:
    """Logarithms and exponentials in turn, each of the one before."""
    inner = "x"
    for floor in range(height):
        inner = f"{'exp' if floor % 2 else 'log'}({inner} + {floor + 1})"
        inner = f"(x*{inner})" if floor % 2 == 0 else inner
    return derivative(inner)


def side_by_side(height: int) -> str:
    terms = (f"{'exp' if k % 2 else 'log'}(x^{k + 1} + 1)" for k in range(height))
    return derivative(f"x/({' + '.join(terms)})")


FAMILIES = {
    "Height, nested": (2, nested),
    "Height, side by side": (2, side_by_side),
    "Index of a radical": (2, lambda n: derivative(f"x*log(1 + (x + exp(x))^(1/{n}))")),
    "Degree of a radicand": (3, lambda n: derivative(f"x/sqrt(log(x)^{n} + x*log(x) + 1)")),
    "Degree of a unit": (1, lambda n: derivative(f"arcsinh(log(x)^{n} + x*log(x))")),
}

if __name__ == "__main__":
    report(FAMILIES)
