"""Many integrals, perhaps on many processes."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from concurrent.futures import Executor, Future
from functools import partial

from tqdm.auto import tqdm

from .deadline import seconds
from .entry import decided
from .inputs import Input
from .result import Antiderivative
from .supervision import run, task
from .transport import Call
from .worker import run_task


def _solved(f: Input, x: Input, timeout: float | None) -> Antiderivative:
    result = decided(f, x, None, "trager", timeout)
    result._learn_usual()
    return result


class _Job:
    """One integrand, which an executor has begun on if there is one."""

    def __init__(self, work: partial[Antiderivative], executor: Executor | None) -> None:
        self._work, self._executor = work, executor
        self.future: Future[bytes] = Future()
        try:
            if executor is not None:
                self.future = executor.submit(run_task, task(Call(work), None))
        except Exception as error:
            self.future.set_exception(error)

    def finish(self) -> Antiderivative | Exception:
        try:
            if self._executor is None:
                return run(self._work)
            return Call(self._work).result(self.future.result())
        except Exception as error:
            return error


def antiderivatives(
    integrands: Iterable[Input],
    x: Input = None,
    executor: Executor | None = None,
    timeout: Input = None,
) -> list[Antiderivative | Exception]:
    r"""
    Integrate many functions, with a progress bar on a terminal or in a notebook.

    INPUT:

    - ``integrands`` -- an iterable of what :func:`antiderivative` takes
    - ``x`` -- their variable
    - ``executor`` -- any :class:`concurrent.futures.Executor`; by default this process works
    - ``timeout`` -- seconds for each integrand

    OUTPUT: a list, in order, with an :class:`Antiderivative` or the exception for each integrand

    EXAMPLES::

        sage: from trager_sage import antiderivatives
        sage: antiderivatives([1/x, gamma(x), "2x"], x)
        [log(x), ValueError('gamma(x) is not an elementary function of x'), x^2]
    """
    if isinstance(integrands, str):
        raise TypeError("integrands must be a list of integrands, not one string")
    limit = seconds(timeout)
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    is_watched = sys.stderr.isatty() or hasattr(shell, "kernel")
    jobs: list[_Job] = []
    try:
        jobs += (_Job(partial(_solved, f, x, limit), executor) for f in integrands)
        bar = tqdm(jobs, unit="integral", disable=not is_watched, leave=False)
        return [job.finish() for job in bar]
    finally:
        for job in jobs:
            if not job.future.done():
                job.future.cancel()
