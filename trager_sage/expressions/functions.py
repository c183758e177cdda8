"""The elementary functions in trees: their names, their derivatives and their logarithms.

A call of ``pow`` is the principal power with an exponent that is no rational number.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from .tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    ZERO,
    I,
    Tree,
    add,
    call,
    mul,
    number,
    power,
    rewrite,
    scale,
)

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = tuple(f"{name}h" for name in CIRCULAR)
LOGARITHMS = ("log", *(f"arc{name}" for name in (*CIRCULAR, *HYPERBOLIC)))
TRANSCENDENTAL = frozenset(("exp", "pow", *CIRCULAR, *HYPERBOLIC, *LOGARITHMS))

ELLIPTIC = ("elliptic_f", "elliptic_e", "elliptic_pi")
EXPONENTS = dict(zip(CIRCULAR, ((1, 0), (0, 1), (1, -1), (-1, 1), (0, -1), (-1, 0)), strict=True))
"""Each circular function as a product of powers of the sine and the cosine."""

_OF_RECIPROCAL = {"arccot": "arctan", "arcsec": "arccos", "arccsc": "arcsin"}
_OF_RECIPROCAL |= {f"{name}h": f"{other}h" for name, other in _OF_RECIPROCAL.items()}


def calls(tree: Tree) -> Iterator[Tree]:
    """Yield the calls that vary, inner ones first."""
    return (node for node in tree.nodes() if node.kind == "call" and node.varies)


def has_call(tree: Tree) -> bool:
    """Tell whether a tree has a transcendental function of the variable."""
    return tree.varies and (tree.kind == "call" or any(map(has_call, tree.arguments)))


def terms_of(tree: Tree) -> tuple[Tree, ...]:
    """Return the terms of a sum, or the tree alone."""
    return tree.arguments if tree.kind == "add" else (tree,)


def total(*terms: Tree) -> Tree:
    """Return the sum of the terms that are not zero."""
    return add(*(term for term in terms if term != ZERO))


def _plain(tree: Tree) -> tuple[str, Tree]:
    name, (u,) = tree.value, tree.arguments
    return (_OF_RECIPROCAL[name], power(u, -1)) if name in _OF_RECIPROCAL else (name, u)


def _cosh_root(u: Tree, exponent: object) -> Tree:
    return mul(power(add(u, MINUS_ONE), exponent), power(add(u, ONE), exponent))


def by_logarithms(tree: Tree) -> Tree:
    """Return the formula that defines an inverse function here, on its cuts as well."""
    name, argument = _plain(tree)
    if name == "arccosh":
        return call("log", add(argument, _cosh_root(argument, HALF)))
    turn = ONE if name.endswith("h") else I
    u = mul(turn, argument)
    if "tan" in name:
        logs = add(call("log", add(ONE, u)), scale(call("log", add(ONE, scale(u, -1))), -1))
        return mul(scale(logs, HALF), power(turn, -1))
    sine = mul(call("log", add(u, power(add(ONE, power(u, 2)), HALF))), power(turn, -1))
    if name == "arccos":
        return add(scale(PI, HALF), scale(sine, -1))
    return sine


def in_odd_functions(tree: Tree) -> Tree:
    """Write an inverse function by ``log``, ``arcsin``, ``arctan`` and their hyperbolic kin."""
    name, u = _plain(tree)
    if name == "arccos":
        return add(scale(PI, HALF), scale(call("arcsin", u), -1))
    return by_logarithms(tree) if name == "arccosh" else call(name, u)


def quotient(tree: Tree) -> Tree:
    """Write a circular or a hyperbolic function as a product of powers of a sine and a cosine."""
    pairs = zip(("sin", "cos"), EXPONENTS[tree.value[:3]], strict=True)
    return mul(*(power(call(name + tree.value[3:], *tree.arguments), e) for name, e in pairs))


def in_sines(tree: Tree) -> Tree:
    """Write the quotients of sines and cosines as such, outside of other functions."""

    def rule(node: Tree) -> Tree | None:
        if node.kind != "call" or node.value not in (*CIRCULAR, *HYPERBOLIC) or not node.varies:
            return node if node.kind == "call" else None
        return quotient(node)

    return rewrite(tree, rule)


def in_waves(tree: Tree) -> Tree:
    """Write the exponentials of plainly imaginary arguments by sines and cosines."""

    def rule(node: Tree) -> Tree | None:
        if node.kind != "call" or node.value != "exp" or not node.varies:
            return None
        angle = add(*(mul(term, power(I, -1)) for term in terms_of(node.arguments[0])))
        is_real = not any(
            part.is_radical() and part.arguments == I.arguments for part in angle.nodes()
        )
        return add(call("cos", angle), mul(I, call("sin", angle))) if is_real else None

    return rewrite(tree, rule)


def cut_functions(tree: Tree) -> list[Tree]:
    """Return what is real and negative on the cuts of a logarithm or an inverse function."""
    name, u = _plain(tree)
    if name in ("log", "arccosh"):
        return [u] if name == "log" else [add(u, MINUS_ONE), add(u, ONE)]
    return [add(ONE, scale(power(u, 2), 1 if name in ("arctan", "arcsinh") else -1))]


def _outer_slope(tree: Tree) -> tuple[Tree, Tree]:
    """Return the derivative of a function by an inner one, and that inner one."""
    name, u = tree.value, tree.arguments[0]
    if name in LOGARITHMS:
        if name in ("arccot", "arccoth"):
            sign, square = (-1, ONE) if name == "arccot" else (1, MINUS_ONE)
            return scale(power(add(ONE, mul(square, power(u, 2))), -1), sign), u
        (name, u), cut = _plain(tree), cut_functions(tree)[0]
        if name == "arccosh":
            return _cosh_root(u, -HALF), u
        return scale(power(cut, -1 if "tan" in name else -HALF), -1 if name == "arccos" else 1), u
    suffix = "h" if name in HYPERBOLIC else ""
    (i, j), sine, cosine = EXPONENTS[name[:3]], call(f"sin{suffix}", u), call(f"cos{suffix}", u)
    if i and j:
        return scale(power(cosine if i > 0 else sine, -2), i), u
    slope = mul(power(sine, i - 1), cosine) if i else mul(power(cosine, j - 1), sine)
    return scale(slope, i or j * (1 if suffix else -1)), u


def logarithmic_derivative(tree: Tree, slopes: Mapping[Tree, Tree]) -> Tree:
    """Return the derivative over the function, factor by factor."""
    if not tree.varies:
        return ZERO
    if tree.kind == "mul":
        return total(*(logarithmic_derivative(factor, slopes) for factor in tree.arguments))
    if tree.kind == "power":
        return scale(logarithmic_derivative(tree.arguments[0], slopes), tree.value)
    if tree.kind == "call" and tree.value == "exp":
        return derivative(tree.arguments[0], slopes)
    if tree.kind == "call" and tree.value == "pow":
        base, exponent = tree.arguments
        by_base = mul(exponent, logarithmic_derivative(base, slopes))
        if not exponent.varies:
            return by_base
        return total(by_base, mul(derivative(exponent, slopes), call("log", base)))
    return mul(derivative(tree, slopes), power(tree, -1))


def derivative(tree: Tree, slopes: Mapping[Tree, Tree]) -> Tree:
    """Return the derivative on principal branches, given those of the variables."""
    kind, arguments = tree.kind, tree.arguments
    if not tree.varies or kind == "variable":
        return slopes.get(tree, ZERO)
    if kind == "add":
        return total(*(derivative(term, slopes) for term in arguments))
    if kind == "mul":
        products = (
            mul(number(tree.value), derivative(f, slopes), *arguments[:i], *arguments[i + 1 :])
            for i, f in enumerate(arguments)
            if f.varies
        )
        return total(*products)
    if kind == "power":
        outer = scale(power(arguments[0], tree.value - 1), tree.value)
        return mul(outer, derivative(arguments[0], slopes))
    if tree.value in ("exp", "pow"):
        return mul(tree, logarithmic_derivative(tree, slopes))
    if tree.value == "log":
        return logarithmic_derivative(arguments[0], slopes)
    outer, inner = _outer_slope(tree)
    return mul(outer, derivative(inner, slopes))


def is_logarithm(node: Tree) -> bool:
    """Tell whether a node is a logarithm or an inverse function."""
    return node.kind == "call" and node.varies and node.value in LOGARITHMS
