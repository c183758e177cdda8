"""Forked workers, so that a crash or a time-out costs one seed.

``JOBS`` is their number, and ``SECONDS_EACH`` the processor time that a seed may take.
"""

import os
import resource
import signal
from collections import Counter
from multiprocessing import Pipe
from multiprocessing.connection import wait

from sage.all import SR, assume, forget

SECONDS = int(os.environ.get("SECONDS_EACH", 10))
MOST_BYTES = 5 * 2**30


def started(trip, seeds):
    """Fork a worker, which the system kills if one round trip takes too much time."""
    ours, theirs = Pipe(duplex=False)
    if child := os.fork():
        theirs.close()
        return ours, [child, seeds, ""]
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)

    def note(problem):
        """Say what to print if the trip fails from here on, and start its clock again."""
        signal.setitimer(signal.ITIMER_PROF, SECONDS)
        theirs.send(problem)

    for seed in seeds:
        signal.setitimer(signal.ITIMER_PROF, SECONDS)
        # This one ends a worker that waits for ever, which is a fault.
        signal.alarm(1000)
        theirs.send([trip(seed, note)])
    os._exit(0)


def run(trip, count, first=0, step=1):
    """Print the outcomes of ``trip(seed, note)``, and return whether one is a fault."""
    # Maxima keeps the assumptions, and is slow to start.
    assume(SR.var("a") > 0)
    forget()
    counts, jobs = Counter(), int(os.environ.get("JOBS", os.cpu_count()))
    workers = dict(
        started(trip, range(first + k * step, first + count * step, jobs * step))
        for k in range(jobs)
    )
    while workers:
        for pipe in wait(list(workers)):
            child, seeds, problem = workers[pipe]
            try:
                message = pipe.recv()
            except EOFError:
                del workers[pipe]
                status = os.waitpid(child, 0)[1]
                if not seeds:
                    continue
                message = ["time-out" if status == signal.SIGPROF else "FAULT: crash or hang"]
                workers.update([started(trip, seeds[1:])])
            else:
                workers[pipe][1:] = (
                    (seeds, message) if isinstance(message, str) else (seeds[1:], "")
                )
            if isinstance(message, list):
                counts[message[0]] += 1
                if not message[0].startswith("right"):
                    print(f"seed {seeds[0]}: {message[0]}: {problem}", flush=True)
    for outcome, number in counts.most_common():
        print(f"{number:7} {outcome}")
    return any(outcome.startswith("FAULT") for outcome in counts)
