r"""
The way from an integrand to its verdict.

If ``x`` occurs only through one angle, one logarithm or one power, that becomes the variable, since
the answers are shortest so. An integrand that is then algebraic goes to Trager's algorithm, and any
other to Risch's. No step depends on the failure of another.

EXAMPLES::

    sage: from trager_sage import integrate
    sage: integrate(exp(sin(x))*cos(x), x), integrate(x^x*(1 + log(x)), x)
    (e^sin(x), x^x)
"""

from __future__ import annotations

from dataclasses import replace

from ..bounds import check_limit
from ..expressions.assumptions import assumed, names_in
from ..expressions.functions import calls, has_call
from ..expressions.sizes import checked
from ..expressions.tree import Tree, free_symbols
from ..reading.angles import Angle
from ..reading.circular import by_angle
from ..reading.exponents import is_deep_root, without_algebraic_calls
from ..reading.pieces import Equations, split_integrand
from ..reading.substitution import Substitution, by_inner_function
from ..reading.towers import read_towers
from ..reading.weights import Symbols
from ..steps import step
from .branches import on_all_branches
from .deep_roots import Product
from .integral import IndefiniteIntegral, Question
from .large_curves import by_radical_sum, is_large, is_nested, with_outer_factors
from .parts import Obstacle, Part, TowerPart
from .specialising import good_fibre
from .verdict import decide_tree

_POLYNOMIAL = ("sin", "cos", "sinh", "cosh")


def is_transcendental(function: Tree, equations: Equations) -> bool:
    """Tell whether an integrand has a call, or its equations more than rational coefficients."""
    nodes = (n for _, row in equations for c in row for n in c.nodes() if n.varies)
    return has_call(function) or any(n.kind == "call" or n.is_radical() for n in nodes)


def _is_polynomial(tree: Tree) -> bool:
    """Tell whether no call stands in a denominator or under a root, or hides a denominator."""
    bases = (n for n in tree.nodes() if n.kind == "power" and (n.top < 0 or n.is_radical()))
    quotients = (n for n in calls(tree) if n.value[:3] in ("tan", "cot", "sec", "csc"))
    return not any(map(has_call, bases)) and not any(quotients)


def _change(tree: Tree, x: Tree, symbols: Symbols) -> Substitution | None:
    angle = Angle.of(tree, x)
    if angle is not None and angle.is_all(tree):
        # A table writes a product of waves of different angles as a sum, as a tower does.
        waves = {wave.node for wave in angle.waves if wave.node.value in _POLYNOMIAL}
        is_product = set(calls(tree)) <= waves and _is_polynomial(tree)
        if is_product and len({node.arguments for node in calls(tree)}) > 1:
            return None
        return by_angle(angle, tree, (symbols.fresh("u"), symbols.fresh("w")))
    powers = (n for n in tree.nodes() if n.kind == "power" and n.arguments[0].kind == "add")
    is_expanded = _is_polynomial(tree) and not any(
        c.value == "pow" for n in powers for c in calls(n)
    )
    return None if is_expanded else by_inner_function(tree, x, symbols.fresh("u"))


def _with_deep_roots(integral: IndefiniteIntegral) -> IndefiniteIntegral | None:
    """Return an integral in which some roots stood for exponentials, if its verdict is proved."""
    part, *others = integral.parts
    assert isinstance(part, TowerPart)
    if not any(other.obstacles for other in integral.parts):
        return integral
    product = None if others or integral.symbols.weights else Product.of(part.tower)
    if product is None or (kind := product.obstruction()) is None:
        return None
    function = part.tower.plan.tree
    return replace(
        integral, parts=[Part(obstacles=[Obstacle(kind, lambda: function, product.curve.genus)])]
    )


def _by_outer_factors(question: Question, symbols: Symbols) -> IndefiniteIntegral | None:
    if (factored := with_outer_factors(question.function)) is None:
        return None
    symbols = Symbols(symbols.used)
    towers, undefined = read_towers(factored, question.x, [], symbols, None, is_generic=False)
    if undefined or towers[1:] or symbols.weights:
        return None
    return _with_deep_roots(
        IndefiniteIntegral(question, [], symbols, [TowerPart(towers[0], question.method)])
    )


def _obstructed_genus(question: Question, symbols: Symbols) -> int | None:
    """Return a genus for an integrand without parameters, if it has one obstructed curve."""
    if found := _by_outer_factors(question, symbols):
        return next((obstacle.genus for obstacle in found.parts[0].obstacles), None)
    integrand = split_integrand(question.function, question.x, [])
    if len(integrand.pieces) != 1 or integrand.undefined:
        return None
    (piece,), (case,) = integrand.pieces, integrand.cases
    is_whole = piece.differential.curve.degree == case.chart.algebra.dimension
    return piece.differential.curve.genus if is_whole and piece.decomposition.obstruction else None


def _round_the_curve(question: Question, symbols: Symbols) -> IndefiniteIntegral | None:
    """Decide a large algebraic function without its curve, if a shortcut applies."""
    tree, x = question.function, question.x
    if change := by_radical_sum(tree, x, symbols.fresh("u")):
        inner = decide_tree(change.integrand, change.u, [], question.method)
        return IndefiniteIntegral(question, [change], symbols, [Part(inner)])
    special = good_fibre(tree, x) if is_nested(tree) else None
    genus = special and _obstructed_genus(replace(question, function=special), symbols)
    if isinstance(genus, int):
        part = Part(obstacles=[Obstacle("special values", lambda: tree, genus)])
        return IndefiniteIntegral(question, [], symbols, [part])
    return _by_outer_factors(question, symbols)


def dispatch(question: Question) -> IndefiniteIntegral:
    """Integrate, with the opaque constants for parameters."""
    tree, x, equations = question.function, question.x, question.equations
    taken = {s.value for s in (x, *free_symbols(tree), *dict(equations))}
    symbols = Symbols({*question.used, *taken, *names_in(*assumed().relations), *assumed().reals})
    if not is_transcendental(tree, equations) and not equations and is_large(tree):
        if (found := _round_the_curve(question, symbols)) is not None:
            return found
    tree, changes = checked(without_algebraic_calls(tree)), list[Substitution]()
    while has_call(tree) and not equations and (change := _change(tree, x, symbols)):
        step("a change of the variable")
        tree, x, equations = checked(change.integrand), change.u, change.equations
        changes.append(change)
    if not is_transcendental(tree, equations):
        part = Part(decide_tree(tree, x, equations, question.method), equations)
        return IndefiniteIntegral(question, changes, symbols, [part])
    found = on_all_branches(IndefiniteIntegral(question, changes, symbols, []), tree, equations)
    if deep := [int(n.arguments[1].value.q) for n in calls(tree) if is_deep_root(n)]:
        if (proved := _with_deep_roots(found)) is None:
            check_limit("field_degree", max(deep))
            raise NotImplementedError("a root was taken for an exponential")
        return proved
    return found
