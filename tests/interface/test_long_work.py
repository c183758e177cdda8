"""Time limits, interruption, logs, storage and batches."""

import json
import logging
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from oracles import curve, expression, x
from sage.all import QuadraticField, arctan, integrate, latex, load, save, sin, sqrt

import trager_sage as ts

ENDLESS = "1/((x^9 + x + 1)*(y + x))", "y^7 + x^9*y^2 + x*y + x^11 + 1"
SLOW = "1/((x^40 + a*x^7 + b*x^3 + c)*(x^31 + d*x + a*b))"


def test_a_timeout_names_its_step_and_harms_nothing():
    with pytest.raises(TimeoutError, match="the step reached is: .+"):
        ts.integrate(SLOW + "^3", "x", timeout=0.5)
    assert ts.integrate(1 / (x**2 + 1), x, timeout=60) == arctan(x)
    assert ts.genus(curve("y^2 - x^5 - 1")[0], timeout=60) == 2


def test_ctrl_c_stops_the_work_and_harms_nothing():
    script = f"""
import trager_sage
try:
    trager_sage.antiderivative({ENDLESS[0]!r}, "x", curve={ENDLESS[1]!r}, verbose=True)
except KeyboardInterrupt:
    print("then", trager_sage.integrate("1/(x^2 + 1)"))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as job:
        try:
            assert job.stdout.readline().startswith("trager_sage: ")
            os.kill(job.pid, signal.SIGINT)
            assert "then arctan(x)" in job.communicate(timeout=120)[0]
        finally:
            job.kill()


@pytest.mark.parametrize("timeout", [None, 60])
def test_steps_are_logged_and_shown(caplog, capsys, timeout):
    with caplog.at_level(logging.INFO, "trager_sage"):
        ts.antiderivative(sqrt(x**2 + 1), x, verbose=True, timeout=timeout)
    assert "Hermite reduction" in caplog.text and "Hermite reduction" in capsys.readouterr().out


def test_sages_integrate_knows_the_algorithm():
    assert integrate(1 / (x**2 + 1), x, algorithm="trager") == arctan(x)
    assert integrate(2 * x, x, 0, 3, algorithm="trager") == 9


def test_a_derivation_is_text_and_latex():
    steps = ts.antiderivative((2 * x**2 - x) / sqrt(x**6 + 6 * (x - 1) ** 3), x).steps()
    assert "genus 2" in str(steps) and str(steps).endswith("the integral is not elementary.")
    assert latex(steps).count(r"\item") == len(str(steps).splitlines())


@pytest.mark.parametrize(
    "integrand",
    [
        expression("sqrt(2)*I/(x^3 + x + pi) + log(2)/sqrt(a*x^2 + 1)"),
        expression("1/((x - 3)*sqrt(x^3 - 2))"),
        curve("y^3 + s*y + x", QuadraticField(2, "s"))[2],
    ],
)
def test_results_survive_save_and_pickle_as_plain_data(integrand, tmp_path):
    result = ts.antiderivative(integrand, x)
    save(result, str(tmp_path / "result.sobj"))
    stored = pickle.dumps(result)
    assert b"trager_sage." not in stored and b"sage.symbolic" not in stored
    assert json.loads(json.dumps(result.__getstate__())) == result.__getstate__()
    for loaded in (load(str(tmp_path / "result.sobj")), pickle.loads(stored)):
        assert repr(loaded) == repr(result) and loaded.verify()
        assert str(loaded.expression()) == str(result.expression())


def test_format_1_still_opens():
    stored = (Path(__file__).parent / "format_1.pickle").read_bytes()
    elementary, not_elementary, divisor = pickle.loads(stored)
    assert repr(elementary) == "arctan(x/a)/a" and elementary.verify()
    assert not_elementary.obstruction().kind() == "first kind" and not_elementary.verify()
    assert ts.torsion_order(divisor) == 3


def test_a_later_format_is_refused():
    result = ts.antiderivative(x, x)
    with pytest.raises(ValueError, match="format 99"):
        result.__setstate__({**result.__getstate__(), "format": 99})


def test_verify_notices_a_false_verdict():
    state = ts.antiderivative(1 / sqrt(x**3 + 1), x).__getstate__()
    state["known"]["items"]["is_elementary"] = True
    forged = ts.antiderivative(x, x)
    forged.__dict__.clear()
    forged.__setstate__(state)
    assert not forged.verify()


def assert_batch(executor):
    integrands = [1 / x, sin(x), SLOW + "^3", "1/sqrt(x^3 + 1)", "((", 2 * x]
    first, bad, slow, no, text, last = ts.antiderivatives(integrands, x, executor, timeout=2)
    assert (repr(first), repr(last), no.is_elementary()) == ("log(x)", "x^2", False)
    assert [type(error) for error in (bad, slow, text)] == [ValueError, TimeoutError, ValueError]


def test_a_batch_keeps_its_order_and_its_failures():
    assert_batch(None)


@pytest.mark.parametrize("pool", [ProcessPoolExecutor, ThreadPoolExecutor])
def test_a_batch_on_an_executor(pool):
    with pool(2) as executor:
        assert_batch(executor)


def test_a_batch_on_dask():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_batch(client.get_executor())


def test_memory_stays_level_over_2000_integrals():
    script = """
import resource, trager_sage
texts = ["1/(x^3+K)", "sqrt(x^2+K*a)/x", "1/((x-K)*sqrt(x^3+1))"]
texts += ["(x^3+K)^(1/3)/x", "sqrt(K+sqrt(x))"]
def peak(start, stop):
    for k in range(start, stop):
        repr(trager_sage.antiderivative(texts[k % 5].replace("K", str(k + 1)), "x"))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
before = peak(0, 200)
print(peak(200, 2000) - before)
"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) < 100
