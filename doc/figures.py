"""The pictures of the manual."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from sage.all import SR, sqrt

import trager_sage as ts

BLUE, RED = "#2962ff", "#d1495b"


def _axes(width=5.5, height=3.2):
    axes = plt.subplots(figsize=(width, height), layout="constrained")[1]
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def curve_with_places():
    axes = _axes()
    x = -1 + np.linspace(0, 1.85, 300) ** 2
    for sign in (1, -1):
        axes.plot(x, sign * np.sqrt(x**3 + 1), color=BLUE)
    axes.plot([-1.3, 2.5], [1, 1], color="grey", linestyle=":")
    axes.plot([0, 0, -1], [1, -1, 0], "o", color=RED)
    for label, at in (("$P$", (0, 1.3)), ("$Q$", (0, -1.7)), ("branch point", (-0.93, -0.1))):
        axes.text(*at, label)
    axes.text(2.1, 1.15, "$y = 1$", color="grey")
    axes.set(xlabel="$x$", ylabel="$y$")


def newton_polygon():
    axes = _axes(4.5)
    axes.plot([0, 1, 3], [3, 1, 0], "o-", color=BLUE)
    for label, at in (("$x^3$", (0.1, 3)), ("$xy$", (1.08, 1.1)), ("$y^3$", (3, 0.15))):
        axes.text(*at, label)
    axes.text(0.62, 2, r"$y \approx -x^2$", color=RED)
    axes.text(2, 0.65, r"$y^2 \approx -x$", color=RED)
    axes.set(xlabel="power of $y$", ylabel="power of $x$", xticks=range(4), yticks=range(4))


def jump():
    axes, x = _axes(), SR.var("x")
    result = ts.antiderivative(1 / ((x**2 + x + 1) * sqrt(x**2 + 1)), x)
    points = np.linspace(-2.99, 3, 400)
    forms = {"expression()": result.expression(), "continuous(-3, 3)": result.continuous(-3, 3)}
    for (label, form), color in zip(forms.items(), (RED, BLUE), strict=True):
        values = [complex(form.subs(x=float(p)).n()).real for p in points]
        axes.plot(points, values, ".", markersize=2, color=color, label=label)
    axes.legend(markerscale=5)
    axes.set(xlabel="$x$")


def benchmark():
    """Draw the last column of the table of the public suites."""
    table = Path("benchmarks.rst").read_text().partition("Public suites")[2]
    table = table.partition(".. plot::")[0]
    rows = re.findall(r"^(\w.*?)  +\d+ +100%.* ([\d.]+)$", table, re.MULTILINE)[::-1]
    axes = _axes(6.5, 3.4)
    axes.bar_label(
        axes.barh([r[0] for r in rows], [float(r[1]) for r in rows], color=BLUE), padding=3
    )
    axes.set(xlabel="FriCAS's time over ours")


def growth():
    """Draw the times of the table of growth."""
    table = Path("benchmarks.rst").read_text().partition("Growth")[2].partition(".. plot::")[0]
    axes = _axes(6.5, 3.4)
    for name, times in re.findall(
        r"^(\w[^\d\n]*?) +\d+ +(\d+, \d+, \d+, \d+) ", table, re.MULTILINE
    ):
        axes.loglog([1, 2, 5, 10], list(map(int, times.split(","))), "o-", label=name)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    axes.set(xlabel="multiple of the usual size", ylabel="ms", xticks=[1, 2, 5, 10])
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")
