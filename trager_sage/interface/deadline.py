"""Work in a forked process, which a time limit or Ctrl-C ends at once.

No signal stops a call into python-flint, and an exception in the middle of a computation could
leave a cache half written. Ending a copy of the process has neither fault.
"""

from __future__ import annotations

import os
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from types import FrameType
from typing import NoReturn, SupportsFloat

from cysignals.pysignals import setsignal

from ..steps import divert, step
from .guard import Guard


def seconds(timeout: SupportsFloat | None) -> float | None:
    """Return a time limit as a float, or refuse it."""
    if timeout is None:
        return None
    if not hasattr(timeout, "__float__"):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}")
    if not float(timeout) > 0:
        raise ValueError(f"timeout must be positive, not {timeout}")
    return float(timeout)


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """Put off Python's handlers. One that raises during a fork leaves ``logging`` locked."""
    caught: list[tuple[int, FrameType | None]] = []
    numbers = (signal.SIGINT, signal.SIGALRM, signal.SIGTERM)
    handlers = {int(n): handler for n in numbers if callable(handler := signal.getsignal(n))}
    for number in handlers:
        setsignal(number, lambda *arguments: caught.append(arguments))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            setsignal(number, handler)
        for number, frame in caught:
            handlers[number](number, frame)


class Deadline:
    """A ``timeout`` that began when this was made."""

    def __init__(self, timeout: float) -> None:
        self.timeout, self._end, self.reached = timeout, time.monotonic() + timeout, "the start"

    @property
    def left(self) -> float:
        """The seconds until the end."""
        return self._end - time.monotonic()

    def in_copy(self, work: Callable[[], bytes], share: float = 1) -> bytes:
        """Return the result of some work in a share of the time left, or raise ``TimeoutError``."""
        end = time.monotonic() + self.left * share
        with ExitStack() as stack:
            with _signals_deferred():
                ours = _forked(work, stack)
            while (left := end - time.monotonic()) > 0:
                if not ours.poll(min(left, 0.2)):
                    continue
                try:
                    message = ours.recv()
                except EOFError:
                    raise RuntimeError(
                        f"the computation died in this step: {self.reached}"
                    ) from None
                if isinstance(message, bytes):
                    return message
                self.reached = message
                step("%s", message)
        raise TimeoutError(f"no result in {self.timeout:g} s; the step reached is: {self.reached}")


def _forked(work: Callable[[], bytes], stack: ExitStack) -> Connection:
    """Start a copy that ends with the stack, and return the pipe that it writes to."""
    guard, children = Guard(), list[int]()
    stack.callback(lambda: guard.end(*children))
    ours, theirs = map(stack.enter_context, Pipe(duplex=False))
    with warnings.catch_warnings():
        # Python warns of any thread, such as the prompt's own. The time limit ends a stuck copy.
        warnings.simplefilter("ignore", DeprecationWarning)
        children.append(os.fork())
    if children == [0]:
        _serve(guard, theirs, work)
    theirs.close()
    return ours


def _serve(guard: Guard, pipe: Connection, work: Callable[[], bytes]) -> NoReturn:
    try:
        guard.join()
        divert(pipe.send)
        pipe.send(work())
    finally:
        os._exit(0)
