"""Opened trees in a normal form, by identities that hold wherever a context's facts do.

Roots and logarithms are taken factor by factor as far as signs are proved, exponentials monomial by
monomial, and angles lose their whole turns. A function of the variable keeps its own shape.
"""

from __future__ import annotations

from flint import arb, ctx, fmpq, fmpz

from ..bounds import check_limit
from .angles import cosine_of_turns, wave
from .complex_parts import real_and_imaginary
from .enclosure import enclose, has_zero_part, is_number
from .functions import CIRCULAR, HYPERBOLIC, LOGARITHMS, by_logarithms, in_odd_functions, quotient
from .opening import STEPS, substituted
from .prover import Prover
from .separation import is_algebraic
from .signs import NEGATIVE, NOT_NEGATIVE, NOT_POSITIVE, NULL, POSITIVE, REAL, RELATIONS
from .step_functions import absolute_value, by_conditions, step
from .sums import collected, difference, expanded, leading_sign, of_terms, reduced_product, terms_in
from .tree import (
    HALF,
    MINUS_ONE,
    ONE,
    PI,
    UNIT,
    ZERO,
    E,
    I,
    Tree,
    add,
    call,
    free_symbols,
    mul,
    number,
    power,
    product,
    scale,
    split,
)

MOST_SIZE = 80
MOST_HEIGHT = 6
"""An exponential is a power of another if the exponent has no more bits."""
MOST_DIVISOR = 120
"""An angle is recognised if it is a whole multiple of pi over this."""
TURNED = {"arctan": "arctanh", "arcsin": "arcsinh", "arctanh": "arctan", "arcsinh": "arcsin"}
"""At ``I*u``, each function is ``I`` times the other at ``u``."""


class LogarithmOfZero(ArithmeticError):
    """A formula takes the logarithm of zero, which some systems give a value."""


def _primes(value: fmpq) -> dict[Tree, fmpq]:
    """Return the exponents of a positive rational's small primes, and of what is left of it."""
    powers = {}
    for part, sign in ((value.p, 1), (value.q, -1)):
        is_long = part.bit_length() > 160
        for prime, e in fmpz(part).factor(trial_limit=100) if is_long else part.factor_smooth(24):
            powers[number(fmpq(prime))] = fmpq(sign * int(e))
    return powers


def simplify(tree: Tree, context: Prover) -> Tree:
    """Apply the rule for the head of a tree, after its parts are simplified."""
    kind = tree.kind
    if kind == "symbol":
        return tree
    if kind == "constant":
        return substituted(tree, context.solved) if context.solved else tree
    if kind == "call" and tree.value == "root_sum":
        polynomial, bound, body = tree.arguments
        body = context.simplified(body)
        return (
            body if body == ZERO else call("root_sum", context.simplified(polynomial), bound, body)
        )
    if kind == "call" and tree.value == "cases":
        return by_conditions(tree, context)
    parts = [context.simplified(argument) for argument in tree.arguments]
    if kind == "add":
        return collected(*parts)
    if kind == "mul":
        return reduced_product(mul(number(tree.value), *parts))
    if kind == "power":
        return raised(parts[0], tree.value, context)
    return _function(tree.value, parts, context) if kind == "call" else tree


def _by_signs(base: Tree, context: Prover) -> tuple[dict[Tree, fmpq], Tree]:
    """Split a constant into powers of factors that are never negative, and a rest."""
    coefficient, powers = split(context.factored(base))
    if not coefficient:
        return {}, ZERO
    sizes, rest, sign = _primes(abs(coefficient)), {}, 1 if coefficient > 0 else -1
    for factor, k in powers.items():
        signs = context.signs(factor)
        if k.q == 1 and signs <= NOT_POSITIVE:
            factor, sign = expanded(scale(factor, -1)), sign * (-1) ** (int(k.p) % 2)
        elif k.q == 1 and k.p % 2 == 0 and not signs <= NOT_NEGATIVE and signs <= REAL:
            factor = absolute_value(factor, context)
        elif not signs <= NOT_NEGATIVE:
            rest[factor] = k
            continue
        sizes[factor] = sizes.get(factor, 0) + k
    return sizes, product(fmpq(sign), rest)


def _turns(unit: Tree) -> fmpq | None:
    """Return the principal argument over pi, if a tree is plainly a root of unity."""
    sign, powers = split(unit)
    if powers.keys() - {MINUS_ONE}:
        return None
    turns = powers.get(MINUS_ONE, fmpq(0)) + int(sign < 0)
    return turns - 2 * ((turns - 1) / 2).ceil()


def _denested(base: Tree, context: Prover) -> Tree | None:
    """Write the square root of ``A + R`` by two plainer ones, if ``A^2 - R^2`` is a square."""
    terms = terms_in(base) if base.kind == "add" else {}
    roots = {m: c for m, c in terms.items() if any(node.is_radical() for node in m.nodes())}
    if not 0 < len(roots) < len(terms) or base.size > MOST_SIZE:
        return None
    plain, root = of_terms({m: c for m, c in terms.items() if m not in roots}), of_terms(roots)
    norm = context.factored(expanded(difference(power(plain, 2), power(root, 2))))
    coefficient, powers = split(norm)
    if coefficient <= 0 or any((e / 2).q != 1 for e in powers.values()):
        return None
    if not (coefficient.p * coefficient.q).is_square() or any(n.is_radical() for n in norm.nodes()):
        return None
    gap = product(
        fmpq(coefficient.p.isqrt(), coefficient.q.isqrt()),
        {factor: e / 2 for factor, e in powers.items()},
    )
    sign = context.is_real(gap) and context.weak_sign(plain) == 1 and context.weak_sign(root)
    if not sign:
        return None
    high, low = (power(scale(add(plain, scale(gap, s)), HALF), HALF) for s in (1, -1))
    return absolute_value(context.simplified(add(high, scale(low, sign))), context)


def _raised_size(size: Tree, exponent: fmpq, context: Prover) -> Tree:
    if exponent.q == 1:
        return raised(size, exponent, context)
    root = _denested(size, context) if exponent.q == 2 else None
    return power(size, exponent) if root is None else power(root, exponent.p)


def raised(base: Tree, exponent: fmpq, context: Prover) -> Tree:
    """Return a rational power of a simplified tree."""
    if base.varies:
        return power(base, exponent)
    if base == E:
        return exponential(number(exponent), context)
    if exponent.q == 1:
        if base.kind == "call" and base.value == "abs" and exponent.p % 2 == 0:
            base = base.arguments[0] if context.is_real(base.arguments[0]) else base
        is_divisor = exponent < 0 and base.kind == "add"
        return reduced_product(power(context.factored(base) if is_divisor else base, exponent))
    sizes, rest = _by_signs(base, context)
    turns = None if rest == ZERO else _turns(rest)
    unit = power(rest, exponent) if turns is None else power(MINUS_ONE, turns * exponent)
    factors = (_raised_size(size, k * exponent, context) for size, k in sizes.items())
    return reduced_product(mul(unit, *factors))


def logarithm(argument: Tree, context: Prover) -> Tree:
    """Return the principal logarithm of a simplified constant."""
    sizes, rest = _by_signs(argument, context)
    if rest == ZERO:
        raise LogarithmOfZero
    turns, powers = _turns(rest), split(rest)[1]
    if turns is None and powers.get(MINUS_ONE) == HALF and context.is_real(real := mul(rest, I)):
        # The argument is imaginary.
        side = scale(mul(I, PI, context.simplified(call("sgn", real))), -HALF)
        terms = [call("log", absolute_value(real, context)), side]
    else:
        terms = [call("log", rest) if turns is None else scale(mul(I, PI), turns)]
    for size, k in sizes.items():
        is_exponential = size.kind == "call" and size.value == "exp"
        if is_exponential and context.is_real(size.arguments[0]):
            terms.append(scale(size.arguments[0], k))
        else:
            terms.append(number(k) if size == E else scale(call("log", size), k))
    return collected(*terms)


def exponential(argument: Tree, context: Prover) -> Tree:
    """Return the exponential of a simplified constant."""
    factors, angles = [], []
    for monomial, c in terms_in(argument).items():
        name = monomial.value if monomial.kind == "call" else ""
        is_small = c.height_bits() <= MOST_HEIGHT
        if name in ("log", "arcsinh", "arctanh") and c.height_bits() < 12:
            for term, k in terms_in(monomial if name == "log" else by_logarithms(monomial)).items():
                factors.append(context.simplified(power(term.arguments[0], k * c)))
        elif split(monomial)[1].get(MINUS_ONE) == HALF and context.is_real(mul(monomial, I)):
            angles.append(scale(mul(monomial, I), -c))
        elif is_small and (c.q == 1 or context.is_real(monomial)):
            factors.append(power(E if monomial == ONE else call("exp", monomial), c))
        else:
            factors.append(power(call("exp", scale(monomial, abs(c))), 1 if c > 0 else -1))
    if angles:
        cosine, sine = (wave(name, add(*angles), context) for name in ("cos", "sin"))
        factors.append(collected(cosine, mul(I, sine)))
    return reduced_product(mul(*factors))


def _power(base: Tree, exponent: Tree, context: Prover) -> Tree:
    exponent = exponent if exponent.varies else expanded(exponent)
    if exponent.kind == "number":
        check_limit(
            "digits", int(abs(exponent.value)) * (split(base)[0].height_bits() - 1) * 3 // 10
        )
        return raised(base, exponent.value, context)
    if base.varies or exponent.varies:
        return ONE if base == ONE else call("pow", base, exponent)
    if base == ZERO and context.signs(exponent) in (POSITIVE, NEGATIVE):
        return power(ZERO, next(iter(context.signs(exponent))))
    if 0 in context.signs(base):
        return call("pow", base, exponent)
    return exponential(mul(exponent, logarithm(base, context)), context)


def _hyperbolic(name: str, argument: Tree, context: Prover) -> Tree:
    argument = expanded(argument)
    if argument == ZERO:
        return ONE if name == "cosh" else ZERO
    if any(m.kind == "call" and m.value in LOGARITHMS for m in terms_in(argument)):
        up, down = (exponential(scale(argument, sign), context) for sign in (1, -1))
        return scale(collected(up, scale(down, 1 if name == "cosh" else -1)), HALF)
    sign = leading_sign(argument)
    return scale(call(name, expanded(scale(argument, sign))), 1 if name == "cosh" else sign)


def _rational_angle(angle: Tree) -> fmpq | None:
    """Return an angle over pi, if a ball suggests a fraction and that is proved."""
    name, (u,) = angle.value, angle.arguments
    if not is_algebraic(u):
        return None
    with ctx.workprec(96):
        count = enclose(angle, {}).real * MOST_DIVISOR / arb.pi()
        whole = count.unique_fmpz() if count.rad() < 2.0**-40 else None
    if not whole or 2 * abs(whole) >= MOST_DIVISOR:
        return None
    turns = fmpq(whole, MOST_DIVISOR)
    side = mul(u, cosine_of_turns(turns)) if name == "arctan" else u
    is_proved = has_zero_part(difference(cosine_of_turns(HALF - turns), side), is_imaginary=False)
    return turns if is_proved else None


def _own_angle(name: str, argument: Tree, context: Prover) -> Tree | None:
    """Undo the sine or the tangent of a real number."""
    sign, powers = split(argument)
    sine = next((base for base in powers if base.value == "sin" and is_number(base)), None)
    if sine is None or abs(sign) != 1 or not context.is_real(u := sine.arguments[0]):
        return None
    if powers != {sine: 1} | ({call("cos", u): -1} if name == "arctan" else {}):
        return None
    turns = context.simplified(call("floor", add(mul(u, power(PI, -1)), number(HALF))))
    if turns.kind != "number":
        return None
    way = -sign if name == "arcsin" and turns.top % 2 else sign
    return expanded(scale(difference(u, scale(PI, turns.value)), way))


def _inverse(name: str, argument: Tree, context: Prover) -> Tree:
    """Keep an inverse function off its cuts, where systems differ, and else use logarithms."""
    argument = context.factored(argument)
    if argument == ZERO:
        return ZERO
    if not context.is_real(argument) and context.is_real(turned := mul(argument, I)):
        # If its simplest form were not seen to be real, it would be turned back.
        if context.is_real(context.factored(context.simplified(turned))):
            return scale(mul(I, context.simplified(call(TURNED[name], turned))), -1)
    if any(not context.known(symbol) <= REAL for symbol in free_symbols(argument)):
        return call(name, argument)
    if name in ("arcsin", "arctan") and (angle := _own_angle(name, argument, context)):
        return angle
    is_bounded = name in ("arcsin", "arctanh")
    gap = context.signs(difference(ONE, power(argument, 2))) if is_bounded else POSITIVE
    if not context.is_real(argument) or not gap <= NOT_NEGATIVE or (gap, name) == (NULL, "arctanh"):
        return context.simplified(by_logarithms(call(name, argument)))
    sign = context.weak_sign(argument) or leading_sign(argument)
    if name == "arcsin" and gap == NULL and context.sign(argument):
        return scale(PI, HALF * sign)
    if name in ("arcsin", "arctan") and (turns := _rational_angle(call(name, argument))):
        return scale(PI, turns)
    return scale(call(name, scale(argument, sign)), sign)


def _function(name: str, arguments: list[Tree], context: Prover) -> Tree:
    first, node = arguments[0], call(name, *arguments)
    if name == "pow":
        return _power(first, arguments[1], context)
    if name in ("sin", "cos"):
        return wave(name, first, context)
    if name in STEPS or name in RELATIONS or name == "parity":
        return step(name, arguments, context)
    if node.varies:
        return node
    if name in ("exp", "log"):
        return (exponential if name == "exp" else logarithm)(first, context)
    if name in ("sinh", "cosh"):
        return _hyperbolic(name, first, context)
    if name in (*CIRCULAR, *HYPERBOLIC):
        return context.simplified(quotient(node))
    if name in TURNED:
        return _inverse(name, first, context)
    if name == "arccot" and first == ZERO:
        return scale(PI, HALF)
    if name in LOGARITHMS:
        return context.simplified(in_odd_functions(node))
    if name in ("real_part", "imag_part"):
        return real_and_imaginary(first, context)[name == "imag_part"]
    if name == "real_nth_root" and arguments[1].kind == "number":
        root = UNIT / arguments[1].value
        odd = mul(call("sgn", first), power(call("abs", first), root))
        return context.simplified(odd if root.q % 2 else power(first, root))
    return node
