"""Many integrals, perhaps on many processes."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

from tqdm.auto import tqdm

from ..deadline import seconds
from ..worker import run_task
from .problem import make_problem, problem_from_data
from .result import Antiderivative


def solve_task(problem: list[Any], timeout: float | None) -> dict[str, Any]:
    """Return the stored form of the result for the stored form of a problem."""
    return Antiderivative(problem_from_data(problem), "trager", timeout).__getstate__()


def _restore(state: dict[str, Any]) -> Antiderivative:
    result = Antiderivative.__new__(Antiderivative)
    result.__setstate__(state)
    return result


def antiderivatives(
    integrands: Iterable[Any], x: Any = None, executor: Any = None, timeout: Any = None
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
        sage: antiderivatives([1/x, sin(x), "2x"], x)
        [log(x), ValueError('sin(x) is not an algebraic function of x'), x^2]
    """
    if isinstance(integrands, str):
        raise TypeError("integrands must be a list of integrands, not one string")
    limit, items = seconds(timeout), list(integrands)

    def submit(f: Any) -> Any:
        return executor.submit(run_task, make_problem(f, x, None).to_data(), limit)

    def finish(task: Any) -> Antiderivative:
        if executor is not None:
            return _restore(task.result())
        result = Antiderivative(make_problem(task, x, None), "trager", limit)
        result._learn_usual()
        return result

    def attempt(action: Any, item: Any) -> Any:
        try:
            return item if isinstance(item, Exception) else action(item)
        except Exception as error:
            return error

    tasks = items if executor is None else [attempt(submit, f) for f in items]
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    is_watched = sys.stderr.isatty() or hasattr(shell, "kernel")
    try:
        bar = tqdm(tasks, unit="integral", disable=not is_watched, leave=False)
        return [attempt(finish, task) for task in bar]
    finally:
        for task in tasks if executor is not None else ():
            if not isinstance(task, Exception) and not task.done():
                task.cancel()
