"""Where a call runs: here, in a copy of the process under a time limit, or in a worker."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial, wraps
from typing import SupportsFloat, TypeVar

from sage.all import SR, assume, forget

from ..bounds import limits
from ..expressions.assumptions import Assumptions
from ..function_fields.storage import Data
from ..problems.storage import assumptions_from_data, assumptions_to_data
from ..steps import shown
from .curves import on_curve
from .deadline import Deadline, seconds
from .transport import Call, failure
from .worker import is_main_thread, run_task

T = TypeVar("T")

SMALL_OUTCOME = 4000
"""So many bytes are read in no time."""


def run(work: partial[T], timeout: float | None = None) -> T:
    """Return the result of a call, from any thread, or raise ``TimeoutError``."""
    if timeout is None and is_main_thread():
        return work()
    call = Call(work)
    return call.result(
        _outcome(call, timeout) if is_main_thread() else run_task(task(call, timeout))
    )


def _outcome(call: Call[T], timeout: float | None) -> bytes:
    if timeout is None:
        return call.outcome()
    deadline = Deadline(timeout)
    outcome = deadline.in_copy(call.outcome)

    def rehearse() -> bytes:
        call.decoded(outcome)
        return b""

    # Nothing can stop the reading of a result. So a copy shows first that it fits in the time.
    if len(outcome) > SMALL_OUTCOME and timeout < float("inf"):
        deadline.reached = "reading the result"
        deadline.in_copy(rehearse, share=0.5)
    return outcome


def _settings() -> Data:
    return asdict(limits), assumptions_to_data(Assumptions.of_sage())


def _adopt(settings: Data) -> None:
    bounds, facts = settings
    for name, value in bounds.items():
        setattr(limits, name, value)
    # Sage simplifies by its own assumptions, of which a worker may have older ones.
    if facts != _settings()[1]:
        forget()
        wanted = assumptions_from_data(facts)
        for name, word in wanted.domains:
            assume(SR.symbol(name), word)
        for relation in wanted.relations:
            assume(relation)


@contextmanager
def _adopted(settings: Data) -> Iterator[None]:
    before = _settings()
    try:
        _adopt(settings)
        yield
    finally:
        _adopt(before)


def _perform(settings: Data, call: bytes, timeout: float | None) -> bytes:
    try:
        with _adopted(settings):
            return _outcome(Call.from_bytes(call), timeout)
    except Exception as error:
        return failure(error)


def task(call: Call[T], timeout: float | None) -> bytes:
    """Return the argument of ``run_task`` for a call, under the present limits and assumptions."""
    return pickle.dumps(partial(_perform, _settings(), call.to_bytes(), timeout))


def supervised(function: Callable[..., T], *, takes_curve: bool = False) -> Callable[..., T]:
    """Give a public function the keywords ``timeout`` and ``verbose``.

    If it takes a curve first, that may be symbolic, and is read under the time limit.
    """
    work = partial(on_curve, function) if takes_curve else function

    @wraps(function)
    def public(
        *arguments: object,
        timeout: SupportsFloat | None = None,
        verbose: bool = False,
        **options: object,
    ) -> T:
        with shown(verbose=verbose):
            return run(partial(work, *arguments, **options), seconds(timeout))

    public.__module__ = "trager_sage"
    return public
