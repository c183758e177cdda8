"""Every entry point, by every option, by every kind of result: each equals the plain call."""

import json
import pickle
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
import sympy
from oracles import curve, expression, x
from sage.all import (
    GF,
    QQ,
    Infinity,
    PolynomialRing,
    QuadraticField,
    assume,
    integrate,
    latex,
    matrix,
    vector,
)
from sage.symbolic.function_factory import function_factory

import trager_sage as ts
from trager_sage.interface.records import record

KINDS = {
    "elementary": "sqrt(x^2 + 2)",
    "parameter": "1/(x^2 + a^2)",
    "root sum": "1/(x^3 + x + 1)",
    "remainder": "x + 1/sqrt(x^5 + x + 3)",
    "elliptic": "1/sqrt(x^3 + x + 1)",
    "infinite order": "1/((x^2 + 3)*(x^3 + 2)^(1/3))",
    "excluded": "1/sqrt(4 - x^2)/sqrt(x + 3) - 1/sqrt(2 - x)/sqrt(x + 2)/sqrt(x + 3) + x",
    "constants": "(pi + e)/sqrt(x^4 + 1)",
    "divergent": "1/x^2",
    "error": "1/((x + 1)^2 - x^2 - 2*x - 1)",
    "corner": "abs(2*x - 1)",
    "hypergeometric": "1/(1 + x^5)^(1/3)",
    "substitution": "1/(2 + cos(x))",
    "substitution with a remainder": "sqrt(2 + sin(x)^2)",
    "logarithm": "x*arctan(x)",
    "hyperexponential": "exp(x)/(x + 1)",
    "tower": "exp(x + exp(x)) + 1/(x + exp(x))",
    "curve in a tower": "(1 + exp(x))/sqrt((x + exp(x))^2 + 1)",
    "case of a weight": "1/((x + 2)*log(exp(x + 2)))",
}


FORMS = [{}, *({flag: True} for flag in ("plain", "elliptic", "special", "real"))]


def told(result):
    """Everything that a result says."""
    why = result.obstruction()
    forms = [result.expression(**form) for form in FORMS[: 2 if why and why.orders() else None]]
    notes = result.conditions(), result.undefined(), result.excluded(), result.steps()
    evidence = why and (why.kind(), why.orders(), why.witness(), why.constants(), why.divisor())
    return result, latex(result), forms, notes, evidence, result.continuous(1, QQ("3/2"))


ENTRIES = {
    "antiderivative": lambda f, **options: ts.antiderivative(f, x, **options),
    "integrate": lambda f, **options: ts.integrate(f, x, **options),
    "elliptic": lambda f, **options: ts.integrate(f, x, elliptic=True, **options),
    "definite": lambda f, **options: ts.integrate(f, x, 0, 1, **options),
    "principal value": lambda f, **options: ts.integrate(
        f, x, -1, 1, principal_value=True, **options
    ),
    "telescoper": lambda f, **options: ts.telescoper(f, x, "a", **options),
    "own limit": lambda f, **options: ts.integrate(f, x, 0, x, **options),
    "symbolic limit": lambda f, **options: ts.integrate(f, x, 1, "1/(1 + b^2)", **options),
    "batch": lambda f, **options: raised(*ts.antiderivatives([f], x, **options)),
}


def raised(value):
    if isinstance(value, Exception):
        raise value
    return value


def seen(call):
    try:
        value = call()
        return repr(told(value) if isinstance(value, ts.Antiderivative) else value)
    except (ValueError, TypeError, RuntimeError) as error:
        return repr(error)


@pytest.fixture(scope="module")
def thread():
    with ThreadPoolExecutor(1) as pool:
        yield pool


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1) as pool:
        yield pool


def through_json(result):
    if isinstance(result, ts.Antiderivative):
        state, result = json.loads(json.dumps(result.__getstate__())), ts.antiderivative(x, x)
        result.__setstate__(state)
    return result


# Each entry point meets the kinds of result that it treats in a way of its own.
OWN_KINDS = {
    "principal value": ("elementary", "divergent", "substitution", "error"),
    "own limit": ("elementary", "corner", "divergent"),
    "telescoper": ("parameter", "elliptic", "assumed", "error"),
    "symbolic limit": (*list(KINDS)[:10], "substitution", "logarithm", "assumed"),
    "definite": (*(kind for kind in KINDS if kind != "infinite order"), "assumed"),
}
PAIRS = [(entry, kind) for entry in ENTRIES for kind in OWN_KINDS.get(entry, (*KINDS, "assumed"))]


@pytest.mark.parametrize(("entry", "kind"), PAIRS)
def test_no_option_changes_an_integral(entry, kind, thread, processes):
    if kind == "assumed":
        assume(expression("a < -4"))
    call, text = ENTRIES[entry], KINDS.get(kind, "1/(x^2 + a)")
    f = expression(text)
    ways = {
        "text": lambda: call(text),
        "timeout": lambda: call(f, timeout=100),
        "pickle": lambda: pickle.loads(pickle.dumps(call(f))),
        "JSON": lambda: through_json(call(f)),
        "all": lambda: pickle.loads(pickle.dumps(call(text, timeout=Infinity))),
    }
    if entry in ("integrate", "elliptic") and "integrate(" in seen(lambda: call(f)):
        # Sage's pickle of its own indefinite integral starts Sage's integrators again.
        del ways["pickle"], ways["all"]
    if entry == "batch":
        ways["threads"] = lambda: call(f, executor=thread)
        ways["processes"] = lambda: call(text, executor=processes, timeout=100)
    found = {name: seen(way) for name, way in ways.items()}
    found["thread"] = thread.submit(seen, lambda: call(text)).result()
    plain = seen(lambda: call(f))
    if "PARI" in found["thread"]:
        assert kind == "infinite order"
        found["thread"] = plain
    assert found == dict.fromkeys(found, plain)


X, POSITIVE, T = sympy.Symbol("x"), sympy.Symbol("a", positive=True), expression("t")
INPUTS = {
    "principal text": "sqrt(1/x)*sqrt(1/a)",
    "SymPy": sympy.sqrt(sympy.exp(X)) + sympy.Function("f")(POSITIVE),
    "declared": 1 / sympy.sqrt(POSITIVE**2 + 2 * POSITIVE + 1 + X),
    "Dummy": sympy.Dummy("x") * X,
    "Piecewise": sympy.Piecewise((X, (X > 0) & (2 * X < 1)), (2, True)),
    "CRootOf": sympy.CRootOf(X**3 + X + 1, 0) * X,
    "decimal": 0.1 / expression("sqrt(x^3 + 1)"),
    "held power": (1 / x).power(QQ("1/2"), hold=True),
    "held integral": x * integrate(T, T, 0, x, hold=True),
    "user's function": function_factory("h", latex_name="H")(T) * x,
    "vector": vector([x, T]),
    "matrix": matrix([[x, T]]),
    "equation": x == T,
}


@pytest.mark.parametrize("kind", INPUTS)
@pytest.mark.parametrize("entry", ["antiderivative", "integrate", "definite"])
def test_no_option_changes_the_meaning_of_an_input(entry, kind, thread):
    call = ENTRIES[entry]

    def said(convert=lambda value: value, **options):
        try:
            value = convert(call(INPUTS[kind], **options))
        except (ValueError, TypeError) as error:
            return repr(error)
        return repr(value), repr(getattr(value, "expression", str)())

    found = [said(timeout=100), thread.submit(said).result()]
    if entry == "antiderivative":
        found += [said(through_json), said(lambda value: pickle.loads(pickle.dumps(value)))]
    assert set(found) == {said()}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limits", [(None, None), ("0", "1")])
def test_the_commands_json_says_what_the_call_does(kind, limits):
    flags = {"json": True, "steps": False, "elliptic": False, "var": "x", "curve": None}
    flags |= dict.fromkeys(["real", "special", "principal_value"], False)
    options = Namespace(**flags, start=limits[0], stop=limits[1], timeout=None)
    line = json.loads(json.dumps(record(options, (1, KINDS[kind]))))
    call = partial(ts.integrate, a=0, b=1) if limits[0] else ts.antiderivative
    try:
        assert line.get("text") == repr(call(KINDS[kind], "x"))
    except ValueError as error:
        assert (line["status"], line["error"]) == ("bad input", str(error))


def arguments_for(constants):
    field, X, y = curve("y^2 - x^3 - 1", constants)
    place, far = ts.places_above(field, 2)[0], ts.places_above(field, Infinity)[0]
    cubic, form = PolynomialRing(constants, "T")([2, 0, 0, 1]), ~(X * y) * X.differential()
    on_fields = "exact_constant_field genus holomorphic_differentials integral_basis"
    found = dict.fromkeys(f"{on_fields} ramification_divisors".split(), (field,))
    found |= dict.fromkeys(["places_above", "puiseux_expansions"], (field, 1))
    found |= dict.fromkeys(["valuation", "residue"], (form, place))
    found |= {"divisor": (y - 1,), "riemann_roch_basis": (3 * place,)}
    found |= {"torsion_order": (place - far, True)}
    found |= {"class_group": ([place - far],), "weierstrass_form": (field,)}
    found |= {"parametrisation": (PolynomialRing(constants, "u,v")("u^2 + v^2 - 2"),)}
    if constants is QQ:
        found |= {"genus": ("y^2 = x^3 + a",), "exact_constant_field": (expression("y^2 - x^3"),)}
    found |= {"pell": (PolynomialRing(constants, "T")("T^4 + 2*T"),)}
    if constants.characteristic():
        return found | dict.fromkeys(["class_number", "l_polynomial"], (field,))
    found |= dict.fromkeys(["second_kind_differentials", "third_kind_differentials"], (field,))
    found |= {"differential_with_residues": (place - far,), "normal_form": (X * form,)}
    found |= dict.fromkeys(["factor_polynomial", "resolvent", "splitting_field"], (cubic,))
    found |= {"absolute_factors": (PolynomialRing(constants, "u,v")("u^2 + v^2"),)}
    if constants is not QQ:
        found |= {"squarefree_norm": (cubic,), "primitive_element": (constants,)}
    return found


@pytest.mark.parametrize("constants", [QQ, QuadraticField(5, "s"), GF(49, "s")], ids=str)
def test_no_option_changes_a_result_on_a_curve(constants):
    for name, arguments in arguments_for(constants).items():
        function = getattr(ts, name)
        plain = function(*arguments)
        for other in (function(*arguments, timeout=100), pickle.loads(pickle.dumps(plain))):
            assert repr(other) == repr(plain), name
            if name in ("divisor", "places_above", "riemann_roch_basis", "integral_basis"):
                assert other == plain, name
        assert pickle.loads(pickle.dumps(function)) is function


def test_a_thread_gets_a_curves_results_or_a_clear_refusal(thread):
    for name, arguments in arguments_for(QQ).items():
        function = getattr(ts, name)
        future = thread.submit(function, *arguments)
        if future.exception() is None:
            assert repr(future.result()) == repr(function(*arguments)), name
        else:
            assert name in ("absolute_factors", "splitting_field", "class_group")
            assert "only in the main thread" in str(future.exception())


def test_the_matrix_has_every_public_function():
    covered = {*arguments_for(QuadraticField(5, "s")), *arguments_for(GF(49, "s"))}
    covered |= {"antiderivative", "antiderivatives", "integrate", "telescoper"}
    takes_no_option = {"function_field", "limits", "puiseux_expansion", "root_of", "root_sum"}
    assert {name for name in ts.__all__ if name.islower()} == covered | takes_no_option
