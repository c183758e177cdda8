"""Each limit of the work admits a problem of just its size, and turns a larger one away."""

from contextlib import suppress

import pytest
from flint import ctx
from trees import X, context, interval, tree

from trager_sage.expressions.tree import ONE, ZERO
from trager_sage.real.cells import cells
from trager_sage.real.interval import Unresolved
from trager_sage.real.limits import limit
from trager_sage.real.periods import by_period
from trager_sage.real.removable import without_removable
from trager_sage.real.short_numbers import short_number
from trager_sage.real.short_values import short_value
from trager_sage.real.splitting import by_cases
from trager_sage.real.zeros import Watch, algebraic_points, zeros

FUNCTION = "(a - 1)/(sqrt(a) - 1)"
NESTED, MACHIN = "sqrt(2 + sqrt(2)) + sqrt(2 - sqrt(2))", "4*arctan(1/5) - arctan(1/239)"
ROOT = "sqrt(x + 2) - x"


def size(text):
    return context("a > 1").simplified(tree(text)).size


def shortens_number(text):
    with ctx.workprec(400):
        return short_number(tree(text), context("a > 1")).size < size(text)


def shortens_value(text):
    return short_value(tree(text), context("a > 1")).size < size(text)


def has_limit(text):
    return limit(cells(tree(text), interval(0, 1))[0], 1) != ZERO


def has_zeros(text):
    return bool(zeros(tree(text), interval(-1, 13)))


def has_real_values(text):
    return bool(algebraic_points(tree(text), interval(-1, 9), Watch(tree(text)), is_real=False))


def has_components(text):
    return by_period(tree(text), X, context()) is not None


def has_cases(text):
    return by_cases(lambda case: tree(case.require_sign(tree(text))), context()).formula != ONE


def loses_its_pole(text):
    return without_removable(tree(text), X, [ZERO]) != tree(text)


@pytest.mark.parametrize(
    "name, least, works, text",
    [
        ("short_numbers.LARGEST", tree(NESTED).size, shortens_number, NESTED),
        ("short_numbers.LARGEST_WITH_PARAMETERS", size(FUNCTION), shortens_number, FUNCTION),
        ("short_numbers.MOST_CONJUGATES_OF_NUMBER", 8, shortens_number, NESTED),
        ("short_numbers.MOST_CONJUGATES", 2, shortens_number, "(2*a^2 - 1)/(sqrt(2)*a - 1)"),
        ("short_values.LONGEST", size(MACHIN), shortens_value, MACHIN),
        ("short_values.MOST_MULTIPLES", 16, shortens_value, MACHIN),
        ("short_values.MOST_ATOMS", 2, shortens_value, MACHIN),
        ("short_values.MOST_JOINED", 3, shortens_value, "log(2) + log(3)"),
        ("short_values.MOST_RATIO", 3, shortens_value, "3*log(2) + log(3)"),
        ("short_values.MOST_POWER", 2, shortens_value, "(log(2) + 1)^2 - log(2)^2"),
        ("short_values.MOST_TERMS", 4, shortens_value, "(log(2) + 1)^2 - log(2)^2"),
        ("approach.LONGEST", 4, has_limit, "(exp(x) - 1 - x - x^2/2)/x^3"),
        ("zeros.MOST_REAL_WORK", 2 * tree(ROOT).size, has_zeros, ROOT),
        ("zeros.MOST_WORK", 2 * tree(ROOT).size, has_real_values, ROOT),
        ("periods.MOST_POWER", 3, has_components, "x^3*abs(sin(x))"),
        ("splitting.MOST_CASES", 3, has_cases, "a"),
        ("removable.MOST_ORDER", 2, loses_its_pole, "(sqrt(x^2 + 1) - 1)/x^2"),
    ],
)
def test_a_limit_of_the_work_is_sharp(name, least, works, text, monkeypatch):
    outcomes = []
    for bound in (least - 1, least):
        monkeypatch.setattr(f"trager_sage.real.{name}", bound)
        outcomes.append(False)
        with suppress(Unresolved):
            outcomes[-1] = works(text)
    assert outcomes == [False, True]
