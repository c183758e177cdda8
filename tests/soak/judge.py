"""Values of printed formulas in mpmath. Nothing here comes from the package or from Sage."""

import ast
import operator

import mpmath
from mpmath import mp, mpc, mpf

DIGITS = 220
ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
CORNERS = {"abs": abs, "sgn": mpmath.sign, "heaviside": lambda u: mpf(u > 0)}


def chopped(z):
    """Put a number that is real but for rounding on the real axis, and so above a cut."""
    return z.real if abs(z.imag) < mpmath.ldexp(abs(z.real), -mp.prec * 4 // 5) else z


def summed(polynomial, name, body, names):
    circle = [mpmath.expjpi(mpf(k) / 16) for k in range(32)]
    values = [walk(polynomial, {**names, name: t}) for t in circle]
    coefficients = [sum(v * circle[-k * i % 32] for k, v in enumerate(values)) for i in range(32)]
    while abs(coefficients[-1]) < max(map(abs, values)) * mpf(10) ** (10 - DIGITS):
        coefficients.pop()
    roots = mpmath.polyroots(coefficients[::-1], maxsteps=3000, extraprec=1000)
    return sum(walk(body, {**names, name: chopped(mpc(t))}) for t in roots)


def holds(test, names):
    if not isinstance(test, ast.Compare):
        return True
    gap = walk(test.left, names) - walk(test.comparators[0], names)
    if isinstance(test.ops[0], ast.Eq):
        return abs(gap) < mpmath.ldexp(1, -mp.prec // 2)
    return gap.real < 0 if isinstance(test.ops[0], ast.Lt) else gap.real > 0


def walk(node, names):
    if isinstance(node, ast.Constant):
        return mpf(node.value)
    if isinstance(node, ast.Name):
        return names[node.id]
    if isinstance(node, ast.UnaryOp):
        return -walk(node.operand, names)
    if isinstance(node, ast.BinOp):
        left, right = walk(node.left, names), walk(node.right, names)
        if isinstance(node.op, ast.Pow):
            return chopped(left) ** right
        return ARITHMETIC[type(node.op)](left, right)
    if node.func.id == "cases":
        branches = (branch.elts for branch in node.args[0].elts)
        return walk(next(value for test, value in branches if holds(test, names)), names)
    if node.func.id == "root_sum":
        return summed(node.args[0], node.args[1].id, node.args[2], names)
    name, argument = node.func.id.replace("arc", "a"), chopped(walk(node.args[0], names))
    if name in ("max", "min"):
        return (max if name == "max" else min)(argument, chopped(walk(node.args[1], names)))
    return CORNERS.get(name, getattr(mpmath, name, None))(argument)


def function(text):
    """Return the function of keyword arguments that a formula denotes."""
    tree = ast.parse(str(text).replace("^", "**"), mode="eval").body
    return lambda **names: walk(tree, {"pi": +mp.pi, "e": +mp.e, "I": mpc(0, 1), **names})


def is_derivative(answer, integrand, point, digits=DIGITS):
    with mp.workdps(digits):
        names = {name: mpc(value) for name, value in point.items()}
        unit, F = mpf(10) ** -(digits // 22), function(answer)
        after, before = (F(**{**names, "x": names["x"] + h}) for h in (unit**5, -(unit**5)))
        wanted = function(integrand)(**names)
        slack = abs(wanted) * unit**4 + (1 + abs(after)) * unit**9
        return abs((after - before) / (2 * unit**5) - wanted) <= slack


@mp.workdps(DIGITS)
def change(antiderivative, start, stop, point):
    names = {name: function(value)() for name, value in point.items()}
    low, high = (
        function(antiderivative)(x=function(end)(**names), **names) for end in (start, stop)
    )
    return complex(high - low)


@mp.workdps(25)
def integral(integrand, start, stop, point, parts=1):
    """Integrate a function that is analytic on the line, apart from some parts of integers."""
    names, f = {name: function(value)() for name, value in point.items()}, function(integrand)
    ends = [function(end)(**names) for end in (start, stop)]
    marks = (mpf(k) / parts for k in range(-9 * parts, 9 * parts + 1))
    points = [min(ends), *(k for k in marks if min(ends) < k < max(ends)), max(ends)]
    total = mpmath.quad(lambda x: f(x=x, **names), points, method="gauss-legendre")
    return complex(total if ends[0] < ends[1] else -total)
