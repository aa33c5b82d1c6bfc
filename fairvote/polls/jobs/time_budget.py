"""The time that a calculation has in a request or a worker, and how it reports its progress."""

from collections.abc import Callable
from typing import TypedDict

from allocation import Progress, Result
from allocation.clock import Deadline
from allocation.instances.decisions import Instance
from allocation.instances.names import Names
from allocation.ratings import Ratings
from allocation.report_types import Report

# Reading, auditing and reporting take about a quarter of a second at this many ratings, and no
# time limit cuts them short.
CELLS_A_SECOND = 100_000


class JobProgress(TypedDict, total=False):
    seconds: float
    time_limit: float
    #: The best selection so far, as a report names it.
    selected: list[str]
    questions: list[str]
    #: In an import: reading, checking or storing, and how many of how many parts are done.
    step: str
    done: int
    total: int


class TooSlow(Exception):
    """The calculation needs more time than a request has."""

    def __init__(self, progress: JobProgress) -> None:
        self.progress = progress


class Effort:
    """The time allowed for a calculation: `within` seconds in a request, unlimited in a worker.

    A calculation gives the same answer in both places, or raises `TooSlow`.
    """

    def __init__(
        self, within: float | None = None, watch: Callable[[JobProgress], object] | None = None
    ) -> None:
        self._progress: JobProgress = {}
        self._within = within
        self._end = Deadline(within)
        self._watch = watch
        self._hurried = False

    def take_on(self, members: int, items: int) -> None:
        if self._within is not None and members * items > self._within * CELLS_A_SECOND:
            raise TooSlow(self._progress)

    def allow(self, seconds: float) -> float:
        """The time limit for a step that should get `seconds`. Call `check` after the step."""
        left = self._end.time_limit
        self._hurried = left is not None and left < seconds
        return seconds if left is None else min(left, seconds)

    def check(self, *, cut_short: bool) -> None:
        if self._hurried and (cut_short or self._end.passed):
            raise TooSlow(self._progress)

    def counter(self, step: str, total: int) -> Callable[[int], None]:
        """Begin a step of an import. Call the answer with each further count of finished parts."""
        self._progress = {"step": step, "done": 0, "total": total}

        def count(more: int) -> None:
            self._progress["done"] += more
            if self._watch:
                self._watch(self._progress)

        count(0)
        return count

    def follower(
        self, ratings: Ratings, instance: Instance, time_limit: float
    ) -> Callable[[Progress | Result], None]:
        """A `progress` callback for `allocation.solve`. Call it with the final result as well."""
        names = Names(ratings, instance)

        def follow(search: Progress | Result) -> None:
            picks = instance.picks_of(search.selected)
            self._progress = {"time_limit": time_limit, "selected": _storable(names.of(picks))}
            if questions := names.asked(picks):
                self._progress["questions"] = _storable(questions["questions"])
            if self._watch:
                self._watch(self._progress)

        return follow


def _storable(names: list[str]) -> list[str]:
    """Replace null characters, which a file's names may hold but PostgreSQL cannot store."""
    return [name.replace("\0", " ") for name in names]


def is_cut_short(report: Report) -> bool:
    """Whether a time limit stopped the main search, or one of the searches that explain it."""
    tie_is_open = report["optimal"] and not report["tie_settled"]
    others = [other["stopped"] for other in report["rules"].values()]
    others += [report["history"]["without"]["stopped"]] if "history" in report else []
    cores = (each.get("core") for each in (report, *report["rules"].values()))
    others += [core["stable"] is None for core in cores if core]
    return bool(report["stopped"] or report.get("shares_estimated") or tie_is_open or any(others))
