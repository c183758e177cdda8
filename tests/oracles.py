"""Checks that use Sage's own differentiation and numerics, and curves from text."""

from random import Random

from sage.all import QQ, SR, ComplexField, FunctionField, PolynomialRing, sage_eval

from trager_sage import function_field

x = SR.var("x")


def expression(text):
    return SR(sage_eval(text, {name: SR.var(name) for name in "xyabcdkmnt"}))


def assert_derivative(answer, integrand, variable=x, points=6):
    """The derivative is the integrand at random complex points, on principal branches."""
    chance, field = Random(1), ComplexField(400)
    derivative = SR(answer).diff(variable)
    symbols = sorted({variable, *SR(integrand).variables()}, key=str)
    for _ in range(points):
        point = {s: field(chance.uniform(-2, 2), chance.uniform(-2, 2)) for s in symbols}
        found, wanted = (SR(e).subs(point).n(400) for e in (derivative, integrand))
        assert abs(found - wanted) <= 1e-40 * (1 + abs(wanted)), (answer, integrand, point)


def curve(text, constants=QQ):
    """Return the function field of a polynomial in x and y, with those two elements."""
    line = FunctionField(constants, "x")
    ring = PolynomialRing(line, "y")
    names = {str(g): line(g) for g in constants.gens() if str(g).isidentifier()}
    polynomial = ring(sage_eval(text, {**names, "x": line.gen(), "y": ring.gen()}))
    field = function_field(polynomial, "y")
    return field, field(line.gen()), field.gen()
