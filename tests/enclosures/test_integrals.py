"""Enclosures contain published values, and are as narrow as was asked."""

import mpmath
import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, cases, cos, exp, function, log, sage_eval, sqrt

import trager_sage as ts
from trager_sage.enclosures.integrals import Integral, constant_enclosures
from trager_sage.enclosures.work import CannotEnclose, Work

x = SR.var("x")

VALUES = [
    ("x*cos(3*x)", "0", "pi", "-2/9"),
    ("sqrt(1 - x^2)", "1", "-1", "-pi/2"),
    # Singular points
    ("x^(-999/1000)", "0", "1", "1000"),
    ("(2 - x^2)^(-999/1000)", "0", "sqrt(2)", "2^(-499/1000)*beta(1/2, 1/1000)/2"),
    ("1/sqrt(1 - x^5)", "0", "1", "beta(1/5, 1/2)/5"),
    ("(3*x^2 + 1)/sqrt(abs(x^3 + x - 1))", "0", "1", "4"),
    ("(1 + sin(x))/sqrt(abs(x - cos(x)))", "0", "pi/2", "2 + sqrt(2*pi)"),
    ("1/sqrt(pi^2 - x^2)", "-pi", "pi", "pi"),
    ("x^(sqrt(2) - 2)", "0", "1", "1/(sqrt(2) - 1)"),
    ("log(x)^2/sqrt(x)", "0", "1", "16"),
    ("log(sin(x))", "0", "pi", "-pi*log(2)"),
    ("log(1 - cos(x))", "-1", "2*pi - 1", "-2*pi*log(2)"),
    ("sqrt(tan(x))", "0", "pi/2", "pi/sqrt(2)"),
    ("1/sqrt(-log(x))", "0", "1", "sqrt(pi)"),
    ("arccos(x)^2", "-1", "1", "pi^2 - 4"),
    ("arctanh(x)", "0", "1", "log(2)"),
    ("exp(1/x)/x^2", "-1", "0", "1/e"),
    ("x^x", "0", "1", "78343051071213440705926438652697546940768199/10^44"),
    ("(x^4 - 4*x^3 + 6*x^2 - 4*x + 1)^(-1/5)", "0", "2", "10"),
    ("sqrt(x + 2*sqrt(x - 1)) + sqrt(x - 2*sqrt(x - 1))", "1", "5", "34/3"),
    # Removable ones
    ("sin(x)/x", "-1", "1", "2*sin_integral(1)"),
    ("log(x)/(x - 1)", "0", "1", "pi^2/6"),
    ("((x - 1)*exp(x) + 1)/x^2", "0", "1", "e - 2"),
    ("(sqrt(x + 2) - sqrt(2))/x/sqrt(x + 2)", "0", "2", "2*log((2 + sqrt(2))/sqrt(8))"),
    # Cuts
    ("sqrt(x^2 - 1)", "-2", "3", "sqrt(3) + sqrt(18) - (arccosh(2) + arccosh(3) - I*pi)/2"),
    ("x^(1/3)", "-8", "1", "3/4 + 6 + 6*sqrt(3)*I"),
    ("log(x)", "-1", "1", "I*pi - 2"),
    ("arccosh(x)", "-2", "-1", "2*arccosh(2) - sqrt(3) + I*pi"),
    ("sqrt(-1 + I*x)", "-1", "1", "-2/3*I*((-1 + I)^(3/2) - (-1 - I)^(3/2) + 2*I)"),
    # Corners and steps
    ("abs(x - 1)*exp(x)", "0", "2", "2*e - 2"),
    ("abs(x + I)", "0", "1", "(sqrt(2) + arcsinh(1))/2"),
    ("sgn(x^2 - 2) + heaviside(x - 1) + unit_step(-x)", "0", "3", "5 - 2*sqrt(2)"),
    ("max_symbolic(sin(x), cos(x))", "0", "pi", "1 + sqrt(2)"),
    ("floor(x^2) + ceil(x)", "0", "2", "8 - sqrt(2) - sqrt(3)"),
    ("real_nth_root(x, 3)", "-8", "1", "-45/4"),
    ("x*arccot(x)", "-1", "1", "1"),
    # Peaks and scales
    ("x^(10^-3000 - 1)", "0", "1", "10^3000"),
    ("exp(-(x - 1000)^2)", "-oo", "oo", "sqrt(pi)"),
    ("10^-30/((x - 1/3)^2 + 10^-60)", "0", "1", "arctan(2*10^30/3) + arctan(10^30/3)"),
    ("exp(-x)", "700", "800", "exp(-700) - exp(-800)"),
    ("1/(x^2 + 10^3000)", "0", "oo", "pi/2/10^1500"),
    ("exp(-10^3000*x)", "0", "oo", "10^-3000"),
    ("exp(5000)*x", "1", "1 + exp(-5000)", "1 + exp(-5000)/2"),
    ("sin(x) + 10^-40", "-1", "1", "2/10^40"),
    # Tails
    ("1/(x^7 + 1)", "0", "oo", "pi/7/sin(pi/7)"),
    ("x^(-1001/1000)", "oo", "1", "-1000"),
    ("1/(x*log(x)^2)", "2", "oo", "1/log(2)"),
    ("x^3/(exp(x) - 1)", "0", "oo", "pi^4/15"),
    ("sech(x)", "-oo", "oo", "pi"),
    ("exp(-x)*log(x)", "0", "oo", "-euler_gamma"),
    ("exp(-x - exp(-x))", "-oo", "oo", "1"),
    ("exp(-log(x)^2)/x", "0", "oo", "sqrt(pi)"),
    ("exp(-x)*abs(sin(x))", "0", "oo", "coth(pi/2)/2"),
    ("arctan(x)/(x*(x^2 + 1))", "0", "oo", "pi*log(2)/2"),
    ("heaviside(x)*exp(-x)", "-oo", "oo", "1"),
    # Oscillation
    ("sin(x)/x", "0", "oo", "pi/2"),
    ("sin(x)^2/x^2", "-oo", "oo", "pi"),
    ("sin(x^2)", "0", "oo", "sqrt(pi/8)"),
    ("cos(x)/sqrt(x^2 + 1)", "0", "oo", "bessel_K(0, 1)"),
    ("sin(x)*log(x)/x", "0", "oo", "-pi*euler_gamma/2"),
    ("cos(x^3/3 + x)", "0", "oo", "pi*airy_ai(1)"),
    ("sin(1/x)", "0", "1", "sin(1) - cos_integral(1)"),
    ("sin(x)^2", "0", "10^12", "10^12/2 - sin(2*10^12)/4"),
    ("x*sin(x)", "0", "1000", "sin(1000) - 1000*cos(1000)"),
    # Special functions
    ("erfc(x)", "0", "oo", "1/sqrt(pi)"),
    ("erf(x)", "0", "1", "erf(1) + (1/e - 1)/sqrt(pi)"),
    ("bessel_J(1, x)", "1", "2", "bessel_J(0, 1) - bessel_J(0, 2)"),
    ("sin_integral(x)/sqrt(x)", "0", "1", "2*sin_integral(1) - sqrt(8*pi)*fresnel_sin(sqrt(2/pi))"),
]


def read(text):
    return SR(sage_eval(text, {"x": x}))


def integral(text, start, stop, **options):
    return Integral(read(text), x, read(start), read(stop), **options)


def ball(value, bits=120):
    return list(constant_enclosures(SR(value), bits, Work(1e7)))[-1]


def assert_encloses(found, value, bits):
    assert found.rel_accuracy_bits() >= bits and found.overlaps(ball(value, bits + 60))


@pytest.mark.parametrize("text, start, stop, value", VALUES)
def test_published_values(text, start, stop, value):
    assert_encloses(integral(text, start, stop).enclosure(53), read(value), 53)


@pytest.mark.parametrize(
    "text, start, stop, value",
    [("1/sqrt(1 - x^4)", "0", "1", "beta(1/4, 1/2)/4"), ("sin(x)/x", "0", "oo", "pi/2")],
)
def test_high_precision(text, start, stop, value):
    assert_encloses(integral(text, start, stop).enclosure(400), read(value), 400)


@pytest.mark.parametrize(
    "text, start, stop, value",
    [
        ("exp(x)/x", "-1", "1", "2*sinh_integral(1)"),
        ("1/(x^2 - 2)", "0", "2", "log(sqrt(2) - 1)/sqrt(2)"),
        ("tan(x)", "0", "2", "-log(-cos(2))"),
        ("(x + 1)/(x^2 + 1)", "-oo", "oo", "pi"),
    ],
)
def test_principal_values_exist_only_when_asked_for(text, start, stop, value):
    assert_encloses(integral(text, start, stop, is_principal=True).enclosure(53), read(value), 53)
    with pytest.raises(CannotEnclose):
        integral(text, start, stop).enclosure(53)


@pytest.mark.parametrize(
    "text, start, stop",
    [
        ("1/x", "0", "1"),
        ("1/(x*log(x))", "2", "oo"),
        ("sin(x)", "0", "oo"),
        ("sin(x)^2/x", "1", "oo"),
        ("1/sqrt(x) + 10^-3000/x", "0", "1"),
        ("exp(-x) + exp(x - 10^6)", "0", "oo"),
        ("1/(x - cos(x))^2", "0", "1"),
        ("x", "0", "I"),
    ],
)
def test_what_has_no_value_has_no_ball(text, start, stop):
    with pytest.raises(CannotEnclose):
        integral(text, start, stop).enclosure(53, Work(2e5))


def test_a_formal_function_has_no_ball():
    with pytest.raises(CannotEnclose, match="no numerical value"):
        Integral(function("g")(x), x, SR(0), SR(1)).enclosure(53)


def test_a_parameter_does_not_change_a_branch():
    a = SR.var("a")
    found = Integral(sqrt(a / x), x, SR(-1), SR(0), {a: 1}).enclosure(53)
    assert_encloses(found, read("2*I"), 53)


def test_cases_and_roots():
    root = ts.root_of(x**3 + x - 1, 1)
    f = cases([(x < root, (3 * x**2 + 1) / sqrt(1 - x - x**3)), (True, 0)])
    assert_encloses(Integral(f, x, SR(0), SR(1)).enclosure(53), 2, 53)
    t = SR.var("t")
    f = ts.root_sum(t**3 + t + 1, t, 1 / (x - t))
    assert_encloses(Integral(f, x, SR(0), SR(1)).enclosure(53), log(3), 53)


@pytest.mark.parametrize(
    "text",
    "erfi(1/3) Ei(-2) Ei(2) log_integral(3) cos_integral(2) fresnel_cos(2) gamma(1/3,2) psi(1/3)"
    " psi(2,1/3) zeta(3) dilog(1/3) polylog(3,3) bessel_Y(1,2) bessel_I(1/3,2) airy_bi(1) catalan"
    " gamma_inc_lower(1/3,2) exp_integral_e(2,3) elliptic_f(4,1/3) elliptic_f(1,3) elliptic_e(4,-2)"
    " elliptic_pi(1/3,2,1/2) elliptic_kc(3) elliptic_ec(1/3) hypergeometric([1/3,1/2],[5/4],3)"
    " arctan2(-1,-3) arcsec(3) arccoth(3) arg(-2+I) imag_part(exp(2+I)) log_gamma(1/3)".split(),
)
def test_functions_have_the_values_that_sage_gives_them(text):
    assert complex(ball(read(text))) == pytest.approx(complex(read(text).n(80)), rel=1e-14)


def to_mpmath(rational):
    return mpmath.mpf(int(rational.numerator())) / int(rational.denominator())


exponents = st.fractions(-0.875, 3, max_denominator=8).map(QQ)


@settings(max_examples=25)
@given(exponents, exponents, st.integers(-5, 5), st.integers(8, 70))
def test_kummers_integral_is_enclosed_at_any_precision(p, q, c, bits):
    f = x**p * (1 - x) ** q * exp(c * x)
    found = Integral(f, x, SR(0), SR(1)).enclosure(bits)
    with mpmath.workdps(80), ctx.workprec(300):
        a, b = to_mpmath(p + 1), to_mpmath(q + 1)
        wanted = mpmath.beta(a, b) * mpmath.hyp1f1(a, a + b, c)
        assert found.overlaps(acb(arb(str(wanted)) * arb(1, 1e-70)))


@settings(max_examples=15)
@given(exponents, st.integers(0, 3), st.integers(1, 9), st.integers(8, 70))
def test_eulers_integral_is_enclosed_at_any_precision(p, damping, frequency, bits):
    p = p if damping else -abs(p) / 4 - QQ(1) / 8
    f = x**p * exp(-damping * x) * cos(frequency * x)
    found = Integral(f, x, SR(0), read("oo")).rough_enclosure(bits, Work(1e6))
    with mpmath.workdps(80), ctx.workprec(300):
        s = to_mpmath(p + 1)
        wanted = (mpmath.gamma(s) / mpmath.mpc(damping, frequency) ** s).real
        assert found.overlaps(acb(arb(str(wanted)) + arb(0, 1e-70)))
