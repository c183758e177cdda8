"""A root of a negative number stays under its radical, against mpmath's principal powers."""

import mpmath
import pytest
from oracles import x
from sage.all import QQ

import trager_sage as ts


@pytest.mark.parametrize("number, root", [(-1, "3/4"), (-1, "1/3"), (-2, "1/3"), (-1, "4/5")])
@pytest.mark.parametrize("exponent", ["-1/2", "-5/2", "-1/3", "2/3"])
def test_the_derivative_is_the_principal_value(number, root, exponent):
    slope = ts.integrate(f"(({number})^({root})*(x + 1))^({exponent})", "x").diff(x)
    for point in (-3, 2):
        base = mpmath.power(number, float(QQ(root))) * (point + 1)
        value = complex(mpmath.power(base, float(QQ(exponent))))
        assert abs(complex(slope(x=point).n(100)) - value) < 1e-12
