"""The task that an executor runs. This module must import without starting Sage.

Sage and PARI work only in the main thread of a process. Any other thread, such as one of a
thread pool or of a Dask worker, hands its tasks to a helper process that it keeps.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
import weakref
from contextlib import suppress

from ..steps import divert, step
from .guard import Guard
from .start import start

_local = threading.local()


def is_main_thread() -> bool:
    """Tell whether PARI can work here."""
    return threading.current_thread() is threading.main_thread()


def run_task(task: bytes) -> bytes:
    """Run a pickled call that returns bytes."""
    if is_main_thread():
        start()
        return bytes(pickle.loads(task)())
    if getattr(_local, "helper", None) is None:
        _local.helper = _Helper()
    try:
        return bytes(_local.helper.ask(task))
    except (EOFError, BrokenPipeError):
        _local.helper = None
        raise RuntimeError("the process that did this work died") from None


def _end(process: subprocess.Popen[bytes], guard: Guard) -> None:
    with suppress(BrokenPipeError), process:
        process.kill()
    guard.end()


class _Helper:
    def __init__(self) -> None:
        guard = Guard()
        script = f"import os; os.setpgid(0, {guard.group}); import {__name__} as w; w.serve()"
        self.process = subprocess.Popen(
            [sys.executable, "-c", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        weakref.finalize(self, _end, self.process, guard)

    def ask(self, task: bytes) -> bytes:
        assert self.process.stdin is not None and self.process.stdout is not None
        pickle.dump(task, self.process.stdin)
        self.process.stdin.flush()
        while isinstance(message := pickle.load(self.process.stdout), str):
            step("%s", message)
        return bytes(message)


def serve() -> None:
    """Answer the tasks on the standard input until it closes, with the steps before each answer."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: str | bytes) -> None:
        pickle.dump(message, answers)
        answers.flush()

    divert(send)
    with suppress(EOFError):
        while True:
            send(run_task(pickle.load(sys.stdin.buffer)))
