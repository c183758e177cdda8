"""A huge problem is refused by the name of a limit, however its size is spelt."""

import subprocess
import sys

import pytest

import trager_sage as ts

HUGE = [
    "exp(10^9*log(x))",
    "sin(10^9*arcsin(x))",
    "cosh(10^9*arccosh(x))",
    "cos(10^9*arctan(x))",
    "exp(10^9*arctanh(x) + x)",
    "sin(10^9*I*log(x))",
    "2^(10^9*log(x)/log(2))",
    "x^(10^9 + a)*x^(-a)*sqrt(x + 1)",
    "(x + 1)^(10^9*(sqrt(2) + 1)*(sqrt(2) - 1))",
    "(x + 1)^(10^9*(sin(1)^2 + cos(1)^2))",
    "(exp(x) + 1)^(10^9 + a)/(exp(x) + 1)^a*exp(x)",
    "exp(9000*log(exp(9000*log(x + 1)) + 1))",
    "9^(10^12*sqrt(6)*sqrt(2)*sqrt(3))",
    "(a + b + c + d + x)^3000",
    "2^(10^12 + a)*x",
    "exp(10^12*log(2))*x",
    "sin(10^9*arcsin(a))/(x^2 + a)",
    "1/(x^2 + exp(10^9*a) + exp(a))/(x + exp(a))",
    "2^x; 0; 10^12",
    "x^9000; 0; 10^90000",
]


@pytest.mark.skipif(sys.platform != "linux", reason="caps the memory")
def test_a_hidden_size_is_refused_within_4_gb():
    script = f"""
import resource, trager_sage
resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
for text in {HUGE!r}:
    f, *ends = text.split(";")
    try:
        print(text, trager_sage.integrate(f, "x", *ends, timeout=60))
    except ValueError as error:
        if "trager_sage.limits" not in str(error):
            print(text, error)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == ""


@pytest.mark.parametrize(
    "text",
    [
        "x^(10^9*a)",
        "sin(10^9*log(x))",
        "sin(10^9*x)",
        "2^(10^12 + x)",
        "(exp(x) + 1)^(10^9 + a)*exp(x)",
    ],
)
def test_a_large_number_that_is_no_size_is_taken(text):
    assert ts.antiderivative(text, "x").is_elementary()
