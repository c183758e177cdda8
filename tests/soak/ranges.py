"""Seeded definite integrals under assumptions: ``ranges.py COUNT [FIRST [STEP]]``.

A value must be right at every allowed point at which it is defined. It may be undefined on a thin
set of real values, but not at a generic point or an integer where the integral exists.
"""

import re
import sys
from dataclasses import dataclass
from random import Random

import workers
from mpmath import mp, mpc, mpf
from points import Region
from printed import Unreadable, parsed, symbols, value
from problems import drawn
from sage.all import SR, ComplexField, assume, forget, sage_eval
from truth import DIGITS, Integral

import trager_sage as ts

SYMBOLS = {name: SR.var(name) for name in "xabmn"}
SHARE_THROUGH_SAGE = 0.25


@dataclass(frozen=True)
class Verdict:
    outcome: str
    evidence: str = ""


def expression(text):
    return SR(sage_eval(text, dict(SYMBOLS)))


def posed(chance):
    """Draw a problem with allowed points, and make its assumptions in Sage."""
    while True:
        problem = drawn(chance)
        region = Region(problem, chance)
        if all(Integral(problem, point).converges is None for point in region.generic):
            continue
        relations = [expression(relation) for relation in problem.relations]
        try:
            for name, word in problem.properties.items():
                assume(SYMBOLS[name], word)
            for relation in relations:
                assume(relation)
            f, start, stop = map(expression, (problem.integrand, *problem.limits))
        except ValueError:
            # Sage refuses an assumption that is redundant, but leaves its sign on the symbol.
            for relation in relations:
                relation.forget()
            forget()
        else:
            return problem, region, (f, SYMBOLS["x"], start, stop)


def shown(number):
    return "undefined" if number is None else mp.nstr(number, 15)


def mismatch(outcome, point, found, wanted):
    return Verdict(f"FAULT: {outcome}", f"at ({point}) it is {shown(found)}, not {wanted}")


def precisions(problem, printed):
    """Return rising numbers of digits, of which the last outlasts any cancellation."""
    ladder = DIGITS, 150 + 2 * problem.orders, 1500 + 16 * problem.orders
    is_slow = re.search("elliptic|hypergeometric|beta|gamma", printed)
    return ladder[:2] if is_slow else ladder


def from_text(printed, point, digits):
    with mp.workdps(digits):
        return value(printed, point.numbers())


def from_sage(result, point, digits):
    """Evaluate as a user would."""
    values = {SYMBOLS[name]: expression(text) for name, text in point.texts().items()}
    try:
        number = ComplexField(4 * digits)(SR(result).subs(values).n(digits=digits))
    except (ArithmeticError, ValueError, TypeError, RuntimeError):
        return None
    if number.is_NaN() or number.is_infinity():
        return None
    parts = (part.sign_mantissa_exponent() for part in number)
    return mpc(*(mpf((int(sign * digits), int(exponent))) for sign, digits, exponent in parts))


def fault_at(integral, estimate, evaluate, ladder):
    """Compare a value with a convergent integral, and make very sure before blaming the value."""
    point = integral.point
    for digits in ladder:
        found = evaluate(point, digits)
        if estimate.admits(found):
            return None
        if found is None and not (point.is_generic or integral.problem.orders):
            return None
    # A formula for a real integrand need not reach to where a radicand is negative.
    is_owed = point.is_generic and (estimate.is_real or integral.problem.is_complex)
    if found is None and not is_owed:
        return None
    wanted = integral.second_opinion()
    miss = 10**7 * estimate.tolerance if found is None else abs(found - wanted)
    if miss <= estimate.tolerance or abs(wanted - estimate.value) > miss / 100:
        return None
    return mismatch("undefined" if found is None else "wrong value", point, found, shown(wanted))


def judged_value(problem, region, result):
    """Judge a value. Only one that comes from Sage is also evaluated by Sage."""
    printed = str(result)
    ladder, is_open = precisions(problem, printed), "integrate(" in printed
    if symbols(parsed(printed)) - {*problem.parameters, *("x" * is_open)}:
        return Verdict("FAULT: a foreign variable in the value")
    known, divergent, unknown = [], 0, 0
    for point in region.generic[:1] if is_open else region.points(printed):
        integral = Integral(problem, point)
        if integral.converges is False and not is_open:
            divergent += 1
            if all(from_text(printed, point, digits) is not None for digits in ladder[:2]):
                found = from_text(printed, point, ladder[1])
                return mismatch("finite where it diverges", point, found, "divergent")
        elif integral.converges and (estimate := integral.estimate()):
            known.append((integral, estimate))
            if not is_open and (
                fault := fault_at(integral, estimate, lambda *at: from_text(printed, *at), ladder)
            ):
                return fault
        else:
            unknown += 1
    if known and not isinstance(result, str) and region.chance.random() < SHARE_THROUGH_SAGE:
        # Sage's floats overflow long before mpmath's.
        fit = [pair for pair in known if not pair[1].value or abs(mp.mag(pair[1].value)) < 2**30]
        for pair in region.chance.sample(fit, min(len(fit), 2)):
            digits = [20] if is_open else ladder
            fault = fault_at(*pair, lambda *at: from_sage(result, *at), digits)
            # An unevaluated integral may say that it cannot be evaluated.
            if fault and not (is_open and "undefined" in fault.outcome):
                return Verdict(f"{fault.outcome} through Sage", fault.evidence)
    if is_open:
        return Verdict("open")
    if not known:
        return Verdict("right divergence" if divergent else "unjudged: no true value was found")
    is_real = not (problem.is_complex or unknown) and all(estimate.is_real for _, estimate in known)
    if is_real and re.search(r"\bI\b", printed):
        return Verdict("FAULT: I in a real value")
    return Verdict("right value")


def foreign_names(message, problem):
    """Return the words of a message that look like variables, and that the user did not give."""
    names = set(re.findall(r"(?<![\w'])(?:_\w+|[a-z]|[a-z]+_?\d+)(?![\w'])", message))
    bound = "t" if "root_" in message else ""
    return names - {*problem.parameters, *"xae", *bound, "arctan2"}


def judged_error(problem, region, error):
    message = str(error)
    if not isinstance(error, ValueError | NotImplementedError):
        return Verdict(f"FAULT: {type(error).__name__}")
    if not message.strip():
        return Verdict("FAULT: an empty message")
    if "is divergent" in message:
        integrals = [Integral(problem, point) for point in region.points() if point.is_generic]
        for integral in sorted((i for i in integrals if i.converges), key=Integral.is_trivial):
            if estimate := integral.estimate():
                kind = " of a trivial integral" * integral.is_trivial()
                evidence = f"at ({integral.point}) it is {shown(estimate.value)}"
                return Verdict(f"FAULT: false divergence{kind}", evidence)
    if foreign_names(message, problem):
        return Verdict("FAULT: a foreign variable in a message")
    if "is divergent" in message:
        return Verdict("right divergence")
    if "convergence depends on" in message:
        for is_thorough in (False, True):
            points = region.points(is_thorough=is_thorough)
            if not all(Integral(problem, point).converges for point in points):
                return Verdict("refused: convergence depends on")
        if any(Integral(problem, point).blows_up() for point in region.complex_points()):
            return Verdict("refused: convergence depends on")
        return Verdict(
            "FAULT: false doubt of convergence", f"it exists at all {len(points)} points"
        )
    words = re.findall(r"(?<!\S)[A-Za-z]{2,}(?=[ ,]|$)", message.split(":")[0])
    return Verdict(f"refused: {' '.join(words[:8])}")


def round_trip(seed, note=lambda problem: None):
    """Return the outcome for one seed."""
    problem, region, arguments = posed(Random(seed))
    note(str(problem))
    try:
        try:
            result = ts.integrate(*arguments)
            answer, judge = str(result), judged_value
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            # Sage reports a signal with an exception that is not an ``Exception``.
            result, answer, judge = error, repr(error), judged_error
        note(f"{problem}  # while judging {answer:.300}")
        try:
            verdict = judge(problem, region, result)
        except (Unreadable, SyntaxError) as error:
            verdict = Verdict(f"unjudged: cannot read {error}")
        except Exception as error:
            verdict = Verdict(f"FAULT: {type(error).__name__} while judging", f"{error!r:.200}")
    finally:
        forget()
    note(f"{problem}  # {'; '.join(filter(None, [verdict.evidence, f'got {answer:.300}']))}")
    return verdict.outcome


if __name__ == "__main__":
    sys.exit(workers.run(round_trip, *map(int, sys.argv[1:])))
