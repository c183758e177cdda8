"""Work in a forked process, which a time limit or Ctrl-C ends at once.

No signal stops a call into python-flint, and an exception in the middle of a computation could
leave a cache half written. Ending a copy of the process has neither fault.
"""

from __future__ import annotations

import math
import os
import signal
import time
from collections.abc import Callable
from functools import wraps
from multiprocessing import Pipe
from typing import Any, NoReturn, TypeVar

from .steps import divert, shown, step

T = TypeVar("T")

_is_copy = False


def seconds(timeout: Any) -> float | None:
    """Return a time limit as a float, or refuse it."""
    if timeout is None:
        return None
    if not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}")
    if not float(timeout) > 0:
        raise ValueError(f"timeout must be positive, not {timeout}")
    return float(timeout)


def within(timeout: float | None, work: Callable[[], T]) -> T:
    """Return the picklable result of some work, or raise ``TimeoutError``."""
    if timeout is None or (_is_copy and timeout == math.inf):
        return work()
    ours, theirs = Pipe(duplex=False)
    end, reached = time.monotonic() + timeout, "the start"
    child = os.fork()
    if child == 0:
        ours.close()
        _serve(theirs, timeout, work)
    try:
        theirs.close()
        while (left := end - time.monotonic()) > 0:
            if not ours.poll(min(left, 0.2)):
                continue
            try:
                kind, value = ours.recv()
            except EOFError:
                raise RuntimeError(f"the computation died in this step: {reached}") from None
            if kind == "result":
                return value  # type: ignore[no-any-return]
            if kind == "error":
                raise value
            reached = value
            step("%s", reached)
        raise TimeoutError(f"no result in {timeout:g} s; the step reached is: {reached}")
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        ours.close()


def _serve(pipe: Any, timeout: float, work: Callable[[], Any]) -> NoReturn:
    global _is_copy
    try:
        _is_copy = True
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if timeout < 2**30:
            # The copy must not outlive a parent that is killed.
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(math.ceil(timeout) + 2)
        divert(lambda message: pipe.send(("step", message)))
        try:
            pipe.send(("result", work()))
        except Exception as error:
            pipe.send(("error", error))
    finally:
        os._exit(0)


def supervised(function: Callable[..., T]) -> Callable[..., T]:
    """Give a public function the keywords ``timeout`` and ``verbose``."""

    @wraps(function)
    def run(*arguments: Any, timeout: Any = None, verbose: bool = False, **options: Any) -> T:
        with shown(verbose):
            return within(seconds(timeout), lambda: function(*arguments, **options))

    return run
