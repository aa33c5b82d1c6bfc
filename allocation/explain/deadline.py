"""One time limit, shared by several solves."""

import math
import time

from allocation.checks import seconds


class Deadline:
    def __init__(self, time_limit: float | None) -> None:
        self._end = time.monotonic() + seconds(time_limit, "time_limit")

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    @property
    def time_limit(self) -> float | None:
        """What is left, in the form that `solve` takes."""
        return None if self._end == math.inf else max(self._end - time.monotonic(), 0)

    def part(self, fraction: float) -> "Deadline":
        """An earlier deadline, after this fraction of what is left."""
        left = self.time_limit
        return Deadline(left and left * fraction)
