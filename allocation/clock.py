"""Time limits: a `Clock` stops one search, and a `Deadline` is shared by several."""

import math
import time
from collections.abc import Callable, Iterator

from allocation.arrays import blocks
from allocation.input_checks import seconds

REPORT_EVERY = 0.1


class Stopped(Exception):
    """Raised when time is up or the caller cancels. The best selection so far is the result."""


class Clock:
    """Every loop that may run long calls `check` between short steps.

    The clock only ever stops a search and never steers it, so that a finished search gives the
    same selection on a slow machine as on a fast one.
    """

    def __init__(self, limit: float = math.inf) -> None:
        self.nodes = 0
        self._start = time.perf_counter()
        self._limit = limit
        self.report: Callable[[Clock], object] | None = None
        self._next_report = 0.0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def blocks(self, count: int, width: int) -> Iterator[slice]:
        """Split `count` rows of `width` cells into slices, and check the time before each slice."""
        for rows in blocks(count, width):
            self.check()
            yield rows

    def check(self) -> None:
        elapsed = self.elapsed
        if elapsed >= self._limit:
            raise Stopped
        if self.report and elapsed >= self._next_report:
            self._next_report = elapsed + REPORT_EVERY
            if self.report(self):
                raise Stopped


class Deadline:
    def __init__(self, time_limit: float | None) -> None:
        self._end = time.perf_counter() + seconds(time_limit, "time_limit")

    @property
    def passed(self) -> bool:
        return time.perf_counter() >= self._end

    @property
    def time_limit(self) -> float | None:
        """The seconds that are left, or None for no limit, as `solve` takes its `time_limit`."""
        return None if self._end == math.inf else max(self._end - time.perf_counter(), 0)

    def part(self, fraction: float) -> "Deadline":
        """An earlier deadline, which passes after this fraction of the remaining time."""
        left = self.time_limit
        return Deadline(left and left * fraction)
