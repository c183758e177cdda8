import warnings

import pytest
import sage.all
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


RETRIED = set()


@pytest.hookimpl(optionalhook=True)
def pytest_handlecrashitem(crashitem, report, sched):
    """Run a test once more if it ended its worker, whose stack is in the log. Twice fails."""
    if crashitem not in RETRIED:
        RETRIED.add(crashitem)
        sched.mark_test_pending(crashitem)
        report.outcome, report.longrepr = "skipped", (crashitem, 0, "it stalled, and runs again")
        warnings.warn(f"{crashitem} ended its worker, and was run again", stacklevel=1)


@pytest.fixture(autouse=True)
def seeded():
    """Make the random choices of Sage and PARI the same in any order of the tests."""
    sage.all.set_random_seed(0)
    sage.all.pari.setrand(1)


@pytest.fixture(autouse=True)
def no_assumptions_left():
    yield
    if sage.all.assumptions():
        sage.all.forget()
