"""A group of processes that ends when this process does, however it ends."""

from __future__ import annotations

import os
import signal
from contextlib import suppress


class Guard:
    """A shell that leads the ``group``, and kills it when a pipe from this process closes.

    A member could not watch the pipe itself, since no Python runs during a call into FLINT.
    """

    def __init__(self) -> None:
        theirs, self._lifeline = os.pipe()
        self._owner = os.getpid()
        try:
            self.group = os.posix_spawn(
                "/bin/sh",
                ["sh", "-c", "read line; kill -9 0"],
                {},
                file_actions=[(os.POSIX_SPAWN_DUP2, theirs, 0)],
                setpgroup=0,
            )
        finally:
            os.close(theirs)

    def join(self) -> None:
        """Make this forked process a member."""
        os.setpgid(0, self.group)
        os.close(self._lifeline)

    def end(self, *children: int) -> None:
        """Kill the group, and wait for some members that are children of this process."""
        if os.getpid() != self._owner:
            return
        for child in children:
            # It may not have joined yet.
            with suppress(OSError):
                os.setpgid(child, self.group)
        with suppress(ProcessLookupError):
            os.killpg(self.group, signal.SIGKILL)
        os.close(self._lifeline)
        for child in (*children, self.group):
            # Where SIGCHLD is ignored, the system has done the waiting.
            with suppress(ChildProcessError):
                os.waitpid(child, 0)
