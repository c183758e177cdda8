"""Trees, contexts and intervals from text, and comparisons by Sage's own numbers.

Facts are written as ``a > 0; n is integer``. A name is real unless it ``is complex``.
"""

from functools import cache
from itertools import islice
from random import Random

from oracles import expression, x
from sage.all import CDF, QQ, SR, I, fast_callable, numerical_integral

from trager_sage.expressions.assumptions import Assumptions
from trager_sage.expressions.context import Context
from trager_sage.expressions.from_sage import read
from trager_sage.expressions.opening import opened, written
from trager_sage.expressions.tree import Tree
from trager_sage.real.interval import Interval, read_end

X = Tree("variable", "x")


def tree(text):
    return opened(read(expression(str(text)), {"x": X}))


@cache
def assumptions(facts):
    parts = [part.strip() for part in facts.split(";") if part.strip()]
    words = tuple(tuple(part.split(" is ")) for part in parts if " is " in part)
    return Assumptions(tuple(expression(part) for part in parts if " is " not in part), words)


def context(facts=""):
    stated = assumptions(facts)
    unreal = {name for name, word in stated.domains if word in ("complex", "imaginary")}
    return Context.of(stated.with_reals(set("xabcdkmnt") - unreal))


def interval(low, high, facts=""):
    outer = context(facts)
    ends = (outer.simplified(read_end(expression(str(end)))) for end in (low, high))
    return Interval(X, *ends, outer)


def number(value, point=None):
    value = written(value) if isinstance(value, Tree) else SR(value)
    return complex(CDF(value.subs(point or {}).n(100)))


def points(facts, *values, count=3):
    """Return some allowed points for the parameters of some expressions."""
    stated, chance = assumptions(facts), Random(0)
    symbols = {s for value in (*values, *stated.relations) for s in SR(value).variables()}

    def draw(symbol):
        word, k = dict(stated.domains).get(str(symbol)), chance.randint(-3, 3)
        steps = {"integer": k, "even": 2 * k, "odd": 2 * k + 1}
        real, other = (QQ(chance.randrange(-301, 301, 2)) / 100 for _ in range(2))
        return SR({**steps, "complex": real + I * other, "imaginary": I * real}.get(word, real))

    def is_allowed(point):
        gaps = ((r, number(r.lhs() - r.rhs(), point)) for r in stated.relations)
        return all(not gap.imag and r.operator()(gap.real, 0) for r, gap in gaps)

    drawn = ({s: draw(s) for s in sorted(symbols, key=str)} for _ in range(500))
    found = list(islice(filter(is_allowed, drawn), count if symbols else 1))
    assert found
    return found


def is_close(left, right, tolerance=1e-11):
    return abs(left - right) <= tolerance * (1 + abs(right))


def assert_equal(found, wanted, facts=""):
    """Two expressions agree at some allowed points."""
    for point in points(facts, found, wanted):
        assert is_close(number(found, point), number(wanted, point)), (found, wanted, point)


def assert_reads(found, text):
    """A tree or an expression has the form of a text."""
    found = written(found) if isinstance(found, Tree) else found
    assert str(found) == text or (found - expression(text)).is_trivial_zero(), found


def integral(f, low, high, point=None, marks=()):
    """Return the integral of a real function by GSL, which is told of its inner breaks."""
    point = point or {}
    low, high, *inner = (float(expression(str(u)).subs(point)) for u in (low, high, *marks))
    cuts = [low, *sorted(u for u in inner if low < u < high), high]
    function = fast_callable(SR(f).subs(point), vars=[x], domain=float)
    pairs = zip(cuts, cuts[1:], strict=False)
    return sum(numerical_integral(function, *pair, algorithm="qags")[0] for pair in pairs)
