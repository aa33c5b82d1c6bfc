"""Real workers."""

from contextlib import contextmanager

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
    children = psutil.Process(process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]
