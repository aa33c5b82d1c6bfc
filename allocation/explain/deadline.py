"""One time limit, shared by several solves."""

import math
import time

from allocation.errors import InputError


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
            raise InputError(f"time_limit must be 0 or more seconds, or None, not {seconds!r}.")
        self._end = math.inf if seconds is None else time.monotonic() + seconds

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
