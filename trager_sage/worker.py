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
from importlib import import_module
from typing import Any

_local = threading.local()


def run_task(problem: list[Any], timeout: float | None) -> Any:
    """Return the stored form of the result for the stored form of a problem."""
    if threading.current_thread() is threading.main_thread():
        return import_module(".interface.batch", __package__).solve_task(problem, timeout)
    if getattr(_local, "helper", None) is None:
        _local.helper = _Helper()
    try:
        answer = _local.helper.ask((problem, timeout))
    except (EOFError, BrokenPipeError):
        _local.helper = None
        raise RuntimeError("the process that worked on this integrand died") from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def _end(process: subprocess.Popen[bytes]) -> None:
    with process:
        process.kill()


class _Helper:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        weakref.finalize(self, _end, self.process)

    def ask(self, task: tuple[Any, ...]) -> Any:
        assert self.process.stdin is not None and self.process.stdout is not None
        pickle.dump(task, self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)


def serve() -> None:
    """Answer the tasks on the standard input until it closes."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        try:
            answer = run_task(*pickle.load(sys.stdin.buffer))
        except Exception as error:
            answer = error
        pickle.dump(answer, answers)
        answers.flush()
