"""The verdict on any integrand, for the user's own constants and assumptions.

Substitutions and towers take each opaque constant for a parameter, and each parameter for generic.
A "no" needs more: constants among which no relation hides, and allowed values at which it holds.
"""

from __future__ import annotations

import operator
from contextlib import suppress
from dataclasses import replace

from ..expressions.assumptions import Assumptions, assumed, assuming, names_in
from ..expressions.bindings import bindings_of
from ..expressions.functions import calls, has_call, is_logarithm
from ..expressions.opening import STEPS, opened, written
from ..expressions.sampling import Assignment
from ..expressions.tree import ONE, Tree, add, free_symbols
from ..integration.decomposition import Decomposition
from ..reading.disguises import evaluated, with_logarithms, with_rationals
from ..reading.thin_sets import Specialisation, confirmed_witness
from ..reading.transcendentals import (
    NormalForm,
    are_plainly_independent,
    opaque_constants,
    require_divisors,
    require_values,
    with_known_values,
    without_disguises,
)
from ..reading.weights import Symbols
from .dispatch import dispatch, is_transcendental
from .integral import IndefiniteIntegral, Question
from .large_curves import is_large
from .parts import Part, TowerPart
from .verdict import decide, points_for, require_defined, suits_bound_parameters

_REFUSALS = (ValueError, NotImplementedError, ZeroDivisionError)


def _require_generic_exponents(function: Tree) -> None:
    """Refuse a "no" if an exponent may be rational, or commensurable, at all allowed values."""
    nodes = [node for node in dict.fromkeys(calls(function)) if not is_logarithm(node)]
    exponents = {node.arguments[-1] for node in nodes}
    for node in nodes:
        exponent = node.arguments[-1]
        is_power = node.value == "pow" and node.arguments[0].varies
        if not (is_power or has_call(exponent) or len(exponents) > 1):
            continue
        for step in (n for n in opened(exponent).nodes() if n.kind == "call" and not n.varies):
            if step.value in STEPS and step.value not in ("abs", "max", "min"):
                raise NotImplementedError(f"the verdict may depend on the integer {written(step)}")
        names = {symbol.value for symbol in free_symbols(exponent)}
        equations = Assumptions(
            tuple(r for r in assumed().relations if r.operator() is operator.eq)
        )
        names |= names_in(*equations.about(names).relations)
        for name, word in assumed().domains:
            if name in names & assumed().rationals and word != "real":
                kind = word if word in ("integer", "rational") else f"{word} integer"
                raise NotImplementedError(f"the verdict may depend on the {kind} {name}")


def _answer(integral: IndefiniteIntegral) -> Tree:
    return add(integral.closed, integral.logarithms())


def _proved(question: Question) -> IndefiniteIntegral:
    """Refuse a "no" that rests on more than was shown, and an answer that has no value."""
    found = dispatch(question)
    part, constants = found.parts[0], found.opaque_constants
    if not found.is_elementary and not found.is_algebraic:
        if isinstance(part, TowerPart):
            _require_generic_exponents(part.tower.plan.tree)
        if part.obstacles:
            require_values(*constants)
        is_everywhere = part.indicator == ONE and (
            part.obstacles or part.inner.regions[0].indicator == ONE
        )
        if (
            not is_everywhere
            or found.symbols.weights
            or (constants and part.obstacles)
            or assumed()
        ):
            _ = found.witness
    if not (part.obstacles or found.is_algebraic or are_plainly_independent(constants)):
        require_divisors(answer := _answer(found), question.function)
        if not found.search().is_finite(answer, points_for(constants)):
            raise ValueError("the constants seem to satisfy a relation that cannot be proved")
    return found


def _with_normal_form(tree: Tree) -> tuple[Tree, Tree]:
    """Return an integrand with all its constants in sight, and with their relations removed."""
    given = with_logarithms(tree)
    return given, evaluated(with_rationals(NormalForm().of([given])[0]), given)


def _despite_constants(question: Question) -> IndefiniteIntegral:
    """Keep the user's constants if their normal form shows no relation that matters."""
    tree = question.function
    if len(opaque_constants(tree)) > 1:
        tree = evaluated(without_disguises(tree), tree)
    try:
        first = _proved(replace(question, function=tree))
    except _REFUSALS:
        with suppress(*_REFUSALS):
            given, normal = _with_normal_form(tree)
            if normal != given:
                return _proved(replace(question, function=normal))
        raise
    if first.is_elementary or not (
        first.parts[0].obstacles or isinstance(first.parts[0], TowerPart)
    ):
        return first
    given, normal = _with_normal_form(tree)
    if normal == given:
        return first
    second = _proved(replace(question, function=normal))
    is_shorter = len(opaque_constants(normal)) < len(opaque_constants(given))
    return second if is_shorter or second.is_elementary else first


def _with_bound_parameters(question: Question) -> IndefiniteIntegral:
    """Prefer an answer that needs none of the assumed equations, since it has no cases."""
    answer = None
    with assuming(assumed().interior), suppress(*_REFUSALS):
        found = _proved(question)
        if found.is_elementary and not found.indicators(are_undefined=False):
            answer = _answer(found)
    if answer is not None and suits_bound_parameters(answer, found.search()):
        return found
    try:
        return _despite_constants(question)
    except _REFUSALS:
        if answer is not None:
            require_defined(answer)
        raise


def integrate(question: Question) -> IndefiniteIntegral:
    """Return the integral of an elementary function, under the assumptions at hand."""
    tree, x, equations = question.function, question.x, question.equations
    is_avoided = question.method is Decomposition and not equations and is_large(tree)
    if not is_transcendental(tree, equations) and not is_avoided:
        part = Part(decide(tree, x, equations, question.method), equations)
        return IndefiniteIntegral(question, [], Symbols(set()), [part])

    def witness_at(at: Specialisation) -> Assignment | None:
        rows = [(y, list(map(at, row))) for y, row in equations]
        special = integrate(replace(question, function=evaluated(at(tree), tree), equations=rows))
        return None if special.is_elementary else special.witness

    try:
        if assumed():
            tree = evaluated(with_known_values(tree), tree)
        if is_bound := bool(bindings_of([tree], assumed())):
            tree = evaluated(with_rationals(tree), tree)
        found = (_with_bound_parameters if is_bound else _despite_constants)(
            replace(question, function=tree)
        )
        if found.is_elementary:
            if is_bound or not assumed().is_open:
                require_defined(_answer(found))
            return found
        if len(constants := found.opaque_constants) > 1:
            (form := NormalForm()).of(constants)
            form.require_no_relation()
        if (point := confirmed_witness([tree], x, witness_at)) is not None:
            vars(found)["witness"] = point
        return found
    except ZeroDivisionError:
        raise ValueError("a denominator of the integrand is zero") from None
