"""Time limits, interruption, logs, storage and batches."""

import json
import logging
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import pytest
from cypari2.handle_error import PariError
from oracles import curve, expression, x
from sage.all import (
    QQ,
    AffineSpace,
    Curve,
    QuadraticField,
    arctan,
    assume,
    cot,
    forget,
    integrate,
    latex,
    load,
    pari,
    pi,
    save,
    sqrt,
)
from sage.symbolic.function_factory import function_factory

import trager_sage as ts
from trager_sage.interface.supervision import run

ENDLESS = "1/((x^9 + x + 1)*(y + x))", "y^7 + x^9*y^2 + x*y + x^11 + 1"
SLOW = "1/((x^40 + a*x^7 + b*x^3 + c)*(x^31 + d*x + a*b))"


def test_a_timeout_names_its_step_and_harms_nothing():
    with pytest.raises(TimeoutError, match="the step reached is: .+"):
        ts.integrate(SLOW + "^3", "x", timeout=0.5)
    assert ts.integrate(1 / (x**2 + 1), x, timeout=60) == arctan(x)
    assert ts.genus(curve("y^2 - x^5 - 1")[0], timeout=60) == 2


def started(script):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True)


def is_running(pid):
    stat = Path(f"/proc/{pid}/stat")
    with suppress(FileNotFoundError, ProcessLookupError):
        return stat.read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def children(pid):
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


def eventually(condition):
    return any(condition() or time.sleep(0.05) for _ in range(1200))


IN_FLINT = """
import math, os, trager_sage
from flint import fmpz
from trager_sage.interface import entry
def endless(*arguments, **options):
    print(os.getpid(), flush=True)
    fmpz(2**1277 - 1).factor()
entry._indefinite = endless
"""
on_linux = pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="reads /proc")


def test_ctrl_c_stops_the_work_and_harms_nothing():
    script = f"""
import trager_sage
try:
    trager_sage.antiderivative({ENDLESS[0]!r}, "x", curve={ENDLESS[1]!r}, verbose=True)
except KeyboardInterrupt:
    print("then", trager_sage.antiderivative("1/y", "x", curve="y^2 - x^2 - 1").verify())
"""
    with started(script) as job:
        try:
            while not job.stdout.readline().startswith("trager_sage: Hermite"):
                assert job.poll() is None
            os.kill(job.pid, signal.SIGINT)
            assert "then True" in job.communicate(timeout=100)[0]
        finally:
            job.kill()


@on_linux
def test_under_a_time_limit_ctrl_c_stops_even_a_call_into_flint():
    script = """
try:
    trager_sage.integrate("x", timeout=math.inf)
except KeyboardInterrupt:
    print(trager_sage.antiderivative("1/(x^2 + 1)"))
"""
    with started(IN_FLINT + script) as job:
        try:
            copy = int(job.stdout.readline())
            os.kill(job.pid, signal.SIGINT)
            assert job.communicate(timeout=100)[0] == "arctan(x)\n" and not is_running(copy)
        finally:
            job.kill()


@on_linux
def test_no_copy_outlives_a_parent_that_is_killed():
    with started(IN_FLINT + "trager_sage.integrate('x', timeout=math.inf)") as job:
        copy = int(job.stdout.readline())
        job.kill()
    try:
        assert eventually(lambda: not is_running(copy))
    finally:
        if is_running(copy):
            os.kill(copy, signal.SIGKILL)


@on_linux
@pytest.mark.parametrize("action", [signal.SIG_DFL, signal.SIG_IGN])
def test_a_time_limit_leaves_no_process_or_file_whatever_sigchld_does(action):
    def state():
        return children(os.getpid()), os.listdir("/proc/self/fd")

    before, old = state(), signal.signal(signal.SIGCHLD, action)
    try:
        assert ts.integrate(2 * x, x, timeout=60) == x**2
        with pytest.raises(TimeoutError):
            ts.integrate(SLOW + "^3", "x", timeout=0.1)
    finally:
        signal.signal(signal.SIGCHLD, old)
    assert state() == before


def test_an_alarm_during_the_fork_leaves_logging_unlocked():
    script = """
import logging, os, signal, threading, trager_sage
from cysignals.signals import AlarmInterrupt
os.register_at_fork(before=lambda: signal.raise_signal(signal.SIGALRM))
try:
    trager_sage.integrate("x", timeout=60)
except AlarmInterrupt:
    other = threading.Thread(target=logging.getLogger, args=["other"], daemon=True)
    other.start()
    other.join(20)
    print(other.is_alive())
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


class SlowToRead:
    def __reduce__(self):
        return time.sleep, (3600,)


def test_the_time_limit_covers_the_reading_of_the_result():
    with pytest.raises(TimeoutError, match="reading the result"):
        run(partial(list, [SlowToRead(), "large" * 1000]), 1)


def test_the_time_limit_covers_the_reading_of_a_curve(monkeypatch):
    u, v, w = (space := AffineSpace(QQ, 3, "u,v,w")).gens()
    twisted = Curve([v - u**2, w - u**3], space)
    monkeypatch.setattr(type(twisted), "function_field", lambda _: time.sleep(3600))
    with pytest.raises(TimeoutError):
        ts.genus(twisted, timeout=0.2)


def error_in_pari():
    pari(1) / pari(0)


def local_error():
    class Local(KeyError):
        pass

    raise Local("its message")


class TwoArguments(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def two_arguments():
    raise TwoArguments(1, 2)


@pytest.mark.parametrize(
    "fail, kind",
    [(error_in_pari, PariError), (local_error, LookupError), (two_arguments, TwoArguments)],
)
def test_an_error_comes_through_a_time_limit_with_its_kind_and_message(fail, kind):
    with pytest.raises(kind) as plain:
        fail()
    with pytest.raises(kind) as limited:
        run(partial(fail), 60)
    assert str(limited.value) == str(plain.value)


def test_the_users_functions_come_through_a_time_limit_a_thread_and_a_pickle():
    a, two = expression("a"), 2
    kinds = [{}, {"latex_name": "H"}, {"nargs": 1}, {"evalf_func": lambda _, u, **more: two * u}]
    functions = [function_factory("h", **kind) for kind in kinds]
    weights = [h(a) for h in functions] + [functions[1](a).diff(a), function_factory("cot")(pi)]
    c = sum(10**i * weight for i, weight in enumerate([*weights, cot(a)]))
    with ThreadPoolExecutor(1) as pool:
        answers = [ts.integrate(c, x, timeout=60), pool.submit(ts.integrate, c, x).result()]
    answers.append(pickle.loads(pickle.dumps(ts.antiderivative(c, x))).expression())
    assert all((answer - c * x).expand().is_trivial_zero() for answer in answers)


def test_a_copy_that_dies_is_reported():
    with pytest.raises(RuntimeError, match="died"):
        run(partial(os._exit, 1), 60)


@pytest.mark.parametrize("pool", [ProcessPoolExecutor, ThreadPoolExecutor])
def test_workers_follow_the_limits_and_drop_old_assumptions(pool, monkeypatch):
    a = expression("a")
    assume(a > 0)
    with pool(1) as executor:
        assert str(ts.antiderivatives(["sqrt(a^2)"], x, executor)) == "[a*x]"
        forget()
        monkeypatch.setattr(ts.limits, "degree", 5)
        free, refused = ts.antiderivatives(["sqrt(a^2)", 1 / (x**6 + 1)], x, executor)
    assert free.expression().subs(a=-1) == x and "limit of 5" in str(refused)


@pytest.mark.parametrize(
    "order",
    ["sympy, sage.all, trager_sage", "sage.all, flint, trager_sage", "flint, trager_sage, sympy"],
)
def test_no_order_of_imports_matters(order):
    script = f"""
import {order}
import sympy, sage.all
print(2 * sympy.QQ(sage.all.ZZ(1), sage.all.ZZ(2)), trager_sage.integrate("x", "x", 0, 2))
print(trager_sage.antiderivative("1/(x^4 + a)", "x").verify())
"""
    unset = {name: value for name, value in os.environ.items() if name != "SYMPY_GROUND_TYPES"}
    assert subprocess.check_output([sys.executable, "-c", script], env=unset) == b"1 2\nTrue\n"


@pytest.mark.parametrize("setting", [None, "python"])
def test_the_package_prints_nothing_and_leaves_the_environment_alone(setting):
    script = """
import logging, os, subprocess
logging.basicConfig(level=logging.INFO)
import threading, time, warnings, trager_sage, sympy.external.gmpy
threading.Thread(target=time.sleep, args=[3600], daemon=True).start()
warnings.filterwarnings("always", module="trager_sage")
trager_sage.integrate("sqrt(x^2 + 1)", "x", 0, 1, timeout=60)
print(sympy.external.gmpy.GROUND_TYPES, subprocess.getoutput("echo $SYMPY_GROUND_TYPES"))
"""
    names = {name: value for name, value in os.environ.items() if name != "SYMPY_GROUND_TYPES"}
    names |= {"SYMPY_GROUND_TYPES": setting} if setting else {}
    done = subprocess.run([sys.executable, "-c", script], env=names, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("python python\n" if setting else "gmpy \n", "")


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
    integrands = [1 / x, x.gamma(), SLOW + "^3", "1/sqrt(x^3 + 1)", "((", 2 * x]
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


@on_linux
def test_memory_stays_level_over_2000_integrals():
    # The peak that getrusage reports is inherited from the parent, so it would show no growth.
    script = """
import gc, resource, trager_sage
texts = ["1/(x^3+K)", "sqrt(x^2+K*a)/x", "1/((x-K)*sqrt(x^3+1))"]
texts += ["(x^3+K)^(1/3)/x", "sqrt(K+sqrt(x))"]
def megabytes_after(start, stop):
    for k in range(start, stop):
        repr(trager_sage.antiderivative(texts[k % 5].replace("K", str(k + 1)), "x"))
    gc.collect()
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize() / 2**20
print(-megabytes_after(0, 500) + megabytes_after(500, 2000))
"""
    assert float(subprocess.check_output([sys.executable, "-c", script])) < 10
