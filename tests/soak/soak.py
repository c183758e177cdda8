"""Seeded round trips through the public interface: ``soak.py COUNT [FIRST [STEP]]``.

A random function is differentiated, disguised and integrated, and mpmath judges the result.
"""

import pickle
import sys
from functools import partial
from random import Random

import judge
import workers
from draw import Draw
from sage.all import QQ, SR, assume, forget, sage_eval

import trager_sage as ts

DOCUMENTED = (
    "denominator of the integrand is zero",
    "do not settle",
    "cannot be proved",
)
SYMBOLS = {name: SR.var(name) for name in "xat"}


def expression(text):
    return SR(sage_eval(text, dict(SYMBOLS)))


def given(draw, text):
    return expression(text) if "abs" in text or draw.pick([0, 1]) else text


def derivative(draw, text):
    return draw.disguised(repr(expression(text).diff(SYMBOLS["x"])))


def indefinite(draw, note, kind="antiderivative"):
    F = getattr(draw, kind)()
    f = derivative(draw, F)
    is_spoilt = draw.chance.random() < 0.1
    f += f" + {draw.constant()}/sqrt(x^3 + 7*x + 11)" * is_spoilt
    note(f)
    timeout = 600 if draw.chance.random() < 0.02 else None
    result = ts.antiderivative(given(draw, f), "x", timeout=timeout)
    if draw.chance.random() < 0.05:
        result = pickle.loads(pickle.dumps(result))
    if not result.is_elementary():
        return "right no" if is_spoilt else "FAULT: false no"
    if is_spoilt:
        return "FAULT: false yes"
    answer = result.expression(plain=draw.chance.random() < 0.1)
    for _ in range(2):
        point = {name: complex(*(draw.chance.uniform(-3, 3) for _ in "ri")) for name in SYMBOLS}
        if not judge.is_derivative(answer, f, point):
            return "FAULT: wrong answer"
    return "right answer"


def definite(draw, note):
    F = draw.continuous() if draw.chance.random() < 0.8 else None
    f = derivative(draw, F) if F else draw.bounded()
    start, stop = str(draw.small()), draw.pick(["a", "a", "2*a + 1", "-a", "7/2", "-4", "sqrt(2)"])
    low = draw.pick([None, None, 0, 1])
    note(f"{f} from {start} to {stop}, a > {low}")
    if low is not None:
        assume(SYMBOLS["a"] > low)
    try:
        value = ts.integrate(given(draw, f), "x", start, stop)
    finally:
        if low is not None:
            forget()
    for a in draw.chance.sample(
        range(-8 if low is None else 2 * low + 1, 9), 3 if "a" in stop else 1
    ):
        point = {"a": f"{a}/2"}
        wanted = judge.change(F, start, stop, point) if F else judge.integral(f, start, stop, point)
        if not abs(complex(value.subs(a=QQ(a) / 2).n(100)) - wanted) <= 1e-11 * (1 + abs(wanted)):
            return "FAULT: wrong value"
    return "right value"


def cornered(draw, note):
    f, relation = draw.cornered(), draw.pick(["a > -9", "a > 0", "a < 1", "a^2 < 4"])
    start, stop = draw.pick(["-1", "0", "-3"]), draw.pick(["2", "1/2", "3", "a"])
    note(f"{f} from {start} to {stop}, {relation}")
    relation = sage_eval(relation, dict(SYMBOLS))
    assume(relation)
    try:
        value = ts.integrate(f, "x", start, stop)
    finally:
        forget()
    for a in (QQ(k) / 2 for k in range(-7, 8) if relation.subs(a=QQ(k) / 2)):
        wanted = judge.integral(f, start, stop, {"a": str(a)}, parts=4)
        if not abs(complex(value.subs(a=a).n(100)) - wanted) <= 1e-11 * (1 + abs(wanted)):
            return "FAULT: wrong value"
    return "right value"


def trip_for(seed):
    """Of 100 seeds, 21 leave the algebraic functions, 5 have limits and 1 has corners too."""
    if seed % 100 in range(1, 22):
        kind = ("substituted", "by_parts", "hyperexponential")[seed % 100 % 3]
        return partial(indefinite, kind=kind)
    return (
        cornered
        if seed % 100 == 99
        else definite
        if seed % 100 in range(30, 80, 10)
        else indefinite
    )


def round_trip(seed, note=lambda problem: None):
    """Return the outcome for one seed."""
    draw = Draw(Random(seed))
    try:
        return trip_for(seed)(draw, note)
    except Exception as error:
        known = [words for words in DOCUMENTED if type(error) is ValueError and words in str(error)]
        return f"refused: {known[0]}" if known else f"FAULT: {error!r:.200}"


if __name__ == "__main__":
    sys.exit(workers.run(round_trip, *map(int, sys.argv[1:])))
