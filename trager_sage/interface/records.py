"""What the command reports for one integrand. The manual describes the format."""

from __future__ import annotations

import math
from argparse import Namespace
from functools import partial

from sage.all import latex

from ..expressions.assumptions import names_in
from ..function_fields.storage import Data
from ..problems.options import Options
from .entry import antiderivative, integrate
from .inputs import to_expression
from .supervision import run

JSON_FORMAT = 1


def _without_verdict(options: Namespace, text: str, variable: str | None) -> dict[str, Data]:
    """A definite integral has a value, even if nothing is decided about the antiderivative."""
    ends = options.start, options.stop
    value = integrate(text, variable, *ends, principal_value=options.principal_value)
    fields: dict[str, Data] = {"text": repr(value), "latex": str(latex(value))}
    if options.json:
        fields |= {"elementary": None, "antiderivative": None, "conditions": []}
        fields["obstruction"] = None
    return fields


def _answer(options: Namespace, text: str) -> dict[str, Data]:
    variable = options.var
    if variable is None and "x" in names_in(to_expression(text)):
        variable = "x"
    try:
        result = antiderivative(text, variable, curve=options.curve)
    except (ValueError, NotImplementedError):
        if options.start is None or options.curve is not None:
            raise
        return _without_verdict(options, text, variable)
    shown: object = result
    if options.start is not None:
        solution, ends = result._for_limits(options.start, options.stop)
        shown = solution.definite(*ends, Options(principal_value=options.principal_value))
    elif options.real or ((options.elliptic or options.special) and not result.is_elementary()):
        shown = result.expression(
            elliptic=options.elliptic, special=options.special, real=options.real
        )
    fields: dict[str, Data] = {"text": repr(shown), "latex": str(latex(shown))}
    if options.steps:
        fields["steps"] = str(latex(result.steps()) if options.latex else result.steps())
    if options.json:
        why = result.obstruction()
        fields["elementary"] = why is None
        fields["antiderivative"] = repr(result.expression()) if why is None else None
        fields["conditions"] = [repr(c) for c in result.conditions()] if why is None else []
        fields["obstruction"] = why and {
            "kind": why.kind(),
            "reason": repr(why),
            "differential": repr(why.differential()),
            "orders": [[int(prime), int(order)] for prime, order in why.orders().items()],
        }
    return fields


def record(options: Namespace, line: tuple[int | None, str]) -> dict[str, Data]:
    """Integrate in a copy of the process, so that Ctrl-C is prompt and a crash costs one line."""
    number, text = line
    head = {"format": JSON_FORMAT, "line": number, "integrand": text}
    try:
        answer = run(partial(_answer, options, text), options.timeout or math.inf)
    except TimeoutError as error:
        return {**head, "status": "timeout", "error": str(error)}
    except (ValueError, TypeError) as error:
        return {**head, "status": "bad input", "error": str(error)}
    except Exception as error:
        return {**head, "status": "failure", "error": f"{type(error).__name__}: {error}"}
    return {**head, "status": "answer", **answer}
