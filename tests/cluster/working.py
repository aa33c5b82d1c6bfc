"""Real workers."""

from contextlib import contextmanager, suppress

import psutil

from tests.processes import running

ENDLESS = {"FAIRVOTE_TIME_LIMIT": "3600"}


@contextmanager
def working(folder, *flags, **variables):
    with running(folder, "worker", *flags, **variables) as (process, log):
        assert "is running" in process.stdout.readline(), log.read_text()
        yield process


def solvers(process):
    """The processes that a worker has started for its jobs, or that `serve` has for its worker."""
    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):  # One that has just ended has no command line.
            found += [child] if "spawn_main" in " ".join(child.cmdline()) else []
    return found
