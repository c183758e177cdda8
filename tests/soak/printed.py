"""Printed formulas at a point in mpmath, and on a grid in NumPy.

Nothing here comes from the package or from Sage. What cancels to a quarter of the working digits
counts as 0, so that a point can lie exactly on a boundary.
"""

import ast
import operator
from functools import lru_cache, reduce
from itertools import zip_longest

import mpmath
import numpy as np
from mpmath import mp, mpc, mpf


class Undefined(Exception):
    """The formula has no finite value at this point."""


class Unreadable(Exception):
    """The formula is beyond this judge."""


RELATIONS = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
ZERO = mpf(0)


@lru_cache(maxsize=4096)
def parsed(text):
    return ast.parse(text.replace("^", "**"), mode="eval").body


def is_noise(small, large):
    return not small or mp.mag(small) < mp.mag(large) - 3 * mp.prec // 4


def cleaned(z):
    """Put a number on an axis from which only rounding keeps it."""
    if type(z) is not mpc:
        return z
    if is_noise(z.imag, z.real):
        return z.real
    return mpc(0, z.imag) if is_noise(z.real, z.imag) else z


def plus(left, right):
    total = left + right
    if type(total) is mpc:
        return cleaned(mpc(plus(left.real, right.real), plus(left.imag, right.imag)))
    return ZERO if is_noise(total, left) else total


def snapped(z):
    """Round a number that is an integer but for rounding."""
    if type(z) is mpc or mp.mag(z) > mp.prec // 2:
        return z
    nearest = mp.nint(z)
    return nearest if is_noise(z - nearest, nearest) else z


def real(z):
    if type(z) is mpc:
        raise Undefined
    return z


def power(base, exponent):
    if not base and exponent.real < 0:
        raise Undefined
    return snapped(base) ** snapped(exponent)


def wave(function):
    def at(z):
        if mp.mag(z) > mp.prec // 2:
            raise Undefined
        found = function(z)
        return ZERO if is_noise(found, z) else found

    return at


def exp(z):
    # At many digits, mpmath takes seconds for a huge argument.
    with mp.workprec(min(mp.prec, 500) if mp.mag(z) > 64 else mp.prec):
        return mp.exp(z)


def arctan2(y, x):
    if not x and not y:
        raise Undefined
    if mpc in (type(x), type(y)):
        return -1j * mp.log((x + 1j * y) / mp.sqrt(x * x + y * y))
    return mp.atan2(y, x)


def heaviside(z):
    if not real(z):
        raise Undefined
    return mpf(z > 0)


sin, cos = wave(mp.sin), wave(mp.cos)
FUNCTIONS = {
    **{name: getattr(mp, name) for name in "sqrt log floor ceil gamma beta erf".split()},
    **{name: getattr(mp, name) for name in "sinh cosh tanh coth sech csch arg".split()},
    **{
        f"arc{name}{suffix}": getattr(mp, f"a{name}{suffix}")
        for name in ("sin", "cos", "tan", "cot", "sec", "csc")
        for suffix in ("", "h")
    },
    "exp": exp,
    "sin": sin,
    "cos": cos,
    "tan": lambda z: sin(z) / cos(z),
    "cot": lambda z: cos(z) / sin(z),
    "sec": lambda z: 1 / cos(z),
    "csc": lambda z: 1 / sin(z),
    # On its cut, Sage's is on the other side than mpmath's.
    "arctanh": lambda z: mp.conj(mp.atanh(z)) if type(z) is mpf else mp.atanh(z),
    "arctan2": arctan2,
    "abs": abs,
    "sgn": mp.sign,
    "frac": mp.frac,
    "heaviside": heaviside,
    "unit_step": lambda z: mpf(real(z) >= 0),
    "max": lambda *values: max(map(real, values)),
    "min": lambda *values: min(map(real, values)),
    "real": mp.re,
    "real_part": mp.re,
    "imag_part": mp.im,
    "conjugate": mp.conj,
    "real_nth_root": lambda z, k: mp.sign(real(z)) * abs(z) ** (1 / k),
    "factorial": mp.factorial,
    "binomial": mp.binomial,
    "elliptic_f": mp.ellipf,
    "elliptic_e": mp.ellipe,
    "elliptic_pi": mp.ellippi,
    "elliptic_kc": mp.ellipk,
    "elliptic_ec": mp.ellipe,
}
CONSTANTS = {"pi": mp.pi, "e": mp.e, "I": mpc(0, 1), "euler_gamma": mp.euler}
NOT_NUMBERS = ("NaN", "Infinity")
OPERATIONS = {
    ast.Add: plus,
    ast.Sub: lambda left, right: plus(left, -right),
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: power,
}


def symbols(node):
    """Return the free names of a formula."""
    if isinstance(node, ast.Name):
        return {node.id} - {*CONSTANTS, *NOT_NUMBERS, "oo"}
    if not isinstance(node, ast.Call):
        return set().union(*map(symbols, ast.iter_child_nodes(node)))
    if node.func.id == "root_of":
        return set()
    inner = set().union(*map(symbols, node.args))
    return inner - {node.args[1].id} if node.func.id == "root_sum" else inner


def _sum(p, q):
    return [plus(u, v) for u, v in zip_longest(p, q, fillvalue=ZERO)]


def _product(p, q):
    return reduce(_sum, ([ZERO] * k + [u * v for v in q] for k, u in enumerate(p)))


def _coefficients(node, name, names):
    """Return the coefficients of a polynomial in ``name``, from the constant one."""
    if name not in symbols(node):
        return [walk(node, names)]
    if isinstance(node, ast.Name):
        return [ZERO, mpf(1)]
    if isinstance(node, ast.UnaryOp):
        return [-c for c in _coefficients(node.operand, name, names)]
    p, q = (_coefficients(side, name, names) for side in (node.left, node.right))
    if isinstance(node.op, ast.Pow):
        return reduce(_product, [p] * int(q[0]))
    if isinstance(node.op, ast.Mult | ast.Div):
        return _product(p, q if isinstance(node.op, ast.Mult) else [1 / q[0]])
    return _sum(p, q if isinstance(node.op, ast.Add) else [-c for c in q])


@lru_cache(maxsize=64)
def _roots(coefficients, bits):
    """Find roots of any size, after moving them into the unit disc."""
    degree, monic = len(coefficients) - 1, [c / coefficients[-1] for c in coefficients]
    centre = -monic[-2] / degree
    moved = reduce(lambda p, c: _sum(_product(p, [centre, mpf(1)]), [c]), monic[-2::-1], monic[-1:])
    radius = max(abs(c) ** (mpf(1) / (degree - k)) for k, c in enumerate(moved[:-1]))
    if not radius:
        return [centre] * degree
    scaled = [c / radius ** (degree - k) for k, c in enumerate(moved)][::-1]
    guesses = [mpc(z) for z in np.roots([complex(c) for c in scaled])]
    found = mp.polyroots(scaled, maxsteps=200, extraprec=bits, roots_init=guesses)
    return [plus(centre, radius * cleaned(z)) for z in found]


def _call(node, names):
    name, arguments = node.func.id.removesuffix("_symbolic"), node.args
    if name == "cases":
        for condition, branch in (pair.elts for pair in arguments[0].elts):
            if walk(condition, names):
                return walk(branch, names)
        raise Undefined
    if name == "root_of":
        (variable,) = symbols(arguments[0])
        roots = _roots(tuple(_coefficients(arguments[0], variable, {})), mp.prec)
        return sorted(z for z in roots if type(z) is mpf)[arguments[1].value - 1]
    if name == "root_sum":
        variable = arguments[1].id
        roots = _roots(tuple(_coefficients(arguments[0], variable, names)), mp.prec)
        return reduce(plus, (walk(arguments[2], {**names, variable: z}) for z in roots))
    if name == "hypergeometric":
        upper, lower = ([snapped(walk(u, names)) for u in row.elts] for row in arguments[:2])
        return mp.hyper(upper, lower, snapped(walk(arguments[2], names)))
    if name not in FUNCTIONS:
        raise Unreadable(name)
    return FUNCTIONS[name](*(snapped(walk(argument, names)) for argument in arguments))


def walk(node, names):
    kind = type(node)
    if kind is ast.Constant:
        return mpf(node.value)
    if kind is ast.Name:
        if node.id in NOT_NUMBERS:
            raise Undefined
        return names[node.id] if node.id in names else +CONSTANTS[node.id]
    if kind is ast.BinOp:
        left, right = walk(node.left, names), walk(node.right, names)
        return cleaned(OPERATIONS[type(node.op)](left, right))
    if kind is ast.UnaryOp:
        operand = walk(node.operand, names)
        return -operand if type(node.op) is ast.USub else operand
    if kind is ast.Compare:
        gap = plus(walk(node.left, names), -walk(node.comparators[0], names))
        relation = type(node.ops[0])
        return RELATIONS[relation](gap if relation in (ast.Eq, ast.NotEq) else real(gap), 0)
    if kind is not ast.Call:
        raise Unreadable(kind.__name__)
    found = cleaned(_call(node, names))
    if not mp.isfinite(found):
        raise Undefined
    return found


def value(text, names):
    """Return the value or the truth of a formula, or ``None`` where it is undefined."""
    try:
        return walk(parsed(text), names)
    except (Undefined, ZeroDivisionError, ValueError):
        return None
    except (mpmath.libmp.NoConvergence, OverflowError, RecursionError) as error:
        raise Unreadable(type(error).__name__) from None


def _principal(u):
    """Let NumPy take the principal branch at negative numbers."""
    return u + 0j if np.isrealobj(u) and np.less(u, 0).any() else u


ON_GRIDS = {
    **{
        name: getattr(np, name)
        for name in "exp sin cos tan sinh cosh tanh abs floor ceil real arctan2".split()
        + "arcsin arccos arctan arcsinh arccosh arctanh".split()
    },
    "sqrt": lambda u: np.sqrt(_principal(u)),
    "log": lambda u: np.log(_principal(u)),
    "arccot": lambda u: np.arctan(1 / u),
    "sgn": np.sign,
    "heaviside": lambda u: np.where(u == 0, np.nan, u > 0),
    "unit_step": lambda u: (u >= 0) * 1.0,
    "max": lambda *values: reduce(np.maximum, values),
    "min": lambda *values: reduce(np.minimum, values),
    "real_part": np.real,
    "imag_part": np.imag,
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: lambda u, k: (u if np.isrealobj(k) and (k % 1 == 0).all() else _principal(u)) ** k,
}


def to_float(z):
    return np.complex128(z) if type(z) is mpc else np.float64(z)


def on_grid(node, names):
    """Evaluate in floats, where names may stand for arrays. A relation gives its two sides' gap."""
    kind = type(node)
    if kind is ast.Constant:
        return np.float64(node.value if node.value < 1e308 else np.inf)
    if kind is ast.Name:
        return names[node.id] if node.id in names else to_float(+CONSTANTS.get(node.id, mp.nan))
    if kind is ast.BinOp:
        return ON_GRIDS[type(node.op)](on_grid(node.left, names), on_grid(node.right, names))
    if kind is ast.UnaryOp:
        # A difference from 0 keeps a negative number above the cut, and a minus sign does not.
        operand = on_grid(node.operand, names)
        return 0 - operand if type(node.op) is ast.USub else operand
    if kind is ast.Compare:
        return on_grid(node.left, names) - on_grid(node.comparators[0], names)
    name = node.func.id.removesuffix("_symbolic")
    if name in ON_GRIDS:
        return ON_GRIDS[name](*(on_grid(argument, names) for argument in node.args))
    return np.float64(np.nan) if symbols(node) else to_float(walk(node, {}))
